//! How far one cost or one bound can move before the basis stops being optimal.
//!
//! A change of a basic variable's cost moves the reduced costs along its row of the tableau. A change of a nonbasic
//! variable's bound moves the basic values along its column. Each range thus takes one sparse solve and a ratio test.

use super::{Engine, State};
use crate::tolerance::RANGING_ENTRY;
use crate::{Basis, BasisStatus};

/// The changes, down and up, that something may undergo. Zero is always among them.
#[derive(Clone, Copy, Debug)]
pub struct Leeway {
    pub down: f64,
    pub up: f64,
}

impl Leeway {
    const ANY: Self = Self { down: f64::NEG_INFINITY, up: f64::INFINITY };

    /// Keeps `room + rate * change` from turning negative. A room that already is so counts as none.
    fn keep(&mut self, room: f64, rate: f64) {
        if rate > RANGING_ENTRY {
            self.down = self.down.max(-room.max(0.0) / rate);
        } else if rate < -RANGING_ENTRY {
            self.up = self.up.min(-room.max(0.0) / rate);
        }
    }

    /// Keeps `reduced_cost + rate * change` feasible for a variable in this state.
    fn keep_price(&mut self, state: State, reduced_cost: f64, rate: f64) {
        if state.may_rise() {
            self.keep(reduced_cost, rate);
        }
        if state.may_fall() {
            self.keep(-reduced_cost, -rate);
        }
    }

    fn divided_by(self, factor: f64) -> Self {
        let (first, second) = (self.down / factor, self.up / factor);
        Self { down: first.min(second), up: first.max(second) }
    }
}

impl Engine {
    /// Factorises `basis` and makes no pivot. What it holds at zero stays there, even if it has remote bounds.
    pub fn hold(&mut self, basis: &Basis) {
        self.set_basis(basis);
        let statuses = basis.columns().iter().chain(basis.rows()).take(self.variables());
        for (variable, &status) in statuses.enumerate() {
            let spans_zero = self.posed.lower[variable] < 0.0 && self.posed.upper[variable] > 0.0;
            if status == BasisStatus::Free && spans_zero && self.states[variable] != State::Basic {
                self.set_state(variable, State::Free);
            }
        }
        self.start();
    }

    /// The position of each column that is basic.
    pub fn column_positions(&self) -> Vec<Option<u32>> {
        let mut positions = vec![None; self.variables()];
        (0..).zip(&self.basic).for_each(|(position, &variable)| positions[variable as usize] = Some(position));
        positions.truncate(self.columns);
        positions
    }

    /// How the cost of `column`, which has this `position` if it is basic, may change, in the problem's own units.
    pub fn cost_leeway(&mut self, column: usize, position: Option<u32>) -> Leeway {
        let mut leeway = Leeway::ANY;
        if let Some(position) = position {
            self.compute_inverse_row(position as usize);
            self.compute_pivot_row();
            for (variable, entry) in self.pivot_row.iter() {
                leeway.keep_price(self.states[variable], self.reduced_costs[variable], -entry);
            }
        } else {
            leeway.keep_price(self.states[column], self.reduced_costs[column], 1.0);
        }
        leeway.divided_by(self.scaling.columns[column] * self.scaling.cost)
    }

    /// How the activity of a nonbasic `row` may change, in the problem's own units.
    pub fn activity_leeway(&mut self, row: usize) -> Leeway {
        let mut leeway = Leeway::ANY;
        self.compute_pivot_column(self.columns + row);
        for (position, entry) in self.pivot_column.entries.iter() {
            let basic = self.basic_values[position];
            leeway.keep(basic.value - basic.lower, entry);
            leeway.keep(basic.upper - basic.value, -entry);
        }
        leeway.divided_by(self.scaling.rows[row])
    }

    /// Makes the next solves independent of the last, so that a range does not depend on which were asked for before.
    pub fn forget_densities(&mut self) {
        (self.inverse_row.density, self.pivot_column.density) = Default::default();
    }

    /// Whether a basic variable lies on a bound.
    pub fn is_primal_degenerate(&self) -> bool {
        self.basic_values.iter().any(|basic| basic.violation() >= -self.tolerances.primal)
    }

    /// Whether a variable that could enter has no reduced cost.
    pub fn is_dual_degenerate(&self) -> bool {
        let mut prices = self.states.iter().zip(&self.reduced_costs);
        prices.any(|(state, cost)| state.may_enter() && cost.abs() <= self.tolerances.dual)
    }
}
