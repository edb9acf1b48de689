//! The members of recursive `let`s, as a directed acyclic graph.
//!
//! A running total of `n` members has `n^2 / 2` terms once each is written out. Here a member keeps only its own terms
//! and a link to each member that it uses. A row is written out by reverse accumulation (Griewank and Walther,
//! "Evaluating Derivatives", 2008): each node hands its weight down its links, later nodes first, so that a node
//! is visited once however many paths reach it.

use std::collections::BinaryHeap;

use super::expressions::Sink;
use crate::schema::ItemId;

/// A column or a node, with its factor.
pub(crate) type Entry = (u32, f64);

/// Where a node's terms and links end. They start where those of the node before it end.
#[derive(Clone, Copy, Default)]
struct Ends {
    terms: u32,
    links: u32,
}

/// Linear expressions that may use earlier ones.
pub struct Graph {
    /// By item, the node of each member.
    pub(crate) nodes: Vec<Vec<u32>>,
    /// One for each node, after one of zeros.
    ends: Vec<Ends>,
    terms: Vec<Entry>,
    links: Vec<Entry>,
    /// The constant part of each node, with those of its links.
    constants: Vec<f64>,
}

impl Graph {
    pub(crate) fn new(items: usize) -> Self {
        let (terms, links, constants) = Default::default();
        Self { nodes: vec![Vec::new(); items], ends: vec![Ends::default()], terms, links, constants }
    }

    /// Adds a node, and returns its number.
    pub(crate) fn push(&mut self, terms: &[Entry], links: &[Entry], constant: f64) -> u32 {
        self.terms.extend_from_slice(terms);
        self.links.extend_from_slice(links);
        self.ends.push(Ends { terms: self.terms.len() as u32, links: self.links.len() as u32 });
        self.constants.push(constant);
        self.constants.len() as u32 - 1
    }

    pub(crate) fn entries(&self) -> usize {
        self.terms.len() + self.links.len()
    }

    pub(crate) fn constant(&self, node: u32) -> f64 {
        self.constants[node as usize]
    }

    #[inline]
    fn parts(&self, node: u32) -> (&[Entry], &[Entry]) {
        let (start, end) = (self.ends[node as usize], self.ends[node as usize + 1]);
        (&self.terms[start.terms as usize..end.terms as usize], &self.links[start.links as usize..end.links as usize])
    }

    /// The value of each node at a point.
    pub(crate) fn evaluate(&self, point: &[f64]) -> Vec<f64> {
        let dot = |entries: &[Entry], values: &[f64]| -> f64 {
            entries.iter().map(|(at, factor)| factor * values[*at as usize]).sum()
        };
        let mut values = Vec::with_capacity(self.constants.len());
        for node in 0..self.constants.len() as u32 {
            let (terms, links) = self.parts(node);
            values.push(dot(terms, point) + dot(links, &values));
        }
        values.iter().zip(&self.constants).map(|(value, constant)| value + constant).collect()
    }

    /// Room to gather the nodes of one row after another.
    pub fn weights(&self) -> Weights {
        Weights { by_node: vec![0.0; self.constants.len()], pending: BinaryHeap::new() }
    }
}

/// The factors of the nodes in a row that is being written.
#[derive(Default)]
pub struct Weights {
    by_node: Vec<f64>,
    /// The nodes that may have a weight.
    pending: BinaryHeap<u32>,
}

impl Weights {
    /// Adds `factor` times a member of a `let` to the row, and returns what that adds to the row's constant.
    #[inline]
    pub fn add_member(&mut self, graph: &Graph, item: ItemId, position: u32, factor: f64) -> f64 {
        let node = graph.nodes[item][position as usize];
        self.add(node, factor);
        factor * graph.constant(node)
    }

    #[inline]
    pub(crate) fn add(&mut self, node: u32, factor: f64) {
        if self.by_node.len() <= node as usize {
            self.by_node.resize(node as usize + 1, 0.0);
        }
        if self.by_node[node as usize] == 0.0 {
            self.pending.push(node);
        }
        self.by_node[node as usize] += factor;
    }

    /// Writes the terms of all that was added. A weight that has cancelled, as in `total[t] - total[t - 1]`, stops.
    pub fn flush(&mut self, graph: &Graph, sink: &mut (impl Sink + ?Sized)) {
        while let Some(mut node) = self.pending.pop() {
            let mut weight = std::mem::take(&mut self.by_node[node as usize]);
            while weight != 0.0 {
                let (terms, links) = graph.parts(node);
                terms.iter().for_each(|(column, coefficient)| sink.term(*column, weight * coefficient));
                match *links {
                    // Along a chain, no other node can still add to the next.
                    [(next, factor)] if self.pending.peek().is_none_or(|other| *other < next) => {
                        (node, weight) = (next, weight * factor);
                    }
                    _ => {
                        links.iter().for_each(|(next, factor)| self.add(*next, weight * factor));
                        break;
                    }
                }
            }
        }
    }
}
