//! The values of the basic variables.

use super::State;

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
