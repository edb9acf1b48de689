//! Several objectives, each optimised while those before it keep their optima. Each solve starts from the last.

use std::time::Instant;

use lp_core::{Basis, Options, Problem, SolveError, Status};

use super::built::{Built, Point};
use crate::reformulate::failure::Failure;
use crate::reformulate::goal::Goal;

/// A cap that a known plan meets only within rounding is loosened by these shares in turn.
const LOOSENINGS: [f64; 3] = [0.0, 1e-9, 1e-7];

/// The problem with a row for each objective. All are counted as ones to minimise.
pub(super) struct Stages<'b> {
    built: &'b Built<'b>,
    problem: Problem,
    goals: Vec<Goal<'b>>,
    /// The most that the [cost](Self::cost) of each objective may be.
    pub caps: Vec<f64>,
    options: Options,
    began: Instant,
    basis: Option<Basis>,
    iterations: u64,
    nodes: u64,
}

impl<'b> Stages<'b> {
    /// Goes on from the `first` solve, which was of `problem`.
    pub fn new(
        built: &'b Built<'b>,
        problem: &Problem,
        first: &Point,
        options: &Options,
        began: Instant,
    ) -> Result<Self, Failure> {
        let (goals, mut problem) = (built.goals(), problem.clone());
        problem.add_rows(goals.iter().map(|goal| (f64::NEG_INFINITY, f64::INFINITY, goal.terms())))?;
        let (basis, caps) = (first.solution.basis().cloned(), vec![f64::INFINITY; goals.len()]);
        let Point { iterations, nodes, .. } = *first;
        Ok(Self { built, problem, goals, caps, options: options.clone(), began, basis, iterations, nodes })
    }

    /// The value of an objective at a point, without its constant, which would only blur it.
    pub fn cost(&self, goal: usize, point: &Point) -> f64 {
        self.goals[goal].sign() * self.goals[goal].slope(point.values())
    }

    /// Minimises a weighted sum of the objectives within the caps, which `start` must keep.
    pub fn minimise(&mut self, weights: &[(usize, f64)], start: &Point) -> Result<Point, SolveError> {
        // The problem keeps its sense, so that prices for the first objective have their usual signs.
        let factor = |(goal, weight): &(usize, f64)| self.goals[0].sign() * self.goals[*goal].sign() * weight;
        for column in 0..self.problem.num_columns() {
            self.problem.set_cost(column, weights.iter().map(|it| factor(it) * self.goals[it.0].cost(column)).sum())?;
        }
        self.problem.set_offset(weights.iter().map(|it| factor(it) * self.goals[it.0].offset).sum());
        for loosening in LOOSENINGS {
            self.set_caps(loosening)?;
            let mut options = self.options.clone().less(self.began.elapsed(), self.iterations);
            if self.problem.is_discrete() {
                options = options.initial_values(start.values().to_vec());
            }
            match self.built.solve_verified(&self.problem, &options, self.basis.as_ref()) {
                Ok(point) => {
                    (self.iterations, self.nodes) = (self.iterations + point.iterations, self.nodes + point.nodes);
                    self.basis = point.solution.basis().cloned();
                    return Ok(point);
                }
                Err(SolveError::Infeasible(_) | SolveError::Numerical(_)) => {}
                Err(error) => return Err(error),
            }
        }
        Err(SolveError::numerical("it could not hold one objective while it optimised another", self.iterations))
    }

    fn set_caps(&mut self, loosening: f64) -> Result<(), SolveError> {
        let first = self.problem.num_rows() - self.goals.len();
        for ((row, goal), &cap) in (first..).zip(&self.goals).zip(&self.caps) {
            let cap = if cap.is_finite() { cap + loosening * (1.0 + cap.abs()) } else { cap };
            let limit = goal.sign() * cap;
            let (lower, upper) =
                if goal.objective.maximize { (limit, f64::INFINITY) } else { (f64::NEG_INFINITY, limit) };
            self.problem.set_row_bounds(row, lower, upper)?;
        }
        Ok(())
    }

    /// The plan of `last`, with the bound and the prices of `first`, which is a solve for the first objective.
    pub fn joined(&self, first: Point, mut last: Point) -> Point {
        let is_optimal = first.status == Status::Optimal && last.status == Status::Optimal;
        let is_past = self.goals[0].sign() * (first.bound - last.objective) > 0.0;
        last.bound = if is_past { last.objective } else { first.bound };
        last.status = if is_optimal { Status::Optimal } else { Status::Feasible };
        (last.solution, last.iterations, last.nodes) = (first.solution, self.iterations, self.nodes);
        last
    }
}

impl Built<'_> {
    pub(super) fn solve_later(
        &self,
        first: Point,
        problem: &Problem,
        options: &Options,
        began: Instant,
    ) -> Result<Point, Failure> {
        let (mut stages, mut last) = (Stages::new(self, problem, &first, options, began)?, first.clone());
        let objectives = self.store().schema().objectives;
        for (goal, objective) in objectives[..objectives.len() - 1].iter().enumerate() {
            let (best, was_optimal) = (stages.goals[goal].value(last.values()), last.status == Status::Optimal);
            stages.caps[goal] = stages.cost(goal, &last) + objective.within * best.abs();
            match stages.minimise(&[(goal + 1, 1.0)], &last) {
                Ok(next) => last = next,
                Err(SolveError::Limit(_)) if !options.is_optimal_only() => last.status = Status::Feasible,
                Err(error) => return Err(error.into()),
            }
            last.status = if was_optimal { last.status } else { Status::Feasible };
        }
        Ok(stages.joined(first, last))
    }
}
