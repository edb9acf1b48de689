//! Exact reductions of rows whose columns are integer and whose coefficients are whole.
//!
//! Each such row is divided by the greatest common divisor of its coefficients, and its limits are rounded. Where the
//! search would have to find whole `p` and `q` with `a p + b q` at a given value, the extended Euclidean algorithm
//! does: with `a u + b v = 1`, the unimodular change `p = u t + b s`, `q = v t - a s` turns that sum into the column
//! `t` (Knuth, "The Art of Computer Programming", volume 2, section 4.5.2). All arithmetic is on whole numbers.

use super::Postsolve;
use super::activity::Interval;
use super::integer::Reduced;
use super::postsolve::{PostsolveStack, Record};
use crate::problem::integers::whole_bounds;
use crate::problem::{ByColumn, ByRow, ColIndex, RowIndex};
use crate::tolerance::{HUGE_BOUND, INTEGER_FEASIBILITY};
use crate::{Parts, Problem};

/// Beyond this, not every whole number is an `f64`.
const LARGEST_EXACT: i128 = 1 << 53;
/// Branching is quick enough on an inequality with a coefficient, or a column with a range, of at most this.
const FEW: i128 = 20;

/// A whole number that leaves room to multiply it by another.
fn whole(number: f64) -> Option<i128> {
    (number.abs() <= (1_u64 << 62) as f64 && number as i64 as f64 == number).then_some(i128::from(number as i64))
}

fn exact(number: i128) -> Option<f64> {
    (number.abs() <= LARGEST_EXACT).then_some(number as f64)
}

pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 && a != 1 {
        (a, b) = (b, a % b);
    }
    a
}

/// `(g, u, v)` with `a u + b v = g`, the greatest common divisor.
fn extended_gcd(a: i128, b: i128) -> (i128, i128, i128) {
    if b == 0 {
        return (a.abs(), a.signum(), 0);
    }
    let (divisor, u, v) = extended_gcd(b, a % b);
    (divisor, v, u - a / b * v)
}

/// `x a + y b`, unless it would lose a unit or most digits of a fraction.
fn combination([x, y]: [f64; 2], [a, b]: [i128; 2]) -> Option<f64> {
    if let (Some(x), Some(y)) = (whole(x), whole(y)) {
        return exact(x.checked_mul(a)?.checked_add(y.checked_mul(b)?)?);
    }
    let terms = [x * a as f64, y * b as f64];
    terms.iter().all(|term| term.abs() < HUGE_BOUND.sqrt()).then(|| super::cancelled(terms[0], terms[1]))
}

fn shifted(limit: f64, shift: f64) -> Option<f64> {
    if limit.is_infinite() || shift == 0.0 { Some(limit) } else { combination([limit, shift], [1, -1]) }
}

/// Two columns as whole multiples of two new ones, which take their places: `old = origin + steps * new`.
pub struct LatticeBasis {
    pub columns: [ColIndex; 2],
    pub origin: [i128; 2],
    pub steps: [[i128; 2]; 2],
}

impl LatticeBasis {
    pub fn undo(&self, values: &mut ByColumn<f64>) {
        let new = self.columns.map(|column| values[column].round() as i64);
        for ((column, origin), steps) in self.columns.into_iter().zip(self.origin).zip(self.steps) {
            values[column] = (origin + steps[0] * i128::from(new[0]) + steps[1] * i128::from(new[1])) as f64;
        }
    }
}

/// What one pass over the columns shows of a row. Fixed columns count as constants.
#[derive(Clone, Copy, Default)]
struct Survey {
    is_inexact: bool,
    divisor: u64,
    constant: i128,
    length: u32,
    /// How many of its columns have no bounds, and how many have a coefficient of one.
    free: u32,
    units: u32,
}

struct Reducer<'p> {
    problem: &'p Problem,
    surveys: ByRow<Survey>,
    costs: ByColumn<f64>,
    offset: f64,
    bounds: ByColumn<Interval>,
    limits: ByRow<Interval>,
    /// By column, each with its rows in order.
    entries: ByColumn<Vec<(RowIndex, f64)>>,
    stack: PostsolveStack,
}

