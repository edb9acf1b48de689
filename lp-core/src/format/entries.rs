//! Matrix entries in the order that a file gives them.

use crate::Parts;

/// Positions fit 32 bits, since the limit on a file's size leaves no room to name more rows or columns.
#[derive(Default)]
pub(super) struct Entries {
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    column: u32,
    row: u32,
    value: f64,
}

impl Entries {
    pub fn push(&mut self, row: usize, column: usize, value: f64) {
        self.entries.push(Entry { column: column as u32, row: row as u32, value });
    }

    /// A counting sort, which is stable and takes linear time.
    fn sort_by_column(&mut self, columns: usize) {
        let mut next = vec![0; columns + 1];
        for entry in &self.entries {
            next[entry.column as usize + 1] += 1;
        }
        for column in 0..columns {
            next[column + 1] += next[column];
        }
        let mut sorted = vec![Entry::default(); self.entries.len()];
        for entry in &self.entries {
            let place = &mut next[entry.column as usize];
            sorted[*place] = *entry;
            *place += 1;
        }
        self.entries = sorted;
    }

    /// Fills in the matrix of `parts`, which has its costs. Repeated entries are summed, and zeros left out.
    pub fn compress_into(mut self, parts: &mut Parts) {
        // One pass when the columns came in order, as they nearly always do.
        if !self.entries.is_sorted_by_key(|entry| entry.column) {
            self.sort_by_column(parts.costs.len());
        }
        parts.column_starts = vec![0; parts.costs.len() + 1];
        parts.row_indices.reserve_exact(self.entries.len());
        parts.values.reserve_exact(self.entries.len());
        for column in self.entries.chunk_by_mut(|a, b| a.column == b.column) {
            column.sort_by_key(|entry| entry.row);
            for repeats in column.chunk_by(|a, b| a.row == b.row) {
                let value: f64 = repeats.iter().map(|entry| entry.value).sum();
                if value != 0.0 {
                    parts.column_starts[repeats[0].column as usize + 1] += 1;
                    parts.row_indices.push(repeats[0].row);
                    parts.values.push(value);
                }
            }
        }
        for column in 0..parts.costs.len() {
            parts.column_starts[column + 1] += parts.column_starts[column];
        }
    }
}
