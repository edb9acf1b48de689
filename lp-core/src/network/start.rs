//! The first tree, from any basis or from none.
//!
//! The basic arcs are made into a spanning tree, and its flows follow from the arcs outside it. An arc that cannot
//! carry its flow goes to rest at the bound that it passed, and its subtree hangs from the root by an artificial arc,
//! which carries the remainder.

use super::graph::{Course, Excesses, Graph};
use super::tree::{ARTIFICIAL, Link};
use crate::pages::on_huge_pages;
use crate::tolerance::NETWORK_BALANCE;
use crate::{Basis, BasisStatus};

pub(super) struct Start {
    /// Of each variable.
    pub statuses: Vec<BasisStatus>,
    /// Of each node. Their arcs are variables.
    pub links: Vec<Link>,
    /// The root, and then each node after its parent.
    pub order: Vec<u32>,
    /// The sum of all supplies, demands and flows outside the tree.
    pub volume: f64,
}

impl Start {
    pub fn new(graph: &Graph, basis: &Basis) -> Self {
        let (mut statuses, mut basic) = (on_huge_pages(Vec::with_capacity(graph.variables())), Vec::new());
        let (columns, mut excesses) = (graph.problem.num_columns(), graph.no_excesses());
        statuses.extend((0..graph.variables()).map(|variable| {
            let wanted = match variable.checked_sub(columns) {
                None => basis.columns().get(variable).copied().unwrap_or(BasisStatus::Free),
                Some(row) => basis.rows().get(row).copied().unwrap_or(BasisStatus::Basic),
            };
            let status = graph.resting_status(variable, wanted);
            match wanted {
                BasisStatus::Basic => basic.push(variable),
                _ => graph.send(variable, graph.resting_value(variable, status), &mut excesses),
            }
            status
        }));
        let (links, order) = span(graph, &basic);
        let mut start = Self { statuses, links, order, volume: 0.0 };
        let in_tree = start.links.iter().filter(|link| link.arc != ARTIFICIAL);
        in_tree.for_each(|link| start.statuses[link.arc as usize] = BasisStatus::Basic);
        for &variable in &basic {
            graph.send(variable, graph.resting_value(variable, start.statuses[variable]), &mut excesses);
        }
        // A given basis may be optimal, so it is left as it is, strongly feasible or not.
        let is_cold = basis.columns().is_empty();
        for at in (1..start.order.len()).rev() {
            start.route(graph, start.order[at], &mut excesses, is_cold);
        }
        Self { volume: excesses.volume, ..start }
    }

    /// Sends the excess of a node's subtree on to its parent, as far as the arc between them allows.
    fn route(&mut self, graph: &Graph, node: u32, excesses: &mut Excesses, needs_room_up: bool) {
        let (link, mut excess) = (&mut self.links[node as usize], excesses.by_node[node as usize]);
        if link.arc != ARTIFICIAL {
            let variable = link.arc as usize;
            let (Course { tail, unit, .. }, (lower, upper)) = (graph.course(variable), graph.bounds(variable));
            let [least, most] = if tail == node { [lower, upper] } else { [-upper, -lower] }.map(|bound| bound / unit);
            let flow = excess.max(least).min(most);
            excesses.by_node[link.parent as usize] += flow;
            if (excess - flow).abs() <= NETWORK_BALANCE * excesses.volume && !(needs_room_up && flow == most) {
                (link.up, link.down) = (most - flow, flow - least);
                return;
            }
            self.statuses[variable] = BasisStatus::toward(if (flow == most) == (tail == node) { 1.0 } else { -1.0 });
            excesses.volume += flow.abs();
            excess -= flow;
        }
        let (up, down) = if excess >= 0.0 { (f64::INFINITY, excess) } else { (-excess, f64::INFINITY) };
        *link = Link { parent: graph.root(), arc: ARTIFICIAL, up, down };
    }
}

/// A breadth-first search along the `basic` variables, from the root and then from each node that it has not reached.
fn span(graph: &Graph, basic: &[usize]) -> (Vec<Link>, Vec<u32>) {
    let courses: Vec<Course> = basic.iter().map(|variable| graph.course(*variable)).collect();
    let mut starts = vec![0; graph.nodes() + 1];
    courses.iter().flat_map(|course| [course.tail, course.head]).for_each(|node| starts[node as usize] += 1);
    (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
    let mut neighbours = vec![(0, 0); 2 * basic.len()];
    for (&Course { tail, head, .. }, &variable) in courses.iter().zip(basic).rev() {
        for (node, other) in [(tail, head), (head, tail)] {
            starts[node as usize] -= 1;
            neighbours[starts[node as usize]] = (other, variable as u32);
        }
    }
    let root = graph.root();
    let mut links = vec![Link { parent: root, arc: ARTIFICIAL, up: 0.0, down: 0.0 }; graph.nodes()];
    let (mut order, mut is_reached, mut done) = (Vec::with_capacity(graph.nodes()), vec![false; graph.nodes()], 0);
    for first in (0..=root).rev() {
        order.extend((!std::mem::replace(&mut is_reached[first as usize], true)).then_some(first));
        while let Some(&parent) = order.get(done) {
            for &(child, arc) in &neighbours[starts[parent as usize]..starts[parent as usize + 1]] {
                if !std::mem::replace(&mut is_reached[child as usize], true) {
                    (links[child as usize].parent, links[child as usize].arc) = (parent, arc);
                    order.push(child);
                }
            }
            done += 1;
        }
    }
    (links, order)
}
