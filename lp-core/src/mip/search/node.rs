//! One node: its relaxation, what that fixes, and then its end or its children.

use std::rc::Rc;

use super::reliability_branching::{Branching, Choice};
use super::{Search, Vertex};
use crate::answer::verify::Sums;
use crate::mip::End;
use crate::mip::propagation::{Bound, side_of, sign_of};
use crate::mip::relaxation::Relaxed;
use crate::mip::shared::incumbent::Candidate;
use crate::mip::shared::node_queue::{Node, Step};
use crate::problem::integers::{floor, fractionality};
use crate::tolerance::{HUGE_BOUND, INTEGRALITY};

/// Cuts in the tree may take this share of the work of solving nodes, in rounds of this many passes.
const SEPARATION_SHARE: f64 = 0.15;
const SEPARATION_PASSES: u64 = 10;
/// A cut leaves the relaxation once it has been slack at this many nodes.
pub const OLDEST_CUT: u32 = 20;
/// Beyond this size, there is no number halfway from a value to the next.
const LARGEST_SPLIT: f64 = 0.5 / f64::EPSILON;

impl Search<'_, '_> {
    /// Works on `node`, or else the root, whose bounds the domain has. Returns its children, the preferred one last.
    pub(super) fn process(&mut self, node: Option<&Node>, starts_plunge: bool) -> Result<Option<[Node; 2]>, End> {
        let mut bound = node.map_or(self.root.cost, |node| node.bound);
        let (mut is_first, mut may_cut, mut may_guess) = (true, starts_plunge && self.settings.cuts, starts_plunge);
        loop {
            let (work, iterations) = (self.budget.work, self.budget.iterations);
            let relaxed = self.relax(None)?;
            self.effort.nodes += self.budget.work - work;
            if let Some(node) = node.filter(|_| std::mem::take(&mut is_first)) {
                self.effort.node_iterations += self.budget.iterations - iterations;
                self.effort.node_solves += 1;
                self.note_branch(node.branch.side, node.distance, node.parent_cost, &relaxed);
            }
            let cost = match relaxed {
                Relaxed::Optimal(cost) => cost,
                Relaxed::Empty(_) => return Ok(None),
                Relaxed::Unfinished(_) => return Ok(self.split_blindly(node, bound, None)),
            };
            bound = bound.max(cost);
            let vertex = self.vertex(cost);
            self.relaxation.age_cuts();
            if vertex.fractional.is_empty() {
                return Ok(if self.settles_node(&vertex) {
                    None
                } else {
                    self.split_blindly(node, bound, Some(&vertex))
                });
            }
            self.round_by_locks(&vertex);
            if self.is_within_gap(bound) {
                self.give_up(bound);
                return Ok(None);
            }
            if self.cutoff.is_finite() {
                for bound in
                    self.prices(&vertex).into_iter().filter_map(|it| self.bound_by_price(cost, it)).collect::<Vec<_>>()
                {
                    self.domain.assume(bound);
                }
                if !self.propagate() {
                    return Ok(None);
                } else if !self.is_inside(&vertex) {
                    continue;
                }
            }
            if (std::mem::take(&mut may_cut) && self.cut_node(&vertex))
                || (std::mem::take(&mut may_guess) && self.run_node_heuristics(&vertex)?)
            {
                continue;
            }
            match self.choose_branching(&vertex)? {
                Choice::Branch(branching) => return Ok(Some(self.children(node, bound, &vertex, &branching))),
                Choice::Tightened => {}
                Choice::Empty => return Ok(None),
            }
        }
    }

    fn cut_node(&mut self, vertex: &Vertex) -> bool {
        if self.effort.separation as f64 > SEPARATION_SHARE * self.effort.nodes as f64 {
            return false;
        }
        let before = self.budget.work;
        let has_cuts = self.add_cuts(vertex, Some(SEPARATION_PASSES), OLDEST_CUT);
        self.effort.separation += self.budget.work - before;
        has_cuts
    }

    /// Offers a vertex whose integer columns are all but whole, and tells whether nothing in its node is better.
    pub(super) fn settles_node(&mut self, vertex: &Vertex) -> bool {
        let is_leaf = self.model.integers.iter().all(|&column| self.domain.is_fixed(column));
        match self.offer(&vertex.point) {
            Candidate::Feasible(cost) => is_leaf || self.incumbent.is_optimum(self.model, cost, vertex.cost),
            Candidate::Infeasible => is_leaf || self.misses_fixed_row(&vertex.point),
            Candidate::Undecided => false,
        }
    }

    /// Whether a row whose columns are all fixed is missed, by too little for propagation to see.
    fn misses_fixed_row(&self, point: &[f64]) -> bool {
        let sums = Sums::new(self.problem, &self.rounded(point));
        sums.missed_rows().any(|row| self.model.rows[row].terms.iter().all(|term| self.domain.is_fixed(term.0)))
    }

