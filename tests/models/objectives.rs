//! Objectives in order of importance, and Pareto fronts.

use fastrand::Rng;
use lp_dsl::{Options, Status, Table, model};

use crate::support::{assert_error, assert_near, dot, exactly, grid, whole_numbers};

#[test]
fn seeded_objectives_in_turn_agree_with_enumeration() {
    model! {
        Three {
            set I = 0..3;
            param c[0..4, I];
            var x[I]: integer >= 0, <= 4;
            #[within(0.25)]
            maximize first: sum(c[0, i] * x[i] for i in I) - 3;
            then minimize second: abs(sum(c[1, i] * x[i] for i in I) - 2);
            then maximize third: sum(c[2, i] * x[i] for i in I);
            constraint room: sum(c[3, i] * x[i] for i in I) <= 4;
        }
    }
    for seed in 0..200 {
        let c = whole_numbers(&mut Rng::with_seed(seed), 12, -3..=3);
        let row = |k: usize, x: &[f64; 3]| dot(&c[3 * k..][..3], x);
        let plans: Vec<_> = grid(0..=4)
            .filter(|x| row(3, x) <= 4.0)
            .map(|x| (row(0, &x) - 3.0, (row(1, &x) - 2.0).abs(), row(2, &x)))
            .collect();
        let best = plans.iter().map(|plan| plan.0).fold(f64::MIN, f64::max);
        let near = plans.iter().filter(|plan| plan.0 >= best - 0.25 * best.abs());
        let expected = near.map(|plan| (plan.1, -plan.2)).min_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
        let plan = Three::new(ThreeData { c: Table::in_order(&c) }).unwrap().solve_with(&exactly()).unwrap();
        assert_eq!((plan.second, -plan.third), expected, "seed {seed}");
        assert!(
            plan.first >= best - 0.25 * best.abs()
                && plan.objective() == plan.first
                && plan.status() == Status::Optimal
        );
        assert_near(plan.bound(), best);
    }
}

model! {
    Knapsack {
        param n: usize;
        set Items = 0..n;
        param profit[0..2, Items];
        param weight[Items];
        param room;
        var take[Items]: binary;
        maximize first: sum(profit[0, i] * take[i] for i in Items);
        then maximize second: sum(profit[1, i] * take[i] for i in Items);
        constraint fits: sum(weight[i] * take[i] for i in Items) <= room;
    }

    Blend {
        set Items = 0..6;
        param profit[0..2, Items];
        var take[Items] >= 0, <= 1;
        maximize first: sum(profit[0, i] * take[i] for i in Items);
        then minimize second: 7 - sum(profit[1, i] * take[i] for i in Items);
        constraint fits: sum(take[i] for i in Items) <= 3;
    }
}

fn knapsack(profit: &[f64], weight: &[f64], room: f64) -> Knapsack {
    let (n, profit, weight) = (weight.len(), Table::in_order(profit), Table::in_order(weight));
    Knapsack::new(KnapsackData { n, profit, weight, room }).unwrap()
}

fn points(front: Vec<KnapsackSolution>) -> Vec<[f64; 2]> {
    front.iter().map(|plan| [plan.first, plan.second]).collect()
}

/// Of points to maximise, from the best in the first number.
fn undominated(points: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    let mut points: Vec<_> = points.collect();
    points.sort_by(|a, b| b.partial_cmp(a).unwrap());
    points.dedup_by(|later, kept| later[1] <= kept[1]);
    points
}

#[test]
fn seeded_whole_fronts_agree_with_enumeration() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let (profit, weight) = (whole_numbers(&mut random, 16, -2..=9), whole_numbers(&mut random, 8, 1..=6));
        let plans = grid::<8>(0..=1).filter(|x| dot(&weight, x) <= 12.0);
        let expected = undominated(plans.map(|x| [dot(&profit[..8], &x), dot(&profit[8..], &x)]));
        let large = knapsack(&profit.iter().map(|it| it + 1e7).collect::<Vec<_>>(), &weight, 12.0);
        let shifted = grid::<8>(0..=1)
            .filter(|x| dot(&weight, x) <= 12.0)
            .map(|x| [0, 8].map(|at| dot(&profit[at..], &x) + dot(&[1e7; 8], &x)));
        assert_eq!(points(large.pareto_front(&Options::new()).unwrap()), undominated(shifted), "seed {seed}");
        let model = knapsack(&profit, &weight, 12.0);
        assert_eq!(points(model.pareto_front(&Options::new()).unwrap()), expected, "seed {seed}");
        let mut stepped = expected.clone();
        stepped.dedup_by(|later, kept| later[1] < kept[1] + 2.5 && Some(&*later) != expected.last());
        assert_eq!(points(model.pareto_front_with_step(&Options::new(), 2.5).unwrap()), stepped, "seed {seed}");
    }
}

