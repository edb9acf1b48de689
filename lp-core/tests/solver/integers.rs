//! Integer problems: answers known by other means, the controls, and the ways in which there is no solution.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Cancel, Condition, LimitReason, Options, Problem, Sense, SolveError, Stage, Status};

use crate::{INFINITY, assert_near, dense};

fn every_way() -> [Options; 4] {
    [(true, true), (true, false), (false, true), (false, false)]
        .map(|(presolve, cuts)| Options::new().mip_gap(0.0).presolve(presolve).cuts(cuts))
}

fn whole(mut problem: Problem) -> Problem {
    (0..problem.num_columns()).for_each(|column| problem.set_integer(column, true).unwrap());
    problem
}

fn binary(problem: &mut Problem, cost: f64) -> usize {
    let column = problem.add_column(cost, 0.0, 1.0, &[]).unwrap();
    problem.set_integer(column, true).unwrap();
    column
}

/// A knapsack with two capacities, and its optimum by dynamic programming.
fn knapsack(seed: u64, items: usize) -> (Problem, f64) {
    const CAPACITY: usize = 150;
    let (mut random, mut problem) = (Rng::with_seed(seed), Problem::empty(Sense::Maximize));
    let (mut best, mut rows) = (vec![[0.0_f64; CAPACITY + 1]; CAPACITY + 1], [Vec::new(), Vec::new()]);
    for _ in 0..items {
        let weights = [random.usize(3..40), random.usize(3..40)];
        let value = (weights[0] + weights[1]) as f64 + 10.0 * random.f64();
        let column = binary(&mut problem, value);
        rows.iter_mut().zip(weights).for_each(|(row, weight)| row.push((column, weight as f64)));
        for first in (weights[0]..=CAPACITY).rev() {
            for second in weights[1]..=CAPACITY {
                best[first][second] = best[first][second].max(best[first - weights[0]][second - weights[1]] + value);
            }
        }
    }
    problem.add_rows(rows.map(|row| (-INFINITY, CAPACITY as f64, row))).unwrap();
    (problem, best[CAPACITY][CAPACITY])
}

fn knapsack_with_a_tree() -> (Problem, f64) {
    (0..100).map(|seed| knapsack(seed, 80)).find(|(problem, _)| problem.solve().unwrap().nodes() > 50).unwrap()
}

/// Lot-sizing with set-ups behind a big M, and its optimum by the recursion of Wagner and Whitin.
fn lot_sizing(seed: u64, periods: usize, big: f64) -> (Problem, f64) {
    let (mut random, mut problem) = (Rng::with_seed(seed), Problem::empty(Sense::Minimize));
    let data: Vec<[f64; 2]> = (0..periods).map(|_| [random.u32(1..90).into(), random.u32(100..500).into()]).collect();
    let (mut best, mut stock) = (vec![0.0], None);
    for (period, &[demand, set_up]) in data.iter().enumerate() {
        let [made, kept] = [0.0, 1.0].map(|cost| problem.add_column(cost, 0.0, INFINITY, &[]).unwrap());
        let runs = binary(&mut problem, set_up);
        let carried = stock.replace(kept).map(|stock| (stock, 1.0));
        problem
            .add_row(demand, demand, &Vec::from_iter([(made, 1.0), (kept, -1.0)].into_iter().chain(carried)))
            .unwrap();
        problem.add_row(-INFINITY, 0.0, &[(made, 1.0), (runs, -big)]).unwrap();
        let holding = |from: usize| (from..=period).map(|at| (at - from) as f64 * data[at][0]).sum::<f64>();
        best.push((0..=period).map(|from| best[from] + data[from][1] + holding(from)).fold(INFINITY, f64::min));
    }
    (problem, best[periods])
}

#[test]
fn knapsacks_agree_with_dynamic_programming() {
    for seed in 0..25 {
        let (problem, optimum) = knapsack(seed, 35);
        every_way().iter().for_each(|way| assert_near(problem.solve_with(way).unwrap().objective(), optimum, 1e-8));
    }
}

#[test]
fn no_big_m_lets_anything_be_made_without_a_set_up() {
    for (seed, big) in (0..).zip([1e3, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e12].repeat(4)) {
        let (problem, optimum) = lot_sizing(seed, 10, big);
        for way in every_way() {
            let solution = problem.solve_with(&way).unwrap_or_else(|error| panic!("{big}, {way:?}: {error}"));
            assert_eq!(solution.status(), Status::Optimal, "{big}, {way:?}");
            assert_near(solution.objective(), optimum, 1e-7);
            assert!(solution.values().chunks(3).all(|period| period[2] == 1.0 || period[0] <= 1e-6));
        }
    }
}

