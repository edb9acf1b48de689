//! Algebraic modelling for Rust.
