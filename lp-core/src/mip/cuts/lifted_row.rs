//! Lifting by probing: if one value of a binary column leaves a row slack by at least `d`, the row holds with `d` more
//! on that value. See Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems"
//! (1994), who calls it coefficient improvement.
//!
//! This finds that a ramp limit, `p[t] - p[t - 1] <= r`, is `<= r * on[t]`. Cuts are lifted too, so over some rounds a
//! row takes in several columns.

use crate::mip::model::{Model, Row, Terms};
use crate::mip::probing::Implications;
use crate::mip::propagation::Domain;
use crate::mip::side::{Bound, Side};
use crate::mip::sparse_sum::SparseSum;
use crate::problem::integers::fractionality;
use crate::tolerance::{CANCELLATION, HUGE_BOUND, LEAST_CUT_FRACTION, LEAST_EFFICACY};

/// A longer row is not lifted.
const LONGEST_ROW: usize = 40;
/// A row with at most this many terms may be bounded by another such.
const LONGEST_PAIRED_ROW: usize = 12;
/// A column in more of those rows than this is not followed to them.
const MOST_PARTNERS: usize = 30;

/// `sign * row <= limit`.
#[derive(Clone, Copy)]
struct Inequality<'r> {
    row: &'r Row,
    sign: f64,
    limit: f64,
    /// At the point.
    slack: f64,
}

struct Lifter<'r> {
    inequalities: Vec<Inequality<'r>>,
    /// For each column, the inequalities that have it, with its coefficient.
    uses: Vec<Vec<(usize, f64)>>,
    sum: SparseSum,
    work: u64,
}

/// The lifted `rows` that `point` violates, each as `terms <= limit`, and the work. The domain must be at the root.
/// Lifted bounds go to the `implications`.
pub fn lifted_rows<'r>(
    model: &Model,
    domain: &mut Domain,
    implications: &mut Implications,
    rows: impl Iterator<Item = &'r Row>,
    point: &[f64],
    effort: u64,
) -> (Vec<(Terms, f64)>, u64) {
    let is_fractional = |&column: &usize| domain.is_binary(column) && fractionality(point[column]) > LEAST_CUT_FRACTION;
    let mut columns: Vec<usize> = model.integers.iter().copied().filter(is_fractional).collect();
    if columns.is_empty() {
        return (Vec::new(), 0);
    }
    columns.sort_by(|&a, &b| fractionality(point[b]).total_cmp(&fractionality(point[a])));
    let (mut lifter, most_work) = (Lifter::new(model, rows, point), domain.work + effort);
    // For each inequality: the trial that last looked at it, and the best lifting with its violation.
    let (mut seen, mut best) = (vec![None; lifter.inequalities.len()], vec![None; lifter.inequalities.len()]);
    for side in columns.into_iter().flat_map(Side::both) {
        if domain.work + lifter.work > most_work {
            break;
        }
        let low = domain.lower(side);
        let share = side.sign() * point[side.column()] - low;
        domain.open_level();
        let trial = Bound { side, lower: low + 1.0 };
        domain.assume(trial);
        if domain.probe() {
            // Only a bound that cuts the point off can make a row slacker than it is there.
            for bound in domain.changes().filter(|it| it.lower > it.side.sign() * point[it.side.column()]) {
                implications.offer_variable_bound(trial, bound, domain, point);
                for place in 0..lifter.uses[bound.side.column()].len() {
                    let (at, coefficient) = lifter.uses[bound.side.column()][place];
                    lifter.work += 2;
                    if coefficient * bound.side.sign() > 0.0 || seen[at].replace(side) == Some(side) {
                        continue;
                    }
                    let step = lifter.least_slack(at, domain);
                    let violation = step * share - lifter.inequalities[at].slack;
                    if violation > best[at].map_or(LEAST_EFFICACY, |(greatest, _, _)| greatest) {
                        best[at] = Some((violation, side, step));
                    }
                }
            }
        }
        domain.backtrack_to(0);
    }
    let lifted = lifter.inequalities.iter().zip(best).filter_map(|(inequality, best)| {
        let (_, side, step) = best?;
        lifter.sum.add_multiple(inequality.sign, &inequality.row.terms);
        lifter.sum.add(side.column(), step * side.sign());
        Some((lifter.sum.take(), inequality.limit + step * domain.lower(side)))
    });
    (lifted.collect(), lifter.work)
}

