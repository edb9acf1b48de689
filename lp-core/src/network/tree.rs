//! The spanning tree of a basis, with its flows and its potentials.
//!
//! The indices are those of Barr, Glover and Klingman, "Enhancements of spanning tree labelling procedures for network
//! optimization" (1979): a node has its parent, the size and the last node of its subtree, and its place in the
//! *thread*, a ring of all nodes in preorder. A subtree is thus one stretch of the thread.

/// Stands for the arc of a node that hangs from the root by an artificial one. That has no cost of its own, and room
/// without end in the direction of its flow.
pub(super) const ARTIFICIAL: u32 = u32::MAX;

/// The arc between a node and its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub parent: u32,
    pub arc: u32,
    /// How much more flow can go to the parent, and how much more can come from it.
    pub up: f64,
    pub down: f64,
}

#[derive(Clone, Copy)]
struct Node {
    link: Link,
    size: u32,
    last: u32,
}

/// The arc that blocks a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blocking {
    Entering,
    /// That above the node at this place in the path from the entering arc's tail.
    TailSide(usize),
    HeadSide(usize),
}

pub(super) struct Tree {
    nodes: Vec<Node>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// Along a tree arc, the potential rises by the arc's cost.
    pub potentials: Vec<f64>,
    /// The cycle of the entering arc: the nodes from its tail and from its head, up to before their common ancestor.
    tail_side: Vec<u32>,
    head_side: Vec<u32>,
    /// The nodes visited since this was last taken.
    pub work: u64,
}

impl Tree {
    /// `order` starts with the root, which is the last node, and has each other node after its parent.
    pub fn new(links: Vec<Link>, order: &[u32]) -> Self {
        let count = links.len();
        let mut nodes: Vec<Node> = links.into_iter().map(|link| Node { link, size: 1, last: 0 }).collect();
        for &node in order[1..].iter().rev() {
            let Node { link, size, .. } = nodes[node as usize];
            nodes[link.parent as usize].size += size;
        }
        let (mut thread, mut free_places) = (vec![order[0]; count], vec![1; count]);
        for &node in &order[1..] {
            let Node { link, size, .. } = nodes[node as usize];
            let place = free_places[link.parent as usize];
            free_places[link.parent as usize] += size;
            (thread[place as usize], free_places[node as usize]) = (node, place + 1);
        }
        let (next, previous, potentials) = (vec![0; count], vec![0; count], vec![0.0; count]);
        let mut tree = Self { nodes, next, previous, potentials, tail_side: vec![], head_side: vec![], work: 0 };
        for (place, &node) in thread.iter().enumerate() {
            tree.nodes[node as usize].last = thread[place + tree.nodes[node as usize].size as usize - 1];
            tree.thread(node, thread.get(place + 1).copied().unwrap_or(order[0]));
        }
        tree
    }

    pub fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    pub fn link(&self, node: u32) -> Link {
        self.nodes[node as usize].link
    }

    /// Puts another arc between a node and its parent.
    pub fn replace_link(&mut self, node: u32, link: Link) {
        debug_assert_eq!(link.parent, self.link(node).parent);
        self.nodes[node as usize].link = link;
    }

    /// All nodes but the root, each after its children.
    pub fn leaves_first(&self) -> impl Iterator<Item = u32> {
        let before = |node: &u32| Some(self.previous[*node as usize]).filter(|node| *node != self.root());
        std::iter::successors(before(&self.root()), before)
    }

    /// Computes the potentials afresh, from the `rise` of the potential between each node's parent and itself.
    pub fn compute_potentials(&mut self, rise: impl Fn(u32, Link) -> f64) {
        let root = self.root();
        self.potentials[root as usize] = 0.0;
        let mut node = self.next[root as usize];
        while node != root {
            let link = self.link(node);
            self.potentials[node as usize] = self.potentials[link.parent as usize] + rise(node, link);
            node = self.next[node as usize];
        }
        self.work += 3 * self.nodes.len() as u64;
    }

    /// The ratio test: finds the cycle of an arc from `tail` to `head`, the most flow that can go round it, and the arc
    /// that then blocks.
    ///
    /// Of several, that is the last one met on going round from the common ancestor. This keeps the tree *strongly
    /// feasible*, with room for flow from every node to the root, which rules out cycling (Cunningham, 1976).
    #[inline]
    pub fn find_cycle(&mut self, mut tail: u32, mut head: u32, capacity: f64) -> (f64, Blocking) {
        self.tail_side.clear();
        self.head_side.clear();
        let (mut tail_least, mut head_least) = ((f64::INFINITY, 0), (f64::INFINITY, 0));
        while tail != head {
            let (from_tail, from_head) = (&self.nodes[tail as usize], &self.nodes[head as usize]);
            if from_tail.size < from_head.size {
                if from_tail.link.down < tail_least.0 {
                    tail_least = (from_tail.link.down, self.tail_side.len());
                }
                self.tail_side.push(std::mem::replace(&mut tail, from_tail.link.parent));
            } else {
                if from_head.link.up <= head_least.0 {
                    head_least = (from_head.link.up, self.head_side.len());
                }
                self.head_side.push(std::mem::replace(&mut head, from_head.link.parent));
            }
        }
        self.work += 3 * self.cycle_length() as u64;
        if !self.head_side.is_empty() && head_least.0 <= capacity && head_least.0 <= tail_least.0 {
            (head_least.0, Blocking::HeadSide(head_least.1))
        } else if tail_least.0 < capacity {
            (tail_least.0, Blocking::TailSide(tail_least.1))
        } else {
            (capacity, Blocking::Entering)
        }
    }

