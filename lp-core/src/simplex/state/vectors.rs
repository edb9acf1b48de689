//! The vectors of one iteration, which keep their memory from one to the next.

use super::ScaledProblem;
use crate::linalg::lu::{Density, Pair};
use crate::linalg::sparse::Packed;

/// The result of an FTRAN or a BTRAN, with the history that predicts how sparse the next is.
#[derive(Clone, Debug, Default)]
pub struct Solved<T = f64> {
    pub entries: Packed<T>,
    pub density: Density,
}

#[derive(Clone, Debug, Default)]
pub struct PivotVectors {
    /// The leaving position's row of the inverse, and that row times the matrix.
    pub inverse_row: Solved,
    pub pivot_row: Packed,
    /// The inverse times the entering column, and times the flipped columns.
    pub pivot_column: Solved,
    pub flip_effect: Solved,
    /// The pivot column of the dual simplex, and beside it the inverse times `inverse_row`.
    pub paired_column: Solved<Pair>,
    /// One number for each row, all zero between uses.
    pub scratch: Vec<f64>,
}

impl PivotVectors {
    /// Makes room for the rows and the variables of `lp`. The densities stay.
    pub fn fitted_to(mut self, lp: &ScaledProblem) -> Self {
        for Solved { entries, .. } in [&mut self.inverse_row, &mut self.pivot_column, &mut self.flip_effect] {
            *entries = Packed::new(lp.rows);
        }
        (self.paired_column.entries, self.pivot_row) = (Packed::new(lp.rows), Packed::new(lp.variables()));
        self.scratch.resize(lp.rows, 0.0);
        self
    }
}
