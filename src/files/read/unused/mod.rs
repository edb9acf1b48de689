//! The files, tables, columns and rows that gave the model nothing.

mod search;
mod strays;

use std::collections::HashSet;
use std::path::PathBuf;

use lp_core::harmless;
use lp_engine::count;

pub use self::search::Search;
use super::bind::{Binding, Line, Reading};
use super::layout::{Table, sample};
use super::source::{self, Spot};
use super::text::quoted;
use crate::data::account::{Unused, UnusedKind};

/// So many leftovers are compared with each declaration.
const MOST_COMPARED: usize = 2000;

/// Something that was not used, with what could tell whose it is.
pub struct Leftover<'t> {
    pub unused: Unused,
    /// What it is called, from the most telling.
    names: Vec<String>,
    shape: Shape<'t>,
}

#[derive(Clone, Copy)]
enum Shape<'t> {
    File {
        may_hold_tables: bool,
    },
    Table(&'t Table<'t>),
    /// At a position among the columns.
    Column(&'t Table<'t>, usize),
    Row(&'t Table<'t>, u32),
    /// Figures whose rows are used, and whose columns are too.
    Block(&'t Table<'t>),
    /// A title, a note or a total.
    Remark,
}

#[derive(Clone, Copy, PartialEq)]
enum RowKind {
    Title,
    Body,
    Note,
    Total,
    Header,
}

fn row_text(table: &Table, row: u32) -> String {
    table.cells_in(&[row]).next().map(|(_, value)| value.text().into_owned()).unwrap_or_default()
}

/// The first and the last figure that lie in a row of one reading and in a column of another, and belong to neither.
fn block(table: &Table, readings: &[&Reading], columns: &HashSet<u32>) -> Option<(Spot, Spot)> {
    let (mut holders, mut ends) = (Vec::<&Reading>::new(), None);
    for row in table.body.iter().filter(|_| readings.len() > 1) {
        holders.clear();
        holders.extend(readings.iter().filter(|it| it.repeats || it.rows.binary_search(row).is_ok()));
        if holders.iter().all(|it| it.repeats) || holders.len() == readings.len() {
            continue;
        }
        let is_held = |column: u32| {
            holders.iter().any(|it| {
                it.columns.binary_search(&column).is_ok() || it.axes.iter().any(|axis| axis.column() == Some(column))
            })
        };
        let figures = table.cells_in(std::slice::from_ref(row)).filter(|it| it.1.is_figure()).map(|it| it.0);
        for spot in figures.filter(|spot| columns.contains(&spot.column) && !is_held(spot.column)) {
            ends = Some((ends.map_or(spot, |(first, _)| first), spot));
        }
    }
    ends
}

