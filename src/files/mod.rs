//! A model's data and its solutions as files: a folder of CSV tables, a workbook, or JSON.

mod indices;
mod read;
mod write;

use std::path::Path;

pub use self::read::{ParsedLabel, Probe, Readable, Reader, WithFromStr, WithoutFromStr, read};
pub use self::write::write_data;
use crate::Error;

/// The letters that make a spreadsheet take a cell for a formula, or that it would trim.
const ACTIVE_STARTS: [char; 8] = ['=', '+', '-', '@', '\t', '\r', '\n', ' '];

/// What a table has for a parameter with no index that is left to its default.
const DEFAULT_MARK: &str = "(default)";

/// Whether a CSV cell with this text is written after an apostrophe, which reading takes off again.
fn needs_apostrophe(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(ACTIVE_STARTS)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::from_messages(vec![format!("{}: {cause}", lp_core::harmless(path.display()))])
}

fn unwritable(path: &Path, cause: &std::io::Error) -> Error {
    failure(path, format!("it cannot be written: {cause}"))
}

#[cfg(not(feature = "xlsx"))]
const NO_WORKBOOKS: &str = "workbooks need the feature `xlsx` of lp-dsl";
