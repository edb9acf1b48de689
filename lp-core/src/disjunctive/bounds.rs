//! The bounds that big Ms rest on: by propagation, and where that gives none, by optimising each column over the
//! relaxation.

use std::collections::BTreeSet;

use super::disjunction::Disjunction;
use super::linearize::MOST_BIG_M;
use crate::control::Budget;
use crate::tolerance::ANSWER;
use crate::{Incremental, Options, Problem, Sense, SolveError};

/// All the optimisations together may take this many passes over the problem, and this much work more.
const MOST_PASSES: u64 = 3_000;
const SPARE_WORK: u64 = 20_000_000;

/// The lower and the upper bound of each column at every solution of `plain`.
pub fn find(plain: &Problem, disjunctions: &[Disjunction], budget: &mut Budget) -> Vec<[f64; 2]> {
    let given =
        || plain.column_lower().iter().zip(plain.column_upper()).map(|(lower, upper)| [*lower, *upper]).collect();
    let Some(mut bounds) = plain.implied_bounds() else { return given() };
    let needed = disjunctions.iter().flat_map(Disjunction::needed_bounds);
    let mut missing: BTreeSet<_> = needed.filter(|&(column, side)| bounds[column][side].abs() > MOST_BIG_M).collect();
    if missing.is_empty() {
        return bounds;
    }
    let mut relaxation = plain.relaxation().without_costs();
    relaxation.set_sense(Sense::Maximize);
    relaxation.set_offset(0.0);
    let size = (plain.num_nonzeros() + plain.num_columns() + plain.num_rows()) as u64;
    let (mut solver, mut share) = (Incremental::new(relaxation), budget.share(MOST_PASSES * size + SPARE_WORK));
    while let Some((column, side)) = missing.pop_first().filter(|_| share.exhausted().is_none()) {
        let sign = [-1.0, 1.0][side];
        _ = solver.set_cost(column, sign);
        match solver.solve_within(&Options::new().threads(1).optimal_only(), &mut share) {
            Ok(extreme) => {
                bounds[column][side] = sign * (extreme.objective() + ANSWER * (1.0 + extreme.objective().abs()))
            }
            Err(SolveError::Unbounded(proof)) => {
                missing.retain(|&(other, side)| [-1.0, 1.0][side] * proof.ray()[other] <= 0.0)
            }
            Err(_) => break,
        }
        _ = solver.set_cost(column, 0.0);
        share.work += 4 * size;
    }
    budget.catch_up(&share);
    bounds
}
