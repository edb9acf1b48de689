//! Projected steepest edge, after Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming"
//! (1992).
//!
//! The length of an edge is measured over a reference set of variables: those that were nonbasic at the start. Every
//! weight thus starts at one, from any basis, and is then updated exactly.

use crate::linalg::sparse::Packed;
use crate::simplex::Engine;
use crate::simplex::state::{Solved, State};
use crate::tolerance::LEAST_EDGE_WEIGHT;

pub struct Weights {
    /// The squared length of the edge of each nonbasic variable.
    squares: Vec<f64>,
    reference: Vec<bool>,
    /// The entering variable's weight, computed afresh.
    entering: f64,
    /// The reference part of the pivot column, times the transposed inverse; packed and by row.
    product: Solved,
    scattered: Vec<f64>,
    projected: Packed,
}

impl Weights {
    pub fn new(engine: &Engine) -> Self {
        Self {
            squares: vec![1.0; engine.lp.variables()],
            reference: engine.basis.states().iter().map(|&state| state != State::Basic).collect(),
            entering: 1.0,
            product: Solved { entries: Packed::new(engine.lp.rows), ..Solved::default() },
            scattered: vec![0.0; engine.lp.rows],
            projected: Packed::new(engine.lp.rows),
        }
    }

    #[inline(always)]
    pub fn get(&self, variable: usize) -> f64 {
        self.squares[variable]
    }

    /// Computes the weight of a variable that updates have left out.
    pub fn renew(&mut self, engine: &mut Engine, variable: usize) {
        let Solved { entries, density } = &mut engine.vectors.pivot_column;
        engine.factors.lu.ftran(engine.lp.matrix.get(variable), entries, density);
        let measured = entries.iter().filter(|&(position, _)| self.reference[engine.basis.variable_at(position)]);
        let square = measured.fold(f64::from(self.reference[variable]), |sum, (_, entry)| sum + entry * entry);
        self.squares[variable] = square.max(LEAST_EDGE_WEIGHT);
    }

    /// Takes from the pivot column what the next update needs.
    pub fn measure(&mut self, engine: &mut Engine, entering: usize) {
        let mut projected = self.projected.refill();
        for (position, entry) in engine.vectors.pivot_column.entries.iter() {
            projected.push_if(self.reference[engine.basis.variable_at(position)], position, entry);
        }
        drop(projected);
        self.entering = f64::from(self.reference[entering]) + self.projected.squared_norm();
        let Solved { entries, density } = &mut self.product;
        entries.iter().for_each(|(row, _)| self.scattered[row] = 0.0);
        engine.factors.lu.btran(self.projected.iter(), entries, density);
        entries.iter().for_each(|(row, value)| self.scattered[row] = value);
    }

    /// Updates the weights along the pivot row, and shows each to `visit`. Returns its work.
    #[inline(always)]
    pub fn update(&mut self, engine: &Engine, leaving: usize, pivot: f64, mut visit: impl FnMut(usize, f64)) -> usize {
        let (inverse, mut work) = (1.0 / pivot, 0);
        for (variable, entry) in engine.vectors.pivot_row.iter() {
            let (ratio, cross) = (entry * inverse, engine.lp.matrix.entries(variable).dot(&self.scattered));
            let updated = self.squares[variable] + ratio * (ratio * self.entering - 2.0 * cross);
            // The new edge moves the entering variable by `ratio`, which guards against cancellation.
            let floor = LEAST_EDGE_WEIGHT + ratio * ratio;
            self.squares[variable] = if updated > floor { updated } else { floor };
            visit(variable, self.squares[variable]);
            work += engine.lp.matrix.len(variable);
        }
        self.squares[leaving] = (self.entering * inverse * inverse).max(LEAST_EDGE_WEIGHT);
        work
    }
}
