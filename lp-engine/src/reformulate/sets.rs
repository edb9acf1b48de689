//! `sos1`, `sos2`, `semicontinuous` and `semiinteger`, which the solver takes as they are.

use std::ops::Range;

use lp_core::{Names, Problem, Sos, SosKind};

use super::Faults;
use crate::data::fault::{Fault, Place};
use crate::data::store::Store;
use crate::schema::Kind;

pub(super) fn mark(store: &mut Store, problem: &mut Problem) -> Faults {
    for family in store.columns() {
        if matches!(store.item(family.item).kind, Kind::Variable(variable) if variable.is_semicontinuous) {
            family.positions.clone().for_each(|column| _ = problem.set_semicontinuous(column, true));
        }
    }
    let (mut rows, mut faults) = (Vec::new(), Faults::new());
    for family in store.rows() {
        let Kind::Constraint { sos: Some(sos), .. } = store.item(family.item).kind else { continue };
        let kind = if sos.allows_two { SosKind::Two } else { SosKind::One };
        let mut members = store.expressions(sos.members).columns().iter().map(|column| *column as usize);
        let outcome = family.positions.clone().zip(store.numbers(sos.counts)).try_for_each(|(row, count)| {
            let mut columns: Vec<usize> = members.by_ref().take(*count as usize).collect();
            rows.push(row);
            problem.add_sos(store.row(row), kind, &columns).map(drop).map_err(|fault| {
                columns.sort_unstable();
                let twice = columns.windows(2).find(|pair| pair[0] == pair[1]);
                let message = twice.map_or(fault.to_string(), |pair| {
                    format!("`{}` comes twice in `{}`", store.column(pair[0]), store.row(row))
                });
                Fault::new(Place::Whole, message, "name each member once")
            })
        });
        faults.extend(outcome.err().map(|fault| (family.item, fault)));
    }
    store.forms.sets = rows;
    faults
}

/// The places of the members that may stay, because they are the largest, and the sum of the sizes of the others.
pub(super) fn excess(set: &Sos, values: &[f64]) -> (Range<usize>, f64) {
    let sizes: Vec<f64> = set.columns.iter().map(|column| values[*column].abs()).collect();
    let windows = sizes.windows(set.kind.width()).map(|window| window.iter().sum::<f64>()).enumerate();
    let first = windows.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
    let kept = first..first + set.kind.width();
    let others = sizes.iter().enumerate().filter(|(at, _)| !kept.contains(at)).map(|(_, size)| size).sum();
    (kept, others)
}
