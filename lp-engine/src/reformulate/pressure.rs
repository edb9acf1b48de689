//! Which way the objectives and rows press on a helper column. A helper needs binaries only to resist that.

use std::collections::HashSet;

use lp_core::Problem;

use super::goal::Goal;
use super::matrix::entries;
use crate::data::store::Store;
use crate::schema::ItemId;

/// What gains from moving a column, with the column's factor in it.
#[derive(Clone, Copy)]
pub(super) enum Push {
    Objective(ItemId, f64),
    Row(usize, f64),
    /// A piece of a `max` or `min` that has been made exact.
    Exact,
}

pub(super) struct Pressure<'p> {
    store: &'p Store<'p>,
    problem: &'p Problem,
    goals: Vec<Goal<'p>>,
    /// The pieces that may have to hold as equations.
    pub exact_rows: HashSet<usize>,
}

impl<'p> Pressure<'p> {
    pub fn new(store: &'p Store<'p>, problem: &'p Problem, later: &'p [Goal]) -> Self {
        let goals = Goal::all(store.schema().objectives, problem, later);
        Self { store, problem, goals, exact_rows: HashSet::new() }
    }

    /// All that gains as a column of `helper` moves up, for a `direction` of 1, or down, for -1.
    pub fn pushes(&self, helper: ItemId, column: usize, direction: f64) -> impl Iterator<Item = Push> {
        let improved = self.goals.iter().filter(move |goal| goal.sign() * direction * goal.cost(column) < 0.0);
        let of_row = move |(row, factor): (usize, f64)| {
            let limits = if direction * factor > 0.0 { self.problem.row_lower() } else { self.problem.row_upper() };
            match limits[row].is_finite() {
                _ if factor == 0.0 || self.store.defined_by(row) == Some(helper) => None,
                true => Some(Push::Row(row, factor)),
                false => self.exact_rows.contains(&row).then_some(Push::Exact),
            }
        };
        improved
            .map(move |goal| Push::Objective(goal.objective.item, goal.cost(column)))
            .chain(entries(self.problem, column).filter_map(of_row))
    }
}
