//! Rows or columns filed by their number of entries, so that the sparsest are found at once.

use super::NONE;
use crate::linalg::sparse::reset;

/// Doubly linked lists. Node `items + count` is the head of the list of that count.
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    items: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Buckets {
    /// Empties all lists, for `items` items with counts up to the same number.
    pub fn reset(&mut self, items: usize) {
        self.items = items;
        reset(&mut self.next, 2 * items + 2, NONE);
        reset(&mut self.previous, items, NONE);
    }

    #[inline]
    pub fn insert(&mut self, item: usize, count: usize) {
        let head = self.items + count;
        let next = std::mem::replace(&mut self.next[head], item as u32);
        (self.previous[item], self.next[item]) = (head as u32, next);
        if let Some(previous) = self.previous.get_mut(next as usize) {
            *previous = item as u32;
        }
    }

    #[inline]
    pub fn remove(&mut self, item: usize) {
        let (previous, next) = (self.previous[item], self.next[item]);
        self.next[previous as usize] = next;
        if let Some(link) = self.previous.get_mut(next as usize) {
            *link = previous;
        }
    }

    #[inline]
    pub fn refile(&mut self, item: usize, count: usize) {
        self.remove(item);
        self.insert(item, count);
    }

    /// The items filed under `count`.
    #[inline]
    pub fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let after = |node: usize| Some(self.next[node]).filter(|&next| next != NONE).map(|next| next as usize);
        std::iter::successors(after(self.items + count), move |&item| after(item))
    }
}
