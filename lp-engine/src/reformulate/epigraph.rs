//! The epigraph form of `abs`, `max` and `min` of variables: the helper columns that stand for them.
//!
//! A helper for a maximum is held at or above each piece by a row `piece - helper <= 0`. That is exact as long as
//! nothing gains from raising the helper further. A minimum is the mirror image.

use lp_core::{Names, Problem, Sense};

use crate::data::fault::{Fault, Place};
use crate::data::store::{Family, Store};
use crate::schema::{Extreme, ItemId, Kind, Variable};

/// The helper variables, inner ones first, with 1 for a maximum and -1 for a minimum.
fn families<'s>(store: &'s Store) -> impl Iterator<Item = (&'s Family, f64)> {
    store.columns.iter().filter_map(|family| match store.item(family.item).kind {
        Kind::Variable(Variable { helper: Some(extreme), .. }) => {
            Some((family, if extreme == Extreme::Max { 1.0 } else { -1.0 }))
        }
        _ => None,
    })
}

fn entries(problem: &Problem, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
    let (starts, rows, values) = problem.matrix().into_raw_storage();
    (starts[column] as usize..starts[column + 1] as usize).map(move |at| (rows[at] as usize, values[at]))
}

fn defines(store: &Store, row: usize, helper: ItemId) -> bool {
    let kind = store.row_family(row).map(|family| store.item(family.item).kind);
    matches!(kind, Some(Kind::Constraint { defines, .. }) if defines == Some(helper))
}

/// Finds the helpers whose factors, known only now, have the wrong sign, and those with no pieces.
pub(crate) fn check(store: &Store, problem: &Problem) -> Vec<(ItemId, Box<Fault>)> {
    let objective = if problem.sense() == Sense::Maximize { -1.0 } else { 1.0 };
    let fault_of = |family: &Family, side: f64, column: usize| {
        let wrong_sign = |place: String, factor: f64| {
            let message = format!("not convex: `{}` has the factor {factor} in {place}", store.column(column));
            Fault::new(Place::Whole, message, "with this sign, `abs`, `max` or `min` cannot be written as linear rows")
        };
        let cost = problem.costs()[column];
        if objective * side * cost < 0.0 {
            return Some(wrong_sign("the objective".to_owned(), cost));
        }
        let is_piece = |(row, _): &(usize, f64)| defines(store, *row, family.item);
        let gains = |&(row, factor): &(usize, f64)| {
            if side * factor > 0.0 {
                problem.row_lower()[row].is_finite()
            } else {
                problem.row_upper()[row].is_finite()
            }
        };
        if let Some((row, factor)) = entries(problem, column).find(|entry| !is_piece(entry) && gains(entry)) {
            return Some(wrong_sign(format!("`{}`", store.row(row)), factor));
        }
        (!entries(problem, column).any(|entry| is_piece(&entry))).then(|| {
            let message = format!("`{}` ranges over no members, so it has no value", store.column(column));
            Fault::new(Place::Whole, message, "add a piece that is always there, as in `max(0, max(…))`, or a filter")
        })
    };
    let first_fault = |(family, side): (&Family, f64)| {
        family.positions.clone().find_map(|column| fault_of(family, side, column)).map(|fault| (family.item, fault))
    };
    families(store).filter_map(first_fault).collect()
}

/// Moves each helper onto its extreme piece. The solver leaves it anywhere beyond where that costs nothing.
pub(crate) fn tighten(store: &Store, problem: &Problem, values: &mut [f64], activities: &mut [f64]) {
    for (family, side) in families(store) {
        let limits = if side > 0.0 { problem.row_upper() } else { problem.row_lower() };
        for column in family.positions.clone() {
            let pieces = entries(problem, column).filter(|(row, _)| defines(store, *row, family.item));
            let room = pieces.map(|(row, _)| side * (limits[row] - activities[row])).fold(f64::INFINITY, f64::min);
            if room.is_finite() {
                values[column] -= side * room;
                entries(problem, column).for_each(|(row, factor)| activities[row] -= side * room * factor);
            }
        }
    }
}
