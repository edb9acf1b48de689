//! A grid of typed cells, whatever kind of file it came from.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::files::read::limits::{self, Budget, MOST_CELLS, MOST_COLUMNS, MOST_TEXT_BYTES, NO_MEMORY};
use crate::files::read::text::{numbers, quoted};

/// What a cell holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Value<'g> {
    Empty,
    Number(f64),
    /// Text that can be read as a number. Which number depends on the decimal mark, and as a label it stays text.
    Numeral(&'g str),
    Text(&'g str),
    /// A formula whose result was not saved, as in a workbook that a program wrote.
    Unsaved,
}

impl<'g> Value<'g> {
    pub fn verbatim(text: &'g str) -> Self {
        if numbers::is_numeral(text) { Self::Numeral(text) } else { Self::Text(text) }
    }

    pub fn trimmed(text: &'g str) -> Self {
        match text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')) {
            "" => Self::Empty,
            text => Self::verbatim(text),
        }
    }

    pub fn text(self) -> Cow<'g, str> {
        match self {
            Self::Empty => "".into(),
            Self::Numeral(text) | Self::Text(text) => text.into(),
            Self::Number(number) => number.to_string().into(),
            Self::Unsaved => "=…".into(),
        }
    }

    /// The text of a cell that is not a figure, or nothing.
    pub fn words(self) -> &'g str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Text(_))
    }

    /// Whether it is a number, or stands for one.
    pub fn is_figure(self) -> bool {
        matches!(self, Self::Number(_) | Self::Numeral(_) | Self::Unsaved)
    }

    /// Its number, if it is a plain whole one.
    pub fn whole(self) -> Option<i64> {
        match self {
            Self::Number(number) => (number.fract() == 0.0).then_some(number as i64),
            Self::Numeral(text) => text.strip_suffix(".0").unwrap_or(text).parse().ok(),
            _ => None,
        }
    }
}

/// A value as it is stored, in twelve bytes.
#[derive(Clone, Copy)]
pub enum Cell {
    Empty,
    Number([u8; 8]),
    Numeral(u32, u32),
    Text(u32, u32),
    Unsaved,
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    ZeroFormula,
}

/// What it means that a formula was saved with the result 0.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
pub enum ZeroFormulas {
    Computed,
    Doubtful,
    Placeholders,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Text with this delimiter.
    Delimited(u8),
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    Workbook,
    /// One table, whose header is so many rows.
    Json { header_rows: u32 },
    /// Nested objects, with a row for each value and the keys that lead to it.
    JsonKeys,
}

/// A cell of a grid. Rows are counted without the empty ones.
#[derive(Clone, Copy, PartialEq)]
pub struct Spot {
    pub row: u32,
    pub column: u32,
}

/// What a workbook's author has hidden, struck out or given a unit by a number format.
/// Rows and hidden columns are numbered as in the file, from 1.
#[derive(Default)]
pub struct Markings {
    pub hidden_rows: Vec<u32>,
    /// The first and the last of each run.
    pub hidden_columns: Vec<(u32, u32)>,
    pub struck_out: Vec<(u32, u32)>,
    pub formatted: Vec<FormattedRun>,
    pub units: Vec<String>,
}

/// Stands for the unit of a format such as `[h]:mm`, whose cells hold days.
pub const DURATION: &str = "[h]";

/// Cells of one column, one below another, whose number format shows one unit.
pub struct FormattedRun {
    pub column: u32,
    pub first: u32,
    pub last: u32,
    /// A position in `Markings::units`.
    pub unit: u32,
}

pub struct Grid {
    /// The sheet's name, the key, or the file's stem.
    pub name: String,
    pub file: PathBuf,
    /// How messages call it.
    pub source: String,
    pub origin: Origin,
    pub is_hidden: bool,
    /// It is from a workbook or a JSON file beside CSV files, which come first.
    pub is_secondary: bool,
    pub zero_formulas: ZeroFormulas,
    pub markings: Markings,
    /// The numbers of the rows that have more fields than any before them, although their last is empty.
    pub overlong_rows: Vec<u32>,
    text: String,
    cells: Vec<Cell>,
    /// Of each row with something in it: its number in the file, and where its cells end.
    rows: Vec<(u32, u32)>,
    width: u32,
}

impl Grid {
    pub fn new(name: &str, file: &Path, source: String, origin: Origin) -> Self {
        Self {
            name: name.to_owned(),
            file: file.to_owned(),
            source,
            origin,
            is_hidden: false,
            is_secondary: false,
            zero_formulas: ZeroFormulas::Computed,
            markings: Markings::default(),
            overlong_rows: Vec::new(),
            text: String::new(),
            cells: Vec::new(),
            rows: Vec::new(),
            width: 0,
        }
    }

    /// Keeps a value's text, and returns its cell for `push_row`.
    pub fn store(&mut self, value: Value, budget: &mut Budget) -> Result<Cell, String> {
        let mut keep = |text: &str, cell: fn(u32, u32) -> Cell| {
            budget.take_text(text.len())?;
            if self.text.capacity() - self.text.len() < text.len() {
                // Doubling would take twice the limit just before it is reached.
                let room = self.text.len().min(MOST_TEXT_BYTES - self.text.len()).max(text.len());
                self.text.try_reserve_exact(room).map_err(|_| NO_MEMORY)?;
            }
            let start = self.text.len();
            self.text.push_str(text);
            Ok(cell(start as u32, self.text.len() as u32))
        };
        match value {
            Value::Empty => Ok(Cell::Empty),
            Value::Number(number) => Ok(Cell::Number(number.to_ne_bytes())),
            Value::Numeral(text) => keep(text, Cell::Numeral),
            Value::Text(text) => keep(text, Cell::Text),
            Value::Unsaved => Ok(Cell::Unsaved),
        }
    }

