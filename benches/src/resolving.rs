//! `update` and a warm solve beside a new model and a cold solve, after 1% of the demands have changed.

use std::time::{Duration, Instant};

use lp_dsl::{Error, Options, Table};
use lp_models::transportation::{Transport, TransportData};

const PLACES: usize = 300;
const ROUNDS: u32 = 20;

fn main() -> Result<(), Error> {
    let (mut random, options) = (fastrand::Rng::with_seed(1), Options::new().threads(1));
    let name = |place: usize| format!("place {place}");
    let mut numbers =
        |count: usize, least: f64, span: f64| Table::in_order((0..count).map(|_| least + span * random.f64()));
    let (capacity, demand) = (numbers(PLACES, 60.0, 100.0), numbers(PLACES, 50.0, 100.0));
    let cost = Table::in_order((0..PLACES * PLACES).map(|_| 1.0 + 99.0 * random.f64()));
    let (plants, markets) = ((0..PLACES).map(name).collect(), (0..PLACES).map(name).collect());
    let mut model = Transport::new(TransportData { plants, markets, capacity, demand, cost })?;
    model.solve_with(&options)?;

    let (mut times, mut pivots) = ([Duration::ZERO; 2], [0; 2]);
    for _ in 0..ROUNDS {
        let changes: Vec<_> =
            (0..PLACES / 100).map(|_| (name(random.usize(..PLACES)), 0.8 + 0.4 * random.f64())).collect();
        let start = Instant::now();
        model.update(|data| changes.iter().for_each(|(market, factor)| data.demand[market] *= factor))?;
        let warm = model.solve_with(&options)?;
        let middle = Instant::now();
        let cold = Transport::new(model.data().clone())?.solve_with(&options)?;
        times = [times[0] + (middle - start), times[1] + middle.elapsed()];
        pivots = [pivots[0] + warm.iterations(), pivots[1] + cold.iterations()];
        assert!((warm.total - cold.total).abs() < 1e-7 * cold.total);
    }
    for (what, at) in [("update and solve", 0), ("build and solve", 1)] {
        println!("{what:<16} {:>8.2?} {:>7.1} pivots", times[at] / ROUNDS, pivots[at] as f64 / f64::from(ROUNDS));
    }
    println!("{:.1} times as fast", times[1].div_duration_f64(times[0]));
    Ok(())
}
