//! Parametric analysis: the optimal value as a piecewise-linear function of one cost or one right-hand side.

use std::ops::{Bound, RangeBounds};

use super::frontier::{Frontier, Tracer};
use crate::problem::require_index;
use crate::tolerance::COLLINEAR;
use crate::{InvalidProblem, Options, Problem, SolveError};

const INFINITY: f64 = f64::INFINITY;

/// A number of a problem that is to vary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// The cost of this column.
    Cost(usize),
    /// The right-hand side of this row: both bounds of an equation, or the one bound of an inequality.
    Rhs(usize),
    /// The lower bound of this row, while the upper stays.
    RowLower(usize),
    /// The upper bound of this row, while the lower stays.
    RowUpper(usize),
}

/// What a solve would find for the parameters of one [`Piece`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Optimum {
    /// The optimal value is `intercept + slope * parameter`.
    Linear {
        /// The value of the line at zero, which may be outside the piece.
        intercept: f64,
        /// The row's dual, or the column's value.
        slope: f64,
    },
    /// There is no feasible point.
    Infeasible,
    /// The objective can be improved without end.
    Unbounded,
}

/// An interval of the parameter. An end that two pieces share belongs to each that is not infeasible or, beside a
/// linear piece, unbounded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Where it begins; perhaps at minus infinity.
    pub from: f64,
    /// Where it ends; perhaps at infinity.
    pub to: f64,
    /// What holds within it.
    pub optimum: Optimum,
}

/// The optimal value as a function of one parameter. See [`Problem::value_curve`].
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pieces: Vec<Piece>,
}

/// A line for each piece, with numbers to ten digits.
impl std::fmt::Display for Curve {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let short = |number: f64| format!("{number:.9e}").parse().unwrap_or(number) + 0.0;
        for (at, Piece { from, to, optimum }) in self.pieces.iter().enumerate() {
            write!(formatter, "{}t from {} to {}: ", if at == 0 { "" } else { "\n" }, short(*from), short(*to))?;
            match *optimum {
                Optimum::Linear { intercept, slope: 0.0 } => write!(formatter, "{}", short(intercept)),
                Optimum::Linear { intercept, slope } => {
                    write!(
                        formatter,
                        "{} {} {} t",
                        short(intercept),
                        if slope < 0.0 { '-' } else { '+' },
                        short(slope.abs())
                    )
                }
                Optimum::Infeasible => formatter.write_str("infeasible"),
                Optimum::Unbounded => formatter.write_str("unbounded"),
            }?;
        }
        Ok(())
    }
}

impl Curve {
    /// The pieces from left to right. They cover the interval, and neighbours differ.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The finite ends of the linear pieces, from left to right, each as `(parameter, optimal value)`.
    pub fn breakpoints(&self) -> Vec<(f64, f64)> {
        let ends = self.pieces.iter().flat_map(|piece| [piece.from, piece.to]).filter(|end| end.is_finite());
        let mut ends: Vec<f64> = ends.collect();
        ends.dedup();
        ends.into_iter().filter_map(|end| Some((end, self.value_at(end)?))).collect()
    }

    /// The optimal value for this `parameter`. `None` outside the interval, and where there is no optimum.
    pub fn value_at(&self, parameter: f64) -> Option<f64> {
        let rest = &self.pieces[self.pieces.partition_point(|piece| piece.to < parameter)..];
        rest.iter().take_while(|piece| piece.from <= parameter).find_map(|piece| match piece.optimum {
            Optimum::Linear { intercept, slope: 0.0 } => Some(intercept),
            Optimum::Linear { intercept, slope } => Some(intercept + slope * parameter),
            Optimum::Infeasible | Optimum::Unbounded => None,
        })
    }

    /// Covers the interval with `pieces`, which adjoin each other, and with `outside` on either side of them.
    fn covering((from, to): (f64, f64), pieces: Vec<Piece>, outside: Optimum) -> Self {
        let snap = |end: f64| match end {
            _ if from.is_finite() && end - from <= COLLINEAR * from.abs() => from,
            _ if to.is_finite() && to - end <= COLLINEAR * to.abs() => to,
            _ => end + 0.0,
        };
        let mut pieces: Vec<Piece> =
            pieces.into_iter().map(|piece| Piece { from: snap(piece.from), to: snap(piece.to), ..piece }).collect();
        if pieces.iter().any(|piece| piece.from < piece.to) {
            pieces.retain(|piece| piece.from < piece.to);
        } else {
            pieces.truncate(1);
            pieces.iter_mut().for_each(|piece| piece.to = piece.from);
        }
        let Some((first, last)) = pieces.first().zip(pieces.last()) else {
            return Self { pieces: vec![Piece { from, to, optimum: outside }] };
        };
        let gap = |from: f64, to: f64| (from < to).then_some(Piece { from, to, optimum: outside });
        let (before, after) = (gap(from, first.from), gap(last.to, to));
        Self { pieces: before.into_iter().chain(pieces).chain(after).collect() }
    }
}

impl Problem {
    /// The optimal value as `parameter` runs over `interval`, such as `0.0..=50.0` or `..`. Its ends are included.
    ///
    /// It takes about two warm solves for each piece, and the limits of `options` apply to them all together. The
    /// problem need have no optimum as it stands.
    pub fn value_curve(
        &self,
        parameter: Parameter,
        interval: impl RangeBounds<f64>,
        options: &Options,
    ) -> Result<Curve, SolveError> {
        self.require_linear()?;
        let interval = ends_of(&interval)?;
        let curve = match parameter {
            Parameter::Cost(column) => self.cost_curve(column, interval, options),
            Parameter::Rhs(row) => self.rhs_curve(row, self.sides_of_rhs(row)?, interval, options),
            Parameter::RowLower(row) => self.rhs_curve(row, (true, false), interval, options),
            Parameter::RowUpper(row) => self.rhs_curve(row, (false, true), interval, options),
        };
        match curve {
            Err(SolveError::Infeasible(_)) => Ok(Curve::covering(interval, Vec::new(), Optimum::Infeasible)),
            curve => curve,
        }
    }

