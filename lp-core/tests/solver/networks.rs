//! Networks, in every disguise, against the dual simplex method and their own certificates.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Basis, Cancel, Incremental, LimitReason, Method, Options, Problem, Sense, SolveError, Stage, Status};

use crate::certificate::{Proved, assert_feasible, check};
use crate::random::{Seed, any_basis};
use crate::{INFINITY, assert_near, dense};

/// The stages that a solve passes through.
pub fn stages<T>(options: Options, solve: impl FnOnce(&Options) -> T) -> (T, Vec<Stage>) {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&seen);
    let answer = solve(&options.progress_interval(Duration::ZERO).on_progress(move |progress| {
        kept.lock().unwrap().push(progress.stage());
        ControlFlow::Continue(())
    }));
    let mut seen = seen.lock().unwrap().clone();
    seen.dedup();
    (answer, seen)
}

/// Fails if another method had to help.
#[track_caller]
pub fn by_network<T>(solve: impl FnOnce(&Options) -> T) -> T {
    let (answer, seen) = stages(Options::new().method(Method::Network).presolve(false), solve);
    assert!(seen.iter().all(|stage| *stage == Stage::NetworkSimplex), "{seen:?}");
    answer
}

pub fn by_dual(problem: &Problem) -> Proved {
    check(problem, &problem.solve_with(&Options::new().method(Method::Dual)))
}

/// Every kind of arc and of row, with many ties. Most are feasible by construction. Unless it `is_whole`, its data are
/// fractional and its rows and columns are scaled.
fn network(random: &mut Rng, nodes: usize, arcs: usize, is_whole: bool) -> Problem {
    let (is_wild, is_boxed, spread) = (random.u8(..4) == 0, random.u8(..3) > 0, [1, 3, 50][random.usize(..3)]);
    let number = |random: &mut Rng| f64::from(random.i32(-spread..=spread)) * if is_whole { 1.0 } else { 0.1 };
    let scale = |random: &mut Rng| {
        let size = if is_whole { 1.0 } else { [1.0, 1.0, 3.0, 0.7, 40.0][random.usize(..5)] };
        if random.bool() { size } else { -size }
    };
    let around = |random: &mut Rng, value: f64, far: f64, scale: f64| {
        let mut room = || [0.0, 0.0, 1.0, 2.0, far][random.usize(..5)];
        let [a, b] = [value - room(), value + room()].map(|bound| bound * scale);
        (a.min(b), a.max(b))
    };
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    problem.set_offset(number(random));
    problem.add_rows((0..nodes).map(|_| (0.0, 0.0, []))).unwrap();
    let (row_scales, mut balances): (Vec<f64>, _) = ((0..nodes).map(|_| scale(random)).collect(), vec![0.0; nodes]);
    let outside = random.usize(..=nodes / 4 + 1);
    for _ in 0..arcs {
        let (tail, head) = (random.usize(..nodes + outside), random.usize(..nodes + outside));
        let (flow, unit) = (if random.bool() { 0.0 } else { number(random) }, scale(random));
        let ends = [(tail, 1.0), (head, -1.0)].into_iter().filter(|(node, _)| *node < nodes);
        ends.clone().for_each(|(node, sign)| balances[node] += sign * flow);
        let entries: Vec<_> = ends.map(|(node, sign)| (node, sign * row_scales[node] / unit)).collect();
        let (lower, upper) = around(random, flow, if is_boxed { 9.0 } else { INFINITY }, unit);
        problem.add_column(number(random) / unit, lower, upper, &entries).unwrap();
    }
    let are_equations = random.bool();
    for (row, (balance, scale)) in balances.into_iter().zip(row_scales).enumerate() {
        let balance = balance + if is_wild && random.u8(..3) == 0 { 3.0 * number(random) } else { 0.0 };
        let (lower, upper) =
            if are_equations { (balance * scale, balance * scale) } else { around(random, balance, INFINITY, scale) };
        problem.set_row_bounds(row, lower, upper).unwrap();
    }
    problem
}

