//! Min-cost flow: 100,000 nodes, each with ten arcs to random others, in no order among themselves.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_arcs, random_numbers};

model! {
    pub Flow {
        set Nodes: u32;
        set Arcs in (Nodes, Nodes);
        param supply[Nodes];
        param cost[Arcs];
        param capacity[Arcs] >= 0;
        var flow[(i, j) in Arcs] >= 0, <= capacity[i, j];
        minimize total: sum(cost[i, j] * flow[i, j] for (i, j) in Arcs);
        constraint balance[n in Nodes]:
            sum(flow[n, j] for (n, j) in Arcs) - sum(flow[i, n] for (i, n) in Arcs) == supply[n];
    }
}

pub struct Network {
    arcs: Vec<(u32, u32)>,
    supply: Vec<f64>,
    cost: Vec<f64>,
    capacity: Vec<f64>,
}

impl Case for Network {
    const NAME: &str = "min-cost-flow";
    type Data = FlowData;
    type Model = Flow;

    fn generate(tenths: usize) -> Self {
        let (random, nodes) = (&mut fastrand::Rng::with_seed(2), 10_000 * tenths as u32);
        let arcs = random_arcs(random, nodes, 10);
        let [supply, cost, capacity] =
            [nodes as usize, arcs.len(), arcs.len()].map(|count| random_numbers(random, count));
        Self { arcs, supply, cost, capacity }
    }

    fn by_hand(&self) -> Columns {
        let mut columns = Columns::with_capacity(self.arcs.len(), 2 * self.arcs.len());
        for (arc, &(tail, head)) in self.arcs.iter().enumerate() {
            let (leaves, enters) = ((tail as usize, 1.0), (head as usize, -1.0));
            columns.push(
                self.cost[arc],
                self.capacity[arc],
                if tail < head { [leaves, enters] } else { [enters, leaves] },
            );
        }
        columns.push_rows(self.supply.iter().map(|supply| (*supply, *supply)));
        columns
    }

    fn data(&self) -> FlowData {
        FlowData {
            nodes: (0..self.supply.len() as u32).collect(),
            arcs: self.arcs[..].into(),
            supply: Table::in_order(&self.supply),
            cost: Table::in_order(&self.cost),
            capacity: Table::in_order(&self.capacity),
        }
    }

    fn build(data: FlowData) -> Flow {
        Flow::new(data).expect("the data is valid")
    }

    fn problem(model: &Flow) -> &Problem {
        model.problem()
    }

    #[cfg(feature = "peers")]
    fn good_lp(&self) -> Option<crate::peers::GoodLp> {
        use good_lp::{Expression, ProblemVariables, variable};
        let (mut variables, mut total) = (ProblemVariables::new(), Expression::with_capacity(self.arcs.len()));
        let mut balance = vec![Expression::default(); self.supply.len()];
        for (arc, &(tail, head)) in self.arcs.iter().enumerate() {
            let flow = variables.add(variable().min(0).max(self.capacity[arc]));
            total.add_mul(self.cost[arc], flow);
            balance[tail as usize].add_mul(1, flow);
            balance[head as usize].add_mul(-1, flow);
        }
        Some((variables, total, balance.into_iter().zip(&self.supply).map(|(net, supply)| net.eq(*supply)).collect()))
    }
}
