//! Proofs of infeasibility that need few iterations or none. Most infeasible models have a plain mistake in a few rows,
//! and a method that also minds the costs may take long to come upon it.

use super::simplex_driver::{Run, Simplex};
use crate::control::Budget;
use crate::presolve::refute;
use crate::{Method, Problem, SolveError};

/// The proof, if bound propagation gives one.
pub fn by_propagation(problem: &Problem, budget: &mut Budget) -> Option<Run> {
    budget.exhausted().is_none().then_some(())?;
    let (multipliers, work) = refute(problem);
    budget.work += work;
    SolveError::infeasible(problem, multipliers?, budget.iterations, budget.work).ok().map(Run::without_basis)
}

/// A proof for `problem`, from the `multipliers` that prove its presolved form infeasible. It is sought among the rows
/// that they use and those that presolve has not kept.
pub fn before_presolve(problem: &Problem, is_kept: &[bool], multipliers: &[f64], budget: &mut Budget) -> Option<Run> {
    by_propagation(problem, budget).or_else(|| {
        let mut multipliers = multipliers.iter();
        let rows: Vec<usize> =
            (0..is_kept.len()).filter(|&row| !is_kept[row] || multipliers.next() != Some(&0.0)).collect();
        let part = problem.submatrix(&rows, &Vec::from_iter(0..problem.num_columns())).ok()?.without_costs();
        let run = budget.on_part(u64::MAX, |budget| Simplex::new(&part, None, Method::Dual, budget).run(budget));
        let Err(SolveError::Infeasible(proof)) = run.result else { return None };
        let mut multipliers = vec![0.0; is_kept.len()];
        rows.iter().zip(proof.farkas()?).for_each(|(&row, &multiplier)| multipliers[row] = multiplier);
        SolveError::infeasible(problem, multipliers, budget.iterations, budget.work).ok().map(Run::without_basis)
    })
}
