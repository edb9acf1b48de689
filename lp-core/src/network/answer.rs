//! What a tree says of the problem: its values, duals and basis, a cut that proves it infeasible, or a ray.

use super::graph::Course;
use super::simplex::Simplex;
use super::tree::ARTIFICIAL;
use crate::control::Measures;
use crate::pages::on_huge_pages;
use crate::{Basis, BasisStatus};

/// A basic solution, which need not be feasible.
pub struct Vertex {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub basis: Basis,
}

impl Simplex<'_> {
    /// The potentials must be fresh.
    pub(super) fn vertex(&self) -> Vertex {
        let mut statuses = self.statuses();
        let values = self.values(&statuses);
        let (graph, potentials) = (&self.graph, &self.tree.potentials);
        // A fixed variable is given the side that its reduced cost calls for, as in the general simplex method.
        for (variable, status) in statuses.iter_mut().enumerate() {
            if let (lower, upper) = graph.bounds(variable)
                && lower == upper
                && *status != BasisStatus::Basic
            {
                let Course { tail, head, unit } = graph.course(variable);
                let reduced_cost = graph.cost(variable) * unit + potentials[tail as usize] - potentials[head as usize];
                *status = BasisStatus::toward(-reduced_cost);
            }
        }
        let sign = graph.problem.sense().sign();
        let duals =
            (0..graph.root()).map(|node| 0.0 - sign * potentials[node as usize] / graph.divisor(node)).collect();
        let rows = statuses.split_off(values.len());
        Vertex { values, duals, basis: Basis::new(statuses, rows) }
    }

    /// The columns' values, from their bounds and not from the flows that the pivots have updated.
    fn values(&self, statuses: &[BasisStatus]) -> Vec<f64> {
        let (graph, mut excesses) = (&self.graph, self.graph.no_excesses());
        let mut values = on_huge_pages(Vec::with_capacity(statuses.len()));
        values.extend(statuses.iter().enumerate().map(|(variable, status)| {
            let value = graph.resting_value(variable, *status);
            graph.send(variable, value, &mut excesses);
            value
        }));
        for node in self.tree.leaves_first() {
            let (link, excess) = (self.tree.link(node), excesses.by_node[node as usize]);
            excesses.by_node[link.parent as usize] += excess;
            if link.arc != ARTIFICIAL {
                let variable = self.arcs.details[link.arc as usize].variable as usize;
                let (Course { tail, unit, .. }, (lower, upper)) = (graph.course(variable), graph.bounds(variable));
                values[variable] = (if tail == node { excess } else { -excess } * unit).max(lower).min(upper) + 0.0;
            }
        }
        values.truncate(graph.problem.num_columns());
        values
    }

    /// Farkas multipliers, once the artificial flow is as small as it can be and no other arc has a cost.
    ///
    /// The nodes that hang by arcs into the root cannot pass on their supply, and those that hang by arcs out of it
    /// cannot meet their demand. Either set is a cut, and this is the one with the greater shortfall.
    pub(super) fn cut(&self) -> Vec<f64> {
        let side = self.artificial_flows().map(|(_, flow)| flow).sum::<f64>().signum();
        let is_inside = |node: u32| side * self.tree.potentials[node as usize] < 0.0;
        (0..self.graph.root()).map(|node| if is_inside(node) { side / self.graph.divisor(node) } else { 0.0 }).collect()
    }

    /// The change of each column as flow goes round the last cycle, which is that of `entering`.
    pub(super) fn ray(&self, entering: usize) -> Vec<f64> {
        let mut ray = vec![0.0; self.graph.variables()];
        for (arc, from) in self.tree.cycle().chain([(entering as u32, self.arcs.active.tails[entering])]) {
            let detail = self.arcs.details[arc as usize];
            let unit = self.graph.course(detail.variable as usize).unit;
            let rises = (self.arcs.active.tails[arc as usize] == from) != detail.is_reversed;
            ray[detail.variable as usize] += if rises { unit } else { -unit };
        }
        ray.truncate(self.graph.problem.num_columns());
        ray
    }

    /// It counts no work, so watching changes no answer.
    #[cold]
    pub(super) fn measures(&self) -> Measures {
        let (problem, values) = (self.graph.problem, self.values(&self.statuses()));
        let objective = problem.costs().iter().zip(values).map(|(cost, value)| cost * value).sum::<f64>();
        let misses = self.artificial_flows().map(|(node, flow)| (flow * self.graph.divisor(node)).abs());
        let infeasibility = if self.is_feasible() { 0.0 } else { misses.sum() };
        Measures { objective: Some(objective + problem.offset()), infeasibility: Some(infeasibility), bound: None }
    }
}
