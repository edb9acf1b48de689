//! The open nodes. Each holds only its branch and a share in its parent's, so memory grows slowly.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::mip::relaxation::SavedBasis;
use crate::mip::side::{Bound, Side};

/// Beyond this many bytes of bases, nodes are kept without, and start from whichever basis there is.
const MOST_BASIS_BYTES: usize = 200 << 20;
/// Every so many plunges one starts from the least estimate, in the hope of a better solution.
const ESTIMATE_PERIOD: u64 = 3;

/// How a node that was branched on differs from its parent.
pub struct Ancestor {
    pub parent: Option<Arc<Ancestor>>,
    pub bounds: Box<[Bound]>,
    /// Its branches alone, if it may have symmetry.
    pub branches: Box<[Bound]>,
}

/// A long path is freed in a loop, where recursion would overflow the stack.
impl Drop for Ancestor {
    fn drop(&mut self) {
        let mut parent = self.parent.take();
        while let Some(mut ancestor) = parent.and_then(Arc::into_inner) {
            parent = ancestor.parent.take();
        }
    }
}

pub struct Node {
    /// `None` for a child of the root.
    pub parent: Option<Arc<Ancestor>>,
    /// The level of the domain that has its parent's bounds, for as long as one does.
    pub level: usize,
    pub branch: Bound,
    /// The columns that symmetry gives the same bound.
    pub orbit: Box<[usize]>,
    pub may_have_symmetry: bool,
    /// How far the branch moves its column from the parent's optimum, and the cost of that optimum.
    pub distance: f64,
    pub parent_cost: f64,
    /// No solution in it costs less.
    pub bound: f64,
    /// A guess at the cost of its best solution.
    pub estimate: f64,
    pub basis: Option<Arc<SavedBasis>>,
}

impl Node {
    pub fn branches(&self) -> impl Iterator<Item = Bound> {
        let alike = |&column: &usize| Bound { side: Side::of(column, self.branch.side.sign()), ..self.branch };
        std::iter::once(self.branch).chain(self.orbit.iter().map(alike))
    }

    pub fn ancestors(&self) -> impl Iterator<Item = &Ancestor> {
        std::iter::successors(self.parent.as_deref(), |it| it.parent.as_deref())
    }

    /// For a node that may have symmetry.
    pub fn branches_from_root(&self) -> Vec<Bound> {
        self.ancestors().flat_map(|it| it.branches.iter().copied()).chain(self.branches()).collect()
    }
}

pub fn least_bound<'n>(nodes: impl IntoIterator<Item = &'n Node>) -> f64 {
    nodes.into_iter().fold(f64::INFINITY, |least, node| least.min(node.bound))
}

/// A number as a key in the same order.
fn key(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

/// Among equal bounds the oldest comes first, so that no node waits for ever. Among equal estimates the newest does.
#[derive(Default)]
pub struct NodeQueue {
    by_bound: BTreeMap<(i64, i64), Node>,
    by_estimate: BTreeSet<(i64, i64, i64)>,
    pushed: i64,
    popped: u64,
    basis_bytes: usize,
}

impl NodeQueue {
    pub fn push(&mut self, mut node: Node) {
        node.basis.take_if(|_| self.basis_bytes > MOST_BASIS_BYTES);
        self.basis_bytes += node.basis.as_ref().map_or(0, |basis| basis.bytes());
        self.pushed += 1;
        self.by_estimate.insert((key(node.estimate), -self.pushed, key(node.bound)));
        self.by_bound.insert((key(node.bound), self.pushed), node);
    }

    pub fn least_bound(&self) -> f64 {
        self.by_bound.first_key_value().map_or(f64::INFINITY, |(_, node)| node.bound)
    }

    pub fn len(&self) -> usize {
        self.by_bound.len()
    }

    /// The node to plunge from next: mostly that with the least bound, and now and then that with the least estimate.
    pub fn pop(&mut self, has_solution: bool) -> Option<Node> {
        let (&by_bound, &(_, number, bound)) = (self.by_bound.first_key_value()?.0, self.by_estimate.first()?);
        self.popped += 1;
        let turn = self.popped % ESTIMATE_PERIOD;
        self.remove(if turn == 0 || (turn == 1 && !has_solution) { (bound, -number) } else { by_bound })
    }

    pub fn drop_above(&mut self, cutoff: f64) {
        while let Some((&place, _)) = self.by_bound.last_key_value().filter(|(_, node)| node.bound > cutoff) {
            self.remove(place);
        }
    }

    pub fn take_all(&mut self) -> Vec<Node> {
        std::mem::take(self).by_bound.into_values().collect()
    }

    fn remove(&mut self, (bound, number): (i64, i64)) -> Option<Node> {
        let node = self.by_bound.remove(&(bound, number))?;
        self.by_estimate.remove(&(key(node.estimate), -number, bound));
        self.basis_bytes -= node.basis.as_ref().map_or(0, |basis| basis.bytes());
        Some(node)
    }
}
