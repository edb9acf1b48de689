//! The engine's results in the problem's own units.

use super::Engine;

impl Engine {
    /// The value of each column at the present basis, after one step of iterative refinement.
    pub fn column_values(&mut self) -> Vec<f64> {
        self.refine_values();
        let mut values: Vec<f64> = (0..self.columns).map(|column| self.resting_value(column)).collect();
        for (&variable, basic) in self.basic.iter().zip(&self.basic_values) {
            if let Some(value) = values.get_mut(variable as usize) {
                *value = basic.value;
            }
        }
        self.unscale_columns(values)
    }

    /// The dual of each row at the present basis, after one step of iterative refinement.
    pub fn row_duals(&mut self) -> Vec<f64> {
        let mut duals: Vec<f64> = self.reduced_costs[self.columns..].iter().map(|cost| -cost).collect();
        self.refine_duals(&mut duals);
        self.unscale_rows(duals, 1.0 / self.scaling.cost)
    }

    /// The multipliers that prove infeasibility if the working costs are the signs of violations that cannot shrink.
    pub(super) fn farkas_from_costs(&mut self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.rows];
        self.refine_duals(&mut multipliers);
        self.refine_duals(&mut multipliers);
        self.unscale_rows(multipliers, 1.0)
    }

    /// The direction in which `entering`, whose pivot column is at hand, moves the columns as it moves by `sign`.
    pub(super) fn ray(&self, entering: usize, sign: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.variables()];
        ray[entering] = sign;
        self.pivot_column
            .entries
            .iter()
            .for_each(|(position, entry)| ray[self.basic[position] as usize] = -sign * entry);
        ray.truncate(self.columns);
        self.unscale_columns(ray)
    }

    // Adding zero turns a negative zero into a plain one.

    fn unscale_columns(&self, mut values: Vec<f64>) -> Vec<f64> {
        values.iter_mut().zip(&self.scaling.columns).for_each(|(value, scale)| *value = *value * scale + 0.0);
        values
    }

    fn unscale_rows(&self, mut duals: Vec<f64>, factor: f64) -> Vec<f64> {
        duals.iter_mut().zip(&self.scaling.rows).for_each(|(dual, scale)| *dual = *dual * scale * factor + 0.0);
        duals
    }
}
