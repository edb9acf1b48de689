//! What is known of how columns depend on each other, and probing, which finds out more.
//!
//! Probing sets a binary column to each of its values and propagates. A value that fails is ruled out, what follows from
//! both holds anyway, and what follows from one is kept for the cuts.

pub mod clique_table;

use self::clique_table::Cliques;
use super::model::{Model, Row};
use super::propagation::{Bound, Domain, side_of, sign_of};
use crate::control::Budget;
use crate::tolerance::{CUT_RANGE, HUGE_BOUND, INTEGER_FEASIBILITY};

/// Probing may take this many passes' worth of work, and this many more for each reduction, up to the last number.
const PROBING_PASSES: u64 = 150;
const PASSES_PER_REDUCTION: u64 = 20;
const MOST_PROBING_PASSES: u64 = 3_000;
const MOST_LINKS_PER_SIDE: usize = 16;

/// A variable bound: some side is at least `constant + slope * column`, for an integer column.
#[derive(Clone, Copy)]
pub struct Link {
    pub column: usize,
    pub slope: f64,
    pub constant: f64,
}

impl Link {
    pub fn at(&self, values: &[f64]) -> f64 {
        self.constant + self.slope * values[self.column]
    }
}

pub struct Structure {
    pub cliques: Cliques,
    /// For each side of a column that is not binary.
    pub links: Vec<Vec<Link>>,
    /// Equations that give a column by a binary one.
    pub equations: Vec<Row>,
    /// How many more conflicts the graph takes.
    room: usize,
}

impl Structure {
    pub fn new(model: &Model, domain: &Domain) -> Self {
        let mut links = vec![Vec::new(); 2 * model.costs.len()];
        for row in &model.rows {
            let [first, second] = row.terms[..] else { continue };
            for ((bounded, entry), (column, other)) in [(first, second), (second, first)] {
                if model.integer[column] && !domain.is_binary(bounded) {
                    for (sign, limit) in row.inequalities() {
                        let link = Link { column, slope: sign * other / entry.abs(), constant: -limit / entry.abs() };
                        links[side_of(bounded, -sign * entry)].push(link);
                    }
                }
            }
        }
        Self {
            cliques: Cliques::new(model, domain),
            links,
            equations: Vec::new(),
            room: 10_000 + 2 * model.size as usize,
        }
    }

    /// Probes at the root, for as long as that pays. Returns whether there may still be a solution.
    pub fn probe(&mut self, model: &Model, domain: &mut Domain, budget: &mut Budget) -> bool {
        let mut columns: Vec<usize> = model.integers.iter().copied().filter(|&it| domain.is_binary(it)).collect();
        let influence = |column: usize| {
            model.columns[column].len() + self.cliques.degree(2 * column) + self.cliques.degree(2 * column + 1)
        };
        columns.sort_by_key(|&column| std::cmp::Reverse(influence(column)));
        let (start, mut passes, mut ends) = (budget.work, PROBING_PASSES, vec![f64::NAN; 2 * model.costs.len()]);
        let mut is_given = vec![false; model.costs.len()];
        for column in columns {
            budget.work += std::mem::take(&mut domain.work) + std::mem::take(&mut self.cliques.work);
            if budget.work - start > passes.min(MOST_PROBING_PASSES) * (model.size + 1000)
                || budget.exhausted().is_some()
            {
                break;
            }
            if domain.is_binary(column) && !is_given[column] {
                passes += PASSES_PER_REDUCTION * self.probe_column(column, model, domain, &mut ends, &mut is_given);
                if !domain.propagate() {
                    return false;
                }
            }
        }
        true
    }

    /// `ends` is all NaN between calls. Returns the number of reductions.
    fn probe_column(
        &mut self,
        column: usize,
        model: &Model,
        domain: &mut Domain,
        ends: &mut [f64],
        is_given: &mut [bool],
    ) -> u64 {
        let low = domain.bounds(column).0;
        let mut outcomes = [Vec::new(), Vec::new()];
        let trials = [Bound::at_least(column, low + 1.0), Bound::at_most(column, low)];
        for (trial, outcome) in trials.into_iter().zip(&mut outcomes) {
            domain.open_level();
            domain.assume(trial);
            let is_possible = domain.propagate();
            outcome.extend(domain.changes().filter(|it| it.side / 2 != column && it.end == domain.end(it.side)));
            domain.backtrack_to(0);
            if !is_possible {
                domain.assume(trial.opposite());
                return 1;
            }
        }
        for (trial, outcome) in trials.iter().zip(&outcomes) {
            self.note_implications(*trial, outcome, domain);
        }
        let [raised, lowered] = outcomes;
        raised.iter().for_each(|bound| ends[bound.side] = bound.end);
        let (mut common, mut reductions) = (Vec::new(), 0);
        for &Bound { side, end } in &lowered {
            let top = -domain.end(side ^ 1);
            if !ends[side].is_nan() {
                common.push(Bound { side, end: end.min(ends[side]) });
            } else if end == top
                && -ends[side ^ 1] == domain.end(side)
                && !std::mem::replace(&mut is_given[side / 2], true)
            {
                // The side is at its top if the column is low, and otherwise at its end.
                let range = top - domain.end(side);
                let (terms, limit) = (vec![(side / 2, sign_of(side)), (column, range)], top + range * low);
                self.equations.push(Row::new(terms, limit, limit, &model.integer));
                reductions += 1;
            }
        }
        raised.iter().for_each(|bound| ends[bound.side] = f64::NAN);
        for bound in common {
            domain.assume(bound);
            reductions += u64::from(domain.is_fixed(bound.side / 2));
        }
        reductions
    }

    fn note_implications(&mut self, trial: Bound, outcome: &[Bound], domain: &Domain) {
        let excluded = outcome.iter().filter(|it| domain.is_binary(it.side / 2)).map(|it| it.side ^ 1);
        if self.room > 0 && !outcome.is_empty() {
            self.room = self.room.saturating_sub(self.cliques.add_conflicts(trial.side, excluded, domain));
        }
        for bound in outcome.iter().filter(|it| !domain.is_binary(it.side / 2)) {
            let (usual, links) = (domain.end(bound.side), &mut self.links[bound.side]);
            let rise = bound.end - usual;
            let is_sound = usual.abs() < HUGE_BOUND && rise > INTEGER_FEASIBILITY && rise < CUT_RANGE.recip();
            if is_sound && links.len() < MOST_LINKS_PER_SIDE {
                let (slope, constant) = (rise * sign_of(trial.side), bound.end - rise * trial.end);
                links.push(Link { column: trial.side / 2, slope, constant });
            }
        }
    }
}
