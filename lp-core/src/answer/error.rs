//! The ways a solve ends without a solution.

use std::fmt;

use thiserror::Error;

use super::verify::{self, Fault};
use crate::problem::Defect;
use crate::{InvalidProblem, Limit, Problem};

/// Why there is no solution.
#[derive(Clone, Debug, Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The problem's data mean nothing, or ask for something that the solver does not do.
    #[error(transparent)]
    Invalid(#[from] InvalidProblem),
    /// No point meets all the constraints.
    #[error(transparent)]
    Infeasible(Infeasible),
    /// The objective can be improved without end.
    #[error(transparent)]
    Unbounded(Unbounded),
    /// A limit stopped the solve before it had a feasible point.
    #[error(transparent)]
    Limit(Limit),
    /// No answer passed the check against the original problem.
    #[error(transparent)]
    Numerical(NumericalFailure),
}

impl From<Defect> for SolveError {
    fn from(defect: Defect) -> Self {
        match defect {
            Defect::Invalid(invalid) => Self::Invalid(invalid),
            Defect::CrossedBounds(fault) => {
                Self::Infeasible(Infeasible { proof: Proof::CrossedBounds(fault), iterations: 0, work: 0 })
            }
        }
    }
}

impl SolveError {
    #[doc(hidden)]
    pub fn numerical(cause: impl Into<String>, iterations: u64) -> Self {
        Self::Numerical(NumericalFailure { cause: cause.into(), iterations })
    }

    /// The verdict that `problem` is infeasible, if the Farkas `multipliers` prove it.
    pub(crate) fn infeasible(
        problem: &Problem,
        multipliers: Vec<f64>,
        iterations: u64,
        work: u64,
    ) -> Result<Self, Fault> {
        Ok(Self::Infeasible(Infeasible::new(verify::infeasible(problem, multipliers)?, iterations, work)))
    }

    /// The verdict that a feasible `problem` is unbounded, if the `ray` proves it.
    pub(crate) fn unbounded(problem: &Problem, ray: Vec<f64>, iterations: u64, work: u64) -> Result<Self, Fault> {
        Ok(Self::Unbounded(Unbounded { ray: verify::unbounded(problem, ray)?, iterations, work }))
    }

    /// The number of iterations made before the solve ended.
    pub fn iterations(&self) -> u64 {
        match self {
            Self::Invalid(_) => 0,
            Self::Limit(limit) => limit.progress.iterations,
            Self::Infeasible(Infeasible { iterations, .. })
            | Self::Unbounded(Unbounded { iterations, .. })
            | Self::Numerical(NumericalFailure { iterations, .. }) => *iterations,
        }
    }

    /// The number of nodes that branch and cut searched before it found the problem infeasible or met a limit.
    pub fn nodes(&self) -> u64 {
        match self {
            Self::Limit(limit) => limit.progress.nodes,
            Self::Infeasible(Infeasible { proof: Proof::Search { nodes, .. }, .. }) => *nodes,
            _ => 0,
        }
    }
}

/// The proof that a problem is infeasible.
#[derive(Clone, Debug, Error)]
pub struct Infeasible {
    proof: Proof,
    iterations: u64,
    work: u64,
}

#[derive(Clone, Debug)]
enum Proof {
    Farkas(Vec<f64>),
    CrossedBounds(String),
    Search { nodes: u64, has_disjunctions: bool },
}

impl Infeasible {
    pub(crate) fn new(farkas: Vec<f64>, iterations: u64, work: u64) -> Self {
        Self { proof: Proof::Farkas(farkas), iterations, work }
    }

    pub(crate) fn searched(nodes: u64, iterations: u64, work: u64) -> Self {
        Self { proof: Proof::Search { nodes, has_disjunctions: false }, iterations, work }
    }

    pub(crate) fn among_alternatives(nodes: u64, iterations: u64, work: u64) -> Self {
        Self { proof: Proof::Search { nodes, has_disjunctions: true }, iterations, work }
    }

    /// Whether it was branch and cut that found no point, where the relaxation may have some.
    pub(crate) fn is_by_search(&self) -> bool {
        matches!(self.proof, Proof::Search { .. })
    }

    /// One multiplier `y` for each row, such that the least value of `y'r` over the row bounds exceeds the greatest
    /// value of `y'Ax` over the column bounds.
    ///
    /// `None` if the bounds of one row or column cross; the message then names it. `None` too if the
    /// [relaxation](Problem::relaxation) is feasible. Otherwise the bounds are those of the relaxation.
    pub fn farkas(&self) -> Option<&[f64]> {
        match &self.proof {
            Proof::Farkas(multipliers) => Some(multipliers),
            Proof::CrossedBounds(_) | Proof::Search { .. } => None,
        }
    }

    /// The work that the solve took, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub fn work(&self) -> u64 {
        self.work
    }
}

impl fmt::Display for Infeasible {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match &self.proof {
            Proof::Farkas(_) => "no point meets all the constraints",
            Proof::CrossedBounds(fault) => fault,
            Proof::Search { has_disjunctions: true, .. } => "no discrete choice lets a point meet all the constraints",
            Proof::Search { .. } => "no point with whole values in the integer columns meets all the constraints",
        };
        write!(formatter, "the problem is infeasible: {cause}")
    }
}

/// The proof that a feasible problem is unbounded.
#[derive(Clone, Debug, Error)]
#[error("the problem is unbounded: the objective can be improved without end")]
pub struct Unbounded {
    pub(crate) ray: Vec<f64>,
    pub(crate) iterations: u64,
    pub(crate) work: u64,
}

impl Unbounded {
    /// A direction, one entry for each column, that improves the objective and never leaves the feasible region.
    ///
    /// For an integer problem it is a ray of the relaxation, and a point with whole values is known to exist.
    pub fn ray(&self) -> &[f64] {
        &self.ray
    }

    /// The work that the solve took, in the units of [`Options::work_limit`](crate::Options::work_limit).
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// A solve that rounding errors defeated.
#[derive(Clone, Debug, Error)]
#[error("numerical failure: {cause}")]
pub struct NumericalFailure {
    pub(crate) cause: String,
    iterations: u64,
}
