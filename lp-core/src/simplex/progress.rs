//! Telling the budget where the iterations stand.

use super::{Algorithm, Engine};
use crate::control::Measures;
use crate::{LimitReason, Stage};

impl Algorithm {
    pub(super) fn stage(self) -> Stage {
        if self == Self::Dual { Stage::DualSimplex } else { Stage::PrimalSimplex }
    }
}

impl Engine {
    /// The limit that forbids another iteration, if any does. Reports progress when that is due.
    pub(super) fn limit_reached(&mut self) -> Option<LimitReason> {
        self.budget.work += std::mem::take(&mut self.factors.lu.work) + self.pricing.take_work();
        if self.budget.is_report_due() {
            self.budget.record(self.measures());
            return self.budget.exhausted();
        }
        self.budget.exhausted().inspect(|_| self.budget.record(self.measures()))
    }

    /// The objective and the violations in the problem's own units. It counts no work, so watching changes no answer.
    #[cold]
    fn measures(&self) -> Measures {
        let was_open = |variable: usize| {
            let (lower, upper) = self.bounds.original(variable);
            (upper - lower).is_infinite()
        };
        if (0..self.lp.variables()).any(|variable| was_open(variable) && self.bounds.is_boxed(variable)) {
            // The dual's phase one boxes every variable, and its values are no point of the problem.
            return Measures::default();
        }
        let mut objective: f64 = (0..self.lp.columns).map(|j| self.costs.original()[j] * self.resting_value(j)).sum();
        let mut infeasibility = 0.0;
        for (&variable, basic) in self.basis.basic().iter().zip(self.basic_values.iter()) {
            let variable = variable as usize;
            objective += self.costs.original()[variable] * basic.value;
            let (lower, upper) = self.bounds.working(variable);
            let violation = (lower - basic.value).max(basic.value - upper);
            if violation > self.tolerances.primal {
                infeasibility += match variable.checked_sub(self.lp.columns) {
                    Some(row) => violation / self.lp.scaling.rows[row],
                    None => violation * self.lp.scaling.columns[variable],
                };
            }
        }
        Measures {
            objective: Some(objective / self.lp.scaling.cost + self.lp.offset),
            infeasibility: (!self.is_dualized).then_some(infeasibility),
            bound: None,
        }
    }
}
