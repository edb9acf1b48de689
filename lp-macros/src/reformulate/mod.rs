//! Rewrites the forms that are not plain rows as they stand. Later stages do not learn of them.

pub mod epigraph;
pub mod lets;
mod piecewise;
pub mod two_sided;
