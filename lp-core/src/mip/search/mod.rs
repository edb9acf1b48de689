//! The search of one presolved problem: its root, then its tree.

mod node;
mod node_selection;
mod reliability_branching;
pub mod restarts;
mod root;

use super::cuts::Pool;
use super::heuristics::Schedule;
use super::model::Model;
use super::probing::Structure;
use super::propagation::{Bound, Domain};
use super::relaxation::{Relaxation, Relaxed};
use super::shared::incumbent::{Candidate, Incumbent};
use super::shared::node_queue::Queue;
use super::shared::pseudocosts::Pseudocosts;
use super::{End, Settings};
use crate::answer::verify::{Miss, Sums};
use crate::control::{Budget, Measures, Random};
use crate::problem::integers::fractionality;
use crate::problem::retain_marked;
use crate::tolerance::INTEGRALITY;
use crate::{Problem, Stage};

/// What outlives a restart. Costs are objectives as ones to minimise.
pub struct Memory {
    pseudocosts: Pseudocosts,
    /// No solution in the part of the tree that is still open costs less.
    pub bound: f64,
    /// Nor any in the parts that were left unsearched, because they are within the gap or could not be solved.
    pub given_up: f64,
    /// The least cost of a point that met the presolved problem, but not the given one.
    pub disputed: f64,
    restarts: u32,
}

impl Memory {
    pub fn new(columns: usize) -> Self {
        Self {
            pseudocosts: Pseudocosts::new(columns),
            bound: f64::NEG_INFINITY,
            given_up: f64::INFINITY,
            disputed: f64::INFINITY,
            restarts: 0,
        }
    }

    /// Keeps what is known of the columns that presolve has kept.
    pub fn follow(&mut self, is_kept: &[bool]) {
        retain_marked(&mut self.pseudocosts.columns, is_kept);
    }
}

/// An optimum of the relaxation.
#[derive(Clone, Default)]
pub struct Vertex {
    pub cost: f64,
    /// The value of each column, within the node's bounds, and then the activity of each row.
    pub point: Vec<f64>,
    /// The integer columns whose values are not whole.
    pub fractional: Vec<usize>,
}

/// The work that has gone into each activity, by which they are kept in proportion.
#[derive(Default)]
struct Effort {
    /// The solves of nodes below the root.
    nodes: u64,
    node_iterations: u64,
    node_solves: u64,
    strong_branching: u64,
    separation: u64,
    /// All work up to the end of the root's cuts.
    root: u64,
}

pub struct Search<'a, 'p> {
    problem: &'a Problem,
    pub model: &'a Model,
    pub settings: &'a Settings,
    pub incumbent: &'a mut Incumbent<'p>,
    pub budget: &'a mut Budget,
    memory: &'a mut Memory,
    pub domain: Domain,
    pub relaxation: Relaxation<'a>,
    structure: Structure,
    pool: Pool,
    queue: Queue,
    /// Nodes whose relaxations cost more hold no better solution.
    cutoff: f64,
    pub root: Vertex,
    /// The root's reduced costs, each with the bound at which its column rests.
    root_prices: Vec<(Bound, f64)>,
    effort: Effort,
    /// The work and the nodes at the start.
    pub first_work: u64,
    first_node: u64,
    pub schedule: Schedule,
    pub random: Random,
}

impl<'a, 'p> Search<'a, 'p> {
    /// `model` must have been made from `problem`, and `domain` must be propagated.
    #[expect(clippy::too_many_arguments, reason = "they are its parts")]
    pub fn new(
        problem: &'a Problem,
        model: &'a Model,
        domain: Domain,
        structure: Structure,
        settings: &'a Settings,
        incumbent: &'a mut Incumbent<'p>,
        memory: &'a mut Memory,
        budget: &'a mut Budget,
    ) -> Self {
        Self {
            relaxation: Relaxation::new(model, problem, settings.is_delicate, budget),
            cutoff: incumbent.cutoff(model),
            first_work: budget.work,
            first_node: budget.nodes,
            problem,
            model,
            settings,
            incumbent,
            budget,
            memory,
            domain,
            structure,
            pool: Pool::default(),
            queue: Queue::default(),
            root: Vertex::default(),
            root_prices: Vec::new(),
            effort: Effort::default(),
            schedule: Schedule::default(),
            random: Random::default(),
        }
    }

    /// Searches to an end, or to a restart, for which it returns the problem as it then stands.
    pub fn run(mut self) -> Result<Problem, End> {
        let outcome = self.search_root().and_then(|goes_on| if goes_on { self.search_tree() } else { Ok(()) });
        self.count_work();
        match outcome {
            Ok(()) => self.restarted_problem(),
            Err(End::Finished) if !self.is_within_gap(self.memory.given_up) => Err(End::Undecided),
            Err(end) => Err(end),
        }
    }

