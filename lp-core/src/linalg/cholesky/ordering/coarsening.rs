//! Graphs with weights, and their coarsening by heavy-edge matching, after Karypis and Kumar, "A fast and high quality
//! multilevel scheme for partitioning irregular graphs" (1998).

use super::{Graph, NONE};
use crate::control::Random;

/// Nodes are matched in a random order within runs of this many, whose edges then stay in the cache.
const SHUFFLED_RUN: usize = 256;

#[derive(Default)]
pub struct Weighted {
    pub weights: Vec<u32>,
    /// Where the edges of each node end.
    ends: Vec<u32>,
    /// Each has its other node and its weight.
    edges: Vec<(u32, u32)>,
}

impl Weighted {
    /// The part of `graph` among some of its `nodes`, which `number_of` gives their places in that list.
    pub fn part_of(graph: &Graph, nodes: &[u32], number_of: impl Fn(usize) -> Option<u32>) -> Self {
        let mut part = Self { weights: vec![1; nodes.len()], ..Self::default() };
        for &node in nodes {
            part.edges.extend(graph.of(node as usize).filter_map(&number_of).map(|other| (other, 1)));
            part.ends.push(part.edges.len() as u32);
        }
        part
    }

    pub fn size(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub fn edges_of(&self, node: usize) -> &[(u32, u32)] {
        &self.edges[node.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[node] as usize]
    }

    #[inline]
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.edges_of(node).iter().map(|edge| edge.0 as usize)
    }

    /// Each node's mate, which may be itself. No pair weighs more than `heaviest`.
    fn matching(&self, heaviest: u32, random: &mut Random) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.size() as u32).collect();
        for run in order.chunks_mut(SHUFFLED_RUN) {
            (1..run.len()).for_each(|at| run.swap(at, random.below(at + 1)));
        }
        let (mut mates, mut waiting) = (vec![NONE; self.size()], vec![NONE; self.size() + 1]);
        for node in order {
            if mates[node as usize] != NONE {
                continue;
            }
            let (edges, weight) = (self.edges_of(node as usize), self.weights[node as usize]);
            let fits = |other: u32| weight + self.weights[other as usize] <= heaviest;
            let free = edges.iter().filter(|edge| mates[edge.0 as usize] == NONE && fits(edge.0));
            let mate = free.max_by_key(|edge| edge.1).map(|edge| edge.0).or_else(|| {
                // The leaves of a star would never merge, so those that hang on the same node pair up.
                let hub = edges.iter().max_by_key(|edge| edge.1).map_or(self.size(), |edge| edge.0 as usize);
                let other = std::mem::replace(&mut waiting[hub], node);
                (other != NONE && mates[other as usize] == other && fits(other)).then_some(other)
            });
            let mate = mate.unwrap_or(node);
            (mates[node as usize], mates[mate as usize]) = (mate, node);
        }
        mates
    }

    /// A graph of about half the size, and the node in it of each of these.
    pub fn coarsened(&self, heaviest: u32, random: &mut Random) -> (Self, Vec<u32>) {
        let mates = self.matching(heaviest, random);
        let firsts: Vec<usize> = (0..self.size()).filter(|&node| mates[node] as usize >= node).collect();
        let mut images = vec![0; self.size()];
        for (image, &first) in (0..).zip(&firsts) {
            (images[first], images[mates[first] as usize]) = (image, image);
        }
        let mut coarse = Self { edges: Vec::with_capacity(self.edges.len()), ..Self::default() };
        // For each coarse node, one more than the place of the last edge to it.
        let mut last_edge = vec![0; firsts.len()];
        for (image, &first) in (0..).zip(&firsts) {
            let (start, pair) = (coarse.edges.len() as u32, [first, mates[first] as usize]);
            let members = &pair[..1 + usize::from(pair[1] != first)];
            for &member in members {
                for &(other, weight) in self.edges_of(member) {
                    let other = images[other as usize];
                    if last_edge[other as usize] > start {
                        coarse.edges[last_edge[other as usize] as usize - 1].1 += weight;
                    } else if other != image {
                        coarse.edges.push((other, weight));
                        last_edge[other as usize] = coarse.edges.len() as u32;
                    }
                }
            }
            coarse.weights.push(members.iter().map(|&member| self.weights[member]).sum());
            coarse.ends.push(coarse.edges.len() as u32);
        }
        (coarse, images)
    }
}
