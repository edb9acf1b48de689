//! From an interior optimum to an optimal basis, by the pushes of Megiddo, Bixby and Saltzman.
//!
//! The point is first made complementary: each variable is put on a bound, or has its reduced cost cleared. Dual pushes
//! then clear the reduced costs of basic variables, and primal pushes move the nonbasic ones onto bounds. Neither
//! changes the objective. What rounding leaves undone is a few iterations for the simplex method.

use super::state::basis::Verdict;
use super::{Engine, State};
use crate::tolerance::{CROSSOVER_PIVOT, CROSSOVER_START_PIVOT};
use crate::{LimitReason, Stage};

/// The values and the reduced costs of all variables, scaled.
struct Pushed {
    values: Vec<f64>,
    prices: Vec<f64>,
}

/// Harris's two passes over `(room, rate, item)`: among those that block within the tolerance, the fastest.
fn first_to_block<T>(
    candidates: impl Iterator<Item = (f64, f64, T)> + Clone,
    longest: f64,
    tolerance: f64,
) -> Option<(f64, T)> {
    let candidates = candidates.filter(|(_, rate, _)| *rate > CROSSOVER_PIVOT);
    let reach =
        candidates.clone().fold(longest, |reach, (room, rate, _)| reach.min((room.max(0.0) + tolerance) / rate));
    let blocking = candidates.filter(|(room, rate, _)| reach < longest && *room <= reach * rate);
    blocking.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(room, rate, item)| (room.max(0.0) / rate, item))
}

impl Engine {
    /// Sets the basis from values and duals in the problem's own units.
    pub fn cross_over(&mut self, values: &[f64], duals: &[f64]) -> Result<(), LimitReason> {
        self.budget.stage = Stage::Crossover;
        let mut point = self.scaled_point(values, duals);
        let weights = self.make_complementary(&mut point);
        self.choose_start(&point, &weights);
        let mut positions: Vec<usize> =
            (0..self.rows).filter(|at| point.prices[self.basic[*at] as usize] != 0.0).collect();
        positions.sort_by(|a, b| weights[self.basic[*a] as usize].total_cmp(&weights[self.basic[*b] as usize]));
        for position in positions {
            self.repeat_until_done(&mut point, |engine, point| engine.push_price(position, point))?;
        }
        let is_loose = |variable: &usize| {
            self.states[*variable] != State::Basic && point.values[*variable] != self.resting_value(*variable)
        };
        let mut loose: Vec<usize> = (0..self.variables()).filter(is_loose).collect();
        loose.sort_by(|a, b| weights[*a].total_cmp(&weights[*b]));
        for variable in loose {
            self.repeat_until_done(&mut point, |engine, point| engine.push_value(variable, point))?;
        }
        self.rest_all();
        self.factorized = false;
        Ok(())
    }

    fn priced(&self, variable: usize, duals: &[f64]) -> f64 {
        self.matrix.get(variable).map(|(row, entry)| entry * duals[row]).sum()
    }

    fn scaled_point(&self, values: &[f64], duals: &[f64]) -> Pushed {
        let mut values: Vec<f64> =
            values.iter().zip(&self.scaling.columns).map(|(value, scale)| value / scale).collect();
        values.resize(self.variables(), 0.0);
        for column in 0..self.columns {
            self.matrix.get(column).for_each(|(row, entry)| values[self.columns + row] -= entry * values[column]);
        }
        let duals: Vec<f64> =
            duals.iter().zip(&self.scaling.rows).map(|(dual, scale)| dual / scale * self.scaling.cost).collect();
        let prices = (0..self.variables()).map(|variable| self.posed.costs[variable] - self.priced(variable, &duals));
        Pushed { values, prices: prices.collect() }
    }

    /// Returns each variable's claim to be basic: its distance from its bounds over its reduced cost.
    fn make_complementary(&self, point: &mut Pushed) -> Vec<f64> {
        let weigh = |(variable, (value, price)): (usize, (&mut f64, &mut f64))| {
            let (lower, upper) = (self.posed.lower[variable], self.posed.upper[variable]);
            *value = value.max(lower).min(upper);
            let (bound, side) = if *value - lower <= upper - *value { (lower, 1.0) } else { (upper, -1.0) };
            let (distance, pull) = ((*value - bound).abs(), (side * *price).max(1e-20));
            if lower == upper {
                return 0.0;
            } else if distance < pull {
                *value = bound;
            } else {
                *price = 0.0;
            }
            distance.max(1e-20) / pull
        };
        point.values.iter_mut().zip(&mut point.prices).enumerate().map(weigh).collect()
    }

    /// Takes as many of the variables with no reduced cost as are safely independent, and fills up with logicals.
    fn choose_start(&mut self, point: &Pushed, weights: &[f64]) {
        let mut chosen: Vec<u32> =
            (0..self.variables() as u32).filter(|variable| weights[*variable as usize] >= 1.0).collect();
        // Logicals cannot depend on each other, and cost nothing in the factors.
        let rank = |variable: &u32| {
            if *variable as usize >= self.columns { f64::INFINITY } else { weights[*variable as usize] }
        };
        if chosen.len() > self.rows {
            chosen.select_nth_unstable_by(self.rows, |a, b| rank(b).total_cmp(&rank(a)).then(a.cmp(b)));
        }
        let empty_column = self.variables() as u32;
        chosen.resize(self.rows, empty_column);
        chosen.sort_unstable();
        self.basic = chosen;
        for attempt in 1.. {
            self.states.fill(State::Free);
            self.basic
                .iter()
                .filter(|variable| **variable != empty_column)
                .for_each(|variable| self.states[*variable as usize] = State::Basic);
            self.factorized = false;
            self.refresh(point);
            let weak = self.lu.weak_positions(CROSSOVER_START_PIVOT);
            if weak.is_empty() || attempt == 4 || self.budget.interrupt.is_due() {
                break;
            }
            weak.into_iter().for_each(|position| self.basic[position] = empty_column);
        }
    }

