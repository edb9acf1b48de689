//! Fixing part of a plan, pricing one, and judging one.

use lp_dsl::{Table, Violation, model};

use crate::support::{assert_error, assert_near};

model! {
    Shop {
        set Jobs;
        param hours[Jobs];
        param horizon;
        var start[Jobs] >= 0, <= horizon;
        var crew: integer >= 1, <= 3;
        var hire: semicontinuous >= 2, <= 4;
        let wage = piecewise(crew + hire, (1, 10), (3, 14), (6, 17));
        minimize cost: sum(start[j] + hours[j] for j in Jobs) + wage;
        constraint apart[i in Jobs, j in Jobs if i < j]: start[i] + hours[i] <= start[j] || start[j] + hours[j] <= start[i];
        constraint staffed: crew + hire >= 2;
    }
}

fn shop() -> Shop {
    Shop::new(ShopData {
        jobs: ["a", "b", "c"].into(),
        hours: [("a", 3.0), ("b", 1.0), ("c", 2.0)].into(),
        horizon: 9.0,
    })
    .unwrap()
}

fn listed(violations: Result<Vec<Violation>, lp_dsl::Error>) -> String {
    violations.unwrap().iter().map(|it| format!("{} {}", it.name, it.amount)).collect::<Vec<_>>().join(", ")
}

#[test]
fn fixes_add_up_follow_their_labels_and_can_be_undone() {
    let mut model = shop();
    assert_near(model.solve().unwrap().cost, 22.0);
    model.fix(|fixed| fixed.start.set("a", 0)).unwrap();
    model.fix(|fixed| fixed.hire = Some(2.0)).unwrap();
    assert_near(model.clone().solve().unwrap().cost, 27.0);
    model.update(|data| (data.jobs, data.hours) = (["c", "a"].into(), [("a", 3.0), ("c", 2.0)].into())).unwrap();
    let plan = model.solve().unwrap();
    assert_eq!((plan.start["a"], plan.start["c"], plan.hire), (0.0, 3.0, 2.0));
    model.unfix_all();
    assert_near(model.solve().unwrap().cost, 19.0);
}

#[test]
fn a_value_that_cannot_be_taken_leaves_the_model_as_it_was() {
    let mut model = shop();
    assert_error(model.fix(|fixed| fixed.start.set("z", 0)), &["variable `start` names [z], which is not a member"]);
    assert_error(
        model.fix(|fixed| fixed.start.set("a", 10)),
        &["`start[a]` cannot be fixed at 10: its upper bound is 9"],
    );
    assert_error(model.fix(|fixed| fixed.start.set("a", f64::NAN)), &["`start[a]` is NaN"]);
    assert_error(model.fix(|fixed| fixed.crew = Some(1.5)), &["whole values"]);
    assert_error(model.fix(|fixed| fixed.hire = Some(1.0)), &["it is not zero, and its lower bound is 2"]);
    assert_near(model.solve().unwrap().cost, 22.0);
    model.fix(|fixed| fixed.start = [("a", 8), ("b", 9)].into()).unwrap();
    assert_error(model.update(|data| data.horizon = 8.0), &["`start[b]` cannot be fixed at 9"]);
    assert_error(model.solve(), &["apart[a,b]", "the fixed values `start[a] == 8` and `start[b] == 9`"]);
}

#[test]
fn a_plan_with_its_choices_held_has_prices() {
    let mut model = shop();
    let plan = model.solve().unwrap();
    let priced = model.solve_fixed(&plan).unwrap();
    assert_near(priced.cost, plan.cost);
    // The order is b, c, a: a longer wait after `b` delays two jobs, and one after `c` delays one.
    assert_eq!([("b", "c"), ("a", "c"), ("a", "b")].map(|pair| priced.apart.dual(pair)), [-2.0, -1.0, 0.0]);
    assert_near(priced.apart.slack(("a", "b")), 2.0);
    assert_near(priced.start.reduced_cost("b"), 3.0);
    assert!(priced.sensitivity().unwrap().to_string().contains("apart[b,c]"));
    model.update(|data| data.hours.set("b", 5.0)).unwrap();
    assert_near(model.solve_fixed(&plan).unwrap().start["a"], 7.0);
    model.fix(|fixed| fixed.start.set("a", 0)).unwrap();
    assert_error(model.solve_fixed(&plan), &["no solution with the integers and other choices of this plan"]);
    model.fix(|fixed| fixed.crew = Some(3.0)).unwrap();
    assert_error(model.solve_fixed(&plan), &["the plan has `crew` at 2, but its lower bound is 3"]);
    model.update(|data| (data.jobs, data.hours) = (["a", "d"].into(), Table::in_order([1.0, 1.0]))).unwrap();
    assert_error(model.solve_fixed(&plan), &["the plan has no value for `start[d]`"]);
}

