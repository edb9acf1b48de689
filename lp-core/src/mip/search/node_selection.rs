//! Node selection: best bound or best estimate first, each followed by plunging into its subtree (Achterberg, 2007,
//! chapter 6).

use std::ops::ControlFlow::{self, Break, Continue};

use super::meeting::Seat;
use super::separation::OLDEST_CUT;
use super::{Restart, Search};
use crate::mip::settings::Termination;
use crate::mip::shared::Node;

/// A plunge takes nodes whose bounds lie within this share of the way from the least bound to the cutoff.
const PLUNGE_SHARE: f64 = 0.5;
/// A plunge backtracks at most this often.
const MOST_BACKTRACKS: usize = 10;
/// It takes at most this many nodes more than there are integer columns.
const SPARE_PLUNGE_NODES: usize = 100;
/// A tree of more nodes than this is worth too much to give up for a restart.
const MOST_NODES_TO_RESTART: u64 = 2_000;
/// A smaller tree is given up once this share of the integer columns is fixed.
const RESTART_SHARE: f64 = 0.3;

impl Search<'_, '_> {
    pub(super) fn search_tree(&mut self) -> ControlFlow<Termination, Restart> {
        let Some(children) = self.process(None, false)? else { return Break(Termination::Finished) };
        self.open_tree();
        self.plunge(children.into())?;
        self.work_through_tree()
    }

    pub(super) fn work_through_tree(&mut self) -> ControlFlow<Termination, Restart> {
        let (mut plunges, is_leader) = (0_u64, self.seat.as_ref().is_none_or(Seat::is_leader));
        loop {
            self.worker.domain.backtrack_to(0);
            if !self.worker.propagate() {
                return Break(Termination::Finished);
            }
            if self.recent.point.is_empty() {
                self.recent = self.shared.root().clone();
            }
            if self.least_open_bound() < f64::INFINITY {
                let recent = std::mem::take(&mut self.recent);
                self.run_global_heuristics(&recent)?;
                self.recent = recent;
            }
            self.shared.queue.drop_above(self.shared.cutoff());
            self.shared.raise_bound(self.least_open_bound())?;
            if is_leader
                && self.worker.budget.nodes - self.worker.effort.first_node <= MOST_NODES_TO_RESTART
                && self.should_restart(RESTART_SHARE)
            {
                return Continue(Restart);
            }
            self.start_team_if_due();
            self.open_tree();
            let next = match self.seat {
                Some(_) => self.node_from_team()?,
                None => self.shared.queue.pop(self.shared.cutoff().is_finite()),
            };
            let Some(mut node) = next else { continue };
            plunges += 1;
            if is_leader && plunges.is_power_of_two() {
                self.log_tree();
            }
            if self.shared.is_within_gap(node.bound) {
                self.shared.prune(node.bound);
            } else if self.replay(&mut node)
                && let Some(children) = self.enter(&node, true, true)?
            {
                self.plunge(children.into())?;
            }
        }
    }

    /// The least bound of the open nodes. In a team it may be somewhat out of date, and then is too low.
    fn least_open_bound(&self) -> f64 {
        self.seat.as_ref().map_or(self.shared.queue.least_bound(), Seat::least_bound)
    }

    pub(super) fn log_tree(&self) {
        let (effort, budget) = (&self.worker.effort, &self.worker.budget);
        let share = |work: u64| 100 * work / self.worker.work().max(1);
        log::log!(
            self.shared.settings.log_level(),
            "tree: bound {:.8e}, {} nodes, {} rows, {} iterations, work {}M: root {}%, nodes {}%, \
             strong branching {}%, cuts {}%, dives {}%, sub-MIPs {}%, conflict search {}%, symmetry {}% for {} orbits",
            self.shared.model.sign * self.shared.history.dual_bound(),
            budget.nodes,
            self.worker.relaxation.loaded_rows(),
            budget.iterations,
            budget.work / 1_000_000,
            share(effort.root),
            share(effort.nodes),
            share(effort.strong_branching),
            share(effort.separation),
            share(effort.dives.work),
            share(effort.neighbourhoods.work),
            share(effort.conflict_search.work),
            share(effort.symmetry.work),
            effort.orbits,
        );
    }

    /// Takes the domain from the root to the parent of `node`. Tells whether that may still have a solution.
    fn replay(&mut self, node: &mut Node) -> bool {
        // One level will do, and propagating once is far cheaper than after every step.
        self.worker.domain.open_level();
        node.level = self.worker.domain.level();
        for ancestor in node.ancestors() {
            ancestor.bounds.iter().for_each(|&bound| self.worker.domain.assume(bound));
            self.worker.domain.work += 4 + ancestor.bounds.len() as u64;
        }
        self.worker.propagate()
    }

    /// Processes a node whose parent is on the domain's path.
    fn enter(
        &mut self,
        node: &Node,
        starts_plunge: bool,
        needs_basis: bool,
    ) -> ControlFlow<Termination, Option<[Node; 2]>> {
        self.count_node()?;
        self.worker.domain.backtrack_to(node.level);
        self.worker.domain.open_level();
        node.branches().for_each(|bound| self.worker.domain.assume(bound));
        if let Some(basis) = node.basis.as_ref().filter(|_| needs_basis && self.worker.domain.propagate()) {
            let slack = self.worker.relaxation.load(basis, if starts_plunge { OLDEST_CUT } else { u32::MAX });
            self.shared.cut_pool.add(slack);
        }
        self.process(Some(node), starts_plunge)
    }

    /// Goes depth first from the last of the `open` nodes for as long as they look good, and queues what is left.
    fn plunge(&mut self, mut open: Vec<Node>) -> ControlFlow<Termination> {
        let (mut backtracks, mut is_child) = (0, true);
        for _ in 0..self.shared.model.integers.len() + SPARE_PLUNGE_NODES {
            self.meet_if_due(&mut open)?;
            let Some(node) = open.pop_if(|_| self.seat.as_ref().is_none_or(|seat| seat.nodes_left > 0)) else { break };
            if self.shared.is_within_gap(node.bound) {
                self.shared.prune(node.bound);
                is_child = false;
                continue;
            }
            let least = open
                .first()
                .map_or(node.bound, |first| first.bound)
                .min(self.least_open_bound().max(self.shared.root().cost));
            let share = if is_child { PLUNGE_SHARE } else { PLUNGE_SHARE / 2.0 };
            if backtracks > MOST_BACKTRACKS || node.bound - least > share * (self.shared.cutoff() - least) {
                open.push(node);
                break;
            }
            // After a single step back the basis at hand is as near as the parent's, and has its factors.
            let needs_basis = !is_child && node.level + 1 < self.worker.domain.level();
            let children = self.enter(&node, false, needs_basis)?;
            is_child = children.is_some();
            backtracks += usize::from(!is_child);
            open.extend(children.into_iter().flatten());
        }
        open.into_iter().for_each(|node| self.shared.queue.push(node));
        Continue(())
    }
}
