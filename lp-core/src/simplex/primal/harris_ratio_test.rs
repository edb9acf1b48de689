//! The primal ratio tests, which choose the leaving variable (CHUZR). The usual one is from Harris, "Pivot selection
//! methods of the Devex LP code" (1973). `None` means that the entering variable flips, or is unbounded.

use super::Primal;
use crate::simplex::state::State;
use crate::tolerance::LONG_STEP_PIVOT_SHARE;

/// A basic variable that stops the step, and the bound at which it does.
#[derive(Clone, Copy)]
pub struct Blocker {
    pub position: usize,
    pub side: State,
    pub pivot: f64,
}

/// A bound on the way of a basic variable.
#[derive(Clone, Copy)]
pub struct Breakpoint {
    blocker: Blocker,
    /// The step that reaches the bound.
    step: f64,
    /// The step that passes it by the tolerance.
    relaxed: f64,
}

impl Primal<'_> {
    /// Harris's test: the largest pivot among the bounds that are met before any is violated by the tolerance.
    pub(super) fn harris_blocker(&mut self, sign: f64, range: f64) -> Option<Blocker> {
        let engine = &*self.engine;
        let (least_pivot, tolerance) = (engine.factors.least_pivot(), engine.tolerances.primal);
        let mut reach = range;
        self.breakpoints.clear();
        for (position, pivot) in engine.vectors.pivot_column.entries.iter() {
            let (basic, falls, size) = (&engine.basic_values[position], sign * pivot > 0.0, pivot.abs());
            let room = std::hint::select_unpredictable(falls, basic.value - basic.lower, basic.upper - basic.value);
            if (room < reach * size) & (size > least_pivot) {
                let (step, relaxed) = (room / size, (room + tolerance).max(0.0) / size);
                let side = if falls { State::Lower } else { State::Upper };
                self.breakpoints.push(Breakpoint { blocker: Blocker { position, side, pivot }, step, relaxed });
                reach = reach.min(relaxed);
            }
        }
        if range <= reach {
            return None;
        }
        let reached = self.breakpoints.iter().filter(|point| point.step <= reach).map(|point| point.blocker);
        reached.max_by(|a, b| a.pivot.abs().total_cmp(&b.pivot.abs()))
    }

    /// The long-step test of phase one, after Maros, "A general Phase-I method in linear programming" (1986). It passes
    /// bounds for as long as the objective, which at first falls by `slope`, still falls.
    pub(super) fn long_step_blocker(&mut self, sign: f64, range: f64, mut slope: f64) -> Option<Blocker> {
        self.list_breakpoints(sign, range, slope);
        self.breakpoints.sort_unstable_by(|a, b| a.relaxed.total_cmp(&b.relaxed));
        let turn = self.breakpoints.iter().find(|point| {
            slope -= point.blocker.pivot.abs();
            slope <= self.engine.tolerances.dual
        });
        let reach = turn.map_or(f64::INFINITY, |point| point.relaxed);
        if range.is_finite() && range <= reach {
            return None;
        }
        let reached = self.breakpoints.iter().filter(|point| point.step <= reach);
        let largest = reached.clone().fold(0.0, |largest: f64, point| largest.max(point.blocker.pivot.abs()));
        let sound = reached.filter(|point| point.blocker.pivot.abs() >= LONG_STEP_PIVOT_SHARE * largest);
        let rank = |point: &Breakpoint| (point.step.max(0.0), point.blocker.pivot.abs());
        sound.reduce(|best, point| if rank(point) > rank(best) { point } else { best }).map(|point| point.blocker)
    }

    /// Bland's test: of the bounds that are met first, that of the variable with the least index.
    pub(super) fn first_blocker(&mut self, sign: f64, range: f64) -> Option<Blocker> {
        self.list_breakpoints(sign, range, 0.0);
        let reach = self.breakpoints.iter().fold(range, |reach, point| reach.min(point.relaxed));
        let reached = self.breakpoints.iter().filter(|point| point.step <= reach).map(|point| point.blocker);
        reached.min_by_key(|blocker| self.engine.basis.basic()[blocker.position])
    }

    /// Lists the bounds within `reach`, but may omit those beyond one that takes away the whole `slope`.
    fn list_breakpoints(&mut self, sign: f64, mut reach: f64, slope: f64) {
        let engine = &*self.engine;
        let (least_pivot, tolerance) = (engine.factors.least_pivot(), engine.tolerances.primal);
        self.breakpoints.clear();
        for (position, pivot) in engine.vectors.pivot_column.entries.iter().filter(|entry| entry.1.abs() > least_pivot)
        {
            let (basic, size) = (&engine.basic_values[position], pivot.abs());
            let (lower, upper) = ((State::Lower, basic.lower), (State::Upper, basic.upper));
            let (direction, near, far) = if sign * pivot > 0.0 { (-1.0, upper, lower) } else { (1.0, lower, upper) };
            let mut add = |(side, bound): (State, f64)| {
                let room = direction * (bound - basic.value);
                if room < reach * size {
                    let (step, relaxed) = (room / size, (room + tolerance).max(0.0) / size);
                    self.breakpoints.push(Breakpoint { blocker: Blocker { position, side, pivot }, step, relaxed });
                    reach = if size >= slope { reach.min(relaxed) } else { reach };
                }
            };
            let worsening = direction * self.phase_one.sign(position);
            if worsening < 0.0 {
                add(near);
            }
            if worsening <= 0.0 {
                add(far);
            }
        }
        self.breakpoints.retain(|point| point.step <= reach);
        self.engine.budget.work += 8 * self.breakpoints.len() as u64;
    }
}
