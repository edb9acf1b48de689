//! Reliability branching: by pseudocosts, after trying out the branches of columns that have too short a record.

use super::{Search, Vertex};
use crate::mip::End;
use crate::mip::propagation::Bound;
use crate::mip::relaxation::Relaxed;
use crate::problem::integers::floor;

/// A column's pseudocosts are trusted once both its branches were tried this often.
const RELIABLE: f64 = 4.0;
/// Trials end after this many columns in a row that are no better than the best.
const LOOKAHEAD: usize = 8;
const MOST_TRIALS: usize = 100;
/// Trials may take this share of the work of solving nodes, beyond a start of this many passes and of the root's work.
const TRIAL_SHARE: f64 = 0.5;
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
    /// A trial has ruled out a branch, so the node must be solved again.
    Tightened,
    Empty,
}

impl Search<'_, '_> {
    pub(super) fn expected_gains(&self, column: usize, value: f64) -> [f64; 2] {
        let fraction = value - floor(value);
        [self.pseudocost(2 * column) * (1.0 - fraction), self.pseudocost(2 * column + 1) * fraction]
    }

    fn score(&self, Branching { column, gains, .. }: &Branching) -> f64 {
        self.memory.pseudocosts.score(*column, *gains, [0, 1].map(|way| self.domain.blame(2 * column + way)))
    }

    pub(super) fn choose_branching(&mut self, vertex: &Vertex) -> Result<Choice, End> {
        let candidate = |&column: &usize| {
            let value = vertex.point[column];
            let branching = Branching { column, value, gains: self.expected_gains(column, value) };
            (self.score(&branching), branching)
        };
        let mut candidates: Vec<(f64, Branching)> = vertex.fractional.iter().map(candidate).collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.budget.work += 40 * candidates.len() as u64;
        let (mut best, mut misses, mut is_saved) = (None::<(f64, Branching)>, 0, false);
        for (mut score, mut branching) in candidates.into_iter().take(MOST_TRIALS) {
            if self.memory.pseudocosts.experience(branching.column) < self.reliability() {
                if !std::mem::replace(&mut is_saved, true) {
                    self.relaxation.save();
                }
                if let Some(ruled_out) = self.try_branches(vertex, &mut branching)? {
                    self.domain.assume(ruled_out.opposite());
                    return Ok(if self.propagate() { Choice::Tightened } else { Choice::Empty });
                }
                score = self.score(&branching);
            }
            misses += 1;
            if best.as_ref().is_none_or(|best| score > best.0) {
                (best, misses) = (Some((score, branching)), 0);
            } else if misses == LOOKAHEAD {
                break;
            }
        }
        Ok(best.map_or(Choice::Empty, |(_, branching)| Choice::Branch(branching)))
    }

    /// The record that a column needs, which is shorter the more of their allowance trials have used.
    fn reliability(&self) -> f64 {
        let start = (FIRST_PASSES * self.model.size + self.effort.root) / if self.settings.is_nested { 10 } else { 1 };
        let used = self.effort.strong_branching as f64 / (start as f64 + TRIAL_SHARE * self.effort.nodes as f64);
        match used {
            _ if !self.relaxation.has_tableau() => 0.0,
            ..0.5 => RELIABLE,
            ..1.0 => 1.0,
            _ => 0.0,
        }
    }

    /// Finds the gains by a few iterations in each branch. Returns a branch that is empty, if it meets one.
    fn try_branches(&mut self, vertex: &Vertex, branching: &mut Branching) -> Result<Option<Bound>, End> {
        let usual = (self.effort.node_iterations + 100) / (self.effort.node_solves + 4);
        let (level, before) = (self.domain.level(), self.budget.work);
        let mut ruled_out = None;
        for way in [0, 1] {
            let (branch, distance) = branching.branch(way);
            self.domain.open_level();
            self.domain.assume(branch);
            let relaxed = self.relax(Some((2 * usual).clamp(10, 200)))?;
            self.note_branch(branch.side, distance, vertex.cost, &relaxed);
            match relaxed {
                Relaxed::Optimal(cost) => {
                    branching.gains[way] = (cost - vertex.cost).max(0.0);
                    let child = self.vertex(cost);
                    self.round_by_locks(&child);
                }
                Relaxed::Unfinished(cost) => branching.gains[way] = (cost - vertex.cost).max(0.0),
                Relaxed::Empty(_) => ruled_out = Some(branch),
            }
            self.domain.backtrack_to(level);
            self.relaxation.restore();
            if ruled_out.is_some() {
                break;
            }
        }
        self.effort.strong_branching += self.budget.work - before;
        Ok(ruled_out)
    }

    /// Records what came of the branch on `side` that the last level began with.
    pub(super) fn note_branch(&mut self, side: usize, distance: f64, parent_cost: f64, relaxed: &Relaxed) {
        let pseudocosts = &mut self.memory.pseudocosts;
        pseudocosts.note_inferences(side, self.domain.changes().len());
        match *relaxed {
            Relaxed::Optimal(cost) | Relaxed::Unfinished(cost) if (cost - parent_cost).is_finite() => {
                pseudocosts.note_gain(side, cost - parent_cost, distance.max(0.01));
            }
            Relaxed::Empty(_) => pseudocosts.note_failure(side),
            _ => {}
        }
    }

    pub(super) fn prefers_up(&self, &Branching { column, value, .. }: &Branching) -> bool {
        let (drift, pseudocosts) = (value - self.root.point[column], &self.memory.pseudocosts);
        if drift.abs() > DRIFT && self.domain.is_binary(column) {
            drift > 0.0
        } else if self.domain.bounds(column).1.is_infinite() != self.domain.bounds(column).0.is_infinite() {
            // The way with an end comes first.
            self.domain.bounds(column).0.is_infinite()
        } else {
            pseudocosts.inferences(2 * column) >= pseudocosts.inferences(2 * column + 1)
        }
    }
}
