//! The end of a linear method: its claim passes the same checks as an answer of the solver.

use crate::answer::{Claim, verify};
use crate::{Infeasible, Limit, LimitReason, Problem, Progress, Solution, SolveError, Stage, Status};

pub type Outcome = Result<Solution, SolveError>;

/// What a method has found, in the problem's own rows and columns.
pub enum Finding {
    Optimal { values: Vec<f64>, duals: Vec<f64> },
    Integer { values: Vec<f64> },
    Infeasible { farkas: Vec<f64> },
    Unbounded { values: Vec<f64>, ray: Vec<f64> },
}

impl Finding {
    /// The outcome, or what is wrong with the finding.
    pub fn check(self, problem: &Problem, iterations: u64) -> Result<Outcome, verify::Fault> {
        Ok(match self {
            Self::Optimal { values, duals } => {
                Ok(Solution::verified(problem, Claim::linear(Status::Optimal, values, duals, iterations))?)
            }
            Self::Integer { values } => {
                Ok(Solution::verified(problem, Claim::integer(Status::Optimal, values, iterations))?)
            }
            Self::Infeasible { farkas } => Err(SolveError::infeasible(problem, farkas, iterations, 0)?),
            Self::Unbounded { values, ray } => {
                verify::feasible(problem, &values)?;
                Err(SolveError::unbounded(problem, ray, iterations, 0)?)
            }
        })
    }
}

pub fn no_integer_point(iterations: u64) -> Outcome {
    Err(SolveError::Infeasible(Infeasible::searched(0, iterations, 0)))
}

/// The end of the cutting planes at their limit.
pub fn out_of_iterations(iterations: u64) -> Outcome {
    let progress = Progress {
        stage: Stage::DualSimplex,
        iterations,
        nodes: 0,
        elapsed: Default::default(),
        measures: Default::default(),
    };
    Err(SolveError::Limit(Limit { reason: LimitReason::Iterations, progress: Box::new(progress) }))
}