fn of_used_table<'t>(
    table: &'t Table<'t>,
    readings: &[&Reading],
    totals: &[(usize, Line)],
    all: &mut Vec<Leftover<'t>>,
) {
    let grid = table.grid;
    let mut columns: HashSet<u32> = readings.iter().flat_map(|it| it.used_columns()).collect();
    columns.extend(
        readings
            .iter()
            .flat_map(|it| it.captions.iter().filter(|spot| it.rows.contains(&spot.row)).map(|spot| spot.column)),
    );
    let is_total = |line: Line| totals.binary_search(&(table.number, line)).is_ok();
    for (at, column) in table.columns.iter().enumerate().filter(|(_, column)| !columns.contains(&column.at)) {
        let names: Vec<String> = table.headings(column).map(|it| it.text().into_owned()).collect();
        let heading =
            names.first().map_or("a column with no heading".to_owned(), |name| format!("the column {}", quoted(name)));
        let (what, shape) = if is_total(Line::Column(column.at)) {
            (format!("{heading}, a total"), Shape::Remark)
        } else {
            (heading, Shape::Column(table, at))
        };
        all.push(Leftover {
            unused: Unused::new(UnusedKind::Column, grid.column_place(column.at), what),
            names,
            shape,
        });
    }
    all.extend(block(table, readings, &columns).map(|(first, last)| {
        let (what, shape) =
            if first == last { ("a figure", Shape::Remark) } else { ("a block of figures", Shape::Block(table)) };
        Leftover {
            unused: Unused::new(UnusedKind::Table, grid.range_place(first, last), what.to_owned()),
            names: Vec::new(),
            shape,
        }
    }));
    let first = table.titles.iter().chain(&table.header).chain(&table.body).next().copied().unwrap_or(0);
    let mut is_used = vec![false; table.body.last().map_or(0, |last| (last + 1 - first) as usize)];
    for row in readings.iter().flat_map(|it| it.rows.iter().chain(&it.header)) {
        is_used.get_mut(row.wrapping_sub(first) as usize).into_iter().for_each(|it| *it = true);
    }
    let is_caption = |row: &u32| readings.iter().any(|it| it.captions.iter().any(|spot| spot.row == *row));
    let titles = table.titles.iter().filter(|row| !is_caption(row)).map(|row| (*row, RowKind::Title));
    let body = table.body.iter().filter(|row| !is_used[(**row - first) as usize]);
    let body = body.map(|row| (*row, if is_total(Line::Row(*row)) { RowKind::Total } else { RowKind::Body }));
    let notes =
        table.notes.iter().map(|row| (*row, if table.repeats_header(*row) { RowKind::Header } else { RowKind::Note }));
    let mut rows: Vec<_> = titles.chain(body).chain(notes).collect();
    rows.sort_unstable_by_key(|it| it.0);
    for (row, kind) in rows {
        let text = quoted(&row_text(table, row));
        let (what, shape) = match kind {
            RowKind::Title => (format!("a title, {text}"), Shape::Row(table, row)),
            RowKind::Body => (format!("the row {text}"), Shape::Row(table, row)),
            RowKind::Note => (format!("a note, {text}"), Shape::Row(table, row)),
            RowKind::Total => (format!("a total, {text}"), Shape::Remark),
            RowKind::Header => (format!("the header again, {text}"), Shape::Remark),
        };
        let names = table
            .cells_in(&[row])
            .take(3)
            .map(|it| it.1.words().to_owned())
            .filter(|_| kind == RowKind::Body)
            .collect();
        all.push(Leftover { unused: Unused::new(UnusedKind::Row, grid.row_place(row), what), names, shape });
    }
}

pub fn leftovers<'t>(tables: &'t [Table<'t>], unopened: &[PathBuf], binding: &Binding) -> Vec<Leftover<'t>> {
    let mut all = Vec::new();
    for table in tables {
        let readings: Vec<&Reading> = binding.readings.iter().flatten().filter(|it| it.table == table.number).collect();
        if !readings.is_empty() {
            of_used_table(table, &readings, &binding.totals, &mut all);
        } else if table.grid.height() > 0 {
            let rows = table.titles.len() + table.header.len() + table.body.len() + table.notes.len();
            let what = format!(
                "a {}table of {}",
                if table.grid.is_hidden { "hidden " } else { "" },
                count(rows, "row", "rows")
            );
            let captions =
                table.cells_in(&table.titles).chain(table.cells_in(&table.header)).map(|it| it.1.words().to_owned());
            let first_column = sample(&table.body).map(|row| row_text(table, *row)).filter(|_| table.columns.len() > 1);
            let names =
                [table.grid.name.clone()].into_iter().chain(captions.take(50)).chain(first_column.take(50)).collect();
            all.push(Leftover {
                unused: Unused::new(UnusedKind::Table, table.place(), what),
                names,
                shape: Shape::Table(table),
            });
        }
    }
    all.extend(unopened.iter().map(|file| Leftover {
        unused: Unused::new(UnusedKind::File, harmless(file.display()), "a file that was not read".to_owned()),
        names: vec![source::stem(file)],
        shape: Shape::File { may_hold_tables: source::may_hold_tables(file) },
    }));
    all
}
