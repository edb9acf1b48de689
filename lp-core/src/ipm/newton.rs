//! Solves the Newton system `A'dy - dx / theta = f`, `A dx = g`.
//! It is regularised as in Altman and Gondzio, "Regularized symmetric indefinite systems in interior point methods for
//! linear and quadratic optimization" (1999), and iterative refinement takes the error of that out again.

use super::analysis::Analysis;
use super::form::Form;
use crate::control::Interrupt;
use crate::linalg::cholesky::{Assembly, Cholesky, Front};
use crate::linalg::sparse::{Lists, entries};
use crate::tolerance::{DIAGONAL_REGULARIZATION, DUAL_REGULARIZATION};

const MOST_REFINEMENTS: usize = 4;
const ELIMINATED: u32 = u32::MAX;

/// The matrix with its rows in the order of elimination.
struct System {
    starts: Vec<u32>,
    /// Ascending in each column.
    places: Vec<u32>,
    values: Vec<f64>,
    /// For each place that holds a row: each of its columns, and where the row stands in it.
    rows: Lists<u32>,
    /// The place of each kept column, and the column at each such place.
    place_of_column: Vec<u32>,
    column_at: Vec<u32>,
    theta: Vec<f64>,
}

impl System {
    #[inline(always)]
    fn column_from(&self, column: usize, start: u32) -> impl Iterator<Item = (usize, f64)> + Clone {
        let range = start as usize..self.starts[column + 1] as usize;
        entries(&self.places[range.clone()], &self.values[range])
    }

    #[inline(always)]
    fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.column_from(column, self.starts[column])
    }
}

impl Assembly for System {
    #[inline(always)]
    fn assemble(&self, place: usize, front: &mut Front) -> f64 {
        if self.column_at[place] != ELIMINATED {
            let column = self.column_at[place] as usize;
            front.add(place, -1.0 / self.theta[column]);
            self.column(column).filter(|(row, _)| *row > place).for_each(|(row, value)| front.add(row, value));
            return -1.0;
        }
        let mut diagonal = 0.0;
        for (column, at) in self.rows.get(place) {
            let value = self.values[at as usize];
            match self.place_of_column[column] {
                ELIMINATED => {
                    let factor = value * self.theta[column];
                    diagonal += factor * value;
                    self.column_from(column, at + 1).for_each(|(row, other)| front.add(row, factor * other));
                }
                kept if kept as usize > place => front.add(kept as usize, value),
                _ => {}
            }
        }
        front.add(place, diagonal * (1.0 + DIAGONAL_REGULARIZATION) + DUAL_REGULARIZATION);
        1.0
    }
}

pub struct Newton {
    system: System,
    factors: Cholesky,
    place_of_row: Vec<u32>,
    threads: usize,
    interrupt: Interrupt,
    /// By place.
    residual: Vec<f64>,
    next_residual: Vec<f64>,
    solution: Vec<f64>,
}

impl Newton {
    pub fn new(
        form: &Form,
        Analysis { kept_from, graph, order, .. }: Analysis,
        threads: usize,
        interrupt: Interrupt,
    ) -> Self {
        let (size, variables) = (graph.size(), form.variables());
        let (mut place_of_column, mut column_at) = (vec![ELIMINATED; variables], vec![ELIMINATED; size]);
        let kept = (0..variables).filter(|column| form.matrix.len(*column) >= kept_from);
        for (column, place) in kept.zip(&order.places[form.rows()..]) {
            (place_of_column[column], column_at[*place as usize]) = (*place, column as u32);
        }
        let (mut starts, mut places, mut values, mut sorted) = (vec![0], Vec::new(), Vec::new(), Vec::new());
        let mut by_columns = Lists::with_capacity(variables, form.matrix.size());
        for column in 0..variables {
            sorted.clear();
            sorted.extend(form.matrix.get(column).map(|(row, value)| (order.places[row], value)));
            sorted.sort_unstable_by_key(|(place, _)| *place);
            by_columns
                .add(sorted.iter().enumerate().map(|(at, (place, _))| (*place as usize, (places.len() + at) as u32)));
            places.extend(sorted.iter().map(|(place, _)| *place));
            values.extend(sorted.iter().map(|(_, value)| *value));
            starts.push(places.len() as u32);
        }
        let mut rows = Lists::default();
        rows.transpose(&by_columns, size, 0);
        let system = System { starts, places, values, rows, place_of_column, column_at, theta: vec![1.0; variables] };
        let [residual, next_residual, solution] = [size; 3].map(|size| vec![0.0; size]);
        let place_of_row = order.places[..form.rows()].to_vec();
        Self {
            system,
            factors: Cholesky::new(&graph, &order),
            place_of_row,
            threads,
            interrupt,
            residual,
            next_residual,
            solution,
        }
    }

    /// Tells whether it got to the end.
    pub fn factorize(&mut self, inverse_theta: &[f64]) -> bool {
        self.system.theta.iter_mut().zip(inverse_theta).for_each(|(theta, inverse)| *theta = 1.0 / inverse);
        self.factors.factorize(&self.system, self.threads, &self.interrupt)
    }

    /// Finds `dx` and `dy`, refined until `A dx` is within `tolerance` of `g` or gets no nearer.
    pub fn solve(&mut self, f: &[f64], g: &[f64], tolerance: f64, dx: &mut [f64], dy: &mut [f64]) {
        let Self { system, factors, place_of_row, residual, next_residual, solution, .. } = self;
        solution.fill(0.0);
        let mut find_residual = |solution: &[f64], residual: &mut [f64]| {
            place_of_row.iter().zip(g).for_each(|(place, side)| residual[*place as usize] = *side);
            for (column, dx) in dx.iter_mut().enumerate() {
                let entries = system.column(column);
                let excess = entries.clone().fold(-f[column], |sum, (place, value)| sum + value * solution[place]);
                match system.place_of_column[column] {
                    ELIMINATED => *dx = system.theta[column] * excess,
                    place => {
                        *dx = solution[place as usize];
                        residual[place as usize] = *dx / system.theta[column] - excess;
                    }
                }
                entries.for_each(|(place, value)| residual[place] -= value * *dx);
            }
            super::largest(residual)
        };
        find_residual(solution, residual);
        let mut error = f64::INFINITY;
        for _ in 0..=MOST_REFINEMENTS {
            factors.solve(residual);
            solution.iter_mut().zip(&*residual).for_each(|(value, change)| *value += change);
            let (before, now) = (error, find_residual(solution, next_residual));
            if now > before {
                solution.iter_mut().zip(&*residual).for_each(|(value, change)| *value -= change);
                find_residual(solution, next_residual);
            }
            if now <= tolerance || now > 0.3 * before || now.is_nan() {
                break;
            }
            error = now;
            std::mem::swap(residual, next_residual);
        }
        dy.iter_mut().zip(&*place_of_row).for_each(|(dy, place)| *dy = solution[*place as usize]);
    }
}
