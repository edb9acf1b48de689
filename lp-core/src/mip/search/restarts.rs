//! The course of a solve: presolve and probing, then the search, and all that again if the search has fixed much.

use std::borrow::Cow;

use super::{Memory, Search};
use crate::control::Budget;
use crate::mip::heuristics::complete_start;
use crate::mip::model::Model;
use crate::mip::probing::Structure;
use crate::mip::propagation::Domain;
use crate::mip::shared::incumbent::Incumbent;
use crate::mip::{End, Found, Settings, magnitude};
use crate::presolve::{Reduced, presolve_integer, reduce_exactly};
use crate::{InvalidProblem, Problem};

/// Presolve runs again after probing, at most this often before each search, if this share of the problem can go.
const MOST_PROBING_ROUNDS: usize = 3;
const WORTH_PRESOLVING: f64 = 0.01;

/// The exact reductions come first, since they make numbers smaller, and last, for the rows that have become short.
#[derive(PartialEq)]
enum Step {
    Exact,
    Usual,
}

/// Searches a validated problem.
pub fn run(problem: &Problem, settings: &Settings, budget: &mut Budget) -> Found {
    let mut incumbent = Incumbent::new(problem, settings.ceiling);
    if let Some(start) = &settings.start {
        complete_start(problem, start, settings, &mut incumbent, budget);
    }
    let mut memory = Memory::new(problem.num_columns());
    let end = search_in_rounds(problem, settings, &mut incumbent, &mut memory, budget).unwrap_or(End::Undecided);
    let bound = if end == End::Finished { memory.given_up } else { memory.bound.min(memory.given_up) };
    let bound = bound.min(incumbent.cost);
    let is_disputed = settings.presolve && memory.disputed + incumbent.margin(memory.disputed) < bound;
    Found { end, values: incumbent.values, bound: problem.sense().sign() * bound, is_disputed }
}

fn search_in_rounds(
    problem: &Problem,
    settings: &Settings,
    incumbent: &mut Incumbent<'_>,
    memory: &mut Memory,
    budget: &mut Budget,
) -> Result<End, InvalidProblem> {
    let (mut problem, mut probing_rounds, mut is_first) = (Cow::Borrowed(problem), 0, !settings.is_nested);
    let mut is_delicate = settings.is_delicate;
    loop {
        let steps = if settings.presolve { &[Step::Exact, Step::Usual, Step::Exact][..] } else { &[] };
        for step in steps {
            if let Some(reason) = budget.exhausted() {
                return Ok(End::Stopped(reason));
            }
            let (reduced, work) = match step {
                Step::Exact => {
                    (reduce_exactly(&problem, std::mem::take(&mut is_first)), 4 * problem.num_nonzeros() as u64)
                }
                Step::Usual if is_delicate || magnitude::is_delicate(&problem) => {
                    is_delicate = true;
                    continue;
                }
                Step::Usual => presolve_integer(&problem, &|| budget.interrupt.is_due()),
            };
            budget.work += work;
            match reduced {
                Reduced::To(reduction) => {
                    memory.follow(reduction.1.kept_columns());
                    incumbent.follow(reduction.1);
                    problem = Cow::Owned(reduction.0);
                }
                Reduced::Infeasible => return Ok(End::Finished),
                Reduced::Unchanged if *step == Step::Usual => probing_rounds = MOST_PROBING_ROUNDS,
                Reduced::Unchanged => {}
            }
        }
        if let Some(reason) = budget.exhausted() {
            return Ok(End::Stopped(reason));
        }
        is_delicate |= magnitude::is_delicate(&problem);
        let model = Model::new(&problem);
        let settings = &Settings { cuts: settings.cuts && !is_delicate, is_delicate, ..settings.clone() };
        let mut domain = Domain::new(&model);
        domain.limit_objective(incumbent.cutoff(&model) - model.offset);
        budget.work += 10 * model.size;
        if !domain.propagate() {
            return Ok(End::Finished);
        }
        let mut structure = Structure::new(&model, &domain);
        if settings.presolve && !is_delicate {
            if !structure.probe(&model, &mut domain, budget) {
                return Ok(End::Finished);
            }
            probing_rounds += 1;
            if probing_rounds <= MOST_PROBING_ROUNDS - usize::from(settings.is_nested) * 2
                && let Some(smaller) = after_probing(&model, &domain, &mut structure)?
            {
                budget.work += structure.cliques.work;
                problem = Cow::Owned(smaller);
                continue;
            }
        }
        match Search::new(&problem, &model, domain, structure, settings, incumbent, memory, budget).run() {
            Ok(restarted) => (problem, probing_rounds) = (Cow::Owned(restarted), MOST_PROBING_ROUNDS - 1),
            Err(end) => return Ok(end),
        }
    }
}

/// The problem with all that probing and the merging of cliques have found, if that is enough to presolve it again.
fn after_probing(model: &Model, domain: &Domain, structure: &mut Structure) -> Result<Option<Problem>, InvalidProblem> {
    let (merged, is_replaced) = structure.cliques.merge(model, domain);
    let columns = (0..model.costs.len()).filter(|&column| domain.is_fixed(column)).count() + structure.equations.len();
    let rows = is_replaced.iter().filter(|&&is_replaced| is_replaced).count() - merged.len();
    let is_enough = |gone: usize, all: usize| gone as f64 > WORTH_PRESOLVING * all as f64;
    if !is_enough(columns, model.integers.len()) && !is_enough(rows, model.rows.len()) {
        return Ok(None);
    }
    let kept = model.rows.iter().zip(is_replaced).filter(|(_, is_replaced)| !is_replaced).map(|(row, _)| row);
    model.problem(domain.bounds_to_keep(model), kept.chain(&merged).chain(&structure.equations)).map(Some)
}
