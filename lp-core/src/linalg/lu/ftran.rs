//! FTRAN: solving `B x = b`.

use super::lanes::{Lanes, Pair};
use super::workspace::View;
use super::{Density, Lu, NONE};
use crate::linalg::sparse::Packed;

impl Lu {
    /// Solves `B x = b`. The entries of `b` are by row, and repeated ones are summed; those of `x` are by position.
    pub fn ftran(&mut self, b: impl Iterator<Item = (usize, f64)>, x: &mut Packed, density: &mut Density) {
        self.solve_forward(b, x, density, false);
    }

    /// Like `ftran`, for the column that the next update brings in.
    pub fn ftran_entering(&mut self, b: impl Iterator<Item = (usize, f64)>, x: &mut Packed, density: &mut Density) {
        self.solve_forward(b, x, density, true);
    }

    /// Like `ftran_entering`, with a `second` right-hand side, whose solution is given only where the first is nonzero.
    pub fn ftran_entering_with(
        &mut self,
        b: impl Iterator<Item = (usize, f64)>,
        second: impl Iterator<Item = (usize, f64)>,
        x: &mut Packed<Pair>,
        density: &mut Density,
    ) {
        let second = second.map(|(row, value)| (row, Pair([0.0, value])));
        self.solve_forward(second.chain(b.map(|(row, value)| (row, Pair([value, 0.0])))), x, density, true);
    }

    fn solve_forward<T: Lanes>(
        &mut self,
        b: impl Iterator<Item = (usize, T)>,
        x: &mut Packed<T>,
        density: &mut Density,
        keep_spike: bool,
    ) {
        let (nonzeros, eta_work) = if density.is_sparse() {
            self.forward::<T, true>(b, x, *density, keep_spike)
        } else {
            self.forward::<T, false>(b, x, *density, keep_spike)
        };
        self.count_solve(*density, nonzeros, eta_work);
        density.record(nonzeros, self.size);
    }

    /// Returns the number of nonzeros in any lane, and the work on row transformations.
    fn forward<T: Lanes, const SPARSE: bool>(
        &mut self,
        b: impl Iterator<Item = (usize, T)>,
        x: &mut Packed<T>,
        density: Density,
        keep_spike: bool,
    ) -> (usize, usize) {
        let (mut view, slots) = (T::workspace(&mut self.workspaces).view::<SPARSE>(), &self.slot_of_row[..]);
        b.for_each(|(row, value)| view.add(slots[row] as usize, value));
        self.solve_lower::<T, SPARSE>(density);
        let mut eta_work = self.row_etas.size() + 4 * self.updates();
        if SPARSE && density.favours_scattering(self.size, eta_work) {
            eta_work = self.scatter_row_etas::<T>();
        } else {
            self.apply_row_etas::<T, SPARSE>();
        }
        if keep_spike {
            self.keep_spike::<T, SPARSE>();
        }
        (self.solve_upper::<T, SPARSE>(x, density), eta_work)
    }

    #[inline(never)]
    pub(super) fn solve_lower<T: Lanes, const SPARSE: bool>(&mut self, density: Density) {
        let mut view = T::workspace(&mut self.workspaces).view::<SPARSE>();
        let eliminate = |view: &mut View<'_, T, SPARSE>, slot: usize| {
            let value = view.values[slot];
            if value.matters() {
                view.add_multiple(value, self.lower_columns.entries(slot));
            }
        };
        if SPARSE {
            view.ascend(self.first_lower..self.size, eliminate);
        } else if density.favours_streaming(&self.lower_columns, self.lower_slots.len()) {
            self.lower_columns.stream::<_, false>(view.values);
        } else {
            self.lower_slots.iter().for_each(|&slot| eliminate(&mut view, slot as usize));
        }
    }

    #[inline(never)]
    fn apply_row_etas<T: Lanes, const SPARSE: bool>(&mut self) {
        let mut view = T::workspace(&mut self.workspaces).view::<SPARSE>();
        for (update, &retired) in self.retired.iter().enumerate() {
            let value = view.take(retired as usize) + self.row_etas.entries(update).dot(view.values);
            if !SPARSE || value.matters() {
                view.add(self.size + update, value);
            }
        }
    }

    /// Applies the row transformations by columns, visiting only those that the nonzeros reach. Returns its work.
    #[inline(never)]
    pub(super) fn scatter_row_etas<T: Lanes>(&mut self) -> usize {
        self.transpose_etas();
        let (slots, mut work) = (self.slots(), 0);
        T::workspace(&mut self.workspaces).view::<true>().ascend(0..slots, |view, slot| {
            let value = if self.position_of_slot[slot] == NONE { view.take(slot) } else { view.values[slot] };
            if value.matters() {
                view.add_multiple(value, self.eta_columns.entries(slot));
                work += 4 + 2 * self.eta_columns.len(slot);
            }
        });
        work
    }

    #[inline(never)]
    pub(super) fn keep_spike<T: Lanes, const SPARSE: bool>(&mut self) {
        let slots = self.slots();
        let mut spike = self.spike.refill();
        let mut view = T::workspace(&mut self.workspaces).view::<SPARSE>();
        view.read_below(slots, |slot, value| spike.push_if(value.first().matters(), slot, value.first()));
    }

    /// Returns the number of slots that are nonzero in any lane.
    #[inline(never)]
    fn solve_upper<T: Lanes, const SPARSE: bool>(&mut self, x: &mut Packed<T>, density: Density) -> usize {
        let slots = self.slots();
        let (positions, inverse_pivots) = (&self.position_of_slot[..slots], &self.inverse_pivots[..slots]);
        let mut view = T::workspace(&mut self.workspaces).view::<SPARSE>();
        let (mut x, mut nonzeros) = (x.refill(), 0);
        let mut emit = |slot: usize, value: T| {
            nonzeros += usize::from(value.matters());
            x.push_if(value.first().matters(), positions[slot] as usize, value * inverse_pivots[slot]);
        };
        if !SPARSE && density.favours_streaming(&self.upper_columns, slots - self.units) {
            self.upper_columns.stream::<_, true>(view.values);
            view.drain_below(slots, emit);
            return nonzeros;
        }
        view.drain(self.units..slots, |view, slot| {
            let value = view.take(slot);
            if value.matters() {
                emit(slot, value);
                view.add_multiple(value, self.upper_columns.entries(slot));
            }
        });
        view.drain_below(self.units, emit);
        nonzeros
    }
}
