//! The kinds of large neighbourhood, and how each has done so far.

use crate::mip::settings::{Found, Termination};

/// The share of the integer columns that is left free at first, and its range. With more free, the sub-MIP would be
/// nearly as hard as the problem.
const FIRST_FREE_SHARE: f64 = 0.25;
const LEAST_FREE_SHARE: f64 = 0.01;
pub const MOST_FREE_SHARE: f64 = 0.75;
/// The share grows by this factor after a neighbourhood with no better solution, and shrinks by its square after one
/// that was too large to finish.
const WIDENING: f64 = 1.25;
/// A success is forgotten at this rate for each search of its kind.
const MEMORY: f64 = 0.7;

/// Which columns are fixed, and where.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Neighbourhood {
    /// Those that the relaxation has whole, while the others round either way: Berthold, "RENS: the optimal rounding"
    /// (2014).
    Rens,
    /// Those in which the relaxation and the best solution agree: Danna, Rothberg and Le Pape, "Exploring relaxation
    /// induced neighborhoods to improve MIP solutions" (2005).
    Rins,
    /// At the best solution, all but some that are near each other by way of the rows.
    Connected,
    /// At the root's optimum, those with the greatest reduced costs.
    ReducedCosts,
    /// Those that the first part of a dive fixes. Presolve then makes the rest of the way far cheaper.
    Dived,
}

impl Neighbourhood {
    pub const ALL: [Self; 5] = [Self::Rins, Self::Dived, Self::Rens, Self::Connected, Self::ReducedCosts];

    pub fn needs_incumbent(self) -> bool {
        matches!(self, Self::Rins | Self::Connected)
    }
}

/// How one kind of neighbourhood has done.
#[derive(Clone, Copy)]
pub struct NeighbourhoodRecord {
    pub free_share: f64,
    pub calls: u32,
    /// Its work, each call's discounted by the success that it had at the time.
    pub charged: f64,
    success: f64,
}

impl Default for NeighbourhoodRecord {
    fn default() -> Self {
        Self { free_share: FIRST_FREE_SHARE, calls: 0, charged: 0.0, success: 0.0 }
    }
}

impl NeighbourhoodRecord {
    /// Notes a call, and what its search `found`, if there was one.
    pub fn note(&mut self, found: Option<&Found>, work: u64) {
        let is_success = found.is_some_and(|found| found.values.is_some());
        let factor = match found.map(|found| found.end) {
            Some(Termination::Finished) if is_success => 1.0,
            Some(Termination::Finished) | None => WIDENING,
            Some(_) if is_success => WIDENING.recip(),
            Some(_) => WIDENING.powi(-2),
        };
        self.free_share = (self.free_share * factor).clamp(LEAST_FREE_SHARE, MOST_FREE_SHARE);
        self.success = MEMORY * self.success + f64::from(is_success);
        self.charged += work as f64 / (1.0 + 4.0 * self.success);
        self.calls += 1;
    }
}
