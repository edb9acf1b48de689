//! The dual ratio test, with bound flipping and Harris's tolerances.
//!
//! As the dual step grows, the reduced costs of nonbasic variables reach zero one by one. A variable with two bounds
//! can be passed by flipping it to the other, which lowers the slope of the dual objective by its entry times its
//! range. The step ends where the slope turns negative. Breakpoints that lie within the tolerance of each other form a
//! group, and the largest entry of the last group becomes the pivot.

use super::{Numbers, State};
use crate::sparse::Packed;
use crate::tolerance::LONG_STEP_PIVOT_SHARE;

#[derive(Clone, Copy, Debug, Default)]
struct Breakpoint {
    variable: u32,
    /// The magnitude of the variable's entry in the pivot row.
    size: f64,
    /// The dual step at which its reduced cost reaches zero.
    step: f64,
}

/// What the test is asked about.
pub struct Question<'a> {
    pub row: &'a Packed,
    /// By how much the leaving variable is above its upper bound, or (if negative) below its lower bound.
    pub excess: f64,
    pub states: &'a [State],
    pub reduced_costs: &'a [f64],
    pub bounds: &'a Numbers,
    pub least_pivot: f64,
    pub tolerance: f64,
}

impl Question<'_> {
    /// By how much passing `breakpoint` lowers the slope.
    #[inline(always)]
    fn drop(&self, breakpoint: &Breakpoint) -> f64 {
        let variable = breakpoint.variable as usize;
        breakpoint.size * (self.bounds.upper[variable] - self.bounds.lower[variable])
    }
}

#[derive(Clone, Debug, Default)]
pub struct RatioTest {
    eligible: Packed,
    breakpoints: Vec<Breakpoint>,
    /// The start of each group that was reached, and the place of its largest entry.
    groups: Vec<(usize, usize)>,
    passed: usize,
}

impl RatioTest {
    pub fn new(variables: usize) -> Self {
        Self { eligible: Packed::new(variables), ..Self::default() }
    }

    /// The variables that the last choice passed, which must flip to their other bounds.
    pub fn flips(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.breakpoints[..self.passed].iter().map(|breakpoint| breakpoint.variable as usize)
    }

    /// The entering variable, or `None` if nothing limits the dual step.
    pub fn choose(&mut self, question: &Question<'_>) -> Option<usize> {
        self.passed = 0;
        self.find_eligible(question);
        self.find_breakpoints(question);
        self.keep_reachable(question);
        self.breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        self.form_groups(question);

        let size = |&(_, largest): &(usize, usize)| self.breakpoints[largest].size;
        let enough = (LONG_STEP_PIVOT_SHARE * self.groups.iter().map(size).fold(0.0, f64::max)).min(1.0);
        let &(start, largest) = self.groups.iter().rev().find(|group| size(group) >= enough)?;
        self.passed = start;
        Some(self.breakpoints[largest].variable as usize)
    }

    /// Lists the variables whose move away from their bound would reduce the excess, with their signed entries.
    #[inline(never)]
    fn find_eligible(&mut self, question: &Question<'_>) {
        let (sign, least) = (question.excess.signum(), question.least_pivot);
        let mut eligible = self.eligible.refill();
        for (variable, entry) in question.row.iter() {
            let (state, entry) = (question.states[variable], sign * entry);
            eligible.push_if(
                (state.may_rise() & (entry > least)) | (state.may_fall() & (entry < -least)),
                variable,
                entry,
            );
        }
    }

    /// Lists the breakpoints, but for those beyond one that would turn the slope negative by itself.
    #[inline(never)]
    fn find_breakpoints(&mut self, question: &Question<'_>) {
        self.breakpoints.clear();
        let mut horizon = f64::INFINITY;
        for (variable, entry) in self.eligible.iter() {
            let (size, slack) = (entry.abs(), question.reduced_costs[variable] * 1_f64.copysign(entry));
            if slack <= horizon * size {
                let breakpoint = Breakpoint { variable: variable as u32, size, step: slack / size };
                if question.drop(&breakpoint) >= question.excess.abs() {
                    horizon = horizon.min((slack + question.tolerance).max(0.0) / size);
                }
                self.breakpoints.push(breakpoint);
            }
        }
        self.breakpoints.retain(|breakpoint| breakpoint.step <= horizon);
    }

    /// Cuts a long list down for as long as its nearest quarter turns the slope negative, so that little is left to sort.
    fn keep_reachable(&mut self, question: &Question<'_>) {
        const SHORT: usize = 32;
        while self.breakpoints.len() > SHORT {
            let (len, middle) = (self.breakpoints.len(), self.breakpoints.len() / 4);
            let (near, ..) = self.breakpoints.select_nth_unstable_by(middle, |a, b| a.step.total_cmp(&b.step));
            if near.iter().map(|breakpoint| question.drop(breakpoint)).sum::<f64>() < question.excess.abs() {
                return;
            }
            let horizon = near.iter().map(|near| near.step + question.tolerance / near.size).fold(0.0, f64::max);
            self.breakpoints.retain(|breakpoint| breakpoint.step <= horizon);
            if self.breakpoints.len() > len / 2 {
                return;
            }
        }
    }

    fn form_groups(&mut self, question: &Question<'_>) {
        self.groups.clear();
        let (mut slope, mut next) = (question.excess.abs(), 0);
        while next < self.breakpoints.len() && slope > 0.0 {
            let (start, mut largest, mut reach) = (next, next, f64::INFINITY);
            while let Some(breakpoint) = self.breakpoints.get(next).filter(|point| next == start || point.step <= reach)
            {
                reach = reach.min((breakpoint.step + question.tolerance / breakpoint.size).max(0.0));
                slope -= question.drop(breakpoint);
                if breakpoint.size > self.breakpoints[largest].size {
                    largest = next;
                }
                next += 1;
            }
            self.groups.push((start, largest));
        }
    }
}
