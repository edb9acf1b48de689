//! Cut-set (dicut) inequalities of a network with fixed charges: the demand of a set of nodes must come in by an arc
//! that is switched on. See Ortega and Wolsey, "A branch-and-cut algorithm for the single-commodity, uncapacitated,
//! fixed-charge network flow problem" (2003).
//!
//! Sets are found by minimum cuts, which are nested as in Koch and Martin, "Solving Steiner tree problems in graphs to
//! optimality" (1998), and by greedy growth. The cut is made from the sum of a set's rows, so it is valid for any set.

use super::Separator;
use super::flow_network::FlowNetwork;
use super::path::Mixture;
use super::support_graph::{FlowArc, SupportGraph};
use crate::control::scrambled;
use crate::problem::RowIndex;
use crate::tolerance::INTEGER_FEASIBILITY;

impl Separator<'_, '_> {
    pub(super) fn separate_cut_sets(&mut self, network: &FlowNetwork, effort: u64) {
        if network.nodes.is_empty() {
            return;
        }
        let (mut graph, mut seen) = (self.support_graph(network), std::collections::HashSet::new());
        // The second time round, supplies must leave the set as demands had to enter it.
        for sign in [1.0, -1.0] {
            let mut terminals: Vec<usize> =
                (0..network.nodes.len()).filter(|&node| graph.demand(node) > INTEGER_FEASIBILITY).collect();
            let first = scrambled(self.work) as usize % terminals.len().max(1);
            terminals.rotate_left(first);
            let most_work = self.work + effort;
            for terminal in terminals {
                let mut sets = graph.nested_minimum_cuts(terminal);
                sets.extend(graph.grown_set(terminal));
                if let Some(chain) = graph.grown_chain(terminal) {
                    self.cut_from_chain(
                        chain.iter().map(|&node| (network.nodes[node].0, sign * network.nodes[node].1)),
                    );
                }
                self.work += std::mem::take(&mut graph.work);
                for set in sets {
                    if seen.insert(set.iter().fold(0_u64, |sum, &node| sum.wrapping_add(scrambled(node as u64)))) {
                        let rows = set.iter().map(|&node| network.nodes[node]);
                        self.cut_from_set(&rows.map(|(row, multiplier)| (row, sign * multiplier)).collect::<Vec<_>>());
                    }
                }
                if self.work > most_work {
                    break;
                }
            }
            graph.reverse();
            seen.clear();
        }
    }

    fn cut_from_set(&mut self, rows: &[(RowIndex, f64)]) {
        let terms = self.sum_of_rows(rows);
        if let Some(sum) = self.demand_of(&terms) {
            self.propose_mixture(&sum);
        }
        // Where capacities are less than the demand, rounding gives more.
        self.cut_from(&terms, -1.0, false);
    }

    fn cut_from_chain(&mut self, rows: impl Iterator<Item = (RowIndex, f64)>) {
        let (mut terms, mut mixture) = (Vec::new(), Mixture::default());
        for row in rows {
            self.sum.add_multiple(1.0, &terms);
            terms = self.sum_of_rows(&[row]);
            self.demand_of(&terms).iter().for_each(|sum| mixture.mix(sum));
            self.work += 20 * terms.len() as u64;
        }
        self.propose_mixture(&mixture);
    }

    /// The arcs that the point uses. Each variable is measured from a bound, which goes into the demands.
    fn support_graph(&mut self, network: &FlowNetwork) -> SupportGraph {
        let outside = network.nodes.len();
        let (mut demands, mut arcs) = (vec![0.0; outside], Vec::<FlowArc>::new());
        let mut open_arc = vec![usize::MAX; self.point.len()];
        for (node, &(row, multiplier)) in network.nodes.iter().enumerate() {
            let terms = &self.model.rows[row].terms;
            self.work += 10 * terms.len() as u64;
            for (variable, entry) in terms.iter().copied().chain([(self.model.activity_of(row), -1.0)]) {
                let (amount, switch) = self.variables[variable].measures(variable, self.domain);
                let weight = multiplier * entry * amount.sign;
                let flow = weight.abs() * amount.at(self.point);
                demands[node] -= if flow.is_finite() { weight * amount.lower } else { 0.0 };
                if flow <= INTEGER_FEASIBILITY {
                    continue;
                }
                // A binary column may be in many nodes, and is then an arc from outside to each.
                let end = usize::from(weight > 0.0);
                match arcs.get_mut(std::mem::replace(&mut open_arc[variable], usize::MAX)) {
                    Some(arc) if arc.ends[end] == outside => arc.ends[end] = node,
                    _ => {
                        let mut ends = [outside; 2];
                        (ends[end], open_arc[variable]) = (node, arcs.len());
                        let switch = switch.map_or(f64::INFINITY, |it| it.measure.at(self.point));
                        arcs.push(FlowArc { ends, flow, switch });
                    }
                }
            }
        }
        let free = arcs.iter().filter(|arc| arc.flow.is_infinite());
        let backwards: Vec<FlowArc> = free.map(|arc| FlowArc { ends: [arc.ends[1], arc.ends[0]], ..*arc }).collect();
        arcs.extend(backwards);
        SupportGraph::new(demands, arcs)
    }
}
