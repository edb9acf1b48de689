//! Elimination with partial pivoting of the last rows and columns of a kernel, once fill has made them nearly full.

use super::markowitz::UNINTERRUPTED_WORK;
use super::{Lu, NONE};
use crate::control::Interrupt;
use crate::linalg::simd::vectorized;
use crate::linalg::sparse::{Lists, reset};
use crate::tolerance::{NEGLIGIBLE, SINGULAR};

#[derive(Clone, Debug, Default)]
pub struct Dense {
    /// By columns.
    values: Vec<f64>,
    /// The basis's row of each dense row.
    rows: Vec<u32>,
    /// The kernel's column of each dense column.
    columns: Vec<usize>,
    dense_row: Vec<usize>,
}

impl Dense {
    /// Pivots on what is left of the kernel with the given `columns`, rows and positions. Returns its work.
    pub fn factorize(
        &mut self,
        lu: &mut Lu,
        columns: &Lists,
        row_ids: &[u32],
        positions: &[u32],
        interrupt: &Interrupt,
    ) -> u64 {
        self.load(lu, columns, row_ids, positions);
        let size = self.rows.len();
        let (mut rank, work) = (0, (size * size * (size / 10 + 4)) as u64);
        for column in (0..size).take_while(|_| work <= UNINTERRUPTED_WORK || !interrupt.is_due()) {
            let (done, rest) = self.values.split_at_mut((column + 1) * size);
            let pivot_column = &mut done[column * size..];
            let best = (rank..size).max_by(|&a, &b| pivot_column[a].abs().total_cmp(&pivot_column[b].abs()));
            let Some(best) = best.filter(|&best| pivot_column[best].abs() > SINGULAR) else { continue };
            pivot_column.swap(rank, best);
            self.rows.swap(rank, best);
            let pivot = pivot_column[rank];
            let multipliers = &mut pivot_column[rank + 1..];
            multipliers.iter_mut().for_each(|value| *value /= -pivot);
            vectorized(
                #[inline(always)]
                || {
                    for other in rest.chunks_exact_mut(size) {
                        other.swap(rank, best);
                        let factor = other[rank];
                        if factor.abs() > NEGLIGIBLE {
                            other[rank + 1..]
                                .iter_mut()
                                .zip(&*multipliers)
                                .for_each(|(value, by)| *value += factor * by);
                        }
                    }
                },
            );

            let kept = |index: u32, value: f64| (value.abs() > NEGLIGIBLE, index as usize, value);
            lu.record_pivot(self.rows[rank] as usize, positions[self.columns[column]] as usize, pivot);
            lu.lower_columns.add_kept(self.rows[rank + 1..].iter().zip(&*multipliers).map(|(&row, &by)| kept(row, by)));
            let upper = self.columns[column + 1..].iter().zip(rest.chunks_exact(size));
            lu.elimination.kernel_rows.add_kept(upper.map(|(&other, values)| kept(positions[other], values[rank])));
            rank += 1;
        }
        work
    }

    fn load(&mut self, lu: &Lu, columns: &Lists, row_ids: &[u32], positions: &[u32]) {
        self.rows.clear();
        self.dense_row.clear();
        for &row in row_ids {
            self.dense_row.push(self.rows.len());
            if lu.slot_of_row[row as usize] == NONE {
                self.rows.push(row);
            }
        }
        self.columns.clear();
        self.columns
            .extend((0..positions.len()).filter(|&column| lu.slot_of_position[positions[column] as usize] == NONE));
        self.columns.sort_unstable_by_key(|&column| (columns.len(column), column));
        let size = self.rows.len();
        reset(&mut self.values, size * size, 0.0);
        for (values, &column) in self.values.chunks_exact_mut(size).zip(&self.columns) {
            columns.get(column).for_each(|(row, value)| values[self.dense_row[row]] = value);
        }
    }
}
