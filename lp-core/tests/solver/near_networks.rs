//! Problems that are not quite networks: refusals, side rows and columns, and working sets.

use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Method, Options, Problem, Sense, SolveError, Stage};

use crate::certificate::{Proved, assert_feasible, check};
use crate::networks::{by_dual, by_network, random_cost, stages, transportation};
use crate::random::Seed;
use crate::{INFINITY, assert_near, dense};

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
    assert!(gain.ends_with("around the cycle of the columns `x1` and `x0`"), "{gain}");
    let odd = refusal(&[(1.0, &[1.0, 1.0, 0.0], 2.0), (1.0, &[0.0, 1.0, 1.0], 2.0), (1.0, &[1.0, 0.0, 1.0], 2.0)]);
    assert!(odd.ends_with("around the cycle of the columns `x2`, `x0` and `x1`"), "{odd}");
    let far = refusal(&[(1.0, &[1.0, 0.0], 2.0), (1.0, &[1e-12, 1.0], 2.0), (1.0, &[0.0, 1.0], 2.0)]);
    assert!(far.ends_with("the columns `x0` and `x1` would need units that are over 1e9 times apart"), "{far}");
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
fn a_capacity_written_as_a_row_is_never_blamed() {
    let solve = |rows: &[(f64, &[f64], f64)]| {
        dense(Sense::Minimize, &[1.0, 2.0], rows).solve_with(&Options::new().method(Method::Network))
    };
    let rows: [(f64, &[f64], f64); 5] = [
        (-INFINITY, &[1.0, 0.0], 1.0),
        (-INFINITY, &[0.0, 1.0], 1.0),
        (-INFINITY, &[1.0, 1.0], 10.0),
        (4.0, &[1.0, 1.0], INFINITY),
        (-INFINITY, &[1.0, 3.0], 9.0),
    ];
    assert!(matches!(solve(&rows[..4]), Err(SolveError::Infeasible(_))));
    let refusal = solve(&rows).unwrap_err().to_string();
    assert!(refusal.contains("column `x0` is in the rows `r2`, `r3` and `r4`, but"), "{refusal}");
}

/// Holds a random weighting of the flows to a `share` of what it is at the optimum.
fn add_budget(random: &mut Rng, problem: &mut Problem, share: f64) {
    let entries: Vec<_> = (0..problem.num_columns()).map(|column| (column, f64::from(random.u8(1..100)))).collect();
    let optimum = problem.solve().unwrap();
    let activity: f64 = entries.iter().map(|(column, weight)| weight * optimum.values()[*column]).sum();
    problem.add_row(-INFINITY, share * activity, &entries).unwrap();
}

#[test]
fn progress_calls_a_point_feasible_only_if_it_is() {
    let random = &mut Rng::with_seed(5);
    let (wide, mut budgeted) = (transportation(random, 230, random_cost), transportation(random, 80, random_cost));
    add_budget(random, &mut budgeted, 0.5);
    for (problem, method) in [(wide, Method::Primal), (budgeted, Method::Auto)] {
        let options = Options::new().method(method).presolve(false).progress_interval(Duration::ZERO);
        let solution = problem.solve_with(&options.on_progress(|progress| match progress.infeasibility() {
            Some(0.0) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }));
        assert_feasible(&problem, solution.unwrap().values());
    }
}

#[test]
fn a_limit_in_the_network_of_a_near_network_is_reported_there() {
    let random = &mut Rng::with_seed(6);
    let mut problem = transportation(random, 80, random_cost);
    add_budget(random, &mut problem, 0.5);
    let Err(SolveError::Limit(stop)) = problem.solve_with(&Options::new().iteration_limit(20)) else { panic!() };
    assert_eq!((stop.progress().stage(), stop.progress().objective()), (Stage::NetworkSimplex, None));
}

#[test]
fn huge_costs_neither_stall_nor_defeat_a_working_set() {
    for seed in (0..30).map(Seed) {
        let random = &mut Rng::with_seed(seed.0);
        let cost = |random: &mut Rng, i, j| if random.bool() { 1e12 } else { random_cost(random, i, j) };
        let mut problem = transportation(random, 75, cost);
        add_budget(random, &mut problem, [0.01, 0.06, 0.1][seed.0 as usize % 3]);
        let bounded = Options::new().iteration_limit(50_000);
        match (problem.solve_with(&bounded), problem.solve_with(&bounded.clone().method(Method::Dual))) {
            (Ok(ours), Ok(expected)) => assert_near(ours.objective(), expected.objective(), 1e-6),
            (Err(SolveError::Infeasible(_)), Err(SolveError::Infeasible(_))) => {}
            other => panic!("{other:?}"),
        }
    }
}
