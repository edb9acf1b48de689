//! Rewrites a comprehension into one that gives the same result from fewer tuples.

use lp_engine::schema::{Comparison, ItemId};

use super::Planner;
use crate::ir::expr::{Arithmetic, Clause, Expr, Fold, IndexId, Kind, Query, Type};
use crate::ir::model::Model;

type Visit<'v, 'p> = dyn FnMut(&mut Planner<'p>, f64, &Expr) + 'v;

/// The factors of a product: if one is zero, so is the whole.
fn factors(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        Kind::Negate(inner) | Kind::Binary(Arithmetic::Over, inner, _) => factors(inner),
        Kind::Binary(Arithmetic::Times, left, right) => [factors(left), factors(right)].concat(),
        _ => vec![expr],
    }
}

impl<'p> Planner<'p> {
    /// Runs `visit` in the loops of a sum or an extreme, on its body or on each signed term of it.
    pub(super) fn each_term(&mut self, fold: Fold, query: &Query, body: &Expr, visit: &mut Visit<'_, 'p>) {
        let terms = body.signed_terms(1.0);
        let split = fold == Fold::Sum && terms.iter().any(|(_, term)| self.narrowed(query, term).0 != *query);
        for (sign, term) in if split { terms } else { vec![(1.0, body)] } {
            let (mut query, term) = if split { self.narrowed(query, term) } else { (query.clone(), term) };
            self.use_stored_domains(&mut query, term);
            self.join(&query, &mut |planner, _| visit(planner, sign, term));
        }
    }

    /// Leaves out the tuples where a term is zero, by an `else { 0 }` or by a sparse weight.
    pub(super) fn narrowed<'e>(&mut self, query: &Query, mut term: &'e Expr) -> (Query, &'e Expr) {
        let mut query = query.clone();
        while let Kind::If(condition, then, otherwise) = &term.kind
            && otherwise.constant() == Some(0.0)
        {
            query.filter(condition);
            term = then;
        }
        for factor in factors(term) {
            match &factor.kind {
                Kind::If(condition, _, otherwise) if otherwise.constant() == Some(0.0) => query.filter(condition),
                _ => self.require_entry(&mut query, factor, |default| default == 0.0),
            }
        }
        (query, term)
    }

    /// Adds the test that a sparse parameter has an entry, if its default is of no use to the query.
    fn require_entry(&mut self, query: &mut Query, reference: &Expr, is_useless: impl Fn(f64) -> bool) {
        let Kind::Reference(id, members) = &reference.kind else { return };
        let default =
            self.model.items[*id].as_parameter().and_then(|parameter| parameter.default.as_ref()?.value.constant());
        let test = reference.derive(Kind::In(*id, members.clone()), Type::Truth);
        if self.model.is_sparse(*id)
            && default.is_some_and(is_useless)
            && !query.tests().any(|other| *other == test)
            && self.supposing(query.tests(), |planner| planner.is_safe(reference))
        {
            query.filter(&test);
        }
    }

    /// A filter such as `weight[i, j] > 0`, which the default fails, passes only the entries.
    pub(super) fn use_sparse_filters(&mut self, query: &mut Query) {
        for test in query.tests().cloned().collect::<Vec<_>>() {
            let Kind::Compare(comparison, left, right) = &test.kind else { continue };
            for (comparison, reference, limit) in [(*comparison, left, right), (comparison.flipped(), right, left)] {
                if let Some(limit) = limit.constant() {
                    self.require_entry(query, reference, |default| !comparison.holds(default, limit));
                }
            }
        }
    }

    /// A sum that repeats the definition of a set that a variable ranges over runs over that set as it is stored.
    /// The join is then not done again, and the variable's position comes with each tuple.
    fn use_stored_domains(&mut self, query: &mut Query, body: &Expr) {
        let mut uses: Vec<(ItemId, &[Expr])> = Vec::new();
        body.walk(&mut |node| {
            if let Kind::Reference(id, members) = &node.kind {
                uses.extend(self.model.split_by_factor(&self.model.items[*id].domain.factors, members));
            }
        });
        for (set, members) in uses {
            let Some(conditions) = definition(self.model, set, members) else { continue };
            let in_scope = |member: &Expr| {
                member.as_index().is_some_and(|it| query.indices.contains(&it) || self.index_value(it).is_some())
            };
            let is_known = |condition: &Expr| {
                query.tests().chain(self.facts.iter().map(|fact| &fact.test)).any(|test| test == condition)
                    || matches!(&condition.kind, Kind::In(set, tested) if self.is_proven(*set, tested))
            };
            // A loop over a range can be narrowed by such a comparison, and one over tuples cannot.
            let narrows = |test: &Expr| !conditions.contains(test) && limits_any(test, &query.indices);
            let first = query.clauses.iter().position(|clause| clause.generates && conditions.contains(&clause.test));
            if let Some(first) = first
                && members.iter().all(in_scope)
                && conditions.iter().all(is_known)
                && self.is_in_keys(set, members, query)
                && !query.tests().any(narrows)
            {
                let test = body.derive(Kind::In(set, members.to_vec()), Type::Truth);
                query.clauses[first] = Clause { test, generates: true };
                query.clauses.retain(|clause| !conditions.contains(&clause.test));
            }
        }
    }

    /// Whether the indices of an indexed set are certain to be its own, as any set's are that has none.
    fn is_in_keys(&mut self, set: ItemId, members: &[Expr], query: &Query) -> bool {
        let keys = &members[..self.model.items[set].keys()];
        keys.is_empty()
            || !self.model.items[set].is_hidden() && self.supposing(query.tests(), |it| it.is_in_domain(set, keys))
    }

    /// Learns what membership of a derived set implies.
    pub(super) fn learn_definition(&mut self, set: ItemId, members: &[Expr]) {
        self.learn(&definition(self.model, set, members).unwrap_or_default());
    }
}

/// The conditions that a tuple meets if it is in a derived set, if that set keeps every index of its query.
pub fn definition(model: &Model, set: ItemId, members: &[Expr]) -> Option<Vec<Expr>> {
    let item = &model.items[set];
    let [(query, given)] = item.parts() else { return None };
    let given: Vec<IndexId> = given.iter().map(Expr::as_index).collect::<Option<_>>()?;
    let keeps_all =
        given.len() == item.keys() + query.indices.len() && query.indices.iter().all(|it| given.contains(it));
    let mut tests: Vec<Expr> = query.tests().cloned().collect();
    tests.iter_mut().for_each(|test| test.substitute(&given, members));
    (keeps_all && item.domain.query.indices.iter().all(|key| given.contains(key))).then_some(tests)
}

/// Whether a test puts a limit on one of some indices, as `s <= t` does.
fn limits_any(test: &Expr, indices: &[IndexId]) -> bool {
    let is_index = |(_, term): (f64, &Expr)| matches!(&term.kind, Kind::Value(member) if member.as_index().is_some_and(|it| indices.contains(&it)));
    let is_limit = match test.kind {
        Kind::Compare(comparison, ..) => !matches!(comparison, Comparison::Equal | Comparison::NotEqual),
        ref other => matches!(other, Kind::Between(..)),
    };
    is_limit && test.children().into_iter().flat_map(|side| side.signed_terms(1.0)).any(is_index)
}
