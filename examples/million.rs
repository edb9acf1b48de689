//! A gallery model with a million variables: transportation from a thousand plants to a thousand markets.
//!
//! `cargo run --release --example million`

use std::time::Instant;

use lp_dsl::Table;
use lp_models::transportation::{Transport, TransportData};

const PLACES: u32 = 1000;

/// Places scattered over a square of 1000 km.
fn location(place: u32) -> [f64; 2] {
    [0.754_877_666, 0.569_840_291].map(|step| 1000.0 * (f64::from(place) * step).fract())
}

fn main() -> Result<(), lp_dsl::Error> {
    let distance = |(plant, market): (u32, u32)| {
        let (from, to) = (location(plant), location(PLACES + 7 * market));
        (from[0] - to[0]).hypot(from[1] - to[1])
    };
    let pairs = (0..PLACES).flat_map(|plant| (0..PLACES).map(move |market| (plant, market)));
    let data = TransportData {
        plants: (0..PLACES).map(|plant| format!("plant {plant}")).collect(),
        markets: (0..PLACES).map(|market| format!("market {market}")).collect(),
        capacity: Table::in_order((0..PLACES).map(|plant| 60 + plant * 37 % 90)),
        demand: Table::in_order((0..PLACES).map(|market| 50 + market * 53 % 100)),
        cost: Table::in_order(pairs.map(distance)),
    };

    let start = Instant::now();
    let model = Transport::new(data)?;
    println!("built {} variables in {:.2?}", model.problem().num_columns(), start.elapsed());
    let plan = model.solve()?;
    println!("solved after {:.2?}: {:.1}, in {} iterations", start.elapsed(), plan.total, plan.iterations());
    Ok(())
}
