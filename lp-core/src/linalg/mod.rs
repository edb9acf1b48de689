//! Sparse linear algebra: vectors and matrices, and LU and Cholesky factors.

#[cfg(feature = "ipm")]
pub mod cholesky;
pub mod leaders;
pub mod lu;
pub mod simd;
pub mod sparse;
