//! Runs the network simplex method and checks its answer. The general method finishes one that does not pass.

use super::simplex_driver::Run;
use super::working_set::Sifting;
use crate::answer::{Claim, verify};
use crate::control::Budget;
use crate::network::{Embedded, Network, Patience, Vertex};
use crate::simplex::Outcome;
use crate::{Basis, BasisStatus, Method, Problem, Solution, SolveError, Status};

/// A smaller problem is solved so soon that a search for the network in it would not pay.
const LEAST_EMBEDDED: usize = 10_000;

pub fn run(problem: &Problem, network: &Network, start: &Basis, budget: &mut Budget) -> Run {
    let (outcome, vertex) = network.optimize(problem, start, Patience::Endless, budget);
    check(problem, outcome.unwrap_or(Outcome::Stalled), vertex, budget)
}

/// Solves from nothing, or gives the basis at which the method began to crawl.
pub fn run_while_quick(problem: &Problem, network: &Network, budget: &mut Budget) -> Result<Run, Basis> {
    match network.optimize(problem, &Basis::default(), Patience::UntilItCrawls, budget) {
        (Some(outcome), vertex) => Ok(check(problem, outcome, vertex, budget)),
        (None, vertex) => Err(vertex.basis),
    }
}

fn check(problem: &Problem, outcome: Outcome, Vertex { values, duals, basis }: Vertex, budget: &mut Budget) -> Run {
    let (iterations, work) = (budget.iterations, budget.work);
    let verdict = match outcome {
        Outcome::Optimal | Outcome::Limit(_) => {
            let status = if let Outcome::Optimal = outcome { Status::Optimal } else { Status::Feasible };
            return match (Solution::verified(problem, Claim::linear(status, values, duals, iterations)), outcome) {
                (Ok(solution), _) => Run { result: Ok(solution.with_basis(basis)), last_vertex: None },
                (Err(_), Outcome::Limit(reason)) => Run::without_basis(SolveError::Limit(budget.limit(reason))),
                (Err(_), _) => finish(problem, &basis, budget),
            };
        }
        Outcome::Infeasible { farkas } => SolveError::infeasible(problem, farkas, iterations, work).ok(),
        Outcome::Unbounded { ray } => {
            verify::feasible(problem, &values).and_then(|_| SolveError::unbounded(problem, ray, iterations, work)).ok()
        }
        Outcome::Stalled => None,
    };
    match verdict {
        Some(error) => Run { result: Err(error), last_vertex: Some((values, duals, basis)) },
        None => finish(problem, &basis, budget),
    }
}

/// The optimal basis of the network in a problem that is nearly one, with the side rows basic. If there are no side
/// columns, it is dual feasible. The error is a limit.
pub fn embedded_basis(problem: &Problem, budget: &mut Budget) -> Option<Result<Basis, SolveError>> {
    (problem.num_nonzeros() >= LEAST_EMBEDDED).then_some(())?;
    budget.work += 2 * problem.num_nonzeros() as u64;
    let Embedded { rows, columns } = Embedded::within(problem)?;
    let mut parts = problem.part(&rows, &columns);
    // A side column may take any value, so each row that it is in can go as far as its bounds allow.
    for column in (0..problem.num_columns()).filter(|column| columns.binary_search(column).is_err()) {
        for (row, value) in problem.entries(column).filter(|entry| entry.1 != 0.0) {
            let Ok(at) = rows.binary_search(&row) else { continue };
            let [a, b] = [problem.column_lower()[column], problem.column_upper()[column]].map(|bound| value * bound);
            parts.row_lower[at] -= a.max(b);
            parts.row_upper[at] -= a.min(b);
        }
    }
    let core = Problem::from_parts(parts).ok()?;
    let network = Network::of(&core).ok()?;
    budget.is_on_relaxation = true;
    let (outcome, Vertex { basis, .. }) = network.optimize(&core, &Basis::default(), Patience::UntilItCrawls, budget);
    budget.is_on_relaxation = false;
    match outcome? {
        Outcome::Optimal | Outcome::Infeasible { .. } => {}
        Outcome::Limit(reason) => return Some(Err(SolveError::Limit(budget.limit(reason)))),
        // Without its side rows a problem may have no optimum, and the last tree is then no guide.
        Outcome::Unbounded { .. } | Outcome::Stalled => return None,
    }
    let spread = |statuses: &[BasisStatus], places: &[usize], count, other| {
        let mut all = vec![other; count];
        places.iter().zip(statuses).for_each(|(place, status)| all[*place] = *status);
        all
    };
    Some(Ok(Basis::new(
        spread(basis.columns(), &columns, problem.num_columns(), BasisStatus::Free),
        spread(basis.rows(), &rows, problem.num_rows(), BasisStatus::Basic),
    )))
}

fn finish(problem: &Problem, basis: &Basis, budget: &mut Budget) -> Run {
    Sifting::new(problem, Some(basis), Method::Auto).run(budget)
}
