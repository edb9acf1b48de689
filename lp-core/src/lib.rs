//! The solver of lp-dsl: sparse matrices in, verified answers out.
#![allow(dead_code)]

mod error;
#[cfg(feature = "files")]
pub mod format;
mod options;
mod problem;
mod solution;
mod solve;

pub use sprs;

pub use error::{Infeasible, InvalidProblem, Limit, LimitReason, NumericalFailure, SolveError, Unbounded};
pub use options::{Method, Options};
pub use problem::{Names, Parts, Problem, Sense};
pub use solution::{Basis, BasisStatus, Solution, Status};
