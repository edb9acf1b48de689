//! What a solve returns, and the verification that every answer passes.

mod error;
mod solution;
pub mod verify;

pub use self::error::{Infeasible, InvalidProblem, Limit, LimitReason, NumericalFailure, SolveError, Unbounded};
pub use self::solution::{Basis, BasisStatus, Face, Partition, Solution, Status, relative_gap};
