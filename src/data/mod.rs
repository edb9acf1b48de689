//! A model's data: sets and tables of labelled values.

pub mod account;
#[allow(missing_docs, reason = "only generated code reaches it")]
pub mod fields;
mod key;
mod list;
#[allow(missing_docs, reason = "only generated code reaches it")]
pub mod numbers;
pub mod provenance;
mod set;
mod table;

#[cfg(feature = "files")]
pub(crate) use key::sealed::LabelSource;
pub use key::{IntoData, IntoKey, Key};
pub(crate) use list::List;
pub use set::Set;
pub use table::Table;
pub(crate) use table::{keys_of, no_such_member, position_in};
