//! The best solution so far. Every candidate is carried back through presolve, has its integer columns rounded exactly,
//! and is checked against the problem as it was given.

use super::model::Model;
use super::solve_linear;
use crate::presolve::Postsolve;
use crate::problem::retain_marked;
use crate::simplex::Budget;
use crate::tolerance::{IMPROVEMENT, INTEGER_FEASIBILITY, INTEGRALITY, RELATIVE_IMPROVEMENT, SEARCH_ROUNDING};
use crate::{Problem, SolveError, verify};

/// What a candidate turned out to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Candidate {
    /// A solution with this cost, which need not be the best.
    Feasible(f64),
    /// No solution has its integer values.
    Infeasible,
    Undecided,
}

pub struct Incumbent<'p> {
    problem: &'p Problem,
    /// The way back from the problem that is being searched, last step first undone.
    reductions: Vec<Postsolve>,
    pub values: Option<Vec<f64>>,
    /// The objective as one to minimise. Only solutions below it are wanted, even while there are no values.
    pub cost: f64,
    /// The same solution in the columns that are being searched. After a restart it need not be feasible there.
    pub guide: Option<Vec<f64>>,
    /// The least improvement that is worth a search.
    resolution: f64,
}

impl<'p> Incumbent<'p> {
    pub fn new(problem: &'p Problem, ceiling: f64) -> Self {
        let largest = problem.costs().iter().fold(0.0, |largest, cost| cost.abs().max(largest));
        let resolution = IMPROVEMENT * if largest > 0.0 { largest.min(1.0) } else { 1.0 };
        Self { problem, reductions: Vec::new(), values: None, cost: ceiling, guide: None, resolution }
    }

    /// From now on candidates are points of the reduced problem.
    pub fn follow(&mut self, reduction: Postsolve) {
        self.guide.iter_mut().for_each(|guide| retain_marked(guide, reduction.kept_columns()));
        self.reductions.push(reduction);
    }

    /// The least difference from `cost` that counts.
    pub fn margin(&self, cost: f64) -> f64 {
        self.resolution.max(RELATIVE_IMPROVEMENT * cost.abs())
    }

    /// The greatest cost that a better solution of `model` can have.
    pub fn cutoff(&self, model: &Model) -> f64 {
        if self.cost.is_infinite() {
            return self.cost;
        }
        let (margin, plain) = (self.margin(self.cost), self.cost - self.margin(self.cost));
        let Some(step) = model.step else { return plain };
        let below = model.offset + step * ((plain - model.offset) / step - INTEGRALITY).floor();
        // The relaxation's objective is only as exact as the simplex method's tolerances.
        plain.min(below + (INTEGRALITY.sqrt() * step).max(100.0 * margin))
    }

    /// Checks a point of the searched problem, and keeps it if it is the best.
    pub fn offer(&mut self, point: &[f64], budget: &mut Budget) -> Candidate {
        let problem = self.problem;
        let mut values = self.reductions.iter().rev().fold(point.to_vec(), |values, it| it.undo_values(&values));
        for (column, value) in values.iter_mut().enumerate() {
            let inside = value.max(problem.column_lower()[column]).min(problem.column_upper()[column]);
            *value = if problem.is_integer(column) { value.round() } else { inside } + 0.0;
        }
        budget.work += 4 * (problem.num_nonzeros() + problem.num_columns() + problem.num_rows()) as u64;
        let checked = match self.misses(&values) {
            Miss::AmongIntegers => return Candidate::Infeasible,
            Miss::None => verify::feasible(problem, &values).ok(),
            Miss::Mendable => None,
        };
        let objective = match checked {
            Some((_, objective)) => objective,
            None => match self.mend(&mut values, budget) {
                Ok(objective) => objective,
                Err(verdict) => return verdict,
            },
        };
        let cost = problem.sense().sign() * objective;
        if cost < self.cost {
            (self.cost, self.values, self.guide) = (cost, Some(values), Some(point.to_vec()));
        }
        Candidate::Feasible(cost)
    }

    /// The usual check allows an error that grows with a row's activity. Rounding must not take advantage of that.
    fn misses(&self, values: &[f64]) -> Miss {
        let problem = self.problem;
        let mut sums = vec![(0.0, 0.0, Miss::AmongIntegers); problem.num_rows()];
        for (column, value) in values.iter().enumerate() {
            for (row, entry) in problem.entries(column) {
                let (activity, magnitude, kind) = &mut sums[row];
                (*activity, *magnitude) = (*activity + entry * value, *magnitude + (entry * value).abs());
                *kind = if problem.is_integer(column) { *kind } else { Miss::Mendable };
            }
        }
        let missed = sums.into_iter().enumerate().filter(|&(row, (activity, magnitude, _))| {
            let violation = (problem.row_lower()[row] - activity).max(activity - problem.row_upper()[row]);
            violation > INTEGER_FEASIBILITY + SEARCH_ROUNDING * magnitude
        });
        missed.map(|(_, (.., kind))| kind).max().unwrap_or(Miss::None)
    }

    /// Solves for the continuous columns with the integer ones fixed. Returns the objective.
    fn mend(&self, values: &mut [f64], budget: &mut Budget) -> Result<f64, Candidate> {
        let (problem, mut fixed) = (self.problem, self.problem.relaxation());
        for column in (0..values.len()).filter(|&column| problem.is_integer(column)) {
            fixed.set_column_bounds(column, values[column], values[column]).map_err(|_| Candidate::Undecided)?;
        }
        match fixed.validate().and_then(|()| solve_linear(&fixed, budget)) {
            Ok(solution) => {
                let continuous = (0..values.len()).filter(|&column| !problem.is_integer(column));
                continuous.for_each(|column| values[column] = solution.values[column]);
                // This fails if the linear solve has used its tolerance on a fixed column, for want of another way.
                verify::feasible(problem, values).map(|(_, objective)| objective).map_err(|_| Candidate::Infeasible)
            }
            Err(SolveError::Infeasible(_)) => Err(Candidate::Infeasible),
            Err(_) => Err(Candidate::Undecided),
        }
    }
}

/// The worst kind of row that a point misses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Miss {
    None,
    Mendable,
    AmongIntegers,
}
