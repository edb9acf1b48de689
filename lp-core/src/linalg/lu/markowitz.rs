//! Markowitz elimination with threshold pivoting, of the kernel that the singletons leave. See Markowitz, "The
//! elimination form of the inverse and its application to linear programming" (1957).
//!
//! The kernel numbers its own rows and columns from zero. It keeps values by columns, and only the pattern by rows.

use super::buckets::Buckets;
use super::dense::Dense;
use super::{Lu, NONE};
use crate::control::Interrupt;
use crate::linalg::sparse::{Lists, reset};
use crate::tolerance::{NEGLIGIBLE, SINGULAR};

/// The search for a pivot ends once it has one and has seen this many rows and columns.
const SEARCH_LIMIT: usize = 4;
/// Dense elimination takes over at this share of nonzeros, where little sparsity is left to keep.
const DENSE_FROM: f64 = 0.6;
/// Below this many rows the switch to dense elimination does not pay.
const LEAST_DENSE_SIZE: usize = 12;
/// Up to this work, a tenth of a second or so, an elimination is not interrupted, so that a limit leaves its basis
/// whole.
pub const UNINTERRUPTED_WORK: u64 = 50_000_000;

#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// The basis's row of each kernel row, and position of each kernel column.
    row_ids: Vec<u32>,
    positions: Vec<u32>,
    local_rows: Vec<u32>,
    columns: Lists,
    rows: Lists<()>,
    /// The largest magnitude in each column.
    largest: Vec<f64>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    nonzeros: usize,
    /// The multiplier of each row in the pivot's column, and zero in the others.
    multipliers: Vec<f64>,
    /// The last step of work at which each row was met in a column, to tell fill from old entries.
    seen: Vec<u64>,
    pivot_column: Vec<u32>,
    pivot_row: Vec<(usize, f64)>,
    dense: Dense,
    work: u64,
}

#[derive(Clone, Copy)]
struct Choice {
    row: usize,
    column: usize,
    /// The most fill that the pivot can cause.
    merit: usize,
    /// Its share of the largest entry of its column.
    share: f64,
}

impl Kernel {
    /// Pivots on as many as it can of the rows and positions that have no slot in `lu`. Returns its work.
    pub fn factorize(&mut self, lu: &mut Lu, basis: &Lists, interrupt: &Interrupt) -> u64 {
        if lu.row_of_slot.len() == lu.size {
            return 0;
        }
        self.load(lu, basis);
        for remaining in (1..=self.row_ids.len()).rev() {
            if self.work > UNINTERRUPTED_WORK && interrupt.is_due() {
                break;
            } else if remaining >= LEAST_DENSE_SIZE
                && self.nonzeros as f64 >= DENSE_FROM * (remaining * remaining) as f64
            {
                self.work += self.dense.factorize(lu, &self.columns, &self.row_ids, &self.positions, interrupt);
                break;
            }
            let Some(choice) = self.choose_pivot(remaining, lu.threshold) else { break };
            self.eliminate(lu, choice.row, choice.column);
        }
        self.work
    }

    fn load(&mut self, lu: &Lu, basis: &Lists) {
        self.row_ids.clear();
        self.row_ids.extend((0..lu.size as u32).filter(|&row| lu.slot_of_row[row as usize] == NONE));
        self.positions.clear();
        self.positions.extend((0..lu.size as u32).filter(|&position| lu.slot_of_position[position as usize] == NONE));
        reset(&mut self.local_rows, lu.size, NONE);
        for (local, &row) in self.row_ids.iter().enumerate() {
            self.local_rows[row as usize] = local as u32;
        }
        let size = self.row_ids.len();
        self.columns.clear();
        self.rows.clear();
        self.largest.clear();
        (0..size).for_each(|_| self.rows.open(8));
        self.column_buckets.reset(size);
        self.row_buckets.reset(size);
        for (column, &position) in self.positions.iter().enumerate() {
            let entries = basis.get(position as usize).map(|(row, value)| (self.local_rows[row], value));
            self.columns.add_kept(entries.map(|(row, value)| (row != NONE, row as usize, value)));
            let mut largest = 0.0;
            for (row, value) in self.columns.get(column) {
                self.rows.push(row, column, ());
                largest = greater(largest, value.abs());
            }
            self.largest.push(largest);
            self.column_buckets.insert(column, self.columns.len(column));
        }
        (0..size).for_each(|row| self.row_buckets.insert(row, self.rows.len(row)));
        reset(&mut self.multipliers, size, 0.0);
        reset(&mut self.seen, size, 0);
        self.nonzeros = self.columns.size();
        self.work = (100 * size + 8 * self.nonzeros) as u64;
    }

