//! A sparse matrix whose entries can be changed and removed, reached by row and by column.

use std::cell::Cell;
use std::collections::HashMap;

use crate::linalg::sparse::Lists;
use crate::problem::{ColIndex, RowIndex};

/// The place of an entry is remembered if its row and its column are both longer than this.
const LONGEST_SEARCHED: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub row: RowIndex,
    pub column: ColIndex,
    /// Zero once it is removed.
    pub value: f64,
}

/// The entries of each row, or of each column. Removed ones stay listed until they outnumber the others.
struct Lines {
    ids: Lists<()>,
    lengths: Vec<u32>,
    /// How many entries have been looked at.
    steps: Cell<u64>,
}

impl Lines {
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
    rows: Lines,
    columns: Lines,
    /// Entries where a dense row crosses a dense column, by their row and column.
    crossings: HashMap<(RowIndex, ColIndex), usize>,
}

impl Matrix {
    /// The entries must be nonzero and in different places.
    pub fn new(rows: usize, columns: usize, entries: Vec<Entry>) -> Self {
        let lines = |count: usize, list_of: fn(&Entry) -> usize| {
            let mut lengths = vec![0; count];
            entries.iter().for_each(|entry| lengths[list_of(entry)] += 1);
            let mut ids = Lists::with_capacity(count, entries.len());
            lengths.iter().for_each(|length| ids.open(*length as usize));
            entries.iter().enumerate().for_each(|(id, entry)| ids.push(list_of(entry), id, ()));
            Lines { ids, lengths, steps: Cell::new(0) }
        };
        Self {
            rows: lines(rows, |entry| entry.row.get()),
            columns: lines(columns, |entry| entry.column.get()),
            entries,
            crossings: HashMap::new(),
        }
    }

    /// How many entries have been looked at so far.
    pub fn steps(&self) -> u64 {
        self.rows.steps.get() + self.columns.steps.get()
    }

    #[inline]
    pub fn row_len(&self, row: RowIndex) -> usize {
        self.rows.lengths[row.get()] as usize
    }

    #[inline]
    pub fn column_len(&self, column: ColIndex) -> usize {
        self.columns.lengths[column.get()] as usize
    }

    /// The column and the value of each entry.
    #[inline]
    pub fn row(&self, row: RowIndex) -> impl Iterator<Item = (ColIndex, f64)> + Clone {
        self.rows.live(row.get(), &self.entries).map(|(_, entry)| (entry.column, entry.value))
    }

    /// The row and the value of each entry.
    #[inline]
    pub fn column(&self, column: ColIndex) -> impl Iterator<Item = (RowIndex, f64)> + Clone {
        self.columns.live(column.get(), &self.entries).map(|(_, entry)| (entry.row, entry.value))
    }

    fn find(&self, row: RowIndex, column: ColIndex) -> Option<usize> {
        let (lines, list) = if self.row_len(row) < self.column_len(column) {
            (&self.rows, row.get())
        } else {
            (&self.columns, column.get())
        };
        let is_it = |entry: &Entry| (entry.row, entry.column) == (row, column);
        lines.live(list, &self.entries).find(|(_, entry)| is_it(entry)).map(|(id, _)| id)
    }

    pub fn has(&self, row: RowIndex, column: ColIndex) -> bool {
        self.find(row, column).is_some()
    }

    /// Zero if there is none.
    pub fn entry(&self, row: RowIndex, column: ColIndex) -> f64 {
        self.find(row, column).map_or(0.0, |id| self.entries[id].value)
    }

    /// Adds to an entry, and returns its old and its new value. A sum that cancels to rounding error is zero.
    pub fn add(&mut self, row: RowIndex, column: ColIndex, change: f64) -> (f64, f64) {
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
                for (lines, list) in [(&mut self.rows, row.get()), (&mut self.columns, column.get())] {
                    lines.ids.push(list, self.entries.len(), ());
                    lines.lengths[list] += 1;
                }
                self.entries.push(Entry { row, column, value: change });
            }
            return (0.0, change);
        };
        let old = self.entries[id].value;
        let new = super::cancelled(old, change);
        self.entries[id].value = new;
        if new == 0.0 {
            self.rows.forget(row.get(), &self.entries);
            self.columns.forget(column.get(), &self.entries);
        }
        (old, new)
    }

    pub fn clear_row(&mut self, row: RowIndex) {
        Self::clear(&mut self.entries, &mut self.rows, row.get(), &mut self.columns, |entry| entry.column.get());
    }

    pub fn clear_column(&mut self, column: ColIndex) {
        Self::clear(&mut self.entries, &mut self.columns, column.get(), &mut self.rows, |entry| entry.row.get());
    }

    #[inline]
    fn clear(
        entries: &mut [Entry],
        lines: &mut Lines,
        list: usize,
        across: &mut Lines,
        other: impl Fn(Entry) -> usize,
    ) {
        for &id in lines.ids.indices(list) {
            if std::mem::take(&mut entries[id as usize].value) != 0.0 {
                across.forget(other(entries[id as usize]), entries);
            }
        }
        lines.ids.empty(list);
        lines.lengths[list] = 0;
    }
}
