//! Implied bound cuts: the variable bounds that probing has found, where the point violates them. See Hoffman and
//! Padberg, "Improving LP-representations of zero-one linear programs for branch-and-cut" (1991).

use super::Separator;
use crate::mip::probing::Implications;
use crate::tolerance::LEAST_EFFICACY;

impl Separator<'_, '_> {
    pub(super) fn separate_implied_bounds(&mut self, implications: &Implications) {
        for (side, variable_bounds) in implications.variable_bounds.iter_enumerated() {
            self.work += 2 * variable_bounds.len() as u64;
            let Some(variable_bound) =
                variable_bounds.iter().max_by(|a, b| a.at(self.point).total_cmp(&b.at(self.point)))
            else {
                continue;
            };
            if variable_bound.at(self.point) > side.sign() * self.point[side.column()] + LEAST_EFFICACY {
                self.propose(
                    vec![(side.column(), -side.sign()), (variable_bound.column, variable_bound.slope)],
                    -variable_bound.constant,
                );
            }
        }
    }
}
