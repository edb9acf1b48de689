//! Tells the problems whose numbers are so large that a relative tolerance could hide a whole unit.
//!
//! Such a problem is searched in the *careful mode*: it gets only the exact reductions and no cuts, and each bound on
//! its objective allows for its rounding errors.

use crate::Problem;
use crate::answer::verify::least_size;
use crate::problem::integers::floor;
use crate::tolerance::{DELICATE_ENTRY, DELICATE_TERM};

/// Whether two huge numbers could cancel in a row or in the objective, or a row or a column must be huge.
/// One huge coefficient alone is a big M, which presolve brings down.
pub fn needs_care(problem: &Problem) -> bool {
    // For each row: its huge entries, and the size from which its limits call for care.
    let (mut rows, mut huge_costs) = (vec![(0_u32, f64::INFINITY); problem.num_rows()], 0);
    for column in (0..problem.num_columns()).filter(|column| problem.is_integer(*column)) {
        let size = least_size(problem.column_lower()[column], problem.column_upper()[column]);
        if size >= DELICATE_ENTRY {
            return true;
        }
        huge_costs += usize::from(problem.costs()[column].abs() * size.max(1.0) >= DELICATE_TERM);
        for (row, entry) in problem.entries(column) {
            let (count, threshold) = &mut rows[row];
            *count += u32::from(entry.abs() * size.max(1.0) >= DELICATE_ENTRY);
            // Fractions, such as cents, lose their digits sooner than whole numbers do.
            *threshold = threshold.min(if floor(entry) == entry { DELICATE_TERM } else { DELICATE_ENTRY });
        }
    }
    let has_huge_numbers = |row: usize| {
        let (lower, upper) = (problem.row_lower()[row], problem.row_upper()[row]);
        let has_huge_limit = [lower, upper].iter().any(|limit| limit.is_finite() && limit.abs() >= DELICATE_ENTRY);
        rows[row].0 + u32::from(has_huge_limit) > 1 || least_size(lower, upper) >= rows[row].1
    };
    huge_costs > 1 || (0..problem.num_rows()).any(has_huge_numbers)
}

/// Whether a solution has turned out to have such numbers, although the problem did not show it.
pub fn has_huge_terms(problem: &Problem, values: &[f64]) -> bool {
    let is_huge =
        |column: usize| problem.entries(column).any(|(_, entry)| (entry * values[column]).abs() >= DELICATE_TERM);
    (0..values.len()).any(|column| problem.is_integer(column) && values[column].abs() > 1.0 && is_huge(column))
}
