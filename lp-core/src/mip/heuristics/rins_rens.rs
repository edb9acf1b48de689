//! Searching a small problem in which most integer columns are fixed.
//!
//! RENS fixes those that the relaxation has whole, and lets the others round either way. RINS fixes those in which the
//! relaxation and the best solution agree. The share that is fixed adapts, so that the small search just about ends.

use super::rounding::FIXING_PASSES;
use crate::mip::propagation::Bound;
use crate::mip::search::{Search, Vertex, restarts};
use crate::mip::{End, Settings};
use crate::problem::integers::{floor, fractionality};
use crate::tolerance::INTEGRALITY;

/// The share of the integer columns that is left free at first, and at most.
const FREE_SHARE: f64 = 0.35;
const MOST_FREE_SHARE: f64 = 0.7;
const MOST_NODES: u64 = 300;
/// It may take this many passes' worth of work, and this share of what the search has taken.
const PASSES: u64 = 3_000;
const SHARE: u64 = 4;
/// The first searches fix all that they can, and later ones keep to the share.
const TIGHT_SEARCHES: usize = 3;

impl Search<'_, '_> {
    pub(super) fn search_neighbourhood(&mut self, vertex: &Vertex, follows_incumbent: bool) -> Result<(), End> {
        let guide = match &self.incumbent.guide {
            Some(guide) if follows_incumbent => Some(guide.clone()),
            None if follows_incumbent => return Ok(()),
            _ => None,
        };
        let level = self.domain.level();
        self.domain.open_level();
        let is_small = self.fix_neighbourhood(vertex, guide.as_deref())?;
        let problem =
            is_small.then(|| self.model.problem(self.domain.bounds_to_keep(self.model), self.model.rows.iter()));
        self.domain.backtrack_to(level);
        let Some(Ok(problem)) = problem else { return Ok(()) };

        let work = PASSES * (self.model.size + 1000) + (self.budget.work - self.first_work) / SHARE;
        let mut budget = self.budget.share(work);
        let (node_limit, ceiling) = (budget.nodes + MOST_NODES, self.incumbent.cost);
        let settings = Settings { node_limit, ceiling, start: None, is_nested: true, ..self.settings.clone() };
        let found = restarts::run(&problem, &settings, &mut budget);
        self.budget.catch_up(&budget);
        self.schedule.widening += match (found.end, &found.values) {
            (End::Finished, None) => 0.05,
            (End::Finished, Some(_)) => 0.0,
            _ => -0.1,
        };
        self.schedule.widening = self.schedule.widening.clamp(0.05 - FREE_SHARE, MOST_FREE_SHARE - FREE_SHARE);
        found.values.iter().for_each(|values| _ = self.offer(values));
        Ok(())
    }

    /// Tells whether that leaves few enough columns free.
    fn fix_neighbourhood(&mut self, vertex: &Vertex, guide: Option<&[f64]>) -> Result<bool, End> {
        let (integers, point) = (&self.model.integers, &vertex.point);
        if integers.is_empty() {
            return Ok(false);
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
        let is_tight = self.schedule.neighbourhoods.calls < TIGHT_SEARCHES || self.random.below(2) == 0;
        let wanted = ((FREE_SHARE + self.schedule.widening) * integers.len() as f64) as usize;
        let mut free = integers.iter().filter(|&&column| !self.domain.is_fixed(column)).count();
        self.budget.work += 30 * integers.len() as u64;
        let most_work = self.budget.work + FIXING_PASSES * self.model.size;
        for &column in &order {
            if free <= wanted && !(is_tight && disagreement(column) == 0.0) {
                break;
            } else if self.domain.is_fixed(column) {
                continue;
            } else if self.budget.work > most_work || self.fix_near(column, targets[column])?.is_none() {
                return Ok(free <= wanted);
            }
            let mut fixed: Vec<usize> = self
                .domain
                .changes()
                .map(|bound| bound.side / 2)
                .filter(|&it| self.model.integer[it] && self.domain.is_fixed(it))
                .collect();
            fixed.sort_unstable();
            fixed.dedup();
            free -= fixed.len();
        }
        if guide.is_none() {
            for &column in &vertex.fractional {
                let (below, (lower, upper)) = (floor(point[column]), self.domain.bounds(column));
                self.domain.assume(Bound::at_least(column, below.min(upper)));
                self.domain.assume(Bound::at_most(column, (below + 1.0).max(lower)));
            }
        }
        Ok(free > 0 || self.model.integers.len() < self.model.costs.len())
    }
}
