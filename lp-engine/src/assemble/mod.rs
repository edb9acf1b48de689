//! What a model's loops write into, and the trait by which they are run.

pub mod columns;
pub mod expressions;
pub mod program;
pub mod rows;
pub mod share;
pub mod tuples;
