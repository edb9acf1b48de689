//! Alternatives, indicators with several conditions, and `#[nonconvex]`.

use fastrand::Rng;
use lp_dsl::{Options, Table, model, part};

use crate::support::{assert_error, assert_least, assert_near, dot, exactly, grid, whole_numbers};

#[test]
fn seeded_alternatives_agree_with_enumeration() {
    model! {
        Logic {
            set I = 0..3;
            param price[I];
            param b[0..8];
            param flag[I]: bool;
            var x[I]: integer >= -2, <= 3;
            minimize cost: sum(price[i] * x[i] for i in I);
            constraint apart[i in I, j in I if i < j]: x[i] + b[0] <= x[j] || x[j] + b[1] <= x[i];
            constraint some: any(x[i] == b[2] for i in I if flag[i]) || x[0] + x[1] >= b[3] && abs(x[2]) <= b[4];
            constraint nested if flag[0]: all(b[5] <= x[i] <= 2 for i in I) || x[0] >= 1 && (x[1] <= b[6] || x[1] >= x[2] + 2);
            constraint lagged[i in I]: i == first(I) || x[prev(i)] <= x[i] + b[7] || flag[i] && x[i] == 0;
        }
    }
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (price, b) = (whole_numbers(&mut random, 3, -4..=4), whole_numbers(&mut random, 8, -1..=2));
        let flag = [(); 3].map(|()| random.bool());
        let is_feasible = |x: &[f64; 3]| {
            [(0, 1), (0, 2), (1, 2)].iter().all(|&(i, j)| x[i] + b[0] <= x[j] || x[j] + b[1] <= x[i])
                && ((0..3).any(|i| flag[i] && x[i] == b[2]) || x[0] + x[1] >= b[3] && x[2].abs() <= b[4])
                && (!flag[0]
                    || x.iter().all(|&x| b[5] <= x && x <= 2.0)
                    || x[0] >= 1.0 && (x[1] <= b[6] || x[1] >= x[2] + 2.0))
                && (1..3).all(|i| x[i - 1] <= x[i] + b[7] || flag[i] && x[i] == 0.0)
        };
        let data = LogicData { price: Table::in_order(&price), b: Table::in_order(&b), flag: Table::in_order(flag) };
        let model = Logic::new(data).unwrap();
        assert_least(
            model.solve_with(&exactly()).map(|plan| plan.cost),
            grid(-2..=3).filter(is_feasible).map(|x| dot(&price, &x)),
        );
        for x in grid::<3>(-2..=3).step_by(7) {
            let violations = model.violations(|plan| plan.x = Table::in_order(x)).unwrap();
            assert_eq!(violations.is_empty(), is_feasible(&x), "seed {seed} at {x:?}: {violations:?}");
        }
    }
}

#[test]
fn seeded_indicators_with_several_conditions_agree_with_enumeration() {
    model! {
        Switches {
            set I = 0..3;
            param price[0..4];
            param b[0..4];
            var on[I]: binary;
            var x >= 0;
            minimize cost: sum(price[i] * on[i] for i in I) + price[3] * x;
            constraint cap: x <= 4 + on[0];
            constraint both[i in I if i > 0]: on[i - 1] == 1 && on[i] == 0 => x == b[i];
            constraint every: all(on[i] == 1 for i in I) => x <= b[0] || x >= b[3] + 2;
            constraint none: on[0] == 0 && all(on[i] == 0 for i in I if i > 0) => x >= 2 && all(x <= 3 + i for i in I);
        }
    }
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let (price, b) = (whole_numbers(&mut random, 4, -4..=4), whole_numbers(&mut random, 4, -1..=5));
        let is_feasible = |&[p, q, r, x]: &[f64; 4]| {
            p.max(q).max(r) <= 1.0
                && x <= 4.0 + p
                && (p <= q || x == b[1])
                && (q <= r || x == b[2])
                && (p + q + r < 3.0 || x <= b[0] || x >= b[3] + 2.0)
                && (p + q + r > 0.0 || (2.0..=3.0).contains(&x))
        };
        let model = Switches::new(SwitchesData { price: Table::in_order(&price), b: Table::in_order(&b) }).unwrap();
        assert_least(
            model.solve_with(&exactly()).map(|plan| plan.cost),
            grid(0..=5).filter(is_feasible).map(|x| dot(&price, &x)),
        );
    }
}

