//! Holds a plan against the model as it is written. This checks the solver's answers, and judges a user's plan.

use lp_core::{Condition, Names, Options, Problem, SolveError};

use super::alternatives::RowsAt;
use super::matrix::entries;
use super::sets;
use super::settle::settle;
use crate::data::store::Store;

/// When a plan is completed, leaving the range of a `piecewise` term counts this many times a missed constraint.
const RANGE_WEIGHT: f64 = 1e3;

/// Something that a plan does not keep.
pub struct Miss {
    /// The member of a constraint or variable, or of the declaration that a `piecewise` term stands in.
    pub name: String,
    /// How far it is missed.
    pub amount: f64,
}

/// How far a row may be missed: so much, and a share of the size of its terms.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance(pub f64, pub f64);

/// What settled `values` miss: constraints, then the ranges of `piecewise` terms, then variables.
pub(crate) fn misses(rows: RowsAt, values: &[f64], Tolerance(least, share): Tolerance) -> Vec<Miss> {
    let RowsAt { store, problem, .. } = rows;
    let (mut sizes, mut misses) = (vec![0.0; problem.num_rows()], Vec::new());
    for (column, value) in values.iter().enumerate() {
        entries(problem, column).for_each(|(row, factor)| sizes[row] += (factor * value).abs());
    }
    let mut note = |amount: f64, size: f64, name: &dyn Fn() -> String| {
        misses.extend((amount > least + share * size).then(|| Miss { name: name(), amount }));
    };
    let mut sets = store.forms.sets.iter().zip(problem.sos_sets()).peekable();
    for row in (0..store.own_rows()).filter(|row| !store.is_switched_off(*row, values)) {
        let (amount, size) = match sets.next_if(|set| *set.0 == row) {
            Some((_, set)) => (sets::excess(set, values).1, 0.0),
            None => {
                let sides = [row, store.twin(row).unwrap_or(row)];
                rows.least_margin(&sides).map_or((0.0, 0.0), |(margin, side)| (-margin, sizes[side]))
            }
        };
        note(amount, size, &|| store.row(row));
    }
    for column in store.own_columns()..store.column_count() {
        if let Some(line) = store.forms.lines.get(&column) {
            note(-rows.margin(line.row).0, sizes[line.row], &|| store.served(column));
        }
    }
    for (column, &value) in values.iter().enumerate().take(store.own_columns()) {
        let outside = (problem.column_lower()[column] - value).max(value - problem.column_upper()[column]);
        let amount = if problem.is_integer(column) { outside.max((value - value.round()).abs()) } else { outside };
        let amount = if problem.is_semicontinuous(column) { amount.min(value.abs()) } else { amount };
        note(amount, value.abs(), &|| store.column(column));
    }
    misses
}

/// What a user's plan misses. Where it has NaN, it is completed so as to miss least.
pub(crate) fn of_plan(
    store: &Store,
    problem: &Problem,
    plan: &[f64],
    options: &Options,
) -> Result<Vec<Miss>, SolveError> {
    let given = &plan[..store.own_columns()];
    let mut values = match given.iter().any(|value| value.is_nan()) {
        true => completed(store, problem, given, options)?,
        false => vec![0.0; problem.num_columns()],
    };
    values.iter_mut().zip(given).filter(|(_, given)| !given.is_nan()).for_each(|(value, given)| *value = *given);
    let activities = settle(store, problem, &mut values, false);
    Ok(misses(RowsAt { store, problem, activities: &activities }, &values, Tolerance(1e-6, 1e-9)))
}

fn completed(store: &Store, problem: &Problem, given: &[f64], options: &Options) -> Result<Vec<f64>, SolveError> {
    // What cannot give way is held at the nearest value that it allows.
    let (mut held, mut open) = (given.to_vec(), problem.without_costs());
    for set in problem.sos_sets() {
        let (kept, _) = sets::excess(set, &held);
        for (_, &column) in set.columns.iter().enumerate().filter(|(at, _)| !kept.contains(at)) {
            held[column] *= 0.0;
        }
    }
    for (column, &value) in held.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
        let is_binary = problem.column_lower()[column] >= 0.0 && problem.column_upper()[column] <= 1.0;
        let whole = if is_binary { value.round().clamp(0.0, 1.0) } else { value.round() };
        let value = if problem.is_integer(column) { whole } else { value };
        open.set_semicontinuous(column, false)?;
        open.set_column_bounds(column, value, value)?;
    }
    let weight = |condition| match condition {
        Condition::Row(row) if store.line_of(row).is_some() => RANGE_WEIGHT,
        Condition::Row(row) if store.can_give_way(row) => 1.0,
        _ => f64::INFINITY,
    };
    Ok(open.least_relaxation(weight, options)?.values().to_vec())
}
