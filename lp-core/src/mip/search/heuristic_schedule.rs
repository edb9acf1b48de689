//! When each primal heuristic runs. Dives and neighbourhood searches each get a share of the work, which grows with
//! their success.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Search;
use super::restarts::solve_sub_mip;
use crate::mip::heuristics::Rule;
use crate::mip::relaxation::LpSolution;
use crate::mip::settings::Termination;
use crate::mip::shared::Neighbourhood;
use crate::mip::worker::{Effort, HeuristicRecord};

/// The share of the search's work that dives may take if they never succeed.
const DIVING_SHARE: f64 = 0.04;
/// The same for the neighbourhoods, and for the search by conflicts.
const NEIGHBOURHOOD_SHARE: f64 = 0.06;
const CONFLICT_SHARE: f64 = 0.02;
/// It never takes more than this share of one worker's.
const MOST_CONFLICT_SHARE: f64 = 0.8;
/// Its share falls if its clauses span more levels than this.
const USEFUL_GLUE: f64 = 50.0;
/// A success earns a heuristic the work of this many more calls, and that many for each whole gap that it closes.
const LEAST_BONUS: f64 = 1.0;
const GAP_BONUS: f64 = 20.0;
/// A call counts as at least this many passes over the model for that.
const BONUS_PASSES: u64 = 500;
/// While there is no solution, each share is this many times as large.
const URGENCY: f64 = 4.0;
/// The least work of a call of the search by conflicts, in passes over the model.
const CONFLICT_PASSES: u64 = 200;
/// Before the relaxation is solved, it gets this many calls to find a solution, and more for as long as it fixes
/// columns.
const FIRST_CALLS: usize = 4;
const MOST_FIRST_CALLS: usize = 20;

/// Dives between rounds of cuts begin once the root has taken this much work: some tenths of a second.
const LONG_ROOT: u64 = 50_000_000;
/// They may take this share of the root's work.
const EARLY_DIVING_SHARE: f64 = 0.2;
/// They go on for as long as the relative gap is greater than this.
const WIDE_GAP: f64 = 0.05;

/// The helpers run this many heuristics at the root in the leader's place, however soon it opens the tree.
pub const FIRST_JOBS: usize = 4;
/// After those, their dives take this share of the work of their neighbourhoods.
const HELPER_DIVING_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
enum LastResort {
    Pump,
    Conflicts,
    Dive(Rule),
    Jump,
}

/// What the root tries in turn for as long as it has no solution.
const LAST_RESORTS: [LastResort; 7] = [
    LastResort::Conflicts,
    LastResort::Pump,
    LastResort::Dive(Rule::Guided),
    LastResort::Dive(Rule::Coefficient),
    LastResort::Dive(Rule::Pseudocosts),
    LastResort::Dive(Rule::VectorLength),
    LastResort::Jump,
];

impl Search<'_, '_> {
    /// Those that need no relaxation.
    pub(super) fn run_first_heuristics(&mut self) -> ControlFlow<Termination> {
        self.worker.feasibility_jump(&mut self.shared, None)?;
        if self.shared.incumbent().cost.is_finite() || self.shared.model.integers.len() < self.shared.model.costs.len()
        {
            return Continue(());
        }
        for call in 1..=if self.shared.settings.is_sub_mip { 1 } else { MOST_FIRST_CALLS } {
            let fixed = self.worker.domain.fixed_globally();
            self.search_by_conflicts(None, 0)?;
            let is_fixing = (self.worker.domain.fixed_globally() - fixed) * 200 > self.shared.model.integers.len();
            if !is_fixing && (call >= FIRST_CALLS || self.shared.incumbent().cost.is_finite()) {
                break;
            }
        }
        Continue(())
    }

    /// Rounds the root's optimum, and leaves the root solved.
    pub(super) fn round_root(&mut self, is_first: bool) -> ControlFlow<Termination> {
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
        if is_first
            && self.shared.incumbent().cost.is_infinite()
            && self.shared.model.integers.len() < self.shared.model.costs.len()
        {
            self.worker.fix_at_upper_bounds(&mut self.shared)?;
            self.solve_root()?;
        }
        Continue(())
    }

