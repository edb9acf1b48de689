//! Checks on the typed model. Each rule reports only what is certain; the rest is left to the run-time checks.

pub mod blocks;
mod convexity;
mod lags;
mod membership;
pub mod part;
pub mod quoted;
mod units;
mod unused;

use lp_engine::schema::ItemId;

use crate::ir::diagnostics::Diagnostics;
use crate::ir::model::Model;

/// The longest tuple for which `lp-dsl` implements its traits.
pub const MOST_INDICES: usize = 12;

pub fn check(model: &mut Model, diagnostics: &mut Diagnostics) {
    let mut bends = convexity::Bends::new(model);
    let (order, mut faulty) = (model.all_in_order(), Vec::new());
    for &id in &order {
        let errors = diagnostics.error_count();
        check_arity(model, id, diagnostics);
        membership::check(model, id, diagnostics);
        bends.check(id, diagnostics);
        if diagnostics.error_count() > errors {
            faulty.push(id);
            faulty.extend(&model.items[id].recurrence);
        }
    }
    let mut labels = units::check(model, &order, false, diagnostics);
    if !model.standard_functions().is_empty() {
        labels = diagnostics.provisionally(|own| units::check(model, &order, true, own)).unwrap_or(labels);
    }
    for (item, (unit, price_unit)) in model.items.iter_mut().zip(labels) {
        (item.unit, item.price_unit) = (unit, price_unit);
    }
    faulty.into_iter().for_each(|id| model.items[id].faulty = true);
    if diagnostics.error_count() == 0 {
        unused::check(model, diagnostics);
    }
    diagnostics.drop_warnings_of_parts();
}

fn check_arity(model: &Model, id: ItemId, diagnostics: &mut Diagnostics) {
    let (item, arity) = (&model.items[id], model.roots(id).len());
    if arity > MOST_INDICES && !item.is_hidden() {
        let what = format!("`{}` has {arity} indices, and {MOST_INDICES} is the most", item.label);
        diagnostics.error(item.at, what, "give combinations of indices a label of their own");
    }
}
