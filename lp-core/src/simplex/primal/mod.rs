//! The primal simplex method of Dantzig: it keeps the bounds met, and brings in the variables that lower the objective.
//! Against stalling it perturbs the bounds, and at last uses the rule of Bland (1977).
//!
//! Phase one minimises the sum of the violations plus a small multiple of the objective, so that it ends near an
//! optimum. If that cannot remove the violations, it goes on with their sum alone.

mod crash;
mod harris_ratio_test;
mod partial_pricing;
mod phase_one;
mod steepest_edge;

use self::harris_ratio_test::{Blocker, Breakpoint};
use self::partial_pricing::Pricing;
use self::phase_one::PhaseOne;
use super::cycle_detection::CycleDetector;
use super::state::{State, Verdict};
use super::{Engine, Outcome};

/// After this many degenerate steps in a row, the bounds are perturbed.
const STALL: usize = 30;
/// After this many, and one more for each row, perturbing has failed and Bland's rule takes over until a step is made.
const LONG_STALL: usize = 1000;

enum Step {
    Continue,
    /// No variable lowers the objective.
    Optimal,
    /// Nothing limits this variable's move in this direction.
    Unblocked(usize, f64),
    NeedsFactors,
    Stopped(Outcome),
}

/// The state of one run.
struct Primal<'a> {
    engine: &'a mut Engine,
    phase_one: PhaseOne,
    pricing: Pricing,
    breakpoints: Vec<Breakpoint>,
    degenerate_steps: usize,
    /// The number of degenerate steps from which Bland's rule chooses.
    patience: usize,
    perturbed: bool,
    /// Whether a variable was passed over since the last fresh start.
    rejected: bool,
}

impl Engine {
    /// Runs both phases. `Optimal` holds for the working bounds, which may have been perturbed and shifted.
    pub(super) fn run_primal(&mut self) -> Outcome {
        Primal::new(self).run()
    }
}

impl<'a> Primal<'a> {
    fn new(engine: &'a mut Engine) -> Self {
        Self {
            phase_one: PhaseOne::new(engine),
            pricing: Pricing::new(engine),
            breakpoints: Vec::new(),
            degenerate_steps: 0,
            patience: LONG_STALL + engine.lp.rows,
            perturbed: false,
            rejected: false,
            engine,
        }
    }

    fn run(&mut self) -> Outcome {
        self.prepare(false);
        let mut cycles = CycleDetector::default();
        for _ in 0..self.engine.most_steps() {
            let (phase_one, fresh) = (self.phase_one.is_on(), self.engine.factors.is_fresh());
            match self.iterate() {
                Step::Continue if phase_one && !self.phase_one.is_on() => {}
                Step::Continue if !self.engine.factors.should_refactorize(&self.engine.lp) => continue,
                Step::Optimal | Step::Unblocked(..) if self.phase_one.is_composite() => self.phase_one.drop_objective(),
                Step::Optimal if fresh && self.rejected => return Outcome::Stalled,
                Step::Optimal if fresh && phase_one => {
                    return Outcome::Infeasible { farkas: self.engine.farkas_from_costs() };
                }
                Step::Optimal if !phase_one && !self.rejected => return Outcome::Optimal,
                Step::Unblocked(entering, _) if fresh && phase_one => {
                    self.reject(entering);
                    continue;
                }
                Step::Unblocked(entering, sign) if fresh => {
                    return Outcome::Unbounded { ray: self.engine.ray(entering, sign) };
                }
                Step::Stopped(outcome) => return outcome,
                Step::Continue | Step::Optimal | Step::Unblocked(..) | Step::NeedsFactors => {}
            }
            self.engine.refactorize();
            if cycles.is_cycling(self.engine.basis.basic()) {
                break;
            }
            self.prepare(!self.phase_one.is_on());
        }
        Outcome::Stalled
    }

    /// Recomputes everything and chooses the phase. With `was_feasible`, slight violations are taken for rounding
    /// errors.
    fn prepare(&mut self, was_feasible: bool) {
        self.engine.compute_values();
        self.phase_one.set_costs(self.engine, was_feasible);
        self.rejected = false;
        self.pricing.refresh(self.engine);
    }

    /// Moves one nonbasic variable as far as it pays.
    fn iterate(&mut self) -> Step {
        let by_index = self.degenerate_steps >= self.patience;
        let entering = if by_index { self.pricing.first(self.engine) } else { self.pricing.best(self.engine) };
        let Some(entering) = entering else {
            return Step::Optimal;
        };
        if let Some(reason) = self.engine.limit_reached() {
            return Step::Stopped(Outcome::Limit(reason));
        }
        let sign = -self.engine.costs.reduced()[entering].signum();
        self.engine.compute_pivot_column(entering);
        let range = self.engine.bounds.range(entering);
        let blocker = match self.phase_one.is_on() {
            _ if by_index => self.first_blocker(sign, range),
            true => self.long_step_blocker(sign, range, self.engine.costs.reduced()[entering].abs()),
            false => self.harris_blocker(sign, range),
        };
        match blocker {
            Some(blocker) => self.pivot(entering, sign, blocker),
            None if range.is_finite() => self.flip(entering),
            None => Step::Unblocked(entering, sign),
        }
    }

