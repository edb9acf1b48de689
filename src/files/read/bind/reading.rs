//! Which cells of a table are the labels and the values of one declaration.

use crate::files::read::source::{Grid, Spot, Value};
use crate::files::read::text::numbers;

/// Where the labels of one index stand.
#[derive(Clone)]
pub enum Axis {
    /// In a column. Where a label stands for the blank cells below it, `sources` has its row for each row.
    Down { column: u32, sources: Option<Vec<u32>> },
    /// In the header, with a cell for each column of values.
    Across(Vec<Spot>),
    /// In the cells that a parameter has its values in. These are the members of an indexed set.
    Cells,
}

/// It has an entry for each of `rows` and each of `columns`, the columns fastest.
#[derive(Clone)]
pub struct Reading<'g> {
    /// A position among the wanted declarations.
    pub wanted: usize,
    /// A position among the tables.
    pub table: usize,
    pub grid: &'g Grid,
    pub rows: Vec<u32>,
    /// Those of the values, of the members of an indexed set, or of a set's marks. Any other set has here the column of
    /// its first label.
    pub columns: Vec<u32>,
    /// By index.
    pub axes: Vec<Axis>,
    /// The rows that were taken for its header.
    pub header: Vec<u32>,
    /// The cells that name it, and may state its unit.
    pub captions: Vec<Spot>,
    /// The column that has the unit of each row.
    pub unit_column: Option<u32>,
    /// Names or labels show which axis is which, so that its labels are evidence for other tables.
    pub is_sure: bool,
    /// It runs along one edge of a matrix in its table, and so shows which index that edge is.
    pub is_margin: bool,
    /// Its table has more indices than it has, so an entry comes again in several rows.
    pub repeats: bool,
    /// What was taken one way and could be meant another.
    pub doubts: Vec<String>,
}

impl Axis {
    pub fn is_across(&self) -> bool {
        matches!(self, Self::Across(_))
    }

    pub fn column(&self) -> Option<u32> {
        if let Self::Down { column, .. } = self { Some(*column) } else { None }
    }
}

impl<'g> Reading<'g> {
    pub fn entries(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    pub fn is_matrix(&self) -> bool {
        self.axes.iter().any(Axis::is_across)
    }

    /// Whether its cells list the members of an indexed set.
    pub fn has_lists(&self) -> bool {
        matches!(self.axes.last(), Some(Axis::Cells))
    }

    /// Whether it is a set whose members are those with a mark.
    pub fn has_marks(&self) -> bool {
        let is_label = |axis: &Axis| axis.column() == self.columns.first().copied();
        !self.has_lists() && self.axes.iter().any(|axis| !axis.is_across()) && !self.axes.iter().any(is_label)
    }

    pub fn value_spot(&self, entry: usize) -> Spot {
        Spot { row: self.rows[entry / self.columns.len()], column: self.columns[entry % self.columns.len()] }
    }

    pub fn value(&self, entry: usize) -> Value<'g> {
        self.grid.at(self.value_spot(entry))
    }

    /// Whether an entry's cell is neither empty nor a program's mark for a missing value.
    pub fn has_value(&self, entry: usize) -> bool {
        match self.value(entry) {
            Value::Text(text) => !numbers::is_missing(text),
            value => !value.is_empty() && !self.is_dash_on_diagonal(entry),
        }
    }

    /// Whether an entry is the dash from a place to itself in a table of distances.
    pub fn is_dash_on_diagonal(&self, entry: usize) -> bool {
        let label = |index: usize| self.grid.at(self.label_spot(entry, index));
        self.axes.len() == 2
            && self.is_matrix()
            && label(0) == label(1)
            && matches!(self.value(entry), Value::Numeral(text) if numbers::is_dash(text))
    }

    pub fn values(&self) -> impl Iterator<Item = Value<'g>> {
        self.rows.iter().flat_map(|row| self.columns.iter().map(|column| self.grid.get(*row, *column)))
    }

    fn spot_on(&self, axis: &Axis, at: usize) -> Spot {
        match axis {
            Axis::Down { column, sources } => Spot { row: sources.as_ref().unwrap_or(&self.rows)[at], column: *column },
            Axis::Across(spots) => spots[at],
            Axis::Cells => self.value_spot(at),
        }
    }

    pub fn label_spot(&self, entry: usize, index: usize) -> Spot {
        let (axis, width) = (&self.axes[index], self.columns.len());
        let at = match axis {
            Axis::Down { .. } => entry / width,
            Axis::Across(_) => entry % width,
            Axis::Cells => entry,
        };
        self.spot_on(axis, at)
    }

    /// The cells along the axis of an index.
    pub fn label_spots(&self, index: usize) -> impl Iterator<Item = Spot> + Clone {
        let axis = &self.axes[index];
        let length = match axis {
            Axis::Down { .. } => self.rows.len(),
            Axis::Across(_) => self.columns.len(),
            Axis::Cells => self.entries(),
        };
        (0..length).map(move |at| self.spot_on(axis, at))
    }

    pub fn labels(&self, index: usize) -> impl Iterator<Item = Value<'g>> + Clone {
        self.label_spots(index).map(|spot| self.grid.at(spot))
    }

    /// The columns that it takes cells from.
    pub fn used_columns(&self) -> impl Iterator<Item = u32> {
        self.columns.iter().copied().chain(self.axes.iter().filter_map(Axis::column)).chain(self.unit_column)
    }

    /// Keeps the columns of values whose positions pass a test.
    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) {
        fn retain<T>(items: &mut Vec<T>, keep: &impl Fn(usize) -> bool) {
            let mut positions = 0..;
            items.retain(|_| positions.next().is_some_and(keep));
        }
        retain(&mut self.columns, &keep);
        for axis in &mut self.axes {
            if let Axis::Across(spots) = axis {
                retain(spots, &keep);
            }
        }
    }

    /// The rectangle of its values, or of a set's labels.
    pub fn place(&self) -> String {
        match self.entries() {
            0 => self.grid.source.clone(),
            entries => self.grid.range_place(self.value_spot(0), self.value_spot(entries - 1)),
        }
    }
}
