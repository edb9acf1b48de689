//! Reliability branching: by pseudocosts, after strong branching on the columns whose record is too short. See
//! Achterberg, Koch and Martin, "Branching rules revisited" (2005).

use std::ops::ControlFlow::{self, Continue};

use super::Search;
use super::orbital_branching::Group;
use crate::mip::relaxation::{LpResult, LpSolution};
use crate::mip::settings::Termination;
use crate::mip::shared::Observation;
use crate::mip::side::{Bound, Side};
use crate::problem::integers::floor;

/// A column's pseudocosts are trusted once both its branches were tried this often.
const RELIABLE: f64 = 4.0;
/// Strong branching ends after this many columns in a row that are no better than the best.
const LOOKAHEAD: usize = 8;
const MOST_CANDIDATES: usize = 100;
/// A trial gets twice the iterations of a usual node, but no more than this.
const MOST_ITERATIONS: u64 = 200;
/// Strong branching may take this share of the work of solving nodes.
const STRONG_BRANCHING_SHARE: f64 = 0.5;
/// Before that limit applies, it may take as much work as the root did, and this many passes over the model.
const FIRST_PASSES: u64 = 2_000;
/// A column that has moved this far from its value at the root is pushed further the same way.
const DRIFT: f64 = 0.4;

pub struct Branching {
    pub column: usize,
    pub value: f64,
    /// The expected rise of the cost on the way up, and on the way down.
    pub gains: [f64; 2],
}

impl Branching {
    /// The bound of the way up or down, and how far it moves the column.
    pub fn branch(&self, way: usize) -> (Bound, f64) {
        let below = floor(self.value);
        match way {
            0 => (Bound::at_least(self.column, below + 1.0), below + 1.0 - self.value),
            _ => (Bound::at_most(self.column, below), self.value - below),
        }
    }
}

pub enum Choice {
    Branch(Branching),
    /// Strong branching has ruled out a branch, so the node must be solved again.
    Tightened,
    Infeasible,
}

impl Search<'_, '_> {
    pub(super) fn expected_gains(&self, column: usize, value: f64) -> [f64; 2] {
        let fraction = value - floor(value);
        let [up, down] = Side::both(column).map(|side| self.shared.history.pseudocosts.gain(side));
        [up * (1.0 - fraction), down * fraction]
    }

    /// The branch down counts `weight` times, for the columns that would go down with it.
    fn score(&self, Branching { column, gains, .. }: &Branching, weight: f64) -> f64 {
        self.shared.history.pseudocosts.score(
            *column,
            [gains[0], weight * gains[1]],
            Side::both(*column).map(|side| self.worker.domain.conflict_score(side)),
        )
    }

    pub(super) fn choose_branching(&mut self, solution: &LpSolution, group: Group) -> ControlFlow<Termination, Choice> {
        let candidate = |(column, weight): (usize, f64)| {
            let value = solution.point[column];
            let branching = Branching { column, value, gains: self.expected_gains(column, value) };
            (self.score(&branching, weight), branching, weight)
        };
        let mut candidates: Vec<_> = self.representatives(solution, group).into_iter().map(candidate).collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.worker.budget.work += 40 * candidates.len() as u64;
        let (mut best, mut misses, mut is_saved) = (None::<(f64, Branching)>, 0, false);
        for (mut score, mut branching, weight) in candidates.into_iter().take(MOST_CANDIDATES) {
            if self.shared.history.pseudocosts.experience(branching.column) < self.reliability() {
                if !std::mem::replace(&mut is_saved, true) {
                    self.worker.relaxation.save();
                }
                if let Some(ruled_out) = self.strong_branch(solution, &mut branching)? {
                    self.worker.domain.assume(ruled_out.opposite());
                    return Continue(if self.worker.propagate() { Choice::Tightened } else { Choice::Infeasible });
                }
                score = self.score(&branching, weight);
            }
            misses += 1;
            if best.as_ref().is_none_or(|best| score > best.0) {
                (best, misses) = (Some((score, branching)), 0);
            } else if misses == LOOKAHEAD {
                break;
            }
        }
        Continue(best.map_or(Choice::Infeasible, |(_, branching)| Choice::Branch(branching)))
    }

