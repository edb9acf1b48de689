//! The problem as the method sees it: scaled, `min c'x` subject to `Ax = b`, with a list of bounds.

use crate::Problem;
use crate::linalg::sparse::Lists;
use crate::tolerance::HUGE_TERM;
use crate::transform::Scaling;

/// `sign * (x[variable] - value) >= 0`.
#[derive(Clone, Copy)]
pub struct Bound {
    pub variable: usize,
    pub sign: f64,
    pub value: f64,
}

pub struct Form {
    /// The columns that are not fixed, then a slack for each inequality.
    pub matrix: Lists,
    pub costs: Vec<f64>,
    pub sides: Vec<f64>,
    pub bounds: Vec<Bound>,
    pub free: Vec<usize>,
    /// The objective of the fixed columns and the constant.
    pub offset: f64,
    scaling: Scaling,
}

fn is_fixed(problem: &Problem, column: usize) -> bool {
    problem.column_lower()[column] == problem.column_upper()[column]
}

impl Form {
    pub fn new(problem: &Problem) -> Self {
        let (scaling, rows) = (Scaling::geometric(problem), problem.num_rows());
        let matrix = Lists::with_capacity(problem.num_columns() + rows, problem.num_nonzeros() + rows);
        let (costs, bounds, free) = Default::default();
        let mut form = Self {
            matrix,
            costs,
            sides: vec![0.0; rows],
            bounds,
            free,
            offset: problem.offset() * scaling.cost,
            scaling,
        };
        for column in 0..problem.num_columns() {
            let scale = form.scaling.columns[column];
            let entries = problem.entries(column).map(|(row, value)| (row, value * scale * form.scaling.rows[row]));
            let (lower, upper) = (problem.column_lower()[column] / scale, problem.column_upper()[column] / scale);
            let cost = problem.costs()[column] * scale * form.scaling.cost;
            if is_fixed(problem, column) {
                entries.for_each(|(row, value)| form.sides[row] -= value * lower);
                form.offset += cost * lower;
            } else {
                form.matrix.add_kept(entries.map(|(row, value)| (value != 0.0, row, value)));
                form.add_variable(cost, lower, upper);
            }
        }
        for row in 0..rows {
            let [lower, upper] =
                [problem.row_lower(), problem.row_upper()].map(|limits| limits[row] * form.scaling.rows[row]);
            let nearest = if lower.abs() < upper.abs() { lower } else { upper };
            let side = if nearest.abs() < HUGE_TERM || lower == upper { nearest } else { 0.0 };
            form.sides[row] += side;
            if lower != upper {
                form.matrix.add(std::iter::once((row, -1.0)));
                form.add_variable(0.0, lower - side, upper - side);
            }
        }
        form
    }

    /// A huge bound would swamp the starting point. It is left to the crossover, or to the final check.
    fn add_variable(&mut self, cost: f64, lower: f64, upper: f64) {
        let (variable, before) = (self.costs.len(), self.bounds.len());
        self.costs.push(cost);
        let bounds = [(1.0, lower), (-1.0, upper)].into_iter().filter(|(sign, value)| sign * value > -HUGE_TERM);
        self.bounds.extend(bounds.map(|(sign, value)| Bound { variable, sign, value }));
        self.free.extend((self.bounds.len() == before).then_some(variable));
    }

    pub fn rows(&self) -> usize {
        self.sides.len()
    }

    pub fn variables(&self) -> usize {
        self.costs.len()
    }

    /// Takes `A x` off a vector.
    pub fn subtract_product(&self, values: &[f64], from: &mut [f64]) {
        for (variable, value) in values.iter().enumerate() {
            self.matrix.get(variable).for_each(|(row, entry)| from[row] -= entry * value);
        }
    }

    /// The values of the problem's columns, within their bounds.
    pub fn column_values(&self, problem: &Problem, values: &[f64]) -> Vec<f64> {
        let mut values = values.iter();
        let value = |column: usize| {
            let scaled = if is_fixed(problem, column) { None } else { values.next() };
            let value = scaled.map_or(0.0, |value| value * self.scaling.columns[column]);
            value.max(problem.column_lower()[column]).min(problem.column_upper()[column])
        };
        (0..problem.num_columns()).map(value).collect()
    }

    pub fn row_duals(&self, duals: &[f64]) -> Vec<f64> {
        duals.iter().zip(&self.scaling.rows).map(|(dual, scale)| dual * scale / self.scaling.cost).collect()
    }

    pub fn objective(&self, scaled: f64) -> f64 {
        scaled / self.scaling.cost
    }
}
