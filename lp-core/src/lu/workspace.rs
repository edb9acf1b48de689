//! The vector that a solve works on, and the walks over its nonzeros.
//!
//! Each walk comes in two forms. With `SPARSE`, a bit is set for every slot that may be nonzero, and only those are
//! visited. Without it the bits are ignored and every slot is visited.

use std::ops::Range;

/// All zero between solves.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    values: Vec<f64>,
    marks: Vec<u64>,
}

impl Workspace {
    pub fn new(slots: usize) -> Self {
        Self { values: vec![0.0; slots], marks: vec![0; slots.div_ceil(64)] }
    }

    #[inline(always)]
    pub fn view<const SPARSE: bool>(&mut self) -> View<'_, SPARSE> {
        View { values: &mut self.values, marks: &mut self.marks }
    }
}

pub struct View<'a, const SPARSE: bool> {
    pub values: &'a mut [f64],
    marks: &'a mut [u64],
}

impl<const SPARSE: bool> View<'_, SPARSE> {
    #[inline(always)]
    pub fn add(&mut self, slot: usize, value: f64) {
        self.values[slot] += value;
        if SPARSE {
            self.marks[slot / 64] |= 1 << (slot % 64);
        }
    }

    #[inline(always)]
    pub fn take(&mut self, slot: usize) -> f64 {
        std::mem::take(&mut self.values[slot])
    }

    /// Adds `factor` times the entries, and returns how many they were.
    #[inline(always)]
    pub fn add_multiple(&mut self, factor: f64, entries: impl ExactSizeIterator<Item = (usize, f64)>) -> usize {
        let count = entries.len();
        for (slot, value) in entries {
            self.add(slot, factor * value);
        }
        count
    }

    /// Clears the bits from `first` on, whose values must be zero.
    #[inline(always)]
    pub fn unmark_from(&mut self, first: usize) {
        if SPARSE && let Some((word, rest)) = self.marks[first / 64..].split_first_mut() {
            *word &= !(!0 << (first % 64));
            rest.fill(0);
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

    /// Like `drain`, upwards and faster, for a `visit` that adds nothing.
    #[inline(always)]
    pub fn drain_below(&mut self, end: usize, mut visit: impl FnMut(usize, f64)) {
        if !SPARSE {
            return self.values[..end]
                .iter_mut()
                .enumerate()
                .for_each(|(slot, value)| visit(slot, std::mem::take(value)));
        }
        for (chunk, words) in self.marks[..end.div_ceil(64)].chunks_mut(8).enumerate() {
            if words.len() == 8 && all_zero(words) {
                continue;
            }
            for (word, marks) in words.iter_mut().enumerate() {
                let mut bits = std::mem::take(marks);
                while bits != 0 {
                    let slot = 512 * chunk + 64 * word + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    visit(slot, std::mem::take(&mut self.values[slot]));
                }
            }
        }
    }
}

#[inline(always)]
fn all_zero(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}
