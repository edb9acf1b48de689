//! Turns the rows of a running total round, so that each column gets its entries side by side.
//!
//! Such a row is one stretch of the terms of the linked `let`s. Written at once, each entry would go to another part of
//! memory. So the stretches of a constraint are kept, and one sweep along the terms then finds the rows of each.

use std::ops::Range;

use crate::data::graph::{Entry, Graph};

/// Shorter stretches take less time and memory to write than to keep.
const SHORTEST_KEPT: usize = 8;

/// A row has `weight` times each term of the graph from `start` to before `end`.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    start: u32,
    end: u32,
    pub row: u32,
    pub weight: f64,
}

#[derive(Default)]
pub(super) struct Stretches(Vec<Stretch>);

impl Stretches {
    /// Keeps a stretch if it is long, and none of its coefficients needs a look. Tells whether it has.
    #[inline]
    pub fn keep(&mut self, graph: &Graph, terms: &Range<u32>, row: u32, weight: f64) -> bool {
        let is_kept = terms.len() >= SHORTEST_KEPT && graph.scales_safely(weight);
        self.0.extend(is_kept.then_some(Stretch { start: terms.start, end: terms.end, row, weight }));
        is_kept
    }

    /// Visits each term with the stretches that have it, in the order of their rows, and forgets them all.
    pub fn sweep(&mut self, graph: &Graph, mut visit: impl FnMut(Entry, &[Stretch])) {
        self.0.sort_by_key(|stretch| stretch.start);
        let (mut groups, mut open) = (self.0.chunk_by(|a, b| a.start == b.start).peekable(), Vec::new());
        while let Some(group) = groups.next() {
            open.extend_from_slice(group);
            open.sort_by_key(|stretch| stretch.row);
            // The rows of a running total end one after the other, so they can be dropped from the front.
            let (end_in_order, mut ended) = (open.is_sorted_by_key(|stretch| stretch.end), 0);
            for at in group[0].start..groups.peek().map_or(u32::MAX, |next| next[0].start) {
                visit(graph.term(at), &open[ended..]);
                if end_in_order {
                    ended += open[ended..].iter().take_while(|stretch| stretch.end == at + 1).count();
                } else {
                    open.retain(|stretch| stretch.end > at + 1);
                }
                if ended == open.len() {
                    break;
                }
            }
            open.drain(..ended);
        }
        self.0.clear();
    }
}
