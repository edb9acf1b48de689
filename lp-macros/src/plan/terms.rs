//! Gathers the terms of the constraints by variable, and turns each round, so that a column can find its rows.

use lp_engine::schema::ItemId;

use super::rewrite::definition;
use crate::ir::expr::{Arithmetic, Callee, Clause, Expr, Kind, Query, TEXT_METHODS, Type};
use crate::ir::model::{self, Model, Relation};

/// Every column tries every term of its variable, so many terms on a large variable would be slow.
const MOST_TERMS: usize = 32;

/// `factor * variable[members]` in a row of `constraint`, for each tuple of `around`.
#[derive(Clone)]
pub struct Term {
    pub constraint: ItemId,
    pub row: Vec<Expr>,
    pub around: Query,
    pub factor: Expr,
    members: Vec<Expr>,
}

/// The terms of each variable, unless a constraint cannot be turned round.
pub fn terms(model: &Model) -> Option<Vec<Vec<Term>>> {
    let mut terms = vec![Vec::new(); model.items.len()];
    for (constraint, item) in model.items.iter().enumerate() {
        let parts = match &item.kind {
            _ if item.faulty => return None,
            model::Kind::Constraint(model::Constraint { relation: Relation::Sides(left, _, right), .. }) => {
                vec![(1.0, left), (-1.0, right)]
            }
            model::Kind::Constraint(model::Constraint { relation: Relation::Range(_, middle, _), .. }) => {
                vec![(1.0, middle)]
            }
            _ => continue,
        };
        for (sign, part) in parts {
            let (row, around) =
                (model.index_exprs(&item.domain.query.indices), model.stored_query(&item.domain, &part.source));
            let factor = part.derive(Kind::Number(sign), Type::Number);
            collect(model, part, Term { constraint, row, around, factor, members: Vec::new() }, &mut terms)?;
        }
    }
    let is_few =
        |(id, terms): (usize, &Vec<Term>)| terms.len() <= MOST_TERMS || model.items[id].domain.factors.is_empty();
    terms.iter().enumerate().all(is_few).then_some(terms)
}

fn collect(model: &Model, expr: &Expr, mut term: Term, terms: &mut [Vec<Term>]) -> Option<()> {
    match &expr.kind {
        _ if expr.ty != Type::Linear => Some(()),
        Kind::Reference(id, members) => {
            // The loops of the rows make these checks.
            term.around.clauses.retain(|clause| !matches!(clause.test.kind, Kind::InDomain(..)));
            let factors = model.split_by_factor(&model.items[*id].domain.factors, members);
            unfold(model, &mut term, &factors);
            let is_slow = |node: &Expr| is_slow(node, &factors);
            let is_quick =
                term.around.tests().chain(members).chain([&term.factor]).all(|part| part.find(&is_slow).is_none());
            terms[*id].push(Term { members: members.clone(), ..term });
            (is_quick && matches!(model.items[*id].kind, model::Kind::Variable { .. })).then_some(())
        }
        Kind::Negate(inner) => collect(model, inner, Term { factor: term.factor.negated(), ..term }, terms),
        Kind::Binary(operator, left, right) => {
            let (linear, data) =
                if *operator == Arithmetic::Times && right.ty == Type::Linear { (right, left) } else { (left, right) };
            let factor = term.factor.wrap(|factor| Kind::Binary(*operator, factor, data.clone()), Type::Number);
            collect(model, linear, Term { factor, ..term }, terms)
        }
        Kind::Fold(_, query, body) => collect(model, body, Term { around: term.around.then(query), ..term }, terms),
        Kind::If(condition, then, otherwise) => {
            let mut other = term.clone();
            term.around.filter(condition);
            other.around.filter(&(**condition).clone().negated());
            collect(model, then, term, terms).and_then(|()| collect(model, otherwise, other, terms))
        }
        _ => expr.children().into_iter().try_for_each(|part| collect(model, part, term.clone(), terms)),
    }
}

/// Each set of a variable's domain, with the members that a term gives it.
type Factors<'e> = [(ItemId, &'e [Expr])];

/// Whether the columns would do a node's work more often than the rows, or cannot be trusted with it.
fn is_slow(node: &Expr, factors: &Factors) -> bool {
    let free = node.free_indices();
    // What depends on just the outer loops of the columns is computed once in them.
    let is_kept = |outer: usize| {
        let members = || factors[..outer].iter().flat_map(|(_, members)| *members).map(Expr::as_index);
        members().all(|index| index.is_some_and(|it| free.contains(&it)))
            && free.iter().all(|index| members().any(|it| it == Some(*index)))
    };
    match &node.kind {
        Kind::Call(Callee::Standard(..), _) => false,
        Kind::Call(Callee::LabelMethod(name), _) if TEXT_METHODS.iter().any(|known| name == known) => false,
        // Only the two passes over the rows notice a function that changes its answer.
        Kind::Call(..) => !free.is_empty(),
        _ => node.has_loops() && !(0..=factors.len()).any(is_kept),
    }
}

