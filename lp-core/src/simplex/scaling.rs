//! Factors that bring the entries of a problem near one. They are powers of two, so scaling rounds nothing.

use crate::Problem;

const GEOMETRIC_PASSES: usize = 4;
/// Entries within this factor of one gain nothing from scaling.
const WELL_SCALED: f64 = 5.0;
/// No row or column is scaled by more than this, which keeps bounds and costs clear of overflow.
const GREATEST_FACTOR: f64 = (1_u64 << 40) as f64;
/// Costs are scaled down to this geometric mean, above which their rounding errors come near the dual tolerance.
const GREATEST_MEAN_COST: f64 = 1024.0;

/// The scaled entry is `rows[i] * a[i][j] * columns[j]`, and the scaled cost `cost * c[j] * columns[j]`.
#[derive(Clone, Debug)]
pub struct Scaling {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
    /// Negative for a maximisation.
    pub cost: f64,
}

impl Scaling {
    /// Leaves every magnitude as it is.
    pub fn none(problem: &Problem) -> Self {
        Self {
            rows: vec![1.0; problem.num_rows()],
            columns: vec![1.0; problem.num_columns()],
            cost: problem.sense().sign(),
        }
    }

    /// Geometric scaling to narrow the range of the entries, then equilibration to bring the largest to one.
    pub fn equilibrate(problem: &Problem) -> Self {
        let mut scaling = Self::none(problem);
        let near_one = |value: &f64| *value == 0.0 || (1.0 / WELL_SCALED..=WELL_SCALED).contains(&value.abs());
        if !problem.matrix().data().iter().all(near_one) {
            let mut extents = vec![Extent::EMPTY; problem.num_rows()];
            for _ in 0..GEOMETRIC_PASSES {
                scaling.pass(problem, &mut extents, Extent::geometric);
            }
            scaling.rows.iter_mut().for_each(|factor| *factor = power_of_two(*factor));
            for column in 0..problem.num_columns() {
                scaling.columns[column] = power_of_two(scaling.column_extent(problem, column).equilibrating());
            }
        }
        scaling.cost *= scaling.cost_factor(problem);
        scaling
    }

    /// Rescales every row and then every column by the `factor` of its extent.
    fn pass(&mut self, problem: &Problem, extents: &mut [Extent], factor: fn(Extent) -> f64) {
        extents.fill(Extent::EMPTY);
        for (column, &scale) in self.columns.iter().enumerate() {
            problem.entries(column).for_each(|(row, value)| extents[row] = extents[row].with(value.abs() * scale));
        }
        self.rows.iter_mut().zip(extents).for_each(|(scale, extent)| *scale = factor(*extent));
        for column in 0..problem.num_columns() {
            self.columns[column] = factor(self.column_extent(problem, column));
        }
    }

    fn column_extent(&self, problem: &Problem, column: usize) -> Extent {
        problem.entries(column).fold(Extent::EMPTY, |extent, (row, value)| extent.with(value.abs() * self.rows[row]))
    }

    /// Brings the typical cost into the range for which the dual tolerance is meant.
    fn cost_factor(&self, problem: &Problem) -> f64 {
        let costs = problem.costs().iter().zip(&self.columns).map(|(cost, scale)| cost * scale);
        let (count, sum) = costs
            .filter(|cost| cost.is_normal())
            .fold((0, 0), |(count, sum), cost| (count + 1, sum + i64::from(exponent(cost))));
        let mean = 2_f64.powi((sum / count.max(1)) as i32);
        mean.clamp(1.0, GREATEST_MEAN_COST) / mean
    }
}

/// The least and the greatest magnitude among the nonzeros of a row or a column.
#[derive(Clone, Copy)]
struct Extent {
    least: f64,
    greatest: f64,
}

impl Extent {
    const EMPTY: Self = Self { least: f64::INFINITY, greatest: 0.0 };

    #[inline]
    fn with(self, magnitude: f64) -> Self {
        let nonzero = if magnitude > 0.0 { magnitude } else { f64::INFINITY };
        Self {
            least: if nonzero < self.least { nonzero } else { self.least },
            greatest: if magnitude > self.greatest { magnitude } else { self.greatest },
        }
    }

    fn geometric(self) -> f64 {
        self.inverse((self.least * self.greatest).sqrt())
    }

    fn equilibrating(self) -> f64 {
        self.inverse(self.greatest)
    }

    fn inverse(self, size: f64) -> f64 {
        if self.greatest > 0.0 { (1.0 / size).clamp(1.0 / GREATEST_FACTOR, GREATEST_FACTOR) } else { 1.0 }
    }
}

fn exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> 52) as i32 - 1023
}

/// The power of two nearest to a positive `value`, by ratio.
fn power_of_two(value: f64) -> f64 {
    f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() >> 52 << 52)
}
