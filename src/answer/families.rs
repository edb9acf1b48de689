//! The fields of a solution: indexed variables, `let`s and constraints.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, Index, RangeBounds, RangeInclusive};

use lp_engine::Domain;
use lp_engine::schema::ItemId;

use super::{Answer, Column, Field, Linear, Priced, Row};
use crate::data::{IntoKey, Key, keys_of, no_such_member, position_in};
use crate::{Curve, Error};

#[derive(Clone)]
struct Family<K> {
    answer: Answer,
    item: ItemId,
    domain: Domain,
    key: PhantomData<K>,
}

impl<K: Key> Family<K> {
    fn new(answer: &Answer, item: ItemId) -> Self {
        Self { answer: answer.clone(), item, domain: answer.store().domain(item), key: PhantomData }
    }

    fn find(&self, labels: impl IntoKey<K>) -> Option<usize> {
        position_in(&self.domain, &labels.into_key())
    }

    #[track_caller]
    fn expect(&self, labels: impl IntoKey<K>) -> usize {
        let key = labels.into_key();
        match position_in(&self.domain, &key) {
            Some(member) => member,
            None => no_such_member(&key, &self.answer.store().item(self.item).describe()),
        }
    }

    fn labels(&self) -> impl ExactSizeIterator<Item = K::Labels> {
        keys_of::<K>(&self.domain).map(K::into_labels)
    }

    /// The column or row of a member.
    fn position(&self, member: usize) -> usize {
        self.answer.store().positions(self.item).start + member
    }
}

/// The values of an indexed `let` or variable: `plan.inflow["a"]`, `plan.ship[("Seattle", "Miami")]`.
///
/// Indexing panics for labels that are not a member; [`Values::get`] does not.
#[derive(Clone)]
pub struct Values<K>(Family<K>);

impl<K: Key> Values<K> {
    /// The value of a member, if it is one.
    pub fn get(&self, labels: impl IntoKey<K>) -> Option<f64> {
        self.0.find(labels).map(|member| self.values()[member])
    }

    /// The labels and the value of each member, in set order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (K::Labels, f64)> {
        self.0.labels().zip(self.values().iter().copied())
    }

    /// The values alone, in set order.
    pub fn values(&self) -> &[f64] {
        self.0.answer.values_of(self.0.item)
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.values().len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<K: Key, Q: IntoKey<K>> Index<Q> for Values<K> {
    type Output = f64;

    #[track_caller]
    fn index(&self, labels: Q) -> &f64 {
        &self.values()[self.0.expect(labels)]
    }
}

impl<K: Key> fmt::Debug for Values<K> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map()
            .entries(keys_of::<K>(&self.0.domain).map(|key| key.texts().join(", ")).zip(self.values()))
            .finish()
    }
}

/// An indexed variable in a solution: its [`Values`], and what else is known of each member.
///
/// The methods panic for labels that are not a member; [`Variables::column`] does not.
#[derive(Clone)]
pub struct Variables<K, M = Linear>(Values<K>, PhantomData<M>);

impl<K: Key, M> Variables<K, M> {
    fn at(&self, member: usize) -> Column<M> {
        Column { answer: self.0.0.answer.cast(), position: self.0.0.position(member) }
    }

    /// A member, if it is one.
    pub fn column(&self, labels: impl IntoKey<K>) -> Option<Column<M>> {
        self.0.0.find(labels).map(|member| self.at(member))
    }

    /// See [`Column::reduced_cost`].
    #[track_caller]
    pub fn reduced_cost(&self, labels: impl IntoKey<K>) -> f64
    where
        M: Priced,
    {
        self.at(self.0.0.expect(labels)).reduced_cost()
    }

    /// See [`Column::cost_range`].
    #[track_caller]
    pub fn cost_range(&self, labels: impl IntoKey<K>) -> Result<RangeInclusive<f64>, Error>
    where
        M: Priced,
    {
        self.at(self.0.0.expect(labels)).cost_range()
    }

