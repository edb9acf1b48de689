//! What every generated model type holds: its data, its problem, and the basis to start from.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use lp_core::{Options, Problem, Sense, SolveError};
use lp_engine::schema::{ItemId, Kind};
use lp_engine::{Expanded, Failure, Point, Store};

use super::building::{self, Shared};
use super::warm_start::{Guess, Start};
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
    /// Where `built` is one rank's share, the whole model once something needs it.
    whole: OnceLock<Result<Shared>>,
    /// Where solves start. Only `update` moves it, so that solving twice gives the same answer twice.
    start: Option<Start>,
    last: Mutex<Option<Remembered>>,
}

fn have_same_numbers(a: &Problem, b: &Problem) -> bool {
    let lists = [Problem::costs, Problem::column_lower, Problem::column_upper, Problem::row_lower, Problem::row_upper];
    lists.iter().all(|list| list(a) == list(b)) && a.matrix() == b.matrix()
}

impl<D: Data> Model<D> {
    pub fn new(mut data: D, limit: usize) -> Self {
        let built = building::own_share(&data, limit);
        if let Ok(built) = &built {
            label_tables(&mut data, built.store());
        }
        let accounts = provenance::accounts(&data).into();
        Self { data, limit, accounts, built, whole: OnceLock::new(), start: None, last: Mutex::new(None) }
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

    fn whole(&self) -> &Result<Shared> {
        match &self.built {
            Ok(built) if built.is_partial() => self.whole.get_or_init(|| building::whole(&self.data, self.limit)),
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
        let (updated, last) = (Self::new(data, self.limit).checked()?, self.last());
        let start = last
            .as_deref()
            .zip(updated.built.as_ref().ok())
            .map(|((store, start), built)| start.carried_over(store, built.store()));
        *self = Self { start, last: Mutex::new(last), ..updated };
        Ok(())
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
        let relax = |built: &Shared| match is_relaxed && built.problem().has_integers() {
            true => Arc::new(built.with_problem(built.problem().relaxation())),
            false => Arc::clone(built),
        };
        let in_blocks = building::is_in_blocks::<D>(options)?;
        let built = relax(if in_blocks { &self.built } else { self.whole() }.as_ref().map_err(Error::clone)?);
        let outcome = match start.filter(|start| matches!(start, Start::Values(_)) == built.problem().has_integers()) {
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

    fn answer(&self, built: Shared, point: Point) -> Answer {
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
            if have_same_numbers(answer.built().problem(), self.whole().clone()?.problem()) {
                return Err(Error::unsupported(
                    "the closure returned `true`, but its change to the data leaves the model as it was",
                ));
            }
        }
    }

    pub fn solve_from(&self, options: &Options, guesses: &[(ItemId, &dyn Guess)]) -> Result<Answer> {
        let built = self.built.clone()?;
        let (store, mut values) = (built.store(), vec![f64::NAN; built.problem().num_columns()]);
        let faults: Vec<String> =
            guesses.iter().flat_map(|(id, guess)| guess.write(store, *id, &mut values[store.positions(*id)])).collect();
        if faults.is_empty() {
            self.solve_starting(options, Some(&Start::Values(values)), false).inspect(|answer| self.remember(answer))
        } else {
            Err(Error::from_messages(faults))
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
        match built.problem().without_costs().solve_with(options) {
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
        let weight = |condition| built.store().owner(condition).map_or(f64::INFINITY, |id| weights[id]);
        let relaxation = built.problem().least_relaxation(weight, options).map_err(|error| match error {
            SolveError::Infeasible(proof) => Error::Infeasible(Infeasible::new(proof, &built, &[], options)),
            other => Error::from_failure(other.into(), &built, options),
        })?;
        let built = Arc::new(built.with_problem(relaxation.problem().clone()));
        let point = built.solve(options, None).map_err(|failure| Error::from_failure(failure, &built, options))?;
        Ok(Relaxed::new(name(self.answer(Arc::clone(&built), point)), &relaxation, built.store()))
    }
}

impl<D: Data> Clone for Model<D> {
    fn clone(&self) -> Self {
        let Self { data, limit, accounts, built, whole, start, .. } = self;
        Self {
            data: data.clone(),
            limit: *limit,
            accounts: Arc::clone(accounts),
            built: built.clone(),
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
