//! The sheets of an `.xlsx` workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::sheet::{Cell, MOST_CELLS, Origin, Sheet};

fn cell(data: &DataRef) -> Cell {
    match data {
        DataRef::Empty => Cell::Empty,
        DataRef::Int(number) => Cell::Number(*number as f64),
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::SharedString(text) => Cell::from_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Cell::from_text(text),
        DataRef::Bool(flag) => Cell::from_text(&flag.to_string()),
        DataRef::Error(error) => Cell::from_text(&error.to_string()),
        DataRef::DateTime(date) if date.is_duration() || !(0.0..3e6).contains(&date.as_f64()) => {
            Cell::Number(date.as_f64())
        }
        DataRef::DateTime(date) => Cell::from_text(&match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        }),
    }
}

pub fn parse(file: &str, bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let unreadable = |error: XlsxError| format!("it cannot be read as an .xlsx workbook: {error}");
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut sheets, mut total) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        // Cell by cell, since a far corner would make the whole range huge.
        let mut reader = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(unreadable)?,
        };
        let mut sheet =
            Sheet { source: format!("{file}, sheet {name:?}"), name, origin: Origin::Workbook, rows: Vec::new() };
        let (mut number, mut cells) = (0, Vec::new());
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
            let lacks_result = found.formula.is_some() && found.value == DataRef::Empty;
            let ((row, column), value) = (found.pos, if lacks_result { Cell::Formula } else { cell(&found.value) });
            if row as usize + 1 != number {
                sheet.push(std::mem::replace(&mut number, row as usize + 1), std::mem::take(&mut cells));
            }
            total += (column as usize + 1).saturating_sub(cells.len()).max(1) * usize::from(!value.is_empty());
            if total > MOST_CELLS {
                return Err(format!("it has more than {MOST_CELLS} cells"));
            } else if !value.is_empty() {
                cells.resize(cells.len().max(column as usize + 1), Cell::Empty);
                cells[column as usize] = value;
            }
        }
        sheet.push(number, cells);
        sheets.push(sheet);
    }
    Ok(sheets)
}
