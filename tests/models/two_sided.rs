//! A range with variables in its limits is two rows for the solver, and one member everywhere else.

use lp_dsl::{Options, Table, model};

use crate::support::{assert_error, assert_near};

model! {
    Lines {
        set Lines = {"east", "west", "idle"};
        param gain[Lines];
        param least;
        var size[Lines] >= 1, <= 2;
        var flow[Lines];
        maximize total: sum(gain[l] * flow[l] - 0.5 * size[l] for l in Lines);
        constraint within[l in Lines]: -size[l] - 1 <= flow[l] <= size[l];
        constraint rest: flow["idle"] == 0.5;
        constraint need: flow["west"] <= least;
    }
}

fn lines(least: f64) -> Lines {
    Lines::new(LinesData { gain: Table::in_order([3, -4, 0]), least }).unwrap()
}

#[test]
fn it_is_one_member_with_the_dual_of_the_side_that_binds() -> Result<(), lp_dsl::Error> {
    let plan = lines(0.0).solve()?;
    assert_near(plan.total, 6.0 + 12.0 - 2.5);
    assert_eq!(
        plan.rows().map(|row| row.name()).collect::<Vec<_>>()[..4],
        ["within[east]", "within[west]", "within[idle]", "rest"]
    );
    let numbers = plan.within.iter().map(|(_, row)| (row.dual(), row.slack(), row.activity(), row.is_binding()));
    assert_eq!(numbers.collect::<Vec<_>>(), [(3.0, 0.0, 0.0, true), (-4.0, 0.0, -1.0, true), (0.0, 0.5, -0.5, false)]);
    assert_eq!(*plan.within.rhs_range("west")?.end(), 2.0);
    assert!(!format!("{plan:#}{:#}", plan.sensitivity()?).contains("lower"));
    Ok(())
}

#[test]
fn its_lower_side_is_blamed_and_gives_way_under_its_own_name() -> Result<(), lp_dsl::Error> {
    let model = lines(-5.0);
    let source = "constraint within[l in Lines]: -size[l] - 1 <= flow[l] <= size[l]";
    assert_error(model.solve(), &[source, "within[west]: size[west] + flow[west] >= -1"]);
    let relaxed = model.least_relaxation(&Options::new(), |rules| rules.need.protect())?;
    assert_eq!(
        relaxed.changes.iter().map(|it| (&*it.name, it.from, it.to)).collect::<Vec<_>>(),
        [("within[west]", -1.0, -3.0)]
    );
    let conflict = model.find_conflict(&Options::new(), |rules| rules.within.protect())?;
    assert!(!conflict.unwrap().to_string().contains("within"));
    Ok(())
}

#[test]
fn its_limits_may_bend_the_right_way_and_an_indicator_switches_both() -> Result<(), lp_dsl::Error> {
    model! {
        Bent {
            var a >= -3, <= 3;
            var x >= -9, <= 9;
            var on: binary;
            minimize cost: x + a - 20 * on;
            constraint band: on == 1 => abs(a - 1) <= x <= min(a + 2, 5);
        }
    }
    let plan = Bent::new().solve()?;
    assert_near(plan.cost, 1.0 - 20.0);
    assert!(plan.band.is_binding());
    Ok(())
}
