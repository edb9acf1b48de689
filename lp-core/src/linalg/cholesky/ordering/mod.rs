//! A fill-reducing ordering, by minimum degree or by nested dissection, and what the factor will cost in it.

mod bisection;
mod coarsening;
mod dissection;
mod minimum_degree;
mod separator;

use self::minimum_degree::LEFT_OUT;
use crate::control::{Interrupt, Pool};

pub const NONE: u32 = u32::MAX;

/// A node with this many times the mean number of neighbours, and more than this many, goes last without being looked
/// at. It would be met at nearly every step.
const DENSE_FACTOR: usize = 40;
const LEAST_DENSE: usize = 200;

/// The pattern of a symmetric matrix, without its diagonal.
pub struct Graph {
    pub starts: Vec<i32>,
    pub neighbours: Vec<i32>,
}

impl Graph {
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn of(&self, node: usize) -> impl Iterator<Item = usize> {
        self.neighbours[self.starts[node] as usize..self.starts[node + 1] as usize].iter().map(|other| *other as usize)
    }

    /// Zero for all nodes but the dense ones.
    fn first_stages(&self) -> Vec<u8> {
        let usual = (DENSE_FACTOR * self.neighbours.len() / self.size().max(1)).min(10 * self.size().isqrt());
        let stage = |ends: &[i32]| if (ends[1] - ends[0]) as usize > usual.max(LEAST_DENSE) { LEFT_OUT } else { 0 };
        self.starts.windows(2).map(stage).collect()
    }
}

/// An order in which each subtree of the elimination tree is a run of places.
pub struct Order {
    /// The node at each place, and the place of each node.
    pub nodes: Vec<u32>,
    pub places: Vec<u32>,
    /// By place: the parent in the tree, and the number of entries in the column of the factor, with its diagonal.
    pub parents: Vec<u32>,
    pub counts: Vec<u32>,
    pub entries: f64,
    pub operations: f64,
}

fn inverse(order: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(item, place)| inverse[*item as usize] = place);
    inverse
}

impl Order {
    /// Nothing if it is interrupted.
    pub fn minimum_degree(graph: &Graph, interrupt: &Interrupt) -> Option<Self> {
        Some(Self::of(graph, minimum_degree::order(graph, &graph.first_stages(), interrupt)?))
    }

    /// Likewise.
    pub fn nested_dissection(graph: &Graph, pool: Pool, interrupt: &Interrupt) -> Option<Self> {
        let mut stages = graph.first_stages();
        dissection::dissect(graph, &mut stages, pool, interrupt)?;
        Some(Self::of(graph, minimum_degree::order(graph, &stages, interrupt)?))
    }

    fn of(graph: &Graph, nodes: Vec<u32>) -> Self {
        let parents = elimination_tree(graph, &nodes);
        let mut order =
            Self { places: Vec::new(), counts: vec![0; nodes.len()], nodes, parents, entries: 0.0, operations: 0.0 };
        order.arrange_by_subtrees();
        order.count_columns(graph);
        // With the counts known, each node's longest child comes right before it, where the two can share a panel.
        order.arrange_by_subtrees();
        order.entries = order.counts.iter().map(|count| f64::from(*count)).sum();
        order.operations = order.counts.iter().map(|count| f64::from(*count).powi(2)).sum();
        order
    }

    fn arrange_by_subtrees(&mut self) {
        let size = self.nodes.len();
        let parent_of = |place: usize| (self.parents[place] as usize).min(size);
        let (mut sizes, mut longest) = (vec![1_u32; size + 1], vec![NONE; size + 1]);
        for place in 0..size {
            let parent = parent_of(place);
            sizes[parent] += sizes[place];
            if longest[parent] == NONE || self.counts[place] >= self.counts[longest[parent] as usize] {
                longest[parent] = place as u32;
            }
        }
        // From the roots down, each subtree takes the last room that is free under its parent.
        let (mut moved, mut free_below) = (vec![size as u32; size + 1], vec![0; size + 1]);
        let below_longest = |place: usize, at: u32| at - sizes.get(longest[place] as usize).unwrap_or(&0);
        free_below[size] = below_longest(size, size as u32);
        for place in (0..size).rev() {
            let parent = parent_of(place);
            moved[place] = if longest[parent] == place as u32 { moved[parent] - 1 } else { free_below[parent] - 1 };
            free_below[parent] -= if longest[parent] == place as u32 { 0 } else { sizes[place] };
            free_below[place] = below_longest(place, moved[place]);
        }
        let old = inverse(&moved[..size]);
        let gather = |values: &[u32]| old.iter().map(|place| values[*place as usize]).collect::<Vec<_>>();
        self.parents =
            gather(&self.parents).into_iter().map(|parent| *moved.get(parent as usize).unwrap_or(&NONE)).collect();
        (self.nodes, self.counts) = (gather(&self.nodes), gather(&self.counts));
        self.places = inverse(&self.nodes);
    }

    /// The method of Gilbert, Ng and Peyton: each row adds one at the leaves of its subtree, and takes one off where
    /// their paths meet.
    fn count_columns(&mut self, graph: &Graph) {
        let size = self.nodes.len();
        let mut first: Vec<u32> = (0..size as u32).collect();
        for (place, parent) in self.parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
            first[*parent as usize] = first[*parent as usize].min(first[place]);
        }
        let mut counts: Vec<i64> = (0..size).map(|place| i64::from(first[place] as usize == place)).collect();
        let (mut last_leaf, mut last_seen, mut ancestors) =
            (vec![NONE; size], vec![NONE; size], (0..size as u32).collect::<Vec<_>>());
        for place in 0..size {
            for row in
                graph.of(self.nodes[place] as usize).map(|node| self.places[node] as usize).filter(|row| *row > place)
            {
                let seen = std::mem::replace(&mut last_seen[row], place as u32);
                if seen != NONE && seen >= first[place] {
                    continue;
                }
                counts[place] += 1;
                let mut meeting = std::mem::replace(&mut last_leaf[row], place as u32) as usize;
                if meeting != NONE as usize {
                    while ancestors[meeting] as usize != meeting {
                        ancestors[meeting] = ancestors[ancestors[meeting] as usize];
                        meeting = ancestors[meeting] as usize;
                    }
                    counts[meeting] -= 1;
                }
            }
            if self.parents[place] != NONE {
                ancestors[place] = self.parents[place];
            }
        }
        for (place, parent) in self.parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
            counts[*parent as usize] += counts[place] - 1;
        }
        self.counts = counts.into_iter().map(|count| count as u32).collect();
    }
}

/// Liu's method, with path compression.
fn elimination_tree(graph: &Graph, nodes: &[u32]) -> Vec<u32> {
    let (places, mut parents, mut ancestors) = (inverse(nodes), vec![NONE; nodes.len()], vec![NONE; nodes.len()]);
    for (place, node) in (0..).zip(nodes) {
        for mut earlier in graph.of(*node as usize).map(|other| places[other]) {
            while earlier < place {
                let next = std::mem::replace(&mut ancestors[earlier as usize], place);
                if next == NONE {
                    parents[earlier as usize] = place;
                }
                earlier = next;
            }
        }
    }
    parents
}
