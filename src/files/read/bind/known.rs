//! The labels that some tables are sure about, as evidence for reading the others.

use std::cell::{Cell, OnceCell};
use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashMap;
use lp_engine::nearest;
use lp_engine::schema::{Constant, ItemId, Kind, Root};

use super::Reading;
use super::spelling::loose_key;
use crate::files::read::source::Value;
use crate::files::read::wanted::Vocabulary;

/// Stands for the model's source, or for more than one table.
const ELSEWHERE: u32 = u32::MAX;

pub struct Known<'k, 'g> {
    vocabulary: &'k Vocabulary,
    readings: Vec<&'k Reading<'g>>,
    /// By root, and made at the first question: the hash of each label's loose key, and the table that has it.
    labels: Vec<OnceCell<HashMap<u64, u32, FixedState>>>,
    was_asked: Cell<bool>,
}

fn hash(text: &str) -> u64 {
    FixedState::default().hash_one(loose_key(text, None))
}

/// The labels of a root that the model lists.
pub fn listed(vocabulary: &Vocabulary, root: ItemId) -> impl Iterator<Item = String> + use<> {
    let labels = if let Kind::Root(Root::Listed(labels)) = vocabulary.schema.items[root].kind { labels } else { &[] };
    labels.iter().filter_map(|label| match label {
        Constant::Text(text) => Some((*text).to_owned()),
        Constant::Integer(integer) => Some(integer.to_string()),
        _ => None,
    })
}

impl<'k, 'g> Known<'k, 'g> {
    pub fn new(vocabulary: &'k Vocabulary, readings: impl Iterator<Item = &'k Reading<'g>>) -> Self {
        let labels = vocabulary.schema.items.iter().map(|_| OnceCell::new()).collect();
        Self { vocabulary, readings: readings.collect(), labels, was_asked: Cell::new(false) }
    }

    /// Whether any choice has rested on it.
    pub fn was_asked(&self) -> bool {
        self.was_asked.get()
    }

    /// The readings of tables other than `table` that have labels of a root, each with the index.
    fn axes(&self, root: ItemId, table: Option<usize>) -> impl Iterator<Item = (&'k Reading<'g>, usize)> {
        self.was_asked.set(true);
        let others =
            self.readings.iter().copied().filter(move |reading| Some(reading.table) != table || reading.is_margin);
        others.flat_map(move |reading| {
            let indices = self.vocabulary.wanted[reading.wanted].indices.iter().enumerate();
            indices.filter(move |(_, index)| index.root == root).map(move |(at, _)| (reading, at))
        })
    }

    fn labels(&self, root: ItemId) -> &HashMap<u64, u32, FixedState> {
        self.was_asked.set(true);
        self.labels[root].get_or_init(|| {
            let mut labels: HashMap<_, _, _> = listed(self.vocabulary, root).map(|it| (hash(&it), ELSEWHERE)).collect();
            for (reading, index) in self.axes(root, None) {
                let (table, mut before) =
                    (if reading.is_margin { ELSEWHERE } else { reading.table as u32 }, Value::Empty);
                for label in reading.labels(index).filter(|label| std::mem::replace(&mut before, *label) != *label) {
                    let holder = labels.entry(hash(&label.text())).or_insert(table);
                    *holder = if *holder == table { table } else { ELSEWHERE };
                }
            }
            labels
        })
    }

    /// Whether the model, or a table other than this one, has this label in a root.
    pub fn has(&self, root: ItemId, table: usize, label: Value) -> bool {
        !label.is_empty() && self.labels(root).get(&hash(&label.text())).is_some_and(|holder| *holder != table as u32)
    }

    /// Whether the model or any table has this label in a root.
    pub fn has_anywhere(&self, root: ItemId, label: &str) -> bool {
        !label.is_empty() && self.labels(root).contains_key(&hash(label))
    }

    pub fn has_in_any_root(&self, table: usize, label: Value) -> bool {
        let items = self.vocabulary.schema.items;
        (0..items.len()).any(|root| matches!(items[root].kind, Kind::Root(_)) && self.has(root, table, label))
    }

    /// Whether it has this label, or one that it could be a slip for.
    pub fn has_near(&self, root: ItemId, table: usize, label: Value) -> bool {
        let texts = self.axes(root, Some(table)).flat_map(|(reading, index)| reading.labels(index)).map(Value::text);
        let texts = listed(self.vocabulary, root).map(Into::into).chain(texts);
        self.has(root, table, label) || nearest(&label.text(), texts).is_some()
    }

    pub fn has_any(&self, root: ItemId, table: usize) -> bool {
        self.axes(root, Some(table)).next().is_some() || listed(self.vocabulary, root).next().is_some()
    }

    /// Whether it has all the members of a root.
    pub fn has_all(&self, root: ItemId, table: usize) -> bool {
        let lists_all = |(reading, _): (&Reading, usize)| {
            let wanted = &self.vocabulary.wanted[reading.wanted];
            wanted.id == root || self.vocabulary.covering_indices(wanted, root).is_some()
        };
        self.axes(root, Some(table)).any(lists_all) || listed(self.vocabulary, root).next().is_some()
    }

    /// The share of these labels that it has in a root.
    pub fn share<'v>(&self, root: ItemId, table: usize, labels: impl Iterator<Item = Value<'v>>) -> f64 {
        if !self.has_any(root, table) {
            return 0.0;
        }
        let (mut total, mut found) = (0_u32, 0_u32);
        for label in labels.filter(|label| !label.is_empty()) {
            (total, found) = (total + 1, found + u32::from(self.has(root, table, label)));
        }
        f64::from(found) / f64::from(total.max(1))
    }
}
