//! The solver through its public interface.

mod certificate;
mod control;
mod explain;
mod interface;
mod known;
#[cfg(feature = "files")]
mod public_data;
mod random;
mod shapes;

use lp_core::{Method, Options, Problem, Sense};

const INFINITY: f64 = f64::INFINITY;

fn every_method() -> [Options; 2] {
    [Method::Dual, Method::Primal].map(|method| Options::new().method(method).presolve(false))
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
