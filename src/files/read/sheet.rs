//! A grid of cells, whatever kind of file it came from.

use std::borrow::Cow;

/// Far above any real table, and low enough to refuse a crafted one before it exhausts the memory.
pub const MOST_CELLS: usize = 100_000_000;

#[derive(Clone, PartialEq)]
pub enum Cell {
    Empty,
    Text(Box<str>),
    Number(f64),
    /// A formula whose result was not saved, as in a workbook that a program wrote.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    Formula,
}

impl Cell {
    pub fn from_text(text: &str) -> Self {
        let text =
            text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'));
        if text.is_empty() { Self::Empty } else { Self::Text(text.into()) }
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => (&**text).into(),
            Self::Number(number) => number.to_string().into(),
            Self::Formula => "=…".into(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::Empty
    }
}

/// A row with something in it.
pub struct Row {
    /// As the file counts it, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    /// The columns that are not empty.
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.cells.len()).filter(|column| !self.cells[*column].is_empty())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// Text with this delimiter.
    Delimited(u8),
    #[cfg(feature = "xlsx")]
    Workbook,
    /// Its first row is always its header.
    Json,
}

pub struct Sheet {
    /// The file's stem, the sheet's name, or the key.
    pub name: String,
    /// How messages call it.
    pub source: String,
    pub origin: Origin,
    pub rows: Vec<Row>,
}

impl Sheet {
    pub fn push(&mut self, number: usize, cells: Vec<Cell>) {
        if cells.iter().any(|cell| !cell.is_empty()) {
            self.rows.push(Row { number, cells });
        }
    }

    /// The columns that have something in a row from `first` on.
    pub fn columns_from(&self, first: usize) -> Vec<usize> {
        let mut used = Vec::new();
        for row in &self.rows[first..] {
            used.resize(used.len().max(row.cells.len()), false);
            row.filled().for_each(|column| used[column] = true);
        }
        (0..used.len()).filter(|column| used[*column]).collect()
    }

    pub fn place(&self, row: usize, column: usize) -> String {
        match (self.origin, self.rows[row].number) {
            (Origin::Json, 0) => self.source.clone(),
            (Origin::Json, number) => format!("{}, entry {number}", self.source),
            (_, number) => format!("{}, row {number}, column {} ({})", self.source, column + 1, column_letters(column)),
        }
    }
}

fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}

/// A cell of one of the sheets.
#[derive(Clone, Copy)]
pub struct Spot {
    pub sheet: u32,
    pub row: u32,
    pub column: u32,
}

impl Spot {
    pub fn cell(self, sheets: &[Sheet]) -> &Cell {
        sheets[self.sheet as usize].rows[self.row as usize].cell(self.column as usize)
    }

    pub fn place(self, sheets: &[Sheet]) -> String {
        sheets[self.sheet as usize].place(self.row as usize, self.column as usize)
    }
}
