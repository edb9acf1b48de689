//! Modelling forms that are not rows and columns. Each file rewrites one, and carries the answer back.

pub mod big_m;
pub mod charnes_cooper;
pub mod epigraph;
