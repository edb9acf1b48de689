//! Predicts from recent results how sparse a solve will be, and so whether to walk the factors hyper-sparsely. See Hall
//! and McKinnon, "Hyper-sparsity in the revised simplex method and how to exploit it" (2005).

use crate::linalg::sparse::Lists;

/// The density below which a bit set of the nonzeros pays.
const SPARSE_BELOW: f64 = 0.2;
/// The cost of starting a loop whose length the processor mispredicts, in entries.
const LOOP_COST: f64 = 10.0;
/// The cost of passing one clear bit, in entries.
const SCAN_COST: f64 = 0.005;
/// The weight of the latest result in the running mean.
const RECENT_WEIGHT: f64 = 0.1;

/// The running mean of the share of nonzeros in one kind of result.
#[derive(Clone, Copy, Debug, Default)]
pub struct Density(pub(super) f64);

impl Density {
    /// For a result that is expected to be full.
    pub const FULL: Self = Self(1.0);

    /// Whether keeping track of the nonzeros costs less than visiting every slot.
    pub(super) fn is_sparse(self) -> bool {
        self.0 < SPARSE_BELOW
    }

    /// Whether one loop over all entries of `triangle` costs less than a loop for each of its `lists` that is needed.
    pub(super) fn favours_streaming(self, triangle: &Lists, lists: usize) -> bool {
        (1.0 - self.0) * triangle.size() as f64 <= LOOP_COST * self.0 * lists as f64
    }

    /// Whether visiting the nonzeros among `size` slots costs less than `gathering`, the work of all row
    /// transformations.
    pub(super) fn favours_scattering(self, size: usize, gathering: usize) -> bool {
        (LOOP_COST * self.0 + SCAN_COST) * (size as f64) < gathering as f64
    }

    pub(super) fn record(&mut self, nonzeros: usize, size: usize) {
        self.0 += RECENT_WEIGHT * (nonzeros as f64 / size.max(1) as f64 - self.0);
    }
}
