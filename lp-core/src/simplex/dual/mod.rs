//! The dual simplex method of Lemke (1954): it keeps the reduced costs feasible, and drives out the violated bounds.

mod bound_flipping_ratio_test;
mod phase_one;
mod reoptimize;
mod sifting;
mod steepest_edge;

pub use self::bound_flipping_ratio_test::BoundFlippingRatioTest;
use self::bound_flipping_ratio_test::PivotRow;
pub use self::reoptimize::{Goal, Reoptimized};
pub use self::sifting::Sifting;
pub use self::steepest_edge::DualSteepestEdge;
use super::cycle_detection::CycleDetector;
use super::state::{Solved, State, Verdict};
use super::{Engine, Outcome};

/// What came of an attempt at an iteration.
pub(super) enum Step {
    Continue,
    /// No bound is violated.
    Feasible,
    /// Nothing can reduce the violation at this position.
    DualUnbounded(usize),
    NeedsFactors,
    Stopped(Outcome),
}

impl Engine {
    /// Runs both phases. `Optimal` holds for the working costs, which may have been perturbed and shifted.
    pub(super) fn run_dual(&mut self, perturb: bool) -> Outcome {
        if perturb {
            self.perturb_costs();
        }
        if self.needs_phase_one()
            && let Some(limit) = self.run_dual_phase_one()
        {
            return Outcome::Limit(limit);
        }
        self.run_dual_phase()
    }

    /// Iterates from reduced costs that are up to date.
    fn run_dual_phase(&mut self) -> Outcome {
        self.start_sifting();
        let outcome = self.iterate_dual_to_end();
        self.basis.stop_sifting(&self.lp);
        outcome
    }

    fn iterate_dual_to_end(&mut self) -> Outcome {
        self.prepare_dual();
        let mut cycles = CycleDetector::default();
        for _ in 0..self.most_steps() {
            match self.iterate_dual() {
                Step::Continue if self.factors.should_refactorize(&self.lp) => {}
                Step::Continue if self.is_review_due() => {
                    self.review();
                    continue;
                }
                Step::Continue => continue,
                Step::Feasible | Step::DualUnbounded(_) if self.basis.is_sifted() => {
                    self.compute_reduced_costs();
                    self.take_in_all_columns();
                    self.prepare_dual();
                    continue;
                }
                Step::Feasible => {
                    self.compute_values();
                    if self.is_primal_feasible() {
                        return Outcome::Optimal;
                    } else if self.factors.is_fresh() {
                        return Outcome::Stalled;
                    }
                }
                Step::DualUnbounded(position) if self.factors.is_fresh() => return self.prove_infeasible(position),
                Step::Stopped(outcome) => return outcome,
                Step::DualUnbounded(_) | Step::NeedsFactors => {}
            }
            self.refactorize();
            if cycles.is_cycling(self.basis.basic()) {
                break;
            }
            self.review();
        }
        Outcome::Stalled
    }

    /// Computes afresh all that the iterations update.
    fn review(&mut self) {
        self.compute_reduced_costs();
        self.review_working_set();
        self.prepare_dual();
    }

    pub(super) fn prepare_dual(&mut self) {
        self.force_dual_feasibility();
        self.compute_values();
        (0..self.lp.rows).for_each(|position| self.update_merit(position));
    }

    fn prove_infeasible(&mut self, position: usize) -> Outcome {
        let above = self.basic_values[position].violated_side() == State::Upper;
        self.costs.weigh(0.0);
        self.costs.shift_basic(self.basis.variable_at(position), if above { 1.0 } else { -1.0 });
        Outcome::Infeasible { farkas: self.farkas_from_costs() }
    }

    /// Swaps one infeasible basic variable out of the basis, keeping the reduced costs feasible.
    pub(super) fn iterate_dual(&mut self) -> Step {
        let Some(position) = self.choose_leaving() else {
            return Step::Feasible;
        };
        if let Some(reason) = self.limit_reached() {
            return Step::Stopped(Outcome::Limit(reason));
        }
        let side = self.basic_values[position].violated_side();
        self.compute_pivot_row();
        let Some(entering) = self.choose_entering(self.basic_values[position].excess(side)) else {
            return Step::DualUnbounded(position);
        };
        self.compute_paired_column(entering);
        let (pivot, pivot_by_row) =
            (self.vectors.paired_column.entries.find(position).0[0], self.vectors.pivot_row.find(entering));
        match self.factors.judge_pivot(pivot, pivot_by_row) {
            Verdict::Sound => {}
            Verdict::Doubtful => return Step::NeedsFactors,
            Verdict::Unusable => {
                self.pricing.reject(position);
                return Step::Continue;
            }
        }
        self.step_duals(position, side, entering, pivot_by_row);
        self.flip_passed();
        let step = self.basic_values[position].excess(side) / pivot;
        let (column, tolerance) = (&self.vectors.paired_column.entries, self.tolerances.primal);
        self.pricing.step_values_and_weights(&mut self.basic_values, column, position, step, pivot, tolerance);
        self.exchange(position, side, entering, step, pivot);
        self.update_merit(position);
        Step::Continue
    }

    fn choose_entering(&mut self, excess: f64) -> Option<usize> {
        let row = PivotRow {
            entries: &self.vectors.pivot_row,
            excess,
            states: self.basis.states(),
            reduced_costs: self.costs.reduced(),
            bounds: &self.bounds,
            least_pivot: self.factors.least_pivot(),
            tolerance: self.tolerances.dual,
        };
        self.ratio_test.choose(&row)
    }

    fn compute_paired_column(&mut self, entering: usize) {
        let Solved { entries, density } = &mut self.vectors.paired_column;
        self.factors.lu.ftran_entering_with(
            self.lp.matrix.get(entering),
            self.vectors.inverse_row.entries.iter(),
            entries,
            density,
        );
        self.budget.work += 4 * entries.len() as u64;
    }

    fn step_duals(&mut self, position: usize, side: State, entering: usize, pivot: f64) {
        let mut step = self.costs.reduced()[entering] / pivot;
        if (step < 0.0) == (side == State::Upper) {
            // The tolerance let in a reduced cost of the wrong sign, and the objective must not go backwards.
            self.costs.shift_to(entering, 0.0);
            step = 0.0;
        }
        self.rise += (step * self.basic_values[position].excess(side)).abs();
        self.costs.exchange(&self.vectors.pivot_row, self.basis.variable_at(position), entering, step);
    }

    /// Flips the variables that the ratio test passed, and moves the basic values to match.
    fn flip_passed(&mut self) {
        if self.ratio_test.flips().len() == 0 {
            return;
        }
        self.ratio_test.flips().for_each(|variable| _ = self.basis.flip(variable, &self.bounds));
        let columns = self.ratio_test.flips().flat_map(|variable| {
            let range = self.bounds.range(variable);
            let change = if self.basis.state(variable) == State::Upper { range } else { -range };
            self.lp.matrix.get(variable).map(move |(row, value)| (row, change * value))
        });
        let Solved { entries, density } = &mut self.vectors.flip_effect;
        self.factors.lu.ftran(columns, entries, density);
        for (position, change) in entries.iter() {
            self.basic_values.subtract(position, change);
            self.pricing.update(position, &self.basic_values[position], self.tolerances.primal);
        }
    }
}
