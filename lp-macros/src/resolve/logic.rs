//! `||` and `any` of constraints. A hidden binary variable chooses each alternative, and is the indicator of its rows.

use lp_engine::schema::{Comparison, Helper};

use super::Resolver;
use crate::ir::expr::{self, Expr, Fold, Query, Type};
use crate::ir::model::{Constraint, Kind, Relation};
use crate::ir::syntax::{self, Node, bare};

pub(super) fn is_disjunction(node: &Node) -> bool {
    matches!(&bare(node).kind, syntax::Kind::Or(_))
        || matches!(&bare(node).kind, syntax::Kind::Fold(name, ..) if name == "any")
}

pub(super) fn is_conjunction(node: &Node) -> bool {
    matches!(&bare(node).kind, syntax::Kind::And(_))
        || matches!(&bare(node).kind, syntax::Kind::Fold(name, ..) if name == "all")
}

impl Resolver<'_> {
    /// The row that asks for one of the alternatives, for each tuple of `around`.
    pub(super) fn disjunction(&mut self, node: &Node, around: &Query, is_switched: bool) -> Constraint {
        self.model.forms.push((node.at, "alternatives"));
        let chosen = self.chosen(node, around);
        let has_data = chosen.find(&|part| matches!(part.kind, expr::Kind::If(..))).is_some();
        // An equation lets presolve do with one binary for two alternatives.
        let comparison = if has_data || is_switched { Comparison::GreaterOrEqual } else { Comparison::Equal };
        let one = chosen.number(1.0);
        Constraint { counts_choices: true, ..Constraint::new(Relation::Sides(chosen, comparison, one)) }
    }

    /// Whether a node names a variable, or something that has been reported.
    pub(super) fn has_variables(&self, node: &Node) -> bool {
        let mut has_any = false;
        node.each_name(&mut |name| {
            let kind = self.item_named(name).map(|id| &self.model.items[id].kind);
            has_any |= matches!(kind, Some(Kind::Variable { .. } | Kind::Expression(_) | Kind::Unknown));
        });
        has_any
    }

    /// The number of alternatives in `node` that are chosen.
    fn chosen(&mut self, node: &Node, around: &Query) -> Expr {
        let node = bare(node);
        match &node.kind {
            syntax::Kind::Or(parts) => self.given(node, parts, false, around, |resolver, parts, around| {
                let counts = parts.iter().map(|part| resolver.chosen(part, around)).collect();
                Expr::new(expr::Kind::Add(counts), Type::Linear, node)
            }),
            syntax::Kind::Fold(name, body, over) if name == "any" && self.has_variables(body) => {
                self.scoped(|resolver| {
                    let Some(query) = resolver.query(over) else { return Expr::error(node) };
                    let body = Box::new(resolver.chosen(body, &around.then(&query)));
                    Expr::new(expr::Kind::Fold(Fold::Sum, query, body), Type::Linear, node)
                })
            }
            kind => {
                let parts = if let syntax::Kind::And(all) = kind { all } else { std::slice::from_ref(node) };
                self.given(node, parts, true, around, |resolver, parts, around| {
                    let choice = resolver.hidden_binary(node, around, Helper::Choice, "choice");
                    parts.iter().for_each(|part| resolver.require(part, around, &choice));
                    choice
                })
            }
        }
    }

    /// Counts the `parts` with variables only where all conditions on data among them come out as `goes_on`.
    fn given(
        &mut self,
        node: &Node,
        parts: &[Node],
        goes_on: bool,
        around: &Query,
        count: impl FnOnce(&mut Self, &[Node], &Query) -> Expr,
    ) -> Expr {
        let (constraints, conditions): (Vec<Node>, Vec<Node>) =
            parts.iter().cloned().partition(|it| self.has_variables(it));
        if conditions.is_empty() {
            return count(self, &constraints, around);
        }
        self.scoped(|resolver| {
            let (mut around, mut tests) = (around.clone(), Vec::new());
            for condition in &conditions {
                let test = resolver.truth(condition);
                tests.push(if goes_on { test } else { test.opposite() });
                resolver.add_filter(&tests[tests.len() - 1], &mut around);
            }
            let test = Expr::new(expr::Kind::And(tests), Type::Truth, node);
            let otherwise = test.number(f64::from(!goes_on));
            let then = if constraints.is_empty() {
                test.number(f64::from(goes_on))
            } else {
                count(resolver, &constraints, &around)
            };
            let ty = then.ty;
            Expr::new(expr::Kind::If(Box::new(test), Box::new(then), Box::new(otherwise)), ty, node)
        })
    }

    /// Adds the rows that make `node` hold where `choice` is 1.
    fn require(&mut self, node: &Node, around: &Query, choice: &Expr) {
        let node = bare(node);
        let constraint = match &node.kind {
            _ if !self.has_variables(node) && self.model.items[self.current].origin.is_none() => {
                let help = "put a condition on data after the `for`, as in `all(x[i] <= 1 for i in I if …)`";
                return self.report(node.at, format!("`{}` has no variable", node.brief()), help);
            }
            syntax::Kind::And(parts) => return parts.iter().for_each(|part| self.require(part, around, choice)),
            syntax::Kind::Fold(name, body, over) if name == "all" => {
                return self.scoped(|resolver| {
                    resolver
                        .query(over)
                        .into_iter()
                        .for_each(|query| resolver.require(body, &around.then(&query), choice));
                });
            }
            _ if is_disjunction(node) => self.disjunction(node, around, true),
            _ => {
                let Some(relation) = self.relation(node) else { return };
                self.note_needed_bounds(&relation, "alternative");
                Constraint::new(relation)
            }
        };
        let domain = self.domain_around(around);
        let indicator = Some(self.switch(choice.clone(), true, domain.clone()));
        self.model.add_numbered(
            self.current,
            "alternative",
            node.at,
            domain,
            Kind::Constraint(Constraint { indicator, ..constraint }),
        );
    }
}
