//! Which solutions have prices, as a type.

/// Marks the solution of a linear model, or of a relaxation. It has duals, reduced costs and ranges.
#[derive(Clone, Copy, Debug)]
pub enum Linear {}

/// Marks the solution of a model that may have integer variables. It has no duals.
#[derive(Clone, Copy, Debug)]
pub enum Integer {}

/// The solutions that have duals, reduced costs and ranges: only the [`Linear`] ones.
#[diagnostic::on_unimplemented(
    message = "a solution with integer variables has no duals, reduced costs or ranges",
    label = "this needs a linear solution",
    note = "`solve_fixed(&plan)` holds the integers, and `solve_relaxation()` lets them take any value; both solutions have them"
)]
pub trait Priced: sealed::Sealed {}

impl Priced for Linear {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for super::Linear {}
}
