//! A solution, under the modeller's names.

mod families;
mod kinds;
mod members;
mod printing;
pub mod relaxed;
mod sensitivity;

use std::fmt;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use lp_core::Status;
use lp_engine::schema::{ItemId, Kind};
use lp_engine::{Built, Family, Point, Store};

pub use self::families::{Rows, Values, Variables};
pub use self::kinds::{Integer, Linear, Priced};
pub use self::members::{Column, Row};
pub(crate) use self::printing::cleaned;
pub use self::sensitivity::Sensitivity;
use crate::{Account, Error};

/// What all solutions have. Each model's solution type dereferences to this, so these are its methods too.
///
/// `Display` lists the values that are not zero and the constraints that bind, the first 40 of each declaration.
/// With `{:#}` it lists everything.
#[derive(Clone)]
pub struct Answer<M = Linear>(Arc<Shared>, PhantomData<M>);

struct Shared {
    built: Arc<Built<'static>>,
    point: Point,
    /// Those of the readings that the data came from, whose files `write` must spare.
    accounts: Arc<[Account]>,
    /// The values of each `let` that holds variables, by item.
    expressions: Vec<Vec<f64>>,
    ranges: OnceLock<Result<Arc<lp_core::Sensitivity>, Error>>,
}

impl<M> Answer<M> {
    /// The value of the objective, or of the first of several; 0 if the model has none.
    pub fn objective(&self) -> f64 {
        self.0.point.objective
    }

    /// Whether the solution is proven optimal.
    pub fn status(&self) -> Status {
        self.0.point.status
    }

    /// The best objective that any plan could still have. For a linear optimum it is the objective.
    pub fn bound(&self) -> f64 {
        self.0.point.bound
    }

    /// How far the objective may be from the best, as a share of it.
    pub fn gap(&self) -> f64 {
        lp_core::relative_gap(self.objective(), self.bound())
    }

    /// The number of nodes that the search for whole values visited.
    pub fn nodes(&self) -> u64 {
        self.0.point.nodes
    }

    /// The number of the solver's iterations.
    pub fn iterations(&self) -> u64 {
        self.0.point.iterations
    }

    /// Each member of each variable, in declaration order and then in set order.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column<M>> {
        (0..self.store().own_columns()).map(|position| self.column_at(position))
    }

    /// Each member of each constraint, in declaration order and then in set order.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<M>> {
        (0..self.store().own_rows()).map(|position| self.row_at(position))
    }

    /// The variable with no index that has this name. Its field holds only its value.
    pub fn column(&self, name: &str) -> Option<Column<M>> {
        let is_named = |it: &&Family| self.store().item(it.item).name == name && it.domain.roots().is_empty();
        self.store().columns().iter().find(is_named).map(|family| self.column_at(family.positions.start))
    }

    /// The same solution with its prices, if it has them. This is for code that takes models of both kinds.
    pub fn as_linear(&self) -> Option<Answer> {
        self.has_prices().then(|| self.cast())
    }

    /// The same solution under another mark. The crate's own code works on `Answer<Linear>`, and asks `has_prices`.
    #[doc(hidden)]
    pub fn cast<N>(&self) -> Answer<N> {
        Answer(Arc::clone(&self.0), PhantomData)
    }

    /// The same plan with a bound that holds for more than the model spans, such as columns that were never generated.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bound(&self, bound: f64, is_optimal: bool) -> Self {
        let status = if is_optimal { Status::Optimal } else { Status::Feasible };
        let mut point = self.0.point.clone();
        (point.bound, point.status) = (bound, status);
        Answer::new(Arc::clone(&self.0.built), point, self.0.expressions.clone(), &self.0.accounts).cast()
    }

    pub(crate) fn column_at(&self, position: usize) -> Column<M> {
        Column { answer: self.cast(), position }
    }

    pub(crate) fn row_at(&self, position: usize) -> Row<M> {
        Row { answer: self.cast(), position }
    }

    pub(crate) fn built(&self) -> &Built<'static> {
        &self.0.built
    }

    pub(crate) fn point(&self) -> &Point {
        &self.0.point
    }

    pub(crate) fn store(&self) -> &Store<'static> {
        self.0.built.store()
    }

    pub(crate) fn has_prices(&self) -> bool {
        self.0.point.has_prices
    }

    /// Whether a reader needs the bound to judge the plan: there is one, and no duals prove the plan optimal.
    #[cfg(feature = "files")]
    pub(crate) fn rests_on_bound(&self) -> bool {
        !self.store().schema().objectives.is_empty() && !self.has_prices() && self.bound().is_finite()
    }

    /// The values of a variable, a `let` or an objective.
    pub(crate) fn values_of(&self, id: ItemId) -> &[f64] {
        let (store, point) = (self.store(), &self.0.point);
        match store.item(id).kind {
            Kind::Variable(_) => &point.values()[store.positions(id)],
            Kind::Expression(_) => &self.0.expressions[id],
            Kind::Objective => match store.schema().objectives.iter().skip(1).position(|later| later.item == id) {
                Some(later) => &point.later[later..=later],
                None => std::slice::from_ref(&point.objective),
            },
            _ => store.numbers(id),
        }
    }
}

impl Answer {
    pub(crate) fn new(
        built: Arc<Built<'static>>,
        point: Point,
        expressions: Vec<Vec<f64>>,
        accounts: &Arc<[Account]>,
    ) -> Self {
        Self(
            Arc::new(Shared { built, point, accounts: Arc::clone(accounts), expressions, ranges: OnceLock::new() }),
            PhantomData,
        )
    }

    /// The status in words.
    pub(crate) fn verdict(&self) -> &'static str {
        if self.status() == Status::Optimal { "optimal" } else { "feasible, not proven optimal" }
    }
}

#[cfg(feature = "files")]
impl Answer {
    pub(crate) fn accounts(&self) -> &[Account] {
        &self.0.accounts
    }

    /// What tables show of a row.
    pub(crate) fn row_headings(&self) -> &'static [&'static str] {
        &["activity", "slack", "dual"][..2 + usize::from(self.has_prices())]
    }

    pub(crate) fn row_numbers(&self, position: usize) -> Vec<f64> {
        let row = self.row_at(position);
        [row.activity(), row.slack()].into_iter().chain(self.has_prices().then(|| row.dual())).collect()
    }
}

impl<M> fmt::Debug for Answer<M> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct(self.store().schema().name);
        fields.field("status", &self.status()).field("objective", &self.objective()).finish_non_exhaustive()
    }
}

/// A field of a solution.
#[doc(hidden)]
pub trait Field {
    fn read(answer: &Answer, item: ItemId) -> Self;
}
