//! What every cut goes through: coefficient tightening, the removal of tiny entries, and scaling to whole numbers.
//! That makes it strong, and safe for the simplex method.
//! The tightening is that of Savelsbergh (1994).

use super::Separator;
use crate::mip::model::{Row, Terms};
use crate::mip::side::Side;
use crate::problem::integers::{floor, fractionality, nearest};
use crate::tolerance::{
    CUT_RANGE, GREATEST_ROUNDED, HUGE_BOUND, INTEGER_FEASIBILITY, LEAST_EFFICACY, SEARCH_ROUNDING, WHOLE_BOUND,
};

/// A cut may always have this many entries. Longer ones slow every later solve.
const SHORT: usize = 100;
/// Beyond those, it may have entries in this share of the columns.
const SHORT_SHARE: f64 = 0.15;
/// The multiples of its least entry that are tried, to make all entries whole.
const MOST_MULTIPLE: u32 = 6;

impl Separator<'_, '_> {
    /// Keeps the valid inequality `terms <= limit` if it makes a good cut, and tells whether it does.
    pub(super) fn propose(&mut self, mut terms: Terms, mut limit: f64) -> bool {
        self.work += 20 + 8 * terms.len() as u64;
        self.tighten(&mut terms, &mut limit);
        self.thin_out(&mut terms, &mut limit);
        if terms.is_empty() || terms.len() > self.longest() || !limit.is_finite() {
            return false;
        }
        if !self.make_whole(&mut terms, &mut limit) {
            limit += SEARCH_ROUNDING * limit.abs();
        }
        let row = Row::new(terms, f64::NEG_INFINITY, limit, &self.model.integer);
        let (violation, norm) = (row.activity(self.point) - limit, row.norm());
        let is_good = violation > LEAST_EFFICACY * norm && limit.abs() < GREATEST_ROUNDED * norm;
        self.cuts.extend(is_good.then_some(row));
        is_good
    }

    fn longest(&self) -> usize {
        SHORT + (SHORT_SHARE * self.model.costs.len() as f64) as usize
    }

    /// The least that a term can be.
    fn least(&self, (column, value): (usize, f64)) -> f64 {
        value.abs() * self.domain.global_lower(Side::of(column, value))
    }

    /// No entry of an integer column need be larger than the most by which the cut can be missed.
    fn tighten(&self, terms: &mut Terms, limit: &mut f64) {
        let greatest = terms.iter().map(|&(column, value)| -self.least((column, -value)));
        let (excess, magnitude) = (greatest.clone().sum::<f64>() - *limit, greatest.map(f64::abs).sum::<f64>());
        if excess > INTEGER_FEASIBILITY * magnitude.max(1.0) && magnitude < HUGE_BOUND {
            for (column, value) in terms.iter_mut().filter(|term| self.model.integer[term.0] && term.1.abs() > excess) {
                *limit += (value.abs() - excess) * self.domain.global_lower(Side::of(*column, -*value));
                *value = excess.copysign(*value);
            }
        }
    }

    /// Drops fixed columns and tiny coefficients, relaxing the limit by their bounds. If the cut is still too long,
    /// also drops the smallest coefficients whose columns are at that bound, which leaves the violation as it is.
    fn thin_out(&self, terms: &mut Terms, limit: &mut f64) {
        let is_fixed =
            |column: usize| self.domain.global_lower(Side::up(column)) == -self.domain.global_lower(Side::down(column));
        let largest =
            terms.iter().filter(|term| !is_fixed(term.0)).fold(0.0, |largest, term| term.1.abs().max(largest));
        for term in terms.extract_if(.., |term| term.1.abs() <= CUT_RANGE * largest || is_fixed(term.0)) {
            *limit -= self.least(term);
        }
        let Some(mut surplus) = terms.len().checked_sub(self.longest()) else { return };
        terms.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
        terms.retain(|&term| {
            let goes = surplus > 0 && term.1 * self.point[term.0] - self.least(term) <= WHOLE_BOUND * largest;
            if goes {
                (surplus, *limit) = (surplus - 1, *limit - self.least(term));
            }
            !goes
        });
    }

    /// Scales a cut of integer columns to whole entries if a small factor does that, and then rounds its limit down.
    fn make_whole(&self, terms: &mut Terms, limit: &mut f64) -> bool {
        let is_bounded = |column: usize| {
            self.domain.global_lower(Side::up(column)).min(self.domain.global_lower(Side::down(column)))
                > -GREATEST_ROUNDED
        };
        let least = terms.iter().fold(f64::INFINITY, |least, term| term.1.abs().min(least));
        let fits = |scale: &f64| {
            terms.iter().all(|&(column, value)| {
                let error = fractionality(value * scale);
                self.model.integer[column] && (error == 0.0 || (error <= WHOLE_BOUND && is_bounded(column)))
            })
        };
        let Some(scale) = (1..=MOST_MULTIPLE).map(|multiple| f64::from(multiple) / least).find(fits) else {
            return false;
        };
        *limit *= scale;
        for (column, value) in terms {
            let (scaled, whole) = (*value * scale, nearest(*value * scale));
            if scaled != whole {
                *limit -= self.least((*column, scaled - whole));
            }
            *value = whole;
        }
        *limit = floor(*limit + INTEGER_FEASIBILITY + WHOLE_BOUND * limit.abs());
        true
    }
}
