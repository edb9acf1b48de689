//! `piecewise`, semi-continuous variables and special ordered sets.

use fastrand::Rng;
use lp_dsl::{Table, model};

use crate::support::{assert_error, assert_least, assert_near, dot, exactly, grid, whole_numbers};

model! {
    Tariffs {
        set Plants = 0..3;
        set Points = 0..4;
        param amount[Plants, Points];
        param bill[Plants, Points];
        param weight[Plants];
        param need;
        param budget;
        var make[Plants];
        let paid[p in Plants] = piecewise(make[p], (amount[p, k], bill[p, k]) for k in Points);
        minimize cost: sum(weight[p] * paid[p] for p in Plants);
        constraint meet: sum(make[p] for p in Plants) == need;
        constraint cap if budget < inf: paid[0] <= budget;
    }
}

fn tariffs(amount: &[f64], bill: &[f64], weight: &[f64], need: f64) -> TariffsData {
    let (amount, bill, weight) = (Table::in_order(amount), Table::in_order(bill), Table::in_order(weight));
    TariffsData { amount, bill, weight, need, budget: f64::INFINITY }
}

fn on_line(xs: &[f64], ys: &[f64], x: f64) -> Option<f64> {
    let at = xs.windows(2).position(|ends| ends[0] - 1e-9 <= x && x <= ends[1] + 1e-9)?;
    Some(ys[at] + (ys[at + 1] - ys[at]) * (x - xs[at]) / (xs[at + 1] - xs[at]))
}

#[test]
fn seeded_lines_agree_with_enumeration() {
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let mut amount = whole_numbers(&mut random, 12, 1..=3);
        for at in 0..12 {
            amount[at] += if at % 4 == 0 { -3.0 } else { amount[at - 1] };
        }
        let (bill, weight) = (whole_numbers(&mut random, 12, -9..=9), whole_numbers(&mut random, 3, -2..=2));
        let need = f64::from(random.i32(-6..20));
        let paid = |p: usize, x: f64| on_line(&amount[4 * p..][..4], &bill[4 * p..][..4], x);
        // All plants but one are at a point, so the optimum is whole.
        let costs = grid::<3>(-2..=9).filter(|x| x.iter().sum::<f64>() == need);
        let costs = costs.filter_map(|x| (0..3).map(|p| Some(weight[p] * paid(p, x[p])?)).sum());
        let plan = Tariffs::new(tariffs(&amount, &bill, &weight, need)).unwrap().solve_with(&exactly());
        for (plan, p) in plan.iter().flat_map(|plan| (0..3).map(move |p| (plan, p))) {
            assert_near(plan.paid[p as i64], paid(p, plan.make[p as i64]).unwrap());
        }
        assert_least(plan.map(|plan| plan.cost), costs);
    }
}

#[test]
fn binaries_stand_only_at_kinks_that_bend_the_wrong_way() {
    let amount = [0.0, 1.0, 2.0, 3.0].repeat(3);
    let binaries = |bill: [f64; 4], weight: f64, budget: f64| {
        let model = Tariffs::new(TariffsData { budget, ..tariffs(&amount, &bill.repeat(3), &[weight, 0.0, 0.0], 4.0) })
            .unwrap();
        let count = (0..model.problem().num_columns()).filter(|column| model.problem().is_integer(*column)).count();
        assert_eq!(model.solve().unwrap().as_linear().is_some(), count == 0);
        count
    };
    let (convex, concave, wavy) = ([0.0, 1.0, 3.0, 6.0], [0.0, 3.0, 5.0, 6.0], [0.0, 1.0, 4.0, 5.0]);
    assert_eq!([convex, concave, wavy].map(|bill| binaries(bill, 1.0, f64::INFINITY)), [0, 2, 1]);
    assert_eq!([convex, concave, wavy].map(|bill| binaries(bill, -1.0, f64::INFINITY)), [2, 0, 1]);
    assert_eq!([convex, concave, wavy].map(|bill| binaries(bill, -1.0, 5.0)), [2, 2, 2]);
    assert_eq!(binaries([5000.0, 5000.1, 5000.2, 5000.3], -1.0, 6000.0), 0);
}

#[test]
fn faulty_points_are_named() {
    let with = |last: [f64; 4], bill: [f64; 4]| {
        let amount = [[0.0, 1.0, 2.0, 3.0], [0.0, 1.0, 2.0, 3.0], last].concat();
        Tariffs::new(tariffs(&amount, &bill.repeat(3), &[1.0; 3], 4.0))
    };
    let bill = [0.0, 5.0, 7.0, 7.0];
    assert_error(
        with([0.0, 4.0, 2.5, 6.0], bill),
        &["`paid[2]`", "out of order", "(4, 5) at [2,1] comes before (2.5, 7) at [2,2]"],
    );
    assert_error(with([0.0, 4.0, 4.0, 6.0], bill), &["two values for one argument", "(4, 5)", "(4, 7)"]);
    assert_error(with([0.0, 4.0, 5.0, f64::INFINITY], bill), &["(inf, 7)", "not finite"]);
    assert_near(with([0.0, 4.0, 5.0, 5.0], bill).unwrap().solve().unwrap().cost, 5.0);
}

