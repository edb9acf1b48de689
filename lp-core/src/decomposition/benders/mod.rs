//! Benders decomposition (1962), for blocks that share linking columns. With a cut for each group of blocks it is the
//! multicut L-shaped method of Birge and Louveaux (1988).
//!
//! The master proposes the linking columns, and the blocks answer with cuts. Its proposals jump about, so the blocks
//! are asked about a point between the proposal and the best point so far: the in-out method of Ben-Ameur and Neto
//! (2007). Integer columns are relaxed at first, since the cuts of the relaxation hold for them too and come far
//! cheaper.

mod block;
mod groups;
mod master;

use self::block::{Cut, Kind, Query};
use self::groups::Subproblems;
use self::master::Master;
use super::master::Verdict;
use super::split::{Coupling, Split, scatter};
use super::{Context, Ending, Stop};
use crate::control::Budget;
use crate::tolerance::{BLOCK_CONVERGED, BLOCK_ENDGAME};
use crate::{Options, SolveError, Stage};

/// At first, the blocks are asked about the point this share of the way to the master's proposal.
const FIRST_STEP: f64 = 0.5;
/// That share never falls below this.
const LEAST_STEP: f64 = 0.1;

/// The relaxation of an integer problem has given its useful cuts at this gap.
const RELAXATION_GAP: f64 = 1e-4;

pub fn solve(context: &Context, budget: &mut Budget) -> Result<Ending, SolveError> {
    budget.stage = Stage::Benders;
    match Search::new(context, 1.0)?.run(budget)? {
        // A ray makes the problem unbounded only if there is a point to start from.
        Ending::Unbounded(ray) => match Search::new(context, 0.0)?.run(budget)? {
            point @ Ending::Point { .. } => {
                super::answer::checked(context, point.merely_feasible(), budget).map(|_| Ending::Unbounded(ray))
            }
            other => Ok(other),
        },
        ending => Ok(ending),
    }
}

struct Search<'s> {
    context: &'s Context<'s>,
    master: Master,
    subproblems: Subproblems,
    /// Whether integer columns are still relaxed. Without any, they never are.
    is_relaxed: bool,
    lower: f64,
    upper: f64,
    /// The linking columns of the point with the objective `upper`.
    best: Option<Vec<f64>>,
    /// The point that the blocks were last asked about.
    asked: Option<Vec<f64>>,
    /// The master's last duals, and its last solution or ray.
    duals: Vec<f64>,
    proposal: Option<Vec<f64>>,
    step: f64,
}

impl<'s> Search<'s> {
    fn new(context: &'s Context<'s>, cost_weight: f64) -> Result<Self, SolveError> {
        let Split { linking, blocks } = Split::new(context, Coupling::ByColumns, cost_weight)?;
        let subproblems = Subproblems::new(context, blocks);
        Ok(Self {
            context,
            master: Master::new(linking, subproblems.group_count(context))?,
            subproblems,
            is_relaxed: context.problem.has_integers(),
            lower: f64::NEG_INFINITY,
            upper: f64::INFINITY,
            best: None,
            asked: None,
            duals: Vec::new(),
            proposal: None,
            step: FIRST_STEP,
        })
    }

    fn is_integer_phase(&self) -> bool {
        self.context.problem.has_integers() && !self.is_relaxed
    }

