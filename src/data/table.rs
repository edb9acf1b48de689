//! The values of a parameter, as data.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use lp_engine::{ABSENT, Domain, Layer, Values};

use super::account::Account;
use super::{IntoData, IntoKey, Key, List};

/// The values of an indexed parameter. `K` has the type of each index: `(String,)`, `(String, i64)`.
///
/// It comes from an array, a slice or a `Vec` of `(labels, value)` pairs, from a map, or from `collect()`, and is
/// matched with the model's sets by label. [`Table::in_order`] takes values without labels.
///
/// ```
/// let mut cost: lp_dsl::Table<(String, i64)> = [(("Seattle", 1), 2.5), (("Seattle", 2), 1.7)].into();
/// cost.set(("Miami", 1), 4.0);
/// cost[("Seattle", 2)] += 1.0;
/// assert_eq!(cost.get(("Seattle", 2)), Some(&2.7));
/// ```
#[derive(Clone)]
pub struct Table<K, V = f64> {
    ordered: Option<Ordered<V>>,
    /// Entries with labels. They overrule the ordered values.
    keys: List<K>,
    values: Arc<Vec<V>>,
    /// That of the reading that it came from.
    pub(crate) account: Option<Account>,
}

#[derive(Clone)]
struct Ordered<V> {
    values: Arc<Vec<V>>,
    /// The members that they were matched with when a model was first built from them.
    members: Option<Domain>,
}

/// The position of some labels in a domain.
pub(crate) fn position_in<K: Key>(domain: &Domain, key: &K) -> Option<usize> {
    let tuple = key.locate(domain.roots());
    if tuple.as_ref().contains(&ABSENT) { None } else { domain.position(tuple.as_ref())?.try_into().ok() }
}

/// The labels of each member of a domain.
pub(crate) fn keys_of<K: Key>(domain: &Domain) -> impl ExactSizeIterator<Item = K> {
    let mut tuple = vec![0; K::ARITY];
    (0..domain.size()).map(move |position| {
        domain.write_tuple(position, &mut tuple);
        K::at(domain.roots(), &tuple).expect("the macro gives a field the types of its sets")
    })
}

impl<K: Key, V: Clone> Table<K, V> {
    /// A table with no entries.
    pub fn new() -> Self {
        Self { ordered: None, keys: Vec::new().into(), values: Arc::default(), account: None }
    }

    /// One value for each member, in set order with the last index fastest.
    ///
    /// The values take their labels when a model is built from them, and keep them if its sets change later.
    /// Until then, only entries made by [`Table::set`] can be read.
    pub fn in_order(values: impl IntoIterator<Item = impl IntoData<V>>) -> Self {
        let values = Arc::new(values.into_iter().map(IntoData::into_data).collect());
        Self { ordered: Some(Ordered { values, members: None }), ..Self::new() }
    }

    pub(crate) fn from_entries(entries: impl IntoIterator<Item = (K, V)>) -> Self {
        let (keys, values): (Vec<K>, Vec<V>) = entries.into_iter().unzip();
        Self { keys: keys.into(), values: Arc::new(values), ..Self::new() }
    }

    fn ordered_position(&self, key: &K) -> Option<usize> {
        position_in(self.ordered.as_ref()?.members.as_ref()?, key)
    }

    fn find(&self, key: &K) -> Option<&V> {
        match self.keys.find(key) {
            Some(place) => self.values.get(place),
            None => self.ordered.as_ref()?.values.get(self.ordered_position(key)?),
        }
    }

    fn find_mut(&mut self, key: &K) -> Option<&mut V> {
        if let Some(place) = self.keys.find(key) {
            return Arc::make_mut(&mut self.values).get_mut(place);
        }
        let position = self.ordered_position(key)?;
        Arc::make_mut(&mut self.ordered.as_mut()?.values).get_mut(position)
    }

    /// The value of an entry.
    pub fn get(&self, labels: impl IntoKey<K>) -> Option<&V> {
        self.find(&labels.into_key())
    }

    /// Changes the value of an entry, or adds one.
    pub fn set(&mut self, labels: impl IntoKey<K>, value: impl IntoData<V>) {
        let (key, value) = (labels.into_key(), value.into_data());
        if let Some(slot) = self.find_mut(&key) {
            *slot = value;
        } else {
            self.keys.push(key);
            Arc::make_mut(&mut self.values).push(value);
        }
    }

    /// Takes an entry out.
    pub fn remove(&mut self, labels: impl IntoKey<K>) {
        let unwanted = labels.into_key();
        self.keep(|key, _| *key != unwanted);
    }

    /// Keeps the entries that pass a test.
    pub fn retain(&mut self, mut keep: impl FnMut(&K::Labels, &V) -> bool) {
        self.keep(|key, value| keep(&key.clone().into_labels(), value));
    }