    /// Each corner of the frontier is optimal for the costs between the slopes of its two edges.
    fn cost_curve(&self, column: usize, (from, to): (f64, f64), options: &Options) -> Result<Curve, SolveError> {
        require_index("column", column, self.num_columns())?;
        let sign = self.sense().sign();
        let (least, greatest) = if sign > 0.0 { (-to, -from) } else { (from, to) };
        let mut pieces = Vec::new();
        if let Some(Frontier { corners, rays }) = Tracer::new(self.clone(), column, options).trace(least, greatest)? {
            let mut slopes = vec![rays[0].unwrap_or(least)];
            slopes.extend(corners.windows(2).map(|edge| edge[0].slope_to(edge[1])));
            slopes.push(rays[1].unwrap_or(greatest));
            for (corner, slopes) in corners.iter().zip(slopes.windows(2)) {
                let (from, to) = if sign > 0.0 { (-slopes[1], -slopes[0]) } else { (slopes[0], slopes[1]) };
                let optimum = Optimum::Linear { intercept: sign * corner.z + self.offset(), slope: corner.t };
                pieces.push(Piece { from, to, optimum });
            }
        }
        if sign > 0.0 {
            pieces.reverse();
        }
        Ok(Curve::covering((from, to), pieces, Optimum::Unbounded))
    }

    /// With the right-hand side as a column, each edge of the frontier is a piece.
    fn rhs_curve(
        &self,
        row: usize,
        sides: (bool, bool),
        interval: (f64, f64),
        options: &Options,
    ) -> Result<Curve, SolveError> {
        let mut tracer = Tracer::new(self.with_rhs_as_column(row, sides, interval)?, self.num_columns(), options);
        let Some(Frontier { corners, rays }) = tracer.trace(-INFINITY, INFINITY)? else {
            let piece = Piece { from: tracer.reach(-1.0)?, to: tracer.reach(1.0)?, optimum: Optimum::Unbounded };
            return Ok(Curve::covering(interval, vec![piece], Optimum::Infeasible));
        };
        let sign = self.sense().sign();
        let line = |from: f64, to: f64, at: usize, slope: f64| {
            let intercept = sign * (corners[at].z - slope * corners[at].t) + self.offset();
            Piece { from, to, optimum: Optimum::Linear { intercept, slope: sign * slope + 0.0 } }
        };
        let last = corners.len() - 1;
        let edge = |at: usize| line(corners[at].t, corners[at + 1].t, at, corners[at].slope_to(corners[at + 1]));
        let pieces = match rays {
            [None, None] if last == 0 => vec![line(corners[0].t, corners[0].t, 0, 0.0)],
            [Some(left), Some(right)] if last == 0 && right - left <= COLLINEAR * left.abs() => {
                vec![line(-INFINITY, INFINITY, 0, left)]
            }
            [left, right] => {
                let left = left.map(|slope| line(-INFINITY, corners[0].t, 0, slope));
                let right = right.map(|slope| line(corners[last].t, INFINITY, last, slope));
                left.into_iter().chain((0..last).map(edge)).chain(right).collect()
            }
        };
        Ok(Curve::covering(interval, pieces, Optimum::Infeasible))
    }

    /// Whether the right-hand side of `row` is its lower and its upper bound.
    fn sides_of_rhs(&self, row: usize) -> Result<(bool, bool), InvalidProblem> {
        require_index("row", row, self.num_rows())?;
        let (lower, upper) = (self.row_lower()[row], self.row_upper()[row]);
        if lower == upper || lower.is_finite() != upper.is_finite() {
            return Ok((lower.is_finite(), upper.is_finite()));
        }
        Err(InvalidProblem::new(format!(
            "row `{}` lies between {lower} and {upper}, so it has no one right-hand side: vary its lower or upper bound",
            self.row_name(row)
        )))
    }

    /// The problem in which a new last column stands for the chosen bounds of `row`.
    fn with_rhs_as_column(
        &self,
        row: usize,
        (moves_lower, moves_upper): (bool, bool),
        (from, to): (f64, f64),
    ) -> Result<Self, InvalidProblem> {
        require_index("row", row, self.num_rows())?;
        let mut problem = self.clone();
        let lower = if moves_lower { -INFINITY } else { self.row_lower()[row] };
        let upper = if moves_upper { INFINITY } else { self.row_upper()[row] };
        if (lower, upper) != (-INFINITY, INFINITY) {
            problem.add_row(lower, upper, &self.row_entries(row))?;
        }
        problem.set_row_bounds(
            row,
            if moves_lower { 0.0 } else { -INFINITY },
            if moves_upper { 0.0 } else { INFINITY },
        )?;
        problem.add_column(0.0, from, to, &[(row, -1.0)])?;
        Ok(problem)
    }
}

fn ends_of(interval: &impl RangeBounds<f64>) -> Result<(f64, f64), InvalidProblem> {
    let end = |bound: Bound<&f64>, missing: f64| match bound {
        Bound::Included(&end) | Bound::Excluded(&end) => end,
        Bound::Unbounded => missing,
    };
    let (from, to) = (end(interval.start_bound(), -INFINITY), end(interval.end_bound(), INFINITY));
    if from <= to && from < INFINITY && to > -INFINITY {
        return Ok((from, to));
    }
    Err(InvalidProblem::new(format!("the interval from {from} to {to} holds no number")))
}
