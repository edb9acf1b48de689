//! Bound substitution (Marchand and Wolsey, 2001): from an inequality to a mixed knapsack, whose variables start at
//! zero, and from a cut of that back to the columns.
//!
//! Each variable is measured from its nearest bound. For a continuous one that may be a variable bound, `x <= u y`,
//! which is how the cuts come to know of fixed charges.

use super::path::{Measure, Switch};
use super::{Separator, lifted_cover, mir};
use crate::mip::model::{Model, Terms};
use crate::mip::probing::{Implications, VariableBound};
use crate::mip::propagation::Domain;
use crate::mip::relaxation::Relaxation;
use crate::mip::side::Side;
use crate::problem::integers::{fractionality, whole_bounds};
use crate::tolerance::{CANCELLATION, CUT_NOISE, HUGE_BOUND, INTEGRALITY};

/// The bound on one side of a variable that is nearest to the point.
#[derive(Clone, Copy)]
struct NearestBound {
    lower: f64,
    /// The distance to `lower`.
    plain_distance: f64,
    /// The nearest variable bound, if it is as near as `lower`.
    variable_bound: Option<VariableBound>,
    distance: f64,
}

pub struct Variable {
    sides: [NearestBound; 2],
    pub is_integer: bool,
}

impl Variable {
    /// How far the point is from its nearest bound.
    pub fn distance(&self) -> f64 {
        self.sides[0].distance.min(self.sides[1].distance)
    }

    pub fn is_fixed(&self) -> bool {
        self.sides[0].lower == -self.sides[1].lower
    }

    /// Its distance from its lower bound, or from the upper if it rests there. Also returns, if there is one, an
    /// integer expression that forces that distance to zero when it is zero.
    pub fn measures(&self, variable: usize, domain: &Domain) -> (Measure, Option<Switch>) {
        let [low, high] = self.sides;
        let is_high = low.lower.is_infinite() || (high.plain_distance <= INTEGRALITY && !self.is_fixed());
        let (sign, near, far) = if is_high { (-1.0, high, low) } else { (1.0, low, high) };
        let amount = Measure { variable, sign, lower: near.lower };
        let switch = far.variable_bound.and_then(|variable_bound| {
            let switched = Side::of(variable_bound.column, -variable_bound.slope);
            let (sign, lower) = (switched.sign(), domain.global_lower(switched));
            let is_shut =
                lower.is_finite() && variable_bound.constant + variable_bound.slope * sign * lower >= -amount.lower;
            let measure = Measure { variable: variable_bound.column, sign, lower };
            is_shut.then_some(Switch { measure, capacity: variable_bound.slope.abs() })
        });
        (amount, switch.or(self.is_integer.then_some(Switch { measure: amount, capacity: 1.0 })))
    }
}

pub fn variables(
    model: &Model,
    domain: &Domain,
    implications: &Implications,
    relaxation: &Relaxation<'_>,
    point: &[f64],
) -> Vec<Variable> {
    let plain = |lower: f64, value: f64| {
        let lower = if lower < -HUGE_BOUND { f64::NEG_INFINITY } else { lower };
        NearestBound {
            lower,
            plain_distance: (value - lower).max(0.0),
            variable_bound: None,
            distance: (value - lower).max(0.0),
        }
    };
    let nearest_bound = |side: Side| {
        let value = side.sign() * point[side.column()];
        let mut best = plain(domain.global_lower(side), value);
        for variable_bound in &implications.variable_bounds[side] {
            let ((lower, upper), distance) =
                (domain.global_bounds(variable_bound.column), (value - variable_bound.at(point)).max(0.0));
            let is_steeper = best.variable_bound.is_none_or(|old| variable_bound.slope.abs() > old.slope.abs());
            if lower < upper
                && (distance < best.distance - INTEGRALITY || (distance <= best.distance + INTEGRALITY && is_steeper))
            {
                (best.variable_bound, best.distance) = (Some(*variable_bound), distance);
            }
        }
        best
    };
    let columns = model
        .integer
        .iter()
        .enumerate()
        .map(|(at, &is_integer)| Variable { sides: Side::both(at).map(nearest_bound), is_integer });
    let rows = relaxation.rows().zip(&point[model.costs.len()..]).map(|(row, &activity)| {
        let is_integer = row.is_whole && whole_bounds(row.lower, row.upper) == (row.lower, row.upper);
        Variable { sides: [plain(row.lower, activity), plain(-row.upper, -activity)], is_integer }
    });
    columns.chain(rows).collect()
}

/// `weight * (sign * variable - lower)`, with a variable bound in the place of `lower` if it has one.
#[derive(Clone, Copy)]
pub struct Item {
    variable: usize,
    sign: f64,
    lower: f64,
    variable_bound: Option<VariableBound>,
    pub weight: f64,
    pub value: f64,
    pub range: f64,
}

impl Item {
    /// Measures it from its other bound, and returns the change of the knapsack's limit.
    pub fn complement(&mut self) -> f64 {
        (self.sign, self.lower) = (-self.sign, -(self.lower + self.range));
        (self.weight, self.value) = (-self.weight, self.range - self.value);
        self.weight * self.range
    }
}

/// `integers + continuous <= limit`. Continuous items have negative weights; the others were relaxed away.
#[derive(Clone, Default)]
pub struct Knapsack {
    pub integers: Vec<Item>,
    pub continuous: Vec<Item>,
    pub limit: f64,
}

impl Knapsack {
    /// The value of the continuous part, and the sum of the squares of its weights.
    pub fn continuous_part(&self) -> (f64, f64) {
        self.continuous
            .iter()
            .fold((0.0, 0.0), |(sum, squares), it| (sum + it.weight * it.value, squares + it.weight * it.weight))
    }

