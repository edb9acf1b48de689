//! What the other libraries make. They stop at their own expressions, before any column-wise matrix.

use good_lp::{Constraint, Expression, ProblemVariables};

pub type GoodLp = (ProblemVariables, Expression, Vec<Constraint>);
