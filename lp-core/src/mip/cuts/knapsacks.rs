//! The rows that are knapsacks, and the facets of their [hulls](super::knapsack_hull).
//!
//! Rows that differ only in their columns, as interchangeable bins do, share their facets. Otherwise the relaxation
//! would move the same fractions from one to the next, round after round.

use super::Separator;
use super::knapsack_hull::{Facet, Item, separate};
use crate::control::scrambled;
use crate::mip::model::{Model, Row};
use crate::mip::propagation::{Domain, allowance};
use crate::mip::side::{Bound, Side};
use crate::tolerance::{GREATEST_ROUNDED, LEAST_EFFICACY};

/// The most copies of all its items together.
const MOST_COPIES: usize = 1_000;
/// The facets that one shape keeps.
const MOST_FACETS: usize = 200;

#[derive(Clone)]
struct Shape {
    items: Vec<Item>,
    capacity: f64,
    /// For each row of this shape, the bound that each item is counted from.
    rows: Vec<Vec<Bound>>,
    facets: Vec<Facet>,
}

#[derive(Clone, Default)]
pub struct Knapsacks {
    shapes: Vec<Shape>,
}

impl Knapsacks {
    pub fn new(model: &Model, domain: &Domain) -> Self {
        let rows = model.rows.iter().filter(|row| row.terms.iter().all(|term| model.integer[term.0]));
        let mut shapes: Vec<Shape> =
            rows.flat_map(|row| row.inequalities().filter_map(|it| Shape::of(row, it, domain))).collect();
        shapes.sort_by(|a, b| {
            (a.capacity, &a.items).partial_cmp(&(b.capacity, &b.items)).unwrap_or(std::cmp::Ordering::Equal)
        });
        shapes.dedup_by(|later, kept| {
            let is_same = later.capacity == kept.capacity && later.items == kept.items;
            if is_same {
                kept.rows.append(&mut later.rows);
            }
            is_same
        });
        Self { shapes }
    }

    pub fn facets(&self) -> usize {
        self.shapes.iter().map(|shape| shape.facets.len()).sum()
    }
}

impl Shape {
    /// That of `sign * row <= limit`, with the heaviest item first. With fewer than three weights, rounding finds the
    /// facets.
    fn of(row: &Row, (sign, limit): (f64, f64), domain: &Domain) -> Option<Self> {
        let least =
            row.terms.iter().map(|&(column, entry)| entry.abs() * domain.global_lower(Side::of(column, sign * entry)));
        let magnitude = limit.abs() + least.clone().map(f64::abs).sum::<f64>();
        (row.terms.len() >= 3 && magnitude < GREATEST_ROUNDED).then_some(())?;
        let capacity = limit - least.sum::<f64>() + allowance(magnitude);
        let member = |&(column, entry): &(usize, f64)| {
            let (side, (lower, upper)) = (Side::of(column, sign * entry), domain.global_bounds(column));
            let count = (upper - lower).min(capacity / entry.abs()).min(MOST_COPIES as f64 + 1.0) as usize;
            (count > 0).then(|| (Item { weight: entry.abs(), count }, Bound { side, lower: domain.global_lower(side) }))
        };
        let mut members: Vec<(Item, Bound)> = row.terms.iter().filter_map(member).collect();
        members.sort_by(|a, b| b.0.weight.total_cmp(&a.0.weight).then(b.0.count.cmp(&a.0.count)));
        let (items, bounds): (Vec<Item>, Vec<Bound>) = members.into_iter().unzip();
        let (weights, copies) = (items.chunk_by(|a, b| a.weight == b.weight).count(), items.iter().map(|it| it.count));
        (weights >= 3 && copies.sum::<usize>() <= MOST_COPIES).then(|| Self {
            items,
            capacity,
            rows: vec![bounds],
            facets: Vec::new(),
        })
    }
}

impl Separator<'_, '_> {
    /// Tries the known facets first. Where the effort does not reach all rows, each round starts elsewhere.
    pub(super) fn separate_knapsacks(&mut self, knapsacks: &mut Knapsacks, effort: u64) {
        let shapes = knapsacks.shapes.iter().enumerate();
        let mut rows: Vec<_> = shapes.flat_map(|(at, shape)| (0..shape.rows.len()).map(move |row| (at, row))).collect();
        let (first, most_work) = (scrambled(self.work) as usize % rows.len().max(1), self.work + effort);
        rows.rotate_left(first);
        for (at, row) in rows {
            let Shape { items, capacity, rows, facets } = &mut knapsacks.shapes[at];
            let amount = |bound: &Bound| bound.side.sign() * self.point[bound.side.column()] - bound.lower;
            let amounts: Vec<f64> = rows[row].iter().map(amount).collect();
            let excess =
                |facet: &Facet| facet.prices.iter().zip(&amounts).map(|it| it.0 * it.1).sum::<f64>() - facet.limit;
            self.work += ((2 + facets.len() / 2) * items.len()) as u64;
            let known = facets.iter().map(|facet| (excess(facet), facet)).max_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, facet)) = known.filter(|it| it.0 > LEAST_EFFICACY) {
                self.propose_facet(facet, &rows[row]);
            } else if self.work < most_work
                && let Some(facet) = separate(items, *capacity, &amounts, &mut self.work)
            {
                self.propose_facet(&facet, &rows[row]);
                facets.extend((rows.len() > 1 && facets.len() < MOST_FACETS).then_some(facet));
            }
        }
    }

    fn propose_facet(&mut self, facet: &Facet, bounds: &[Bound]) {
        let priced = facet.prices.iter().zip(bounds).filter(|(price, _)| **price > 0.0);
        let limit = facet.limit + priced.clone().map(|(price, bound)| price * bound.lower).sum::<f64>();
        self.propose(priced.map(|(price, bound)| (bound.side.column(), price * bound.side.sign())).collect(), limit);
    }
}
