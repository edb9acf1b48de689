//! The product of sets that a declaration ranges over.

use std::sync::Arc;

use super::labels::{ABSENT, Labels};
use super::set::Set;
use crate::schema::Item;

/// A product of sets, in set order with the last index fastest. The product of none has one member.
#[derive(Clone, Default)]
pub struct Domain {
    factors: Vec<Arc<Set>>,
    roots: Vec<Arc<Labels>>,
}

impl Domain {
    pub(crate) fn new(factors: Vec<Arc<Set>>) -> Self {
        let roots = factors.iter().flat_map(|factor| factor.roots().iter().cloned()).collect();
        Self { factors, roots }
    }

    /// The sets of the product.
    pub fn factors(&self) -> &[Arc<Set>] {
        &self.factors
    }

    /// The root set of each index.
    pub fn roots(&self) -> &[Arc<Labels>] {
        &self.roots
    }

    /// The number of members, which may be far more than could be stored.
    pub(crate) fn exact_size(&self) -> u128 {
        self.factors.iter().fold(1, |size, factor| size.saturating_mul(factor.size().into()))
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        usize::try_from(self.exact_size()).unwrap_or(usize::MAX)
    }

    /// Each factor with the columns that it spans.
    fn parts(&self) -> impl Iterator<Item = (&Set, std::ops::Range<usize>)> {
        self.factors.iter().scan(0, |start, factor| {
            *start += factor.arity();
            Some((&**factor, *start - factor.arity()..*start))
        })
    }

    /// The position of a tuple. It saturates in a product too large to number.
    #[inline]
    pub fn position(&self, tuple: &[u32]) -> Option<u128> {
        self.parts().try_fold(0_u128, |position, (factor, columns)| match factor.find(&tuple[columns]) {
            ABSENT => None,
            inner => Some(position.saturating_mul(factor.size().into()).saturating_add(inner.into())),
        })
    }

    /// The first factor that does not hold its part of a tuple, with the columns of that part.
    pub(crate) fn refusing_factor(&self, tuple: &[u32]) -> Option<(&Set, std::ops::Range<usize>)> {
        self.parts().find(|(factor, columns)| factor.find(&tuple[columns.clone()]) == ABSENT)
    }

    /// Writes the tuple at a position.
    #[inline]
    pub fn write_tuple(&self, mut position: usize, tuple: &mut [u32]) {
        let mut end = tuple.len();
        for factor in self.factors.iter().rev() {
            let size = factor.size().max(1) as usize;
            end -= factor.arity();
            for column in 0..factor.arity() {
                tuple[end + column] = factor.member((position % size) as u32, column);
            }
            position /= size;
        }
    }

    /// The tuple at a position.
    pub fn tuple(&self, position: usize) -> Vec<u32> {
        let mut tuple = vec![0; self.roots.len()];
        self.write_tuple(position, &mut tuple);
        tuple
    }

    /// The labels of a tuple.
    pub fn labels(&self, tuple: &[u32]) -> Vec<String> {
        self.roots.iter().zip(tuple).map(|(root, member)| root.text(*member)).collect()
    }

    /// The name of an item's member at a position.
    pub fn member_name(&self, item: &Item, position: usize) -> String {
        item.member_name(&self.labels(&self.tuple(position)))
    }

    /// Whether both hold the same labels in the same order.
    pub fn same_as(&self, other: &Domain) -> bool {
        self.factors.len() == other.factors.len() && self.factors.iter().zip(&other.factors).all(|(a, b)| a.same_as(b))
    }

    /// `Plants (2) x Markets (3)`.
    pub(crate) fn describe(&self) -> String {
        let factors: Vec<_> = self.factors.iter().map(|set| format!("`{}` ({})", set.name(), set.size())).collect();
        factors.join(" x ")
    }
}
