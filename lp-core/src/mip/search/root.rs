//! The root: the first relaxation, rounds of cuts, the first heuristics, and the decision to restart.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::{Restart, Search};
use crate::lp::solve_within;
use crate::mip::cuts;
use crate::mip::relaxation::{LpResult, LpSolution};
use crate::mip::settings::Termination;
use crate::tolerance::INTEGRALITY;
use crate::{LimitReason, Method, Problem, SolveError};

/// A first relaxation of this size gets the choice of method, and the reports of progress, that a linear solve has.
const LARGE: u64 = 100_000;
const MOST_ROUNDS: u32 = 60;
const MOST_SUB_MIP_ROUNDS: u32 = 5;
/// The rounds of cuts end after this many stalls in a row.
const MOST_STALLS: u32 = 3;
/// A round stalls if it adds less than this share to what the cuts have gained.
const STALL_SHARE: f64 = 0.005;
/// Each family of cuts may take this many passes' worth of work in a round.
const SEPARATION_PASSES: u64 = 60;
/// The search restarts once this share of the integer columns is fixed.
const RESTART_SHARE: f64 = 0.15;
const MOST_RESTARTS: u32 = 8;

impl Search<'_, '_> {
    pub(super) fn search_root(&mut self) -> ControlFlow<Termination, Option<Restart>> {
        if self.shared.history.restarts == 0 {
            self.count_node()?;
        }
        if self.shared.incumbent().cost.is_infinite() && !self.shared.model.integers.is_empty() {
            self.worker.feasibility_jump(&mut self.shared, None)?;
        }
        self.start_relaxation()?;
        self.solve_root()?;
        self.round_root()?;
        if self.shared.settings.cuts {
            self.cut_root()?;
        }
        self.worker.effort.root = self.worker.work();
        if self.should_restart(RESTART_SHARE) {
            return Continue(Some(Restart));
        }
        let before = self.shared.incumbent().cost;
        self.run_root_heuristics()?;
        self.solve_root()?;
        if self.shared.incumbent().cost < before && self.shared.settings.cuts && !self.should_restart(RESTART_SHARE) {
            self.cut_root()?;
        }
        Continue(self.should_restart(RESTART_SHARE).then_some(Restart))
    }

    pub(super) fn count_node(&mut self) -> ControlFlow<Termination> {
        if self.worker.budget.nodes >= self.shared.settings.node_limit {
            return Break(Termination::Stopped(LimitReason::Nodes));
        }
        self.worker.budget.nodes += 1;
        self.worker.check_limits(&self.shared)
    }

    fn start_relaxation(&mut self) -> ControlFlow<Termination> {
        if self.shared.model.size >= LARGE
            || (self.shared.settings.linear.method != Method::Auto && !self.shared.settings.is_sub_mip)
        {
            match solve_within(
                &self.shared.problem.relaxation(),
                None,
                &self.shared.settings.linear,
                self.worker.budget,
            ) {
                Ok(solution) => self.worker.relaxation.start_from(&solution),
                Err(SolveError::Infeasible(_)) => return Break(Termination::Finished),
                Err(SolveError::Unbounded(_)) => return Break(Termination::Unbounded),
                Err(_) => {}
            }
        }
        Continue(())
    }

    /// Solves the root's relaxation, again and again while reduced costs fix enough to move its optimum.
    pub(super) fn solve_root(&mut self) -> ControlFlow<Termination> {
        loop {
            let cost = match self.worker.solve_lp(&self.shared, None)? {
                LpResult::Optimal(cost) => cost,
                LpResult::Infeasible(_) => return Break(Termination::Finished),
                // Without cuts an earlier optimum still fits the rows, and the tree can split what rounding hides.
                LpResult::Unfinished(_) if !self.shared.settings.cuts && !self.shared.root().point.is_empty() => {
                    return Continue(());
                }
                LpResult::Unfinished(_) => return Break(Termination::Undecided),
            };
            let root = self.worker.lp_solution(cost);
            self.shared.set_root(root.clone(), self.worker.nonbasic_columns(&root));
            if root.fractional.is_empty() && self.settles_node(&root) {
                return Break(Termination::Finished);
            }
            self.shared.raise_bound(cost)?;
            self.worker.fix_by_root_reduced_costs(&self.shared);
            if !self.worker.propagate() {
                return Break(Termination::Finished);
            } else if self.worker.is_inside(&root) {
                return Continue(());
            }
        }
    }

