//! A set joined with itself: the turns from one arc into the next, among 200,000 nodes of four arcs each.

use lp_dsl::{Problem, model};

use crate::Case;
use crate::columns::{Columns, random_arcs};

model! {
    pub Turning {
        set Nodes: u32;
        set Arcs in (Nodes, Nodes);
        set Turns = {(i, j, k) for (i, j) in Arcs, (j, k) in Arcs};
        var turn[Turns] >= 0;
        constraint crossing[j in Nodes]: sum(turn[i, j, k] for (i, j, k) in Turns) <= 1;
    }
}

pub struct Roads {
    nodes: u32,
    arcs: Vec<(u32, u32)>,
}

impl Case for Roads {
    const NAME: &str = "turns";
    type Data = TurningData;
    type Model = Turning;

    fn generate(tenths: usize) -> Self {
        let nodes = 20_000 * tenths as u32;
        Self { nodes, arcs: random_arcs(&mut fastrand::Rng::with_seed(9), nodes, 4) }
    }

    fn by_hand(&self) -> Columns {
        let mut leaving = vec![0; self.nodes as usize];
        self.arcs.iter().for_each(|(tail, _)| leaving[*tail as usize] += 1);
        let turns = self.arcs.iter().map(|(_, head)| leaving[*head as usize]).sum();
        let mut columns = Columns::with_capacity(turns, turns);
        for &(_, head) in &self.arcs {
            (0..leaving[head as usize]).for_each(|_| columns.push(0.0, f64::INFINITY, [(head as usize, 1.0)]));
        }
        columns.push_rows((0..self.nodes).map(|_| (f64::NEG_INFINITY, 1.0)));
        columns
    }

    fn data(&self) -> TurningData {
        TurningData { nodes: (0..self.nodes).collect(), arcs: self.arcs[..].into() }
    }

    fn build(data: TurningData) -> Turning {
        Turning::new(data).expect("the data is valid")
    }

    fn problem(model: &Turning) -> &Problem {
        model.problem()
    }
}
