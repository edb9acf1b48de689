//! Reaches the fields of a model's data, whatever their types.

use std::any::Any;
use std::fmt::{self, Display};
use std::sync::Arc;

use lp_engine::schema::{ItemId, Kind, Schema};
use lp_engine::{Given, Layer, Matrix, Member, Program, Store, Values};

use super::numbers::{FromWhole, Number};
use super::{Key, List, Set, Table, keys_of};

/// The data type of a model, which also carries its description and its loops.
pub trait Data: Program + Clone {
    fn schema() -> &'static Schema<'static>;
    fn matrix() -> Option<&'static Matrix<'static>>;
    /// Shows the visitor an item's field, if it has one.
    fn visit<'d>(&'d self, item: ItemId, visitor: &mut impl Visitor<'d>);
    fn visit_mut(&mut self, item: ItemId, visitor: &mut impl VisitorMut);
}

/// Whether a parameter's values of type `V` are numbers or members of a set. An integer could be either.
pub trait Meaning<V> {
    fn values(values: &Arc<Vec<V>>) -> Values<'static>;
}

pub struct OfNumbers;
pub struct OfMembers;

impl<V: Number + FromWhole + 'static> Meaning<V> for OfNumbers {
    fn values(values: &Arc<Vec<V>>) -> Values<'static> {
        let shared = (values as &dyn Any).downcast_ref::<Arc<Vec<f64>>>().cloned();
        Values::Numbers(shared.unwrap_or_else(|| Arc::new(values.iter().map(|value| value.number()).collect())))
    }
}

impl<V: Member> Meaning<V> for OfMembers {
    fn values(values: &Arc<Vec<V>>) -> Values<'static> {
        Values::Members(Box::new(List::from(values.iter().map(|value| (value.clone(),)).collect::<Vec<_>>())))
    }
}

pub trait Visitor<'d> {
    fn set<K: Key>(&mut self, set: &'d Set<K>);
    fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &'d Table<K, V>, meaning: M);
    fn value<V: Clone + Display, M: Meaning<V>>(&mut self, value: Option<&'d V>, meaning: M);

    /// A set whose members stand in the model as Rust.
    fn listed<T: Member>(&mut self, _members: Vec<(T,)>) {}

    fn scalar<V: Clone + Display, M: Meaning<V>>(&mut self, value: &'d V, meaning: M) {
        self.value(Some(value), meaning);
    }

    fn optional<V: Clone + Display, M: Meaning<V>>(&mut self, value: &'d Option<V>, meaning: M) {
        self.value(value.as_ref(), meaning);
    }
}

pub trait VisitorMut {
    fn set<K: Key>(&mut self, _set: &mut Set<K>) {}
    fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &mut Table<K, V>, meaning: M);
    fn scalar<V: Clone + Display, M: Meaning<V>>(&mut self, _value: &mut V, _meaning: M) {}
    fn optional<V: Clone + Display, M: Meaning<V>>(&mut self, _value: &mut Option<V>, _meaning: M) {}
}

struct Giver<'d, 'n> {
    name: &'n str,
    is_root: bool,
    has_default: bool,
    given: Given<'d>,
}

impl Giver<'_, '_> {
    fn root<K: Key>(&mut self, members: List<K>) {
        self.given = Given::Labels(K::root(self.name, &members.keys), Box::new(members));
    }
}

impl<'d> Visitor<'d> for Giver<'d, '_> {
    fn set<K: Key>(&mut self, set: &'d Set<K>) {
        if set.is_left_out && self.has_default {
            self.given = Given::LeftOut;
        } else if self.is_root {
            self.root(set.members.clone());
        } else {
            self.given = Given::Tuples(&set.members);
        }
    }

    fn listed<T: Member>(&mut self, members: Vec<(T,)>) {
        self.root(members.into());
    }

    fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &'d Table<K, V>, _: M) {
        self.given = Given::Table(table.layers(M::values));
    }

    fn value<V: Clone + Display, M: Meaning<V>>(&mut self, value: Option<&'d V>, _: M) {
        let layer = |value: &V| Layer { keys: None, values: M::values(&Arc::new(vec![value.clone()])) };
        self.given = Given::Table(value.map(layer).into_iter().collect());
    }
}

pub fn given<'d, D: Data>(data: &'d D, item: ItemId, name: &str) -> Given<'d> {
    let own = &D::schema().items[item];
    let (is_root, has_default) = (matches!(own.kind, Kind::Root(_)), own.default_set.is_some());
    let mut giver = Giver { name, is_root, has_default, given: Given::Table(Vec::new()) };
    data.visit(item, &mut giver);
    giver.given
}

/// Gives tables that came in set order their labels, and sets that were left out their members.
pub fn label_tables<D: Data>(data: &mut D, store: &Store) {
    struct Labeller<'s>(&'s Store<'s>, ItemId);

    impl VisitorMut for Labeller<'_> {
        fn set<K: Key>(&mut self, set: &mut Set<K>) {
            if set.is_left_out && self.0.item(self.1).default_set.is_some() {
                set.members = keys_of(&self.0.domain_of(&[self.1])).collect::<Vec<K>>().into();
            }
        }

        fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &mut Table<K, V>, _: M) {
            table.label(|| self.0.domain(self.1));
        }
    }

    (0..D::schema().items.len()).for_each(|item| data.visit_mut(item, &mut Labeller(store, item)));
}

/// Each label once, in the order in which they first come.
pub fn distinct<T: Member>(labels: impl Iterator<Item = T>) -> Vec<(T,)> {
    let mut seen = std::collections::HashSet::new();
    labels.filter(|label| seen.insert(label.clone())).map(|label| (label,)).collect()
}

/// A scalar of the data, for `Debug`. Its type may have only `Display`.
pub fn shown<V: Display>(value: Option<&V>) -> impl fmt::Debug {
    fmt::from_fn(move |out| value.map_or(&"default" as &dyn Display, |value| value).fmt(out))
}

pub fn debug_data<D: Data>(data: &D, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    struct Printer<'p, 'a, 'b>(&'p mut fmt::DebugStruct<'a, 'b>, &'p str);

    impl<'d> Visitor<'d> for Printer<'_, '_, '_> {
        fn set<K: Key>(&mut self, set: &'d Set<K>) {
            self.0.field(self.1, set);
        }

        fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &'d Table<K, V>, _: M) {
            self.0.field(self.1, table);
        }

        fn value<V: Clone + Display, M: Meaning<V>>(&mut self, value: Option<&'d V>, _: M) {
            self.0.field(self.1, &shown(value));
        }
    }

    let mut fields = out.debug_struct(&format!("{}Data", D::schema().name));
    D::schema().items.iter().enumerate().for_each(|(id, item)| data.visit(id, &mut Printer(&mut fields, item.name)));
    fields.finish()
}
