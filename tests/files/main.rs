//! Data and solutions as files.

#![cfg(feature = "files")]

mod corruption;
mod faults;
mod forms;
#[cfg(feature = "report")]
mod reports;
mod round_trips;

use std::path::Path;

use lp_dsl::Error;
use lp_models::transportation::{Transport, TransportData};
use tempfile::TempDir;

/// The names that choose each form of file.
const FORMS: &[&str] = if cfg!(feature = "xlsx") { &["tables", "a.json", "a.xlsx"] } else { &["tables", "a.json"] };

const CAPACITY: &str = "plant,capacity\nSeattle,350\nSan Diego,600\n";
const DEMAND: &str = "market,demand\nNew York,325\nChicago,300\nMiami,275\n";
const COST: &str = ",New York,Chicago,Miami\nSeattle,2.5,1.7,1.8\nSan Diego,3.5,1.9,1.4\n";

fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

fn transport(capacity: &str, demand: &str, cost: &str) -> TempDir {
    folder(&[("capacity.csv", capacity), ("demand.csv", demand), ("cost.csv", cost)])
}

fn optimum(path: impl AsRef<Path>) -> Result<f64, Error> {
    Ok(Transport::new(TransportData::read(path)?)?.solve()?.objective())
}

#[track_caller]
fn assert_solves(path: impl AsRef<Path>) {
    let objective = optimum(path).unwrap();
    assert!((objective - 1762.5).abs() < 1e-9, "{objective}");
}
