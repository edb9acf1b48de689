//! Where a variable stands: in the basis, or resting outside it.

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
