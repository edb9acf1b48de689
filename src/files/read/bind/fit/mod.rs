//! Fits a declaration's indices to the columns and the header of a table.
//!
//! Each way of doing so is scored by what the headings say and by the labels that other tables have.

mod evidence;
mod lists;
mod long;
mod matrix;
mod scalars;

use std::cell::OnceCell;

use lp_engine::sentence_list;

use super::known::Known;
use super::reading::{Axis, Reading};
use crate::files::read::layout::{Column, Table, sample};
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::names::{self, Role};
use crate::files::read::text::{quoted, units};
use crate::files::read::wanted::{Vocabulary, Wanted};

/// The part of a table that a name has claimed for a declaration.
#[derive(Clone)]
pub struct Selection {
    pub wanted: usize,
    pub rows: Vec<u32>,
    /// The positions of the columns that its name heads. If there are none, any column may hold its values.
    pub headed: Vec<usize>,
    /// The positions of the columns that are other declarations'.
    pub taken: Vec<usize>,
    pub captions: Vec<Spot>,
}

pub struct Fitter<'f, 'g> {
    vocabulary: &'f Vocabulary,
    known: &'f Known<'f, 'g>,
    table: &'f Table<'g>,
    wanted: &'f Wanted,
    selection: &'f Selection,
    /// By column and then by index, what the column's heading says for it.
    name_scores: Vec<OnceCell<Vec<i32>>>,
}

/// Where an index has its labels: at a position among the columns, or at a level of the header.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Column(usize),
    Level(usize),
}

struct Assignment {
    /// By index.
    slots: Vec<Slot>,
    score: i32,
    /// Two indices of different sets could change columns and score as well.
    is_tied: bool,
    doubts: Vec<String>,
}

impl<'f, 'g> Fitter<'f, 'g> {
    pub fn new(
        vocabulary: &'f Vocabulary,
        known: &'f Known<'f, 'g>,
        table: &'f Table<'g>,
        selection: &'f Selection,
    ) -> Self {
        let (wanted, name_scores) = (&vocabulary.wanted[selection.wanted], vec![OnceCell::new(); table.columns.len()]);
        Self { vocabulary, known, table, wanted, selection, name_scores }
    }

