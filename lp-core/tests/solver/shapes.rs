//! Problems wide enough for columns to be left out of iterations, and tall enough for the dual to be solved instead.

use fastrand::Rng;
use lp_core::{Method, Options, Problem, Sense};

use crate::INFINITY;
use crate::certificate::{Proved, check};

fn entries(random: &mut Rng, among: usize) -> Vec<(usize, f64)> {
    (0..8).map(|_| (random.usize(..among), f64::from(random.u8(1..=4)))).collect()
}

/// Rows to be covered exactly by columns of at most `upper`.
fn wide(random: &mut Rng, columns: usize, upper: f64) -> Problem {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows((0..200).map(|_| (4.0, 4.0, Vec::new()))).unwrap();
    for _ in 0..columns {
        problem.add_column(f64::from(random.u8(1..=20)), 0.0, upper, &entries(random, 200)).unwrap();
    }
    problem
}

/// Columns with every kind of bound, packed into many rows.
fn tall(random: &mut Rng) -> Problem {
    let mut problem = Problem::empty(Sense::Maximize);
    for column in 0..40 {
        let (lower, upper) = [(0.0, INFINITY), (-1.0, 0.5), (-INFINITY, INFINITY), (0.25, 0.25)][column % 4];
        problem.add_column(f64::from(random.u8(1..=20)), lower, upper, &[]).unwrap();
    }
    let rows = (0..1000).map(|row| (if row % 3 == 0 { -9.0 } else { -INFINITY }, 30.0, entries(random, 40)));
    problem.add_rows(rows).unwrap();
    problem
}

/// Checks the problem, an infeasible variant and an unbounded one, each by its certificate.
fn assert_every_ending(problem: Problem) {
    let mut infeasible = problem.clone();
    let total: Vec<_> = problem.costs().iter().copied().enumerate().collect();
    let optimum = problem.solve().unwrap().objective();
    let (lower, upper, gain) = match problem.sense() {
        Sense::Minimize => (-INFINITY, optimum - 1.0, -1.0),
        Sense::Maximize => (optimum + 1.0, INFINITY, 1.0),
    };
    infeasible.add_rows([(lower, upper, total)]).unwrap();
    let mut unbounded = problem.clone();
    unbounded.add_column(gain, 0.0, INFINITY, &[]).unwrap();
    for method in [Method::Dual, Method::Primal] {
        let prove = |problem: &Problem| check(problem, &problem.solve_with(&Options::new().method(method)));
        assert!(prove(&problem).agrees_with(Proved::Optimal(optimum)));
        assert!(matches!(prove(&infeasible), Proved::Infeasible));
        assert!(matches!(prove(&unbounded), Proved::Unbounded));
    }
}

#[test]
fn wide_problems() {
    for (seed, columns, upper) in [(0, 5000, INFINITY), (1, 5000, 0.25), (2, 3500, INFINITY)] {
        assert_every_ending(wide(&mut Rng::with_seed(seed), columns, upper));
    }
}

#[test]
fn tall_problems() {
    (0..5).for_each(|seed| assert_every_ending(tall(&mut Rng::with_seed(seed))));
}
