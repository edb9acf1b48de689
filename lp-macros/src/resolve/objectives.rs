//! Objectives: their order, ratios, and what cannot go with a ratio.

use super::Resolver;
use crate::ir::expr::{Expr, Type};
use crate::ir::model::{Domain, Kind};
use crate::ir::syntax::{self, Declaration, Keyword, Node, Operator};

impl Resolver<'_> {
    /// Each objective but the first starts with `then`, and only one that has a later one can give way.
    pub(super) fn order_objectives(&mut self, declarations: &[Declaration]) {
        let is_objective =
            |(_, it): &(usize, &Declaration)| matches!(it.keyword, Keyword::Minimize | Keyword::Maximize);
        let all: Vec<(usize, &Declaration)> = declarations.iter().enumerate().filter(is_objective).collect();
        for (at, &(id, Declaration { name, attributes, .. })) in all.iter().enumerate() {
            let (at, what, help) = match (attributes.then, attributes.within) {
                (None, _) if at > 0 => (
                    name.into(),
                    format!("`{}` is already the objective", all[0].1.name),
                    format!(
                        "put `then` in front to optimise this one after it, or keep its value as `let {name} = …;`"
                    ),
                ),
                (Some(then), _) if at == 0 => (
                    then,
                    "`then` needs an objective before it".to_owned(),
                    "take `then` out, or move this below the first objective".to_owned(),
                ),
                (_, Some((_, within))) if at + 1 == all.len() => (
                    within,
                    format!("`{name}` has no later objective to give way to"),
                    "put `#[within(…)]` on an objective that a `then minimize` or `then maximize` follows".to_owned(),
                ),
                _ => continue,
            };
            self.diagnostics.error(at, what, help);
            self.model.items[id].faulty = true;
        }
    }

    pub(super) fn objective(&mut self, body: &Node) -> Expr {
        let syntax::Kind::Binary(Operator::Over, numerator, denominator) = &body.kind else { return self.number(body) };
        let (numerator, denominator) = (self.number(numerator), self.number(denominator));
        if denominator.ty != Type::Linear {
            return self.arithmetic(body, Operator::Over, numerator, denominator);
        }
        self.model.add_hidden(self.current, denominator.at(), Domain::default(), Kind::Denominator(denominator));
        numerator
    }

    /// The substitution that makes a ratio linear keeps neither whole numbers nor other objectives.
    pub(super) fn check_ratio(&mut self) {
        let model = &self.model;
        let Some(ratio) = model.items.iter().position(|item| matches!(item.kind, Kind::Denominator(_))) else { return };
        let what = match (model.forms.first(), model.integer_variable()) {
            (Some((_, form)), _) => format!("a ratio objective cannot go with {form}"),
            (_, Some(variable)) => {
                format!("a ratio objective needs real variables, and `{}` is an integer", variable.label)
            }
            _ if model.items.iter().any(|item| item.attributes.then.is_some()) => {
                "a ratio must be the only objective".to_owned()
            }
            _ => return,
        };
        let help =
            "fix a ratio `r` as a parameter, optimise `numerator - r * denominator`, and repeat with the ratio found";
        self.diagnostics.error(model.items[ratio].at, what, help);
    }
}
