//! Receives the terms of a `let`, and adds up those of one column.

use lp_core::Names;

use super::rows::{NAN_HELP, bad_coefficient};
use crate::data::expressions::{Expressions, Sink};
use crate::data::fault::{Fault, Place, Step};
use crate::data::store::Store;
use crate::schema::ItemId;
use crate::text::count;

/// Receives the terms of a `let`.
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
        let name = self.store.domain(self.id).member_name(self.store.item(self.id).name, written.constants.len());
        match (self.start..written.columns.len()).find(|at| !written.coefficients[*at].is_finite()) {
            Some(at) => {
                let column = self.store.column(written.columns[at] as usize);
                bad_coefficient(&column, &name, written.coefficients[at])
            }
            None => Fault::new(Place::Whole, format!("the constant part of `{name}` is NaN"), NAN_HELP),
        }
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