    /// Factorises, and gives each nonbasic variable the state of its value: `Free` between its bounds.
    fn refresh(&mut self, point: &Pushed) {
        self.refactorize();
        for variable in 0..self.variables() {
            let value = point.values[variable];
            match self.states[variable] {
                State::Basic => self.set_state(variable, State::Basic),
                _ if value == self.posed.lower[variable] => self.rest(variable, State::Lower),
                _ if value == self.posed.upper[variable] => self.rest(variable, State::Upper),
                _ => self.set_state(variable, State::Free),
            }
        }
    }

    /// A push whose pivot is in doubt is made again with fresh factors. One that is unusable is left to the clean-up.
    fn repeat_until_done(
        &mut self,
        point: &mut Pushed,
        push: impl Fn(&mut Self, &mut Pushed) -> Verdict,
    ) -> Result<(), LimitReason> {
        self.budget.work += std::mem::take(&mut self.lu.work);
        if self.budget.is_report_due() {
            self.budget.record(crate::control::Measures::default());
        }
        while push(self, point) == Verdict::Doubtful {
            self.refresh(point);
        }
        if self.should_refactorize() {
            self.refresh(point);
        }
        self.budget.exhausted().map_or(Ok(()), Err)
    }

    /// Brings the reduced cost of a basic variable to zero, or swaps it for the first variable that gets there.
    fn push_price(&mut self, position: usize, point: &mut Pushed) -> Verdict {
        let leaving = self.basic[position] as usize;
        let price = point.prices[leaving];
        if price == 0.0 {
            return Verdict::Sound;
        }
        self.compute_inverse_row(position);
        self.compute_pivot_row();
        let limits = self.pivot_row.iter().map(|(variable, entry)| {
            let (state, fall) = (self.states[variable], price.signum() * entry);
            let is_limited = if fall > 0.0 { state.may_rise() } else { state.may_fall() };
            (fall.signum() * point.prices[variable], if is_limited { fall.abs() } else { 0.0 }, (variable, entry))
        });
        let blocking = first_to_block(limits, price.abs(), self.tolerances.dual / 10.0);
        let step = blocking.map_or(price, |(step, _)| step.copysign(price));
        if let Some((_, (entering, by_row))) = blocking {
            self.compute_pivot_column(entering);
            let pivot = self.pivot_column.entries.find(position);
            let verdict = self.judge_pivot(pivot, by_row);
            if verdict != Verdict::Sound {
                return verdict;
            }
            let side = if point.values[leaving] == self.posed.upper[leaving] { State::Upper } else { State::Lower };
            self.exchange(position, side, entering, 0.0, pivot);
        }
        if step != 0.0 {
            self.pivot_row.iter().for_each(|(variable, entry)| point.prices[variable] -= step * entry);
        }
        point.prices[leaving] -= step;
        point.prices[self.basic[position] as usize] = 0.0;
        Verdict::Sound
    }

    /// Moves a nonbasic variable to its nearest bound, or swaps it for the first basic one that reaches its own.
    fn push_value(&mut self, entering: usize, point: &mut Pushed) -> Verdict {
        if self.states[entering] == State::Basic {
            return Verdict::Sound;
        }
        let (value, lower, upper) = (point.values[entering], self.posed.lower[entering], self.posed.upper[entering]);
        let (target, side) = if value - lower <= upper - value { (lower, State::Lower) } else { (upper, State::Upper) };
        let target = if target.is_finite() { target } else { 0.0 };
        let direction = (target - value).signum();
        self.compute_pivot_column(entering);
        let limits = self.pivot_column.entries.iter().map(|(position, entry)| {
            let (basic, falls) = (self.basic[position] as usize, direction * entry > 0.0);
            let bound = if falls { self.posed.lower[basic] } else { self.posed.upper[basic] };
            ((direction * entry).signum() * (point.values[basic] - bound), entry.abs(), (position, entry, bound))
        });
        let blocking = first_to_block(limits, (target - value).abs(), self.tolerances.primal / 10.0);
        let step = blocking.map_or(target - value, |(step, _)| direction * step);
        if let Some((_, (position, pivot, _))) = blocking {
            self.compute_inverse_row(position);
            self.inverse_row.entries.iter().for_each(|(row, entry)| self.scratch[row] = entry);
            let by_row = self.priced(entering, &self.scratch);
            self.inverse_row.entries.iter().for_each(|(row, _)| self.scratch[row] = 0.0);
            let verdict = self.judge_pivot(pivot, by_row);
            if verdict != Verdict::Sound {
                return verdict;
            }
        }
        self.pivot_column
            .entries
            .iter()
            .for_each(|(position, entry)| point.values[self.basic[position] as usize] -= step * entry);
        if let Some((_, (position, pivot, bound))) = blocking {
            point.values[entering] += step;
            point.values[self.basic[position] as usize] = bound;
            self.exchange(
                position,
                if direction * pivot > 0.0 { State::Lower } else { State::Upper },
                entering,
                0.0,
                pivot,
            );
        } else {
            point.values[entering] = target;
            self.rest(entering, side);
        }
        Verdict::Sound
    }
}
