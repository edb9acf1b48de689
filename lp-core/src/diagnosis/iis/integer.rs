//! An IIS of a problem whose relaxation is feasible. See Guieu and Chinneck, "Analyzing infeasible mixed-integer and
//! integer linear programs" (1999).
//!
//! There are no multipliers to say which rows matter, so this is a plain deletion filter. It drops conditions in
//! blocks, which it halves when one turns out to hold a needed member.

use crate::control::Budget;
use crate::problem::retain_marked;
use crate::solve::solve_within;
use crate::{Condition, Conflict, Indicator, Infeasible, InvalidProblem, Options, Problem, SolveError};

/// Without its bounds an integer column may be branched on for ever, so each trial has a node limit. This is its base.
const LEAST_NODES: u64 = 2_000;
/// The limit grows by this for each node that the first proof took.
const NODE_SHARE: u64 = 10;

impl Problem {
    pub(crate) fn find_integer_conflict(
        &self,
        proof: &Infeasible,
        is_protected: &dyn Fn(Condition) -> bool,
        options: &Options,
    ) -> Result<Conflict, InvalidProblem> {
        let proof_nodes = SolveError::Infeasible(proof.clone()).nodes();
        let nodes = proof_nodes.saturating_mul(NODE_SHARE).max(LEAST_NODES).min(options.node_limit.unwrap_or(u64::MAX));
        let trial = Options { initial_values: None, mip_gap: None, ..options.clone() }.node_limit(nodes);
        let mut filter =
            Filter { problem: self, members: Vec::new(), trial, budget: Budget::new(options), is_minimal: true };
        let (rows, columns) = (0..self.num_rows(), 0..self.num_columns());
        filter.members.extend(rows.map(Condition::Row));
        filter
            .members
            .extend(columns.clone().filter(|&at| self.column_lower()[at].is_finite()).map(Condition::LowerBound));
        filter.members.extend(columns.filter(|&at| self.column_upper()[at].is_finite()).map(Condition::UpperBound));
        filter.members.extend((0..self.sos_sets().len()).map(Condition::Sos));
        if filter.is_feasible(&filter.members.clone())? == Some(true) {
            return Err(InvalidProblem::new("the proof of infeasibility does not hold for this problem"));
        }
        let open = filter.members.iter().copied().filter(|&member| !is_protected(member));
        let (rows, bounds): (Vec<_>, Vec<_>) =
            open.partition(|member| matches!(member, Condition::Row(_) | Condition::Sos(_)));
        filter.thin(&rows)?;
        filter.thin(&bounds)?;
        filter.members.retain(|&member| !is_protected(member));
        Ok(Conflict::among_integers(filter.members, filter.is_minimal))
    }
}

struct Filter<'a> {
    problem: &'a Problem,
    /// The conditions in force, in order. They conflict.
    members: Vec<Condition>,
    trial: Options,
    budget: Budget,
    is_minimal: bool,
}

impl Filter<'_> {
    /// Drops as many of `block`, which is in order, as it can.
    fn thin(&mut self, block: &[Condition]) -> Result<(), InvalidProblem> {
        if block.is_empty() {
            return Ok(());
        } else if self.budget.exhausted().is_some() {
            self.is_minimal = false;
            return Ok(());
        }
        let rest: Vec<Condition> = self.members.iter().copied().filter(|it| block.binary_search(it).is_err()).collect();
        match self.is_feasible(&rest)? {
            Some(false) => self.members = rest,
            verdict if block.len() == 1 => self.is_minimal &= verdict.is_some(),
            _ => {
                let (first, second) = block.split_at(block.len() / 2);
                self.thin(first)?;
                self.thin(second)?;
            }
        }
        Ok(())
    }

    /// Whether `conditions` can be met with whole values, unless a limit or rounding errors leave it open.
    fn is_feasible(&mut self, conditions: &[Condition]) -> Result<Option<bool>, InvalidProblem> {
        let (problem, columns) = (self.problem, self.problem.num_columns());
        let (mut rows, mut lower, mut upper) =
            (Vec::new(), vec![f64::NEG_INFINITY; columns], vec![f64::INFINITY; columns]);
        for &condition in conditions {
            match condition {
                Condition::Row(row) => rows.push(row),
                Condition::LowerBound(column) => lower[column] = problem.column_lower()[column],
                Condition::UpperBound(column) => upper[column] = problem.column_upper()[column],
                Condition::Sos(_) => {}
            }
        }
        let mut disjunctions = problem.disjunctions().clone();
        disjunctions.renumber(|row| rows.binary_search(&row).ok(), Some);
        let is_in_force: Vec<bool> =
            (0..disjunctions.sets.len()).map(|set| conditions.binary_search(&Condition::Sos(set)).is_ok()).collect();
        retain_marked(&mut disjunctions.sets, &is_in_force);
        // An indicator stays binary without its bounds.
        for &Indicator { column, .. } in disjunctions.indicators.values() {
            (lower[column], upper[column]) = (lower[column].max(0.0), upper[column].min(1.0));
        }
        let mut part = problem.submatrix(&rows, &Vec::from_iter(0..columns))?.with_column_bounds(lower, upper)?;
        (0..columns).try_for_each(|column| part.set_integer(column, problem.is_integer(column)))?;
        *part.disjunctions_mut() = disjunctions;
        self.budget.work += (problem.num_nonzeros() + columns + problem.num_rows()) as u64;
        self.budget.nodes = 0;
        Ok(match solve_within(&part, None, &self.trial, &mut self.budget) {
            Ok(_) => Some(true),
            Err(SolveError::Infeasible(_)) => Some(false),
            Err(_) => None,
        })
    }
}
