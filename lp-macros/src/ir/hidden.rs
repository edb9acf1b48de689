//! The items and indices that the compiler adds to serve a declaration.

use lp_engine::schema::ItemId;
use proc_macro2::Ident;

use super::diagnostics::Extent;
use super::expr::{self, Clause, Expr, Label, Query, Range, Type};
use super::model::{Domain, Index, Item, Kind, Model};
use super::syntax::{Node, name_node};

impl Model {
    /// The declaration that an item serves, or else the item itself.
    pub fn owner(&self, id: ItemId) -> ItemId {
        self.items[id].owner.unwrap_or(id)
    }

    pub fn is_nonconvex(&self, id: ItemId) -> bool {
        self.items[self.owner(id)].attributes.nonconvex.is_some()
    }

    /// The declarations, each after those that it names, and then the hidden items that there are so far.
    pub fn all_in_order(&self) -> Vec<ItemId> {
        self.order.iter().copied().chain((0..self.items.len()).filter(|id| self.items[*id].is_hidden())).collect()
    }

    /// Adds an item that serves `owner`, and takes its name.
    pub fn add_hidden(&mut self, owner: ItemId, at: Extent, domain: Domain, kind: Kind) -> ItemId {
        let (Item { name, label, origin, .. }, owner) = (&self.items[owner], Some(self.owner(owner)));
        self.items.push(Item {
            label: label.clone(),
            origin: *origin,
            owner,
            at,
            domain,
            kind,
            ..Item::new(name, None)
        });
        self.items.len() - 1
    }

    /// Adds a variable or a constraint that serves `owner`, under a name of its own such as `cost.max2`.
    pub fn add_numbered(&mut self, owner: ItemId, job: &str, at: Extent, domain: Domain, kind: Kind) -> ItemId {
        let owner = self.owner(owner);
        let is_like = |item: &&Item| {
            item.owner == Some(owner) && std::mem::discriminant(&item.kind) == std::mem::discriminant(&kind)
        };
        let number = self.items.iter().filter(is_like).count() + 1;
        let id = self.add_hidden(owner, at, domain, kind);
        self.items[id].label += &format!(".{job}{number}");
        id
    }

    /// A loop over the whole numbers from `first` to `last`, and the one that it is at.
    pub fn counter(&mut self, first: usize, last: usize, source: &Node) -> (Query, Expr) {
        let (index, root) = (self.indices.len(), self.integers);
        let node = name_node(&Ident::new("case", source.at.start).into());
        self.indices.push(Index { node, set: root, root, sequence: None, is_ignored: true });
        let value = self.index_expr(index).wrap(expr::Kind::Value, Type::Number);
        let range = Range(Box::new([first, last, 1].map(|part| value.number(part as f64))));
        let test = Expr::new(expr::Kind::Between(Box::new(value.clone()), range), Type::Truth, source);
        (Query { indices: vec![index], clauses: vec![Clause { test, generates: true }] }, value)
    }

    /// What a helper variable within the loops and conditions `around` ranges over, and its member there.
    pub fn indexed(&mut self, around: &Query, source: &Node) -> (Query, Vec<Expr>) {
        if !around.indices.is_empty() || around.clauses.is_empty() {
            return (around.clone(), self.index_exprs(&around.indices));
        }
        // A lone helper under a condition ranges over a set with one member or none.
        let zero = Expr::new(expr::Kind::Label(Label::Integer(0)), Type::Member(self.integers), source);
        (self.counter(0, 0, source).0.then(around), vec![zero])
    }
}
