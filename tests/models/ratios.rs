//! Ratio objectives.

use lp_dsl::{Error, model};

use crate::support::{assert_error, assert_near};

model! {
    Ratio {
        param sign;
        param base;
        param wood;
        param most;
        var a >= 0, <= most;
        var b >= 0, <= 2;
        maximize rate: sign * (5 * a + 4 * b) / (sign * (3 * a + b + base));
        constraint first: 6 * a + 4 * b <= wood;
        constraint second: -1 <= b - a <= 1;
    }
}

fn solve(sign: f64, base: f64, wood: f64) -> Result<RatioSolution, Error> {
    Ratio::new(RatioData { sign, base, wood, most: f64::INFINITY })?.solve()
}

#[test]
fn the_best_ratio_is_at_a_vertex_for_either_sign() {
    for sign in [1.0, -1.0] {
        let plan = solve(sign, 4.0, 24.0).unwrap();
        let vertices = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 2.0), (2.8, 1.8), (8.0 / 3.0, 2.0)];
        let best = vertices
            .map(|(a, b): (f64, f64)| (5.0 * a + 4.0 * b) / (3.0 * a + b + 4.0))
            .into_iter()
            .fold(0.0, f64::max);
        assert_near(plan.rate, best);
        assert_near(plan.a, 8.0 / 3.0);
        let slope = (solve(sign, 4.0, 24.0001).unwrap().rate - plan.rate) / 0.0001;
        assert!((plan.first.dual() - slope).abs() < 1e-6 && slope > 1e-3, "{} against {slope}", plan.first.dual());
        let model = Ratio::new(RatioData { sign, base: 4.0, wood: 24.0, most: 9.0 }).unwrap();
        assert_near(model.problem().solve().unwrap().objective(), best);
    }
}

#[test]
fn a_denominator_must_keep_away_from_zero() {
    assert_error(solve(1.0, 0.0, 24.0), &["denominator", "reach zero"]);
    assert_error(solve(1.0, -2.0, 24.0), &["denominator", "change sign", "from -2 to 8.2"]);
    assert!(matches!(solve(1.0, 4.0, -1.0), Err(Error::Infeasible(_))));
}

#[test]
fn a_ratio_that_is_only_approached_is_no_optimum() {
    model! {
        Approached {
            var x >= 0;
            maximize rate: x / (x + 1);
        }
        Endless {
            var x >= 0;
            var y >= 1, <= 2;
            maximize rate: x / y;
        }
    }
    assert_error(Approached::new().solve(), &["approaches 1", "no plan attains it"]);
    assert_error(Endless::new().solve(), &["unbounded", "`x`"]);
}
