//! Sensitivity analysis: the ranges of costs and right-hand sides over which an optimal basis stays optimal.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::answer::verify;
use crate::answer::verify::Judge;
use crate::control::Budget;
use crate::lp::simplex_driver::{check, optimize_and_verify};
use crate::simplex::{Engine, Outcome, StepRange};
use crate::transform::Scaling;
use crate::{BasisStatus, InvalidProblem, Options, Problem, Solution, SolveError, Status};

/// How far each cost and each right-hand side can move, one at a time, while the basis stays optimal.
///
/// It holds the factors of the basis. A range is computed when it is asked for, with at most one sparse solve.
pub struct Sensitivity {
    engine: Mutex<Engine>,
    vertex: Solution,
    costs: Vec<f64>,
    positions: Vec<Option<u32>>,
    rows: Vec<Row>,
    is_degenerate: bool,
    may_have_other_optima: bool,
}

#[derive(Clone, Copy)]
struct Row {
    lower: f64,
    upper: f64,
    /// Whether the right-hand side is the upper bound.
    faces_upper: bool,
    is_held: bool,
}

impl Row {
    fn new(lower: f64, upper: f64, activity: f64, status: BasisStatus) -> Self {
        let faces_upper = match status {
            BasisStatus::AtLower => false,
            BasisStatus::AtUpper => true,
            BasisStatus::Basic | BasisStatus::Free => upper - activity <= activity - lower,
        };
        Self { lower, upper, faces_upper, is_held: matches!(status, BasisStatus::AtLower | BasisStatus::AtUpper) }
    }

    fn rhs(self) -> f64 {
        if self.faces_upper { self.upper } else { self.lower }
    }
}

impl Problem {
    /// Prepares the ranges of an optimal `solution` of this problem, whichever method found it.
    ///
    /// Fails with [`SolveError::Invalid`] if `solution` is not an optimum of this problem.
    pub fn sensitivity(&self, solution: &Solution) -> Result<Sensitivity, SolveError> {
        self.sensitivity_with(solution, &Options::new())
    }

    /// Like [`sensitivity`](Self::sensitivity). The limits of `options` apply to the crossover that a solution without
    /// a basis needs.
    pub fn sensitivity_with(&self, solution: &Solution, options: &Options) -> Result<Sensitivity, SolveError> {
        self.validate_linear()?;
        self.require_optimum(solution)?;
        let mut engine = Engine::new(self, Scaling::suitable(self), Budget::new(options));
        let vertex = self.reach_vertex(solution, &mut engine)?;
        if let (Status::Feasible, Some(reason)) = (vertex.status(), engine.budget.exhausted()) {
            return Err(SolveError::Limit(engine.budget.limit(reason)));
        }
        let basis = engine.basis();
        let row =
            |at: usize| Row::new(self.row_lower()[at], self.row_upper()[at], vertex.activities()[at], basis.rows()[at]);
        Ok(Sensitivity {
            costs: self.costs().to_vec(),
            positions: engine.column_positions(),
            rows: (0..self.num_rows()).map(row).collect(),
            is_degenerate: engine.is_primal_degenerate(),
            may_have_other_optima: engine.is_dual_degenerate(),
            engine: Mutex::new(engine),
            vertex,
        })
    }

    fn require_optimum(&self, solution: &Solution) -> Result<(), InvalidProblem> {
        if solution.status() != Status::Optimal {
            return Err(InvalidProblem::new("ranges need an optimum, but a limit stopped the solve"));
        }
        solution.require_shape_of(self)?;
        verify::feasible(self, solution.values())
            .and_then(|_| verify::optimal(self, solution.values(), solution.duals()).map(drop))
            .map_err(|fault| InvalidProblem::new(format!("the solution is not an optimum of this problem: {fault}")))
    }

