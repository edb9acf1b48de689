//! Computing values and reduced costs from scratch, which clears the errors that updates have gathered.

use super::{Engine, State};
use crate::linalg::lu::Density;

impl Engine {
    /// Solves for the basic values.
    pub(super) fn compute_values(&mut self) {
        for (basic, &variable) in self.basic_values.iter_mut().zip(&self.basic) {
            let variable = variable as usize;
            (basic.value, basic.lower, basic.upper) = (0.0, self.working.lower[variable], self.working.upper[variable]);
        }
        self.refine_values();
    }

    /// Corrects the basic values by the residual that they leave.
    pub(super) fn refine_values(&mut self) {
        for variable in 0..self.variables() {
            self.subtract_column(variable, self.resting_value(variable));
        }
        for position in 0..self.rows {
            self.subtract_column(self.basic[position] as usize, self.basic_values[position].value);
        }
        let residual = self.scratch.iter_mut().map(std::mem::take).enumerate();
        let correction = &mut self.flip_effect.entries;
        self.lu.ftran(residual, correction, &mut { Density::FULL });
        correction.iter().for_each(|(position, change)| self.basic_values[position].value += change);
        self.budget.work += self.matrix.size() as u64;
    }

    #[inline(always)]
    fn subtract_column(&mut self, variable: usize, factor: f64) {
        if factor != 0.0 {
            self.matrix.get(variable).for_each(|(row, value)| self.scratch[row] -= factor * value);
        }
    }

    /// Corrects `duals` so that every basic variable has a reduced cost of zero.
    pub(super) fn refine_duals(&mut self, duals: &mut [f64]) {
        let residual = self.basic.iter().map(|&variable| {
            let entries = self.matrix.get(variable as usize);
            entries.fold(self.working.costs[variable as usize], |rest, (row, value)| rest - value * duals[row])
        });
        let correction = &mut self.flip_effect.entries;
        self.lu.btran(residual.enumerate(), correction, &mut { Density::FULL });
        correction.iter().for_each(|(row, change)| duals[row] += change);
    }

    /// Solves for the duals, and from them the reduced costs.
    pub(super) fn compute_reduced_costs(&mut self) {
        let costs = self.basic.iter().map(|&variable| self.working.costs[variable as usize]);
        let solved = &mut self.flip_effect.entries;
        self.lu.btran(costs.enumerate(), solved, &mut { Density::FULL });
        let duals = &mut self.scratch[..];
        solved.iter().for_each(|(row, dual)| duals[row] = dual);
        for (variable, (reduced_cost, &cost)) in self.reduced_costs.iter_mut().zip(&self.working.costs).enumerate() {
            *reduced_cost = match self.states[variable] {
                State::Basic => 0.0,
                _ => self.matrix.get(variable).fold(cost, |rest, (row, value)| rest - value * duals[row]),
            };
        }
        duals.fill(0.0);
        self.budget.work += self.matrix.size() as u64;
    }

    /// Takes away all perturbations and shifts, and brings values and reduced costs up to date.
    pub(super) fn restore_posed_problem(&mut self) {
        self.working.costs.copy_from_slice(&self.posed.costs);
        self.restore_bounds();
        self.compute_values();
        self.compute_reduced_costs();
    }

    pub(super) fn restore_bounds(&mut self) {
        self.working.lower.copy_from_slice(&self.posed.lower);
        self.working.upper.copy_from_slice(&self.posed.upper);
        self.rest_all();
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        self.basic_values.iter().all(|basic| basic.violation() <= self.tolerances.primal)
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        self.states.iter().zip(&self.reduced_costs).all(|(state, &cost)| state.gain(cost) <= self.tolerances.dual)
    }
}
