//! Ranging: how far one cost or one bound can move before the basis stops being optimal.
//!
//! A change of a basic variable's cost moves the reduced costs along its row of the tableau. A change of a nonbasic
//! variable's bound moves the basic values along its column. Each range thus takes one sparse solve and a ratio test.

use super::Engine;
use super::state::State;
use crate::tolerance::RANGING_ENTRY;
use crate::{Basis, BasisStatus};

/// The changes, down and up, that something may undergo. Zero is always among them.
#[derive(Clone, Copy, Debug)]
pub struct StepRange {
    pub down: f64,
    pub up: f64,
}

impl StepRange {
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
    fn keep_reduced_cost(&mut self, state: State, reduced_cost: f64, rate: f64) {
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
    /// Factorises `basis` and makes no pivot. What it holds at zero stays there, even if it has large bounds.
    pub fn hold(&mut self, basis: &Basis) {
        self.set_basis(basis);
        let statuses = basis.columns().iter().chain(basis.rows()).take(self.lp.variables());
        for (variable, &status) in statuses.enumerate() {
            let (lower, upper) = self.bounds.original(variable);
            if status == BasisStatus::Free && lower < 0.0 && upper > 0.0 && self.basis.state(variable) != State::Basic {
                self.basis.make_superbasic(variable, &self.lp);
            }
        }
        self.start();
    }

    /// The position of each column that is basic.
    pub fn column_positions(&self) -> Vec<Option<u32>> {
        let mut positions = vec![None; self.lp.variables()];
        (0..).zip(self.basis.basic()).for_each(|(position, &variable)| positions[variable as usize] = Some(position));
        positions.truncate(self.lp.columns);
        positions
    }

    /// How the cost of `column`, which has this `position` if it is basic, may change, in the problem's own units.
    pub fn cost_leeway(&mut self, column: usize, position: Option<u32>) -> StepRange {
        let mut leeway = StepRange::ANY;
        if let Some(position) = position {
            self.compute_inverse_row(position as usize);
            self.compute_pivot_row();
            for (variable, entry) in self.vectors.pivot_row.iter() {
                leeway.keep_reduced_cost(self.basis.state(variable), self.costs.reduced()[variable], -entry);
            }
        } else {
            leeway.keep_reduced_cost(self.basis.state(column), self.costs.reduced()[column], 1.0);
        }
        leeway.divided_by(self.lp.scaling.columns[column] * self.lp.scaling.cost)
    }

    /// How the activity of a nonbasic `row` may change, in the problem's own units.
    pub fn activity_leeway(&mut self, row: usize) -> StepRange {
        let mut leeway = StepRange::ANY;
        self.compute_pivot_column(self.lp.columns + row);
        for (position, entry) in self.vectors.pivot_column.entries.iter() {
            let basic = self.basic_values[position];
            leeway.keep(basic.value - basic.lower, entry);
            leeway.keep(basic.upper - basic.value, -entry);
        }
        leeway.divided_by(self.lp.scaling.rows[row])
    }

    /// Makes the next solves independent of the last, so that a range does not depend on which were asked for before.
    pub fn forget_densities(&mut self) {
        (self.vectors.inverse_row.density, self.vectors.pivot_column.density) = Default::default();
    }

    /// Whether a basic variable lies on a bound.
    pub fn is_primal_degenerate(&self) -> bool {
        self.basic_values.iter().any(|basic| basic.violation() >= -self.tolerances.primal)
    }

    /// Whether a variable that could enter has no reduced cost.
    pub fn is_dual_degenerate(&self) -> bool {
        let mut nonbasic = self.basis.states().iter().zip(self.costs.reduced());
        nonbasic.any(|(state, cost)| state.may_enter() && cost.abs() <= self.tolerances.dual)
    }
}
