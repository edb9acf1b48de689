//! The parts of the state that both simplex methods work on. Each keeps an invariant of its own.

mod basis;
mod bounds;
mod column_slices;
mod costs;
mod factors;
mod row_matrix;
mod scaled;
mod status;
mod values;
mod vectors;

pub use self::basis::BasisState;
pub use self::bounds::{BoundArrays, Bounds};
pub use self::costs::Costs;
pub use self::factors::{Checkpoint, Factors, Verdict};
pub use self::scaled::{Multipliers, ScaledProblem};
pub use self::status::State;
pub use self::values::{BasicValue, BasicValues};
pub use self::vectors::{PivotVectors, Solved};
