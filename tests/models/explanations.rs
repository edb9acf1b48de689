//! The messages of infeasible and unbounded models at run time.

use lp_dsl::model;

use crate::support::assert_error;

#[test]
fn a_conflict_is_grouped_by_family_and_leaves_the_rest_out() {
    model! {
        Near {
            var x;
            var y >= 0, <= 50;
            constraint close: abs(x - 10) + 2 * y <= 3;
            constraint harmless: x + y <= 100;
            constraint low: x <= 5;
        }
    }
    let expected = "`Near` is infeasible: no plan meets all of the following\n\
        tests/models/explanations.rs:13: constraint close: abs(x - 10) + 2 * y <= 3\n  close: 2 * y + abs(…) <= 3\n\
        tests/models/explanations.rs:15: constraint low: x <= 5\n  low: x <= 5\n\
        the lower bound `y >= 0`\n\
        help: check these numbers: one of these constraints or bounds must be loosened or removed";
    assert_eq!(Near::new().solve().unwrap_err().to_string(), expected);
}

#[test]
fn a_long_conflict_is_cut_short() {
    model! {
        Chain {
            set Steps = 1..=40;
            var x[Steps] >= 0, <= 38;
            constraint climb[t in Steps if t > 1]: x[t] >= x[t - 1] + 1;
        }
    }
    let parts = ["climb[2]: -x[1] + x[2] >= 1", "and 27 more, up to climb[40]", "`x[1] >= 0`", "`x[40] <= 38`"];
    assert_error(Chain::new().solve(), &parts);
}

#[test]
fn a_ray_gives_directions_and_no_helpers() {
    model! {
        Drift {
            var x;
            var y;
            var idle >= 0;
            minimize total: abs(x) + 3 * y + idle;
            constraint tied: x + y == 1;
        }
    }
    assert_error(Drift::new().solve(), &["the objective falls without end as `x` rises\n  and `y` falls\nhelp:"]);
}

#[test]
fn the_ray_of_a_ratio_names_the_models_variables() {
    model! {
        Rate {
            var x >= 0;
            var y >= 1, <= 2;
            maximize rate: x / y;
        }
    }
    assert_error(Rate::new().solve(), &["the objective rises without end as `x` rises\nhelp:"]);
}
