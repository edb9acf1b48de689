//! Empty, singleton, redundant and forcing rows (Andersen and Andersen, 1995).

use super::activity::Interval;
use super::postsolve::{Record, Tightened};
use super::{NoOptimum, Outcome, Presolver, overlooked_violation};
use crate::BasisStatus;
use crate::problem::{ColIndex, RowIndex};
use crate::tolerance::PRESOLVE_INFEASIBILITY;

/// The part of `current` that is also in `new`, and which of its ends moved.
pub(super) fn intersect(current: Interval, new: Interval) -> Result<(Interval, Tightened), NoOptimum> {
    let (lower, upper) = (new.lower > current.lower, new.upper < current.upper);
    let mut both = new.within(current);
    let gap = both.upper - both.lower;
    if gap.is_nan() || gap < -PRESOLVE_INFEASIBILITY.max(overlooked_violation(both.lower)) {
        return Err(NoOptimum);
    }
    if gap <= crate::tolerance::CANCELLATION * both.lower.abs().min(both.upper.abs()) && gap.is_finite() {
        // Ends that meet within rounding error meet at the one that was there before.
        let point = if lower { both.upper } else { both.lower };
        both = Interval { lower: point, upper: point };
    }
    Ok((both, Tightened { lower, upper }))
}

impl Presolver<'_> {
    pub(super) fn reduce_row(&mut self, row: RowIndex) -> Outcome {
        let (limits, range) = (self.limits[row], self.activities[row].range());
        let margin = |limit: f64| PRESOLVE_INFEASIBILITY.max(overlooked_violation(limit));
        if range.lower > limits.upper + margin(limits.upper) || range.upper < limits.lower - margin(limits.lower) {
            return Err(NoOptimum);
        }
        let length = self.matrix.row_len(row);
        // A singleton row is a bound, and must hold exactly even if its entry is tiny.
        if length == 1 {
            return self.turn_into_bounds(row);
        }
        // In a row of small numbers an absolute tolerance would cover much of what the row says.
        let scale = (range.upper - range.lower).min(1.0);
        let is_at_least = |value: f64, limit: f64| value >= limit - scale * overlooked_violation(limit);
        if length == 0 || (is_at_least(range.lower, limits.lower) && is_at_least(-range.upper, -limits.upper)) {
            self.drop_row(row);
        } else if is_at_least(range.lower, limits.upper) && self.is_forced(row, limits.upper - range.lower) {
            self.force(row, -1.0);
        } else if is_at_least(-range.upper, -limits.lower) && self.is_forced(row, range.upper - limits.lower) {
            self.force(row, 1.0);
        } else if length == 2 && limits.is_point() {
            return self.substitute_doubleton(row);
        }
        Ok(())
    }

    /// Whether the room that is left in a row is too little to move any of its columns.
    fn is_forced(&self, row: RowIndex, room: f64) -> bool {
        self.matrix.row(row).all(|(_, entry)| room <= overlooked_violation(0.0) * entry.abs())
    }

    fn turn_into_bounds(&mut self, row: RowIndex) -> Outcome {
        let Some((column, entry)) = self.matrix.row(row).next() else { return Ok(()) };
        let (bounds, tightened) = intersect(self.bounds[column], self.bounds_for(column, entry, self.limits[row]))?;
        self.drop_row(row);
        self.set_bounds(column, bounds);
        self.stack.records.push(Record::ImpliedBounds { row, column, entry, tightened, partner: None });
        Ok(())
    }

    /// Fixes each column where it moves the row furthest in a `direction`, which only just meets the row's limit.
    fn force(&mut self, row: RowIndex, direction: f64) {
        let columns: Vec<ColIndex> = self.matrix.row(row).map(|(column, _)| column).collect();
        if columns.into_iter().filter(|column| self.count_bounds(*column)).count() > 0 {
            // The row is looked at again, with its true activity.
            return;
        }
        let terms = self.save_row(row);
        self.stack.records.push(Record::ForcingRow { row, direction, terms: terms.clone() });
        self.drop_row(row);
        for at in terms.places() {
            let (column, entry) = self.stack.term(at);
            self.fix_column(column, BasisStatus::toward(direction * entry));
        }
    }
}
