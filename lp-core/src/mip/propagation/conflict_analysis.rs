//! Conflict analysis, after Achterberg, "Conflict analysis in mixed integer programming" (2007): from an infeasible
//! node back to a few bounds that caused it, which are then never tried together again.
//!
//! The causes are places on the trail. The latest is replaced by its own causes until it is the only one of its level,
//! the first unique implication point.

use std::collections::BinaryHeap;

use super::activity::{Term, allowance};
use super::clauses::Literal;
use super::{Domain, NONE, Reason, is_infinite};
use crate::mip::side::{Bound, Side};

/// A clause or a proof may always have this many members. Long ones rarely propagate.
const SHORT: usize = 15;
/// Beyond those, it may have this share of the columns.
const SHORT_SHARE: f64 = 0.1;
/// Each conflict counts this much more than the one before.
const SCORE_GROWTH: f64 = 1.02;

/// The weight of the latest clause in the mean of their levels.
const GLUE_MEMORY: f64 = 0.01;
/// No time is spent on a longer row to see whether a member of a clause follows from the others.
const LONGEST_MINIMISING_ROW: usize = 100;

/// A set of places on the trail. It is empty between conflicts.
#[derive(Default)]
pub struct Causes {
    places: BinaryHeap<u32>,
    is_in: Vec<bool>,
    /// Those that the last explanation needs, and that are not in the set yet.
    new: Vec<u32>,
    /// The changes that an explanation may choose from, each with what it contributes.
    candidates: Vec<(f64, u32)>,
}

impl Causes {
    fn take_in_new(&mut self) {
        for place in self.new.drain(..) {
            if !std::mem::replace(&mut self.is_in[place as usize], true) {
                self.places.push(place);
            }
        }
    }

    fn pop_latest(&mut self) -> Option<u32> {
        self.places.pop().inspect(|&place| self.is_in[place as usize] = false)
    }
}

impl Domain {
    /// How much bounds on `side` have taken part in recent conflicts.
    pub fn conflict_score(&self, side: Side) -> f64 {
        self.conflict_score[side] / self.score_unit
    }

    /// The mean number of levels that recent clauses span. The fewer, the more they prune.
    pub fn glue(&self) -> f64 {
        self.glue
    }

    /// The columns that took part in the last conflict.
    pub fn involved(&self) -> &[usize] {
        &self.involved
    }

    /// Learns from a conflict that propagation has found. If that gives a clause, returns the lowest level at which the
    /// clause propagates.
    pub fn analyze_conflict(&mut self) -> Option<usize> {
        let (reason, now) = (self.conflict.filter(|_| self.level() > 0)?, self.begin_analysis());
        self.explain(reason, None, now).then(|| self.learn_clause())?
    }

    /// Likewise from `terms <= limit`, given by column, which holds for every better solution but not at this node.
    pub fn analyze_dual_proof(&mut self, terms: &[(usize, f64)], limit: f64) -> Option<usize> {
        if self.level() == 0 {
            return None;
        }
        let (terms, now): (Vec<Term>, _) = (terms.iter().copied().map(Term::new).collect(), self.begin_analysis());
        let level = self.explain_excess(&terms, limit, None, now).then(|| self.learn_clause()).flatten();
        if terms.len() <= self.longest_learnt() && self.learnt_size < 2 * self.most_learnt_size {
            self.learnt_size += terms.len();
            self.add_row(terms, limit);
        }
        level
    }

    /// Returns the end of the trail.
    fn begin_analysis(&mut self) -> u32 {
        while self.causes.pop_latest().is_some() {}
        self.causes.is_in.resize(self.trail.len(), false);
        self.involved.clear();
        self.trail.len() as u32
    }

    fn longest_learnt(&self) -> usize {
        if self.learns_all { usize::MAX / 4 } else { SHORT + (SHORT_SHARE * self.integer.len() as f64) as usize }
    }

    fn level_of(&self, place: u32) -> usize {
        self.levels.partition_point(|&start| start <= place as usize)
    }

    fn learn_clause(&mut self) -> Option<usize> {
        self.clock += 1;
        let places = self.resolve()?;
        let mut levels: Vec<usize> = places.iter().map(|&place| self.level_of(place)).collect();
        let members: Vec<Bound> = places.iter().map(|&place| self.trail[place as usize].bound).collect();
        self.score_unit *= SCORE_GROWTH;
        members.iter().for_each(|member| self.conflict_score[member.side] += self.score_unit);
        if self.score_unit > 1e100 {
            self.conflict_score.iter_mut().for_each(|conflict_score| *conflict_score /= self.score_unit);
            self.score_unit = 1.0;
        }
        match members[..] {
            // The global bounds fail by themselves, which the root finds out.
            [] => None,
            [only] => {
                self.add_global_bound(only.opposite());
                Some(0)
            }
            _ if members.len() > self.longest_learnt() || (self.clauses.is_overfull() && !self.learns_all) => None,
            _ => {
                let literals: Vec<Literal> = members.into_iter().map(Literal::new).collect::<Option<_>>()?;
                let level = levels[1].min(levels[0] - 1);
                levels.dedup();
                self.glue += GLUE_MEMORY * (levels.len() as f64 - self.glue);
                self.clauses.add(&literals, levels.len() as u32, self.clock);
                self.to_teach.iter_mut().for_each(|lessons| lessons.note_clause(&literals, levels.len() as u32));
                Some(level)
            }
        }
    }

