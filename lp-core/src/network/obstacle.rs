//! Says why a problem is not a network.

use std::collections::VecDeque;

use super::detect::{Columns, Ends, Network};
use crate::tolerance::NETWORK_RANGE;
use crate::{InvalidProblem, Problem};

/// A message lists at most so many rows or columns.
const MOST_NAMED: usize = 6;

/// The first thing found to be in the way.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    /// This column has more than two entries.
    LongColumn(usize),
    /// This column closes a cycle around which flow would grow or shrink.
    Gain(usize),
    /// These two columns need units so far apart that the smaller flows would be lost to rounding.
    Range(usize, usize),
}

impl Obstacle {
    pub fn explain(self, problem: &Problem) -> InvalidProblem {
        self.explain_part(problem, problem, |row| row)
    }

    /// What is in the way even if each row with one entry is taken as a bound. Such a row is never the real cause.
    pub fn beyond_bounds(problem: &Problem) -> Option<InvalidProblem> {
        let mut lengths = vec![0; problem.num_rows()];
        let entries = (0..problem.num_columns()).flat_map(|column| problem.entries(column));
        entries.filter(|entry| entry.1 != 0.0).for_each(|(row, _)| lengths[row] += 1);
        let rows: Vec<usize> = (0..lengths.len()).filter(|row| lengths[*row] > 1).collect();
        let part = Problem::from_parts(problem.part(&rows, &(0..problem.num_columns()).collect::<Vec<_>>())).ok()?;
        Some(Network::of(&part).err()?.explain_part(problem, &part, |row| rows[row]))
    }

    /// It was found in a `part` of the problem, with all of its columns and some of its rows.
    fn explain_part(self, problem: &Problem, part: &Problem, own_row: impl Fn(usize) -> usize) -> InvalidProblem {
        let name = |column| format!("`{}`", problem.column_name(column));
        let cause = match self {
            Self::LongColumn(column) => {
                let entries = part.entries(column).filter(|entry| entry.1 != 0.0);
                let rows = listed(entries.map(|(row, _)| format!("`{}`", problem.row_name(own_row(row)))));
                format!("column {} is in the rows {rows}, but an arc has only two ends", name(column))
            }
            Self::Gain(column) => format!(
                "flow would grow, shrink or change its sign around the cycle of the columns {}",
                listed(cycle(part, column).into_iter().map(name))
            ),
            Self::Range(first, second) => format!(
                "the columns {} and {} would need units that are over {NETWORK_RANGE:e} times apart",
                name(first),
                name(second)
            ),
        };
        InvalidProblem::new(format!("the network method cannot solve this problem, which is not a network: {cause}"))
    }
}

/// Of two or more names.
fn listed(mut names: impl Iterator<Item = String>) -> String {
    let mut named: Vec<String> = names.by_ref().take(MOST_NAMED).collect();
    let last = match names.count() {
        0 => named.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    format!("{} and {last}", named.join(", "))
}

/// A shortest cycle through a column and those before it, with that column first.
fn cycle(problem: &Problem, closing: usize) -> Vec<usize> {
    let ends = |column| match Columns::of(problem).ends(column) {
        Ends::Two((first, _), (second, _)) => Some((first, second)),
        _ => None,
    };
    let mut neighbours = vec![Vec::new(); problem.num_rows()];
    for (column, (first, second)) in (0..closing).filter_map(|column| Some((column, ends(column)?))) {
        neighbours[first].push((second, column));
        neighbours[second].push((first, column));
    }
    let Some((from, to)) = ends(closing) else { return vec![closing] };
    let (mut reached_by, mut queue) = (vec![None; neighbours.len()], VecDeque::from([from]));
    while let Some(row) = queue.pop_front() {
        for &(next, column) in &neighbours[row] {
            if next != from && reached_by[next].is_none() {
                reached_by[next] = Some((row, column));
                queue.push_back(next);
            }
        }
    }
    std::iter::successors(Some((to, closing)), |(row, _)| reached_by[*row]).map(|(_, column)| column).collect()
}
