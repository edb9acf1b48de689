//! Receives the members of a derived set.

use lp_core::prefer_huge_pages;

use crate::data::fault::{Fault, Step};
use crate::text::count;

/// Receives the members of a derived set.
pub struct Tuples {
    positions: Vec<u32>,
    room: usize,
    limit: usize,
}

impl Tuples {
    pub(crate) fn new(limit: usize) -> Self {
        Self { positions: Vec::new(), room: limit, limit }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.room == self.limit
    }

    pub(crate) fn finish(self) -> Vec<u32> {
        self.positions
    }

    /// Adds a tuple.
    ///
    /// # Errors
    /// If the set grows past the size limit.
    #[inline]
    pub fn push(&mut self, tuple: &[u32]) -> Step {
        if self.room == 0 {
            return Err(self.overflow());
        }
        self.room -= 1;
        if self.positions.capacity() - self.positions.len() < tuple.len() {
            self.grow(tuple.len());
        }
        self.positions.extend_from_slice(tuple);
        Ok(())
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        self.positions.reserve(more);
        prefer_huge_pages(&self.positions);
    }

    #[cold]
    fn overflow(&self) -> Box<Fault> {
        Fault::too_large(&format!("more than {}", count(self.limit, "member", "members")), self.limit)
    }
}