#[test]
fn a_row_that_is_switched_off_has_no_price() {
    model! {
        Setup {
            var open: binary;
            var made >= 0, <= 8;
            maximize gain: 3 * made - 5 * open;
            constraint idle: open == 0 => made <= 0;
        }
    }
    let model = Setup::new();
    let priced = model.solve_fixed(&model.solve().unwrap()).unwrap();
    assert_eq!(
        (priced.idle.dual(), priced.idle.slack(), priced.column("made").unwrap().reduced_cost()),
        (0.0, f64::INFINITY, 3.0)
    );
    assert_eq!(listed(model.violations(|plan| (plan.open, plan.made) = (Some(1.0), Some(9.0)))), "made 1");
    assert_eq!(listed(model.violations(|plan| (plan.open, plan.made) = (Some(0.0), Some(2.0)))), "idle 2");
    assert_eq!(listed(model.violations(|plan| (plan.open, plan.made) = (Some(0.9999999), Some(2.0)))), "");
}

#[test]
fn violations_are_named_as_they_were_written() {
    let model = shop();
    let whole =
        |start: [f64; 3], crew, hire| {
            listed(model.violations(|plan| {
                (plan.start, plan.crew, plan.hire) = (Table::in_order(start), Some(crew), Some(hire))
            }))
        };
    assert_eq!(whole([0.0, 3.0, 4.0], 2.0, 0.0), "");
    assert_eq!(whole([0.0, 2.5, 10.0], 1.25, 0.5), "apart[a,b] 0.5, staffed 0.25, start[c] 1, crew 0.25, hire 0.5");
    assert_eq!(whole([0.0, 3.0, 4.0], 3.0, 4.0), "wage 1");
    assert_eq!(listed(model.violations(|plan| plan.start.set("a", 0))), "");
    assert_eq!(listed(model.violations(|plan| plan.start = [("a", 0), ("c", 1)].into())), "apart[a,c] 2");
    assert_eq!(listed(model.violations(|plan| plan.crew = Some(9.0))), "wage 3, crew 6");
    assert_error(
        model.violations(|plan| plan.crew = Some(f64::INFINITY)),
        &["the planned value of `crew` is inf, which is not finite"],
    );
}

#[test]
fn linear_models_and_sets_are_judged_too() {
    model! {
        Mix { var x >= 0; var y >= 0; maximize gain: x + y; constraint both: y <= x + y <= 4; constraint near: abs(x - y) <= 1; }
        Modes { var x[0..3] >= 0; constraint pick: sos1(x[k] for k in 0..3); constraint some: x[2] >= 1; }
    }
    impl Mix {
        fn violations(&self) -> usize {
            0
        }
    }
    let mut mix = Mix::new();
    assert_eq!(mix.violations(), 0, "a method of the user's own comes first");
    assert_eq!(listed((*mix).violations(|plan| (plan.x, plan.y) = (Some(-1.0), Some(3.0)))), "both 1, near 3, x 1");
    mix.fix(|fixed| fixed.x = Some(0.5)).unwrap();
    assert_near(mix.solve().unwrap().near.dual(), 1.0);
    assert_eq!(listed(Modes::new().violations(|plan| plan.x = [(0, 5), (1, 2)].into())), "pick 2, some 1");
}

#[test]
fn a_partial_plan_is_completed_round_the_values_as_they_are() {
    model! {
        Battery {
            set None = 0..0;
            param is_doomed: bool;
            var charge >= 0;
            var discharge >= 0;
            var floor >= 1;
            var net;
            var n: integer >= 0, <= 1_000_000;
            var twice;
            var x;
            var z;
            let steep = piecewise(x, (0, 0), (10, 50000));
            constraint one_way: sos1(charge, discharge);
            constraint balance: net == charge - discharge;
            constraint beside: sos1(n, floor);
            constraint double: twice == 2 * n;
            constraint copy: z == steep;
            constraint cap: steep <= 1000;
            constraint doomed if is_doomed: any(x >= k for k in None);
        }
    }
    let mut model = Battery::new(BatteryData { is_doomed: false }).unwrap();
    assert_eq!(listed(model.violations(|plan| (plan.charge, plan.discharge) = (Some(3.0), Some(2.0)))), "one_way 2");
    assert_eq!(listed(model.violations(|plan| plan.n = Some(2.5))), "beside 1, n 0.5");
    assert_eq!(listed(model.violations(|plan| plan.x = Some(10.0))), "cap 49000");
    assert_error(model.fix(|fixed| fixed.n = Some(1_000_001.0)), &["its upper bound is 1000000"]);
    model.update(|data| data.is_doomed = true).unwrap();
    assert_eq!(listed(model.violations(|_| {})), "doomed 1");
}

#[test]
fn rounds_may_add_members_to_a_set() {
    model! {
        Clashes {
            set Items = 0..3;
            set Clash in Items;
            var x[Items] >= 0, <= 1;
            maximize gain: sum(x[i] for i in Items);
            constraint one: sos1(x[i] for i in Clash);
        }
    }
    let mut model = Clashes::new(ClashesData { clash: Default::default() }).unwrap();
    let plan = model.generate_rows(&lp_dsl::Options::new(), |plan, data| {
        data.clash = [0, 2].into();
        plan.gain > 2.0
    });
    assert_near(plan.unwrap().gain, 2.0);
}
