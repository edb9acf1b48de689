//! A problem's matrix by columns, and some of it by rows.

use std::collections::HashMap;

use lp_core::Problem;

/// The columns and coefficients of each row that has any.
pub(crate) type Terms = HashMap<usize, Vec<(usize, f64)>>;

/// The rows and coefficients of a column.
pub(crate) fn entries(problem: &Problem, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    let (starts, rows, values) = problem.matrix().into_raw_storage();
    (starts[column] as usize..starts[column + 1] as usize).map(move |at| (rows[at] as usize, values[at]))
}

/// The terms of the wanted rows, from one pass over the matrix.
pub(crate) fn terms(problem: &Problem, is_wanted: impl Fn(usize) -> bool) -> Terms {
    let (is_wanted, mut terms): (Vec<bool>, _) = ((0..problem.num_rows()).map(is_wanted).collect(), Terms::new());
    for column in 0..problem.num_columns() {
        for (row, value) in entries(problem, column).filter(|(row, value)| is_wanted[*row] && *value != 0.0) {
            terms.entry(row).or_default().push((column, value));
        }
    }
    terms
}

pub(crate) fn terms_of(terms: &Terms, row: usize) -> &[(usize, f64)] {
    terms.get(&row).map_or(&[], Vec::as_slice)
}
