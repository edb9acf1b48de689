//! The sheets of an `.xlsx` workbook.

mod hidden;
mod merges;
mod styles;
mod survey;

use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Reader, SheetVisible, Xlsx, XlsxError};

use self::merges::Merges;
use self::survey::survey;
use super::grid::{Cell, Grid, Origin, Value, ZeroFormulas};
use crate::files::read::limits::Budget;
use crate::files::read::text::quoted;

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("it cannot be read as an .xlsx workbook: {}", lp_core::harmless(cause))
}

fn store(grid: &mut Grid, data: &DataRef, budget: &mut Budget) -> Result<Cell, String> {
    let text;
    let value = match data {
        DataRef::Empty => Value::Empty,
        DataRef::Int(number) => Value::Number(*number as f64),
        DataRef::Float(number) => Value::Number(*number),
        DataRef::SharedString(text) => Value::trimmed(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::trimmed(text),
        DataRef::Bool(flag) => Value::Text(if *flag { "true" } else { "false" }),
        DataRef::Error(error) => {
            text = error.to_string();
            Value::Text(&text)
        }
        DataRef::DateTime(date) if date.is_duration() || !(0.0..3e6).contains(&date.as_f64()) => {
            Value::Number(date.as_f64())
        }
        DataRef::DateTime(date) => {
            text = match date.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
                (year, month, day, hour, minute, second, _) => {
                    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                }
            };
            Value::Text(&text)
        }
    };
    grid.store(value, budget)
}

pub fn parse(path: &Path, bytes: &[u8], budget: &mut Budget) -> Result<Vec<Grid>, String> {
    let survey = survey(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut grids, mut has_computed_formula) = (Vec::new(), false);
    let mut markings = if survey.has_hidden_lines { hidden::lines(bytes) } else { Default::default() };
    for sheet in workbook.sheets_metadata().to_vec() {
        let name = quoted(&sheet.name);
        let in_sheet = |cause: String| format!("sheet {name}: {cause}");
        let merged = survey.has_merged_cells.then(|| workbook.merge_cells_by_sheet_name(&sheet.name));
        // Cell by cell, since a far corner would make the whole range huge.
        let mut reader = match workbook.worksheet_cells_reader(&sheet.name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(unreadable)?,
        };
        let mut merges = Merges::new(merged.transpose().map_err(unreadable)?.unwrap_or_default());
        let source = format!("{}, sheet {name}", lp_core::harmless(path.display()));
        let mut grid = Grid::new(&sheet.name, path, source, Origin::Workbook);
        grid.is_hidden = sheet.visible != SheetVisible::Visible;
        let (mut row, mut cells) = (0, Vec::new());
        loop {
            let found = reader.next_cell_with_formula_metadata().map_err(unreadable)?;
            if found.as_ref().is_none_or(|found| found.pos.0 != row) && !cells.is_empty() {
                merges.spread(row, &mut cells);
                grid.push_row(row + 1, &cells, budget).map_err(in_sheet)?;
                cells.clear();
            }
            let Some(found) = found else { break };
            let cell = match (&found.formula, &found.value) {
                (Some(_), DataRef::Empty) => Cell::Unsaved,
                (Some(_), DataRef::Float(0.0) | DataRef::Int(0)) => Cell::ZeroFormula,
                (Some(_), DataRef::DateTime(date)) if date.as_f64() == 0.0 => Cell::ZeroFormula,
                (formula, value) => {
                    has_computed_formula |= formula.is_some();
                    store(&mut grid, value, budget).map_err(in_sheet)?
                }
            };
            row = found.pos.0;
            if !matches!(cell, Cell::Empty) {
                cells.resize(cells.len().max(found.pos.1 as usize + 1), Cell::Empty);
                cells[found.pos.1 as usize] = cell;
            }
        }
        drop(reader);
        grid.markings = markings.remove(&sheet.name).unwrap_or_default();
        styles::read(&mut workbook, &sheet.name, &mut grid.markings, budget).map_err(in_sheet)?;
        grids.push(grid);
    }
    // XlsxWriter saves 0 for every result. LibreOffice keeps those zeros, but drops the request to recalculate.
    let zero_formulas = match (survey.wants_recalculation, has_computed_formula) {
        (true, false) => ZeroFormulas::Placeholders,
        (false, true) => ZeroFormulas::Computed,
        _ => ZeroFormulas::Doubtful,
    };
    grids.iter_mut().for_each(|grid| grid.zero_formulas = zero_formulas);
    if let [only] = &mut grids[..]
        && is_given_name(&only.name)
    {
        only.name = super::stem(path);
    }
    Ok(grids)
}

/// Whether a program named the sheet, so that the file's name says more.
fn is_given_name(name: &str) -> bool {
    let name = name.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == ' ').to_lowercase();
    ["sheet", "data", "tabelle", "feuil", "feuille", "hoja", "foglio", "blad", "planilha", "arkusz"].contains(&&*name)
}
