//! Names in file order, stored end to end so that reading one allocates nothing.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::Names;

/// Names by position.
#[derive(Default)]
pub(super) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..self.ends[index]]
    }

    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }
}

/// Distinct names, by position and by text.
#[derive(Default)]
pub(super) struct NameTable {
    list: NameList,
    positions: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl NameTable {
    pub fn get(&self, index: usize) -> &str {
        self.list.get(index)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.positions.find(self.hasher.hash_one(name), |&index| self.list.get(index) == name).copied()
    }

    /// Adds a name that is not in the table, and returns its position.
    pub fn push(&mut self, name: &str) -> usize {
        let index = self.positions.len();
        self.list.push(name);
        let rehash = |&index: &usize| self.hasher.hash_one(self.list.get(index));
        self.positions.insert_unique(self.hasher.hash_one(name), index, rehash);
        index
    }

    pub fn into_list(self) -> NameList {
        self.list
    }
}

/// The names of a problem that came from a file.
pub(super) struct FileNames {
    pub rows: NameList,
    pub columns: NameList,
}

impl Names for FileNames {
    fn row(&self, i: usize) -> String {
        self.rows.get(i).to_owned()
    }

    fn column(&self, j: usize) -> String {
        self.columns.get(j).to_owned()
    }
}