fn survey(problem: &Problem, bounds: &ByColumn<Interval>) -> ByRow<Survey> {
    let mut surveys = ByRow::from(vec![Survey::default(); problem.num_rows()]);
    for (column, bounds) in bounds.iter_enumerated() {
        for (row, entry) in problem.typed_entries(column).filter(|(_, entry)| *entry != 0.0) {
            let survey = &mut surveys[row];
            match whole(entry).filter(|_| problem.is_integer(column.get())) {
                None => survey.is_inexact = true,
                Some(entry) if bounds.is_point() => {
                    let sum = whole(bounds.lower).and_then(|value| survey.constant.checked_add(entry * value));
                    (survey.constant, survey.is_inexact) = (sum.unwrap_or(0), survey.is_inexact || sum.is_none());
                }
                Some(entry) => {
                    survey.divisor = gcd(survey.divisor, entry.unsigned_abs() as u64);
                    survey.length += 1;
                    survey.free += u32::from(*bounds == Interval::ALL);
                    survey.units += u32::from(entry.abs() == 1);
                }
            }
        }
    }
    surveys
}

impl Survey {
    /// The limits of the row without its constant, over its divisor, unless they cannot be had exactly.
    fn divided(&self, limits: Interval) -> Option<Interval> {
        let down = |limit: f64, constant: i128| {
            if limit.is_infinite() {
                return Some(limit);
            }
            let below = whole(limit.floor())? + i128::from(limit - limit.floor() >= 1.0 - INTEGER_FEASIBILITY);
            exact(below.checked_sub(constant)?.div_euclid(self.divisor.max(1).into()))
        };
        let (lower, upper) = (down(-limits.lower, self.constant.checked_neg()?)?, down(limits.upper, self.constant)?);
        Some(Interval { lower: 0.0 - lower, upper })
    }

    fn is_bound(&self) -> bool {
        !self.is_inexact && self.length == 1
    }

    fn may_need_euclid(&self) -> bool {
        !self.is_inexact && self.units == 0 && (self.length == 2 || self.free > 1)
    }
}

/// With `may_add_rows`, an inequality is changed even if the bounds of its two columns then become rows.
/// Those rows must not be changed in turn, so only the first call may allow it.
pub fn reduce_exactly(problem: &Problem, may_add_rows: bool) -> Reduced {
    let bounds_of = |column| {
        let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
        let (lower, upper) = if problem.is_integer(column) { whole_bounds(lower, upper) } else { (lower, upper) };
        Interval { lower, upper }
    };
    let bounds: ByColumn<Interval> = (0..problem.num_columns()).map(bounds_of).collect();
    let (mut surveys, mut limits, mut is_changed) = (survey(problem, &bounds), ByRow::new(), false);
    for (row, survey) in surveys.iter_mut().enumerate() {
        let given = Interval { lower: problem.row_lower()[row], upper: problem.row_upper()[row] };
        let divided = survey.divided(given).filter(|_| !survey.is_inexact);
        survey.is_inexact = divided.is_none();
        is_changed |= divided.is_some_and(|it| it != given || survey.divisor > 1 || survey.constant != 0);
        is_changed |= survey.is_bound() && given != Interval::ALL;
        limits.push(divided.unwrap_or(given));
    }
    if limits.iter().chain(&bounds).any(|it| it.lower > it.upper) {
        return Reduced::Infeasible;
    } else if !is_changed && !surveys.iter().any(Survey::may_need_euclid) {
        return Reduced::Unchanged;
    }
    let entries_of = |column: ColIndex| {
        let divided = |(row, entry): (RowIndex, f64)| match surveys[row] {
            Survey { is_inexact: true, .. } => Some((row, entry)),
            _ if bounds[column].is_point() || entry == 0.0 => None,
            Survey { divisor, .. } => Some((row, (entry as i64 / divisor as i64) as f64)),
        };
        problem.typed_entries(column).filter_map(divided).collect()
    };
    let (entries, costs) = (ColIndex::all(bounds.len()).map(entries_of).collect(), problem.costs().to_vec().into());
    let mut reducer = Reducer {
        problem,
        surveys,
        costs,
        offset: problem.offset(),
        bounds,
        limits,
        entries,
        stack: PostsolveStack::default(),
    };
    reducer.turn_rows_into_bounds();
    reducer.change_bases(may_add_rows);
    if is_changed || !reducer.stack.records.is_empty() { reducer.finish() } else { Reduced::Unchanged }
}

