//! What may give way in an infeasible model, and the plan that needs least of it.

use std::fmt::{self, Display, Formatter};

use lp_core::{Condition, Names, Relaxation};
use lp_engine::{Store, count, number};

const MOST_LINES: usize = 40;

/// How a constraint, or the bounds of a variable, count in `find_conflict` and `least_relaxation`.
///
/// Left alone, both can be blamed for a conflict; a constraint gives way at a weight of 1, and bounds do not give way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Leeway {
    pub(crate) weight: Option<f64>,
}

impl Leeway {
    /// Takes it as given: it is never blamed, and never gives way.
    pub fn protect(&mut self) {
        self.weight = Some(f64::INFINITY);
    }

    /// Lets it give way, at this penalty for each unit by which a member is missed.
    pub fn weigh(&mut self, penalty: f64) {
        self.weight = Some(penalty);
    }
}

/// A limit of a constraint, or a bound of a variable, that has to move.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// The member, such as `meet[Chicago]`.
    pub name: String,
    /// The limit that the model gives it.
    pub from: f64,
    /// The limit that the plan keeps.
    pub to: f64,
}

/// The least change that makes a model feasible, and the best plan after it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relaxed<S> {
    /// The solution of the model with the changes made.
    pub plan: S,
    /// There are none if the model is feasible.
    pub changes: Vec<Change>,
    /// The sum of the distances that limits move, each times its weight.
    pub penalty: f64,
}

impl<S> Relaxed<S> {
    pub(crate) fn new(plan: S, relaxation: &Relaxation, store: &Store) -> Self {
        let change = |shift: &lp_core::Shift| {
            let name = match shift.condition {
                Condition::Row(row) => store.row(store.declared_row(row)),
                Condition::LowerBound(column) | Condition::UpperBound(column) => store.column(column),
                _ => return None,
            };
            Some(Change { name, from: shift.from, to: shift.to })
        };
        Self { plan, changes: relaxation.shifts().iter().filter_map(change).collect(), penalty: relaxation.penalty() }
    }
}

impl<S: Display> Display for Relaxed<S> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (total, most) = (self.changes.len(), if out.alternate() { usize::MAX } else { MOST_LINES });
        writeln!(out, "{}, at a penalty of {}", count(total, "limit moves", "limits move"), number(self.penalty))?;
        for Change { name, from, to } in self.changes.iter().take(most) {
            writeln!(out, "  {}: from {} to {}", lp_core::harmless(name), number(*from), number(*to))?;
        }
        if total > most {
            writeln!(out, "  and {}", count(total - most, "more", "more"))?;
        }
        writeln!(out)?;
        self.plan.fmt(out)
    }
}
