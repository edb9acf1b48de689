//! What all workers of one search share.

pub mod incumbent;
pub mod node_queue;
pub mod pseudocosts;
