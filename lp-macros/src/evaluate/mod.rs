//! Builds, while compiling, as much of a model as its source defines.
//!
//! Faults in that part are compile errors. If it is the whole model, its matrix is emitted as static arrays.

mod calls;
mod interpreter;
mod solvable;

use std::cell::{Cell, RefCell};

use lp_core::Problem;
use lp_engine::schema::Schema;
use lp_engine::{Fault, Place};

use self::interpreter::Interpreter;
use crate::ir::diagnostics::{Diagnostics, Extent};
use crate::ir::model::{Item, Kind, Literal, Model, SetSource, Source};
use crate::plan::Plan;

/// The most rows, columns or nonzeros of a static matrix. Each is a token that the compiler must read.
const MOST_ENTRIES: usize = 20_000;

/// The most steps of evaluation. The macro runs unoptimised, where these take about a third of a second.
const FUEL: usize = 2_000_000;

/// The problem of a model whose data is all in its source.
pub struct Evaluated {
    pub problem: Problem,
    /// Whether its arrays can stand in for the loops.
    pub is_static: bool,
}

pub fn evaluate(model: &Model, plan: &Plan, schema: Schema, diagnostics: &mut Diagnostics) -> Option<Evaluated> {
    let build = |knows_functions: bool, is_last: bool, diagnostics: &mut Diagnostics| {
        let known = model.items.iter().map(|item| is_known(model, item, knows_functions)).collect();
        let interpreter = Interpreter { plan, known, fuel: Cell::new(FUEL), warnings: RefCell::default() };
        let built = lp_engine::build(schema, &interpreter, MOST_ENTRIES, None, None);
        for fault in built.as_ref().err().into_iter().flatten().filter(|fault| fault.place != Place::Size) {
            diagnostics.error(place(model, plan, fault), fault.statement(), &fault.help);
        }
        for warning in interpreter.warnings.take() {
            diagnostics.warning(place(model, plan, &warning), warning.statement(), &warning.help);
        }
        if is_last {
            solvable::check(model, built.as_ref().ok(), diagnostics);
        }
        built.ok().map(|built| Evaluated { problem: built.problem().clone(), is_static: built.is_plain() })
    };
    if model.standard_functions().is_empty() {
        return build(false, true, diagnostics);
    }
    build(false, false, diagnostics);
    diagnostics.provisionally(|own| build(true, true, own)).flatten()
}

/// `knows_functions` says that `ceil` and its like are taken for the standard functions.
fn is_known(model: &Model, item: &Item, knows_functions: bool) -> bool {
    let has_rust_members =
        item.as_set().is_some_and(|set| matches!(set.source, SetSource::Rust(_) | SetSource::Gathered(_)));
    !item.faulty
        && !item.is_open
        && !has_rust_members
        && item.expressions().iter().all(|expr| calls::are_known(model, expr, knows_functions))
}

/// The tokens that a fault is about.
fn place(model: &Model, plan: &Plan, fault: &Fault) -> Extent {
    let item = &model.items[fault.item];
    let entry = |literals: &[Literal], at: usize| literals.get(at).map(|literal| literal.value.at());
    let exact = match (fault.place, &item.kind) {
        (Place::Site(site), _) => Some(plan.sites[site].at),
        (Place::Label(at), Kind::Set(set)) if let SetSource::Listed(labels) = &set.source => entry(labels, at),
        (place, Kind::Parameter(parameter)) => match (place, &parameter.source) {
            (Place::Default, _) => entry(parameter.default.as_slice(), 0),
            (Place::Label(at), Source::Keyed(labels, _)) => entry(labels, at),
            (Place::Value(at), Source::InOrder(values, _) | Source::Keyed(_, values)) => entry(values, at),
            (_, Source::Computed(value)) => Some(value.at()),
            _ => item.definition,
        },
        (_, Kind::Variable { bounds: [Some(lower), Some(upper)], .. }) => Some(lower.at().to(upper.at())),
        _ => item.definition,
    };
    exact.unwrap_or(item.at)
}
