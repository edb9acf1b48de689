//! Grids to tables: where each table lies, and which of its rows are titles, header, body and notes.
//!
//! Nothing is bound to the model here. Its names serve only to tell a header from a row of labels.

mod cut;
mod rows;

use std::ops::Range;

use super::limits::MOST_TABLES;
use super::source::{Grid, Spot, Value};
use super::text::names::{self, Role};
use super::wanted::Vocabulary;

#[derive(Clone)]
pub struct Table<'g> {
    /// Its position among the tables of the source.
    pub number: usize,
    pub grid: &'g Grid,
    pub titles: Vec<u32>,
    /// A row for each level of headings, from the top.
    pub header: Vec<u32>,
    /// The header names nothing of the model, and may be the first row of data.
    pub is_header_doubtful: bool,
    pub body: Vec<u32>,
    /// Footnotes, and the header where it comes again.
    pub notes: Vec<u32>,
    /// Those with a heading or a cell in the body.
    pub columns: Vec<Column>,
    pub span: Range<u32>,
}

#[derive(Clone)]
pub struct Column {
    /// In the grid.
    pub at: u32,
    /// By level of the header, the cell that heads it. An upper heading spreads over the blank cells on its right.
    pub headings: Vec<Option<Spot>>,
    pub role: Option<Role>,
    /// How many cells of the body are figures, and how many are other text.
    pub figures: usize,
    pub texts: usize,
}

/// Some rows of a grid, within some columns.
#[derive(Clone)]
struct Region<'g> {
    grid: &'g Grid,
    /// Only those with a cell in the columns.
    rows: Vec<u32>,
    columns: Range<u32>,
}

impl<'g> Region<'g> {
    fn cells(&self, row: u32) -> impl Iterator<Item = (u32, Value<'g>)> + Clone + use<'g> {
        self.grid.filled(row, &self.columns)
    }

    fn first(&self, row: u32) -> (u32, Value<'g>) {
        self.cells(row).next().unwrap_or((0, Value::Empty))
    }

    fn has_figure(&self, row: u32) -> bool {
        self.cells(row).any(|(_, value)| value.is_figure())
    }

    fn is_lone(&self, row: u32) -> bool {
        self.cells(row).nth(1).is_none()
    }

    /// Whether a row is a line drawn in dashes, as database clients print one under the header.
    fn is_rule(&self, row: u32) -> bool {
        let is_line = |text: &str| text.len() > 2 && text.bytes().all(|byte| b"-=_+".contains(&byte));
        self.cells(row).all(|(_, value)| is_line(value.words()))
    }

    /// How many of a row's cells are words that stand in headers.
    fn count_headings(&self, row: u32, vocabulary: &Vocabulary) -> usize {
        let words = || self.cells(row).filter(|(_, value)| value.is_text()).map(|(_, value)| value.words());
        // "No" heads a column of row numbers, but beside other flags it is one of them.
        let is_flag = |word: &&str| word.len() > 1 && names::mark(word).is_some();
        let are_flags = |word: &&str| is_flag(word) && words().filter(is_flag).nth(1).is_some();
        words().filter(|word| vocabulary.is_heading(word) && !are_flags(word)).count()
    }

    /// Whether a row ends in three or more numbers that count up, as periods and years do, and the next does not.
    fn counts_up(&self, row: u32, next: u32) -> bool {
        let counts = |row: u32| {
            let mut figures =
                self.cells(row).map(|it| it.1).skip_while(|it| it.is_text()).take_while(|it| it.is_figure());
            let first = figures.next().and_then(Value::whole);
            figures.clone().count() >= 2
                && figures.zip(1..).all(|(it, step)| {
                    it.whole().is_some() && it.whole() == first.map(|first| first.saturating_add(step))
                })
        };
        counts(row) && !counts(next)
    }

    fn are_equal(&self, a: u32, b: u32) -> bool {
        self.cells(a).eq(self.cells(b))
    }

    /// For each row, whether more empty rows come before it than are usual here.
    fn gaps(&self) -> Vec<bool> {
        let steps = || {
            self.rows.windows(2).map(|pair| self.grid.row_number(pair[1]).saturating_sub(self.grid.row_number(pair[0])))
        };
        let usual = steps().min().filter(|_| self.rows.len() > 2).unwrap_or(1);
        [false].into_iter().chain(steps().map(|step| step > usual)).collect()
    }
}

/// The tables of all grids, or nothing if there are too many.
pub fn tables<'g>(grids: &'g [Grid], vocabulary: &Vocabulary) -> Option<Vec<Table<'g>>> {
    let mut tables = Vec::new();
    for grid in grids {
        let whole = Region { grid, rows: (0..grid.height()).collect(), columns: 0..grid.width() };
        let regions = if grid.fixed_header_rows().is_some() { vec![whole] } else { cut::regions(whole, vocabulary) };
        if tables.len() + regions.len() > MOST_TABLES {
            return None;
        }
        for region in regions {
            tables.push(rows::sort(region, tables.len(), vocabulary).with_columns());
        }
    }
    Some(tables)
}

