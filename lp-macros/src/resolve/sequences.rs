//! The functions that follow the order of a set: `first`, `last`, `len`, `prev`, `next` and `position`.

use super::Resolver;
use crate::ir::expr::{Expr, Kind, Sequence, Type};
use crate::ir::syntax::{self, Node, OF_MEMBER};

pub fn follows_order(node: &syntax::Expr) -> bool {
    matches!(&node.kind, syntax::Kind::Call(callee, _) if OF_MEMBER.contains(&&*callee.to_string()))
}

impl Resolver<'_> {
    pub(super) fn of_set(&mut self, node: &Node, function: &str, set: &Node) -> Expr {
        let (sequence, columns) = if let Some(range) = self.varies(set).then(|| self.range_of(set)).flatten() {
            (Sequence::Range(range), vec![self.model.integers])
        } else if let Some((id, keys)) = self.set_with_keys(set) {
            let columns = self.model.columns(id)[keys.len()..].to_vec();
            (Sequence::Set(id, keys), columns)
        } else {
            return Expr::error(node);
        };
        match (function, &columns[..]) {
            ("len", _) => Expr::new(Kind::Len(sequence), Type::Number, node),
            ("first", [column]) => Expr::new(Kind::First(sequence), Type::Member(self.model.root(*column)), node),
            (_, [column]) => Expr::new(Kind::Last(sequence), Type::Member(self.model.root(*column)), node),
            _ => {
                let what = format!("`{}` holds tuples, and `{function}` gives a single member", set.brief());
                let help = self.missing_keys(set).unwrap_or("use it on a set of single members".to_owned());
                self.refuse(node, what, help)
            }
        }
    }

    pub(super) fn of_member(&mut self, node: &Node, function: &str, member: &Node, steps: Option<&Node>) -> Expr {
        let member = self.value(member);
        let Some(along) = self.model.sequence(&member) else {
            if member.ty == Type::Error {
                return member;
            }
            let what =
                format!("`{function}` follows the order of a set, and `{}` is not known to be in one", member.text());
            return self.refuse(&member.source, what, "give it an index that runs over a set");
        };
        if function == "position" {
            return Expr::new(Kind::Position(along, Box::new(member)), Type::Number, node);
        }
        let distance = |steps: &Node| {
            let help = "choose among members with a variable for each";
            self.with_index_mode(true, |resolver| resolver.data(steps, "a number of steps", help))
        };
        let by = steps.map_or_else(|| member.number(1.0), distance);
        if by.constant().is_some_and(|by| by.fract() != 0.0) {
            return self.refuse(&by.source, format!("`{}` is not a whole number of steps", by.text()), "round it");
        }
        let (ty, cyclic) = (if by.ty == Type::Error { by.ty } else { member.ty }, function.ends_with("cyclic"));
        let by = Box::new(if function.starts_with("prev") { by.negated() } else { by });
        Expr::new(Kind::Step { along, from: Box::new(member), by, cyclic }, ty, node)
    }
}
