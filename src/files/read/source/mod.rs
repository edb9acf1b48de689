//! Files to grids: a grid for each CSV file, each sheet of a workbook, and each table in a JSON file.

mod delimited;
mod grid;
mod json;
mod json_parts;
mod json_tree;
#[cfg(feature = "xlsx")]
mod workbook;

use std::io::Read;
use std::path::{Path, PathBuf};

use lp_core::harmless;

pub use self::grid::{DURATION, Grid, Origin, Spot, Value};
use super::findings::Findings;
use super::limits::{self, Budget, MOST_FILE_BYTES, NO_MEMORY};
use super::text::units;
use super::wanted::Vocabulary;
use crate::files::extension;
use crate::files::write::is_result;

#[derive(Default)]
pub struct Source {
    pub grids: Vec<Grid>,
    /// The files in a folder that were not opened.
    pub unopened: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Delimited,
    Json,
    Workbook,
}

impl Format {
    fn of(path: &Path) -> Option<Self> {
        match &*extension(path) {
            "csv" | "tsv" | "txt" => Some(Self::Delimited),
            "json" => Some(Self::Json),
            "xlsx" | "xlsm" => Some(Self::Workbook),
            _ => None,
        }
    }

    fn parse(self, path: &Path, vocabulary: &Vocabulary, budget: &mut Budget) -> Result<Vec<Grid>, String> {
        let bytes = bytes(path)?;
        match self {
            Self::Delimited => delimited::parse(path, &bytes, budget).map(|grid| vec![grid]),
            Self::Json => json::parse(path, &bytes, vocabulary, budget),
            #[cfg(feature = "xlsx")]
            Self::Workbook => workbook::parse(path, &bytes, budget),
            #[cfg(not(feature = "xlsx"))]
            Self::Workbook => Err(crate::files::NO_WORKBOOKS.into()),
        }
    }
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Whether a file of this name usually holds tables, even if they cannot be read.
pub fn may_hold_tables(path: &Path) -> bool {
    matches!(&*extension(path), "json" | "xlsx" | "xlsm" | "xls" | "xlsb" | "ods" | "parquet" | "numbers")
}

fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    let too_large = || limits::too_large("it is", MOST_FILE_BYTES);
    let file = std::fs::File::open(path).map_err(|error| error.to_string())?;
    let (size, mut bytes) = (file.metadata().map_or(0, |it| it.len()), Vec::new());
    if size > MOST_FILE_BYTES {
        return Err(too_large());
    }
    bytes.try_reserve_exact(size as usize).map_err(|_| NO_MEMORY)?;
    file.take(MOST_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn files_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    // Editors and other systems leave such files beside the real ones.
    let is_litter = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']));
    files.retain(|path| path.is_file() && !is_litter(path));
    files.sort();
    Ok(files)
}

pub fn load(path: &Path, vocabulary: &Vocabulary, findings: &mut Findings) -> Source {
    let (mut source, mut budget) = (Source::default(), Budget::default());
    let mut refuse = |path: &Path, cause: &str| {
        findings.faults.add("files that cannot be read", || format!("{}: {cause}", harmless(path.display())));
    };
    let is_folder = path.is_dir();
    let files = match Format::of(path) {
        _ if is_folder => files_in(path).map_err(|error| error.to_string()),
        _ if !path.exists() => Err("there is no such file or folder".to_owned()),
        Some(_) => Ok(vec![path.to_owned()]),
        None => Err("data is read from a folder of CSV files, an .xlsx workbook or a .json file".to_owned()),
    };
    let files = files.inspect_err(|cause| refuse(path, cause)).unwrap_or_default();
    let is_output = |file: &Path| is_folder && is_result(file, vocabulary.schema);
    let has_csv = files.iter().any(|file| matches!(&*extension(file), "csv" | "tsv") && !is_output(file));
    for file in files {
        // Notes, results and backups lie in folders too, so other files than CSV count only under a name of the model.
        let is_named = || vocabulary.is_table_name(&stem(&file));
        let format = Format::of(&file).filter(|format| match format {
            _ if is_output(&file) => false,
            Format::Delimited => !is_folder || extension(&file) != "txt" || is_named(),
            _ => !has_csv || is_named(),
        });
        let is_secondary = has_csv && format != Some(Format::Delimited);
        match format.map(|format| format.parse(&file, vocabulary, &mut budget)) {
            Some(Ok(mut grids)) => {
                grids.iter_mut().for_each(|grid| grid.is_secondary = is_secondary);
                source.grids.extend(grids);
            }
            Some(Err(cause)) if !is_secondary => refuse(&file, &cause),
            _ => source.unopened.push(file),
        }
    }
    drop_common_prefix(&mut source.grids, vocabulary);
    source
}

/// LibreOffice saves the sheets of `Plan.xlsx` as `Plan-cost.csv`, `Plan-demand.csv` and so on.
fn drop_common_prefix(grids: &mut [Grid], vocabulary: &Vocabulary) {
    let Some(first) = grids.first().filter(|_| grids.len() > 1).map(|grid| grid.name.clone()) else { return };
    let mut prefixes = first.rmatch_indices(['-', '_']).map(|(at, _)| &first[..=at]);
    let Some(prefix) = prefixes.find(|prefix| grids.iter().all(|grid| grid.name.starts_with(prefix))) else { return };
    if vocabulary.is_table_name(prefix) || grids.iter().any(|grid| vocabulary.declared(&grid.name).is_some()) {
        return;
    }
    // The prefix may state a unit or a scale for all.
    if units::stated_in(&prefix.replace('-', " "), "").is_empty() {
        grids.iter_mut().for_each(|grid| grid.name.replace_range(..prefix.len(), ""));
    }
}
