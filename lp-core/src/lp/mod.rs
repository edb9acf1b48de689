//! One linear solve: presolve, the choice of method, postsolve, and retries until the answer passes its check.

#[cfg(feature = "ipm")]
mod concurrent;
#[cfg(feature = "ipm")]
mod ipm_driver;
pub mod network_driver;
pub mod simplex_driver;
mod working_set;

use self::simplex_driver::{Run, Simplex};
use self::working_set::solve_warm;
use crate::answer::Claim;
use crate::control::Budget;
use crate::network::Network;
use crate::presolve::{Point, Postsolve, presolve};
use crate::transform::large_bounds::solve_lazily;
use crate::{Basis, Method, Options, Problem, Solution, SolveError, Status};

/// Solves a validated problem with what is left of `budget`.
pub(crate) fn solve_within(
    problem: &Problem,
    start: Option<&Basis>,
    options: &Options,
    budget: &mut Budget,
) -> Result<Solution, SolveError> {
    let solution = solve_lazily(problem, start, |problem| {
        #[cfg(feature = "ipm")]
        if options.method == Method::InteriorPoint && options.skip_crossover {
            if let Some(solution) = ipm_driver::without_crossover(problem, options, budget)? {
                return Ok(solution);
            }
            // The simplex method proves that there is no optimum, or at least finds a vertex.
            return Simplex::new(problem, None, Method::Auto, budget).run(budget).result;
        }
        solve_by_structure(problem, start, options, budget)
    })?;
    enforce_optimal_only(solution, options, budget)
}

/// A network goes to its own method, and a problem that is nearly one starts from that network's optimum.
fn solve_by_structure(
    problem: &Problem,
    start: Option<&Basis>,
    options: &Options,
    budget: &mut Budget,
) -> Result<Solution, SolveError> {
    match options.method.allows_network().then(|| Network::of(problem)) {
        Some(Ok(network)) => return network_driver::run(problem, &network, start, budget).result,
        Some(Err(obstacle)) if options.method == Method::Network => {
            let reduced = (!options.skip_presolve).then(|| reduce(problem, budget)).flatten();
            return match reduced.filter(|(reduced, _)| Network::of(reduced).is_ok()) {
                Some(reduced) => solve_reduced(problem, reduced, options, budget),
                None => Err(match budget.exhausted().filter(|_| budget.interrupt.is_due()) {
                    Some(reason) => SolveError::Limit(budget.limit(reason)),
                    None => obstacle.explain(problem).into(),
                }),
            };
        }
        _ => {}
    }
    if let Some(basis) = start {
        return solve_warm(problem, basis, options.method, budget).result;
    } else if options.method == Method::Auto
        && let Some(basis) = network_driver::embedded_basis(problem, budget)
    {
        return solve_warm(problem, &basis, options.method, budget).result;
    }
    match (!options.skip_presolve).then(|| reduce(problem, budget)).flatten() {
        Some(reduced) => solve_reduced(problem, reduced, options, budget),
        None => run_cold(problem, options, budget).result,
    }
}

/// Solves to the optimum on behalf of another method, on one thread and with no reports of progress.
pub(crate) fn solve_auxiliary(problem: &Problem, budget: &mut Budget) -> Result<Solution, SolveError> {
    let mut quiet = budget.unobserved();
    let result = solve_within(problem, None, &Options::new().threads(1).optimal_only(), &mut quiet);
    budget.catch_up(&quiet);
    result
}

/// Turns a solution that a limit left merely feasible into an error, if `options` ask for that.
pub(crate) fn enforce_optimal_only(
    solution: Solution,
    options: &Options,
    budget: &Budget,
) -> Result<Solution, SolveError> {
    match budget.exhausted() {
        Some(reason) if options.optimal_only && solution.status() != Status::Optimal => {
            Err(SolveError::Limit(budget.limit(reason)))
        }
        _ => Ok(solution),
    }
}

/// Solves the problem as it is, by the chosen method.
fn run_cold(problem: &Problem, options: &Options, budget: &mut Budget) -> Run {
    if matches!(options.method, Method::Auto | Method::Dual | Method::Primal)
        && let Some(run) = working_set::solve_cold(problem, options.method, budget)
    {
        return run;
    }
    #[cfg(feature = "ipm")]
    if options.method == Method::Auto {
        return concurrent::run(problem, options, budget);
    } else if options.method == Method::InteriorPoint {
        let run = match ipm_driver::plan(problem, options, budget) {
            Ok(plan) => ipm_driver::with_crossover(problem, plan, options.thread_count(), budget),
            Err(refusal) => Some(Run::without_basis(refusal)),
        };
        if let Some(run) = run.filter(|run| !run.has_failed()) {
            return run;
        }
    }
    Simplex::new(problem, None, options.method, budget).run(budget)
}

fn reduce(problem: &Problem, budget: &mut Budget) -> Option<(Problem, Postsolve)> {
    let (reduced, work) = presolve(problem, &|| budget.interrupt.is_due());
    budget.work += work;
    reduced
}

/// Solves the reduced problem and carries its answer back. Whatever does not then hold on the original, proofs of
/// infeasibility and unboundedness among it, is finished there from the basis that was reached.
fn solve_reduced(
    problem: &Problem,
    (reduced, postsolve): (Problem, Postsolve),
    options: &Options,
    budget: &mut Budget,
) -> Result<Solution, SolveError> {
    let run = if let Some(Ok(network)) = options.method.allows_network().then(|| Network::of(&reduced)) {
        network_driver::run(&reduced, &network, None, budget)
    } else if options.method == Method::Auto
        && let Some(basis) = network_driver::embedded_basis(&reduced, budget)
    {
        solve_warm(&reduced, &basis, options.method, budget)
    } else {
        run_cold(&reduced, options, budget)
    };
    let (status, (values, duals, basis)) = match run {
        Run { result: Ok(solution), .. } => (Some(solution.status()), solution.into_parts()),
        Run { last_vertex: Some((values, duals, basis)), .. } => (None, (values, duals, Some(basis))),
        Run { result, .. } => return result,
    };
    let basis = basis.unwrap_or_default();
    let point = Point::new(&reduced, values, duals, &basis);
    drop(reduced);
    let (values, duals, basis) = postsolve.undo(point).into_parts();
    if let Some(status) = status
        && let Ok(solution) = Solution::verified(problem, Claim::linear(status, values, duals, budget.iterations))
    {
        return Ok(solution.with_basis(basis));
    }
    Simplex::new(problem, Some(&basis), Method::Auto, budget).run(budget).result
}
