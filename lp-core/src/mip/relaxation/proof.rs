//! Checking the engine's multipliers: their sum of the unscaled rows must fail within the node's bounds.

use super::Relaxation;
use crate::mip::domain::{Domain, side_of};
use crate::mip::model::Terms;
use crate::tolerance::{CUT_RANGE, INTEGER_FEASIBILITY, REMOTE_BOUND, ROUNDING, SEARCH_ROUNDING};

/// `terms <= limit`, which every better solution meets and no point of the node does.
pub struct Proof {
    pub terms: Terms,
    pub limit: f64,
}

impl Relaxation<'_> {
    /// The sum of the rows, and of `objective <= cutoff` if that is given, provided that it fails within `domain`.
    pub(super) fn prove(
        &mut self,
        multipliers: &[(usize, f64)],
        cutoff: Option<f64>,
        domain: &Domain,
    ) -> Option<Proof> {
        let model = self.model;
        let mut limit = cutoff.map_or(0.0, |cutoff| cutoff - model.offset);
        let mut magnitude = limit.abs();
        if cutoff.is_some() {
            model.costs.iter().enumerate().for_each(|(column, &cost)| self.sum.add(column, cost));
        }
        for &(index, multiplier) in multipliers {
            let row = model.rows.get(index).unwrap_or_else(|| &self.cuts[index - model.rows.len()].row);
            let term = multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
            if term.is_finite() {
                self.sum.add_multiple(-multiplier, &row.terms);
                (limit, magnitude) = (limit - term, magnitude + term.abs());
                self.engine.budget.work += 2 * row.terms.len() as u64;
            }
        }
        let entries: Vec<_> = self.sum.drain().collect();
        self.engine.budget.work += (model.costs.len() + 4 * entries.len()) as u64;
        let largest = entries.iter().fold(f64::MIN_POSITIVE, |largest, entry| entry.1.abs().max(largest));
        let (mut terms, mut least) = (Terms::new(), 0.0);
        for (column, value, size) in entries {
            let side = side_of(column, value);
            let (local, global) = (value.abs() * domain.end(side), value.abs() * domain.global_end(side));
            let is_slight =
                value.abs() <= CUT_RANGE * largest && local - global <= INTEGER_FEASIBILITY.powi(2) * largest;
            if value.abs() <= ROUNDING * size && domain.global_end(side) <= -REMOTE_BOUND {
                continue;
            } else if is_slight
                || value.abs() <= ROUNDING * size
                || domain.global_end(side) == -domain.global_end(side ^ 1)
            {
                limit -= global;
            } else {
                terms.push((column, value / largest));
                least += local;
            }
            magnitude += size * domain.end(side).abs();
        }
        (least - limit > SEARCH_ROUNDING * magnitude)
            .then(|| Proof { terms, limit: (limit + SEARCH_ROUNDING * magnitude) / largest })
    }
}