    fn keep(&mut self, mut keep: impl FnMut(&K, &V) -> bool) {
        let kept = self.entries().filter(|(key, value)| keep(key, value));
        let (keys, values): (Vec<K>, Vec<V>) = kept.map(|(key, value)| (key, value.clone())).unzip();
        let ordered = self.ordered.take().filter(|ordered| ordered.members.is_none());
        *self = Self { ordered, keys: keys.into(), values: Arc::new(values), account: self.account.take() };
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (K, &V)> {
        let ordered = self.ordered.iter().flat_map(|it| it.members.iter().flat_map(keys_of::<K>).zip(it.values.iter()));
        let labelled = self.keys.keys.iter().cloned().zip(self.values.iter());
        ordered.filter(|(key, _)| self.values.is_empty() || self.keys.find(key).is_none()).chain(labelled)
    }

    /// The entries that have labels.
    pub fn iter(&self) -> impl Iterator<Item = (K::Labels, &V)> {
        self.entries().map(|(key, value)| (key.into_labels(), value))
    }

    /// The values that have no labels yet.
    pub(crate) fn unlabelled(&self) -> Option<&[V]> {
        self.ordered.as_ref().filter(|ordered| ordered.members.is_none()).map(|ordered| &ordered.values[..])
    }

    /// Gives the ordered values the labels of the members that they were matched with.
    pub(crate) fn label(&mut self, members: impl FnOnce() -> Domain) {
        if let Some(ordered) = &mut self.ordered {
            ordered.members.get_or_insert_with(members);
        }
    }

    pub(crate) fn layers(&self, convert: impl Fn(&Arc<Vec<V>>) -> Values<'static>) -> Vec<Layer<'_>> {
        let ordered = self
            .ordered
            .iter()
            .map(|it| Layer { keys: it.members.as_ref().map(|it| it as _), values: convert(&it.values) });
        let has_labelled = !self.values.is_empty() || self.ordered.is_none();
        ordered.chain(has_labelled.then(|| Layer { keys: Some(&self.keys), values: convert(&self.values) })).collect()
    }
}

#[track_caller]
pub(crate) fn no_such_member<K: Key>(key: &K, owner: &str) -> ! {
    panic!("{owner} has no entry for [{}]", key.texts().join(", "))
}

impl<K: Key, V: Clone, Q: IntoKey<K>> Index<Q> for Table<K, V> {
    type Output = V;

    /// # Panics
    /// If there is no such entry.
    #[track_caller]
    fn index(&self, labels: Q) -> &V {
        let key = labels.into_key();
        let Some(value) = self.find(&key) else { no_such_member(&key, "the table") };
        value
    }
}

impl<K: Key, V: Clone, Q: IntoKey<K>> IndexMut<Q> for Table<K, V> {
    #[track_caller]
    fn index_mut(&mut self, labels: Q) -> &mut V {
        let key = labels.into_key();
        let Some(value) = self.find_mut(&key) else { no_such_member(&key, "the table") };
        value
    }
}

impl<K: Key, V: Clone> Default for Table<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Key, V: Clone + fmt::Display> fmt::Debug for Table<K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |value: &V| {
            let text = value.to_string();
            fmt::from_fn(move |out| out.write_str(&text))
        };
        if let Some(values) = self.unlabelled() {
            out.debug_list().entries(values.iter().map(shown)).finish()?;
            if self.values.is_empty() {
                return Ok(());
            }
        }
        out.debug_map().entries(self.entries().map(|(key, value)| (key.texts().join(", "), shown(value)))).finish()
    }
}

impl<K: Key, V: Clone, Q: IntoKey<K>, W: IntoData<V>> FromIterator<(Q, W)> for Table<K, V> {
    fn from_iter<I: IntoIterator<Item = (Q, W)>>(entries: I) -> Self {
        Self::from_entries(entries.into_iter().map(|(key, value)| (key.into_key(), value.into_data())))
    }
}

impl<K: Key, V: Clone, Q: IntoKey<K>, W: IntoData<V>> Extend<(Q, W)> for Table<K, V> {
    fn extend<I: IntoIterator<Item = (Q, W)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(labels, value)| self.set(labels, value));
    }
}

impl<K: Key, V: Clone, Q: IntoKey<K> + Clone, W: IntoData<V> + Clone> From<&[(Q, W)]> for Table<K, V> {
    fn from(entries: &[(Q, W)]) -> Self {
        entries.iter().cloned().collect()
    }
}

macro_rules! from_collections {
    ($([$($generics:tt)*] $collection:ty;)*) => {$(
        impl<K: Key, V: Clone, Q: IntoKey<K>, W: IntoData<V>, $($generics)*> From<$collection> for Table<K, V> {
            fn from(entries: $collection) -> Self {
                entries.into_iter().collect()
            }
        }
    )*};
}

from_collections! {
    [const N: usize] [(Q, W); N];
    [] Vec<(Q, W)>;
    [] BTreeMap<Q, W>;
    [S] HashMap<Q, W, S>;
}
