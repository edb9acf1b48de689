//! Dual steepest-edge pricing (CHUZR), after Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear
//! programming" (1992).
//!
//! The leaving row has the greatest squared violation over its weight, the squared norm of its row of the inverse.

use crate::linalg::lu::Pair;
use crate::linalg::sparse::Packed;
use crate::simplex::Engine;
use crate::simplex::candidates::Candidates;
use crate::simplex::state::{BasicValue, BasicValues};
use crate::tolerance::LEAST_EDGE_WEIGHT;

/// A row whose true weight is more than this many times the updated one was chosen by mistake.
const WEIGHT_ERROR: f64 = 4.0;
/// After so many mistakes in a row the choice stands. From a basis whose weights are all unknown, there might be one
/// for each violated row.
const MOST_MISTAKES: usize = 50;

/// The merit of each position. A phase of the dual method starts by computing them all, and then updates each one whose
/// value or weight it changes.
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
        values: &mut BasicValues,
        column: &Packed<Pair>,
        leaving: usize,
        step: f64,
        pivot: f64,
        tolerance: f64,
    ) {
        let (weight, cross) = (values[leaving].weight / (pivot * pivot), -2.0 / pivot);
        for (position, Pair([entry, product])) in column.iter() {
            let updated = values[position].weight + entry * (entry * weight + cross * product);
            values.set_weight(position, if updated > LEAST_EDGE_WEIGHT { updated } else { LEAST_EDGE_WEIGHT });
            values.subtract(position, step * entry);
            self.update(position, &values[position], tolerance);
        }
        values.set_weight(leaving, weight.max(LEAST_EDGE_WEIGHT));
    }
}

impl Engine {
    /// The leaving position, whose row of the inverse is then at hand.
    pub(super) fn choose_leaving(&mut self) -> Option<usize> {
        let mut mistakes = 0;
        loop {
            let position = self.pricing.infeasible.best()?;
            self.compute_inverse_row(position);
            let exact = self.vectors.inverse_row.entries.squared_norm().max(f64::MIN_POSITIVE);
            let updated = self.basic_values[position].weight;
            self.basic_values.set_weight(position, exact);
            if exact <= WEIGHT_ERROR * updated || mistakes == MOST_MISTAKES {
                return Some(position);
            }
            mistakes += 1;
            self.update_merit(position);
        }
    }

    #[inline(always)]
    pub(super) fn update_merit(&mut self, position: usize) {
        self.pricing.update(position, &self.basic_values[position], self.tolerances.primal);
    }
}
