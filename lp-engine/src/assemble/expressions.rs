//! Receives the terms of a `let`: to keep them, to check them, or to find its values at a solution.

use lp_core::Names;

use super::rows::{NAN_HELP, Numbers, bad_coefficient};
use crate::data::expressions::{Expressions, Sink};
use crate::data::fault::{Fault, Place, Step};
use crate::data::store::Store;
use crate::schema::ItemId;
use crate::text::count;

/// Keeps the terms of a `let`, and adds up those of one column.
pub struct ExpressionWriter<'s> {
    written: Expressions,
    /// For each column, the last place where it was written.
    places: &'s mut [u32],
    start: usize,
    id: ItemId,
    store: &'s Store<'s>,
}

impl<'s> ExpressionWriter<'s> {
    pub(crate) fn new(id: ItemId, store: &'s Store<'s>, places: &'s mut [u32]) -> Self {
        Self { written: Expressions { starts: vec![0], ..Expressions::default() }, places, start: 0, id, store }
    }

    pub(crate) fn finish(mut self) -> Expressions {
        self.written.columns.shrink_to_fit();
        self.written.coefficients.shrink_to_fit();
        self.written
    }

    /// Terms that have cancelled would cost time in every row that uses the expression.
    #[cold]
    fn drop_cancelled(&mut self) {
        let Expressions { columns, coefficients, .. } = &mut self.written;
        let terms = columns.split_off(self.start).into_iter().zip(coefficients.split_off(self.start));
        for (column, coefficient) in terms.filter(|(_, coefficient)| *coefficient != 0.0) {
            columns.push(column);
            coefficients.push(coefficient);
        }
    }

    #[cold]
    fn fault(&self) -> Box<Fault> {
        let (written, limit) = (&self.written, self.store.limit());
        if written.columns.len() > limit {
            return Fault::too_large(&format!("more than {}", count(limit, "term", "terms")), limit);
        }
        let mut terms = (self.start..written.columns.len()).map(|at| (written.columns[at], written.coefficients[at]));
        unfit_expression(self.store, self.id, written.constants.len(), terms.find(|term| !term.1.is_finite()))
    }
}

/// The fault of a member that has a coefficient that is not finite, or else a constant that is NaN.
#[cold]
pub(super) fn unfit_expression(store: &Store, id: ItemId, member: usize, term: Option<(u32, f64)>) -> Box<Fault> {
    let name = store.domain(id).member_name(store.item(id), member);
    match term {
        Some((column, coefficient)) => bad_coefficient(&store.column(column as usize), &name, coefficient),
        None => Fault::new(Place::Whole, format!("the constant part of `{name}` is NaN"), NAN_HELP),
    }
}

impl Sink for ExpressionWriter<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        let Expressions { columns, coefficients, .. } = &mut self.written;
        let place = self.places[column as usize] as usize;
        if place >= self.start && columns.get(place) == Some(&column) {
            coefficients[place] += coefficient;
        } else if coefficient != 0.0 {
            self.places[column as usize] = columns.len() as u32;
            columns.push(column);
            coefficients.push(coefficient);
        }
    }

    #[inline]
    fn end(&mut self, constant: f64, _: f64) -> Step {
        if self.written.coefficients[self.start..].contains(&0.0) {
            self.drop_cancelled();
        }
        let end = self.written.columns.len();
        let finite = self.written.coefficients[self.start..].iter().all(|coefficient| coefficient.is_finite());
        if !finite || constant.is_nan() || end > self.store.limit() {
            return Err(self.fault());
        }
        self.written.starts.push(end as u32);
        self.written.constants.push(constant);
        self.start = end;
        Ok(())
    }
}

/// Checks the numbers of a `let` whose terms are not kept, and finds its values at a point.
pub struct Evaluator<'s> {
    /// It is empty while the model is built.
    point: &'s [f64],
    sum: f64,
    unfit: Option<(u32, f64)>,
    member: usize,
    values: Numbers<'s>,
    id: ItemId,
    store: &'s Store<'s>,
}

impl<'s> Evaluator<'s> {
    pub(crate) fn new(id: ItemId, store: &'s Store<'s>, point: &'s [f64], values: &'s mut [f64]) -> Self {
        Self { point, sum: 0.0, unfit: None, member: 0, values: Numbers::new(values), id, store }
    }
}

impl Sink for Evaluator<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        self.sum += coefficient * self.point.get(column as usize).unwrap_or(&0.0);
        if !coefficient.is_finite() {
            self.unfit.get_or_insert((column, coefficient));
        }
    }

    #[inline]
    fn end(&mut self, constant: f64, _: f64) -> Step {
        if self.unfit.is_some() || constant.is_nan() {
            return Err(unfit_expression(self.store, self.id, self.member, self.unfit));
        }
        self.values.push(constant + std::mem::take(&mut self.sum));
        self.member += 1;
        Ok(())
    }
}
