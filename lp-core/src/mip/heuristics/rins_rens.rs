//! Large neighbourhood search: sub-MIPs in which most integer columns are fixed. RINS is from Danna, Rothberg and Le
//! Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions" (2005), and RENS from Berthold, "RENS:
//! the optimal rounding" (2014).
//!
//! RENS fixes those that the relaxation has whole, and lets the others round either way. RINS fixes those in which the
//! relaxation and the best solution agree. The share that is fixed adapts, so that the small search just about ends.

use std::ops::ControlFlow::{self, Continue};

use super::SubMip;
use super::rounding::FIXING_PASSES;
use crate::mip::relaxation::LpSolution;
use crate::mip::settings::{Found, Termination};
use crate::mip::shared::Shared;
use crate::mip::side::Bound;
use crate::mip::worker::Worker;
use crate::problem::integers::{floor, fractionality};
use crate::tolerance::INTEGRALITY;

/// The share of the integer columns that is left free at first.
const FREE_SHARE: f64 = 0.35;
/// With a greater share free, the sub-MIP would be nearly as hard as the problem.
const MOST_FREE_SHARE: f64 = 0.7;
/// The share grows by this after a neighbourhood with no better solution, and shrinks by twice this after one that was
/// too large to finish.
const WIDENING_STEP: f64 = 0.05;
/// The node limit of a sub-MIP.
const MOST_NODES: u64 = 300;
/// A sub-MIP may take as much work as this many passes over the model.
const PASSES: u64 = 3_000;
/// It may also take one part in this many of the work that the search has taken.
const SHARE: u64 = 4;
/// The first searches fix all that they can, and later ones keep to the share.
const TIGHT_SEARCHES: usize = 3;

impl Worker<'_> {
    /// The sub-MIP of RINS if it `follows_incumbent`, and otherwise that of RENS. There is none if it would be too
    /// large.
    pub fn neighbourhood(
        &mut self,
        shared: &Shared,
        solution: &LpSolution,
        follows_incumbent: bool,
    ) -> ControlFlow<Termination, Option<SubMip>> {
        let guide = shared.incumbent().guide.as_deref().filter(|_| follows_incumbent);
        if follows_incumbent && guide.is_none() {
            return Continue(None);
        }
        let (model, level) = (self.model, self.domain.level());
        self.domain.open_level();
        let is_small = self.fix_neighbourhood(shared, solution, guide)?;
        let problem = is_small.then(|| model.problem(self.domain.bounds_to_keep(model), model.rows.iter()).ok());
        self.domain.backtrack_to(level);
        let (work, objective_limit) = (PASSES * (model.size + 1000) + self.work() / SHARE, shared.incumbent().cost);
        Continue(problem.flatten().map(|problem| SubMip { problem, nodes: MOST_NODES, work, objective_limit }))
    }

    /// Takes the solution of a neighbourhood, and adapts the size of the next.
    pub fn finish_neighbourhood(&mut self, shared: &mut Shared, found: Found) {
        let change = match (found.end, &found.values) {
            (Termination::Finished, None) => WIDENING_STEP,
            (Termination::Finished, Some(_)) => 0.0,
            _ => -2.0 * WIDENING_STEP,
        };
        self.effort.widening =
            (self.effort.widening + change).clamp(WIDENING_STEP - FREE_SHARE, MOST_FREE_SHARE - FREE_SHARE);
        found.values.iter().for_each(|values| _ = self.offer(shared, values));
    }

    /// Tells whether that leaves few enough columns free.
    fn fix_neighbourhood(
        &mut self,
        shared: &Shared,
        solution: &LpSolution,
        guide: Option<&[f64]>,
    ) -> ControlFlow<Termination, bool> {
        let (integers, point) = (&self.model.integers, &solution.point);
        if integers.is_empty() {
            return Continue(false);
        }
        let targets = guide.unwrap_or(point);
        let disagreement = |column: usize| {
            let distance = guide.map_or(fractionality(point[column]), |guide| (guide[column] - point[column]).abs());
            if distance <= INTEGRALITY { 0.0 } else { distance }
        };
        // Neighbours in the model's order tend to be related, so those that stay free are a run of them.
        let mut order = integers.clone();
        order.rotate_left(self.random.below(integers.len()));
        order.sort_by(|&a, &b| disagreement(a).total_cmp(&disagreement(b)));
        let is_tight = self.effort.neighbourhoods.calls < TIGHT_SEARCHES || self.random.below(2) == 0;
        let wanted = ((FREE_SHARE + self.effort.widening) * integers.len() as f64) as usize;
        let mut free = integers.iter().filter(|&&column| !self.domain.is_fixed(column)).count();
        self.budget.work += 30 * integers.len() as u64;
        let most_work = self.budget.work + FIXING_PASSES * self.model.size;
        for &column in &order {
            if free <= wanted && !(is_tight && disagreement(column) == 0.0) {
                break;
            } else if self.domain.is_fixed(column) {
                continue;
            } else if self.budget.work > most_work || self.fix_near(shared, column, targets[column])?.is_none() {
                return Continue(free <= wanted);
            }
            let mut fixed: Vec<usize> = self
                .domain
                .changes()
                .map(|bound| bound.side.column())
                .filter(|&it| self.model.integer[it] && self.domain.is_fixed(it))
                .collect();
            fixed.sort_unstable();
            fixed.dedup();
            free -= fixed.len();
        }
        if guide.is_none() {
            for &column in &solution.fractional {
                let (below, (lower, upper)) = (floor(point[column]), self.domain.bounds(column));
                self.domain.assume(Bound::at_least(column, below.min(upper)));
                self.domain.assume(Bound::at_most(column, (below + 1.0).max(lower)));
            }
        }
        Continue(free > 0 || self.model.integers.len() < self.model.costs.len())
    }
}
