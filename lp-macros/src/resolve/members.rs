//! Expressions that stand for a member of a set.

use lp_engine::schema::ItemId;

use super::Resolver;
use crate::ir::expr::{Expr, Kind, Label, Type};
use crate::ir::model::LabelType;
use crate::ir::syntax::{self, Node, bare, plain};

/// The value of `3` or `-3`.
pub fn written_integer(node: &Node) -> Option<i128> {
    match &bare(node).kind {
        syntax::Kind::Number(_, integer, _) => *integer,
        syntax::Kind::Negate(inner) => written_integer(inner).map(|integer| -integer),
        _ => None,
    }
}

impl Resolver<'_> {
    /// What kind of labels a root has, for a message.
    pub(super) fn holdings(&self, root: ItemId) -> String {
        match self.model.label_type(root) {
            LabelType::Text => "labels in quotes".to_owned(),
            LabelType::Integer(_) => "whole numbers".to_owned(),
            LabelType::Custom(rust) => format!("values of `{rust}`"),
        }
    }

    /// An expression as a member of the root of `set`. Whether it lies in `set` is checked later.
    pub(super) fn member(&mut self, node: &Node, set: ItemId) -> Expr {
        let (node, root) = (bare(node), self.model.root(set));
        let label = |label: Label| Expr::new(Kind::Label(label), Type::Member(root), node);
        match (&node.kind, self.model.label_type(root)) {
            (syntax::Kind::If(..), _) => self.branches(node, |resolver, branch| resolver.member(branch, set)),
            (syntax::Kind::Text(text), LabelType::Text) => label(Label::Text(text.clone())),
            (syntax::Kind::Text(_), _) => self.wrong_kind(node, "a label in quotes", set),
            (syntax::Kind::Rust(rust), LabelType::Custom(_)) => label(Label::Rust(rust.clone())),
            (_, LabelType::Integer(_)) if let Some(integer) = written_integer(node) => label(Label::Integer(integer)),
            (syntax::Kind::Name(name), LabelType::Custom(_)) if let Some(rust) = self.rust_constant(name) => {
                label(Label::Rust(rust))
            }
            (syntax::Kind::Name(name), labels) if self.is_unbound(name) => {
                let bind =
                    format!("bind it with `for {name} in {}`, or in the declaration's brackets", self.model.label(set));
                let help = match self.similar(name, false) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None if *labels == LabelType::Text && plain(name).len() > 2 => {
                        format!("write the label as \"{name}\", or {bind}")
                    }
                    None => bind,
                };
                self.refuse(node, format!("the index `{name}` is not bound here"), help)
            }
            (syntax::Kind::Name(name), _) if self.is_set_name(name) => {
                let help = format!(
                    "bind one, as in `sum(… for i in {name})` or `constraint c[i in {name}]`, and use `i` here"
                );
                self.refuse(node, format!("`{name}` is a whole set, but an index is one member"), help)
            }
            _ => {
                let value = self.with_index_mode(true, |resolver| resolver.value(node));
                self.as_member(value, set)
            }
        }
    }

    fn is_unbound(&self, name: &syntax::Name) -> bool {
        let is_known = self.scope.has(name) || self.item_named(name).is_some() || self.rust_constant(name).is_some();
        !is_known && !self.unread.contains(&name.to_string())
    }

    pub(super) fn as_member(&mut self, value: Expr, set: ItemId) -> Expr {
        let root = self.model.root(set);
        match value.ty {
            Type::Member(own) if own != root => value.wrap(Kind::Convert, Type::Member(root)),
            Type::Member(_) | Type::Error => value,
            Type::Linear => self.as_data(value, "an index", "choose among members with a variable for each"),
            Type::Number if self.model.holds_integers(root) => value.wrap(Kind::Locate, Type::Member(root)),
            Type::Number => self.wrong_kind(&value.source, "a number", set),
            Type::Truth => self.wrong_kind(&value.source, "a condition", set),
        }
    }

    /// A member that is only tested, so it may come from any root whose labels are of the same type.
    pub(super) fn tested_member(&mut self, node: &Node, set: ItemId) -> Expr {
        let member = self.member(node, set);
        self.comparable(member, set)
    }

    pub(super) fn comparable(&mut self, member: Expr, set: ItemId) -> Expr {
        match &member.kind {
            Kind::Convert(inner)
                if let Some(own) = inner.root()
                    && !self.model.are_comparable(own, self.model.root(set)) =>
            {
                let holdings = self.holdings(own);
                self.wrong_kind(
                    &member.source,
                    &format!("from `{}`, which holds {holdings}", self.model.label(own)),
                    set,
                )
            }
            _ => member,
        }
    }

    fn wrong_kind(&mut self, node: &Node, kind: &str, set: ItemId) -> Expr {
        let (name, holdings) = (self.model.label(set), self.holdings(self.model.root(set)));
        let help = if self.model.label_type(self.model.root(set)) == &LabelType::Text {
            format!("use a member, such as `first({name})`; a set of numbers is declared as `set {name}: u32;`")
        } else {
            format!("use a member, such as `first({name})`")
        };
        self.refuse(node, format!("`{}` is {kind}, but `{name}` holds {holdings}", node.brief()), help)
    }
}
