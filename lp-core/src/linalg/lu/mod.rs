//! The sparse LU factors of a basis `B`, after Suhl and Suhl, "Computing sparse LU factorizations for large-scale
//! linear programming bases" (1990), kept up to date by the Forrest-Tomlin method.
//!
//! `R_k … R_1 L⁻¹ B = U`, up to permutations, where each update adds one row transformation `R`.
//!
//! The rows of `B` are *rows* and its columns are *positions*. Inside the factors both are numbered by *slot*, their
//! place in the pivot order. An update retires one slot and opens a new last one, so `L` and `U` are always triangular
//! as stored. A sparse solve can then find its nonzeros in order from a bit set, with no graph search.
//!
//! Both triangles are stored without their diagonals, each entry divided by minus the pivot of its column, so that
//! every step of a solve adds a multiple of one slot to another.

mod btran;
mod buckets;
mod dense;
mod density;
mod factorize;
mod forrest_tomlin;
mod ftran;
mod lanes;
mod markowitz;
#[cfg(feature = "ipm")]
mod partial;
#[cfg(test)]
mod tests;
#[cfg(feature = "ipm")]
mod weak;
mod workspace;

pub use density::Density;
pub use factorize::Replacement;
pub use lanes::Pair;

use self::factorize::Elimination;
use self::lanes::Workspaces;
use super::sparse::{Lists, Packed};
use crate::tolerance;
pub use workspace::Workspace;

/// Marks a row or a position that has no slot yet, or the end of a linked list.
const NONE: u32 = u32::MAX;

/// The factors of a basis.
#[derive(Clone, Debug, Default)]
pub struct Lu {
    size: usize,
    /// The most updates between two factorisations.
    capacity: usize,
    /// The least share of its column's largest entry that a pivot has.
    pub threshold: f64,

    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    slot_of_position: Vec<u32>,
    position_of_slot: Vec<u32>,
    /// The slots below this hold unit columns.
    units: usize,
    /// The slots below this take no part in `L`.
    first_lower: usize,
    /// The slots whose column of `L` is not empty.
    lower_slots: Vec<u32>,
    lower_columns: Lists,
    lower_rows: Lists,
    upper_columns: Lists,
    upper_rows: Lists,
    inverse_pivots: Vec<f64>,
    /// Update `k` fills slot `size + k` with the value of `retired[k]` plus this combination of other slots.
    row_etas: Lists,
    retired: Vec<u32>,
    /// For each slot, the later slots that it is added to by the first `transposed_etas` row transformations.
    eta_columns: Lists,
    transposed_etas: usize,

    /// The entering column before the solve with `U`, which becomes a column of `U`.
    spike: Packed,
    /// The leaving unit vector after the solve with `U'`, which becomes a row transformation.
    partial_row: Packed,
    workspaces: Workspaces,
    elimination: Elimination,

    /// The work of the last factorisation.
    pub factor_work: u64,
    /// The work of solves since then that fresh factors would have spared.
    pub update_work: u64,
    /// The entries that updates have added to `U`, less those they removed.
    growth: isize,
    /// All work so far.
    pub work: u64,
}

impl Lu {
    /// Makes room for a basis of `size` rows. Call [`factorize`](Self::factorize) before any solve.
    pub fn new(size: usize) -> Self {
        let capacity = (100 + size / 8).min(10_000);
        Self {
            size,
            capacity,
            threshold: tolerance::MARKOWITZ,
            spike: Packed::new(size + capacity),
            partial_row: Packed::new(size + capacity),
            workspaces: Workspaces { single: Workspace::new(size + capacity), paired: Workspace::new(size + capacity) },
            ..Self::default()
        }
    }

    /// Takes over the factors of `source`, and keeps its own workspaces. Returns the work.
    pub fn copy_factors_from(&mut self, source: &Self) -> usize {
        (self.units, self.first_lower, self.transposed_etas) =
            (source.units, source.first_lower, source.transposed_etas);
        (self.factor_work, self.update_work, self.growth) = (source.factor_work, source.update_work, source.growth);
        self.slot_of_row.clone_from(&source.slot_of_row);
        self.row_of_slot.clone_from(&source.row_of_slot);
        self.slot_of_position.clone_from(&source.slot_of_position);
        self.position_of_slot.clone_from(&source.position_of_slot);
        self.lower_slots.clone_from(&source.lower_slots);
        self.inverse_pivots.clone_from(&source.inverse_pivots);
        self.retired.clone_from(&source.retired);
        self.lower_columns.copy_from(&source.lower_columns);
        self.lower_rows.copy_from(&source.lower_rows);
        self.upper_columns.copy_from(&source.upper_columns);
        self.upper_rows.copy_from(&source.upper_rows);
        self.row_etas.copy_from(&source.row_etas);
        self.eta_columns.copy_from(&source.eta_columns);
        source.size + (source.lower_columns.size() + source.upper_rows.size() + source.row_etas.size()) / 2
    }

    /// The number of updates since the last factorisation.
    pub fn updates(&self) -> usize {
        self.retired.len()
    }

    /// Whether there is no room for another update.
    pub fn is_full(&self) -> bool {
        self.updates() >= self.capacity
    }

    /// Counts the work of a solve whose result has `nonzeros`, and which used `etas` entries of row transformations.
    fn count_solve(&mut self, density: Density, nonzeros: usize, etas: usize) {
        let share = |entries: usize| entries * nonzeros / self.size.max(1);
        let visited = if density.is_sparse() { 2 * nonzeros + self.size / 128 } else { self.size };
        self.work += (visited + etas + share(self.lower_columns.size() + self.upper_columns.size())) as u64;
        self.update_work += (etas + share(self.growth.max(0) as usize)) as u64;
    }

    fn slots(&self) -> usize {
        self.size + self.updates()
    }
}
