//! The root: the first relaxation, rounds of cuts, the first heuristics, and the decision to restart.

use std::rc::Rc;

use super::{Search, Vertex};
use crate::lp::solve_within;
use crate::mip::relaxation::Relaxed;
use crate::mip::{End, cuts};
use crate::tolerance::INTEGRALITY;
use crate::{LimitReason, Method, Problem, SolveError};

/// A first relaxation of this size gets the choice of method, and the reports of progress, that a linear solve has.
const LARGE: u64 = 100_000;
const MOST_ROUNDS: u32 = 60;
const MOST_NESTED_ROUNDS: u32 = 5;
/// The rounds end after this many in a row that each add less than this share to what the cuts have gained.
const MOST_STALLS: u32 = 3;
const STALL_SHARE: f64 = 0.005;
/// Each family of cuts may take this many passes' worth of work in a round.
const SEPARATION_PASSES: u64 = 60;
/// The search restarts once this share of the integer columns is fixed.
const RESTART_SHARE: f64 = 0.15;
const MOST_RESTARTS: u32 = 8;

impl Search<'_, '_> {
    /// Tells whether to go on to the tree, and not to restart.
    pub(super) fn search_root(&mut self) -> Result<bool, End> {
        if self.memory.restarts == 0 {
            self.count_node()?;
        }
        if self.incumbent.cost.is_infinite() && !self.model.integers.is_empty() {
            self.jump(None)?;
        }
        self.start_relaxation()?;
        self.solve_root()?;
        self.round_root()?;
        if self.settings.cuts {
            self.cut_root()?;
        }
        self.effort.root = self.budget.work - self.first_work;
        if self.should_restart(RESTART_SHARE) {
            return Ok(false);
        }
        let before = self.incumbent.cost;
        self.run_root_heuristics()?;
        self.solve_root()?;
        if self.incumbent.cost < before && self.settings.cuts && !self.should_restart(RESTART_SHARE) {
            self.cut_root()?;
        }
        Ok(!self.should_restart(RESTART_SHARE))
    }

    pub(super) fn count_node(&mut self) -> Result<(), End> {
        if self.budget.nodes >= self.settings.node_limit {
            return Err(End::Stopped(LimitReason::Nodes));
        }
        self.budget.nodes += 1;
        self.check_limits()
    }

    fn start_relaxation(&mut self) -> Result<(), End> {
        if self.model.size >= LARGE || (self.settings.linear.method != Method::Auto && !self.settings.is_nested) {
            match solve_within(&self.problem.relaxation(), None, &self.settings.linear, self.budget) {
                Ok(solution) => self.relaxation.start_from(&solution),
                Err(SolveError::Infeasible(_)) => return Err(End::Finished),
                Err(SolveError::Unbounded(_)) => return Err(End::Unbounded),
                Err(_) => {}
            }
        }
        Ok(())
    }

    /// Solves the root's relaxation, again and again while reduced costs fix enough to move its optimum.
    pub fn solve_root(&mut self) -> Result<(), End> {
        loop {
            let cost = match self.relax(None)? {
                Relaxed::Optimal(cost) => cost,
                Relaxed::Empty(_) => return Err(End::Finished),
                // Without cuts an earlier optimum still fits the rows, and the tree can split what rounding hides.
                Relaxed::Unfinished(_) if !self.settings.cuts && !self.root.point.is_empty() => return Ok(()),
                Relaxed::Unfinished(_) => return Err(End::Undecided),
            };
            self.root = self.vertex(cost);
            self.root_prices = self.prices(&self.root);
            let root = self.root.clone();
            if root.fractional.is_empty() && self.settles_node(&root) {
                return Err(End::Finished);
            }
            self.raise_bound(cost)?;
            self.fix_by_root_prices();
            if !self.propagate() {
                return Err(End::Finished);
            } else if self.is_inside(&root) {
                return Ok(());
            }
        }
    }

    fn cut_root(&mut self) -> Result<(), End> {
        let (mut first, mut stalls) = (self.root.cost, 0);
        for round in 0..if self.settings.is_nested { MOST_NESTED_ROUNDS } else { MOST_ROUNDS } {
            let (root, before) = (self.root.clone(), self.root.cost);
            if root.fractional.is_empty() || self.should_restart(2.0 * RESTART_SHARE) {
                break;
            }
            self.relaxation.age_cuts();
            if !self.add_cuts(&root, Some(SEPARATION_PASSES), 2) {
                break;
            }
            self.solve_root()?;
            if round % 5 == 4 {
                self.round_root()?;
            }
            self.dive_between_cuts()?;
            let is_stalled =
                self.root.cost - before <= (STALL_SHARE * (before - first)).max(self.incumbent.margin(before));
            stalls = if is_stalled { stalls + 1 } else { 0 };
            if round == 1 {
                // The first rounds often gain so much that all later ones would look like stalls.
                first = self.root.cost;
            }
            if stalls == MOST_STALLS {
                break;
            }
        }
        let slack = self.relaxation.exchange_cuts(Vec::new(), 0);
        self.pool.add(slack);
        self.solve_root()
    }

    /// Adds cuts from the pool, after some `passes` of looking for new ones, and tells whether there were any.
    /// Those that have been slack for `oldest` solves then go back to the pool.
    pub(super) fn add_cuts(&mut self, vertex: &Vertex, passes: Option<u64>, oldest: u32) -> bool {
        let (model, point) = (self.model, &vertex.point[..]);
        if !self.relaxation.has_tableau() {
            return false;
        }
        if let Some(effort) = passes.map(|passes| passes * (model.size + 2000)) {
            let (found, work) =
                cuts::separate(model, &self.domain, &mut self.structure, &mut self.relaxation, point, effort);
            self.budget.work += work;
            self.pool.add(found.into_iter().map(Rc::new));
        }
        let is_inner = |(value, (lower, upper)): (&f64, (f64, f64))| (value - lower).min(upper - value) > INTEGRALITY;
        let is_inner: Vec<bool> = point.iter().zip(self.domain.all_bounds()).map(is_inner).collect();
        let chosen =
            self.pool.select(model, point, &is_inner, 50 + model.rows.len() / 2, 1000 + model.size as usize / 2);
        self.count_work();
        if chosen.is_empty() {
            return false;
        }
        let slack = self.relaxation.exchange_cuts(chosen, oldest);
        self.pool.add(slack);
        true
    }

    /// The domain must be at the root.
    pub(super) fn should_restart(&self, share: f64) -> bool {
        let is_newly_fixed = |&&column: &&usize| {
            self.domain.is_fixed(column) && self.model.bounds[column].0 < self.model.bounds[column].1
        };
        self.settings.presolve
            && self.memory.restarts < MOST_RESTARTS
            && self.model.integers.iter().filter(is_newly_fixed).count() as f64
                > share * self.model.integers.len() as f64
    }

    /// The problem with its global bounds, and with the cuts that are in the relaxation as rows.
    pub(super) fn restarted_problem(&mut self) -> Result<Problem, End> {
        self.memory.restarts += 1;
        self.relaxation.exchange_cuts(Vec::new(), 0);
        let rows = self.relaxation.rows().chain(&self.structure.equations);
        self.model.problem(self.domain.bounds_to_keep(self.model), rows).map_err(|_| End::Undecided)
    }

    pub fn restarts(&self) -> u32 {
        self.memory.restarts
    }
}
