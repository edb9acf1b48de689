//! Finds the network in a problem that a few side rows or side columns keep from being one.
//!
//! A column *offends* if it has more than two entries, or closes a cycle with a gain. A side row is made of little
//! else, while the row of a node has only its share. So the rows with the greatest shares go, one at a time, until the
//! columns that still offend are few enough to go themselves.

use super::detect::{Components, Ends};
use crate::Problem;

/// At most this many rows are set aside, and as many columns.
const MOST_ASIDE: usize = 16;
/// For each of them the problem must have this many rows, or the network's basis is no longer most of the answer.
const ROWS_FOR_EACH: usize = 25;

/// The rows and the columns that make a network, both in increasing order.
pub struct Embedded {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Embedded {
    /// Gives up after one pass over the matrix, unless the problem is near to a network.
    pub fn within(problem: &Problem) -> Option<Self> {
        let most = MOST_ASIDE.min(problem.num_rows() / ROWS_FOR_EACH);
        let (mut is_aside, mut lengths) = (vec![false; problem.num_rows()], vec![0_u32; problem.num_rows()]);
        problem.matrix().indices().iter().for_each(|row| lengths[*row as usize] += 1);
        let mut offenders = long_columns(problem, 0..problem.num_columns(), &is_aside);
        for spent in 0..=most {
            if offenders.len() <= most - spent {
                offenders = all_offenders(problem, &is_aside);
            }
            if offenders.len() <= most - spent {
                let rows = (0..problem.num_rows()).filter(|row| !is_aside[*row]).collect();
                let columns = (0..problem.num_columns()).filter(|it| offenders.binary_search(it).is_err()).collect();
                return Some(Self { rows, columns });
            }
            let row = worst_row(problem, &offenders, &is_aside, &lengths, most - spent)?;
            is_aside[row] = true;
            offenders = long_columns(problem, offenders.into_iter(), &is_aside);
        }
        None
    }
}

fn ends(problem: &Problem, column: usize, is_aside: &[bool]) -> Ends {
    Ends::among(problem.entries(column).filter(|(row, _)| !is_aside[*row]))
}

fn long_columns(problem: &Problem, among: impl Iterator<Item = usize>, is_aside: &[bool]) -> Vec<usize> {
    among.filter(|column| matches!(ends(problem, *column, is_aside), Ends::Many)).collect()
}

fn all_offenders(problem: &Problem, is_aside: &[bool]) -> Vec<usize> {
    let mut components = Components::new(problem.num_rows());
    let offends = |column: &usize| match ends(problem, *column, is_aside) {
        Ends::Two(first, second) => !components.join(first, second),
        ends => matches!(ends, Ends::Many),
    };
    (0..problem.num_columns()).filter(offends).collect()
}

/// The row to set aside next. Nothing if no choice of `left` more rows and columns could reach all offenders.
fn worst_row(problem: &Problem, offenders: &[usize], is_aside: &[bool], lengths: &[u32], left: usize) -> Option<usize> {
    let mut counts = vec![0_u32; problem.num_rows()];
    let rows = offenders.iter().flat_map(|column| problem.entries(*column)).map(|(row, _)| row);
    rows.filter(|row| !is_aside[*row]).for_each(|row| counts[row] += 1);
    // The count weighs in as well, so that a short row that lies wholly within a side row does not go before it.
    let score = |row: &usize| f64::from(counts[*row]).powi(2) / f64::from(lengths[*row].max(1));
    let worst = (0..counts.len()).max_by(|a, b| score(a).total_cmp(&score(b)))?;
    let (greatest, ..) = counts.select_nth_unstable_by(left.min(lengths.len() - 1), |a, b| b.cmp(a));
    (greatest.iter().map(|count| *count as usize).sum::<usize>() >= offenders.len()).then_some(worst)
}
