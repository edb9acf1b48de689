//! What a model of `lp-dsl` is built on: sets, tables and matrix assembly.
//!
//! This crate is internal to `lp-dsl` and has no stable interface. Generated loops call it at run time, and the
//! macro calls it to evaluate literal data while compiling, so both give the same matrix and the same messages.
//!
//! Every index belongs to one *root* set and is held as a `u32` position in it. Subsets and sets of tuples are
//! lists of such positions. A declaration ranges over a [`Domain`], a product of sets.

#![forbid(unsafe_code)]

mod assemble;
mod build;
mod columns;
mod domain;
mod explain;
mod expressions;
mod fault;
mod given;
mod helpers;
mod index;
mod indicators;
mod labels;
mod parameter;
mod ratio;
pub mod schema;
mod set;
mod share;
mod solve;
mod store;
mod subset;
mod text;

pub use assemble::{Costs, Matrix, Numbers, Sink};
pub use build::{DEFAULT_SIZE_LIMIT, Program, Step, build, check_data};
pub use columns::ColumnWriter;
pub use domain::Domain;
pub use explain::{ConflictReport, Expanded, Finding, RayReport};
pub use expressions::{ExpressionWriter, Expressions};
pub use fault::{Fault, Place};
pub use given::{Given, Keys, Layer, Values};
pub use index::{Index, digest};
pub use indicators::missing_bound;
pub use labels::{ABSENT, Labels, Member, as_integer, from_integer};
pub use set::Set;
pub use share::OwnBlocks;
pub use solve::{Built, Failure, Point};
pub use store::{Family, Store};
pub use subset::Tuples;
pub use text::{count, nearest, number, sentence_list};

/// The greater of two numbers. Unlike `f64::max`, it is the same for 0 and -0 however it is compiled.
#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if b > a || b.is_nan() { b } else { a }
}

/// The lesser of two numbers, like [`greater`].
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if b < a || b.is_nan() { b } else { a }
}
