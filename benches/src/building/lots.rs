//! Multi-item lot-sizing: 5000 items share a machine over 100 periods.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_numbers};

const PERIODS: usize = 100;

model! {
    pub Lots {
        set Items;
        param horizon: usize;
        set Periods = 1..=horizon;
        param demand[Items, Periods] >= 0;
        param cost[Items, Periods];
        param holding[Items];
        param hours[Items] >= 0;
        param capacity[Periods] >= 0;
        var make[Items, Periods] >= 0;
        var stock[Items, Periods] >= 0;
        minimize total: sum(cost[i, t] * make[i, t] + holding[i] * stock[i, t] for i in Items, t in Periods);
        constraint balance[i in Items, t in Periods]:
            make[i, t] + (if t > 1 { stock[i, t - 1] } else { 0 }) == demand[i, t] + stock[i, t];
        constraint machine[t in Periods]: sum(hours[i] * make[i, t] for i in Items) <= capacity[t];
    }
}

pub struct Items {
    demand: Vec<f64>,
    cost: Vec<f64>,
    holding: Vec<f64>,
    hours: Vec<f64>,
    capacity: Vec<f64>,
}

impl Case for Items {
    const NAME: &str = "lot-sizing";
    type Data = LotsData;
    type Model = Lots;

    fn generate(tenths: usize) -> Self {
        let (random, items) = (&mut fastrand::Rng::with_seed(3), 500 * tenths);
        let counts = [items * PERIODS, items * PERIODS, items, items, PERIODS];
        let [demand, cost, holding, hours, capacity] = counts.map(|count| random_numbers(random, count));
        Self { demand, cost, holding, hours, capacity }
    }

    fn by_hand(&self) -> Columns {
        let cells = self.demand.len();
        let mut columns = Columns::with_capacity(2 * cells, 4 * cells);
        for (i, hours) in self.hours.iter().enumerate() {
            for t in 0..PERIODS {
                let cell = i * PERIODS + t;
                columns.push(self.cost[cell], f64::INFINITY, [(cell, 1.0), (cells + t, *hours)]);
            }
        }
        for (i, holding) in self.holding.iter().enumerate() {
            let last = (i + 1) * PERIODS - 1;
            for cell in i * PERIODS..last {
                columns.push(*holding, f64::INFINITY, [(cell, -1.0), (cell + 1, 1.0)]);
            }
            columns.push(*holding, f64::INFINITY, [(last, -1.0)]);
        }
        columns.push_rows(self.demand.iter().map(|demand| (*demand, *demand)));
        columns.push_rows(self.capacity.iter().map(|most| (f64::NEG_INFINITY, *most)));
        columns
    }

    fn data(&self) -> LotsData {
        LotsData {
            items: (0..self.hours.len()).map(|i| format!("item {i}")).collect(),
            horizon: PERIODS,
            demand: Table::in_order(&self.demand),
            cost: Table::in_order(&self.cost),
            holding: Table::in_order(&self.holding),
            hours: Table::in_order(&self.hours),
            capacity: Table::in_order(&self.capacity),
        }
    }

    fn build(data: LotsData) -> Lots {
        Lots::new(data).expect("the data is valid")
    }

    fn problem(model: &Lots) -> &Problem {
        model.problem()
    }

    #[cfg(feature = "peers")]
    fn good_lp(&self) -> Option<crate::peers::GoodLp> {
        use good_lp::{Expression, ProblemVariables, variable};
        let (mut variables, cells) = (ProblemVariables::new(), self.demand.len());
        let [make, stock] = [cells; 2].map(|count| variables.add_vector(variable().min(0), count));
        let total =
            (0..cells).map(|cell| self.cost[cell] * make[cell] + self.holding[cell / PERIODS] * stock[cell]).sum();
        let balance = |cell: usize| {
            let before = if cell.is_multiple_of(PERIODS) { Expression::default() } else { stock[cell - 1].into() };
            (before + make[cell] - stock[cell]).eq(self.demand[cell])
        };
        let machine = |t: usize| {
            let used = self.hours.iter().enumerate().map(|(i, hours)| *hours * make[i * PERIODS + t]);
            used.sum::<Expression>().leq(self.capacity[t])
        };
        let rows = (0..cells).map(balance).chain((0..PERIODS).map(machine)).collect();
        Some((variables, total, rows))
    }
}
