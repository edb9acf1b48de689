//! Exact separation from the convex hull of a knapsack. See Boyd, "Fenchel cutting planes for integer programs" (1994),
//! and Vasilyev, Boccia and Hanafi, "An implementation of exact knapsack separation" (2016).
//!
//! A point is in the hull if fillings of the knapsack, in shares that add up to at most one, cover it. Column
//! generation looks for such shares. If there are none, the prices of the items are a facet. Dynamic programming
//! (Nemhauser and Ullmann, 1969) gives its limit, so the cut is valid whatever the prices are.

use crate::linalg::dot;
use crate::tolerance::{INTEGRALITY, WHOLE_BOUND};

/// A point with more items than this is not separated.
const MOST_USED: usize = 20;
/// Column generation makes at most this many pivots for each of them.
const PIVOTS_PER_ITEM: usize = 6;
/// A point must lie outside the hull by this share.
const LEAST_EXCESS: f64 = 0.002;
/// It gives up on a list of more fillings than this.
const MOST_FILLINGS: usize = 1_000;
/// And after this much work. Many copies of light items make long lists, and facets that rounding nearly finds.
const MOST_WORK: u64 = 1_000_000;

/// `count` copies of something that weighs `weight`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Item {
    pub weight: f64,
    pub count: usize,
}

/// `prices <= limit`, by item.
#[derive(Clone)]
pub struct Facet {
    pub prices: Vec<f64>,
    pub limit: f64,
}

#[derive(Clone, Copy, Default)]
struct Filling {
    weight: f64,
    worth: f64,
    /// The place of its last batch in the table's list of those.
    last: usize,
}

/// The fillings that no lighter one is worth as much as, lightest first, as items are added.
struct Table {
    capacity: f64,
    fillings: Vec<Filling>,
    /// The item of each batch, its copies, and the place of the batch before it. The first stands for none.
    batches: Vec<(usize, f64, usize)>,
}

impl Table {
    fn new(capacity: f64) -> Self {
        Self { capacity, fillings: vec![Filling::default()], batches: vec![(0, 0.0, 0)] }
    }

    fn add(&mut self, number: usize, item: Item, price: f64, work: &mut u64) -> Option<()> {
        // Batches of 1, 2, 4 and so on, and then the rest, make up every count.
        let mut added = 0;
        while price > 0.0 && added < item.count {
            let copies = (added + 1).min(item.count - added);
            let (weight, worth) = (copies as f64 * item.weight, copies as f64 * price);
            added += copies;
            let fitting = self.fillings.partition_point(|it| it.weight + weight <= self.capacity);
            let (mut without, mut with) = (self.fillings.iter().peekable(), self.fillings[..fitting].iter().peekable());
            let (mut merged, mut best) = (Vec::with_capacity(self.fillings.len() + fitting), -1.0);
            loop {
                let is_next = |it: &&Filling| without.peek().is_none_or(|other| it.weight + weight < other.weight);
                let next = match with.next_if(is_next) {
                    Some(it) if it.worth + worth <= best => continue,
                    Some(it) => {
                        self.batches.push((number, copies as f64, it.last));
                        Filling { weight: it.weight + weight, worth: it.worth + worth, last: self.batches.len() - 1 }
                    }
                    None => match without.next() {
                        Some(it) if it.worth <= best => continue,
                        Some(&it) => it,
                        None => break,
                    },
                };
                merged.pop_if(|last: &mut Filling| last.weight == next.weight);
                merged.push(next);
                best = next.worth;
            }
            *work += 30 + 3 * (self.fillings.len() + fitting) as u64;
            self.fillings = merged;
        }
        (self.fillings.len() <= MOST_FILLINGS).then_some(())
    }

    /// The best that leaves this much `room`.
    fn best(&self, room: f64) -> Filling {
        self.fillings[self.fillings.partition_point(|it| it.weight + room <= self.capacity).max(1) - 1]
    }

    /// How many of each of so many `items` the best filling has.
    fn counts(&self, items: usize) -> Vec<f64> {
        let (mut counts, mut place) = (vec![0.0; items], self.best(0.0).last);
        while place > 0 {
            let (number, copies, before) = self.batches[place];
            counts[number] += copies;
            place = before;
        }
        counts
    }
}

/// A facet that cuts off these `amounts` of the items. No item may have more copies than fit.
pub fn separate(items: &[Item], capacity: f64, amounts: &[f64], work: &mut u64) -> Option<Facet> {
    let (used, unused): (Vec<usize>, Vec<usize>) = (0..items.len()).partition(|&at| amounts[at] > INTEGRALITY);
    let rounded_up: f64 = used.iter().map(|&at| items[at].weight * (amounts[at] - INTEGRALITY).ceil()).sum();
    if used.len() > MOST_USED || rounded_up <= capacity {
        return None;
    }
    let mut master = Master::new(used.iter().map(|&at| (items[at].count as f64, amounts[at])));
    let most_work = *work + MOST_WORK;
    for _ in 0..PIVOTS_PER_ITEM * used.len() {
        *work += 50 + 2 * used.len().pow(2) as u64;
        let prices = master.prices();
        if master.cost() < 1.0 + LEAST_EXCESS || *work > most_work {
            return None;
        } else if let Some(surplus) = prices.iter().position(|&price| price < -WHOLE_BOUND) {
            master.enter(&(0..used.len()).map(|at| -f64::from(at == surplus)).collect::<Vec<_>>(), 0.0)?;
            continue;
        }
        let prices: Vec<f64> = prices.into_iter().map(|price| if price > WHOLE_BOUND { price } else { 0.0 }).collect();
        let mut table = Table::new(capacity);
        for (number, &at) in used.iter().enumerate() {
            table.add(number, items[at], prices[number], work)?;
        }
        if table.best(0.0).worth > 1.0 + WHOLE_BOUND {
            master.enter(&table.counts(used.len()), 1.0)?;
            continue;
        }
        let mut facet = Facet { prices: vec![0.0; items.len()], limit: table.best(0.0).worth };
        used.iter().zip(prices).for_each(|(&at, price)| facet.prices[at] = price);
        // Sequential lifting: each other item gets the greatest price that keeps the limit.
        for at in unused {
            let room =
                |copies: usize| (facet.limit - table.best(copies as f64 * items[at].weight).worth) / copies as f64;
            let price = (1..=items[at].count).map(room).fold(f64::INFINITY, f64::min);
            facet.prices[at] = if price > INTEGRALITY { price } else { 0.0 };
            if table.add(0, items[at], facet.prices[at], work).is_none() {
                break;
            }
        }
        return Some(Facet { limit: table.best(0.0).worth, ..facet });
    }
    None
}

