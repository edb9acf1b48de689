//! The dual, standard and canonical forms of a linear problem, each with the way back.

use std::sync::Arc;

use super::dualize::{Dual, Owner, Side};
use crate::answer::Claim;
use crate::tolerance::LARGE_BOUND;
use crate::{InvalidProblem, Names, Problem, Sense, Solution, SolveError, Status};

const INFINITY: f64 = f64::INFINITY;

/// A problem that has the same optimal value as the one it was made from, and the map back to that.
#[derive(Clone, Debug)]
pub struct Form {
    problem: Problem,
    original: Arc<Problem>,
    map: Map,
}

#[derive(Clone, Debug)]
enum Map {
    Dual(Box<Dual>),
    Nonnegative(Arc<Layout>),
}

/// What the columns and rows of a standard or canonical form stand for.
#[derive(Debug, Default)]
struct Layout {
    /// The value of each original column when all of the form's are zero.
    anchors: Vec<f64>,
    /// The original column that each adds to, with its sign and the end of its name. The slacks follow these.
    columns: Vec<(usize, f64, &'static str)>,
    /// The bound that each states, with the sign by which it was multiplied and the end of its name.
    rows: Vec<(Owner, f64, &'static str)>,
    /// The row of each slack.
    slacks: Vec<usize>,
}

impl Form {
    /// The problem in its new form. Its rows and columns are named after those they come from.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The solution of the original problem that a `solution` of this form stands for, checked there. It has no basis.
    ///
    /// Fails with [`SolveError::Invalid`] if `solution` has another shape, or is one of a dual and not optimal; and
    /// with [`SolveError::Numerical`] if the check fails.
    pub fn recover(&self, solution: &Solution) -> Result<Solution, SolveError> {
        solution.require_shape_of(&self.problem)?;
        let (original, status, iterations) = (&*self.original, solution.status(), solution.iterations());
        let (values, duals) = match &self.map {
            Map::Dual(_) if status != Status::Optimal => {
                return Err(
                    InvalidProblem::new("only an optimum of the dual stands for a solution of the original").into()
                );
            }
            Map::Dual(dual) => (solution.duals().to_vec(), dual.primal_duals(solution.values())),
            Map::Nonnegative(layout) => layout.carry_back(solution, original.num_rows()),
        };
        Solution::verified(original, Claim::linear(status, values, duals, iterations))
            .map_err(|fault| SolveError::numerical(fault, iterations))
    }
}

impl Problem {
    /// The dual: a row for each column, a column for each finite bound, and the opposite sense.
    ///
    /// Equal bounds share one free column. A column's bound of zero gets none, and makes its row an inequality.
    /// Fails if a column is integer or the problem's numbers are invalid.
    pub fn dual_form(&self) -> Result<Form, InvalidProblem> {
        self.validate_numbers().and_then(|()| self.require_linear())?;
        let mut dual =
            Dual::of(self).ok_or_else(|| InvalidProblem::new("the dual has too many columns and entries"))?;
        let original = Arc::new(self.clone());
        let names = DualNames { original: original.clone(), multipliers: dual.multipliers.clone() };
        let problem = std::mem::replace(&mut dual.problem, Self::empty(self.sense())).with_names(Arc::new(names));
        Ok(Form { problem, original, map: Map::Dual(Box::new(dual)) })
    }

    /// The standard form: the same sense, subject to `Ax = b` and `x >= 0`.
    ///
    /// Fails if a column is integer or the problem's numbers are invalid.
    pub fn standard_form(&self) -> Result<Form, InvalidProblem> {
        self.nonnegative_form(true)
    }

    /// The canonical form: `x >= 0`, with `Ax >= b` for a minimisation and `Ax <= b` for a maximisation.
    ///
    /// Fails if a column is integer or the problem's numbers are invalid.
    pub fn canonical_form(&self) -> Result<Form, InvalidProblem> {
        self.nonnegative_form(false)
    }

    /// Measures each column from one of its bounds, or splits it in two, and makes a row of every other bound.
    fn nonnegative_form(&self, has_slacks: bool) -> Result<Form, InvalidProblem> {
        self.validate_numbers().and_then(|()| self.require_linear())?;
        let (mut form, mut layout) = (Self::empty(self.sense()), Layout::default());
        let left_over: Vec<(f64, f64)> = (0..self.num_columns()).map(|at| layout.add_column(self, at)).collect();
        let mut parts = vec![Vec::new(); self.num_columns()];
        for &(column, sign, _) in &layout.columns {
            parts[column].push((form.add_column(sign * self.costs()[column], 0.0, INFINITY, &[])?, sign));
        }
        form.set_offset(self.offset() + self.costs().iter().zip(&layout.anchors).map(|(c, x)| c * x).sum::<f64>());

        let (mut rows, mut slacks) = (Vec::new(), Vec::new());
        let mut state = |owner: Owner, (lower, upper): (f64, f64), terms: &[(usize, f64)]| {
            let constant: f64 = terms.iter().map(|&(column, value)| value * layout.anchors[column]).sum();
            let is_equation = has_slacks && lower == upper;
            let is_pair = !is_equation && (matches!(owner, Owner::Column(_)) || (upper - lower).is_finite());
            let sides =
                [(lower, 1.0, ".lower"), (upper, -1.0, ".upper")].into_iter().take(2 - usize::from(is_equation));
            for (bound, inward, ending) in sides.filter(|(bound, ..)| bound.is_finite()) {
                let sign = if has_slacks { 1.0 } else { inward * self.sense().sign() };
                let rhs = sign * (bound - constant) + 0.0;
                let expand = |&(at, value): &(usize, f64)| parts[at].iter().map(move |it| (it.0, sign * it.1 * value));
                let entries: Vec<(usize, f64)> = terms.iter().flat_map(expand).collect();
                slacks.extend((has_slacks && !is_equation).then_some((rows.len(), -inward)));
                layout.rows.push((owner, sign, if is_pair { ending } else { "" }));
                rows.push(match self.sense() {
                    _ if has_slacks => (rhs, rhs, entries),
                    Sense::Minimize => (rhs, INFINITY, entries),
                    Sense::Maximize => (-INFINITY, rhs, entries),
                });
            }
        };
        for (row, entries) in self.matrix().to_other_storage().outer_iterator().enumerate() {
            let terms: Vec<(usize, f64)> = entries.iter().map(|(column, &value)| (column, value)).collect();
            state(Owner::Row(row as u32), (self.row_lower()[row], self.row_upper()[row]), &terms);
        }
        for (column, bounds) in left_over.into_iter().enumerate() {
            state(Owner::Column(column as u32), bounds, &[(column, 1.0)]);
        }
        form.add_rows(rows)?;
        for (row, sign) in slacks {
            form.add_column(0.0, 0.0, INFINITY, &[(row, sign)])?;
            layout.slacks.push(row);
        }
        let (original, layout) = (Arc::new(self.clone()), Arc::new(layout));
        let names = LayoutNames { original: original.clone(), layout: layout.clone() };
        Ok(Form { problem: form.with_names(Arc::new(names)), original, map: Map::Nonnegative(layout) })
    }
}

impl Layout {
    /// Adds the parts of `column`, and returns those of its bounds that their being nonnegative does not express.
    fn add_column(&mut self, problem: &Problem, column: usize) -> (f64, f64) {
        let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
        // Measuring from a large bound would round the value away.
        let (anchor, parts, left_over): (f64, &[(f64, &str)], _) = if lower > -LARGE_BOUND {
            (lower, &[(1.0, if lower == 0.0 { "" } else { ".above" })], (-INFINITY, upper))
        } else if upper < LARGE_BOUND {
            (upper, &[(-1.0, ".below")], (lower, INFINITY))
        } else {
            (0.0, &[(1.0, ".plus"), (-1.0, ".minus")], (lower, upper))
        };
        self.anchors.push(anchor);
        self.columns.extend(parts.iter().map(|&(sign, ending)| (column, sign, ending)));
        left_over
    }

    /// The values and duals of the original, which has so many `rows`.
    fn carry_back(&self, solution: &Solution, rows: usize) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut duals) = (self.anchors.clone(), vec![0.0; rows]);
        self.columns
            .iter()
            .zip(solution.values())
            .for_each(|(&(column, sign, _), value)| values[column] += sign * value);
        for (&(owner, sign, _), dual) in self.rows.iter().zip(solution.duals()) {
            if let Owner::Row(row) = owner {
                duals[row as usize] += sign * dual;
            }
        }
        (values, duals)
    }
}

