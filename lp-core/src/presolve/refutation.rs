//! Bound propagation, and a proof of infeasibility from it. Each tightened bound is a sum of one row and of earlier bounds, so
//! following a contradiction back through them gives Farkas multipliers.

use std::collections::VecDeque;

use crate::Problem;
use crate::linalg::sparse::Lists;
use crate::tolerance::{ANSWER, HUGE_TERM};

/// Propagation gives up after this many passes over the matrix.
const MOST_PASSES: usize = 30;
/// A bound must move by this share of its size, or two rows could take turns for ever.
const LEAST_MOVE: f64 = 1e-3;
const GIVEN: u32 = u32::MAX;

/// Says that `sign` times a row is at least its limit.
#[derive(Clone, Copy, PartialEq)]
struct Inequality {
    row: usize,
    sign: f64,
}

/// A bound that follows from an inequality, in which its column has an entry of this size.
struct Deduction {
    reason: Inequality,
    column: usize,
    side: usize,
    size: f64,
    /// The deduction that the bound had before.
    previous: u32,
}

struct Propagation<'p> {
    problem: &'p Problem,
    rows: Lists,
    /// For each column, the lower and the upper bound, and the deduction that gave each.
    bounds: Vec<[f64; 2]>,
    sources: Vec<[u32; 2]>,
    deductions: Vec<Deduction>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    work: usize,
}

/// Multipliers of the rows that are likely to prove `problem` infeasible, and are still to be checked. Also returns
/// the work.
pub fn refute(problem: &Problem) -> (Option<Vec<f64>>, u64) {
    let mut state = start(problem);
    let multipliers = state.find_contradiction().map(|failed| state.multipliers(failed));
    (multipliers, 3 * state.work as u64)
}

impl Problem {
    /// The lower and the upper bound of each column at every solution, as far as propagation tightens them. Nothing if
    /// it shows that there is none. The problem's numbers must be valid.
    #[doc(hidden)]
    pub fn implied_bounds(&self) -> Option<Vec<[f64; 2]>> {
        let relaxed = self.has_disjunctions().then(|| self.without_disjunctions());
        let mut state = start(relaxed.as_ref().unwrap_or(self));
        state.find_contradiction().is_none().then_some(())?;
        let whole = |(column, [lower, upper]): (usize, [f64; 2])| match self.is_integer(column) {
            true => [(lower - ANSWER).ceil(), (upper + ANSWER).floor()],
            false => [lower, upper],
        };
        Some(state.bounds.into_iter().enumerate().map(whole).collect())
    }
}

fn start(problem: &Problem) -> Propagation<'_> {
    let (mut columns, mut rows) =
        (Lists::with_capacity(problem.num_columns(), problem.num_nonzeros()), Lists::default());
    for column in 0..problem.num_columns() {
        columns.add_kept(problem.entries(column).map(|(row, value)| (value != 0.0, row, value)));
    }
    rows.transpose(&columns, problem.num_rows(), 0);
    Propagation {
        problem,
        rows,
        bounds: problem
            .column_lower()
            .iter()
            .zip(problem.column_upper())
            .map(|(&lower, &upper)| [lower, upper])
            .collect(),
        sources: vec![[GIVEN; 2]; problem.num_columns()],
        deductions: Vec::new(),
        queue: (0..problem.num_rows()).collect(),
        is_queued: vec![true; problem.num_rows()],
        work: 0,
    }
}

/// The bound at which an entry adds most: zero for the lower one.
fn best_side(entry: f64) -> usize {
    usize::from(entry > 0.0)
}

impl Propagation<'_> {
    fn find_contradiction(&mut self) -> Option<Inequality> {
        while self.work <= MOST_PASSES * (self.rows.size() + self.rows.count()) {
            let row = self.queue.pop_front()?;
            self.is_queued[row] = false;
            self.work += 1 + self.rows.len(row);
            for (sign, limit) in [(1.0, self.problem.row_lower()[row]), (-1.0, -self.problem.row_upper()[row])] {
                if limit.is_finite() && !self.propagate(Inequality { row, sign }, limit) {
                    return Some(Inequality { row, sign });
                }
            }
        }
        None
    }

    /// Tells whether the inequality can hold.
    fn propagate(&mut self, reason: Inequality, limit: f64) -> bool {
        let terms = self.rows.get(reason.row).map(|(column, value)| (column, reason.sign * value));
        let (mut room, mut magnitude, mut unbounded) = (-limit, limit.abs(), 0);
        for (column, entry) in terms.clone() {
            match entry * self.bounds[column][best_side(entry)] {
                most if most.abs() < HUGE_TERM => (room, magnitude) = (room + most, magnitude + most.abs()),
                _ => unbounded += 1,
            }
        }
        if unbounded == 0 && room < -ANSWER * (1.0 + magnitude) {
            return false;
        }
        for (column, entry) in terms.take_while(|_| unbounded <= 1) {
            let (side, best) = (1 - best_side(entry), self.bounds[column][best_side(entry)]);
            let bound = match (unbounded, (entry * best).abs() < HUGE_TERM) {
                (0, _) => best - room.max(0.0) / entry,
                (_, false) => -room / entry,
                (_, true) => continue,
            };
            if entry.signum() * (bound - self.bounds[column][side]) > LEAST_MOVE * (1.0 + bound.abs()) {
                self.bounds[column][side] = bound;
                let previous = std::mem::replace(&mut self.sources[column][side], self.deductions.len() as u32);
                self.deductions.push(Deduction { reason, column, side, size: entry.abs(), previous });
                for (row, _) in self.problem.entries(column) {
                    self.queue.extend((!std::mem::replace(&mut self.is_queued[row], true)).then_some(row));
                    self.work += 1;
                }
            }
        }
        true
    }

    /// Replaces each deduced bound that the `failed` inequality rests on by its reason, the latest first. All that one
    /// look at a row has deduced go together, so this takes no longer than the propagation did.
    fn multipliers(&mut self, failed: Inequality) -> Vec<f64> {
        let (mut multipliers, mut weights) = (vec![0.0; self.rows.count()], vec![0.0; self.deductions.len()]);
        // For each column: how much of the row's weight is for a bound on that column itself.
        let mut own = vec![0.0; self.bounds.len()];
        let (mut inequality, mut weight) = (failed, 1.0);
        loop {
            multipliers[inequality.row] += inequality.sign * weight;
            for (column, value) in self.rows.get(inequality.row).take_while(|_| weight > 0.0) {
                let (source, used) = (
                    self.sources[column][best_side(inequality.sign * value)],
                    weight - std::mem::take(&mut own[column]),
                );
                weights.get_mut(source as usize).into_iter().for_each(|weight| *weight += used * value.abs());
            }
            let Some(last) = self.deductions.last() else { return multipliers };
            (inequality, weight) = (last.reason, 0.0);
            while let Some(Deduction { column, side, size, previous, .. }) =
                self.deductions.pop_if(|it| it.reason == inequality)
            {
                let share = weights[self.deductions.len()] / size;
                (own[column], weight, self.sources[column][side]) = (own[column] + share, weight + share, previous);
            }
        }
    }
}