/// Plants with `<=` rows and markets with `>=` rows.
pub fn transportation(random: &mut Rng, size: usize, cost: impl Fn(&mut Rng, usize, usize) -> f64) -> Problem {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows((0..size).map(|_| (-INFINITY, f64::from(random.u8(20..40)), []))).unwrap();
    problem.add_rows((0..size).map(|_| (f64::from(random.u8(10..40)), INFINITY, []))).unwrap();
    for (plant, market) in (0..size * size).map(|at| (at / size, at % size)) {
        problem.add_column(cost(random, plant, market), 0.0, INFINITY, &[(plant, 1.0), (size + market, 1.0)]).unwrap();
    }
    problem
}

pub fn random_cost(random: &mut Rng, _: usize, _: usize) -> f64 {
    1.0 + 99.0 * random.f64()
}

fn assert_agreement(seeds: u64, size: impl Fn(&mut Rng) -> (usize, usize)) {
    let mut kinds = [0; 3];
    for seed in (0..seeds).map(Seed) {
        let random = &mut Rng::with_seed(seed.0);
        let (nodes, arcs) = size(random);
        let problem = network(random, nodes, arcs, seed.0.is_multiple_of(2));
        let (proved, answer) = (by_dual(&problem), by_network(|options| problem.solve_with(options)));
        assert!(check(&problem, &answer).agrees_with(proved));
        let start = any_basis(random, &problem);
        assert!(check(&problem, &by_network(|options| problem.solve_from(&start, options))).agrees_with(proved));
        if let Ok(solution) = answer {
            for method in [Method::Network, Method::Dual] {
                let again = problem.solve_from(solution.basis().unwrap(), &Options::new().method(method));
                assert_eq!(again.unwrap().iterations(), 0, "{method:?}");
            }
            problem.sensitivity(&solution).unwrap();
        }
        kinds[match proved {
            Proved::Optimal(_) => 0,
            Proved::Infeasible => 1,
            Proved::Unbounded => 2,
        }] += 1;
    }
    assert!(kinds.iter().all(|count| *count > 0), "{kinds:?}");
}

#[test]
fn thousands_of_small_networks_agree_with_the_dual_simplex() {
    assert_agreement(6000, |random| (random.usize(1..12), random.usize(1..30)));
}

#[test]
fn larger_and_denser_networks_agree_with_the_dual_simplex() {
    assert_agreement(150, |random| (random.usize(50..300), random.usize(100..1200)));
    assert_agreement(300, |random| (random.usize(2..20), random.usize(500..1200)));
}

#[test]
fn the_shortlist_finds_the_optimum_whether_or_not_cheap_arcs_are_the_right_ones() {
    let costs: [fn(&mut Rng, usize, usize) -> f64; 4] =
        [random_cost, |_, i, j| (i * j) as f64, |_, _, _| 1.0, |_, i, j| (i.abs_diff(j) as f64).sqrt()];
    for cost in costs {
        let problem = transportation(&mut Rng::with_seed(1), 90, cost);
        assert!(check(&problem, &by_network(|options| problem.solve_with(options))).agrees_with(by_dual(&problem)));
    }
}

#[test]
fn edits_go_on_from_the_last_tree() {
    for seed in (0..300).map(Seed) {
        let random = &mut Rng::with_seed(seed.0);
        let mut solver = Incremental::new(network(random, 10, 30, true));
        for _ in 0..8 {
            let (column, value) = (random.usize(..solver.problem().num_columns()), f64::from(random.i8(-3..=3)));
            match random.u8(..5) {
                0 => solver.set_cost(column, value),
                1 => solver.set_column_bounds(column, value, value + 2.0),
                2 => solver.set_row_bounds(random.usize(..10), value, INFINITY),
                3 => solver.add_column(value, 0.0, 4.0, &[(random.usize(..10), 1.0)]).map(drop),
                _ => solver.remove_columns(&[column]),
            }
            .unwrap();
            let answer = by_network(|options| solver.solve_with(options));
            assert!(check(solver.problem(), &answer).agrees_with(by_dual(solver.problem())));
        }
        // A row over all columns makes it a general problem.
        let all: Vec<_> = (0..solver.problem().num_columns()).map(|column| (column, 1.0)).collect();
        solver.add_row(0.0, 1.0, &all).unwrap();
        let answer = solver.solve();
        assert!(check(solver.problem(), &answer).agrees_with(by_dual(solver.problem())));
    }
    let mut solver = Incremental::new(transportation(&mut Rng::with_seed(1), 90, random_cost));
    let cold = solver.solve().unwrap().iterations();
    solver.set_row_bounds(100, 55.0, INFINITY).unwrap();
    assert!((1..cold / 5).contains(&solver.solve().unwrap().iterations()));
}