#[test]
fn an_integer_solution_has_a_bound_and_no_prices() {
    let solution = knapsack(1, 30).0.solve().unwrap();
    assert!(solution.bound() >= solution.objective() && solution.gap() <= 1e-4 && solution.nodes() >= 1);
    assert!(solution.duals().is_empty() && solution.reduced_costs().is_empty() && solution.basis().is_none());
    let linear = crate::paint().solve().unwrap();
    assert_eq!((linear.bound(), linear.gap(), linear.nodes()), (linear.objective(), 0.0, 0));
}

#[test]
fn a_stop_gives_the_best_solution_as_feasible_with_a_true_bound() {
    let (problem, optimum) = knapsack_with_a_tree();
    let whole_solve = problem.solve().unwrap();
    let stops = [
        (Options::new().node_limit(3), LimitReason::Nodes),
        (Options::new().iteration_limit(whole_solve.iterations() / 2), LimitReason::Iterations),
        (Options::new().work_limit(300_000), LimitReason::Work),
    ];
    for (options, reason) in stops {
        let [solution, again] = [(); 2].map(|()| problem.solve_with(&options).unwrap());
        assert_eq!(
            (solution.status(), solution.values(), solution.bound()),
            (Status::Feasible, again.values(), again.bound())
        );
        assert!(solution.objective() <= optimum + 1e-9 && optimum < solution.bound() && solution.gap() > 1e-4);
        let refused = problem.solve_with(&options.optimal_only());
        assert!(matches!(refused, Err(SolveError::Limit(limit)) if limit.reason() == reason));
    }
    let token = Cancel::new();
    token.cancel();
    for options in
        [Options::new().cancel_with(token), Options::new().time_limit(Duration::ZERO), Options::new().node_limit(0)]
    {
        assert!(matches!(problem.solve_with(&options), Err(SolveError::Limit(_))));
    }
    let rough = problem.solve_with(&Options::new().mip_gap(0.05)).unwrap();
    assert!(rough.status() == Status::Optimal && rough.gap() <= 0.05 && rough.bound() >= optimum);
    assert!(rough.iterations() < whole_solve.iterations());
}

#[test]
fn progress_closes_in_from_both_sides_and_changes_nothing() {
    let ((problem, optimum), seen) = (knapsack_with_a_tree(), Arc::new(Mutex::new(Vec::new())));
    let log = Arc::clone(&seen);
    let watched = Options::new().progress_interval(Duration::ZERO).on_progress(move |progress| {
        assert_eq!(progress.stage(), Stage::BranchAndCut);
        log.lock().unwrap().extend(progress.objective().zip(progress.bound()));
        ControlFlow::Continue(())
    });
    assert_eq!(problem.solve_with(&watched).unwrap().iterations(), problem.solve().unwrap().iterations());
    let seen = seen.lock().unwrap();
    assert!(seen.len() > 10 && seen.iter().all(|&(best, bound)| best <= optimum + 1e-9 && optimum <= bound + 1e-9));
    assert!(seen.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 >= pair[1].1));
}

