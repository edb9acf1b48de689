//! The way that a problem takes to a method: as a network, from a network's optimum, or through presolve.

use super::simplex_driver::{Run, Simplex};
use super::spare_thread::with_units;
use super::working_set::Sifting;
#[cfg(feature = "ipm")]
use super::{concurrent, ipm_driver};
use super::{infeasibility, network_driver};
use crate::answer::Claim;
use crate::answer::verify::Judge;
use crate::control::Budget;
use crate::network::{Network, Obstacle};
use crate::presolve::{Point, Postsolve, presolve};
use crate::problem::Units;
use crate::{Basis, Method, Options, Problem, Solution, SolveError};

/// A network on which its own method crawls starts anew if presolve leaves at most this share of its rows.
const MOST_LEFT: f64 = 0.75;

/// Where a problem comes from.
#[derive(Clone, Copy)]
pub enum Form<'b> {
    /// It is the caller's, who may have a basis for it.
    Original(Option<&'b Basis>),
    Presolved,
}

/// A network goes to its own method, and a problem that is nearly one starts from that network's optimum. Should either
/// fail, the problem is solved as any other would be.
pub fn solve_by_structure(problem: &Problem, form: Form, options: &Options, budget: &mut Budget) -> Run {
    let shortcut = match (options.method.allows_network().then(|| Network::of(problem)), form) {
        (Some(Ok(network)), Form::Original(Some(start))) => Some(network_driver::run(problem, &network, start, budget)),
        (Some(Ok(network)), _) => Some(solve_network(problem, &network, form, options, budget)),
        (Some(Err(obstacle)), Form::Original(_)) if options.method == Method::Network => {
            return uncover_network(problem, obstacle, options, budget);
        }
        (_, Form::Original(start @ Some(_))) => return Sifting::new(problem, start, options.method).run(budget),
        _ if options.method == Method::Auto => network_driver::embedded_basis(problem, budget)
            .map(|basis| basis.map_or_else(Run::without_basis, |it| run_simplex(problem, Some(&it), options, budget))),
        _ => None,
    };
    shortcut.filter(|run| !run.has_failed()).unwrap_or_else(|| match reduce(problem, form, options, budget) {
        Some(reduced) => solve_reduced(problem, reduced, options, budget),
        None if options.skip_presolve => run_cold(problem, options, budget),
        None if options.method == Method::Auto => refute_or_race(problem, options, budget),
        None => infeasibility::by_propagation(problem, budget).unwrap_or_else(|| run_cold(problem, options, budget)),
    })
}

/// The simplex method's thread tries propagation first, so that the other need not wait for that.
fn refute_or_race(problem: &Problem, options: &Options, budget: &mut Budget) -> Run {
    let (mut simplex, mut is_first) = (Sifting::new(problem, None, options.method), true);
    let has_head_start = simplex.has_head_start();
    let run = |budget: &mut Budget| {
        let proof = std::mem::take(&mut is_first).then(|| infeasibility::by_propagation(problem, budget));
        proof.flatten().unwrap_or_else(|| simplex.run(budget))
    };
    race(problem, options, run, has_head_start, budget)
}

/// Solves a network from nothing. One that is long and thin may go to presolve, or to the interior-point method.
fn solve_network(problem: &Problem, network: &Network, form: Form, options: &Options, budget: &mut Budget) -> Run {
    let basis = match network_driver::run_while_quick(problem, network, budget) {
        Ok(run) => return run,
        Err(basis) => basis,
    };
    let most_rows = (MOST_LEFT * problem.num_rows() as f64) as usize;
    match reduce(problem, form, options, budget).filter(|it| it.problem.num_rows() <= most_rows) {
        Some(reduced) => solve_reduced(problem, reduced, options, budget),
        None => race(problem, options, |budget| network_driver::run(problem, network, &basis, budget), false, budget),
    }
}

/// Solves a problem that is a network once presolved, and refuses any other.
fn uncover_network(problem: &Problem, obstacle: Obstacle, options: &Options, budget: &mut Budget) -> Run {
    if options.skip_presolve {
        return Run::without_basis(obstacle.explain(problem).into());
    }
    let reduced = reduce(problem, Form::Original(None), options, budget);
    if let Some(reduced) = reduced.filter(|it| Network::of(&it.problem).is_ok()) {
        return solve_reduced(problem, reduced, options, budget);
    }
    match (budget.exhausted().filter(|_| budget.interrupt.is_due()), Obstacle::beyond_bounds(problem)) {
        (Some(reason), _) => Run::without_basis(SolveError::Limit(budget.limit(reason))),
        (None, Some(refusal)) => Run::without_basis(refusal.into()),
        // Presolve gives nothing for a problem without an optimum, so the proof is left to the general method.
        (None, None) => run_simplex(problem, None, options, budget),
    }
}

