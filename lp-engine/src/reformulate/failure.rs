//! Why a solve gave no plan.

use lp_core::{InvalidProblem, SolveError};

/// Why a solve gave no plan.
#[derive(Debug)]
pub enum Failure {
    /// The solver's reason.
    Solver(SolveError),
    /// A ratio objective has no optimum.
    Ratio(String),
    /// What was asked for does not exist for this model.
    Unsupported(String),
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::Solver(error)
    }
}

impl From<InvalidProblem> for Failure {
    fn from(error: InvalidProblem) -> Self {
        Self::Solver(error.into())
    }
}
