//! Warm re-solves against textbook pivots, and against cold solves after seeded edits.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Incremental, Options, Problem, Sense, Solution, SolveError, Stage};

use crate::certificate::check;
use crate::random::{self, Seed};
use crate::{INFINITY, assert_near, paint, two_equations};

/// The objective, and the method of each iteration.
fn watched(solve: impl FnOnce(&Options) -> Result<Solution, SolveError>) -> (f64, Vec<Stage>) {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = stages.clone();
    let options = Options::new().progress_interval(Duration::ZERO).on_progress(move |progress| {
        seen.lock().unwrap().push(progress.stage());
        ControlFlow::Continue(())
    });
    (solve(&options).unwrap().objective(), stages.lock().unwrap().clone())
}

#[test]
fn a_column_takes_a_primal_pivot_and_a_row_dual_ones() {
    let mut solved = Incremental::new(two_equations());
    let first = solved.solve().unwrap();
    let (mut wider, mut taller) = (solved.clone(), solved);
    wider.add_column(-1.0, 0.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    taller.add_row(5.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    for (mut edited, expected, stage) in [(wider, -16.0, Stage::PrimalSimplex), (taller, -5.0, Stage::DualSimplex)] {
        let from_basis = watched(|options| edited.problem().solve_from(first.basis().unwrap(), options));
        for (objective, stages) in [from_basis, watched(|options| edited.solve_with(options))] {
            assert_near(objective, expected, 1e-13);
            assert_eq!(stages, [stage]);
        }
    }
}

#[test]
fn bad_edits_are_named_and_can_be_mended() {
    let mut solver = std::thread::spawn(|| Incremental::new(paint())).join().unwrap();
    solver.solve().unwrap();
    assert!(solver.remove_rows(&[0, 4]).is_err() && solver.remove_columns(&[2]).is_err());
    solver.set_cost(1, f64::NAN).unwrap();
    assert_eq!(solver.solve().unwrap_err().to_string(), "the cost of column `x1` is NaN");
    solver.set_cost(1, 4.0).unwrap();
    solver.set_row_bounds(0, f64::NAN, 1.0).unwrap();
    assert!(matches!(solver.solve(), Err(SolveError::Invalid(_))));
    solver.set_row_bounds(0, 2.0, 1.0).unwrap();
    assert!(matches!(solver.solve(), Err(SolveError::Infeasible(_))));
    solver.set_row_bounds(0, -INFINITY, 24.0).unwrap();
    assert_near(solver.solve().unwrap().objective(), 21.0, 1e-13);
}

#[test]
fn names_and_the_optimal_basis_outlive_removals() {
    let list = |names: &str| names.split(' ').map(String::from).collect();
    let mut solver = Incremental::new(paint().with_name_lists(list("p q r s"), list("a b")).unwrap());
    let idle = solver.add_column(-1.0, 0.0, 1.0, &[(0, 1.0)]).unwrap();
    solver.solve().unwrap();
    solver.remove_columns(&[idle]).unwrap();
    solver.remove_rows(&[2]).unwrap();
    assert_eq!(solver.solve().unwrap().iterations(), 0);
    solver.remove_columns(&[0]).unwrap();
    assert_eq!([solver.problem().row_name(2), solver.problem().column_name(0)], ["s", "b"]);
    assert_near(solver.solve().unwrap().objective(), 8.0, 1e-13);
}

#[test]
fn remote_bounds_come_and_go() {
    let mut solver = Incremental::new(paint());
    solver.solve().unwrap();
    let loose = solver.add_column(0.0, -1e12, 1e12, &[]).unwrap();
    assert_eq!(solver.solve().unwrap().values()[loose], 0.0);
    solver.set_cost(loose, 1.0).unwrap();
    assert_eq!(solver.solve().unwrap().values()[loose], 1e12);
    solver.set_column_bounds(loose, 0.0, 2.0).unwrap();
    assert_near(solver.solve().unwrap().objective(), 23.0, 1e-13);
}

fn edit(random: &mut Rng, solver: &mut Incremental) {
    let (rows, columns) = (solver.problem().num_rows(), solver.problem().num_columns());
    let mut room = || [0.0, 2.0, 5.0, 9.0, INFINITY][random.usize(..5)];
    let (lower, upper) = (-room(), room());
    let mut entries = |count: usize| -> Vec<_> {
        (0..count.min(4)).map(|_| (random.usize(..count), f64::from(random.i8(-3..=3)))).collect()
    };
    let (down, across, small) = (entries(rows), entries(columns), f64::from(random.i8(-3..=3)));
    match (random.usize(..8), down.first(), across.first()) {
        (0, _, Some(&(column, _))) => solver.set_cost(column, small),
        (1, _, Some(&(column, _))) => solver.set_column_bounds(column, lower, upper),
        (2, Some(&(row, _)), _) => solver.set_row_bounds(row, lower + small, upper + small),
        (3, Some(&(row, _)), _) => solver.remove_rows(&[row]),
        (4, _, Some(&(column, _))) => solver.remove_columns(&[column]),
        (5, ..) => solver.add_row(lower, upper, &across).map(drop),
        _ => solver.add_column(small, lower, upper.min(9.0), &down).map(drop),
    }
    .unwrap();
}

#[test]
fn seeded_edits_agree_with_cold_solves() {
    for seed in (0..600).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let mut solver = Incremental::new(random::problem(&mut random, if seed.0 % 10 == 0 { 60 } else { 8 }, 0.0));
        for _ in 0..40 {
            (0..random.usize(1..4)).for_each(|_| edit(&mut random, &mut solver));
            if random.usize(..8) == 0 {
                let _ = solver.solve_with(&Options::new().iteration_limit(1));
                continue;
            }
            let (warm, problem) = (solver.solve(), solver.problem());
            assert!(check(problem, &warm).agrees_with(check(problem, &problem.solve())));
        }
    }
}

fn transportation(random: &mut Rng, size: usize, dearest: u32) -> Problem {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows((0..size).map(|_| (-INFINITY, f64::from(random.u8(60..160)), []))).unwrap();
    problem.add_rows((0..size).map(|_| (f64::from(random.u8(50..150)), INFINITY, []))).unwrap();
    for route in 0..size * size {
        let entries = [(route / size, 1.0), (size + route % size, 1.0)];
        problem.add_column(f64::from(random.u32(1..=dearest)), 0.0, INFINITY, &entries).unwrap();
    }
    problem
}

#[test]
fn a_few_new_demands_take_a_tenth_of_the_cold_pivots() {
    for dearest in [20, 100, 10_000] {
        let mut random = Rng::with_seed(1);
        let mut solver = Incremental::new(transportation(&mut random, 300, dearest));
        let first = solver.solve().unwrap();
        for row in [310, 420, 530] {
            solver.set_row_bounds(row, 1.2 * solver.problem().row_lower()[row], INFINITY).unwrap();
        }
        let cold = solver.problem().solve().unwrap();
        for warm in [solver.problem().solve_from(first.basis().unwrap(), &Options::new()), solver.solve()] {
            let warm = warm.unwrap();
            assert_near(warm.objective(), cold.objective(), 1e-9);
            assert!(10 * warm.iterations() <= cold.iterations(), "{} of {}", warm.iterations(), cold.iterations());
        }
    }
}

#[test]
fn warm_starts_of_wide_problems_agree_with_cold_solves() {
    for seed in (0..40).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let mut problem = transportation(&mut random, 75, [10, 1000][seed.0 as usize % 2]);
        for _ in 0..100 {
            let (lower, upper) = [(0.0, 0.0), (0.0, 5.0), (1.0, INFINITY), (-2.0, 0.0)][random.usize(..4)];
            problem.set_column_bounds(random.usize(..5625), lower, upper).unwrap();
        }
        if random.bool() {
            problem.set_sense(Sense::Maximize);
        }
        let start = problem.solve().ok().and_then(|first| first.basis().cloned()).unwrap_or_default();
        for _ in 0..[1, 10, 60][random.usize(..3)] {
            match random.usize(..3) {
                0 => problem.set_cost(random.usize(..5625), f64::from(random.i8(..))),
                1 => problem.set_row_bounds(random.usize(75..150), f64::from(random.u8(..)), INFINITY),
                _ => problem.add_column(3.0, 0.0, 9.0, &[(random.usize(..150), 1.0)]).map(drop),
            }
            .unwrap();
        }
        let warm = check(&problem, &problem.solve_from(&start, &Options::new()));
        assert!(warm.agrees_with(check(&problem, &problem.solve())));
    }
}
