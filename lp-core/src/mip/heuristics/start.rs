//! The MIP start: completes or repairs the user's initial values.

use super::SubMip;
use crate::Problem;
use crate::control::Budget;
use crate::mip::shared::{Candidate, Incumbent};
use crate::tolerance::INTEGER_FEASIBILITY;

/// The node limit of each attempt to complete or to repair the values.
const MOST_NODES: u64 = 200;
/// The work limit of each attempt, in passes over the model.
const PASSES: u64 = 5_000;

/// Offers the values if they are complete. Unless they are a solution, returns the sub-MIPs to try in turn: with the
/// unknown columns free, and then with those too that could mend a missed row.
pub fn try_start<'p>(
    problem: &'p Problem,
    start: &[f64],
    incumbent: &mut Incumbent<'_>,
    budget: &mut Budget,
) -> impl Iterator<Item = SubMip> + use<'p> {
    let within = |(column, &value): (usize, &f64)| {
        let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
        match problem.is_integer(column) {
            _ if !value.is_finite() => f64::NAN,
            true => value.round().max(lower.ceil()).min(upper.floor()),
            false => value.max(lower).min(upper),
        }
    };
    let values: Vec<f64> = start.iter().enumerate().map(within).collect();
    let mut partial = Vec::new();
    if !values.iter().all(|value| value.is_finite()) {
        partial.push(values.clone());
    }
    if !partial.is_empty() || !matches!(incumbent.offer(&values, budget), Candidate::Feasible(_)) {
        partial.extend(repairs(problem, values));
    }
    let objective_limit = incumbent.cost;
    partial.into_iter().filter_map(move |values| sub_mip(problem, &values, objective_limit))
}

/// Copies of the values with ever more columns unknown.
fn repairs(problem: &Problem, mut values: Vec<f64>) -> Vec<Vec<f64>> {
    let mut activities = vec![0.0; problem.num_rows()];
    for (column, value) in values.iter().enumerate() {
        problem.entries(column).for_each(|(row, entry)| activities[row] += entry * value);
    }
    // Positive above the upper limit, and negative below the lower. Rows with unknown columns are not missed.
    let miss = |(row, &activity): (usize, &f64)| {
        let miss = activity - activity.clamp(problem.row_lower()[row], problem.row_upper()[row]);
        if miss.abs() > INTEGER_FEASIBILITY { miss } else { 0.0 }
    };
    let misses: Vec<f64> = activities.iter().enumerate().map(miss).collect();
    // A missed row may be mended only through a neighbour, as when more of a product needs another set-up.
    let (mut is_loose, mut repairs) = (vec![false; problem.num_rows()], Vec::new());
    for _ in 0..2 {
        let may_help = |&column: &usize| {
            let (may_fall, may_rise) =
                (values[column] > problem.column_lower()[column], values[column] < problem.column_upper()[column]);
            let helps = |push: f64| (push > 0.0 && may_fall) || (push < 0.0 && may_rise);
            problem.entries(column).any(|(row, entry)| is_loose[row] || helps(entry * misses[row]))
        };
        let freed: Vec<usize> = (0..values.len()).filter(may_help).collect();
        let is_wider = freed.iter().any(|&column| problem.is_integer(column) && !values[column].is_nan());
        for column in freed {
            values[column] = f64::NAN;
            problem.entries(column).for_each(|(row, _)| is_loose[row] = true);
        }
        repairs.extend(is_wider.then(|| values.clone()));
    }
    repairs
}

/// The problem with the known integer columns fixed, unless there are none.
fn sub_mip(problem: &Problem, values: &[f64], objective_limit: f64) -> Option<SubMip> {
    let (mut fixed, mut is_any_known) = (problem.clone(), false);
    for (column, &value) in values.iter().enumerate().filter(|(at, value)| problem.is_integer(*at) && !value.is_nan()) {
        is_any_known |= fixed.set_column_bounds(column, value, value).is_ok();
    }
    let work = PASSES * (1000 + problem.num_nonzeros() + problem.num_columns()) as u64;
    is_any_known.then_some(SubMip { problem: fixed, nodes: MOST_NODES, work, objective_limit, hints: None })
}
