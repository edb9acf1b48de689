//! The dual simplex method for the nodes of a search: a few iterations after a few bounds have changed.
//!
//! It leaves out what a solve from afar needs, and stops once the objective passes a cutoff. Its verdicts come with
//! multipliers, for the caller to check.

use super::Step;
use crate::LimitReason;
use crate::simplex::state::State;
use crate::simplex::{Algorithm, Engine, Multipliers, Outcome};

/// Most runs are over by then, and are spared the cleaning up after a perturbation.
const UNPERTURBED_STEPS: u64 = 50;
/// The objective takes a pass over all variables, so it is compared with the cutoff only when it may have reached it:
/// at most this often, and less in a long run.
const CUTOFF_PERIOD: u64 = 4;
/// After this many steps the values are computed afresh before they count as feasible.
const TRUSTED_STEPS: u64 = 25;

/// When to stop.
#[derive(Clone, Copy)]
pub struct Goal {
    /// For the objective as one to minimise, without its constant.
    pub cutoff: f64,
    /// The most iterations of strong branching or a dive, which make do with an estimate. `None` asks for the optimum.
    pub iteration_limit: Option<u64>,
}

/// How a run ended.
pub enum Reoptimized {
    Optimal,
    Infeasible(Multipliers),
    AboveCutoff(Multipliers),
    /// It reached the iteration limit.
    Unfinished,
    Limit(LimitReason),
    Failed,
}

impl Engine {
    /// Solves from a basis that was optimal for other bounds.
    pub fn reoptimize(&mut self, goal: Goal) -> Reoptimized {
        if !self.factors.is_current() {
            self.refactorize();
            self.costs.invalidate();
            self.basic_values.invalidate();
        }
        if self.costs.are_stale() {
            self.compute_reduced_costs();
        }
        self.budget.work += 4 * self.lp.variables() as u64;
        if goal.iteration_limit.is_none() && self.needs_phase_one() {
            return self.optimize_fully(Algorithm::Dual);
        }
        let end = self.iterate_towards(goal);
        self.budget.work += std::mem::take(&mut self.factors.lu.work);
        if self.costs.are_shifted() {
            self.costs.restore();
        }
        match end {
            Reoptimized::Optimal if goal.iteration_limit.is_none() => {
                self.start();
                if self.is_dual_feasible() { end } else { self.optimize_fully(Algorithm::Primal) }
            }
            Reoptimized::Failed if goal.iteration_limit.is_none() => self.optimize_fully(Algorithm::Dual),
            end => end,
        }
    }

    /// Like [`optimize`](Self::optimize), with the verdicts of [`reoptimize`](Self::reoptimize).
    pub fn optimize_fully(&mut self, algorithm: Algorithm) -> Reoptimized {
        match self.optimize(algorithm) {
            Outcome::Optimal => Reoptimized::Optimal,
            Outcome::Infeasible { farkas } => {
                let scaled = farkas.iter().zip(&self.lp.scaling.rows).map(|(multiplier, scale)| multiplier / scale);
                Reoptimized::Infeasible(self.lp.unscaled_multipliers(scaled.enumerate(), 1.0))
            }
            Outcome::Limit(reason) => Reoptimized::Limit(reason),
            Outcome::Unbounded { .. } | Outcome::Stalled => Reoptimized::Failed,
        }
    }

    fn iterate_towards(&mut self, goal: Goal) -> Reoptimized {
        self.force_dual_feasibility();
        if self.basic_values.are_stale() {
            self.compute_values();
        }
        (0..self.lp.rows).for_each(|position| self.update_merit(position));
        let (cutoff, mut next_look) = (goal.cutoff * self.lp.scaling.cost.abs(), CUTOFF_PERIOD);
        let mut room = 0.0;
        for step in 1..=goal.iteration_limit.unwrap_or(1000 + 2 * self.lp.rows as u64) {
            let needs_factors = match self.iterate_dual() {
                Step::Continue => self.factors.should_refactorize(&self.lp),
                Step::NeedsFactors => true,
                Step::Feasible if self.basic_values.updates() > TRUSTED_STEPS => {
                    self.prepare_dual();
                    false
                }
                Step::Feasible if self.is_primal_feasible() => return Reoptimized::Optimal,
                Step::DualUnbounded(position) => {
                    let sign = if self.basic_values[position].violated_side() == State::Upper { 1.0 } else { -1.0 };
                    return Reoptimized::Infeasible(
                        self.lp.unscaled_multipliers(self.vectors.inverse_row.entries.iter(), sign),
                    );
                }
                Step::Stopped(Outcome::Limit(reason)) => return Reoptimized::Limit(reason),
                Step::Feasible | Step::Stopped(_) => return Reoptimized::Failed,
            };
            if needs_factors {
                self.refactorize();
                self.compute_reduced_costs();
                self.prepare_dual();
            }
            if step == UNPERTURBED_STEPS {
                self.perturb_costs();
            }
            if step >= next_look && cutoff.is_finite() && self.rise >= room {
                (room, self.rise) = (cutoff - self.scaled_objective(), 0.0);
                if room < 0.0 {
                    return Reoptimized::AboveCutoff(self.dual_multipliers());
                }
                next_look = step + CUTOFF_PERIOD + step / 8;
            }
        }
        if goal.iteration_limit.is_some() { Reoptimized::Unfinished } else { Reoptimized::Failed }
    }

    fn scaled_objective(&mut self) -> f64 {
        self.budget.work += self.lp.variables() as u64 / 2;
        let costs = self.costs.original();
        let resting = (0..self.lp.columns).filter(|&at| costs[at] != 0.0).map(|at| costs[at] * self.resting_value(at));
        let basic = self
            .basis
            .basic()
            .iter()
            .zip(self.basic_values.iter())
            .map(|(&at, basic)| costs[at as usize] * basic.value);
        resting.sum::<f64>() + basic.sum::<f64>()
    }

    /// The objective at the present basis as one to minimise, without its constant.
    pub fn cost(&mut self) -> f64 {
        self.scaled_objective() / self.lp.scaling.cost.abs()
    }

    /// The value of each column and then the activity of each row, as the iterations left them.
    pub fn point(&self) -> Vec<f64> {
        let mut point: Vec<f64> = (0..self.lp.variables()).map(|variable| self.resting_value(variable)).collect();
        self.basis
            .basic()
            .iter()
            .zip(self.basic_values.iter())
            .for_each(|(&at, basic)| point[at as usize] = basic.value);
        let (values, activities) = point.split_at_mut(self.lp.columns);
        values.iter_mut().zip(&self.lp.scaling.columns).for_each(|(value, scale)| *value *= scale);
        activities.iter_mut().zip(&self.lp.scaling.rows).for_each(|(activity, scale)| *activity /= -scale);
        point
    }

    /// The reduced cost of `column` at an optimum, for the objective as one to minimise. Zero if it is only noise.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let scaled = self.costs.reduced()[column];
        if scaled.abs() > self.tolerances.dual {
            scaled / (self.lp.scaling.columns[column] * self.lp.scaling.cost.abs())
        } else {
            0.0
        }
    }

    /// The multipliers that prove the objective at the present basis.
    pub fn dual_multipliers(&mut self) -> Multipliers {
        let mut duals = vec![0.0; self.lp.rows];
        self.refine_duals(&mut duals);
        self.lp.unscaled_multipliers(duals.into_iter().enumerate(), self.lp.scaling.cost.abs().recip())
    }
}
