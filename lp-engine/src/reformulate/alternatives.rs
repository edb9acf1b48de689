//! `||` and `any` of constraints. A binary column chooses each alternative and switches its rows on, and the declared
//! row counts those that are chosen.

use lp_core::Problem;

use super::matrix::entries;
use crate::data::store::Store;
use crate::schema::{Helper, Kind};

/// Reads from the stated problem which rows belong to which alternative.
pub(super) fn trace(store: &mut Store, problem: &Problem) {
    let counts =
        |family: &&crate::Family| matches!(store.item(family.item).kind, Kind::Constraint { counts_choices: true, .. });
    let counting: Vec<usize> = store.rows().iter().filter(counts).flat_map(|family| family.positions.clone()).collect();
    if counting.is_empty() {
        return;
    }
    let mut switched = vec![Vec::new(); store.column_count()];
    for row in 0..store.row_count() {
        problem.indicator(row).into_iter().for_each(|it| switched[it.column].push(row));
    }
    let choices = store.helpers().filter(|(_, helper)| matches!(helper, Helper::Choice));
    let choices: Vec<usize> = choices.flat_map(|(family, _)| family.positions.clone()).collect();
    let forms = &mut store.forms;
    forms.declared_rows = vec![None; problem.num_rows()];
    forms.disjunctions.reserve(counting.len());
    for row in counting {
        forms.disjunctions.entry(row).or_default().is_met = problem.row_lower()[row] <= 0.0;
    }
    // An outer choice has its column before those inside it.
    for column in choices {
        let rows = std::mem::take(&mut switched[column]);
        let Some((counting, _)) = entries(problem, column).next() else { continue };
        let declared = forms.declared_rows[counting].unwrap_or(counting as u32);
        rows.iter().for_each(|row| forms.declared_rows[*row] = Some(declared));
        forms.disjunctions.entry(counting).or_default().alternatives.push((column, rows));
    }
}

/// A problem's rows at a point.
#[derive(Clone, Copy)]
pub(crate) struct RowsAt<'r> {
    pub store: &'r Store<'r>,
    pub problem: &'r Problem,
    pub activities: &'r [f64],
}

impl RowsAt<'_> {
    /// How far a row is within its limits, and the row that decides that: for alternatives, the tightest row of the
    /// one with most room. Those that have no row at all miss by one.
    pub fn margin(self, row: usize) -> (f64, usize) {
        let Some(disjunction) = self.store.forms.disjunctions.get(&row) else {
            let (activity, problem) = (self.activities[row], self.problem);
            return ((activity - problem.row_lower()[row]).min(problem.row_upper()[row] - activity), row);
        };
        let margins =
            disjunction.alternatives.iter().map(|(_, rows)| self.least_margin(rows).unwrap_or((f64::INFINITY, row)));
        let most = margins.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((-1.0, row));
        if disjunction.is_met { (f64::INFINITY, row) } else { most }
    }

    pub fn least_margin(self, rows: &[usize]) -> Option<(f64, usize)> {
        rows.iter().map(|row| self.margin(*row)).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Chooses, in each declared row, the alternative with most room.
    pub fn choose(self, values: &mut [f64]) {
        let forms = &self.store.forms;
        for &row in forms.disjunctions.keys().filter(|row| forms.declared_row(**row).is_none()) {
            self.choose_in(row, !self.store.is_switched_off(row, values), values);
        }
    }

    fn choose_in(self, row: usize, is_on: bool, values: &mut [f64]) {
        let Some(disjunction) = self.store.forms.disjunctions.get(&row) else { return };
        let rooms = disjunction
            .alternatives
            .iter()
            .map(|(column, rows)| (*column, self.least_margin(rows).map_or(f64::INFINITY, |it| it.0)));
        let best = rooms.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| is_on && !disjunction.is_met).map(|it| it.0);
        for (column, rows) in &disjunction.alternatives {
            values[*column] = f64::from(best == Some(*column));
            rows.iter().for_each(|row| self.choose_in(*row, best == Some(*column), values));
        }
    }
}

impl Store<'_> {
    /// The rows that speak for a declared one at a point: itself and its twin, or those of its chosen alternative.
    pub fn sides(&self, row: usize, values: &[f64]) -> impl Iterator<Item = usize> + use<> {
        let (mut chosen, is_plain) = (Vec::new(), !self.forms.disjunctions.contains_key(&row));
        if !is_plain {
            self.gather_chosen(row, values, &mut chosen);
        }
        is_plain.then_some(row).into_iter().chain(self.twin(row)).chain(chosen)
    }

    fn gather_chosen(&self, row: usize, values: &[f64], chosen: &mut Vec<usize>) {
        let Some(disjunction) = self.forms.disjunctions.get(&row) else { return chosen.push(row) };
        let taken = disjunction.alternatives.iter().filter(|(column, _)| values[*column] > 0.0 && !disjunction.is_met);
        let most = taken.max_by(|a, b| values[a.0].total_cmp(&values[b.0]));
        most.into_iter().flat_map(|(_, rows)| rows).for_each(|row| self.gather_chosen(*row, values, chosen));
    }
}
