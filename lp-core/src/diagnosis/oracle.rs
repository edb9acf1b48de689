//! A feasibility oracle: a part of a problem whose bounds change, and which is asked each time whether it has a
//! feasible point.

use crate::control::Budget;
use crate::lp::simplex_driver::optimize_and_verify;
use crate::lp::solve_within;
use crate::simplex::{Algorithm, Engine};
use crate::transform::Scaling;
use crate::{Method, Options, Problem, SolveError};

/// Checking an answer, and setting up a run, visit the problem about this many times without counting it.
const UNCOUNTED_PASSES: usize = 4;

/// An answer that was checked on the part as it stands.
pub enum Verdict {
    /// With the value of each column.
    Feasible(Vec<f64>),
    /// With the Farkas multiplier of each row.
    Infeasible(Vec<f64>),
    /// A limit or rounding errors left the question open.
    Unknown,
}

/// Keeps a problem and its engine in step, so that each question starts from the last one's basis and factors.
pub struct Oracle {
    problem: Problem,
    engine: Engine,
}

impl Oracle {
    pub fn new(problem: Problem, budget: Budget) -> Self {
        Self { engine: Engine::new(&problem, Scaling::suitable(&problem), budget), problem }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        if self.problem.set_column_bounds(column, lower, upper).is_ok() {
            self.engine.set_column_bounds(column, lower, upper);
        }
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        if self.problem.set_row_bounds(row, lower, upper).is_ok() {
            self.engine.set_row_bounds(row, lower, upper);
        }
    }

    pub fn into_budget(self) -> Budget {
        self.engine.budget
    }

    pub fn is_exhausted(&self) -> bool {
        self.engine.budget.exhausted().is_some()
    }

    /// The rows that have bounds, and the columns in them.
    fn in_force(&self) -> (Vec<usize>, Vec<usize>) {
        let problem = &self.problem;
        let binds = |row: usize| problem.row_lower()[row].is_finite() || problem.row_upper()[row].is_finite();
        let rows: Vec<usize> = (0..problem.num_rows()).filter(|&row| binds(row)).collect();
        let columns: Vec<usize> =
            (0..problem.num_columns()).filter(|&column| problem.entries(column).any(|(row, _)| binds(row))).collect();
        (rows, columns)
    }

    /// Whether a plain solve of the rows that have bounds, with presolve, finds them infeasible.
    pub fn is_plainly_infeasible(&mut self) -> bool {
        let (rows, columns) = self.in_force();
        let Ok(problem) = self.problem.submatrix(&rows, &columns) else { return false };
        let options = Options::new().method(Method::Dual);
        matches!(solve_within(&problem, None, &options, &mut self.engine.budget), Err(SolveError::Infeasible(_)))
    }

    /// Decides as a solve of the rows that have bounds would, with nothing kept from earlier questions but the limits.
    pub fn decide_afresh(&mut self) -> Verdict {
        let (rows, columns) = self.in_force();
        let Ok(problem) = self.problem.submatrix(&rows, &columns) else { return Verdict::Unknown };
        let mut fresh = Self::new(problem, self.engine.budget.clone());
        let verdict = fresh.decide(Algorithm::Dual);
        self.engine.budget = fresh.into_budget();
        let spread = |numbers: Vec<f64>, places: &[usize], mut all: Vec<f64>| {
            places.iter().zip(numbers).for_each(|(&place, number)| all[place] = number);
            all
        };
        match verdict {
            Verdict::Feasible(values) => {
                let bounds = self.problem.column_lower().iter().zip(self.problem.column_upper());
                Verdict::Feasible(spread(
                    values,
                    &columns,
                    bounds.map(|(lower, upper)| lower.max(upper.min(0.0))).collect(),
                ))
            }
            Verdict::Infeasible(farkas) => {
                Verdict::Infeasible(spread(farkas, &rows, vec![0.0; self.problem.num_rows()]))
            }
            Verdict::Unknown => Verdict::Unknown,
        }
    }

    /// No bounds may cross.
    pub fn decide(&mut self, algorithm: Algorithm) -> Verdict {
        if self.is_exhausted() {
            return Verdict::Unknown;
        }
        let size = self.problem.num_rows() + self.problem.num_columns() + self.problem.num_nonzeros();
        self.engine.budget.work += (UNCOUNTED_PASSES * size) as u64;
        match optimize_and_verify(&self.problem, &mut self.engine, algorithm) {
            Ok(solution) => Verdict::Feasible(solution.into_values()),
            Err(SolveError::Infeasible(proof)) => {
                proof.farkas().map_or(Verdict::Unknown, |y| Verdict::Infeasible(y.to_vec()))
            }
            Err(_) => Verdict::Unknown,
        }
    }
}
