//! The primal simplex method: it keeps the bounds met and brings in the variables that lower the objective.
//!
//! Phase one minimises the sum of the violations. A violating variable costs plus or minus one and may move freely
//! until it reaches the bound that it violates; there it leaves the basis and costs nothing any more.

use super::basis::Verdict;
use super::candidates::Candidates;
use super::{Engine, Outcome, State};
use crate::tolerance::SHIFTABLE_TOLERANCES;

/// After this many steps of no length in a row, the bounds are perturbed.
const STALL: usize = 30;
/// A Devex weight that is more than this many times its true value has drifted.
const DEVEX_DRIFT: f64 = 9.0;
/// The reference framework is renewed after this many weights have drifted.
const MOST_DRIFTED: usize = 3;

enum Step {
    Moved,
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
    /// The variables that phase one has still to make feasible; zero in phase two.
    violations: usize,
    attractive: Candidates,
    /// Devex estimates of the squared length of each edge, measured over the variables in `reference`.
    weights: Vec<f64>,
    reference: Vec<bool>,
    drifted: usize,
    idle_steps: usize,
    perturbed: bool,
    /// Whether a variable was passed over since the last fresh start.
    rejected: bool,
}

impl Engine {
    /// Runs both phases. `Optimal` holds for the working bounds, which may have been perturbed and shifted.
    pub(super) fn run_primal(&mut self) -> Outcome {
        let variables = self.variables();
        let mut primal = Primal {
            violations: 0,
            attractive: Candidates::new(variables),
            weights: vec![1.0; variables],
            reference: self.states.iter().map(|&state| state != State::Basic).collect(),
            drifted: 0,
            idle_steps: 0,
            perturbed: false,
            rejected: false,
            engine: self,
        };
        primal.prepare(false);
        primal.run()
    }
}

