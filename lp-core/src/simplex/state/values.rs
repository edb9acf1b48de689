//! The values of the basic variables.

use std::ops::Deref;

use super::{BasisState, Bounds, State};
use crate::linalg::sparse::Packed;

/// What the iterations keep of the variable at one position. It lies together, since one pass updates it all.
#[derive(Clone, Copy, Debug, Default)]
pub struct BasicValue {
    pub value: f64,
    pub lower: f64,
    pub upper: f64,
    /// The squared norm of this position's row of the inverse, for dual steepest edge.
    pub weight: f64,
}

impl BasicValue {
    /// The distance to the violated bound, or something negative.
    #[inline(always)]
    pub fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }

    /// How far the value is above its upper bound or, if negative, below its lower one.
    pub fn excess(&self, side: State) -> f64 {
        self.value - if side == State::Upper { self.upper } else { self.lower }
    }

    pub fn violated_side(&self) -> State {
        if self.value > self.upper { State::Upper } else { State::Lower }
    }

    /// A logical's entry in the basis of all logicals, before its value is computed.
    pub const UNIT: Self = Self { value: 0.0, lower: 0.0, upper: 0.0, weight: 1.0 };
}

/// One [`BasicValue`] for each position. Unless they are stale, the values meet the equations, and the bounds beside
/// each are the working bounds of its variable. So a basic variable's working bounds are changed only through here.
#[derive(Clone, Debug, Default)]
pub struct BasicValues {
    entries: Vec<BasicValue>,
    are_stale: bool,
    /// The updates since the values were last computed afresh, each of which has added its rounding errors.
    updates: u64,
}

impl Deref for BasicValues {
    type Target = [BasicValue];

    #[inline(always)]
    fn deref(&self) -> &[BasicValue] {
        &self.entries
    }
}

impl BasicValues {
    /// Only the weights of `entries` count, until the values are computed.
    pub fn new(entries: Vec<BasicValue>) -> Self {
        Self { entries, are_stale: true, updates: 0 }
    }

    pub fn are_stale(&self) -> bool {
        self.are_stale
    }

    /// Notes that a bound or the basis has changed by other means than these.
    pub fn invalidate(&mut self) {
        self.are_stale = true;
    }

    /// Takes over the values of a basis that is saved or restored.
    pub fn copy_from(&mut self, other: &Self) {
        self.entries.clone_from(&other.entries);
        (self.are_stale, self.updates) = (other.are_stale, other.updates);
    }

    /// Begins to compute afresh: copies the working bounds, and sets all values to zero for one correction to follow.
    pub fn reset(&mut self, basis: &BasisState, bounds: &Bounds) {
        for (basic, &variable) in self.entries.iter_mut().zip(basis.basic()) {
            (basic.value, (basic.lower, basic.upper)) = (0.0, bounds.working(variable as usize));
        }
        (self.are_stale, self.updates) = (false, 0);
    }

    pub fn updates(&self) -> u64 {
        self.updates
    }

    /// Follows new bounds: copies them, and takes away the `effect` of the nonbasic variables that have moved.
    pub fn follow_bounds(&mut self, basis: &BasisState, bounds: &Bounds, effect: Option<&Packed>) {
        for (basic, &variable) in self.entries.iter_mut().zip(basis.basic()) {
            (basic.lower, basic.upper) = bounds.working(variable as usize);
        }
        if let Some(effect) = effect {
            self.step(effect, 1.0);
            self.updates += 1;
        }
    }

    /// Takes `step` times `column` from the values.
    #[inline]
    pub fn step(&mut self, column: &Packed, step: f64) {
        column.iter().for_each(|(position, entry)| self.subtract(position, step * entry));
    }

    #[inline(always)]
    pub fn subtract(&mut self, position: usize, change: f64) {
        self.entries[position].value -= change;
    }

    /// Follows a basis change: a variable with this value and these working bounds now stands at `position`.
    #[inline]
    pub fn enter(&mut self, position: usize, value: f64, (lower, upper): (f64, f64)) {
        self.entries[position] = BasicValue { value, lower, upper, ..self.entries[position] };
        self.updates += 1;
    }

    /// Gives the variable at `position` other working bounds.
    pub fn set_bounds(&mut self, position: usize, (lower, upper): (f64, f64), basis: &BasisState, bounds: &mut Bounds) {
        (self.entries[position].lower, self.entries[position].upper) = (lower, upper);
        bounds.set_working(basis.variable_at(position), (lower, upper));
    }

    #[inline(always)]
    pub fn set_weight(&mut self, position: usize, weight: f64) {
        self.entries[position].weight = weight;
    }

    /// Sets the weights from the first position on.
    pub fn set_weights(&mut self, weights: impl Iterator<Item = f64>) {
        self.entries.iter_mut().zip(weights).for_each(|(basic, weight)| basic.weight = weight);
    }
}