    /// Leaves the root solved. Some run only if its optimum `is_first` of its kind.
    pub(super) fn run_root_heuristics(&mut self, is_first: bool) -> ControlFlow<Termination> {
        let (is_main, is_empty_handed) =
            (!self.shared.settings.is_sub_mip, |it: &Self| it.shared.incumbent().cost.is_infinite());
        if is_first || is_empty_handed(self) {
            self.dive(&self.shared.root().clone(), Rule::Upward)?;
            self.solve_root()?;
        }
        for step in LAST_RESORTS {
            if !is_empty_handed(self) {
                break;
            }
            let root = self.shared.root().clone();
            match step {
                LastResort::Pump if self.seat.is_some() => continue,
                LastResort::Pump => self.worker.feasibility_pump(&mut self.shared)?,
                LastResort::Conflicts => self.search_by_conflicts(Some(&root.point), self.worker.work() / 4)?,
                LastResort::Dive(rule) => self.dive(&root, rule)?,
                LastResort::Jump => self.worker.feasibility_jump(&mut self.shared, Some(&root.point))?,
            }
            log::log!(self.shared.settings.log_level(), "tried: {step:?}");
            self.solve_root()?;
        }
        // Where there are helpers, the neighbourhoods are theirs.
        if !is_main || self.seat.is_some() {
            return Continue(());
        }
        for kind in [Neighbourhood::Rens, Neighbourhood::Dived, Neighbourhood::Rins] {
            let is_due = if kind.needs_incumbent() { self.shared.incumbent().guide.is_some() } else { is_first };
            if is_due {
                self.search_neighbourhood(&self.shared.root().clone(), kind)?;
                self.solve_root()?;
            }
        }
        let all = self.worker.work();
        while !self.is_restart_due() && self.search_neighbourhood_if_due(&self.shared.root().clone(), all)? {
            self.solve_root()?;
        }
        Continue(())
    }

