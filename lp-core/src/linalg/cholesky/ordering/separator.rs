//! A light set of nodes that parts a graph in two. It is found on a coarse graph, and refined on the way back by moving
//! nodes out of it, as in Hendrickson and Rothberg, "Improving the run time and quality of nested dissection ordering"
//! (1998). That suits long, thin graphs. On tangled ones it is better to carry back a cut of edges, so both are tried.

use std::collections::BinaryHeap;

use super::bisection::{bisect, refine};
use super::coarsening::Weighted;
use crate::control::{Interrupt, Random};

/// The two sides are zero and one.
pub const SEPARATOR: u8 = 2;

/// Coarsening stops at this many nodes, or once a step leaves more than this share of them.
const COARSEST: usize = 100;
const LEAST_SHRINKING: f64 = 0.9;
/// No side may have more than this share of the weight.
const LARGEST_SIDE: f64 = 0.65;
/// A pass ends after this many moves in a row that have not bettered its best.
const MOST_FRUITLESS_MOVES: usize = 100;
const MOST_PASSES: usize = 10;

struct Split<'g> {
    graph: &'g Weighted,
    sides: Vec<u8>,
    /// Of the two sides, and of the separator.
    weights: [u32; 3],
}

/// The side of each node. Nothing if it is interrupted.
pub fn separate(graph: &Weighted, interrupt: &Interrupt) -> Option<Vec<u8>> {
    let (halves, carried) = descend(graph, &mut Random::default(), interrupt)?;
    let cut = Split::along(graph, &halves);
    Some(if cut.sparsity() < carried.sparsity() { cut } else { carried }.sides)
}

/// A bisection and a separator, both from a coarser graph if there is one.
fn descend<'g>(graph: &'g Weighted, random: &mut Random, interrupt: &Interrupt) -> Option<(Vec<u8>, Split<'g>)> {
    (!interrupt.is_due()).then_some(())?;
    if graph.size() > COARSEST {
        let (coarse, images) = graph.coarsened(2 + 2 * graph.weights.iter().sum::<u32>() / COARSEST as u32, random);
        if (coarse.size() as f64) < LEAST_SHRINKING * graph.size() as f64 {
            let (halves, split) = descend(&coarse, random, interrupt)?;
            let projected = |sides: &[u8]| images.iter().map(|&image| sides[image as usize]).collect();
            return Some((refine(graph, projected(&halves)), Split::refined(graph, projected(&split.sides))));
        }
    }
    let halves = bisect(graph, random);
    let split = Split::along(graph, &halves);
    Some((halves, split))
}

impl<'g> Split<'g> {
    /// From the nodes that lie on the cut between two `halves`, on the side where that turns out better.
    fn along(graph: &'g Weighted, halves: &[u8]) -> Self {
        let [first, second] = [0, 1].map(|side| {
            let is_on_cut = |node: usize| halves[node] == side && graph.neighbours(node).any(|it| halves[it] != side);
            Self::refined(
                graph,
                (0..graph.size()).map(|it| if is_on_cut(it) { SEPARATOR } else { halves[it] }).collect(),
            )
        });
        if first.sparsity() <= second.sparsity() { first } else { second }
    }

    /// The separator's weight over the product of those of the sides.
    fn sparsity(&self) -> f64 {
        let [first, second, separator] = self.weights.map(f64::from);
        (separator + 1.0) / (first * second)
    }

    fn refined(graph: &'g Weighted, sides: Vec<u8>) -> Self {
        let mut weights = [0; 3];
        sides.iter().zip(&graph.weights).for_each(|(&side, weight)| weights[side as usize] += weight);
        let (mut split, mut gains) = (Self { graph, sides, weights }, vec![0; graph.size()]);
        let (mut side, mut failures) = (u8::from(weights[1] < weights[0]), 0);
        for _ in 0..MOST_PASSES {
            failures = if split.grow(side, &mut gains) { 0 } else { failures + 1 };
            side = 1 - side;
            if failures == 2 {
                break;
            }
        }
        split
    }

    /// The separator's weight, and then the imbalance.
    fn cost(&self) -> (u32, u32) {
        (self.weights[2], self.weights[0].abs_diff(self.weights[1]))
    }

    fn put(&mut self, node: usize, side: u8) -> (usize, u8) {
        let before = std::mem::replace(&mut self.sides[node], side);
        self.weights[before as usize] -= self.graph.weights[node];
        self.weights[side as usize] += self.graph.weights[node];
        (node, before)
    }

    /// Moves nodes from the separator to one `side`, the best first. Their neighbours on the other side take their
    /// place. It keeps the best state that it has passed, and tells whether that has a lighter separator.
    fn grow(&mut self, side: u8, gains: &mut [i64]) -> bool {
        let (graph, far) = (self.graph, 1 - side);
        let largest = (LARGEST_SIDE * f64::from(self.weights.iter().sum::<u32>())) as u32;
        let gain = |node: usize, sides: &[u8]| {
            let pulled = graph.neighbours(node).map(|other| if sides[other] == far { graph.weights[other] } else { 0 });
            i64::from(graph.weights[node]) - i64::from(pulled.sum::<u32>())
        };
        let mut queue = BinaryHeap::new();
        for node in (0..graph.size()).filter(|&node| self.sides[node] == SEPARATOR) {
            gains[node] = gain(node, &self.sides);
            queue.push((gains[node], node));
        }
        let (first, mut best, mut undo, mut fruitless) = (self.cost(), self.cost(), Vec::new(), 0);
        while let Some((_, node)) = queue.pop().filter(|_| fruitless < MOST_FRUITLESS_MOVES) {
            // Gains only rise, so of a node's entries the right one comes first.
            if self.sides[node] != SEPARATOR || self.weights[side as usize] + graph.weights[node] > largest {
                continue;
            }
            undo.push(self.put(node, side));
            for pulled in graph.neighbours(node) {
                if self.sides[pulled] != far {
                    continue;
                }
                undo.push(self.put(pulled, SEPARATOR));
                gains[pulled] = gain(pulled, &self.sides);
                queue.push((gains[pulled], pulled));
                for other in graph.neighbours(pulled).filter(|&other| self.sides[other] == SEPARATOR) {
                    gains[other] += i64::from(graph.weights[pulled]);
                    queue.push((gains[other], other));
                }
            }
            fruitless += 1;
            if self.cost() < best {
                (best, fruitless) = (self.cost(), 0);
                undo.clear();
            }
        }
        undo.into_iter().rev().for_each(|(node, before)| _ = self.put(node, before));
        best.0 < first.0
    }
}
