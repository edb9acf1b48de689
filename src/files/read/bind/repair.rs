//! Mends what saving does to a table, or reports it: labels that stand for the blanks below them, and numbers that a
//! comma has cut in two.

use std::collections::HashSet;

use super::reading::{Axis, Reading};
use crate::files::read::findings::Findings;
use crate::files::read::layout::{Column, Table};
use crate::files::read::source::{Origin, Spot, Value};
use crate::files::read::text::names::Role;
use crate::files::read::wanted::Vocabulary;

pub fn repair(readings: &mut [Option<Reading>], tables: &[Table], vocabulary: &Vocabulary, findings: &mut Findings) {
    let mut used: Vec<HashSet<u32>> = vec![HashSet::new(); tables.len()];
    let mut label_columns: Vec<HashSet<u32>> = used.clone();
    for reading in readings.iter().flatten() {
        used[reading.table].extend(reading.used_columns());
        label_columns[reading.table].extend(reading.axes.iter().filter_map(Axis::column));
        label_columns[reading.table]
            .extend(reading.captions.iter().filter(|it| reading.rows.contains(&it.row)).map(|it| it.column));
    }
    for reading in readings.iter_mut().flatten().filter(|reading| !reading.axes.is_empty()) {
        // A row may hold only a remark beside the table.
        let (grid, columns) = (reading.grid, reading.used_columns().collect::<Vec<_>>());
        reading.rows.retain(|row| columns.iter().any(|column| !grid.get(*row, *column).is_empty()));
        let lists = reading.columns.first().filter(|_| reading.has_lists());
        let innermost = label_columns[reading.table].iter().chain(lists).copied().max().unwrap_or(0);
        fill_down(reading, &tables[reading.table], innermost);
        check_nesting(reading, vocabulary, findings);
    }
    let holds_numbers = |table: &&Table| {
        readings.iter().flatten().any(|it| it.table == table.number && vocabulary.wanted[it.wanted].holds_numbers())
    };
    for table in tables.iter().filter(holds_numbers) {
        check_spills(table, &used[table.number], findings);
    }
}

/// In a pivot table, and in merged cells that were saved as CSV, an outer label stands once for its group of rows.
fn fill_down(reading: &mut Reading, table: &Table, innermost: u32) {
    let (grid, rows) = (reading.grid, &reading.rows);
    let outer: Vec<u32> = reading.axes.iter().filter_map(Axis::column).collect();
    for axis in &mut reading.axes {
        let Axis::Down { column, sources } = axis else { continue };
        let label = |row: u32| grid.get(row, *column);
        if *column >= innermost || rows.iter().all(|row| !label(*row).is_empty()) {
            continue;
        }
        // Where labels are written in each row, a blank is one that is missing.
        let is_same_group = |pair: &[u32]| outer.iter().all(|it| it >= column || grid.get(pair[1], *it).is_empty());
        if table
            .body
            .windows(2)
            .any(|pair| !label(pair[0]).is_empty() && label(pair[0]) == label(pair[1]) && is_same_group(pair))
        {
            continue;
        }
        let (mut body, mut source) = (table.body.iter().peekable(), None);
        let source_of = |row: &u32| {
            while let Some(above) = body.next_if(|above| *above <= row) {
                source = if label(*above).is_empty() { source } else { Some(*above) };
            }
            source.filter(|_| label(*row).is_empty()).unwrap_or(*row)
        };
        *sources = Some(rows.iter().map(source_of).collect());
    }
}

