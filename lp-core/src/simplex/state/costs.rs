//! The costs and the reduced costs of the variables.

use super::{ScaledProblem, State};
use crate::Problem;
use crate::control::scrambled;
use crate::linalg::sparse::Packed;

/// The *original* costs are the problem's. The *working* ones may be perturbed, shifted or those of a phase one, and
/// equal the original ones between runs. The reduced costs belong to the working costs and the basis, unless they are
/// stale.
#[derive(Clone, Debug)]
pub struct Costs {
    original: Vec<f64>,
    working: Vec<f64>,
    reduced: Vec<f64>,
    are_stale: bool,
    /// Whether any working cost may differ from the original one.
    are_shifted: bool,
    /// The perturbations so far, of costs or of bounds. Each draws other numbers.
    perturbations: u64,
}

fn scaled_costs(problem: &Problem, lp: &ScaledProblem) -> Vec<f64> {
    let structural =
        problem.costs().iter().zip(&lp.scaling.columns).map(|(cost, scale)| cost * scale * lp.scaling.cost);
    structural.chain(std::iter::repeat_n(0.0, lp.rows)).collect()
}

impl Costs {
    pub fn new(problem: &Problem, lp: &ScaledProblem) -> Self {
        let original = scaled_costs(problem, lp);
        Self {
            working: original.clone(),
            reduced: vec![0.0; original.len()],
            original,
            are_stale: false,
            are_shifted: false,
            perturbations: 0,
        }
    }

    /// Takes over new costs of the problem.
    pub fn set_original(&mut self, problem: &Problem, lp: &ScaledProblem) {
        self.original = scaled_costs(problem, lp);
        self.restore();
    }

    /// Follows a change in the number of rows. No logical has a cost.
    pub fn resize(&mut self, variables: usize) {
        self.original.resize(variables, 0.0);
        self.reduced.resize(variables, 0.0);
        self.restore();
    }

    #[inline(always)]
    pub fn original(&self) -> &[f64] {
        &self.original
    }

    #[inline(always)]
    pub fn working(&self) -> &[f64] {
        &self.working
    }

    #[inline(always)]
    pub fn reduced(&self) -> &[f64] {
        &self.reduced
    }

    pub fn are_stale(&self) -> bool {
        self.are_stale
    }

    /// Notes that the basis has changed by more than a pivot.
    pub fn invalidate(&mut self) {
        self.are_stale = true;
    }

    /// Takes back all changes of the working costs.
    pub fn restore(&mut self) {
        self.invalidate();
        self.working.clone_from(&self.original);
        self.are_shifted = false;
    }

    pub fn are_shifted(&self) -> bool {
        self.are_shifted
    }

    /// Makes the working costs a multiple of the original ones.
    pub fn weigh(&mut self, weight: f64) {
        (self.are_stale, self.are_shifted) = (true, true);
        self.working.iter_mut().zip(&self.original).for_each(|(cost, original)| *cost = weight * original);
    }

    /// Adds to the cost of a basic variable. That moves the duals, so the reduced costs count as stale, even if the
    /// caller makes them follow.
    #[inline]
    pub fn shift_basic(&mut self, variable: usize, change: f64) {
        (self.are_stale, self.are_shifted) = (true, true);
        self.working[variable] += change;
    }

    /// Adds to the cost of a nonbasic variable, and so to its reduced cost.
    #[inline]
    pub fn shift(&mut self, variable: usize, change: f64) {
        self.working[variable] += change;
        self.reduced[variable] += change;
        self.are_shifted = true;
    }

    /// Shifts the cost of a nonbasic variable so that its reduced cost is exactly `target`.
    #[inline]
    pub fn shift_to(&mut self, variable: usize, target: f64) {
        self.working[variable] += target - self.reduced[variable];
        self.reduced[variable] = target;
        self.are_shifted = true;
    }

    /// Computes the reduced costs `c - A'y` afresh.
    pub fn price(&mut self, lp: &ScaledProblem, states: &[State], duals: &[f64]) {
        self.are_stale = false;
        for (variable, (reduced, &cost)) in self.reduced.iter_mut().zip(&self.working).enumerate() {
            *reduced = match states[variable] {
                State::Basic => 0.0,
                _ => lp.matrix.get(variable).fold(cost, |rest, (row, value)| rest - value * duals[row]),
            };
        }
    }

    /// Follows a dual step of this length along a vector whose product with the matrix is `row`.
    #[inline]
    pub fn step_duals(&mut self, row: &Packed, step: f64) {
        let reduced = &mut self.reduced[..];
        if step != 0.0 {
            row.iter().for_each(|(variable, entry)| reduced[variable] -= step * entry);
        }
    }

    /// Follows a basis change with this pivot row and dual step.
    #[inline]
    pub fn exchange(&mut self, pivot_row: &Packed, leaving: usize, entering: usize, step: f64) {
        self.step_duals(pivot_row, step);
        self.reduced[entering] = 0.0;
        self.reduced[leaving] = -step;
    }

    /// Takes back the reduced costs of a basis that is restored.
    pub fn load_reduced(&mut self, saved: &[f64]) {
        saved.clone_into(&mut self.reduced);
        self.are_stale = false;
    }

    pub fn start_perturbation(&mut self) {
        self.perturbations += 1;
    }

    /// A number in `[1, 2)` that looks random, and is the same on every run.
    pub fn jitter(&self, variable: usize) -> f64 {
        let bits = scrambled(variable as u64 + (self.perturbations << 32));
        f64::from_bits(1_f64.to_bits() | (bits >> 12))
    }
}
