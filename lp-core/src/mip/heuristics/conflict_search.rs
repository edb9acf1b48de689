//! Fix and propagate that learns from its failures: the conflict-driven search of a SAT solver (Marques-Silva and
//! Sakallah, 1999), over the rows and with no relaxation. It picks columns by VSIDS, and values by phase saving from
//! the best solution or a point of the relaxation (Demirović, Chu and Stuckey, 2018).
//!
//! It has a domain of its own, and goes on from call to call. The cutoff is one of its rows, so it may end the search.

use std::collections::BinaryHeap;
use std::ops::ControlFlow::{self, Break, Continue};

use crate::mip::model::Model;
use crate::mip::propagation::Domain;
use crate::mip::relaxation::LpResult;
use crate::mip::settings::Termination;
use crate::mip::shared::Shared;
use crate::mip::side::{Bound, Side};
use crate::mip::worker::Worker;
use crate::problem::integers::{fractionality, nearest};

/// A restart comes after this many conflicts, times the next number of Luby's sequence.
const RESTART_UNIT: u64 = 50;
/// Each conflict counts this much more than the one before.
const ACTIVITY_GROWTH: f64 = 1.05;
/// The clauses that it keeps at first, and one more for so many conflicts.
const FIRST_ROOM: usize = 4_000;
const CONFLICTS_PER_ROOM: u64 = 20;

/// A call ends after this many solutions. Each may be only a step better than the last, which the neighbourhoods beat.
const MOST_SOLUTIONS: usize = 5;

pub struct ConflictSearch {
    domain: Domain,
    /// The value that each column is tried at.
    phases: Vec<f64>,
    activities: Vec<f64>,
    increment: f64,
    /// Each column that is not fixed, by the bits of its activity. Some are there twice, and some are fixed.
    queue: BinaryHeap<(u64, usize)>,
    is_queued: Vec<bool>,
    conflicts: u64,
    restarts: u64,
}

/// What came of a run between two restarts.
enum Run {
    AllFixed,
    Restart,
    Exhausted,
}

/// 1, 1, 2, 1, 1, 2, 4, …, for a `number` from one on (Luby, Sinclair and Zuckerman, 1993).
fn luby(number: u64) -> u64 {
    if (number + 1).is_power_of_two() { number.div_ceil(2) } else { luby(number + 1 - (1 << number.ilog2())) }
}

impl ConflictSearch {
    fn new(model: &Model) -> Self {
        let columns = model.costs.len();
        // Without a point to follow, a column goes where its cost, or else the fewer locks, would have it.
        let phase = |column: usize| {
            let ([up, down], cost, (lower, upper)) = (model.locks[column], model.costs[column], model.bounds[column]);
            let end = if cost < 0.0 || (cost == 0.0 && up < down) { upper } else { lower };
            if end.is_finite() { end } else { 0.0 }
        };
        let largest = model.costs.iter().fold(f64::MIN_POSITIVE, |largest, cost| cost.abs().max(largest));
        Self {
            domain: Domain::new(model),
            phases: (0..columns).map(phase).collect(),
            activities: model.costs.iter().map(|cost| 1e-6 * cost.abs() / largest).collect(),
            increment: 1.0,
            queue: BinaryHeap::new(),
            is_queued: vec![false; columns],
            conflicts: 0,
            restarts: 0,
        }
    }

    pub fn glue(&self) -> f64 {
        self.domain.glue()
    }

    /// Aims at a point. Columns that are off their lower bounds there come first, since they propagate most.
    fn follow(&mut self, model: &Model, point: &[f64]) {
        for &column in &model.integers {
            self.phases[column] = nearest(point[column]);
            let share = (point[column] - model.bounds[column].0).clamp(0.0, 1.0) - 0.1 * fractionality(point[column]);
            self.activities[column] += 1e-3 * self.increment * share.max(0.0);
        }
    }

    fn refill_queue(&mut self, model: &Model) {
        self.activities.iter_mut().for_each(|activity| *activity /= self.increment);
        self.increment = 1.0;
        self.is_queued.fill(true);
        self.queue = model.integers.iter().map(|&column| (self.activities[column].to_bits(), column)).collect();
        self.domain.work += 4 * model.costs.len() as u64;
    }

    fn backtrack_to(&mut self, model: &Model, level: usize) {
        let mut count = 0;
        for column in self.domain.changed_above(level).filter(|&column| model.integer[column]) {
            self.phases[column] = self.domain.clamp(column, self.phases[column]);
            if !std::mem::replace(&mut self.is_queued[column], true) {
                self.queue.push((self.activities[column].to_bits(), column));
                count += 1;
            }
        }
        self.domain.work += 30 * count;
        self.domain.backtrack_to(level);
    }

    /// Notes a conflict that has been analysed, and goes back to where its clause propagates.
    fn backjump(&mut self, model: &Model, level: usize) {
        for &column in self.domain.involved() {
            self.activities[column] += self.increment;
            self.is_queued[column] = false;
        }
        self.increment *= ACTIVITY_GROWTH;
        self.conflicts += 1;
        self.backtrack_to(model, level);
        if self.increment > 1e100 || self.queue.len() > 4 * model.integers.len() {
            self.refill_queue(model);
        }
    }

