//! Plans the matrix column by column, the way a hand-written loop fills it.
//!
//! Each term of each constraint is turned round: with the variable's indices bound, its own loops become a join that
//! finds the rows. That needs one pass, and mostly no index. It is done only if no loop of the whole matrix would
//! repeat a sum, or throw away tuples that listing rows would not; otherwise the rows are written one by one, in two
//! passes.

use lp_engine::schema::ItemId;

use super::Planner;
use super::frames::Nest;
use super::steps::{Step, Value};
use crate::ir::expr::{Arithmetic, Callee, Expr, Kind, Query, Type};
use crate::ir::model::{self, Model, Relation};
use crate::ir::syntax::Node;

/// Every column tries every term of its variable, so many terms on a large variable would be slow.
const MOST_TERMS: usize = 32;

/// `factor * variable[members]` in a row of `constraint`, for each tuple of `around`.
#[derive(Clone)]
pub struct Term {
    constraint: ItemId,
    row: Vec<Expr>,
    around: Query,
    factor: Expr,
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
            let is_slow = |node: &Expr| {
                let calls_rust = matches!(&node.kind, Kind::Call(callee, _) if !matches!(callee, Callee::Standard(..)));
                (node.has_loops() || calls_rust) && !node.free_indices().is_empty()
            };
            // The loops of the rows make these checks.
            term.around.clauses.retain(|clause| !matches!(clause.test.kind, Kind::InDomain(..)));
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

impl Term {
    /// This term for one member of its variable, whose indices are `own`.
    fn for_column(mut self, own: &[Expr]) -> Self {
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
                    self.around.filter(&member.wrap(|member| Kind::Same(member, Box::new(index.clone())), Type::Truth))
                }
            }
        }
        self
    }
}

/// The tests that loops make of each of their tuples, by their source.
#[derive(Default)]
pub struct Scans {
    /// Those that the loops of the rows make innermost, and so of every tuple that there is.
    pub by_rows: Vec<Node>,
    pub by_columns: Vec<Node>,
    /// A loop of the columns throws tuples away by other means.
    pub is_wasteful: bool,
}

impl Scans {
    pub fn favour_columns(&self) -> bool {
        !self.is_wasteful
            && self.by_columns.iter().all(|test| self.by_rows.iter().any(|other| Node::ptr_eq(test, other)))
    }
}

impl Planner<'_> {
    /// Lists the columns of a variable.
    pub(super) fn list_columns(&mut self, terms: &[Term]) {
        let own = self.model.index_exprs(&self.model.items[self.item].domain.query.indices);
        self.each_member(&mut |planner| {
            planner.column_frame = Some(planner.frames.len());
            let steps = planner.nested(Nest::Once, |planner| {
                terms.iter().for_each(|term| planner.entries(term.clone().for_column(&own)))
            });
            planner.column_frame = None;
            planner.push(Step::If(Value::Truth(true), steps, Vec::new()));
            planner.push(Step::End(Value::Number(0.0), Value::Number(0.0)));
        });
    }

    fn is_in_loop_of_column(&self) -> bool {
        self.column_frame.is_some_and(|first| self.frames[first..].iter().any(|frame| frame.nest != Nest::Once))
    }

    /// Notes a look-up or a selection, which may find nothing.
    pub(super) fn note_search(&mut self) {
        self.plan.scans.is_wasteful |= self.is_in_loop_of_column();
    }

    /// Notes the tests of the condition that was pushed last, but for those that have narrowed their loop.
    pub(super) fn note_scan(&mut self, tests: Vec<Node>) {
        let is_innermost = self.frames.last().and_then(|frame| frame.steps.last()).is_some_and(|step| !step.has_loop());
        if self.is_in_loop_of_column() {
            self.plan.scans.by_columns.extend(tests);
        } else if is_innermost && matches!(self.model.items[self.item].kind, model::Kind::Constraint(_)) {
            self.plan.scans.by_rows.extend(tests);
        }
    }

    fn entries(&mut self, term: Term) {
        let (query, factor) = self.narrowed(&term.around, &term.factor);
        self.join(&query, &mut |planner, _| {
            let row = planner.place(factor, term.constraint, &term.row);
            let (row, factor) = (planner.hoist(row), planner.hoisted(factor));
            planner.push(Step::Term(term.constraint, row, factor));
        });
    }
}

/// Drops the loops and conditions that neither write nor can fail.
pub fn prune(steps: &mut Vec<Step>) {
    let is_idle = |steps: &[Step]| {
        steps
            .iter()
            .all(|step| matches!(step, Step::Memo(_)) || matches!(step, Step::Let(_, value) if value.is_total()))
    };
    steps.retain_mut(|step| match step {
        Step::Loop(_, over, body) => {
            prune(body);
            !is_idle(body) || !over.values().into_iter().all(Value::is_total)
        }
        Step::If(test, then, otherwise) => {
            prune(then);
            prune(otherwise);
            !(test.is_total() && is_idle(then) && is_idle(otherwise))
        }
        _ => true,
    });
}
