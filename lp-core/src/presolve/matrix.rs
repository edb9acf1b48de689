//! A sparse matrix whose entries can be changed and removed, reached by row and by column.

use std::cell::Cell;
use std::collections::HashMap;

use crate::linalg::sparse::Lists;

/// The place of an entry is remembered if its row and its column are both longer than this.
const LONGEST_SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub row: u32,
    pub column: u32,
    /// Zero once it is removed.
    pub value: f64,
}

/// The entries of each row, or of each column. Removed ones stay listed until they outnumber the others.
struct Side {
    ids: Lists<()>,
    lengths: Vec<u32>,
    /// How many entries have been looked at.
    steps: Cell<u64>,
}

impl Side {
    fn forget(&mut self, list: usize, entries: &[Entry]) {
        self.lengths[list] -= 1;
        if self.ids.len(list) > 2 * self.lengths[list] as usize + 2 {
            self.ids.retain(list, |id| entries[id].value != 0.0);
        }
    }

    #[inline]
    fn live<'m>(&'m self, list: usize, entries: &'m [Entry]) -> impl Iterator<Item = (usize, Entry)> + Clone {
        let ids = self.ids.indices(list).iter().inspect(|_| self.steps.set(self.steps.get() + 1));
        ids.map(|id| (*id as usize, entries[*id as usize])).filter(|(_, it)| it.value != 0.0)
    }
}

pub struct Matrix {
    entries: Vec<Entry>,
    rows: Side,
    columns: Side,
    /// Entries where a dense row crosses a dense column, by their row and column.
    crossings: HashMap<(usize, usize), usize>,
}

impl Matrix {
    /// The entries must be nonzero and in different places.
    pub fn new(rows: usize, columns: usize, entries: Vec<Entry>) -> Self {
        let side = |count: usize, list_of: fn(&Entry) -> u32| {
            let mut lengths = vec![0; count];
            entries.iter().for_each(|entry| lengths[list_of(entry) as usize] += 1);
            let mut ids = Lists::with_capacity(count, entries.len());
            lengths.iter().for_each(|length| ids.open(*length as usize));
            entries.iter().enumerate().for_each(|(id, entry)| ids.push(list_of(entry) as usize, id, ()));
            Side { ids, lengths, steps: Cell::new(0) }
        };
        Self {
            rows: side(rows, |entry| entry.row),
            columns: side(columns, |entry| entry.column),
            entries,
            crossings: HashMap::new(),
        }
    }

    /// How many entries have been looked at so far.
    pub fn steps(&self) -> u64 {
        self.rows.steps.get() + self.columns.steps.get()
    }

    #[inline]
    pub fn row_len(&self, row: usize) -> usize {
        self.rows.lengths[row] as usize
    }

    #[inline]
    pub fn column_len(&self, column: usize) -> usize {
        self.columns.lengths[column] as usize
    }

    /// The column and the value of each entry.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.rows.live(row, &self.entries).map(|(_, entry)| (entry.column as usize, entry.value))
    }

    /// The row and the value of each entry.
    #[inline]
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.columns.live(column, &self.entries).map(|(_, entry)| (entry.row as usize, entry.value))
    }

    fn find(&self, row: usize, column: usize) -> Option<usize> {
        let (side, list) =
            if self.row_len(row) < self.column_len(column) { (&self.rows, row) } else { (&self.columns, column) };
        let is_it = |entry: &Entry| (entry.row as usize, entry.column as usize) == (row, column);
        side.live(list, &self.entries).find(|(_, entry)| is_it(entry)).map(|(id, _)| id)
    }

    pub fn has(&self, row: usize, column: usize) -> bool {
        self.find(row, column).is_some()
    }

    /// Adds to an entry, and returns its old and its new value. A sum that cancels to rounding error is zero.
    pub fn add(&mut self, row: usize, column: usize, change: f64) -> (f64, f64) {
        let is_dense = self.row_len(row).min(self.column_len(column)) > LONGEST_SEARCHED;
        let known = is_dense.then(|| self.crossings.get(&(row, column)).copied()).flatten();
        // An entry that has cancelled since is known to be absent.
        let found = known.map_or_else(|| self.find(row, column), |id| (self.entries[id].value != 0.0).then_some(id));
        let is_remembered = match found {
            Some(_) => is_dense,
            // A new entry must replace the place of one that has cancelled.
            None => change != 0.0 && (is_dense || self.crossings.contains_key(&(row, column))),
        };
        if is_remembered {
            self.crossings.insert((row, column), found.unwrap_or(self.entries.len()));
        }
        let Some(id) = found else {
            if change != 0.0 {
                for (side, list) in [(&mut self.rows, row), (&mut self.columns, column)] {
                    side.ids.push(list, self.entries.len(), ());
                    side.lengths[list] += 1;
                }
                self.entries.push(Entry { row: row as u32, column: column as u32, value: change });
            }
            return (0.0, change);
        };
        let old = self.entries[id].value;
        let new = super::cancelled(old, change);
        self.entries[id].value = new;
        if new == 0.0 {
            self.rows.forget(row, &self.entries);
            self.columns.forget(column, &self.entries);
        }
        (old, new)
    }

    pub fn clear_row(&mut self, row: usize) {
        Self::clear(&mut self.entries, &mut self.rows, row, &mut self.columns, |entry| entry.column);
    }

    pub fn clear_column(&mut self, column: usize) {
        Self::clear(&mut self.entries, &mut self.columns, column, &mut self.rows, |entry| entry.row);
    }

    #[inline]
    fn clear(entries: &mut [Entry], side: &mut Side, list: usize, across: &mut Side, other: impl Fn(Entry) -> u32) {
        for &id in side.ids.indices(list) {
            if std::mem::take(&mut entries[id as usize].value) != 0.0 {
                across.forget(other(entries[id as usize]) as usize, entries);
            }
        }
        side.ids.empty(list);
        side.lengths[list] = 0;
    }
}