    fn flip(&mut self, entering: usize) -> Step {
        let step = self.engine.basis.flip(entering, &self.engine.bounds);
        self.step_values(step);
        self.pricing.update_merit(self.engine, entering);
        self.follow_violations();
        self.engine.budget.iterations += 1;
        self.degenerate_steps = 0;
        Step::Continue
    }

    fn pivot(&mut self, entering: usize, sign: f64, blocker: Blocker) -> Step {
        let Blocker { position, side, pivot } = blocker;
        // This solve comes first, because the update of the factors needs what the last one leaves behind.
        self.pricing.weights.measure(self.engine, entering);
        self.engine.compute_inverse_row(position);
        self.pricing.multiply_inverse_row(self.engine);
        match self.engine.factors.judge_pivot(pivot, self.engine.vectors.pivot_row.find(entering)) {
            Verdict::Sound => {}
            Verdict::Doubtful => return Step::NeedsFactors,
            Verdict::Unusable => {
                self.reject(entering);
                return Step::Continue;
            }
        }
        let leaving = self.engine.basis.variable_at(position);
        let step = self.find_step(blocker, sign);
        self.step_values(step);
        let dual_step = self.engine.costs.reduced()[entering] / pivot;
        self.engine.costs.exchange(&self.engine.vectors.pivot_row, leaving, entering, dual_step);
        self.phase_one.release(self.engine, position);
        self.engine.exchange(position, side, entering, step, pivot);
        self.pricing.exchange(self.engine, leaving, entering, pivot);
        self.resist_stalling(position, step);
        self.follow_violations();
        Step::Continue
    }

    /// The entering variable's step, which is never backwards: a bound that is already passed is shifted instead.
    fn find_step(&mut self, Blocker { position, side, pivot }: Blocker, sign: f64) -> f64 {
        let basic = self.engine.basic_values[position];
        let step = (basic.value - if side == State::Lower { basic.lower } else { basic.upper }) / pivot;
        if sign * step >= 0.0 {
            return step;
        }
        self.engine.shift_bound(position);
        0.0
    }

    fn step_values(&mut self, step: f64) {
        self.engine.basic_values.step(&self.engine.vectors.pivot_column.entries, step);
    }

    /// Brings the reduced costs of phase one into line with the violations that the last step began and ended.
    fn follow_violations(&mut self) {
        if self.phase_one.is_on() && self.phase_one.find_dual_change(self.engine) {
            self.pricing.shift_duals(self.engine);
        }
    }

    /// Passes over `variable` until its reduced cost changes.
    fn reject(&mut self, variable: usize) {
        self.pricing.pass_over(variable);
        self.rejected = true;
    }

    /// Once steps have stalled, gives the basic variables room, and then each one that enters.
    fn resist_stalling(&mut self, position: usize, step: f64) {
        self.degenerate_steps = if step.abs() <= self.engine.tolerances.primal { self.degenerate_steps + 1 } else { 0 };
        if self.perturbed {
            self.engine.widen_bounds(position);
        } else if self.degenerate_steps > STALL {
            self.perturbed = true;
            self.engine.costs.start_perturbation();
            for position in (0..self.engine.lp.rows).filter(|&position| !self.phase_one.violates(position)) {
                self.engine.widen_bounds(position);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Budget;
    use crate::transform::Scaling;
    use crate::{Options, Problem, Sense};

    /// Degenerate problems, solved by Bland's rule from the first step, against the dual simplex.
    #[test]
    fn the_last_resort_solves_alone() {
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut small = || f64::from(random.i8(-3..=3));
            let mut problem = Problem::empty(Sense::Minimize);
            (0..12).for_each(|_| _ = problem.add_column(small(), 0.0, 2.0, &[]).unwrap());
            let mut row = || (0..12).map(|column| (column, small())).collect::<Vec<_>>();
            problem.add_rows((0..9).map(|at| (f64::from(at == 0), f64::INFINITY, row()))).unwrap();
            let mut engine = Engine::new(&problem, Scaling::none(&problem), Budget::new(&Options::new()));
            engine.start();
            let outcome = Primal { patience: 0, ..Primal::new(&mut engine) }.run();
            let found: f64 = engine.column_values().iter().zip(problem.costs()).map(|(x, cost)| x * cost).sum();
            match problem.solve() {
                Ok(best) => assert!(matches!(outcome, Outcome::Optimal) && (found - best.objective()).abs() < 1e-3),
                Err(_) => assert!(matches!(outcome, Outcome::Infeasible { .. })),
            }
        }
    }
}
