//! Starting from another basis: a user's, a saved one with its factors, or that of a node of the search.

use super::Engine;
use super::state::{BasicValues, BoundArrays, State};
use crate::linalg::lu::Lu;
use crate::{Basis, BasisStatus};

/// A basis with its factors and its reduced costs.
#[derive(Default)]
pub struct Snapshot {
    states: Vec<State>,
    basic: Vec<u32>,
    basic_values: BasicValues,
    reduced_costs: Vec<f64>,
    bounds: BoundArrays,
    lu: Lu,
}

impl Engine {
    /// Starts the next run from `basis`, made to fit.
    pub fn set_basis(&mut self, basis: &Basis) {
        let (mut states, mut basic) = (Vec::with_capacity(self.lp.variables()), Vec::with_capacity(self.lp.rows));
        for variable in 0..self.lp.variables() {
            let logical = variable >= self.lp.columns;
            let status = match logical {
                false => basis.columns().get(variable).unwrap_or(&BasisStatus::Free),
                true => basis.rows().get(variable - self.lp.columns).unwrap_or(&BasisStatus::Basic),
            };
            states.push(match (status, logical) {
                (BasisStatus::Basic, _) if basic.len() < self.lp.rows => State::Basic,
                (BasisStatus::AtLower, false) | (BasisStatus::AtUpper, true) => State::Lower,
                (BasisStatus::AtUpper, false) | (BasisStatus::AtLower, true) => State::Upper,
                (BasisStatus::Basic | BasisStatus::Free, _) => State::Free,
            });
            basic.extend((states[variable] == State::Basic).then_some(variable as u32));
        }
        self.basis.assign(&states, &basic, &self.lp, &self.bounds);
        self.basic_values.set_weights(std::iter::repeat(1.0));
        self.factors.invalidate();
    }

    /// The present basis. A fixed variable is given the side that its reduced cost calls for.
    pub fn basis(&self) -> Basis {
        let status = |variable: usize, lower, upper| match self.basis.state(variable) {
            State::Basic => BasisStatus::Basic,
            State::Free => BasisStatus::Free,
            State::Fixed if self.costs.reduced()[variable] < 0.0 => upper,
            State::Lower | State::Fixed => lower,
            State::Upper => upper,
        };
        let columns = (0..self.lp.columns).map(|column| status(column, BasisStatus::AtLower, BasisStatus::AtUpper));
        let rows =
            (self.lp.columns..self.lp.variables()).map(|row| status(row, BasisStatus::AtUpper, BasisStatus::AtLower));
        Basis::new(columns.collect(), rows.collect())
    }

    pub fn save(&mut self, snapshot: &mut Snapshot) {
        self.start();
        if snapshot.basic.len() != self.lp.rows {
            // Its lists may still hold the slots of larger factors.
            snapshot.lu = Lu::default();
        }
        self.basis.states().clone_into(&mut snapshot.states);
        self.basis.basic().clone_into(&mut snapshot.basic);
        snapshot.basic_values.copy_from(&self.basic_values);
        self.costs.reduced().clone_into(&mut snapshot.reduced_costs);
        self.bounds.save(&mut snapshot.bounds);
        snapshot.lu.copy_factors_from(&self.factors.lu);
    }

    /// No row may have gone since it was saved. New ones are made basic, in the snapshot too.
    pub fn restore(&mut self, snapshot: &mut Snapshot) {
        if snapshot.basic.len() < self.lp.rows {
            return self.restore_with_new_rows(snapshot);
        }
        self.basis.restore(&snapshot.states, &snapshot.basic, &self.lp);
        self.basic_values.copy_from(&snapshot.basic_values);
        self.costs.load_reduced(&snapshot.reduced_costs);
        self.bounds.load(&snapshot.bounds);
        self.factors.load(&snapshot.lu);
        self.factors.lu.work += self.lp.variables() as u64;
    }

    fn restore_with_new_rows(&mut self, snapshot: &mut Snapshot) {
        snapshot.basic.extend(snapshot.states.len() as u32..self.lp.variables() as u32);
        snapshot.states.resize(self.lp.variables(), State::Basic);
        self.bounds.load(&snapshot.bounds);
        self.basis.assign(&snapshot.states, &snapshot.basic, &self.lp, &self.bounds);
        self.basic_values
            .set_weights(snapshot.basic_values.iter().map(|basic| basic.weight).chain(std::iter::repeat(1.0)));
        self.factors.invalidate();
        self.save(snapshot);
    }

    /// Whether a column, or counting on from the columns a row, is in the basis.
    pub fn is_basic(&self, variable: usize) -> bool {
        self.basis.state(variable) == State::Basic
    }

    /// Whether such a variable rests at its upper bound, in the engine's own terms.
    pub fn is_raised(&self, variable: usize) -> bool {
        self.basis.state(variable) == State::Upper
    }

    /// The edge weight of each variable, or one if it is not basic.
    pub fn edge_weights(&self) -> Vec<f64> {
        let mut weights = vec![1.0; self.lp.variables() + 1];
        self.members().for_each(|(variable, weight)| weights[variable] = weight);
        weights
    }

    /// Starts the next run from the basis for which `place`, asked about each variable in turn, gives the edge weight
    /// if it is basic, and [`is_raised`](Self::is_raised).
    pub fn set_members(&mut self, mut place: impl FnMut(usize) -> (Option<f64>, bool)) {
        let (mut states, mut basic) = (vec![State::Basic; self.lp.variables()], Vec::with_capacity(self.lp.rows));
        for (variable, state) in states.iter_mut().enumerate() {
            match place(variable) {
                (Some(weight), _) if basic.len() < self.lp.rows => {
                    self.basic_values.set_weight(basic.len(), weight);
                    basic.push(variable as u32);
                }
                (_, is_raised) => *state = if is_raised { State::Upper } else { State::Lower },
            }
        }
        self.basis.assign(&states, &basic, &self.lp, &self.bounds);
        self.budget.work += 4 * self.lp.variables() as u64;
        self.factors.invalidate();
    }
}
