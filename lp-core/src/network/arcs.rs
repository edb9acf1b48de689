//! The variables as arcs: the active ones, which are priced and may be in the tree, and the dormant rest.

use super::graph::{Course, Graph};
use super::pricing::Arcs;
use super::shortlist::best_at_each_node;
use super::tree::{ARTIFICIAL, Link};
use crate::BasisStatus;
use crate::pages::{on_huge_pages, prefer_huge_pages};

/// With fewer arcs than this for each node, all are active from the start.
const LEAST_DENSITY: usize = 24;
/// The arcs that each node adds to the shortlist in a round.
const INTAKE: usize = 12;
/// If the first shortlist cannot carry all but this share of the flow, cheapness is a poor guide, and all arcs join.
const MOST_UNROUTED: f64 = 0.25;
/// They also do after this many rounds.
const MOST_ROUNDS: u32 = 16;

/// What a pivot needs to know of an active arc, beyond what pricing does.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    pub capacity: f64,
    pub variable: u32,
    /// Flow along it lowers its variable.
    pub is_reversed: bool,
}

pub(super) struct ArcPool<'p> {
    graph: Graph<'p>,
    /// One for the objective, and zero in a search for any feasible flow.
    cost_weight: f64,
    /// Of each variable, until it becomes active.
    statuses: Vec<BasisStatus>,
    pub active: Arcs,
    pub details: Vec<Detail>,
    /// By variable, if the network is dense. Those that have become active have an infinite cost here.
    dormant: Arcs,
    rounds: u32,
    /// Of a unit of flow on any arc.
    pub greatest_cost: f64,
}

impl<'p> ArcPool<'p> {
    /// Changes the arcs of the tree's `links` from variables to active arcs.
    pub fn new(graph: Graph<'p>, cost_weight: f64, statuses: Vec<BasisStatus>, links: &mut [Link]) -> Self {
        let (active, details, dormant, rounds, greatest_cost) = Default::default();
        let mut pool = Self { graph, cost_weight, statuses, active, details, dormant, rounds, greatest_cost };
        let is_dense = graph.variables() >= LEAST_DENSITY * graph.nodes();
        let expected = if is_dense { 2 * INTAKE * graph.nodes() } else { graph.variables() };
        pool.active.reserve(expected);
        pool.details = on_huge_pages(Vec::with_capacity(expected));
        for link in links.iter_mut().filter(|link| link.arc != ARTIFICIAL) {
            link.arc = pool.add(link.arc as usize, false);
        }
        if is_dense {
            pool.list_dormant();
        } else {
            for variable in mixed(graph.variables(), graph.nodes()) {
                pool.activate(variable);
            }
        }
        pool
    }

    #[inline(always)]
    fn arc(&self, variable: usize, is_reversed: bool) -> (u32, u32, f64, f64) {
        let (Course { tail, head, unit }, (lower, upper)) = (self.graph.course(variable), self.graph.bounds(variable));
        let (cost, capacity) = (self.cost_weight * self.graph.cost(variable) * unit, (upper - lower) / unit);
        if is_reversed { (head, tail, -cost, capacity) } else { (tail, head, cost, capacity) }
    }

    /// Adds an active arc for a variable.
    #[inline(always)]
    pub fn add(&mut self, variable: usize, is_reversed: bool) -> u32 {
        let (tail, head, cost, capacity) = self.arc(variable, is_reversed);
        self.greatest_cost = self.greatest_cost.max(cost.abs());
        self.active.push(tail, head, cost);
        self.details.push(Detail { capacity, variable: variable as u32, is_reversed });
        self.details.len() as u32 - 1
    }

    /// Adds an arc for each way in which a variable outside the tree can move.
    #[inline(always)]
    fn activate(&mut self, variable: usize) {
        let (status, (lower, upper)) = (self.statuses[variable], self.graph.bounds(variable));
        if status != BasisStatus::Basic && lower < upper {
            self.add(variable, status == BasisStatus::AtUpper);
        }
        if status == BasisStatus::Free {
            self.add(variable, true);
        }
    }

