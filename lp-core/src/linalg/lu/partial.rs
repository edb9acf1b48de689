//! Half solves, which find only what an update needs. A crossover has no use for the other halves, and with a few dense
//! columns in the basis those are nearly all of the work.

use super::Lu;
use super::density::Density;
use super::lanes::Lanes;
use crate::linalg::sparse::Packed;

impl Lu {
    /// Stands in for `ftran_entering`, after `btran_leaving`. Returns the pivot.
    pub fn prepare_entering(&mut self, column: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut view = self.workspaces.single.view::<true>();
        column.for_each(|(row, value)| view.add(self.slot_of_row[row] as usize, value));
        self.solve_lower::<f64, true>(Density::default());
        let etas = self.scatter_row_etas::<f64>();
        self.keep_spike::<f64, true>();
        self.update_work += etas as u64;
        self.work += etas as u64;
        self.pivot_with(|lu| &lu.partial_row)
    }

    /// Stands in for `btran_leaving`, after `ftran_entering`. Returns the pivot.
    pub fn prepare_leaving(&mut self, position: usize) -> f64 {
        let slot = self.slot_of_position[position] as usize;
        self.workspaces.single.view::<true>().add(slot, self.inverse_pivots[slot]);
        self.solve_upper_transposed::<true>(slot);
        self.pivot_with(|lu| &lu.spike)
    }

    /// The product of the half solve in the workspace, which it clears, with the `other` half.
    fn pivot_with(&mut self, other: fn(&Self) -> &Packed) -> f64 {
        let mut workspace = std::mem::take(&mut self.workspaces.single);
        let mut view = workspace.view::<true>();
        let pivot =
            other(self).iter().filter(|it| view.values[it.0].matters()).map(|it| it.1 * view.values[it.0]).sum();
        view.drain_below(self.slots(), |_, _| {});
        self.workspaces.single = workspace;
        self.work += (4 * (self.spike.len() + self.partial_row.len()) + self.size / 128) as u64;
        pivot
    }
}
