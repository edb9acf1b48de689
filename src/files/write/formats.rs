//! Tables as CSV files, as JSON, or as a workbook. Each file is written whole or not at all.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use lp_core::format::write_whole;

use super::{Cell, Sheet};
use crate::Error;
use crate::files::{extension, failure, needs_apostrophe, unwritable};

pub fn write(mut sheets: Vec<Sheet>, path: &Path) -> Result<(), Error> {
    let written = match &*extension(path) {
        _ if path.is_dir() => folder(&mut sheets, path),
        "json" => write_whole(path, |out| json(&sheets, out)),
        #[cfg(feature = "xlsx")]
        "xlsx" => workbook(&mut sheets)
            .map_err(io::Error::other)
            .and_then(|bytes| write_whole(path, |out| out.write_all(&bytes))),
        #[cfg(not(feature = "xlsx"))]
        "xlsx" => return Err(failure(path, crate::files::NO_WORKBOOKS)),
        other if other.is_empty() || other.contains(|letter: char| !letter.is_ascii_alphabetic()) => {
            folder(&mut sheets, path)
        }
        _ => {
            return Err(failure(
                path,
                "tables are written to a folder (a name with no extension), an .xlsx workbook or a .json file",
            ));
        }
    };
    written.map_err(|error| unwritable(path, &error))
}

/// Names that differ in more than their case, and are at most this long.
fn make_unique(sheets: &mut [Sheet], most: usize) {
    // Excel keeps one name for itself, and Windows some more.
    let mut taken: HashSet<String> = ["history", "con", "prn", "aux", "nul"].map(String::from).into();
    // Ours give way to the modeller's.
    let (ours, theirs): (Vec<_>, Vec<_>) = sheets.iter_mut().partition(|sheet| sheet.is_scalars);
    for sheet in theirs.into_iter().chain(ours) {
        let with_marks = |marks: usize| {
            sheet
                .name
                .chars()
                .take(most.saturating_sub(marks))
                .chain(std::iter::repeat_n('_', marks))
                .collect::<String>()
        };
        sheet.name = (0..=most).map(with_marks).find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
}

/// The shortest digits that read back as the same number.
fn digits(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

fn folder(sheets: &mut [Sheet], path: &Path) -> io::Result<()> {
    make_unique(sheets, 200);
    std::fs::create_dir_all(path)?;
    // All are written before any is put in place, so that a full disk leaves no mix of old and new tables.
    let drafts = tempfile::Builder::new().prefix(".draft").tempdir_in(path)?;
    let files: Vec<String> = sheets.iter().map(|sheet| format!("{}.csv", sheet.name)).collect();
    sheets
        .iter()
        .zip(&files)
        .try_for_each(|(sheet, file)| write_whole(&drafts.path().join(file), |out| csv(sheet, out)))?;
    files.iter().try_for_each(|file| std::fs::rename(drafts.path().join(file), path.join(file)))
}

fn csv(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    let field = |cell: &Cell| match cell {
        Cell::Text(text) if needs_apostrophe(text) => format!("'{text}"),
        Cell::Text(text) | Cell::Word(text) => text.clone(),
        Cell::Number(f64::NEG_INFINITY) => "'-inf".to_owned(),
        Cell::Number(number) => digits(*number),
    };
    let texts =
        || sheet.rows.iter().flatten().filter_map(|cell| if let Cell::Text(text) = cell { Some(text) } else { None });
    // Without the mark, Excel takes UTF-8 for a code page.
    if texts().chain(&sheet.header).any(|text| !text.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    // A spreadsheet that splits at another delimiter must not find a formula after it.
    let style = if texts().any(|text| text.contains([';', '\t', '|'])) {
        csv::QuoteStyle::NonNumeric
    } else {
        csv::QuoteStyle::Necessary
    };
    let mut writer = csv::WriterBuilder::new().quote_style(style).from_writer(out);
    writer.write_record(&sheet.header)?;
    sheet.rows.iter().try_for_each(|row| writer.write_record(row.iter().map(field)))?;
    writer.flush()
}

fn json(sheets: &[Sheet], out: &mut dyn Write) -> io::Result<()> {
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let value = |cell: &Cell| match cell {
        Cell::Number(number) if number.is_finite() => digits(*number),
        Cell::Number(number) => quoted(&number.to_string()),
        Cell::Word(word) => word.clone(),
        Cell::Text(text) => quoted(text),
    };
    let mut taken: HashSet<String> =
        sheets.iter().filter(|sheet| !sheet.is_scalars).map(|sheet| sheet.name.clone()).collect();
    let mut separator = "{";
    let mut start = |name: &str, out: &mut dyn Write| {
        write!(out, "{}\n  {}: ", std::mem::replace(&mut separator, ","), quoted(name))
    };
    for sheet in sheets {
        if sheet.is_scalars {
            for row in &sheet.rows {
                let [Cell::Text(name), cell] = &row[..] else { continue };
                start(
                    &(0..)
                        .map(|marks| name.clone() + &"_".repeat(marks))
                        .find(|name| taken.insert(name.clone()))
                        .unwrap_or_default(),
                    out,
                )?;
                out.write_all(
                    if matches!(cell, Cell::Text(text) if text.is_empty()) { "null".to_owned() } else { value(cell) }
                        .as_bytes(),
                )?;
            }
            continue;
        }
        start(&sheet.name, out)?;
        for (at, row) in sheet.rows.iter().enumerate() {
            let fields: Vec<_> =
                sheet.header.iter().zip(row).map(|(key, cell)| format!("{}: {}", quoted(key), value(cell))).collect();
            let entry = if let [only] = &row[..] { value(only) } else { format!("{{{}}}", fields.join(", ")) };
            write!(out, "{}\n    {entry}", if at == 0 { "[" } else { "," })?;
        }
        out.write_all(if sheet.rows.is_empty() { b"[]" } else { b"\n  ]" })?;
    }
    out.write_all(if sheets.is_empty() { b"{}\n" } else { b"\n}\n" })
}

#[cfg(feature = "xlsx")]
fn workbook(sheets: &mut [Sheet]) -> Result<Vec<u8>, String> {
    use rust_xlsxwriter::{Format, Workbook, XlsxError};
    /// Spreadsheets keep this many digits of a number.
    const MOST_DIGITS: usize = 15;
    make_unique(sheets, 31);
    let (mut workbook, bold) = (Workbook::new(), Format::new().set_bold());
    let mut add = |sheet: &Sheet| -> Result<(), XlsxError> {
        let page = workbook.add_worksheet().set_name(&sheet.name)?.set_freeze_panes(1, 0)?;
        page.write_row_with_format(0, 0, &sheet.header, &bold)?;
        for (row, cells) in (1..).zip(&sheet.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Number(number) if number.is_finite() => page.write_number(row, column, *number),
                    Cell::Number(number) => page.write_string(row, column, number.to_string()),
                    Cell::Word(word) if let Ok(flag) = word.parse() => page.write_boolean(row, column, flag),
                    Cell::Word(word)
                        if word.len() <= MOST_DIGITS
                            && let Ok(number) = word.parse::<f64>() =>
                    {
                        page.write_number(row, column, number)
                    }
                    Cell::Text(text) | Cell::Word(text) => page.write_string(row, column, text),
                }?;
            }
        }
        page.autofit();
        Ok(())
    };
    for sheet in &*sheets {
        add(sheet).map_err(|error| {
            format!("`{}` does not fit a sheet ({error}); write a folder of CSV files instead", sheet.name)
        })?;
    }
    workbook.save_to_buffer().map_err(|error| error.to_string())
}
