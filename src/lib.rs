//! Algebraic modelling for Rust. Write a model in index notation inside [`model!`]; the compiler checks it and
//! expands it into sparse matrices, and a pure-Rust solver gives a verified answer.
//!
//! ```
//! use lp_dsl::{Table, model};
//!
//! model! {
//!     Bakery {
//!         set Goods;
//!         param profit[Goods];
//!         param flour[Goods] >= 0;
//!
//!         var bake[Goods] >= 0, <= 40;
//!
//!         maximize income: sum(profit[g] * bake[g] for g in Goods);
//!         constraint stock: sum(flour[g] * bake[g] for g in Goods) <= 30;
//!     }
//! }
//!
//! let plan = Bakery::new(BakeryData {
//!     goods: ["bread", "cake"].into(),
//!     profit: [("bread", 2.0), ("cake", 3.0)].into(),
//!     flour: Table::in_order([0.5, 0.25]),
//! })?
//! .solve()?;
//! assert!((plan.income - 200.0).abs() < 1e-9);
//! assert!((plan.bake["cake"] - 40.0).abs() < 1e-9);
//! # Ok::<(), lp_dsl::Error>(())
//! ```
//!
//! Data goes in as [`Set`]s and [`Table`]s. A solution has a field for each variable ([`Variables`]), `let`
//! ([`Values`]) and constraint ([`Rows`]), and the methods of [`Answer`]. A model also has those of
//! [`Planning`]. The [`solver`] also works alone.

#![forbid(unsafe_code)]

#[doc(hidden)]
#[path = "runtime/mod.rs"]
pub mod __private;
mod answer;
mod data;
mod error;
#[cfg(feature = "files")]
#[allow(missing_docs, reason = "what generated code reaches is no stable interface")]
mod files;
#[cfg(doctest)]
mod manual;
#[cfg(feature = "report")]
mod report;

pub use __private::planning::{Planning, Violation};
pub use answer::relaxed::{Change, Leeway, Relaxed};
pub use answer::{Answer, Column, Integer, Linear, Priced, Row, Rows, Sensitivity, Values, Variables};
pub use data::account::{Account, Input, Unused, UnusedKind, Warning};
pub use data::{IntoData, IntoKey, Key, Set, Table};
pub use error::{DataError, Error, Infeasible, NoBestRatio, Unbounded, Unsupported};
/// The solver, for problems given as matrices or files. It is the crate `lp-core`.
pub use lp_core as solver;
pub use lp_core::{Cancel, Curve, Limit, LimitReason, Method, Options, Problem, Progress, Stage, Status};
#[cfg(feature = "decomposition")]
pub use lp_core::{Rank, rank};
#[cfg(feature = "report")]
pub use report::{draw_region, draw_region_with};

/// Declares optimisation models.
///
#[doc = include_str!("../docs/language.md")]
#[macro_export]
macro_rules! model {
    // Only a declarative macro knows the path of its crate, which the user may have renamed or re-exported.
    ($($declarations:tt)*) => { $crate::__private::compile_models! { $crate $($declarations)* } };
}

/// Declares parts: pieces of models that are checked where they are written, and used from any module or crate.
///
#[doc = include_str!("../docs/parts.md")]
#[macro_export]
macro_rules! part {
    ($($parts:tt)*) => { $crate::__private::compile_parts! { $crate $($parts)* } };
}

/// The most rows, columns or nonzeros, or members of one set or table, that `new` builds.
///
/// Each model's `with_size_limit` takes another limit, up to about four billion.
pub const DEFAULT_SIZE_LIMIT: usize = lp_engine::DEFAULT_SIZE_LIMIT;
