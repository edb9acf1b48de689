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
fn stages<T>(options: Options, solve: impl FnOnce(&Options) -> T) -> (T, Vec<Stage>) {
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
fn by_network<T>(solve: impl FnOnce(&Options) -> T) -> T {
    let (answer, seen) = stages(Options::new().method(Method::Network).presolve(false), solve);
    assert!(seen.iter().all(|stage| *stage == Stage::NetworkSimplex), "{seen:?}");
    answer
}

fn by_dual(problem: &Problem) -> Proved {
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
fn transportation(random: &mut Rng, size: usize, cost: impl Fn(&mut Rng, usize, usize) -> f64) -> Problem {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows((0..size).map(|_| (-INFINITY, f64::from(random.u8(20..40)), []))).unwrap();
    problem.add_rows((0..size).map(|_| (f64::from(random.u8(10..40)), INFINITY, []))).unwrap();
    for (plant, market) in (0..size * size).map(|at| (at / size, at % size)) {
        problem.add_column(cost(random, plant, market), 0.0, INFINITY, &[(plant, 1.0), (size + market, 1.0)]).unwrap();
    }
    problem
}

fn random_cost(random: &mut Rng, _: usize, _: usize) -> f64 {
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
fn a_problem_that_is_no_network_is_refused_with_the_reason() {
    let refusal = |rows: &[(f64, &[f64], f64)]| {
        let options = Options::new().method(Method::Network).presolve(false);
        match dense(Sense::Minimize, &vec![1.0; rows[0].1.len()], rows).solve_with(&options) {
            Err(SolveError::Invalid(fault)) => fault.to_string(),
            other => panic!("{other:?}"),
        }
    };
    let long = refusal(&[(1.0, &[1.0, 1.0], 2.0), (1.0, &[0.0, 1.0], 2.0), (1.0, &[0.0, 1.0], 2.0)]);
    assert!(long.ends_with("column `x1` is in the rows `r0`, `r1` and `r2`, but an arc has only two ends"), "{long}");
    let gain = refusal(&[(1.0, &[1.0, 1.0], 2.0), (1.0, &[1.0, 0.9], 2.0)]);
    assert!(gain.contains("column `x1`, in the rows `r0` and `r1`, closes a cycle"), "{gain}");
    let odd = refusal(&[(1.0, &[1.0, 1.0, 0.0], 2.0), (1.0, &[0.0, 1.0, 1.0], 2.0), (1.0, &[1.0, 0.0, 1.0], 2.0)]);
    assert!(odd.contains("column `x2`, in the rows `r1` and `r2`, closes a cycle"), "{odd}");
    let far = refusal(&[(1.0, &[1.0, 0.0], 2.0), (1.0, &[1e-12, 1.0], 2.0), (1.0, &[0.0, 1.0], 2.0)]);
    assert!(far.contains("units that are over 1e9 times apart"), "{far}");
}

#[test]
fn a_network_that_presolve_uncovers_is_solved_as_one() {
    let mut problem = transportation(&mut Rng::with_seed(2), 20, random_cost);
    problem.add_rows((0..400).map(|column| (-INFINITY, 8.0, [(column, 1.0)]))).unwrap();
    for method in [Method::Auto, Method::Network] {
        let (answer, seen) = stages(Options::new().method(method), |options| problem.solve_with(options));
        assert!(check(&problem, &answer).agrees_with(by_dual(&problem)));
        assert_eq!(seen, [Stage::NetworkSimplex]);
    }
}

#[test]
fn side_rows_and_side_columns_start_from_the_network() {
    let mut kinds = [0; 2];
    for seed in (0..24).map(Seed) {
        let random = &mut Rng::with_seed(seed.0);
        let mut problem = transportation(random, 80, random_cost);
        let values = problem.solve().unwrap().values().to_vec();
        for _ in 0..random.usize(1..=3) {
            let one_in = [3, 10, 200][random.usize(..3)];
            let columns: Vec<_> = (0..6400).filter(|_| random.u8(..one_in) == 0).collect();
            let entries: Vec<_> = columns.into_iter().map(|at| (at, f64::from(random.u8(1..4)))).collect();
            let activity: f64 = entries.iter().map(|(column, weight)| weight * values[*column]).sum();
            let (lower, upper) =
                [(-INFINITY, 0.5 * activity), (2.0 * activity, INFINITY), (1e5, 1e5)][random.usize(..3)];
            problem.add_row(lower, upper, &entries).unwrap();
        }
        for _ in 0..random.usize(..3) {
            let entries: Vec<_> = (0..5).map(|_| (random.usize(..80), -1.0)).collect();
            problem.add_column(3.0, 0.0, [4.0, INFINITY][random.usize(..2)], &entries).unwrap();
        }
        let (answer, seen) = stages(Options::new(), |options| problem.solve_with(options));
        assert!(check(&problem, &answer).agrees_with(by_dual(&problem)));
        assert_eq!(seen[0], Stage::NetworkSimplex);
        kinds[usize::from(answer.is_ok())] += 1;
    }
    assert!(kinds.iter().all(|count| *count > 3), "{kinds:?}");
}

#[test]
fn the_general_methods_solve_a_very_wide_problem_on_a_working_set() {
    let mut problem = transportation(&mut Rng::with_seed(3), 230, random_cost);
    for (demand, is_feasible) in [(30.0, true), (1e4, false)] {
        problem.set_row_bounds(230, demand, INFINITY).unwrap();
        let expected = check(&problem, &by_network(|options| problem.solve_with(options)));
        assert_eq!(expected != Proved::Infeasible, is_feasible);
        for method in [Method::Dual, Method::Primal] {
            let answer = problem.solve_with(&Options::new().method(method).presolve(false));
            assert!(check(&problem, &answer).agrees_with(expected));
        }
    }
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
