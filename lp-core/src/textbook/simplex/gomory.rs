//! The fractional and mixed-integer cuts of Gomory (1958, 1960): inequalities that every integer solution meets, and
//! the basic solution does not.

use std::cmp::Reverse;

use num_traits::{One, Signed, Zero};

use super::tableau::{Kind, Row, Tableau, Variable};
use crate::textbook::fraction::{Fraction, fractional_part};

/// The row of the integer variable with the greatest fractional part, among the problem's own columns.
pub fn source(tableau: &Tableau) -> Option<usize> {
    let is_fractional = |row: &usize| {
        tableau.basic(*row).is_part() && tableau.basic(*row).is_integer && !tableau.rows[*row].value.is_integer()
    };
    (0..tableau.rows.len()).filter(is_fractional).min_by_key(|row| Reverse(fractional_part(&tableau.rows[*row].value)))
}

/// Adds the cut from the row `x + a . y = b`, with a slack of this `name`.
///
/// If all of `y` are integers, it is the fractional cut `frac(a) . y >= frac(b)`. Otherwise it is the mixed-integer
/// cut, which follows from `x <= floor(b)` or `x >= ceil(b)`.
pub fn add_cut(tableau: &mut Tableau, source: usize, name: String) {
    let row = &tableau.rows[source];
    let terms = || row.entries.iter().zip(&tableau.variables);
    let is_pure = terms().all(|(entry, variable)| entry.is_zero() || variable.is_integer || !variable.can_enter());
    let below = fractional_part(&row.value);
    let odds = &below / (Fraction::one() - &below);
    let coefficient = |(entry, variable): (&Fraction, &Variable)| match fractional_part(entry) {
        _ if !variable.can_enter() => Fraction::zero(),
        part if is_pure || (variable.is_integer && part <= below) => part,
        part if variable.is_integer => &odds * (Fraction::one() - part),
        _ if entry.is_negative() => -entry * &odds,
        _ => entry.clone(),
    };
    let cut = Row { entries: terms().map(|term| -coefficient(term)).collect(), value: -&below };
    tableau.add_row(cut, Variable::new(name, Kind::Cut, None, is_pure));
}

/// Removes the cuts that no longer bind, which keeps the tableau small.
pub fn drop_loose_cuts(tableau: &mut Tableau) {
    for row in (0..tableau.rows.len()).rev() {
        if tableau.basic(row).kind == Kind::Cut && tableau.rows[row].value.is_positive() {
            tableau.remove_row(row);
        }
    }
}