    fn next_decision(&mut self) -> Option<Bound> {
        while let Some(&(_, column)) = self.queue.peek() {
            if !self.domain.is_fixed(column) {
                let (value, lower) = (self.domain.clamp(column, self.phases[column]), self.domain.bounds(column).0);
                return Some(if value > lower {
                    Bound::at_least(column, value)
                } else {
                    Bound::at_most(column, value)
                });
            }
            self.is_queued[column] = false;
            self.queue.pop();
        }
        None
    }
}

impl Worker<'_> {
    /// Searches for about so much `work`, from a `point` of the relaxation if there is one. The worker's own domain
    /// must be at the root. It goes on from what the last call has `kept`.
    pub fn search_by_conflicts(
        &mut self,
        shared: &mut Shared,
        kept: &mut Option<ConflictSearch>,
        point: Option<&[f64]>,
        work: u64,
    ) -> ControlFlow<Termination> {
        let (model, most_work) = (self.model, self.budget.work + work);
        let mut search = kept.take().unwrap_or_else(|| ConflictSearch::new(model));
        let sides = || model.integers.iter().flat_map(|&column| Side::both(column));
        sides().for_each(|side| search.domain.assume(Bound { side, lower: self.domain.global_lower(side) }));
        point.into_iter().for_each(|point| search.follow(model, point));
        search.refill_queue(model);
        let mut follows_guide = point.is_none();
        let mut solutions = 0;
        while self.budget.work < most_work && solutions < MOST_SOLUTIONS {
            if let Some(guide) = shared.incumbent().guide.as_ref().filter(|_| follows_guide) {
                search.phases.copy_from_slice(guide);
            }
            search.domain.limit_objective(shared.cutoff() - model.offset);
            search.domain.learn_all(FIRST_ROOM + (search.conflicts / CONFLICTS_PER_ROOM) as usize);
            search.restarts += 1;
            let (last_conflict, cutoff) = (search.conflicts + RESTART_UNIT * luby(search.restarts), shared.cutoff());
            loop {
                match self.run_to_restart(shared, &mut search, last_conflict, most_work)? {
                    Run::Exhausted => return Break(Termination::Finished),
                    Run::Restart => break,
                    Run::AllFixed => match self.complete(shared, &mut search.domain)? {
                        Some(level) => search.backjump(model, level),
                        None if shared.cutoff() < cutoff => break,
                        // It would come to the same point again.
                        None => return Continue(()),
                    },
                }
            }
            follows_guide |= shared.cutoff() < cutoff;
            solutions += usize::from(shared.cutoff() < cutoff);
            search.backtrack_to(model, 0);
        }
        log::log!(
            shared.settings.log_level(),
            "conflict search: {} conflicts, glue {:.1}, {} fixed",
            search.conflicts,
            search.domain.glue(),
            search.domain.fixed_globally()
        );
        for side in sides() {
            self.domain.assume(Bound { side, lower: search.domain.global_lower(side) });
        }
        *kept = Some(search);
        if self.propagate() { Continue(()) } else { Break(Termination::Finished) }
    }

    fn run_to_restart(
        &mut self,
        shared: &Shared,
        search: &mut ConflictSearch,
        last_conflict: u64,
        most_work: u64,
    ) -> ControlFlow<Termination, Run> {
        let mut next_look = 0;
        loop {
            let is_possible = search.domain.propagate();
            self.budget.work += std::mem::take(&mut search.domain.work) + 20;
            if self.budget.work >= next_look {
                self.check_limits(shared)?;
                next_look = self.budget.work + 10_000;
            }
            if !is_possible && search.domain.level() == 0 {
                return Continue(Run::Exhausted);
            } else if !is_possible {
                let Some(level) = search.domain.analyze_conflict() else { return Continue(Run::Restart) };
                search.backjump(self.model, level);
            } else if search.conflicts >= last_conflict || self.budget.work >= most_work {
                return Continue(Run::Restart);
            } else if let Some(decision) = search.next_decision() {
                search.domain.open_level();
                search.domain.assume(decision);
            } else {
                return Continue(Run::AllFixed);
            }
        }
    }

    /// Solves for the continuous columns, and offers the solution. If there is none, returns the level to go back to.
    fn complete(&mut self, shared: &mut Shared, domain: &mut Domain) -> ControlFlow<Termination, Option<usize>> {
        if self.model.integers.len() == self.model.costs.len() {
            self.offer_one_opt(shared, domain.all_bounds().map(|(lower, _)| lower).collect());
            return Continue(None);
        }
        let iterations = Some(1000 + self.model.rows.len() as u64);
        Continue(match self.relaxation.solve(domain, shared.cutoff(), iterations, self.budget)? {
            LpResult::Optimal(_) => {
                self.offer(shared, &self.relaxation.point());
                None
            }
            LpResult::Infeasible(Some(proof)) => domain.analyze_dual_proof(&proof.terms, proof.limit),
            LpResult::Infeasible(None) | LpResult::Unfinished(_) => None,
        })
    }
}