    fn cut_root(&mut self) -> ControlFlow<Termination> {
        let (mut first, mut stalls) = (self.shared.root().cost, 0);
        for round in 0..if self.shared.settings.is_sub_mip { MOST_SUB_MIP_ROUNDS } else { MOST_ROUNDS } {
            let (root, before) = (self.shared.root().clone(), self.shared.root().cost);
            if root.fractional.is_empty() || self.should_restart(2.0 * RESTART_SHARE) {
                break;
            }
            self.worker.relaxation.age_cuts();
            if !self.add_cuts(&root, Some(SEPARATION_PASSES), 2) {
                break;
            }
            self.solve_root()?;
            if round % 5 == 4 {
                self.round_root()?;
            }
            self.dive_between_cuts()?;
            let is_stalled = self.shared.root().cost - before
                <= (STALL_SHARE * (before - first)).max(self.shared.incumbent().margin(before));
            stalls = if is_stalled { stalls + 1 } else { 0 };
            if round == 1 {
                // The first rounds often gain so much that all later ones would look like stalls.
                first = self.shared.root().cost;
            }
            if stalls == MOST_STALLS {
                break;
            }
        }
        let slack = self.worker.relaxation.exchange_cuts(Vec::new(), 0);
        self.shared.cut_pool.add(slack);
        self.solve_root()
    }

    /// Adds cuts from the pool, after some `passes` of looking for new ones, and tells whether there were any.
    /// Those that have been slack for `oldest` solves then go back to the pool.
    pub(super) fn add_cuts(&mut self, solution: &LpSolution, passes: Option<u64>, oldest: u32) -> bool {
        let (model, point) = (self.shared.model, &solution.point[..]);
        if !self.worker.relaxation.has_tableau() {
            return false;
        }
        if let Some(effort) = passes.map(|passes| passes * (model.size + 2000)) {
            let (found, work) = cuts::separate(
                model,
                &self.worker.domain,
                &mut self.shared.implications,
                &mut self.worker.relaxation,
                point,
                effort,
            );
            self.worker.budget.work += work;
            self.shared.cut_pool.add(found.into_iter().map(Arc::new));
        }
        let is_inner = |(value, (lower, upper)): (&f64, (f64, f64))| (value - lower).min(upper - value) > INTEGRALITY;
        let is_inner: Vec<bool> = point.iter().zip(self.worker.domain.all_bounds()).map(is_inner).collect();
        let chosen = self.shared.cut_pool.select(
            model,
            point,
            &is_inner,
            50 + model.rows.len() / 2,
            1000 + model.size as usize / 2,
        );
        self.worker.budget.work += std::mem::take(&mut self.shared.cut_pool.work);
        self.worker.count_work();
        if chosen.is_empty() {
            return false;
        }
        let slack = self.worker.relaxation.exchange_cuts(chosen, oldest);
        self.shared.cut_pool.add(slack);
        true
    }

    /// The domain must be at the root.
    pub(super) fn should_restart(&self, share: f64) -> bool {
        let is_newly_fixed = |&&column: &&usize| {
            self.worker.domain.is_fixed(column)
                && self.shared.model.bounds[column].0 < self.shared.model.bounds[column].1
        };
        self.shared.settings.presolve
            && self.shared.history.restarts < MOST_RESTARTS
            && self.shared.model.integers.iter().filter(is_newly_fixed).count() as f64
                > share * self.shared.model.integers.len() as f64
    }

    /// The problem with its global bounds, and with the cuts that are in the relaxation as rows.
    pub(super) fn restarted_problem(&mut self) -> Option<Problem> {
        self.shared.history.restarts += 1;
        self.worker.relaxation.exchange_cuts(Vec::new(), 0);
        let rows = self.worker.relaxation.rows().chain(&self.shared.implications.equations);
        self.shared.model.problem(self.worker.domain.bounds_to_keep(self.shared.model), rows).ok()
    }
}
