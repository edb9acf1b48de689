//! One member of a variable or of a constraint, in a solution.

use std::fmt;

use lp_core::Names;

use super::{Answer, Linear, Priced};

/// One member of a variable, in a solution.
#[derive(Clone)]
pub struct Column<M = Linear> {
    pub(crate) answer: Answer<M>,
    pub(crate) position: usize,
}

impl<M> Column<M> {
    /// Its name, such as `ship[Seattle,Miami]`.
    pub fn name(&self) -> String {
        self.answer.store().column(self.position)
    }

    /// Its value.
    pub fn value(&self) -> f64 {
        self.answer.0.point.values()[self.position]
    }

    /// The change of the objective per unit by which it is forced up from its value at a bound.
    pub fn reduced_cost(&self) -> f64
    where
        M: Priced,
    {
        self.answer.0.point.reduced_cost(self.position)
    }
}

impl<M> fmt::Debug for Column<M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct(&self.name()).field("value", &self.value()).finish_non_exhaustive()
    }
}

/// A constraint with no index, or one member of a constraint, in a solution.
#[derive(Clone)]
pub struct Row<M = Linear> {
    pub(crate) answer: Answer<M>,
    pub(crate) position: usize,
}

impl<M> Row<M> {
    /// Its name, such as `supply[Seattle]`.
    pub fn name(&self) -> String {
        self.answer.store().row(self.position)
    }

    /// The change of the objective per unit increase of its right-hand side, or of the limit that binds.
    pub fn dual(&self) -> f64
    where
        M: Priced,
    {
        self.sides().map(|row| self.answer.0.point.dual(row)).reduce(|own, twin| own + twin).unwrap_or_default()
    }

    /// The terms with variables: those on the left less those on the right. Of a range, those in the middle less
    /// those in the nearer limit.
    pub fn activity(&self) -> f64 {
        self.answer.0.point.activities()[self.nearer_side()]
    }

    /// How far it is from its nearest limit. It is 0 where the constraint binds, and infinite for an indicator that is
    /// off. For alternatives it is that of the one with most room, which also gives the activity.
    pub fn slack(&self) -> f64 {
        let (store, values) = (self.answer.store(), self.answer.point().values());
        if !self.answer.has_prices() && store.is_switched_off(self.position, values) || self.sides().next().is_none() {
            return f64::INFINITY;
        }
        self.slack_of(self.nearer_side())
    }

    /// Its row of the problem with any twin of that, or the rows of its chosen alternative.
    pub(crate) fn sides(&self) -> impl Iterator<Item = usize> {
        self.answer.store().sides(self.position, self.answer.point().values())
    }

    /// The row that has the nearer limit. If both limits bind, it is the one with the larger dual.
    pub(crate) fn nearer_side(&self) -> usize {
        let price = |row: usize| self.answer.0.point.dual(row).abs();
        let rank = |row: usize| (if self.binds(row) { 0.0 } else { self.slack_of(row) }, -price(row));
        self.sides().reduce(|own, twin| if rank(twin) < rank(own) { twin } else { own }).unwrap_or(self.position)
    }

    fn binds(&self, row: usize) -> bool {
        self.slack_of(row) <= 1e-9 * (1.0 + self.answer.0.point.activities()[row].abs())
    }

    fn slack_of(&self, row: usize) -> f64 {
        let (problem, activity) = (self.answer.0.built.explained(), self.answer.0.point.activities()[row]);
        (activity - problem.row_lower()[row]).min(problem.row_upper()[row] - activity).max(0.0)
    }

    /// Whether it has no slack, but for rounding errors.
    pub fn is_binding(&self) -> bool {
        self.slack().is_finite() && self.binds(self.nearer_side())
    }
}

impl<M> fmt::Debug for Row<M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct(&self.name()).field("slack", &self.slack()).finish_non_exhaustive()
    }
}