    /// The places of the clause's members, latest first, unless it would be too long or need a continuous column.
    fn resolve(&mut self) -> Option<Vec<u32>> {
        self.causes.take_in_new();
        let last_level = self.causes.places.peek().map_or(0, |&last| self.levels[self.level_of(last) - 1]);
        let mut members: Vec<u32> = Vec::new();
        while let Some(place) = self.causes.pop_latest() {
            let change = self.trail[place as usize];
            let column = change.bound.side.column();
            self.involved.push(column);
            self.work += 20;
            let shares_level = self.causes.places.peek().is_some_and(|&next| next as usize >= last_level);
            let must_go = shares_level || !self.integer[column];
            let is_long = |row: u32| self.rows[row as usize].terms.len() > LONGEST_MINIMISING_ROW;
            let is_quick = !matches!(change.reason, Reason::Row(row) if is_long(row));
            // A member that follows from the others is left out.
            if (must_go || is_quick)
                && self.explain(change.reason, Some(change.bound), place)
                && (must_go || self.causes.new.is_empty())
            {
                self.causes.take_in_new();
            } else if !self.integer[column] || members.len() + self.causes.places.len() > 4 * self.longest_learnt() {
                return None;
            } else if self.is_binary(column)
                || members.iter().all(|&member| self.trail[member as usize].bound.side != change.bound.side)
            {
                members.push(place);
            }
        }
        Some(members)
    }

    /// Finds the new causes before `place` from which `reason` deduced a bound, or else failed. Tells whether it could.
    fn explain(&mut self, reason: Reason, deduced: Option<Bound>, place: u32) -> bool {
        self.causes.new.clear();
        match reason {
            Reason::Assumed => false,
            Reason::Row(index) => {
                let row = &mut self.rows[index as usize];
                row.last_use = self.clock;
                let (terms, limit) = (std::mem::take(&mut row.terms), row.limit);
                let is_explained = self.explain_excess(&terms, limit, deduced, place);
                self.rows[index as usize].terms = terms;
                is_explained
            }
            Reason::Clause(index) => {
                let members = self.clauses.consult(index, self.clock);
                self.work += 4 * members.len() as u64;
                let members = members.iter().map(|member| member.bound());
                for member in members.filter(|member| deduced.is_none_or(|it| it.side != member.side.opposite())) {
                    let mut cause = self.latest[member.side];
                    while cause != NONE && self.trail[cause as usize].old_lower >= member.lower {
                        cause = self.trail[cause as usize].previous;
                    }
                    self.causes.new.extend((cause != NONE && !self.causes.is_in[cause as usize]).then_some(cause));
                }
                true
            }
        }
    }

    /// Finds few new causes before `place` that make `terms` exceed `limit`, given the opposite of what was deduced.
    fn explain_excess(&mut self, terms: &[Term], limit: f64, deduced: Option<Bound>, place: u32) -> bool {
        let (mut excess, mut magnitude) = (-limit, limit.abs());
        self.causes.new.clear();
        self.causes.candidates.clear();
        for term in terms {
            let (side, coefficient) = (term.side(), term.coefficient);
            let (mut cause, mut lower) = (self.latest[side], self.lower[side]);
            while cause != NONE && cause >= place {
                (cause, lower) = (self.trail[cause as usize].previous, self.trail[cause as usize].old_lower);
            }
            if let Some(deduced) = deduced.filter(|deduced| deduced.side == side.opposite()) {
                lower = if self.integer[side.column()] { deduced.opposite().lower } else { -deduced.lower };
            } else if is_infinite(lower) {
                return false;
            } else if cause != NONE && !self.causes.is_in[cause as usize] {
                // Changes that are in the conflict already are free.
                self.causes.candidates.push((coefficient * (lower - self.global_lower[side]), cause));
            }
            (excess, magnitude) = (excess + coefficient * lower, magnitude + (coefficient * lower).abs());
        }
        self.work += (3 * terms.len() + 12 * self.causes.candidates.len()) as u64;
        let mut spare = excess - allowance(magnitude);
        if deduced.is_none() && spare < 0.0 {
            return false;
        }
        // The others are dropped by least contribution, then latest first.
        let Causes { candidates, new, .. } = &mut self.causes;
        new.extend(candidates.extract_if(.., |candidate| candidate.0 > spare).map(|candidate| candidate.1));
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        for &(share, cause) in &*candidates {
            if share <= spare {
                spare -= share;
            } else {
                new.push(cause);
            }
        }
        true
    }
}
