//! Solves with the factors: `B x = b` (FTRAN) and `B'y = c` (BTRAN).

use super::Lu;
use crate::sparse::Packed;
use crate::tolerance::NEGLIGIBLE;

/// The running mean of the share of nonzeros in one kind of result, which predicts the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Density(f64);

impl Density {
    /// For a result that is expected to be full.
    pub const FULL: Self = Self(1.0);

    /// Above this, keeping track of the nonzeros costs more than visiting every slot.
    const SPARSE_BELOW: f64 = 0.2;

    fn is_sparse(self) -> bool {
        self.0 < Self::SPARSE_BELOW
    }

    fn record(&mut self, nonzeros: usize, size: usize) {
        self.0 += 0.1 * (nonzeros as f64 / size.max(1) as f64 - self.0);
    }
}

impl Lu {
    /// Solves `B x = b`. The entries of `b` are by row, and repeated ones are summed; those of `x` are by position.
    pub fn ftran(&mut self, b: impl Iterator<Item = (usize, f64)>, x: &mut Packed, density: &mut Density) {
        self.ftran_keeping(b, x, density, false);
    }

    /// Like `ftran`, for the column that the next update brings in.
    pub fn ftran_entering(&mut self, b: impl Iterator<Item = (usize, f64)>, x: &mut Packed, density: &mut Density) {
        self.ftran_keeping(b, x, density, true);
    }

    /// Solves `B'y = c`. The entries of `c` are by position, those of `y` by row.
    pub fn btran(&mut self, c: impl Iterator<Item = (usize, f64)>, y: &mut Packed, density: &mut Density) {
        if density.is_sparse() {
            let first = self.load::<true>(c, false);
            self.backward::<true>(first, y);
        } else {
            let first = self.load::<false>(c, false);
            self.backward::<false>(first, y);
        }
        density.record(y.len(), self.size);
    }

    /// Finds the row of `B⁻¹` at the position that the next update replaces.
    pub fn btran_leaving(&mut self, position: usize, y: &mut Packed, density: &mut Density) {
        self.btran(std::iter::once((position, 1.0)), y, density);
    }

    fn ftran_keeping(
        &mut self,
        b: impl Iterator<Item = (usize, f64)>,
        x: &mut Packed,
        density: &mut Density,
        spike: bool,
    ) {
        if density.is_sparse() {
            self.load::<true>(b, true);
            self.forward::<true>(x, spike);
        } else {
            self.load::<false>(b, true);
            self.forward::<false>(x, spike);
        }
        density.record(x.len(), self.size);
    }

    /// Puts a right-hand side into the workspace, and returns its least slot.
    fn load<const SPARSE: bool>(&mut self, entries: impl Iterator<Item = (usize, f64)>, by_row: bool) -> usize {
        let mut first = self.slots();
        let slots = if by_row { &self.slot_of_row[..] } else { &self.slot_of_position[..] };
        let mut view = self.workspace.view::<SPARSE>();
        entries.for_each(|(index, value)| {
            first = first.min(slots[index] as usize);
            view.add(slots[index] as usize, value);
        });
        first
    }

    fn forward<const SPARSE: bool>(&mut self, x: &mut Packed, keep_spike: bool) {
        let mut work = self.solve_lower::<SPARSE>();
        self.apply_row_etas::<SPARSE>();
        if keep_spike {
            let slots = self.slots();
            let mut spike = self.spike.refill();
            self.workspace.view::<SPARSE>().ascend(0..slots, |view, slot| {
                spike.push_if(view.values[slot].abs() > NEGLIGIBLE, slot, view.values[slot]);
            });
        }
        work += self.solve_upper::<SPARSE>(x);
        self.count::<SPARSE>(work, x.len(), self.row_etas.size() + 2 * self.updates());
    }

    fn backward<const SPARSE: bool>(&mut self, first: usize, y: &mut Packed) {
        let upper = self.solve_upper_transposed::<SPARSE>(first);
        let etas = self.apply_row_etas_transposed::<SPARSE>();
        let lower = self.solve_lower_transposed::<SPARSE>(y);
        self.count::<SPARSE>(upper + lower, y.len(), etas + self.updates());
    }

