//! What the simplex method shows of itself.

use super::tableau::Tableau;
use crate::textbook::fraction::{Fraction, rounded};

/// What the method is working on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Primal pivots on the sum of the artificial variables, the row `w`.
    One,
    /// Primal pivots on the objective with M times that sum as a penalty.
    BigM,
    /// Primal pivots on the objective, the row `z`.
    Two,
    /// Dual pivots on the row `w`: the objective without the costs that have the wrong sign.
    DualOne,
    /// Dual pivots on the objective.
    Dual,
}

impl Phase {
    pub(super) fn is_dual(self) -> bool {
        matches!(self, Self::DualOne | Self::Dual)
    }
}

/// What the method reads from a tableau. A row counts in [`Step::basis`], and a column in [`Step::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// One variable takes the place of another in the basis.
    Pivot {
        /// The row of the one that leaves.
        row: usize,
        /// The one that enters.
        column: usize,
        /// Whether the one that leaves does so at its upper bound, and is complemented.
        to_upper: bool,
    },
    /// A nonbasic variable moves to its other bound, and is complemented.
    Flip {
        /// The variable.
        column: usize,
    },
    /// The basis is feasible, so phase two begins.
    Feasible,
    /// The method has been here before, so Bland's rule takes over.
    Cycle {
        /// The number of the step that had the same basis.
        since: usize,
    },
    /// An integer variable is fractional, so a cut is added.
    Cut {
        /// The row that the cut is made from.
        row: usize,
    },
    /// No step improves the objective.
    Optimal,
    /// No step brings the basis nearer to being feasible.
    Infeasible {
        /// In the dual method, the row that cannot hold.
        row: Option<usize>,
    },
    /// Nothing stops a variable that improves the objective. An integer problem still has to show an integer point.
    Unbounded {
        /// The variable.
        column: usize,
    },
    /// The cuts have reached their limit, or their fractions have grown to hundreds of digits.
    GiveUp,
}

/// A tableau, and what the method does with it. It prints as text, with the pivot in brackets.
#[derive(Clone, Debug)]
pub struct Step {
    /// How many steps came before.
    pub number: usize,
    /// What the method is working on.
    pub phase: Phase,
    /// What it does with this tableau.
    pub action: Action,
    pub(super) tableau: Tableau,
    /// Whether the objective was given up, since the relaxation is unbounded.
    pub(super) seeks_any_point: bool,
}

impl Step {
    /// The name of each column of the tableau. `x'` stands for the upper bound of `x` less `x`.
    pub fn variables(&self) -> Vec<String> {
        let variables = self.tableau.variables.iter();
        variables.map(|it| it.name.clone() + if it.is_complemented { "'" } else { "" }).collect()
    }

    /// The basic variable of each row.
    pub fn basis(&self) -> &[usize] {
        &self.tableau.basis
    }

    /// Each row's entries, and the value of its basic variable.
    pub fn rows(&self) -> impl Iterator<Item = (&[Fraction], &Fraction)> {
        self.tableau.rows.iter().map(|row| (&row.entries[..], &row.value))
    }

    /// The change of the objective per unit of each variable. The printed row `z` has the opposite signs.
    pub fn reduced_costs(&self) -> Vec<Fraction> {
        self.tableau.costs.entries.iter().map(|cost| cost * &self.tableau.sense).collect()
    }

    /// The value of the row `z`: the objective at the basic solution.
    pub fn objective(&self) -> Fraction {
        -&self.tableau.costs.value * &self.tableau.sense
    }

    /// The basic solution, in the columns of the problem.
    pub fn point(&self) -> Vec<Fraction> {
        self.tableau.point()
    }

    /// The same in floating point.
    pub fn values(&self) -> Vec<f64> {
        rounded(&self.point())
    }
}
