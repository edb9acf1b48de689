//! What every generated model type holds: its data, its problem, and the basis to start from.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lp_core::{Basis, Options, Problem, Sense, SolveError};
use lp_engine::schema::{ItemId, Kind};
use lp_engine::{Built, Expanded, Store};

use super::inputs::{Data, label_tables};
use super::warm_start::{Guess, Start};
use super::{Leeways, Result};
use crate::{Answer, Error, Infeasible, Relaxed};

/// Where a solve ended, with the sets that its columns and rows follow.
type Remembered = Arc<(Arc<Store<'static>>, Start)>;

pub struct Model<D> {
    data: D,
    limit: usize,
    /// A model with no data cannot fail in `new`, so it keeps its error for `solve`.
    built: Result<Arc<Built<'static>>>,
    /// Where solves start. Only `update` moves it, so that solving twice gives the same answer twice.
    start: Option<Start>,
    last: Mutex<Option<Remembered>>,
}

fn answer(built: &Arc<Built<'static>>, options: &Options, start: Option<&Basis>) -> Result<Answer> {
    let point = built.solve(options, start).map_err(|failure| Error::from_failure(failure, built, options))?;
    Ok(Answer::new(Arc::clone(built), point))
}

impl<D: Data> Model<D> {
    pub fn new(mut data: D, limit: usize) -> Self {
        let matrix = D::matrix()
            .filter(|it| [it.costs.len(), it.row_lower.len(), it.values.len()].iter().all(|size| *size <= limit));
        let built = match (D::matrix(), matrix) {
            (Some(_), None) => Err(vec![*lp_engine::Fault::too_large("the model's static matrix is larger", limit)]),
            _ => lp_engine::build(*D::schema(), &data, limit, matrix),
        };
        let built = built.map(|built| Arc::new(built.with_names())).map_err(|faults| Error::from_faults(&faults));
        if let Ok(built) = &built {
            label_tables(&mut data, built.store());
        }
        Self { data, limit, built, start: None, last: Mutex::new(None) }
    }

    pub fn checked(self) -> Result<Self> {
        if let Err(error) = self.built { Err(error) } else { Ok(self) }
    }

    pub fn data(&self) -> &D {
        &self.data
    }

    fn last(&self) -> Option<Remembered> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn update<R>(&mut self, change: impl FnOnce(&mut D) -> R) -> Result<R> {
        let mut data = self.data.clone();
        let result = change(&mut data);
        let (updated, last) = (Self::new(data, self.limit).checked()?, self.last());
        let start = last
            .as_deref()
            .zip(updated.built.as_ref().ok())
            .map(|((store, start), built)| start.carried_over(store, built.store()));
        *self = Self { start, last: Mutex::new(last), ..updated };
        Ok(result)
    }

    pub fn problem(&self) -> &Problem {
        static EMPTY: LazyLock<Problem> = LazyLock::new(|| Problem::empty(Sense::Minimize));
        self.built.as_ref().map_or(&EMPTY, |built| built.linear_problem())
    }

    pub fn solve(&self, options: &Options) -> Result<Answer> {
        self.solve_starting(options, self.start.as_ref())
    }

    fn solve_starting(&self, options: &Options, start: Option<&Start>) -> Result<Answer> {
        let built = self.built.clone()?;
        let answer = match start {
            Some(Start::Values(values)) => answer(&built, &options.clone().initial_values(values.clone()), None),
            Some(Start::Basis(basis)) => answer(&built, options, Some(basis)),
            None => answer(&built, options, None),
        }?;
        if let Some(start) = Start::of(answer.point()) {
            *self.last.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new((Arc::clone(built.store()), start)));
        }
        Ok(answer)
    }

    pub fn solve_from(&self, options: &Options, guesses: &[(ItemId, &dyn Guess)]) -> Result<Answer> {
        let built = self.built.clone()?;
        let (store, mut values) = (built.store(), vec![f64::NAN; built.problem().num_columns()]);
        let faults: Vec<String> = guesses.iter().flat_map(|(id, guess)| guess.write(store, *id, &mut values[store.positions(*id)])).collect();
        if faults.is_empty() { self.solve_starting(options, Some(&Start::Values(values))) } else { Err(Error::from_messages(faults)) }
    }

    pub fn solve_relaxation(&self, options: &Options) -> Result<Answer> {
        let built = self.built.clone()?;
        answer(&Arc::new(built.with_problem(built.problem().relaxation())), options, None)
    }

    pub fn expanded(&self) -> impl fmt::Display + '_ {
        fmt::from_fn(|out| match &self.built {
            Ok(built) => write!(out, "{}", Expanded(built)),
            Err(error) => write!(out, "{error}"),
        })
    }

    pub fn find_conflict(&self, options: &Options, leeways: &Leeways) -> Result<Option<Infeasible>> {
        let built = self.built.clone()?;
        let protected: Vec<_> = leeways.iter().filter(|it| it.1.weight == Some(f64::INFINITY)).map(|it| it.0).collect();
        let mut aimless = built.problem().clone();
        (0..aimless.num_columns()).for_each(|column| drop(aimless.set_cost(column, 0.0)));
        match aimless.solve_with(options) {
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
        let built = self.built.clone()?;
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
        Ok(Relaxed::new(name(answer(&built, options, None)?), &relaxation, built.store()))
    }
}

impl<D: Data> Clone for Model<D> {
    fn clone(&self) -> Self {
        let Self { data, limit, built, start, .. } = self;
        Self {
            data: data.clone(),
            limit: *limit,
            built: built.clone(),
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
