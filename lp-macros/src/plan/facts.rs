//! What is known inside the loops so far, and which expressions therefore cannot fail.

use lp_engine::schema::ItemId;

use super::Planner;
use super::steps::Value;
use crate::ir::expr::{Arithmetic, Expr, Fold, Kind, Range, Sequence};

/// A test that has passed. For an `In`, the position of the tuple may be at hand.
pub struct Fact {
    pub test: Expr,
    pub position: Option<Value>,
}

impl Planner<'_> {
    pub(super) fn learn<'e>(&mut self, tests: impl IntoIterator<Item = &'e Expr>) {
        self.facts.extend(tests.into_iter().map(|test| Fact { test: test.clone(), position: None }));
    }

    pub(super) fn supposing<'e, T>(
        &mut self,
        tests: impl IntoIterator<Item = &'e Expr>,
        ask: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let known = self.facts.len();
        self.learn(tests);
        let answer = ask(self);
        self.facts.truncate(known);
        answer
    }

    pub(super) fn is_computable(&self, expr: &Expr) -> bool {
        expr.free_indices().into_iter().all(|index| self.index_value(index).is_some())
    }

    fn memberships(&self) -> impl Iterator<Item = (ItemId, &[Expr], &Option<Value>)> {
        self.facts.iter().filter_map(|fact| match &fact.test.kind {
            Kind::In(set, members) => Some((*set, &members[..], &fact.position)),
            _ => None,
        })
    }

    pub(super) fn known_position(&self, set: ItemId, members: &[Expr]) -> Option<Value> {
        self.memberships()
            .find_map(|(other, tested, position)| position.clone().filter(|_| other == set && tested == members))
    }

    /// Whether a member is certain not to be `ABSENT`.
    pub(super) fn is_present(&self, member: &Expr) -> bool {
        matches!(member.kind, Kind::Index(_) | Kind::Reference(..))
    }

    pub(super) fn is_proven(&self, set: ItemId, members: &[Expr]) -> bool {
        let model = &*self.model;
        let by_declaration = |member: &Expr| match member.kind {
            Kind::Reference(..) => model.home(member).is_some_and(|home| model.is_subset(home, set)),
            _ => model.is_root(set) && self.is_present(member),
        };
        matches!(members, [member] if by_declaration(member))
            || self.memberships().any(|(other, tested, _)| {
                let in_column = |(own, column): (&Expr, &ItemId)| {
                    members == std::slice::from_ref(own) && model.is_subset(*column, set)
                };
                (tested == members && model.is_subset(other, set))
                    || tested.iter().zip(model.columns(other)).any(in_column)
            })
    }

    /// Whether an expression can be evaluated before the conditions written in front of it, with no false error.
    pub(super) fn is_safe(&mut self, expr: &Expr) -> bool {
        let own = match &expr.kind {
            // A member of the recurrence that is asked for too early could close a circle that is not there.
            Kind::Reference(id, members) => self.is_in_domain(*id, members) && !self.is_being_computed(*id),
            Kind::InDomain(id, members) => self.is_in_domain(*id, members),
            Kind::Value(member) => self.is_present(member),
            Kind::Position(of, member) => {
                of.as_set().is_some_and(|set| self.is_proven(set, std::slice::from_ref(member)))
            }
            Kind::First(of) | Kind::Last(of) | Kind::Len(of) => self.is_sound(of),
            Kind::Step { along, by, .. } => self.is_sound(along) && self.model.is_whole(by),
            Kind::Between(_, range) => range.has_unit_step() || self.is_sound_range(range),
            Kind::Binary(operator, _, divisor) => *operator == Arithmetic::Times || divisor.constant().is_some(),
            // An extreme warns if it has no members.
            Kind::Call(..) | Kind::Fold(Fold::Extreme(_), ..) => false,
            Kind::Fold(_, query, _) | Kind::Exists(query) => {
                let known = self.facts.len();
                // A check of indices comes before the test that takes them for granted, and cannot lean on that.
                let checks_pass = query.tests().all(|test| {
                    let passes = !matches!(test.kind, Kind::InDomain(..)) || self.is_safe(test);
                    self.learn([test]);
                    passes
                });
                let is_safe = checks_pass && expr.children().into_iter().all(|child| self.is_safe(child));
                self.facts.truncate(known);
                return is_safe;
            }
            _ => true,
        };
        own && expr.children().into_iter().all(|child| self.is_safe(child))
    }

    pub(super) fn is_being_computed(&self, id: ItemId) -> bool {
        self.model.items[self.item].recurrence.contains(&id)
    }

    pub(super) fn is_in_domain(&self, id: ItemId, members: &[Expr]) -> bool {
        let item = &self.model.items[id];
        // A hidden indexed set has all the indices that it is used with.
        item.is_hidden() && item.keys() > 0
            || self
                .model
                .split_by_factor(&item.domain.factors, members)
                .into_iter()
                .all(|(set, part)| self.is_proven(set, part))
    }

    fn is_sound(&self, sequence: &Sequence) -> bool {
        match sequence {
            Sequence::Set(set, keys) => keys.is_empty() || self.is_in_domain(*set, keys),
            Sequence::Range(range) => self.is_sound_range(range),
        }
    }

    fn is_sound_range(&self, Range(parts): &Range) -> bool {
        self.model.is_whole(&parts[0]) && parts[2].constant().is_some()
    }
}