fn name_of(owner: Owner, problem: &Problem) -> String {
    match owner {
        Owner::Row(row) => problem.row_name(row as usize),
        Owner::Column(column) => problem.column_name(column as usize),
    }
}

struct LayoutNames {
    original: Arc<Problem>,
    layout: Arc<Layout>,
}

impl Names for LayoutNames {
    fn row(&self, i: usize) -> String {
        let (owner, _, ending) = self.layout.rows[i];
        name_of(owner, &self.original) + ending
    }

    fn column(&self, j: usize) -> String {
        match self.layout.columns.get(j) {
            Some(&(column, _, ending)) => self.original.column_name(column) + ending,
            None => self.row(self.layout.slacks[j - self.layout.columns.len()]) + ".slack",
        }
    }
}

struct DualNames {
    original: Arc<Problem>,
    multipliers: Vec<(Owner, Side)>,
}

impl Names for DualNames {
    fn row(&self, i: usize) -> String {
        self.original.column_name(i)
    }

    fn column(&self, j: usize) -> String {
        let (owner, side) = self.multipliers[j];
        let is_one_sided = |row: usize| (self.original.row_upper()[row] - self.original.row_lower()[row]).is_infinite();
        let ending = match (owner, side) {
            (Owner::Row(row), _) if side == Side::Both || is_one_sided(row as usize) => "",
            (_, Side::Lower) => ".lower",
            (_, Side::Upper) => ".upper",
            (_, Side::Both) => ".fixed",
        };
        name_of(owner, &self.original) + ending
    }
}
