//! Rounding an optimum of the relaxation.

use crate::mip::End;
use crate::mip::propagation::{side_of, sign_of};
use crate::mip::relaxation::Relaxed;
use crate::mip::search::{Search, Vertex};
use crate::problem::integers::{floor, nearest};
use crate::tolerance::{HUGE_BOUND, INTEGRALITY, WHOLE_BOUND};

/// Rounding with propagation gives up after this many values that failed.
const MOST_FAILURES: usize = 20;
/// Fixing the columns one by one may take this many passes' worth of work.
pub const FIXING_PASSES: u64 = 300;

impl Search<'_, '_> {
    /// Rounds each fractional column in a direction in which no row can stop it, if all have one.
    pub fn round_by_locks(&mut self, vertex: &Vertex) {
        let model = self.model;
        if vertex.fractional.iter().any(|&column| !model.locks[column].contains(&0)) {
            return;
        }
        let mut point = vertex.point.clone();
        for &column in &vertex.fractional {
            let goes_up = model.locks[column][0] == 0 && (model.locks[column][1] > 0 || model.costs[column] < 0.0);
            point[column] = floor(point[column]) + f64::from(goes_up);
        }
        if vertex.fractional.is_empty() {
            self.offer(&point);
        } else if self.domain.level() == 0 || model.cost_of(&point) <= self.incumbent.cutoff(model) {
            self.offer_polished(point);
        }
    }

    /// Leaves the root solved.
    pub fn round_root(&mut self) -> Result<(), End> {
        let root = self.root.clone();
        self.round_by_locks(&root);
        if !self.propagate() {
            return Err(End::Finished);
        }
        // The fractional columns go the safer way first, and the others give way to them. A fixed charge is as locked
        // upwards as downwards, and yet is safer paid.
        let cost = self.incumbent.cost;
        for ties_go_up in [true, false] {
            let (mut targets, mut has_ties) = (root.point.clone(), false);
            for &column in &root.fractional {
                let ([up, down], value) = (self.model.locks[column], root.point[column]);
                has_ties |= up == down;
                targets[column] =
                    if up == down && !ties_go_up { nearest(value) } else { floor(value) + f64::from(up <= down) };
            }
            let mut order = root.fractional.clone();
            order.sort_by(|&a, &b| (targets[a] - root.point[a]).abs().total_cmp(&(targets[b] - root.point[b]).abs()));
            order.extend(&self.model.integers);
            self.fix_and_solve(&order, &targets)?;
            self.solve_root()?;
            if !has_ties || self.incumbent.cost < cost {
                break;
            }
        }
        Ok(())
    }

    /// Offers a solution after moving each column, the dearest first, as far down its cost as the rows let it alone.
    pub(super) fn offer_polished(&mut self, mut values: Vec<f64>) {
        let model = self.model;
        let mut activities: Vec<f64> = model.rows.iter().map(|row| row.activity(&values)).collect();
        let room = |column: usize, value: f64| {
            let side = side_of(column, model.costs[column]);
            sign_of(side) * value - self.domain.global_end(side)
        };
        let mut order: Vec<usize> =
            (0..model.costs.len()).filter(|&at| model.costs[at] != 0.0 && room(at, values[at]) > 0.0).collect();
        order.sort_by(|&a, &b| model.costs[b].abs().total_cmp(&model.costs[a].abs()));
        for column in order {
            let direction = -model.costs[column].signum();
            let allowed = |&(row, entry): &(usize, f64)| {
                let limit = if direction * entry > 0.0 { model.rows[row].upper } else { model.rows[row].lower };
                (limit - activities[row]) / (direction * entry)
            };
            let step = model.columns[column].iter().map(allowed).fold(room(column, values[column]), f64::min);
            let step = if model.integer[column] { floor(step + WHOLE_BOUND) } else { step };
            if step > INTEGRALITY && step < HUGE_BOUND {
                values[column] += direction * step;
                model.columns[column].iter().for_each(|&(row, entry)| activities[row] += entry * direction * step);
            }
        }
        self.budget.work += 3 * model.size;
        if model.cost_of(&values) <= self.incumbent.cutoff(model) {
            self.offer(&values);
        }
    }

    /// Fixes the integer columns in `order`, as near to their `targets` as propagation lets, and solves for the rest.
    pub(super) fn fix_and_solve(&mut self, order: &[usize], targets: &[f64]) -> Result<(), End> {
        self.aside(|search| {
            let (mut failures, most_work) = (0, search.budget.work + FIXING_PASSES * search.model.size);
            for &column in order {
                match search.fix_near(column, targets[column])? {
                    Some(is_at_target) if failures < MOST_FAILURES && search.budget.work < most_work => {
                        failures += usize::from(!is_at_target)
                    }
                    _ => return Ok(()),
                }
            }
            if search.model.integers.len() == search.model.costs.len() {
                search.offer_polished(search.domain.all_bounds().map(|(lower, _)| lower).collect());
            } else if let Relaxed::Optimal(_) = search.relax(Some(1000 + search.model.rows.len() as u64))? {
                search.offer(&search.relaxation.point());
            }
            Ok(())
        })
    }

    /// Fixes a column as near to `target` as its bounds let, or else next to that. Tells which, unless both fail.
    pub(super) fn fix_near(&mut self, column: usize, target: f64) -> Result<Option<bool>, End> {
        if self.domain.is_fixed(column) {
            return Ok(Some(true));
        }
        self.check_limits()?;
        let (value, level) = (self.domain.clamp(column, nearest(target)), self.domain.level());
        let (lower, upper) = self.domain.bounds(column);
        let other = if value == lower || (value < upper && target > value) { value + 1.0 } else { value - 1.0 };
        for attempt in [value, other] {
            self.domain.open_level();
            self.domain.fix(column, attempt);
            if self.domain.propagate() {
                return Ok(Some(attempt == value));
            }
            self.domain.backtrack_to(level);
        }
        Ok(None)
    }
}
