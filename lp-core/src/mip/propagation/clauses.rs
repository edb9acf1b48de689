//! Conflict constraints: bounds of integer columns that cannot all hold. They are propagated by two watched literals,
//! as in Moskewicz, Madigan, Zhao, Zhang and Malik, "Chaff: engineering an efficient SAT solver" (2001).
//!
//! Each watches its first two members, which do not hold yet, and is looked at only when one of them comes to.

use super::{Domain, Reason};
use crate::mip::side::{Bound, BySide, Side};

/// The number that is kept grows with the model between these, so that they never cost much more than its rows.
const FEWEST_CLAUSES: usize = 200;
const MOST_CLAUSES: usize = 5_000;

pub struct Clause {
    pub members: Vec<Bound>,
    pub last_use: u64,
}

pub struct Clauses {
    pub all: Vec<Clause>,
    /// For each side, the clauses that watch it, with the lower bound that wakes them.
    watchers: BySide<Vec<(u32, f64)>>,
    /// Those that do not watch anything yet.
    fresh: Vec<u32>,
    /// The changes on the trail before this have been passed on.
    seen: usize,
    room: usize,
}

impl Clauses {
    pub fn new(sides: usize, model_size: usize) -> Self {
        Self {
            all: Vec::new(),
            watchers: vec![Vec::new(); sides].into(),
            fresh: Vec::new(),
            seen: 0,
            room: (model_size / 4).clamp(FEWEST_CLAUSES, MOST_CLAUSES),
        }
    }

    /// It must have two members or more, on different sides, the latest to hold first.
    pub fn add(&mut self, clause: Clause) {
        self.fresh.push(self.all.len() as u32);
        self.all.push(clause);
    }

    /// Whether more must wait until the search is back at the root, where some can be dropped.
    pub fn is_overfull(&self) -> bool {
        self.all.len() >= 2 * self.room
    }

    pub fn rewind(&mut self, trail_length: usize) {
        self.seen = self.seen.min(trail_length);
    }

    pub fn forget_if_full(&mut self) {
        if self.all.len() >= self.room {
            self.all.sort_by_key(|clause| std::cmp::Reverse(clause.last_use));
            self.all.truncate(self.room / 2);
            self.watchers.iter_mut().for_each(Vec::clear);
            self.fresh = (0..self.all.len() as u32).collect();
        }
    }
}

impl Domain {
    pub(super) fn propagate_clauses(&mut self) {
        while self.conflict.is_none()
            && let Some(index) = self.clauses.fresh.pop()
        {
            let members = &mut self.clauses.all[index as usize].members;
            members.sort_by_key(|member| self.lower[member.side] >= member.lower);
            members[..2].iter().for_each(|member| self.clauses.watchers[member.side].push((index, member.lower)));
            if self.lower[members[1].side] >= members[1].lower {
                self.refute_first(index);
            }
        }
        while self.conflict.is_none()
            && let Some(change) = self.trail.get(self.clauses.seen)
        {
            let (Bound { side, lower }, old_lower) = (change.bound, change.old_lower);
            self.clauses.seen += 1;
            let mut watchers = std::mem::take(&mut self.clauses.watchers[side]);
            self.work += watchers.len() as u64;
            watchers.retain(|&(index, wakes)| {
                wakes > lower || wakes <= old_lower || self.conflict.is_some() || !self.move_watch(index, side)
            });
            self.clauses.watchers[side] = watchers;
        }
    }

    /// Finds another member to watch than that on `side`, and tells whether there was one.
    fn move_watch(&mut self, index: u32, side: Side) -> bool {
        let members = &mut self.clauses.all[index as usize].members;
        if members[0].side == side {
            members.swap(0, 1);
        }
        self.work += 6;
        if members[0].lower > -self.lower[members[0].side.opposite()] {
            return false;
        }
        self.work += members.len() as u64;
        let Some(other) = (2..members.len()).find(|&at| self.lower[members[at].side] < members[at].lower) else {
            self.refute_first(index);
            return false;
        };
        members.swap(1, other);
        self.clauses.watchers[members[1].side].push((index, members[1].lower));
        true
    }

    /// All other members hold.
    fn refute_first(&mut self, index: u32) {
        let first = self.clauses.all[index as usize].members[0];
        if self.holds(first) {
            self.conflict = Some(Reason::Clause(index));
        } else if !self.holds(first.opposite()) {
            self.change(first.opposite(), Reason::Clause(index));
            self.clauses.all[index as usize].last_use = self.clock;
        }
    }
}