#[test]
fn seeded_nonconvex_models_agree_with_enumeration() {
    model! {
        Bent {
            set I = 0..3;
            param w[0..4];
            param b[0..3];
            var x[I]: integer >= -3, <= 3;
            let top = max(x[i] + i for i in I);
            #[nonconvex]
            let gap = abs(min(x[0], 1) - x[1]);
            #[nonconvex]
            minimize cost: w[0] * top + w[1] * gap + w[2] * min(abs(x[2]), x[0]) + w[3] * x[1];
            #[nonconvex]
            constraint away: abs(x[0] - x[2]) >= b[0];
            #[nonconvex]
            constraint level: max(x[1], -x[2]) == b[1] || top >= b[2] + 3;
        }
    }
    for seed in 0..200 {
        let mut random = Rng::with_seed(seed);
        let (w, b) = (whole_numbers(&mut random, 4, -3..=3), whole_numbers(&mut random, 3, -2..=7));
        let top = |x: &[f64; 3]| x[0].max(x[1] + 1.0).max(x[2] + 2.0);
        let is_feasible =
            |x: &[f64; 3]| (x[0] - x[2]).abs() >= b[0] && (x[1].max(-x[2]) == b[1] || top(x) >= b[2] + 3.0);
        let cost = |x: [f64; 3]| dot(&w, &[top(&x), (x[0].min(1.0) - x[1]).abs(), x[2].abs().min(x[0]), x[1]]);
        let plan =
            Bent::new(BentData { w: Table::in_order(&w), b: Table::in_order(&b) }).unwrap().solve_with(&exactly());
        plan.iter().for_each(|plan| assert_eq!(plan.top, top(&[0, 1, 2].map(|i| plan.x[i]))));
        assert_least(plan.map(|plan| plan.cost), grid(-3..=3).filter(is_feasible).map(cost));
    }
}

model! {
    Pair {
        param horizon;
        param gap;
        var a >= 0;
        var b >= 0;
        minimize finish: 2 * a + b;
        constraint apart: a + gap <= b || b + gap + 1 <= a;
        constraint due: a + b <= horizon;
    }
}

#[test]
fn big_ms_come_from_propagation_or_the_missing_bound_is_named() {
    let pair = |horizon| Pair::new(PairData { horizon, gap: 3.0 });
    let model = pair(10.0).unwrap();
    assert_eq!(crate::support::row(model.problem(), "apart.alternative1"), "a - b + 13 apart.choice1 <= 10");
    let plan = model.solve().unwrap();
    assert_eq!((plan.finish, plan.apart.slack(), plan.apart.activity(), plan.due.slack()), (3.0, 0.0, -3.0, 7.0));
    assert_near(pair(1e13).unwrap().solve().unwrap().finish, 3.0);
    assert_error(pair(f64::INFINITY), &["constraint `apart`", "an upper bound on `a`", "add `<= …` to `var a`"]);
}

#[test]
fn explanations_speak_of_what_was_written() {
    let model = Pair::new(PairData { horizon: 2.0, gap: 3.0 }).unwrap();
    let message = model.solve().unwrap_err().to_string();
    assert!(
        message.contains("  apart: a - b <= -3 || -a + b <= -4") && message.contains("  due: a + b <= 2"),
        "{message}"
    );
    assert!(!message.contains("choice") && !message.contains("alternative") && !message.contains("whole"), "{message}");
    model! { Levels { var x >= 0, <= 9; constraint level: x == 2 || 4 <= x <= 5; constraint high: x >= 6; } }
    assert_error(Levels::new().solve(), &["  level: x == 2 || 4 <= x <= 5"]);
    // The limit that gave the big M is the one that moves.
    let relaxed = model.least_relaxation(&Options::new(), |rules| rules.apart.protect()).unwrap();
    assert_eq!((&*relaxed.changes[0].name, relaxed.changes[0].to, relaxed.plan.b), ("due", 3.0, 3.0));
    let relaxed = model.least_relaxation(&Options::new(), |rules| rules.due.protect()).unwrap();
    assert_eq!((&*relaxed.changes[0].name, relaxed.penalty), ("apart", 1.0));
}

#[test]
fn a_wrong_sign_from_data_needs_the_mark_where_it_stands() {
    model! {
        Signed {
            param w;
            var x >= -1, <= 2;
            let size = abs(x);
            #[nonconvex]
            maximize far: size;
            constraint unmarked: w * size <= 1.5;
        }
    }
    assert_near(Signed::new(SignedData { w: 1.0 }).unwrap().solve().unwrap().far, 1.5);
    assert_error(Signed::new(SignedData { w: -1.0 }), &["not convex", "`unmarked`", "#[nonconvex]"]);
}

#[test]
fn parts_take_the_forms_too() {
    part! {
        Boiler(let demand, param least) {
            var heat: semicontinuous >= least, <= 10;
            var spare[0..2] >= 0, <= 1;
            let fuel = piecewise(heat, (0, 0), (4, 8), (10, 11));
            constraint band: heat <= 5 || heat >= 7;
            constraint one: sos1(spare[k] for k in 0..2);
            constraint meet: heat + spare[0] + spare[1] >= demand;
        }
    }
    model! {
        Plant {
            set Sites = 0..3;
            param demand[Sites] = [1, 2, 6.5];
            part boiler[s in Sites]: Boiler(demand[s], 3);
            minimize fuel: sum(boiler[s].fuel for s in Sites);
        }
    }
    let plan = Plant::new().solve().unwrap();
    assert_eq!([0, 1, 2].map(|site| plan.boiler.heat[site]), [0.0, 3.0, 7.0]);
    assert_near(plan.fuel, 15.5);
}