    /// Adds a row, unless it is empty. `number` is how the file counts it.
    pub fn push_row(&mut self, number: u32, cells: &[Cell], budget: &mut Budget) -> Result<(), String> {
        let Some(last) = cells.iter().rposition(|cell| !matches!(cell, Cell::Empty)) else { return Ok(()) };
        self.width = self.width.max(last as u32 + 1);
        if last >= MOST_COLUMNS {
            return Err(limits::too_many(MOST_COLUMNS, "columns"));
        }
        if u64::from(number) * u64::from(self.width) > MOST_CELLS as u64 {
            return Err(format!(
                "it spans more than {}, which is the limit: it reaches row {number} and column {}\n\
                 help: delete any stray cell far from the table",
                lp_engine::count(MOST_CELLS, "cell", "cells"),
                column_letters(self.width - 1)
            ));
        }
        budget.take_cells(last + 1)?;
        self.cells.try_reserve(last + 1).and_then(|()| self.rows.try_reserve(1)).map_err(|_| NO_MEMORY)?;
        self.cells.extend_from_slice(&cells[..=last]);
        self.rows.push((number, self.cells.len() as u32));
        Ok(())
    }

    pub fn height(&self) -> u32 {
        self.rows.len() as u32
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    /// How the file counts a row.
    pub fn row_number(&self, row: u32) -> u32 {
        self.rows[row as usize].0
    }

    /// The row that the file counts so, unless it is empty.
    pub fn row_of(&self, number: u32) -> Option<u32> {
        self.rows.binary_search_by_key(&number, |row| row.0).ok().map(|row| row as u32)
    }

    fn cells_of(&self, row: u32) -> &[Cell] {
        let start = row.checked_sub(1).map_or(0, |before| self.rows[before as usize].1);
        &self.cells[start as usize..self.rows[row as usize].1 as usize]
    }

    fn value_of(&self, cell: Cell) -> Value<'_> {
        match cell {
            Cell::Empty => Value::Empty,
            Cell::Number(bytes) => Value::Number(f64::from_ne_bytes(bytes)),
            Cell::Numeral(start, end) => Value::Numeral(&self.text[start as usize..end as usize]),
            Cell::Text(start, end) => Value::Text(&self.text[start as usize..end as usize]),
            Cell::ZeroFormula if self.zero_formulas != ZeroFormulas::Placeholders => Value::Number(0.0),
            Cell::Unsaved | Cell::ZeroFormula => Value::Unsaved,
        }
    }

    pub fn get(&self, row: u32, column: u32) -> Value<'_> {
        self.cells_of(row).get(column as usize).map_or(Value::Empty, |cell| self.value_of(*cell))
    }

    pub fn at(&self, spot: Spot) -> Value<'_> {
        self.get(spot.row, spot.column)
    }

    /// The cells of a row that are not empty, within some columns.
    pub fn filled(&self, row: u32, columns: &Range<u32>) -> impl Iterator<Item = (u32, Value<'_>)> + Clone + use<'_> {
        let cells = self.cells_of(row).iter().take(columns.end as usize).skip(columns.start as usize);
        (columns.start..).zip(cells).map(|(column, cell)| (column, self.value_of(*cell))).filter(|it| !it.1.is_empty())
    }

    /// The number of columns up to a row's last cell.
    pub fn reach(&self, row: u32) -> u32 {
        self.cells_of(row).len() as u32
    }

    pub fn is_doubtful_zero(&self, spot: Spot) -> bool {
        self.zero_formulas == ZeroFormulas::Doubtful
            && matches!(self.cells_of(spot.row).get(spot.column as usize), Some(Cell::ZeroFormula))
    }

    /// The number of rows in the header, if the format says so.
    pub fn fixed_header_rows(&self) -> Option<u32> {
        match self.origin {
            Origin::Json { header_rows } => Some(header_rows.min(self.height())),
            Origin::JsonKeys => Some(0),
            _ => None,
        }
    }

    pub fn place(&self, Spot { row, column }: Spot) -> String {
        match self.fixed_header_rows() {
            None => format!("{}, column {} ({})", self.row_place(row), column + 1, column_letters(column)),
            Some(0) => self.row_place(row),
            Some(rows) => format!("{}, field {}", self.row_place(row), quoted(&self.get(rows - 1, column).text())),
        }
    }

    pub fn row_place(&self, row: u32) -> String {
        match self.fixed_header_rows() {
            None => format!("{}, row {}", self.source, self.row_number(row)),
            Some(header_rows) if row < header_rows || self.cells.len() == 1 => self.source.clone(),
            Some(_) => format!("{}, entry {}", self.source, self.row_number(row)),
        }
    }

    pub fn column_place(&self, column: u32) -> String {
        match self.fixed_header_rows() {
            None => format!("{}, column {} ({})", self.source, column + 1, column_letters(column)),
            Some(_) => self.source.clone(),
        }
    }

    /// The rectangle between two cells, as in `cost.csv, B2:D3`.
    pub fn range_place(&self, first: Spot, last: Spot) -> String {
        let name = |spot: Spot| format!("{}{}", column_letters(spot.column), self.row_number(spot.row));
        match self.fixed_header_rows() {
            None if first == last => format!("{}, {}", self.source, name(first)),
            None => format!("{}, {}:{}", self.source, name(first), name(last)),
            Some(_) => self.source.clone(),
        }
    }
}

fn column_letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}
