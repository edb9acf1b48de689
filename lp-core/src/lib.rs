//! The solver of lp-dsl: sparse matrices in, verified answers out.

mod analysis;
mod answer;
mod control;
#[cfg(feature = "decomposition")]
mod decomposition;
mod diagnosis;
#[cfg(feature = "files")]
pub mod format;
mod incremental;
#[cfg(feature = "ipm")]
mod ipm;
mod linalg;
mod lp;
mod mip;
mod presolve;
mod problem;
mod simplex;
#[cfg(feature = "textbook")]
pub mod textbook;
mod tolerance;
mod transform;

pub use sprs;

pub use analysis::{Curve, Optimum, Parameter, Piece, Sensitivity};
pub use answer::{Basis, BasisStatus, Face, Partition, Solution, Status, relative_gap};
pub use answer::{Infeasible, InvalidProblem, Limit, LimitReason, NumericalFailure, SolveError, Unbounded};
pub use control::{Cancel, Method, Options, Progress, Stage};
#[cfg(feature = "decomposition")]
pub use decomposition::{Blocks, Rank, agree, rank};
pub use diagnosis::{Condition, Conflict, Relaxation, Shift};
pub use incremental::{Additions, Incremental};
pub use problem::{Names, Parts, Problem, Sense};
#[doc(hidden)]
pub use problem::{harmless, is_active};
pub use transform::Form;
