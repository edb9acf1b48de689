//! A running total through a recursive `let`: the stock of 400 items over 100 periods, with no variable for it.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_numbers};

const PERIODS: usize = 100;

model! {
    pub Running {
        set Items: u32;
        param horizon: usize;
        set Periods = 1..=horizon;
        param demand[Items, Periods];
        var make[Items, Periods] >= 0;
        let stock[i in Items, t in Periods] = make[i, t] - demand[i, t] + if t > 1 { stock[i, t - 1] };
        minimize total: sum(stock[i, t] for i in Items, t in Periods);
        constraint covered[i in Items, t in Periods]: stock[i, t] >= 0;
    }
}

pub struct Stocks {
    demand: Vec<f64>,
}

impl Case for Stocks {
    const NAME: &str = "running-total";
    type Data = RunningData;
    type Model = Running;

    fn generate(tenths: usize) -> Self {
        Self { demand: random_numbers(&mut fastrand::Rng::with_seed(8), 40 * tenths * PERIODS) }
    }

    fn by_hand(&self) -> Columns {
        let mut columns = Columns::with_capacity(self.demand.len(), self.demand.len() * (PERIODS + 1) / 2);
        for (item, demand) in self.demand.chunks(PERIODS).enumerate() {
            for t in 0..PERIODS {
                (t..PERIODS).for_each(|later| columns.entry(item * PERIODS + later, 1.0));
                columns.end((PERIODS - t) as f64, f64::INFINITY);
            }
            let totals = demand.iter().scan(0.0, |total, demand| {
                *total += demand;
                Some((*total, f64::INFINITY))
            });
            columns.push_rows(totals);
        }
        columns
    }

    fn data(&self) -> RunningData {
        let items = (0..(self.demand.len() / PERIODS) as u32).collect();
        RunningData { items, horizon: PERIODS, demand: Table::in_order(&self.demand) }
    }

    fn build(data: RunningData) -> Running {
        Running::new(data).expect("the data is valid")
    }

    fn problem(model: &Running) -> &Problem {
        model.problem()
    }
}
