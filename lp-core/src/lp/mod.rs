//! From a problem to a checked answer.

#[cfg(feature = "ipm")]
mod concurrent;
#[cfg(feature = "ipm")]
mod ipm_driver;
pub mod simplex_driver;
mod working_set;

use self::simplex_driver::{Run, Simplex};
use self::working_set::solve_warm;
use crate::answer::verify;
use crate::control::Budget;
use crate::presolve::{Point, presolve};
use crate::transform::large_bounds::solve_lazily;
use crate::{Basis, Method, Options, Problem, Solution, SolveError, Status};

impl Problem {
    /// Solves with the default [`Options`].
    pub fn solve(&self) -> Result<Solution, SolveError> {
        self.solve_with(&Options::default())
    }

    /// Solves with the given options.
    pub fn solve_with(&self, options: &Options) -> Result<Solution, SolveError> {
        solve(self, None, options)
    }

    /// Solves from `basis`, usually that of a similar problem.
    ///
    /// Any basis will do. Columns beyond its end start at a bound and rows beyond its end start basic; one that is
    /// singular, or has too many or too few basic members, is repaired. An integer problem ignores it: see
    /// [`Options::initial_values`].
    pub fn solve_from(&self, basis: &Basis, options: &Options) -> Result<Solution, SolveError> {
        solve(self, Some(basis), options)
    }
}

fn solve(problem: &Problem, start: Option<&Basis>, options: &Options) -> Result<Solution, SolveError> {
    let mut budget = Budget::new(options);
    problem.validate()?;
    #[cfg(feature = "decomposition")]
    if options.wants_blocks() == Some(true) {
        let fault = "Benders and Dantzig-Wolfe need to know the problem's blocks: give them to `solve_in_blocks`, or declare `#[blocks(…)]` on a model";
        return Err(crate::InvalidProblem::new(fault).into());
    }
    if problem.has_integers() {
        return crate::mip::solve(problem, options, &mut budget);
    }
    solve_within(problem, start, options, &mut budget)
}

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
            if let Some(solution) = crate::lp::ipm_driver::without_crossover(problem, options, budget)? {
                return Ok(solution);
            }
            // The simplex method proves that there is no optimum, or at least finds a vertex.
            return Simplex::new(problem, None, Method::Auto, budget).run(budget).result;
        }
        match start {
            Some(basis) => solve_warm(problem, basis, options.method, budget),
            _ if options.skip_presolve => run_cold(problem, options, budget).result,
            _ => solve_presolved(problem, options, budget),
        }
    })?;
    enforce_optimal_only(solution, options, budget)
}

/// Turns a solution that a limit left merely feasible into an error, if `options` ask for that.
pub(crate) fn enforce_optimal_only(
    solution: Solution,
    options: &Options,
    budget: &Budget,
) -> Result<Solution, SolveError> {
    match budget.exhausted() {
        Some(reason) if options.optimal_only && solution.status != Status::Optimal => {
            Err(SolveError::Limit(budget.limit(reason)))
        }
        _ => Ok(solution),
    }
}

/// Solves the problem as it is, by the chosen method.
fn run_cold(problem: &Problem, options: &Options, budget: &mut Budget) -> Run {
    #[cfg(feature = "ipm")]
    if options.method == Method::Auto {
        return crate::lp::concurrent::run(problem, options, budget);
    } else if options.method == Method::InteriorPoint {
        let run = match crate::lp::ipm_driver::plan(problem, options, budget) {
            Ok(plan) => crate::lp::ipm_driver::with_crossover(problem, plan, options.thread_count(), budget),
            Err(refusal) => Some(Run::without_basis(refusal)),
        };
        if let Some(run) = run.filter(|run| !run.has_failed()) {
            return run;
        }
    }
    Simplex::new(problem, None, options.method, budget).run(budget)
}

/// Solves the reduced problem and carries its answer back. Whatever does not then hold on the original, proofs of
/// infeasibility and unboundedness among it, is finished there from the basis that was reached.
fn solve_presolved(problem: &Problem, options: &Options, budget: &mut Budget) -> Result<Solution, SolveError> {
    let (reduced, work) = presolve(problem, &|| budget.interrupt.is_due());
    budget.work += work;
    let Some((reduced, postsolve)) = reduced else { return run_cold(problem, options, budget).result };
    let (status, (values, duals, basis)) = match run_cold(&reduced, options, budget) {
        Run { result: Ok(Solution { status, values, duals, basis: Some(basis), .. }), .. } => {
            (Some(status), (values, duals, basis))
        }
        Run { last_vertex: Some(vertex), .. } => (None, vertex),
        Run { result, .. } => return result,
    };
    let reduced_costs = verify::reduced_costs(&reduced, &duals);
    drop(reduced);
    let point = Point { values, reduced_costs, duals, columns: basis.columns().to_vec(), rows: basis.rows().to_vec() };
    let Point { values, duals, columns, rows, .. } = postsolve.undo(point);
    let basis = Basis::new(columns, rows);
    if let Some(status) = status
        && let Ok((activities, objective)) = verify::feasible(problem, &values)
        && (status != Status::Optimal || verify::optimal(problem, &values, &duals).is_ok())
    {
        let (reduced_costs, iterations) = (verify::reduced_costs(problem, &duals), budget.iterations);
        return Ok(Solution {
            status,
            objective,
            bound: status.bound(problem, objective),
            nodes: 0,
            values,
            activities,
            reduced_costs,
            duals,
            iterations,
            basis: Some(basis),
            partition: None,
        });
    }
    Simplex::new(problem, Some(&basis), Method::Auto, budget).run(budget).result
}
