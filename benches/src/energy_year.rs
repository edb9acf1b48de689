//! Writes the gallery's `energy-system` over a year, for `benches/solving.py` to solve beside HiGHS.
//!
//! `energy-year ZONES FILE`

use std::error::Error;

use lp_models::energy_system::{EnergySystem, synthetic};

const HOURS: usize = 8760;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [zones, file] = &arguments[..] else { return Err("usage: energy-year ZONES FILE".into()) };
    EnergySystem::new(synthetic(zones.parse()?, HOURS, 1))?.problem().write(file)?;
    Ok(())
}