/// Solves the problem as it is, by the chosen method.
fn run_cold(problem: &Problem, options: &Options, budget: &mut Budget) -> Run {
    #[cfg(feature = "ipm")]
    if options.method == Method::InteriorPoint {
        let run = match ipm_driver::plan(problem, options, budget) {
            Ok(plan) => ipm_driver::with_crossover(problem, plan, options.thread_count(), budget),
            Err(refusal) => Some(Run::without_basis(refusal)),
        };
        if let Some(run) = run.filter(|run| !run.has_failed()) {
            return run;
        }
    }
    run_simplex(problem, None, options, budget)
}

fn run_simplex(problem: &Problem, start: Option<&Basis>, options: &Options, budget: &mut Budget) -> Run {
    let mut simplex = Sifting::new(problem, start, options.method);
    let has_head_start = simplex.has_head_start();
    race(problem, options, |budget| simplex.run(budget), has_head_start, budget)
}

/// Runs a `simplex` method. Where the choice is ours, the interior-point method takes over if that is quicker.
#[cfg_attr(not(feature = "ipm"), expect(unused_variables))]
fn race(
    problem: &Problem,
    options: &Options,
    mut simplex: impl FnMut(&mut Budget) -> Run,
    has_head_start: bool,
    budget: &mut Budget,
) -> Run {
    #[cfg(feature = "ipm")]
    if options.method == Method::Auto {
        return concurrent::run(problem, options, &mut simplex, has_head_start, budget);
    }
    simplex(budget)
}

/// What presolve leaves.
struct Reduced {
    problem: Problem,
    postsolve: Postsolve,
    /// The units of the original, if a spare thread has found them meanwhile. The check of the answer mostly needs them.
    units: Option<Units>,
}

fn reduce(problem: &Problem, form: Form, options: &Options, budget: &mut Budget) -> Option<Reduced> {
    if options.skip_presolve || matches!(form, Form::Presolved) {
        return None;
    }
    let run_presolve = || presolve(problem, &|| budget.interrupt.is_due());
    let ((reduced, work), units) = with_units(problem, options.thread_count(), run_presolve);
    budget.work += work;
    if let Some((it, _)) = &reduced {
        log::debug!(
            "presolved LP: {} rows, {} columns, {} entries",
            it.num_rows(),
            it.num_columns(),
            it.num_nonzeros()
        );
    }
    reduced.map(|(problem, postsolve)| Reduced { problem, postsolve, units })
}

/// Solves the reduced problem and carries its answer back. Whatever does not then hold on the original, proofs of
/// infeasibility and unboundedness among it, is finished there from the basis that was reached.
fn solve_reduced(
    problem: &Problem,
    Reduced { problem: reduced, postsolve, units }: Reduced,
    options: &Options,
    budget: &mut Budget,
) -> Run {
    let run = solve_by_structure(&reduced, Form::Presolved, options, budget);
    let (status, (values, duals, basis)) = match run {
        Run { result: Ok(solution), .. } => (Some(solution.status()), solution.into_parts()),
        Run { last_vertex: Some((values, duals, basis)), .. } => (None, (values, duals, Some(basis))),
        Run { result: Err(SolveError::Infeasible(proof)), .. } => {
            let proof = proof
                .farkas()
                .and_then(|it| infeasibility::before_presolve(problem, postsolve.kept_rows(), it, budget));
            return proof.unwrap_or_else(|| run_cold(problem, options, budget));
        }
        run => return run,
    };
    let basis = basis.unwrap_or_default();
    let point = Point::new(&reduced, values, duals, &basis);
    drop(reduced);
    let (values, duals, basis) = postsolve.undo(point).into_parts();
    if let Some(status) = status
        && let claim = Claim::linear(status, values, duals, budget.iterations)
        && let Ok(solution) = Solution::verified(&Judge::with_units(problem, units), claim)
    {
        return Run { result: Ok(solution.with_basis(basis)), last_vertex: None };
    }
    Simplex::new(problem, Some(&basis), Method::Auto, budget).run(budget)
}
