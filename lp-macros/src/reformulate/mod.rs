//! Rewrites the forms that are not linear as they stand. Later stages do not learn of them.

pub mod epigraph;
