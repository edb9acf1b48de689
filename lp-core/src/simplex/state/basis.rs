//! The basis: who is in it, where the others rest, and keeping its factors sound.

use crate::linalg::lu::Replacement;
use crate::simplex::{BasicValue, Engine};
use crate::{Basis, BasisStatus, tolerance};

/// Where a variable stands. The two low bits say whether it may rise and whether it may fall.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum State {
    Basic = 0,
    Lower = 1,
    Upper = 2,
    /// Without bounds, resting at zero.
    Free = 3,
    /// Resting between equal bounds. Iterations do not keep its reduced cost up to date.
    Fixed = 4,
}

impl State {
    #[inline(always)]
    pub fn may_rise(self) -> bool {
        self as u8 & 1 != 0
    }

    #[inline(always)]
    pub fn may_fall(self) -> bool {
        self as u8 & 2 != 0
    }

    #[inline(always)]
    pub fn may_enter(self) -> bool {
        self as u8 & 3 != 0
    }

    /// How fast the objective falls as a variable with this reduced cost moves as it may; zero if it does not fall.
    #[inline(always)]
    pub fn gain(self, reduced_cost: f64) -> f64 {
        let improves = (self.may_rise() & (reduced_cost < 0.0)) | (self.may_fall() & (reduced_cost > 0.0));
        if improves { reduced_cost.abs() } else { 0.0 }
    }
}

/// A basis to go back to.
#[derive(Clone, Debug, Default)]
pub struct Checkpoint {
    states: Vec<State>,
    basic: Vec<u32>,
    weights: Vec<f64>,
    /// After going back, the most updates before the next factorisation.
    update_limit: Option<usize>,
}

impl Checkpoint {
    pub(in crate::simplex) fn save(&mut self, states: &[State], basic: &[u32], basic_values: &[BasicValue]) {
        states.clone_into(&mut self.states);
        basic.clone_into(&mut self.basic);
        self.weights.clear();
        self.weights.extend(basic_values.iter().map(|basic| basic.weight));
    }
}

/// What to do about a pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sound,
    /// Factorise afresh and choose again.
    Doubtful,
    /// Choose another.
    Unusable,
}

