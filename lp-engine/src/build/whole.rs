//! Whether objectives take only whole values, so that their front has finitely many points, a whole step apart.

use super::built::Built;
use crate::reformulate::matrix::{Terms, entries};
use crate::schema::{Helper, ItemId};

fn is_whole(number: f64) -> bool {
    number.is_infinite() || number.fract() == 0.0
}

impl Built<'_> {
    /// The first objective that cannot be shown to be whole at every point of the front.
    pub(super) fn fractional_objective(&self) -> Option<ItemId> {
        let (columns, goals) = (self.whole_columns(), self.goals());
        let fractional =
            goals.iter().find(|goal| goal.terms().iter().any(|&(column, cost)| !(columns[column] && is_whole(cost))));
        fractional.map(|goal| goal.objective.item)
    }

    fn whole_columns(&self) -> Vec<bool> {
        let (store, problem, goals) = (self.store(), self.stated(), self.goals());
        let (terms, columns) = (Terms::new(problem, |_| true), 0..problem.num_columns());
        let mut whole: Vec<bool> = columns.clone().map(|column| problem.is_integer(column)).collect();
        let follows = |column: usize, whole: &[bool]| {
            // Such a row can stop the column only at a whole number.
            let is_whole_row = |(row, factor): (usize, f64)| {
                let mut others = terms.of(row).iter().filter(|term| term.0 != column);
                factor.abs() == 1.0
                    && is_whole(problem.row_lower()[row])
                    && is_whole(problem.row_upper()[row])
                    && others.all(|&(other, factor)| whole[other] && is_whole(factor))
            };
            let is_equation = |row: usize| problem.row_lower()[row] == problem.row_upper()[row];
            let (mut rows, bounds) =
                (entries(problem, column), [problem.column_lower()[column], problem.column_upper()[column]]);
            if let Some((helper, Helper::Extreme(_))) = store.helper(column) {
                return rows.filter(|entry| store.defined_by(entry.0) == Some(helper)).all(is_whole_row);
            }
            let is_traded = goals.iter().map(|goal| goal.sign() * goal.cost(column)).product::<f64>() < 0.0;
            let is_pushed_to_an_end = !is_traded && rows.clone().all(is_whole_row);
            bounds.into_iter().all(is_whole) && (bounds[0] == bounds[1] || is_pushed_to_an_end)
                || rows.any(|entry| is_equation(entry.0) && is_whole_row(entry))
        };
        loop {
            let mut has_grown = false;
            // A chain of equations may run either way.
            for column in columns.clone().chain(columns.clone().rev()) {
                if !whole[column] && follows(column, &whole) {
                    (whole[column], has_grown) = (true, true);
                }
            }
            if !has_grown {
                return whole;
            }
        }
    }
}
