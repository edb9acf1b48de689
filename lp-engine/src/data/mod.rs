//! A model's labels, sets and tables, and the store that holds them.

pub mod counting_sort;
pub mod domain;
pub mod expressions;
pub mod fault;
pub mod forms;
pub mod given;
pub mod graph;
pub mod index;
pub mod labels;
pub mod set;
pub mod store;
