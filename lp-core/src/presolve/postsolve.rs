//! What each reduction leaves behind, and how it is undone for values, duals and basis.
//!
//! Duals are those of a minimisation: at least zero at a lower limit, with reduced costs `c - A'y`. Whatever rests
//! between equal bounds is given the side that its dual calls for, which later undos rely on.

use std::ops::Range;

use super::activity::Interval;
use crate::BasisStatus::{self, AtLower, AtUpper, Basic, Free};

/// Values, duals and basis.
pub struct Point {
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub columns: Vec<BasisStatus>,
    pub duals: Vec<f64>,
    pub rows: Vec<BasisStatus>,
}

/// A saved row or column: its places in the journal.
pub type Terms = Range<u32>;

/// Which ends of an interval a reduction moved inward.
#[derive(Clone, Copy)]
pub struct Tightened {
    pub lower: bool,
    pub upper: bool,
}

pub enum Record {
    /// A column left at a value. It has no status of its own if its bounds were equal.
    Fixed { column: u32, value: f64, cost: f64, status: Option<BasisStatus>, terms: Terms },
    /// A row gave a column bounds: a singleton row, or a doubleton equation with those of its partner.
    Bounded { row: u32, column: u32, entry: f64, tightened: Tightened, partner: Option<(u32, f64)> },
    /// A row could be met only with all its columns pushing it in one direction.
    Forced { row: u32, direction: f64, terms: Terms },
    /// A free column was eliminated by a row at its limit.
    Substituted {
        row: u32,
        column: u32,
        pivot: f64,
        limit: f64,
        direction: Option<f64>,
        cost: f64,
        row_terms: Terms,
        column_terms: Terms,
    },
    /// A singleton column with no cost widened its row.
    Slack { row: u32, column: u32, entry: f64, bounds: Interval, limits: Interval, terms: Terms },
    /// A column with no cost could go in a direction until all its rows were met. It starts from its other bound.
    Loose { column: u32, start: f64, direction: f64 },
    /// One of those rows.
    Satisfied { row: u32, column: u32, entry: f64, direction: f64, limit: f64, terms: Terms },
    /// A row was `ratio` times another.
    ParallelRow { kept: u32, gone: u32, ratio: f64, tightened: Tightened },
    /// A column, with its cost, was `ratio` times another, which took on the bounds of their sum.
    ParallelColumn { kept: u32, gone: u32, ratio: f64, bounds: [Interval; 2] },
    /// Two integer columns gave way to two others. This has no undo for duals.
    Rebased(Box<super::euclid::Basis>),
}

#[derive(Default)]
pub struct Journal {
    pub records: Vec<Record>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

/// The bound nearest to zero, if there is one.
pub fn resting_status(bounds: Interval) -> BasisStatus {
    if bounds == Interval::ALL { Free } else { BasisStatus::toward(bounds.lower.abs() - bounds.upper.abs()) }
}

pub fn resting_value(bounds: Interval, status: BasisStatus) -> f64 {
    if status == Free { 0.0 } else { bounds.end(status.direction()) }
}

impl Tightened {
    fn holds(self, status: BasisStatus) -> bool {
        (status == AtLower && self.lower) || (status == AtUpper && self.upper)
    }
}

impl Journal {
    pub fn save(&mut self, terms: impl Iterator<Item = (usize, f64)>) -> Terms {
        let start = self.values.len() as u32;
        for (index, value) in terms {
            self.indices.push(index as u32);
            self.values.push(value);
        }
        start..self.values.len() as u32
    }

    #[inline]
    pub fn term(&self, at: u32) -> (usize, f64) {
        (self.indices[at as usize] as usize, self.values[at as usize])
    }

    fn terms(&self, terms: &Terms) -> impl Iterator<Item = (usize, f64)> + Clone {
        terms.clone().map(|at| self.term(at))
    }

