//! The problem in the simplex method's computational form, and the way back to its own units.

use crate::Problem;
use crate::linalg::sparse::Lists;
use crate::problem::RowIndex;
use crate::tolerance::MULTIPLIER_NOISE;
use crate::transform::Scaling;

/// The scaled matrix `[A I]`. No iteration changes it.
#[derive(Clone, Debug)]
pub struct ScaledProblem {
    pub rows: usize,
    pub columns: usize,
    pub scaling: Scaling,
    /// The constant of the objective, in the problem's own units.
    pub offset: f64,
    /// By columns, and then the [empty column](Self::empty_column).
    pub matrix: Lists,
}

impl ScaledProblem {
    pub fn new(problem: &Problem, scaling: Scaling) -> Self {
        let (rows, columns) = (problem.num_rows(), problem.num_columns());
        let mut matrix = Lists::with_capacity(columns + rows + 1, problem.num_nonzeros() + rows);
        for (column, &scale) in scaling.columns.iter().enumerate() {
            matrix.add_kept(
                problem.entries(column).map(|(row, value)| (value != 0.0, row, value * scale * scaling.rows[row])),
            );
        }
        Self::with_logicals(matrix, scaling, problem.offset())
    }

    /// Completes the scaled structural columns.
    pub fn with_logicals(mut matrix: Lists, scaling: Scaling, offset: f64) -> Self {
        let (rows, columns) = (scaling.rows.len(), scaling.columns.len());
        (0..rows).for_each(|row| matrix.add(std::iter::once((row, 1.0))));
        matrix.open(0);
        Self { rows, columns, scaling, offset, matrix }
    }

    #[inline(always)]
    pub fn variables(&self) -> usize {
        self.columns + self.rows
    }

    /// Stands in for the members that a given basis lacks. The factorisation finds it dependent, and puts a logical in
    /// its place.
    pub fn empty_column(&self) -> u32 {
        self.variables() as u32
    }

    // Adding zero turns a negative zero into a plain one.

    pub fn unscale_columns(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().zip(&self.scaling.columns).for_each(|(value, scale)| *value = *value * scale + 0.0);
        values
    }

    pub fn unscale_rows(&self, mut duals: Vec<f64>, factor: f64) -> Vec<f64> {
        duals.iter_mut().zip(&self.scaling.rows).for_each(|(dual, scale)| *dual = *dual * scale * factor + 0.0);
        duals
    }

    /// Like [`unscale_rows`](Self::unscale_rows) for a sparse vector, whose noise it drops.
    pub fn unscaled_multipliers(&self, scaled: impl Iterator<Item = (usize, f64)> + Clone, factor: f64) -> Multipliers {
        let noise = MULTIPLIER_NOISE * scaled.clone().fold(0.0, |largest, (_, value)| value.abs().max(largest));
        let kept = scaled.filter(|(_, value)| value.abs() > noise);
        kept.map(|(row, value)| (row.into(), factor * value * self.scaling.rows[row])).collect()
    }
}

/// The weights of some rows in a sum of rows. One is positive for a lower limit.
pub type Multipliers = Vec<(RowIndex, f64)>;
