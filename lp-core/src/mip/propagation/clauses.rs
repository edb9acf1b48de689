//! Clauses: bounds of integer columns that cannot all hold. Some are rows of the model, and the others are learnt from
//! conflicts. They are propagated by two watched literals, as in Moskewicz, Madigan, Zhao, Zhang and Malik, "Chaff:
//! engineering an efficient SAT solver" (2001).
//!
//! Each watches its first two members, which do not hold yet, and is looked at only when one of them comes to.

use super::{Domain, Reason};
use crate::mip::side::{Bound, BySide, Side};

/// Learnt clauses whose members span at most this many levels are the last to be forgotten (Audemard and Simon, 2009).
const GLUE: u32 = 2;

/// A [`Bound`] in half the space.
#[derive(Clone, Copy)]
pub struct Literal {
    side: u32,
    lower: f32,
}

impl Literal {
    /// Nothing if the bound is too large to be held exactly.
    pub fn new(Bound { side, lower }: Bound) -> Option<Self> {
        (f64::from(lower as f32) == lower).then_some(Self { side: usize::from(side) as u32, lower: lower as f32 })
    }

    #[inline(always)]
    pub fn bound(self) -> Bound {
        Bound { side: Side::from(self.side as usize), lower: self.lower.into() }
    }

    #[inline(always)]
    fn holds(self, lower: &BySide<f64>) -> bool {
        lower[self.bound().side] >= self.lower.into()
    }

    #[inline(always)]
    fn is_refuted(self, lower: &BySide<f64>) -> bool {
        f64::from(self.lower) > -lower[self.bound().side.opposite()]
    }
}

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    end: u32,
    /// The member at which the last search for one to watch ended.
    cursor: u32,
    levels: u32,
    last_use: u64,
}

#[derive(Clone, Copy)]
struct Watcher {
    clause: u32,
    /// The lower bound that wakes it.
    wakes: f32,
    /// Another member. While that is refuted, the clause need not be looked at.
    blocker: Literal,
}

pub struct Clauses {
    all: Vec<Clause>,
    members: Vec<Literal>,
    /// Those before this are rows of the model.
    first_learnt: usize,
    watchers: BySide<Vec<Watcher>>,
    /// Those from this on do not watch anything yet.
    first_fresh: usize,
    /// The changes on the trail before this have been passed on.
    seen: usize,
    /// The number of learnt ones at which half are forgotten.
    pub room: usize,
}

impl Clauses {
    pub fn new(sides: usize, room: usize) -> Self {
        let watchers = vec![Vec::new(); sides].into();
        Self { all: Vec::new(), members: Vec::new(), first_learnt: 0, watchers, first_fresh: 0, seen: 0, room }
    }

    /// It must have two members or more, on different sides, the latest to hold first.
    pub fn add(&mut self, members: &[Literal], levels: u32, last_use: u64) {
        let start = self.members.len() as u32;
        self.members.extend(members);
        self.all.push(Clause { start, end: self.members.len() as u32, cursor: 2, levels, last_use });
    }

    /// Those so far are never forgotten.
    pub fn keep_all(&mut self) {
        self.first_learnt = self.all.len();
    }

    /// The members of a clause, which counts as used at this time.
    pub fn consult(&mut self, index: u32, clock: u64) -> &[Literal] {
        let clause = &mut self.all[index as usize];
        clause.last_use = clock;
        &self.members[clause.start as usize..clause.end as usize]
    }

    /// Whether more must wait until the search is back at the root, where some can be dropped.
    pub fn is_overfull(&self) -> bool {
        self.all.len() - self.first_learnt >= 2 * self.room
    }

    pub fn rewind(&mut self, trail_length: usize) {
        self.seen = self.seen.min(trail_length);
    }