    /// Brings `engine` to an optimal basis: that of `solution`, if it has one.
    fn reach_vertex(&self, solution: &Solution, engine: &mut Engine) -> Result<Solution, SolveError> {
        if let Some(basis) = solution.basis() {
            engine.hold(basis);
            if let Ok(answer) = check(&Judge::new(self), engine, Outcome::Optimal) {
                return answer;
            }
        }
        #[cfg(feature = "ipm")]
        if solution.basis().is_none() {
            let crossed = engine.cross_over(solution.values(), solution.duals());
            crossed.map_err(|reason| SolveError::Limit(engine.budget.limit(reason)))?;
        }
        let algorithm = engine.suitable_algorithm();
        optimize_and_verify(self, engine, algorithm)
    }
}

impl Sensitivity {
    /// The costs of `column` for which the values stay optimal. `None` if there is no such column.
    ///
    /// Within it the objective changes by the column's value for each unit. An end without a limit is infinite.
    pub fn cost_range(&self, column: usize) -> Option<RangeInclusive<f64>> {
        let cost = self.costs.get(column)?;
        let StepRange { down, up } = self.engine().cost_leeway(column, self.positions[column]);
        Some(cost + down..=cost + up)
    }

    /// The values of the row's [right-hand side](Self::rhs) for which the duals stay optimal. `None` if there is no
    /// such row.
    ///
    /// Within it the objective changes by the row's dual for each unit. An end without a limit is infinite.
    pub fn rhs_range(&self, row: usize) -> Option<RangeInclusive<f64>> {
        let (this, activity) = (*self.rows.get(row)?, self.vertex.activities()[row]);
        let (rhs, is_equation) = (this.rhs(), this.lower == this.upper);
        if this.is_held {
            let StepRange { down, up } = self.engine().activity_leeway(row);
            return Some(match this.faces_upper {
                _ if is_equation => rhs + down..=rhs + up,
                true => (rhs + down).max(this.lower)..=rhs + up,
                false => rhs + down..=(rhs + up).min(this.upper),
            });
        }
        Some(match this.faces_upper {
            _ if is_equation => rhs..=rhs,
            true => activity.max(this.lower).min(rhs)..=f64::INFINITY,
            false => f64::NEG_INFINITY..=activity.min(this.upper).max(rhs),
        })
    }

    /// The bound of `row` that [`rhs_range`](Self::rhs_range) moves. `None` if there is no such row.
    ///
    /// An equation's two bounds move together. Of two different bounds it is the one that binds, or else the nearer,
    /// and the other stays. A row without bounds has an infinite one.
    pub fn rhs(&self, row: usize) -> Option<f64> {
        self.rows.get(row).map(|row| row.rhs())
    }

    /// How far the activity of `row` is from its [right-hand side](Self::rhs). `None` if there is no such row.
    pub fn slack(&self, row: usize) -> Option<f64> {
        let this = self.rows.get(row)?;
        Some(if this.is_held { 0.0 } else { (this.rhs() - self.vertex.activities()[row]).abs() })
    }

    /// Whether a basic column or row lies on a bound.
    ///
    /// Other duals may then be optimal too, a dual may hold in one direction only, and the values may stay optimal
    /// beyond a cost range.
    pub fn is_degenerate(&self) -> bool {
        self.is_degenerate
    }

    /// Whether a column or a row could leave its bound at no cost. If not, the optimal values are unique.
    pub fn may_have_other_optima(&self) -> bool {
        self.may_have_other_optima
    }

    /// The basic solution that the ranges belong to.
    ///
    /// If the given solution had no basis, this is a vertex with the same objective, and perhaps other values and
    /// duals.
    pub fn vertex(&self) -> &Solution {
        &self.vertex
    }

    fn engine(&self) -> MutexGuard<'_, Engine> {
        let mut engine = self.engine.lock().unwrap_or_else(PoisonError::into_inner);
        engine.forget_densities();
        engine
    }
}

impl fmt::Debug for Sensitivity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Sensitivity")
            .field("is_degenerate", &self.is_degenerate)
            .field("may_have_other_optima", &self.may_have_other_optima)
            .finish_non_exhaustive()
    }
}
