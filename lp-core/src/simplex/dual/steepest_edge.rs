//! Dual steepest-edge pricing (CHUZR), after Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear
//! programming" (1992).
//!
//! The leaving row has the greatest squared violation over its weight, the squared norm of its row of the inverse.

use crate::linalg::lu::Pair;
use crate::linalg::sparse::Packed;
use crate::simplex::Engine;
use crate::simplex::candidates::Candidates;
use crate::simplex::state::BasicValue;
use crate::tolerance::LEAST_EDGE_WEIGHT;

/// A row whose true weight is more than this many times the updated one was chosen by mistake.
const WEIGHT_ERROR: f64 = 4.0;

/// Knows the merit of each position, as long as every change of a basic value or a weight passes through it.
#[derive(Clone, Debug)]
pub struct DualSteepestEdge {
    infeasible: Candidates,
}

impl DualSteepestEdge {
    pub fn new(rows: usize) -> Self {
        Self { infeasible: Candidates::new(rows) }
    }

    #[inline(always)]
    pub fn update(&mut self, position: usize, basic: &BasicValue, tolerance: f64) {
        let violation = basic.violation();
        let violation = if violation > tolerance { violation } else { 0.0 };
        self.infeasible.set(position, violation * violation / basic.weight);
    }

    /// Passes over a position until its value changes.
    pub fn reject(&mut self, position: usize) {
        self.infeasible.set(position, 0.0);
    }

    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.infeasible.work)
    }

    /// Moves the basic values by `step` along the pivot column, and updates the weights. Beside each of its entries,
    /// `column` has that of the inverse times the leaving row of the inverse.
    #[inline(never)]
    pub fn step_values_and_weights(
        &mut self,
        values: &mut [BasicValue],
        column: &Packed<Pair>,
        leaving: usize,
        step: f64,
        pivot: f64,
        tolerance: f64,
    ) {
        let (weight, cross) = (values[leaving].weight / (pivot * pivot), -2.0 / pivot);
        for (position, Pair([entry, product])) in column.iter() {
            let basic = &mut values[position];
            let updated = basic.weight + entry * (entry * weight + cross * product);
            basic.weight = if updated > LEAST_EDGE_WEIGHT { updated } else { LEAST_EDGE_WEIGHT };
            basic.value -= step * entry;
            self.update(position, basic, tolerance);
        }
        values[leaving].weight = weight.max(LEAST_EDGE_WEIGHT);
    }
}

impl Engine {
    /// The leaving position, whose row of the inverse is then at hand.
    pub(super) fn choose_leaving(&mut self) -> Option<usize> {
        loop {
            let position = self.pricing.infeasible.best()?;
            self.compute_inverse_row(position);
            let exact = self.vectors.inverse_row.entries.squared_norm().max(f64::MIN_POSITIVE);
            let updated = std::mem::replace(&mut self.basic_values[position].weight, exact);
            if exact <= WEIGHT_ERROR * updated {
                return Some(position);
            }
            self.update_merit(position);
        }
    }

    #[inline(always)]
    pub(super) fn update_merit(&mut self, position: usize) {
        self.pricing.update(position, &self.basic_values[position], self.tolerances.primal);
    }
}
