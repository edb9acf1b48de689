//! Look-ups of a set's tuples by some of their members.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::Arc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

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
        (cells <= 4 * entries as usize + 4096).then_some(Self { sizes, cells })
    }

    #[inline]
    pub fn cell(&self, key: &[u32]) -> Option<usize> {
        let sizes = self.sizes.get(..key.len())?;
        key.iter().zip(sizes).try_fold(0, |cell, (at, size)| (at < size).then(|| cell * *size as usize + *at as usize))
    }
}

enum Groups {
    Grid(Grid),
    /// The table holds group numbers, and `keys` the key of each group.
    Hashed {
        table: HashTable<u32>,
        keys: Vec<u32>,
    },
}

/// The position of a tuple, and the first of its members that is not in the key. Reading that from the set itself would
/// miss the cache at every slot.
type Slot = [u32; 2];

/// The tuples of a set, grouped by the members in some of their columns. Groups keep the set's order.
pub struct Index {
    groups: Groups,
    starts: Vec<u32>,
    /// Empty when the set is already grouped, and each slot holds the tuple at its own position.
    slots: Vec<Slot>,
}

impl Index {
    /// Groups `tuples`, which lie one after the other and have a member of each of the `roots`.
    pub(crate) fn new(tuples: &[u32], roots: &[Arc<Labels>], columns: &[usize]) -> Self {
        let sizes = columns.iter().map(|column| roots[*column].size()).collect();
        let tuples = || tuples.chunks_exact(roots.len());
        let other = (0..roots.len()).find(|column| !columns.contains(column)).unwrap_or_default();
        if let Some(grid) = Grid::new(sizes, tuples().len() as u32) {
            let (starts, slots) = if let [column] = *columns {
                group(grid.cells, || tuples().map(|tuple| (tuple[column] as usize, tuple[other])))
            } else {
                let strides = || columns.iter().zip(&grid.sizes);
                let cell = |tuple: &[u32]| strides().fold(0, |at, (c, size)| at * *size as usize + tuple[*c] as usize);
                group(grid.cells, || tuples().map(|tuple| (cell(tuple), tuple[other])))
            };
            return Self { groups: Groups::Grid(grid), starts, slots };
        }
        let (mut table, mut keys, width) = (HashTable::new(), Vec::new(), columns.len());
        let mut numbers = Vec::with_capacity(tuples().len());
        for tuple in tuples() {
            let fresh = table.len() as u32;
            keys.extend(columns.iter().map(|column| tuple[*column]));
            let key = |group: &u32| &keys[*group as usize * width..][..width];
            let hash = |group: &u32| hash_positions(key(group));
            numbers.push(*table.entry(hash(&fresh), |group| key(group) == key(&fresh), hash).or_insert(fresh).get());
            keys.truncate(table.len() * width);
        }
        let (starts, slots) =
            group(table.len(), || numbers.iter().zip(tuples()).map(|(number, tuple)| (*number as usize, tuple[other])));
        Self { groups: Groups::Hashed { table, keys }, starts, slots }
    }

    /// The slots of the tuples that have this key.
    #[inline(always)]
    pub fn select(&self, key: &[u32]) -> Range<u32> {
        let group = match &self.groups {
            Groups::Grid(grid) => grid.cell(key),
            Groups::Hashed { table, keys } => hashed_group(table, keys, key),
        };
        group.map_or(0..0, |group| self.starts[group]..self.starts[group + 1])
    }

    /// The number of tuples that have this key.
    #[inline]
    pub fn count(&self, key: &[u32]) -> f64 {
        self.select(key).len() as f64
    }

    /// The position of the first tuple that has this key. In an indexed set the others follow it.
    #[inline]
    pub fn start(&self, key: &[u32]) -> f64 {
        self.member(self.select(key).start).into()
    }

    /// The position in the set of the tuple in a slot.
    #[inline]
    pub fn member(&self, slot: u32) -> u32 {
        self.slots.get(slot as usize).map_or(slot, |[position, _]| *position)
    }

    /// The first member that is not in the key, of the tuple in a slot. It is at `column` of the set's `tuples`.
    #[inline]
    pub fn other<const ARITY: usize>(&self, slot: u32, tuples: &[[u32; ARITY]], column: usize) -> u32 {
        self.slots.get(slot as usize).map_or_else(|| tuples[slot as usize][column], |[_, other]| *other)
    }
}

fn hashed_group(table: &HashTable<u32>, keys: &[u32], key: &[u32]) -> Option<usize> {
    let has_key = |group: &u32| keys[*group as usize * key.len()..][..key.len()].iter().eq(key);
    table.find(hash_positions(key), has_key).map(|group| *group as usize)
}

/// A counting sort of tuples, each given as its group and its other member. Returns the start of each group, and the
/// slots unless the tuples are in group order already.
fn group<I: Iterator<Item = (usize, u32)>>(groups: usize, tuples: impl Fn() -> I) -> (Vec<u32>, Vec<Slot>) {
    let mut starts = vec![0_u32; groups + 2];
    let (mut grouped, mut previous) = (true, 0);
    for (number, _) in tuples() {
        starts[number + 2] += 1;
        grouped &= previous <= number;
        previous = number;
    }
    let total = accumulate(&mut starts);
    if grouped {
        starts.remove(0);
        return (starts, Vec::new());
    }
    let mut slots = vec![[0; 2]; total as usize];
    for (position, (number, other)) in (0..).zip(tuples()) {
        let next = &mut starts[number + 1];
        slots[*next as usize] = [position, other];
        *next += 1;
    }
    (starts, slots)
}

/// Replaces counts by their running totals, and returns the last.
pub(crate) fn accumulate(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |total, count| {
        *count += total;
        *count
    })
}
