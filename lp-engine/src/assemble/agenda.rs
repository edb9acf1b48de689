//! The order in which the members of a recurrence are computed. Nothing here recurses.
//!
//! Members are tried in set order. One that needs a member with no value yet is set aside until that has one, as in
//! Kahn's topological sort (1962), but with the needs found by trying, since they may depend on the values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::data::fault::{Fault, Place, Step};
use crate::data::labels::ABSENT;
use crate::data::store::Store;
use crate::schema::ItemId;
use crate::text::count;

/// The most members of a circle that its message names.
const MOST_NAMED: usize = 12;

/// What is known of a member that waits or is waited for.
#[derive(Clone, Copy)]
struct Wait {
    /// The member that it lacked when it was last tried.
    needs: u32,
    tries: u32,
    /// The members that wait for one member form a list: its first, and the next after this one.
    first_waiting: u32,
    next_waiting: u32,
}

/// The members of some items, numbered one item after the other.
pub(super) struct Agenda<'s> {
    items: &'s [ItemId],
    /// The first member of each item, and then the total.
    starts: Vec<u32>,
    done: Vec<bool>,
    /// The first member that has not been tried.
    untried: u32,
    current: u32,
    /// By member. It stays empty while no member has had to wait.
    waits: Vec<Wait>,
    /// Those whose need has been met. The least tried go first, so that a member with many needs is not tried again
    /// for each of them.
    woken: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<'s> Agenda<'s> {
    pub fn new(items: &'s [ItemId], store: &Store) -> Result<Self, Box<Fault>> {
        let mut starts = vec![0];
        let mut total = 0;
        for item in items {
            total += store.checked_size(&store.domain(*item), "member", "members")?;
            if total > store.limit() {
                return Err(Fault::too_large(&count(total, "member", "members"), store.limit()));
            }
            starts.push(total as u32);
        }
        let (waits, woken) = Default::default();
        Ok(Self { items, starts, done: vec![false; total], untried: 0, current: 0, waits, woken })
    }

    pub fn size(&self) -> usize {
        self.done.len()
    }

    /// The number of a member of the item that is `which` among them.
    #[inline]
    pub fn member(&self, which: usize, position: u32) -> usize {
        (self.starts[which] + position) as usize
    }

    /// The item of a member, by its place among them, and the position in it.
    #[inline]
    fn locate(&self, member: u32) -> (usize, u32) {
        let which = self.starts[1..].partition_point(|end| *end <= member);
        (which, member - self.starts[which])
    }

    /// The item and the position of the member that is being tried.
    pub fn current(&self) -> (ItemId, u32) {
        let (which, position) = self.locate(self.current);
        (self.items[which], position)
    }

    pub fn mark_done(&mut self, member: usize) {
        self.done[member] = true;
    }

    /// The member to try now.
    #[inline]
    pub fn advance(&mut self) -> Option<(usize, u32)> {
        while self.done.get(self.untried as usize) == Some(&true) {
            self.untried += 1;
        }
        if (self.untried as usize) < self.done.len() {
            self.current = self.untried;
            self.untried += 1;
        } else {
            self.current = self.woken.pop()?.0.1;
        }
        Some(self.locate(self.current))
    }

    /// Whether a member has its value. If not, the one that is being tried waits for it.
    #[inline]
    pub fn has(&mut self, member: usize) -> bool {
        if !self.done[member] {
            self.wait_for(member);
        }
        self.done[member]
    }

    fn wait_for(&mut self, member: usize) {
        let none = Wait { needs: ABSENT, tries: 0, first_waiting: ABSENT, next_waiting: ABSENT };
        self.waits.resize(self.done.len(), none);
        let next_waiting = std::mem::replace(&mut self.waits[member].first_waiting, self.current);
        let own = &mut self.waits[self.current as usize];
        *own = Wait { needs: member as u32, tries: own.tries + 1, next_waiting, ..*own };
    }

    /// The member that is being tried has its value. Returns its number.
    #[inline]
    pub fn complete(&mut self) -> usize {
        let member = self.current as usize;
        self.done[member] = true;
        let mut waiting = self.waits.get(member).map_or(ABSENT, |wait| wait.first_waiting);
        while waiting != ABSENT {
            let wait = self.waits[waiting as usize];
            self.woken.push(Reverse((wait.tries, waiting)));
            waiting = wait.next_waiting;
        }
        member
    }

    /// Fails if members are left waiting, which they can only do in a circle or for one.
    pub fn finish(&self, store: &Store) -> Step {
        let Some(start) = self.done.iter().position(|done| !done) else { return Ok(()) };
        let path = |start: u32| std::iter::successors(Some(start), |at| Some(self.waits.get(*at as usize)?.needs));
        let mut seen = vec![false; self.done.len()];
        let Some(first) = path(start as u32).find(|at| std::mem::replace(&mut seen[*at as usize], true)) else {
            return Ok(());
        };
        let name = |member: u32| {
            let (which, position) = self.locate(member);
            let item = self.items[which];
            format!("`{}`", store.domain(item).member_name(store.item(item), position as usize))
        };
        let length = 1 + path(first).skip(1).take_while(|at| *at != first).count();
        let mut others: Vec<String> = path(first).take(length.min(MOST_NAMED)).skip(1).map(name).collect();
        let message = match length.saturating_sub(MOST_NAMED) {
            _ if length == 1 => format!("{} is defined in terms of itself", name(first)),
            0 => {
                others.push(name(first));
                format!("its members are defined in a circle: {} needs {}", name(first), others.join(", which needs "))
            }
            more => format!(
                "its members are defined in a circle: {} needs {}, and so on through {} back to {0}",
                name(first),
                others.join(", which needs "),
                count(more, "more member", "more members")
            ),
        };
        Err(Fault::new(Place::Whole, message, "break the circle in the data, or with a condition in the formula"))
    }
}
