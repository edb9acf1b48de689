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

/// A source of names, and which of its rows and columns the problem still has. It is never asked about later ones.
#[derive(Clone)]
pub(super) struct Given {
    names: Arc<dyn Names>,
    rows: Places,
    columns: Places,
}

/// Where each row or column stood when the names were given.
#[derive(Clone)]
enum Places {
    Unmoved { count: usize },
    Moved(Arc<[usize]>),
}

impl Places {
    fn get(&self, at: usize) -> Option<usize> {
        match self {
            Self::Unmoved { count } => (at < *count).then_some(at),
            Self::Moved(places) => places.get(at).copied(),
        }
    }

    fn retaining(&self, is_kept: &[bool]) -> Self {
        Self::Moved((0..is_kept.len()).filter(|&at| is_kept[at]).map_while(|at| self.get(at)).collect())
    }
}

impl Given {
    pub(super) fn retaining(self, has_row: &[bool], has_column: &[bool]) -> Self {
        Self { rows: self.rows.retaining(has_row), columns: self.columns.retaining(has_column), ..self }
    }
}

impl Problem {
    /// Names the rows and columns that the problem has now. Those added later get the default names.
    #[must_use]
    pub fn with_names(mut self, names: Arc<dyn Names>) -> Self {
        let [rows, columns] = [self.num_rows(), self.num_columns()].map(|count| Places::Unmoved { count });
        self.names = Some(Given { names, rows, columns });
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
        let given = self.names.as_ref().and_then(|given| Some(given.names.row(given.rows.get(i)?)));
        given.unwrap_or_else(|| format!("r{i}"))
    }

    /// The name of column `j`: by default `x0`, `x1` and so on.
    pub fn column_name(&self, j: usize) -> String {
        let given = self.names.as_ref().and_then(|given| Some(given.names.column(given.columns.get(j)?)));
        given.unwrap_or_else(|| format!("x{j}"))
    }
}
