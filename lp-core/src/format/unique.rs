//! Making the names in a list differ, while changing as few as possible.

use super::name_table::{NameList, NameTable};

/// A list in which a name that was given wins over one that was made up, and else the earlier one.
#[derive(Default)]
pub(super) struct UniqueNames {
    wanted: NameList,
    taken: NameTable,
    /// The positions whose names are not yet known to be free.
    pending: Vec<usize>,
}

impl UniqueNames {
    /// Adds a name that was given. False if an earlier one is the same.
    pub fn claim(&mut self, name: &str) -> bool {
        let is_free = self.take(name);
        if is_free {
            self.wanted.push(name)
        } else {
            self.propose(name)
        }
        is_free
    }

    /// Adds a name that was made up.
    pub fn propose(&mut self, name: &str) {
        self.pending.push(self.wanted.len());
        self.wanted.push(name);
    }

    /// The list, with `~2`, `~3` and so on after the names that lost.
    pub fn finish(mut self) -> NameList {
        if self.pending.is_empty() {
            return self.wanted;
        }
        let wanted = std::mem::take(&mut self.wanted);
        let mut pending = std::mem::take(&mut self.pending).into_iter().peekable();
        // One count for all names keeps the time linear, however many are the same.
        let mut suffixes = 2_u64..;
        let mut names = NameList::default();
        for index in 0..wanted.len() {
            let name = wanted.get(index);
            if pending.next_if_eq(&index).is_none() || self.take(name) {
                names.push(name);
            } else {
                let mut candidates = suffixes.by_ref().map(|suffix| format!("{name}~{suffix}"));
                names.push(&candidates.find(|candidate| self.take(candidate)).unwrap_or_default());
            }
        }
        names
    }

    fn take(&mut self, name: &str) -> bool {
        let is_free = self.taken.find(name).is_none();
        if is_free {
            self.taken.push(name);
        }
        is_free
    }
}
