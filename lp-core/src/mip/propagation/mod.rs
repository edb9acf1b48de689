//! The bounds at a node: how they were reached, what follows from them, and what is learnt when they fail.
//!
//! Each column `x` has two *sides*, `x` and `-x`, so that every bound is a lower bound, the *end* of a side, and every
//! inequality has positive coefficients. Changes are kept on a trail, in *levels* that can be taken back. Those made
//! before the first level are global.

mod activity;
mod clauses;
mod conflict_analysis;

use std::collections::VecDeque;

use self::activity::Inequality;
use self::clauses::Clauses;
use super::model::{Model, Terms};
use crate::tolerance::HUGE_BOUND;

const NONE: u32 = u32::MAX;

/// The side on which a column has a positive coefficient if its own is `coefficient`.
#[inline(always)]
pub fn side_of(column: usize, coefficient: f64) -> usize {
    2 * column + usize::from(coefficient < 0.0)
}

/// The factor that turns a column into this side of it.
#[inline(always)]
pub fn sign_of(side: usize) -> f64 {
    if side & 1 == 0 { 1.0 } else { -1.0 }
}

/// The claim that a side is at least `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub side: usize,
    pub end: f64,
}

impl Bound {
    pub fn at_least(column: usize, value: f64) -> Self {
        Self { side: 2 * column, end: value }
    }

    pub fn at_most(column: usize, value: f64) -> Self {
        Self { side: 2 * column + 1, end: -value }
    }

