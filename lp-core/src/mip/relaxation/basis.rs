//! Bases to come back to: that of an open node, and that which a restart starts from.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Relaxation, WarmStart};
use crate::mip::model::{Row, Terms};
use crate::tolerance::CUT_RANGE;
use crate::{Basis, BasisStatus, Solution};

const BASIC: u8 = 1;
const RAISED: u8 = 2;

/// A basis at two bits for each column and each row of the model, with its edge weights and the cuts that are tight.
pub struct SavedBasis {
    places: Box<[u8]>,
    /// The edge weights of its members but the cuts, in order: the upper half of each as an `f32`.
    weights: Box<[u16]>,
    tight_cuts: Box<[Arc<Row>]>,
}

impl SavedBasis {
    pub fn bytes(&self) -> usize {
        self.places.len() + size_of_val(&*self.weights) + size_of_val(&*self.tight_cuts)
    }

    fn has(&self, variable: usize, flag: u8) -> bool {
        self.places[variable / 4] >> (variable % 4 * 2) & flag != 0
    }
}

impl Relaxation<'_> {
    fn first_cut(&self) -> usize {
        self.model.costs.len() + self.model.rows.len()
    }

    fn tight_cut_rows(&self) -> impl Iterator<Item = &Arc<Row>> {
        self.cuts.iter().zip(self.cuts_are_tight()).filter(|(_, is_tight)| *is_tight).map(|(cut, _)| &cut.row)
    }

    /// The present basis, with its tight cuts.
    pub fn warm_start(&self) -> WarmStart {
        let (basis, columns) = (self.engine.basis(), self.model.costs.len());
        let mut rows = vec![BasisStatus::Basic; self.model.rows.len()];
        for (own, variable) in self.variables().skip(columns).filter(|it| it.1 < self.first_cut()) {
            rows[variable - columns] = basis.rows()[own - columns];
        }
        let cuts = self.tight_cut_rows().map(|row| (row.terms.clone(), row.upper)).collect();
        WarmStart { columns: basis.columns().to_vec(), rows, cuts }
    }

    /// Starts a new relaxation from what presolve has left of a basis. If that has too many members, equations leave it
    /// first.
    pub fn start_near(&mut self, WarmStart { columns, mut rows, cuts }: WarmStart) {
        let is_sound = |(terms, _): &(Terms, f64)| {
            let largest = terms.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
            largest > 0.0 && terms.iter().all(|term| term.1.abs() > CUT_RANGE * largest)
        };
        let as_row = |(terms, limit)| Arc::new(Row::new(terms, f64::NEG_INFINITY, limit, &self.model.integer));
        self.exchange_rows(&[], &[], &[], cuts.into_iter().filter(is_sound).map(as_row).collect());
        rows.resize(self.model.rows.len(), BasisStatus::Basic);
        rows.resize(rows.len() + self.cuts.len(), BasisStatus::AtUpper);
        let members = columns.iter().chain(&rows).filter(|&&status| status == BasisStatus::Basic).count();
        let surplus = members.saturating_sub(rows.len());
        let equations = rows.iter_mut().zip(&self.model.rows).filter(|(_, row)| row.lower == row.upper);
        let basic = equations.map(|(status, _)| status).filter(|status| **status == BasisStatus::Basic);
        basic.take(surplus).for_each(|status| *status = BasisStatus::AtLower);
        self.engine.set_basis(&Basis::new(columns, rows));
    }

    /// Starts from the basis of a solution that was found elsewhere, without the cuts.
    pub fn start_from(&mut self, solution: &Solution) {
        let Some(basis) = solution.basis() else { return };
        self.recall_all();
        let columns = self.model.costs.len();
        let status =
            |(_, variable): (usize, usize)| basis.rows().get(variable - columns).copied().unwrap_or(BasisStatus::Basic);
        let rows = self.variables().skip(columns).map(status).collect();
        self.engine.set_basis(&Basis::new(basis.columns().to_vec(), rows));
    }

    pub fn basis(&self) -> SavedBasis {
        let (first_cut, present_weights) = (self.first_cut(), self.engine.edge_weights());
        let mut all = vec![(BASIC, 1.0); first_cut];
        for (own, variable) in self.variables().filter(|it| it.1 < first_cut) {
            let place = BASIC * u8::from(self.engine.is_basic(own)) + RAISED * u8::from(self.engine.is_raised(own));
            all[variable] = (place, present_weights[own] as f32);
        }
        SavedBasis {
            places: all.chunks(4).map(|four| four.iter().rev().fold(0, |byte, it| byte << 2 | it.0)).collect(),
            weights: all.iter().filter(|it| it.0 == BASIC).map(|it| (it.1.to_bits() >> 16) as u16).collect(),
            tight_cuts: self.tight_cut_rows().cloned().collect(),
        }
    }

    /// Goes to `basis`, with its tight cuts. Returns the cuts that go because they have been slack for `oldest` solves.
    pub fn load(&mut self, basis: &SavedBasis, oldest: u32) -> Vec<Arc<Row>> {
        let mut is_present: HashMap<_, _> = basis.tight_cuts.iter().map(|row| (Arc::as_ptr(row), false)).collect();
        let mut is_wanted = |row| is_present.get_mut(&Arc::as_ptr(row)).map(|it| *it = true).is_some();
        let stays: Vec<bool> = self.cuts.iter().map(|cut| is_wanted(&cut.row) || cut.age < oldest).collect();
        let missing: Vec<_> = basis.tight_cuts.iter().filter(|row| !is_present[&Arc::as_ptr(row)]).cloned().collect();
        let is_basic = |row| basis.has(self.model.activity_of(row), BASIC);
        let (idle, needed) = (self.idle_rows(|_, row| is_basic(row)), self.shelved_where(|row| !is_basic(row)));
        // Loading the rows anew costs more than a few slack ones do.
        let is_worthwhile = missing.len() + idle.len() + needed.len() > 0
            || 8 * stays.iter().filter(|stays| !**stays).count() > self.loaded_rows();
        let gone = if is_worthwhile { self.exchange_rows(&idle, &needed, &stays, missing) } else { Vec::new() };

        let (first_cut, present_weights) = (self.first_cut(), self.engine.edge_weights());
        let mut halves = basis.weights.iter().map(|&half| f32::from_bits(u32::from(half) << 16));
        let weights: Vec<_> =
            (0..first_cut).map(|at| if basis.has(at, BASIC) { halves.next() } else { None }).collect();
        let place = |(own, variable): (usize, usize)| match variable.checked_sub(first_cut) {
            Some(cut) => {
                ((!is_present.contains_key(&Arc::as_ptr(&self.cuts[cut].row))).then_some(present_weights[own]), false)
            }
            None => (weights[variable].map(f64::from), basis.has(variable, RAISED)),
        };
        let places: Vec<_> = self.variables().map(place).collect();
        self.engine.set_members(|own| places[own]);
        gone
    }
}
