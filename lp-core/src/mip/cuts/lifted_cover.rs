//! Lifted knapsack covers and flow covers.
//!
//! A *cover* is a set of binary items that do not all fit. The other items are lifted by a superadditive function.
//! Without a continuous part that is the one of Letchford and Souli, "On lifted cover inequalities: a new lifting
//! procedure with unusual properties" (2019). With one it is that of Marchand and Wolsey, "The 0-1 knapsack problem
//! with a single continuous variable" (1999), which gives a flow cover where variable bounds were substituted.

use super::bound_substitution::{Item, Knapsack};
use crate::tolerance::{INTEGER_FEASIBILITY, INTEGRALITY, LEAST_EFFICACY, WHOLE_BOUND};

pub fn lifted_cover(knapsack: &Knapsack, work: &mut u64) -> Option<Knapsack> {
    if knapsack.integers.iter().any(|item| item.range != 1.0) {
        return None;
    }
    *work += 20 + 8 * knapsack.integers.len() as u64;
    let mut cut = knapsack.clone();
    for item in cut.integers.iter_mut().filter(|item| item.weight < 0.0) {
        cut.limit += item.complement();
    }
    let (size, excess) = choose_cover(&mut cut)?;
    if cut.continuous.is_empty() {
        lift_pure(&mut cut, size);
    } else {
        lift_mixed(&mut cut, size, excess)?;
    }
    (cut.efficacy() > LEAST_EFFICACY).then_some(cut)
}

/// Moves a cover to the front, heaviest first. Returns its size, and by how much it is too heavy.
fn choose_cover(knapsack: &mut Knapsack) -> Option<(usize, f64)> {
    let items = &mut knapsack.integers;
    let least_excess = 10.0 * INTEGER_FEASIBILITY * knapsack.limit.max(1.0);
    items.sort_by_key(|item| item.value <= INTEGRALITY);
    let used = items.partition_point(|item| item.value > INTEGRALITY);
    let slack_per_weight = |item: &Item| (1.0 - item.value + WHOLE_BOUND) / item.weight;
    items[..used].sort_by(|a, b| slack_per_weight(a).total_cmp(&slack_per_weight(b)));
    let mut excess = -knapsack.limit;
    let is_enough = |item: &Item| {
        excess += item.weight;
        excess > least_excess
    };
    let size = 1 + items[..used].iter().position(is_enough)?;
    items[..size].sort_by(|a, b| b.weight.total_cmp(&a.weight));
    (knapsack.limit > least_excess).then_some((size, excess))
}

fn partial_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let sums = weights.scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    });
    sums.collect()
}

fn lift_pure(knapsack: &mut Knapsack, size: usize) {
    // The cover's weights are cut off at the level at which they just fill the knapsack.
    let (cover, margin) = (&knapsack.integers[..size], INTEGER_FEASIBILITY.max(WHOLE_BOUND * knapsack.limit));
    let (mut room, mut level) = (knapsack.limit, 0.0);
    for (lighter, item) in cover.iter().rev().enumerate() {
        level = room / (size - lighter) as f64;
        if item.weight > level {
            break;
        }
        room -= item.weight;
    }
    let sums = partial_sums(cover.iter().map(|item| item.weight.min(level)));
    for (at, item) in knapsack.integers.iter_mut().enumerate() {
        let displaced = sums.partition_point(|sum| sum + margin < item.weight) as f64;
        item.weight = if at < size { displaced.max(1.0) } else { displaced };
    }
    knapsack.limit = (size - 1) as f64;
}

fn lift_mixed(knapsack: &mut Knapsack, size: usize, excess: f64) -> Option<()> {
    let sums =
        partial_sums(knapsack.integers[..size].iter().map(|item| item.weight).take_while(|&weight| weight > excess));
    let last = sums.len().checked_sub(1)?;
    knapsack.limit = -excess;
    for item in &mut knapsack.integers[..size] {
        item.weight = item.weight.min(excess);
        knapsack.limit += item.weight;
    }
    for item in &mut knapsack.integers[size..] {
        let steps = sums.partition_point(|&sum| sum < item.weight).min(last);
        item.weight = steps as f64 * excess + (item.weight - sums[steps] + excess).max(0.0);
    }
    Some(())
}
