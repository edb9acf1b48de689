//! Follows the edits of a problem between runs. It keeps the basis, and the factors where they still hold.

use super::Engine;
use super::state::{Solved, State};
use crate::Problem;

/// To update the basic values by a longer move than this would cost them too many digits.
const LONG_MOVE: f64 = 1e4;

impl Engine {
    /// Sets the bounds of `column`, in the problem's own units. They must not cross when the next run starts.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let scale = self.lp.scaling.columns[column];
        self.set_bounds(column, lower / scale, upper / scale);
    }

    /// Sets the bounds of every column, and touches only those that change. Values that were up to date stay so, unless
    /// computing them afresh is better.
    pub fn load_column_bounds(&mut self, bounds: impl Iterator<Item = (f64, f64)>) {
        let mut moves = Vec::new();
        for (column, (lower, upper)) in bounds.enumerate() {
            let scale = self.lp.scaling.columns[column];
            let (old_lower, old_upper) = self.bounds.original(column);
            if lower == old_lower * scale && upper == old_upper * scale {
                continue;
            }
            let (state, before) = (self.basis.state(column), self.resting_value(column));
            self.bounds.set_original(column, (lower / scale, upper / scale));
            if state != State::Basic {
                self.basis.rest(column, state, &self.lp, &self.bounds);
                moves.extend(Some((column, self.resting_value(column) - before)).filter(|it| it.1 != 0.0));
            }
            if state == State::Fixed && lower < upper {
                // The iterations do not update the reduced cost of a fixed column.
                self.costs.invalidate();
            }
        }
        self.budget.work += self.lp.variables() as u64;
        if self.basic_values.are_stale() || !self.factors.is_current() || moves.iter().any(|it| it.1.abs() > LONG_MOVE)
        {
            return self.basic_values.invalidate();
        }
        let Solved { entries, density } = &mut self.vectors.flip_effect;
        if !moves.is_empty() {
            let moved = |&(column, by): &(usize, f64)| self.lp.matrix.get(column).map(move |(row, it)| (row, by * it));
            self.factors.lu.ftran(moves.iter().flat_map(moved), entries, density);
        }
        self.basic_values.follow_bounds(&self.basis, &self.bounds, (!moves.is_empty()).then_some(entries));
    }

    /// Sets the bounds of `row`, like those of a column.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let scale = self.lp.scaling.rows[row];
        self.set_bounds(self.lp.columns + row, -upper * scale, -lower * scale);
    }

    fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.bounds.set_original(variable, (lower, upper));
        if self.basis.state(variable) != State::Basic {
            self.basis.rest(variable, self.basis.state(variable), &self.lp, &self.bounds);
        }
        self.basic_values.invalidate();
    }

    /// Takes over the costs of `problem`, whose matrix is the one that the engine holds.
    pub fn reload_costs(&mut self, problem: &Problem) {
        self.lp.scaling.fit_costs(problem);
        self.costs.set_original(problem, &self.lp);
    }

    /// The engine for `problem`, which has this one's rows. Its first columns are those of this one for which `is_kept`
    /// holds, and the others are new. The factors stay unless a basic column has gone.
    pub fn with_columns(self, problem: &Problem, is_kept: &[bool]) -> Self {
        let kept: Vec<usize> = (0..self.lp.columns).filter(|&column| is_kept[column]).collect();
        let mut engine = Self::new(problem, self.lp.scaling.with_columns(problem, &kept), self.budget.clone());
        let logicals = (0..self.lp.rows).map(|row| (self.lp.columns + row, engine.lp.columns + row));
        let (mut renumbered, mut states) = (vec![None; self.lp.variables() + 1], engine.basis.states().to_vec());
        for (old, new) in kept.iter().copied().zip(0..).chain(logicals) {
            (renumbered[old], states[new]) = (Some(new as u32), self.basis.state(old));
        }
        let empty_column = engine.lp.empty_column();
        let basic: Vec<u32> =
            self.basis.basic().iter().map(|&old| renumbered[old as usize].unwrap_or(empty_column)).collect();
        engine.basis.assign(&states, &basic, &engine.lp, &engine.bounds);
        (engine.factors, engine.basic_values) = (self.factors, self.basic_values);
        engine.factors.follow_renumbering(&engine.basis, &engine.basic_values);
        engine.basic_values.invalidate();
        engine.costs.invalidate();
        if basic.contains(&empty_column) {
            engine.factors.invalidate();
        }
        engine
    }
}
