//! The conditions of indicator constraints, and the bounds that their rows need.

use lp_engine::schema::{Comparison, Extreme, Helper, Indicator, ItemId};

use super::Resolver;
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{self, Arithmetic, Expr, Fold, Query, Type};
use crate::ir::model::{self, Constraint, Domain, Integrality, Kind, Relation};
use crate::ir::syntax::{self, Node, bare};

const HELP: &str =
    "write `open[s] == 1 => …` or `open[s] == 0 => …`, where `open` is `binary`, and join several with `&&`";

const DATA_HELP: &str = "a condition on data goes before the `:`, as in `constraint c[i in I if flag[i] == 1]: …`";

/// A bound that a row needs for its big M, and that its variable does not declare.
pub(super) struct Lack {
    owner: ItemId,
    variable: ItemId,
    at: Extent,
    words: (String, String),
}

impl Resolver<'_> {
    /// The part before the `=>` of a constraint.
    pub(super) fn indicator(&mut self, condition: &Node) -> Option<Indicator> {
        let domain = self.model.items[self.current].domain.clone();
        if matches!(bare(condition).kind, syntax::Kind::Compare(..)) {
            let (switch, when) = self.literal_condition(condition)?;
            return Some(self.switch(switch, when, domain));
        }
        // A hidden binary is at least one less the number of conditions that fail.
        let failures = self.failures(condition)?;
        self.model.forms.push((condition.at, "an indicator with several conditions"));
        let all = self.hidden_binary(condition, &domain.query, Helper::Extreme(Extreme::Max), "all");
        let expr::Kind::Reference(helper, _) = all.kind else { return None };
        let piece =
            failures.derive(expr::Kind::Add(vec![failures.number(1.0), failures.clone().negated()]), Type::Linear);
        let constraint = Constraint {
            defines: Some(helper),
            ..Constraint::new(Relation::Sides(piece, Comparison::LessOrEqual, all.clone()))
        };
        self.model.add_numbered(self.current, "conditions", condition.at, domain.clone(), Kind::Constraint(constraint));
        Some(self.switch(all, true, domain))
    }

    pub(super) fn switch(&mut self, binary: Expr, when: bool, domain: Domain) -> Indicator {
        let switch = self.model.add_hidden(self.current, binary.at(), domain, Kind::Expression(binary));
        Indicator { switch, when, keeps_lower: false }
    }

    /// The domain of a hidden item of the current declaration.
    pub(super) fn domain_around(&mut self, around: &Query) -> Domain {
        let own = &self.model.items[self.current].domain;
        if own.query == *around { own.clone() } else { self.model.domain_over(self.current, around.clone()) }
    }

    /// Adds a binary variable with a member for each tuple of `around`, and returns that member.
    pub(super) fn hidden_binary(&mut self, node: &Node, around: &Query, helper: Helper, job: &str) -> Expr {
        let (around, members) = self.model.indexed(around, node);
        let (domain, bounds) = (self.domain_around(&around), Self::binary_bounds([None, None], node));
        let kind = Kind::Variable { bounds, helper: Some(helper), integrality: Integrality::Binary };
        let variable = self.model.add_numbered(self.current, job, node.at, domain, kind);
        Expr::new(expr::Kind::Reference(variable, members), Type::Linear, node)
    }

    /// The number of conditions in `node` that do not hold.
    fn failures(&mut self, node: &Node) -> Option<Expr> {
        let kind = match &bare(node).kind {
            syntax::Kind::And(parts) => {
                let parts: Vec<Option<Expr>> = parts.iter().map(|part| self.failures(part)).collect();
                expr::Kind::Add(parts.into_iter().collect::<Option<_>>()?)
            }
            syntax::Kind::Fold(name, body, over) if name == "all" => self.scoped(|resolver| {
                Some(expr::Kind::Fold(Fold::Sum, resolver.query(over)?, Box::new(resolver.failures(body)?)))
            })?,
            _ => match self.literal_condition(node)? {
                (binary, true) => expr::Kind::Add(vec![binary.number(1.0), binary.negated()]),
                (binary, false) => return Some(binary),
            },
        };
        Some(Expr::new(kind, Type::Linear, node))
    }

    /// The binary variable and the value in `open[s] == 1`.
    fn literal_condition(&mut self, condition: &Node) -> Option<(Expr, bool)> {
        let sides = match &bare(condition).kind {
            syntax::Kind::Compare(left, links) if let [(Comparison::Equal, _, right)] = &links[..] => {
                [self.number(left), self.number(right)]
            }
            _ => {
                let help = match self.has_variables(condition) {
                    false => DATA_HELP,
                    true if super::logic::is_disjunction(condition) => {
                        "write a constraint for each of these conditions"
                    }
                    true => HELP,
                };
                self.report(condition.at, format!("`{}` cannot switch a constraint", condition.brief()), help);
                return None;
            }
        };
        let [switch, value] =
            if sides[0].constant().is_some() { [&sides[1], &sides[0]] } else { [&sides[0], &sides[1]] };
        let is_binary =
            |id: ItemId| matches!(self.model.items[id].kind, Kind::Variable { integrality: Integrality::Binary, .. });
        let (at, what, help) = match (&switch.kind, value.constant()) {
            _ if sides.iter().any(|side| side.ty == Type::Error) => return None,
            (expr::Kind::Reference(id, _), Some(when @ (0.0 | 1.0))) if is_binary(*id) => {
                return Some((switch.clone(), when == 1.0));
            }
            (expr::Kind::Reference(id, _), _) if is_binary(*id) => {
                (value.at(), format!("`{}` is not 0 or 1", value.text()), HELP)
            }
            _ if switch.ty == Type::Number => {
                (switch.at(), format!("`{}` is data, not a binary variable", switch.text()), DATA_HELP)
            }
            _ => (switch.at(), format!("`{}` is not a binary variable", switch.text()), HELP),
        };
        self.report(at, what, help);
        None
    }

    /// Notes the undeclared bounds that the row of some `form` is certain to need. The others show when it is built.
    pub(super) fn note_needed_bounds(&mut self, relation: &Relation, form: &str) {
        let parts = match relation {
            Relation::Sides(left, Comparison::LessOrEqual, right) => vec![(1.0, left), (-1.0, right)],
            Relation::Sides(left, Comparison::GreaterOrEqual, right) => vec![(-1.0, left), (1.0, right)],
            Relation::Sides(left, _, right) => vec![(1.0, left), (-1.0, left), (1.0, right), (-1.0, right)],
            Relation::Range(..) => return,
        };
        parts.into_iter().for_each(|(sign, side)| self.note_greatest(sign, side, form));
    }

    fn note_greatest(&mut self, sign: f64, side: &Expr, form: &str) {
        for (sign, term) in side.signed_terms(sign) {
            let is_noted =
                |id: &ItemId| self.lacks.iter().any(|lack| (lack.owner, lack.variable) == (self.current, *id));
            match &term.kind {
                expr::Kind::Fold(Fold::Sum, _, body) => self.note_greatest(sign, body, form),
                expr::Kind::Binary(Arithmetic::Times, left, right) => {
                    if let Some((factor, other)) =
                        [(left, right), (right, left)].into_iter().find_map(|(a, b)| Some((a.constant()?, b)))
                    {
                        self.note_greatest(sign * factor, other, form);
                    }
                }
                expr::Kind::Reference(id, _) if sign != 0.0 && !is_noted(id) => {
                    let Kind::Variable { bounds, .. } = &self.model.items[*id].kind else { continue };
                    if bounds[usize::from(sign > 0.0)].is_none() && !self.model.items[*id].faulty {
                        let words = lp_engine::missing_bound(form, &term.text(), self.model.label(*id), sign > 0.0);
                        self.lacks.push(Lack { owner: self.current, variable: *id, at: term.at(), words });
                    }
                }
                _ => {}
            }
        }
    }

    /// Reports the lacking bounds that propagation cannot find, since nothing else could limit their variables.
    pub(super) fn report_lacks(&mut self) {
        for Lack { owner, variable, at, words: (what, help) } in std::mem::take(&mut self.lacks) {
            let names = |expr: &Expr| {
                expr.find(&|it| matches!(it.kind, expr::Kind::Reference(id, _) if id == variable)).is_some()
            };
            let in_line = |expr: &Expr| {
                expr.find(&|it| matches!(&it.kind, expr::Kind::Piecewise(inner, _) if names(inner))).is_some()
            };
            let may_limit = |item: &model::Item| match item.kind {
                Kind::Constraint(Constraint { indicator: None, .. }) | Kind::Expression(_) => {
                    item.bodies().into_iter().any(names)
                }
                _ => item.bodies().into_iter().any(in_line),
            };
            if !self.model.items.iter().any(may_limit) {
                self.diagnostics.error(at, what, help);
                self.model.items[owner].faulty = true;
            }
        }
    }
}
