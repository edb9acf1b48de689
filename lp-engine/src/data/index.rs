//! Look-ups of a set's tuples by some of their members.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::slice::ChunksExact;
use std::sync::{Arc, OnceLock};

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::counting_sort::{sorted, starts};
use super::labels::Labels;

#[inline]
pub(crate) fn hash_positions(positions: &[u32]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    positions.iter().for_each(|position| hasher.write_u32(*position));
    hasher.finish()
}

/// A stand-in position for a number, equal for equal numbers, by which a join on numbers selects its candidates.
#[inline]
pub fn digest(value: f64) -> u32 {
    // Adding zero makes -0 and +0 alike; the shift keeps the result clear of `ABSENT`.
    (FixedState::default().hash_one((value + 0.0).to_bits()) >> 33) as u32
}

/// Numbers the cells of a product of root sets that is small enough to hold a table with a slot for each.
pub(crate) struct Grid {
    sizes: Vec<u32>,
    pub cells: usize,
}

impl Grid {
    /// A grid, unless it would be out of proportion to the `entries` that it is to hold.
    pub fn new(sizes: Vec<u32>, entries: u32) -> Option<Self> {
        let cells = sizes.iter().try_fold(1_usize, |cells, size| cells.checked_mul(*size as usize))?;
        (cells <= (4 * entries as usize + 4096).min(u32::MAX as usize)).then_some(Self { sizes, cells })
    }

    #[inline]
    pub fn cell(&self, key: &[u32]) -> Option<usize> {
        let sizes = self.sizes.get(..key.len())?;
        key.iter().zip(sizes).try_fold(0, |cell, (at, size)| (at < size).then(|| cell * *size as usize + *at as usize))
    }

    /// The cell of the key that some `columns` of a tuple make.
    #[inline]
    fn cell_of(&self, tuple: &[u32], columns: &[usize]) -> u32 {
        columns.iter().zip(&self.sizes).fold(0, |cell, (column, size)| cell * size + tuple[*column])
    }
}

enum Groups {
    Grid(Grid),
    /// The table holds group numbers, `keys` the key of each group, and `numbers` the group of each tuple.
    Hashed {
        table: HashTable<u32>,
        keys: Vec<u32>,
        numbers: Vec<u32>,
    },
}

/// The tuples of a set, grouped by the members in some of their columns. Each has a *slot*; groups keep the set's order.
pub struct Index {
    groups: Groups,
    columns: Vec<usize>,
    starts: Vec<u32>,
    /// The set is already grouped, so that each slot holds the tuple at its own position.
    is_in_order: bool,
    /// By slot, each column of the set and then the positions. Only those are made that a loop asks for.
    by_slot: Vec<OnceLock<Vec<u32>>>,
}

/// The position in its set of the tuple in each slot.
#[derive(Clone, Copy)]
pub struct Positions<'s>(&'s [u32]);

impl Positions<'_> {
    /// That of one slot.
    #[inline]
    pub fn at(self, slot: u32) -> u32 {
        self.0.get(slot as usize).copied().unwrap_or(slot)
    }
}

/// One member of the tuple in each slot. Reading that through its position would miss the cache at every slot.
#[derive(Clone, Copy)]
pub struct Members<'s> {
    members: &'s [u32],
    stride: usize,
}

impl Members<'_> {
    /// That of one slot.
    #[inline]
    pub fn at(self, slot: u32) -> u32 {
        self.members[slot as usize * self.stride]
    }
}

/// The tuples of a set, one after the other, and the root of each column.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'s> {
    pub tuples: &'s [u32],
    pub roots: &'s [Arc<Labels>],
}

impl<'s> Rows<'s> {
    fn iter(self) -> ChunksExact<'s, u32> {
        self.tuples.chunks_exact(self.roots.len())
    }
}

