//! A flow with losses, written with `let`s of `let`s: 100,000 nodes, each with ten arcs to random others.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_arcs, random_numbers};

model! {
    pub Lossy {
        set Nodes: u32;
        set Arcs in (Nodes, Nodes);
        param supply[Nodes];
        param limit[Nodes];
        param cost[Arcs];
        param kept[Arcs] >= 0;
        var flow[Arcs] >= 0;
        let inflow[n in Nodes] = sum(kept[i, n] * flow[i, n] for (i, n) in Arcs);
        let outflow[n in Nodes] = sum(flow[n, j] for (n, j) in Arcs);
        let net[n in Nodes] = outflow[n] - inflow[n];
        let haulage = sum(cost[a] * flow[a] for a in Arcs);
        minimize total: haulage;
        constraint balance[n in Nodes]: net[n] == supply[n];
        constraint handling[n in Nodes]: outflow[n] <= limit[n];
    }
}

pub struct Network {
    arcs: Vec<(u32, u32)>,
    supply: Vec<f64>,
    limit: Vec<f64>,
    cost: Vec<f64>,
    kept: Vec<f64>,
}

impl Case for Network {
    const NAME: &str = "lets";
    type Data = LossyData;
    type Model = Lossy;

    fn generate(tenths: usize) -> Self {
        let (random, nodes) = (&mut fastrand::Rng::with_seed(5), 10_000 * tenths);
        let arcs = random_arcs(random, nodes as u32, 10);
        let [supply, limit, cost, kept] =
            [nodes, nodes, arcs.len(), arcs.len()].map(|count| random_numbers(random, count));
        Self { arcs, supply, limit, cost, kept }
    }

    fn by_hand(&self) -> Columns {
        let (mut columns, nodes) = (Columns::with_capacity(self.arcs.len(), 3 * self.arcs.len()), self.supply.len());
        for (arc, &(tail, head)) in self.arcs.iter().enumerate() {
            let (leaves, enters) = ((tail as usize, 1.0), (head as usize, -self.kept[arc]));
            let [first, second] = if tail < head { [leaves, enters] } else { [enters, leaves] };
            columns.push(self.cost[arc], f64::INFINITY, [first, second, (nodes + tail as usize, 1.0)]);
        }
        columns.push_rows(self.supply.iter().map(|supply| (*supply, *supply)));
        columns.push_rows(self.limit.iter().map(|most| (f64::NEG_INFINITY, *most)));
        columns
    }

    fn data(&self) -> LossyData {
        LossyData {
            nodes: (0..self.supply.len() as u32).collect(),
            arcs: self.arcs[..].into(),
            supply: Table::in_order(&self.supply),
            limit: Table::in_order(&self.limit),
            cost: Table::in_order(&self.cost),
            kept: Table::in_order(&self.kept),
        }
    }

    fn build(data: LossyData) -> Lossy {
        Lossy::new(data).expect("the data is valid")
    }

    fn problem(model: &Lossy) -> &Problem {
        model.problem()
    }
}
