//! Following the edits of a problem between runs, keeping the basis and, where they still hold, its factors.

use super::{Engine, State, scaled_costs};
use crate::Problem;
use crate::transform::Scaling;

impl Engine {
    /// Takes over the costs of `problem`, whose matrix is the one that the engine holds.
    pub fn reload_costs(&mut self, problem: &Problem) {
        self.scaling.fit_costs(problem);
        self.posed.costs.iter_mut().zip(scaled_costs(problem, &self.scaling)).for_each(|(old, new)| *old = new);
        self.working.costs.copy_from_slice(&self.posed.costs);
        self.stale_reduced_costs = true;
    }

    /// The engine for `problem`, which has this one's rows. Its first columns are those of this one for which `is_kept`
    /// holds, and the others are new. The factors stay unless a basic column has gone.
    pub fn with_columns(self, problem: &Problem, is_kept: &[bool]) -> Self {
        let kept: Vec<usize> = (0..self.columns).filter(|&column| is_kept[column]).collect();
        let mut engine = Self::new(problem, self.scaling.with_columns(problem, &kept), self.budget.clone());
        let logicals = (0..self.rows).map(|row| (self.columns + row, engine.columns + row));
        let mut renumbered = vec![None; self.variables() + 1];
        for (old, new) in kept.iter().copied().zip(0..).chain(logicals) {
            renumbered[old] = Some(new as u32);
            engine.states[new] = self.states[old];
        }
        let empty_column = engine.variables() as u32;
        engine.basic = self.basic.iter().map(|&old| renumbered[old as usize].unwrap_or(empty_column)).collect();
        engine.rest_all();
        (engine.lu, engine.basic_values) = (self.lu, self.basic_values);
        if self.factorized && !engine.basic.contains(&empty_column) {
            debug_assert!(engine.basic.iter().all(|&variable| engine.states[variable as usize] == State::Basic));
            engine.checkpoint.save(&engine.states, &engine.basic, &engine.basic_values);
            (engine.factorized, engine.stale_values, engine.stale_reduced_costs) = (true, true, true);
        }
        engine
    }
}

impl Scaling {
    /// The same for the rows and the `kept` columns, which come first in `problem`; the others are fitted to the rows.
    fn with_columns(&self, problem: &Problem, kept: &[usize]) -> Self {
        let old = kept.iter().map(|&column| self.columns[column]);
        let new = (kept.len()..problem.num_columns()).map(|column| self.fitting_factor(problem, column));
        let mut scaling = Self { rows: self.rows.clone(), columns: old.chain(new).collect(), cost: self.cost };
        scaling.fit_costs(problem);
        scaling
    }
}
