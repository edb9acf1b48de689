//! The solver through its public interface.

mod certificate;
mod control;
mod explain;
mod hard_numbers;
mod interface;
#[cfg(feature = "ipm")]
mod interior;
mod known;
#[cfg(feature = "files")]
mod public_data;
mod random;
mod shapes;

use lp_core::{Method, Options, Problem, Sense};

const INFINITY: f64 = f64::INFINITY;

/// A method that is added here must pass the whole suite.
const METHODS: [Method; 2 + cfg!(feature = "ipm") as usize] = [
    Method::Dual,
    Method::Primal,
    #[cfg(feature = "ipm")]
    Method::InteriorPoint,
];

/// Each method on the problem as it is given.
fn every_method() -> [Options; METHODS.len()] {
    METHODS.map(|method| Options::new().method(method).presolve(false))
}

/// Each method, without presolve and then with it.
fn every_way() -> Vec<Options> {
    [false, true].into_iter().flat_map(|on| every_method().map(|options| options.presolve(on))).collect()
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
