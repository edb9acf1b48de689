//! `abs`, `max` and `min` of variables.

use lp_dsl::{Table, model};

use crate::support::{assert_error, assert_near};

#[test]
fn nested_pieces_agree_with_a_search() {
    model! {
        Nested {
            set Points = 0..5;
            param at[Points];
            param weight[Points] >= 0;
            var x >= -10, <= 10;
            let distance[p in Points] = abs(x - at[p]);
            let worst = max(distance[p] + max(0, x) / 2 for p in Points);
            minimize cost: worst + sum(if p != 2 { weight[p] * distance[p] } else { -min(x, 1, -x + 4) } for p in Points);
            constraint near: min(3 - abs(x), 5) >= 0;
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let at: Vec<f64> = (0..5).map(|_| f64::from(random.i8(-8..8))).collect();
        let weight: Vec<f64> = (0..5).map(|_| f64::from(random.u8(0..3))).collect();
        let worst = |x: f64| at.iter().map(|at| (x - at).abs() + x.max(0.0) / 2.0).fold(f64::MIN, f64::max);
        let term = |x: f64, p: usize| if p != 2 { weight[p] * (x - at[p]).abs() } else { -x.min(1.0).min(4.0 - x) };
        let cost = |x: f64| worst(x) + (0..5).map(|p| term(x, p)).sum::<f64>();
        // Every kink is at a multiple of a half.
        let best = (-6..=6).map(|half| cost(f64::from(half) / 2.0)).fold(f64::MAX, f64::min);
        let data = NestedData { at: Table::in_order(&at), weight: Table::in_order(&weight) };
        let plan = Nested::new(data).unwrap().solve().unwrap();
        assert_near(plan.cost, best);
        assert_near(plan.worst, worst(plan.x));
        (0..5).for_each(|p| assert_near(plan.distance[p], (plan.x - at[p]).abs()));
        assert_near(plan.near.slack(), 3.0 - plan.x.abs());
        assert_eq!((plan.columns().len(), plan.rows().len()), (1, 1), "helpers never show");
        assert!(!format!("{plan:#}").contains("abs"));
    }
}

model! {
    Signs {
        set Things;
        param factor[Things];
        param guarded: bool;
        var x[Things] >= -1, <= 2;
        var y >= 0;
        let spread = abs(y - 3) - abs(y - 1);
        maximize gain: sum(factor[i] * abs(x[i] - 5) for i in Things) - y;
        constraint top: y >= if !guarded || len(Things) > 0 { max(x[i] for i in Things) } else { 0 };
    }
}

#[test]
fn a_factor_of_unknown_sign_is_checked_when_it_is_known() {
    let with =
        |factor: f64| Signs::new(SignsData { things: ["a"].into(), factor: [("a", factor)].into(), guarded: true });
    let plan = with(-2.0).unwrap().solve().unwrap();
    assert_near(plan.gain, -8.0);
    assert_near(plan.spread, 0.0);
    assert_error(with(2.0), &["not convex", "[a]", "the factor 2 in the objective"]);
}

#[test]
fn a_maximum_over_nothing_is_an_error_unless_it_is_guarded() {
    let with = |guarded| Signs::new(SignsData { things: lp_dsl::Set::new(), factor: Table::new(), guarded });
    assert_error(with(false), &["top.max", "no members"]);
    assert_near(with(true).unwrap().solve().unwrap().spread, 2.0);
}