impl<'g> Table<'g> {
    fn with_columns(mut self) -> Self {
        let blank = |at| Column { at, headings: Vec::new(), role: None, figures: 0, texts: 0 };
        let mut columns: Vec<Column> = self.span.clone().map(blank).collect();
        for (at, value) in self.body.iter().flat_map(|row| self.grid.filled(*row, &self.span)) {
            let column = &mut columns[(at - self.span.start) as usize];
            *if value.is_figure() { &mut column.figures } else { &mut column.texts } += 1;
        }
        let is_headed = |at: u32, rows: &[u32]| rows.iter().any(|row| !self.grid.get(*row, at).is_empty());
        columns.retain(|column| column.figures + column.texts > 0 || is_headed(column.at, &self.header));
        for (level, row) in self.header.iter().enumerate() {
            let mut above = None;
            for (position, column) in columns.iter_mut().enumerate() {
                let own = Some(Spot { row: *row, column: column.at }).filter(|spot| !self.grid.at(*spot).is_empty());
                column.headings.push(own.or(above.filter(|_| is_headed(column.at, &self.header[level + 1..]))));
                // The corner heads the labels below it, and nothing beside it.
                above = own.filter(|_| position > 0).or(above);
            }
        }
        for column in &mut columns {
            let role = self.headings(column).find_map(|value| names::role(value.words()));
            column.role = role;
        }
        self.columns = columns;
        self
    }

    /// The same table with its header taken for data.
    pub fn without_header(&self) -> Self {
        let body = self.header.iter().chain(&self.body).copied().collect();
        Self { header: Vec::new(), is_header_doubtful: false, body, ..self.clone() }.with_columns()
    }

    /// The same table with the last row of its header taken for data, and the row above that for its header.
    pub fn with_header_raised(&self) -> Self {
        let mut titles = [&self.titles[..], &self.header].concat();
        let body = titles.pop().into_iter().chain(self.body.iter().copied()).collect();
        Self { header: titles.pop().into_iter().collect(), titles, body, ..self.clone() }.with_columns()
    }

    /// The same table with its last titles taken for data.
    pub fn with_titles_lowered(&self, count: usize) -> Self {
        let (titles, lowered) = self.titles.split_at(self.titles.len() - count);
        Self { titles: titles.to_vec(), body: [lowered, &self.body].concat(), ..self.clone() }.with_columns()
    }

    /// The same table with the first row of its body taken for a header.
    pub fn with_first_row_as_header(&self) -> Self {
        let (header, body) = self.body.split_at(self.body.len().min(1));
        Self { header: header.to_vec(), body: body.to_vec(), ..self.clone() }.with_columns()
    }

    /// A column's headings, from the lowest.
    pub fn headings<'c>(&self, column: &'c Column) -> impl Iterator<Item = Value<'g>> + Clone + use<'g, 'c> {
        let grid = self.grid;
        column.headings.iter().rev().flatten().map(move |spot| grid.at(*spot))
    }

    /// A column's lowest heading.
    pub fn heading(&self, column: &Column) -> Value<'g> {
        self.headings(column).next().unwrap_or(Value::Empty)
    }

    /// Whether a column only counts these rows, as pandas' index does.
    pub fn is_row_number(&self, column: &Column, rows: &[u32]) -> bool {
        let heading = self.heading(column);
        let is_index = column.role == Some(Role::Label) && names::key(heading.words()) == "index";
        let is_unheaded = column.at == self.columns[0].at && !self.header.is_empty() && heading.is_empty();
        let mut cells = sample(rows).map(|row| self.grid.get(*row, column.at));
        (column.role == Some(Role::RowNumber) || is_unheaded || is_index)
            && column.figures > column.texts
            && cells.all(|value| value.whole().is_some() || !value.is_figure())
    }

    /// Whether a row starts as one of the header does, as on each page of a printout.
    pub fn repeats_header(&self, row: u32) -> bool {
        let first = |row: u32| self.grid.filled(row, &self.span).next().map(|it| it.1);
        self.header.iter().any(|it| first(*it) == first(row))
    }

    /// The cells of some rows that are not empty.
    pub fn cells_in<'r>(&self, rows: &'r [u32]) -> impl Iterator<Item = (Spot, Value<'g>)> + use<'g, 'r> {
        let (grid, span) = (self.grid, self.span.clone());
        let of_row =
            move |&row: &u32| grid.filled(row, &span).map(move |(column, value)| (Spot { row, column }, value));
        rows.iter().flat_map(of_row)
    }

    /// The cell where messages about all of it point.
    pub fn corner(&self) -> Option<Spot> {
        let row = self.header.iter().chain(&self.body).next()?;
        Some(Spot { row: *row, column: self.columns.first()?.at })
    }

    pub fn place(&self) -> String {
        let last = self.body.last().or(self.header.last()).zip(self.columns.last());
        match self.corner().zip(last) {
            Some((first, (row, column))) => self.grid.range_place(first, Spot { row: *row, column: column.at }),
            None => self.grid.source.clone(),
        }
    }

    pub fn has_figures(&self) -> bool {
        self.columns.iter().any(|column| column.figures > 0)
    }
}

/// Some items, spread evenly, that stand for all.
pub fn sample<T>(items: &[T]) -> impl Iterator<Item = &T> + Clone {
    const SIZE: usize = 200;
    // An odd step does not fall in with a table's own period so easily.
    items.iter().step_by(items.len().div_ceil(SIZE) | 1)
}
