//! A solution, under the modeller's names.

mod families;
mod members;
mod printing;

use std::fmt;
use std::sync::Arc;

use lp_core::Status;
use lp_engine::schema::{ItemId, Kind};
use lp_engine::{Built, Point, Store};

pub use self::families::{Rows, Values, Variables};
pub use self::members::{Column, Row};

/// What all solutions have. Each model's solution type dereferences to this, so these are its methods too.
///
/// `Display` lists the values that are not zero and the constraints that bind, the first 40 of each declaration.
/// With `{:#}` it lists everything.
#[derive(Clone)]
pub struct Answer(Arc<Shared>);

struct Shared {
    built: Arc<Built<'static>>,
    point: Point,
    /// The values of each `let` that holds variables, by item.
    expressions: Vec<Vec<f64>>,
}

impl Answer {
    pub(crate) fn new(built: Arc<Built<'static>>, point: Point) -> Self {
        let store = built.store();
        let expressions =
            (0..store.schema().items.len()).map(|id| store.expressions(id).evaluate(&point.values)).collect();
        Self(Arc::new(Shared { built, point, expressions }))
    }

    /// The value of the objective; 0 if the model has none.
    pub fn objective(&self) -> f64 {
        self.0.point.objective
    }

    /// Whether the solution is proven optimal.
    pub fn status(&self) -> Status {
        self.0.point.status
    }

    /// The number of the solver's iterations.
    pub fn iterations(&self) -> u64 {
        self.0.point.iterations
    }

    /// Each member of each variable, in declaration order and then in set order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column> {
        (0..self.store().own_columns()).map(|position| Column { answer: self.clone(), position })
    }

    /// Each member of each constraint, in declaration order and then in set order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> {
        (0..self.store().own_rows()).map(|position| Row { answer: self.clone(), position })
    }

    pub(crate) fn store(&self) -> &Store<'static> {
        self.0.built.store()
    }

    /// The values of a variable, a `let` or the objective.
    pub(crate) fn values_of(&self, id: ItemId) -> &[f64] {
        let (store, point) = (self.store(), &self.0.point);
        match store.item(id).kind {
            Kind::Variable(_) => &point.values[store.positions(id)],
            Kind::Expression => &self.0.expressions[id],
            Kind::Objective => std::slice::from_ref(&point.objective),
            _ => store.numbers(id),
        }
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct(self.store().schema().name);
        fields.field("status", &self.status()).field("objective", &self.objective()).finish_non_exhaustive()
    }
}
