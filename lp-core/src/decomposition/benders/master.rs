//! The master of Benders: the linking part, an estimate of each group's cost, and the cuts that hold those up.

use super::block::{Cut, Kind, Query};
use super::groups::Subproblems;
use crate::control::Budget;
use crate::decomposition::Context;
use crate::decomposition::master::{Verdict, drop_idle};
use crate::decomposition::split::{Part, scatter};
use crate::tolerance::BLOCK_VIOLATION;
use crate::{InvalidProblem, SolveError};

const INFINITY: f64 = f64::INFINITY;

/// A cut is dropped after it has had no dual in this many solves.
const MOST_IDLE: u32 = 8;

pub struct Master {
    pub part: Part,
    /// Each cut in the order of its row, and the number of solves since it had a dual.
    cuts: Vec<(Cut, u32)>,
    /// Until a group has a cut, its estimate is held at zero.
    is_estimated: Vec<bool>,
}

impl Master {
    pub fn new(mut part: Part, groups: usize) -> Result<Self, InvalidProblem> {
        (0..groups).try_for_each(|_| part.solver.add_column(1.0, 0.0, 0.0, &[]).map(drop))?;
        Ok(Self { part, cuts: Vec::new(), is_estimated: vec![false; groups] })
    }

    /// The number of linking columns. The estimates follow them.
    pub fn width(&self) -> usize {
        self.part.columns.len()
    }

    /// Whether its optimum is a bound on the problem's.
    pub fn is_complete(&self) -> bool {
        !self.is_estimated.contains(&false)
    }

    pub fn own_cost(&self, x: &[f64]) -> f64 {
        let problem = self.part.solver.problem();
        problem.offset() + problem.costs().iter().zip(x).map(|(cost, value)| cost * value).sum::<f64>()
    }

    pub fn solve_relaxed(&mut self, context: &Context, budget: &mut Budget) -> Result<Verdict, SolveError> {
        context.solve_master(budget, |budget| self.part.solver.solve_within(&context.inner, budget))
    }

    pub fn solve_whole(
        &self,
        context: &Context,
        start: Option<&[f64]>,
        budget: &mut Budget,
    ) -> Result<Verdict, SolveError> {
        context.solve_master(budget, |budget| {
            let mut problem = self.part.solver.problem().clone();
            for (place, column) in self.part.columns.iter().enumerate() {
                problem.set_integer(place, context.problem.is_integer(*column as usize))?;
            }
            let mut values = start.unwrap_or_default().to_vec();
            values.resize(problem.num_columns(), f64::NAN);
            crate::mip::solve(&problem, &context.inner.clone().initial_values(values), budget)
        })
    }

    /// Whether a cut excludes a solution or a ray of the master.
    fn excludes(&self, cut: &Cut, answer: Query) -> bool {
        if cut.kind != Kind::Optimality || !self.is_estimated[cut.group] {
            return cut.kind != Kind::Unbounded;
        }
        let estimate = self.width() + cut.group;
        match answer {
            Query::Point(x) => {
                let terms: f64 = cut.gradient.iter().zip(x).map(|(slope, value)| (slope * value).abs()).sum();
                cut.value_at(x) - x[estimate] > BLOCK_VIOLATION * (cut.constant.abs() + terms)
            }
            // A ray's largest entry is one, and any of the others may be rounding error.
            Query::Direction(ray) => {
                let slopes: f64 = cut.gradient.iter().map(|slope| slope.abs()).sum();
                cut.slope_along(ray) - ray[estimate] > BLOCK_VIOLATION * (1.0 + slopes)
            }
        }
    }

    /// Adds the cuts that exclude the master's `answer`, and returns whether there were any.
    pub fn add(&mut self, mut cuts: Vec<Cut>, answer: Query) -> Result<bool, InvalidProblem> {
        cuts.retain(|cut| self.excludes(cut, answer));
        let width = self.width();
        let row = |cut: &Cut| {
            let terms = cut.gradient.iter().map(|slope| -slope).enumerate().filter(|term| term.1 != 0.0);
            (
                cut.constant,
                INFINITY,
                terms.chain((cut.kind == Kind::Optimality).then_some((width + cut.group, 1.0))).collect::<Vec<_>>(),
            )
        };
        let added = self.part.solver.add_rows(cuts.iter().map(row))?;
        for cut in cuts {
            if cut.kind == Kind::Optimality && !std::mem::replace(&mut self.is_estimated[cut.group], true) {
                self.part.solver.set_column_bounds(width + cut.group, -INFINITY, INFINITY)?;
            }
            self.cuts.push((Cut { gradient: Vec::new(), ..cut }, 0));
        }
        Ok(!added.is_empty())
    }

    /// Counts idle solves, and drops the long idle cuts from the master and from its `duals`. It is called only when
    /// the bound has risen, so the method cannot go round in a circle.
    pub fn thin_out(&mut self, duals: &mut Vec<f64>) -> Result<(), InvalidProblem> {
        let stale = drop_idle(&mut self.cuts, duals, self.part.rows.len(), MOST_IDLE);
        self.part.solver.remove_rows(&stale)
    }

    /// This rank's share of the whole problem's duals or Farkas multipliers, from the master's.
    pub fn whole_multipliers(&self, context: &Context, subproblems: &Subproblems, own: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; context.problem.num_rows()];
        scatter(&self.part.rows, own, f64::from(context.team.is_first()), &mut whole);
        for ((cut, _), weight) in
            self.cuts.iter().zip(own.iter().skip(self.part.rows.len())).filter(|(_, weight)| **weight != 0.0)
        {
            subproblems.scatter_sources(cut, *weight, &mut whole);
        }
        whole
    }
}