    /// Searches the sparsest columns and rows for the stable pivot that causes least fill.
    fn choose_pivot(&self, remaining: usize, threshold: f64) -> Option<Choice> {
        let mut best = Choice { row: 0, column: 0, merit: usize::MAX, share: 0.0 };
        let consider = |best: &mut Choice, row, column: usize, merit, value: f64| {
            let share = value.abs() / self.largest[column];
            if share >= threshold && value.abs() > SINGULAR && (merit < best.merit || share > best.share) {
                *best = Choice { row, column, merit, share };
            }
        };
        let mut searched = 0;
        let mut done = |best: &Choice, least_left: usize| {
            searched += 1;
            best.merit <= least_left || (searched >= SEARCH_LIMIT && best.merit < usize::MAX)
        };
        for count in 1..=remaining {
            for column in self.column_buckets.with_count(count) {
                for (row, value) in self.columns.get(column) {
                    let merit = (count - 1) * (self.rows.len(row) - 1);
                    if merit <= best.merit {
                        consider(&mut best, row, column, merit, value);
                    }
                }
                if done(&best, (count - 1) * (count - 1)) {
                    return Some(best);
                }
            }
            for row in self.row_buckets.with_count(count) {
                for (column, ()) in self.rows.get(row) {
                    let merit = (count - 1) * (self.columns.len(column) - 1);
                    if merit < best.merit {
                        consider(&mut best, row, column, merit, self.columns.find(column, row));
                    }
                }
                if done(&best, (count - 1) * count) {
                    return Some(best);
                }
            }
        }
        (best.merit < usize::MAX).then_some(best)
    }

    fn eliminate(&mut self, lu: &mut Lu, row: usize, column: usize) {
        let pivot = self.columns.remove(column, row);
        self.rows.remove(row, column);
        self.column_buckets.remove(column);
        self.row_buckets.remove(row);
        self.nonzeros -= 1 + self.columns.len(column) + self.rows.len(row);
        lu.record_pivot(self.row_ids[row] as usize, self.positions[column] as usize, pivot);

        self.pivot_column.clear();
        for (other, value) in self.columns.get(column) {
            self.rows.remove(other, column);
            if value.abs() > NEGLIGIBLE {
                self.multipliers[other] = -value / pivot;
                self.pivot_column.push(other as u32);
            }
        }
        let multipliers = self.pivot_column.iter().map(|&other| other as usize);
        lu.lower_columns.add(multipliers.map(|other| (self.row_ids[other] as usize, self.multipliers[other])));

        self.pivot_row.clear();
        self.pivot_row.extend(self.rows.get(row).map(|(other, ())| (other, self.columns.remove(other, row))));
        let upper = self.pivot_row.iter();
        let upper = upper.map(|&(other, value)| (value.abs() > NEGLIGIBLE, self.positions[other] as usize, value));
        lu.elimination.kernel_rows.add_kept(upper);

        for at in 0..self.pivot_row.len() {
            let (other, value) = self.pivot_row[at];
            self.update_column(other, value);
            self.column_buckets.refile(other, self.columns.len(other));
        }
        for (other, _) in self.columns.get(column) {
            self.multipliers[other] = 0.0;
            self.row_buckets.refile(other, self.rows.len(other));
        }
        self.columns.empty(column);
    }

    /// Adds `factor` times the multipliers to `column`.
    fn update_column(&mut self, column: usize, factor: f64) {
        self.work += (20 + 2 * self.columns.len(column) + 2 * self.pivot_column.len()) as u64;
        let (stamp, mut largest) = (self.work, 0.0);
        let (multipliers, seen) = (&self.multipliers[..], &mut self.seen[..self.multipliers.len()]);
        for (row, value) in self.columns.get_mut(column) {
            *value += factor * multipliers[row];
            seen[row] = stamp;
            largest = greater(largest, value.abs());
        }
        if factor.abs() > NEGLIGIBLE {
            for row in self.pivot_column.iter().map(|&row| row as usize).filter(|&row| seen[row] != stamp) {
                let value = factor * multipliers[row];
                self.columns.push(column, row, value);
                self.rows.push(row, column, ());
                self.nonzeros += 1;
                largest = greater(largest, value.abs());
            }
        }
        self.largest[column] = largest;
    }
}

/// `f64::max` without its care for NaN, which makes it one instruction.
#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
