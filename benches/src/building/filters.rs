//! Filters on a variable, on constraints and in sums: 2000 sites serve those of 1000 towns that are near enough.

use lp_dsl::{Problem, Table, model};

use crate::Case;
use crate::columns::{Columns, random_numbers};

const TOWNS: usize = 1000;

model! {
    pub Service {
        set Sites: u32;
        set Towns: u32;
        param km[Sites, Towns];
        param capacity[Sites];
        param demand[Towns];
        var serve[i in Sites, j in Towns if km[i, j] <= 50] >= 0;
        minimize total: sum(km[i, j] * serve[i, j] for i in Sites, j in Towns if km[i, j] <= 50);
        constraint supply[i in Sites]: sum(serve[i, j] for j in Towns if km[i, j] <= 50) <= capacity[i];
        constraint meet[j in Towns if demand[j] > 10]: sum(serve[i, j] for i in Sites if km[i, j] <= 50) >= demand[j];
        constraint far[i in Sites]: sum(serve[i, j] for j in Towns if km[i, j] <= 50 && km[i, j] > 30) <= 10;
    }
}

pub struct Sites {
    km: Vec<f64>,
    capacity: Vec<f64>,
    demand: Vec<f64>,
}

impl Case for Sites {
    const NAME: &str = "filters";
    type Data = ServiceData;
    type Model = Service;

    fn generate(tenths: usize) -> Self {
        let (random, sites) = (&mut fastrand::Rng::with_seed(6), 200 * tenths);
        let [km, capacity, demand] = [sites * TOWNS, sites, TOWNS].map(|count| random_numbers(random, count));
        Self { km, capacity, demand }
    }

    fn by_hand(&self) -> Columns {
        let (sites, mut columns) =
            (self.capacity.len(), Columns::with_capacity(self.km.len() / 2, 3 * self.km.len() / 2));
        let mut rows = sites..;
        let meets: Vec<Option<usize>> =
            self.demand.iter().map(|demand| (*demand > 10.0).then(|| rows.next())?).collect();
        for (i, distances) in self.km.chunks(TOWNS).enumerate() {
            for (km, meet) in distances.iter().zip(&meets).filter(|(km, _)| **km <= 50.0) {
                columns.entry(i, 1.0);
                if let Some(row) = meet {
                    columns.entry(*row, 1.0);
                }
                if *km > 30.0 {
                    columns.entry(rows.start + i, 1.0);
                }
                columns.end(*km, f64::INFINITY);
            }
        }
        columns.push_rows(self.capacity.iter().map(|most| (f64::NEG_INFINITY, *most)));
        columns.push_rows(self.demand.iter().filter(|least| **least > 10.0).map(|least| (*least, f64::INFINITY)));
        columns.push_rows((0..sites).map(|_| (f64::NEG_INFINITY, 10.0)));
        columns
    }

    fn data(&self) -> ServiceData {
        ServiceData {
            sites: (0..self.capacity.len() as u32).collect(),
            towns: (0..TOWNS as u32).collect(),
            km: Table::in_order(&self.km),
            capacity: Table::in_order(&self.capacity),
            demand: Table::in_order(&self.demand),
        }
    }

    fn build(data: ServiceData) -> Service {
        Service::new(data).expect("the data is valid")
    }

    fn problem(model: &Service) -> &Problem {
        model.problem()
    }
}
