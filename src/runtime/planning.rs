//! Working with whole plans: fixing part of one, pricing one, judging one, and listing the trade-offs.

use std::fmt::{self, Debug, Display, Formatter};
use std::sync::Arc;

use lp_core::{Options, SolveError};
use lp_engine::{Failure, Miss, number};

use super::model::Model;
use super::warm_start::{Planned, carried_values, finite};
use crate::data::fields::Data;
use crate::{Error, Infeasible};

/// The methods that all models have for whole plans. Each model's type dereferences to this.
///
/// A closure that gives values gets a field for each variable: a [`Table`](crate::Table), or an `Option<f64>` for one
/// with no index.
pub struct Planning<D> {
    #[doc(hidden)]
    pub __model: Model<D>,
}

/// Marks the data of a model that has a front.
#[diagnostic::on_unimplemented(
    message = "a Pareto front needs a model with exactly two objectives",
    label = "this model has fewer, or more",
    note = "write the second as `then minimize name: …;` or `then maximize name: …;`"
)]
pub trait TwoObjectives {}

/// Something that a plan does not keep. See [`Planning::violations`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The member of a constraint or variable, such as `apart[a,b]`. For the argument of a `piecewise` term that lies
    /// outside its points, it is the declaration that the term stands in.
    pub name: String,
    /// How far it is missed, in its own unit. For alternatives, it is that of the nearest.
    pub amount: f64,
}

impl Display for Violation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} is missed by {}", lp_core::harmless(&self.name), number(self.amount))
    }
}

impl<D: Planned> Planning<D> {
    /// Holds variables at values, as with `|fixed| fixed.start.set("b", 0)`, beside those that are already fixed.
    /// They stay fixed, by label, through `update`.
    ///
    /// # Errors
    /// If it names what is not a member, or a value that its variable cannot take. The model then stays as it was.
    pub fn fix(&mut self, fill: impl FnOnce(&mut D::Plan)) -> Result<(), Error> {
        self.__model.fix(fill)
    }

    /// Frees all that [`fix`](Self::fix) has held.
    pub fn unfix_all(&mut self) {
        self.__model.unfix_all();
    }

    /// Holds the integers and the other discrete choices of a plan, and solves the linear model that is left. That
    /// solution has duals and ranges: they are the prices of the plan, while those choices stay.
    ///
    /// # Errors
    /// If the data has changed so that the plan lacks a member or its choices are infeasible, and as for `solve`.
    pub fn solve_fixed(&self, plan: &D::Solution) -> Result<D::Priced, Error> {
        let (built, plan, options) = (self.__model.whole().clone()?, D::answer(plan), Options::new());
        let values = carried_values(plan.point().values(), plan.store(), &built);
        let held = Arc::new(built.with_choices_of(&values).map_err(|it| Error::from_failure(it, &built, &options))?);
        let point = held.solve(&options, None).map_err(|failure| match failure {
            Failure::Solver(SolveError::Infeasible(proof)) => Error::Infeasible(Infeasible::of_choices(proof, &held)),
            other => Error::from_failure(other, &held, &options),
        })?;
        Ok(D::priced(self.__model.answer(held, point)))
    }

    /// What is wrong with a plan of your own, as with `|plan| plan.start.set("a", 0)`: each constraint, bound and whole
    /// number that it misses. Variables that it leaves out take the values that miss least in all.
    ///
    /// # Errors
    /// If it names what is not a member, or has a value that is not finite.
    pub fn violations(&self, fill: impl FnOnce(&mut D::Plan)) -> Result<Vec<Violation>, Error> {
        let (built, options) = (self.__model.whole().clone()?, Options::new());
        let plan = finite::<D>(&built, "planned value", &[], fill)?;
        let misses = built.misses(&plan, &options).map_err(|failure| Error::from_failure(failure, &built, &options))?;
        Ok(misses.into_iter().map(|Miss { name, amount }| Violation { name, amount }).collect())
    }

    /// The plans that cannot gain in one of two objectives without losing in the other, from the best in the first.
    ///
    /// For a linear model they are the vertices of the front. For one whose objectives are whole numbers, there is one
    /// for each of its points. The gap of each solve is zero unless `options` sets one.
    ///
    /// # Errors
    /// For any other model, which needs [`pareto_front_with_step`](Self::pareto_front_with_step); if an objective has
    /// no optimum; and at a limit. Those on time and iterations count over all solves.
    pub fn pareto_front(&self, options: &Options) -> Result<Vec<D::Solution>, Error>
    where
        D: TwoObjectives,
    {
        self.front(options, None)
    }

    /// The points of the front of any model with two objectives, such that each gains at least `step` in the second
    /// over the one before. The last is the best in the second, and may gain less.
    ///
    /// # Errors
    /// If the step is not a positive number, and as for [`pareto_front`](Self::pareto_front).
    pub fn pareto_front_with_step(&self, options: &Options, step: f64) -> Result<Vec<D::Solution>, Error>
    where
        D: TwoObjectives,
    {
        self.front(options, Some(step))
    }

    fn front(&self, options: &Options, step: Option<f64>) -> Result<Vec<D::Solution>, Error> {
        let built = self.__model.whole().clone()?;
        let points =
            built.pareto_front(options, step).map_err(|failure| Error::from_failure(failure, &built, options))?;
        Ok(points.into_iter().map(|point| D::solution(self.__model.answer(Arc::clone(&built), point))).collect())
    }
}

#[doc(hidden)]
impl<D> From<Model<D>> for Planning<D> {
    fn from(model: Model<D>) -> Self {
        Self { __model: model }
    }
}

impl<D: Data> Clone for Planning<D> {
    fn clone(&self) -> Self {
        self.__model.clone().into()
    }
}

impl<D: Data> Debug for Planning<D> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.__model.fmt(out)
    }
}
