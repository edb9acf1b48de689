//! Chooses the linear system of a Newton step, and predicts what its factor costs.
//! See Vanderbei, "Symmetric quasidefinite matrices" (1995).
//!
//! Most columns are eliminated into the normal equations. A column that would fill them is *kept* as an unknown of
//! its own, beside the rows, which makes the system quasi-definite. Keeping all of them gives the augmented system.

use super::form::Form;
use crate::control::Interrupt;
use crate::linalg::cholesky::{Graph, Order};
use crate::linalg::sparse::Lists;

/// A pattern with more edges than this is not built: its indices would overflow, and its factor would not fit.
const MOST_EDGES: usize = 400_000_000;
/// The normal equations are more accurate, so columns are kept only for a gain of this factor.
const WORTHWHILE_GAIN: f64 = 3.0;
/// Operations of the factorisation that take as long as one entry of the factor does in an iteration's solves.
const OPERATIONS_PER_ENTRY: f64 = 300.0;
/// The same for one product in forming the normal equations.
const OPERATIONS_PER_PRODUCT: f64 = 30.0;
/// The same for one entry or variable of the problem, in an iteration's products with the matrix.
const OPERATIONS_PER_NONZERO: f64 = 700.0;

pub struct Analysis {
    /// Columns at least this long are kept. They follow the rows as nodes of the graph.
    pub kept_from: usize,
    pub graph: Graph,
    pub order: Order,
    /// The time of an iteration, in operations of the factorisation.
    pub cost: f64,
}

/// The products that it takes to form the system.
fn products(form: &Form, kept_from: usize) -> f64 {
    let lengths = (0..form.variables()).map(|variable| form.matrix.len(variable));
    lengths.map(|length| if length < kept_from { length * (length + 1) / 2 } else { length } as f64).sum()
}

impl Analysis {
    /// The cheapest of the systems that are worth a look, if any can be built.
    pub fn choose(form: &Form, interrupt: &Interrupt) -> Option<Self> {
        let mut rows = Lists::default();
        rows.transpose(&form.matrix, form.rows(), 0);
        let base = OPERATIONS_PER_NONZERO * (form.matrix.size() + 4 * form.variables()) as f64;
        let structural = (0..form.variables()).map(|variable| form.matrix.len(variable)).filter(|length| *length > 1);
        let (count, total) = structural.fold((0, 0), |(count, total), length| (count + 1, total + length));
        let dense_from = (8 * total / count.max(1)).clamp(30, 30 + form.rows() / 4);
        let [plain, split] = [usize::MAX, dense_from].map(|kept_from| products(form, kept_from));
        let mut candidates = Vec::new();
        candidates.extend((plain < 20.0 * split + 1e6).then_some(usize::MAX));
        candidates.extend((split < 0.9 * plain).then_some(dense_from));
        candidates.extend((2 * count < 3 * form.rows()).then_some(2));
        let mut best: Option<Self> = None;
        for kept_from in candidates {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |best| {
                best.cost / if best.kept_from == usize::MAX { WORTHWHILE_GAIN } else { 1.5 }
            });
            if base < to_beat
                && let Some(graph) = graph(form, &rows, kept_from, interrupt)
            {
                let order = Order::minimum_degree(&graph);
                let other = base + OPERATIONS_PER_PRODUCT * products(form, kept_from);
                let cost = other + order.operations + OPERATIONS_PER_ENTRY * order.entries;
                log::debug!("system: kept from {kept_from}, {} edges, base {base:.2e}, {:.2e} entries, {:.2e} operations, cost {cost:.2e}", graph.neighbours.len(), order.entries, order.operations);
                if cost < to_beat {
                    best = Some(Self { kept_from, graph, order, cost });
                }
            }
        }
        best
    }

    /// Tries nested dissection too, where the factorisation is worth it.
    pub fn refined(self) -> Self {
        let cost_of = |order: &Order| order.operations + OPERATIONS_PER_ENTRY * order.entries;
        let other = self.cost - cost_of(&self.order);
        let order = self.order.or_dissection(&self.graph);
        Self { cost: other + cost_of(&order), order, ..self }
    }

    /// The memory of the factor, with its padding and its lists.
    pub fn bytes(&self) -> f64 {
        10.0 * self.order.entries + 200.0 * self.graph.size() as f64
    }
}

fn graph(form: &Form, rows: &Lists, kept_from: usize, interrupt: &Interrupt) -> Option<Graph> {
    let is_kept = |variable: &usize| form.matrix.len(*variable) >= kept_from;
    let mut nodes = vec![0; form.variables()];
    let kept: Vec<usize> = (0..form.variables()).filter(is_kept).collect();
    kept.iter().enumerate().for_each(|(at, variable)| nodes[*variable] = (form.rows() + at) as i32);
    let (mut graph, mut seen) = (Graph { starts: vec![0], neighbours: Vec::new() }, vec![usize::MAX; form.rows()]);
    for row in 0..form.rows() {
        let start = graph.neighbours.len();
        seen[row] = row;
        for variable in rows.indices(row).iter().map(|variable| *variable as usize) {
            if is_kept(&variable) {
                graph.neighbours.push(nodes[variable]);
                continue;
            }
            let others = form.matrix.indices(variable).iter();
            graph.neighbours.extend(
                others
                    .filter(|other| std::mem::replace(&mut seen[**other as usize], row) != row)
                    .map(|other| *other as i32),
            );
        }
        graph.neighbours[start..].sort_unstable();
        graph.starts.push(graph.neighbours.len() as i32);
        if graph.neighbours.len() > MOST_EDGES || (row % 64 == 0 && interrupt.is_due()) {
            return None;
        }
    }
    for variable in kept {
        graph.neighbours.extend(form.matrix.indices(variable).iter().map(|row| *row as i32));
        graph.starts.push(i32::try_from(graph.neighbours.len()).ok()?);
    }
    Some(graph)
}
