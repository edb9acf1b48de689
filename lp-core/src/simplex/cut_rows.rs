//! What cutting planes need: rows of the inverse, and rows that come and go between runs.

use super::Engine;
use super::dual::DualSteepestEdge;
use super::state::{BasicValue, BasicValues, BasisState, Factors, Multipliers, ScaledProblem, State};
use crate::linalg::sparse::Lists;
use crate::problem::retain_marked;
use crate::transform::scaling::power_of_two;

impl Engine {
    /// The variable at each position, with an estimate of the squared length of its row of the inverse.
    pub fn members(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis
            .basic()
            .iter()
            .zip(self.basic_values.iter())
            .map(|(&variable, basic)| (variable as usize, basic.weight))
    }

    /// The multipliers of the rows whose sum has a one for the variable at `position` and no other basic variable.
    pub fn tableau_multipliers(&mut self, position: usize) -> Multipliers {
        self.compute_inverse_row(position);
        let variable = self.basis.variable_at(position);
        let factor = match variable.checked_sub(self.lp.columns) {
            Some(row) => self.lp.scaling.rows[row].recip(),
            None => self.lp.scaling.columns[variable],
        };
        self.lp.unscaled_multipliers(self.vectors.inverse_row.entries.iter(), factor)
    }

    /// Drops the rows that are not kept, and adds rows `lower <= terms <= upper`, which start basic.
    ///
    /// If a dropped row was not basic, the basis must be set before the next run.
    pub fn replace_rows<'r>(&mut self, is_kept: &[bool], added: impl Iterator<Item = (f64, &'r [(usize, f64)], f64)>) {
        let (old, columns) = (&self.lp, self.lp.columns);
        let stays = [&vec![true; columns], is_kept].concat();
        let mut renumbered = vec![0; old.variables()];
        (0..old.variables()).filter(|&at| stays[at]).zip(0..).for_each(|(old, new)| renumbered[old] = new);
        let members = self
            .basis
            .basic()
            .iter()
            .zip(self.basic_values.iter())
            .filter(|(at, _)| stays.get(**at as usize) == Some(&true));
        let (mut basic, mut basic_values): (Vec<u32>, Vec<_>) =
            members.map(|(&at, &basic)| (renumbered[at as usize] as u32, basic)).unzip();
        let (mut states, mut scaling) = (self.basis.states().to_vec(), old.scaling.clone());
        retain_marked(&mut states, &stays);
        retain_marked(&mut scaling.rows, is_kept);

        let (first_new, mut new_rows, mut new_bounds) = (scaling.rows.len(), Lists::default(), Vec::new());
        for (lower, terms, upper) in added {
            let scaled = terms.iter().map(|&(column, value)| (column, value * old.scaling.columns[column]));
            let scale = power_of_two(scaled.clone().fold(0.0, |largest, (_, it)| it.abs().max(largest)).recip());
            new_rows.add(scaled.map(|(column, value)| (column, value * scale)));
            new_bounds.push((-upper * scale, -lower * scale));
            scaling.rows.push(scale);
            basic.push(states.len() as u32);
            basic_values.push(BasicValue::UNIT);
            states.push(State::Basic);
        }
        let (rows, mut new_columns) = (scaling.rows.len(), Lists::default());
        new_columns.transpose(&new_rows, columns, 0);
        let mut matrix = Lists::with_capacity(columns + rows + 1, old.matrix.size() + new_rows.size() + rows);
        for column in 0..columns {
            let kept = old.matrix.get(column).map(|(row, value)| {
                (is_kept[row], if is_kept[row] { renumbered[columns + row] - columns } else { 0 }, value)
            });
            matrix.add_kept(kept.chain(new_columns.get(column).map(|(row, value)| (true, first_new + row, value))));
        }
        basic.truncate(rows);
        basic_values.truncate(rows);

        self.lp = ScaledProblem::with_logicals(matrix, scaling, old.offset);
        self.bounds.replace_logicals(&stays, &new_bounds);
        self.costs.resize(self.lp.variables());
        self.basis = BasisState::new(states, basic, &self.lp, &self.bounds);
        self.basic_values = BasicValues::new(basic_values);
        (self.factors, self.pricing) = (Factors::new(rows), DualSteepestEdge::new(rows));
        self.vectors = std::mem::take(&mut self.vectors).fitted_to(&self.lp);
        self.budget.work += 8 * (self.lp.matrix.size() + self.lp.variables()) as u64;
    }
}
