//! Checks an answer from its certificate, sharing no code with the solver's own check.

use lp_core::{BasisStatus, Problem, Sense, Solution, SolveError, Status};

const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Proved {
    Optimal(f64),
    Infeasible,
    Unbounded,
}

impl Proved {
    pub fn agrees_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Optimal(a), Self::Optimal(b)) => is_close(a, b),
            _ => self == other,
        }
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * (1.0 + b.abs())
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `Ax` or `A'x`, each entry with the error that is allowed in it.
fn multiply(problem: &Problem, x: &[f64], transposed: bool) -> Vec<(f64, f64)> {
    let mut product = vec![(0.0, TOLERANCE); if transposed { problem.num_columns() } else { problem.num_rows() }];
    for (value, (row, column)) in problem.matrix().iter() {
        let (from, to) = if transposed { (row as usize, column as usize) } else { (column as usize, row as usize) };
        product[to].0 += value * x[from];
        product[to].1 += 1e-9 * (value * x[from]).abs();
    }
    product
}

/// The bounds of the columns, then of the rows.
fn bounds(problem: &Problem) -> impl Iterator<Item = (f64, f64)> {
    let lower = problem.column_lower().iter().chain(problem.row_lower());
    lower.copied().zip(problem.column_upper().iter().chain(problem.row_upper()).copied())
}

fn assert_within(problem: &Problem, x: &[f64], bounds: impl Iterator<Item = (f64, f64)>) {
    let point = x.iter().map(|&value| (value, TOLERANCE)).chain(multiply(problem, x, false));
    for ((value, error), (lower, upper)) in point.zip(bounds) {
        let slack = error + TOLERANCE * value.abs();
        assert!(lower - slack <= value && value <= upper + slack, "{value} is outside [{lower}, {upper}]");
    }
}

pub fn assert_feasible(problem: &Problem, x: &[f64]) {
    assert_within(problem, x, bounds(problem));
}

/// The least value of `(c - A'y)'x + y'r` with `x` and `r` within their bounds.
fn lagrangian_bound(problem: &Problem, costs: &[f64], y: &[f64]) -> f64 {
    let columns = multiply(problem, y, true).into_iter().zip(costs);
    let columns = columns.map(|((sum, error), cost)| (cost - sum, error + TOLERANCE * cost.abs()));
    let weights = columns.chain(y.iter().map(|&dual| (dual, TOLERANCE)));
    let terms = weights.zip(bounds(problem)).map(|((weight, error), (lower, upper))| {
        let corner = if weight > 0.0 { lower } else { upper };
        if corner.is_infinite() && weight.abs() <= error { 0.0 } else { weight * corner }
    });
    terms.sum()
}

fn assert_basis_fits(problem: &Problem, solution: &Solution) {
    let basis = solution.basis().unwrap();
    let statuses = || basis.columns().iter().chain(basis.rows());
    assert_eq!(statuses().filter(|&&status| status == BasisStatus::Basic).count(), problem.num_rows());
    let point = solution.values().iter().map(|&value| (value, TOLERANCE));
    let point = point.chain(multiply(problem, solution.values(), false));
    for ((status, (value, error)), (lower, upper)) in statuses().zip(point).zip(bounds(problem)) {
        let rest = match status {
            BasisStatus::AtLower => lower,
            BasisStatus::AtUpper => upper,
            BasisStatus::Free => 0.0,
            _ => value,
        };
        assert!((value - rest).abs() <= error, "{status:?} at {value} in [{lower}, {upper}]");
    }
}

/// What `answer` proves about `problem`. Panics if it proves nothing.
pub fn check(problem: &Problem, answer: &Result<Solution, SolveError>) -> Proved {
    answer.iter().for_each(|solution| assert_basis_fits(problem, solution));
    check_without_basis(problem, answer)
}

pub fn check_without_basis(problem: &Problem, answer: &Result<Solution, SolveError>) -> Proved {
    let sign = if problem.sense() == Sense::Maximize { -1.0 } else { 1.0 };
    let signed = |numbers: &[f64]| numbers.iter().map(|number| sign * number).collect::<Vec<_>>();
    match answer {
        Ok(solution) => {
            assert_eq!(solution.status(), Status::Optimal);
            assert_feasible(problem, solution.values());
            let objective = solution.objective();
            assert!(is_close(dot(problem.costs(), solution.values()) + problem.offset(), objective));
            let bound = sign * lagrangian_bound(problem, &signed(problem.costs()), &signed(solution.duals()));
            assert!(is_close(bound + problem.offset(), objective), "{objective} against the bound {bound}");
            Proved::Optimal(objective)
        }
        Err(SolveError::Infeasible(proof)) => {
            assert!(lagrangian_bound(problem, &vec![0.0; problem.num_columns()], proof.farkas().unwrap()) > 0.0);
            Proved::Infeasible
        }
        Err(SolveError::Unbounded(proof)) => {
            let recede = |bound: f64| if bound.is_finite() { 0.0 } else { bound };
            assert_within(problem, proof.ray(), bounds(problem).map(|(lower, upper)| (recede(lower), recede(upper))));
            assert!(sign * dot(problem.costs(), proof.ray()) < 0.0);
            Proved::Unbounded
        }
        Err(error) => panic!("{error}"),
    }
}