#[test]
fn seeded_linear_fronts_are_the_vertices_of_the_hull() {
    for seed in 0..200 {
        let profit = whole_numbers(&mut Rng::with_seed(seed), 12, -3..=4);
        let corners = grid::<6>(0..=1).filter(|x| x.iter().sum::<f64>() <= 3.0);
        let mut hull: Vec<[f64; 2]> = Vec::new();
        for c in undominated(corners.map(|x| [dot(&profit[..6], &x), dot(&profit[6..], &x)])) {
            while matches!(hull[..], [.., a, b] if (b[0] - a[0]) * (c[1] - a[1]) <= (b[1] - a[1]) * (c[0] - a[0])) {
                hull.pop();
            }
            hull.push(c);
        }
        let front =
            Blend::new(BlendData { profit: Table::in_order(&profit) }).unwrap().pareto_front(&Options::new()).unwrap();
        assert_eq!(front.len(), hull.len(), "seed {seed}");
        for (plan, vertex) in front.iter().zip(hull) {
            assert_near(plan.first, vertex[0]);
            assert_near(plan.second, 7.0 - vertex[1]);
        }
    }
}

#[test]
fn a_front_that_may_not_be_whole_needs_a_step() {
    let model = knapsack(&[1.0, 2.0, 2.5, 1.0], &[1.0, 1.0], 1.0);
    assert_error(
        model.pareto_front(&Options::new()),
        &["`second` may not be a whole number", "pareto_front_with_step"],
    );
    assert_error(model.pareto_front_with_step(&Options::new(), 0.0), &["must be a positive number"]);
    assert_eq!(points(model.pareto_front_with_step(&Options::new(), 0.1).unwrap()), [[2.0, 1.0], [1.0, 2.5]]);
    assert_error(model.pareto_front_with_step(&Options::new(), f64::MIN_POSITIVE), &["too small"]);
    model! {
        Large { var y: binary; minimize a: y; then minimize b: 2e9 - y; }
        Far { var x >= 0, <= 1; var y >= 0, <= 1; minimize a: x + 3 * y + 1e12; then maximize b: x + y + 1e12; }
        Implied {
            var x: integer >= 0, <= 2;
            var span >= 0;
            var left;
            minimize long: span;
            then minimize rest: left;
            constraint covers: span >= 2 * x;
            constraint defines: left == 5 - x;
        }
    }
    assert_eq!(Large::new().pareto_front(&Options::new()).unwrap().len(), 2);
    assert_eq!(Far::new().pareto_front(&Options::new()).unwrap().len(), 3);
    assert_eq!(Implied::new().pareto_front(&Options::new()).unwrap().len(), 3);
}

#[test]
fn linear_objectives_have_the_prices_of_the_first_and_no_ranges() {
    model! {
        Later {
            param top;
            var x >= 0;
            var y >= 0;
            var z >= 0, <= top;
            #[within(0.1)]
            minimize cost: 2 * x + 3 * y;
            then maximize green: y + z;
            constraint need: x + y >= 10;
        }
    }
    let plan = Later::new(LaterData { top: 1.0 }).unwrap().solve().unwrap();
    [(plan.cost, 22.0), (plan.green, 3.0), (plan.need.dual(), 2.0)]
        .into_iter()
        .for_each(|(found, known)| assert_near(found, known));
    assert!(plan.to_string().starts_with("Later: optimal, cost = 22 (bound 20, gap 9.091%), green = 3\n"), "{plan}");
    assert!(plan.to_string().ends_with("at its own optimum, before it gave way"), "{plan}");
    assert_error(plan.sensitivity(), &["several objectives"]);
    assert_error(
        Later::new(LaterData { top: f64::INFINITY }).unwrap().solve(),
        &["the objective `green` rises without end as `z` rises"],
    );
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn the_fronts_of_published_knapsacks_are_found() {
    let folder =
        std::path::PathBuf::from(std::env::var_os("LP_DSL_TEST_DATA").unwrap()).join("applications/two_objectives");
    let numbers = |file: String| -> Vec<f64> {
        let text = std::fs::read_to_string(folder.join(file)).unwrap();
        text.lines()
            .filter(|line| !line.starts_with('#'))
            .flat_map(str::split_whitespace)
            .map(|word| word.parse().unwrap())
            .collect()
    };
    for name in ["2KP50-11", "2KP50-50", "2KP100-50"] {
        let (data, published) = (numbers(format!("{name}.dat")), numbers(format!("{name}.nondominated.txt")));
        let (profit, rest) = data[3..].split_at(2 * data[0] as usize);
        let front =
            knapsack(profit, &rest[..rest.len() - 1], rest[rest.len() - 1]).pareto_front(&Options::new()).unwrap();
        assert_eq!(
            points(front),
            published.chunks(2).rev().map(|point| [point[0], point[1]]).collect::<Vec<_>>(),
            "{name}"
        );
    }
}
