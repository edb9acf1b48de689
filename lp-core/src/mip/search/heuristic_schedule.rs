//! When each primal heuristic runs. Dives and neighbourhood searches each get a share of the work, which grows with
//! their success.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Search;
use super::restarts::solve_sub_mip;
use crate::mip::heuristics::Rule;
use crate::mip::relaxation::LpSolution;
use crate::mip::settings::Termination;
use crate::mip::worker::{Effort, HeuristicRecord};

/// The share of the search's work that dives may take if they never succeed.
const DIVING_SHARE: f64 = 0.04;
/// The same for RINS and RENS.
const NEIGHBOURHOOD_SHARE: f64 = 0.06;

/// Dives between rounds of cuts begin once the root has taken this much work: some tenths of a second.
const LONG_ROOT: u64 = 50_000_000;
/// They may take this share of the root's work.
const EARLY_DIVING_SHARE: f64 = 0.2;
/// They go on for as long as the relative gap is greater than this.
const WIDE_GAP: f64 = 0.05;

impl Search<'_, '_> {
    /// Rounds the root's optimum, and leaves the root solved.
    pub(super) fn round_root(&mut self) -> ControlFlow<Termination> {
        let root = self.shared.root().clone();
        self.worker.simple_rounding(&mut self.shared, &root);
        if !self.worker.propagate() {
            return Break(Termination::Finished);
        }
        // A fixed charge has as many up-locks as down-locks, but rounding it up is more often feasible, so that is
        // first.
        let cost = self.shared.incumbent().cost;
        for ties_go_up in [true, false] {
            let has_ties = self.worker.fix_and_propagate(&mut self.shared, &root, ties_go_up)?;
            self.solve_root()?;
            if !has_ties || self.shared.incumbent().cost < cost {
                break;
            }
        }
        Continue(())
    }

    /// Leaves the domain at the root, and the relaxation to be solved again.
    pub(super) fn run_root_heuristics(&mut self) -> ControlFlow<Termination> {
        let is_first = self.shared.history.restarts == 0;
        for (tried, rule) in Rule::ALL.into_iter().enumerate() {
            if tried < 2 * usize::from(is_first) || self.shared.incumbent().cost.is_infinite() {
                self.dive(&self.shared.root().clone(), rule)?;
                self.solve_root()?;
            }
        }
        if self.shared.incumbent().cost.is_infinite() {
            let point = self.shared.root().point.clone();
            self.worker.feasibility_jump(&mut self.shared, Some(&point))?;
            self.solve_root()?;
        }
        if self.shared.settings.is_sub_mip {
            return Continue(());
        }
        for follows_incumbent in [false, true] {
            if is_first || follows_incumbent {
                self.search_neighbourhood(&self.shared.root().clone(), follows_incumbent)?;
                self.solve_root()?;
            }
        }
        Continue(())
    }

    /// Dives between rounds of cuts, so that there is a fair incumbent if a limit comes during the root.
    pub(super) fn dive_between_cuts(&mut self) -> ControlFlow<Termination> {
        let (all, best) = (self.worker.work(), self.shared.incumbent().cost);
        let is_poor = best.is_infinite() || best - self.shared.root().cost > WIDE_GAP * best.abs();
        if all > LONG_ROOT
            && is_poor
            && !self.shared.settings.is_sub_mip
            && (self.worker.effort.dives.work as f64) < EARLY_DIVING_SHARE * all as f64
        {
            let rule = Rule::ALL[self.worker.effort.dives.calls % Rule::ALL.len()];
            self.dive(&self.shared.root().clone(), rule)?;
            self.solve_root()?;
        }
        Continue(())
    }

    /// Tells whether any ran, after which the node must be solved again.
    pub(super) fn run_node_heuristics(&mut self, solution: &LpSolution) -> ControlFlow<Termination, bool> {
        let all = self.worker.work();
        let urgency = if self.shared.incumbent().cost.is_infinite() { 4.0 } else { 1.0 };
        if self.worker.effort.dives.is_due(urgency * DIVING_SHARE, all) {
            let rule = Rule::ALL[self.worker.effort.dives.calls % Rule::ALL.len()];
            self.dive(solution, rule)?;
        } else if !self.shared.settings.is_sub_mip && self.worker.effort.neighbourhoods.is_due(NEIGHBOURHOOD_SHARE, all)
        {
            let follows_incumbent =
                self.shared.incumbent().guide.is_some() && self.worker.effort.neighbourhoods.calls % 4 != 3;
            self.search_neighbourhood(solution, follows_incumbent)?;
        } else {
            return Continue(false);
        }
        Continue(true)
    }

    fn dive(&mut self, start: &LpSolution, rule: Rule) -> ControlFlow<Termination> {
        self.recorded(|it| &mut it.dives, |search| search.worker.dive(&mut search.shared, start, rule))
    }

    fn search_neighbourhood(&mut self, solution: &LpSolution, follows_incumbent: bool) -> ControlFlow<Termination> {
        let run = |Search { shared, worker }: &mut Self| {
            if let Some(sub_mip) = worker.neighbourhood(shared, solution, follows_incumbent)? {
                let found = solve_sub_mip(&sub_mip, shared.settings, worker.budget);
                worker.finish_neighbourhood(shared, found);
            }
            Continue(())
        };
        self.recorded(|it| &mut it.neighbourhoods, run)
    }

    /// Runs a heuristic, and notes its work and its success.
    fn recorded(
        &mut self,
        record: fn(&mut Effort) -> &mut HeuristicRecord,
        run: impl FnOnce(&mut Self) -> ControlFlow<Termination>,
    ) -> ControlFlow<Termination> {
        let (work, cost) = (self.worker.budget.work, self.shared.incumbent().cost);
        run(self)?;
        let record = record(&mut self.worker.effort);
        record.work += self.worker.budget.work - work + self.shared.model.size;
        record.calls += 1;
        record.successes += usize::from(self.shared.incumbent().cost < cost);
        self.shared.check_gap()
    }
}
