//! A sparse sum of rows.

use super::model::Terms;
use crate::tolerance::CANCELLATION;

/// Each entry has the sum of the magnitudes of its parts beside it, which says when it has cancelled.
pub struct SparseSum {
    entries: Vec<(f64, f64)>,
    used: Vec<usize>,
}

impl SparseSum {
    pub fn new(length: usize) -> Self {
        Self { entries: vec![(0.0, 0.0); length], used: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        let entry = &mut self.entries[index];
        if entry.1 == 0.0 && value != 0.0 {
            self.used.push(index);
        }
        *entry = (entry.0 + value, entry.1 + value.abs());
    }

    pub fn add_multiple(&mut self, factor: f64, terms: &[(usize, f64)]) {
        terms.iter().for_each(|&(index, value)| self.add(index, factor * value));
    }

    /// Each index with its value and its magnitude.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        self.used.iter().map(|&index| (index, self.entries[index].0, self.entries[index].1))
    }

    /// Empties the sum, and yields its [`entries`](Self::entries).
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, f64, f64)> {
        self.used.drain(..).map(|index| {
            let (value, magnitude) = std::mem::take(&mut self.entries[index]);
            (index, value, magnitude)
        })
    }

    /// Empties the sum, and returns the entries that have not cancelled.
    pub fn take(&mut self) -> Terms {
        let mut terms = Terms::with_capacity(self.used.len());
        terms.extend(self.drain().filter(|(_, value, size)| value.abs() > CANCELLATION * size).map(|it| (it.0, it.1)));
        terms
    }
}
