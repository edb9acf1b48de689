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

    /// The change of the objective per unit increase of its right-hand side.
    pub fn dual(&self) -> f64
    where
        M: Priced,
    {
        self.answer.0.point.dual(self.position)
    }

    /// The terms with variables: those on the left less those on the right.
    pub fn activity(&self) -> f64 {
        self.answer.0.point.activities()[self.position]
    }

    /// How far it is from its nearest limit. It is 0 where the constraint binds, and infinite for an indicator that is
    /// off.
    pub fn slack(&self) -> f64 {
        if !self.answer.has_prices() && self.answer.store().is_switched_off(self.position, self.answer.point().values())
        {
            return f64::INFINITY;
        }
        let (problem, activity) = (self.answer.0.built.problem(), self.activity());
        (activity - problem.row_lower()[self.position]).min(problem.row_upper()[self.position] - activity).max(0.0)
    }

    /// Whether it has no slack, but for rounding errors.
    pub fn is_binding(&self) -> bool {
        self.slack() <= 1e-9 * (1.0 + self.activity().abs())
    }
}

impl<M> fmt::Debug for Row<M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct(&self.name()).field("slack", &self.slack()).finish_non_exhaustive()
    }
}