/// The least total share of fillings that covers the point: a revised simplex method with a dense inverse.
struct Master {
    inverse: Vec<Vec<f64>>,
    /// Of the member of the basis at each position: a filling costs one, and a surplus nothing.
    shares: Vec<f64>,
    costs: Vec<f64>,
}

impl Master {
    /// Starts from fillings with one item each, given its count and its amount.
    fn new(items: impl ExactSizeIterator<Item = (f64, f64)>) -> Self {
        let size = items.len();
        let row = |(own, (count, amount)): (usize, (f64, f64))| {
            ((0..size).map(|at| f64::from(at == own) / count).collect(), amount / count)
        };
        let (inverse, shares) = items.enumerate().map(row).unzip();
        Self { inverse, shares, costs: vec![1.0; size] }
    }

    fn cost(&self) -> f64 {
        dot(&self.shares, &self.costs)
    }

    fn prices(&self) -> Vec<f64> {
        (0..self.costs.len())
            .map(|at| self.inverse.iter().zip(&self.costs).map(|(row, cost)| row[at] * cost).sum())
            .collect()
    }

    fn enter(&mut self, column: &[f64], cost: f64) -> Option<()> {
        let rates: Vec<f64> = self.inverse.iter().map(|row| dot(row, column)).collect();
        let ratio = |&at: &usize| (self.shares[at] + WHOLE_BOUND) / rates[at];
        let leaving =
            (0..rates.len()).filter(|&at| rates[at] > INTEGRALITY).min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?;
        let pivot_row: Vec<f64> = self.inverse[leaving].iter().map(|entry| entry / rates[leaving]).collect();
        let step = self.shares[leaving] / rates[leaving];
        for ((row, share), rate) in self.inverse.iter_mut().zip(&mut self.shares).zip(rates) {
            row.iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= rate * pivot);
            *share = (*share - rate * step).max(0.0);
        }
        (self.inverse[leaving], self.shares[leaving], self.costs[leaving]) = (pivot_row, step, cost);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Problem, Sense};

    fn fillings(items: &[Item], room: f64) -> Vec<Vec<f64>> {
        let Some((last, others)) = items.split_last() else { return vec![Vec::new()] };
        let counts = (0..=last.count).map(|count| count as f64).filter(|count| count * last.weight <= room);
        let with = |count: f64| {
            fillings(others, room - count * last.weight).into_iter().map(move |it| [it, vec![count]].concat())
        };
        counts.flat_map(with).collect()
    }

    /// The least total share of the fillings that covers the amounts.
    fn gauge(fillings: &[Vec<f64>], amounts: &[f64]) -> f64 {
        let mut problem = Problem::empty(Sense::Minimize);
        problem.add_rows(amounts.iter().map(|&amount| (amount, f64::INFINITY, []))).unwrap();
        for filling in fillings {
            let entries: Vec<_> = filling.iter().copied().enumerate().collect();
            problem.add_column(1.0, 0.0, f64::INFINITY, &entries).unwrap();
        }
        problem.solve().unwrap().objective()
    }

    #[test]
    fn a_point_is_cut_off_as_deeply_as_it_lies_outside_the_hull() {
        let mut outside = 0;
        for seed in 0..600 {
            let random = &mut fastrand::Rng::with_seed(seed);
            let capacity = f64::from(random.u8(30..70));
            let mut item = |_| {
                let weight = f64::from(random.u8(10..60)) / 2.0;
                Item { weight, count: random.usize(1..7).min((capacity / weight) as usize) }
            };
            let items: Vec<Item> = (0..7).map(&mut item).collect();
            let mut amounts: Vec<f64> = items.iter().map(|_| (1.4 * random.f64() - 0.4).max(0.0)).collect();
            let weight: f64 = items.iter().zip(&amounts).map(|(item, amount)| item.weight * amount).sum();
            amounts.iter_mut().for_each(|amount| *amount = (*amount * capacity / weight).min(1.0));
            let fillings = fillings(&items, capacity);
            let gauge = gauge(&fillings, &amounts);
            match separate(&items, capacity, &amounts, &mut 0) {
                Some(Facet { prices, limit }) => {
                    let greatest = fillings.iter().map(|filling| dot(filling, &prices)).fold(0.0, f64::max);
                    assert!((greatest - limit).abs() < 1e-9, "seed {seed}");
                    assert!((dot(&amounts, &prices) / limit - gauge).abs() < 1e-6, "seed {seed}");
                    outside += 1;
                }
                None => assert!(gauge < 1.0 + LEAST_EXCESS + 1e-6, "seed {seed}"),
            }
        }
        assert!(outside > 200, "{outside}");
    }
}
