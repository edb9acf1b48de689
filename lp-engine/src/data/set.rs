//! A set of members or of tuples, as positions in root sets.

use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::index::{Grid, Index, Rows, hash_positions};
use super::labels::{ABSENT, Labels};

/// The way from a tuple to its position.
enum Finder {
    Grid(Grid, Vec<u32>),
    /// For tuples in ascending order: those with the same first member are searched by bisection.
    Sorted(Index),
    /// For tuples that come in short runs with the same first member, as a node's arcs do. A run is scanned, which
    /// takes no table, and touches memory in the order of the set.
    Runs(Index),
    Hashed(HashTable<u32>),
}

/// Compares short tuples as single numbers, which takes no branch on their parts.
fn ascend<const ARITY: usize>(tuples: &[[u32; ARITY]]) -> bool {
    let packed = |tuple: &[u32; ARITY]| tuple.iter().fold(0_u128, |high, member| high << 32 | u128::from(*member));
    tuples.iter().map(packed).is_sorted_by(|a, b| a < b)
}

/// A position as a number, or NaN for [`ABSENT`].
#[inline]
pub fn place(position: u32) -> f64 {
    if position == ABSENT { f64::NAN } else { position.into() }
}

/// The place `by` after another in a row of `size` members, going round the end if `cyclic`. NaN is no place.
#[inline]
pub fn moved(place: f64, by: f64, size: f64, cyclic: bool) -> f64 {
    let is_inside = |place: f64| 0.0 <= place && place < size;
    let moved = if cyclic { (place + by).rem_euclid(size) } else { place + by };
    if is_inside(place) && is_inside(moved) { moved } else { f64::NAN }
}

/// A root set, or an ordered list of different tuples of members of root sets.
pub struct Set {
    name: String,
    roots: Vec<Arc<Labels>>,
    len: u32,
    /// Nothing for a root set.
    tuples: Option<Vec<u32>>,
    finder: OnceLock<Finder>,
    firsts_ascend: OnceLock<bool>,
}

impl Set {
    pub(crate) fn root(labels: Labels) -> Self {
        let (name, len) = (labels.name().to_owned(), labels.size());
        Self {
            name,
            len,
            roots: vec![Arc::new(labels)],
            tuples: None,
            finder: OnceLock::new(),
            firsts_ascend: OnceLock::new(),
        }
    }

    pub(crate) fn of_tuples(name: &str, roots: Vec<Arc<Labels>>, tuples: Vec<u32>) -> Self {
        let len = (tuples.len() / roots.len()) as u32;
        Self {
            name: name.to_owned(),
            roots,
            len,
            tuples: Some(tuples),
            finder: OnceLock::new(),
            firsts_ascend: OnceLock::new(),
        }
    }

    /// The domain of a constraint with a condition and no index: it has the empty tuple, or nothing.
    pub(crate) fn of_condition(name: &str, holds: bool) -> Self {
        Self {
            name: name.to_owned(),
            roots: Vec::new(),
            len: holds.into(),
            tuples: Some(Vec::new()),
            finder: OnceLock::new(),
            firsts_ascend: OnceLock::new(),
        }
    }

    /// The set's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of members.
    #[inline]
    pub fn size(&self) -> u32 {
        self.len
    }

    pub(crate) fn is_root(&self) -> bool {
        self.tuples.is_none()
    }

    /// The length of its tuples.
    #[inline]
    pub fn arity(&self) -> usize {
        self.roots.len()
    }

    /// The root set of each column.
    #[inline]
    pub fn roots(&self) -> &[Arc<Labels>] {
        &self.roots
    }

    /// All tuples, one after the other. A root set has none.
    #[inline]
    pub fn tuples(&self) -> &[u32] {
        self.tuples.as_deref().unwrap_or_default()
    }

    #[inline]
    fn tuple(&self, position: u32, arity: usize) -> &[u32] {
        &self.tuples()[position as usize * arity..][..arity]
    }

    /// One member of the tuple at a position, if there is such a position.
    #[inline]
    pub fn member(&self, position: u32, column: usize) -> u32 {
        match &self.tuples {
            _ if position >= self.len => ABSENT,
            None => position,
            Some(tuples) => tuples[position as usize * self.arity() + column],
        }
    }

    /// The last member of a set of single members.
    pub fn last(&self) -> u32 {
        self.member(self.len.wrapping_sub(1), 0)
    }

    /// The last part of the tuple at a [`place`].
    #[inline]
    pub fn nth(&self, place: f64) -> u32 {
        if place >= 0.0 { self.member(place as u32, self.arity() - 1) } else { ABSENT }
    }

    /// The position of a tuple.
    #[inline]
    pub fn find(&self, tuple: &[u32]) -> u32 {
        if self.tuples.is_none() {
            return tuple[0];
        }
        if tuple.is_empty() {
            return if self.len == 0 { ABSENT } else { 0 };
        }
        let at = |position: u32| self.tuple(position, tuple.len());
        match self.finder.get_or_init(|| self.choose_finder()) {
            Finder::Grid(grid, positions) => grid.cell(tuple).map_or(ABSENT, |cell| positions[cell]),
            Finder::Hashed(table) => {
                table.find(hash_positions(tuple), |each| at(*each) == tuple).map_or(ABSENT, |p| *p)
            }
            Finder::Runs(index) => {
                index.select(&tuple[..1]).find(|position| at(*position)[1..].iter().eq(&tuple[1..])).unwrap_or(ABSENT)
            }
            Finder::Sorted(index) => {
                let mut candidates = index.select(&tuple[..1]);
                while !candidates.is_empty() {
                    let middle = candidates.start.midpoint(candidates.end);
                    match at(middle).cmp(tuple) {
                        std::cmp::Ordering::Less => candidates.start = middle + 1,
                        std::cmp::Ordering::Equal => return middle,
                        std::cmp::Ordering::Greater => candidates.end = middle,
                    }
                }
                ABSENT
            }
        }
    }

