//! The choice of a pivot. Among equals the first is taken: the leftmost column, or the top row.

use num_traits::{One, Signed, Zero};

use super::tableau::{Row, Tableau};
use super::{Action, Rule, Variant};
use crate::textbook::fraction::Fraction;

/// The variables whose bounds (primal) or costs (dual) the lexicographic rule perturbs, by `e`, `e^2`, ... for a tiny
/// `e`, each with the sign of its perturbation. The perturbed problem has no ties, and so cannot cycle.
pub type Perturbation = Vec<(usize, Fraction)>;

/// Moves each basic variable away from the bound that it may be at.
pub fn perturb_values(tableau: &Tableau) -> Perturbation {
    let inward = |(row, &basic): (usize, &usize)| {
        let variable = tableau.basic(row);
        let is_at_upper = variable.upper.as_ref() == Some(&tableau.rows[row].value);
        (basic, if is_at_upper { -variable.orientation() } else { variable.orientation() })
    };
    tableau.basis.iter().enumerate().map(inward).collect()
}

/// Makes each reduced cost positive.
pub fn perturb_costs(tableau: &Tableau) -> Perturbation {
    tableau.candidates().map(|column| (column, tableau.variables[column].orientation())).collect()
}

pub struct Chooser<'a> {
    pub tableau: &'a Tableau,
    pub variant: Variant,
    pub perturbation: &'a Perturbation,
}

impl Chooser<'_> {
    /// The primal simplex step. Of two `objectives` the first counts infinitely more, as a multiple of M does.
    pub fn primal(&self, objectives: &[&Row]) -> Action {
        let cost = |column: usize| objectives.iter().map(move |objective| &objective.entries[column]);
        let improves = |column: &usize| cost(*column).find(|it| !it.is_zero()).is_some_and(Signed::is_negative);
        // The least score wins, and `None` is less than any.
        let score = |&column: &usize| -> Option<Vec<Fraction>> {
            match self.variant.rule {
                Rule::Bland => None,
                Rule::Dantzig => Some(cost(column).cloned().collect()),
                Rule::LargestImprovement => {
                    self.ratio_test(column).map(|(length, _)| cost(column).map(|it| it * &length).collect())
                }
                Rule::SteepestEdge => {
                    let square = Fraction::one() + squares(self.tableau.rows.iter().map(|row| &row.entries[column]));
                    Some(cost(column).map(|it| it * it.abs() / &square).collect())
                }
            }
        };
        let Some(column) = self.tableau.candidates().filter(improves).min_by_key(score) else {
            return Action::Optimal;
        };
        match self.ratio_test(column) {
            None => Action::Unbounded { column },
            Some((_, None)) => Action::Flip { column },
            Some((_, Some(row))) => {
                let to_upper = self.tableau.rows[row].entries[column].is_negative();
                Action::Pivot { row, column, to_upper: to_upper && !self.tableau.basic(row).is_fixed() }
            }
        }
    }

    /// How far a variable can rise, and the row that stops it, unless its own upper bound does.
    fn ratio_test(&self, column: usize) -> Option<(Fraction, Option<usize>)> {
        let tableau = self.tableau;
        let limit = |(at, row): (usize, &Row)| {
            let entry = Some(&row.entries[column]).filter(|entry| !entry.is_zero())?;
            let bound = if entry.is_positive() { Fraction::zero() } else { tableau.basic(at).upper.clone()? };
            Some(((&row.value - bound) / entry, Some(at)))
        };
        let own = tableau.variables[column].upper.clone().map(|upper| (upper, None));
        let tie_break = |row: &Option<usize>| {
            let shift = |at: usize| row.map_or_else(Fraction::zero, |row| self.ratio(row, at, column));
            // A fixed variable cannot be perturbed. It leaves first, and never returns.
            let may_stay = self.variant.lexicographic && row.is_none_or(|row| !tableau.basic(row).is_fixed());
            (
                may_stay,
                self.perturbed(shift),
                row.filter(|_| self.variant.rule == Rule::Bland).map(|it| tableau.basis[it]),
            )
        };
        least(own.into_iter().chain(tableau.rows.iter().enumerate().filter_map(limit)).collect(), tie_break)
    }

    /// The dual simplex step, for an objective whose reduced costs are all nonnegative.
    pub fn dual(&self, objective: &Row) -> Action {
        let tableau = self.tableau;
        let score = |&row: &usize| {
            let violation = tableau.violation(row).abs();
            match self.variant.rule {
                Rule::Bland => Some(Fraction::from_integer(tableau.basis[row].into())),
                Rule::Dantzig => Some(-violation),
                Rule::LargestImprovement => self.dual_ratio_test(row, objective).map(|(length, _)| -violation * length),
                Rule::SteepestEdge => {
                    // The slacks' columns hold the inverse of the basis.
                    let inverse = tableau.rows[row].entries.iter().zip(&tableau.variables);
                    let square = squares(inverse.filter(|(_, variable)| !variable.is_part()).map(|(entry, _)| entry));
                    Some(-&violation * violation / square)
                }
            }
        };
        let infeasible = (0..tableau.rows.len()).filter(|row| !tableau.violation(*row).is_zero());
        let Some(row) = infeasible.min_by_key(score) else { return Action::Optimal };
        let to_upper = tableau.violation(row).is_positive() && !tableau.basic(row).is_fixed();
        match self.dual_ratio_test(row, objective) {
            Some((_, column)) => Action::Pivot { row, column, to_upper },
            None => Action::Infeasible { row: Some(row) },
        }
    }

    /// Of the variables that move a row's basic one towards its bound, the one whose reduced cost reaches zero first.
    fn dual_ratio_test(&self, row: usize, objective: &Row) -> Option<(Fraction, usize)> {
        let (entries, side) = (&self.tableau.rows[row].entries, self.tableau.violation(row).signum());
        let helpful = self.tableau.candidates().filter(|column| entries[*column].signum() == side);
        let ratios = helpful.map(|column| (&objective.entries[column] / entries[column].abs(), column));
        least(ratios.collect(), |&column| self.perturbed(|at| self.tableau.rate(at, column) / entries[column].abs()))
    }

    fn ratio(&self, row: usize, above: usize, below: usize) -> Fraction {
        &self.tableau.rows[row].entries[above] / &self.tableau.rows[row].entries[below]
    }

    /// The coefficients of `e`, `e^2`, ... in a ratio, given what a unit of each perturbed variable adds to it.
    fn perturbed(&self, shift: impl Fn(usize) -> Fraction) -> Vec<Fraction> {
        let perturbation = self.perturbation.iter().filter(|_| self.variant.lexicographic);
        perturbation.map(|(at, sign)| shift(*at) * sign * self.tableau.variables[*at].orientation()).collect()
    }
}

/// The least of some ratios, with what it belongs to.
fn least<T, Key: Ord>(ratios: Vec<(Fraction, T)>, tie_break: impl Fn(&T) -> Key) -> Option<(Fraction, T)> {
    let least = ratios.iter().map(|(ratio, _)| ratio).min()?.clone();
    ratios.into_iter().filter(|(ratio, _)| *ratio == least).min_by_key(|(_, owner)| tie_break(owner))
}

fn squares<'a>(entries: impl Iterator<Item = &'a Fraction>) -> Fraction {
    entries.filter(|entry| !entry.is_zero()).map(|entry| entry * entry).sum()
}
