//! What to build and how to run it hour by hour, in zones that are joined by lines.

use std::f64::consts::TAU;

use lp_dsl::{Set, Table, model};

use crate::parts::{Flow, Generator, Store};

model! {
    /// What to build and how to run it hour by hour, in zones that are joined by lines.
    ///
    /// Power is in MW, energy in MWh, and money in any one currency.
    pub EnergySystem {
        set Zones;
        /// Each way between two zones is a line of its own.
        set Lines in (Zones, Zones);
        set Fuels;
        param hours: usize >= 1;
        set Hours = 0..hours;
        param years = hours / 8760;

        param load[Zones, Hours] >= 0;
        /// The share of a wind farm's capacity that the weather gives.
        param breeze[Zones, Hours] >= 0, <= 1;
        /// The same for a solar farm.
        param sunshine[Zones, Hours] >= 0, <= 1;
        /// The yearly cost of a MW of a line.
        param line_capital[Lines] >= 0;

        part wind[z in Zones]: Generator(Hours, breeze[z], years);
        part solar[z in Zones]: Generator(Hours, sunshine[z], years);
        part thermal[Zones, Fuels]: Generator(Hours, |_| 1, years);
        part battery[Zones]: Store(Hours, years);

        let surplus[h in Hours, z in Zones] = wind[z].output[h] + solar[z].output[h]
            + sum(thermal[z, f].output[h] for f in Fuels) + battery[z].output[h] - load[z, h];
        part grid[h in Hours]: Flow(Zones, Lines, surplus[h]);

        var line_size[Lines] >= 0;
        constraint transfer[h in Hours, l in Lines]: grid[h].flow[l] <= line_size[l];

        minimize cost: sum(wind[z].cost + solar[z].cost + battery[z].cost for z in Zones)
            + sum(thermal[z, f].cost for z in Zones, f in Fuels)
            + sum(years * line_capital[l] * line_size[l] for l in Lines);
    }
}

/// Three zones over a week. The profiles are synthetic.
pub fn sample() -> EnergySystemData {
    synthetic(3, 168, 1)
}

/// Zones in a ring, over some hours from the start of a year. All figures are synthetic: the costs are round numbers,
/// and the load and the weather are daily and yearly waves with noise from `seed`.
pub fn synthetic(zones: usize, hours: usize, seed: u64) -> EnergySystemData {
    let (mut random, names) =
        (fastrand::Rng::with_seed(seed), Vec::from_iter((1..=zones).map(|z| format!("zone {z}"))));
    let (mut load, mut breeze, mut sunshine) = (Vec::new(), Vec::new(), Vec::new());
    let rounded = |value: f64| (1000.0 * value).round() / 1000.0;
    for _ in 0..zones {
        let (size, mut gust, mut cloud) = (500.0 + 1000.0 * random.f64(), random.f64(), random.f64());
        for hour in (0..hours).map(|hour| hour as f64) {
            let (noon, summer) = (-(TAU * hour / 24.0).cos(), -(TAU * hour / 8760.0).cos());
            [gust, cloud] = [gust, cloud].map(|level| 0.9 * level + 0.05 + 0.3 * (random.f64() - 0.5));
            load.push(rounded(size * (1.0 + 0.2 * noon - 0.1 * summer + 0.05 * random.f64())));
            breeze.push(rounded((gust - 0.1 - 0.1 * summer).clamp(0.0, 1.0)));
            sunshine.push(rounded((noon + 0.2 * summer).clamp(0.0, 1.0) * (1.0 - 0.6 * cloud.clamp(0.0, 1.0))));
        }
    }
    let neighbours = |a: usize, b: usize| a != b && [1, zones - 1].contains(&a.abs_diff(b));
    let pairs = (0..zones).flat_map(|a| (0..zones).filter(move |b| neighbours(a, *b)).map(move |b| (a, b)));
    let lines: Set<(String, String)> = pairs.map(|(a, b)| (&*names[a], &*names[b])).collect();
    let by_zone = |value: f64| Table::in_order(vec![value; zones]);
    let by_fuel = |values: [f64; 2]| Table::in_order(values.repeat(zones));
    EnergySystemData {
        zones: names.iter().map(String::as_str).collect(),
        fuels: ["coal", "gas"].into(),
        hours,
        load: Table::in_order(load),
        breeze: Table::in_order(breeze),
        sunshine: Table::in_order(sunshine),
        line_capital: Table::in_order(vec![15_000; lines.len()]),
        lines,
        wind: EnergySystemWindData {
            existing: Table::new(),
            most: by_zone(3000.0),
            capital: by_zone(110_000.0),
            running: Table::new(),
        },
        solar: EnergySystemSolarData {
            existing: Table::new(),
            most: Table::new(),
            capital: by_zone(40_000.0),
            running: Table::new(),
        },
        thermal: EnergySystemThermalData {
            existing: by_fuel([300.0, 100.0]),
            most: by_fuel([0.0, 2000.0]),
            capital: by_fuel([200_000.0, 70_000.0]),
            running: by_fuel([60.0, 110.0]),
        },
        battery: EnergySystemBatteryData {
            efficiency: by_zone(0.9),
            duration: by_zone(4.0),
            capital: by_zone(12_000.0),
        },
    }
}
