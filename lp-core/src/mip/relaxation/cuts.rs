//! The cuts that are in the relaxation, and their ageing.

use std::sync::Arc;

use super::{Relaxation, SavedBasis};
use crate::mip::model::Row;

pub struct Cut {
    pub row: Arc<Row>,
    /// For how many solves in a row it has been slack.
    pub age: u32,
}

impl Cut {
    pub fn new(row: Arc<Row>) -> Self {
        Self { row, age: 0 }
    }
}

impl Relaxation<'_> {
    pub fn tight_cuts(&self) -> usize {
        self.cuts_are_tight().filter(|&is_tight| is_tight).count()
    }

    pub fn cut_entries(&self) -> usize {
        self.cuts.iter().map(|cut| cut.row.terms.len()).sum()
    }

    /// Goes back to a `basis` from before there were any.
    pub fn drop_cuts(&mut self, basis: &SavedBasis) {
        self.exchange_rows(&[], &[], &vec![false; self.cuts.len()], Vec::new());
        self.load(basis, 0);
    }

    /// Notes which cuts are slack at the present basis.
    pub fn age_cuts(&mut self) {
        if !self.cuts.is_empty() {
            let are_tight: Vec<bool> = self.cuts_are_tight().collect();
            self.cuts
                .iter_mut()
                .zip(are_tight)
                .for_each(|(cut, is_tight)| cut.age = if is_tight { 0 } else { cut.age + 1 });
        }
    }

    /// Adds cuts, and returns those that go because they have been slack for `oldest` solves.
    pub fn exchange_cuts(&mut self, added: Vec<Arc<Row>>, oldest: u32) -> Vec<Arc<Row>> {
        let stays = self.cuts.iter().zip(self.cuts_are_tight()).map(|(cut, is_tight)| is_tight || cut.age < oldest);
        let idle = self.idle_rows(|own, _| self.engine.is_basic(own));
        self.exchange_rows(&idle, &[], &stays.collect::<Vec<_>>(), added)
    }
}
