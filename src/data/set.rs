//! The members of a set, as data.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt;
use std::ops::{Range, RangeInclusive};

use super::account::Account;
use super::key::Split;
use super::{IntoKey, Key, List};

/// The members of a set, in order. `K` has the type of each part: `(String,)`, `(u32, u32)`.
///
/// It comes from an array, a slice, a `Vec`, a range, a standard set or `collect()`. A member that is listed twice
/// is an error when the model is built.
///
/// An indexed set is the set of its tuples, indices first. It also comes from a map of lists of single members, and
/// from any lists by [`Set::from_lists`].
///
/// ```
/// let mut arcs: lp_dsl::Set<(String, String)> = [("s", "a"), ("a", "t")].into();
/// arcs.insert(("s", "t"));
/// assert!(arcs.contains(("s", "t")));
/// assert_eq!(arcs.len(), 3);
/// ```
#[derive(Clone)]
pub struct Set<K> {
    pub(crate) members: List<K>,
    /// It stands for the default that the model declares, and has its members once a model has been built from it.
    pub(crate) is_left_out: bool,
    /// That of the reading that it came from.
    pub(crate) account: Option<Account>,
}

impl<K: Key> Set<K> {
    /// An empty set.
    pub fn new() -> Self {
        Self::from_members(Vec::new())
    }

    pub(crate) fn from_members(members: Vec<K>) -> Self {
        Self { members: members.into(), is_left_out: false, account: None }
    }

    /// An indexed set, from the members that each index has.
    ///
    /// ```
    /// let before: lp_dsl::Set<(String, String)> =
    ///     lp_dsl::Set::from_lists([("pour", vec!["dig"]), ("roof", vec!["frame", "wire"])]);
    /// assert!(before.contains(("roof", "wire")));
    /// ```
    pub fn from_lists<Index: Clone, L: IntoIterator, const PARTS: usize>(
        lists: impl IntoIterator<Item = (Index, L)>,
    ) -> Self
    where
        K: Split<Index, L::Item, PARTS>,
    {
        let tuples = |(index, list): (Index, L)| list.into_iter().map(move |member| K::joined(index.clone(), member));
        Self::from_members(lists.into_iter().flat_map(tuples).collect())
    }

    fn members_mut(&mut self) -> &mut List<K> {
        self.is_left_out = false;
        &mut self.members
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.keys.len()
    }

    /// Whether it has no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether this is a member.
    pub fn contains(&self, member: impl IntoKey<K>) -> bool {
        self.members.find(&member.into_key()).is_some()
    }

    /// Adds a member at the end, unless it is one already.
    pub fn insert(&mut self, member: impl IntoKey<K>) {
        let member = member.into_key();
        if self.members_mut().find(&member).is_none() {
            self.members.push(member);
        }
    }

    /// Takes a member out. Its entries in tables must be taken out too.
    pub fn remove(&mut self, member: impl IntoKey<K>) {
        let member = member.into_key();
        *self.members_mut() =
            self.members.keys.iter().filter(|other| **other != member).cloned().collect::<Vec<_>>().into();
    }

    /// Keeps the members that pass a test.
    pub fn retain(&mut self, mut keep: impl FnMut(&K::Labels) -> bool) {
        let kept = self.members.keys.iter().filter(|member| keep(&K::clone(member).into_labels()));
        *self.members_mut() = kept.cloned().collect::<Vec<_>>().into();
    }

    /// The members, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = K::Labels> {
        self.members.keys.iter().cloned().map(K::into_labels)
    }
}

impl<K: Key> Default for Set<K> {
    /// An empty set. As the data of a set that declares a `default`, it stands for that default until it is changed.
    fn default() -> Self {
        Self { is_left_out: true, ..Self::new() }
    }
}

impl<K: Key> PartialEq for Set<K> {
    fn eq(&self, other: &Self) -> bool {
        self.members.keys == other.members.keys
    }
}

impl<K: Key> fmt::Debug for Set<K> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.members.keys.iter().map(|member| member.texts().join(", "))).finish()
    }
}

impl<K: Key, Q: IntoKey<K>> FromIterator<Q> for Set<K> {
    fn from_iter<I: IntoIterator<Item = Q>>(members: I) -> Self {
        Self::from_members(members.into_iter().map(Q::into_key).collect())
    }
}

impl<K: Key, Q: IntoKey<K>> Extend<Q> for Set<K> {
    fn extend<I: IntoIterator<Item = Q>>(&mut self, members: I) {
        members.into_iter().for_each(|member| self.insert(member));
    }
}

impl<K: Key, Q: IntoKey<K> + Clone> From<&[Q]> for Set<K> {
    fn from(members: &[Q]) -> Self {
        members.iter().cloned().collect()
    }
}

macro_rules! from_collections {
    ($([$($generics:tt)*] $collection:ty;)*) => {$(
        impl<K: Key, Q: IntoKey<K>, $($generics)*> From<$collection> for Set<K>
        where
            $collection: IntoIterator<Item = Q>,
        {
            fn from(members: $collection) -> Self {
                members.into_iter().collect()
            }
        }
    )*};
}

from_collections! {
    [const N: usize] [Q; N];
    [] Vec<Q>;
    [] BTreeSet<Q>;
    [S] HashSet<Q, S>;
    [] Range<Q>;
    [] RangeInclusive<Q>;
}

impl<K: Key + Split<Index, L::Item, 1>, Index: Clone, L: IntoIterator> From<BTreeMap<Index, L>> for Set<K> {
    fn from(lists: BTreeMap<Index, L>) -> Self {
        Self::from_lists(lists)
    }
}

impl<K: Key + Split<Index, L::Item, 1>, Index: Clone, L: IntoIterator, S> From<HashMap<Index, L, S>> for Set<K> {
    fn from(lists: HashMap<Index, L, S>) -> Self {
        Self::from_lists(lists)
    }
}