/// pandas' `to_json` puts the columns outermost. Where both indices are of one set, no label shows that it has.
fn check_nesting(reading: &Reading, vocabulary: &Vocabulary, findings: &mut Findings) {
    let wanted = &vocabulary.wanted[reading.wanted];
    let is_square = matches!(&wanted.indices[..], [a, b] if a.root == b.root) && !wanted.is_set();
    if reading.grid.origin != Origin::JsonKeys || !is_square {
        return;
    }
    let label = |entry: usize, index: usize| reading.grid.at(reading.label_spot(entry, index));
    let (entries, size) =
        (reading.entries(), (0..reading.entries()).take_while(|it| label(*it, 0) == label(0, 0)).count());
    let is_full = (2..entries).contains(&size)
        && entries.is_multiple_of(size)
        && (0..entries).all(|entry| label(entry, 1) == label(entry % size, 1));
    let is_mirrored = |entry: usize| {
        let mirror = entry % size * size + entry / size;
        label(entry, 0) == label(mirror, 1) && reading.value(entry) == reading.value(mirror)
    };
    if is_full && !(entries == size * size && (0..entries).all(is_mirrored)) {
        let message = || {
            format!(
                "{}: the outer key is taken as the first index of `{}`, but pandas' `to_json` writes the second there\nhelp: write a list of records, or use `orient=\"split\"`",
                reading.grid.source, wanted.name
            )
        };
        findings.warnings.add("labels in doubt", message);
    }
}

/// Reports figures that stand where the table has none: under no heading, or among notes.
fn check_spills(table: &Table, used: &HashSet<u32>, findings: &mut Findings) {
    let grid = table.grid;
    let is_cut_by_commas = grid.origin == Origin::Delimited(b',');
    let width = table.columns.iter().rfind(|it| !table.heading(it).is_empty()).map_or(u32::MAX, |last| last.at + 1);
    let is_ragged = table.body.iter().any(|row| grid.reach(*row) != grid.reach(table.body[0]));
    let is_stray = |column: &&Column| {
        let is_of_notes = column.role == Some(Role::Note) || column.texts >= column.figures;
        (column.at >= width || is_cut_by_commas && (is_of_notes || is_ragged && 2 * column.figures <= table.body.len()))
            && !used.contains(&column.at)
    };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    // Whether a cell could be the end of the number on its left: a group of thousands, or else any digits.
    let is_cut = |row: u32, at: u32, must_be_group: bool| match (grid.get(row, at - 1), grid.get(row, at)) {
        (Value::Numeral(head), Value::Numeral(tail)) => {
            let (head, whole) =
                (head.trim_start_matches(|it: char| !it.is_ascii_digit()), tail.split('.').next().unwrap_or(tail));
            let is_group = head.len() <= 3 && whole.len() == 3;
            is_digits(head) && is_digits(whole) && used.contains(&(at - 1)) && (is_group || !must_be_group)
        }
        _ => false,
    };
    let cut_in_two = |row: u32, at: u32| {
        let (place, head, tail) =
            (grid.place(Spot { row, column: at - 1 }), grid.get(row, at - 1).text(), grid.get(row, at).text());
        format!(
            "{place}: {head} and the {tail} beside it look like one number that a comma has cut in two\nhelp: write it without the comma, or put it in quotes"
        )
    };
    // The spill has pushed out only a blank.
    let overlong = grid.overlong_rows.iter().filter_map(|number| grid.row_of(*number));
    for row in overlong.filter(|row| is_cut_by_commas && *row > 0 && table.body.binary_search(row).is_ok()) {
        if let Some(at) = (1..grid.reach(row)).find(|at| is_cut(row, *at, true)) {
            findings.warnings.add("numbers cut in two", || cut_in_two(row, at));
        }
    }
    for column in table.columns.iter().filter(|column| column.figures > 0).filter(is_stray) {
        for &row in table.body.iter().filter(|row| grid.get(**row, column.at).is_figure()) {
            let place = || grid.place(Spot { row, column: column.at });
            if column.at >= width && matches!(grid.origin, Origin::Delimited(_)) {
                findings.faults.add("numbers with no header", || {
                    format!(
                        "{}: this cell has no header\nhelp: a number or a label with the delimiter in it needs quotes",
                        place()
                    )
                });
            } else if column.at >= width {
                findings.warnings.add("numbers with no header", || {
                    format!("{}: this number has no header, and is not used", place())
                });
            } else if let Some(at) = (1..=column.at).rfind(|at| is_cut(row, *at, column.role != Some(Role::Note))) {
                let is_certain = column.role == Some(Role::Note) || column.texts > 0;
                if is_certain { &mut findings.faults } else { &mut findings.warnings }
                    .add("numbers cut in two", || cut_in_two(row, at));
            }
        }
    }
}
