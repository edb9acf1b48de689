//! The rows that are in the engine: those of the model that matter, and the cuts.
//!
//! A row of the model that has long been basic is *shelved*. It leaves the engine, and comes back when an optimum
//! violates it. Outside this module the rows keep their numbers: the model's, shelved or not, and then the cuts.

use std::sync::Arc;

use super::Relaxation;
use crate::mip::model::{Model, Row};
use crate::problem::{ByRow, RowIndex, retain_marked};
use crate::simplex::Multipliers;
use crate::tolerance::Feasibility;

/// A row may be shelved once it has been basic for this many solves.
const PATIENCE: u64 = 20;
/// Each time that it has had to come back, it must wait this many times as long.
const DISTRUST: u64 = 4;
/// Rows are shelved only if they make up this share of the engine's load. Each return costs a factorisation.
const WORTHWHILE_SHARE: f64 = 0.2;
/// A smaller model keeps all its rows.
const FEWEST_ROWS: usize = 100;
/// A row weighs as much as this many entries, beside its own.
const ROW_LOAD: usize = 8;

#[derive(Clone, Copy)]
struct Usage {
    /// The solve at which it was last nonbasic.
    last_needed: u64,
    patience: u64,
}

pub struct Rows {
    /// The row at each place of the engine.
    loaded: Vec<RowIndex>,
    /// Each with its activity at the last optimum.
    shelved: Vec<(RowIndex, f64)>,
    usage: ByRow<Usage>,
    solves: u64,
}

impl Rows {
    pub fn new(model: &Model) -> Self {
        let usage = vec![Usage { last_needed: 0, patience: PATIENCE }; model.rows.len()].into();
        Self { loaded: RowIndex::all(model.rows.len()).collect(), shelved: Vec::new(), usage, solves: 0 }
    }
}

