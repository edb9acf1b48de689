//! A triangular crash basis, which is nearer to a feasible one than that of all logicals. See Maros and Mitra,
//! "Strategies for creating advanced bases for large-scale linear programming problems" (1998).
//!
//! Equations and violated rows are taken in turn, the one with fewest open columns first. Each gets one of them as its
//! basic variable and closes the others. The basis is thus triangular, and each value is known as its column is chosen,
//! so a column that stays within its bounds can be preferred.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::linalg::sparse::Lists;
use crate::simplex::Engine;
use crate::simplex::state::State;
use crate::tolerance::CRASH_PIVOT_SHARE;

struct Crash<'a> {
    engine: &'a mut Engine,
    by_rows: Lists,
    open: Vec<bool>,
    /// The value that the logical of each row would have if it were basic.
    logicals: Vec<f64>,
}

impl Engine {
    /// Improves the basis of all logicals, before the first run.
    pub fn crash(&mut self) {
        let mut by_rows = Lists::default();
        by_rows.transpose(&self.lp.matrix, self.lp.rows, 0);
        let open = self.basis.states().iter().map(|state| state.may_enter()).collect();
        let mut logicals = vec![0.0; self.lp.rows];
        for column in 0..self.lp.columns {
            let value = self.resting_value(column);
            self.lp.matrix.get(column).for_each(|(row, entry)| logicals[row] -= entry * value);
        }
        self.budget.work += 4 * self.lp.matrix.size() as u64;
        Crash { engine: self, by_rows, open, logicals }.run();
    }
}

impl Crash<'_> {
    fn run(&mut self) {
        let count = |row| self.by_rows.get(row).filter(|&(column, _)| self.open[column]).count() as u32;
        let mut counts: Vec<u32> = (0..self.engine.lp.rows).map(count).collect();
        let mut waiting: Vec<bool> = (0..self.engine.lp.rows).map(|row| self.target(row).is_some()).collect();
        let rows = (0..self.engine.lp.rows).filter(|&row| waiting[row]);
        let mut queue: BinaryHeap<_> = rows.map(|row| Reverse((counts[row], row as u32))).collect();
        while let Some(Reverse((_, row))) = queue.pop() {
            let row = row as usize;
            if !std::mem::take(&mut waiting[row]) || !self.cover(row) {
                continue;
            }
            for (column, _) in self.by_rows.get(row).filter(|&(column, _)| std::mem::take(&mut self.open[column])) {
                for &other in self.engine.lp.matrix.indices(column).iter().filter(|&&other| waiting[other as usize]) {
                    counts[other as usize] -= 1;
                    queue.push(Reverse((counts[other as usize], other)));
                }
            }
        }
    }

    /// The bound at which the logical of `row` should rest, unless it is better left in the basis.
    fn target(&self, row: usize) -> Option<(State, f64)> {
        let logical = self.engine.lp.columns + row;
        let (lower, upper) = self.engine.bounds.original(logical);
        if lower == upper || self.logicals[row] < lower {
            Some((State::Lower, lower))
        } else {
            (self.logicals[row] > upper).then_some((State::Upper, upper))
        }
    }

    /// Replaces the logical of `row` with the best open column, if there is one.
    fn cover(&mut self, row: usize) -> bool {
        let Some((side, bound)) = self.target(row) else { return false };
        let excess = self.logicals[row] - bound;
        let choices = self.by_rows.get(row).filter(|&(column, _)| self.open[column]);
        let ranked = choices.filter_map(|(column, pivot)| Some((self.rank(column, pivot, excess)?, column, pivot)));
        let Some((_, column, pivot)) = ranked.reduce(|best, next| if next.0 < best.0 { next } else { best }) else {
            return false;
        };
        let engine = &mut *self.engine;
        engine.lp.matrix.get(column).for_each(|(other, entry)| self.logicals[other] -= entry * excess / pivot);
        engine.basis.exchange(row, column, side, &engine.lp, &engine.bounds);
        true
    }

    /// Lower is better: within its bounds, then with few bounds, then short, then cheap. Nothing if the pivot is small.
    fn rank(&self, column: usize, pivot: f64, excess: f64) -> Option<(bool, u8, usize, f64)> {
        let engine = &*self.engine;
        if engine.lp.matrix.get(column).any(|(_, entry)| pivot.abs() < CRASH_PIVOT_SHARE * entry.abs()) {
            return None;
        }
        let (lower, upper) = engine.bounds.original(column);
        let value = engine.resting_value(column) + excess / pivot;
        let violates = value < lower || value > upper;
        let bounds = u8::from(lower.is_finite()) + u8::from(upper.is_finite());
        Some((violates, bounds, engine.lp.matrix.len(column), engine.costs.original()[column] / pivot.abs()))
    }
}
