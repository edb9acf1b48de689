//! Equivalent forms of a problem, each with the way back.

pub mod dualize;
pub mod large_bounds;
pub mod scaling;
mod standard_form;

pub use self::scaling::Scaling;
pub use self::standard_form::Form;
