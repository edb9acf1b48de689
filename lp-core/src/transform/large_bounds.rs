//! Bounds so large that a variable resting on one would swamp all other values. They are left out until an answer
//! violates them.

use crate::tolerance::LARGE_BOUND;
use crate::{Basis, BasisStatus, Problem, Solution, SolveError};

/// After this many solves that each missed some bound, all bounds are put in force.
const MOST_ROUNDS: usize = 8;

/// One bound of a column or, counting on from the columns, of a row.
#[derive(Clone, Copy)]
struct Bound {
    at: usize,
    value: f64,
}

/// Answers `problem` by calling `solve` on it with as few of its large bounds as will do.
pub fn solve_lazily(
    problem: &Problem,
    start: Option<&Basis>,
    mut solve: impl FnMut(&Problem) -> Result<Solution, SolveError>,
) -> Result<Solution, SolveError> {
    if !has_large_bounds(problem) {
        return solve(problem);
    }
    let mut omitted = large_bounds(problem, start);
    for _ in 0..MOST_ROUNDS {
        if omitted.is_empty() {
            break;
        }
        let before = omitted.len();
        match solve(&without(problem, &omitted)?) {
            Ok(solution) => {
                let point = [solution.values(), solution.activities()].concat();
                omitted.retain(|bound| point[bound.at] / bound.value <= 1.0);
                if omitted.len() == before {
                    return Ok(solution);
                }
            }
            Err(SolveError::Unbounded(proof)) => {
                let steps = steps_to(problem, &omitted, proof.ray());
                let first = steps.iter().copied().fold(f64::INFINITY, f64::min);
                omitted = omitted.into_iter().zip(steps).filter(|it| it.1 > first).map(|it| it.0).collect();
            }
            Err(SolveError::Numerical(_)) => break,
            Err(error) => return Err(error),
        }
    }
    solve(problem)
}

/// Whether any bound might be left out.
pub fn has_large_bounds(problem: &Problem) -> bool {
    let any = |bounds: &[f64], sign: f64| {
        bounds.iter().fold(false, |any, bound| any | ((sign * bound >= LARGE_BOUND) & bound.is_finite()))
    };
    any(problem.column_lower(), -1.0)
        || any(problem.row_lower(), -1.0)
        || any(problem.column_upper(), 1.0)
        || any(problem.row_upper(), 1.0)
}

/// All but those on which `start` rests.
fn large_bounds(problem: &Problem, start: Option<&Basis>) -> Vec<Bound> {
    let status = |at: usize| match at.checked_sub(problem.num_columns()) {
        Some(row) => start?.rows().get(row),
        None => start?.columns().get(at),
    };
    let mut bounds = Vec::new();
    for (side, sign, columns, rows) in [
        (BasisStatus::AtLower, -1.0, problem.column_lower(), problem.row_lower()),
        (BasisStatus::AtUpper, 1.0, problem.column_upper(), problem.row_upper()),
    ] {
        let all = columns.iter().chain(rows).enumerate().map(|(at, &value)| Bound { at, value });
        let large = all.filter(|bound| (LARGE_BOUND..f64::INFINITY).contains(&(sign * bound.value)));
        bounds.extend(large.filter(|bound| status(bound.at) != Some(&side)));
    }
    bounds
}

fn without(problem: &Problem, omitted: &[Bound]) -> Result<Problem, SolveError> {
    let mut relaxed = problem.clone();
    for &Bound { at, value } in omitted {
        let open = |lower, upper| if value < 0.0 { (f64::NEG_INFINITY, upper) } else { (lower, f64::INFINITY) };
        if let Some(row) = at.checked_sub(problem.num_columns()) {
            let (lower, upper) = open(relaxed.row_lower()[row], relaxed.row_upper()[row]);
            relaxed.set_row_bounds(row, lower, upper)?;
        } else {
            let (lower, upper) = open(relaxed.column_lower()[at], relaxed.column_upper()[at]);
            relaxed.set_column_bounds(at, lower, upper)?;
        }
    }
    Ok(relaxed)
}

/// How far one can go along `ray`, from near the origin, before each of the `bounds`.
fn steps_to(problem: &Problem, bounds: &[Bound], ray: &[f64]) -> Vec<f64> {
    let mut changes = ray.to_vec();
    changes.resize(ray.len() + problem.num_rows(), 0.0);
    for (column, change) in ray.iter().enumerate() {
        problem.entries(column).for_each(|(row, value)| changes[ray.len() + row] += value * change);
    }
    let steps = bounds.iter().map(|bound| bound.value / changes[bound.at]);
    steps.map(|step| if step > 0.0 { step } else { f64::INFINITY }).collect()
}
