//! Conflict analysis, after Achterberg, "Conflict analysis in mixed integer programming" (2007): from an infeasible
//! node back to a few bounds that caused it, which are then never tried together again.
//!
//! The causes are places on the trail. The latest is replaced by its own causes until it is the only one of its level,
//! the first unique implication point.

use std::collections::BTreeSet;

use super::activity::allowance;
use super::clauses::Clause;
use super::{Domain, NONE, Reason, SideTerms, is_infinite};
use crate::mip::side::{Bound, Side};

/// A clause or a proof may always have this many members. Long ones rarely propagate.
const SHORT: usize = 15;
/// Beyond those, it may have this share of the columns.
const SHORT_SHARE: f64 = 0.1;
/// Each conflict counts this much more than the one before.
const SCORE_GROWTH: f64 = 1.02;

type Causes = BTreeSet<u32>;

impl Domain {
    /// How much bounds on `side` have taken part in recent conflicts.
    pub fn conflict_score(&self, side: Side) -> f64 {
        self.conflict_score[side] / self.score_unit
    }

    /// Learns from a conflict that propagation has found.
    pub fn analyze_conflict(&mut self) {
        let (mut causes, now) = (Causes::new(), self.trail.len() as u32);
        if self.level() > 0 && self.conflict.is_some_and(|reason| self.explain(reason, None, now, &mut causes)) {
            self.learn_clause(causes);
        }
    }

    /// Learns from `terms <= limit`, given by column, which holds for every better solution but not at this node.
    pub fn analyze_dual_proof(&mut self, terms: &[(usize, f64)], limit: f64) {
        if self.level() == 0 {
            return;
        }
        let (by_side, mut causes): (SideTerms, _) =
            (terms.iter().map(|&(column, value)| (Side::of(column, value), value.abs())).collect(), Causes::new());
        if self.explain_excess(&by_side, limit, None, self.trail.len() as u32, &mut causes) {
            self.learn_clause(causes);
        }
        if terms.len() <= self.longest_learnt() && self.learnt_size < 2 * self.most_learnt_size {
            self.learnt_size += terms.len();
            self.add_row(terms.iter().copied(), limit);
        }
    }

    fn longest_learnt(&self) -> usize {
        SHORT + (SHORT_SHARE * self.integer.len() as f64) as usize
    }

    fn learn_clause(&mut self, mut causes: Causes) {
        self.clock += 1;
        let mut members: Vec<Bound> = Vec::new();
        let last_level = causes
            .last()
            .map_or(0, |&last| self.levels[self.levels.partition_point(|&start| start <= last as usize) - 1]);
        while let Some(place) = causes.pop_last() {
            let change = self.trail[place as usize];
            let is_integer = self.integer[change.bound.side.column()];
            let shares_level = causes.last().is_some_and(|&next| next as usize >= last_level);
            if (shares_level || !is_integer) && self.explain(change.reason, Some(change.bound), place, &mut causes) {
                continue;
            } else if !is_integer || members.len() + causes.len() > 4 * self.longest_learnt() {
                return;
            } else if members.iter().all(|member| member.side != change.bound.side) {
                members.push(change.bound);
            }
        }
        self.work += (members.len() * members.len()) as u64 / 4;
        self.score_unit *= SCORE_GROWTH;
        members.iter().for_each(|member| self.conflict_score[member.side] += self.score_unit);
        if self.score_unit > 1e100 {
            self.conflict_score.iter_mut().for_each(|conflict_score| *conflict_score /= self.score_unit);
            self.score_unit = 1.0;
        }
        match members[..] {
            [] => {}
            [only] => self.add_global_bound(only.opposite()),
            _ if members.len() > self.longest_learnt() || self.clauses.is_overfull() => {}
            _ => self.clauses.add(Clause { members, last_use: self.clock }),
        }
    }

    /// Adds the changes before `place` from which `reason` deduced a bound, or else failed. Tells whether it could.
    fn explain(&mut self, reason: Reason, deduced: Option<Bound>, place: u32, causes: &mut Causes) -> bool {
        match reason {
            Reason::Assumed => false,
            Reason::Row(index) => {
                let row = &mut self.rows[index as usize];
                row.last_use = self.clock;
                let (terms, limit) = (std::mem::take(&mut row.terms), row.limit);
                let is_explained = self.explain_excess(&terms, limit, deduced, place, causes);
                self.rows[index as usize].terms = terms;
                is_explained
            }
            Reason::Clause(index) => {
                self.clauses.all[index as usize].last_use = self.clock;
                let members = &self.clauses.all[index as usize].members;
                for member in members.iter().filter(|member| deduced.is_none_or(|it| it.side != member.side.opposite()))
                {
                    let mut cause = self.latest[member.side];
                    while cause != NONE && self.trail[cause as usize].old_lower >= member.lower {
                        cause = self.trail[cause as usize].previous;
                    }
                    causes.extend((cause != NONE).then_some(cause));
                }
                self.work += 8 * members.len() as u64;
                true
            }
        }
    }

    /// Adds few changes before `place` that make `terms` exceed `limit`, given the opposite of what was deduced.
    fn explain_excess(
        &mut self,
        terms: &[(Side, f64)],
        limit: f64,
        deduced: Option<Bound>,
        place: u32,
        causes: &mut Causes,
    ) -> bool {
        let (mut excess, mut magnitude, mut local) = (-limit, limit.abs(), Vec::new());
        for &(side, coefficient) in terms {
            let (mut cause, mut lower) = (self.latest[side], self.lower[side]);
            while cause != NONE && cause >= place {
                (cause, lower) = (self.trail[cause as usize].previous, self.trail[cause as usize].old_lower);
            }
            if let Some(deduced) = deduced.filter(|deduced| deduced.side == side.opposite()) {
                lower = if self.integer[side.column()] { deduced.opposite().lower } else { -deduced.lower };
            } else if is_infinite(lower) {
                return false;
            } else if cause != NONE {
                local.push((coefficient * (lower - self.global_lower[side]), cause));
            }
            (excess, magnitude) = (excess + coefficient * lower, magnitude + (coefficient * lower).abs());
        }
        self.work += (2 * terms.len() + 12 * local.len()) as u64;
        let mut spare = excess - allowance(magnitude);
        if deduced.is_none() && spare < 0.0 {
            return false;
        }
        // Bound changes that are already in the conflict are free. Drop the others by least contribution, then latest
        // first.
        local.retain(|(_, cause)| !causes.contains(cause));
        local.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        for (share, cause) in local {
            if share <= spare {
                spare -= share;
            } else {
                causes.insert(cause);
            }
        }
        true
    }
}
