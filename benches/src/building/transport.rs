//! Dense transportation: 1000 plants and 1000 markets, with text labels.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_numbers};

model! {
    pub Transport {
        set Plants;
        set Markets;
        param capacity[Plants] >= 0;
        param demand[Markets] >= 0;
        param cost[Plants, Markets];
        var ship[Plants, Markets] >= 0;
        minimize total: sum(cost[i, j] * ship[i, j] for i in Plants, j in Markets);
        constraint supply[i in Plants]: sum(ship[i, j] for j in Markets) <= capacity[i];
        constraint meet[j in Markets]: sum(ship[i, j] for i in Plants) >= demand[j];
    }
}

pub struct Dense {
    capacity: Vec<f64>,
    demand: Vec<f64>,
    cost: Vec<f64>,
}

impl Case for Dense {
    const NAME: &str = "transportation";
    type Data = TransportData;
    type Model = Transport;

    fn generate(tenths: usize) -> Self {
        let random = &mut fastrand::Rng::with_seed(1);
        let [capacity, demand, cost] =
            [100 * tenths, 1000, 100_000 * tenths].map(|count| random_numbers(random, count));
        Self { capacity, demand, cost }
    }

    fn by_hand(&self) -> Columns {
        let (plants, markets) = (self.capacity.len(), self.demand.len());
        let mut columns = Columns::with_capacity(plants * markets, 2 * plants * markets);
        for i in 0..plants {
            for j in 0..markets {
                columns.push(self.cost[i * markets + j], f64::INFINITY, [(i, 1.0), (plants + j, 1.0)]);
            }
        }
        columns.push_rows(self.capacity.iter().map(|most| (f64::NEG_INFINITY, *most)));
        columns.push_rows(self.demand.iter().map(|least| (*least, f64::INFINITY)));
        columns
    }

    fn data(&self) -> TransportData {
        TransportData {
            plants: (0..self.capacity.len()).map(|i| format!("plant {i}")).collect(),
            markets: (0..self.demand.len()).map(|j| format!("market {j}")).collect(),
            capacity: Table::in_order(&self.capacity),
            demand: Table::in_order(&self.demand),
            cost: Table::in_order(&self.cost),
        }
    }

    fn build(data: TransportData) -> Transport {
        Transport::new(data).expect("the data is valid")
    }

    fn problem(model: &Transport) -> &Problem {
        model.problem()
    }

    #[cfg(feature = "peers")]
    fn good_lp(&self) -> Option<crate::peers::GoodLp> {
        use good_lp::{Expression, ProblemVariables, variable};
        let (mut variables, markets) = (ProblemVariables::new(), self.demand.len());
        let ship = variables.add_vector(variable().min(0), self.cost.len());
        let total = ship.iter().zip(&self.cost).map(|(ship, cost)| *cost * *ship).sum();
        let supply =
            ship.chunks(markets).zip(&self.capacity).map(|(row, most)| row.iter().sum::<Expression>().leq(*most));
        let meet = (0..markets).map(|j| ship[j..].iter().step_by(markets).sum::<Expression>().geq(self.demand[j]));
        let rows = supply.chain(meet).collect();
        Some((variables, total, rows))
    }

    #[cfg(feature = "peers")]
    fn oximo(&self) -> Option<oximo::prelude::Model> {
        use oximo::prelude::*;
        let (plants, markets) = (self.capacity.len(), self.demand.len());
        let (capacity, demand, cost) = (&self.capacity, &self.demand, &self.cost);
        let model = Model::new("transportation");
        variable!(model, ship[i in 0..plants, j in 0..markets] >= 0.0);
        objective!(model, Min, sum!(cost[i * markets + j] * ship[i, j] for i in 0..plants, j in 0..markets));
        constraint!(model, supply[i in 0..plants], sum!(ship[i, j] for j in 0..markets) <= capacity[i]);
        constraint!(model, meet[j in 0..markets], sum!(ship[i, j] for i in 0..plants) >= demand[j]);
        drop(ship);
        Some(model)
    }
}
