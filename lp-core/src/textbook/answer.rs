//! The end of a linear method: its claim passes the same checks as an answer of the solver.

use crate::answer::verify;
use crate::{
    Infeasible, Limit, LimitReason, NumericalFailure, Problem, Progress, Solution, SolveError, Stage, Status, Unbounded,
};

pub type Outcome = Result<Solution, SolveError>;

/// What a method has found, in the problem's own rows and columns.
pub enum Claim {
    Optimal { values: Vec<f64>, duals: Vec<f64> },
    Infeasible { farkas: Vec<f64> },
    Unbounded { values: Vec<f64>, ray: Vec<f64> },
}

impl Claim {
    /// The outcome, or what is wrong with the claim.
    pub fn check(self, problem: &Problem, iterations: u64) -> Result<Outcome, verify::Fault> {
        Ok(match self {
            Self::Optimal { values, duals } => {
                let reduced_costs = verify::optimal(problem, &values, &duals)?;
                Ok(Solution { duals, reduced_costs, ..solution(problem, values, iterations)? })
            }
            Self::Infeasible { farkas } => {
                Err(SolveError::Infeasible(Infeasible::new(verify::infeasible(problem, farkas)?, iterations, 0)))
            }
            Self::Unbounded { values, ray } => {
                verify::feasible(problem, &values)?;
                Err(SolveError::Unbounded(Unbounded { ray: verify::unbounded(problem, ray)?, iterations, work: 0 }))
            }
        })
    }
}

/// An optimum without prices, if `values` are feasible.
pub fn solution(problem: &Problem, values: Vec<f64>, iterations: u64) -> Result<Solution, verify::Fault> {
    let (activities, objective) = verify::feasible(problem, &values)?;
    Ok(Solution {
        status: Status::Optimal,
        objective,
        bound: objective,
        nodes: 0,
        values,
        activities,
        duals: Vec::new(),
        reduced_costs: Vec::new(),
        iterations,
        basis: None,
        partition: None,
    })
}

pub fn failure(cause: impl Into<String>, iterations: u64) -> Outcome {
    Err(SolveError::Numerical(NumericalFailure { cause: cause.into(), iterations }))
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
