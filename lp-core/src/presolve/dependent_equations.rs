//! Finds linearly dependent equations by Gaussian elimination, under a limit on work. See Andersen, "Finding all
//! linearly dependent rows in large-scale linear programming" (1995).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matrix::{Entry, Matrix};
use super::{Presolver, STEPS_BETWEEN_LOOKS, cancelled, overlooked_violation};
use crate::problem::{ByColumn, ByRow, ColIndex, RowIndex};
use crate::tolerance::MARKOWITZ;

/// The elimination may take this many steps for each entry of the equations. Networks need about two.
const WORK_PER_ENTRY: usize = 4;

impl Presolver<'_> {
    pub(super) fn drop_dependent_equations(&mut self) {
        let equations = self.suspect_equations();
        let mut entries = Vec::new();
        for (row, &equation) in equations.iter_enumerated() {
            entries.extend(self.matrix.row(equation).map(|(column, value)| Entry { row, column, value }));
        }
        if entries.is_empty() {
            return;
        }
        let mut work_left = WORK_PER_ENTRY * entries.len();
        self.work += 10 * work_left as u64;
        let mut matrix = Matrix::new(equations.len(), self.costs.len(), entries);
        let mut sides: ByRow<f64> = equations.iter().map(|row| self.limits[*row].lower).collect();
        let columns = ColIndex::all(self.costs.len()).filter(|column| matrix.column_len(*column) > 0);
        let mut shortest: BinaryHeap<_> = columns.map(|column| Reverse((matrix.column_len(column), column))).collect();
        let mut next_look = STEPS_BETWEEN_LOOKS;
        while let Some(Reverse((length, column))) = shortest.pop() {
            if matrix.column_len(column) != length {
                shortest.extend((matrix.column_len(column) > 0).then(|| Reverse((matrix.column_len(column), column))));
                continue;
            }
            let targets: Vec<(RowIndex, f64)> = matrix.column(column).collect();
            let largest = targets.iter().fold(0.0, |largest, (_, value)| value.abs().max(largest));
            let stable = targets.iter().filter(|(_, value)| value.abs() >= MARKOWITZ * largest);
            let Some(&(row, pivot)) = stable.min_by_key(|(row, _)| matrix.row_len(*row)) else { continue };
            let Some(left) = work_left.checked_sub((length - 1) * matrix.row_len(row)) else { return };
            work_left = left;
            if matrix.steps() >= next_look {
                next_look = matrix.steps() + STEPS_BETWEEN_LOOKS;
                if matrix.steps() >= self.most_steps || (self.is_interrupted)() {
                    return;
                }
            }
            matrix.clear_column(column);
            let terms: Vec<(ColIndex, f64)> = matrix.row(row).collect();
            matrix.clear_row(row);
            for (target, value) in targets.into_iter().filter(|(target, _)| *target != row) {
                terms.iter().for_each(|(other, entry)| _ = matrix.add(target, *other, -value / pivot * entry));
                sides[target] = cancelled(sides[target], -value / pivot * sides[row]);
                // One that contradicts the others stays, for the simplex method to prove it.
                if matrix.row_len(target) == 0 && sides[target].abs() <= overlooked_violation(0.0) {
                    self.drop_row(equations[target]);
                }
            }
        }
    }

    /// The equations that are left when each that has a column to itself among them is peeled off.
    fn suspect_equations(&self) -> ByRow<RowIndex> {
        let mut is_suspect: ByRow<bool> =
            RowIndex::all(self.limits.len()).map(|row| self.has_row[row] && self.limits[row].is_point()).collect();
        let count = |column: ColIndex| self.matrix.column(column).filter(|(row, _)| is_suspect[*row]).count();
        let mut counts: ByColumn<usize> = ColIndex::all(self.costs.len()).map(count).collect();
        let mut lone: Vec<ColIndex> = ColIndex::all(counts.len()).filter(|column| counts[*column] == 1).collect();
        while let Some(column) = lone.pop() {
            let Some((row, _)) = self.matrix.column(column).find(|(row, _)| is_suspect[*row]) else { continue };
            is_suspect[row] = false;
            for (other, _) in self.matrix.row(row) {
                counts[other] -= 1;
                lone.extend((counts[other] == 1).then_some(other));
            }
        }
        RowIndex::all(is_suspect.len()).filter(|row| is_suspect[*row]).collect()
    }
}
