//! The gallery's energy system, which is made of parts: 13 zones over a year of hours.

use lp_dsl::Problem;
use lp_models::energy_system::{self, EnergySystem, EnergySystemData};

use crate::Case;
use crate::columns::Columns;

const ZONES: usize = 13;
const FUELS: usize = 2;
const INFINITY: f64 = f64::INFINITY;

/// The figures of a kind of plant, by plant.
struct Plants {
    existing: Vec<f64>,
    most: Vec<f64>,
    capital: Vec<f64>,
    running: Vec<f64>,
    /// By plant and hour. A plant without it is always available.
    available: Option<Vec<f64>>,
}

pub struct Year {
    hours: usize,
    load: Vec<f64>,
    plants: [Plants; 3],
    /// The efficiency, the duration and the capital cost of each store.
    stores: Vec<[f64; 3]>,
    /// The two zones and the capital cost of each line.
    lines: Vec<(usize, usize, f64)>,
}

impl Plants {
    fn available(&self, cell: usize) -> f64 {
        self.available.as_ref().map_or(1.0, |all| all[cell])
    }
}

impl Case for Year {
    const NAME: &str = "energy-system";
    type Data = EnergySystemData;
    type Model = EnergySystem;

    fn generate(tenths: usize) -> Self {
        let hours = 876 * tenths;
        let model = Self::build(energy_system::synthetic(ZONES, hours, 1));
        let data = model.data();
        macro_rules! values {
            ($table:expr) => {
                $table.iter().map(|(_, value)| *value).collect::<Vec<f64>>()
            };
        }
        macro_rules! plants {
            ($part:expr, $available:expr) => {{
                let capital = values!($part.capital);
                let or =
                    |given: Vec<f64>, default: f64| if given.is_empty() { vec![default; capital.len()] } else { given };
                let (existing, most) = (or(values!($part.existing), 0.0), or(values!($part.most), INFINITY));
                Plants { existing, most, running: or(values!($part.running), 0.0), capital, available: $available }
            }};
        }
        let plants = [
            plants!(data.wind, Some(values!(data.breeze))),
            plants!(data.solar, Some(values!(data.sunshine))),
            plants!(data.thermal, None),
        ];
        let stores = [values!(data.battery.efficiency), values!(data.battery.duration), values!(data.battery.capital)];
        let zone = |name: String| data.zones.iter().position(|zone| zone == name).expect("it is a zone");
        let lines = data.line_capital.iter().map(|((from, to), capital)| (zone(from), zone(to), *capital)).collect();
        let stores = (0..ZONES).map(|z| stores.each_ref().map(|values| values[z])).collect();
        Self { hours, load: values!(data.load), plants, stores, lines }
    }

    fn by_hand(&self) -> Columns {
        let (hours, years, cells) = (self.hours, self.hours as f64 / 8760.0, ZONES * self.hours);
        let [carry, room, rate, conserve, transfer] = [0, 1, 2, 3, 4].map(|at| (2 + FUELS + at) * cells);
        let flows = hours * self.lines.len();
        let mut columns = Columns::with_capacity((5 + FUELS) * (cells + ZONES) + flows, 23 * cells + 4 * flows);
        let mut first = 0;
        for plants in &self.plants {
            for (plant, capital) in plants.capital.iter().enumerate() {
                let entries = (plant * hours..(plant + 1) * hours).map(|cell| (first + cell, -plants.available(cell)));
                entries.filter(|(_, value)| *value != 0.0).for_each(|(row, value)| columns.entry(row, value));
                columns.end(years * capital, plants.most[plant]);
            }
            for (plant, running) in plants.running.iter().enumerate() {
                let z = plant * ZONES / plants.running.len();
                for h in 0..hours {
                    columns.push(
                        *running,
                        INFINITY,
                        [(first + plant * hours + h, 1.0), (conserve + h * ZONES + z, -1.0)],
                    );
                }
            }
            first += plants.capital.len() * hours;
        }
        for (z, [.., capital]) in self.stores.iter().enumerate() {
            let rows = (room + z * hours..room + (z + 1) * hours).chain(rate + z * hours..rate + (z + 1) * hours);
            rows.for_each(|row| columns.entry(row, -1.0));
            columns.end(years * capital, INFINITY);
        }
        for is_charge in [true, false] {
            for (z, &[efficiency, duration, _]) in self.stores.iter().enumerate() {
                let (stored, taken) = if is_charge { (-efficiency, 1.0) } else { (1.0, -1.0) };
                for (h, cell) in (z * hours..(z + 1) * hours).enumerate() {
                    let entries = [(carry + cell, stored), (rate + cell, duration), (conserve + h * ZONES + z, taken)];
                    columns.push(0.0, INFINITY, entries);
                }
            }
        }
        for start in (0..cells).step_by(hours) {
            let last = start + hours - 1;
            for cell in start..last {
                columns.push(0.0, INFINITY, [(carry + cell, 1.0), (carry + cell + 1, -1.0), (room + cell, 1.0)]);
            }
            columns.push(0.0, INFINITY, [(carry + start, -1.0), (carry + last, 1.0), (room + last, 1.0)]);
        }
        for h in 0..hours {
            for (l, &(from, to, _)) in self.lines.iter().enumerate() {
                let (leaves, enters) = ((conserve + h * ZONES + from, 1.0), (conserve + h * ZONES + to, -1.0));
                let [a, b] = if from < to { [leaves, enters] } else { [enters, leaves] };
                columns.push(0.0, INFINITY, [a, b, (transfer + h * self.lines.len() + l, 1.0)]);
            }
        }
        for (l, (.., capital)) in self.lines.iter().enumerate() {
            (0..hours).for_each(|h| columns.entry(transfer + h * self.lines.len() + l, -1.0));
            columns.end(years * capital, INFINITY);
        }
        for plants in &self.plants {
            for (plant, existing) in plants.existing.iter().enumerate() {
                columns.push_rows((0..hours).map(|h| (-INFINITY, existing * plants.available(plant * hours + h))));
            }
        }
        columns.push_rows((0..cells).map(|_| (0.0, 0.0)));
        columns.push_rows((0..2 * cells).map(|_| (-INFINITY, 0.0)));
        for h in 0..hours {
            columns.push_rows((0..ZONES).map(|z| -self.load[z * hours + h]).map(|limit| (limit, limit)));
        }
        columns.push_rows((0..flows).map(|_| (-INFINITY, 0.0)));
        columns
    }

    fn data(&self) -> EnergySystemData {
        energy_system::synthetic(ZONES, self.hours, 1)
    }

    fn build(data: EnergySystemData) -> EnergySystem {
        EnergySystem::new(data).expect("the data is valid")
    }

    fn problem(model: &EnergySystem) -> &Problem {
        model.problem()
    }
}