    /// The number of tree arcs in the last cycle.
    #[inline(always)]
    pub fn cycle_length(&self) -> usize {
        self.tail_side.len() + self.head_side.len()
    }

    /// The tree arcs of the last cycle, each with the node at which the flow goes into it.
    pub fn cycle(&self) -> impl Iterator<Item = (u32, u32)> {
        let down = self.tail_side.iter().map(|node| (self.link(*node).arc, self.link(*node).parent));
        down.chain(self.head_side.iter().map(|node| (self.link(*node).arc, *node)))
    }

    /// Sends flow round the last cycle.
    #[inline]
    pub fn push(&mut self, amount: f64) {
        for (side, rise) in [(&self.tail_side, -amount), (&self.head_side, amount)] {
            for &node in side {
                let link = &mut self.nodes[node as usize].link;
                (link.up, link.down) = (link.up - rise, link.down + rise);
            }
        }
    }

    /// Takes out the arc above the node at `place` on one side of the last cycle, and hangs the subtree that this cuts
    /// off by `link`, from the first node of that side. Its potentials rise by `shift`.
    ///
    /// Returns the node that was below the arc, and the arc.
    #[inline]
    pub fn exchange(&mut self, is_head_side: bool, place: usize, link: Link, shift: f64) -> (u32, Link) {
        let (tail_side, head_side) = (std::mem::take(&mut self.tail_side), std::mem::take(&mut self.head_side));
        let (own, other) = if is_head_side { (&head_side, &tail_side) } else { (&tail_side, &head_side) };
        let ((stem, above), top) = (own.split_at(place + 1), own[place]);
        let Node { link: leaving, size, .. } = self.nodes[top as usize];
        above.iter().for_each(|node| self.nodes[*node as usize].size -= size);
        other.iter().for_each(|node| self.nodes[*node as usize].size += size);
        self.cut(top);
        let last = self.reroot(stem, link);
        self.graft(stem[0], last);
        self.shift_subtree(stem[0], shift);
        (self.tail_side, self.head_side) = (tail_side, head_side);
        (top, leaving)
    }

    #[inline(always)]
    fn thread(&mut self, node: u32, next: u32) {
        (self.next[node as usize], self.previous[next as usize]) = (next, node);
    }

    /// Gives a new last node to `node` and to those of its ancestors whose subtrees end with `old`.
    #[inline(always)]
    fn replace_last(&mut self, mut node: u32, old: u32, new: u32) {
        // The root is its own parent, and stops the loop once it has its new last node.
        while self.nodes[node as usize].last == old {
            self.nodes[node as usize].last = new;
            node = self.nodes[node as usize].link.parent;
        }
    }

    /// Takes a subtree out of the thread.
    #[inline(always)]
    fn cut(&mut self, top: u32) {
        let (Node { link, last, .. }, before) = (self.nodes[top as usize], self.previous[top as usize]);
        self.thread(before, self.next[last as usize]);
        self.replace_last(link.parent, last, before);
    }

    /// Turns round the `stem`, a path up to the top of a subtree, so that its first node is the top. Each node of it is
    /// followed by what its old subtree has before and after that of its old child. Returns the new last node.
    #[inline(always)]
    fn reroot(&mut self, stem: &[u32], link: Link) -> u32 {
        let size = self.nodes[stem[stem.len() - 1] as usize].size;
        let mut child = self.nodes[stem[0] as usize];
        let (mut before, mut after) = (self.previous[stem[0] as usize], self.next[child.last as usize]);
        let mut end = child.last;
        (self.nodes[stem[0] as usize].link, self.nodes[stem[0] as usize].size) = (link, size);
        for pair in stem.windows(2) {
            let (node, old) = (pair[1], self.nodes[pair[1] as usize]);
            let before_node = self.previous[node as usize];
            self.thread(end, node);
            end = std::mem::replace(&mut before, before_node);
            if old.last != child.last {
                self.thread(end, after);
                (end, after) = (old.last, self.next[old.last as usize]);
            }
            let link = Link { parent: pair[0], arc: child.link.arc, up: child.link.down, down: child.link.up };
            self.nodes[node as usize] = Node { link, size: size - child.size, last: 0 };
            child = old;
        }
        stem.iter().for_each(|node| self.nodes[*node as usize].last = end);
        end
    }

    /// Puts a subtree into the thread, just after its parent.
    #[inline(always)]
    fn graft(&mut self, top: u32, last: u32) {
        let parent = self.link(top).parent;
        self.thread(last, self.next[parent as usize]);
        self.thread(parent, top);
        self.replace_last(parent, parent, last);
    }

    /// Only differences of potentials count, so the rest of the tree moves the other way if it is smaller.
    #[inline(always)]
    fn shift_subtree(&mut self, top: u32, shift: f64) {
        let Node { size, last, .. } = self.nodes[top as usize];
        let rest = self.nodes.len() as u32 - size;
        let (mut first, mut last, count, shift) = match size <= rest {
            true => (top, last, size, shift),
            false => (self.next[last as usize], self.previous[top as usize], rest, -shift),
        };
        // Each step waits for the one before it, so two walks, from both ends, take half the time of one.
        for _ in 0..count / 2 {
            self.potentials[first as usize] += shift;
            self.potentials[last as usize] += shift;
            (first, last) = (self.next[first as usize], self.previous[last as usize]);
        }
        if count % 2 == 1 {
            self.potentials[first as usize] += shift;
        }
        self.work += 2 * u64::from(count);
    }
}