    /// Lists the columns that rest at a bound, and activates the other variables.
    fn list_dormant(&mut self) {
        let (columns, mut greatest_cost) = (self.graph.problem.num_columns(), 0.0);
        let (mut dormant, mut others) = (Arcs::default(), Vec::new());
        dormant.reserve(columns);
        for (column, &status) in self.statuses[..columns].iter().enumerate() {
            let (tail, head, cost, _) = self.arc(column, status == BasisStatus::AtUpper);
            let (lower, upper) = self.graph.bounds(column);
            let rests = matches!(status, BasisStatus::AtLower | BasisStatus::AtUpper) && lower < upper;
            if !rests {
                others.push(column);
            }
            greatest_cost = if cost.abs() > greatest_cost { cost.abs() } else { greatest_cost };
            dormant.push(tail, head, if rests { cost } else { f64::INFINITY });
        }
        (self.dormant, self.greatest_cost) = (dormant, self.greatest_cost.max(greatest_cost));
        others.into_iter().chain(columns..self.graph.variables()).for_each(|variable| self.activate(variable));
    }

    pub fn dormant_count(&self) -> usize {
        self.dormant.len()
    }

    /// Activates the most promising dormant arcs, unless none has a reduced cost below `-tolerance`. A share of the
    /// flow is still `unrouted`, on artificial arcs.
    pub fn take_in(&mut self, potentials: &[f64], tolerance: f64, unrouted: f64) -> bool {
        if self.dormant.len() == 0 {
            return false;
        } else if self.rounds == MOST_ROUNDS || self.rounds == 1 && unrouted > MOST_UNROUTED {
            self.wake_all();
            return true;
        }
        // The first round also takes arcs that are only near to entering.
        let cutoff = if self.rounds == 0 { f64::MAX } else { -tolerance };
        let best = best_at_each_node(&self.dormant, potentials, INTAKE, cutoff);
        let is_improving = best.iter().any(|(reduced_cost, _)| *reduced_cost < -tolerance);
        if is_improving {
            self.rounds += 1;
            mixed(best.len(), potentials.len()).for_each(|at| self.wake(best[at].1 as usize));
        }
        is_improving
    }

    fn wake_all(&mut self) {
        let dormant = std::mem::take(&mut self.dormant);
        self.active.reserve(dormant.len());
        self.details.reserve_exact(dormant.len());
        prefer_huge_pages(&self.details);
        (0..dormant.len()).filter(|it| dormant.costs[*it] != f64::INFINITY).for_each(|column| self.activate(column));
    }

    fn wake(&mut self, column: usize) {
        if std::mem::replace(&mut self.dormant.costs[column], f64::INFINITY) != f64::INFINITY {
            self.activate(column);
        }
    }

    /// Makes an arc that has just gone to a bound point away from `tail`. A fixed one can never enter again.
    #[inline(always)]
    pub fn rest(&mut self, arc: usize, tail: u32) {
        if self.active.tails[arc] != tail {
            self.reverse(arc);
        }
        if self.details[arc].capacity == 0.0 {
            self.active.costs[arc] = f64::INFINITY;
        }
    }

    #[inline(always)]
    pub fn reverse(&mut self, arc: usize) {
        let Arcs { tails, heads, costs } = &mut self.active;
        std::mem::swap(&mut tails[arc], &mut heads[arc]);
        costs[arc] = -costs[arc];
        self.details[arc].is_reversed ^= true;
    }

    /// The status of each variable, with the arcs of the `tree` in the basis.
    pub fn statuses(&self, tree: impl Iterator<Item = u32>) -> Vec<BasisStatus> {
        let mut statuses = self.statuses.clone();
        for &Detail { variable, is_reversed, .. } in &self.details {
            let side = if is_reversed { BasisStatus::AtUpper } else { BasisStatus::AtLower };
            statuses[variable as usize] = self.graph.resting_status(variable as usize, side);
        }
        tree.for_each(|arc| statuses[self.details[arc as usize].variable as usize] = BasisStatus::Basic);
        statuses
    }
}

/// The numbers below `count` in strides. Neighbouring arcs tend to share a node, and a block should see many nodes.
fn mixed(count: usize, nodes: usize) -> impl Iterator<Item = usize> {
    let stride = (count / nodes).max(3);
    (0..stride).flat_map(move |first| (first..count).step_by(stride))
}
