//! What a successful solve returns.

use crate::problem::require_length;
use crate::{InvalidProblem, Problem};

/// How good a solution is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// Feasibility and the duality gap were checked on the original problem. For an integer problem, feasibility was
    /// checked and the search closed the gap as far as [`Options::mip_gap`](crate::Options::mip_gap) asks.
    Optimal,
    /// A limit stopped the solve. The values were checked to be feasible, but better ones may exist.
    Feasible,
}

impl Status {
    /// The bound that this status alone gives for a solution of a linear `problem`.
    pub(crate) fn bound(self, problem: &Problem, objective: f64) -> f64 {
        if self == Self::Optimal { objective } else { -problem.sense().sign() * f64::INFINITY }
    }
}

#[doc(hidden)]
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    if objective == bound { 0.0 } else { (objective - bound).abs() / objective.abs() }
}

/// Where a column's value or a row's activity stands in a basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BasisStatus {
    /// Determined by the others.
    Basic,
    /// Held at its lower bound.
    AtLower,
    /// Held at its upper bound.
    AtUpper,
    /// Held at zero: it has no bounds, or only ones so remote that the solve did without them.
    Free,
}

/// A simplex basis: the status of every column and row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Basis {
    columns: Vec<BasisStatus>,
    rows: Vec<BasisStatus>,
}

impl Basis {
    /// A basis to start from. It need not be valid: see [`Problem::solve_from`](crate::Problem::solve_from).
    pub fn new(columns: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        Self { columns, rows }
    }

    /// The status of each column.
    pub fn columns(&self) -> &[BasisStatus] {
        &self.columns
    }

    /// The status of each row.
    pub fn rows(&self) -> &[BasisStatus] {
        &self.rows
    }
}

/// A solution that was checked against the original problem.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) status: Status,
    pub(crate) objective: f64,
    pub(crate) bound: f64,
    pub(crate) nodes: u64,
    pub(crate) values: Vec<f64>,
    pub(crate) activities: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    pub(crate) reduced_costs: Vec<f64>,
    pub(crate) iterations: u64,
    pub(crate) basis: Option<Basis>,
    pub(crate) partition: Option<Partition>,
}

/// Where a column or a row lies over all optimal solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Face {
    /// At its lower bound in every one. So is whatever has equal bounds.
    AtLower,
    /// At its upper bound in every one.
    AtUpper,
    /// Strictly between its bounds in some, and so with no reduced cost or dual in any.
    Between,
}

/// The optimal partition: which columns and rows are at a bound in every optimal solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    pub(crate) columns: Vec<Face>,
    pub(crate) rows: Vec<Face>,
}

impl Partition {
    /// The place of each column.
    pub fn columns(&self) -> &[Face] {
        &self.columns
    }

    /// The place of each row.
    pub fn rows(&self) -> &[Face] {
        &self.rows
    }
}

impl Solution {
    /// Refuses a solution that cannot be one of `problem`.
    pub(crate) fn require_shape_of(&self, problem: &Problem) -> Result<(), InvalidProblem> {
        require_length("values in the solution", self.values.len(), problem.num_columns())?;
        require_length("rows in the solution", self.activities.len(), problem.num_rows())?;
        require_length("duals in the solution", self.duals.len(), problem.num_rows())
    }

    /// The optimal partition, after the interior-point method with no crossover.
    pub fn partition(&self) -> Option<&Partition> {
        self.partition.as_ref()
    }

    /// Whether the solution is optimal or only feasible.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The objective, with its constant.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// A value that no solution's objective is better than: the objective itself at a linear optimum, and infinite if
    /// none is known.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The distance from the objective to the [bound](Self::bound), as a share of the objective's magnitude.
    pub fn gap(&self) -> f64 {
        relative_gap(self.objective, self.bound)
    }

    /// The number of nodes of the search tree; zero for a linear problem.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The value `x` of each column. That of an integer column is exactly whole.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value `Ax` of each row.
    pub fn activities(&self) -> &[f64] {
        &self.activities
    }

    /// For each row, the change `y` of the objective per unit increase of its right-hand side, in either sense.
    ///
    /// They are prices only if the status is [`Status::Optimal`]. An integer problem has none.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// For each column, `c - A'y`. An integer problem has none.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }

    /// The number of iterations that the solve took.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The final basis, if the method ends with one, as the simplex methods do and branch and cut does not.
    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }
}
