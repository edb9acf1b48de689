//! What every generated model type holds: its data, its problem, and the basis to start from.

use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lp_core::{Basis, Options, Problem, Sense};
use lp_engine::{Built, Store};

use super::inputs::{Data, label_tables};
use super::{Result, warm_start};
use crate::{Answer, Error};

/// A basis, with the sets that its columns and rows follow.
type Remembered = Arc<(Arc<Store<'static>>, Basis)>;

pub struct Model<D> {
    data: D,
    limit: usize,
    /// A model with no data cannot fail in `new`, so it keeps its error for `solve`.
    built: Result<Arc<Built<'static>>>,
    /// Where solves start. Only `update` moves it, so that solving twice gives the same answer twice.
    start: Option<Basis>,
    last: Mutex<Option<Remembered>>,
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
            .map(|((store, basis), built)| warm_start::carry_over(basis, store, built));
        *self = Self { start, last: Mutex::new(last), ..updated };
        Ok(result)
    }

    pub fn problem(&self) -> &Problem {
        static EMPTY: LazyLock<Problem> = LazyLock::new(|| Problem::empty(Sense::Minimize));
        self.built.as_ref().map_or(&EMPTY, |built| built.linear_problem())
    }

    pub fn solve(&self, options: &Options) -> Result<Answer> {
        let built = self.built.clone()?;
        let mut point = built
            .solve(options, self.start.as_ref())
            .map_err(|failure| Error::from_failure(failure, &built, options))?;
        if let Some(basis) = point.basis.take() {
            *self.last.lock().unwrap_or_else(PoisonError::into_inner) =
                Some(Arc::new((Arc::clone(built.store()), basis)));
        }
        Ok(Answer::new(built, point))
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
