//! What cutting planes need: rows of the inverse, and rows that come and go between runs.

use super::{BasicValue, Candidates, Checkpoint, Engine, RowMatrix, Solved, State};
use crate::linalg::lu::Lu;
use crate::linalg::sparse::{Lists, Packed};
use crate::transform::scaling::power_of_two;

impl Engine {
    /// The variable at each position, with an estimate of the squared length of its row of the inverse.
    pub fn members(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basic.iter().zip(&self.basic_values).map(|(&variable, basic)| (variable as usize, basic.weight))
    }

    /// The multipliers of the rows whose sum has a one for the variable at `position` and no other basic variable.
    pub fn tableau_multipliers(&mut self, position: usize) -> Vec<(usize, f64)> {
        self.compute_inverse_row(position);
        let variable = self.basic[position] as usize;
        let factor = match variable.checked_sub(self.columns) {
            Some(row) => self.scaling.rows[row].recip(),
            None => self.scaling.columns[variable],
        };
        self.unscaled_multipliers(self.inverse_row.entries.iter(), factor)
    }

    /// Drops the rows that are not kept, and adds rows `terms <= limit`, which start basic.
    ///
    /// If a dropped row was not basic, the basis must be set before the next run.
    pub fn replace_rows<'r>(&mut self, is_kept: &[bool], added: impl Iterator<Item = (&'r [(usize, f64)], f64)>) {
        let columns = self.columns;
        let stays = |variable: usize| variable < columns || is_kept.get(variable - columns) == Some(&true);
        let mut renumbered = vec![0; self.variables()];
        (0..self.variables()).filter(|&at| stays(at)).zip(0..).for_each(|(old, new)| renumbered[old] = new);
        let members = self.basic.iter().zip(&self.basic_values).filter(|(at, _)| stays(**at as usize));
        (self.basic, self.basic_values) = members.map(|(&at, &basic)| (renumbered[at as usize] as u32, basic)).unzip();
        retain(&mut self.states, stays);
        retain(&mut self.scaling.rows, |row| is_kept[row]);
        [&mut self.posed.costs, &mut self.posed.lower, &mut self.posed.upper]
            .into_iter()
            .for_each(|it| retain(it, stays));

        let (first_new, mut new_rows, mut new_columns) = (self.scaling.rows.len(), Lists::default(), Lists::default());
        for (terms, limit) in added {
            let scaled = terms.iter().map(|&(column, value)| (column, value * self.scaling.columns[column]));
            let scale = power_of_two(scaled.clone().fold(0.0, |largest, (_, it)| it.abs().max(largest)).recip());
            new_rows.add(scaled.map(|(column, value)| (column, value * scale)));
            self.scaling.rows.push(scale);
            self.basic.push(self.states.len() as u32);
            self.basic_values.push(BasicValue { weight: 1.0, ..BasicValue::default() });
            self.states.push(State::Basic);
            self.posed.costs.push(0.0);
            self.posed.lower.push(-limit * scale);
            self.posed.upper.push(f64::INFINITY);
        }
        new_columns.transpose(&new_rows, columns, 0);
        self.rows = self.scaling.rows.len();
        let mut matrix = Lists::with_capacity(self.variables() + 1, self.matrix.size() + new_rows.size() + self.rows);
        for column in 0..columns {
            let old = self.matrix.get(column).map(|(row, value)| {
                (is_kept[row], if is_kept[row] { renumbered[columns + row] - columns } else { 0 }, value)
            });
            matrix.add_kept(old.chain(new_columns.get(column).map(|(row, value)| (true, first_new + row, value))));
        }
        (0..self.rows).for_each(|row| matrix.add(std::iter::once((row, 1.0))));
        matrix.open(0);
        self.matrix = matrix;
        self.fit_to_rows();
    }

    /// Makes anew all that depends on the number of rows.
    fn fit_to_rows(&mut self) {
        let (rows, variables) = (self.rows, self.variables());
        self.basic.truncate(rows);
        self.basic_values.truncate(rows);
        self.working.clone_from(&self.posed);
        self.reduced_costs.resize(variables, 0.0);
        self.row_matrix = RowMatrix::new(&self.matrix, rows, self.columns);
        self.lu = Lu::new(rows);
        (self.factorized, self.checkpoint) = (false, Checkpoint::default());
        self.infeasible_rows = Candidates::new(rows);
        for Solved { entries, .. } in [&mut self.inverse_row, &mut self.pivot_column, &mut self.flip_effect] {
            *entries = Packed::new(rows);
        }
        (self.paired_column.entries, self.pivot_row) = (Packed::new(rows), Packed::new(variables));
        self.scratch.resize(rows, 0.0);
        self.rest_all();
        self.budget.work += 8 * (self.matrix.size() + variables) as u64;
    }
}

fn retain<T>(items: &mut Vec<T>, stays: impl Fn(usize) -> bool) {
    let mut places = 0..;
    items.retain(|_| places.next().is_some_and(&stays));
}
