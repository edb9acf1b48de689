//! An irreducible infeasible subsystem (IIS), by the deletion filter and the sensitivity filter of Chinneck and
//! Dravnieks, "Locating minimal infeasible constraint sets in linear programs" (1991). Messages call it a conflict.
//!
//! It starts from the rows that have a Farkas multiplier, and drops each in turn. If the rest is feasible, the row is
//! needed and comes back. If not, every row that the new multipliers do without goes too. The bounds all stay until
//! the rows are settled, and are then filtered in the same way.

mod integer;

use super::oracle::{Oracle, Verdict};
use crate::answer::verify;
use crate::control::Budget;
use crate::simplex::Algorithm;
use crate::tolerance::{CERTIFICATE_NOISE, FAR_POINT};
use crate::{Infeasible, InvalidProblem, Options, Problem};

/// One thing that a problem demands of a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// That this row lies within both its bounds.
    Row(usize),
    /// That this column is at or above its lower bound.
    LowerBound(usize),
    /// That this column is at or below its upper bound.
    UpperBound(usize),
    /// That this special ordered set is respected.
    Sos(usize),
}

/// Conditions that cannot all hold beside the protected ones. See [`Problem::find_conflict`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    members: Vec<Condition>,
    is_minimal: bool,
    needs_integers: bool,
}

impl Conflict {
    pub(crate) fn among_integers(members: Vec<Condition>, is_minimal: bool) -> Self {
        Self { members, is_minimal, needs_integers: true }
    }

    /// Whether the members conflict only because integer columns must take whole values, or by other discrete choices.
    pub fn needs_integers(&self) -> bool {
        self.needs_integers
    }

    /// The rows, then the lower bounds, then the upper bounds, then the special ordered sets, each in increasing order.
    ///
    /// There are none if the protected conditions conflict among themselves.
    pub fn members(&self) -> &[Condition] {
        &self.members
    }

    /// Whether it was shown that without any one member the others can be met.
    ///
    /// If not, a limit stopped the search or the conflict is as slight as the solver's tolerances. The members still
    /// have a proof that they conflict, but some may be needless.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }
}

impl Problem {
    /// Narrows the `proof` that this problem is infeasible down to an irreducible conflict.
    ///
    /// Conditions for which `is_protected` holds are always in force and never listed. Rows are dropped before
    /// bounds, so no listed row is needless even with all the problem's bounds in force. Integrality is in force
    /// only if the proof [needs it](Conflict::needs_integers), which is when the relaxation is feasible.
    /// The search keeps to the limits of `options`, and at a limit returns the smallest conflict that it has.
    ///
    /// Fails if `proof` does not hold for this problem, or the problem's numbers are invalid.
    pub fn find_conflict(
        &self,
        proof: &Infeasible,
        is_protected: impl Fn(Condition) -> bool,
        options: &Options,
    ) -> Result<Conflict, InvalidProblem> {
        self.validate_numbers()?;
        if proof.is_by_search() && (self.has_disjunctions() || self.has_integers() && self.validate().is_ok()) {
            return self.find_integer_conflict(proof, &is_protected, options);
        } else if self.has_disjunctions() {
            return self.relaxation().find_conflict(proof, &is_protected as &dyn Fn(Condition) -> bool, options);
        }
        let checked = || {
            let farkas = proof.farkas().filter(|farkas| farkas.len() == self.num_rows())?;
            Some(Reason::farkas(self, verify::infeasible(self, farkas.to_vec()).ok()?))
        };
        let reason = Reason::crossed(self)
            .or_else(checked)
            .ok_or_else(|| InvalidProblem::new("the proof of infeasibility does not hold for this problem"))?;

        let (first, mut budget) = self.search(reason.clone(), Order::Forward, &is_protected, Budget::new(options))?;
        // If rounding errors were in the way, another order or another proof may lead to a better conditioned conflict.
        for (algorithm, order) in RETRIES {
            if first.is_minimal || budget.exhausted().is_some() {
                break;
            }
            let mut reason = reason.clone();
            if let (Some(algorithm), Reason::Farkas(_)) = (algorithm, &reason) {
                let all = |count: usize| (0..count).collect::<Vec<_>>();
                let mut whole = Oracle::new(self.submatrix(&all(self.num_rows()), &all(self.num_columns()))?, budget);
                if let Verdict::Infeasible(farkas) = whole.decide(algorithm) {
                    reason = Reason::farkas(self, farkas);
                }
                budget = whole.into_budget();
            }
            let (conflict, left) = self.search(reason, order, &is_protected, budget)?;
            if conflict.is_minimal {
                return Ok(conflict);
            }
            budget = left;
        }
        Ok(first)
    }

