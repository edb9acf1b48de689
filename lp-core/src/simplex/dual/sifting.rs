//! Sifting within the dual simplex method: iterating on a working set of the columns. The idea is that of Bixby,
//! Gregory, Lustig, Marsten and Shanno, "Very large-scale linear programming" (1992).
//!
//! In a wide problem most of an iteration goes on columns whose reduced costs are too far from zero to enter soon.
//! Those are left out of PRICE. A *review* prices every column, and chooses the working set anew. A column outside it
//! may have turned dual infeasible meanwhile. It is then flipped or has its cost shifted, or the method goes back to
//! the last review. The working set is larger from then on.

use crate::simplex::Engine;
use crate::simplex::state::{Checkpoint, State};

/// The number of iterations between two reviews, each of which costs about as much as five full products.
const REVIEW_PERIOD: u64 = 50;
/// Sifting starts once pivot rows take this share of all work.
const PRICING_SHARE: f64 = 0.5;
/// Sifting needs this many columns for each row.
const LEAST_WIDTH: usize = 2;
/// It also needs this many entries, since a smaller matrix is priced from the cache.
const LEAST_ENTRIES: usize = 25_000;
/// The working set grows if more columns than this for each iteration needed a shift, and otherwise shrinks.
const TOLERATED_HARM: f64 = 0.05;
/// A flip leaves nothing to clean up, so it counts for this much of a shift.
const FLIP_HARM: f64 = 0.3;
/// The share of the columns that is in the first working set.
const FIRST_SHARE: f64 = 0.25;
/// The working set never shrinks below this share.
const LEAST_SHARE: f64 = 0.03;
/// A working set above this share is not worth the reviews.
const MOST_SHARE: f64 = 0.6;
/// If more columns than this need a shift at one review, the iterations since the last are undone.
const MOST_SHIFTS: usize = 20;
/// With fewer columns than this for each row, no shift is allowed: cleaning up after it costs more than it saved.
const LEAST_WIDTH_FOR_SHIFTS: usize = 20;
/// A reduced cost is expected to move by up to this many times its move since the last review.
const DRIFT_ALLOWANCE: f64 = 2.5;
/// The cut-off is estimated from about this many columns.
const SAMPLE: usize = 1000;

#[derive(Clone, Debug, Default)]
pub struct Sifting {
    /// The share of the nonbasic columns to keep in the working set.
    share: f64,
    /// The iterations and the work at the last review.
    iterations: u64,
    work: u64,
    /// The work on pivot rows since then.
    pub pricing_work: u64,
    /// The columns that turned infeasible, with the shifts of their costs, which are taken back as soon as may be.
    shifts: Vec<(u32, f64)>,
    /// The reduced cost of each column at the last review.
    previous: Vec<f64>,
    sample: Vec<f64>,
    /// The basis at the last review, and how often it was necessary to go back to one.
    checkpoint: Checkpoint,
    setbacks: i32,
}

impl Engine {
    pub(super) fn start_sifting(&mut self) {
        self.sifting = Sifting { share: FIRST_SHARE, ..Sifting::default() };
        self.start_period();
    }

    fn start_period(&mut self) {
        let sifting = &mut self.sifting;
        (sifting.iterations, sifting.work, sifting.pricing_work) = (self.budget.iterations, self.budget.work, 0);
    }

    pub(super) fn is_review_due(&self) -> bool {
        self.basis.is_sifted() && self.budget.iterations >= self.sifting.iterations + REVIEW_PERIOD
    }

    /// Mends the dual infeasibilities, and chooses the next working set. The reduced costs must be fresh.
    pub(super) fn review_working_set(&mut self) {
        self.undo_if_harmful();
        self.unshift();
        let iterations = self.budget.iterations - self.sifting.iterations;
        let pays = if self.basis.is_sifted() {
            let harm = self.shift_infeasible();
            self.sifting.share *= if harm > TOLERATED_HARM * iterations as f64 { 1.3 } else { 0.9 };
            true
        } else {
            self.sifting.share *= 0.95;
            let (pricing, all) = (self.sifting.pricing_work, self.budget.work - self.sifting.work);
            self.lp.columns >= SAMPLE.max(LEAST_WIDTH * self.lp.rows)
                && self.lp.matrix.size() >= LEAST_ENTRIES
                && pricing as f64 > PRICING_SHARE * all as f64
                && 4 * pricing > iterations * self.lp.matrix.size() as u64
        };
        self.sifting.share = self.sifting.share.max(LEAST_SHARE);
        if pays && self.sifting.share <= MOST_SHARE {
            self.choose_working_set();
            self.sifting.checkpoint.save(&self.basis, &self.basic_values);
        } else {
            self.basis.stop_sifting(&self.lp);
            self.sifting.previous.clear();
        }
        self.start_period();
    }

