//! Where columns and rows stand: in one basis, or over the whole optimal face.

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
    /// Held at zero: it has no bounds, or only ones so large that the solve did without them.
    Free,
}

impl BasisStatus {
    /// The bound that a positive or a negative direction leads to.
    pub(crate) fn toward(direction: f64) -> Self {
        if direction > 0.0 { Self::AtUpper } else { Self::AtLower }
    }

    /// One for the upper bound, and otherwise minus one.
    pub(crate) fn direction(self) -> f64 {
        if self == Self::AtUpper { 1.0 } else { -1.0 }
    }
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
