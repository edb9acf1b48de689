//! What one worker owns, and the steps that the search and the heuristics are made of.

mod effort;
mod reduced_cost_fixing;

use std::ops::ControlFlow::{self, Break, Continue};

pub use self::effort::{Effort, HeuristicRecord};
use super::model::Model;
use super::propagation::Domain;
use super::relaxation::{LpResult, LpSolution, Relaxation};
use super::settings::Termination;
use super::shared::{Candidate, Shared};
use crate::Stage;
use crate::control::{Budget, Measures, Random};
use crate::problem::integers::fractionality;
use crate::tolerance::INTEGRALITY;

/// A node's bounds and its relaxation. It holds nothing of the [`Shared`] state: each step that needs that is given it.
pub struct Worker<'a> {
    pub model: &'a Model,
    pub domain: Domain,
    pub relaxation: Relaxation<'a>,
    pub budget: &'a mut Budget,
    pub effort: Effort,
    pub random: Random,
    /// The cutoff that the domain has been told of.
    cutoff: f64,
}

impl<'a> Worker<'a> {
    /// `domain` must be propagated, under the present cutoff.
    pub fn new(shared: &Shared<'a, '_>, mut domain: Domain, budget: &'a mut Budget) -> Self {
        domain.measure_rows();
        Self {
            model: shared.model,
            domain,
            relaxation: Relaxation::new(shared.model, shared.problem, shared.settings.is_careful, budget),
            effort: Effort { first_work: budget.work, first_node: budget.nodes, ..Effort::default() },
            budget,
            random: Random::default(),
            cutoff: shared.cutoff(),
        }
    }

    /// All its work so far.
    pub fn work(&self) -> u64 {
        self.budget.work - self.effort.first_work
    }

    /// Charges the budget with the work of propagation.
    pub fn count_work(&mut self) {
        self.budget.work += std::mem::take(&mut self.domain.work);
    }

    /// Reports progress if that is due, and ends the search at a limit.
    pub fn check_limits(&mut self, shared: &Shared) -> ControlFlow<Termination> {
        self.count_work();
        if self.budget.is_report_due() {
            let shown = |cost: f64| cost.is_finite().then_some(self.model.sign * cost);
            let (cost, bound) = (shared.incumbent().cost, shared.history.dual_bound());
            self.budget.stage = Stage::BranchAndCut;
            self.budget.record(Measures { objective: shown(cost), infeasibility: None, bound: shown(bound.min(cost)) });
        }
        self.budget.exhausted().map_or(Continue(()), |reason| Break(Termination::Stopped(reason)))
    }

    /// Propagates and solves the relaxation, and analyses the conflict if either is infeasible.
    pub fn solve_lp(&mut self, shared: &Shared, iteration_limit: Option<u64>) -> ControlFlow<Termination, LpResult> {
        self.check_limits(shared)?;
        self.follow_cutoff(shared);
        if !self.propagate() {
            return Continue(LpResult::Infeasible(None));
        }
        let result = self.relaxation.solve(&self.domain, self.cutoff, iteration_limit, self.budget)?;
        if let LpResult::Infeasible(Some(proof)) = &result {
            self.domain.analyze_dual_proof(&proof.terms, proof.limit);
        }
        Continue(result)
    }

    /// Propagates, and analyses the conflict if there is one. Returns whether there may still be a solution.
    pub fn propagate(&mut self) -> bool {
        let is_possible = self.domain.propagate();
        if !is_possible {
            self.domain.analyze_conflict();
        }
        is_possible
    }

    /// The optimum that the relaxation has just found.
    pub fn lp_solution(&mut self, cost: f64) -> LpSolution {
        let (mut point, mut fractional) = (self.relaxation.point(), Vec::new());
        for &column in &self.model.integers {
            point[column] = self.domain.clamp(column, point[column]);
            if fractionality(point[column]) > INTEGRALITY {
                fractional.push(column);
            }
        }
        self.budget.work += 2 * point.len() as u64;
        LpSolution { cost, point, fractional }
    }

    /// Whether the integer columns of an optimum are still within the bounds.
    pub fn is_inside(&self, solution: &LpSolution) -> bool {
        let distance =
            |column: usize| (self.domain.clamp(column, solution.point[column]) - solution.point[column]).abs();
        self.model.integers.iter().all(|&column| distance(column) <= INTEGRALITY)
    }

    /// Offers the columns of `point` as a solution.
    pub fn offer(&mut self, shared: &mut Shared, point: &[f64]) -> Candidate {
        let candidate = shared.offer(point, self.budget);
        self.follow_cutoff(shared);
        candidate
    }

    /// Draws the consequences of a better incumbent, whoever found it.
    pub fn follow_cutoff(&mut self, shared: &Shared) {
        if shared.cutoff() < self.cutoff {
            self.cutoff = shared.cutoff();
            self.domain.limit_objective(self.cutoff - self.model.offset);
            self.fix_by_root_reduced_costs(shared);
        }
    }

    /// Runs `attempt` on levels of its own, and then takes the domain and the relaxation back to where they were.
    pub fn tentatively(
        &mut self,
        attempt: impl FnOnce(&mut Self) -> ControlFlow<Termination>,
    ) -> ControlFlow<Termination> {
        let level = self.domain.level();
        self.relaxation.save();
        self.domain.open_level();
        let outcome = attempt(self);
        self.domain.backtrack_to(level);
        self.relaxation.restore();
        outcome
    }
}
