//! Complemented mixed-integer rounding (MIR) cuts, with the search for a divisor and for items to complement of
//! Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs" (2001).
//!
//! On a row of the tableau, with a divisor of one, it gives Gomory's mixed-integer cut.

use super::bound_substitution::Knapsack;
use crate::problem::integers::floor;
use crate::tolerance::{GREATEST_ROUNDED, INTEGRALITY, LEAST_CUT_FRACTION, LEAST_EFFICACY, WHOLE_BOUND};

const MOST_DIVISORS: usize = 8;
const MOST_COMPLEMENTS: usize = 12;

/// The rounding of a knapsack after it is multiplied by `scale`.
#[derive(Clone, Copy)]
struct Rounding {
    scale: f64,
    limit: f64,
    /// `1 / (1 - f)`, for the fraction `f` that the limit has lost.
    stretch: f64,
}

impl Rounding {
    fn new(limit: f64, scale: f64) -> Option<Self> {
        let (scaled, below) = (limit * scale, floor(limit * scale));
        let fraction = scaled - below;
        let is_safe =
            scaled.abs() < GREATEST_ROUNDED && (LEAST_CUT_FRACTION..=1.0 - LEAST_CUT_FRACTION).contains(&fraction);
        is_safe.then(|| Self { scale, limit: below, stretch: 1.0 / (1.0 - fraction) })
    }

    #[inline(always)]
    fn weight(&self, weight: f64) -> f64 {
        let scaled = weight * self.scale;
        let below = floor(scaled);
        // Measured from above, a tiny negative weight keeps its digits, which count if its item is a huge slack.
        let above = below + 1.0;
        below.max(above - (above - scaled) * self.stretch)
    }
}

pub fn best_mir_cut(mut knapsack: Knapsack, work: &mut u64) -> Option<Knapsack> {
    let (part, part_squares) = knapsack.continuous_part();
    // Those away from their bounds come first: they alone decide whether the cut is violated.
    knapsack.integers.sort_by_key(|item| item.value <= INTEGRALITY);
    let inner = knapsack.integers.partition_point(|item| item.value > INTEGRALITY);
    let mut efficacy = |knapsack: &Knapsack, scale: f64| {
        let Some(rounding) = Rounding::new(knapsack.limit, scale) else { return 0.0 };
        let (factor, items) = (scale * rounding.stretch, &knapsack.integers);
        let violation = items[..inner].iter().map(|it| rounding.weight(it.weight) * it.value).sum::<f64>()
            + factor * part
            - rounding.limit;
        *work += 10 + 3 * if violation > LEAST_EFFICACY { inner + items.len() } else { inner } as u64;
        if violation <= LEAST_EFFICACY {
            return 0.0;
        }
        violation
            / (items.iter().map(|it| rounding.weight(it.weight).powi(2)).sum::<f64>() + factor * factor * part_squares)
                .sqrt()
    };
    let mut divisors = vec![1.0];
    for weight in knapsack.integers[..inner].iter().map(|item| item.weight.abs()) {
        if divisors.len() < MOST_DIVISORS
            && weight > INTEGRALITY
            && divisors.iter().all(|it| (it - weight).abs() > INTEGRALITY * weight)
        {
            divisors.push(weight);
        }
    }
    divisors.push(1.0 + knapsack.integers.iter().fold(0.0, |largest, item| item.weight.abs().max(largest)));
    let better = |best: (f64, f64), other: (f64, f64)| if other.0 > best.0 + WHOLE_BOUND { other } else { best };
    let first = divisors.iter().map(|it| (efficacy(&knapsack, it.recip()), it.recip())).fold((0.0, 0.0), better);
    if first.0 <= 0.0 {
        return None;
    }
    let (mut best, scale) =
        [2.0, 4.0, 8.0].map(|it| (efficacy(&knapsack, it * first.1), it * first.1)).into_iter().fold(first, better);
    for at in 0..inner.min(MOST_COMPLEMENTS) {
        if knapsack.integers[at].range.is_finite() {
            let before = (knapsack.integers[at], knapsack.limit);
            knapsack.limit += knapsack.integers[at].complement();
            match efficacy(&knapsack, scale) {
                found if found > best + WHOLE_BOUND => best = found,
                _ => (knapsack.integers[at], knapsack.limit) = before,
            }
        }
    }
    let rounding = Rounding::new(knapsack.limit, scale)?;
    knapsack.integers.iter_mut().for_each(|item| item.weight = rounding.weight(item.weight));
    knapsack.continuous.iter_mut().for_each(|item| item.weight *= scale * rounding.stretch);
    Some(Knapsack { limit: rounding.limit, ..knapsack })
}
