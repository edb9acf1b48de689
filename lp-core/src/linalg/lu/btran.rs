//! BTRAN: solving `B'y = c`.

use super::lanes::Lanes;
use super::{Density, Lu};
use crate::linalg::sparse::Packed;

impl Lu {
    /// Solves `B'y = c`. The entries of `c` are by position, those of `y` by row.
    pub fn btran(&mut self, c: impl Iterator<Item = (usize, f64)>, y: &mut Packed, density: &mut Density) {
        let etas = if density.is_sparse() {
            self.backward::<true>(c, y, *density)
        } else {
            self.backward::<false>(c, y, *density)
        };
        self.count_solve(*density, y.len(), etas);
        density.record(y.len(), self.size);
    }

    /// Finds the row of `B⁻¹` at the position that the next update replaces.
    pub fn btran_leaving(&mut self, position: usize, y: &mut Packed, density: &mut Density) {
        self.btran(std::iter::once((position, 1.0)), y, density);
    }

    /// Returns the number of entries of row transformations that it used.
    fn backward<const SPARSE: bool>(
        &mut self,
        c: impl Iterator<Item = (usize, f64)>,
        y: &mut Packed,
        density: Density,
    ) -> usize {
        let mut first = self.slots();
        let mut view = self.workspaces.single.view::<SPARSE>();
        c.for_each(|(position, value)| {
            let slot = self.slot_of_position[position] as usize;
            first = first.min(slot);
            view.add(slot, value * self.inverse_pivots[slot]);
        });
        self.solve_upper_transposed::<SPARSE>(first);
        let etas = self.apply_row_etas_transposed::<SPARSE>();
        self.solve_lower_transposed::<SPARSE>(y, density);
        etas
    }

    #[inline(never)]
    pub(super) fn solve_upper_transposed<const SPARSE: bool>(&mut self, first: usize) {
        let slots = self.slots();
        let mut partial = self.partial_row.refill();
        self.workspaces.single.view::<SPARSE>().ascend(first..slots, |view, slot| {
            let value = view.values[slot];
            if value.matters() {
                partial.push(slot, value);
                view.add_multiple(value, self.upper_rows.entries(slot));
            }
        });
    }

    #[inline(never)]
    fn apply_row_etas_transposed<const SPARSE: bool>(&mut self) -> usize {
        let mut view = self.workspaces.single.view::<SPARSE>();
        let mut used = 0;
        view.drain(self.size..self.size + self.retired.len(), |view, slot| {
            let (update, value) = (slot - self.size, view.take(slot));
            if value.matters() {
                view.add(self.retired[update] as usize, value);
                view.add_multiple(value, self.row_etas.entries(update));
                used += 4 + self.row_etas.len(update);
            }
        });
        used
    }

    #[inline(never)]
    fn solve_lower_transposed<const SPARSE: bool>(&mut self, y: &mut Packed, density: Density) {
        let rows = &self.row_of_slot[..self.size];
        let mut view = self.workspaces.single.view::<SPARSE>();
        let mut y = y.refill();
        let mut unread = self.size;
        if !SPARSE && density.favours_streaming(&self.lower_rows, self.size - self.first_lower) {
            self.lower_rows.stream::<_, true>(view.values);
        } else {
            unread = self.first_lower;
            view.drain(self.first_lower..self.size, |view, slot| {
                let value = view.take(slot);
                if value.matters() {
                    y.push(rows[slot] as usize, value);
                    view.add_multiple(value, self.lower_rows.entries(slot));
                }
            });
        }
        view.drain_below(unread, |slot, value| y.push_if(value.matters(), rows[slot] as usize, value));
    }
}
