//! Numbers that look random, and are the same on every run.

/// Bits that look random, and are the same on every run.
pub fn scrambled(number: u64) -> u64 {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let mut bits = (number + 1).wrapping_mul(ODD);
    bits = (bits ^ (bits >> 32)).wrapping_mul(ODD);
    (bits ^ (bits >> 29)).wrapping_mul(ODD)
}

#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// One of many that do not overlap. The default is that of zero.
    pub fn stream(number: usize) -> Self {
        Self((number as u64) << 48)
    }

    /// A number below `count`, which must not be zero.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 += 1;
        ((scrambled(self.0) >> 16) % count as u64) as usize
    }
}
