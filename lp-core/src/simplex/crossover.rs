//! Crossover from an interior optimum to an optimal basis. See Megiddo, "On finding primal- and dual-optimal bases"
//! (1991), and Bixby and Saltzman, "Recovering an optimal LP basis from an interior point solution" (1994).
//!
//! The point is first made complementary: each variable is put on a bound, or has its reduced cost cleared. Dual pushes
//! then clear the reduced costs of basic variables, and primal pushes move the nonbasic ones onto bounds. Neither
//! changes the objective. What rounding leaves undone is a few iterations for the simplex method.

use super::Engine;
use super::state::{State, Verdict};
use crate::tolerance::{CROSSOVER_PIVOT, CROSSOVER_START_PIVOT};
use crate::{LimitReason, Stage};

/// The values and the reduced costs of all variables, scaled.
struct Point {
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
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
            (0..self.lp.rows).filter(|at| point.reduced_costs[self.basis.variable_at(*at)] != 0.0).collect();
        // In the model's own order, one push is mostly near the last, in the factors and in memory.
        positions.sort_by_key(|&position| self.basis.variable_at(position));
        for position in positions {
            self.repeat_until_done(&mut point, |engine, point| engine.push_dual(position, point))?;
        }
        let is_superbasic = |variable: &usize| {
            self.basis.state(*variable) != State::Basic && point.values[*variable] != self.resting_value(*variable)
        };
        for variable in (0..self.lp.variables()).filter(is_superbasic).collect::<Vec<_>>() {
            self.repeat_until_done(&mut point, |engine, point| engine.push_primal(variable, point))?;
        }
        self.basis.rest_all(&self.lp, &self.bounds);
        self.factors.invalidate();
        self.start();
        log::debug!("pushes: {} iterations", self.budget.iterations);
        if !self.is_primal_feasible() && !self.is_dual_feasible() {
            self.clean_up(&point);
        }
        Ok(())
    }

    /// An ill-conditioned basis, as long chains of storage rows give, magnifies the point's errors into huge
    /// violations, and a phase one would then wander far off. But the point's reduced costs are feasible for nearly the
    /// same costs. So the dual method works with those, and the primal method then with the true ones.
    fn clean_up(&mut self, point: &Point) {
        for (variable, &reduced_cost) in point.reduced_costs.iter().enumerate() {
            match self.basis.state(variable) {
                State::Basic => {}
                state => self.costs.shift_to(variable, if state.gain(reduced_cost) > 0.0 { 0.0 } else { reduced_cost }),
            }
        }
        self.run_dual(true);
        self.restore_original_problem();
        self.run_primal();
        self.restore_original_problem();
    }

    fn column_dot(&self, variable: usize, duals: &[f64]) -> f64 {
        self.lp.matrix.get(variable).map(|(row, entry)| entry * duals[row]).sum()
    }

    fn scaled_point(&self, values: &[f64], duals: &[f64]) -> Point {
        let mut values: Vec<f64> =
            values.iter().zip(&self.lp.scaling.columns).map(|(value, scale)| value / scale).collect();
        values.resize(self.lp.variables(), 0.0);
        for column in 0..self.lp.columns {
            self.lp.matrix.get(column).for_each(|(row, entry)| values[self.lp.columns + row] -= entry * values[column]);
        }
        let duals: Vec<f64> =
            duals.iter().zip(&self.lp.scaling.rows).map(|(dual, scale)| dual / scale * self.lp.scaling.cost).collect();
        let reduced_costs = (0..self.lp.variables())
            .map(|variable| self.costs.original()[variable] - self.column_dot(variable, &duals));
        Point { values, reduced_costs: reduced_costs.collect() }
    }

    /// Returns each variable's claim to be basic: its distance from its bounds over its reduced cost.
    fn make_complementary(&self, point: &mut Point) -> Vec<f64> {
        let weigh = |(variable, (value, reduced_cost)): (usize, (&mut f64, &mut f64))| {
            let (lower, upper) = self.bounds.original(variable);
            *value = value.max(lower).min(upper);
            let (bound, side) = if *value - lower <= upper - *value { (lower, 1.0) } else { (upper, -1.0) };
            let (distance, pull) = ((*value - bound).abs(), (side * *reduced_cost).max(1e-20));
            if lower == upper {
                return 0.0;
            } else if distance < pull {
                *value = bound;
            } else {
                *reduced_cost = 0.0;
            }
            distance.max(1e-20) / pull
        };
        point.values.iter_mut().zip(&mut point.reduced_costs).enumerate().map(weigh).collect()
    }

    /// Takes as many of the variables with no reduced cost as are safely independent, and fills up with logicals.
    fn choose_start(&mut self, point: &Point, weights: &[f64]) {
        let mut chosen: Vec<u32> =
            (0..self.lp.variables() as u32).filter(|variable| weights[*variable as usize] >= 1.0).collect();
        // Logicals cannot depend on each other, and cost nothing in the factors.
        let rank = |variable: &u32| {
            if *variable as usize >= self.lp.columns { f64::INFINITY } else { weights[*variable as usize] }
        };
        if chosen.len() > self.lp.rows {
            chosen.select_nth_unstable_by(self.lp.rows, |a, b| rank(b).total_cmp(&rank(a)).then(a.cmp(b)));
        }
        let empty_column = self.lp.empty_column();
        chosen.resize(self.lp.rows, empty_column);
        chosen.sort_unstable();
        for attempt in 1.. {
            let mut states = vec![State::Free; self.lp.variables()];
            chosen.iter().filter(|it| **it != empty_column).for_each(|it| states[*it as usize] = State::Basic);
            self.basis.assign(&states, &chosen, &self.lp, &self.bounds);
            self.factors.invalidate();
            self.refresh(point);
            let weak = self.factors.lu.weak_positions(CROSSOVER_START_PIVOT);
            if weak.is_empty() || attempt == 4 || self.budget.interrupt.is_due() {
                break;
            }
            chosen = self.basis.basic().to_vec();
            weak.into_iter().for_each(|position| chosen[position] = empty_column);
        }
    }

    /// Factorises, and gives each nonbasic variable the state of its value: `Free` between its bounds.
    fn refresh(&mut self, point: &Point) {
        self.refactorize();
        for variable in 0..self.lp.variables() {
            let value = point.values[variable];
            match self.basis.state(variable) {
                State::Basic => {}
                _ if value == self.bounds.original(variable).0 => {
                    self.basis.rest(variable, State::Lower, &self.lp, &self.bounds)
                }
                _ if value == self.bounds.original(variable).1 => {
                    self.basis.rest(variable, State::Upper, &self.lp, &self.bounds)
                }
                _ => self.basis.make_superbasic(variable, &self.lp),
            }
        }
    }

    /// A push whose pivot is in doubt is made again with fresh factors. One that is unusable is left to the clean-up.
    fn repeat_until_done(
        &mut self,
        point: &mut Point,
        push: impl Fn(&mut Self, &mut Point) -> Verdict,
    ) -> Result<(), LimitReason> {
        self.budget.work += std::mem::take(&mut self.factors.lu.work);
        if self.budget.is_report_due() {
            self.budget.record(crate::control::Measures::default());
        }
        while push(self, point) == Verdict::Doubtful {
            self.refresh(point);
        }
        if self.factors.should_refactorize(&self.lp) {
            self.refresh(point);
        }
        self.budget.exhausted().map_or(Ok(()), Err)
    }

    /// Brings the reduced cost of a basic variable to zero, or swaps it for the first variable that gets there.
    fn push_dual(&mut self, position: usize, point: &mut Point) -> Verdict {
        let leaving = self.basis.variable_at(position);
        let reduced_cost = point.reduced_costs[leaving];
        if reduced_cost == 0.0 {
            return Verdict::Sound;
        }
        self.compute_inverse_row(position);
        self.compute_pivot_row();
        let limits = self.vectors.pivot_row.iter().map(|(variable, entry)| {
            let (state, fall) = (self.basis.state(variable), reduced_cost.signum() * entry);
            let is_limited = if fall > 0.0 { state.may_rise() } else { state.may_fall() };
            (
                fall.signum() * point.reduced_costs[variable],
                if is_limited { fall.abs() } else { 0.0 },
                (variable, entry),
            )
        });
        let blocking = first_to_block(limits, reduced_cost.abs(), self.tolerances.dual / 10.0);
        let step = blocking.map_or(reduced_cost, |(step, _)| step.copysign(reduced_cost));
        if let Some((_, (entering, by_row))) = blocking {
            let pivot = self.factors.lu.prepare_entering(self.lp.matrix.get(entering));
            let verdict = self.factors.judge_pivot(pivot, by_row);
            if verdict != Verdict::Sound {
                return verdict;
            }
            let side =
                if point.values[leaving] == self.bounds.original(leaving).1 { State::Upper } else { State::Lower };
            self.exchange(position, side, entering, 0.0, pivot);
        }
        if step != 0.0 {
            self.vectors.pivot_row.iter().for_each(|(variable, entry)| point.reduced_costs[variable] -= step * entry);
        }
        point.reduced_costs[leaving] -= step;
        point.reduced_costs[self.basis.variable_at(position)] = 0.0;
        Verdict::Sound
    }

    /// Moves a nonbasic variable to its nearest bound, or swaps it for the first basic one that reaches its own.
    fn push_primal(&mut self, entering: usize, point: &mut Point) -> Verdict {
        if self.basis.state(entering) == State::Basic {
            return Verdict::Sound;
        }
        let (value, lower, upper) =
            (point.values[entering], self.bounds.original(entering).0, self.bounds.original(entering).1);
        let (target, side) = if value - lower <= upper - value { (lower, State::Lower) } else { (upper, State::Upper) };
        let target = if target.is_finite() { target } else { 0.0 };
        let direction = (target - value).signum();
        self.compute_pivot_column(entering);
        let limits = self.vectors.pivot_column.entries.iter().map(|(position, entry)| {
            let (basic, falls) = (self.basis.variable_at(position), direction * entry > 0.0);
            let bound = if falls { self.bounds.original(basic).0 } else { self.bounds.original(basic).1 };
            ((direction * entry).signum() * (point.values[basic] - bound), entry.abs(), (position, entry, bound))
        });
        let blocking = first_to_block(limits, (target - value).abs(), self.tolerances.primal / 10.0);
        let step = blocking.map_or(target - value, |(step, _)| direction * step);
        if let Some((_, (position, pivot, _))) = blocking {
            let by_row = self.factors.lu.prepare_leaving(position);
            let verdict = self.factors.judge_pivot(pivot, by_row);
            if verdict != Verdict::Sound {
                return verdict;
            }
        }
        self.vectors
            .pivot_column
            .entries
            .iter()
            .for_each(|(position, entry)| point.values[self.basis.variable_at(position)] -= step * entry);
        if let Some((_, (position, pivot, bound))) = blocking {
            point.values[entering] += step;
            point.values[self.basis.variable_at(position)] = bound;
            self.exchange(
                position,
                if direction * pivot > 0.0 { State::Lower } else { State::Upper },
                entering,
                0.0,
                pivot,
            );
        } else {
            point.values[entering] = target;
            self.basis.rest(entering, side, &self.lp, &self.bounds);
        }
        Verdict::Sound
    }
}
