//! One subproblem of Benders, and the cut that it gives.
//!
//! With the linking columns at `x`, a block is `min c'y` over `L <= Wy + Tx <= U`. Any multipliers `u` of its rows give
//! `constant - u'Tx`. If they are duals, that is at most the block's optimum for every `x`. If they are a proof of
//! infeasibility, it is at most zero wherever the block is feasible.

use std::sync::Arc;

use crate::control::Budget;
use crate::decomposition::master::Verdict;
use crate::decomposition::split::{Part, Tie};
use crate::decomposition::{Context, lagrangian};
use crate::tolerance::{BLOCK_LEEWAY, CANCELLATION};
use crate::{Basis, Incremental, Problem, Solution, SolveError};

/// Scenarios often differ only in their limits and ties. Up to this size they share a solver, since factorising a basis
/// anew is quicker than fetching thousands of solvers from memory.
const MOST_SHARED_ROWS: usize = 100;

/// What the blocks are asked about.
#[derive(Clone, Copy)]
pub enum Query<'q> {
    Point(&'q [f64]),
    /// How they fare as `x` goes this way without end.
    Direction(&'q [f64]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Optimality,
    Feasibility,
    /// A block's objective falls without end wherever it is feasible, so there is no cut.
    Unbounded,
}

/// The function `constant + gradient'x` for one group of blocks.
pub struct Cut {
    pub kind: Kind,
    pub group: usize,
    pub constant: f64,
    pub gradient: Vec<f64>,
    /// The blocks that it comes from, with their multipliers. Only the group's rank has them.
    pub sources: Vec<(u32, Arc<[f64]>)>,
}

impl Cut {
    pub fn slope_along(&self, direction: &[f64]) -> f64 {
        self.gradient.iter().zip(direction).map(|(slope, step)| slope * step).sum()
    }

    pub fn value_at(&self, x: &[f64]) -> f64 {
        self.constant + self.slope_along(x)
    }

    pub fn add(&mut self, number: usize, block: &Block, constant: f64) {
        self.constant += constant;
        block
            .ties
            .iter()
            .for_each(|tie| self.gradient[tie.linking as usize] -= block.duals[tie.own as usize] * tie.value);
        self.sources.push((number as u32, Arc::clone(&block.duals)));
    }
}

pub struct Solver {
    solver: Incremental,
    is_shared: bool,
    /// Where a shared one stands, if that is known.
    basis: Option<Basis>,
}

pub struct Block {
    pub rows: Vec<u32>,
    pub columns: Vec<u32>,
    ties: Vec<Tie>,
    /// A place among its group's solvers, and its own last basis if that solver is shared.
    solver: usize,
    basis: Option<Basis>,
    /// Cuts share the multipliers of a block for as long as they stay the same.
    duals: Arc<[f64]>,
    /// Its last solution or ray.
    pub values: Vec<f64>,
    pub is_ray: bool,
}

impl Block {
    /// Takes over the last of `solvers` if that holds the same problem but for the limits of its rows.
    pub fn new(Part { rows, columns, solver, ties }: Part, solvers: &mut Vec<Solver>) -> Self {
        let is_alike = |a: &Problem, b: &Problem| {
            let lists = [Problem::costs, Problem::column_lower, Problem::column_upper];
            a.num_rows() <= MOST_SHARED_ROWS && lists.iter().all(|list| list(a) == list(b)) && a.matrix() == b.matrix()
        };
        match solvers.last_mut().filter(|last| is_alike(last.solver.problem(), solver.problem())) {
            Some(last) => last.is_shared = true,
            None => solvers.push(Solver { solver, is_shared: false, basis: None }),
        }
        Self {
            rows,
            columns,
            ties,
            solver: solvers.len() - 1,
            basis: None,
            duals: Arc::new([]),
            values: Vec::new(),
            is_ray: false,
        }
    }

    /// Puts the limits of its rows at their own less `shifts`, and moves them apart by a share of that.
    fn set_limits(
        &self,
        solver: &mut Incremental,
        whole: &Problem,
        shifts: impl Fn(usize) -> f64,
        leeway: f64,
    ) -> Result<(), SolveError> {
        for (place, row) in self.rows.iter().map(|row| *row as usize).enumerate() {
            let (shift, margin) = (shifts(place), leeway * (1.0 + shifts(place).abs()));
            solver.set_row_bounds(
                place,
                whole.row_lower()[row] - shift - margin,
                whole.row_upper()[row] - shift + margin,
            )?;
        }
        Ok(())
    }

    /// The master's points lie on its feasibility cuts, and miss them by rounding errors that no further cut can mend.
    fn solve_at(
        &self,
        solver: &mut Incremental,
        context: &Context,
        shifts: &[f64],
        budget: &mut Budget,
    ) -> Result<Solution, SolveError> {
        self.set_limits(solver, context.problem, |row| shifts[row], 0.0)?;
        let outcome = solver.solve_within(&context.inner, budget);
        let farkas = if let Err(SolveError::Infeasible(proof)) = &outcome { proof.farkas() } else { None };
        let is_slight = |farkas: &[f64]| {
            let size: f64 = farkas.iter().zip(shifts).map(|(weight, shift)| weight.abs() * (1.0 + shift.abs())).sum();
            lagrangian(solver.problem(), self.columns.len(), 0.0, farkas) <= BLOCK_LEEWAY * size
        };
        if !farkas.is_some_and(is_slight) {
            return outcome;
        }
        self.set_limits(solver, context.problem, |row| shifts[row], 2.0 * BLOCK_LEEWAY)?;
        solver.solve_within(&context.inner, budget)
    }

    /// The block with every finite limit at zero, whose solutions are the directions of the block's.
    fn cone(solver: &Incremental, shifts: &[f64]) -> Result<Incremental, SolveError> {
        let own = solver.problem();
        let zeroed =
            |limits: &[f64]| limits.iter().map(|it| if it.is_finite() { 0.0 } else { *it }).collect::<Vec<_>>();
        // A ray's largest entry is one, and rounding errors in the others must not make the cone empty.
        let shifts: Vec<f64> = shifts.iter().map(|it| if it.abs() > CANCELLATION { *it } else { 0.0 }).collect();
        let shifted = |limits: &[f64]| zeroed(limits).iter().zip(&shifts).map(|(limit, shift)| limit - shift).collect();
        let cone = own.clone().with_column_bounds(zeroed(own.column_lower()), zeroed(own.column_upper()))?;
        Ok(Incremental::new(cone.with_row_bounds(shifted(own.row_lower()), shifted(own.row_upper()))?))
    }

    /// Its verdict, and the constant of its cut.
    pub fn ask(
        &mut self,
        solvers: &mut [Solver],
        context: &Context,
        query: Query,
        shifts: &mut Vec<f64>,
        budget: &mut Budget,
    ) -> Result<(Kind, f64), SolveError> {
        let (Query::Point(x) | Query::Direction(x)) = query;
        shifts.clear();
        shifts.resize(self.rows.len(), 0.0);
        self.ties.iter().for_each(|tie| shifts[tie.own as usize] += tie.value * x[tie.linking as usize]);
        let Solver { solver, is_shared, basis } = &mut solvers[self.solver];
        if let Some(own) = self.basis.as_ref().filter(|own| basis.as_ref() != Some(own)) {
            solver.set_basis(own);
        }
        let outcome = match query {
            Query::Point(_) => self.solve_at(solver, context, shifts, budget),
            Query::Direction(_) => Self::cone(solver, shifts)?.solve_within(&context.inner, budget),
        };
        if *is_shared {
            *basis =
                outcome.as_ref().ok().and_then(Solution::basis).filter(|_| matches!(query, Query::Point(_))).cloned();
            if basis.is_some() && *basis != self.basis {
                self.basis.clone_from(basis);
            }
        }
        self.is_ray = false;
        let (kind, optimum, multipliers) = match Verdict::of(outcome)? {
            Verdict::Optimal { bound, values, duals } => {
                self.values = values;
                (Kind::Optimality, matches!(query, Query::Point(_)).then_some(bound), duals)
            }
            Verdict::Infeasible(farkas) => (
                Kind::Feasibility,
                None,
                farkas.ok_or_else(|| SolveError::numerical("a block's bounds cross", budget.iterations))?,
            ),
            Verdict::Unbounded(ray) => {
                (self.values, self.is_ray) = (ray, true);
                return Ok((Kind::Unbounded, 0.0));
            }
        };
        let constant = match optimum {
            Some(optimum) => optimum + multipliers.iter().zip(&*shifts).map(|(dual, shift)| dual * shift).sum::<f64>(),
            None => {
                self.set_limits(solver, context.problem, |_| 0.0, 0.0)?;
                lagrangian(solver.problem(), self.columns.len(), f64::from(kind == Kind::Optimality), &multipliers)
            }
        };
        if *self.duals != multipliers {
            self.duals = multipliers.into();
        }
        Ok((kind, constant))
    }
}
