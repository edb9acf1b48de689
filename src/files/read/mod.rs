//! Reads a model's data: files to sheets, sheets to each declaration's cells, cells to typed fields.
//!
//! The data is then checked as `new` would, and each fault is traced back to its cell.

mod delimited;
mod json;
mod layout;
mod matching;
mod numbers;
mod sheet;
mod typed;
pub(super) mod wanted;
#[cfg(feature = "xlsx")]
mod workbook;

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use lp_engine::schema::ItemId;
use lp_engine::{Fault, Place, count, nearest};

use self::layout::{Entries, Layout};
use self::matching::Matching;
use self::sheet::Sheet;
pub use self::sheet::Spot;
pub use self::typed::{Probe, Reader, WithFromStr, WithoutFromStr};
use self::wanted::Wanted;
use super::{extension, failure};
use crate::__private::Data;
use crate::Error;

const MOST_BYTES: u64 = 2 << 30;
const MOST_MESSAGES: usize = 100;

fn is_table(path: &Path) -> bool {
    matches!(&*extension(path), "csv" | "tsv" | "txt")
}

fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MOST_BYTES { Err("it is larger than 2 GiB".into()) } else { Ok(bytes) }
}

fn table_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    // Editors and other systems leave such files beside the real ones.
    let is_litter = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']));
    files.retain(|path| path.is_file() && is_table(path) && !is_litter(path));
    files.sort();
    Ok(files)
}

fn sheets(path: &Path, wanted: &[Wanted]) -> Result<Vec<Sheet>, Error> {
    let (file, fail) = (path.display().to_string(), |cause| failure(path, cause));
    let files = match &*extension(path) {
        _ if path.is_dir() => table_files(path).map_err(|error| fail(error.to_string()))?,
        _ if is_table(path) => vec![path.to_owned()],
        "json" => return bytes(path).and_then(|bytes| json::parse(&file, &bytes)).map_err(fail),
        #[cfg(feature = "xlsx")]
        "xlsx" | "xlsm" => return bytes(path).and_then(|bytes| workbook::parse(&file, &bytes)).map_err(fail),
        #[cfg(not(feature = "xlsx"))]
        "xlsx" | "xlsm" => return Err(fail(super::NO_WORKBOOKS.into())),
        _ if path.exists() => {
            return Err(fail("data is read from a folder of CSV files, an .xlsx workbook or a .json file".into()));
        }
        _ => return Err(fail("there is no such file or folder".into())),
    };
    let (mut sheets, mut problems) = (Vec::new(), Vec::new());
    for file in files {
        let (name, source) =
            (file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), file.display().to_string());
        // Notes are text files too, so one counts only under a declaration's name.
        if extension(&file) != "txt" || wanted.iter().any(|wanted| wanted.names_sheet(&name)) {
            match bytes(&file).and_then(|bytes| delimited::parse(name, source.clone(), &bytes)) {
                Ok(sheet) => sheets.push(sheet),
                Err(cause) => problems.push(format!("{source}: {cause}")),
            }
        }
    }
    if problems.is_empty() { Ok(sheets) } else { Err(Error::from_messages(problems)) }
}

/// Each wanted declaration's cells, and the sheets that hold none.
fn lay_out<'s>(
    wanted: &[Wanted],
    sheets: &'s [Sheet],
    problems: &mut Vec<String>,
) -> (Vec<Option<Entries>>, Vec<&'s Sheet>) {
    let (mut tables, mut unused): (Vec<Option<Entries>>, _) = (wanted.iter().map(|_| None).collect(), Vec::new());
    for (number, sheet) in sheets.iter().enumerate() {
        let found = Layout { wanted, sheet, number, problems }.entries();
        unused.extend(found.is_empty().then_some(sheet));
        for entries in found {
            let (at, place) = (
                entries.wanted,
                entries.values.first().filter(|_| entries.labels.is_empty()).map(|it| it.place(sheets)),
            );
            if let Some(earlier) = tables[at].replace(entries) {
                let (place, name) = (place.unwrap_or_else(|| sheet.source.clone()), wanted[at].name);
                problems
                    .push(format!("{place}: `{name}` is given a second time, after {}", sheets[earlier.sheet].source));
            }
        }
    }
    (tables, unused)
}

/// The decimal mark that each sheet's numbers show, or else those of the sheets that are delimited like it.
fn decimal_marks(wanted: &[Wanted], sheets: &[Sheet], tables: &[Option<Entries>]) -> Vec<Option<numbers::Mark>> {
    let mark_of = |counts: &dyn Fn(usize) -> bool| {
        let numeric =
            tables.iter().flatten().filter(|table| wanted[table.wanted].holds_numbers() && counts(table.sheet));
        numbers::evident_mark(numeric.flat_map(|table| &table.values).map(|spot| spot.cell(sheets)))
    };
    let own: Vec<_> = (0..sheets.len()).map(|number| mark_of(&|sheet| sheet == number)).collect();
    let of_kind = |number: usize| {
        let mut marks = own
            .iter()
            .zip(sheets)
            .filter(|(_, sheet)| sheet.origin == sheets[number].origin)
            .filter_map(|(mark, _)| *mark);
        marks.next().filter(|first| marks.all(|mark| mark == *first))
    };
    (0..sheets.len()).map(|number| own[number].or_else(|| of_kind(number))).collect()
}

