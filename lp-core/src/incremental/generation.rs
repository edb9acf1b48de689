//! Column and row generation with the user's own code.

use crate::control::Budget;
use crate::{Incremental, Options, Solution, SolveError};

/// The columns and rows that a round of [`Incremental::generate`] adds. Columns go in first, so a row may hold new
/// ones.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Additions {
    columns: Vec<(f64, Line)>,
    rows: Vec<Line>,
}

/// Two bounds and some entries.
type Line = (f64, f64, Vec<(usize, f64)>);

impl Additions {
    /// Nothing, which ends the generation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column with its `(row, coefficient)` entries.
    pub fn column(mut self, cost: f64, lower: f64, upper: f64, entries: impl Into<Vec<(usize, f64)>>) -> Self {
        self.columns.push((cost, (lower, upper, entries.into())));
        self
    }

    /// Adds a row with its `(column, coefficient)` entries.
    pub fn row(mut self, lower: f64, upper: f64, entries: impl Into<Vec<(usize, f64)>>) -> Self {
        self.rows.push((lower, upper, entries.into()));
        self
    }
}

impl Incremental {
    /// Solves, hands the optimum to `propose`, adds what that returns, and solves again until it returns nothing.
    ///
    /// The limits of `options` count over all rounds. Reaching one is an error, since the last optimum may yet break a
    /// row that is to come.
    pub fn generate(
        &mut self,
        options: &Options,
        mut propose: impl FnMut(&Solution) -> Additions,
    ) -> Result<Solution, SolveError> {
        let (options, mut budget) = (options.clone().optimal_only(), Budget::new(options));
        loop {
            let solution = self.solve_within(&options, &mut budget)?;
            let Additions { columns, rows } = propose(&solution);
            if columns.is_empty() && rows.is_empty() {
                return Ok(solution);
            }
            for (cost, (lower, upper, entries)) in columns {
                self.add_column(cost, lower, upper, &entries)?;
            }
            self.add_rows(rows)?;
            if let Some(reason) = budget.exhausted() {
                return Err(SolveError::Limit(budget.limit(reason)));
            }
        }
    }
}
