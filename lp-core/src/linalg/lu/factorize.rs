//! Factorisation: unit columns, column singletons and row singletons first, which cause no fill, then the kernel.

use super::markowitz::Kernel;
use super::{Lu, NONE};
use crate::control::Interrupt;
use crate::linalg::sparse::{Lists, reset};
use crate::tolerance::SINGULAR;

/// A column of a singular basis that gave way to a unit column.
#[derive(Clone, Copy, Debug)]
pub struct Replacement {
    pub position: usize,
    pub row: usize,
}

/// The memory that a factorisation works in.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    /// A copy of the basis by position. It is read many times, and fits a cache better.
    basis: Lists,
    /// By position: the entries outside the rows of unit columns.
    columns: Lists<()>,
    /// The transpose of `columns`.
    rows: Lists<()>,
    counts: Vec<u32>,
    queue: Vec<u32>,
    kernel: Kernel,
    /// The kernel's part of `U`, by slot counted from the kernel's first; the indices are positions.
    pub kernel_rows: Lists,
    kernel_columns: Lists,
}

impl Lu {
    /// Factorises the basis whose position `p` holds column `basic[p]` of `matrix`.
    ///
    /// If it is singular, the factors are those of the basis with the returned replacements made.
    /// A long factorisation that is interrupted treats the columns that it has not reached in the same way.
    pub fn factorize(&mut self, matrix: &Lists, basic: &[u32], interrupt: &Interrupt) -> Vec<Replacement> {
        self.start();
        self.pivot_on_unit_columns(matrix, basic);
        let basis = std::mem::take(&mut self.elimination.basis);
        self.pivot_on_column_singletons(&basis);
        self.first_lower = self.row_of_slot.len();
        (0..self.first_lower).for_each(|_| self.lower_columns.open(0));
        self.pivot_on_row_singletons(&basis);

        let first_kernel = self.row_of_slot.len();
        let mut kernel = std::mem::take(&mut self.elimination.kernel);
        let kernel_work = kernel.factorize(self, &basis, interrupt);
        self.elimination.kernel = kernel;

        let rank = self.row_of_slot.len();
        let replacements = self.complete_with_unit_columns();
        self.assemble(&basis, first_kernel..rank);
        self.elimination.basis = basis;
        let entries = self.lower_columns.size() + self.upper_columns.size();
        self.factor_work = kernel_work + (12 * self.size + 20 * (self.size - self.units) + 8 * entries) as u64;
        self.work += self.factor_work;
        replacements
    }

    fn start(&mut self) {
        reset(&mut self.slot_of_row, self.size, NONE);
        reset(&mut self.slot_of_position, self.size, NONE);
        self.row_of_slot.clear();
        self.position_of_slot.clear();
        self.inverse_pivots.clear();
        self.lower_columns.clear();
        self.upper_columns.clear();
        self.row_etas.clear();
        self.retired.clear();
        self.eta_columns.clear();
        self.transposed_etas = 0;
        self.elimination.kernel_rows.clear();
        (self.update_work, self.growth) = (0, 0);
    }

    /// Gives the next slot to a pivot.
    #[inline]
    pub(super) fn record_pivot(&mut self, row: usize, position: usize, value: f64) {
        let slot = self.row_of_slot.len() as u32;
        (self.slot_of_row[row], self.slot_of_position[position]) = (slot, slot);
        self.row_of_slot.push(row as u32);
        self.position_of_slot.push(position as u32);
        self.inverse_pivots.push(1.0 / value);
    }

    fn pivot_on_unit_columns(&mut self, matrix: &Lists, basic: &[u32]) {
        self.elimination.basis.gather(matrix, basic);
        for position in 0..self.size {
            if let [row] = *self.elimination.basis.indices(position)
                && let row = row as usize
                && self.elimination.basis.find(position, row) == 1.0
                && self.slot_of_row[row] == NONE
            {
                self.record_pivot(row, position, 1.0);
            }
        }
        self.units = self.row_of_slot.len();
        let Elimination { basis, columns, rows, .. } = &mut self.elimination;
        columns.clear();
        for position in 0..self.size {
            let entries = basis.indices(position).iter().map(|&row| row as usize);
            columns.add_kept(entries.map(|row| (self.slot_of_row[row] == NONE, row, ())));
        }
        rows.transpose(columns, self.size, 0);
    }