    /// The declaration's cells, or why the table does not fit it.
    pub fn fit(&self) -> Result<Reading<'g>, String> {
        if self.wanted.is_scalar() {
            return self.scalar();
        }
        if self.selection.rows.is_empty() && self.table.columns.len() <= self.wanted.indices.len() {
            let axes = self.wanted.indices.iter().map(|_| Axis::Down { column: 0, sources: None }).collect();
            return Ok(self.reading(axes, vec![0], Vec::new(), true));
        }
        if self.wanted.is_set() {
            return match self.flagged().filter(|_| self.wanted.keys > 0 || self.wanted.is_subset()) {
                Some(reading) => Ok(reading),
                None if self.wanted.is_listing() => self.listing(),
                None if self.selection.headed.is_empty() => self.set(),
                None => Err(self.too_narrow()),
            };
        }
        let levels = self.levels();
        if !levels.is_empty() && self.runs_across(&levels) {
            self.matrix(&levels).or_else(|misfit| self.long().map_err(|_| misfit))
        } else {
            self.long()
        }
    }

    fn reading(&self, axes: Vec<Axis>, columns: Vec<u32>, doubts: Vec<String>, is_sure: bool) -> Reading<'g> {
        let (table, selection) = (self.table, self.selection);
        let mut captions = selection.captions.clone();
        if !axes.iter().any(Axis::is_across) && !self.wanted.is_set() {
            // `Profit %` says nothing of the `Profit` beside it.
            let passed_over = selection.headed.iter().map(|at| self.column(*at)).filter(|it| !columns.contains(&it.at));
            let passed_over: Vec<Spot> =
                passed_over.filter_map(|it| *it.headings.last()?).take(MOST_CANDIDATES).collect();
            captions.retain(|spot| !passed_over.contains(spot));
            let own = table.columns.iter().filter(|column| columns.contains(&column.at));
            captions.extend(
                own.flat_map(|column| column.headings.iter().flatten()).filter(|it| !selection.captions.contains(it)),
            );
        }
        let is_label = |at: u32| axes.iter().any(|axis| axis.column() == Some(at));
        let is_of_units = |column: &&Column| {
            let are_units =
                || self.cells(column).any(|it| it.is_text() && !units::stated_in(it.words(), "").is_empty());
            let is_currency = names::key(table.heading(column).words()) == "currency";
            let is_beside_name = table.header.is_empty() && self.wanted.is_scalar() && column.figures == 0;
            let is_short = || self.cells(column).all(|it| it.words().split_whitespace().count() <= 3);
            (column.role == Some(Role::Unit) || is_currency || is_beside_name && are_units() && is_short())
                && !is_label(column.at)
                && !columns.contains(&column.at)
        };
        let mut unit_columns = self.free().map(|at| &table.columns[at]).filter(is_of_units).map(|column| column.at);
        let after_values = unit_columns.clone().find(|at| columns.first().is_some_and(|first| at > first));
        Reading {
            wanted: selection.wanted,
            table: table.number,
            grid: table.grid,
            rows: selection.rows.clone(),
            unit_column: after_values.or(unit_columns.next_back()).filter(|_| self.wanted.holds_numbers()),
            columns,
            axes,
            header: table.header.clone(),
            captions,
            is_sure,
            is_margin: false,
            repeats: false,
            doubts,
        }
    }

    /// The positions of the columns that no name has claimed.
    fn free(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        let Selection { headed, taken, .. } = self.selection;
        (0..self.table.columns.len()).filter(|at| headed.binary_search(at).is_err() && taken.binary_search(at).is_err())
    }

    /// The free columns, but for one that only counts the rows beside their labels.
    fn free_of_counters(&self) -> impl Iterator<Item = usize> + Clone {
        let has_labels_beside = |at: usize| {
            self.free()
                .filter(|it| *it > at)
                .take(2)
                .any(|it| self.is_named(it) || self.is_textual(it) && self.column(it).role != Some(Role::Note))
        };
        self.free().filter(move |at| {
            !self.is_row_number(*at) || self.column(*at).role != Some(Role::RowNumber) && !has_labels_beside(*at)
        })
    }

    fn column(&self, at: usize) -> &Column {
        &self.table.columns[at]
    }

    /// Some of a column's cells in the selected rows, none of them empty.
    fn cells(&self, column: &Column) -> impl Iterator<Item = Value<'g>> + Clone {
        let (grid, at) = (self.table.grid, column.at);
        sample(&self.selection.rows).map(move |row| grid.get(*row, at)).filter(|value| !value.is_empty())
    }

    fn is_textual(&self, at: usize) -> bool {
        self.column(at).texts > self.column(at).figures
    }

    fn place(&self, at: usize) -> String {
        let row = self.table.header.last().or(self.selection.rows.first()).copied().unwrap_or(0);
        self.table.grid.place(Spot { row, column: self.column(at).at })
    }

    fn may_hold_values(&self, at: usize) -> bool {
        let column = self.column(at);
        !self.is_row_number(at) && !self.is_named(at) && (column.figures > 0 || !self.wanted.holds_numbers())
    }

    fn several_columns(&self, place: &str, columns: &[usize]) -> String {
        let (name, heading) = (self.wanted.name, |at: &usize| self.table.heading(self.column(*at)));
        let listed = match columns.iter().any(|at| heading(at).is_empty()) {
            true => String::new(),
            false => {
                format!(": {}", sentence_list(columns.iter().map(|at| quoted(&heading(at).text())), columns.len(), 4))
            }
        };
        format!("{place}: several columns could hold `{name}`{listed}\nhelp: head the right one `{name}` or `value`")
    }

    fn too_narrow(&self) -> String {
        let sets = self.wanted.indices.iter().map(|index| index.names[1]).collect::<Vec<_>>().join(", ");
        let (name, values) = (self.wanted.name, usize::from(!self.wanted.is_set()));
        let (needed, value) = (self.wanted.indices.len() + values, ", then the value".repeat(values));
        format!(
            "{}: `{name}` needs {needed} columns: {sets}{value}\nhelp: data is matched by label, never by position",
            self.table.place()
        )
    }
}

/// Labels are looked for in this many columns.
const MOST_CANDIDATES: usize = 50;