impl Reducer<'_> {
    fn entry(&self, row: RowIndex, column: ColIndex) -> f64 {
        let entries = &self.entries[column];
        entries.binary_search_by_key(&row, |entry| entry.0).map_or(0.0, |at| entries[at].1)
    }

    fn turn_rows_into_bounds(&mut self) {
        for (entries, bounds) in self.entries.iter_mut().zip(&mut self.bounds) {
            for (row, unit) in entries.extract_if(.., |(row, _)| self.surveys[*row].is_bound()) {
                *bounds = bounds.within(std::mem::replace(&mut self.limits[row], Interval::ALL).times(unit));
            }
        }
    }

    fn change_bases(&mut self, may_add_rows: bool) {
        let mut members = ByRow::from(vec![Vec::new(); self.surveys.len()]);
        for (column, entries) in self.entries.iter_enumerated() {
            entries.iter().filter(|it| self.surveys[it.0].may_need_euclid()).for_each(|it| members[it.0].push(column));
        }
        // A column takes part in one row's changes only, and a long one in few of them, which keeps the work linear.
        let (mut is_used, mut work_left) =
            (ByColumn::from(vec![false; self.costs.len()]), 10_000 + 20 * self.problem.num_nonzeros());
        for (row, mut columns) in members.into_iter_enumerated() {
            let is_pair = columns.len() == 2;
            if columns.iter().any(|column| is_used[*column]) {
                continue;
            }
            columns.retain(|column| is_pair || self.bounds[*column] == Interval::ALL);
            for &other in columns.iter().skip(1) {
                let pair = [columns[0], other];
                let Some(left) = work_left.checked_sub(self.entries[pair[0]].len() + self.entries[other].len()) else {
                    return;
                };
                work_left = left;
                if self.basis_for(row, pair, is_pair, may_add_rows).and_then(|basis| self.change(basis)).is_some() {
                    (is_used[pair[0]], is_used[other]) = (true, true);
                }
            }
        }
    }

    /// The change that leaves one of two columns in a row, if it would help. A row `is_pair` if it has no others.
    fn basis_for(
        &self,
        row: RowIndex,
        columns: [ColIndex; 2],
        is_pair: bool,
        may_add_rows: bool,
    ) -> Option<LatticeBasis> {
        let (limits, bounds) = (self.limits[row], columns.map(|column| self.bounds[column]));
        let (a, b) = (whole(self.entry(row, columns[0]))?, whole(self.entry(row, columns[1]))?);
        let (divisor, u, v) = extended_gcd(a, b);
        let (a, b, is_free) = (a / divisor, b / divisor, bounds == [Interval::ALL; 2]);
        let smaller = a.abs().min(b.abs());
        let is_thin = limits.upper - limits.lower < smaller as f64
            || combination(columns.map(|column| self.costs[column]), [b, -a]) == Some(0.0)
                && columns.iter().any(|it| self.costs[*it] != 0.0);
        // Where a step along the row does not fit within the bounds, the old columns have fewer values to try.
        let is_wide = bounds.iter().zip([b, a]).all(|(it, step)| it.upper - it.lower > step.abs().max(FEW) as f64);
        // Any other rows of the two columns would come out all but parallel.
        let is_alone = columns.iter().all(|column| self.entries[*column].len() == 1);
        let helps = match () {
            () if is_pair && limits.is_point() => smaller > 1,
            () => is_alone && is_thin && is_wide && (is_free || may_add_rows) && (smaller > FEW || !is_pair),
        };
        if !helps {
            return None;
        }
        // The origin lies on a limit of the row, and near a bound, so that the new columns stay small.
        let level = [limits.lower, limits.upper].into_iter().find_map(whole).filter(|_| is_pair).unwrap_or(0);
        let mut origin = [u * level, v * level];
        let anchor = (0..2).find_map(|at| Some((at, whole(bounds[at].lower).or(whole(bounds[at].upper))?)));
        let (at, target) = anchor.unwrap_or((0, 0));
        let shift = (target - origin[at]) / [b, -a][at];
        origin = [origin[0].checked_add(shift.checked_mul(b)?)?, origin[1].checked_sub(shift.checked_mul(a)?)?];
        let (u, v) = if is_pair && limits.is_point() { (0, 0) } else { (u, v) };
        origin.iter().chain(&[a, b]).all(|it| exact(*it).is_some()).then_some(LatticeBasis {
            columns,
            origin,
            steps: [[u, b], [v, -a]],
        })
    }

    /// Rewrites all that has the two columns, unless a number would not be exact.
    fn change(&mut self, basis: LatticeBasis) -> Option<()> {
        let LatticeBasis { columns, origin, steps } = basis;
        let rewrite = |old: [f64; 2]| {
            let new = |at: usize| combination(old, [steps[0][at], steps[1][at]]);
            Some(([new(0)?, new(1)?], combination(old, origin)?))
        };
        let (costs, gain) = rewrite(columns.map(|column| self.costs[column]))?;
        let mut rows: Vec<RowIndex> = columns.iter().flat_map(|column| &self.entries[*column]).map(|it| it.0).collect();
        rows.sort_unstable();
        rows.dedup();
        let moved = |limits: Interval, shift| {
            Some(Interval { lower: shifted(limits.lower, shift)?, upper: shifted(limits.upper, shift)? })
        };
        let mut changed = Vec::new();
        for row in rows {
            let (entries, shift) = rewrite(columns.map(|column| self.entry(row, column)))?;
            changed.push((row, entries, moved(self.limits[row], shift)?));
        }
        // The old bounds become rows. With `t` gone from them, the next pass makes them bounds of `s`.
        let (mut bounds, mut added) = ([Interval::ALL; 2], self.limits.len());
        for at in (0..2).filter(|at| self.bounds[columns[*at]] != Interval::ALL) {
            let limits = moved(self.bounds[columns[at]], origin[at] as f64)?;
            if steps[at][0] == 0 {
                let survey = Survey { divisor: steps[at][1].unsigned_abs() as u64, ..Survey::default() };
                bounds[1] = bounds[1].within(survey.divided(limits)?.times(steps[at][1].signum() as f64));
            } else {
                changed.push((added.into(), steps[at].map(|step| step as f64), limits));
                added += 1;
            }
        }
        if steps[0][0] == 0 && steps[1][0] == 0 {
            bounds[0] = Interval { lower: 0.0, upper: 0.0 };
        }
        self.limits.resize(added, Interval::ALL);
        changed.iter().for_each(|(row, _, limits)| self.limits[*row] = *limits);
        for (at, column) in columns.into_iter().enumerate() {
            self.entries[column] = changed.iter().map(|it| (it.0, it.1[at])).filter(|it| it.1 != 0.0).collect();
            (self.costs[column], self.bounds[column]) = (costs[at], bounds[at]);
        }
        self.offset += gain;
        self.stack.records.push(Record::Unimodular(Box::new(basis)));
        Some(())
    }

    fn finish(self) -> Reduced {
        if self.bounds.iter().any(|it| it.lower > it.upper) {
            return Reduced::Infeasible;
        }
        let (column_lower, column_upper) = self.bounds.iter().map(|it| (it.lower + 0.0, it.upper + 0.0)).unzip();
        let (row_lower, row_upper) = self.limits.iter().map(|it| (it.lower, it.upper)).unzip();
        let (row_indices, values) =
            self.entries.iter().flatten().map(|(row, value)| (row.get() as u32, *value)).unzip();
        let ends = self.entries.iter().scan(0, |end, entries| {
            *end += entries.len() as u32;
            Some(*end)
        });
        let parts = Parts {
            sense: self.problem.sense(),
            offset: self.offset,
            integer: (0..self.problem.num_columns()).map(|column| self.problem.is_integer(column)).collect(),
            costs: self.costs.raw,
            column_lower,
            column_upper,
            row_lower,
            row_upper,
            column_starts: [0].into_iter().chain(ends).collect(),
            row_indices,
            values,
        };
        let (has_row, has_column) = (vec![true; self.limits.len()].into(), vec![true; self.bounds.len()].into());
        let postsolve = Postsolve { stack: self.stack, has_row, has_column, sign: self.problem.sense().sign() };
        Problem::from_parts(parts).map_or(Reduced::Unchanged, |problem| Reduced::To(Box::new((problem, postsolve))))
    }
}
