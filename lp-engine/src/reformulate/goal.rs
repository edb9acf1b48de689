//! One of several objectives.

use std::borrow::Cow;

use lp_core::Problem;

use crate::schema::Objective;

#[derive(Clone)]
pub(crate) struct Goal<'p> {
    pub objective: Objective,
    /// The last columns may be left out, if they cost nothing.
    pub costs: Cow<'p, [f64]>,
    pub offset: f64,
}

impl<'p> Goal<'p> {
    /// The problem's own objective, if the model has one, and then the `later` ones.
    pub fn all(objectives: &[Objective], problem: &'p Problem, later: &'p [Goal]) -> Vec<Self> {
        let first = objectives.first().map(|&objective| (objective, problem.costs(), problem.offset()));
        let all = first.into_iter().chain(later.iter().map(|goal| (goal.objective, &*goal.costs, goal.offset)));
        all.map(|(objective, costs, offset)| Self { objective, costs: costs.into(), offset }).collect()
    }

    /// What turns it into one to minimise.
    pub fn sign(&self) -> f64 {
        if self.objective.maximize { -1.0 } else { 1.0 }
    }

    pub fn cost(&self, column: usize) -> f64 {
        self.costs.get(column).copied().unwrap_or_default()
    }

    /// Its change along a direction.
    pub fn slope(&self, direction: &[f64]) -> f64 {
        self.costs.iter().zip(direction).map(|(cost, value)| cost * value).sum()
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.slope(values) + self.offset + 0.0
    }

    pub fn terms(&self) -> Vec<(usize, f64)> {
        self.costs.iter().copied().enumerate().filter(|term| term.1 != 0.0).collect()
    }
}
