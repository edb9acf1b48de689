//! Narrows the certificate of an infeasible or unbounded problem down to one that a person can read.

mod feasibility_relaxation;
mod iis;
mod oracle;
mod ray;

pub use feasibility_relaxation::{Relaxation, Shift};
pub use iis::{Condition, Conflict};
