//! The members of a set, as data.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::ops::{Range, RangeInclusive};

use super::account::Account;
use super::{IntoKey, Key, List};

/// The members of a set, in order. `K` has the type of each part: `(String,)`, `(u32, u32)`.
///
/// It comes from an array, a slice, a `Vec`, a range, a standard set or `collect()`. A member that is listed twice
/// is an error when the model is built.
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
    /// That of the reading that it came from.
    pub(crate) account: Option<Account>,
}

impl<K: Key> Set<K> {
    /// An empty set.
    pub fn new() -> Self {
        Self::from_members(Vec::new())
    }

    pub(crate) fn from_members(members: Vec<K>) -> Self {
        Self { members: members.into(), account: None }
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
        if self.members.find(&member).is_none() {
            self.members.push(member);
        }
    }

    /// Takes a member out. Its entries in tables must be taken out too.
    pub fn remove(&mut self, member: impl IntoKey<K>) {
        let member = member.into_key();
        self.members = self.members.keys.iter().filter(|other| **other != member).cloned().collect::<Vec<_>>().into();
    }

    /// Keeps the members that pass a test.
    pub fn retain(&mut self, mut keep: impl FnMut(&K::Labels) -> bool) {
        let kept = self.members.keys.iter().filter(|member| keep(&K::clone(member).into_labels()));
        self.members = kept.cloned().collect::<Vec<_>>().into();
    }

    /// The members, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = K::Labels> {
        self.members.keys.iter().cloned().map(K::into_labels)
    }
}

impl<K: Key> Default for Set<K> {
    fn default() -> Self {
        Self::new()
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
