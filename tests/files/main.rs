//! Data and solutions as files.

#![cfg(feature = "files")]

mod account;
mod corruption;
mod faults;
mod forms;
mod guesses;
mod indexed_sets;
mod layouts;
mod limits;
mod ordinary;
mod pandas;
mod parts;
#[cfg(feature = "report")]
mod reports;
mod round_trips;
mod saving;
#[cfg(feature = "xlsx")]
mod workbooks;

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

/// Writes lines of cells between bars into a sheet: numbers as numbers, and what starts with `=` as a formula.
#[cfg(feature = "xlsx")]
fn fill(sheet: &mut rust_xlsxwriter::Worksheet, text: &str) {
    for (row, line) in (0..).zip(text.lines()) {
        for (column, cell) in (0..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number),
                _ if cell.starts_with('=') => sheet.write_formula(row, column, cell),
                _ => sheet.write(row, column, cell.trim_start_matches('\'')),
            }
            .unwrap();
        }
    }
}

fn transport(capacity: &str, demand: &str, cost: &str) -> TempDir {
    folder(&[("capacity.csv", capacity), ("demand.csv", demand), ("cost.csv", cost)])
}

fn optimum(path: impl AsRef<Path>) -> Result<f64, Error> {
    Ok(Transport::new(TransportData::read(path)?)?.solve()?.objective())
}

/// A gallery model's optimum on some data, and its warnings or its errors.
fn outcome(model: &str, path: impl AsRef<Path>) -> (Option<f64>, String) {
    match lp_models::gallery().iter().find(|entry| entry.name() == model).unwrap().build_from(path) {
        Err(error) => (None, error.to_string()),
        Ok(built) => {
            let warnings = built.account().unwrap().warnings().iter().map(|warning| format!("{warning}\n"));
            (
                built.solve_with(&lp_dsl::Options::new()).ok().map(|plan| (plan.objective() * 1e6).round() / 1e6),
                warnings.collect(),
            )
        }
    }
}

#[track_caller]
fn assert_clean(model: &str, path: impl AsRef<Path>, objective: f64) {
    assert_eq!(outcome(model, path), (Some(objective), String::new()));
}

/// With no objective it is an error, and with one a warning.
#[track_caller]
fn assert_told(model: &str, path: impl AsRef<Path>, objective: Option<f64>, parts: &[&str]) {
    let (found, messages) = outcome(model, path);
    assert_eq!(found, objective, "{messages}");
    parts.iter().for_each(|part| assert!(messages.contains(part), "{part:?} is not in:\n{messages}"));
}

/// Two alloys, of which the cheap one is short: 400 kg at 2 and 600 kg at 5 make 3800. Without the limit it is 2000.
fn blending(more: &[(&str, &str)]) -> TempDir {
    let files = [
        ("price.csv", "alloy,price\nscrap,2\ningot,5\n"),
        ("Metals.csv", "metal\nlead\n"),
        ("scalars.csv", "order,1000\n"),
    ];
    folder(&[&files, more].concat())
}

/// Ten are made each month, and only what is made early can be sold late. In the calendar's order it is 285.
fn factory(market: &str) -> TempDir {
    folder(&[
        ("products.csv", "product,profit\npump,10\n"),
        ("machines.csv", "machine,installed\nlathe,1\n"),
        ("hours.csv", "machine,product,hours\nlathe,pump,1\n"),
        ("scalars.csv", "working_hours,10\nholding,1\nmost_stock,100\nfinal_stock,0\n"),
        ("market.csv", market),
    ])
}

#[track_caller]
fn assert_solves(path: impl AsRef<Path>) {
    let objective = optimum(path).unwrap();
    assert!((objective - 1762.5).abs() < 1e-9, "{objective}");
}
