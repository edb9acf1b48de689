//! Rewrites a comprehension into one that gives the same result from fewer tuples.

use lp_engine::schema::ItemId;

use super::Planner;
use crate::ir::expr::{Arithmetic, Clause, Expr, Fold, Kind, Query, Type};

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

    /// A sum that repeats the conditions of a variable's filtered domain runs over that domain as it is stored.
    /// The join is then not done again, and the variable's position comes with each tuple.
    fn use_stored_domains(&mut self, query: &mut Query, body: &Expr) {
        let mut references: Vec<(ItemId, &[Expr])> = Vec::new();
        body.walk(&mut |node| {
            if let Kind::Reference(id, members) = &node.kind
                && self.model.items[*id].domain.filtered
            {
                references.push((*id, members));
            }
        });
        for (id, members) in references {
            let domain = &self.model.items[id].domain;
            let in_scope = |member: &Expr| {
                member.as_index().is_some_and(|it| query.indices.contains(&it) || self.index_value(it).is_some())
            };
            let mut conditions: Vec<Expr> = domain.query.tests().cloned().collect();
            conditions.iter_mut().for_each(|condition| condition.substitute(&domain.query.indices, members));
            let is_known = |condition: &Expr| {
                query.tests().chain(self.facts.iter().map(|fact| &fact.test)).any(|test| test == condition)
                    || matches!(&condition.kind, Kind::In(set, tested) if self.is_proven(*set, tested))
            };
            let first = query.clauses.iter().position(|clause| clause.generates && conditions.contains(&clause.test));
            if let Some(first) = first.filter(|_| members.iter().all(in_scope) && conditions.iter().all(is_known)) {
                let test = body.derive(Kind::In(domain.factors[0], members.to_vec()), Type::Truth);
                query.clauses[first] = Clause { test, generates: true };
                query.clauses.retain(|clause| !conditions.contains(&clause.test));
            }
        }
    }

    /// What membership of a filtered domain's hidden set implies.
    pub(super) fn learn_definition(&mut self, set: ItemId, members: &[Expr]) {
        let item = &self.model.items[set];
        let [(query, given)] = item.parts() else { return };
        if item.is_hidden() && given.iter().map(Expr::as_index).eq(query.indices.iter().copied().map(Some)) {
            let mut tests: Vec<Expr> = query.tests().cloned().collect();
            tests.iter_mut().for_each(|test| test.substitute(&query.indices, members));
            self.learn(&tests);
        }
    }
}