impl Primal<'_> {
    fn run(&mut self) -> Outcome {
        for _ in 0..self.engine.most_steps() {
            let (phase_one, fresh) = (self.violations > 0, self.engine.lu.updates() == 0);
            match self.iterate() {
                Step::Moved if phase_one && self.violations == 0 => {}
                Step::Moved if !self.engine.should_refactorize() => continue,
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
                Step::Moved | Step::Optimal | Step::Unblocked(..) | Step::NeedsFactors => {}
            }
            self.engine.refactorize();
            self.prepare(self.violations == 0);
        }
        Outcome::Stalled
    }

    /// Recomputes everything and chooses the phase. With `was_feasible`, slight violations are taken for rounding errors.
    fn prepare(&mut self, was_feasible: bool) {
        let engine = &mut *self.engine;
        engine.compute_values();
        engine.working.costs.fill(0.0);
        (self.violations, self.rejected) = (0, false);
        for position in 0..engine.rows {
            let basic = &mut engine.basic_values[position];
            let tolerances = basic.violation() / engine.tolerances.primal;
            if tolerances <= 1.0 {
                continue;
            } else if was_feasible && tolerances <= SHIFTABLE_TOLERANCES {
                engine.shift_bound(position);
                continue;
            }
            let cost = &mut engine.working.costs[engine.basic[position] as usize];
            (*cost, basic.lower, basic.upper) = match basic.value > basic.upper {
                true => (1.0, basic.upper, f64::INFINITY),
                false => (-1.0, f64::NEG_INFINITY, basic.lower),
            };
            self.violations += 1;
        }
        if self.violations == 0 {
            engine.working.costs.copy_from_slice(&engine.posed.costs);
        }
        engine.compute_reduced_costs();
        (0..engine.variables()).for_each(|variable| self.update_merit(variable));
    }

    /// Moves one nonbasic variable as far as the bounds allow.
    fn iterate(&mut self) -> Step {
        let Some(entering) = self.attractive.best() else {
            return Step::Optimal;
        };
        self.engine.budget.work += std::mem::take(&mut self.attractive.work);
        if let Some(reason) = self.engine.limit_reached() {
            return Step::Stopped(Outcome::Limit(reason));
        }
        let sign = -self.engine.reduced_costs[entering].signum();
        self.engine.compute_pivot_column(entering);
        let range = self.engine.working.upper[entering] - self.engine.working.lower[entering];
        match self.choose_leaving(sign, range) {
            Some((position, pivot)) => self.pivot(position, entering, sign, pivot),
            None if range.is_finite() => {
                let step = self.engine.flip(entering);
                self.step_values(step);
                self.update_merit(entering);
                self.engine.budget.iterations += 1;
                Step::Moved
            }
            None => Step::Unblocked(entering, sign),
        }
    }

    /// Harris's ratio test: the largest pivot among the bounds that are met before any is violated by the tolerance.
    fn choose_leaving(&self, sign: f64, range: f64) -> Option<(usize, f64)> {
        let engine = &*self.engine;
        let least_pivot = engine.least_pivot();
        let blockers = engine.pivot_column.entries.iter().filter(|entry| entry.1.abs() > least_pivot);
        let blockers = blockers.map(|(position, entry)| {
            let basic = &engine.basic_values[position];
            (position, entry, if sign * entry > 0.0 { basic.value - basic.lower } else { basic.upper - basic.value })
        });
        let relaxed = blockers.clone().map(|(_, entry, room)| (room + engine.tolerances.primal).max(0.0) / entry.abs());
        let reach = relaxed.fold(f64::INFINITY, f64::min);
        if range <= reach {
            return None;
        }
        let reached = blockers.filter(|&(_, entry, room)| room / entry.abs() <= reach);
        reached.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(position, entry, _)| (position, entry))
    }

    fn pivot(&mut self, position: usize, entering: usize, sign: f64, pivot: f64) -> Step {
        self.engine.compute_inverse_row(position);
        self.engine.compute_pivot_row();
        match self.engine.judge_pivot(pivot, self.engine.pivot_row.find(entering)) {
            Verdict::Sound => {}
            Verdict::Doubtful => return Step::NeedsFactors,
            Verdict::Unusable => {
                self.reject(entering);
                return Step::Moved;
            }
        }
        let leaving = self.engine.basic[position] as usize;
        let (side, step) = self.find_step(position, sign, pivot);
        self.step_values(step);
        self.engine.update_reduced_costs(position, entering, self.engine.reduced_costs[entering] / pivot);
        self.update_weights(leaving, entering, pivot);
        let side = self.end_violation(leaving).unwrap_or(side);
        self.engine.exchange(position, side, entering, step, pivot);
        self.update_merits(leaving);
        self.resist_stalling(position, step);
        Step::Moved
    }

    /// The bound that the variable at `position` reaches, and the entering variable's step, which is never backwards.
    fn find_step(&mut self, position: usize, sign: f64, pivot: f64) -> (State, f64) {
        let basic = self.engine.basic_values[position];
        let (side, bound) = if sign * pivot > 0.0 { (State::Lower, basic.lower) } else { (State::Upper, basic.upper) };
        let step = (basic.value - bound) / pivot;
        if sign * step >= 0.0 {
            return (side, step);
        }
        if self.violations == 0 || self.engine.working.costs[self.engine.basic[position] as usize] == 0.0 {
            self.engine.shift_bound(position);
        }
        (side, 0.0)
    }

    fn step_values(&mut self, step: f64) {
        let Engine { pivot_column, basic_values, .. } = self.engine;
        pivot_column.entries.iter().for_each(|(position, entry)| basic_values[position].value -= step * entry);
    }

    /// If `leaving` violated a bound in phase one, takes its cost away and returns the side that it has reached.
    fn end_violation(&mut self, leaving: usize) -> Option<State> {
        let cost = self.engine.working.costs[leaving];
        if self.violations == 0 || cost == 0.0 {
            return None;
        }
        self.violations -= 1;
        self.engine.working.costs[leaving] = 0.0;
        self.engine.reduced_costs[leaving] -= cost;
        Some(if cost > 0.0 { State::Upper } else { State::Lower })
    }

    fn update_weights(&mut self, leaving: usize, entering: usize, pivot: f64) {
        let engine = &*self.engine;
        let measured =
            engine.pivot_column.entries.iter().map(|(position, entry)| {
                if self.reference[engine.basic[position] as usize] { entry * entry } else { 0.0 }
            });
        let exact = (f64::from(self.reference[entering]) + measured.sum::<f64>()).max(1.0);
        self.drifted += usize::from(self.weights[entering] > DEVEX_DRIFT * exact);
        let unit = exact / (pivot * pivot);
        for (variable, entry) in engine.pivot_row.iter() {
            self.weights[variable] = self.weights[variable].max(unit * entry * entry);
        }
        self.weights[leaving] = unit.max(1.0);
    }

    fn update_merits(&mut self, leaving: usize) {
        if self.drifted > MOST_DRIFTED {
            self.drifted = 0;
            self.weights.fill(1.0);
            for variable in 0..self.engine.variables() {
                self.reference[variable] = self.engine.states[variable] != State::Basic;
                self.update_merit(variable);
            }
            return;
        }
        for (variable, _) in self.engine.pivot_row.iter() {
            self.attractive.set(variable, merit(self.engine, &self.weights, variable));
        }
        self.update_merit(leaving);
    }

    fn update_merit(&mut self, variable: usize) {
        self.attractive.set(variable, merit(self.engine, &self.weights, variable));
    }

    /// Passes over `variable` until its reduced cost changes.
    fn reject(&mut self, variable: usize) {
        self.attractive.set(variable, 0.0);
        self.rejected = true;
    }

    /// Once steps have stalled, gives the basic variables room, and then each one that enters.
    fn resist_stalling(&mut self, position: usize, step: f64) {
        self.idle_steps = if step.abs() <= self.engine.tolerances.primal { self.idle_steps + 1 } else { 0 };
        if self.perturbed {
            self.engine.widen_bounds(position);
        } else if self.idle_steps > STALL {
            self.perturbed = true;
            self.engine.perturbations += 1;
            (0..self.engine.rows).for_each(|position| self.engine.widen_bounds(position));
        }
    }
}

/// How steeply the objective falls along the edge of `variable`, squared.
#[inline(always)]
fn merit(engine: &Engine, weights: &[f64], variable: usize) -> f64 {
    let gain = engine.states[variable].gain(engine.reduced_costs[variable]);
    let gain = if gain > engine.tolerances.dual { gain } else { 0.0 };
    gain * gain / weights[variable]
}
