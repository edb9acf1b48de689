//! The gallery of `lp-dsl`: ready models, each taking its data at run time, with sample data.
//!
//! ```
//! use lp_models::transportation::{self, Transport};
//!
//! let plan = Transport::new(transportation::sample())?.solve()?;
//! assert!((plan.objective() - 1762.5).abs() < 1e-9);
//! # Ok::<(), lp_dsl::Error>(())
//! ```

#![forbid(unsafe_code)]

pub mod diet;
mod gallery;
pub mod lot_sizing;
pub mod max_flow;
mod stigler;
pub mod transportation;

pub use gallery::{Entry, Instance, gallery};