    /// See [`Column::cost_curve`].
    #[track_caller]
    pub fn cost_curve(&self, labels: impl IntoKey<K>, interval: impl RangeBounds<f64>) -> Result<Curve, Error>
    where
        M: Priced,
    {
        self.at(self.0.0.expect(labels)).cost_curve(interval)
    }
}

impl<K, M> Deref for Variables<K, M> {
    type Target = Values<K>;

    fn deref(&self) -> &Values<K> {
        &self.0
    }
}

impl<K: Key, M> fmt::Debug for Variables<K, M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// An indexed constraint in a solution: `plan.meet.dual("Chicago")`.
///
/// The methods that give a number panic for labels that are not a member; [`Rows::get`] does not.
#[derive(Clone)]
pub struct Rows<K, M = Linear>(Family<K>, PhantomData<M>);

impl<K: Key, M> Rows<K, M> {
    fn at(&self, member: usize) -> Row<M> {
        Row { answer: self.0.answer.cast(), position: self.0.position(member) }
    }

    /// A member, if it is one.
    pub fn get(&self, labels: impl IntoKey<K>) -> Option<Row<M>> {
        self.0.find(labels).map(|member| self.at(member))
    }

    /// The labels of each member with its row, in set order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (K::Labels, Row<M>)> {
        self.0.labels().enumerate().map(|(member, labels)| (labels, self.at(member)))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.0.domain.size()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// See [`Row::dual`].
    #[track_caller]
    pub fn dual(&self, labels: impl IntoKey<K>) -> f64
    where
        M: Priced,
    {
        self.at(self.0.expect(labels)).dual()
    }

    /// See [`Row::rhs_range`].
    #[track_caller]
    pub fn rhs_range(&self, labels: impl IntoKey<K>) -> Result<RangeInclusive<f64>, Error>
    where
        M: Priced,
    {
        self.at(self.0.expect(labels)).rhs_range()
    }

    /// See [`Row::rhs_curve`].
    #[track_caller]
    pub fn rhs_curve(&self, labels: impl IntoKey<K>, interval: impl RangeBounds<f64>) -> Result<Curve, Error>
    where
        M: Priced,
    {
        self.at(self.0.expect(labels)).rhs_curve(interval)
    }

    /// See [`Row::slack`].
    #[track_caller]
    pub fn slack(&self, labels: impl IntoKey<K>) -> f64 {
        self.at(self.0.expect(labels)).slack()
    }

    /// See [`Row::activity`].
    #[track_caller]
    pub fn activity(&self, labels: impl IntoKey<K>) -> f64 {
        self.at(self.0.expect(labels)).activity()
    }
}

impl<K: Key, M> fmt::Debug for Rows<K, M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries((0..self.len()).map(|member| self.at(member))).finish()
    }
}

impl Field for f64 {
    fn read(answer: &Answer, item: ItemId) -> Self {
        answer.values_of(item)[0]
    }
}

impl<M> Field for Row<M> {
    fn read(answer: &Answer, item: ItemId) -> Self {
        Self { answer: answer.cast(), position: answer.store().positions(item).start }
    }
}

impl<M> Field for Option<Row<M>> {
    fn read(answer: &Answer, item: ItemId) -> Self {
        (!answer.store().positions(item).is_empty()).then(|| Row::read(answer, item))
    }
}

impl<K: Key> Field for Values<K> {
    fn read(answer: &Answer, item: ItemId) -> Self {
        Self(Family::new(answer, item))
    }
}

impl<K: Key, M> Field for Variables<K, M> {
    fn read(answer: &Answer, item: ItemId) -> Self {
        Self(Values::read(answer, item), PhantomData)
    }
}

impl<K: Key, M> Field for Rows<K, M> {
    fn read(answer: &Answer, item: ItemId) -> Self {
        Self(Family::new(answer, item), PhantomData)
    }
}