    fn dot(&self, terms: &Terms, dense: &[f64]) -> f64 {
        self.terms(terms).map(|(index, value)| value * dense[index]).sum()
    }

    pub fn undo(&self, point: &mut Point) {
        self.undo_all(point, true);
    }

    pub fn undo_values(&self, values: Vec<f64>, rows: usize) -> Vec<f64> {
        let (reduced_costs, columns) = (vec![0.0; values.len()], vec![Basic; values.len()]);
        let mut point = Point { values, reduced_costs, columns, duals: vec![0.0; rows], rows: vec![Basic; rows] };
        self.undo_all(&mut point, false);
        point.values
    }

    fn undo_all(&self, point: &mut Point, is_vertex: bool) {
        // The row that holds a loose column so far.
        let mut holding = None;
        for record in self.records.iter().rev() {
            // Only at a vertex does a status say where a value is.
            match *record {
                Record::Slack { row, .. } if !is_vertex => point.rows[row as usize] = Basic,
                Record::ParallelColumn { kept, .. } if !is_vertex => point.columns[kept as usize] = Basic,
                _ => {}
            }
            match *record {
                Record::Fixed { column, value, cost, status, ref terms } => {
                    let reduced_cost = cost - self.dot(terms, &point.duals);
                    point.set_column(column, value, reduced_cost, status.unwrap_or(BasisStatus::toward(-reduced_cost)));
                }
                Record::Bounded { row, column, entry, tightened, partner }
                    if tightened.holds(point.columns[column as usize]) =>
                {
                    point.return_bound(row as usize, column as usize, entry, partner);
                }
                Record::Forced { row, direction, ref terms } => {
                    point.unforce(row as usize, direction, self.terms(terms))
                }
                Record::Substituted { row, column, pivot, limit, direction, cost, ref row_terms, ref column_terms } => {
                    let dual = (cost - self.dot(column_terms, &point.duals)) / pivot;
                    point.set_column(column, (limit - self.dot(row_terms, &point.values)) / pivot, 0.0, Basic);
                    (point.duals[row as usize], point.rows[row as usize]) =
                        (dual, BasisStatus::toward(direction.unwrap_or(-dual)));
                }
                Record::Slack { row, column, entry, bounds, limits, ref terms } => {
                    point.restore_slack(row as usize, column, entry, bounds, limits, self.dot(terms, &point.values));
                }
                Record::Loose { column, start, direction } => {
                    let (value, status) =
                        if start.is_finite() { (start, BasisStatus::toward(-direction)) } else { (0.0, Free) };
                    point.set_column(column, value, 0.0, status);
                    holding = None;
                }
                Record::Satisfied { row, column, entry, direction, limit, ref terms } => {
                    let needed = (limit - self.dot(terms, &point.values)) / entry;
                    if direction * (needed - point.values[column as usize]) > 0.0 {
                        holding.replace(row as usize).into_iter().for_each(|earlier| point.rows[earlier] = Basic);
                        point.rows[row as usize] = BasisStatus::toward(-direction * entry);
                        point.set_column(column, needed, 0.0, Basic);
                    }
                }
                Record::ParallelRow { kept, gone, ratio, tightened } if tightened.holds(point.rows[kept as usize]) => {
                    let (kept, gone) = (kept as usize, gone as usize);
                    point.rows[gone] =
                        BasisStatus::toward(ratio * std::mem::replace(&mut point.rows[kept], Basic).direction());
                    point.duals[gone] = std::mem::take(&mut point.duals[kept]) / ratio;
                }
                Record::ParallelColumn { kept, gone, ratio, bounds } => point.split(kept, gone, ratio, bounds),
                Record::Rebased(ref basis) => basis.undo(&mut point.values),
                Record::Bounded { .. } | Record::ParallelRow { .. } => {}
            }
        }
    }
}

impl Point {
    fn set_column(&mut self, column: u32, value: f64, reduced_cost: f64, status: BasisStatus) {
        let column = column as usize;
        (self.values[column], self.reduced_costs[column], self.columns[column]) = (value, reduced_cost, status);
    }

