//! Ratio objectives, by the substitution of Charnes and Cooper, "Programming with linear fractional functionals"
//! (1962).
//!
//! With `t = k / (d'x + d0)` and `y = t x`, the ratio `(c'x + c0) / (d'x + d0)` becomes `(c'y + c0 t) / k`, each
//! limit `b` becomes the term `b t`, and `d'y + d0 t = k` is one more row. The constant `k` is the value of the
//! denominator nearest to zero, so `t` lies between 0 and 1.

use lp_core::sprs::TriMat;
use lp_core::{Options, Problem, Sense, Solution, SolveError};

use super::failure::Failure;
use crate::text::number;

/// A sum this small beside its terms cannot be told from zero.
const ZERO_BESIDE_TERMS: f64 = 1e-9;

/// A plan attains the best ratio if it comes this near, relatively; the solver's answers are good to less.
const ATTAINED: f64 = 1e-7;

/// The denominator of the objective. The problem beside it has the numerator as its objective.
#[derive(Clone)]
pub(crate) struct Ratio {
    pub coefficients: Vec<f64>,
    pub constant: f64,
}

/// The best plan, the value of its denominator, and the iterations of the solves before the last.
pub(crate) struct Best {
    pub solution: Solution,
    pub ratio: f64,
    pub denominator: f64,
    pub earlier_iterations: u64,
}

fn with_objective(problem: &Problem, sense: Sense, costs: impl Iterator<Item = f64>, offset: f64) -> Problem {
    let mut changed = problem.clone();
    changed.set_sense(sense);
    changed.set_offset(offset);
    for (column, cost) in costs.enumerate() {
        let _ = changed.set_cost(column, cost);
    }
    changed
}

/// The value of a linear form, and the sum of the sizes of its terms.
fn evaluate(coefficients: &[f64], constant: f64, values: &[f64]) -> (f64, f64) {
    let terms = coefficients.iter().zip(values).map(|(coefficient, value)| coefficient * value);
    terms.fold((constant, constant.abs()), |(sum, size), term| (sum + term, size + term.abs()))
}

impl Ratio {
    /// The value of the denominator nearest to zero over all feasible plans, which must not reach it.
    pub fn nearest_to_zero(&self, problem: &Problem, options: &Options, iterations: &mut u64) -> Result<f64, Failure> {
        let mut ends = [f64::NEG_INFINITY, f64::INFINITY];
        for (end, sense, side) in [(0, Sense::Minimize, 1.0), (1, Sense::Maximize, -1.0)] {
            match with_objective(problem, sense, self.coefficients.iter().copied(), self.constant).solve_with(options) {
                Ok(solution) => {
                    *iterations += solution.iterations();
                    let (value, size) = evaluate(&self.coefficients, self.constant, solution.values());
                    if side * value > ZERO_BESIDE_TERMS * size {
                        return Ok(value);
                    }
                    ends[end] = value;
                }
                Err(SolveError::Unbounded(_)) => {}
                Err(error) => return Err(Failure::Solver(error)),
            }
        }
        let trouble = if ends[0] < 0.0 && ends[1] > 0.0 { "change sign" } else { "reach zero" };
        Err(Failure::Ratio(format!(
            "the denominator of the objective can {trouble}: over the feasible plans it runs from {} to {}\n\
             help: add a bound or a constraint that keeps it away from zero",
            number(ends[0]),
            number(ends[1])
        )))
    }