impl Index {
    pub(crate) fn new(rows: Rows, columns: &[usize]) -> Self {
        let sizes = columns.iter().map(|column| rows.roots[*column].size()).collect();
        let groups = Grid::new(sizes, rows.iter().len() as u32).map_or_else(|| hashed(rows, columns), Groups::Grid);
        let (starts, is_in_order) = match (&groups, columns) {
            (Groups::Grid(grid), &[column]) => starts(grid.cells, rows.iter().map(|tuple| tuple[column])),
            (Groups::Grid(grid), _) => starts(grid.cells, rows.iter().map(|tuple| grid.cell_of(tuple, columns))),
            (Groups::Hashed { table, numbers, .. }, _) => starts(table.len(), numbers.iter().copied()),
        };
        let by_slot = vec![OnceLock::new(); rows.roots.len() + 1];
        Self { groups, columns: columns.to_vec(), starts, is_in_order, by_slot }
    }

    /// By slot, one number below `end` for each tuple.
    fn sorted(&self, rows: Rows, end: u32, numbers: impl Iterator<Item = u32>) -> Vec<u32> {
        match (&self.groups, &self.columns[..]) {
            (Groups::Grid(_), &[column]) => sorted(&self.starts, end, rows.iter().map(|it| it[column]).zip(numbers)),
            (Groups::Grid(grid), columns) => {
                sorted(&self.starts, end, rows.iter().map(|tuple| grid.cell_of(tuple, columns)).zip(numbers))
            }
            (Groups::Hashed { numbers: groups, .. }, _) => {
                sorted(&self.starts, end, groups.iter().copied().zip(numbers))
            }
        }
    }

    pub(crate) fn positions(&self, rows: Rows) -> Positions<'_> {
        let size = rows.iter().len() as u32;
        let make = || if self.is_in_order { Vec::new() } else { self.sorted(rows, size, 0..size) };
        Positions(self.by_slot[rows.roots.len()].get_or_init(make))
    }

    pub(crate) fn members<'s>(&'s self, rows: Rows<'s>, column: usize) -> Members<'s> {
        if self.is_in_order {
            return Members { members: rows.tuples.get(column..).unwrap_or_default(), stride: rows.roots.len() };
        }
        let make = || self.sorted(rows, rows.roots[column].size(), rows.iter().map(|tuple| tuple[column]));
        Members { members: self.by_slot[column].get_or_init(make), stride: 1 }
    }

    /// The slots of the tuples that have this key.
    #[inline(always)]
    pub fn select(&self, key: &[u32]) -> Range<u32> {
        let group = match &self.groups {
            Groups::Grid(grid) => grid.cell(key),
            Groups::Hashed { table, keys, .. } => hashed_group(table, keys, key),
        };
        group.map_or(0..0, |group| self.starts[group]..self.starts[group + 1])
    }

    /// The number of tuples that have this key.
    #[inline]
    pub fn count(&self, key: &[u32]) -> f64 {
        self.select(key).len() as f64
    }
}

fn hashed(rows: Rows, columns: &[usize]) -> Groups {
    let (mut table, mut keys, width) = (HashTable::new(), Vec::new(), columns.len());
    let mut numbers = Vec::with_capacity(rows.iter().len());
    for tuple in rows.iter() {
        let fresh = table.len() as u32;
        keys.extend(columns.iter().map(|column| tuple[*column]));
        let key = |group: &u32| &keys[*group as usize * width..][..width];
        let hash = |group: &u32| hash_positions(key(group));
        numbers.push(*table.entry(hash(&fresh), |group| key(group) == key(&fresh), hash).or_insert(fresh).get());
        keys.truncate(table.len() * width);
    }
    Groups::Hashed { table, keys, numbers }
}

fn hashed_group(table: &HashTable<u32>, keys: &[u32], key: &[u32]) -> Option<usize> {
    let has_key = |group: &u32| keys[*group as usize * key.len()..][..key.len()].iter().eq(key);
    table.find(hash_positions(key), has_key).map(|group| *group as usize)
}