#[test]
fn the_callback_can_stop_the_first_relaxation() {
    let (problem, _) = lot_sizing(3, 60, 1e4);
    let stop = |progress: &lp_core::Progress| {
        if progress.iterations() >= 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = Options::new().threads(1).presolve(false).progress_interval(Duration::ZERO).on_progress(stop);
    let iterations = match problem.solve_with(&options) {
        Ok(solution) => solution.iterations(),
        Err(SolveError::Limit(limit)) => limit.progress().iterations(),
        Err(error) => panic!("{error}"),
    };
    assert!(iterations < 10, "{iterations}");
}

#[test]
fn initial_values_are_used_completed_repaired_or_ignored() {
    let (problem, optimum) = knapsack(5, 50);
    let best = problem.solve_with(&Options::new().mip_gap(0.0)).unwrap().values().to_vec();
    let (mut partial, mut overfull) = (best.clone(), best.clone());
    partial[..8].fill(f64::NAN);
    overfull[best.iter().position(|&value| value == 0.0).unwrap()] = 1.0;
    let from = |values: Vec<f64>| problem.solve_with(&Options::new().initial_values(values).node_limit(0));
    assert_near(from(best).unwrap().objective(), optimum, 1e-9);
    assert_near(from(partial).unwrap().objective(), optimum, 1e-4);
    assert!(from(overfull).unwrap().objective() > 0.8 * optimum);
    for nonsense in [f64::NAN, INFINITY, -1e300, 1.0] {
        assert_near(
            problem.solve_with(&Options::new().initial_values(vec![nonsense; 50])).unwrap().objective(),
            optimum,
            1e-4,
        );
    }
    assert!(
        matches!(from(vec![0.0; 3]), Err(SolveError::Invalid(fault)) if fault.to_string().contains("50 initial values"))
    );
    assert!(matches!(problem.solve_with(&Options::new().mip_gap(f64::NAN)), Err(SolveError::Invalid(_))));
}

#[test]
fn infeasible_has_multipliers_only_if_the_relaxation_is() {
    let even = whole(dense(Sense::Minimize, &[1.0, 1.0], &[(5.0, &[2.0, 4.0], 5.0)]));
    let negative = whole(dense(Sense::Minimize, &[1.0, 1.0], &[(-INFINITY, &[2.0, 4.0], -1.0)]));
    let mut between = whole(dense(Sense::Minimize, &[1.0], &[]));
    between.set_column_bounds(0, 0.2, 0.8).unwrap();
    for way in every_way() {
        for (problem, has_multipliers) in [(&even, false), (&negative, true), (&between, false)] {
            let outcome = problem.solve_with(&way);
            assert!(
                matches!(outcome, Err(SolveError::Infeasible(proof)) if proof.farkas().is_some() == has_multipliers)
            );
        }
    }
}

#[test]
fn unbounded_needs_a_point_with_whole_values() {
    let rows = |limit: f64| whole(dense(Sense::Maximize, &[1.0, 1.0], &[(limit, &[2.0, -2.0], limit)]));
    for way in every_way() {
        assert!(matches!(rows(4.0).solve_with(&way), Err(SolveError::Unbounded(proof)) if proof.ray()[0] > 0.0));
    }
    assert!(matches!(rows(3.0).solve(), Err(SolveError::Infeasible(_))));
}

#[test]
fn a_conflict_may_rest_on_whole_values() {
    // Of three binaries any two sum to one, which only halves can do.
    let rows: [(f64, &[f64], f64); 5] = [
        (1.0, &[1.0, 1.0, 0.0, 0.0], 1.0),
        (0.0, &[1.0, 0.0, 0.0, 1.0], 7.0),
        (1.0, &[0.0, 1.0, 1.0, 0.0], 1.0),
        (1.0, &[1.0, 0.0, 1.0, 0.0], 1.0),
        (1.0, &[0.0, 0.0, 1.0, 1.0], 9.0),
    ];
    let problem = whole(dense(Sense::Minimize, &[1.0; 4], &rows));
    let Err(SolveError::Infeasible(proof)) = problem.solve() else { panic!("it is infeasible") };
    let conflict = problem.find_conflict(&proof, |_| false, &Options::new()).unwrap();
    assert_eq!(conflict.members(), [0, 2, 3].map(Condition::Row));
    assert!(conflict.needs_integers() && conflict.is_minimal());
    let feasible = whole(dense(Sense::Minimize, &[1.0; 4], &rows[1..]));
    assert!(feasible.find_conflict(&proof, |_| false, &Options::new()).is_err());

    let relaxation = problem.least_relaxation(|_| 1.0, &Options::new()).unwrap();
    assert_near(relaxation.penalty(), 1.0, 1e-9);
    assert!(relaxation.values().iter().all(|value| value.fract() == 0.0) && relaxation.problem().solve().is_ok());
}

/// Cuts have fractions in them, but with the set-ups held, every vertex of a lot-sizing problem is whole.
#[test]
fn the_continuous_part_is_a_vertex_without_noise() {
    for seed in 0..150 {
        let (mut random, mut problem) = (Rng::with_seed(seed), Problem::empty(Sense::Minimize));
        let mut stocks = [None; 3];
        for period in 0..8 {
            let capacity = problem.add_row(-INFINITY, 170.0, &[]).unwrap();
            for stock in &mut stocks {
                let set_up = binary(&mut problem, f64::from(random.u8(50..)));
                let make = problem.add_column(0.0, 0.0, INFINITY, &[(capacity, 1.0)]).unwrap();
                let kept = problem.add_column(0.3 + random.f64(), 0.0, INFINITY, &[]).unwrap();
                let before = stock.replace(kept).map(|before| (before, 1.0));
                let demand = f64::from(random.u8(..if period == 0 { 20 } else { 57 }));
                let balance: Vec<_> = [(make, 1.0), (kept, -1.0)].into_iter().chain(before).collect();
                problem.add_row(demand, demand, &balance).unwrap();
                problem.add_row(-INFINITY, 0.0, &[(make, 1.0), (set_up, -1000.0)]).unwrap();
            }
        }
        let solution = problem.solve().unwrap();
        assert!(solution.values().iter().all(|value| value.fract() == 0.0), "seed {seed}: {:?}", solution.values());
    }
}
