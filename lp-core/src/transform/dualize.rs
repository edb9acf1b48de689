//! The dual of a linear problem, and the way back from its answers.
//!
//! For `min c'x` subject to `L <= Ax <= U` and `l <= x <= u`, each finite bound has a multiplier. The dual maximises
//! the sum of the bounds times their multipliers, subject to `A'y + d = c`, where `y` sums the multipliers of a row's
//! bounds and `d` those of a column's. A lower bound's multiplier is at least zero, an upper bound's at most zero, and
//! equal bounds share one free multiplier. For a maximisation the senses and the signs are the other way round.
//!
//! Row `j` of the dual belongs to column `j`. The multiplier of a bound of zero costs nothing, so where a column has
//! such a bound it is left out, and the row becomes an inequality.

use crate::{Basis, BasisStatus, Parts, Problem, Sense};

/// With this many rows for each column, the dual's smaller basis makes it the faster to solve.
const TALL: usize = 3;
/// It takes this many if the dual simplex could start on the problem itself without a phase one.
const VERY_TALL: usize = 20;
/// With fewer rows, making the dual costs about as much as it saves.
const LEAST_ROWS: usize = 500;

/// What a bound limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Row(u32),
    Column(u32),
}

/// Which bound a multiplier belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
    /// The two are equal.
    Both,
}

impl Side {
    /// The finite bounds, each with its side.
    fn of(lower: f64, upper: f64) -> impl Iterator<Item = (Self, f64)> + Clone {
        let sides = if lower == upper {
            [Some((Self::Both, lower)), None]
        } else {
            [(Self::Lower, lower), (Self::Upper, upper)].map(Some)
        };
        sides.into_iter().flatten().filter(|(_, bound)| bound.is_finite())
    }

    /// The range of this side's multiplier in a problem of the given sense.
    fn multiplier_range(self, sense: Sense) -> (f64, f64) {
        match (self, sense) {
            (Self::Both, _) => (f64::NEG_INFINITY, f64::INFINITY),
            (Self::Lower, Sense::Minimize) | (Self::Upper, Sense::Maximize) => (0.0, f64::INFINITY),
            (Self::Upper, Sense::Minimize) | (Self::Lower, Sense::Maximize) => (f64::NEG_INFINITY, 0.0),
        }
    }

    fn status(self) -> BasisStatus {
        if self == Self::Upper { BasisStatus::AtUpper } else { BasisStatus::AtLower }
    }
}

/// The dual of a problem. Both have the same optimum, and the values of the problem are the row duals of its dual.
#[derive(Clone, Debug)]
pub struct Dual {
    pub problem: Problem,
    /// The bound that each column of the dual is the multiplier of.
    pub multipliers: Vec<(Owner, Side)>,
    /// For each row of the dual, the bound of zero whose multiplier is that row's slack.
    slacks: Vec<Option<Side>>,
    primal_rows: usize,
}

impl Dual {
    /// Whether the simplex method is likely to be much faster on the dual of `primal`.
    pub fn has_better_shape(primal: &Problem) -> bool {
        let needs_phase_one = || {
            (0..primal.num_columns()).any(|column| {
                let cost = primal.sense().sign() * primal.costs()[column];
                let best = if cost > 0.0 { primal.column_lower() } else { primal.column_upper() }[column];
                cost != 0.0 && best.is_infinite()
            })
        };
        let is_tall = |ratio: usize| primal.num_rows() >= LEAST_ROWS.max(ratio * primal.num_columns());
        is_tall(VERY_TALL) || (is_tall(TALL) && needs_phase_one())
    }

    /// The dual of the relaxation of a validated problem, unless it is too large to be indexed.
    pub fn of(primal: &Problem) -> Option<Self> {
        let sense = primal.sense();
        let mut parts = Parts {
            sense: if sense == Sense::Minimize { Sense::Maximize } else { Sense::Minimize },
            offset: primal.offset(),
            column_starts: vec![0],
            ..Parts::default()
        };
        let mut multipliers = Vec::new();
        let mut add_multiplier =
            |parts: &mut Parts, owner, (side, bound): (Side, f64), indices: &[u32], values: &[f64]| {
                let (lower, upper) = side.multiplier_range(sense);
                multipliers.push((owner, side));
                parts.costs.push(bound);
                parts.column_lower.push(lower);
                parts.column_upper.push(upper);
                parts.row_indices.extend(indices);
                parts.values.extend(values);
                parts.column_starts.push(parts.values.len() as u32);
            };
        for (row, entries) in primal.matrix().to_other_storage().outer_iterator().enumerate() {
            for bound in Side::of(primal.row_lower()[row], primal.row_upper()[row]) {
                add_multiplier(&mut parts, Owner::Row(row as u32), bound, entries.indices(), entries.data());
            }
        }
        let mut slacks = Vec::with_capacity(primal.num_columns());
        for (column, &cost) in primal.costs().iter().enumerate() {
            let bounds = Side::of(primal.column_lower()[column], primal.column_upper()[column]);
            let slack = bounds.clone().find(|&(_, bound)| bound == 0.0).map(|(side, _)| side);
            for bound in bounds.filter(|&(_, bound)| bound != 0.0) {
                add_multiplier(&mut parts, Owner::Column(column as u32), bound, &[column as u32], &[1.0]);
            }
            let (least, most) = slack.map_or((0.0, 0.0), |side| side.multiplier_range(sense));
            parts.row_lower.push(cost - most);
            parts.row_upper.push(cost - least);
            slacks.push(slack);
        }
        Some(Self { problem: Problem::from_parts(parts).ok()?, multipliers, slacks, primal_rows: primal.num_rows() })
    }

