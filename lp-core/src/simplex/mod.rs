//! The bounded revised simplex method, dual and primal. It follows Koberstein, "The dual simplex method, techniques for
//! a fast and stable implementation" (2005), and Maros, "Computational Techniques of the Simplex Method" (2003).
//!
//! The engine solves `min c'x` subject to `[A I] x = 0` and `l <= x <= u`, scaled. Its *variables* are the columns of
//! the problem followed by one *logical* for each row, which is minus that row's activity. The basis lists one variable
//! at each *position*; every other variable rests at a bound. The parts in [`state`] each keep their own invariant, and
//! the engine keeps them in step with each other.

mod answer;
mod candidates;
#[cfg(feature = "ipm")]
mod crossover;
mod cut_rows;
mod cycle_detection;
mod dual;
mod perturbation;
mod primal;
mod progress;
mod ranging;
mod recompute;
mod reload;
mod state;
mod warm_start;

use self::dual::{BoundFlippingRatioTest, DualSteepestEdge, Sifting};
pub use self::dual::{Goal, Reoptimized};
pub use self::ranging::StepRange;
pub use self::state::Multipliers;
use self::state::{
    BasicValue, BasicValues, BasisState, Bounds, Costs, Factors, PivotVectors, ScaledProblem, Solved, State,
};
pub use self::warm_start::Snapshot;
use crate::control::Budget;
use crate::tolerance::Feasibility;
use crate::transform::Scaling;
use crate::{LimitReason, Problem};

/// Each method hands over to the other to undo its perturbations. More turns than this will not settle.
const MOST_TURNS: usize = 12;

/// One of the two simplex methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    Dual,
    Primal,
}

impl Algorithm {
    pub fn other(self) -> Self {
        if self == Self::Dual { Self::Primal } else { Self::Dual }
    }
}

/// How a run ended. Certificates are in the problem's own units, and still to be checked.
#[derive(Clone, Debug)]
pub enum Outcome {
    Optimal,
    Infeasible { farkas: Vec<f64> },
    Unbounded { ray: Vec<f64> },
    Limit(LimitReason),
    Stalled,
}

/// A scaled problem with a basis and its factors. It keeps them between runs, so a re-solve starts warm.
#[derive(Clone, Debug)]
pub struct Engine {
    pub tolerances: Feasibility,
    pub budget: Budget,
    /// Whether the problem is the dual of the user's, so that its infeasibility is not worth reporting.
    pub is_dualized: bool,
    lp: ScaledProblem,
    bounds: Bounds,
    costs: Costs,
    basis: BasisState,
    factors: Factors,
    basic_values: BasicValues,
    vectors: PivotVectors,
    pricing: DualSteepestEdge,
    ratio_test: BoundFlippingRatioTest,
    sifting: Sifting,
    /// The most that the dual iterations have added to the objective since it was last computed.
    rise: f64,
}

impl Engine {
    /// Loads a validated problem, with the basis of all logicals.
    pub fn new(problem: &Problem, scaling: Scaling, budget: Budget) -> Self {
        let lp = ScaledProblem::new(problem, scaling);
        let bounds = Bounds::new(problem, &lp.scaling);
        Self {
            tolerances: Feasibility::USUAL,
            budget,
            is_dualized: false,
            costs: Costs::new(problem, &lp),
            basis: BasisState::of_logicals(&lp, &bounds),
            factors: Factors::new(lp.rows),
            basic_values: BasicValues::new(vec![BasicValue::UNIT; lp.rows]),
            vectors: PivotVectors::default().fitted_to(&lp),
            pricing: DualSteepestEdge::new(lp.rows),
            ratio_test: BoundFlippingRatioTest::default(),
            sifting: Sifting::default(),
            rise: 0.0,
            lp,
            bounds,
        }
    }

    /// Solves from the present basis, beginning with `algorithm`.
    pub fn optimize(&mut self, mut algorithm: Algorithm) -> Outcome {
        self.start();
        if self.is_primal_feasible() && self.is_dual_feasible() {
            return Outcome::Optimal;
        }
        for turn in 0..MOST_TURNS {
            self.budget.stage = algorithm.stage();
            let outcome = match algorithm {
                // A clean-up is short, and perturbing it would leave as much to clean again.
                Algorithm::Dual => self.run_dual(turn == 0 || turn > 4),
                Algorithm::Primal => self.run_primal(),
            };
            self.restore_original_problem();
            algorithm = match outcome {
                Outcome::Optimal if !self.is_primal_feasible() => Algorithm::Dual,
                Outcome::Optimal if !self.is_dual_feasible() => Algorithm::Primal,
                Outcome::Stalled => algorithm.other(),
                outcome => return outcome,
            };
        }
        Outcome::Stalled
    }

    /// The method that needs no phase one from the present basis, or else the dual.
    pub fn suitable_algorithm(&mut self) -> Algorithm {
        self.start();
        if self.is_primal_feasible() { Algorithm::Primal } else { Algorithm::Dual }
    }

    /// Brings the factors, the values and the reduced costs up to date.
    fn start(&mut self) {
        if !self.factors.is_current() {
            self.refactorize();
            self.basic_values.invalidate();
            self.costs.invalidate();
        }
        if self.basic_values.are_stale() {
            self.compute_values();
        }
        if self.costs.are_stale() {
            self.compute_reduced_costs();
        }
    }

    /// A phase that takes more steps than this is cycling.
    fn most_steps(&self) -> usize {
        10_000 + 100 * self.lp.variables()
    }

    /// Computes the row of the tableau from `inverse_row`.
    fn compute_pivot_row(&mut self) {
        let work = self.basis.price(&self.lp, &self.vectors.inverse_row.entries, &mut self.vectors.pivot_row);
        let work = (work + 3 * self.vectors.pivot_row.len()) as u64;
        self.budget.work += work;
        self.sifting.pricing_work += work;
    }

    fn compute_inverse_row(&mut self, position: usize) {
        self.factors.lu.btran_leaving(
            position,
            &mut self.vectors.inverse_row.entries,
            &mut self.vectors.inverse_row.density,
        );
    }

    fn compute_pivot_column(&mut self, entering: usize) {
        let Solved { entries, density } = &mut self.vectors.pivot_column;
        self.factors.lu.ftran_entering(self.lp.matrix.get(entering), entries, density);
        self.budget.work += 3 * entries.len() as u64;
    }

    /// Moves `entering` by `step` into the basis at `position`, whose variable goes to rest on the given `side`.
    fn exchange(&mut self, position: usize, side: State, entering: usize, step: f64, pivot: f64) {
        self.basic_values.enter(position, self.resting_value(entering) + step, self.bounds.working(entering));
        self.basis.exchange(position, entering, side, &self.lp, &self.bounds);
        self.factors.lu.update(position, pivot);
        self.budget.iterations += 1;
    }

    fn refactorize(&mut self) {
        self.factors.refactorize(
            &mut self.basis,
            &mut self.basic_values,
            &self.lp,
            &self.bounds,
            &self.budget.interrupt,
        );
    }

    /// The value of a nonbasic variable, and zero for a basic one.
    #[inline(always)]
    fn resting_value(&self, variable: usize) -> f64 {
        self.bounds.resting_value(variable, self.basis.state(variable))
    }

    /// How fast the objective falls if a nonbasic variable leaves its bound: its dual infeasibility.
    #[inline(always)]
    fn dual_infeasibility(&self, variable: usize) -> f64 {
        self.basis.state(variable).gain(self.costs.reduced()[variable])
    }
}
