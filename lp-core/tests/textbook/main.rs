//! The textbook methods, against known answers and the solver.

mod geometry;
mod known;
mod seeded;
mod smooth;

use lp_core::textbook::{Path, Polynomial, Rule, Simplex, Start, Variant};
use lp_core::{Problem, Sense, Solution, SolveError};

const INFINITY: f64 = f64::INFINITY;
const RULES: [Rule; 4] = [Rule::Dantzig, Rule::Bland, Rule::LargestImprovement, Rule::SteepestEdge];
const POLYNOMIAL: [Polynomial; 4] =
    [Polynomial::Ellipsoid, Polynomial::Karmarkar, Polynomial::Barrier, Polynomial::PathFollowing];

fn variants() -> impl Iterator<Item = Variant> {
    let starts = [Start::TwoPhase, Start::BigM, Start::Dual].map(|start| Variant::new().start(start));
    let rules = starts.into_iter().flat_map(|variant| RULES.map(|rule| variant.rule(rule)));
    rules.flat_map(|variant| [variant, variant.lexicographic(true)])
}

/// The name and the outcome of each linear method.
fn every_outcome(problem: &Problem) -> impl Iterator<Item = (String, Result<Solution, SolveError>)> {
    let tableaus = variants().map(|it| (format!("{it:?}"), Simplex::new(problem, it).unwrap().finish()));
    tableaus.chain(POLYNOMIAL.map(|it| (format!("{it:?}"), Path::new(problem, it).unwrap().finish())))
}

/// A problem over columns `>= 0`, from rows written as `(lower, coefficients, upper)`.
fn dense(sense: Sense, costs: &[f64], rows: &[(f64, &[f64], f64)]) -> Problem {
    let mut problem = Problem::empty(sense);
    for &cost in costs {
        problem.add_column(cost, 0.0, INFINITY, &[]).unwrap();
    }
    let entries = |row: &[f64]| row.iter().copied().enumerate().collect::<Vec<_>>();
    problem.add_rows(rows.iter().map(|&(lower, row, upper)| (lower, upper, entries(row)))).unwrap();
    problem
}

fn at_most(row: &[f64], upper: f64) -> (f64, &[f64], f64) {
    (-INFINITY, row, upper)
}

fn at_least(row: &[f64], lower: f64) -> (f64, &[f64], f64) {
    (lower, row, INFINITY)
}

fn are_near(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    found.len() == expected.len()
        && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * (1.0 + b.abs()))
}
