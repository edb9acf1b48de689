//! Composite phase one, after Wolfe, "The composite simplex algorithm" (1965). A basic variable costs plus one above
//! its bounds, and minus one below them.

use crate::linalg::lu::Density;
use crate::simplex::Engine;
use crate::simplex::state::BasicValue;
use crate::tolerance::SHIFTABLE_TOLERANCES;

/// What a unit of a column of average cost weighs against a unit of violation.
const OBJECTIVE_SHARE: f64 = 0.01;

pub struct PhaseOne {
    /// The cost of violation at each position.
    signs: Vec<i8>,
    violations: usize,
    objective_weight: f64,
    changes: Vec<(usize, f64)>,
    density: Density,
}

impl PhaseOne {
    pub fn new(engine: &Engine) -> Self {
        let costs = engine.costs.original().iter().filter(|&&cost| cost != 0.0);
        let (count, sum) = costs.fold((0.0, 0.0), |(count, sum), cost| (count + 1.0, sum + cost.abs()));
        Self {
            signs: vec![0; engine.lp.rows],
            violations: 0,
            objective_weight: if f64::is_normal(sum) { OBJECTIVE_SHARE * count / sum } else { 0.0 },
            changes: Vec::new(),
            density: Density::default(),
        }
    }

    pub fn is_on(&self) -> bool {
        self.violations > 0
    }

    /// Whether the costs mix the objective with the violations, so that they prove nothing.
    pub fn is_composite(&self) -> bool {
        self.is_on() && self.objective_weight > 0.0
    }

    pub fn drop_objective(&mut self) {
        self.objective_weight = 0.0;
    }

    pub fn violates(&self, position: usize) -> bool {
        self.signs[position] != 0
    }

    /// One above the bounds, minus one below them, and zero within.
    #[inline(always)]
    pub fn sign(&self, position: usize) -> f64 {
        f64::from(self.signs[position])
    }

    /// Sets the working costs for the phase that the values call for. With `shift`, bounds absorb slight violations.
    pub fn set_costs(&mut self, engine: &mut Engine, shift: bool) {
        let tolerance = engine.tolerances.primal;
        for position in 0..engine.lp.rows {
            let violation = engine.basic_values[position].violation();
            if shift && violation > tolerance && violation <= SHIFTABLE_TOLERANCES * tolerance {
                engine.shift_bound(position);
            }
            self.signs[position] = violation_sign(&engine.basic_values[position], tolerance);
        }
        self.violations = self.signs.iter().filter(|&&sign| sign != 0).count();
        let weight = if self.is_on() { self.objective_weight } else { 1.0 };
        engine.costs.weigh(weight);
        for (&variable, &sign) in engine.basis.basic().iter().zip(&self.signs) {
            engine.costs.shift_basic(variable as usize, f64::from(sign));
        }
    }

    /// Takes the cost of violation from the variable that is about to leave `position`.
    pub fn release(&mut self, engine: &mut Engine, position: usize) {
        let (sign, leaving) = (std::mem::take(&mut self.signs[position]), engine.basis.variable_at(position));
        self.violations -= usize::from(sign != 0);
        engine.costs.shift(leaving, -f64::from(sign));
    }

    /// Updates the costs along the pivot column. If any changes, puts the change of the duals in `inverse_row`.
    pub fn find_dual_change(&mut self, engine: &mut Engine) -> bool {
        for (position, _) in engine.vectors.pivot_column.entries.iter() {
            let sign = violation_sign(&engine.basic_values[position], engine.tolerances.primal);
            let old = std::mem::replace(&mut self.signs[position], sign);
            if sign != old {
                self.violations = self.violations + usize::from(sign != 0) - usize::from(old != 0);
                engine.costs.shift_basic(engine.basis.variable_at(position), f64::from(sign - old));
                self.changes.push((position, f64::from(sign - old)));
            }
        }
        if self.changes.is_empty() {
            return false;
        }
        engine.factors.lu.btran(self.changes.drain(..), &mut engine.vectors.inverse_row.entries, &mut self.density);
        true
    }
}

#[inline(always)]
fn violation_sign(basic: &BasicValue, tolerance: f64) -> i8 {
    i8::from(basic.value - basic.upper > tolerance) - i8::from(basic.lower - basic.value > tolerance)
}
