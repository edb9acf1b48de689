//! What a report adds to say why: ranges for an optimum, a conflict, or the columns that run away.

use std::ops::RangeInclusive;
use std::sync::Arc;

use clap::Args;
use lp_core::{Condition, Conflict, Options, Problem, Sensitivity, Solution, SolveError, Status};

use crate::terminal;

/// The search for a conflict may take this many times the work of the solve, and at least a few seconds' worth.
const SEARCH_SHARE: u64 = 20;
const LEAST_CONFLICT_WORK: u64 = 2_000_000_000;
/// A ray is narrowed unasked, so it gets less.
const LEAST_RAY_WORK: u64 = 50_000_000;

#[derive(Args, Clone, Copy, Default)]
pub struct ExplainFlags {
    /// Show how far each cost and right-hand side can move before the basis changes
    #[arg(long)]
    pub ranging: bool,
    /// If the problem is infeasible, show an irreducible set of conflicting rows and bounds
    #[arg(long)]
    pub iis: bool,
}

#[derive(Default)]
pub struct Explanation {
    pub sensitivity: Option<Arc<Sensitivity>>,
    pub conflict: Option<Listing>,
    /// A ray that moves few columns.
    pub ray: Option<Vec<f64>>,
    /// The steps of a trace, each as a JSON object.
    pub steps: Option<Vec<String>>,
}

/// A conflict with its names and numbers.
pub struct Listing {
    pub members: Vec<Member>,
    pub is_minimal: bool,
    pub needs_integers: bool,
    /// Whether the problem has any integer columns, or only other discrete choices.
    pub has_integers: bool,
}

pub struct Member {
    pub condition: Condition,
    pub name: String,
    /// The values that it allows its row or column.
    pub allowed: RangeInclusive<f64>,
}

impl ExplainFlags {
    /// Works out what the flags ask about the solve of a problem, within the limits of `options`.
    ///
    /// The answer is worth showing even if this fails, so a failure is only a warning.
    pub fn explain(self, problem: &Problem, outcome: Result<&Solution, &SolveError>, options: &Options) -> Explanation {
        let limited = |work: u64, least: u64| options.clone().work_limit(work.saturating_mul(SEARCH_SHARE).max(least));
        let mut explanation = Explanation::default();
        match outcome {
            Ok(solution) if self.ranging && solution.status() == Status::Optimal => {
                explanation.sensitivity = or_warn("ranges", problem.sensitivity_with(solution, options)).map(Arc::new);
            }
            Err(SolveError::Infeasible(proof)) if self.iis => {
                let conflict = problem.find_conflict(proof, |_| false, &limited(proof.work(), LEAST_CONFLICT_WORK));
                explanation.conflict = or_warn("conflict", conflict).map(|conflict| Listing::new(problem, &conflict));
            }
            Err(SolveError::Unbounded(proof)) => {
                explanation.ray = problem.narrow_ray(proof, &limited(proof.work(), LEAST_RAY_WORK)).ok();
            }
            _ => {}
        }
        explanation
    }
}

fn or_warn<T>(what: &str, result: Result<T, impl std::fmt::Display>) -> Option<T> {
    result.inspect_err(|fault| terminal::note("warning", format_args!("the report has no {what}: {fault}"))).ok()
}

impl Listing {
    pub fn new(problem: &Problem, conflict: &Conflict) -> Self {
        let member = |&condition: &Condition| {
            let (name, allowed) = match condition {
                Condition::Row(at) => (problem.row_name(at), problem.row_lower()[at]..=problem.row_upper()[at]),
                Condition::LowerBound(at) => (problem.column_name(at), problem.column_lower()[at]..=f64::INFINITY),
                Condition::UpperBound(at) => (problem.column_name(at), f64::NEG_INFINITY..=problem.column_upper()[at]),
                Condition::Sos(at) => (problem.sos_sets()[at].name.clone(), f64::NEG_INFINITY..=f64::INFINITY),
                _ => return None,
            };
            Some(Member { condition, name, allowed })
        };
        Self {
            members: conflict.members().iter().filter_map(member).collect(),
            is_minimal: conflict.is_minimal(),
            needs_integers: conflict.needs_integers(),
            has_integers: problem.has_integers(),
        }
    }
}
