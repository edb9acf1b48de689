//! Names of rows and columns, made only when a message or a report asks for one.

use std::sync::Arc;

use super::{Problem, require_length};
use crate::InvalidProblem;

/// Makes the name of a row or a column on demand.
pub trait Names: Send + Sync {
    /// The name of row `i`.
    fn row(&self, i: usize) -> String;
    /// The name of column `j`.
    fn column(&self, j: usize) -> String;
}

struct Lists {
    rows: Vec<String>,
    columns: Vec<String>,
}

impl Names for Lists {
    fn row(&self, i: usize) -> String {
        self.rows[i].clone()
    }

    fn column(&self, j: usize) -> String {
        self.columns[j].clone()
    }
}

/// Keeps a source of names from being asked about rows and columns that were added after it.
struct Bounded {
    names: Arc<dyn Names>,
    rows: usize,
    columns: usize,
}

impl Names for Bounded {
    fn row(&self, i: usize) -> String {
        if i < self.rows { self.names.row(i) } else { default_row(i) }
    }

    fn column(&self, j: usize) -> String {
        if j < self.columns { self.names.column(j) } else { default_column(j) }
    }
}

fn default_row(i: usize) -> String {
    format!("r{i}")
}

fn default_column(j: usize) -> String {
    format!("x{j}")
}

impl Problem {
    /// Names the rows and columns that the problem has now. Those added later get the default names.
    #[must_use]
    pub fn with_names(mut self, names: Arc<dyn Names>) -> Self {
        self.names = Some(Arc::new(Bounded { names, rows: self.num_rows(), columns: self.num_columns() }));
        self
    }

    /// Names the rows and columns from two lists. Fails if a list has the wrong length.
    pub fn with_name_lists(self, rows: Vec<String>, columns: Vec<String>) -> Result<Self, InvalidProblem> {
        require_length("row names", rows.len(), self.num_rows())?;
        require_length("column names", columns.len(), self.num_columns())?;
        Ok(self.with_names(Arc::new(Lists { rows, columns })))
    }

    /// The name of row `i`: by default `r0`, `r1` and so on.
    pub fn row_name(&self, i: usize) -> String {
        self.names.as_ref().map_or_else(|| default_row(i), |names| names.row(i))
    }

    /// The name of column `j`: by default `x0`, `x1` and so on.
    pub fn column_name(&self, j: usize) -> String {
        self.names.as_ref().map_or_else(|| default_column(j), |names| names.column(j))
    }
}