impl<'r> Lifter<'r> {
    fn new(model: &Model, rows: impl Iterator<Item = &'r Row>, point: &[f64]) -> Self {
        let (mut inequalities, mut uses) = (Vec::new(), vec![Vec::new(); model.costs.len()]);
        for (row, activity) in rows.zip(&point[model.costs.len()..]).filter(|(row, _)| row.terms.len() <= LONGEST_ROW) {
            for (sign, limit) in row.inequalities() {
                row.terms.iter().for_each(|&(column, entry)| uses[column].push((inequalities.len(), sign * entry)));
                inequalities.push(Inequality { row, sign, limit, slack: limit - sign * activity });
            }
        }
        let work = uses.iter().map(|list| 4 + 6 * list.len() as u64).sum();
        Self { inequalities, uses, sum: SparseSum::new(model.costs.len()), work }
    }

    /// How slack an inequality is at least within `domain`: by the bounds, or with the help of one other row.
    fn least_slack(&mut self, at: usize, domain: &Domain) -> f64 {
        let Inequality { row, sign, limit, .. } = self.inequalities[at];
        if row.lower == row.upper {
            return 0.0;
        }
        self.work += 10 + 3 * row.terms.len() as u64;
        let mut least = slack_within(row.terms.iter().map(|&(column, entry)| (column, sign * entry)), limit, domain);
        if row.terms.len() > LONGEST_PAIRED_ROW {
            return least;
        }
        // The other row must cancel a column, and tells more than that column's bound only if it has a second one too.
        let free = || row.terms.iter().filter(|term| !domain.is_fixed(term.0));
        for &(column, entry) in
            free().filter(|term| self.uses[term.0].len() <= MOST_PARTNERS && !domain.is_binary(term.0))
        {
            for &(other, its_entry) in self.uses[column].iter().filter(|it| it.0 != at && it.1 * sign * entry > 0.0) {
                let (partner, factor) = (self.inequalities[other], sign * entry / its_entry);
                if partner.row.terms.len() > LONGEST_PAIRED_ROW {
                    continue;
                }
                self.work += 4 * (row.terms.len() + partner.row.terms.len()) as u64;
                if free().any(|term| term.0 != column && partner.row.terms.iter().any(|it| it.0 == term.0)) {
                    self.sum.add_multiple(sign, &row.terms);
                    self.sum.add_multiple(-factor * partner.sign, &partner.row.terms);
                    least =
                        least.max(slack_within(self.sum.take().into_iter(), limit - factor * partner.limit, domain));
                }
            }
        }
        least
    }
}

/// The least slack of `terms <= limit` within the bounds, less what rounding may have added.
fn slack_within(terms: impl Iterator<Item = (usize, f64)>, limit: f64, domain: &Domain) -> f64 {
    let greatest = terms.map(|(column, entry)| -entry.abs() * domain.lower(Side::of(column, -entry)));
    let (sum, magnitude) =
        greatest.fold((0.0, limit.abs()), |(sum, magnitude), term| (sum + term, magnitude + term.abs()));
    if magnitude < HUGE_BOUND { limit - sum - CANCELLATION * magnitude } else { f64::NEG_INFINITY }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Problem, Sense};

    #[test]
    fn a_ramp_limit_takes_in_whether_the_unit_is_on() {
        let mut problem = Problem::empty(Sense::Minimize);
        let [on, output, before] = [1.0, 20.0, 20.0].map(|upper| problem.add_column(0.0, 0.0, upper, &[]).unwrap());
        problem.set_integer(on, true).unwrap();
        problem.add_row(f64::NEG_INFINITY, 0.0, &[(output, 1.0), (on, -20.0)]).unwrap();
        problem.add_row(f64::NEG_INFINITY, 5.0, &[(output, 1.0), (before, -1.0)]).unwrap();
        let model = Model::new(&problem);
        let mut domain = Domain::new(&model);
        assert!(domain.propagate());
        let (mut implications, point) = (Implications::new(&model, &domain), [0.25, 5.0, 0.0, 0.0, 5.0]);
        let (lifted, _) = lifted_rows(&model, &mut domain, &mut implications, model.rows.iter(), &point, 1 << 20);
        let [(terms, limit)] = &lifted[..] else { panic!("{lifted:?}") };
        let mut row = [0.0; 3];
        terms.iter().for_each(|&(column, entry)| row[column] = entry);
        assert!((row[on] + 5.0).abs() < 1e-6 && (row[output], row[before]) == (1.0, -1.0) && limit.abs() < 1e-6);
    }
}
