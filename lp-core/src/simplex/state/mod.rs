//! The parts of the state that both simplex methods work on. Each keeps an invariant of its own.

pub mod basis;
mod column_slices;
pub mod row_matrix;
