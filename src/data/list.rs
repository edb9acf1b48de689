//! Keys in order. Copies share them until one is changed, so a model can try new data and fall back on the old.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use lp_engine::{Keys, Labels};

use super::Key;

pub(crate) struct List<K> {
    pub keys: Arc<Vec<K>>,
    /// Made at the first search; building a model needs none.
    places: OnceLock<HashTable<usize>>,
}

impl<K> Clone for List<K> {
    fn clone(&self) -> Self {
        Self { keys: Arc::clone(&self.keys), places: OnceLock::new() }
    }
}

impl<K> From<Vec<K>> for List<K> {
    fn from(keys: Vec<K>) -> Self {
        Self { keys: Arc::new(keys), places: OnceLock::new() }
    }
}

fn hash<K: Key>(key: &K) -> u64 {
    FixedState::default().hash_one(key)
}

impl<K: Key> List<K> {
    pub fn find(&self, key: &K) -> Option<usize> {
        let places = self.places.get_or_init(|| {
            let mut places = HashTable::with_capacity(self.keys.len());
            for (place, key) in self.keys.iter().enumerate() {
                places
                    .entry(hash(key), |other: &usize| self.keys[*other] == *key, |other| hash(&self.keys[*other]))
                    .or_insert(place);
            }
            places
        });
        places.find(hash(key), |place| self.keys[*place] == *key).copied()
    }

    /// Adds a key that `find` did not find.
    pub fn push(&mut self, key: K) {
        let keys = Arc::make_mut(&mut self.keys);
        if let Some(places) = self.places.get_mut() {
            places.insert_unique(hash(&key), keys.len(), |place| hash(&keys[*place]));
        }
        keys.push(key);
    }
}

impl<K: Key> Keys for List<K> {
    fn entries(&self) -> usize {
        self.keys.len()
    }

    fn locate(&self, roots: &[Arc<Labels>], entries: Range<usize>, positions: &mut Vec<u32>) {
        K::locate_all(&self.keys[entries], roots, positions);
    }

    fn label(&self, entry: usize, column: usize) -> String {
        self.keys[entry].texts().swap_remove(column)
    }
}
