//! The bound-flipping (long-step) ratio test of the dual simplex, CHUZC, with Harris's tolerances. See Fourer, "Notes
//! on the dual simplex method" (1994), and Koberstein (2005), section 6.2.
//!
//! As the dual step grows, the reduced costs of nonbasic variables reach zero one by one. A variable with two bounds
//! can be passed by flipping it to the other, which lowers the slope of the dual objective by its entry times its
//! range. The step ends where the slope turns negative. Breakpoints that lie within the tolerance of each other form a
//! group, and the largest entry of the last group becomes the pivot.

use crate::linalg::sparse::Packed;
use crate::simplex::state::{Bounds, State};
use crate::tolerance::LONG_STEP_PIVOT_SHARE;

/// A list of breakpoints this short is sorted as it is.
const SHORT: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
struct Breakpoint {
    variable: u32,
    /// The magnitude of the variable's entry in the pivot row.
    size: f64,
    /// The dual step at which its reduced cost reaches zero.
    step: f64,
}

/// The pivot row, with all that the test needs to know of its variables.
pub struct PivotRow<'a> {
    pub entries: &'a Packed,
    /// By how much the leaving variable is above its upper bound, or (if negative) below its lower bound.
    pub excess: f64,
    pub states: &'a [State],
    pub reduced_costs: &'a [f64],
    pub bounds: &'a Bounds,
    pub least_pivot: f64,
    pub tolerance: f64,
}

impl PivotRow<'_> {
    /// By how much passing `breakpoint` lowers the slope.
    #[inline(always)]
    fn slope_loss(&self, breakpoint: &Breakpoint) -> f64 {
        let variable = breakpoint.variable as usize;
        breakpoint.size * self.bounds.range(variable)
    }
}

#[derive(Clone, Debug, Default)]
pub struct BoundFlippingRatioTest {
    breakpoints: Vec<Breakpoint>,
    /// The start of each group that was reached, and the place of its largest entry.
    groups: Vec<(usize, usize)>,
    passed: usize,
}

impl BoundFlippingRatioTest {
    /// The variables that the last choice passed, which must flip to their other bounds.
    pub fn flips(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.breakpoints[..self.passed].iter().map(|breakpoint| breakpoint.variable as usize)
    }

    /// The entering variable, or `None` if nothing limits the dual step.
    pub fn choose(&mut self, row: &PivotRow<'_>) -> Option<usize> {
        self.passed = 0;
        self.find_breakpoints(row);
        self.breakpoints.sort_unstable_by(|a, b| a.step.total_cmp(&b.step));
        self.form_groups(row);

        let size = |&(_, largest): &(usize, usize)| self.breakpoints[largest].size;
        let enough = (LONG_STEP_PIVOT_SHARE * self.groups.iter().map(size).fold(0.0, f64::max)).min(1.0);
        let &(start, largest) = self.groups.iter().rev().find(|group| size(group) >= enough)?;
        self.passed = start;
        Some(self.breakpoints[largest].variable as usize)
    }

    /// Lists the breakpoints, but for those beyond a horizon by which the slope is known to have turned negative.
    #[inline(never)]
    fn find_breakpoints(&mut self, row: &PivotRow<'_>) {
        self.breakpoints.clear();
        let (sign, least, tolerance) = (row.excess.signum(), row.least_pivot, row.tolerance);
        let (mut horizon, mut longest) = (f64::INFINITY, 2 * SHORT);
        for (variable, entry) in row.entries.iter() {
            // Nearly all variables fail this test, which needs neither their states nor a branch on a sign.
            let (size, reduced_cost) = (entry.abs(), row.reduced_costs[variable]);
            if reduced_cost.abs() > horizon * size + 2.0 * tolerance {
                continue;
            }
            let (state, entry) = (row.states[variable], sign * entry);
            if !((state.may_rise() & (entry > least)) | (state.may_fall() & (entry < -least))) {
                continue;
            }
            let slack = reduced_cost * 1_f64.copysign(entry);
            let breakpoint = Breakpoint { variable: variable as u32, size, step: slack / size };
            if row.slope_loss(&breakpoint) >= row.excess.abs() {
                horizon = horizon.min((slack + tolerance).max(0.0) / size);
            }
            self.breakpoints.push(breakpoint);
            if self.breakpoints.len() >= longest {
                horizon = self.keep_reachable(row, horizon);
                longest = longest.max(2 * self.breakpoints.len());
            }
        }
        self.keep_reachable(row, horizon);
    }

    /// Cuts a long list down for as long as its nearest quarter turns the slope negative. Returns the new horizon.
    #[inline(never)]
    fn keep_reachable(&mut self, row: &PivotRow<'_>, mut horizon: f64) -> f64 {
        self.breakpoints.retain(|breakpoint| breakpoint.step <= horizon);
        while self.breakpoints.len() > SHORT {
            let (len, middle) = (self.breakpoints.len(), self.breakpoints.len() / 4);
            let (near, ..) = self.breakpoints.select_nth_unstable_by(middle, |a, b| a.step.total_cmp(&b.step));
            if near.iter().map(|breakpoint| row.slope_loss(breakpoint)).sum::<f64>() < row.excess.abs() {
                break;
            }
            let reaches = near.iter().map(|near| near.step + row.tolerance / near.size);
            horizon = horizon.min(reaches.fold(0.0, f64::max));
            self.breakpoints.retain(|breakpoint| breakpoint.step <= horizon);
            if self.breakpoints.len() > len / 2 {
                break;
            }
        }
        horizon
    }

    fn form_groups(&mut self, row: &PivotRow<'_>) {
        self.groups.clear();
        let (mut slope, mut next) = (row.excess.abs(), 0);
        while next < self.breakpoints.len() && slope > 0.0 {
            let (start, mut largest, mut reach) = (next, next, f64::INFINITY);
            while let Some(breakpoint) = self.breakpoints.get(next).filter(|point| next == start || point.step <= reach)
            {
                reach = reach.min((breakpoint.step + row.tolerance / breakpoint.size).max(0.0));
                slope -= row.slope_loss(breakpoint);
                if breakpoint.size > self.breakpoints[largest].size {
                    largest = next;
                }
                next += 1;
            }
            self.groups.push((start, largest));
        }
    }
}
