//! The cuts that are in the relaxation, and bases that remember which they need.

use std::collections::HashMap;
use std::sync::Arc;

use super::Relaxation;
use crate::mip::model::Row;

pub struct Cut {
    pub row: Arc<Row>,
    /// For how many solves in a row it has been slack.
    age: u32,
}

/// A basis at two bits a variable, with the cuts that are tight in it.
pub struct SavedBasis {
    places: Box<[u8]>,
    tight_cuts: Box<[Arc<Row>]>,
}

impl SavedBasis {
    pub fn bytes(&self) -> usize {
        self.places.len() + size_of_val(&*self.tight_cuts)
    }
}

impl Relaxation<'_> {
    fn first_cut(&self) -> usize {
        self.model.costs.len() + self.model.rows.len()
    }

    /// Notes which cuts are slack at the present basis.
    pub fn age_cuts(&mut self) {
        for (variable, cut) in (self.first_cut()..).zip(&mut self.cuts) {
            cut.age = if self.engine.is_basic(variable) { cut.age + 1 } else { 0 };
        }
    }

    /// Adds cuts, and returns those that go because they have been slack for `oldest` solves.
    pub fn exchange_cuts(&mut self, added: Vec<Arc<Row>>, oldest: u32) -> Vec<Arc<Row>> {
        let stays = (self.first_cut()..).zip(&self.cuts).map(|(at, cut)| cut.age < oldest || !self.engine.is_basic(at));
        self.replace_cuts(&stays.collect::<Vec<_>>(), added)
    }

    fn replace_cuts(&mut self, stays: &[bool], added: Vec<Arc<Row>>) -> Vec<Arc<Row>> {
        if added.is_empty() && !stays.contains(&false) {
            return Vec::new();
        }
        let is_kept = [&vec![true; self.model.rows.len()], stays].concat();
        self.engine.replace_rows(&is_kept, added.iter().map(|row| (&row.terms[..], row.upper)));
        let mut stays = stays.iter();
        let gone = self.cuts.extract_if(.., |_| stays.next() == Some(&false)).map(|cut| cut.row).collect();
        self.cuts.extend(added.into_iter().map(|row| Cut { row, age: 0 }));
        gone
    }

    pub fn basis(&self) -> SavedBasis {
        let mut places = vec![0; self.first_cut().div_ceil(4)];
        for variable in 0..self.first_cut() {
            let place = u8::from(self.engine.is_basic(variable)) | u8::from(self.engine.is_raised(variable)) << 1;
            places[variable / 4] |= place << (variable % 4 * 2);
        }
        let tight = (self.first_cut()..).zip(&self.cuts).filter(|(variable, _)| !self.engine.is_basic(*variable));
        SavedBasis { places: places.into(), tight_cuts: tight.map(|(_, cut)| cut.row.clone()).collect() }
    }

    /// Goes to `basis`, with its tight cuts. Returns the cuts that go because they have been slack for `oldest` solves.
    pub fn load(&mut self, basis: &SavedBasis, oldest: u32) -> Vec<Arc<Row>> {
        let mut is_present: HashMap<_, _> = basis.tight_cuts.iter().map(|row| (Arc::as_ptr(row), false)).collect();
        let mut is_wanted = |cut: &Cut| is_present.get_mut(&Arc::as_ptr(&cut.row)).map(|it| *it = true).is_some();
        let stays: Vec<bool> = self.cuts.iter().map(|cut| is_wanted(cut) || cut.age < oldest).collect();
        let missing: Vec<_> = basis.tight_cuts.iter().filter(|row| !is_present[&Arc::as_ptr(row)]).cloned().collect();
        // Loading the rows anew costs more than a few slack ones do.
        let is_worthwhile =
            !missing.is_empty() || 8 * stays.iter().filter(|stays| !**stays).count() > self.rows().count();
        let gone = if is_worthwhile { self.replace_cuts(&stays, missing) } else { Vec::new() };
        let first_cut = self.first_cut();
        self.engine.set_members(|variable| match variable.checked_sub(first_cut) {
            Some(cut) => (!is_present.contains_key(&Arc::as_ptr(&self.cuts[cut].row)), false),
            None => {
                let place = basis.places[variable / 4] >> (variable % 4 * 2);
                (place & 1 != 0, place & 2 != 0)
            }
        });
        gone
    }
}
