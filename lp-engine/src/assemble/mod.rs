//! What a model's loops write into, and the trait by which they are run.

pub mod columns;
pub mod rows;
pub mod share;
