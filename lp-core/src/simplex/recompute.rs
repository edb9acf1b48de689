//! Computing values and reduced costs from scratch, which clears the errors that updates have gathered.

use super::Engine;
use crate::linalg::lu::Density;

impl Engine {
    /// Solves for the basic values.
    pub(super) fn compute_values(&mut self) {
        self.basic_values.reset(&self.basis, &self.bounds);
        self.refine_values();
    }

    /// Corrects the basic values by the residual that they leave.
    pub(super) fn refine_values(&mut self) {
        for variable in 0..self.lp.variables() {
            self.subtract_column(variable, self.resting_value(variable));
        }
        for position in 0..self.lp.rows {
            self.subtract_column(self.basis.variable_at(position), self.basic_values[position].value);
        }
        let residual = self.vectors.scratch.iter_mut().map(std::mem::take).enumerate();
        let correction = &mut self.vectors.flip_effect.entries;
        self.factors.lu.ftran(residual, correction, &mut { Density::FULL });
        self.basic_values.step(correction, -1.0);
        self.budget.work += self.lp.matrix.size() as u64;
    }

    #[inline(always)]
    fn subtract_column(&mut self, variable: usize, factor: f64) {
        if factor != 0.0 {
            self.lp.matrix.get(variable).for_each(|(row, value)| self.vectors.scratch[row] -= factor * value);
        }
    }

    /// Corrects `duals` so that every basic variable has a reduced cost of zero.
    pub(super) fn refine_duals(&mut self, duals: &mut [f64]) {
        let residual = self.basis.basic().iter().map(|&variable| {
            let entries = self.lp.matrix.get(variable as usize);
            entries.fold(self.costs.working()[variable as usize], |rest, (row, value)| rest - value * duals[row])
        });
        let correction = &mut self.vectors.flip_effect.entries;
        self.factors.lu.btran(residual.enumerate(), correction, &mut { Density::FULL });
        correction.iter().for_each(|(row, change)| duals[row] += change);
    }

    /// Solves for the duals, and from them the reduced costs.
    pub(super) fn compute_reduced_costs(&mut self) {
        let costs = self.basis.basic().iter().map(|&variable| self.costs.working()[variable as usize]);
        let solved = &mut self.vectors.flip_effect.entries;
        self.factors.lu.btran(costs.enumerate(), solved, &mut { Density::FULL });
        let duals = &mut self.vectors.scratch[..];
        solved.iter().for_each(|(row, dual)| duals[row] = dual);
        self.costs.price(&self.lp, self.basis.states(), duals);
        duals.fill(0.0);
        self.budget.work += self.lp.matrix.size() as u64;
    }

    /// Takes away all perturbations and shifts, and brings values and reduced costs up to date.
    pub(super) fn restore_original_problem(&mut self) {
        self.costs.restore();
        self.restore_bounds();
        self.compute_values();
        self.compute_reduced_costs();
    }

    pub(super) fn restore_bounds(&mut self) {
        self.bounds.restore();
        self.basis.rest_all(&self.lp, &self.bounds);
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        self.basic_values.iter().all(|basic| basic.violation() <= self.tolerances.primal)
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        self.basis
            .states()
            .iter()
            .zip(self.costs.reduced())
            .all(|(state, &cost)| state.gain(cost) <= self.tolerances.dual)
    }
}
