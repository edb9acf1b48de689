//! Sparsification: adds multiples of equations to other rows where that cancels more entries than it makes (Achterberg,
//! Bixby, Gu, Rothberg and Weninger, 2020, section 5.3). It leaves no duals.

use super::Presolver;
use crate::problem::{ByColumn, ByRow, RowIndex};

/// It may take this many steps for each entry of the matrix.
const PASSES: u64 = 60;
/// With a multiplier further than this factor from one, a row would lose digits.
const WIDEST_MULTIPLIER: f64 = 1e3;

impl Presolver<'_> {
    /// Returns the number of rows that it has changed.
    pub(super) fn sparsify(&mut self) -> usize {
        let is_usable = |&row: &RowIndex| self.limits[row].is_point() && self.matrix.row_len(row) > 2;
        let mut equations: Vec<RowIndex> = self.live_rows().filter(is_usable).collect();
        equations.sort_by_key(|&row| self.matrix.row_len(row));
        let entries: usize = self.live_rows().map(|row| self.matrix.row_len(row)).sum();
        let (most_steps, mut changes) = (self.matrix.steps() + PASSES * entries as u64, 0);
        // For each row: the ratio that leads a majority vote (Boyer and Moore), its lead, and the shared columns.
        let mut votes = ByRow::from(vec![(0.0, 0_usize, 0_usize); self.has_row.len()]);
        let (mut met, mut scattered) = (Vec::new(), ByColumn::from(vec![0.0; self.costs.len()]));
        for equation in equations {
            if self.matrix.steps() > most_steps || self.must_stop() {
                break;
            }
            let terms: Vec<_> = self.matrix.row(equation).collect();
            for &(column, own) in &terms {
                scattered[column] = own;
                for (row, entry) in self.matrix.column(column).filter(|it| it.0 != equation) {
                    let (ratio, lead, shared) = &mut votes[row];
                    met.extend((*shared == 0).then_some(row));
                    *ratio = if *lead == 0 { entry / own } else { *ratio };
                    (*lead, *shared) = (if *ratio == entry / own { *lead + 1 } else { *lead - 1 }, *shared + 1);
                }
            }
            for row in met.drain(..) {
                let (ratio, _, shared) = std::mem::take(&mut votes[row]);
                let fill = terms.len() - shared;
                if shared <= fill + 1 || !(WIDEST_MULTIPLIER.recip()..WIDEST_MULTIPLIER).contains(&ratio.abs()) {
                    continue;
                }
                let cancelled = self.matrix.row(row).filter(|&(at, entry)| entry == ratio * scattered[at]).count();
                // Rows with continuous columns are left as they are, since the cuts look for flows and bounds in them.
                let is_pure = || terms.iter().all(|term| self.is_integer(term.0));
                if cancelled > fill + 1 && (cancelled == shared || fill == 0) && is_pure() {
                    self.shift_limits(row, -ratio * self.limits[equation].lower);
                    terms.iter().for_each(|&(column, own)| self.add_to_entry(row, column, -ratio * own));
                    self.set_limits(row, self.limits[row]);
                    terms.iter().for_each(|&(column, _)| self.changed_columns.push(column));
                    changes += 1;
                }
            }
            terms.iter().for_each(|&(column, _)| scattered[column] = 0.0);
        }
        changes
    }
}
