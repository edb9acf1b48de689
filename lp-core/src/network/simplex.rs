//! The pivots of the primal network simplex method.

use super::arcs::ArcPool;
use super::graph::Graph;
use super::pricing::BlockSearch;
use super::start::Start;
use super::tree::{ARTIFICIAL, Blocking, Link, Tree};
use crate::control::Budget;
use crate::tolerance::{Feasibility, NETWORK_BALANCE, NETWORK_REDUCED_COST};
use crate::{Basis, BasisStatus, LimitReason};

/// A pivot can take less time than a look at the clock, so there is one look for so many.
const PIVOTS_BETWEEN_LOOKS: u64 = 32;
/// A run of so many degenerate pivots for each node is taken for cycling, which rounding or a warm start may allow.
const MOST_DEGENERATE: usize = 200;
/// The method *crawls* once its cycles are so long that a pivot for each node would take this many steps for each arc.
/// That is several times what presolve costs. It happens on a long thin network, where the time grows with the square.
const CRAWLING: usize = 400;

/// Whether the method goes on when it crawls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    Endless,
    UntilItCrawls,
}

/// Why the pivots ended.
#[derive(Clone, Copy)]
pub(super) enum End {
    Optimal,
    /// Nothing blocks the cycle of this arc.
    Unbounded(usize),
    Limit(LimitReason),
    Stalled,
    Crawling,
}

pub(super) struct Simplex<'p> {
    pub graph: Graph<'p>,
    pub arcs: ArcPool<'p>,
    pub tree: Tree,
    pricing: BlockSearch,
    patience: Patience,
    /// The cost of a unit of flow on an artificial arc.
    penalty: f64,
    /// The sum of all supplies and demands, and of the flows that bounds forced at the start.
    volume: f64,
    tolerance: f64,
    /// The pivots since the potentials were computed afresh.
    age: usize,
}

impl<'p> Simplex<'p> {
    /// With a `cost_weight` of zero, it only drives out the artificial flow.
    pub fn new(graph: Graph<'p>, basis: &Basis, cost_weight: f64, patience: Patience) -> Self {
        let Start { statuses, mut links, order, volume } = Start::new(&graph, basis);
        let arcs = ArcPool::new(graph, cost_weight, statuses, &mut links);
        // No path costs this much. A power of two adds no rounding to whole costs.
        let path = (arcs.greatest_cost * graph.nodes() as f64).min(1e300);
        let penalty = if path > 0.0 { path.log2().ceil().exp2() } else { 1.0 };
        let artificials = links[..graph.root() as usize].iter().filter(|link| link.arc == ARTIFICIAL).count();
        let (tree, pricing) = (Tree::new(links, &order), BlockSearch::new(artificials));
        Self { graph, arcs, tree, pricing, patience, penalty, volume, tolerance: 0.0, age: 0 }
    }

    /// Pivots until no arc can enter.
    pub fn optimize(&mut self, budget: &mut Budget) -> End {
        self.refresh();
        let longest_mean = (CRAWLING * self.graph.variables() / self.graph.nodes()) as i64;
        let (mut degenerate, mut spare_steps) = (0, self.graph.variables() as i64);
        loop {
            let entering =
                self.pricing.choose(&self.arcs.active, &self.tree.potentials, self.tolerance, self.tree.work);
            budget.work += std::mem::take(&mut self.pricing.work) + std::mem::take(&mut self.tree.work);
            // A verdict needs potentials without the rounding errors of their updates. So does a tree arc that they
            // have made look attractive.
            let Some(entering) = entering.filter(|arc| !self.is_in_tree(*arc)) else {
                if self.age > 0 {
                    self.refresh();
                    continue;
                } else if entering.is_some() {
                    return End::Stalled;
                }
                budget.work += self.arcs.dormant_count() as u64;
                let unrouted = self.artificial_flows().map(|(_, flow)| flow.abs()).sum::<f64>() / self.volume;
                match self.arcs.take_in(&self.tree.potentials, self.tolerance, unrouted) {
                    true => continue,
                    false => return End::Optimal,
                }
            };
            if let Some(reason) = self.limit_reached(budget) {
                return End::Limit(reason);
            }
            match self.pivot(entering) {
                Some(amount) => degenerate = if amount > 0.0 { 0 } else { degenerate + 1 },
                None if self.age == 0 => return End::Unbounded(entering),
                None => {
                    self.refresh();
                    continue;
                }
            }
            budget.iterations += 1;
            self.age += 1;
            spare_steps += longest_mean - self.tree.cycle_length() as i64;
            if degenerate > MOST_DEGENERATE * self.graph.nodes() {
                return End::Stalled;
            } else if spare_steps < 0 && self.patience == Patience::UntilItCrawls {
                return End::Crawling;
            } else if self.age > self.graph.nodes() {
                self.refresh();
            }
        }
    }

    #[inline(always)]
    fn limit_reached(&self, budget: &mut Budget) -> Option<LimitReason> {
        if !budget.needs_a_look(PIVOTS_BETWEEN_LOOKS) {
            return None;
        }
        if budget.is_report_due() {
            budget.record(self.measures());
            return budget.exhausted();
        }
        budget.exhausted().inspect(|_| budget.record(self.measures()))
    }