    pub fn efficacy(&self) -> f64 {
        let part = self.continuous_part();
        let (sum, squares) = self
            .integers
            .iter()
            .fold(part, |(sum, squares), it| (sum + it.weight * it.value, squares + it.weight * it.weight));
        (sum - self.limit) / squares.sqrt().max(f64::MIN_POSITIVE)
    }
}

impl Separator<'_, '_> {
    /// Tries to make a cut from `sign * terms <= 0`, over the variables. Tells whether it could. With
    /// `has_whole_rows`, the activity of a row of whole numbers counts as an integer variable.
    pub(super) fn cut_from(&mut self, terms: &[(usize, f64)], sign: f64, has_whole_rows: bool) -> bool {
        self.work += 10 + 6 * terms.len() as u64;
        let Some(knapsack) = self.knapsack(terms, sign, has_whole_rows) else { return false };
        let covered = lifted_cover::lifted_cover(&knapsack, &mut self.work);
        let rounded = mir::best_mir_cut(knapsack, &mut self.work);
        let cut = match (covered, rounded) {
            (Some(covered), Some(rounded)) if rounded.efficacy() > covered.efficacy() + INTEGRALITY => rounded,
            (Some(cut), _) | (None, Some(cut)) => cut,
            (None, None) => return false,
        };
        let (terms, limit) = self.in_columns(&cut);
        self.propose(terms, limit)
    }

    fn knapsack(&mut self, terms: &[(usize, f64)], sign: f64, has_whole_rows: bool) -> Option<Knapsack> {
        let (mut knapsack, columns) = (Knapsack::default(), self.model.costs.len());
        let mut is_bounded = true;
        for &(index, coefficient) in terms {
            let (variable, coefficient) = (&self.variables[index], sign * coefficient);
            let [low, high] = variable.sides;
            if low.lower == -high.lower {
                knapsack.limit -= coefficient * low.lower;
                continue;
            }
            // An integer column that rests on a variable bound is better measured from there.
            let rests_on_variable_bound =
                variable.distance() <= INTEGRALITY && low.plain_distance.min(high.plain_distance) > INTEGRALITY;
            if variable.is_integer && !rests_on_variable_bound && (index < columns || has_whole_rows) {
                self.sum.add(index, coefficient);
                continue;
            }
            let is_tie = (low.distance - high.distance).abs() <= INTEGRALITY;
            let from_below = if is_tie { coefficient > 0.0 } else { low.distance < high.distance };
            let (side, sign) = if from_below { (low, 1.0) } else { (high, -1.0) };
            let weight = sign * coefficient;
            let variable_bound =
                side.variable_bound.filter(|_| weight > 0.0 || side.plain_distance > side.distance + INTEGRALITY);
            let (lower, value) = variable_bound
                .map_or((side.lower, side.plain_distance), |variable_bound| (variable_bound.constant, side.distance));
            is_bounded &= lower.is_finite();
            knapsack.limit -= weight * lower;
            variable_bound
                .into_iter()
                .for_each(|variable_bound| self.sum.add(variable_bound.column, weight * variable_bound.slope));
            if weight < 0.0 {
                knapsack.continuous.push(Item {
                    variable: index,
                    sign,
                    lower,
                    variable_bound,
                    weight,
                    value,
                    range: f64::INFINITY,
                });
            }
        }
        let mut is_fractional = false;
        for (variable, coefficient) in self.sum.take() {
            let [low, high] = self.variables[variable].sides;
            let (side, sign) = if low.plain_distance <= high.plain_distance { (low, 1.0) } else { (high, -1.0) };
            let (weight, value, range) = (sign * coefficient, side.plain_distance, -(low.lower + high.lower));
            is_bounded &= side.lower.is_finite();
            is_fractional |= fractionality(value) > INTEGRALITY;
            knapsack.limit -= weight * side.lower;
            knapsack.integers.push(Item {
                variable,
                sign,
                lower: side.lower,
                variable_bound: None,
                weight,
                value,
                range,
            });
        }
        (is_bounded && is_fractional).then_some(knapsack)
    }

    fn in_columns(&mut self, cut: &Knapsack) -> (Terms, f64) {
        let (mut limit, mut magnitude) = (cut.limit, cut.limit.abs());
        for item in cut.integers.iter().chain(&cut.continuous).filter(|item| item.weight != 0.0) {
            (limit, magnitude) = (limit + item.weight * item.lower, magnitude + (item.weight * item.lower).abs());
            item.variable_bound
                .into_iter()
                .for_each(|variable_bound| self.sum.add(variable_bound.column, -item.weight * variable_bound.slope));
            self.add_variable(item.variable, item.sign * item.weight);
        }
        let mut largest = 0.0_f64;
        for (column, value, size) in self.sum.entries() {
            largest = if self.variables[column].is_fixed() { largest } else { largest.max(value.abs()) };
            magnitude += size * (1.0 + self.point[column].abs());
        }
        // Rows with large entries can cancel to a cut with small ones, which keeps their rounding errors.
        let error = CANCELLATION * magnitude;
        (self.sum.take(), if error > CUT_NOISE * largest { limit + error } else { limit })
    }

    /// Adds a multiple of a variable to the sum, in terms of the columns.
    pub(super) fn add_variable(&mut self, variable: usize, factor: f64) {
        match variable.checked_sub(self.model.costs.len()) {
            Some(row) => {
                let terms = &self.relaxation.row(row.into()).terms;
                self.sum.add_multiple(factor, terms);
                self.work += 2 * terms.len() as u64;
            }
            None => self.sum.add(variable, factor),
        }
    }
}