#[test]
fn whole_data_need_no_search_and_other_data_still_get_one() {
    let mut searched = 0;
    for seed in (0..600).map(Seed) {
        let (random, is_whole) = (&mut Rng::with_seed(seed.0), seed.0.is_multiple_of(2));
        let mut problem = network(random, 5, 8, is_whole);
        for column in 0..8 {
            let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
            problem.set_column_bounds(column, lower.max(-300.0).min(upper), upper.min(300.0).max(lower)).unwrap();
            problem.set_integer(column, is_whole || column < 2).unwrap();
        }
        let exact = Options::new().mip_gap(0.0);
        match (problem.solve_with(&exact), problem.solve_with(&exact.clone().method(Method::Dual))) {
            (Ok(ours), Ok(expected)) => {
                assert_near(ours.objective(), expected.objective(), 1e-6);
                assert!(ours.status() == Status::Optimal && ours.gap() < 1e-6 && (!is_whole || ours.nodes() == 0));
                searched += ours.nodes().min(1);
            }
            (Err(SolveError::Infeasible(_)), Err(SolveError::Infeasible(_))) => {}
            other => panic!("{other:?}"),
        }
    }
    assert!(searched > 0);
}

#[test]
fn an_infeasible_network_is_proved_so_by_a_cut() {
    // Two plants make 9 between them, and the two markets that only they reach want 10. A third pair is apart.
    let rows: [(f64, &[f64], f64); 6] = [
        (-INFINITY, &[1.0, 1.0, 0.0, 0.0], 4.0),
        (-INFINITY, &[0.0, 0.0, 1.0, 0.0], 5.0),
        (3.0, &[1.0, 0.0, 0.0, 0.0], INFINITY),
        (7.0, &[0.0, 1.0, 1.0, 0.0], INFINITY),
        (-INFINITY, &[0.0, 0.0, 0.0, 1.0], 8.0),
        (2.0, &[0.0, 0.0, 0.0, 1.0], INFINITY),
    ];
    let answer = by_network(|options| dense(Sense::Minimize, &[1.0; 4], &rows).solve_with(options));
    let Err(SolveError::Infeasible(proof)) = answer else { panic!("{answer:?}") };
    assert_eq!(proof.farkas().unwrap(), [-1.0, -1.0, 1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn limits_are_exact_and_keep_a_feasible_flow() {
    let problem = transportation(&mut Rng::with_seed(4), 12, random_cost);
    let (optimum, mut kinds) = (problem.solve().unwrap(), [0; 2]);
    for limit in 0..optimum.iterations() {
        let answer = problem.solve_with(&Options::new().iteration_limit(limit));
        match &answer {
            Ok(solution) => {
                assert_eq!((solution.status(), solution.iterations()), (Status::Feasible, limit));
                assert_feasible(&problem, solution.values());
            }
            Err(SolveError::Limit(stop)) => {
                assert_eq!((stop.reason(), stop.progress().iterations()), (LimitReason::Iterations, limit));
                assert!(
                    stop.progress().stage() == Stage::NetworkSimplex && stop.progress().infeasibility() > Some(0.0)
                );
            }
            Err(error) => panic!("{error}"),
        }
        kinds[usize::from(answer.is_ok())] += 1;
    }
    assert!(kinds[0] > 0 && kinds[1] > 0);
    let cancel = Cancel::new();
    cancel.cancel();
    for (options, reason) in [
        (Options::new().cancel_with(cancel), LimitReason::Cancelled),
        (Options::new().time_limit(Duration::ZERO), LimitReason::Time),
        (Options::new().work_limit(1), LimitReason::Work),
    ] {
        let answer = problem.solve_from(&Basis::default(), &options);
        assert!(matches!(answer, Err(SolveError::Limit(stop)) if stop.reason() == reason));
    }
}

#[test]
fn huge_penalties_and_tiny_units_do_not_blur_the_optimum() {
    for (seed, unit, penalty) in [(0, 1.0, 1e12), (1, 1e-9, 1.0), (2, 1e7 / 3.0, 1e6), (3, 1.0, 1e300)] {
        let plain = transportation(&mut Rng::with_seed(seed), 60, random_cost);
        let mut problem = plain.clone();
        for row in 0..120 {
            problem.set_row_bounds(row, plain.row_lower()[row] * unit, plain.row_upper()[row] * unit).unwrap();
        }
        (60..120).for_each(|market| _ = problem.add_column(1e3 * penalty, 0.0, INFINITY, &[(market, 1.0)]).unwrap());
        let Proved::Optimal(expected) = by_dual(&plain) else { panic!("seed {seed} is infeasible") };
        assert_near(problem.solve().unwrap().objective() / unit, expected, 1e-7);
    }
}

#[test]
fn pairs_forbidden_by_any_huge_cost_leave_the_best_assignment() {
    const SIZE: usize = 6;
    fn best(costs: &[f64], taken: u32) -> f64 {
        let free = (0..SIZE).filter(|job| taken >> job & 1 == 0);
        free.map(|job| costs[job] + best(&costs[SIZE..], taken | 1 << job)).reduce(f64::min).unwrap_or(0.0)
    }
    for seed in (0..200).map(Seed) {
        let (random, huge) = (&mut Rng::with_seed(seed.0), [1e9, 1e17, 1e20, 1e30][seed.0 as usize % 4]);
        let cost = |random: &mut Rng, i, j| if i != j && random.bool() { huge } else { f64::from(random.u8(1..20)) };
        let mut problem = transportation(random, SIZE, cost);
        (0..2 * SIZE).for_each(|row| problem.set_row_bounds(row, 1.0, 1.0).unwrap());
        // Beside such costs no method is sure to pass its check, but the default must do as well as the dual.
        if problem.solve_with(&Options::new().method(Method::Dual)).is_ok() {
            let expected = best(problem.costs(), 0);
            assert_near(problem.solve().unwrap().objective(), expected, 1e-9);
            assert_near(Incremental::new(problem).solve().unwrap().objective(), expected, 1e-9);
        }
    }
}

#[test]
fn a_long_chain_is_left_to_presolve() {
    const LINKS: usize = 6000;
    let mut problem = Problem::empty(Sense::Minimize);
    let supply = |node| f64::from(u8::from(node == 0)) - f64::from(u8::from(node == LINKS));
    problem.add_rows((0..=LINKS).map(|node| (supply(node), supply(node), []))).unwrap();
    (0..LINKS).for_each(|at| _ = problem.add_column(2.0, 0.0, INFINITY, &[(at, 1.0), (at + 1, -1.0)]).unwrap());
    for (method, presolves) in [(Method::Auto, true), (Method::Network, true), (Method::Network, false)] {
        let solution = problem.solve_with(&Options::new().method(method).presolve(presolves)).unwrap();
        assert_eq!(solution.objective(), 2.0 * LINKS as f64);
        assert_eq!(solution.iterations() < LINKS as u64 / 2, presolves);
    }
}

#[cfg(feature = "ipm")]
#[test]
fn a_long_thin_network_makes_way_for_the_interior_point_method() {
    const LENGTH: usize = 30_000;
    let (random, mut problem) = (&mut Rng::with_seed(1), Problem::empty(Sense::Minimize));
    // Making gets dearer faster than keeping costs, so stock is carried all the way.
    let demands: Vec<f64> = (0..LENGTH).map(|_| f64::from(random.u8(10..90))).collect();
    problem.add_rows(demands.iter().map(|demand| (*demand, *demand, []))).unwrap();
    (0..LENGTH).for_each(|t| _ = problem.add_column(2.0 * t as f64, 0.0, 100.0, &[(t, 1.0)]).unwrap());
    (1..LENGTH).for_each(|t| _ = problem.add_column(1.0, 0.0, INFINITY, &[(t - 1, -1.0), (t, 1.0)]).unwrap());
    let (mut left, mut stock, mut expected) = (demands.iter().sum::<f64>(), 0.0, 0.0);
    for (t, demand) in demands.iter().enumerate() {
        let made = left.min(100.0);
        (left, stock) = (left - made, stock + made - demand);
        expected += 2.0 * t as f64 * made + stock;
    }
    let [automatic, network] = [Method::Auto, Method::Network].map(|method| {
        let solution = problem.solve_with(&Options::new().method(method).threads(1)).unwrap();
        assert_near(solution.objective(), expected, 1e-9);
        solution.iterations()
    });
    assert!(automatic + 1000 < network, "{automatic} and {network}");
}
