//! Replaces each `abs`, `max` and `min` of variables by a helper variable, held by one row against each piece. It finds
//! the `piecewise` terms on the way, since each kind may stand inside the other.

use lp_engine::schema::{Comparison, Extreme, Helper, ItemId};

use super::piecewise;
use crate::ir::expr::{Expr, Fold, Kind, Query, Type};
use crate::ir::model::{self, Constraint, Domain, Model, Relation};

pub fn linearize(model: &mut Model) {
    // In this order a helper comes after those that its pieces hold, as reading the solution needs.
    for owner in model.all_in_order() {
        if model.items[owner].faulty {
            continue;
        }
        let mut bodies: Vec<Expr> = model.items[owner].linear_bodies_mut().into_iter().map(|it| it.clone()).collect();
        let mut rewriter = Rewriter { model, owner };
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
            Kind::Piecewise(..) => *expr = self.line(expr, around),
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
        let (ref around, members) = self.model.indexed(around, &expr.source);
        let mut pieces = Vec::new();
        collect_pieces(expr, extreme, around, &mut pieces);
        for (piece, over) in &mut pieces {
            self.rewrite(piece, over);
        }
        let domain = self.domain(around, expr);
        let kind = model::Kind::Variable {
            bounds: [None, None],
            helper: Some(Helper::Extreme(extreme)),
            integrality: model::Integrality::Real,
        };
        let variable = self.model.add_numbered(self.owner, function, expr.at(), domain.clone(), kind);
        let label = self.model.label(variable).to_owned();
        let reference = expr.derive(Kind::Reference(variable, members), Type::Linear);
        let comparison = if extreme == Extreme::Max { Comparison::LessOrEqual } else { Comparison::GreaterOrEqual };
        for (number, (piece, over)) in (1..).zip(pieces) {
            let domain = if over == *around { domain.clone() } else { self.domain(&over, expr) };
            let relation = Relation::Sides(piece, comparison, reference.clone());
            let constraint = Constraint { defines: Some(variable), ..Constraint::new(relation) };
            let row = self.model.add_hidden(self.owner, expr.at(), domain, model::Kind::Constraint(constraint));
            self.model.items[row].label = format!("{label}.piece{number}");
        }
        reference
    }

    fn line(&mut self, expr: &Expr, around: &Query) -> Expr {
        let Some((argument, query, parts)) = expr.as_piecewise() else { return expr.clone() };
        let ((around, members), mut argument) = (self.model.indexed(around, &expr.source), argument.clone());
        self.rewrite(&mut argument, &around);
        let domain = self.domain(&around, expr);
        let variable = piecewise::add_helper(self.model, self.owner, expr, argument, (query, parts), domain);
        expr.derive(Kind::Reference(variable, members), Type::Linear)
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