    /// The record that a column needs, which is shorter the more of its allowance strong branching has used.
    fn reliability(&self) -> f64 {
        let start = (FIRST_PASSES * self.shared.model.size + self.worker.effort.root)
            / if self.shared.settings.is_sub_mip { 10 } else { 1 };
        let effort = &self.worker.effort;
        // Where the relaxation is so degenerate that branches do not move the bound, there is little to learn.
        let flat = effort.flatness();
        let allowance = (start as f64 + STRONG_BRANCHING_SHARE * effort.nodes as f64) * (1.0 - flat).max(0.05);
        let used = effort.strong_branching as f64 / allowance;
        match used {
            _ if !self.worker.relaxation.has_tableau() => 0.0,
            ..0.5 => RELIABLE,
            ..1.0 => 1.0,
            _ => 0.0,
        }
    }

    /// Strong branching: finds the gains by a few iterations in each branch. Returns an infeasible branch, if it meets
    /// one.
    fn strong_branch(
        &mut self,
        solution: &LpSolution,
        branching: &mut Branching,
    ) -> ControlFlow<Termination, Option<Bound>> {
        let usual = (self.worker.effort.node_iterations + 100) / (self.worker.effort.node_solves + 4);
        let (level, before) = (self.worker.domain.level(), self.worker.budget.work);
        let mut ruled_out = None;
        for way in [0, 1] {
            let (branch, distance) = branching.branch(way);
            self.worker.domain.open_level();
            self.worker.domain.assume(branch);
            let result = self.worker.solve_lp(&self.shared, Some((2 * usual).clamp(10, MOST_ITERATIONS)))?;
            self.note_branch(branch.side, distance, solution.cost, &result);
            match result {
                LpResult::Optimal(cost) => {
                    branching.gains[way] = (cost - solution.cost).max(0.0);
                    let child = self.worker.lp_solution(cost);
                    self.worker.simple_rounding(&mut self.shared, &child);
                }
                LpResult::Unfinished(cost) => branching.gains[way] = (cost - solution.cost).max(0.0),
                LpResult::Infeasible(_) => ruled_out = Some(branch),
            }
            self.worker.domain.backtrack_to(level);
            self.worker.relaxation.restore();
            if ruled_out.is_some() {
                break;
            }
        }
        let is_flat = branching.gains.iter().all(|&gain| gain <= 10.0 * self.shared.incumbent().margin(solution.cost));
        self.worker.effort.strong_candidates += 1;
        self.worker.effort.flat_candidates += u64::from(is_flat && ruled_out.is_none());
        self.worker.effort.strong_branching += self.worker.budget.work - before;
        Continue(ruled_out)
    }

    /// Records what came of the branch on `side` that the last level began with.
    pub(super) fn note_branch(&mut self, side: Side, distance: f64, parent_cost: f64, result: &LpResult) {
        let gain = match *result {
            LpResult::Optimal(cost) | LpResult::Unfinished(cost) => {
                (cost - parent_cost).is_finite().then(|| (cost - parent_cost).max(0.0) / distance.max(0.01))
            }
            LpResult::Infeasible(_) => Some(f64::INFINITY),
        };
        let observation = Observation { side, inferences: self.worker.domain.changes().len(), gain };
        self.shared.history.pseudocosts.note(&observation);
        self.seat.iter_mut().for_each(|seat| seat.news.branchings.push(observation));
    }

    pub(super) fn prefers_up(&self, &Branching { column, value, .. }: &Branching) -> bool {
        let (drift, pseudocosts) = (value - self.shared.root().point[column], &self.shared.history.pseudocosts);
        if drift.abs() > DRIFT && self.worker.domain.is_binary(column) {
            drift > 0.0
        } else if self.worker.domain.bounds(column).1.is_infinite() != self.worker.domain.bounds(column).0.is_infinite()
        {
            // The child with a finite range comes first.
            self.worker.domain.bounds(column).0.is_infinite()
        } else {
            pseudocosts.inferences(Side::up(column)) >= pseudocosts.inferences(Side::down(column))
        }
    }
}
