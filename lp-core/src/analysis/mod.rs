//! What an optimum says about other data: ranges at one basis, and the optimal value over many.

mod curve;
mod frontier;
mod sensitivity;

pub use curve::{Curve, Optimum, Parameter, Piece};
pub use sensitivity::Sensitivity;
