//! Which variables are basic, and where the others rest.

use super::row_matrix::RowMatrix;
use super::{Bounds, ScaledProblem, State};
use crate::linalg::lu::Replacement;
use crate::linalg::sparse::Packed;

/// A variable has the state `Basic` just if it has a position, and the row-wise matrix always knows which columns may
/// enter.
#[derive(Clone, Debug)]
pub struct BasisState {
    states: Vec<State>,
    /// The variable at each position: the basis header.
    basic: Vec<u32>,
    row_matrix: RowMatrix,
}

impl BasisState {
    /// The nonbasic variables go to bounds that they have.
    pub fn new(states: Vec<State>, basic: Vec<u32>, lp: &ScaledProblem, bounds: &Bounds) -> Self {
        let mut basis = Self { states, basic, row_matrix: RowMatrix::new(&lp.matrix, lp.rows, lp.columns) };
        basis.rest_all(lp, bounds);
        basis
    }

    pub fn of_logicals(lp: &ScaledProblem, bounds: &Bounds) -> Self {
        let mut states = vec![State::Free; lp.columns];
        states.resize(lp.variables(), State::Basic);
        Self::new(states, (lp.columns as u32..lp.variables() as u32).collect(), lp, bounds)
    }

    /// Like [`new`](Self::new) for the same matrix. Positions that `basic` lacks get the empty column.
    pub fn assign(&mut self, states: &[State], basic: &[u32], lp: &ScaledProblem, bounds: &Bounds) {
        states.clone_into(&mut self.states);
        basic.clone_into(&mut self.basic);
        self.basic.resize(lp.rows, lp.empty_column());
        self.rest_all(lp, bounds);
    }

    /// Goes back to an earlier basis whose states suit the bounds, and touches only the variables that differ.
    pub fn restore(&mut self, states: &[State], basic: &[u32], lp: &ScaledProblem) {
        for (variable, &state) in states.iter().enumerate() {
            if self.states[variable] != state {
                self.set_state(variable, state, lp);
            }
        }
        basic.clone_into(&mut self.basic);
    }

    #[inline(always)]
    pub fn states(&self) -> &[State] {
        &self.states
    }

    #[inline(always)]
    pub fn state(&self, variable: usize) -> State {
        self.states[variable]
    }

    #[inline(always)]
    pub fn basic(&self) -> &[u32] {
        &self.basic
    }

    #[inline(always)]
    pub fn variable_at(&self, position: usize) -> usize {
        self.basic[position] as usize
    }

    #[inline]
    fn set_state(&mut self, variable: usize, state: State, lp: &ScaledProblem) {
        self.states[variable] = state;
        self.row_matrix.set_active(&lp.matrix, variable, state.may_enter());
    }

    /// Puts a variable that has no position on the `wanted` bound, if it has that one.
    #[inline(always)]
    pub fn rest(&mut self, variable: usize, wanted: State, lp: &ScaledProblem, bounds: &Bounds) {
        self.set_state(variable, bounds.resting_state(variable, wanted), lp);
    }

    /// Lets a nonbasic variable lie between its bounds.
    pub fn make_superbasic(&mut self, variable: usize, lp: &ScaledProblem) {
        self.set_state(variable, State::Free, lp);
    }

    /// Puts every nonbasic variable on a bound that it has, after bounds have changed.
    pub fn rest_all(&mut self, lp: &ScaledProblem, bounds: &Bounds) {
        for variable in 0..lp.variables() {
            match self.states[variable] {
                State::Basic => self.set_state(variable, State::Basic, lp),
                state => self.rest(variable, state, lp, bounds),
            }
        }
    }

    /// Moves a boxed nonbasic variable to its other bound, and returns the change of its value.
    #[inline]
    pub fn flip(&mut self, variable: usize, bounds: &Bounds) -> f64 {
        let rises = self.states[variable] == State::Lower;
        self.states[variable] = if rises { State::Upper } else { State::Lower };
        if rises { bounds.range(variable) } else { -bounds.range(variable) }
    }

    /// Gives `position` to `entering`. The variable that had it goes to rest on the given `side`.
    #[inline]
    pub fn exchange(&mut self, position: usize, entering: usize, side: State, lp: &ScaledProblem, bounds: &Bounds) {
        let leaving = std::mem::replace(&mut self.basic[position], entering as u32);
        self.set_state(entering, State::Basic, lp);
        self.rest(leaving as usize, side, lp, bounds);
    }

    /// Repairs a singular basis.
    pub fn replace_with_logicals(&mut self, replacements: &[Replacement], lp: &ScaledProblem, bounds: &Bounds) {
        // A logical may leave one position and enter another, so all leave before any enters.
        for replacement in replacements {
            if self.basic[replacement.position] != lp.empty_column() {
                self.rest(self.variable_at(replacement.position), State::Free, lp, bounds);
            }
        }
        for replacement in replacements {
            self.basic[replacement.position] = (lp.columns + replacement.row) as u32;
            self.set_state(lp.columns + replacement.row, State::Basic, lp);
        }
    }

    /// PRICE: finds `y'a` for each column `a` that may enter and is not sifted out. Returns its work.
    #[inline]
    pub fn price(&mut self, lp: &ScaledProblem, y: &Packed, product: &mut Packed) -> usize {
        self.row_matrix.price(&lp.matrix, y, &self.states, product)
    }

    /// Whether PRICE leaves out any column that may enter.
    pub fn is_sifted(&self) -> bool {
        self.row_matrix.is_sifted()
    }

    /// Leaves the columns for which `is_out` holds out of PRICE, and takes in all others.
    pub fn sift(&mut self, lp: &ScaledProblem, is_out: impl Fn(usize, State) -> bool) {
        self.row_matrix.sift(&lp.matrix, |column| is_out(column, self.states[column]));
    }

    pub fn stop_sifting(&mut self, lp: &ScaledProblem) {
        if self.is_sifted() {
            self.sift(lp, |_, _| false);
        }
    }
}