    /// Filters the rows that `reason` uses, and then the bounds of their columns. Returns what is left of `budget` too.
    fn search(
        &self,
        reason: Reason,
        order: Order,
        is_protected: &dyn Fn(Condition) -> bool,
        budget: Budget,
    ) -> Result<(Conflict, Budget), InvalidProblem> {
        let is_kept: Vec<bool> =
            (0..self.num_rows()).map(|row| reason.uses_row(row) || is_protected(Condition::Row(row))).collect();
        let rows: Vec<usize> = (0..self.num_rows()).filter(|&row| is_kept[row]).collect();
        let matters = |&column: &usize| {
            self.column_lower()[column] > self.column_upper()[column]
                || self.entries(column).any(|(row, _)| is_kept[row])
        };
        let columns: Vec<usize> = (0..self.num_columns()).filter(matters).collect();
        let part = self.submatrix(&rows, &columns)?;
        let reason = match reason {
            Reason::Farkas(farkas) => Reason::Farkas(rows.iter().map(|&row| farkas[row]).collect()),
            crossed => Reason::crossed(&part).unwrap_or(crossed),
        };
        let original = |condition| match condition {
            Condition::Row(row) => Condition::Row(rows[row]),
            Condition::LowerBound(column) => Condition::LowerBound(columns[column]),
            Condition::UpperBound(column) => Condition::UpperBound(columns[column]),
            Condition::Sos(_) => condition,
        };
        let candidates = |kind: fn(usize) -> Condition, count: usize| {
            (0..count).map(kind).filter(|&condition| !is_protected(original(condition)))
        };

        let mut search =
            Search { oracle: Oracle::new(part.clone(), budget), posed: part, reason, order, is_minimal: true };
        let mut members = search.filter(candidates(Condition::Row, rows.len()).collect());
        let bounds =
            candidates(Condition::LowerBound, columns.len()).chain(candidates(Condition::UpperBound, columns.len()));
        members.extend(search.filter(bounds.collect()));
        let is_minimal = search.is_minimal && search.is_beyond_tolerance();
        let members = members.into_iter().map(original).collect();
        Ok((Conflict { members, is_minimal, needs_integers: false }, search.oracle.into_budget()))
    }
}

/// The order in which members are tried.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Forward,
    Backward,
}

/// Further searches: the method that makes a new proof on the whole problem, if any does, and the order.
const RETRIES: [(Option<Algorithm>, Order); 5] = [
    (None, Order::Backward),
    (Some(Algorithm::Primal), Order::Forward),
    (Some(Algorithm::Primal), Order::Backward),
    (Some(Algorithm::Dual), Order::Forward),
    (Some(Algorithm::Dual), Order::Backward),
];

/// Why a problem is infeasible.
#[derive(Clone)]
enum Reason {
    CrossedColumn(usize),
    CrossedRow(usize),
    Farkas(Vec<f64>),
}

impl Reason {
    fn crossed(problem: &Problem) -> Option<Self> {
        let first = |lower: &[f64], upper: &[f64]| lower.iter().zip(upper).position(|(lower, upper)| lower > upper);
        let column = first(problem.column_lower(), problem.column_upper()).map(Self::CrossedColumn);
        column.or_else(|| first(problem.row_lower(), problem.row_upper()).map(Self::CrossedRow))
    }

    /// Valid multipliers, without as many of the tiny ones as the proof can spare.
    fn farkas(problem: &Problem, farkas: Vec<f64>) -> Self {
        let is_noise = |y: f64, noise: f64| y != 0.0 && y.abs() <= noise;
        let without = |&noise: &f64| {
            let cleared = farkas.iter().map(|&y| if is_noise(y, noise) { 0.0 } else { y });
            verify::strictly_infeasible(problem, cleared.collect())
        };
        let levels = CERTIFICATE_NOISE.iter().rev();
        let sparser = levels.take_while(|&&noise| farkas.iter().any(|&y| is_noise(y, noise))).find_map(without);
        Self::Farkas(sparser.unwrap_or(farkas))
    }

    fn uses_row(&self, row: usize) -> bool {
        match self {
            Self::CrossedColumn(_) => false,
            Self::CrossedRow(crossed) => row == *crossed,
            Self::Farkas(farkas) => farkas[row] != 0.0,
        }
    }

    /// For each column, whether the proof rests on its lower and on its upper bound.
    fn used_bounds(&self, problem: &Problem) -> Vec<[bool; 2]> {
        let columns = 0..problem.num_columns();
        let farkas = match self {
            Self::CrossedColumn(crossed) => return columns.map(|column| [column == *crossed; 2]).collect(),
            Self::CrossedRow(_) => return vec![[false; 2]; columns.len()],
            Self::Farkas(farkas) => farkas,
        };
        let mut weights: Vec<(f64, bool)> = verify::column_weights(problem, farkas).collect();
        // A weight that is rounding error needs no bound, unless the proof's margin is as slight.
        let mut freed = problem.clone();
        for (column, _) in weights.iter().enumerate().filter(|(_, (_, is_significant))| !is_significant) {
            let _ = freed.set_column_bounds(column, f64::NEG_INFINITY, f64::INFINITY);
        }
        if verify::strictly_infeasible(&freed, farkas.clone()).is_none() {
            weights.iter_mut().for_each(|(_, is_significant)| *is_significant = true);
        }
        let sides = |column: usize| {
            let (weight, is_significant) = weights[column];
            let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
            [is_significant && weight < 0.0 && lower.is_finite(), is_significant && weight > 0.0 && upper.is_finite()]
        };
        columns.map(sides).collect()
    }
}

