//! Receives the members of recursive `let`s, each with its own terms and its links to others.
//!
//! Following links can cost far more than the terms that it finds, where they repeat or cancel: a moving sum has a
//! long chain and few terms. So a member is written out in full once its longest path of links has grown to twice the
//! size of the last such member on it. The sizes along a growing chain then double, and all add up to twice the
//! last, while a row never costs much more than the terms that it has. A plain running total, which adds new columns to
//! the member just before it, has nothing to gain, and is never written out.

use super::agenda::Agenda;
use super::expressions::unfit_expression;
use crate::data::expressions::Sink;
use crate::data::fault::{Fault, Step};
use crate::data::graph::{Entry, Graph, Weights};
use crate::data::store::Store;
use crate::schema::ItemId;
use crate::text::count;

/// Paths this short are never worth writing out.
const SHORT_PATH: u32 = 16;

/// What it costs to write out a node.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// The terms and links along its longest path.
    path: u32,
    /// The terms of the largest node that it reaches which has no links, or is a plain running total.
    flat: u32,
}

/// Hands out the members of `let`s that use one another, and receives the terms and links of each.
pub struct GraphWriter<'s> {
    agenda: Agenda<'s>,
    items: &'s [ItemId],
    graph: &'s mut Graph,
    /// By node.
    costs: &'s mut Vec<Cost>,
    terms: Terms,
    links: Vec<Entry>,
    weights: Weights,
    /// By column, the number of the last plain running total that has it.
    totals: Vec<u32>,
    /// The number of the one that the last node ends.
    total: u32,
    is_total_plain: bool,
    store: &'s Store<'s>,
}

struct Terms(Vec<Entry>);

impl Sink for Terms {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        if coefficient != 0.0 {
            self.0.push((column, coefficient));
        }
    }

    fn end(&mut self, _: f64, _: f64) -> Step {
        self.0.sort_by_key(|(column, _)| *column);
        self.0.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
        self.0.retain(|(_, coefficient)| *coefficient != 0.0);
        Ok(())
    }
}

impl<'s> GraphWriter<'s> {
    pub(crate) fn new(
        items: &'s [ItemId],
        graph: &'s mut Graph,
        costs: &'s mut Vec<Cost>,
        store: &'s Store<'s>,
    ) -> Result<Self, Box<Fault>> {
        let agenda = Agenda::new(items, store)?;
        items.iter().for_each(|item| graph.members[*item] = vec![0; store.domain(*item).size()]);
        let (terms, links, weights) = (Terms(Vec::new()), Vec::new(), Weights::default());
        let totals = vec![0; store.column_count()];
        Ok(Self { agenda, items, graph, costs, terms, links, weights, totals, total: 0, is_total_plain: false, store })
    }

    /// Whether the member at hand starts a plain running total, or goes on with one.
    fn is_plain_total(&mut self) -> bool {
        let (number, is_plain) = match self.links[..] {
            [] => (self.total + 1, true),
            _ => (self.total, self.is_total_plain && self.graph.adds_to_last(&self.links)),
        };
        let mut is_new = |(column, _): &Entry| std::mem::replace(&mut self.totals[*column as usize], number) != number;
        (self.total, self.is_total_plain) = (number, is_plain && self.terms.0.iter().all(&mut is_new));
        self.is_total_plain
    }

    pub(crate) fn finish(self) -> Step {
        self.agenda.finish(self.store)
    }

    /// The member to write now: its item, by its place in the recurrence, and its position.
    #[inline]
    pub fn advance(&mut self) -> Option<(usize, u32)> {
        self.terms.0.clear();
        self.links.clear();
        self.agenda.advance()
    }

    /// Adds `factor` times a member of a linked `let`, and returns what that adds to the constant. If the member is not
    /// written yet, the loop must go on to the next, and will get this one again.
    #[inline]
    pub fn link(&mut self, item: ItemId, position: u32, factor: f64) -> Option<f64> {
        if let Some(which) = self.items.iter().position(|other| *other == item) {
            self.agenda.has(self.agenda.member(which, position)).then_some(())?;
        }
        let node = self.graph.members[item][position as usize];
        if factor != 0.0 {
            self.links.push((node, factor));
        }
        Some(factor * self.graph.constant(node))
    }
}

impl Sink for GraphWriter<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        self.terms.term(column, coefficient);
    }

    fn end(&mut self, constant: f64, _: f64) -> Step {
        let longest = |most: Cost, (node, _): &Entry| {
            let cost = self.costs[*node as usize];
            Cost { path: most.path.max(cost.path), flat: most.flat.max(cost.flat) }
        };
        let mut cost = self.links.iter().fold(Cost::default(), longest);
        let is_plain = self.is_plain_total();
        cost.path = cost.path.saturating_add((self.terms.0.len() + if is_plain { 0 } else { self.links.len() }) as u32);
        cost.flat = if is_plain { cost.path } else { cost.flat };
        let has_unfit_link = self.links.iter().any(|(_, factor)| !factor.is_finite());
        let is_written_out = cost.path / 2 >= cost.flat.saturating_add(SHORT_PATH) || has_unfit_link;
        if is_written_out {
            self.graph.push(&self.terms.0, &self.links, constant);
            self.costs.push(cost);
            self.links.drain(..).for_each(|(node, factor)| self.weights.add(node, factor));
            self.weights.flush(self.graph, &mut self.terms);
            self.terms.end(0.0, 0.0)?;
            cost = Cost { path: self.terms.0.len() as u32, flat: self.terms.0.len() as u32 };
        }
        let ((item, position), limit) = (self.agenda.current(), self.store.limit());
        let unfit = self.terms.0.iter().copied().find(|(_, coefficient)| !coefficient.is_finite());
        if unfit.is_some() || constant.is_nan() {
            return Err(unfit_expression(self.store, item, position as usize, unfit));
        }
        if self.graph.entries() + self.terms.0.len() + self.links.len() > limit {
            return Err(Fault::too_large(&format!("more than {}", count(limit, "term", "terms")), limit));
        }
        self.graph.members[item][position as usize] = match is_written_out {
            true => self.graph.push_written_out(&self.terms.0, constant),
            false => self.graph.push(&self.terms.0, &self.links, constant),
        };
        self.costs.push(cost);
        self.agenda.complete();
        Ok(())
    }
}
