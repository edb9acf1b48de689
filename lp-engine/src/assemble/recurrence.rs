//! Receives the values of parameters that are computed member by member.

use super::agenda::Agenda;
use crate::data::fault::Fault;
use crate::data::store::Store;
use crate::schema::ItemId;

/// Hands out the members of parameters that use one another's values, and receives each value.
pub struct Recurrence<'s> {
    agenda: Agenda<'s>,
    values: Vec<f64>,
}

impl<'s> Recurrence<'s> {
    pub(crate) fn new(items: &'s [ItemId], store: &Store) -> Result<Self, Box<Fault>> {
        let agenda = Agenda::new(items, store)?;
        Ok(Self { values: vec![0.0; agenda.size()], agenda })
    }

    /// Takes the values that the data gives one of the items. NaN stands for a member that has none.
    pub(crate) fn give(&mut self, which: usize, values: &[f64]) {
        for (position, value) in (0..).zip(values).filter(|(_, value)| !value.is_nan()) {
            let member = self.agenda.member(which, position);
            self.values[member] = *value;
            self.agenda.mark_done(member);
        }
    }

    /// The member to compute now: its item, by its place in the recurrence, and its position.
    #[inline]
    pub fn advance(&mut self) -> Option<(usize, u32)> {
        self.agenda.advance()
    }

    /// The value of a member. If it has none yet, the loop must go on to the next, and will get this one again.
    #[inline]
    pub fn recall(&mut self, which: usize, position: u32) -> Option<f64> {
        let member = self.agenda.member(which, position);
        self.agenda.has(member).then(|| self.values[member])
    }

    /// Takes the value of the member that is being computed.
    #[inline]
    pub fn push(&mut self, value: f64) {
        let member = self.agenda.complete();
        self.values[member] = value;
    }

    /// The values of each item.
    pub(crate) fn finish(mut self, store: &Store, items: usize) -> Result<Vec<Vec<f64>>, Box<Fault>> {
        self.agenda.finish(store)?;
        let later = (1..items).rev().map(|which| self.values.split_off(self.agenda.member(which, 0)));
        let mut tables: Vec<Vec<f64>> = later.collect();
        tables.push(self.values);
        tables.reverse();
        Ok(tables)
    }
}
