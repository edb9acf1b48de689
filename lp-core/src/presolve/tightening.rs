//! Bound tightening, coefficient tightening and the rounding of limits, after Savelsbergh, "Preprocessing and probing
//! techniques for mixed integer programming problems" (1994). They keep every integer solution, and leave no records.

use super::activity::Interval;
use super::{Presolver, cancelled, common_step};
use crate::problem::{ColIndex, RowIndex};
use crate::tolerance::{HUGE_BOUND, INTEGER_FEASIBILITY, INTEGRALITY, OVERLOOKED_STEP, WHOLE_BOUND, WHOLE_COEFFICIENT};

/// A continuous column's bound moves only by at least this share of its range, or the rounds would never end.
pub(super) const LEAST_TIGHTENING: f64 = 0.05;

impl Presolver<'_> {
    /// A row of integer columns moves in steps, so its limits can move inward to the nearest.
    pub(super) fn round_limits(&mut self, row: RowIndex) -> usize {
        if !self.matrix.row(row).all(|(column, _)| self.integer[column]) {
            return 0;
        }
        let Some(step) = common_step(self.matrix.row(row).map(|(_, entry)| entry)) else { return 0 };
        let limits = self.limits[row];
        let margin = |limit: f64| INTEGER_FEASIBILITY.min(OVERLOOKED_STEP * step) + WHOLE_COEFFICIENT * limit.abs();
        let steps = |limit: f64| ((limit + margin(limit)) / step).floor();
        let down = |limit: f64| if step * steps(limit) < limit - margin(limit) { step * steps(limit) } else { limit };
        if -steps(-limits.lower) > steps(limits.upper) {
            self.is_contradictory = true;
            return 0;
        }
        let mut rounded = Interval { lower: -down(-limits.lower), upper: down(limits.upper) };
        if rounded == limits {
            return 0;
        } else if -steps(-limits.lower) == steps(limits.upper) {
            rounded = Interval { lower: step * steps(limits.upper), upper: step * steps(limits.upper) };
        }
        self.set_limits(row, rounded);
        1
    }

    pub(super) fn tighten_bounds(&mut self, row: RowIndex) -> usize {
        let mut changes = 0;
        for (column, entry) in self.matrix.row(row).collect::<Vec<_>>() {
            let (old, implied) = (self.bounds[column], self.implied_by(row, column, entry));
            // An upper bound, from the present one, the implied one and the lower one.
            let tighter = |present: f64, implied: f64, other: f64| {
                let (new, least) = if self.integer[column] {
                    ((implied + INTEGRALITY.max(INTEGER_FEASIBILITY / entry.abs())).floor(), 0.0)
                } else if implied < other + INTEGER_FEASIBILITY {
                    // Forcing rows are dealt with elsewhere, and a sliver of a range would only trouble the simplex.
                    return present;
                } else {
                    (implied, LEAST_TIGHTENING * (present - other).min(present.abs().max(1.0)).min(HUGE_BOUND))
                };
                if new.abs() < HUGE_BOUND && new < present - least { new.max(other) } else { present }
            };
            let upper = tighter(old.upper, implied.upper, old.lower);
            let new = Interval { lower: -tighter(-old.lower, -implied.lower, -upper), upper };
            if new != old {
                self.set_bounds(column, new);
                changes += 1;
            }
        }
        changes
    }

    /// If one step of an integer column makes an inequality hold whatever the others do, its entry need be no larger
    /// than the most by which the inequality can be missed. This is what brings a big M down.
    pub(super) fn tighten_coefficients(&mut self, row: RowIndex) -> usize {
        let (limits, range) = (self.limits[row], self.activities[row].range());
        let sign = match (range.lower < limits.lower, range.upper > limits.upper) {
            (false, true) => 1.0,
            (true, false) => -1.0,
            _ => return 0,
        };
        let excess = sign * (range.end(sign) - limits.end(sign));
        let is_large =
            |&(column, entry): &(ColIndex, f64)| self.integer[column] && entry.abs() > excess * (1.0 + INTEGRALITY);
        let large: Vec<_> = self.matrix.row(row).filter(is_large).collect();
        if large.is_empty() || excess < INTEGER_FEASIBILITY.max(WHOLE_BOUND * range.end(sign).abs()) {
            return 0;
        }
        let mut limit = limits.end(sign);
        for &(column, entry) in &large {
            let (bounds, new) = (self.counted_bounds[column], excess.copysign(entry));
            // In two steps, since the difference between the entries may not have the digits of the smaller.
            self.matrix.add(row, column, -entry);
            self.matrix.add(row, column, new);
            self.activities[row].add(bounds.times(entry), -1);
            self.activities[row].add(bounds.times(new), 1);
            let end = bounds.end(sign * entry);
            limit = cancelled(limit - entry * end, new * end);
        }
        let open = -sign * f64::INFINITY;
        self.set_limits(row, Interval { lower: limit.min(open), upper: limit.max(open) });
        large.len()
    }
}
