//! What an optimum says about other data: ranges at one basis, and the optimal value over many.

mod frontier;
mod parametric;
mod sensitivity;

pub use parametric::{Curve, Optimum, Parameter, Piece};
pub use sensitivity::Sensitivity;
