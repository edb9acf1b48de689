//! Dual proofs: the sum of the unscaled rows with the engine's multipliers must fail within the node's bounds. See
//! Witzig, Berthold and Heinz, "Experiments with conflict analysis in mixed integer programming" (2017).

use super::Relaxation;
use crate::mip::model::Terms;
use crate::mip::propagation::Domain;
use crate::mip::side::Side;
use crate::problem::RowIndex;
use crate::tolerance::{CUT_RANGE, DATA_ROUNDING, LARGE_BOUND, ROUNDING, SEARCH_ROUNDING, SLIGHT_PROOF_TERM};

/// `terms <= limit`, which every better solution meets and no point of the node does.
pub struct DualProof {
    pub terms: Terms,
    pub limit: f64,
}

/// The relative error to allow for once a coefficient `value` of an unbounded column is dropped, because terms of this
/// `size` have all but cancelled in it. `residue` is the allowance for those dropped before.
fn with_residue(residue: f64, value: f64, size: f64) -> f64 {
    residue.max(2.0 * value.abs() / size)
}

impl Relaxation<'_> {
    /// Takes multiples of the rows from `objective <= limit`, or from nothing.
    /// Returns each entry with its magnitude, and the limit with its own.
    fn aggregate(
        &mut self,
        multipliers: &[(RowIndex, f64)],
        objective_limit: Option<f64>,
    ) -> (Vec<(usize, f64, f64)>, f64, f64) {
        let (model, mut limit) = (self.model, objective_limit.unwrap_or(0.0));
        let mut magnitude = limit.abs();
        if objective_limit.is_some() {
            model.costs.iter().enumerate().for_each(|(column, &cost)| self.sum.add(column, cost));
        }
        for &(index, multiplier) in multipliers {
            let row = model.rows.get(index).unwrap_or_else(|| &self.cuts[index.get() - model.rows.len()].row);
            let term = multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
            if term.is_finite() {
                self.sum.add_multiple(-multiplier, &row.terms);
                (limit, magnitude) = (limit - term, magnitude + term.abs());
                self.engine.budget.work += 2 * row.terms.len() as u64;
            }
        }
        let entries: Vec<_> = self.sum.drain().collect();
        self.engine.budget.work += (model.costs.len() + 4 * entries.len()) as u64;
        (entries, limit, magnitude)
    }

    /// A bound on the cost within `domain` that holds however inexact the multipliers are, unless it is infinite.
    /// After Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming" (2004), with an
    /// estimate of the rounding errors in place of their directed rounding.
    pub(super) fn safe_bound(&mut self, multipliers: &[(RowIndex, f64)], domain: &Domain) -> Option<f64> {
        let (entries, limit, mut magnitude) = self.aggregate(multipliers, Some(-self.model.offset));
        let (mut bound, mut reduced_costs) = (-limit, vec![0.0; self.model.costs.len()]);
        // The rounding errors of a sum grow about as the square root of its length.
        let rounding = DATA_ROUNDING * (2.0 + ((multipliers.len() + entries.len()) as f64).sqrt());
        let mut residue = 0.0;
        for (column, value, size) in entries {
            let side = Side::of(column, value);
            if value.abs() <= ROUNDING * size && domain.lower(side) <= -LARGE_BOUND {
                residue = with_residue(residue, value, size);
                magnitude += size * domain.clamp(column, 0.0).abs();
                continue;
            }
            // Where the sign is in doubt, the least may lie at the other bound.
            let other = Some(domain.lower(side.opposite()).abs())
                .filter(|lower| value.abs() <= rounding * size && *lower < LARGE_BOUND);
            bound += value.abs() * domain.lower(side);
            magnitude += size * domain.lower(side).abs().max(other.unwrap_or(0.0));
            reduced_costs[column] = (value.abs() - rounding * size).max(0.0).copysign(value);
        }
        let bound = Some(bound - (rounding + residue) * magnitude).filter(|bound| bound.is_finite());
        self.safe_reduced_costs = Some(if bound.is_some() { reduced_costs } else { vec![0.0; reduced_costs.len()] });
        bound
    }

    /// The sum of the rows, and of `objective <= cutoff` if that is given, provided that it fails within `domain`.
    pub(super) fn prove(
        &mut self,
        multipliers: &[(RowIndex, f64)],
        cutoff: Option<f64>,
        domain: &Domain,
    ) -> Option<DualProof> {
        let (entries, mut limit, mut magnitude) = self.aggregate(multipliers, cutoff.map(|it| it - self.model.offset));
        let largest = entries.iter().fold(f64::MIN_POSITIVE, |largest, entry| entry.1.abs().max(largest));
        let (mut terms, mut least, mut residue) = (Terms::new(), 0.0, 0.0);
        for (column, value, size) in entries {
            let side = Side::of(column, value);
            let (local, global) = (value.abs() * domain.lower(side), value.abs() * domain.global_lower(side));
            let is_slight = value.abs() <= CUT_RANGE * largest && local - global <= SLIGHT_PROOF_TERM * largest;
            if value.abs() <= ROUNDING * size && domain.global_lower(side) <= -LARGE_BOUND {
                residue = with_residue(residue, value, size);
                magnitude += size * domain.clamp(column, 0.0).abs();
                continue;
            } else if is_slight
                || value.abs() <= ROUNDING * size
                || domain.global_lower(side) == -domain.global_lower(side.opposite())
            {
                limit -= global;
            } else {
                terms.push((column, value / largest));
                least += local;
            }
            magnitude += size * domain.lower(side).abs();
        }
        limit += (SEARCH_ROUNDING + residue) * magnitude;
        (least > limit).then(|| DualProof { terms, limit: limit / largest })
    }
}