    /// What holds if this does not, for an integer column.
    pub fn opposite(self) -> Self {
        Self { side: self.side ^ 1, end: 1.0 - self.end }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Reason {
    /// A branching, or a deduction that comes with no explanation.
    Assumed,
    Row(u32),
    Clause(u32),
}

#[derive(Clone, Copy)]
struct Change {
    bound: Bound,
    old_end: f64,
    /// The place on the trail of the change before this one to the same side, unless that was global.
    previous: u32,
    reason: Reason,
}

pub struct Domain {
    ends: Vec<f64>,
    global_ends: Vec<f64>,
    integer: Vec<bool>,
    trail: Vec<Change>,
    /// For each side, the place on the trail of its last change, unless that was global.
    latest: Vec<u32>,
    /// Where each level starts on the trail.
    levels: Vec<usize>,
    /// What cannot hold within the present bounds. It is taken back with its level.
    failure: Option<Reason>,

    /// The objective, the model's rows, and from `first_learnt` on the proofs that were learnt.
    rows: Vec<Inequality>,
    first_learnt: usize,
    learnt_size: usize,
    most_learnt_size: usize,
    /// For each side, the rows that have it, with its coefficient.
    uses: Vec<Terms>,
    waiting: VecDeque<u32>,
    clauses: Clauses,
    /// Bounds that hold everywhere, but were found below the root.
    postponed: Vec<Bound>,
    /// Counts failures, to tell how recently something was of use.
    clock: u64,
    /// For each side, how much it has taken part in recent conflicts, in units of `blame_unit`.
    blame: Vec<f64>,
    blame_unit: f64,
    pub work: u64,
}

impl Domain {
    pub fn new(model: &Model) -> Self {
        let ends: Vec<f64> = model.bounds.iter().flat_map(|&(lower, upper)| [lower, -upper]).collect();
        let mut domain = Self {
            global_ends: ends.clone(),
            integer: model.integer.clone(),
            trail: Vec::new(),
            latest: vec![NONE; ends.len()],
            levels: Vec::new(),
            failure: model.bounds.iter().any(|(lower, upper)| lower > upper).then_some(Reason::Assumed),
            rows: Vec::new(),
            first_learnt: 0,
            learnt_size: 0,
            most_learnt_size: 500 + model.size as usize,
            uses: vec![Terms::new(); ends.len()],
            waiting: VecDeque::new(),
            clauses: Clauses::new(ends.len(), model.size as usize),
            postponed: Vec::new(),
            clock: 0,
            blame: vec![0.0; ends.len()],
            blame_unit: 1.0,
            work: 4 * model.size,
            ends,
        };
        domain.add_row(model.costs.iter().copied().enumerate().filter(|(_, cost)| *cost != 0.0), f64::INFINITY);
        for row in &model.rows {
            for (sign, limit) in row.inequalities() {
                domain.add_row(row.terms.iter().map(|&(column, value)| (column, sign * value)), limit);
            }
        }
        domain.first_learnt = domain.rows.len();
        domain
    }

    #[inline(always)]
    pub fn end(&self, side: usize) -> f64 {
        self.ends[side]
    }

    #[inline(always)]
    pub fn global_end(&self, side: usize) -> f64 {
        self.global_ends[side]
    }

    #[inline(always)]
    pub fn bounds(&self, column: usize) -> (f64, f64) {
        (self.ends[2 * column], -self.ends[2 * column + 1])
    }

    #[inline(always)]
    pub fn global_bounds(&self, column: usize) -> (f64, f64) {
        (self.global_ends[2 * column], -self.global_ends[2 * column + 1])
    }

    pub fn all_bounds(&self) -> impl Iterator<Item = (f64, f64)> {
        self.ends.as_chunks().0.iter().map(|&[lower, upper]| (lower, -upper))
    }

    /// The present bounds as a linear solve should have them. Those deduced for a continuous column would only add
    /// degenerate vertices, unless they fix it.
    pub fn bounds_to_keep(&self, model: &Model) -> impl Iterator<Item = (f64, f64)> {
        let bounds = self.all_bounds().zip(&model.bounds).zip(&self.integer);
        bounds.map(|((now, &first), &is_integer)| if is_integer || now.0 == now.1 { now } else { first })
    }

    #[inline(always)]
    pub fn is_fixed(&self, column: usize) -> bool {
        self.ends[2 * column] == -self.ends[2 * column + 1]
    }

    /// Whether it is an integer column with two values, which need not be zero and one, over the whole search.
    #[inline(always)]
    pub fn is_binary(&self, column: usize) -> bool {
        self.integer[column] && self.global_ends[2 * column] + self.global_ends[2 * column + 1] == -1.0
    }

    pub fn clamp(&self, column: usize, value: f64) -> f64 {
        value.max(self.ends[2 * column]).min(-self.ends[2 * column + 1])
    }

    #[inline(always)]
    pub fn holds(&self, bound: Bound) -> bool {
        self.ends[bound.side] >= bound.end
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn open_level(&mut self) {
        self.levels.push(self.trail.len());
    }

    /// Takes back all levels above `level`.
    pub fn backtrack_to(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        self.failure = None;
        while self.trail.len() > start
            && let Some(Change { bound, old_end, previous, .. }) = self.trail.pop()
        {
            self.latest[bound.side] = previous;
            self.move_end::<false>(bound.side, old_end);
        }
        self.clauses.rewind(start);
    }

    fn last_level(&self) -> &[Change] {
        &self.trail[self.levels.last().copied().unwrap_or(self.trail.len())..]
    }

    /// All changes of the last level, in order.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = Bound> {
        self.last_level().iter().map(|change| change.bound)
    }

    /// Those from which propagation finds the others.
    pub fn assumptions(&self) -> impl Iterator<Item = Bound> {
        self.last_level().iter().filter(|change| change.reason == Reason::Assumed).map(|change| change.bound)
    }

    /// Imposes `bound` at the present level.
    pub fn assume(&mut self, bound: Bound) {
        if self.failure.is_some() || self.holds(bound) {
        } else if bound.end > -self.ends[bound.side ^ 1] {
            self.failure = Some(Reason::Assumed);
        } else {
            self.change(bound, Reason::Assumed);
        }
    }

    pub fn fix(&mut self, column: usize, value: f64) {
        self.assume(Bound::at_least(column, value));
        self.assume(Bound::at_most(column, value));
    }

    /// Imposes `bound` everywhere, from the next propagation at the root on.
    pub fn postpone(&mut self, bound: Bound) {
        self.postponed.push(bound);
    }

    /// Draws the consequences of all changes. Returns whether there may still be a solution.
    pub fn propagate(&mut self) -> bool {
        if self.levels.is_empty() {
            std::mem::take(&mut self.postponed).into_iter().for_each(|bound| self.assume(bound));
        }
        while self.failure.is_none() {
            self.propagate_clauses();
            match self.waiting.pop_front() {
                Some(row) => self.propagate_row(row as usize),
                None => break,
            }
        }
        if self.levels.is_empty() && self.failure.is_none() {
            self.trail.clear();
            self.clauses.rewind(0);
            self.forget_if_full();
        }
        self.failure.is_none()
    }

    /// The bound must be tighter than the present one, and must not cross the other.
    fn change(&mut self, bound: Bound, reason: Reason) {
        let (old_end, previous) = (self.ends[bound.side], self.latest[bound.side]);
        if self.levels.is_empty() {
            self.global_ends[bound.side] = bound.end;
        } else {
            self.latest[bound.side] = self.trail.len() as u32;
        }
        self.trail.push(Change { bound, old_end, previous, reason });
        self.move_end::<true>(bound.side, bound.end);
    }

    #[inline]
    fn move_end<const TIGHTENS: bool>(&mut self, side: usize, end: f64) {
        let old = std::mem::replace(&mut self.ends[side], end);
        let counted = |end: f64| if is_missing(end) { (0.0, 1) } else { (end, 0) };
        let ((old, was_missing), (new, is_missing)) = (counted(old), counted(end));
        for &(index, coefficient) in &self.uses[side] {
            let row = &mut self.rows[index];
            row.activity += coefficient * (new - old);
            row.missing += is_missing - was_missing;
            if TIGHTENS && row.may_propagate() && !std::mem::replace(&mut row.is_waiting, true) {
                self.waiting.push_back(index as u32);
            }
        }
        self.work += 4 + 2 * self.uses[side].len() as u64;
    }
}

#[inline(always)]
fn is_missing(end: f64) -> bool {
    end < -HUGE_BOUND
}
