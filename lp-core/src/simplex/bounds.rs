//! Changing bounds between runs. The basis and its factors stay.

use super::{Engine, State};

impl Engine {
    /// Sets the bounds of `column`, in the problem's own units. They must not cross when the next run starts.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let scale = self.scaling.columns[column];
        self.set_bounds(column, lower / scale, upper / scale);
    }

    /// Sets the bounds of every column, and touches only those that change.
    pub fn load_column_bounds(&mut self, bounds: impl Iterator<Item = (f64, f64)>) {
        for (column, (lower, upper)) in bounds.enumerate() {
            let scale = self.scaling.columns[column];
            if lower != self.posed.lower[column] * scale || upper != self.posed.upper[column] * scale {
                self.set_bounds(column, lower / scale, upper / scale);
            }
        }
        self.budget.work += self.columns as u64;
    }

    /// Sets the bounds of `row`, like those of a column.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let scale = self.scaling.rows[row];
        self.set_bounds(self.columns + row, -upper * scale, -lower * scale);
    }

    fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        for numbers in [&mut self.posed, &mut self.working] {
            (numbers.lower[variable], numbers.upper[variable]) = (lower, upper);
        }
        if self.states[variable] != State::Basic {
            self.rest(variable, self.states[variable]);
        }
        self.stale_values = true;
    }
}