    /// Takes in every column, for a verdict that must hold for them all. The reduced costs must be fresh.
    pub(super) fn take_in_all_columns(&mut self) {
        self.undo_if_harmful();
        self.unshift();
        self.shift_infeasible();
        self.basis.stop_sifting(&self.lp);
        self.sifting.share *= 1.5;
        self.start_period();
    }

    /// Goes back to the last review if so many columns are infeasible that shifting their costs would change the
    /// problem.
    fn undo_if_harmful(&mut self) {
        let most_shifts = if self.lp.columns >= LEAST_WIDTH_FOR_SHIFTS * self.lp.rows { MOST_SHIFTS } else { 0 };
        let needs_shift =
            |&column: &usize| self.dual_infeasibility(column) > self.tolerances.dual && !self.bounds.is_boxed(column);
        if !self.basis.is_sifted() || (0..self.lp.columns).filter(needs_shift).count() <= most_shifts {
            return;
        }
        self.sifting.checkpoint.restore(&mut self.basis, &mut self.basic_values, &self.lp, &self.bounds);
        self.factors.invalidate();
        self.refactorize();
        self.basis.stop_sifting(&self.lp);
        self.compute_reduced_costs();
        self.sifting.setbacks += 1;
        self.sifting.share *= 1.5_f64.powi(self.sifting.setbacks);
    }

    /// Takes back as much of each shift as leaves the reduced cost feasible.
    fn unshift(&mut self) {
        self.sifting.shifts.retain_mut(|(column, shift)| {
            let column = *column as usize;
            let taken_back = self.costs.reduced()[column].clamp(shift.min(0.0), shift.max(0.0));
            self.costs.shift(column, -taken_back);
            *shift -= taken_back;
            *shift != 0.0
        });
    }

    /// Shifts the costs of the infeasible columns that cannot flip. Returns a measure of the harm.
    fn shift_infeasible(&mut self) -> f64 {
        let mut harm = 0.0;
        for column in 0..self.lp.columns {
            let reduced_cost = self.costs.reduced()[column];
            if self.dual_infeasibility(column) <= self.tolerances.dual {
                continue;
            }
            if self.bounds.is_boxed(column) {
                harm += FLIP_HARM;
            } else {
                let target = -reduced_cost.signum() * self.tolerances.dual * self.costs.jitter(column);
                self.costs.shift_to(column, target);
                self.sifting.shifts.push((column as u32, target - reduced_cost));
                harm += 1.0;
            }
        }
        harm
    }

    fn choose_working_set(&mut self) {
        let Sifting { previous, sample, share, .. } = &mut self.sifting;
        let (states, reduced_costs) =
            (&self.basis.states()[..self.lp.columns], &self.costs.reduced()[..self.lp.columns]);
        if previous.is_empty() {
            previous.extend(reduced_costs);
        }
        let margin = |column: usize, state: State| {
            let slack = if state == State::Upper { -reduced_costs[column] } else { reduced_costs[column] };
            (slack - DRIFT_ALLOWANCE * (reduced_costs[column] - previous[column]).abs()).max(0.0)
        };
        let is_at_bound = |state: State| matches!(state, State::Lower | State::Upper);
        let sampled =
            (0..self.lp.columns).step_by((self.lp.columns / SAMPLE) | 1).filter(|at| is_at_bound(states[*at]));
        sample.clear();
        sample.extend(sampled.map(|column| margin(column, states[column])));
        let rank = (*share * sample.len() as f64) as usize;
        let cutoff =
            if sample.is_empty() { f64::INFINITY } else { *sample.select_nth_unstable_by(rank, f64::total_cmp).1 };
        self.basis.sift(&self.lp, |column, state| is_at_bound(state) & (margin(column, state) > cutoff));
        previous.copy_from_slice(reduced_costs);
        self.budget.work += self.lp.matrix.size() as u64;
    }
}
