//! The sizes that a problem's data suggest for its quantities, whatever units it was written in. The method is that of
//! Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination" (1972).
//!
//! They are the least-squares fit, in logarithms, that makes every term of a row as large as the row, every term of the
//! objective as large as the objective, and every quantity as large as its bounds. So the costs and
//! bounds count as well as the entries. Rescaling a row or a column rescales its unit alike and changes no other.

use crate::Problem;

/// Each step carries the fit one link further along a chain of rows and columns.
const MOST_STEPS: usize = 250;
/// The fit is good enough when no unit alone would move by more than this many powers of two.
const SETTLED: f64 = 0.01;
/// Keeps products of units and data clear of overflow.
const GREATEST_EXPONENT: f64 = 100.0;

/// Powers of two.
pub struct Units {
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    pub objective: f64,
}

impl Units {
    pub fn of(problem: &Problem) -> Self {
        let exponents = fit(problem).into_iter().map(|it| it.round().clamp(-GREATEST_EXPONENT, GREATEST_EXPONENT));
        let mut columns: Vec<f64> = exponents.map(|exponent| 2_f64.powi(exponent as i32)).collect();
        let mut rows = columns.split_off(problem.num_columns());
        let objective = rows.split_off(problem.num_rows())[0];
        Self { columns, rows, objective }
    }
}

/// Visits each wish `unit[to] = |ratio| * unit[from]`. The units are those of the columns, the rows, the objective and
/// the number one.
fn for_each_wish(problem: &Problem, mut visit: impl FnMut(usize, usize, f64)) {
    let columns = problem.num_columns();
    let objective = columns + problem.num_rows();
    let mut wish = |from, to, ratio: f64| {
        if ratio.is_normal() {
            visit(from, to, ratio);
        }
    };
    for (column, &cost) in problem.costs().iter().enumerate() {
        problem.entries(column).for_each(|(row, value)| wish(column, columns + row, value));
        wish(column, objective, cost);
    }
    for bounds in [[problem.column_lower(), problem.row_lower()], [problem.column_upper(), problem.row_upper()]] {
        bounds.into_iter().flatten().enumerate().for_each(|(at, &bound)| wish(objective + 1, at, bound));
    }
}

/// The exponents of the units, by conjugate gradients on the normal equations with their diagonal as preconditioner.
fn fit(problem: &Problem) -> Vec<f64> {
    let one = problem.num_columns() + problem.num_rows() + 1;
    let [mut exponents, mut residual, mut counts, mut direction, mut product] = [(); 5].map(|()| vec![0.0; one + 1]);
    for_each_wish(problem, |from, to, ratio| {
        let exponent = ratio.abs().log2();
        (residual[from], residual[to]) = (residual[from] - exponent, residual[to] + exponent);
        (counts[from], counts[to]) = (counts[from] + 1.0, counts[to] + 1.0);
    });
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut last_size = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let mut moves: Vec<f64> =
            residual.iter().zip(&counts).map(|(sum, count)| sum / f64::max(*count, 1.0)).collect();
        moves[one] = 0.0;
        if moves.iter().all(|change| change.abs() <= SETTLED) {
            break;
        }
        let size = dot(&moves, &residual);
        direction.iter_mut().zip(&moves).for_each(|(entry, change)| *entry = change + size / last_size * *entry);
        last_size = size;
        product.fill(0.0);
        for_each_wish(problem, |from, to, _| {
            let difference = direction[to] - direction[from];
            (product[from], product[to]) = (product[from] - difference, product[to] + difference);
        });
        let step = size / dot(&direction, &product);
        exponents.iter_mut().zip(&direction).for_each(|(exponent, entry)| *exponent += step * entry);
        residual.iter_mut().zip(&product).for_each(|(sum, entry)| *sum -= step * entry);
    }
    exponents
}
