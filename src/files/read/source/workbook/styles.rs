//! What the styles of a sheet's cells say: that a cell is struck out, or the unit that its number is shown in.

use std::io::Cursor;

use calamine::Xlsx;

use super::unreadable;
use crate::files::read::limits::Budget;
use crate::files::read::source::grid::{DURATION, FormattedRun, Markings};

/// A warning needs only some of the cells that are struck out.
const MOST_STRUCK_OUT: usize = 1 << 20;

pub fn read(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &str,
    markings: &mut Markings,
    budget: &mut Budget,
) -> Result<(), String> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let styles = reader.styles().iter();
    let is_struck: Vec<bool> = styles.clone().map(|it| it.font.as_ref().is_some_and(|it| it.strikethrough)).collect();
    let units: Vec<String> =
        styles.map(|it| it.number_format.as_ref().map_or(String::new(), |it| unit_of(&it.format_code))).collect();
    if !is_struck.contains(&true) && units.iter().all(String::is_empty) {
        return Ok(());
    }
    // By column, the position of its latest run.
    let mut latest: Vec<usize> = Vec::new();
    while let Some((row, column, style)) = reader.next_style_id().map_err(unreadable)? {
        let number = row.saturating_add(1);
        if is_struck[style] && markings.struck_out.len() < MOST_STRUCK_OUT {
            markings.struck_out.push((number, column));
        }
        if units[style].is_empty() {
            continue;
        }
        latest.resize(latest.len().max(column as usize + 1), usize::MAX);
        match markings.formatted.get_mut(latest[column as usize]) {
            Some(run) if run.last == row && units[run.unit as usize] == units[style] => run.last = number,
            _ => {
                budget.take_cells(1)?;
                latest[column as usize] = markings.formatted.len();
                markings.formatted.push(FormattedRun { column, first: number, last: number, unit: style as u32 });
            }
        }
    }
    markings.units = units;
    Ok(())
}

/// The words and currency that a number format (ECMA-376, part 1, 18.8.31) shows with a positive number.
fn unit_of(format: &str) -> String {
    if ["[h", "[m]", "[mm]", "[s"].iter().any(|elapsed| format.to_lowercase().contains(elapsed)) {
        return DURATION.to_owned();
    }
    let (mut letters, mut shown) = (format.chars(), String::new());
    // Where the digits stand in `shown`, and whether a comma after the last of them divides what is shown by 1000.
    let (mut digits_at, mut is_scaled) = (None, false);
    while let Some(letter) = letters.next() {
        match letter {
            ';' => break,
            '"' => shown.extend(letters.by_ref().take_while(|it| *it != '"')),
            '\\' => shown.extend(letters.next()),
            // Padding.
            '_' | '*' => _ = letters.next(),
            // A colour, a condition, or a currency with its locale.
            '[' => {
                let inside: String = letters.by_ref().take_while(|it| *it != ']').collect();
                shown.push_str(inside.strip_prefix('$').and_then(|it| it.split('-').next()).unwrap_or_default());
            }
            '0' | '#' | '?' => {
                digits_at.get_or_insert(shown.len());
                shown.push(' ');
                is_scaled = false;
            }
            ',' => is_scaled = true,
            _ if letter == '$' || !letter.is_ascii() => shown.push(letter),
            _ => {}
        }
    }
    match digits_at {
        // The cell holds the number in full, and not in the thousands that follow.
        Some(at) if is_scaled => shown.truncate(at),
        // A date, or text.
        None if !format.to_lowercase().contains("general") => shown.clear(),
        _ => {}
    }
    let words = shown.split(|it: char| it.is_whitespace() || "+-−–()".contains(it));
    words.filter(|word| word.contains(|it: char| !".,:'".contains(it))).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn units_in_number_formats() {
        let cases = [
            ("General", ""),
            ("#,##0.00;[Red]\\-#,##0.00", ""),
            ("0.0%", ""),
            ("0.00E+00", ""),
            ("# ?/?", ""),
            ("yyyy\\-mm\\-dd\"T\"hh", ""),
            ("\\+0;\\-0;\"nil\"", ""),
            ("[Magenta]0", ""),
            ("[h]:mm:ss", super::DURATION),
            ("0.0 \"t\"", "t"),
            ("0\\ \\k\\g", "kg"),
            ("General\" kg\"", "kg"),
            ("0\"%\"", "%"),
            ("#,##0.00\\ [$€-407]\"/t\"", "€/t"),
            ("_(\"$\"* #,##0.00_);_(\"$\"* \\(#,##0.00\\)", "$"),
            ("[$-409]0.0", ""),
            ("£0", "£"),
            ("0.0,\" t\"", ""),
            ("[$$-409]#,##0,\"k\"", "$"),
        ];
        for (format, unit) in cases {
            assert_eq!(super::unit_of(format), unit, "{format}");
        }
    }
}