    /// The row duals of the primal from the `values` of the dual. It also turns a ray into Farkas multipliers, which
    /// for a maximisation have the opposite sign.
    pub fn primal_duals(&self, values: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.primal_rows];
        for (&(owner, _), value) in self.multipliers.iter().zip(values) {
            if let Owner::Row(row) = owner {
                duals[row as usize] += value;
            }
        }
        duals
    }

    /// The basis of the primal that complements `basis`: a bound holds where its multiplier is basic.
    ///
    /// A degenerate `basis` can hold a column at zero between its bounds. That column is called free, and it may
    /// take a pivot to reach a vertex.
    pub fn primal_basis(&self, basis: &Basis) -> Basis {
        let column = |(status, slack): (&BasisStatus, &Option<Side>)| match status {
            BasisStatus::Basic => slack.map_or(BasisStatus::Free, Side::status),
            _ => BasisStatus::Basic,
        };
        let mut columns: Vec<_> = basis.rows().iter().zip(&self.slacks).map(column).collect();
        let mut rows = vec![BasisStatus::Basic; self.primal_rows];
        for (&(owner, side), &status) in self.multipliers.iter().zip(basis.columns()) {
            match owner {
                _ if status != BasisStatus::Basic => {}
                Owner::Row(row) => rows[row as usize] = side.status(),
                Owner::Column(column) => columns[column as usize] = side.status(),
            }
        }
        Basis::new(columns, rows)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::answer::verify;
    use crate::{Options, SolveError};

    /// Has every kind of bound, and a feasible point.
    fn feasible_problem(random: &mut Rng) -> Problem {
        let small = |random: &mut Rng| f64::from(random.i8(-3..=3));
        let room = |random: &mut Rng| [0.0, 1.0, 2.0, f64::INFINITY][random.usize(..4)];
        let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
        problem.set_offset(small(random));
        let point: Vec<f64> = (0..random.usize(1..6)).map(|_| small(random)).collect();
        for value in &point {
            problem.add_column(small(random), value - room(random), value + room(random), &[]).unwrap();
        }
        let rows = (0..random.usize(..8)).map(|_| {
            let entries: Vec<_> = (0..point.len()).map(|column| (column, small(random))).collect();
            let activity: f64 = entries.iter().map(|&(column, value)| value * point[column]).sum();
            (activity - room(random), activity + room(random), entries)
        });
        problem.add_rows(rows).unwrap();
        problem
    }

    #[test]
    fn the_answer_of_the_dual_solves_the_primal() {
        let mut vertices = 0;
        for seed in 0..3000 {
            let primal = feasible_problem(&mut Rng::with_seed(seed));
            let dual = Dual::of(&primal).unwrap();
            let Ok(answer) = dual.problem.solve() else {
                assert!(matches!(primal.solve(), Err(SolveError::Unbounded(_))), "seed {seed}");
                continue;
            };
            let (_, objective) = verify::feasible(&primal, answer.duals()).unwrap();
            assert!((objective - answer.objective()).abs() < 1e-7, "seed {seed}");
            verify::optimal(&primal, answer.duals(), &dual.primal_duals(answer.values())).unwrap();
            let basis = dual.primal_basis(answer.basis().unwrap());
            let is_bounded = |j: usize| primal.column_lower()[j].is_finite() || primal.column_upper()[j].is_finite();
            if !basis.columns().iter().enumerate().any(|(j, &status)| status == BasisStatus::Free && is_bounded(j)) {
                assert_eq!(primal.solve_from(&basis, &Options::new()).unwrap().iterations(), 0, "seed {seed}");
                vertices += 1;
            }
        }
        assert!(vertices > 2000, "{vertices}");
    }
}
