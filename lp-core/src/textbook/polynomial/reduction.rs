//! From any linear problem to one that is feasible and bounded, and has an interior.
//!
//! The problem is written as `min c . x` subject to `Gx <= h`, and scaled so that its numbers are near one. Then
//!
//! ```text
//! minimise c . x + M t   subject to   Gx - t <= h,   -M <= x <= M,   0 <= t <= M.
//! ```
//!
//! If M is large enough, an optimum with `t > 0` shows that the problem is infeasible, and one that is held back by
//! the box that it is unbounded. Any other is an optimum of the problem.

use crate::Problem;
use crate::textbook::dense::{dot, norm, scaled, unit};
use crate::textbook::{dense_rows, half_spaces};

const SCALING_PASSES: usize = 4;

/// The scaled problem `min costs . x` subject to `normals x <= limits`. No limit is below minus one.
#[derive(Clone)]
pub struct Reduction {
    pub costs: Vec<f64>,
    pub normals: Vec<Vec<f64>>,
    pub limits: Vec<f64>,
    pub big_m: f64,
    /// What one unit is in each of the problem's columns, and in its objective.
    pub units: Vec<f64>,
    pub cost_unit: f64,
    /// The problem's row that each inequality is a multiple of, with the factor.
    sources: Vec<Option<(usize, f64)>>,
    rows: usize,
    bounds: Vec<(f64, f64)>,
}

/// `min costs . z` subject to `normals z <= limits`, where `z` is `x` and then `t`.
///
/// The last inequalities are the box: an upper and then a lower bound for each variable.
pub struct Polytope {
    pub costs: Vec<f64>,
    pub normals: Vec<Vec<f64>>,
    pub limits: Vec<f64>,
    pub interior: Vec<f64>,
    /// No point has a lower objective.
    pub floor: f64,
}

impl Reduction {
    pub fn new(problem: &Problem, big_m: f64) -> Self {
        let (mut units, sides) = (column_units(problem), half_spaces(problem));
        let in_units = |vector: &[f64], units: &[f64]| {
            let vector: Vec<f64> = vector.iter().zip(units).map(|(entry, unit)| entry * unit).collect();
            let length = Some(norm(&vector)).filter(|length| *length > 0.0).unwrap_or(1.0);
            (scaled(length.recip(), &vector), length)
        };
        // The unit of length is a typical boundary's distance from the origin, or that of the farthest to exclude it.
        let distances: Vec<f64> = sides.iter().map(|side| side.limit / in_units(&side.normal, &units).1).collect();
        let mut sizes: Vec<f64> = distances.iter().map(|it| it.abs()).filter(|it| *it > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let typical = sizes.get(sizes.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
        let size = distances.iter().fold(typical, |size, distance| size.max(-distance));
        units = scaled(size, &units);

        let (normals, lengths): (Vec<_>, Vec<f64>) = sides.iter().map(|side| in_units(&side.normal, &units)).unzip();
        let (costs, cost_length) = in_units(&scaled(problem.sense().sign(), problem.costs()), &units);
        let source = |(row, sign): (usize, f64), length: &f64| (row, sign / length);
        Self {
            costs,
            normals,
            limits: scaled(size.recip(), &distances),
            big_m,
            units,
            cost_unit: problem.sense().sign() * cost_length,
            sources: sides.iter().zip(&lengths).map(|(side, length)| side.row.map(|it| source(it, length))).collect(),
            rows: problem.num_rows(),
            bounds: problem.column_lower().iter().copied().zip(problem.column_upper().iter().copied()).collect(),
        }
    }

    pub fn polytope(&self) -> Polytope {
        let size = self.costs.len();
        let mut normals: Vec<_> = self.normals.iter().map(|normal| [normal, &[-1.0][..]].concat()).collect();
        let mut limits = self.limits.clone();
        for axis in 0..=size {
            normals.extend([1.0, -1.0].map(|sign| scaled(sign, &unit(size + 1, axis))));
            limits.extend([self.big_m, if axis < size { self.big_m } else { 0.0 }]);
        }
        let (costs, interior) = ([&self.costs[..], &[self.big_m]].concat(), scaled(2.0, &unit(size + 1, size)));
        let floor = -self.big_m * (1.0 + self.costs.iter().map(|cost| cost.abs()).sum::<f64>());
        Polytope { costs, normals, limits, interior, floor }
    }

    /// `Gx - h`. Here and below, a `t` at the end of the point is ignored.
    pub fn violations(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.normals.iter().zip(&self.limits).map(move |(normal, limit)| dot(normal, point) - limit)
    }

    /// A point or a direction in the problem's own units.
    pub fn values(&self, point: &[f64]) -> Vec<f64> {
        self.units.iter().zip(point).map(|(unit, value)| unit * value).collect()
    }

    /// The same, with no rounding error left beyond a bound.
    pub fn values_within_bounds(&self, point: &[f64]) -> Vec<f64> {
        self.values(point)
            .iter()
            .zip(&self.bounds)
            .map(|(value, (lower, upper))| value.max(*lower).min(*upper))
            .collect()
    }

    /// The multipliers of the problem's rows that stand for weights on some inequalities.
    pub fn multipliers(&self, inequalities: &[usize], weights: &[f64]) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.rows];
        for (at, weight) in inequalities.iter().zip(weights) {
            if let Some((row, factor)) = self.sources[*at] {
                multipliers[row] -= factor * weight;
            }
        }
        multipliers
    }
}

impl Polytope {
    /// `h - Gz`.
    pub fn slacks(&self, point: &[f64]) -> Vec<f64> {
        self.normals.iter().zip(&self.limits).map(|(normal, limit)| limit - dot(normal, point)).collect()
    }

    /// The columns of `G`, with each row multiplied by its weight.
    pub fn weighted_columns(&self, weights: &[f64]) -> impl Iterator<Item = Vec<f64>> {
        (0..self.costs.len()).map(move |at| self.normals.iter().zip(weights).map(|(row, it)| row[at] * it).collect())
    }
}

/// Units for the columns that bring the geometric mean of each row's and each column's entries near one.
fn column_units(problem: &Problem) -> Vec<f64> {
    fn inverse_mean(entries: impl Iterator<Item = f64>) -> f64 {
        let logarithms: Vec<f64> = entries.filter(|entry| *entry != 0.0).map(|entry| entry.abs().ln()).collect();
        (-logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64).exp()
    }
    let (rows, mut units) = (dense_rows(problem), vec![1.0; problem.num_columns()]);
    for _ in 0..SCALING_PASSES {
        let factors: Vec<f64> =
            rows.iter().map(|row| inverse_mean(row.iter().zip(&units).map(|(a, b)| a * b))).collect();
        for (column, unit) in units.iter_mut().enumerate() {
            *unit = inverse_mean(rows.iter().zip(&factors).map(|(row, factor)| row[column] * factor));
        }
    }
    units
}
