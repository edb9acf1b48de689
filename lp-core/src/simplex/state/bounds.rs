//! The bounds of the variables.

use super::State;
use crate::Problem;
use crate::problem::retain_marked;
use crate::transform::Scaling;

/// A lower and an upper bound for each variable.
#[derive(Clone, Debug, Default)]
pub struct BoundArrays {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl BoundArrays {
    fn copy_from(&mut self, source: &Self) {
        self.lower.clone_from(&source.lower);
        self.upper.clone_from(&source.upper);
    }
}

/// The *original* bounds are the problem's. The *working* ones may be perturbed, shifted or those of a phase one, and
/// equal the original ones between runs.
#[derive(Clone, Debug)]
pub struct Bounds {
    original: BoundArrays,
    working: BoundArrays,
}

impl Bounds {
    pub fn new(problem: &Problem, scaling: &Scaling) -> Self {
        let scaled = |columns: &[f64], rows: &[f64]| {
            let structural = columns.iter().zip(&scaling.columns).map(|(bound, scale)| bound / scale);
            structural.chain(rows.iter().zip(&scaling.rows).map(|(bound, scale)| -bound * scale)).collect()
        };
        let original = BoundArrays {
            lower: scaled(problem.column_lower(), problem.row_upper()),
            upper: scaled(problem.column_upper(), problem.row_lower()),
        };
        Self { working: original.clone(), original }
    }

    #[inline(always)]
    pub fn original(&self, variable: usize) -> (f64, f64) {
        (self.original.lower[variable], self.original.upper[variable])
    }

    #[inline(always)]
    pub fn working(&self, variable: usize) -> (f64, f64) {
        (self.working.lower[variable], self.working.upper[variable])
    }

    /// The distance between the working bounds.
    #[inline(always)]
    pub fn range(&self, variable: usize) -> f64 {
        self.working.upper[variable] - self.working.lower[variable]
    }

    #[inline]
    pub fn is_boxed(&self, variable: usize) -> bool {
        self.range(variable).is_finite()
    }

    /// The state of a nonbasic variable: at the `wanted` bound if it has that one, or else at the one nearest to zero.
    #[inline(always)]
    pub fn resting_state(&self, variable: usize, wanted: State) -> State {
        let (lower, upper) = self.working(variable);
        match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => State::Fixed,
            (true, true) if matches!(wanted, State::Lower | State::Upper) => wanted,
            (true, true) if lower.abs() > upper.abs() => State::Upper,
            (true, _) => State::Lower,
            (false, true) => State::Upper,
            (false, false) => State::Free,
        }
    }

    /// The value of a nonbasic variable, and zero for a basic one.
    #[inline(always)]
    pub fn resting_value(&self, variable: usize, state: State) -> f64 {
        match state {
            State::Lower | State::Fixed => self.working.lower[variable],
            State::Upper => self.working.upper[variable],
            State::Basic | State::Free => 0.0,
        }
    }

    /// Changes the problem itself.
    #[inline]
    pub fn set_original(&mut self, variable: usize, bounds: (f64, f64)) {
        (self.original.lower[variable], self.original.upper[variable]) = bounds;
        self.set_working(variable, bounds);
    }

    /// Changes the bounds until the next [`restore`](Self::restore).
    #[inline]
    pub fn set_working(&mut self, variable: usize, bounds: (f64, f64)) {
        (self.working.lower[variable], self.working.upper[variable]) = bounds;
    }

    pub fn restore(&mut self) {
        self.working.copy_from(&self.original);
    }

    pub fn save(&self, saved: &mut BoundArrays) {
        saved.copy_from(&self.original);
    }

    /// Variables that have been added since keep their bounds.
    pub fn load(&mut self, saved: &BoundArrays) {
        self.original.lower[..saved.lower.len()].copy_from_slice(&saved.lower);
        self.original.upper[..saved.upper.len()].copy_from_slice(&saved.upper);
        self.restore();
    }

    /// Drops the variables that are not kept, and adds logicals with these bounds.
    pub fn replace_logicals(&mut self, is_kept: &[bool], added: &[(f64, f64)]) {
        retain_marked(&mut self.original.lower, is_kept);
        retain_marked(&mut self.original.upper, is_kept);
        self.original.lower.extend(added.iter().map(|bounds| bounds.0));
        self.original.upper.extend(added.iter().map(|bounds| bounds.1));
        self.restore();
    }
}