    fn count<const SPARSE: bool>(&mut self, triangular: usize, nonzeros: usize, etas: usize) {
        let visited = if SPARSE { 2 * nonzeros + self.size / 128 } else { self.size };
        self.work += (triangular + visited + etas) as u64;
        let grown = self.growth.max(0) as usize * nonzeros / self.size.max(1);
        self.update_work += (etas + grown) as u64;
    }

    #[inline(never)]
    fn solve_lower<const SPARSE: bool>(&mut self) -> usize {
        let mut view = self.workspace.view::<SPARSE>();
        let mut work = 0;
        let mut eliminate = |view: &mut super::workspace::View<'_, SPARSE>, slot: usize| {
            let value = view.values[slot];
            if value.abs() > NEGLIGIBLE {
                work += view.add_multiple(-value, self.lower_columns.get(slot));
            }
        };
        if SPARSE {
            view.ascend(self.first_lower..self.size, eliminate);
        } else {
            self.lower_slots.iter().for_each(|&slot| eliminate(&mut view, slot as usize));
        }
        work
    }

    #[inline(never)]
    fn apply_row_etas<const SPARSE: bool>(&mut self) {
        let mut view = self.workspace.view::<SPARSE>();
        for (update, &retired) in self.retired.iter().enumerate() {
            let start = view.take(retired as usize);
            let value = self.row_etas.get(update).fold(start, |sum, (slot, value)| sum + value * view.values[slot]);
            if !SPARSE || value.abs() > NEGLIGIBLE {
                view.add(self.size + update, value);
            }
        }
    }

    #[inline(never)]
    fn solve_upper<const SPARSE: bool>(&mut self, x: &mut Packed) -> usize {
        let slots = self.slots();
        let (positions, inverse_pivots) = (&self.position_of_slot[..slots], &self.inverse_pivots[..slots]);
        let mut view = self.workspace.view::<SPARSE>();
        let (mut x, mut work) = (x.refill(), 0);
        view.drain(self.units..slots, |view, slot| {
            let value = view.take(slot);
            if value.abs() > NEGLIGIBLE {
                let value = value * inverse_pivots[slot];
                x.push(positions[slot] as usize, value);
                work += view.add_multiple(-value, self.upper_columns.get(slot));
            }
        });
        view.drain_below(self.units, |slot, value| {
            x.push_if(value.abs() > NEGLIGIBLE, positions[slot] as usize, value)
        });
        work
    }

    #[inline(never)]
    fn solve_upper_transposed<const SPARSE: bool>(&mut self, first: usize) -> usize {
        let slots = self.slots();
        let inverse_pivots = &self.inverse_pivots[..slots];
        let (mut partial, mut work) = (self.partial_row.refill(), 0);
        self.workspace.view::<SPARSE>().ascend(first..slots, |view, slot| {
            let value = view.take(slot);
            if value.abs() > NEGLIGIBLE {
                let value = value * inverse_pivots[slot];
                view.values[slot] = value;
                partial.push(slot, value);
                work += view.add_multiple(-value, self.upper_rows.get(slot));
            }
        });
        work
    }

    #[inline(never)]
    fn apply_row_etas_transposed<const SPARSE: bool>(&mut self) -> usize {
        let mut view = self.workspace.view::<SPARSE>();
        let mut work = 0;
        for (update, &retired) in self.retired.iter().enumerate().rev() {
            let value = view.take(self.size + update);
            if value.abs() > NEGLIGIBLE {
                view.add(retired as usize, value);
                work += view.add_multiple(value, self.row_etas.get(update));
            }
        }
        view.unmark_from(self.size);
        work
    }

    #[inline(never)]
    fn solve_lower_transposed<const SPARSE: bool>(&mut self, y: &mut Packed) -> usize {
        let rows = &self.row_of_slot[..self.size];
        let mut view = self.workspace.view::<SPARSE>();
        let (mut y, mut work) = (y.refill(), 0);
        view.drain(self.first_lower..self.size, |view, slot| {
            let value = view.take(slot);
            if value.abs() > NEGLIGIBLE {
                y.push(rows[slot] as usize, value);
                work += view.add_multiple(-value, self.lower_rows.get(slot));
            }
        });
        view.drain_below(self.first_lower, |slot, value| {
            y.push_if(value.abs() > NEGLIGIBLE, rows[slot] as usize, value)
        });
        work
    }
}