    /// Runs one of the heuristics that the helpers share out by their numbers while the leader is at the root.
    pub(super) fn run_helper_heuristic(&mut self, job: usize) -> ControlFlow<Termination> {
        let (root, has_guide) = (self.shared.root().clone(), self.shared.incumbent().guide.is_some());
        match job {
            0 => self.dive(&root, Rule::Guided),
            1 => self.search_neighbourhood(&root, Neighbourhood::Rens),
            2 => self.search_neighbourhood(&root, Neighbourhood::Dived),
            3 if has_guide => self.search_neighbourhood(&root, Neighbourhood::Rins),
            3 => self.worker.feasibility_pump(&mut self.shared),
            _ if self.worker.effort.dives.is_due(HELPER_DIVING_SHARE, self.worker.effort.neighbourhoods.work) => {
                self.dive(&root, Rule::ALL[job % Rule::ALL.len()])
            }
            _ => self.search_next_neighbourhood(&root),
        }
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

    fn urgency(&self) -> f64 {
        if self.shared.incumbent().cost.is_infinite() { URGENCY } else { 1.0 }
    }

    /// Dives from a node if that is due, and tells whether it did. The node must then be solved again.
    pub(super) fn dive_if_due(&mut self, solution: &LpSolution) -> ControlFlow<Termination, bool> {
        let is_due = self.worker.effort.dives.is_due(self.urgency() * DIVING_SHARE, self.worker.work());
        if is_due {
            self.dive(solution, Rule::ALL[self.worker.effort.dives.calls % Rule::ALL.len()])?;
        }
        Continue(is_due)
    }

    /// Runs those that are due of the heuristics that start from the global bounds, which the domain must have.
    /// `recent` is the optimum of some node.
    pub(super) fn run_global_heuristics(&mut self, recent: &LpSolution) -> ControlFlow<Termination> {
        if self.shared.settings.is_sub_mip {
            return Continue(());
        }
        let all = self.worker.work();
        while self.search_neighbourhood_if_due(recent, all)? {}
        // It pays where its clauses are short, and most where the relaxation gives no guidance.
        let glue = self.conflict_search.as_ref().map_or(USEFUL_GLUE, |search| search.glue());
        let is_pure = self.shared.model.integers.len() as f64 >= 0.95 * self.shared.model.costs.len() as f64;
        let need = if is_pure { 1.0 + 10.0 * self.worker.effort.flatness() } else { 1.0 };
        let urgency = (self.urgency() * need * (USEFUL_GLUE / glue.max(USEFUL_GLUE)).powi(2)).clamp(0.2, 20.0);
        // Its clauses are of most use in one place, so the leader has the whole team's share.
        let workers = self.seat.as_ref().map_or(1, |seat| if seat.is_leader() { seat.line.team.size } else { 0 });
        let (record, own) = (&self.worker.effort.conflict_search, self.worker.work());
        if record.is_due(urgency * CONFLICT_SHARE, workers as u64 * own)
            && (record.work as f64) < MOST_CONFLICT_SHARE * own as f64
        {
            let follows_point = self.worker.effort.conflict_search.calls.is_multiple_of(2);
            self.search_by_conflicts(
                follows_point.then_some(&recent.point),
                self.worker.effort.conflict_search.work / 4,
            )?;
        }
        Continue(())
    }

    /// Tells whether one was due, by its share of `all` work.
    fn search_neighbourhood_if_due(&mut self, solution: &LpSolution, all: u64) -> ControlFlow<Termination, bool> {
        let is_due = self.worker.effort.neighbourhoods.is_due(self.urgency() * NEIGHBOURHOOD_SHARE, all);
        if is_due {
            self.search_next_neighbourhood(solution)?;
        }
        Continue(is_due)
    }

    /// Searches the kind that has been charged with the least work.
    fn search_next_neighbourhood(&mut self, solution: &LpSolution) -> ControlFlow<Termination> {
        let has_guide = self.shared.incumbent().guide.is_some();
        let kinds = Neighbourhood::ALL.into_iter().filter(|kind| has_guide || !kind.needs_incumbent());
        let charged = |kind: &Neighbourhood| self.shared.history.neighbourhoods[*kind as usize].charged;
        let kind = kinds.min_by(|a, b| charged(a).total_cmp(&charged(b)));
        kind.map_or(Continue(()), |kind| self.search_neighbourhood(solution, kind))
    }

    fn search_by_conflicts(&mut self, point: Option<&[f64]>, more_work: u64) -> ControlFlow<Termination> {
        let work = CONFLICT_PASSES * self.shared.model.size + more_work;
        let needs_relaxation = self.shared.model.integers.len() < self.shared.model.costs.len();
        if needs_relaxation {
            self.worker.relaxation.save();
        }
        self.recorded(
            |it| &mut it.conflict_search,
            |it| it.worker.search_by_conflicts(&mut it.shared, &mut it.conflict_search, point, work),
        )?;
        if needs_relaxation {
            self.worker.relaxation.restore();
        }
        Continue(())
    }

    fn dive(&mut self, start: &LpSolution, rule: Rule) -> ControlFlow<Termination> {
        self.recorded(|it| &mut it.dives, |search| search.worker.dive(&mut search.shared, start, rule))
    }

    fn search_neighbourhood(&mut self, solution: &LpSolution, kind: Neighbourhood) -> ControlFlow<Termination> {
        let run = |Search { shared, worker, .. }: &mut Self| {
            let before = worker.budget.work;
            let sub_mip = worker.neighbourhood(shared, solution, kind)?;
            let found = sub_mip.map(|sub_mip| solve_sub_mip(&sub_mip, shared.settings, worker.budget));
            let work = worker.budget.work - before;
            log::debug!("neighbourhood: {kind:?}, {:?}, work {}M", found.as_ref().map(|it| it.end), work / 1_000_000);
            shared.history.neighbourhoods[kind as usize].note(found.as_ref(), work);
            found.and_then(|found| found.values).iter().for_each(|values| _ = worker.offer(shared, values));
            if worker.propagate() { Continue(()) } else { Break(Termination::Finished) }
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
        let better = self.shared.incumbent().cost;
        if better < cost {
            let closed =
                if cost.is_finite() { (cost - better) / (cost - self.shared.history.dual_bound()) } else { 1.0 };
            let usual = (record.work / record.calls as u64).max(BONUS_PASSES * self.shared.model.size);
            record.bonus += (usual as f64 * (LEAST_BONUS + GAP_BONUS * closed.min(0.2))) as u64;
        }
        self.shared.check_gap()
    }
}
