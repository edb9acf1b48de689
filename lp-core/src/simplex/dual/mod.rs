//! The dual simplex method: it keeps the reduced costs feasible and drives out the violated bounds.

pub mod bound_flipping_ratio_test;
pub mod reoptimize;
pub mod sifting;

use self::bound_flipping_ratio_test::Question;
use super::cycle_detection::Visits;
use super::state::basis::Verdict;
use super::{BasicValue, Engine, Outcome, Solved, State};
use crate::linalg::lu::Pair;
use crate::tolerance::LEAST_EDGE_WEIGHT;

/// The bounds of a free variable in phase one. They are wide, so that it enters the basis early and stays.
const PHASE_ONE_FREE_BOUND: f64 = 1000.0;
/// A row whose true edge weight is more than this many times the updated one was chosen by mistake.
const WEIGHT_ERROR: f64 = 4.0;

/// What came of an attempt at an iteration.
pub(crate) enum Step {
    Moved,
    /// No bound is violated.
    Feasible,
    /// Nothing can reduce the violation at this position.
    Blocked(usize),
    NeedsFactors,
    Stopped(Outcome),
}

impl BasicValue {
    /// How steeply the dual objective rises if this variable leaves, squared.
    #[inline(always)]
    fn merit(&self, tolerance: f64) -> f64 {
        let violation = self.violation();
        let violation = if violation > tolerance { violation } else { 0.0 };
        violation * violation / self.weight
    }

    /// How far the value is above its upper bound or, if negative, below its lower one.
    fn excess(&self, side: State) -> f64 {
        self.value - if side == State::Upper { self.upper } else { self.lower }
    }

    pub(crate) fn violated_side(&self) -> State {
        if self.value > self.upper { State::Upper } else { State::Lower }
    }
}

impl Engine {
    /// Runs both phases. `Optimal` holds for the working costs, which may have been perturbed and shifted.
    pub(crate) fn run_dual(&mut self, perturb: bool) -> Outcome {
        if perturb {
            self.perturb_costs();
        }
        if self.needs_phase_one() {
            self.pose_phase_one();
            let outcome = self.run_dual_phase();
            self.restore_bounds();
            match outcome {
                Outcome::Limit(_) => return outcome,
                // Phase one is feasible at zero, so this is rounding error; but making the proof replaced the costs.
                Outcome::Infeasible { .. } => self.working.costs.copy_from_slice(&self.posed.costs),
                _ => {}
            }
            // If infeasible reduced costs remain, phase two shifts them away and the primal simplex finds the ray.
            self.compute_reduced_costs();
        }
        self.run_dual_phase()
    }

    pub(crate) fn needs_phase_one(&self) -> bool {
        let infeasible =
            |variable: usize| self.states[variable].gain(self.reduced_costs[variable]) > self.tolerances.dual;
        (0..self.variables()).any(|variable| infeasible(variable) && !self.is_boxed(variable))
    }

    /// Boxes every variable so that the dual objective is minus the sum of the dual infeasibilities.
    fn pose_phase_one(&mut self) {
        for (lower, upper) in self.working.lower.iter_mut().zip(&mut self.working.upper) {
            (*lower, *upper) = match (lower.is_finite(), upper.is_finite()) {
                (true, true) => (0.0, 0.0),
                (true, false) => (0.0, 1.0),
                (false, true) => (-1.0, 0.0),
                (false, false) => (-PHASE_ONE_FREE_BOUND, PHASE_ONE_FREE_BOUND),
            };
        }
        self.rest_all();
    }

    /// Iterates from reduced costs that are up to date.
    fn run_dual_phase(&mut self) -> Outcome {
        self.start_sifting();
        let outcome = self.iterate_dual_to_end();
        self.row_matrix.wake_all(&self.matrix);
        outcome
    }

    fn iterate_dual_to_end(&mut self) -> Outcome {
        self.prepare_dual();
        let mut visits = Visits::default();
        for _ in 0..self.most_steps() {
            match self.iterate_dual() {
                Step::Moved if self.should_refactorize() => {}
                Step::Moved if self.is_review_due() => {
                    self.review();
                    continue;
                }
                Step::Moved => continue,
                Step::Feasible | Step::Blocked(_) if self.row_matrix.has_sleepers() => {
                    self.compute_reduced_costs();
                    self.wake_sleepers();
                    self.prepare_dual();
                    continue;
                }
                Step::Feasible => {
                    self.compute_values();
                    if self.is_primal_feasible() {
                        return Outcome::Optimal;
                    } else if self.lu.updates() == 0 {
                        return Outcome::Stalled;
                    }
                }
                Step::Blocked(position) if self.lu.updates() == 0 => return self.prove_infeasible(position),
                Step::Stopped(outcome) => return outcome,
                Step::Blocked(_) | Step::NeedsFactors => {}
            }
            self.refactorize();
            if visits.is_circling(&self.basic) {
                break;
            }
            self.review();
        }
        Outcome::Stalled
    }

    /// Computes afresh all that the iterations update.
    fn review(&mut self) {
        self.compute_reduced_costs();
        self.review_sleepers();
        self.prepare_dual();
    }

    pub(crate) fn prepare_dual(&mut self) {
        self.force_dual_feasibility();
        self.compute_values();
        (0..self.rows).for_each(|position| self.update_merit(position));
    }

