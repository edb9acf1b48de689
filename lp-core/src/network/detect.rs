//! Recognises a network, whatever the signs and the scales of its rows and columns.
//!
//! A matrix is the incidence matrix of a network if each column has at most two entries, and the rows can be divided
//! by numbers that make those two cancel (Bixby and Cunningham, "Converting linear programs to network problems",
//! 1980). Each column that joins two sets of rows settles the ratio of their divisors, and the others must agree.

use super::obstacle::Obstacle;
use crate::Problem;
use crate::tolerance::{NETWORK_GAIN, NETWORK_RANGE};

/// The entries of a column that are not zero, each a row and a value.
pub(super) enum Ends {
    None,
    One(usize, f64),
    Two((usize, f64), (usize, f64)),
    Many,
}

/// The raw arrays of a matrix, for the loops that visit every column.
#[derive(Clone, Copy)]
pub(super) struct Columns<'p> {
    starts: &'p [u32],
    rows: &'p [u32],
    values: &'p [f64],
}

impl<'p> Columns<'p> {
    pub fn of(problem: &'p Problem) -> Self {
        let (starts, rows, values) = problem.matrix().into_raw_storage();
        Self { starts, rows, values }
    }

    #[inline(always)]
    pub fn ends(self, column: usize) -> Ends {
        let places = self.starts[column] as usize..self.starts[column + 1] as usize;
        match (&self.rows[places.clone()], &self.values[places]) {
            (&[i, k], &[a, b]) if a != 0.0 && b != 0.0 => Ends::Two((i as usize, a), (k as usize, b)),
            (rows, values) => Ends::among(rows.iter().map(|row| *row as usize).zip(values.iter().copied())),
        }
    }
}

impl Ends {
    #[inline]
    pub fn among(entries: impl Iterator<Item = (usize, f64)>) -> Self {
        let mut entries = entries.filter(|entry| entry.1 != 0.0);
        match (entries.next(), entries.next(), entries.next()) {
            (None, ..) => Self::None,
            (Some((row, value)), None, _) => Self::One(row, value),
            (Some(first), Some(second), None) => Self::Two(first, second),
            _ => Self::Many,
        }
    }
}

/// Sets of rows whose divisors are in known ratios.
pub(super) struct Components {
    /// Zero for a row that no column has joined to another yet.
    divisors: Vec<f64>,
    component: Vec<u32>,
    /// The rows of each component form a ring.
    next: Vec<u32>,
    sizes: Vec<u32>,
    /// No column has needed a unit other than one.
    has_plain_units: bool,
}

impl Components {
    pub fn new(rows: usize) -> Self {
        let each = || (0..rows as u32).collect();
        Self { divisors: vec![0.0; rows], component: each(), next: each(), sizes: vec![1; rows], has_plain_units: true }
    }

    /// Takes in a column with two entries, and tells whether they cancel.
    #[inline(always)]
    pub fn join(&mut self, (i, a): (usize, f64), (k, b): (usize, f64)) -> bool {
        if self.component[i] != self.component[k] {
            self.merge((i, a), (k, b));
        }
        let (first, second) = (self.divisors[i], self.divisors[k]);
        if (a == first) & (b == -second) | (a == -first) & (b == second) {
            return true;
        }
        let (ours, theirs) = (a * second, b * first);
        self.has_plain_units = false;
        ours.is_normal() && (ours + theirs).abs() <= NETWORK_GAIN * ours.abs()
    }

    /// Rescales the smaller component, so that a row moves at most once for each doubling of its component.
    #[inline(never)]
    fn merge(&mut self, first: (usize, f64), second: (usize, f64)) {
        let size = |(row, _): (usize, f64)| self.sizes[self.component[row] as usize];
        let ((kept, a), (moved, b)) = if size(first) >= size(second) { (first, second) } else { (second, first) };
        self.sizes[self.component[kept] as usize] += size((moved, b));
        for (row, entry) in [(kept, a), (moved, b)] {
            if self.divisors[row] == 0.0 {
                self.divisors[row] = entry;
            }
        }
        let factor = -(b / self.divisors[moved]) / (a / self.divisors[kept]);
        self.has_plain_units &= factor.abs() == 1.0;
        let mut row = moved;
        while self.component[row] != self.component[kept] {
            self.divisors[row] *= factor;
            self.component[row] = self.component[kept];
            row = self.next[row] as usize;
        }
        self.next.swap(kept, moved);
    }
}

/// The proof that a matrix is that of a network. It does not depend on costs or bounds.
#[derive(Clone, Debug)]
pub struct Network {
    /// A row's activity is its divisor times what flows out of its node, less what flows in.
    pub(super) divisors: Vec<f64>,
}

impl Network {
    /// Stops at the first column that does not fit.
    pub fn of(problem: &Problem) -> Result<Self, Obstacle> {
        let (columns, mut components) = (Columns::of(problem), Components::new(problem.num_rows()));
        for column in 0..problem.num_columns() {
            match columns.ends(column) {
                Ends::Two(first, second) if !components.join(first, second) => return Err(Obstacle::Gain(column)),
                Ends::Many => return Err(Obstacle::LongColumn(column)),
                _ => {}
            }
        }
        let Components { mut divisors, has_plain_units, .. } = components;
        divisors.iter_mut().filter(|divisor| **divisor == 0.0).for_each(|divisor| *divisor = 1.0);
        let network = Self { divisors };
        if has_plain_units { Ok(network) } else { network.require_units_in_range(problem).map(|()| network) }
    }

    fn require_units_in_range(&self, problem: &Problem) -> Result<(), Obstacle> {
        let (columns, mut least, mut most) = (Columns::of(problem), (f64::MAX, 0), (0.0, 0));
        for column in 0..problem.num_columns() {
            if let Ends::Two((row, value), _) = columns.ends(column) {
                let unit = (self.divisors[row] / value).abs();
                least = if unit < least.0 { (unit, column) } else { least };
                most = if unit > most.0 { (unit, column) } else { most };
            }
        }
        let [first, second] = [least.1.min(most.1), least.1.max(most.1)];
        if most.0 / least.0 <= NETWORK_RANGE { Ok(()) } else { Err(Obstacle::Range(first, second)) }
    }
}