    fn pivot_on_column_singletons(&mut self, basis: &Lists) {
        let Elimination { columns, counts, queue, .. } = &mut self.elimination;
        counts.clear();
        counts.extend((0..self.size).map(|position| columns.len(position) as u32));
        queue.clear();
        queue.extend((0..self.size as u32).filter(|&position| counts[position as usize] == 1));
        while let Some(position) = self.elimination.queue.pop() {
            let mut entries = basis.get(position as usize);
            let Some((row, value)) =
                entries.find(|&(row, value)| self.slot_of_row[row] == NONE && value.abs() > SINGULAR)
            else {
                continue;
            };
            self.record_pivot(row, position as usize, value);
            let Elimination { rows, counts, queue, .. } = &mut self.elimination;
            for &other in rows.indices(row) {
                counts[other as usize] -= 1;
                if counts[other as usize] == 1 {
                    queue.push(other);
                }
            }
        }
    }

    fn pivot_on_row_singletons(&mut self, basis: &Lists) {
        // A column singleton has no entry in a row that is still open, so the counts of those rows are whole.
        let Elimination { rows, counts, queue, .. } = &mut self.elimination;
        counts.clear();
        counts.extend((0..self.size).map(|row| if self.slot_of_row[row] == NONE { rows.len(row) as u32 } else { 0 }));
        queue.extend((0..self.size as u32).filter(|&row| counts[row as usize] == 1));
        while let Some(row) = self.elimination.queue.pop() {
            let row = row as usize;
            let mut positions = self.elimination.rows.indices(row).iter().map(|&position| position as usize);
            let Some(position) = positions.find(|&position| self.slot_of_position[position] == NONE) else {
                continue;
            };
            let pivot = basis.find(position, row);
            if pivot.abs() <= SINGULAR {
                continue;
            }
            self.record_pivot(row, position, pivot);
            let multipliers =
                basis.get(position).map(|(row, value)| (self.slot_of_row[row] == NONE, row, -value / pivot));
            self.lower_columns.add_kept(multipliers);
            let Elimination { counts, queue, .. } = &mut self.elimination;
            for &other in self.lower_columns.indices(self.lower_columns.count() - 1) {
                counts[other as usize] -= 1;
                if counts[other as usize] == 1 {
                    queue.push(other);
                }
            }
        }
    }

    /// Pairs each position that found no pivot with a row that found none.
    fn complete_with_unit_columns(&mut self) -> Vec<Replacement> {
        if self.row_of_slot.len() == self.size {
            return Vec::new();
        }
        let rows = (0..self.size).filter(|&row| self.slot_of_row[row] == NONE);
        let positions = (0..self.size).filter(|&position| self.slot_of_position[position] == NONE);
        let replacements: Vec<_> = rows.zip(positions).map(|(row, position)| Replacement { position, row }).collect();
        for replacement in &replacements {
            self.record_pivot(replacement.row, replacement.position, 1.0);
            self.lower_columns.open(0);
        }
        replacements
    }

    /// Numbers `L` and `U` by slot, and stores each both by columns and by rows.
    fn assemble(&mut self, basis: &Lists, kernel: std::ops::Range<usize>) {
        self.lower_columns.renumber(&self.slot_of_row);
        self.lower_rows.transpose(&self.lower_columns, self.size, 0);
        self.lower_columns.label(self.first_lower);
        self.lower_rows.label(self.first_lower);
        self.lower_slots.clear();
        let lower = self.first_lower as u32..self.size as u32;
        self.lower_slots.extend(lower.filter(|&slot| self.lower_columns.len(slot as usize) > 0));

        let Elimination { kernel_rows, kernel_columns, .. } = &mut self.elimination;
        kernel_columns.transpose(kernel_rows, self.size, 0);
        (0..self.units).for_each(|_| self.upper_columns.open(0));
        for slot in self.units..kernel.end {
            let position = self.position_of_slot[slot] as usize;
            // Elimination never changes the rows of the column singletons.
            let unchanged = slot.min(self.first_lower);
            let original = basis.get(position).map(|(row, value)| {
                let above = self.slot_of_row[row] as usize;
                (above < unchanged, above, value)
            });
            let computed = kernel_columns.get(position).map(|(step, value)| (true, kernel.start + step, value));
            let factor = -self.inverse_pivots[slot];
            self.upper_columns
                .add_kept(original.chain(computed).map(|(keep, above, value)| (keep, above, value * factor)));
        }
        (kernel.end..self.size).for_each(|_| self.upper_columns.open(0));
        self.upper_rows.transpose(&self.upper_columns, self.size, 3);
        self.upper_columns.label(self.units);
    }
}