impl Relaxation<'_> {
    pub fn loaded_rows(&self) -> usize {
        self.rows.loaded.len()
    }

    /// The number in the outside world of one of the engine's variables.
    pub(super) fn variable_of(&self, own: usize) -> usize {
        own.checked_sub(self.model.costs.len()).map_or(own, |place| self.model.activity_of(self.rows.loaded[place]))
    }

    /// Each variable that is in the engine, by its number there and outside.
    pub(super) fn variables(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.model.costs.len() + self.rows.loaded.len()).map(|own| (own, self.variable_of(own)))
    }

    /// Whether each cut is nonbasic.
    pub(super) fn cuts_are_tight(&self) -> impl Iterator<Item = bool> {
        let places = (self.model.costs.len()..).zip(&self.rows.loaded);
        places.filter(|(_, row)| row.get() >= self.model.rows.len()).map(|(own, _)| !self.engine.is_basic(own))
    }

    pub(super) fn renumbered(&self, mut multipliers: Multipliers) -> Multipliers {
        multipliers.iter_mut().for_each(|(row, _)| *row = self.rows.loaded[row.get()]);
        multipliers
    }

    /// The engine's point, with the activities of all rows.
    pub(super) fn engine_point(&self) -> Vec<f64> {
        let (columns, mut point) = (self.model.costs.len(), self.engine.point());
        let activities = point.split_off(columns);
        point.resize(columns + self.rows.loaded.len() + self.rows.shelved.len(), 0.0);
        for (row, activity) in self.rows.loaded.iter().copied().zip(activities).chain(self.rows.shelved.iter().copied())
        {
            point[self.model.activity_of(row)] = activity;
        }
        point
    }

    /// Notes which rows an optimum needs, and brings back those that it violates. Tells whether there were any.
    pub(super) fn recall_violated(&mut self) -> bool {
        let (model, Rows { loaded, shelved, usage, solves }) = (self.model, &mut self.rows);
        *solves += 1;
        for (_, &row) in (model.costs.len()..).zip(&*loaded).filter(|(own, _)| !self.engine.is_basic(*own)) {
            usage.get_mut(row).into_iter().for_each(|usage| usage.last_needed = *solves);
        }
        if shelved.is_empty() {
            return false;
        }
        let (point, mut violated) = (self.engine.point(), Vec::new());
        for (index, activity) in shelved {
            let row = &model.rows[*index];
            *activity = row.activity(&point);
            self.engine.budget.work += 2 + row.terms.len() as u64;
            let violation = (*activity - row.upper).max(row.lower - *activity);
            if violation > 0.0 && violation > Feasibility::USUAL.primal * row.norm().min(1.0) {
                violated.push(*index);
            }
        }
        self.exchange_rows(&[], &violated, &vec![true; self.cuts.len()], Vec::new());
        !violated.is_empty()
    }

    /// Brings back all rows.
    pub(super) fn recall_all(&mut self) {
        let all: Vec<RowIndex> = self.rows.shelved.iter().map(|it| it.0).collect();
        self.exchange_rows(&[], &all, &vec![true; self.cuts.len()], Vec::new());
    }

    /// The shelved rows for which `is_needed` holds.
    pub(super) fn shelved_where(&self, is_needed: impl Fn(RowIndex) -> bool) -> Vec<RowIndex> {
        self.rows.shelved.iter().map(|it| it.0).filter(|&row| is_needed(row)).collect()
    }

    /// The rows that it would pay to shelve now, among those for which `is_basic` holds.
    pub(super) fn idle_rows(&self, is_basic: impl Fn(usize, RowIndex) -> bool) -> Vec<RowIndex> {
        if self.doubts_objective || self.model.rows.len() < FEWEST_ROWS {
            return Vec::new();
        }
        let Rows { loaded, usage, solves, .. } = &self.rows;
        let is_idle = |&(own, row): &(usize, RowIndex)| {
            usage.get(row).is_some_and(|usage| solves - usage.last_needed >= usage.patience)
                && self.model.rows[row].lower < self.model.rows[row].upper
                && is_basic(own, row)
        };
        let idle: Vec<RowIndex> =
            (self.model.costs.len()..).zip(loaded.iter().copied()).filter(is_idle).map(|it| it.1).collect();
        if self.share_of(idle.iter().copied()) > WORTHWHILE_SHARE { idle } else { Vec::new() }
    }

    /// How much of the engine's load some of its rows make up.
    fn share_of(&self, rows: impl Iterator<Item = RowIndex>) -> f64 {
        let load = |row: RowIndex| ROW_LOAD + self.row(row).terms.len();
        let all = self.rows.loaded.iter().copied().map(load).sum::<usize>() + self.model.costs.len();
        rows.map(load).sum::<usize>() as f64 / all.max(1) as f64
    }

    pub fn share_of_cuts(&self) -> f64 {
        self.share_of((self.model.rows.len()..).take(self.cuts.len()).map(RowIndex::from))
    }

    /// Shelves the idle rows, if that pays. The relaxation must be solved again before its point is read.
    pub fn shelve_idle_rows(&mut self) {
        let idle = self.idle_rows(|own, _| self.engine.is_basic(own));
        self.exchange_rows(&idle, &[], &vec![true; self.cuts.len()], Vec::new());
    }

    /// Shelves and recalls rows of the model, keeps the cuts that stay, and adds new ones. Returns the cuts that go.
    pub(super) fn exchange_rows(
        &mut self,
        shelved: &[RowIndex],
        recalled: &[RowIndex],
        cut_stays: &[bool],
        added: Vec<Arc<Row>>,
    ) -> Vec<Arc<Row>> {
        if shelved.is_empty() && recalled.is_empty() && added.is_empty() && !cut_stays.contains(&false) {
            return Vec::new();
        }
        let (first_cut, rows) = (self.model.rows.len(), &mut self.rows);
        let mut stays = ByRow::from([&vec![true; first_cut], cut_stays].concat());
        shelved.iter().chain(recalled).for_each(|&row| stays[row] = false);
        let is_kept: Vec<bool> = rows.loaded.iter().map(|&row| stays[row]).collect();
        let new = recalled.iter().map(|&row| &self.model.rows[row]).chain(added.iter().map(|row| &**row));
        self.engine.replace_rows(&is_kept, new.map(|row| (row.lower, &row.terms[..], row.upper)));

        rows.shelved.retain(|it| stays[it.0]);
        rows.shelved.extend(shelved.iter().map(|&row| (row, 0.0)));
        for &row in recalled {
            rows.usage[row] =
                Usage { last_needed: rows.solves, patience: rows.usage[row].patience.saturating_mul(DISTRUST) };
        }
        retain_marked(&mut rows.loaded, &is_kept);
        rows.loaded.extend(recalled.iter().copied().chain(added.iter().map(|_| RowIndex::from(first_cut))));
        let cuts = rows.loaded.iter_mut().filter(|row| row.get() >= first_cut);
        cuts.zip(first_cut..).for_each(|(row, number)| *row = number.into());

        let mut stays = cut_stays.iter();
        let gone = self.cuts.extract_if(.., |_| stays.next() == Some(&false)).map(|cut| cut.row).collect();
        self.cuts.extend(added.into_iter().map(super::Cut::new));
        gone
    }
}