    fn count_work(&mut self) {
        self.budget.work += std::mem::take(&mut self.domain.work) + std::mem::take(&mut self.pool.work);
    }

    /// Reports progress if that is due, and fails at a limit.
    pub fn check_limits(&mut self) -> Result<(), End> {
        self.count_work();
        if self.budget.is_report_due() {
            let shown = |cost: f64| cost.is_finite().then_some(self.model.sign * cost);
            let (cost, bound) = (self.incumbent.cost, self.memory.bound.min(self.memory.given_up));
            self.budget.stage = Stage::BranchAndCut;
            self.budget.record(Measures { objective: shown(cost), infeasibility: None, bound: shown(bound.min(cost)) });
        }
        self.budget.exhausted().map_or(Ok(()), |reason| Err(End::Stopped(reason)))
    }

    /// Whether a part of the tree with this bound can be left unsearched.
    pub fn is_within_gap(&self, bound: f64) -> bool {
        let cost = self.incumbent.cost;
        bound == f64::INFINITY
            || bound > self.cutoff
            || (cost.is_finite() && cost - self.rounded_up(bound) <= self.settings.gap * cost.abs())
    }

    /// The least cost that a solution can have, if it has at least `bound`.
    fn rounded_up(&self, bound: f64) -> f64 {
        let Some(step) = self.model.step.filter(|_| bound.is_finite()) else { return bound };
        let lenient = bound - (INTEGRALITY.sqrt() * step).max(100.0 * self.incumbent.margin(bound));
        bound.max(self.model.offset + step * ((lenient - self.model.offset) / step).ceil())
    }

    /// Leaves a part of the tree with this bound unsearched.
    fn give_up(&mut self, bound: f64) {
        if bound <= self.cutoff {
            self.memory.given_up = self.memory.given_up.min(self.rounded_up(bound));
        }
    }

    /// Notes that all that is still open costs at least `bound`, and ends the search if that closes the gap.
    fn raise_bound(&mut self, bound: f64) -> Result<(), End> {
        self.memory.bound = self.memory.bound.max(self.rounded_up(bound));
        self.check_gap()
    }

    pub fn check_gap(&mut self) -> Result<(), End> {
        if !self.is_within_gap(self.memory.bound) {
            return Ok(());
        }
        self.give_up(self.memory.bound);
        Err(End::Finished)
    }

    /// Propagates and solves the relaxation, and learns from a failure of either.
    pub fn relax(&mut self, trial: Option<u64>) -> Result<Relaxed, End> {
        self.check_limits()?;
        if !self.propagate() {
            return Ok(Relaxed::Empty(None));
        }
        let relaxed = self.relaxation.solve(&self.domain, self.cutoff, trial, self.budget)?;
        if let Relaxed::Empty(Some(proof)) = &relaxed {
            self.domain.learn_from_proof(&proof.terms, proof.limit);
        }
        Ok(relaxed)
    }

    pub fn propagate(&mut self) -> bool {
        let is_possible = self.domain.propagate();
        if !is_possible {
            self.domain.learn_from_failure();
        }
        is_possible
    }

    /// The optimum that the relaxation has just found.
    pub fn vertex(&mut self, cost: f64) -> Vertex {
        let (mut point, mut fractional) = (self.relaxation.point(), Vec::new());
        for &column in &self.model.integers {
            point[column] = self.domain.clamp(column, point[column]);
            if fractionality(point[column]) > INTEGRALITY {
                fractional.push(column);
            }
        }
        self.budget.work += 2 * point.len() as u64;
        Vertex { cost, point, fractional }
    }

    /// The columns of `point`, with the integer ones rounded.
    fn rounded(&self, point: &[f64]) -> Vec<f64> {
        let mut values = point[..self.model.costs.len()].to_vec();
        self.model.integers.iter().for_each(|&column| values[column] = values[column].round());
        values
    }

    /// Offers the columns of `point` as a solution.
    pub fn offer(&mut self, point: &[f64]) -> Candidate {
        let values = self.rounded(point);
        let candidate = self.incumbent.offer(&values, self.budget);
        if candidate == Candidate::Infeasible && Sums::new(self.problem, &values).miss() == Miss::None {
            self.memory.disputed = self.memory.disputed.min(self.model.cost_of(&values));
        }
        let cutoff = self.incumbent.cutoff(self.model);
        if cutoff < self.cutoff {
            self.cutoff = cutoff;
            self.domain.limit_objective(cutoff - self.model.offset);
            self.fix_by_root_prices();
        }
        candidate
    }

    /// The expected rise of the cost for each unit by which a branch moves `side` up.
    pub fn pseudocost(&self, side: usize) -> f64 {
        self.memory.pseudocosts.gain(side)
    }
}
