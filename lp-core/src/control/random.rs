//! Numbers that look random, and are the same on every run.

use crate::simplex::scrambled;

#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// A number below `count`, which must not be zero.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 += 1;
        ((scrambled(self.0) >> 16) % count as u64) as usize
    }
}
