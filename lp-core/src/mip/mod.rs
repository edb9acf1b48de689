//! Branch and cut, for problems with integer columns.
//!
//! [`rounds`] presolves and probes, and hands the result to a [`search`] as a [`model`]. The search keeps the bounds of
//! a node in a [`domain`], bounds its objective by a [`relaxation`] that [`cuts`] tighten, and calls on [`heuristics`].
//! Every solution passes through the [`incumbent`], which checks it. All effort is shared out by counted work, never by
//! the clock, so the same problem takes the same course on every run.

mod cuts;
mod heuristics;
mod magnitude;
mod model;
mod probing;
mod propagation;
mod relaxation;
mod search;
mod shared;
mod sparse_sum;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::answer::Claim;
use crate::answer::verify::Sums;
use crate::control::{Budget, Measures};
use crate::lp::solve_within;
use crate::problem::require_length;
use crate::{
    Infeasible, InvalidProblem, LimitReason, Options, Problem, Solution, SolveError, Stage, Status, Unbounded,
};

pub const USUAL_GAP: f64 = 1e-4;

/// What a search is asked to do.
#[derive(Clone)]
struct Settings {
    gap: f64,
    node_limit: u64,
    presolve: bool,
    cuts: bool,
    start: Option<Arc<[f64]>>,
    /// Only solutions whose objective, as one to minimise, is below this are wanted.
    ceiling: f64,
    /// Whether it is the search of a heuristic, which starts no others.
    is_nested: bool,
    /// Whether its numbers are known to be [too large](magnitude) for the usual tolerances.
    is_delicate: bool,
    /// For the first relaxation.
    linear: Options,
}

impl Settings {
    fn of(options: &Options) -> Self {
        Self {
            gap: options.mip_gap.unwrap_or(USUAL_GAP),
            node_limit: options.node_limit.unwrap_or(u64::MAX),
            presolve: !options.skip_presolve,
            cuts: !options.skip_cuts,
            start: options.initial_values.clone(),
            ceiling: f64::INFINITY,
            is_nested: false,
            is_delicate: false,
            linear: Options::new().method(options.method).presolve(false).threads(1).optimal_only(),
        }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    /// The gap is closed, or there is no solution.
    Finished,
    Stopped(LimitReason),
    /// The relaxation has no finite optimum.
    Unbounded,
    /// Rounding errors left a part of the tree undecided.
    Undecided,
}

/// What a search found, in the terms of the problem that it was given.
struct Found {
    end: End,
    /// The best solution, which has passed the check.
    values: Option<Vec<f64>>,
    bound: f64,
    /// Whether presolve let in a better point that is no solution. It may have given up true ones for that point.
    is_disputed: bool,
}

/// Solves a validated problem with what is left of `budget`.
pub(crate) fn solve(problem: &Problem, options: &Options, budget: &mut Budget) -> Result<Solution, SolveError> {
    if let Some(gap) = options.mip_gap.filter(|gap| gap.is_nan() || *gap < 0.0) {
        return Err(InvalidProblem::new(format!("the gap is {gap}, not zero or more")).into());
    }
    if let Some(values) = &options.initial_values {
        require_length("initial values", values.len(), problem.num_columns())?;
    }
    let Found { end, values, mut bound, .. } = search(problem, Settings::of(options), budget);
    let point = values.map(|values| {
        let sums = Sums::new(problem, &values);
        let Some((vertex, objective)) = shared::incumbent::polished(problem, &sums, &values, budget) else {
            return (values, sums.objective());
        };
        // Polishing takes out noise, and a bound that met the objective had the same.
        bound = if bound == sums.objective() { objective } else { bound };
        (vertex, objective)
    });
    let (status, values) = match (end, point) {
        (End::Unbounded, point) => return Err(explain_unbounded(problem, point.is_some(), options, budget)),
        (End::Finished, None) => return Err(explain_infeasible(problem, budget)),
        (End::Finished, Some((values, _))) => (Status::Optimal, values),
        (End::Stopped(_) | End::Undecided, Some((values, _))) if !options.optimal_only => (Status::Feasible, values),
        (End::Stopped(reason), point) => {
            let (objective, bound) = (point.map(|(_, objective)| objective), bound.is_finite().then_some(bound));
            budget.stage = Stage::BranchAndCut;
            budget.record(Measures { objective, infeasibility: None, bound });
            return Err(SolveError::Limit(budget.limit(reason)));
        }
        (End::Undecided, _) => {
            return Err(SolveError::numerical("a part of the search tree could not be decided", budget.iterations));
        }
    };
    let claim = Claim { bound: Some(bound), nodes: budget.nodes, ..Claim::integer(status, values, budget.iterations) };
    Solution::verified(problem, claim).map_err(|fault| SolveError::numerical(fault, budget.iterations))
}

/// Searches once more, with care, if only the first search shows that the usual tolerances do not suit the problem.
fn search(problem: &Problem, settings: Settings, budget: &mut Budget) -> Found {
    let found = search::restarts::run(problem, &settings, budget);
    let has_huge_terms = found.values.as_ref().is_some_and(|values| magnitude::has_huge_terms(problem, values));
    if found.end != End::Finished || !(found.is_disputed || has_huge_terms && !magnitude::is_delicate(problem)) {
        return found;
    }
    search::restarts::run(
        problem,
        &Settings { start: found.values.map(Arc::from), is_delicate: true, ..settings },
        budget,
    )
}

/// Solves a linear problem on behalf of the search, whose progress it is not.
fn solve_linear(problem: &Problem, budget: &mut Budget) -> Result<Solution, SolveError> {
    let mut quiet = budget.unobserved();
    let result = solve_within(problem, None, &Options::new().threads(1).optimal_only(), &mut quiet);
    budget.catch_up(&quiet);
    result
}

/// Multipliers are a proof that anyone can check, so they are given if there are any.
fn explain_infeasible(problem: &Problem, budget: &mut Budget) -> SolveError {
    match solve_linear(&problem.without_costs().relaxation(), budget) {
        Err(proof @ SolveError::Infeasible(_)) => proof,
        _ => SolveError::Infeasible(Infeasible::searched(budget.nodes, budget.iterations, budget.work)),
    }
}

/// With rational data, a problem whose relaxation is unbounded is either unbounded or infeasible.
fn explain_unbounded(problem: &Problem, has_point: bool, options: &Options, budget: &mut Budget) -> SolveError {
    let ray = match solve_linear(&problem.relaxation(), budget) {
        Err(SolveError::Unbounded(proof)) => proof.ray,
        Err(error) => return error,
        Ok(_) => {
            return SolveError::numerical(
                "the relaxation seems unbounded, but the proof does not hold",
                budget.iterations,
            );
        }
    };
    if !has_point && let Err(error) = solve(&problem.without_costs(), options, budget) {
        // The bound of a search without costs says nothing of this problem.
        return match error {
            SolveError::Limit(mut limit) => {
                limit.progress.measures = Measures::default();
                SolveError::Limit(limit)
            }
            error => error,
        };
    }
    SolveError::Unbounded(Unbounded { ray, iterations: budget.iterations, work: budget.work })
}
