//! The gallery of `lp-dsl`: ready models, each taking its data at run time, with sample data, and [`parts`] to
//! build others from.
//!
//! ```
//! use lp_models::transportation::{self, Transport};
//!
//! let plan = Transport::new(transportation::sample())?.solve()?;
//! assert!((plan.objective() - 1762.5).abs() < 1e-9);
//! # Ok::<(), lp_dsl::Error>(())
//! ```

#![forbid(unsafe_code)]

pub mod best_ratio;
pub mod blending;
pub mod cutting_stock;
pub mod diet;
pub mod energy_system;
pub mod facility_location;
pub mod factory;
pub mod farmer;
mod gallery;
pub mod line_fit;
pub mod lot_sizing;
pub mod lot_sizing_setups;
pub mod max_flow;
pub mod min_cost_flow;
pub mod multicommodity_flow;
pub mod paint;
pub mod parts;
mod stigler;
pub mod transportation;
pub mod two_products;

pub use gallery::{Entry, Instance, gallery};
