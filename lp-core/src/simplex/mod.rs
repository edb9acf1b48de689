//! The bounded revised simplex method, dual and primal.
//!
//! The engine solves `min c'x` subject to `[A I] x = 0` and `l <= x <= u`, scaled. Its *variables* are the columns of
//! the problem followed by one *logical* for each row, which is minus that row's activity. The basis lists one variable
//! at each *position*; every other variable rests at a bound.

mod answer;
mod bounds;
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

use crate::control::Budget;
use crate::transform::Scaling;
pub use dual::reoptimize::{Goal, Reoptimized};
pub use ranging::Leeway;
pub use warm_start::Snapshot;

use self::candidates::Candidates;
use self::dual::bound_flipping_ratio_test::RatioTest;
use self::dual::sifting::Sifting;
use self::state::basis::{Checkpoint, State};
use self::state::row_matrix::RowMatrix;
use crate::linalg::lu::{Density, Lu, Pair};
use crate::linalg::sparse::{Lists, Packed};
use crate::tolerance::Feasibility;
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

/// The cost and the bounds of each variable.
#[derive(Clone, Debug, Default)]
struct Numbers {
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// What the iterations keep of the variable at one position.
#[derive(Clone, Copy, Debug, Default)]
struct BasicValue {
    value: f64,
    lower: f64,
    upper: f64,
    /// The squared norm of this position's row of the inverse, for dual steepest edge.
    weight: f64,
}

impl BasicValue {
    /// The distance to the violated bound, or something negative.
    #[inline(always)]
    fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        if below > above { below } else { above }
    }
}

/// A result of solves with the basis, with the history that predicts how sparse the next is.
#[derive(Clone, Debug, Default)]
struct Solved<T = f64> {
    entries: Packed<T>,
    density: Density,
}

/// A scaled problem with a basis and its factors. It keeps them between runs, so a re-solve starts warm.
#[derive(Clone, Debug)]
pub struct Engine {
    pub tolerances: Feasibility,
    pub budget: Budget,
    /// Whether the problem is the dual of the user's, so that its infeasibility is not worth reporting.
    pub is_dualized: bool,
    rows: usize,
    columns: usize,
    scaling: Scaling,
    /// The constant of the objective, in the problem's own units.
    offset: f64,
    /// `[A I]` by columns, then one empty column that stands in for the members that a given basis lacks.
    matrix: Lists,
    row_matrix: RowMatrix,
    /// The problem as it was posed.
    posed: Numbers,
    /// The problem being solved: perturbed, shifted, or that of a phase one.
    working: Numbers,
    perturbations: u64,

    states: Vec<State>,
    basic: Vec<u32>,
    basic_values: Vec<BasicValue>,
    reduced_costs: Vec<f64>,
    lu: Lu,
    /// Whether `lu` belongs to the basis.
    factorized: bool,
    /// Whether bounds have changed since the basic values were computed.
    stale_values: bool,
    /// Whether costs have changed since the reduced costs were computed.
    stale_reduced_costs: bool,
    checkpoint: Checkpoint,

    infeasible_rows: Candidates,
    ratio_test: RatioTest,
    sifting: Sifting,
    /// The leaving position's row of the inverse, and that row times the matrix.
    inverse_row: Solved,
    pivot_row: Packed,
    /// The inverse times the entering column, and times the flipped columns.
    pivot_column: Solved,
    flip_effect: Solved,
    /// The pivot column of the dual simplex, and beside it the inverse times `inverse_row`.
    paired_column: Solved<Pair>,
    /// One number for each row, all zero between uses.
    scratch: Vec<f64>,
}

