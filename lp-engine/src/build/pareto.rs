//! The plans that no other plan beats in one of two objectives without losing in the other.
//!
//! A linear model's vertices come from the weighted sums of Aneja and Nair (1979). Other fronts are walked by the
//! epsilon-constraint method of Haimes, Lasdon and Wismer (1971).

use std::time::Instant;

use lp_core::{Options, SolveError};

use super::built::{Built, Point};
use super::objectives::Stages;
use crate::reformulate::failure::Failure;

/// Values that differ by this share of their size are the same point of the front.
const SAME: f64 = 1e-10;

/// Whether a value of the second objective makes another point than one with the value `other`.
fn is_below(value: f64, other: f64, step: Option<f64>) -> bool {
    other - value > (SAME * (1.0 + other.abs())).min(step.unwrap_or(f64::INFINITY) / 2.0)
}

impl Built<'_> {
    /// The front of a model with two objectives, from the best in the first. With a `step`, each point gains at least
    /// that in the second, but for the last.
    ///
    /// # Errors
    /// If a step is needed or unfit, if an objective has no optimum, and at any limit.
    pub fn pareto_front(&self, options: &Options, step: Option<f64>) -> Result<Vec<Point>, Failure> {
        let (step, began) = (self.step(step)?, Instant::now());
        let options = options.clone().or_mip_gap(0.0).optimal_only();
        let (first, problem) = self.solve_first(&options, None)?;
        let mut stages = Stages::new(self, problem, &first, &options, began)?;
        let nearest = stages.break_tie(first)?;
        stages.caps.fill(f64::INFINITY);
        let best = stages.minimise(&[(1, 1.0)], &nearest)?;
        if !is_below(stages.cost(1, &best), stages.cost(1, &nearest), step) {
            return Ok(vec![nearest]);
        }
        let furthest = stages.best_within(stages.cost(1, &best), &best)?;
        Ok(match step {
            Some(step) => stages.walk(nearest, furthest, step)?,
            None => stages.vertices(nearest, furthest)?,
        })
    }

    fn step(&self, given: Option<f64>) -> Result<Option<f64>, Failure> {
        let refuse = |message: String| Err(Failure::Unsupported(message));
        match given {
            Some(step) if step > 0.0 && step.is_finite() => Ok(given),
            Some(step) => refuse(format!("the step of a Pareto front must be a positive number, and is {step}")),
            None if !self.problem().is_discrete() => Ok(None),
            None => self.fractional_objective().map_or(Ok(Some(1.0)), |item| {
                refuse(format!(
                    "`{}` may not be a whole number, so this front may have points without end\n\
                     help: call `pareto_front_with_step`, with the least gain in the second objective that is worth another point",
                    self.store().item(item).name
                ))
            }),
        }
    }
}

impl Stages<'_> {
    /// The best plan in the second objective among those as good in the first as this one.
    fn break_tie(&mut self, first: Point) -> Result<Point, SolveError> {
        self.caps[0] = self.cost(0, &first);
        let second = self.minimise(&[(1, 1.0)], &first)?;
        Ok(self.joined(first, second))
    }

    /// The best plan in the first objective among those whose second is at most `cap`, as that of `start` is.
    fn best_within(&mut self, cap: f64, start: &Point) -> Result<Point, SolveError> {
        self.caps = vec![f64::INFINITY, cap];
        self.minimise(&[(0, 1.0)], start)
    }

    fn walk(&mut self, nearest: Point, furthest: Point, step: f64) -> Result<Vec<Point>, SolveError> {
        let (mut reached, end, mut front) = (self.cost(1, &nearest), self.cost(1, &furthest), vec![nearest]);
        while reached - step > end {
            let first = self.best_within(reached - step, &furthest)?;
            let next = self.break_tie(first)?;
            if self.cost(1, &next) >= reached - step / 2.0 {
                return Err(SolveError::numerical(
                    "the step of the front is too small beside the objective",
                    next.iterations,
                ));
            }
            reached = self.cost(1, &next);
            front.extend(is_below(end, reached, Some(step)).then_some(next));
        }
        front.push(furthest);
        Ok(front)
    }

    /// The weights under which two points are equally good.
    fn normal(&self, from: &Point, to: &Point) -> [(usize, f64); 2] {
        let sides = [self.cost(1, from) - self.cost(1, to), self.cost(0, to) - self.cost(0, from)];
        [0, 1].map(|goal| (goal, sides[goal] / sides[0].max(sides[1])))
    }

    fn is_beyond(&self, point: &Point, from: &Point, to: &Point) -> bool {
        let terms = |point: &Point| self.normal(from, to).map(|(goal, weight)| weight * self.cost(goal, point));
        let ([a, b], [c, d]) = (terms(point), terms(from));
        a + b < c + d - SAME * (a.abs() + b.abs() + c.abs() + d.abs())
    }

    fn vertices(&mut self, nearest: Point, furthest: Point) -> Result<Vec<Point>, SolveError> {
        let (mut front, mut ahead) = (vec![nearest], vec![furthest]);
        while let Some(to) = ahead.pop() {
            let from = &front[front.len() - 1];
            self.caps.fill(f64::INFINITY);
            let found = self.minimise(&self.normal(from, &to), from)?;
            let is_between = (0..2).all(|goal| {
                (self.cost(goal, &found) - self.cost(goal, from)) * (self.cost(goal, &to) - self.cost(goal, &found))
                    > 0.0
            });
            if is_between && self.is_beyond(&found, from, &to) {
                let priced = self.best_within(self.cost(1, &found), &found)?;
                ahead.extend([to, self.joined(priced, found)]);
                continue;
            }
            // A weighted sum may have ended inside an edge.
            if let [.., before, middle] = &front[..]
                && !self.is_beyond(middle, before, &to)
            {
                front.pop();
            }
            front.push(to);
        }
        Ok(front)
    }
}