#[test]
fn a_conflict_blames_the_points_and_an_update_keeps_going() {
    let mut model =
        Tariffs::new(tariffs(&[0.0, 1.0, 2.0, 3.0].repeat(3), &[0.0, 1.0, 3.0, 6.0].repeat(3), &[1.0; 3], 10.0))
            .unwrap();
    assert_error(model.solve(), &["meet", "`piecewise` in `paid[1]`, whose points keep `0 <= make[1] <= 3`"]);
    for (need, bill, cost) in [
        (6.0, [0.0, 1.0, 3.0, 6.0], 9.0),
        (5.0, [0.0, 1.0, 3.0, 6.0], 7.0),
        (5.0, [0.0, 3.0, 5.0, 6.0], 11.0),
        (4.0, [0.0, 3.0, 5.0, 6.0], 9.0),
    ] {
        model.update(|data| (data.need, data.bill) = (need, Table::in_order(bill.repeat(3)))).unwrap();
        let plan = model.solve().unwrap();
        assert_near(plan.cost, cost);
        assert_eq!((plan.columns().len(), plan.rows().len()), (3, 1));
        assert!(!format!("{plan:#}").contains("piecewise"));
    }
    assert_near(model.solve_relaxation().unwrap().cost, 8.0);
}

#[test]
fn listed_points_and_nested_terms_agree_with_enumeration() {
    model! {
        Nested {
            param w[0..3];
            param flag: bool;
            var x: integer >= -3, <= 3;
            var y: integer >= -3, <= 3;
            let saw = piecewise(x + 1, (-2, 3), (0, -1), (1, 2), (3, 0));
            #[nonconvex]
            minimize cost: w[0] * max(saw, y) + w[1] * piecewise(abs(y), (0, 1), (1, -2), (3, 2))
                + if flag { w[2] * piecewise(saw - y, (-3, 0), (0, 3), (6, 0)) };
        }
    }
    for seed in 0..100 {
        let (w, flag) = (whole_numbers(&mut Rng::with_seed(seed), 3, -3..=3), seed % 2 == 0);
        let cost = |[x, y]: [f64; 2]| {
            let saw = on_line(&[-2.0, 0.0, 1.0, 3.0], &[3.0, -1.0, 2.0, 0.0], x + 1.0)?;
            let last = if flag { on_line(&[-3.0, 0.0, 6.0], &[0.0, 3.0, 0.0], saw - y)? } else { 0.0 };
            Some(dot(&w, &[saw.max(y), on_line(&[0.0, 1.0, 3.0], &[1.0, -2.0, 2.0], y.abs())?, last]))
        };
        let plan = Nested::new(NestedData { w: Table::in_order(&w), flag }).unwrap().solve_with(&exactly());
        assert_least(plan.map(|plan| plan.cost), grid(-3..=3).filter_map(cost));
    }
}

#[test]
fn seeded_sets_and_semi_continuous_variables_agree_with_enumeration() {
    model! {
        Lots {
            set Items = 0..4;
            param price[Items];
            param least[Items];
            param most[Items];
            param need;
            param kind;
            var buy[i in Items if i < 3]: semicontinuous >= least[i], <= most[i];
            var crates: semiinteger >= least[3], <= most[3];
            minimize cost: sum(price[i] * buy[i] for i in Items if i < 3) + price[3] * crates;
            constraint meet: sum(buy[i] for i in Items if i < 3) + crates == need;
            constraint one[k in 0..2 if kind == 1]: sos1(buy[i] for i in Items if k <= i && i <= k + 1);
            constraint two if kind == 2: sos2(buy[1], crates, buy[0], buy[2]);
        }
    }
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let [price, least, most] = [-5..=5, -1..=3, 1..=5].map(|range| whole_numbers(&mut random, 4, range));
        let (need, kind) = (f64::from(random.i32(0..11)), (seed % 3) as f64);
        let is_feasible = |x: &[f64; 4]| {
            let used: Vec<usize> =
                [1, 3, 0, 2].into_iter().enumerate().filter(|it| x[it.1] != 0.0).map(|it| it.0).collect();
            (0..4).all(|i| x[i] == 0.0 || least[i] <= x[i] && x[i] <= most[i])
                && x.iter().sum::<f64>() == need
                && (kind != 1.0 || x[1] == 0.0 || x[0] == 0.0 && x[2] == 0.0)
                && (kind != 2.0 || used.is_empty() || used[used.len() - 1] - used[0] < 2)
        };
        let costs = grid(-1..=5).filter(is_feasible).map(|x| dot(&price, &x));
        let [price, least, most] = [&price, &least, &most].map(Table::in_order);
        let plan = Lots::new(LotsData { price, least, most, need, kind }).unwrap().solve_with(&exactly());
        assert_least(plan.map(|plan| plan.cost), costs);
    }
}

#[test]
fn sets_need_no_bounds_and_are_named_in_conflicts() {
    model! {
        Open {
            param floor;
            var a >= 0;
            var b: semicontinuous >= 2;
            maximize gain: a + 2 * b;
            constraint near: -3 <= a - b <= 5;
            constraint pick: sos1(a, b);
            constraint some_a: a >= floor;
            constraint some_b: b >= floor;
        }
    }
    assert_near(Open::new(OpenData { floor: 0.0 }).unwrap().solve().unwrap().gain, 6.0);
    assert_error(
        Open::new(OpenData { floor: 1.0 }).unwrap().solve(),
        &["no plan meets", "  pick: sos1(a, b)", "some_a", "some_b"],
    );
}

#[test]
fn a_rust_function_may_still_be_called_piecewise() {
    fn piecewise(x: f64, by: f64) -> f64 {
        x * by
    }
    fn sos1(x: f64) -> f64 {
        x + 1.0
    }
    model! { Own { var x >= piecewise(2, 3); minimize cost: x; constraint c: sos1(6) <= x; } }
    assert_near(Own::new().solve().unwrap().objective(), 7.0);
}