/// Puts the definition of a derived set in place of a loop over it, where that only regroups the variable's own tuples.
/// With `Out[n] = {j for (n, j) in Arcs}`, a column of `flow[Arcs]` then finds its row with no look-up in `Out`.
fn unfold(model: &Model, term: &mut Term, factors: &Factors) {
    let is_free = |test: &Expr| match &test.kind {
        Kind::In(set, members) => model.is_root(*set) || factors.contains(&(*set, &members[..])),
        Kind::Same(left, right) => left.as_index().and(right.as_index()).is_some(),
        _ => false,
    };
    // A look-up in these gives a position that is needed.
    let mut kept = model.items[term.constraint].domain.factors.clone();
    for part in term.around.tests().chain([&term.factor]) {
        part.walk(&mut |node| {
            if let Kind::Reference(id, _) = node.kind {
                kept.extend(&model.items[id].domain.factors);
            }
        });
    }
    kept.extend(factors.iter().map(|(set, _)| set));
    let unfolded = |clause: Clause| {
        let tests = match &clause.test.kind {
            Kind::In(set, members) if clause.generates && !kept.contains(set) => definition(model, *set, members),
            _ => None,
        };
        let to_clause = |test: Expr| Clause { generates: matches!(test.kind, Kind::In(..)), test };
        tests
            .filter(|tests| tests.iter().all(is_free))
            .map_or(vec![clause], |it| it.into_iter().map(to_clause).collect())
    };
    term.around.clauses = std::mem::take(&mut term.around.clauses).into_iter().flat_map(unfolded).collect();
}

/// An index and its value, given that of a member that lags it by data: `t - lead[i]` or `prev(t, lead[i])`.
fn solve_lag(model: &Model, member: &Expr, value: &Expr) -> Option<(Expr, Expr)> {
    match &member.kind {
        _ if member.solvable_for().is_some() => None,
        Kind::Locate(number) => {
            let mut terms = number.signed_terms(1.0);
            let (at, index) = terms.iter().enumerate().find_map(|(at, (sign, term))| match &term.kind {
                Kind::Value(index) if *sign > 0.0 => Some((at, index.as_index()?)),
                _ => None,
            })?;
            terms.remove(at);
            // Rounding could keep a fraction from leading back.
            terms.iter().all(|(_, term)| model.is_whole(term) && !term.mentions(index)).then_some(())?;
            let moved = terms.into_iter().map(|(sign, it)| if sign > 0.0 { it.clone().negated() } else { it.clone() });
            let sum = [value.clone().wrap(Kind::Value, Type::Number)].into_iter().chain(moved).collect();
            let index = model.index_expr(index);
            let solved = number.derive(Kind::Add(sum), Type::Number).wrap(Kind::Locate, index.ty);
            Some((index, solved))
        }
        Kind::Step { along, from, by, cyclic } => {
            (along.as_set().is_some() && from.ty == member.ty && !by.mentions(from.as_index()?)).then_some(())?;
            let (start, back) = (Box::new(value.clone()), Box::new((**by).clone().negated()));
            let kind = Kind::Step { along: along.clone(), from: start, by: back, cyclic: *cyclic };
            Some(((**from).clone(), member.derive(kind, member.ty)))
        }
        _ => None,
    }
}

impl Term {
    /// This term for one member of its variable, whose indices are `own`.
    pub fn for_column(mut self, model: &Model, own: &[Expr]) -> Self {
        for (at, index) in own.iter().enumerate() {
            let member = self.members[at].clone();
            match member.as_index() {
                _ if member == *index => {}
                // Renaming, unlike an equality, lets the planner see that it knows the tuple's position.
                Some(replaced) if !own.contains(&member) => {
                    let tests = self.around.clauses.iter_mut().map(|clause| &mut clause.test);
                    let parts = tests.chain(&mut self.row).chain(&mut self.members).chain([&mut self.factor]);
                    parts.for_each(|part| part.substitute(&[replaced], std::slice::from_ref(index)));
                }
                _ => {
                    let (left, right) = solve_lag(model, &member, index).unwrap_or((member.clone(), index.clone()));
                    self.around.filter(&member.derive(Kind::Same(Box::new(left), Box::new(right)), Type::Truth));
                }
            }
        }
        self
    }
}
