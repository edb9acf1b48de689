//! What a solve returns, and the verification that every answer passes.

mod basis;
mod claim;
mod error;
mod solution;
pub mod verify;

pub use self::basis::{Basis, BasisStatus, Face, Partition};
pub use self::claim::{Claim, Verified, Verifier};
pub use self::error::{Infeasible, NumericalFailure, SolveError, Unbounded};
pub use self::solution::{Solution, Status};
