//! The forms of a model that the stages hand on: as written, and typed. Also their errors.

pub mod diagnostics;
pub mod expr;
mod hidden;
pub mod latex;
pub mod model;
pub mod name;
pub mod syntax;