impl Engine {
    /// Makes `variable` nonbasic at the `wanted` bound if it has that one, or else at its bound nearest to zero.
    #[inline(always)]
    pub(crate) fn rest(&mut self, variable: usize, wanted: State) {
        let (lower, upper) = (self.working.lower[variable], self.working.upper[variable]);
        let state = match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => State::Fixed,
            (true, true) if matches!(wanted, State::Lower | State::Upper) => wanted,
            (true, true) if lower.abs() > upper.abs() => State::Upper,
            (true, _) => State::Lower,
            (false, true) => State::Upper,
            (false, false) => State::Free,
        };
        self.set_state(variable, state);
    }

    #[inline]
    pub(crate) fn set_state(&mut self, variable: usize, state: State) {
        self.states[variable] = state;
        self.row_matrix.set_active(&self.matrix, variable, state.may_enter());
    }

    /// Puts every nonbasic variable on a bound that it has, after bounds have changed.
    pub(crate) fn rest_all(&mut self) {
        for variable in 0..self.variables() {
            match self.states[variable] {
                State::Basic => self.set_state(variable, State::Basic),
                state => self.rest(variable, state),
            }
        }
    }

    /// The value of a nonbasic variable, and zero for a basic one.
    #[inline(always)]
    pub(crate) fn resting_value(&self, variable: usize) -> f64 {
        match self.states[variable] {
            State::Lower | State::Fixed => self.working.lower[variable],
            State::Upper => self.working.upper[variable],
            State::Basic | State::Free => 0.0,
        }
    }

    /// Moves a nonbasic variable to its other bound, and returns the change of its value.
    #[inline]
    pub(crate) fn flip(&mut self, variable: usize) -> f64 {
        let range = self.working.upper[variable] - self.working.lower[variable];
        let rises = self.states[variable] == State::Lower;
        self.states[variable] = if rises { State::Upper } else { State::Lower };
        if rises { range } else { -range }
    }

    /// Moves `entering` by `step` into the basis at `position`, whose variable goes to rest on the given `side`.
    pub(crate) fn exchange(&mut self, position: usize, side: State, entering: usize, step: f64, pivot: f64) {
        let value = self.resting_value(entering) + step;
        let (lower, upper) = (self.working.lower[entering], self.working.upper[entering]);
        self.basic_values[position] = BasicValue { value, lower, upper, ..self.basic_values[position] };
        let leaving = std::mem::replace(&mut self.basic[position], entering as u32);
        self.set_state(entering, State::Basic);
        self.rest(leaving as usize, side);
        self.lu.update(position, pivot);
        self.budget.iterations += 1;
    }

    /// Updates the reduced costs for the exchange at `position`, in which the duals move by `step`.
    pub(crate) fn update_reduced_costs(&mut self, position: usize, entering: usize, step: f64) {
        let reduced_costs = &mut self.reduced_costs[..];
        if step != 0.0 {
            self.pivot_row.iter().for_each(|(variable, entry)| reduced_costs[variable] -= step * entry);
        }
        reduced_costs[entering] = 0.0;
        reduced_costs[self.basic[position] as usize] = -step;
    }

    /// Entries below this are not offered as pivots.
    pub(crate) fn least_pivot(&self) -> f64 {
        if self.lu.updates() == 0 { tolerance::FRESH_PIVOT } else { tolerance::PIVOT }
    }

    /// Compares the pivot as computed from its column and from its row.
    pub(crate) fn judge_pivot(&mut self, by_column: f64, by_row: f64) -> Verdict {
        let agrees = |tolerance: f64| (by_column - by_row).abs() < tolerance * by_column.abs();
        let (accurate, updates) = (agrees(tolerance::PIVOT_AGREEMENT), self.lu.updates());
        if !accurate && updates < 10 {
            // So few updates are not to blame.
            self.lu.threshold = tolerance::MARKOWITZ_CAUTIOUS;
        }
        match updates {
            0 if agrees(tolerance::FRESH_PIVOT_AGREEMENT) => Verdict::Sound,
            0 => Verdict::Unusable,
            _ if accurate && by_column.abs() >= tolerance::DOUBTFUL_PIVOT => Verdict::Sound,
            _ => Verdict::Doubtful,
        }
    }

    /// Whether the updates have cost the solves as much as a fresh start would, which is when it pays best.
    pub(crate) fn should_refactorize(&self) -> bool {
        // A unit of factorisation takes longer than one of a solve, because it jumps about in memory.
        let recomputing = 2 * self.matrix.size() + 8 * self.variables();
        self.lu.is_full()
            || self.lu.update_work > 3 * self.lu.factor_work / 2 + recomputing as u64
            || self.checkpoint.update_limit.is_some_and(|limit| self.lu.updates() >= limit)
    }

    /// Factorises the basis. If it has become singular, goes back to the last regular one to advance with more care;
    /// if that cannot help, replaces the dependent columns with logicals. Values must be recomputed afterwards.
    pub(crate) fn refactorize(&mut self) {
        let updates = if self.factorized { self.lu.updates() } else { 0 };
        let mut replacements = self.lu.factorize(&self.matrix, &self.basic, &self.budget.interrupt);

        self.checkpoint.update_limit = None;
        if !replacements.is_empty() && updates > 1 && !self.budget.interrupt.is_due() {
            self.lu.threshold = tolerance::MARKOWITZ_CAUTIOUS;
            self.checkpoint.update_limit = Some(updates / 2);
            self.return_to_checkpoint();
            replacements = self.lu.factorize(&self.matrix, &self.basic, &self.budget.interrupt);
        }
        self.replace_with_logicals(&replacements);
        self.factorized = true;
        self.checkpoint.save(&self.states, &self.basic, &self.basic_values);
    }

    /// Goes back to the basis of `checkpoint`. Values and reduced costs must be recomputed afterwards.
    pub(crate) fn go_back_to(&mut self, checkpoint: &Checkpoint) {
        self.checkpoint.clone_from(checkpoint);
        self.return_to_checkpoint();
        self.factorized = false;
        self.refactorize();
    }

    fn replace_with_logicals(&mut self, replacements: &[Replacement]) {
        // A logical may leave one position and enter another, so all leave before any enters.
        for replacement in replacements {
            let leaving = self.basic[replacement.position] as usize;
            if leaving < self.variables() {
                self.rest(leaving, State::Free);
            }
        }
        for replacement in replacements {
            self.basic[replacement.position] = (self.columns + replacement.row) as u32;
            self.basic_values[replacement.position].weight = 1.0;
            self.set_state(self.columns + replacement.row, State::Basic);
        }
    }

    fn return_to_checkpoint(&mut self) {
        self.states.clone_from(&self.checkpoint.states);
        self.basic.clone_from(&self.checkpoint.basic);
        self.basic_values.iter_mut().zip(&self.checkpoint.weights).for_each(|(basic, &weight)| basic.weight = weight);
        self.rest_all();
    }

    /// Starts the next run from `basis`, made to fit.
    pub fn set_basis(&mut self, basis: &Basis) {
        self.basic.clear();
        for variable in 0..self.variables() {
            let logical = variable >= self.columns;
            let status = match logical {
                false => basis.columns().get(variable).unwrap_or(&BasisStatus::Free),
                true => basis.rows().get(variable - self.columns).unwrap_or(&BasisStatus::Basic),
            };
            self.states[variable] = match (status, logical) {
                (BasisStatus::Basic, _) if self.basic.len() < self.rows => State::Basic,
                (BasisStatus::AtLower, false) | (BasisStatus::AtUpper, true) => State::Lower,
                (BasisStatus::AtUpper, false) | (BasisStatus::AtLower, true) => State::Upper,
                (BasisStatus::Basic | BasisStatus::Free, _) => State::Free,
            };
            if self.states[variable] == State::Basic {
                self.basic.push(variable as u32);
            }
        }
        // The factorisation finds the empty column dependent, and so picks the logicals that are missing.
        let empty_column = self.variables() as u32;
        self.basic.resize(self.rows, empty_column);
        self.rest_all();
        self.basic_values.iter_mut().for_each(|basic| basic.weight = 1.0);
        self.factorized = false;
    }

    /// The present basis. A fixed variable is given the side that its reduced cost calls for.
    pub fn basis(&self) -> Basis {
        let status = |variable: usize, lower, upper| match self.states[variable] {
            State::Basic => BasisStatus::Basic,
            State::Free => BasisStatus::Free,
            State::Fixed if self.reduced_costs[variable] < 0.0 => upper,
            State::Lower | State::Fixed => lower,
            State::Upper => upper,
        };
        let columns = (0..self.columns).map(|column| status(column, BasisStatus::AtLower, BasisStatus::AtUpper));
        let rows = (self.columns..self.variables()).map(|row| status(row, BasisStatus::AtUpper, BasisStatus::AtLower));
        Basis::new(columns.collect(), rows.collect())
    }
}
