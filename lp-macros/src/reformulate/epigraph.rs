//! Replaces each `abs`, `max` and `min` of variables by a helper variable, held by one row against each piece.

use lp_engine::schema::{Comparison, Extreme, ItemId};
use proc_macro2::Ident;

use crate::ir::expr::{Clause, Expr, Fold, Kind, Label, Query, Range, Type};
use crate::ir::model::{self, Constraint, Domain, Index, Model, Relation};
use crate::ir::syntax::name_node;

pub fn linearize(model: &mut Model) {
    // In this order a helper comes after those that its pieces hold, as reading the solution needs.
    for owner in model.order.clone() {
        if model.items[owner].faulty {
            continue;
        }
        let mut bodies: Vec<Expr> = model.items[owner].linear_bodies_mut().into_iter().map(|it| it.clone()).collect();
        let mut rewriter = Rewriter { model, owner, helpers: 0 };
        for body in &mut bodies {
            let around = rewriter.model.stored_query(&rewriter.model.items[owner].domain, &body.source);
            rewriter.rewrite(body, &around);
        }
        model.items[owner].linear_bodies_mut().into_iter().zip(bodies).for_each(|(old, new)| *old = new);
    }
}

struct Rewriter<'m> {
    model: &'m mut Model,
    owner: ItemId,
    helpers: usize,
}

impl Rewriter<'_> {
    /// `around` holds all the loops and conditions under which `expr` is evaluated.
    fn rewrite(&mut self, expr: &mut Expr, around: &Query) {
        match &mut expr.kind {
            _ if expr.ty != Type::Linear => {}
            Kind::Abs(_) => *expr = self.helper(expr, Extreme::Max, "abs", around),
            Kind::Extreme(extreme, _) | Kind::Fold(Fold::Extreme(extreme), ..) => {
                let extreme = *extreme;
                *expr = self.helper(expr, extreme, if extreme == Extreme::Max { "max" } else { "min" }, around);
            }
            Kind::Fold(Fold::Sum, query, body) => self.rewrite(body, &around.then(query)),
            Kind::If(condition, then, otherwise) => {
                for (branch, test) in [(then, (**condition).clone()), (otherwise, (**condition).clone().negated())] {
                    let mut guarded = around.clone();
                    guarded.filter(&test);
                    self.rewrite(branch, &guarded);
                }
            }
            _ => expr.children_mut().into_iter().for_each(|child| self.rewrite(child, around)),
        }
    }

    fn helper(&mut self, expr: &Expr, extreme: Extreme, function: &str, around: &Query) -> Expr {
        let mut members = self.model.index_exprs(&around.indices);
        let with_index;
        let around = if members.is_empty() && !around.clauses.is_empty() {
            // A lone helper under a condition ranges over a set with one member or none.
            members.push(expr.derive(Kind::Label(Label::Integer(0)), Type::Member(self.model.integers)));
            with_index = self.only_zero(expr).then(around);
            &with_index
        } else {
            around
        };
        let mut pieces = Vec::new();
        collect_pieces(expr, extreme, around, &mut pieces);
        for (piece, over) in &mut pieces {
            self.rewrite(piece, over);
        }
        self.helpers += 1;
        let label = format!("{}.{function}{}", self.model.label(self.owner), self.helpers);
        let domain = self.domain(around, expr);
        let kind = model::Kind::Variable {
            bounds: [None, None],
            helper: Some(extreme),
            integrality: model::Integrality::Real,
        };
        let variable = self.model.add_hidden(self.owner, expr.at(), domain.clone(), kind);
        self.model.items[variable].label.clone_from(&label);
        let reference = expr.derive(Kind::Reference(variable, members), Type::Linear);
        let comparison = if extreme == Extreme::Max { Comparison::LessOrEqual } else { Comparison::GreaterOrEqual };
        for (number, (piece, over)) in (1..).zip(pieces) {
            let domain = if over == *around { domain.clone() } else { self.domain(&over, expr) };
            let constraint = Constraint {
                relation: Relation::Sides(piece, comparison, reference.clone()),
                defines: Some(variable),
                indicator: None,
                twin_of: None,
            };
            let row = self.model.add_hidden(self.owner, expr.at(), domain, model::Kind::Constraint(constraint));
            self.model.items[row].label = format!("{label}.piece{number}");
        }
        reference
    }

    fn only_zero(&mut self, expr: &Expr) -> Query {
        let (index, root) = (self.model.indices.len(), self.model.integers);
        let node = name_node(&Ident::new("case", expr.at().start).into());
        self.model.indices.push(Index { node, set: root, root, sequence: None, is_ignored: true });
        let zero = Range(Box::new([0.0, 0.0, 1.0].map(|part| expr.number(part))));
        let value = Box::new(self.model.index_expr(index).wrap(Kind::Value, Type::Number));
        let test = expr.derive(Kind::Between(value, zero), Type::Truth);
        Query { indices: vec![index], clauses: vec![Clause { test, generates: true }] }
    }

    fn domain(&mut self, query: &Query, expr: &Expr) -> Domain {
        let domain = self.model.domain_over(self.owner, query.clone());
        if domain.filtered {
            self.model.items[domain.factors[0]].at = expr.at();
        }
        domain
    }
}

/// The pieces of an extreme, each with the loops around it. Extremes of the same kind inside it add theirs.
fn collect_pieces(expr: &Expr, extreme: Extreme, around: &Query, pieces: &mut Vec<(Expr, Query)>) {
    match &expr.kind {
        Kind::Abs(inner) if extreme == Extreme::Max && expr.ty == Type::Linear => {
            pieces.extend([(**inner).clone(), (**inner).clone().negated()].map(|piece| (piece, around.clone())));
        }
        Kind::Extreme(own, parts) if *own == extreme => {
            parts.iter().for_each(|part| collect_pieces(part, extreme, around, pieces))
        }
        Kind::Fold(Fold::Extreme(own), query, body) if *own == extreme => {
            collect_pieces(body, extreme, &around.then(query), pieces)
        }
        _ => pieces.push((expr.clone(), around.clone())),
    }
}
