//! `#[nonconvex]`: holds a helper of `abs`, `max` or `min` on one of its pieces, where something gains from leaving them.
//!
//! Binaries pick the piece, and an indicator row keeps the helper from passing it.

use lp_core::{Indicator, Names};

use super::appendix::Appendix;
use super::epigraph::pieces;
use super::pressure::{Pressure, Push};
use crate::data::fault::{Fault, Place, Step};
use crate::data::store::{Family, Store};
use crate::schema::Extreme;

/// Makes the helpers exact that need it. Fails for one that has no pieces, or a wrong sign that is not allowed for.
pub(super) fn rewrite(family: &Family, extreme: Extreme, pressure: &mut Pressure, appendix: &mut Appendix) -> Step {
    let (store, problem) = (appendix.store, appendix.problem);
    for column in family.positions.clone() {
        let mut is_pressed = false;
        for push in pressure.pushes(family.item, column, extreme.side()) {
            require_leave(store, column, push)?;
            is_pressed = true;
        }
        let mut pieces = pieces(store, problem, (family.item, extreme), column).peekable();
        if pieces.peek().is_none() {
            let message = format!("`{}` ranges over no members, so it has no value", store.column(column));
            let help = "add a piece that is always there, as in `max(0, max(…))`, or a filter";
            return Err(Fault::new(Place::Whole, message, help));
        }
        if is_pressed {
            let pieces: Vec<_> = pieces.filter(|piece| piece.1.is_finite()).collect();
            pressure.exact_rows.extend(pieces.iter().map(|piece| piece.0));
            make_exact(column, extreme, &pieces, appendix);
        }
    }
    Ok(())
}

/// The signs of factors that come from data are known only now.
fn require_leave(store: &Store, column: usize, push: Push) -> Step {
    let (item, factor, place) = match push {
        Push::Exact => return Ok(()),
        Push::Objective(item, factor) => (Some(item), factor, "the objective".to_owned()),
        Push::Row(row, factor) => {
            (store.row_family(row).map(|it| it.item), factor, format!("`{}`", store.row(store.declared_row(row))))
        }
    };
    if item.is_some_and(|item| store.item(item).is_nonconvex) {
        return Ok(());
    }
    let message = format!("not convex: `{}` has the factor {factor} in {place}", store.column(column));
    let help = "with this sign, `abs`, `max` or `min` cannot be written as linear rows; `#[nonconvex]` there adds binaries for it";
    Err(Fault::new(Place::Whole, message, help))
}

fn make_exact(column: usize, extreme: Extreme, pieces: &[(usize, f64)], appendix: &mut Appendix) {
    let mut binary = |number: usize| appendix.binary((column, "pick", number));
    let picks: Vec<Indicator> = match pieces.len() {
        0 | 1 => Vec::new(),
        2 => {
            let column = binary(1);
            [true, false].map(|value| Indicator { column, value }).into()
        }
        count => (1..=count).map(|number| Indicator { column: binary(number), value: true }).collect(),
    };
    if picks.len() > 2 {
        appendix.row((column, "picks", 1), [1.0; 2], picks.iter().map(|pick| (pick.column, 1.0)).collect(), None);
    }
    for (at, &(row, limit)) in pieces.iter().enumerate() {
        let limits = if extreme == Extreme::Max { [limit, f64::INFINITY] } else { [f64::NEG_INFINITY, limit] };
        appendix.row((column, "exact", at + 1), limits, appendix.definition(row), picks.get(at).copied());
    }
    appendix.added.forms.picks.insert(column, pieces.iter().map(|piece| piece.0).zip(picks).collect());
}

/// Sets the binaries of a helper column, if it has any, to pick the piece in this row.
pub(super) fn pick(store: &Store, column: usize, piece: usize, values: &mut [f64]) {
    for &(row, Indicator { column, value }) in store.forms.picks.get(&column).into_iter().flatten() {
        values[column] = f64::from((row == piece) == value);
    }
}
