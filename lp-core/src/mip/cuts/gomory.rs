//! Gomory mixed-integer cuts: the MIR cut of a row of the simplex tableau. See Gomory, "An algorithm for the mixed
//! integer problem" (1960), and Balas, Ceria, Cornuéjols and Natraj, "Gomory cuts revisited" (1996).

use super::Separator;
use crate::problem::integers::fractionality;
use crate::tolerance::LEAST_CUT_FRACTION;

const MOST_TABLEAU_ROWS: usize = 200;

impl Separator<'_, '_> {
    /// Starts with the rows that are most fractional for their length.
    pub(super) fn separate_gomory(&mut self, effort: u64) {
        if !self.relaxation.has_tableau() {
            return;
        }
        let mut candidates: Vec<(f64, usize)> = Vec::new();
        for (position, (variable, weight)) in self.relaxation.members().enumerate() {
            let fraction = fractionality(self.point[variable]);
            if self.variables[variable].is_integer && fraction > LEAST_CUT_FRACTION {
                candidates.push((fraction * (1.0 - fraction) / weight, position));
            }
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let most_work = self.work + effort;
        for &(_, position) in candidates.iter().take(MOST_TABLEAU_ROWS) {
            if self.work > most_work {
                break;
            }
            let multipliers = self.relaxation.tableau_multipliers(position);
            let terms = self.sum_of_rows(&multipliers);
            self.cut_from(&terms, 1.0, true);
            self.cut_from(&terms, -1.0, true);
        }
    }
}
