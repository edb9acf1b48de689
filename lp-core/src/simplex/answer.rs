//! The engine's results in the problem's own units.

use super::Engine;

impl Engine {
    /// The value of each column at the present basis, after one step of iterative refinement.
    pub fn column_values(&mut self) -> Vec<f64> {
        self.refine_values();
        let mut values: Vec<f64> = (0..self.lp.columns).map(|column| self.resting_value(column)).collect();
        for (&variable, basic) in self.basis.basic().iter().zip(self.basic_values.iter()) {
            if let Some(value) = values.get_mut(variable as usize) {
                *value = basic.value;
            }
        }
        self.lp.unscale_columns(values)
    }

    /// The dual of each row at the present basis, after one step of iterative refinement.
    pub fn row_duals(&mut self) -> Vec<f64> {
        let mut duals: Vec<f64> = self.costs.reduced()[self.lp.columns..].iter().map(|cost| -cost).collect();
        self.refine_duals(&mut duals);
        self.lp.unscale_rows(duals, 1.0 / self.lp.scaling.cost)
    }

    /// The multipliers that prove infeasibility if the working costs are the signs of violations that cannot shrink.
    pub(super) fn farkas_from_costs(&mut self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.lp.rows];
        self.refine_duals(&mut multipliers);
        self.refine_duals(&mut multipliers);
        self.lp.unscale_rows(multipliers, 1.0)
    }

    /// The direction in which `entering`, whose pivot column is at hand, moves the columns as it moves by `sign`.
    pub(super) fn ray(&self, entering: usize, sign: f64) -> Vec<f64> {
        let mut ray = vec![0.0; self.lp.variables()];
        ray[entering] = sign;
        self.vectors
            .pivot_column
            .entries
            .iter()
            .for_each(|(position, entry)| ray[self.basis.variable_at(position)] = -sign * entry);
        ray.truncate(self.lp.columns);
        self.lp.unscale_columns(ray)
    }
}
