//! Carries the account of a reading from the data to the model and its answers.
//!
//! A data type has only the modeller's fields, so the account travels inside its sets and tables.

use std::fmt::{self, Display};
use std::sync::{Mutex, PoisonError};

use super::account::Account;
use super::fields::{Data, Meaning, Visitor, VisitorMut, debug_data};
use super::{Key, Set, Table};

/// Data that has only scalars cannot carry anything. So for each such model the last reading is kept here, with its
/// values as text, and belongs to any data that has those values.
static OF_SCALARS: Mutex<Vec<(String, Account)>> = Mutex::new(Vec::new());

fn has_only_scalars<D: Data>() -> bool {
    D::schema().items.iter().all(|item| !item.is_open || item.roots.is_empty())
}

fn values<D: Data>(data: &D) -> String {
    fmt::from_fn(|out| debug_data(data, out)).to_string()
}

#[cfg_attr(not(feature = "files"), allow(dead_code))]
pub fn attach<D: Data>(data: &mut D, account: &Account) {
    struct Attacher<'a>(&'a Account);

    impl VisitorMut for Attacher<'_> {
        fn set<K: Key>(&mut self, set: &mut Set<K>) {
            set.account = Some(self.0.clone());
        }

        fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &mut Table<K, V>, _: M) {
            table.account = Some(self.0.clone());
        }
    }

    (0..D::schema().items.len()).for_each(|item| data.visit_mut(item, &mut Attacher(account)));
    if has_only_scalars::<D>() {
        let mut last = OF_SCALARS.lock().unwrap_or_else(PoisonError::into_inner);
        last.retain(|(_, other)| !std::ptr::eq(other.schema(), D::schema()));
        last.push((values(data), account.clone()));
    }
}

/// The accounts of the readings that the data's fields come from, each once.
pub fn accounts<D: Data>(data: &D) -> Vec<Account> {
    struct Collector(Vec<Account>);

    impl Collector {
        fn add(&mut self, account: Option<&Account>) {
            self.0.extend(account.filter(|new| !self.0.iter().any(|it| it.is_same(new))).cloned());
        }
    }

    impl<'d> Visitor<'d> for Collector {
        fn set<K: Key>(&mut self, set: &'d Set<K>) {
            self.add(set.account.as_ref());
        }

        fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &'d Table<K, V>, _: M) {
            self.add(table.account.as_ref());
        }

        fn value<V: Clone + Display, M: Meaning<V>>(&mut self, _: Option<&'d V>, _: M) {}
    }

    let mut collector = Collector(Vec::new());
    (0..D::schema().items.len())
        .filter(|item| D::schema().items[*item].is_open)
        .for_each(|item| data.visit(item, &mut collector));
    if has_only_scalars::<D>() {
        let last = OF_SCALARS.lock().unwrap_or_else(PoisonError::into_inner);
        collector.add(
            last.iter()
                .find(|(read, it)| std::ptr::eq(it.schema(), D::schema()) && *read == values(data))
                .map(|it| &it.1),
        );
    }
    collector.0
}
