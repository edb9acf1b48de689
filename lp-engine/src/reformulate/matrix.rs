//! A problem's matrix by columns, and some of it by rows.

use lp_core::Problem;

/// The rows and coefficients of a column.
pub(crate) fn entries(problem: &Problem, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    let (starts, rows, values) = problem.matrix().into_raw_storage();
    (starts[column] as usize..starts[column + 1] as usize).map(move |at| (rows[at] as usize, values[at]))
}

/// The columns and coefficients of some rows. The others have none.
pub(crate) struct Terms {
    starts: Vec<usize>,
    terms: Vec<(usize, f64)>,
}

impl Terms {
    pub fn new(problem: &Problem, is_wanted: impl Fn(usize) -> bool) -> Self {
        let is_wanted: Vec<bool> = (0..problem.num_rows()).map(is_wanted).collect();
        let wanted = |column| entries(problem, column).filter(|(row, value)| is_wanted[*row] && *value != 0.0);
        let mut starts = vec![0; problem.num_rows() + 1];
        (0..problem.num_columns()).flat_map(wanted).for_each(|(row, _)| starts[row] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        // Each row is filled from its end, which leaves its place at its start.
        let mut terms = vec![(0, 0.0); starts[problem.num_rows()]];
        for column in (0..problem.num_columns()).rev() {
            for (row, value) in wanted(column) {
                starts[row] -= 1;
                terms[starts[row]] = (column, value);
            }
        }
        Self { starts, terms }
    }

    pub fn of(&self, row: usize) -> &[(usize, f64)] {
        &self.terms[self.starts[row]..self.starts[row + 1]]
    }
}