    /// The member `by` places after `member` in a set of single members, going round the end if `cyclic`.
    #[inline]
    pub fn step(&self, member: u32, by: i64, cyclic: bool) -> u32 {
        let position = self.find(&[member]);
        if position == ABSENT {
            return ABSENT;
        }
        let moved = i64::from(position) + by;
        let moved = if cyclic { moved.rem_euclid(self.len.into()) } else { moved };
        self.member(u32::try_from(moved).unwrap_or(ABSENT), 0)
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows { tuples: self.tuples(), roots: &self.roots }
    }

    pub(crate) fn index(&self, columns: &[usize]) -> Index {
        Index::new(self.rows(), columns)
    }

    /// The positions of the tuples that repeat an earlier one.
    pub(crate) fn repeats(&self) -> Vec<u32> {
        let mut repeats = Vec::new();
        if !self.is_ascending() && !self.has_different_pairs() {
            self.finder.get_or_init(|| self.make_finder(&mut repeats));
        }
        repeats
    }

    /// A test for the commonest sets, which is several times quicker than hashing. It may fail to tell.
    fn has_different_pairs(&self) -> bool {
        let [firsts, seconds] = &self.roots[..] else { return false };
        if Grid::new(vec![firsts.size().max(seconds.size())], self.len).is_none() {
            return false;
        }
        // With the pairs grouped by their first member, a repeat finds its own first member noted at its second.
        let (pairs, mut seen_with) = (self.tuples().as_chunks::<2>().0, vec![ABSENT; seconds.size() as usize]);
        let (mut are_new, mut previous) = (true, 0);
        let firsts_ascend = pairs.iter().all(|&[first, second]| {
            are_new &= std::mem::replace(&mut seen_with[second as usize], first) != first;
            std::mem::replace(&mut previous, first) <= first
        });
        if *self.firsts_ascend.get_or_init(|| firsts_ascend) {
            return are_new;
        }
        seen_with.fill(ABSENT);
        let by_first = self.index(&[0]);
        let seconds = by_first.members(self.rows(), 1);
        let mut is_new = |first, slot| std::mem::replace(&mut seen_with[seconds.at(slot) as usize], first) != first;
        (0..firsts.size()).all(|first| by_first.select(&[first]).all(|slot| is_new(first, slot)))
    }

    /// Whether the first members of the tuples never fall.
    pub(crate) fn firsts_ascend(&self) -> bool {
        *self.firsts_ascend.get_or_init(|| self.tuples().iter().step_by(self.arity()).is_sorted())
    }

    fn is_ascending(&self) -> bool {
        match self.arity() {
            2 => ascend(self.tuples().as_chunks::<2>().0),
            3 => ascend(self.tuples().as_chunks::<3>().0),
            4 => ascend(self.tuples().as_chunks::<4>().0),
            arity => self.tuples().chunks_exact(arity).is_sorted_by(|a, b| a < b),
        }
    }

    fn grid(&self) -> Option<Grid> {
        Grid::new(self.roots.iter().map(|root| root.size()).collect(), self.len)
    }

    #[cold]
    fn choose_finder(&self) -> Finder {
        /// Scanning a longer run takes more time than a look-up in a table that is not in the cache.
        const LONGEST_RUN: usize = 32;
        let firsts = || self.tuples().iter().step_by(self.arity());
        let has_short_runs = || self.firsts_ascend() && firsts().zip(firsts().skip(LONGEST_RUN)).all(|(a, b)| a != b);
        match self.arity() > 1 && self.grid().is_none() {
            true if self.is_ascending() => Finder::Sorted(self.index(&[0])),
            true if has_short_runs() => Finder::Runs(self.index(&[0])),
            _ => self.make_finder(&mut Vec::new()),
        }
    }

    /// A finder with a place for each tuple, which shows those that repeat.
    fn make_finder(&self, repeats: &mut Vec<u32>) -> Finder {
        let arity = self.arity();
        if let Some(grid) = self.grid() {
            let mut positions = vec![ABSENT; grid.cells];
            for position in 0..self.len {
                match grid.cell(self.tuple(position, arity)) {
                    Some(cell) if positions[cell] == ABSENT => positions[cell] = position,
                    _ => repeats.push(position),
                }
            }
            return Finder::Grid(grid, positions);
        }
        let hash = |position: &u32| hash_positions(self.tuple(*position, arity));
        let mut table = HashTable::with_capacity(self.len as usize);
        for position in 0..self.len {
            match table.entry(hash(&position), |other| self.tuple(*other, arity) == self.tuple(position, arity), hash) {
                Entry::Occupied(_) => repeats.push(position),
                Entry::Vacant(slot) => drop(slot.insert(position)),
            }
        }
        Finder::Hashed(table)
    }

    /// Whether both hold the same labels in the same order.
    pub(crate) fn same_as(&self, other: &Set) -> bool {
        self.len == other.len
            && self.tuples == other.tuples
            && self.roots.iter().zip(&other.roots).all(|(ours, theirs)| ours.same_as(theirs))
    }
}
