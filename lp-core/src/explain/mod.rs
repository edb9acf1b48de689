//! Narrows the certificate of an infeasible or unbounded problem down to one that a person can read.

mod conflict;
mod integer;
mod probe;
mod ray;
mod relax;

pub use conflict::{Condition, Conflict};
pub use probe::part_of;
pub use relax::{Relaxation, Shift};
