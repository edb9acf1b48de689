//! Small changes to costs and bounds that break ties and absorb rounding errors. They are undone at the end of a run.

use super::{Engine, State};
use crate::control::scrambled;
use crate::tolerance::PERTURBATION;

impl Engine {
    /// A number in `[1, 2)` that looks random, and is the same on every run.
    pub(super) fn jitter(&self, variable: usize) -> f64 {
        let bits = scrambled(variable as u64 + (self.perturbations << 32));
        f64::from_bits(1_f64.to_bits() | (bits >> 12))
    }

    /// Moves the cost of each nonbasic variable a little, in the direction that keeps its reduced cost feasible.
    ///
    /// The basic ones stay: moving them would move the duals, and send a warm start with ties through phase one.
    pub(super) fn perturb_costs(&mut self) {
        self.perturbations += 1;
        for variable in 0..self.variables() {
            let direction = match self.states[variable] {
                State::Lower => 1.0,
                State::Upper => -1.0,
                State::Basic | State::Free | State::Fixed => continue,
            };
            let change = direction * PERTURBATION * (1.0 + self.posed.costs[variable].abs()) * self.jitter(variable);
            self.working.costs[variable] += change;
            self.reduced_costs[variable] += change;
        }
    }

    /// Changes the cost of a nonbasic variable so that its reduced cost becomes `target`.
    pub(super) fn shift_cost(&mut self, variable: usize, target: f64) {
        self.working.costs[variable] += target - self.reduced_costs[variable];
        self.reduced_costs[variable] = target;
    }

    /// Mends each infeasible reduced cost: by a flip where there is another bound, or else by shifting the cost.
    pub(super) fn force_dual_feasibility(&mut self) {
        for variable in 0..self.variables() {
            let state = self.states[variable];
            if state.gain(self.reduced_costs[variable]) <= self.tolerances.dual {
                continue;
            }
            let margin = self.tolerances.dual * self.jitter(variable);
            match state {
                _ if self.is_boxed(variable) => _ = self.flip(variable),
                State::Lower => self.shift_cost(variable, margin),
                State::Upper => self.shift_cost(variable, -margin),
                _ => self.shift_cost(variable, 0.0),
            }
        }
    }

    pub(super) fn is_boxed(&self, variable: usize) -> bool {
        (self.working.upper[variable] - self.working.lower[variable]).is_finite()
    }

    /// Moves apart those bounds of the variable at `position` that are still as posed, unless they are equal.
    pub(super) fn widen_bounds(&mut self, position: usize) {
        let variable = self.basic[position] as usize;
        let (lower, upper) = (self.posed.lower[variable], self.posed.upper[variable]);
        let share = PERTURBATION * self.jitter(variable);
        let basic = &mut self.basic_values[position];
        // Phase one gives an infeasible variable bounds of its own, which stay.
        if lower < upper && (basic.lower, basic.upper) == (lower, upper) {
            basic.lower -= share * (1.0 + lower.abs());
            basic.upper += share * (1.0 + upper.abs());
            (self.working.lower[variable], self.working.upper[variable]) = (basic.lower, basic.upper);
        }
    }

    /// Moves the bound that the variable at `position` violates to its value.
    pub(super) fn shift_bound(&mut self, position: usize) {
        let (variable, basic) = (self.basic[position] as usize, &mut self.basic_values[position]);
        (basic.lower, basic.upper) = (basic.lower.min(basic.value), basic.upper.max(basic.value));
        (self.working.lower[variable], self.working.upper[variable]) = (basic.lower, basic.upper);
    }
}