    /// The linear problem in `y` and, last, `t`. Its first rows stand for those of `problem`.
    pub fn substitute(&self, problem: &Problem, k: f64) -> Result<Problem, SolveError> {
        let (rows, t) = (problem.num_rows(), problem.num_columns());
        let mut by_row = vec![Vec::new(); rows];
        for (value, (row, column)) in problem.matrix().iter() {
            by_row[row as usize].push((column as usize, *value));
        }
        let (mut entries, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        let mut add_row = |terms: &[(usize, f64)], limit: f64, bounds: (f64, f64)| {
            let terms = terms.iter().copied().chain([(t, -limit)]).filter(|(_, value)| *value != 0.0);
            entries.extend(terms.map(|(column, value)| (lower.len(), column, value)));
            lower.push(bounds.0);
            upper.push(bounds.1);
        };
        let (at_least, at_most) = ((0.0, f64::INFINITY), (f64::NEG_INFINITY, 0.0));
        let limits = || by_row.iter().zip(problem.row_lower().iter().zip(problem.row_upper()));
        for (terms, (&low, &high)) in limits() {
            match (low.is_finite(), high.is_finite()) {
                _ if low == high => add_row(terms, low, (0.0, 0.0)),
                (true, _) => add_row(terms, low, at_least),
                (false, true) => add_row(terms, high, at_most),
                (false, false) => add_row(terms, 0.0, (low, high)),
            }
        }
        for (terms, (_, &high)) in limits().filter(|(_, (low, high))| low.is_finite() && high.is_finite() && low < high)
        {
            add_row(terms, high, at_most);
        }
        for (bounds, side) in [(problem.column_lower(), at_least), (problem.column_upper(), at_most)] {
            for (column, bound) in bounds.iter().enumerate().filter(|(_, bound)| bound.is_finite() && **bound != 0.0) {
                add_row(&[(column, 1.0)], *bound, side);
            }
        }
        add_row(&self.coefficients.iter().copied().enumerate().collect::<Vec<_>>(), -self.constant, (k, k));

        let mut matrix = TriMat::new((lower.len(), t + 1));
        entries.into_iter().for_each(|(row, column, value)| matrix.add_triplet(row, column, value));
        let costs = problem.costs().iter().copied().chain([problem.offset()]).map(|cost| cost / k).collect();
        let signs_below = problem.column_lower().iter().map(|low| if *low >= 0.0 { 0.0 } else { f64::NEG_INFINITY });
        let signs_above = problem.column_upper().iter().map(|high| if *high <= 0.0 { 0.0 } else { f64::INFINITY });
        Ok(Problem::new(problem.sense(), costs, matrix.to_csc::<usize>().view())?
            .with_row_bounds(lower, upper)?
            .with_column_bounds(
                signs_below.chain([0.0]).collect::<Vec<_>>(),
                signs_above.chain([f64::INFINITY]).collect::<Vec<_>>(),
            )?)
    }

    /// The substitution gives the best ratio. The plan then comes from the original rows, as the best for
    /// `numerator - ratio * denominator`, since `y / t` would magnify errors where `t` is small.
    pub fn solve(&self, problem: &Problem, options: &Options) -> Result<Best, Failure> {
        let mut earlier_iterations = 0;
        let k = self.nearest_to_zero(problem, options, &mut earlier_iterations)?;
        let substituted = self.substitute(problem, k)?.solve_with(options)?;
        earlier_iterations += substituted.iterations();
        let best = substituted.objective();
        let difference = |above: f64, below: f64| {
            let cancels = (above - best * below).abs() <= f64::EPSILON * 16.0 * above.abs();
            if cancels { 0.0 } else { k.signum() * (above - best * below) }
        };
        let costs = problem.costs().iter().zip(&self.coefficients).map(|(above, below)| difference(*above, *below));
        let offset = difference(problem.offset(), self.constant);
        let solution = with_objective(problem, problem.sense(), costs, offset).solve_with(options)?;
        let (numerator, size) = evaluate(problem.costs(), problem.offset(), solution.values());
        let denominator = evaluate(&self.coefficients, self.constant, solution.values()).0;
        if (numerator - best * denominator).abs() > ATTAINED * (size + (best * denominator).abs()) {
            return Err(Failure::Ratio(format!(
                "the objective approaches {} as some variables grow without end, but no plan attains it\n\
                 help: give the variables bounds",
                number(best)
            )));
        }
        Ok(Best { solution, ratio: numerator / denominator, denominator, earlier_iterations })
    }
}

/// The model's names, and names for the rows that the substitution adds after its `rows`.
pub(crate) struct SubstitutedNames {
    pub store: std::sync::Arc<crate::data::store::Store<'static>>,
    pub rows: usize,
}

impl lp_core::Names for SubstitutedNames {
    fn row(&self, row: usize) -> String {
        if row < self.rows { self.store.row(row) } else { format!("ratio.row[{}]", row - self.rows + 1) }
    }

    fn column(&self, column: usize) -> String {
        if self.store.column_family(column).is_some() { self.store.column(column) } else { "ratio.scale".to_owned() }
    }
}
