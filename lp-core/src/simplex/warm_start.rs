//! Going back to an earlier basis: with its factors after a trial, or from its members alone after a jump.

use super::{BasicValue, Engine, State};
use crate::linalg::lu::Lu;

/// A basis with its factors and its reduced costs.
#[derive(Default)]
pub struct Snapshot {
    states: Vec<State>,
    basic: Vec<u32>,
    basic_values: Vec<BasicValue>,
    reduced_costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    lu: Lu,
}

impl Engine {
    pub fn save(&mut self, snapshot: &mut Snapshot) {
        self.start();
        if snapshot.basic.len() != self.rows {
            // Its lists may still hold the slots of larger factors.
            snapshot.lu = Lu::default();
        }
        snapshot.states.clone_from(&self.states);
        snapshot.basic.clone_from(&self.basic);
        snapshot.basic_values.clone_from(&self.basic_values);
        snapshot.reduced_costs.clone_from(&self.reduced_costs);
        snapshot.lower.clone_from(&self.posed.lower);
        snapshot.upper.clone_from(&self.posed.upper);
        snapshot.lu.copy_factors_from(&self.lu);
    }

    /// The rows must be those that there were when it was saved.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        for (variable, &state) in snapshot.states.iter().enumerate() {
            if self.states[variable] != state {
                self.set_state(variable, state);
            }
        }
        self.basic.clone_from(&snapshot.basic);
        self.basic_values.clone_from(&snapshot.basic_values);
        self.reduced_costs.clone_from(&snapshot.reduced_costs);
        for numbers in [&mut self.posed, &mut self.working] {
            numbers.lower.clone_from(&snapshot.lower);
            numbers.upper.clone_from(&snapshot.upper);
        }
        self.lu.work += (self.lu.copy_factors_from(&snapshot.lu) + self.states.len()) as u64;
        (self.factorized, self.stale_values, self.stale_reduced_costs) = (true, false, false);
    }

    /// Whether a column, or counting on from the columns a row, is in the basis.
    pub fn is_basic(&self, variable: usize) -> bool {
        self.states[variable] == State::Basic
    }

    /// Whether such a variable rests at its upper bound, in the engine's own terms.
    pub fn is_raised(&self, variable: usize) -> bool {
        self.states[variable] == State::Upper
    }

    /// Starts the next run from the basis for which `place` gives [`is_basic`](Self::is_basic) and
    /// [`is_raised`](Self::is_raised). Members that stay keep their edge weights, as better than none.
    pub fn set_members(&mut self, place: impl Fn(usize) -> (bool, bool)) {
        let mut weights = vec![1.0; self.variables() + 1];
        self.basic.iter().zip(&self.basic_values).for_each(|(&at, basic)| weights[at as usize] = basic.weight);
        self.basic.clear();
        for (variable, &weight) in weights[..self.variables()].iter().enumerate() {
            match place(variable) {
                (true, _) if self.basic.len() < self.rows => {
                    self.basic_values[self.basic.len()].weight = weight;
                    self.basic.push(variable as u32);
                    self.set_state(variable, State::Basic);
                }
                (_, is_raised) => self.rest(variable, if is_raised { State::Upper } else { State::Lower }),
            }
        }
        self.basic.resize(self.rows, self.variables() as u32);
        self.budget.work += 4 * self.variables() as u64;
        self.factorized = false;
    }
}
