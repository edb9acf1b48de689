//! The loops of a model, as the engine asks for them.

use super::columns::ColumnWriter;
use super::expressions::{Evaluator, ExpressionWriter};
use super::graph::GraphWriter;
use super::recurrence::Recurrence;
use super::rows::{Costs, Numbers};
use super::tuples::Tuples;
use crate::data::expressions::Sink;
use crate::data::fault::{Fault, Step};
use crate::data::given::Given;
use crate::data::store::Store;
use crate::schema::ItemId;

/// A model's data and loops: generated code at run time, an interpreter in the macro.
#[allow(clippy::missing_errors_doc, reason = "each loop fails with the fault of one of its sites")]
pub trait Program {
    /// Whether an item can be defined. While compiling, data that comes at run time cannot.
    fn knows(&self, _item: ItemId) -> bool {
        true
    }
    /// Receives each warning, even from a build that cannot finish.
    fn warn(&self, _warning: Fault) {}
    /// The data of a set or parameter with this name.
    fn given(&self, item: ItemId, name: &str) -> Given<'_>;
    /// Lists the members of a derived set.
    fn members(&self, item: ItemId, store: &Store, out: &mut Tuples) -> Step;
    /// Lists the values of a derived parameter, or a variable's lower (`part` 0) or upper bounds, or runs a check.
    fn numbers(&self, item: ItemId, part: usize, store: &Store, out: &mut Numbers) -> Step;
    /// Computes the parameters of the recurrence that starts with this item.
    fn recurrence(&self, item: ItemId, store: &Store, out: &mut Recurrence) -> Step;
    /// Lists the terms of a stored `let`.
    fn expressions(&self, item: ItemId, store: &Store, out: &mut ExpressionWriter) -> Step;
    /// Lists the terms of an inlined `let`: all (`part` 0), or only those that could be at fault with finite data.
    fn evaluate(&self, item: ItemId, part: usize, store: &Store, out: &mut Evaluator) -> Step;
    /// Lists the terms and links of the `let`s of the recurrence that starts with this item.
    fn graph(&self, item: ItemId, store: &Store, out: &mut GraphWriter) -> Step;
    /// Lists the terms of the objective or its denominator.
    fn costs(&self, item: ItemId, store: &Store, out: &mut Costs) -> Step;
    /// Lists the entries of a variable's columns.
    fn columns(&self, item: ItemId, store: &Store, out: &mut ColumnWriter) -> Step;
    /// Lists the terms of a constraint.
    fn rows(&self, item: ItemId, store: &Store, out: &mut impl Sink) -> Step;
}
