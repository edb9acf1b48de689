//! Where a solve starts: from the last one, matched by label after the data has changed, or from the user's plan.

use lp_core::{Basis, BasisStatus};
use lp_engine::schema::ItemId;
use lp_engine::{ABSENT, Family, Keys, Point, Store};

use crate::data::{Key, Table, position_in};

/// What a solve leaves for the next.
#[derive(Clone)]
pub enum Start {
    Basis(Basis),
    /// The plan of an integer model. NaN stands for a value that is not known.
    Values(Vec<f64>),
}

impl Start {
    pub fn of(point: &Point) -> Option<Self> {
        if point.has_prices {
            point.solution.basis().cloned().map(Self::Basis)
        } else {
            Some(Self::Values(point.values().to_vec()))
        }
    }

    pub fn carried_over(&self, old: &Store, new: &Store) -> Self {
        match self {
            // A new column starts at a bound and a new row as slack, which keeps the basis square and regular.
            Self::Basis(basis) => Self::Basis(Basis::new(
                matched(basis.columns(), old.columns(), new.columns(), BasisStatus::AtLower),
                matched(basis.rows(), old.rows(), new.rows(), BasisStatus::Basic),
            )),
            Self::Values(values) => Self::Values(matched(values, old.columns(), new.columns(), f64::NAN)),
        }
    }
}

fn matched<T: Copy>(old_entries: &[T], old: &[Family], new: &[Family], fresh: T) -> Vec<T> {
    let (mut entries, mut tuple) = (Vec::new(), Vec::new());
    for (old, new) in old.iter().zip(new) {
        let old_entries = &old_entries[old.positions.clone()];
        if old.domain.same_as(&new.domain) {
            entries.extend_from_slice(old_entries);
            continue;
        }
        entries.extend((0..new.positions.len()).map(|member| {
            tuple.clear();
            new.domain.locate(old.domain.roots(), member..member + 1, &mut tuple);
            let position = if tuple.contains(&ABSENT) { None } else { old.domain.position(&tuple) };
            position.map_or(fresh, |position| old_entries[position as usize])
        }));
    }
    entries
}

/// The values that a user gives one variable to start from.
pub trait Guess {
    /// Writes them over the variable's members, and returns what is wrong with them.
    fn write(&self, store: &Store, id: ItemId, members: &mut [f64]) -> Vec<String>;
}

impl Guess for Option<f64> {
    fn write(&self, _: &Store, _: ItemId, members: &mut [f64]) -> Vec<String> {
        members.fill(self.unwrap_or(f64::NAN));
        Vec::new()
    }
}

impl<K: Key> Guess for Table<K> {
    fn write(&self, store: &Store, id: ItemId, members: &mut [f64]) -> Vec<String> {
        let (domain, subject, mut faults) = (store.domain(id), store.item(id).describe(), Vec::new());
        match self.unlabelled() {
            Some(values) if values.len() == members.len() => members.copy_from_slice(values),
            Some(values) => {
                faults.push(format!("the start of {subject} has {} values, not {}", values.len(), members.len()))
            }
            None => {}
        }
        for (key, value) in self.entries() {
            match position_in(&domain, &key) {
                Some(member) => members[member] = *value,
                None => faults
                    .push(format!("the start of {subject} names [{}], which is not a member", key.texts().join(", "))),
            }
        }
        faults
    }
}
