//! Gives every helper column the value that the modeller's own columns imply. The solver leaves one anywhere that costs
//! nothing, and a user's plan has none.

use lp_core::Problem;

use super::alternatives::RowsAt;
use super::matrix::entries;
use super::{epigraph, nonconvex};
use crate::data::store::Store;
use crate::schema::Helper;

/// Returns the activities. If `is_relaxed`, a helper that rests on binaries stays where the relaxation has it.
pub(crate) fn settle(store: &Store, problem: &Problem, values: &mut [f64], is_relaxed: bool) -> Vec<f64> {
    let mut activities = vec![0.0; problem.num_rows()];
    let add = |column: usize, value: f64, activities: &mut [f64]| {
        entries(problem, column).for_each(|(row, factor)| activities[row] += factor * value);
    };
    let first_helper = store.helpers().next().map_or(store.column_count(), |(family, _)| family.positions.start);
    (0..first_helper).for_each(|column| add(column, values[column], &mut activities));
    let mut choices = Vec::new();
    // A helper comes after those that its pieces or its argument hold.
    for (family, helper) in store.helpers() {
        for column in family.positions.clone() {
            match helper {
                Helper::Choice => {
                    choices.push(column);
                    continue;
                }
                Helper::Extreme(_) if is_relaxed && store.forms.picks.contains_key(&column) => {}
                Helper::Extreme(extreme) => {
                    let pieces = epigraph::pieces(store, problem, (family.item, extreme), column);
                    if let Some((row, value)) = epigraph::extreme_piece(pieces, extreme, &activities) {
                        values[column] = value.max(problem.column_lower()[column]);
                        nonconvex::pick(store, column, row, values);
                    }
                }
                Helper::Piecewise(_) => {
                    if let Some(line) =
                        store.forms.lines.get(&column).filter(|line| !is_relaxed || line.gates.is_empty())
                    {
                        values[column] =
                            line.fill_segments(activities[line.row] - problem.row_lower()[line.row], values);
                    }
                }
            }
            add(column, values[column], &mut activities);
        }
    }
    if problem.is_discrete() {
        RowsAt { store, problem, activities: &activities }.choose(values);
    }
    let rest = choices.into_iter().chain(store.column_count()..problem.num_columns());
    rest.for_each(|column| add(column, values[column], &mut activities));
    activities
}