    /// Whether the integer columns of a vertex are still within the bounds.
    pub(super) fn is_inside(&self, vertex: &Vertex) -> bool {
        self.model
            .integers
            .iter()
            .all(|&at| (self.domain.clamp(at, vertex.point[at]) - vertex.point[at]).abs() <= INTEGRALITY)
    }

    /// The reduced cost of each integer column that has one, with the bound at which it rests.
    pub(super) fn prices(&self, vertex: &Vertex) -> Vec<(Bound, f64)> {
        let price = |&column: &usize| {
            let price = if self.domain.is_fixed(column) { 0.0 } else { self.relaxation.reduced_cost(column) };
            let side = side_of(column, price);
            let rests = price != 0.0 && sign_of(side) * vertex.point[column] == self.domain.end(side);
            rests.then(|| (Bound { side, end: self.domain.end(side) }, price.abs()))
        };
        self.model.integers.iter().filter_map(price).collect()
    }

    /// A column cannot move so far from where it rests that its reduced cost takes `cost` past the cutoff.
    fn bound_by_price(&self, cost: f64, (rest, price): (Bound, f64)) -> Option<Bound> {
        let room = self.cutoff - cost + self.incumbent.margin(cost);
        let top = rest.end + floor(room.max(0.0) / price + INTEGRALITY);
        let bound = Bound { side: rest.side ^ 1, end: -top };
        (top < HUGE_BOUND && self.domain.global_end(bound.side) < bound.end).then_some(bound)
    }

    pub(super) fn fix_by_root_prices(&mut self) {
        for at in 0..if self.cutoff.is_finite() { self.root_prices.len() } else { 0 } {
            if let Some(bound) = self.bound_by_price(self.root.cost, self.root_prices[at]) {
                self.domain.postpone(bound);
            }
        }
    }

    /// Branches where the relaxation gives no advice: it could not be solved, or its optimum passes for whole but is
    /// no solution once it is rounded, as happens with a big M.
    fn split_blindly(&mut self, node: Option<&Node>, bound: f64, vertex: Option<&Vertex>) -> Option<[Node; 2]> {
        let value = |column: usize| self.domain.clamp(column, vertex.map_or(0.0, |vertex| vertex.point[column]));
        let largest =
            |column: usize| self.model.columns[column].iter().fold(0.0, |largest, it| it.1.abs().max(largest));
        let harm = |&column: &usize| (fractionality(value(column)) + f64::EPSILON) * largest(column);
        let open = self
            .model
            .integers
            .iter()
            .copied()
            .filter(|&at| !self.domain.is_fixed(at) && value(at).abs() < LARGEST_SPLIT);
        let Some(column) = open.max_by(|a, b| harm(a).total_cmp(&harm(b))) else {
            self.give_up(bound);
            return None;
        };
        let below = blind_split(value(column), self.domain.bounds(column));
        let branching = Branching { column, value: below + 0.5, gains: [0.0; 2] };
        Some(self.children(node, bound, &Vertex { cost: bound, ..Vertex::default() }, &branching))
    }

    fn children(&mut self, node: Option<&Node>, bound: f64, vertex: &Vertex, branching: &Branching) -> [Node; 2] {
        let parent =
            node.map(|node| Rc::new(Step { parent: node.parent.clone(), bounds: self.domain.assumptions().collect() }));
        let basis = Rc::new(self.relaxation.basis());
        let least_gain = |&column: &usize| {
            self.expected_gains(column, vertex.point[column]).into_iter().fold(f64::INFINITY, f64::min)
        };
        let others: f64 = vertex.fractional.iter().filter(|&&column| column != branching.column).map(least_gain).sum();
        let mut children = [0, 1].map(|way| {
            let (branch, distance) = branching.branch(way);
            Node {
                parent: parent.clone(),
                level: self.domain.level(),
                branch,
                distance,
                parent_cost: vertex.cost,
                bound,
                estimate: vertex.cost + others + branching.gains[way],
                basis: Some(basis.clone()),
            }
        });
        if self.prefers_up(branching) {
            children.reverse();
        }
        children
    }
}

/// The last value of the lower child. A relaxation that rests on an end of a wide range may rest on the next end too,
/// so such a range is halved, or its finite part doubled.
fn blind_split(value: f64, (lower, upper): (f64, f64)) -> f64 {
    match (value == lower, value == upper) {
        (false, false) => floor(value),
        _ if upper - lower < LARGEST_SPLIT => lower + floor((upper - lower) / 2.0),
        (true, _) => (lower + lower.abs()).min(LARGEST_SPLIT).min(upper - 1.0),
        (_, true) => (upper - upper.abs() - 1.0).max(-LARGEST_SPLIT).max(lower),
    }
}
