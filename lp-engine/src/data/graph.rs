//! The members of recursive `let`s, as a directed acyclic graph.
//!
//! A running total of `n` members has `n^2 / 2` terms once each is written out. Here a member keeps only its own terms
//! and a link to each member that it uses. A row is written out by reverse accumulation (Griewank and Walther,
//! "Evaluating Derivatives", 2008): each node hands its weight down its links, later nodes first, so that a node
//! is visited once however many paths reach it.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::expressions::Sink;
use crate::schema::ItemId;

/// A column or a node, with its factor.
pub(crate) type Entry = (u32, f64);

/// A linear expression that may use earlier ones.
#[derive(Clone)]
struct Node {
    terms: Range<u32>,
    /// Its first link, which is all that a chain has. It has the factor 0 if there is none.
    link: Entry,
    other_links: Range<u32>,
    /// The first of a run of nodes, up to this one, that each add their terms to the one before, as a running total
    /// does. The terms of a run lie side by side.
    run_start: u32,
    /// It is the node before it, written out in full.
    is_written_out: bool,
}

/// The members of all linked `let`s, each after those that it uses.
pub struct Graph {
    /// By item, the node of each member.
    pub(crate) members: Vec<Vec<u32>>,
    nodes: Vec<Node>,
    terms: Vec<Entry>,
    links: Vec<Entry>,
    /// The constant part of each node, with those of its links.
    constants: Vec<f64>,
    /// The least and the greatest size of a term's factor.
    sizes: [f64; 2],
}

fn append(all: &mut Vec<Entry>, more: &[Entry]) -> Range<u32> {
    all.extend_from_slice(more);
    (all.len() - more.len()) as u32..all.len() as u32
}

#[inline]
fn stretch<'e>(all: &'e [Entry], range: &Range<u32>) -> &'e [Entry] {
    &all[range.start as usize..range.end as usize]
}

impl Graph {
    pub(crate) fn new(items: usize) -> Self {
        let (nodes, terms, links, constants) = Default::default();
        Self { members: vec![Vec::new(); items], nodes, terms, links, constants, sizes: [1.0; 2] }
    }

    /// Whether a node with these links is the last one and some more terms.
    pub(crate) fn adds_to_last(&self, links: &[Entry]) -> bool {
        links == [((self.nodes.len() as u32).wrapping_sub(1), 1.0)]
    }

    /// Adds a node, and returns its number.
    pub(crate) fn push(&mut self, terms: &[Entry], links: &[Entry], constant: f64) -> u32 {
        let (&link, others) = links.split_first().unwrap_or((&(0, 0.0), &[]));
        let adds_to = |_: &&Node| self.adds_to_last(links);
        let run_start = self.nodes.last().filter(adds_to).map_or(self.nodes.len() as u32, |before| before.run_start);
        for (_, factor) in terms {
            self.sizes = [self.sizes[0].min(factor.abs()), self.sizes[1].max(factor.abs())];
        }
        let (terms, other_links) = (append(&mut self.terms, terms), append(&mut self.links, others));
        self.nodes.push(Node { terms, link, other_links, run_start, is_written_out: false });
        self.constants.push(constant);
        self.nodes.len() as u32 - 1
    }

    /// Adds the last node again, with all its terms in place of its links.
    pub(crate) fn push_written_out(&mut self, terms: &[Entry], constant: f64) -> u32 {
        let node = self.push(terms, &[], constant);
        self.nodes[node as usize].is_written_out = true;
        node
    }

    pub(crate) fn entries(&self) -> usize {
        self.terms.len() + self.links.len()
    }

    #[inline]
    pub(crate) fn term(&self, at: u32) -> Entry {
        self.terms[at as usize]
    }

    /// Whether `weight` times any term is neither zero nor infinite.
    #[inline]
    pub(crate) fn scales_safely(&self, weight: f64) -> bool {
        self.sizes.iter().all(|size| (weight * size).is_normal())
    }

    #[inline]
    pub(crate) fn write(&self, terms: &Range<u32>, weight: f64, sink: &mut (impl Sink + ?Sized)) {
        stretch(&self.terms, terms).iter().for_each(|(column, factor)| sink.term(*column, weight * factor));
    }

    pub(crate) fn constant(&self, node: u32) -> f64 {
        self.constants[node as usize]
    }

    fn links<'g>(&'g self, node: &'g Node) -> impl Iterator<Item = &'g Entry> {
        [&node.link].into_iter().filter(|link| link.1 != 0.0).chain(stretch(&self.links, &node.other_links))
    }

    /// The value of each node at a point.
    pub(crate) fn evaluate(&self, point: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let own = stretch(&self.terms, &node.terms).iter().map(|(column, factor)| factor * point[*column as usize]);
            values.push(own.chain(self.links(node).map(|(other, factor)| factor * values[*other as usize])).sum());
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
        let node = graph.members[item][position as usize];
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

    fn has(&self, node: u32) -> bool {
        self.by_node.get(node as usize).is_some_and(|weight| *weight != 0.0)
    }

    /// Writes the terms of all that was added. A weight that has cancelled, as in `total[t] - total[t - 1]`, stops.
    pub fn flush(&mut self, graph: &Graph, sink: &mut (impl Sink + ?Sized)) {
        while let Some(mut at) = self.pending.pop() {
            let mut weight = std::mem::take(&mut self.by_node[at as usize]);
            // Down to here, no other node can still add to the next one of a chain.
            let lowest = self.pending.peek().map_or(0, |other| other + 1);
            while weight != 0.0 {
                let last = &graph.nodes[at as usize];
                let first = last.run_start.max(lowest).min(at);
                let node = &graph.nodes[first as usize];
                // In `total[t] - rate * total[t - 1]` the weights cancel exactly, where the terms would leave rounding.
                if node.is_written_out && graph.links(&graph.nodes[first as usize - 1]).any(|(next, _)| self.has(*next))
                {
                    sink.stretch(graph, node.terms.end..last.terms.end, weight);
                    self.add(first - 1, weight);
                    break;
                }
                sink.stretch(graph, node.terms.start..last.terms.end, weight);
                if node.link.0 < lowest || !node.other_links.is_empty() {
                    graph.links(node).for_each(|(next, factor)| self.add(*next, weight * factor));
                    break;
                }
                (at, weight) = (node.link.0, if node.link.1 == 0.0 { 0.0 } else { weight * node.link.1 });
            }
        }
    }
}
