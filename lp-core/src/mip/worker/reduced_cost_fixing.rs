//! Reduced-cost fixing, after Crowder, Johnson and Padberg, "Solving large-scale zero-one linear programming problems"
//! (1983).
//!
//! A column at its lower bound `l` with reduced cost `d > 0` satisfies `x <= l + (cutoff - lp_objective) / d` in every
//! better solution. Upper bounds mirror this. The root's reduced costs give global bounds, again at each new incumbent.

use super::Worker;
use crate::mip::relaxation::LpSolution;
use crate::mip::shared::{NonbasicColumn, Shared};
use crate::mip::side::{Bound, Side};
use crate::problem::integers::floor;
use crate::tolerance::{HUGE_BOUND, INTEGRALITY};

impl Worker<'_> {
    /// The integer columns that have a reduced cost at the optimum that the relaxation has just found.
    pub fn nonbasic_columns(&self, solution: &LpSolution) -> Vec<NonbasicColumn> {
        let nonbasic = |&column: &usize| {
            let reduced_cost = if self.domain.is_fixed(column) { 0.0 } else { self.relaxation.reduced_cost(column) };
            let side = Side::of(column, reduced_cost);
            let bound = Bound { side, lower: self.domain.lower(side) };
            let rests = reduced_cost != 0.0 && side.sign() * solution.point[column] == bound.lower;
            rests.then(|| NonbasicColumn { bound, reduced_cost: reduced_cost.abs() })
        };
        self.model.integers.iter().filter_map(nonbasic).collect()
    }

    /// The opposite bound of a column, if it is tighter than the global one.
    fn reduced_cost_bound(&self, shared: &Shared, lp_objective: f64, column: NonbasicColumn) -> Option<Bound> {
        let room = self.cutoff - lp_objective + shared.incumbent().margin(lp_objective);
        let upper = column.bound.lower + floor(room.max(0.0) / column.reduced_cost + INTEGRALITY);
        let bound = Bound { side: column.bound.side.opposite(), lower: -upper };
        (upper < HUGE_BOUND && self.domain.global_lower(bound.side) < bound.lower).then_some(bound)
    }

    /// Tightens the bounds of the node whose optimum the relaxation has just found.
    pub fn fix_by_reduced_costs(&mut self, shared: &Shared, solution: &LpSolution) {
        let columns = self.nonbasic_columns(solution).into_iter();
        let bounds: Vec<Bound> = columns.filter_map(|it| self.reduced_cost_bound(shared, solution.cost, it)).collect();
        bounds.into_iter().for_each(|bound| self.domain.assume(bound));
    }

    pub fn fix_by_root_reduced_costs(&mut self, shared: &Shared) {
        if self.cutoff.is_infinite() {
            return;
        }
        for &column in shared.root_nonbasic() {
            if let Some(bound) = self.reduced_cost_bound(shared, shared.root().cost, column) {
                self.domain.add_global_bound(bound);
            }
        }
    }
}
