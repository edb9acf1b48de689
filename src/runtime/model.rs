//! What every generated model type holds: its data, its problem, and the basis to start from.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use lp_core::{Condition, Options, Problem, Sense, SolveError};
use lp_engine::schema::Kind;
use lp_engine::{Expanded, Failure, Point, Store};

use super::building::{self, Shared};
use super::warm_start::{Planned, Start, carried_values, filled, finite};
use super::{Leeways, Result};
use crate::data::fields::{Data, label_tables};
use crate::data::provenance;
use crate::{Account, Answer, Error, Infeasible, Relaxed, Warning};

/// Where a solve ended, with the sets that its columns and rows follow.
type Remembered = Arc<(Arc<Store<'static>>, Start)>;

pub struct Model<D> {
    data: D,
    limit: usize,
    /// Those of the readings that the data came from.
    accounts: Arc<[Account]>,
    /// A model with no data cannot fail in `new`, so it keeps its error for `solve`.
    built: Result<Shared>,
    /// The model as it was before any value was fixed, and those values by column, with NaN for the others.
    fixed: Option<(Shared, Vec<f64>)>,
    /// Where `built` is one rank's share, the whole model once something needs it.
    whole: OnceLock<Result<Shared>>,
    /// Where solves start. Only `update` moves it, so that solving twice gives the same answer twice.
    start: Option<Start>,
    last: Mutex<Option<Remembered>>,
}

fn with_fixed(built: &Shared, values: &[f64]) -> Result<Shared> {
    built.with_fixed(values).map(Arc::new).map_err(Error::from_messages)
}

impl<D: Data> Model<D> {
    pub fn new(mut data: D, limit: usize) -> Self {
        let built = building::own_share(&data, limit);
        if let Ok(built) = &built {
            label_tables(&mut data, built.store());
        }
        let accounts = provenance::accounts(&data).into();
        Self { data, limit, accounts, built, fixed: None, whole: OnceLock::new(), start: None, last: Mutex::new(None) }
    }

    pub fn checked(self) -> Result<Self> {
        if let Err(error) = self.built { Err(error) } else { Ok(self) }
    }

    pub fn data(&self) -> &D {
        &self.data
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let of_building = self.built.iter().flat_map(|built| built.store().warnings());
        let of_reading = self.accounts.iter().flat_map(Account::warnings).cloned();
        of_reading.chain(of_building.map(|warning| Warning::new(warning.to_string()))).collect()
    }

    pub(super) fn whole(&self) -> &Result<Shared> {
        match &self.built {
            Ok(built) if built.is_partial() => self.whole.get_or_init(|| {
                let whole = building::whole(&self.data, self.limit)?;
                self.fixed.as_ref().map_or(Ok(whole.clone()), |(_, values)| with_fixed(&whole, values))
            }),
            built => built,
        }
    }

    fn last(&self) -> Option<Remembered> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn update<R>(&mut self, change: impl FnOnce(&mut D) -> R) -> Result<R> {
        let mut data = self.data.clone();
        let result = change(&mut data);
        self.replace(data).map(|()| result)
    }

    fn replace(&mut self, data: D) -> Result<()> {
        let (mut updated, last) = (Self::new(data, self.limit), self.last());
        let built = updated.built.clone()?;
        if let Some((old, values)) = &self.fixed {
            updated.hold(carried_values(values, old.store(), &built))?;
        }
        let start = last.as_deref().map(|(store, start)| start.carried_over(store, &built));
        *self = Self { start, last: Mutex::new(last), ..updated };
        Ok(())
    }

    /// Fixes just the columns whose values are not NaN.
    fn hold(&mut self, values: Vec<f64>) -> Result<()> {
        let free = self.fixed.as_ref().map_or(self.built.clone(), |(free, _)| Ok(free.clone()))?;
        (self.built, self.whole) = (Ok(with_fixed(&free, &values)?), OnceLock::new());
        self.fixed = Some((free, values));
        Ok(())
    }

    pub(super) fn unfix_all(&mut self) {
        if let Some((free, _)) = self.fixed.take() {
            (self.built, self.whole) = (Ok(free), OnceLock::new());
        }
    }

    pub fn problem(&self) -> &Problem {
        static EMPTY: LazyLock<Problem> = LazyLock::new(|| Problem::empty(Sense::Minimize));
        self.whole().as_ref().map_or(&EMPTY, |built| built.linear_problem())
    }

    /// The numbers of rows and columns before the helpers.
    pub fn declared_size(&self) -> (usize, usize) {
        self.built.as_ref().map_or((0, 0), |built| (built.store().own_rows(), built.store().own_columns()))
    }

    pub fn solve(&self, options: &Options) -> Result<Answer> {
        self.solve_starting(options, self.start.as_ref(), false).inspect(|answer| self.remember(answer))
    }

    pub fn solve_relaxation(&self, options: &Options) -> Result<Answer> {
        self.solve_starting(options, self.start.as_ref(), true)
    }

    fn solve_starting(&self, options: &Options, start: Option<&Start>, is_relaxed: bool) -> Result<Answer> {
        let relax = |built: &Shared| match is_relaxed && built.problem().is_discrete() {
            true => Arc::new(built.relaxed()),
            false => Arc::clone(built),
        };
        let in_blocks = building::is_in_blocks::<D>(options)?;
        let built = relax(if in_blocks { &self.built } else { self.whole() }.as_ref().map_err(Error::clone)?);
        let outcome = match start.filter(|start| matches!(start, Start::Values(_)) == built.problem().is_discrete()) {
            Some(Start::Values(values)) => {
                building::solve(&built, in_blocks, &options.clone().initial_values(values.clone()), None)
            }
            Some(Start::Basis(basis)) => building::solve(&built, in_blocks, options, Some(basis)),
            None => building::solve(&built, in_blocks, options, None),
        };
        match outcome {
            Ok(point) => Ok(self.answer(built, point)),
            Err(failure @ Failure::Solver(SolveError::Infeasible(_) | SolveError::Unbounded(_))) => {
                Err(Error::from_failure(failure, &relax(&self.whole().clone()?), options))
            }
            Err(failure) => Err(Error::from_failure(failure, &built, options)),
        }
    }

    pub(super) fn answer(&self, built: Shared, point: Point) -> Answer {
        let expressions = lp_engine::let_values(&self.data, built.store(), point.values());
        Answer::new(built, point, expressions, &self.accounts)
    }

    fn remember(&self, answer: &Answer) {
        if let Some(start) = Start::of(answer.point()) {
            *self.last.lock().unwrap_or_else(PoisonError::into_inner) =
                Some(Arc::new((Arc::clone(answer.built().store()), start)));
        }
    }

    /// Solves, lets `extend` change the data, and goes on until it says that it has not.
    pub fn generate(
        &mut self,
        options: &Options,
        is_relaxed: bool,
        mut extend: impl FnMut(&Answer, &mut D) -> bool,
    ) -> Result<Answer> {
        let (began, mut iterations) = (Instant::now(), 0);
        loop {
            let options = options.clone().optimal_only().less(began.elapsed(), iterations);
            let (answer, mut data) =
                (self.solve_starting(&options, self.start.as_ref(), is_relaxed)?, self.data.clone());
            self.remember(&answer);
            iterations += answer.iterations();
            if !extend(&answer, &mut data) {
                return Ok(answer);
            }
            self.replace(data)?;
            if answer.built().has_numbers_of(&*self.whole().clone()?) {
                return Err(Error::unsupported(
                    "the closure returned `true`, but its change to the data leaves the model as it was",
                ));
            }
        }
    }

    pub fn expanded(&self) -> impl fmt::Display + '_ {
        fmt::from_fn(|out| match self.whole() {
            Ok(built) => write!(out, "{}", Expanded(built)),
            Err(error) => write!(out, "{error}"),
        })
    }

    pub fn find_conflict(&self, options: &Options, leeways: &Leeways) -> Result<Option<Infeasible>> {
        let built = self.whole().clone()?;
        let protected: Vec<_> = leeways.iter().filter(|it| it.1.weight == Some(f64::INFINITY)).map(|it| it.0).collect();
        match built.explained().without_costs().solve_with(options) {
            Ok(_) => Ok(None),
            Err(SolveError::Infeasible(proof)) => Ok(Some(Infeasible::new(proof, &built, &protected, options))),
            Err(error) => Err(Error::from_failure(error.into(), &built, options)),
        }
    }

    pub fn least_relaxation<S>(
        &self,
        options: &Options,
        leeways: &Leeways,
        name: fn(Answer) -> S,
    ) -> Result<Relaxed<S>> {
        let built = self.whole().clone()?;
        let mut weights = vec![f64::INFINITY; D::schema().items.len()];
        for (id, leeway) in leeways {
            let is_constraint = matches!(built.store().item(*id).kind, Kind::Constraint { .. });
            weights[*id] = leeway.weight.unwrap_or(if is_constraint { 1.0 } else { f64::INFINITY });
        }
        let weight = |condition| match condition {
            Condition::Row(row) if !built.store().can_give_way(row) => f64::INFINITY,
            _ => built.store().owner(condition).map_or(f64::INFINITY, |id| weights[id]),
        };
        let relaxation = built.explained().least_relaxation(weight, options).map_err(|error| match error {
            SolveError::Infeasible(proof) => Error::Infeasible(Infeasible::new(proof, &built, &[], options)),
            other => Error::from_failure(other.into(), &built, options),
        })?;
        let built = Arc::new(built.with_problem(relaxation.problem().clone()));
        let point = built.solve(options, None).map_err(|failure| Error::from_failure(failure, &built, options))?;
        Ok(Relaxed::new(name(self.answer(Arc::clone(&built), point)), &relaxation, built.store()))
    }
}

