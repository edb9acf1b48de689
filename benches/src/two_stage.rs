//! Benders on two-stage models with many scenarios.
//!
//! `two-stage MODEL SCENARIOS [FILE]` solves `farmer` or `network` on one thread a rank. With a file, it writes the
//! whole problem there instead, for a peer to solve.

use std::error::Error;
use std::time::Instant;

use lp_dsl::{Answer, Method, Options, Problem, Table, model, rank};
use lp_models::farmer::{self, Farmer, FarmerData};

model! {
    /// Build plants before the demand is known, then ship or fall short.
    #[blocks(Scenarios)]
    Network {
        set Plants = 0..6;
        set Markets = 0..10;
        set Scenarios: usize;
        param building[Plants];
        param cost[Plants, Markets];
        param demand[Scenarios, Markets];

        var capacity[Plants] >= 0;
        var ship[Scenarios, Plants, Markets] >= 0;
        var short[Scenarios, Markets] >= 0;

        minimize total: sum(building[i] * capacity[i] for i in Plants)
            + sum(sum(cost[i, j] * ship[s, i, j] for i in Plants) + 40 * short[s, j] for s in Scenarios, j in Markets) / len(Scenarios);

        constraint supply[s in Scenarios, i in Plants]: sum(ship[s, i, j] for j in Markets) <= capacity[i];
        constraint meet[s in Scenarios, j in Markets]: sum(ship[s, i, j] for i in Plants) + short[s, j] >= demand[s, j];
    }
}

fn run<'p>(
    file: Option<&String>,
    problem: impl FnOnce() -> &'p Problem,
    solve: impl FnOnce(&Options) -> Result<Answer, lp_dsl::Error>,
) -> Result<(), Box<dyn Error>> {
    if let Some(file) = file {
        return Ok(problem().write(file)?);
    }
    let start = Instant::now();
    let answer = solve(&Options::new().method(Method::Benders).threads(1))?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim();
    println!(
        "rank {}: {:.6} in {:.3?}, {} pivots, peak {peak}",
        rank().number,
        answer.objective(),
        start.elapsed(),
        answer.iterations()
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, count, file @ ..] = &arguments[..] else {
        return Err("usage: two-stage farmer|network SCENARIOS [FILE]".into());
    };
    let (count, mut random): (usize, _) = (count.parse()?, fastrand::Rng::with_seed(1));
    let mut around = |means: Vec<f64>, spread: f64| -> Vec<f64> {
        means.into_iter().map(|mean| mean * (1.0 + spread * (2.0 * random.f64() - 1.0))).collect()
    };
    if name == "farmer" {
        let model = Farmer::new(FarmerData {
            scenarios: (0..count).map(|number| number.to_string()).collect(),
            probability: Table::in_order(vec![1.0 / count as f64; count]),
            harvest: Table::in_order(around([2.5, 3.0, 20.0].repeat(count), 0.2)),
            ..farmer::sample()
        })?;
        return run(file.first(), || model.problem(), |options| Ok(Answer::clone(&*model.solve_with(options)?)));
    }
    let model = Network::new(NetworkData {
        scenarios: (0..count).into(),
        building: Table::in_order(around(vec![10.0; 6], 0.2)),
        cost: Table::in_order(around(vec![8.0; 60], 0.8)),
        demand: Table::in_order(around(vec![50.0; 10 * count], 0.6)),
    })?;
    run(file.first(), || model.problem(), |options| Ok(Answer::clone(&*model.solve_with(options)?)))
}