/// Between trials the oracle's problem is infeasible, for `reason`.
struct Search {
    oracle: Oracle,
    /// The part with nothing dropped.
    posed: Problem,
    reason: Reason,
    order: Order,
    is_minimal: bool,
}

impl Search {
    /// Drops as many of `members` as it can, and returns the others.
    fn filter(&mut self, mut members: Vec<Condition>) -> Vec<Condition> {
        self.drop_unused(&mut members);
        let mut open = members.clone();
        if self.order == Order::Backward {
            open.reverse();
        }
        // A question that rounding errors left open may be easier once other members have gone.
        for _ in 0..2 {
            open.retain(|&candidate| !self.try_dropping(candidate, &mut members));
        }
        self.is_minimal &= open.iter().all(|candidate| members.binary_search(candidate).is_err());
        members
    }

    /// Drops `candidate` from `members` or shows that it is needed. Returns whether it could do either.
    fn try_dropping(&mut self, candidate: Condition, members: &mut Vec<Condition>) -> bool {
        let Ok(place) = members.binary_search(&candidate) else { return true };
        if self.oracle.is_exhausted() {
            return false;
        }
        self.enforce(candidate, false);
        self.reason = match Reason::crossed(self.oracle.problem()) {
            Some(crossed) => crossed,
            None => match self.decide() {
                Verdict::Infeasible(farkas) => Reason::farkas(self.oracle.problem(), farkas),
                verdict => {
                    self.enforce(candidate, true);
                    return matches!(verdict, Verdict::Feasible(_));
                }
            },
        };
        members.remove(place);
        self.drop_unused(members);
        true
    }

    fn decide(&mut self) -> Verdict {
        // Dropping a condition frees one variable, which the primal simplex follows up in a few pivots.
        match self.oracle.decide(Algorithm::Primal) {
            Verdict::Feasible(values) if self.is_far_out(&values) => self.oracle.decide_afresh(),
            verdict => verdict,
        }
    }

    fn is_far_out(&self, values: &[f64]) -> bool {
        let posed = &self.posed;
        let bounds = [posed.row_lower(), posed.row_upper(), posed.column_lower(), posed.column_upper()];
        let largest = bounds
            .into_iter()
            .flatten()
            .filter(|bound| bound.is_finite())
            .fold(1.0, |largest: f64, bound| largest.max(bound.abs()));
        values.iter().any(|value| value.abs() > FAR_POINT * largest)
    }

    /// A member counts as needed if the others can be met within the tolerances. That says nothing if the whole
    /// conflict can be, so its proof needs a clear margin, and cold starts with and without presolve must agree.
    fn is_beyond_tolerance(&mut self) -> bool {
        let Reason::Farkas(farkas) = &self.reason else { return true };
        !verify::is_slight(self.oracle.problem(), farkas)
            && matches!(self.oracle.decide_afresh(), Verdict::Infeasible(_))
            && self.oracle.is_plainly_infeasible()
    }

    fn drop_unused(&mut self, members: &mut Vec<Condition>) {
        let has_bounds = members.iter().any(|member| !matches!(member, Condition::Row(_)));
        let bounds = if has_bounds { self.reason.used_bounds(self.oracle.problem()) } else { Vec::new() };
        members.retain(|&member| {
            let is_used = match member {
                Condition::Row(row) => self.reason.uses_row(row),
                Condition::LowerBound(column) => bounds[column][0],
                Condition::UpperBound(column) => bounds[column][1],
                Condition::Sos(_) => false,
            };
            if !is_used {
                self.enforce(member, false);
            }
            is_used
        });
    }

    fn enforce(&mut self, condition: Condition, in_force: bool) {
        let lower = |bound: f64| if in_force { bound } else { f64::NEG_INFINITY };
        let upper = |bound: f64| if in_force { bound } else { f64::INFINITY };
        let (posed, now) = (&self.posed, self.oracle.problem());
        match condition {
            Condition::Row(row) => {
                self.oracle.set_row_bounds(row, lower(posed.row_lower()[row]), upper(posed.row_upper()[row]))
            }
            Condition::LowerBound(column) => {
                self.oracle.set_column_bounds(column, lower(posed.column_lower()[column]), now.column_upper()[column]);
            }
            Condition::UpperBound(column) => {
                self.oracle.set_column_bounds(column, now.column_lower()[column], upper(posed.column_upper()[column]));
            }
            Condition::Sos(_) => {}
        }
    }
}