    fn run(mut self, budget: &mut Budget) -> Result<Ending, SolveError> {
        loop {
            match self.round(budget) {
                Ok(None) => {
                    self.context.report(self.lower, if self.is_relaxed { f64::INFINITY } else { self.upper }, budget)
                }
                Ok(Some(ending)) => return Ok(ending),
                Err(SolveError::Limit(_)) if self.best.is_some() && !self.is_relaxed => {
                    return self.best_point(Stop::Early, budget);
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// One solve of the master, and the cuts against its answer.
    fn round(&mut self, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        let verdict = match self.is_integer_phase() {
            true => self.master.solve_whole(self.context, self.best.as_deref(), budget)?,
            false => self.master.solve_relaxed(self.context, budget)?,
        };
        match verdict {
            Verdict::Infeasible(farkas) => Ok(Some(Ending::Infeasible(
                farkas.map(|own| self.master.whole_multipliers(self.context, &self.subproblems, &own)),
            ))),
            Verdict::Unbounded(ray) => self.follow_ray(ray, budget),
            Verdict::Optimal { bound, values, duals } => {
                self.duals = duals;
                if self.master.is_complete() && bound > self.lower {
                    self.lower = bound;
                    if !self.context.problem.has_integers() {
                        self.master.thin_out(&mut self.duals)?;
                    }
                }
                self.separate(values, budget)
            }
        }
    }

    fn follow_ray(&mut self, ray: Vec<f64>, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        let direction = &ray[..self.master.width()];
        let cuts = self.subproblems.ask(self.context, Query::Direction(direction), budget)?;
        self.asked = None;
        if let Some(ending) = self.unbounded_block(&cuts) {
            return Ok(Some(ending));
        } else if !self.master.add(cuts, Query::Direction(&ray))? {
            return Ok(Some(Ending::Unbounded(self.whole_values(direction))));
        } else if self.proposal.as_ref() == Some(&ray) {
            return Err(SolveError::numerical(
                "the master of Benders keeps a ray that its cuts exclude",
                budget.iterations,
            ));
        }
        self.proposal = Some(ray);
        Ok(None)
    }

    fn unbounded_block(&self, cuts: &[Cut]) -> Option<Ending> {
        cuts.iter().any(|cut| cut.kind == Kind::Unbounded).then(|| {
            let mut ray = vec![0.0; self.context.problem.num_columns()];
            self.subproblems.scatter_values(true, &mut ray);
            Ending::Unbounded(ray)
        })
    }

    /// Asks the blocks about a point on the way to the master's `proposal`, or about the proposal itself.
    fn separate(&mut self, proposal: Vec<f64>, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        let (context, width) = (self.context, self.master.width());
        // A master that stays where it was has found the last cuts to be within its tolerance, or got none.
        let has_stayed = self.proposal.as_ref() == Some(&proposal);
        if has_stayed && self.asked.as_deref() == Some(&proposal[..width]) {
            return self.converged(budget);
        }
        let is_direct =
            has_stayed || self.is_integer_phase() || context.is_closed(self.lower, self.upper, BLOCK_ENDGAME);
        let x: Vec<f64> = match self.best.as_ref().filter(|_| !is_direct) {
            Some(best) => best.iter().zip(&proposal).map(|(from, to)| from + self.step * (to - from)).collect(),
            None => proposal[..width].to_vec(),
        };
        self.asked = None;
        let cuts = self.subproblems.ask(context, Query::Point(&x), budget)?;
        if let Some(ending) = self.unbounded_block(&cuts) {
            return Ok(Some(ending));
        }
        let is_feasible = cuts.iter().all(|cut| cut.kind == Kind::Optimality);
        let cost = self.master.own_cost(&x) + cuts.iter().map(|cut| cut.value_at(&x)).sum::<f64>();
        // Of two points that are as good, the master's own is a vertex.
        if is_feasible && (cost < self.upper || (is_direct && context.is_closed(self.upper, cost, BLOCK_CONVERGED))) {
            (self.upper, self.best, self.step) = (cost, Some(x.clone()), (1.2 * self.step).min(1.0));
        } else {
            self.step = (0.8 * self.step).max(LEAST_STEP);
        }
        self.asked = Some(x);
        let gap = match (self.is_relaxed, self.is_integer_phase()) {
            (true, _) => RELAXATION_GAP,
            (_, true) => context.mip_gap.max(BLOCK_CONVERGED),
            _ => BLOCK_CONVERGED,
        };
        if context.is_closed(self.lower, self.upper, gap) && (is_direct || self.is_relaxed) {
            return self.converged(budget);
        } else if !context.problem.has_integers()
            && context.options.block_gap > 0.0
            && context.is_closed(self.lower, self.upper, context.options.block_gap)
        {
            return self.best_point(Stop::Early, budget).map(Some);
        }
        self.master.add(cuts, Query::Point(&proposal))?;
        self.proposal = Some(proposal);
        Ok(None)
    }

    fn converged(&mut self, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        if self.is_relaxed {
            (self.is_relaxed, self.upper, self.best, self.proposal) = (false, f64::INFINITY, None, None);
            return Ok(None);
        }
        // No duals prove an integer optimum, so the bounds must.
        let tolerated = self.context.mip_gap.max(crate::tolerance::ANSWER);
        if self.is_integer_phase() && self.upper - self.lower > tolerated * (1.0 + self.upper.abs()) {
            return Err(SolveError::numerical(
                "the master of Benders keeps a point that its cuts exclude",
                budget.iterations,
            ));
        }
        self.best_point(Stop::Converged, budget).map(Some)
    }

    fn best_point(&mut self, stop: Stop, budget: &mut Budget) -> Result<Ending, SolveError> {
        let best = self.best.take().ok_or_else(|| {
            SolveError::numerical("the master of Benders finds no point that all blocks accept", budget.iterations)
        })?;
        if self.asked.as_ref() != Some(&best) {
            // No limit holds this up, or a stopped solve would have nothing to show.
            let mut unlimited = Budget::new(&Options::new());
            self.subproblems.ask(self.context, Query::Point(&best), &mut unlimited)?;
            budget.iterations += unlimited.iterations;
        }
        let duals = self.master.whole_multipliers(self.context, &self.subproblems, &self.duals);
        Ok(Ending::Point { values: self.whole_values(&best), duals, bound: self.lower, stop })
    }

    fn whole_values(&self, x: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; self.context.problem.num_columns()];
        scatter(&self.master.part.columns, x, f64::from(self.context.team.is_first()), &mut whole);
        self.subproblems.scatter_values(false, &mut whole);
        whole
    }
}

impl Ending {
    fn merely_feasible(self) -> Self {
        match self {
            Self::Point { values, duals, .. } => {
                Self::Point { values, duals, bound: f64::NEG_INFINITY, stop: Stop::Early }
            }
            other => other,
        }
    }
}
