//! Two halves of a graph with few edges between them, refined by the moves of Fiduccia and Mattheyses, "A linear-time
//! heuristic for improving network partitions" (1982). A node's side is zero or one.

use std::collections::BinaryHeap;

use super::coarsening::Weighted;
use crate::control::Random;

/// The halves that are grown, of which the best is kept.
const TRIALS: usize = 5;
/// No half may have more than this share of the weight.
const LARGEST_HALF: f64 = 0.6;
/// A pass ends after this many moves in a row that have not bettered its best.
const MOST_FRUITLESS_MOVES: usize = 50;
const MOST_PASSES: usize = 6;

struct Halves<'g> {
    graph: &'g Weighted,
    sides: Vec<u8>,
    weights: [u32; 2],
    /// For each node, the weight of all its edges, and of those that are cut.
    edges: Vec<[u32; 2]>,
    cut: i64,
}

/// For a small graph.
pub fn bisect(graph: &Weighted, random: &mut Random) -> Vec<u8> {
    let trials = (0..TRIALS).map(|_| Halves::grown(graph, random.below(graph.size())).refined());
    trials.min_by_key(Halves::cost).map(|halves| halves.sides).unwrap_or_default()
}

pub fn refine(graph: &Weighted, sides: Vec<u8>) -> Vec<u8> {
    Halves::new(graph, sides).refined().sides
}

impl<'g> Halves<'g> {
    fn new(graph: &'g Weighted, sides: Vec<u8>) -> Self {
        let mut weights = [0; 2];
        sides.iter().zip(&graph.weights).for_each(|(&side, weight)| weights[side as usize] += weight);
        let edges_of = |node: usize| {
            graph.edges_of(node).iter().fold([0; 2], |[all, cut], &(other, weight)| {
                [all + weight, cut + weight * u32::from(sides[other as usize] != sides[node])]
            })
        };
        let edges: Vec<[u32; 2]> = (0..graph.size()).map(edges_of).collect();
        Self { graph, cut: edges.iter().map(|it| i64::from(it[1])).sum::<i64>() / 2, sides, weights, edges }
    }

    /// Grows one half from a `seed`, each time by the node that adds least to the cut.
    fn grown(graph: &'g Weighted, seed: usize) -> Self {
        let (mut halves, mut queue) = (Self::new(graph, vec![1; graph.size()]), BinaryHeap::new());
        let mut seeds = (seed..graph.size()).chain(0..seed);
        while halves.weights[0] < halves.weights[1]
            && let Some(node) = queue.pop().map(|(_, node)| node).or_else(|| seeds.next())
        {
            if halves.sides[node] == 1 {
                halves.flip(node);
                queue
                    .extend(graph.neighbours(node).filter(|&it| halves.sides[it] == 1).map(|it| (halves.gain(it), it)));
            }
        }
        halves
    }

    fn gain(&self, node: usize) -> i64 {
        2 * i64::from(self.edges[node][1]) - i64::from(self.edges[node][0])
    }

    /// The weight of the cut, and then the imbalance.
    fn cost(&self) -> (i64, u32) {
        (self.cut, self.weights[0].abs_diff(self.weights[1]))
    }

    fn flip(&mut self, node: usize) {
        self.cut -= self.gain(node);
        self.weights[self.sides[node] as usize] -= self.graph.weights[node];
        self.sides[node] ^= 1;
        self.weights[self.sides[node] as usize] += self.graph.weights[node];
        self.edges[node][1] = self.edges[node][0] - self.edges[node][1];
        for &(other, weight) in self.graph.edges_of(node) {
            let cut = &mut self.edges[other as usize][1];
            *cut = if self.sides[other as usize] == self.sides[node] { *cut - weight } else { *cut + weight };
        }
    }

    fn refined(mut self) -> Self {
        (0..MOST_PASSES).take_while(|_| self.improve()).for_each(drop);
        self
    }

    /// Moves each node at most once, the best first, and keeps the best state that it has passed. Tells whether that
    /// has a lighter cut.
    fn improve(&mut self) -> bool {
        let graph = self.graph;
        let largest = (LARGEST_HALF * f64::from(self.weights[0] + self.weights[1])) as u32;
        let on_cut = (0..graph.size()).filter(|&node| self.edges[node][1] > 0);
        let mut queue: BinaryHeap<_> = on_cut.map(|node| (self.gain(node), node)).collect();
        let (first, mut best, mut undo, mut has_moved) = (self.cut, self.cost(), Vec::new(), vec![false; graph.size()]);
        while let Some((gain, node)) = queue.pop().filter(|_| undo.len() < MOST_FRUITLESS_MOVES) {
            if has_moved[node] || self.weights[1 - self.sides[node] as usize] + graph.weights[node] > largest {
                continue;
            } else if gain > self.gain(node) {
                // Only gains that rise are queued at once.
                queue.push((self.gain(node), node));
                continue;
            }
            self.flip(node);
            has_moved[node] = true;
            let left_behind = graph.neighbours(node).filter(|&it| self.sides[it] != self.sides[node] && !has_moved[it]);
            queue.extend(left_behind.map(|other| (self.gain(other), other)));
            undo.push(node);
            if self.cost() < best {
                best = self.cost();
                undo.clear();
            }
        }
        undo.into_iter().for_each(|node| self.flip(node));
        self.cut < first
    }
}