impl Engine {
    /// Loads a validated problem, with the basis of all logicals.
    pub fn new(problem: &Problem, scaling: Scaling, budget: Budget) -> Self {
        let (rows, columns) = (problem.num_rows(), problem.num_columns());
        let matrix = scaled_matrix(problem, &scaling);
        let posed = scaled_numbers(problem, &scaling);
        let solved = || Solved { entries: Packed::new(rows), density: Density::default() };
        let mut engine = Self {
            tolerances: Feasibility::USUAL,
            budget,
            is_dualized: false,
            rows,
            columns,
            scaling,
            offset: problem.offset(),
            row_matrix: RowMatrix::new(&matrix, rows, columns),
            matrix,
            working: posed.clone(),
            posed,
            perturbations: 0,
            states: vec![State::Basic; columns + rows],
            basic: (columns as u32..(columns + rows) as u32).collect(),
            basic_values: vec![BasicValue { weight: 1.0, ..BasicValue::default() }; rows],
            reduced_costs: vec![0.0; columns + rows],
            lu: Lu::new(rows),
            factorized: false,
            stale_values: false,
            stale_reduced_costs: false,
            checkpoint: Checkpoint::default(),
            infeasible_rows: Candidates::new(rows),
            ratio_test: RatioTest::default(),
            sifting: Sifting::default(),
            inverse_row: solved(),
            pivot_row: Packed::new(columns + rows),
            pivot_column: solved(),
            paired_column: Solved { entries: Packed::new(rows), density: Density::default() },
            flip_effect: solved(),
            scratch: vec![0.0; rows],
        };
        (0..columns).for_each(|column| engine.rest(column, State::Free));
        engine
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
            self.restore_posed_problem();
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

    /// Between runs the factors, values and reduced costs are those of the posed problem. This makes it so at first.
    fn start(&mut self) {
        if !self.factorized {
            self.refactorize();
            (self.stale_values, self.stale_reduced_costs) = (true, true);
        }
        if std::mem::take(&mut self.stale_values) {
            self.compute_values();
        }
        if std::mem::take(&mut self.stale_reduced_costs) {
            self.compute_reduced_costs();
        }
    }

    fn variables(&self) -> usize {
        self.columns + self.rows
    }

    /// A phase that takes more steps than this is going round in circles.
    fn most_steps(&self) -> usize {
        10_000 + 100 * self.variables()
    }

    /// Computes the row of the tableau from `inverse_row`.
    fn compute_pivot_row(&mut self) {
        let work = self.row_matrix.price(&self.matrix, &self.inverse_row.entries, &self.states, &mut self.pivot_row);
        let work = (work + 3 * self.pivot_row.len()) as u64;
        self.budget.work += work;
        self.sifting.pricing_work += work;
    }

    fn compute_inverse_row(&mut self, position: usize) {
        self.lu.btran_leaving(position, &mut self.inverse_row.entries, &mut self.inverse_row.density);
    }

    fn compute_pivot_column(&mut self, entering: usize) {
        let Solved { entries, density } = &mut self.pivot_column;
        self.lu.ftran_entering(self.matrix.get(entering), entries, density);
        self.budget.work += 3 * entries.len() as u64;
    }
}

fn scaled_matrix(problem: &Problem, scaling: &Scaling) -> Lists {
    let (rows, columns) = (problem.num_rows(), problem.num_columns());
    let mut matrix = Lists::with_capacity(columns + rows + 1, problem.num_nonzeros() + rows);
    for (column, &scale) in scaling.columns.iter().enumerate() {
        matrix.add_kept(
            problem.entries(column).map(|(row, value)| (value != 0.0, row, value * scale * scaling.rows[row])),
        );
    }
    (0..rows).for_each(|row| matrix.add(std::iter::once((row, 1.0))));
    matrix.open(0);
    matrix
}

fn scaled_costs(problem: &Problem, scaling: &Scaling) -> impl Iterator<Item = f64> {
    problem.costs().iter().zip(&scaling.columns).map(|(cost, scale)| cost * scale * scaling.cost)
}

fn scaled_numbers(problem: &Problem, scaling: &Scaling) -> Numbers {
    let bounds = |columns: &[f64], rows: &[f64]| {
        let structural = columns.iter().zip(&scaling.columns).map(|(bound, scale)| bound / scale);
        structural.chain(rows.iter().zip(&scaling.rows).map(|(bound, scale)| -bound * scale)).collect()
    };
    Numbers {
        costs: scaled_costs(problem, scaling).chain(std::iter::repeat_n(0.0, problem.num_rows())).collect(),
        lower: bounds(problem.column_lower(), problem.row_upper()),
        upper: bounds(problem.column_upper(), problem.row_lower()),
    }
}