impl<D: Planned> Model<D> {
    pub fn solve_from(&self, options: &Options, fill: impl FnOnce(&mut D::Plan)) -> Result<Answer> {
        let given = filled::<D>(&*self.built.clone()?, "start", fill)?;
        let start = Start::Values(given.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect());
        self.solve_starting(options, Some(&start), false).inspect(|answer| self.remember(answer))
    }

    pub(super) fn fix(&mut self, fill: impl FnOnce(&mut D::Plan)) -> Result<()> {
        let earlier = self.fixed.as_ref().map_or(&[][..], |(_, values)| values);
        self.hold(finite::<D>(&*self.built.clone()?, "fixed value", earlier, fill)?)
    }
}

impl<D: Data> Clone for Model<D> {
    fn clone(&self) -> Self {
        let Self { data, limit, accounts, built, fixed, whole, start, .. } = self;
        Self {
            data: data.clone(),
            limit: *limit,
            accounts: Arc::clone(accounts),
            built: built.clone(),
            fixed: fixed.clone(),
            whole: whole.clone(),
            start: start.clone(),
            last: Mutex::new(self.last()),
        }
    }
}

impl<D: Data> fmt::Debug for Model<D> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.built.as_ref().map(|built| built.problem()) {
            Ok(problem) => write!(out, "{} rows, {} columns", problem.num_rows(), problem.num_columns()),
            Err(error) => write!(out, "{error}"),
        }
    }
}