    fn prove_infeasible(&mut self, position: usize) -> Outcome {
        self.working.costs.fill(0.0);
        let above = self.basic_values[position].violated_side() == State::Upper;
        self.working.costs[self.basic[position] as usize] = if above { 1.0 } else { -1.0 };
        Outcome::Infeasible { farkas: self.farkas_from_costs() }
    }

    /// Swaps one infeasible basic variable out of the basis, keeping the reduced costs feasible.
    pub(crate) fn iterate_dual(&mut self) -> Step {
        let Some(position) = self.choose_leaving() else {
            return Step::Feasible;
        };
        if let Some(reason) = self.limit_reached() {
            return Step::Stopped(Outcome::Limit(reason));
        }
        let side = self.basic_values[position].violated_side();
        self.compute_pivot_row();
        let Some(entering) = self.choose_entering(self.basic_values[position].excess(side)) else {
            return Step::Blocked(position);
        };
        self.compute_paired_column(entering);
        let (pivot, pivot_by_row) = (self.paired_column.entries.find(position).0[0], self.pivot_row.find(entering));
        match self.judge_pivot(pivot, pivot_by_row) {
            Verdict::Sound => {}
            Verdict::Doubtful => return Step::NeedsFactors,
            Verdict::Unusable => {
                self.infeasible_rows.set(position, 0.0);
                return Step::Moved;
            }
        }
        self.step_duals(position, side, entering, pivot_by_row);
        self.flip_passed();
        let step = self.basic_values[position].excess(side) / pivot;
        self.step_values_and_weights(position, step, pivot);
        self.exchange(position, side, entering, step, pivot);
        self.update_merit(position);
        Step::Moved
    }

    /// Chooses by dual steepest edge, and leaves the chosen row of the inverse at hand.
    fn choose_leaving(&mut self) -> Option<usize> {
        loop {
            let position = self.infeasible_rows.best()?;
            self.compute_inverse_row(position);
            let exact = self.inverse_row.entries.squared_norm().max(f64::MIN_POSITIVE);
            let updated = std::mem::replace(&mut self.basic_values[position].weight, exact);
            if exact <= WEIGHT_ERROR * updated {
                return Some(position);
            }
            self.update_merit(position);
        }
    }

    fn choose_entering(&mut self, excess: f64) -> Option<usize> {
        let question = Question {
            row: &self.pivot_row,
            excess,
            states: &self.states,
            reduced_costs: &self.reduced_costs,
            bounds: &self.working,
            least_pivot: self.least_pivot(),
            tolerance: self.tolerances.dual,
        };
        self.ratio_test.choose(&question)
    }

    fn compute_paired_column(&mut self, entering: usize) {
        let Solved { entries, density } = &mut self.paired_column;
        self.lu.ftran_entering_with(self.matrix.get(entering), self.inverse_row.entries.iter(), entries, density);
        self.budget.work += 4 * entries.len() as u64;
    }

    fn step_duals(&mut self, position: usize, side: State, entering: usize, pivot: f64) {
        let mut step = self.reduced_costs[entering] / pivot;
        if (step < 0.0) == (side == State::Upper) {
            // The tolerance let in a reduced cost of the wrong sign, and the objective must not go backwards.
            self.shift_cost(entering, 0.0);
            step = 0.0;
        }
        self.update_reduced_costs(position, entering, step);
    }

    /// Flips the variables that the ratio test passed, and moves the basic values to match.
    fn flip_passed(&mut self) {
        if self.ratio_test.flips().len() == 0 {
            return;
        }
        let ratio_test = std::mem::take(&mut self.ratio_test);
        ratio_test.flips().for_each(|variable| _ = self.flip(variable));
        let columns = ratio_test.flips().flat_map(|variable| {
            let range = self.working.upper[variable] - self.working.lower[variable];
            let change = if self.states[variable] == State::Upper { range } else { -range };
            self.matrix.get(variable).map(move |(row, value)| (row, change * value))
        });
        let Solved { entries, density } = &mut self.flip_effect;
        self.lu.ftran(columns, entries, density);
        self.ratio_test = ratio_test;
        for (position, change) in entries.iter() {
            let basic = &mut self.basic_values[position];
            basic.value -= change;
            self.infeasible_rows.set(position, basic.merit(self.tolerances.primal));
        }
    }

    /// Moves the basic values by `step` along the pivot column, and updates the edge weights as Forrest and Goldfarb do.
    #[inline(never)]
    fn step_values_and_weights(&mut self, leaving: usize, step: f64, pivot: f64) {
        let basic_values = &mut self.basic_values[..];
        let (weight, cross) = (basic_values[leaving].weight / (pivot * pivot), -2.0 / pivot);
        let tolerance = self.tolerances.primal;
        for (position, Pair([entry, product])) in self.paired_column.entries.iter() {
            let basic = &mut basic_values[position];
            let updated = basic.weight + entry * (entry * weight + cross * product);
            basic.weight = if updated > LEAST_EDGE_WEIGHT { updated } else { LEAST_EDGE_WEIGHT };
            basic.value -= step * entry;
            self.infeasible_rows.set(position, basic.merit(tolerance));
        }
        basic_values[leaving].weight = weight.max(LEAST_EDGE_WEIGHT);
    }

    #[inline(always)]
    fn update_merit(&mut self, position: usize) {
        self.infeasible_rows.set(position, self.basic_values[position].merit(self.tolerances.primal));
    }
}
