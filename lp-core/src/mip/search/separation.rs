//! When cuts are separated: in rounds at the root for as long as they pay, and now and then in the tree.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::Search;
use crate::mip::cuts;
use crate::mip::relaxation::LpSolution;
use crate::mip::settings::Termination;
use crate::mip::worker::Worker;
use crate::tolerance::INTEGRALITY;

/// A cut leaves the relaxation once it has been slack at this many nodes, or in this many rounds at the root.
pub const OLDEST_CUT: u32 = 20;
const OLDEST_ROOT_CUT: u32 = 2;
const MOST_ROUNDS: u32 = 60;
const MOST_SUB_MIP_ROUNDS: u32 = 5;
/// The rounds end after this many stalls in a row.
const MOST_STALLS: u32 = 3;
/// A round stalls if it adds less than the first share to what the cuts have gained, and closes less than the second of
/// the gap.
const STALL_SHARE: f64 = 0.005;
const STALL_GAP_SHARE: f64 = 0.01;
/// A round with more work than this, about a tenth of a second, must gain more in proportion.
const CHEAP_ROUND: f64 = 5e7;
/// For each time that much again, it must also close this share of the gap.
const DEAR_GAP_SHARE: f64 = 0.001;
/// The work of each family of cuts in one round, in passes over the model: at the root, at that of a sub-MIP, and in
/// the tree.
const ROOT_PASSES: u64 = 60;
const SUB_MIP_PASSES: u64 = 15;
const TREE_PASSES: u64 = 10;
/// Separation in the tree may take this share of the work of solving nodes, if a round gains as much as a branch.
const TREE_SHARE: f64 = 0.15;

impl Search<'_, '_> {
    /// Runs rounds of cuts, whose gains count from the bound `first`.
    ///
    /// In a degenerate relaxation many rounds may have to pile up cuts before the bound moves at all. It goes on for so
    /// many `piling_rounds`, if they add tight cuts. With none, it ends at once if the first round gains nothing.
    pub(super) fn cut_root(&mut self, first: &mut f64, piling_rounds: u32) -> ControlFlow<Termination> {
        let (rounds, passes) = if self.shared.settings.is_sub_mip {
            (MOST_SUB_MIP_ROUNDS, SUB_MIP_PASSES)
        } else {
            (MOST_ROUNDS, ROOT_PASSES)
        };
        let (mut stalls, mut most_tight) = (0, self.worker.relaxation.tight_cuts());
        for round in 0..rounds {
            let (work, facets) = (self.worker.budget.work, self.shared.structures.shared_facets());
            self.probe_fractional()?;
            let (root, before) = (self.shared.root().clone(), self.shared.root().cost);
            if root.fractional.is_empty() || self.is_restart_overdue() {
                break;
            }
            self.worker.relaxation.age_cuts();
            let most = 50 + self.shared.model.rows.len() / 2 + self.worker.relaxation.tight_cuts();
            if !self.add_cuts(&root, passes, most, OLDEST_ROOT_CUT) {
                break;
            }
            self.solve_root()?;
            self.log_root("round");
            let dearness = ((self.worker.budget.work - work) as f64 / CHEAP_ROUND).max(1.0);
            if round % 5 == 4 {
                self.round_root(false)?;
            }
            self.dive_between_cuts()?;
            let (gain, gap) = (self.shared.root().cost - before, self.shared.incumbent().cost - before);
            let enough = dearness * (STALL_SHARE * (before - *first)).min(STALL_GAP_SHARE * gap);
            let enough = enough.max((dearness - 1.0) * DEAR_GAP_SHARE * gap.min(before.abs())).max(self.least_gain());
            if gain <= enough && round == 0 && piling_rounds == 0 {
                break;
            }
            let tight = self.worker.relaxation.tight_cuts();
            let is_piling_up = round < piling_rounds && tight > most_tight + most_tight / 20 + 3
                || piling_rounds > 0 && self.shared.structures.shared_facets() > facets;
            most_tight = most_tight.max(tight);
            stalls = if gain <= enough { stalls + u32::from(!is_piling_up) * dearness as u32 } else { 0 };
            if round == 1 && piling_rounds == 0 {
                // The first rounds often gain so much that all later ones would look like stalls.
                *first = self.shared.root().cost;
            }
            if stalls >= MOST_STALLS {
                break;
            }
        }
        let slack = self.worker.relaxation.exchange_cuts(Vec::new(), 0);
        self.shared.cut_pool.add(slack);
        self.solve_root()?;
        self.log_root("cuts");
        Continue(())
    }

    /// Probes the fractional columns that presolve had no time for, since it is their implications that the cuts need.
    fn probe_fractional(&mut self) -> ControlFlow<Termination> {
        if !self.shared.settings.presolve || self.shared.settings.is_sub_mip {
            return Continue(());
        }
        self.shared.implications.make_room(self.shared.model);
        let (columns, Worker { model, domain, budget, .. }) = (self.shared.root().fractional.clone(), &mut self.worker);
        if !self.shared.implications.probe_some(columns, model, domain, ROOT_PASSES, budget) {
            return Break(Termination::Finished);
        }
        if self.worker.is_inside(self.shared.root()) { Continue(()) } else { self.solve_root() }
    }

    /// Runs a round at a node if one is due, and tells whether it added any cuts.
    pub(super) fn cut_node(&mut self, solution: &LpSolution) -> bool {
        let (effort, before) = (&self.worker.effort, self.worker.budget.work);
        if effort.separation as f64 > TREE_SHARE * effort.worth_of_cuts().min(1.0).powi(2) * effort.nodes as f64 {
            return false;
        }
        let has_cuts = self.add_cuts(solution, TREE_PASSES, 20 + self.shared.model.rows.len() / 50, OLDEST_CUT);
        self.worker.effort.cut_gains.1 += 1;
        self.worker.effort.separation += self.worker.budget.work - before;
        has_cuts
    }

    /// Adds cuts from the pool, after some `passes` of looking for new ones, and tells whether there were any.
    /// Those that have been slack for `oldest` solves then go back to the pool.
    fn add_cuts(&mut self, solution: &LpSolution, passes: u64, most: usize, oldest: u32) -> bool {
        let (Worker { model, domain, relaxation, budget, .. }, point) = (&mut self.worker, &solution.point[..]);
        if !relaxation.has_tableau() {
            return false;
        }
        let (shared, effort) = (&mut self.shared, passes * (model.size + 2000));
        let (found, work) =
            cuts::separate(model, domain, &mut shared.implications, &mut shared.structures, relaxation, point, effort);
        let found: Vec<_> = found.into_iter().map(Arc::new).collect();
        shared.cut_pool.add(found.iter().cloned());
        let is_inner = |(value, (lower, upper)): (&f64, (f64, f64))| (value - lower).min(upper - value) > INTEGRALITY;
        let is_inner: Vec<bool> = point.iter().zip(domain.all_bounds()).map(is_inner).collect();
        let chosen = shared.cut_pool.select(model, point, &is_inner, most, 1000 + model.size as usize / 2);
        let work = work + std::mem::take(&mut shared.cut_pool.work) + std::mem::take(&mut domain.work);
        budget.work += work;
        budget.note_slow(work);
        if chosen.is_empty() {
            return false;
        }
        // Those of the root reach the others with its basis.
        if let Some(seat) = self.seat.as_mut().filter(|seat| !seat.is_at_root) {
            seat.news.cuts.extend(found.into_iter().filter(|cut| chosen.iter().any(|it| Arc::ptr_eq(it, cut))));
        }
        shared.cut_pool.add(relaxation.exchange_cuts(chosen, oldest));
        true
    }
}
