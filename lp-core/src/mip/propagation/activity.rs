//! Activity-based bound tightening: the minimal activity of a row's other sides bounds each side from above.
//! See Achterberg (2007), section 7.1.

use super::{Domain, Reason, SideTerms, is_infinite};
use crate::mip::side::{Bound, Side};
use crate::problem::integers::floor;
use crate::tolerance::{CANCELLATION, HUGE_BOUND, INTEGER_FEASIBILITY, INTEGRALITY, SEARCH_ROUNDING};

/// A continuous column's bound moves only by at least this share of its range, or two rows could take turns for ever.
const LEAST_SHARE: f64 = 0.1;
/// The same holds for an integer column whose range is greater than this.
const WIDE: f64 = 1000.0;
/// The objective is the first row.
const OBJECTIVE: usize = 0;

/// `terms <= limit`, by side.
pub struct Inequality {
    pub terms: SideTerms,
    pub limit: f64,
    /// The minimal activity of the terms with finite bounds. It gathers rounding errors, so it only says when to look
    /// closer.
    pub activity: f64,
    pub infinite: i32,
    /// The most that one term can add.
    reach: f64,
    pub is_queued: bool,
    pub last_use: u64,
}

impl Inequality {
    #[inline(always)]
    pub fn may_propagate(&self) -> bool {
        self.limit - self.activity < self.reach && self.infinite <= 1
    }
}

/// The violation that is overlooked in a sum of terms with this total magnitude.
pub fn allowance(magnitude: f64) -> f64 {
    INTEGER_FEASIBILITY + SEARCH_ROUNDING * magnitude
}

impl Domain {
    /// Adds `terms <= limit`, given by column.
    pub(super) fn add_row(&mut self, terms: impl Iterator<Item = (usize, f64)>, limit: f64) {
        let terms: SideTerms = terms.map(|(column, value)| (Side::of(column, value), value.abs())).collect();
        terms.iter().for_each(|&(side, coefficient)| self.uses[side].push((self.rows.len(), coefficient)));
        let ((activity, _, infinite), reach) = (self.min_activity(&terms), self.reach(&terms));
        self.queue.push_back(self.rows.len() as u32);
        self.rows.push(Inequality { terms, limit, activity, infinite, reach, is_queued: true, last_use: self.clock });
    }

    /// Asks for solutions whose objective, without its constant, is at most `limit`.
    pub fn limit_objective(&mut self, limit: f64) {
        let row = &mut self.rows[OBJECTIVE];
        row.limit = limit;
        if row.may_propagate() && !std::mem::replace(&mut row.is_queued, true) {
            self.queue.push_back(OBJECTIVE as u32);
        }
    }

    /// The minimal activity of the terms with finite bounds, its magnitude, and the number of the other terms.
    pub(super) fn min_activity(&self, terms: &[(Side, f64)]) -> (f64, f64, i32) {
        terms.iter().fold((0.0, 0.0, 0), |(sum, magnitude, infinite), &(side, coefficient)| {
            let (lower, term) = (self.lower[side], coefficient * self.lower[side]);
            if is_infinite(lower) {
                (sum, magnitude, infinite + 1)
            } else {
                (sum + term, magnitude + term.abs(), infinite)
            }
        })
    }

    fn reach(&self, terms: &[(Side, f64)]) -> f64 {
        let reach = |&(side, coefficient): &(Side, f64)| {
            -coefficient * (self.global_lower[side] + self.global_lower[side.opposite()])
        };
        terms.iter().map(reach).fold(0.0, f64::max)
    }

    pub(super) fn propagate_row(&mut self, index: usize) {
        let row = &mut self.rows[index];
        row.is_queued = false;
        if self.conflict.is_some() || row.limit == f64::INFINITY || !(row.may_propagate() || self.levels.is_empty()) {
            return;
        }
        let (terms, limit) = (std::mem::take(&mut row.terms), row.limit);
        let (activity, magnitude, infinite) = self.min_activity(&terms);
        self.work += 4 + 2 * terms.len() as u64;
        self.rows[index].activity = activity;
        if self.levels.is_empty() {
            self.rows[index].reach = self.reach(&terms);
        }
        let (room, magnitude) = (limit - activity, magnitude + limit.abs());
        if infinite == 0 && room < -allowance(magnitude) {
            self.conflict = Some(Reason::Row(index as u32));
        } else if infinite <= 1 {
            for &(side, coefficient) in &terms {
                let (lower, upper) = (self.lower[side], -self.lower[side.opposite()]);
                let start = match (infinite, is_infinite(lower)) {
                    (0, _) if coefficient * (upper - lower) > room => lower,
                    (1, true) => 0.0,
                    _ => continue,
                };
                if let Some(upper) = self.tighter_upper(side, start, coefficient, room, magnitude) {
                    self.change(Bound { side: side.opposite(), lower: -upper }, Reason::Row(index as u32));
                }
            }
        }
        self.rows[index].terms = terms;
    }

    /// The greatest value of a side that may add `room` to its term at `start`, if that is worth noting.
    #[inline]
    fn tighter_upper(&self, side: Side, start: f64, coefficient: f64, room: f64, magnitude: f64) -> Option<f64> {
        let (lower, upper, is_integer) = (self.lower[side], -self.lower[side.opposite()], self.integer[side.column()]);
        let new = if is_integer {
            start + floor((room + allowance(magnitude)) / coefficient + INTEGRALITY)
        } else {
            let error = if room == 0.0 { 0.0 } else { CANCELLATION * magnitude };
            start + (room + error) / coefficient
        };
        let (new, range) = (new.max(lower), upper - lower);
        let least = match (is_integer, range) {
            (true, ..=WIDE) => 0.0,
            _ if upper > HUGE_BOUND => 0.0,
            _ if is_infinite(lower) => LEAST_SHARE * upper.abs().max(1.0),
            _ => (LEAST_SHARE * range).max(1000.0 * INTEGER_FEASIBILITY),
        };
        (upper - new > least && new.abs() < HUGE_BOUND).then_some(new)
    }

    /// Drops the learnt rows and clauses that have been of no use for longest. The trail must be empty.
    pub(super) fn forget_if_full(&mut self) {
        self.clauses.forget_if_full();
        if self.learnt_size < self.most_learnt_size {
            return;
        }
        let mut learnt = self.rows.split_off(self.first_learnt);
        for &(side, _) in learnt.iter().flat_map(|row| &row.terms) {
            self.uses[side].pop();
        }
        learnt.sort_by_key(|row| std::cmp::Reverse(row.last_use));
        self.work += 4 * std::mem::take(&mut self.learnt_size) as u64;
        for row in learnt {
            if 2 * self.learnt_size < self.most_learnt_size {
                self.learnt_size += row.terms.len();
                row.terms.iter().for_each(|&(side, coefficient)| self.uses[side].push((self.rows.len(), coefficient)));
                self.rows.push(row);
            }
        }
    }
}
