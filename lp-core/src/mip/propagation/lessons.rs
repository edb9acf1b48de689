//! What one domain has learnt and another may take over: global bounds, and the conflicts that prune most.

use super::Domain;
use super::clauses::Literal;
use crate::mip::side::Bound;

/// A longer clause seldom propagates in another part of the tree.
const LONGEST_SHARED_CLAUSE: usize = 8;

#[derive(Clone, Default)]
pub struct Lessons {
    bounds: Vec<Bound>,
    /// Each with the number of levels that it spanned.
    clauses: Vec<(Box<[Literal]>, u32)>,
}

impl Lessons {
    pub(super) fn note_bound(&mut self, bound: Bound) {
        self.bounds.push(bound);
    }

    pub(super) fn note_clause(&mut self, members: &[Literal], levels: u32) {
        self.clauses.extend((members.len() <= LONGEST_SHARED_CLAUSE).then(|| (members.into(), levels)));
    }
}

impl Domain {
    /// What it has learnt since it was last asked. At first that is the global bounds of all integer columns.
    pub fn take_lessons(&mut self) -> Lessons {
        self.to_teach.replace(Lessons::default()).unwrap_or_else(|| {
            let bounds = self.global_lower.iter_enumerated().map(|(side, &lower)| Bound { side, lower });
            let bounds =
                bounds.filter(|bound| self.integer[bound.side.column()]).chain(self.to_learn.bounds.iter().copied());
            Lessons { bounds: bounds.collect(), clauses: Vec::new() }
        })
    }

    /// Takes them over at the next propagation at the root.
    pub fn accept(&mut self, lessons: &Lessons) {
        self.to_learn.bounds.extend(&lessons.bounds);
        self.to_learn.clauses.extend(lessons.clauses.iter().cloned());
    }

    /// Imposes `bound` everywhere, from the next propagation at the root on.
    pub fn add_global_bound(&mut self, bound: Bound) {
        self.to_learn.note_bound(bound);
        self.to_teach.iter_mut().for_each(|lessons| lessons.note_bound(bound));
    }

    /// The domain must be at the root.
    pub(super) fn learn_lessons(&mut self) {
        let Lessons { bounds, clauses } = std::mem::take(&mut self.to_learn);
        // The others know of these already.
        let to_teach = self.to_teach.take();
        bounds.into_iter().for_each(|bound| self.assume(bound));
        self.to_teach = to_teach;
        for (members, levels) in clauses {
            if !self.clauses.is_overfull() {
                self.clauses.add(&members, levels, self.clock);
            }
        }
    }
}
