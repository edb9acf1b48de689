//! Leaving columns out of the dual simplex's iterations for a while.
//!
//! In a wide problem most of an iteration goes on columns whose reduced costs are too far from zero to enter soon.
//! Those are put to sleep. A review prices every column and chooses the sleepers anew. One that has overslept, so that
//! its reduced cost has the wrong sign, is flipped, or has its cost shifted, or sends the method back to the last
//! review; and more columns stay awake from then on.

use crate::simplex::state::basis::Checkpoint;
use crate::simplex::{Engine, State};

/// The number of iterations between two reviews, each of which costs about as much as five full products.
const REVIEW_PERIOD: u64 = 50;
/// Sifting starts once pivot rows take this share of all work.
const PRICING_SHARE: f64 = 0.5;
/// It needs this many columns for each row, and this many entries; a smaller matrix is priced from the cache.
const LEAST_WIDTH: usize = 2;
const LEAST_ENTRIES: usize = 25_000;
/// More columns stay awake if more than this many for each iteration needed a shift, and otherwise fewer.
const TOLERATED_HARM: f64 = 0.05;
/// A flip leaves nothing to clean up, so it counts for this much of a shift.
const FLIP_HARM: f64 = 0.3;
/// The share of the columns that is awake at first, the least, and the most that is worth the reviews.
const FIRST_SHARE: f64 = 0.25;
const LEAST_SHARE: f64 = 0.03;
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
    /// The share of the nonbasic columns to keep awake.
    share: f64,
    /// The iterations and the work at the last review.
    iterations: u64,
    work: u64,
    /// The work on pivot rows since then.
    pub pricing_work: u64,
    /// The columns that overslept, with the shifts of their costs, which are taken back as soon as may be.
    debts: Vec<(u32, f64)>,
    /// The reduced cost of each column at the last review.
    previous: Vec<f64>,
    sample: Vec<f64>,
    /// The basis at the last review, and how often it was necessary to go back to one.
    checkpoint: Checkpoint,
    setbacks: i32,
}

impl Engine {
    pub(crate) fn start_sifting(&mut self) {
        self.sifting = Sifting { share: FIRST_SHARE, ..Sifting::default() };
        self.start_period();
    }

    fn start_period(&mut self) {
        let sifting = &mut self.sifting;
        (sifting.iterations, sifting.work, sifting.pricing_work) = (self.budget.iterations, self.budget.work, 0);
    }

    pub(crate) fn is_review_due(&self) -> bool {
        self.row_matrix.has_sleepers() && self.budget.iterations >= self.sifting.iterations + REVIEW_PERIOD
    }

    /// Mends the columns that overslept and chooses the next sleepers. The reduced costs must be fresh.
    pub(crate) fn review_sleepers(&mut self) {
        self.undo_if_harmful();
        self.repay_debts();
        let iterations = self.budget.iterations - self.sifting.iterations;
        let pays = if self.row_matrix.has_sleepers() {
            let harm = self.mend_sleepers();
            self.sifting.share *= if harm > TOLERATED_HARM * iterations as f64 { 1.3 } else { 0.9 };
            true
        } else {
            self.sifting.share *= 0.95;
            let (pricing, all) = (self.sifting.pricing_work, self.budget.work - self.sifting.work);
            self.columns >= SAMPLE.max(LEAST_WIDTH * self.rows)
                && self.matrix.size() >= LEAST_ENTRIES
                && pricing as f64 > PRICING_SHARE * all as f64
                && 4 * pricing > iterations * self.matrix.size() as u64
        };
        self.sifting.share = self.sifting.share.max(LEAST_SHARE);
        if pays && self.sifting.share <= MOST_SHARE {
            self.choose_sleepers();
            self.sifting.checkpoint.save(&self.states, &self.basic, &self.basic_values);
        } else {
            self.row_matrix.wake_all(&self.matrix);
            self.sifting.previous.clear();
        }
        self.start_period();
    }

    /// Wakes every column, for a verdict that must hold for them all. The reduced costs must be fresh.
    pub(crate) fn wake_sleepers(&mut self) {
        self.undo_if_harmful();
        self.repay_debts();
        self.mend_sleepers();
        self.row_matrix.wake_all(&self.matrix);
        self.sifting.share *= 1.5;
        self.start_period();
    }

    /// Goes back to the last review if so many columns overslept that shifting their costs would change the problem.
    fn undo_if_harmful(&mut self) {
        let most_shifts = if self.columns >= LEAST_WIDTH_FOR_SHIFTS * self.rows { MOST_SHIFTS } else { 0 };
        let needs_shift = |&column: &usize| {
            self.states[column].gain(self.reduced_costs[column]) > self.tolerances.dual && !self.is_boxed(column)
        };
        if !self.row_matrix.has_sleepers() || (0..self.columns).filter(needs_shift).count() <= most_shifts {
            return;
        }
        let checkpoint = std::mem::take(&mut self.sifting.checkpoint);
        self.go_back_to(&checkpoint);
        self.row_matrix.wake_all(&self.matrix);
        self.compute_reduced_costs();
        self.sifting.setbacks += 1;
        self.sifting.share *= 1.5_f64.powi(self.sifting.setbacks);
    }

    /// Takes back as much of each shift as leaves the reduced cost feasible.
    fn repay_debts(&mut self) {
        self.sifting.debts.retain_mut(|(column, debt)| {
            let column = *column as usize;
            let repaid = self.reduced_costs[column].clamp(debt.min(0.0), debt.max(0.0));
            self.working.costs[column] -= repaid;
            self.reduced_costs[column] -= repaid;
            *debt -= repaid;
            *debt != 0.0
        });
    }

    /// Shifts the costs of the columns that overslept and cannot flip. Returns a measure of the harm.
    fn mend_sleepers(&mut self) -> f64 {
        let mut harm = 0.0;
        for column in 0..self.columns {
            let reduced_cost = self.reduced_costs[column];
            if self.states[column].gain(reduced_cost) <= self.tolerances.dual {
                continue;
            }
            if self.is_boxed(column) {
                harm += FLIP_HARM;
            } else {
                let target = -reduced_cost.signum() * self.tolerances.dual * self.jitter(column);
                self.shift_cost(column, target);
                self.sifting.debts.push((column as u32, target - reduced_cost));
                harm += 1.0;
            }
        }
        harm
    }

    fn choose_sleepers(&mut self) {
        let Sifting { previous, sample, share, .. } = &mut self.sifting;
        let (states, reduced_costs) = (&self.states[..self.columns], &self.reduced_costs[..self.columns]);
        if previous.is_empty() {
            previous.extend(reduced_costs);
        }
        let safety = |column: usize| {
            let slack = if states[column] == State::Upper { -reduced_costs[column] } else { reduced_costs[column] };
            (slack - DRIFT_ALLOWANCE * (reduced_costs[column] - previous[column]).abs()).max(0.0)
        };
        let may_sleep = |column: &usize| matches!(states[*column], State::Lower | State::Upper);
        sample.clear();
        sample.extend((0..self.columns).step_by((self.columns / SAMPLE) | 1).filter(may_sleep).map(safety));
        let rank = (*share * sample.len() as f64) as usize;
        let cutoff =
            if sample.is_empty() { f64::INFINITY } else { *sample.select_nth_unstable_by(rank, f64::total_cmp).1 };
        self.row_matrix.set_sleepers(&self.matrix, |column| may_sleep(&column) & (safety(column) > cutoff));
        previous.copy_from_slice(reduced_costs);
        self.budget.work += self.matrix.size() as u64;
    }
}
