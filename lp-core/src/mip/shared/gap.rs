//! The dual bound, and pruning by the gap between it and the incumbent.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Shared;
use crate::mip::settings::Termination;

impl Shared<'_, '_> {
    /// Whether a node with this dual bound can be pruned.
    pub fn is_within_gap(&self, bound: f64) -> bool {
        let cost = self.incumbent.cost;
        bound == f64::INFINITY
            || bound > self.cutoff
            || (cost.is_finite() && cost - self.rounded_up(bound) <= self.settings.gap * cost.abs())
    }

    /// The least cost that a solution can have, if it has at least `bound` and the objective moves in steps.
    fn rounded_up(&self, bound: f64) -> f64 {
        let Some(step) = self.model.granularity.filter(|_| bound.is_finite()) else { return bound };
        let lenient = bound - self.incumbent.relaxation_error(bound, step);
        bound.max(self.model.offset + step * ((lenient - self.model.offset) / step).ceil())
    }

    /// Drops a node with this dual bound, and remembers the bound unless it is beyond the cutoff.
    pub fn prune(&mut self, bound: f64) {
        if bound <= self.cutoff {
            self.history.bounds.pruned = self.history.bounds.pruned.min(self.rounded_up(bound));
        }
    }

    /// Notes that all that is still open costs at least `bound`, and ends the search if that closes the gap.
    pub fn raise_bound(&mut self, bound: f64) -> ControlFlow<Termination> {
        self.history.bounds.open = self.history.bounds.open.max(self.rounded_up(bound));
        self.check_gap()
    }

    /// Ends the search if the gap is closed.
    pub fn check_gap(&mut self) -> ControlFlow<Termination> {
        if !self.is_within_gap(self.history.bounds.open) {
            return Continue(());
        }
        self.prune(self.history.bounds.open);
        Break(Termination::Finished)
    }
}
