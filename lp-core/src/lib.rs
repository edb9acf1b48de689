//! The solver of lp-dsl.
