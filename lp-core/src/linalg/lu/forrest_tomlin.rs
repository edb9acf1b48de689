//! The Forrest-Tomlin update: "Updated triangular factors of the basis to maintain sparsity in the product form simplex
//! method" (1972).

use super::{Lu, NONE};

impl Lu {
    /// Replaces the column at `position`. `pivot` is the entry of the solved entering column at that position.
    ///
    /// The last `btran` must have been `btran_leaving(position)`, and `ftran_entering` must have seen the new column.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let (old, new) = (self.slot_of_position[position] as usize, self.slots());
        let removed = self.retire(old);

        let old_pivot = 1.0 / self.inverse_pivots[old];
        self.row_etas.add_kept(self.partial_row.iter().map(|(slot, value)| (slot != old, slot, value * old_pivot)));
        self.retired.push(old as u32);
        self.position_of_slot[old] = NONE;

        let inverse_pivot = self.inverse_pivots[old] / pivot;
        self.upper_columns.add_kept(self.spike.iter().map(|(slot, value)| (slot != old, slot, -value * inverse_pivot)));
        self.upper_columns.label(new);
        for (slot, value) in self.upper_columns.get(new) {
            self.upper_rows.push(slot, new, value);
        }
        self.upper_rows.open(4);
        self.inverse_pivots.push(inverse_pivot);
        self.position_of_slot.push(position as u32);
        self.slot_of_position[position] = new as u32;

        self.growth += self.spike.len() as isize - removed as isize;
        self.work += (4 * removed + 2 * self.spike.len() + self.partial_row.len()) as u64;
    }

    /// Brings `eta_columns` up to date. Only very sparse solves use it, so the others do not pay for it.
    pub(super) fn transpose_etas(&mut self) {
        (self.eta_columns.count()..self.slots()).for_each(|_| self.eta_columns.open(0));
        for update in self.transposed_etas..self.updates() {
            for (slot, value) in self.row_etas.get(update).chain([(self.retired[update] as usize, 1.0)]) {
                self.eta_columns.push(slot, self.size + update, value);
            }
        }
        self.transposed_etas = self.updates();
    }

    /// Takes the row and the column of `slot` out of `U`, and returns their number of entries.
    fn retire(&mut self, slot: usize) -> usize {
        let removed = self.upper_columns.len(slot) + self.upper_rows.len(slot);
        for &row in self.upper_columns.indices(slot) {
            self.upper_rows.remove(row as usize, slot);
        }
        for &column in self.upper_rows.indices(slot) {
            self.upper_columns.remove(column as usize, slot);
        }
        self.upper_columns.empty(slot);
        self.upper_rows.empty(slot);
        removed
    }
}
