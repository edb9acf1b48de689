//! Conditions on data.

use lp_engine::count;
use lp_engine::schema::Comparison;

use super::Resolver;
use crate::ir::expr::{Expr, Kind, Type};
use crate::ir::syntax::{self, Node, bare, components};

const PLACE: &str = "a condition";
const HELP: &str = "a condition chooses which terms and rows exist; to limit a variable, write a `constraint`";

impl Resolver<'_> {
    pub(super) fn truth(&mut self, node: &Node) -> Expr {
        let node = bare(node);
        let kind = match &node.kind {
            syntax::Kind::Not(inner) => Kind::Not(Box::new(self.truth(inner))),
            syntax::Kind::And(all) => Kind::And(all.iter().map(|part| self.truth(part)).collect()),
            syntax::Kind::Or(any) => Kind::Or(any.iter().map(|part| self.truth(part)).collect()),
            syntax::Kind::If(..) => return self.branches(node, Self::truth),
            syntax::Kind::In(member, set) => self.membership(member, set),
            syntax::Kind::Compare(first, rest) => {
                let lefts = [first].into_iter().chain(rest.iter().map(|link| &link.2));
                let mut links = Vec::new();
                for (left, (comparison, _, right)) in lefts.zip(rest) {
                    let errors = self.diagnostics.error_count();
                    links.push(Expr::new(self.comparison(left, *comparison, right), Type::Truth, node));
                    // The middle of a chain is resolved twice, and must not be reported twice.
                    if self.diagnostics.error_count() > errors {
                        break;
                    }
                }
                if links.len() == 1 { links.remove(0).kind } else { Kind::And(links) }
            }
            _ => return self.flag(node),
        };
        Expr::new(kind, Type::Truth, node)
    }

    /// A `bool` parameter or a call of a Rust function, as a condition.
    fn flag(&mut self, node: &Node) -> Expr {
        let value = self.value(node);
        let value = self.as_data(value, PLACE, HELP);
        let is_flag = match &value.kind {
            Kind::Reference(id, _) => self.model.items[*id].as_parameter().is_some_and(|it| it.rust_type == "bool"),
            kind => matches!(kind, Kind::Call(..)),
        };
        if is_flag {
            let zero = Box::new(value.derive(Kind::Number(0.0), Type::Number));
            value.wrap(|value| Kind::Compare(Comparison::NotEqual, value, zero), Type::Truth)
        } else if matches!(value.ty, Type::Truth | Type::Error) {
            value
        } else {
            let text = node.brief();
            self.refuse(node, format!("`{text}` is not a condition"), format!("compare it, as in `{text} != 0`"))
        }
    }

    fn membership(&mut self, member: &Node, set: &Node) -> Kind {
        if let Some([first, last]) = self.range_ends(set) {
            return Kind::Between(Box::new(self.data(member, PLACE, HELP)), Box::new(first), Box::new(last));
        }
        let Some(id) = self.set_expression(set) else { return Kind::Error };
        let (columns, parts) = (self.model.columns(id).to_vec(), components(member));
        if columns.len() != parts.len() {
            self.report_arity(member, set, columns.len());
            return Kind::Error;
        }
        Kind::In(id, parts.iter().zip(columns).map(|(part, column)| self.tested_member(part, column)).collect())
    }

    pub(super) fn report_arity(&mut self, member: &Node, set: &Node, arity: usize) {
        let (holds, example) = match arity {
            1 => ("single members".to_owned(), "i".to_owned()),
            _ => (format!("tuples of {arity}"), format!("({})", syntax::join(('i'..='z').take(arity), ", "))),
        };
        let (parts, set) = (count(components(member).len(), "part", "parts"), set.brief());
        self.report(
            member.at,
            format!("`{set}` holds {holds}, but `{}` has {parts}", member.brief()),
            format!("write `{example} in {set}`"),
        );
    }

    fn comparison(&mut self, left: &Node, comparison: Comparison, right: &Node) -> Kind {
        // A label takes its set from the other side.
        let is_label = |node: &Node| matches!(bare(node).kind, syntax::Kind::Text(_) | syntax::Kind::Rust(_));
        if is_label(left) && !is_label(right) {
            return self.comparison(right, comparison.flipped(), left);
        }
        let left = self.value(left);
        let equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        let is_ordered_by_place =
            |resolver: &Self, side: &Expr| side.root().is_some_and(|root| !resolver.model.holds_integers(root));
        let (left, right) = match (left.root(), self.model.home(&left)) {
            (Some(root), home) if is_ordered_by_place(self, &left) => {
                let right = self.tested_member(right, root);
                if !equality {
                    let set = home.filter(|home| self.model.home(&right) == Some(*home)).unwrap_or(root);
                    let place =
                        |member: Expr| Box::new(member.wrap(|member| Kind::Position(set, member), Type::Number));
                    return Kind::Compare(comparison, place(left), place(right));
                }
                (left, right)
            }
            _ if left.ty == Type::Error && is_label(right) => return Kind::Error,
            _ => (left, self.value(right)),
        };
        let (left, right) = (self.as_data(left, PLACE, HELP), self.as_data(right, PLACE, HELP));
        let same = match (left.root(), right.root()) {
            _ if left.ty == Type::Error || right.ty == Type::Error => return Kind::Error,
            (Some(root), _) if equality => self.same(left, right, root),
            (_, Some(root)) if equality => self.same(right, left, root),
            _ => return Kind::Compare(comparison, Box::new(self.as_number(left)), Box::new(self.as_number(right))),
        };
        if comparison == Comparison::Equal { same.kind } else { Kind::Not(Box::new(same)) }
    }

    fn same(&mut self, member: Expr, other: Expr, root: usize) -> Expr {
        let other = self.as_member(other, root);
        let other = Box::new(self.comparable(other, root));
        member.wrap(|member| Kind::Same(member, other), Type::Truth)
    }
}
