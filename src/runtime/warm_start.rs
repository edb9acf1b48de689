//! Where a solve starts: from the last one, matched by label after the data has changed, or from the user's plan.

use lp_core::{Basis, BasisStatus};
use lp_engine::schema::ItemId;
use lp_engine::{ABSENT, Built, Family, Keys, Point, Store};

use crate::data::fields::Data;
use crate::data::{Key, Table, position_in};
use crate::{Answer, Error};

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

    /// The columns and rows that follow the last family start afresh.
    pub fn carried_over(&self, old: &Store, new: &Built) -> Self {
        let basis = match self {
            Self::Basis(basis) => basis,
            Self::Values(values) => return Self::Values(carried_values(values, old, new)),
        };
        // A new column starts at a bound and a new row as slack, which keeps the basis square and regular.
        let store = new.store();
        Self::Basis(Basis::new(
            matched(basis.columns(), old.columns(), store.columns(), BasisStatus::AtLower),
            matched(basis.rows(), old.rows(), store.rows(), BasisStatus::Basic),
        ))
    }
}

/// Values by the columns of one build of a model, under the same labels in another. NaN stands for a new member.
pub fn carried_values(values: &[f64], old: &Store, new: &Built) -> Vec<f64> {
    let mut carried = matched(values, old.columns(), new.store().columns(), f64::NAN);
    carried.resize(new.problem().num_columns(), f64::NAN);
    carried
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

/// The types that go with a model's data.
pub trait Planned: Data {
    /// It has a [`Guess`] for each variable.
    type Plan: Default;
    type Solution;
    type Priced;

    fn guesses(plan: &Self::Plan) -> Vec<(ItemId, &dyn Guess)>;
    fn solution(answer: Answer) -> Self::Solution;
    fn priced(answer: Answer) -> Self::Priced;
    fn answer(plan: &Self::Solution) -> Answer;
}

/// By column, the values that `fill` gives. Messages call them `noun`.
pub fn filled<D: Planned>(
    built: &Built,
    noun: &str,
    fill: impl FnOnce(&mut D::Plan),
) -> Result<Vec<Option<f64>>, Error> {
    let (store, mut plan, mut values) = (built.store(), D::Plan::default(), vec![None; built.problem().num_columns()]);
    fill(&mut plan);
    let write = |(id, guess): (ItemId, &dyn Guess)| {
        let faults = guess.write(store, id, &mut values[store.positions(id)]).into_iter();
        faults.map(move |fault| format!("the {noun} of {} {fault}", store.item(id).describe()))
    };
    let faults: Vec<String> = D::guesses(&plan).into_iter().flat_map(write).collect();
    if faults.is_empty() { Ok(values) } else { Err(Error::from_messages(faults)) }
}

/// The same for values that must be finite, with the `earlier` ones or else NaN for those that are not given.
pub fn finite<D: Planned>(
    built: &Built,
    noun: &str,
    earlier: &[f64],
    fill: impl FnOnce(&mut D::Plan),
) -> Result<Vec<f64>, Error> {
    let value = |(column, given): (usize, Option<f64>)| match given {
        Some(value) if !value.is_finite() => {
            let name = lp_core::harmless(built.problem().column_name(column));
            Err(Error::from_messages(vec![format!("the {noun} of `{name}` is {value}, which is not finite")]))
        }
        _ => Ok(given.or(earlier.get(column).copied()).unwrap_or(f64::NAN)),
    };
    filled::<D>(built, noun, fill)?.into_iter().enumerate().map(value).collect()
}

/// The values that a user gives one variable.
pub trait Guess {
    /// Writes them over the variable's members, and returns what is wrong with them.
    fn write(&self, store: &Store, id: ItemId, members: &mut [Option<f64>]) -> Vec<String>;
}

impl Guess for Option<f64> {
    fn write(&self, _: &Store, _: ItemId, members: &mut [Option<f64>]) -> Vec<String> {
        members.fill(*self);
        Vec::new()
    }
}

impl<K: Key> Guess for Table<K> {
    fn write(&self, store: &Store, id: ItemId, members: &mut [Option<f64>]) -> Vec<String> {
        let (domain, mut faults) = (store.domain(id), Vec::new());
        match self.unlabelled() {
            Some(values) if values.len() == members.len() => {
                members.iter_mut().zip(values).for_each(|(member, value)| *member = Some(*value))
            }
            Some(values) => faults.push(format!("has {} values, not {}", values.len(), members.len())),
            None => {}
        }
        for (key, value) in self.entries() {
            match position_in(&domain, &key) {
                Some(member) => members[member] = Some(*value),
                None => faults.push(format!("names [{}], which is not a member", key.texts().join(", "))),
            }
        }
        faults
    }
}