/// Reports the declarations that have no table, and returns them.
fn report_absent(path: &Path, matching: &mut Matching, unused: &[&Sheet]) -> HashSet<ItemId> {
    let mut absent = HashSet::new();
    for (wanted, _) in matching.wanted.iter().zip(&matching.tables).filter(|(_, table)| table.is_none()) {
        let near = nearest(wanted.name, unused.iter().map(|sheet| &sheet.name));
        let help = match &near {
            Some(near) => format!("is it in {near:?}? Name the table `{}`", wanted.name),
            None if wanted.is_scalar() => format!("add a row `{}, value` to a table of names and values", wanted.name),
            None if wanted.holds.is_some() => format!("add a table named `{0}`, or head a column `{0}`", wanted.name),
            None => format!("add a table named `{}`", wanted.name),
        };
        if near.is_some() || !wanted.has_default {
            let declaration = matching.schema.items[wanted.id].describe();
            matching
                .problems
                .push(format!("{}: there is no table for the {declaration}\nhelp: {help}", path.display()));
            absent.insert(wanted.id);
        }
    }
    absent
}

pub fn read<D: Data>(path: &Path) -> Result<D, Error> {
    let (schema, mut problems) = (D::schema(), Vec::new());
    let wanted = wanted::all(schema);
    let sheets = sheets(path, &wanted)?;
    let (tables, unused) = lay_out(&wanted, &sheets, &mut problems);
    let mut matching = Matching { schema, wanted: &wanted, sheets: &sheets, tables, problems: &mut problems };
    matching.orient_matrices();
    matching.settle_headers();
    let inferred = matching.infer_sets();
    matching.respell_labels();
    let (absent, tables) = (report_absent(path, &mut matching, &unused), matching.tables);
    let (marks, parse_custom) = (decimal_marks(&wanted, &sheets, &tables), D::parse_label);
    let mut reader = Reader {
        schema,
        wanted: &wanted,
        sheets: &sheets,
        tables,
        marks,
        parse_custom,
        problems,
        incomplete: HashSet::new(),
    };
    let Some(data) = D::from_tables(&mut reader) else { return Err(all_at_once(reader.problems)) };
    // Nothing is judged by a stand-in, or by a set that lacks a member.
    let is_unsound = |id: &&ItemId| wanted.iter().any(|it| it.id == **id && (it.is_scalar() || it.holds.is_none()));
    let unknown: Vec<ItemId> = absent.iter().chain(reader.incomplete.iter().filter(is_unsound)).copied().collect();
    for fault in lp_engine::check_data(*schema, &data, &unknown).err().unwrap_or_default() {
        let message = traced(&fault, &reader, &inferred, path);
        reader.problems.extend(message);
    }
    if reader.problems.is_empty() { Ok(data) } else { Err(all_at_once(reader.problems)) }
}

/// A fault with the place of its cell, unless it follows from one that has been reported or is left to `new`.
fn traced(fault: &Fault, reader: &Reader, inferred: &HashMap<ItemId, String>, path: &Path) -> Option<String> {
    let at = reader.wanted.iter().position(|wanted| wanted.id == fault.item);
    let table = at.and_then(|at| reader.tables[at].as_ref());
    let spot = match fault.place {
        Place::Size => return None,
        Place::Label(label) => table.and_then(|table| table.labels.get(label)),
        Place::Value(entry) => table.and_then(|table| table.values.get(entry)),
        _ if reader.incomplete.contains(&fault.item) || (table.is_none() && !reader.problems.is_empty()) => {
            return None;
        }
        _ => None,
    };
    let whole = || table.map_or_else(|| path.display().to_string(), |table| reader.sheets[table.sheet].source.clone());
    let sets = inferred.iter().map(|(set, source)| (reader.schema.items[*set].name, source));
    let mut notes: Vec<_> =
        sets.filter(|(set, _)| fault.message.contains(&format!("not a member of `{set}`"))).collect();
    let note =
        notes.pop().map(|(set, source)| format!("\nnote: `{set}` has no table, and takes its members from {source}"));
    // A label at the edge of a matrix belongs to many entries. Without the entry, its faults read alike and become one.
    let mut fault = fault.clone();
    if let (Some(Entries { is_matrix: true, .. }), Place::Label(_)) = (table, &fault.place)
        && let Some(end) = fault.message.find("`, in the entry (")
    {
        fault.message.truncate(end + 1);
    }
    Some(format!("{}: {fault}{}", spot.map_or_else(whole, |spot| spot.place(reader.sheets)), note.unwrap_or_default()))
}

fn all_at_once(mut problems: Vec<String>) -> Error {
    let mut seen = HashSet::new();
    problems.retain(|problem| seen.insert(problem.clone()));
    if problems.len() > MOST_MESSAGES {
        let more = problems.split_off(MOST_MESSAGES).len();
        problems.push(format!("and {}", count(more, "more fault", "more faults")));
    }
    Error::from_messages(problems)
}
