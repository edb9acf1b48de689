//! Recognises a network, whatever the signs and the scales of its rows and columns.
//!
//! A matrix is the incidence matrix of a network if each column has at most two entries, and the rows can be divided
//! by numbers that make those two cancel (Bixby and Cunningham, "Converting linear programs to network problems",
//! 1980). Each column that joins two sets of rows settles the ratio of their divisors, and the others must agree.

use crate::tolerance::{NETWORK_GAIN, NETWORK_RANGE};
use crate::{InvalidProblem, Problem};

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

/// Why a problem is not a network.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// This column has more than two entries.
    LongColumn(usize),
    /// This column closes a cycle around which flow would grow or shrink.
    Gain(usize),
    /// It would be one only in units so far apart that the small ones would be lost to rounding.
    Range,
}

impl Obstacle {
    pub fn explain(self, problem: &Problem) -> InvalidProblem {
        let rows = |column| -> Vec<String> {
            let entries = problem.entries(column).filter(|entry| entry.1 != 0.0);
            entries.map(|(row, _)| format!("`{}`", problem.row_name(row))).take(4).collect()
        };
        let cause = match self {
            Self::LongColumn(column) => {
                let (name, rows) = (problem.column_name(column), rows(column));
                let last = if rows.len() > 3 { format!(", {} and more", rows[2]) } else { format!(" and {}", rows[2]) };
                format!("column `{name}` is in the rows {}{last}, but an arc has only two ends", rows[..2].join(", "))
            }
            Self::Gain(column) => format!(
                "column `{}`, in the rows {}, closes a cycle around which flow would grow, shrink or change its sign",
                problem.column_name(column),
                rows(column).join(" and ")
            ),
            Self::Range => format!("its columns would need units that are over {NETWORK_RANGE:e} times apart"),
        };
        InvalidProblem::new(format!("the network method cannot solve this problem, which is not a network: {cause}"))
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
        if has_plain_units || network.has_units_in_range(problem) { Ok(network) } else { Err(Obstacle::Range) }
    }

    fn has_units_in_range(&self, problem: &Problem) -> bool {
        let columns = Columns::of(problem);
        let units = (0..problem.num_columns()).filter_map(|column| match columns.ends(column) {
            Ends::Two((row, value), _) => Some((self.divisors[row] / value).abs()),
            _ => None,
        });
        let (least, most) = units.fold((f64::MAX, 0.0), |(least, most), unit| (unit.min(least), unit.max(most)));
        most / least <= NETWORK_RANGE
    }
}