    #[inline(always)]
    fn is_in_tree(&self, arc: usize) -> bool {
        let ends = [self.arcs.active.tails[arc], self.arcs.active.heads[arc]];
        ends.into_iter().any(|node| self.tree.link(node).arc == arc as u32)
    }

    /// Sends as much flow as can go round the cycle of an arc, and returns that amount. Nothing if it has no end.
    #[inline(always)]
    fn pivot(&mut self, entering: usize) -> Option<f64> {
        let (tail, head) = (self.arcs.active.tails[entering], self.arcs.active.heads[entering]);
        let (arc, capacity) = (entering as u32, self.arcs.details[entering].capacity);
        let (amount, blocking) = self.tree.find_cycle(tail, head, capacity);
        if !amount.is_finite() {
            return None;
        } else if amount > 0.0 {
            self.tree.push(amount);
        }
        let (reduced_cost, room) = (self.arcs.active.reduced_cost(entering, &self.tree.potentials), capacity - amount);
        // The leaving arc is full in the direction of the cycle, so from now on it points against it.
        let (leaving, new_tail) = match blocking {
            Blocking::Entering => {
                self.arcs.reverse(entering);
                return Some(amount);
            }
            Blocking::TailSide(place) => {
                let link = Link { parent: head, arc, up: room, down: amount };
                let (below, leaving) = self.tree.exchange(false, place, link, -reduced_cost);
                (leaving.arc, below)
            }
            Blocking::HeadSide(place) => {
                let link = Link { parent: tail, arc, up: amount, down: room };
                let (_, leaving) = self.tree.exchange(true, place, link, reduced_cost);
                (leaving.arc, leaving.parent)
            }
        };
        if leaving != ARTIFICIAL {
            self.arcs.rest(leaving as usize, new_tail);
        }
        Some(amount)
    }

    /// Computes the potentials afresh, and the tolerance that their size calls for.
    pub fn refresh(&mut self) {
        let (arcs, penalty) = (&self.arcs.active, self.penalty);
        self.tree.compute_potentials(|node, link| match link.arc {
            ARTIFICIAL if link.up == f64::INFINITY => -penalty,
            ARTIFICIAL => penalty,
            arc if arcs.heads[arc as usize] == node => arcs.costs[arc as usize],
            arc => -arcs.costs[arc as usize],
        });
        let largest = self.tree.potentials.iter().fold(0.0, |largest: f64, potential| largest.max(potential.abs()));
        (self.tolerance, self.age) = (NETWORK_REDUCED_COST * largest, 0);
    }

    /// The nodes that hang by an artificial arc, each with the flow that goes up it to the root.
    pub fn artificial_flows(&self) -> impl Iterator<Item = (u32, f64)> {
        let links = (0..self.tree.root()).map(|node| (node, self.tree.link(node)));
        let flow = |link: Link| if link.up == f64::INFINITY { link.down } else { -link.up };
        links.filter(|(_, link)| link.arc == ARTIFICIAL).map(move |(node, link)| (node, flow(link)))
    }

    /// Whether no row is missed by more than the general simplex method would allow.
    pub fn is_feasible(&self) -> bool {
        let allowed = |node| NETWORK_BALANCE * self.volume + Feasibility::USUAL.primal / self.graph.divisor(node).abs();
        self.artificial_flows().all(|(node, flow)| flow.abs() <= allowed(node))
    }

    /// Replaces each artificial arc by the activity of its row, which rests at a bound and joins the same two nodes.
    /// Tells whether there were any.
    pub fn drop_artificials(&mut self) -> bool {
        let nodes: Vec<u32> = self.artificial_flows().map(|(node, _)| node).collect();
        let mut arcs = vec![None; if nodes.is_empty() { 0 } else { self.graph.nodes() }];
        for (arc, detail) in self.arcs.details.iter().enumerate().filter(|_| !nodes.is_empty()) {
            if let Some(row) = (detail.variable as usize).checked_sub(self.graph.activity_of(0)) {
                arcs[row] = (detail.capacity > 0.0).then_some(arc as u32);
            }
        }
        for &node in &nodes {
            let arc = arcs[node as usize].unwrap_or_else(|| self.arcs.add(self.graph.activity_of(node), false));
            let room = self.arcs.details[arc as usize].capacity;
            let (up, down) = if self.arcs.active.tails[arc as usize] == node { (room, 0.0) } else { (0.0, room) };
            self.tree.replace_link(node, Link { parent: self.tree.root(), arc, up, down });
        }
        !nodes.is_empty()
    }

    /// The status of each variable. A row's activity stands in for its artificial arc.
    pub fn statuses(&self) -> Vec<BasisStatus> {
        let arcs = (0..self.tree.root()).map(|node| self.tree.link(node).arc);
        let mut statuses = self.arcs.statuses(arcs.filter(|arc| *arc != ARTIFICIAL));
        self.artificial_flows().for_each(|(node, _)| statuses[self.graph.activity_of(node)] = BasisStatus::Basic);
        statuses
    }
}
