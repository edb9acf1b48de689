//! Dual phase one by the subproblem approach, as in Koberstein and Suhl, "Progress in the dual simplex method for large
//! scale LP problems: practical dual phase 1 algorithms" (2007).
//!
//! With artificial bounds around zero, the dual objective is minus the sum of the dual infeasibilities.

use crate::LimitReason;
use crate::simplex::{Engine, Outcome};

/// The artificial bounds of a free variable. They are wide, so that it enters the basis early and stays.
const FREE_BOUND: f64 = 1000.0;

impl Engine {
    /// Whether a dual infeasibility cannot be flipped away.
    pub(super) fn needs_phase_one(&self) -> bool {
        (0..self.lp.variables())
            .any(|at| self.dual_infeasibility(at) > self.tolerances.dual && !self.bounds.is_boxed(at))
    }

    /// Returns the limit that stopped it, if one did. If dual infeasibilities remain, phase two shifts them away, and
    /// the primal simplex then finds the ray.
    pub(super) fn run_dual_phase_one(&mut self) -> Option<LimitReason> {
        for variable in 0..self.lp.variables() {
            let (lower, upper) = self.bounds.working(variable);
            let artificial = match (lower.is_finite(), upper.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-FREE_BOUND, FREE_BOUND),
            };
            self.bounds.set_working(variable, artificial);
        }
        self.basis.rest_all(&self.lp, &self.bounds);
        let outcome = self.run_dual_phase();
        self.restore_bounds();
        match outcome {
            Outcome::Limit(reason) => return Some(reason),
            // The subproblem is feasible at zero, so this is rounding error. But making the proof replaced the costs.
            Outcome::Infeasible { .. } => self.costs.restore(),
            _ => {}
        }
        self.compute_reduced_costs();
        None
    }
}
