//! Holds a plan against the model as it is written. This checks the solver's answers, and judges a user's plan.

use std::collections::HashSet;

use lp_core::{Condition, Names, Options, Problem, SolveError};

use super::alternatives::RowsAt;
use super::matrix::entries;
use super::sets;
use super::settle::settle;
use crate::data::store::Store;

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
    let mut open = holding(problem, given)?;
    // The range of a `piecewise` term, and a row that counts alternatives, give way only as far as they must.
    let is_firm = |row: usize| store.line_of(row).is_some() || store.forms.disjunctions.contains_key(&row);
    let weights = |firm: f64, other: f64| {
        move |condition| match condition {
            Condition::Row(row) if is_firm(row) => firm,
            Condition::Row(row) if store.can_give_way(row) => other,
            _ => f64::INFINITY,
        }
    };
    if (0..store.row_count()).any(is_firm) {
        for shift in open.least_relaxation(weights(1.0, 0.0), options)?.shifts() {
            if let Condition::Row(row) = shift.condition
                && is_firm(row)
            {
                let is_equation = open.row_lower()[row] == open.row_upper()[row];
                open.set_row_bounds(row, shift.to, if is_equation { shift.to } else { f64::INFINITY })?;
            }
        }
    }
    Ok(open.least_relaxation(weights(f64::INFINITY, 1.0), options)?.values().to_vec())
}

/// The problem with no costs and with the `given` values fixed, less the discrete demands that these break.
fn holding(problem: &Problem, given: &[f64]) -> Result<Problem, SolveError> {
    let switches: HashSet<usize> =
        (0..problem.num_rows()).filter_map(|row| Some(problem.indicator(row)?.column)).collect();
    let (mut open, mut least) = (problem.without_costs(), Vec::new());
    for (column, &value) in given.iter().enumerate() {
        if !value.is_nan() {
            let value = if switches.contains(&column) { value.round().clamp(0.0, 1.0) } else { value };
            open.set_semicontinuous(column, false)?;
            open.set_integer(column, switches.contains(&column))?;
            open.set_column_bounds(column, value, value)?;
        }
        let nearest_to_zero = 0_f64.max(open.column_lower()[column]).min(open.column_upper()[column]);
        least.push(if open.is_semicontinuous(column) { 0.0 } else { nearest_to_zero });
    }
    for set in problem.sos_sets() {
        let (kept, excess) = sets::excess(set, &least);
        for (_, &column) in set.columns.iter().enumerate().filter(|(at, _)| excess > 0.0 && !kept.contains(at)) {
            open.set_column_bounds(column, least[column], least[column])?;
        }
    }
    open.retain_sos_sets(|set| sets::excess(set, &least).1 == 0.0);
    Ok(open)
}
