//! The problem as the method sees it: scaled, `min c'x` subject to `Ax = b`, with a list of bounds.

use crate::Problem;
use crate::linalg::sparse::Lists;
use crate::tolerance::HUGE_TERM;
use crate::transform::Scaling;

/// `sign * (x[variable] - value) >= 0`.
#[derive(Clone, Copy)]
pub struct Bound {
    variable: u32,
    sign: f32,
    pub value: f64,
}

impl Bound {
    /// A huge bound would swamp the starting point. It is left to the crossover, or to the final check.
    pub fn all(variable: usize, [lower, upper]: [f64; 2]) -> impl Iterator<Item = Self> {
        let both = [(1.0, lower), (-1.0, upper)].map(|(sign, value)| Self { variable: variable as u32, sign, value });
        both.into_iter().filter(|bound| bound.sign() * bound.value > -HUGE_TERM)
    }

    #[inline(always)]
    pub fn variable(&self) -> usize {
        self.variable as usize
    }

    #[inline(always)]
    pub fn sign(&self) -> f64 {
        self.sign.into()
    }

    #[inline(always)]
    pub fn slack(&self, values: &[f64]) -> f64 {
        self.sign() * (values[self.variable()] - self.value)
    }
}

/// Its *variables* are the columns that are not fixed, and then a slack for each inequality.
pub struct Form {
    pub costs: Vec<f64>,
    pub limits: Vec<[f64; 2]>,
    pub sides: Vec<f64>,
    /// Where each row is among the sides.
    places: Vec<u32>,
    /// The objective of the fixed columns and the constant.
    pub offset: f64,
    scaling: Scaling,
}

fn is_fixed(problem: &Problem, column: usize) -> bool {
    problem.column_lower()[column] == problem.column_upper()[column]
}

impl Form {
    /// Also returns the matrix, by variables.
    pub fn new(problem: &Problem) -> (Self, Lists) {
        let (scaling, rows) = (Scaling::geometric(problem), problem.num_rows());
        let mut matrix = Lists::with_capacity(problem.num_columns() + rows, problem.num_nonzeros() + rows);
        let mut form = Self {
            costs: Vec::new(),
            limits: Vec::new(),
            sides: vec![0.0; rows],
            places: (0..rows as u32).collect(),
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
                matrix.add_kept(entries.map(|(row, value)| (value != 0.0, row, value)));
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
                matrix.add(std::iter::once((row, -1.0)));
                form.add_variable(0.0, lower - side, upper - side);
            }
        }
        (form, matrix)
    }

    fn add_variable(&mut self, cost: f64, lower: f64, upper: f64) {
        self.costs.push(cost);
        self.limits.push([lower, upper]);
    }

    pub fn variables(&self) -> usize {
        self.costs.len()
    }

    /// Moves the rows to the first of the `places`. The sides are zero at the others.
    pub fn reorder(&mut self, places: &[u32]) {
        let sides = std::mem::replace(&mut self.sides, vec![0.0; places.len()]);
        self.places = places[..sides.len()].to_vec();
        sides.iter().zip(places).for_each(|(side, &place)| self.sides[place as usize] = *side);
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
        let rows = self.places.iter().zip(&self.scaling.rows);
        rows.map(|(&place, scale)| duals[place as usize] * scale / self.scaling.cost).collect()
    }

    pub fn objective(&self, scaled: f64) -> f64 {
        scaled / self.scaling.cost
    }
}
