//! The polynomial methods. Each minimises a linear function over a bounded polytope with a known interior point:
//! `reduction` makes one out of any problem, and `rounding` turns a nearly optimal point of it into a proved answer.

mod ellipsoid;
mod karmarkar;
mod log_barrier;
mod path_following;
mod reduction;
mod rounding;

use self::reduction::Reduction;
use super::answer::Outcome;
use super::dense::dot;
use super::{MOST_COLUMNS, half_spaces, require_small};
use crate::tolerance::textbook::{FIRST_ROUNDING, LAST_ROUNDING};
use crate::{InvalidProblem, Problem, Solution, SolveError};

/// The first M of the reduction, and the factor by which it grows if it proves too small.
const GROWTH: f64 = 100.0;
const GREATEST_M: f64 = 1e8;

/// The ellipsoid method's work grows with the fourth power of the columns.
const MOST_ELLIPSOID_COLUMNS: usize = 80;
/// The other methods need a tenth of this, unless rounding errors have stalled them.
const MOST_INTERIOR_STEPS: usize = 1000;

/// A method that solves linear problems in polynomial time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Polynomial {
    /// The ellipsoid method, with deep cuts and a sliding objective.
    Ellipsoid,
    /// Karmarkar's projective method, with Todd and Burrell's bound in place of a known optimum.
    Karmarkar,
    /// The primal log-barrier method: [`Barrier`](super::Barrier) with linear functions.
    Barrier,
    /// Primal-dual path following, without a predictor.
    PathFollowing,
}

/// A point of a [`Path`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Iterate {
    /// How many points came before.
    pub number: usize,
    /// The value of each column.
    pub values: Vec<f64>,
    /// The objective there.
    pub objective: f64,
    /// The greatest violation of a row or bound.
    pub infeasibility: f64,
    /// How far the method takes itself to be from the optimum of the reduced problem, in units of the objective.
    pub gap: f64,
    /// The M of the reduction. When it grows, the method has started again.
    pub big_m: f64,
    /// In the ellipsoid method with two columns, `[u, v]`: the ellipse is `values + u cos(t) + v sin(t)`.
    pub ellipse: Option<[[f64; 2]; 2]>,
}

/// Where a method stands in the reduced problem.
struct Position {
    point: Vec<f64>,
    gap: f64,
    /// The best point so far, if that is not the last.
    best: Option<Vec<f64>>,
    ellipse: Option<[[f64; 2]; 2]>,
}

impl Position {
    fn new(point: Vec<f64>, gap: f64) -> Self {
        Self { point, gap, best: None, ellipse: None }
    }
}

/// A polynomial method as an iterator over its points.
///
/// The problem is scaled, put in a box of size M, and allowed to violate its constraints at a price of M. Near the
/// optimum of that, the constraints that are tight give an optimum or a proof that there is none. If they do not, M was
/// too small, and the method starts again with a greater one.
pub struct Path<'a> {
    problem: &'a Problem,
    method: Polynomial,
    reduction: Reduction,
    positions: Box<dyn Iterator<Item = Position>>,
    last: Option<Position>,
    /// The relative gap at which rounding is tried next.
    target: f64,
    steps: usize,
    outcome: Option<Outcome>,
}

impl<'a> Path<'a> {
    /// Sets a method up. Fails if a column is integer, the problem's numbers are invalid, or it has over 100 rows or
    /// 150 columns (80 for the ellipsoid method).
    pub fn new(problem: &'a Problem, method: Polynomial) -> Result<Self, InvalidProblem> {
        match method {
            Polynomial::Ellipsoid => require_small(problem, "the ellipsoid method", MOST_ELLIPSOID_COLUMNS)?,
            _ => require_small(problem, "a textbook method", MOST_COLUMNS)?,
        }
        problem.require_linear()?;
        let reduction = Reduction::new(problem, GROWTH);
        let (positions, outcome) =
            (start(method, &reduction), problem.validate_bounds().err().map(|defect| Err(defect.into())));
        Ok(Self { problem, method, reduction, positions, last: None, target: FIRST_ROUNDING, steps: 0, outcome })
    }

    /// Takes the remaining steps, and gives the answer as [`Problem::solve`] does, after the same checks.
    pub fn finish(mut self) -> Result<Solution, SolveError> {
        loop {
            if let Some(outcome) = self.outcome {
                return outcome;
            }
            self.advance();
        }
    }

    /// Takes a step, and tells whether it reached a new point.
    fn advance(&mut self) -> bool {
        let next = if self.target < LAST_ROUNDING { None } else { self.positions.next() };
        let Some(position) = next.filter(|it| it.gap.is_finite() && it.point.iter().all(|it| it.is_finite())) else {
            self.round();
            self.start_again();
            return false;
        };
        let gap = position.gap / (1.0 + dot(&self.reduction.costs, &position.point).abs());
        (self.last, self.steps) = (Some(position), self.steps + 1);
        if gap <= self.target {
            self.target = gap / 10.0;
            self.round();
        }
        true
    }

    fn round(&mut self) {
        let Some(last) = &self.last else { return };
        let mut claims = rounding::claims(&self.reduction, last.best.as_ref().unwrap_or(&last.point));
        self.outcome = claims.find_map(|claim| claim.check(self.problem, self.steps as u64).ok());
    }

    fn start_again(&mut self) {
        if self.outcome.is_none() && self.reduction.big_m < GREATEST_M {
            self.reduction.big_m *= GROWTH;
            (self.positions, self.last, self.target) = (start(self.method, &self.reduction), None, FIRST_ROUNDING);
        } else if self.outcome.is_none() {
            let cause = "the problem's numbers are too far apart for this method; the tableau is exact";
            self.outcome = Some(Err(SolveError::numerical(cause, self.steps as u64)));
        }
    }

    fn describe(&self, position: &Position) -> Iterate {
        let values = self.reduction.values(&position.point);
        let violations = half_spaces(self.problem).into_iter().map(|side| dot(&side.normal, &values) - side.limit);
        let unscaled = |axis: [f64; 2]| [0, 1].map(|at| axis[at] * self.reduction.units[at]);
        Iterate {
            number: self.steps - 1,
            objective: dot(self.problem.costs(), &values) + self.problem.offset(),
            infeasibility: violations.fold(0.0, f64::max),
            gap: position.gap * self.reduction.cost_unit.abs(),
            big_m: self.reduction.big_m,
            ellipse: position.ellipse.map(|axes| axes.map(unscaled)),
            values,
        }
    }
}

fn start(method: Polynomial, reduction: &Reduction) -> Box<dyn Iterator<Item = Position>> {
    match method {
        Polynomial::Ellipsoid => Box::new(ellipsoid::positions(reduction.clone())),
        Polynomial::Karmarkar => Box::new(karmarkar::positions(reduction.polytope()).take(MOST_INTERIOR_STEPS)),
        Polynomial::Barrier => Box::new(log_barrier::positions(reduction.polytope()).take(MOST_INTERIOR_STEPS)),
        Polynomial::PathFollowing => {
            Box::new(path_following::positions(reduction.polytope()).take(MOST_INTERIOR_STEPS))
        }
    }
}

impl Iterator for Path<'_> {
    type Item = Iterate;

    fn next(&mut self) -> Option<Iterate> {
        while self.outcome.is_none() {
            if self.advance() {
                return self.last.as_ref().map(|position| self.describe(position));
            }
        }
        None
    }
}
