//! Defines each set and parameter from its data, its source or its loop, and checks it.

pub mod parameters;
pub mod sets;
