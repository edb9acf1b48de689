//! Follows the edits of a problem between runs. It keeps the basis, and the factors where they still hold.

use super::Engine;
use super::state::State;
use crate::Problem;

impl Engine {
    /// Sets the bounds of `column`, in the problem's own units. They must not cross when the next run starts.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let scale = self.lp.scaling.columns[column];
        self.set_bounds(column, lower / scale, upper / scale);
    }

    /// Sets the bounds of every column, and touches only those that change.
    pub fn load_column_bounds(&mut self, bounds: impl Iterator<Item = (f64, f64)>) {
        for (column, (lower, upper)) in bounds.enumerate() {
            let scale = self.lp.scaling.columns[column];
            let (old_lower, old_upper) = self.bounds.original(column);
            if lower != old_lower * scale || upper != old_upper * scale {
                self.set_bounds(column, lower / scale, upper / scale);
            }
        }
        self.budget.work += self.lp.columns as u64;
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
