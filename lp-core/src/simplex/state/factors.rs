//! The factors of the basis, and keeping them sound: when to refactorise, and what to do about a singular basis.

use super::{BasicValue, BasicValues, BasisState, Bounds, ScaledProblem, State};
use crate::control::Interrupt;
use crate::linalg::lu::Lu;
use crate::tolerance;

/// So few updates are not to blame for an inaccurate pivot: the factorisation is.
const FEW_UPDATES: usize = 10;

/// A basis to go back to.
#[derive(Clone, Debug, Default)]
pub struct Checkpoint {
    states: Vec<State>,
    basic: Vec<u32>,
    weights: Vec<f64>,
}

impl Checkpoint {
    pub fn save(&mut self, basis: &BasisState, values: &[BasicValue]) {
        basis.states().clone_into(&mut self.states);
        basis.basic().clone_into(&mut self.basic);
        self.weights.clear();
        self.weights.extend(values.iter().map(|basic| basic.weight));
    }

    /// The factors, the values and the reduced costs must be computed afresh afterwards.
    pub fn restore(&self, basis: &mut BasisState, values: &mut BasicValues, lp: &ScaledProblem, bounds: &Bounds) {
        basis.assign(&self.states, &self.basic, lp, bounds);
        values.set_weights(self.weights.iter().copied());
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

/// While they are current, the factors are those of the basis, and the checkpoint is a nonsingular basis before it.
#[derive(Clone, Debug)]
pub struct Factors {
    pub lu: Lu,
    is_current: bool,
    checkpoint: Checkpoint,
    /// After going back to the checkpoint, the most updates before the next factorisation.
    update_limit: Option<usize>,
}

impl Factors {
    pub fn new(rows: usize) -> Self {
        Self { lu: Lu::new(rows), is_current: false, checkpoint: Checkpoint::default(), update_limit: None }
    }

    pub fn is_current(&self) -> bool {
        self.is_current
    }

    /// Notes that the basis has changed by more than a pivot.
    pub fn invalidate(&mut self) {
        self.is_current = false;
    }

    /// Notes that the factors are still those of `basis`, whose variables have new numbers.
    pub fn follow_renumbering(&mut self, basis: &BasisState, values: &[BasicValue]) {
        self.checkpoint.save(basis, values);
        self.update_limit = None;
    }

    /// Takes back the factors of a basis that is restored.
    pub fn load(&mut self, saved: &Lu) {
        self.lu.work += self.lu.copy_factors_from(saved) as u64;
        self.is_current = true;
    }

    /// Whether no update has added its rounding errors.
    pub fn is_fresh(&self) -> bool {
        self.lu.updates() == 0
    }

    /// Entries below this are not offered as pivots.
    pub fn least_pivot(&self) -> f64 {
        if self.is_fresh() { tolerance::FRESH_PIVOT } else { tolerance::PIVOT }
    }

    /// Compares the pivot as computed from its column and from its row.
    pub fn judge_pivot(&mut self, by_column: f64, by_row: f64) -> Verdict {
        let agrees = |tolerance: f64| (by_column - by_row).abs() < tolerance * by_column.abs();
        let (accurate, updates) = (agrees(tolerance::PIVOT_AGREEMENT), self.lu.updates());
        if !accurate && updates < FEW_UPDATES {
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
    pub fn should_refactorize(&self, lp: &ScaledProblem) -> bool {
        // A unit of factorisation takes longer than one of a solve, because it jumps about in memory.
        let recomputing = 2 * lp.matrix.size() + 8 * lp.variables();
        self.lu.is_full()
            || self.lu.update_work > 3 * self.lu.factor_work / 2 + recomputing as u64
            || self.update_limit.is_some_and(|limit| self.lu.updates() >= limit)
    }

    /// Factorises the basis. If it has become singular, backtracks to the last nonsingular one to advance with more
    /// care. If that cannot help, replaces the dependent columns with logicals. Values must be recomputed afterwards.
    pub fn refactorize(
        &mut self,
        basis: &mut BasisState,
        values: &mut BasicValues,
        lp: &ScaledProblem,
        bounds: &Bounds,
        interrupt: &Interrupt,
    ) {
        let updates = if self.is_current { self.lu.updates() } else { 0 };
        let mut replacements = self.lu.factorize(&lp.matrix, basis.basic(), interrupt);
        self.update_limit = None;
        if !replacements.is_empty() && updates > 1 && !interrupt.is_due() {
            self.lu.threshold = tolerance::MARKOWITZ_CAUTIOUS;
            self.update_limit = Some(updates / 2);
            self.checkpoint.restore(basis, values, lp, bounds);
            replacements = self.lu.factorize(&lp.matrix, basis.basic(), interrupt);
        }
        basis.replace_with_logicals(&replacements, lp, bounds);
        replacements.iter().for_each(|replacement| values.set_weight(replacement.position, 1.0));
        self.is_current = true;
        self.checkpoint.save(basis, values);
    }
}
