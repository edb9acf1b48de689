//! The vector that a solve works on, and the walks over its nonzeros.
//!
//! Each walk comes in two forms. With `SPARSE`, a bit is set for every slot that may be nonzero, and only those are
//! visited. Without it the bits are ignored and every slot is visited.

use std::ops::Range;

use super::lanes::Lanes;
use crate::linalg::sparse::Entries;

/// All zero between solves.
#[derive(Clone, Debug, Default)]
pub struct Workspace<T> {
    values: Vec<T>,
    marks: Vec<u64>,
}

impl<T: Lanes> Workspace<T> {
    pub fn new(slots: usize) -> Self {
        // Even lists without entries take index zero to exist.
        let slots = slots.max(1);
        Self { values: vec![T::default(); slots], marks: vec![0; slots.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn view<const SPARSE: bool>(&mut self) -> View<'_, T, SPARSE> {
        View { values: &mut self.values, marks: &mut self.marks }
    }
}

pub struct View<'a, T, const SPARSE: bool> {
    pub values: &'a mut [T],
    marks: &'a mut [u64],
}

impl<T: Lanes, const SPARSE: bool> View<'_, T, SPARSE> {
    #[inline(always)]
    pub fn add(&mut self, slot: usize, value: T) {
        self.values[slot] = self.values[slot] + value;
        if SPARSE {
            self.marks[slot / 64] |= 1 << (slot % 64);
        }
    }

    #[inline(always)]
    pub fn take(&mut self, slot: usize) -> T {
        std::mem::take(&mut self.values[slot])
    }

    /// Adds `factor` times the entries.
    #[inline(always)]
    pub fn add_multiple(&mut self, factor: T, entries: Entries<'_>) {
        entries.add_to::<T, SPARSE>(factor, self.values, self.marks);
    }

    /// Shows `visit` the slots below `end`; no higher bit may be set.
    #[inline(always)]
    pub fn read_below(&mut self, end: usize, mut visit: impl FnMut(usize, T)) {
        if SPARSE {
            for_each_bit::<false>(&mut self.marks[..end.div_ceil(64)], |slot| visit(slot, self.values[slot]));
        } else {
            self.values[..end].iter().enumerate().for_each(|(slot, &value)| visit(slot, value));
        }
    }

    /// Visits `slots` upwards; no higher bit may be set. `visit` may add to higher slots.
    #[inline(always)]
    pub fn ascend(&mut self, slots: Range<usize>, mut visit: impl FnMut(&mut Self, usize)) {
        if !SPARSE {
            return slots.for_each(|slot| visit(self, slot));
        }
        let (mut word, end) = (slots.start / 64, slots.end.div_ceil(64));
        let mut ahead = !0 << (slots.start % 64);
        while word < end {
            let bits = self.marks[word] & ahead;
            if bits == 0 {
                word += 1;
                while word + 8 <= end && all_zero(&self.marks[word..word + 8]) {
                    word += 8;
                }
                ahead = !0;
                continue;
            }
            let bit = bits.trailing_zeros() as usize;
            ahead = !1 << bit;
            visit(self, 64 * word + bit);
        }
    }

    /// Visits `slots` downwards and clears their bits; no higher bit may be set. `visit` may add to lower slots.
    #[inline(always)]
    pub fn drain(&mut self, slots: Range<usize>, mut visit: impl FnMut(&mut Self, usize)) {
        if !SPARSE {
            return slots.rev().for_each(|slot| visit(self, slot));
        }
        let (first, mut end) = (slots.start / 64, slots.end.div_ceil(64));
        while end > first {
            let word = end - 1;
            let within = if word == first { !0 << (slots.start % 64) } else { !0 };
            while self.marks[word] & within != 0 {
                let bit = self.marks[word].ilog2() as usize;
                self.marks[word] ^= 1 << bit;
                visit(self, 64 * word + bit);
            }
            end = word;
            while end >= first + 8 && all_zero(&self.marks[end - 8..end]) {
                end -= 8;
            }
        }
    }

    /// Like `read_below`, and clears the slots.
    #[inline(always)]
    pub fn drain_below(&mut self, end: usize, mut visit: impl FnMut(usize, T)) {
        if SPARSE {
            let marks = &mut self.marks[..end.div_ceil(64)];
            for_each_bit::<true>(marks, |slot| visit(slot, std::mem::take(&mut self.values[slot])));
        } else {
            self.values[..end].iter_mut().enumerate().for_each(|(slot, value)| visit(slot, std::mem::take(value)));
        }
    }
}

#[inline(always)]
fn for_each_bit<const CLEAR: bool>(marks: &mut [u64], mut visit: impl FnMut(usize)) {
    for (chunk, words) in marks.chunks_mut(32).enumerate() {
        if words.as_array::<32>().is_some_and(|words| all_zero(words)) {
            continue;
        }
        let mut occupied = words.iter().rev().fold(0_u64, |occupied, &word| occupied << 1 | u64::from(word != 0));
        while occupied != 0 {
            let word = occupied.trailing_zeros() as usize;
            occupied &= occupied - 1;
            let mut bits = if CLEAR { std::mem::take(&mut words[word]) } else { words[word] };
            while bits != 0 {
                visit(64 * (32 * chunk + word) + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

#[inline(always)]
fn all_zero(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}