    /// A column rests at a bound that it does not have. It becomes basic, and what gave it the bound rests instead.
    fn return_bound(&mut self, row: usize, column: usize, entry: f64, partner: Option<(u32, f64)>) {
        let pushes_row = entry * std::mem::replace(&mut self.columns[column], Basic).direction();
        let change = std::mem::take(&mut self.reduced_costs[column]) / entry;
        self.duals[row] += change;
        self.rows[row] = BasisStatus::toward(if partner.is_some() { -self.duals[row] } else { pushes_row });
        if let Some((partner, its_entry)) = partner {
            self.set_column(
                partner,
                self.values[partner as usize],
                -its_entry * change,
                BasisStatus::toward(-pushes_row * its_entry),
            );
        }
    }

    /// Gives the row the least dual that makes all its columns content where they are.
    fn unforce(&mut self, row: usize, direction: f64, terms: impl Iterator<Item = (usize, f64)> + Clone) {
        let needs = terms.clone().map(|(column, entry)| (direction * self.reduced_costs[column] / entry, column));
        let (size, decisive) =
            needs.fold((0.0, None), |most, (need, column)| if need > most.0 { (need, Some(column)) } else { most });
        for (column, entry) in terms {
            self.reduced_costs[column] -= entry * direction * size;
            self.columns[column] = BasisStatus::toward(direction * entry);
        }
        if let Some(column) = decisive {
            (self.reduced_costs[column], self.columns[column]) = (0.0, Basic);
            (self.duals[row], self.rows[row]) = (direction * size, BasisStatus::toward(-direction));
        }
    }

    /// `rest` is the activity of the row's other columns.
    fn restore_slack(&mut self, row: usize, column: u32, entry: f64, bounds: Interval, limits: Interval, rest: f64) {
        let reduced_cost = -entry * self.duals[row];
        if let side @ (AtLower | AtUpper) = self.rows[row] {
            let status = BasisStatus::toward(-side.direction() * entry);
            return self.set_column(column, resting_value(bounds, status), reduced_cost, status);
        }
        let status = resting_status(bounds);
        let activity = rest + entry * resting_value(bounds, status);
        if (limits.lower..=limits.upper).contains(&activity) && !limits.is_point() {
            return self.set_column(column, resting_value(bounds, status), reduced_cost, status);
        }
        let excess = if activity > limits.upper { 1.0 } else { -1.0 };
        self.set_column(column, (limits.end(excess) - rest) / entry, 0.0, Basic);
        self.rows[row] = BasisStatus::toward(excess);
    }

    fn split(&mut self, kept: u32, gone: u32, ratio: f64, [kept_bounds, gone_bounds]: [Interval; 2]) {
        let at = kept as usize;
        let (sum, reduced_cost, status) = (self.values[at], self.reduced_costs[at], self.columns[at]);
        let (mut kept_status, mut gone_status) = match status {
            AtLower | AtUpper => (status, BasisStatus::toward(ratio * status.direction())),
            Free => (resting_status(kept_bounds), resting_status(gone_bounds)),
            _ => (Basic, resting_status(gone_bounds)),
        };
        let mut gone_value = resting_value(gone_bounds, gone_status);
        let mut kept_value =
            if status == Basic { sum - ratio * gone_value } else { resting_value(kept_bounds, kept_status) };
        if !(kept_bounds.lower..=kept_bounds.upper).contains(&kept_value) {
            (kept_status, gone_status) = (BasisStatus::toward(kept_value - kept_bounds.upper), Basic);
            kept_value = resting_value(kept_bounds, kept_status);
            gone_value = (sum - kept_value) / ratio;
        }
        self.set_column(kept, kept_value, reduced_cost, kept_status);
        self.set_column(gone, gone_value, ratio * reduced_cost, gone_status);
    }
}