    /// The trail must be empty. Returns its work.
    pub fn forget_if_full(&mut self) -> usize {
        if self.all.len() - self.first_learnt < self.room {
            return 0;
        }
        let mut learnt = self.all.split_off(self.first_learnt);
        let first_member = learnt.first().map_or(self.members.len(), |clause| clause.start as usize);
        let members = self.members.split_off(first_member);
        learnt.sort_by_key(|clause| (clause.levels > GLUE, std::cmp::Reverse(clause.last_use)));
        for clause in &learnt[..self.room / 2] {
            let own = &members[clause.start as usize - first_member..clause.end as usize - first_member];
            self.add(own, clause.levels, clause.last_use);
        }
        self.watchers.iter_mut().for_each(|all| all.retain(|it| (it.clause as usize) < self.first_learnt));
        self.first_fresh = self.first_fresh.min(self.first_learnt);
        members.len() + 2 * self.watchers.len() + 2 * self.first_learnt
    }

    fn watch(&mut self, clause: u32, member: Literal, blocker: Literal) {
        self.watchers[member.bound().side].push(Watcher { clause, wakes: member.lower, blocker });
    }
}

impl Domain {
    pub(super) fn propagate_clauses(&mut self) {
        while self.conflict.is_none() && self.clauses.first_fresh < self.clauses.all.len() {
            let (index, clause) = (self.clauses.first_fresh as u32, self.clauses.all[self.clauses.first_fresh]);
            self.clauses.first_fresh += 1;
            let members = &mut self.clauses.members[clause.start as usize..clause.end as usize];
            members.sort_by_key(|member| member.holds(&self.lower));
            self.work += 4 * members.len() as u64;
            let (first, second) = (members[0], members[1]);
            self.clauses.watch(index, first, second);
            self.clauses.watch(index, second, first);
            if second.holds(&self.lower) {
                self.refute(first, index);
            }
        }
        while self.conflict.is_none()
            && let Some(change) = self.trail.get(self.clauses.seen)
        {
            let (Bound { side, lower }, old_lower) = (change.bound, change.old_lower);
            self.clauses.seen += 1;
            if self.clauses.watchers[side].is_empty() {
                continue;
            }
            let mut watchers = std::mem::take(&mut self.clauses.watchers[side]);
            self.work += 4 + 2 * watchers.len() as u64;
            watchers.retain_mut(|watcher| {
                let wakes = f64::from(watcher.wakes);
                watcher.blocker.is_refuted(&self.lower)
                    || wakes > lower
                    || wakes <= old_lower
                    || self.conflict.is_some()
                    || !self.move_watch(watcher, side)
            });
            self.clauses.watchers[side] = watchers;
        }
    }

    /// Finds another member to watch than that on `side`, and tells whether there was one.
    #[inline]
    fn move_watch(&mut self, watcher: &mut Watcher, side: Side) -> bool {
        let clause = &mut self.clauses.all[watcher.clause as usize];
        let members = &mut self.clauses.members[clause.start as usize..clause.end as usize];
        if members[0].bound().side == side {
            members.swap(0, 1);
        }
        self.work += 16;
        watcher.blocker = members[0];
        if watcher.blocker.is_refuted(&self.lower) {
            return false;
        }
        let mut places = (clause.cursor as usize..members.len()).chain(2..clause.cursor as usize);
        let is_open = |&at: &usize| {
            self.work += 1;
            !members[at].holds(&self.lower)
        };
        let Some(other) = places.find(is_open) else {
            self.refute(watcher.blocker, watcher.clause);
            return false;
        };
        clause.cursor = other as u32;
        members.swap(1, other);
        let member = members[1];
        self.clauses.watch(watcher.clause, member, watcher.blocker);
        true
    }

    /// All other members of the clause hold.
    fn refute(&mut self, last: Literal, clause: u32) {
        if last.holds(&self.lower) {
            self.conflict = Some(Reason::Clause(clause));
        } else if !last.is_refuted(&self.lower) {
            self.change(last.bound().opposite(), Reason::Clause(clause));
        }
    }
}
