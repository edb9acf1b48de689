//! Perturbation and shifting of costs and bounds, which break ties and absorb rounding errors. They are undone at the
//! end of a run. See Koberstein (2005), chapter 6.

use super::Engine;
use super::state::State;
use crate::tolerance::PERTURBATION;

impl Engine {
    /// Moves the cost of each nonbasic variable a little, in the direction that keeps its reduced cost feasible.
    ///
    /// The basic ones stay: moving them would move the duals, and send a warm start with ties through phase one.
    pub(super) fn perturb_costs(&mut self) {
        self.costs.start_perturbation();
        for variable in 0..self.lp.variables() {
            let direction = match self.basis.state(variable) {
                State::Lower => 1.0,
                State::Upper => -1.0,
                State::Basic | State::Free | State::Fixed => continue,
            };
            let change =
                direction * PERTURBATION * (1.0 + self.costs.original()[variable].abs()) * self.costs.jitter(variable);
            self.costs.shift(variable, change);
        }
    }

    /// Mends each infeasible reduced cost: by a flip where there is another bound, or else by shifting the cost.
    pub(super) fn force_dual_feasibility(&mut self) {
        for variable in 0..self.lp.variables() {
            let state = self.basis.state(variable);
            if self.dual_infeasibility(variable) <= self.tolerances.dual {
                continue;
            }
            let margin = self.tolerances.dual * self.costs.jitter(variable);
            match state {
                _ if self.bounds.is_boxed(variable) => {
                    self.basis.flip(variable, &self.bounds);
                    self.basic_values.invalidate();
                }
                State::Lower => self.costs.shift_to(variable, margin),
                State::Upper => self.costs.shift_to(variable, -margin),
                _ => self.costs.shift_to(variable, 0.0),
            }
        }
    }

    /// Moves apart those bounds of the variable at `position` that have not been moved yet, unless they are equal.
    pub(super) fn widen_bounds(&mut self, position: usize) {
        let variable = self.basis.variable_at(position);
        let (lower, upper) = self.bounds.original(variable);
        let share = PERTURBATION * self.costs.jitter(variable);
        let basic = self.basic_values[position];
        // Phase one gives an infeasible variable bounds of its own, which stay.
        if lower < upper && (basic.lower, basic.upper) == (lower, upper) {
            let wider = (lower - share * (1.0 + lower.abs()), upper + share * (1.0 + upper.abs()));
            self.basic_values.set_bounds(position, wider, &self.basis, &mut self.bounds);
        }
    }

    /// Moves the bound that the variable at `position` violates to its value.
    pub(super) fn shift_bound(&mut self, position: usize) {
        let basic = self.basic_values[position];
        let shifted = (basic.lower.min(basic.value), basic.upper.max(basic.value));
        self.basic_values.set_bounds(position, shifted, &self.basis, &mut self.bounds);
    }
}
