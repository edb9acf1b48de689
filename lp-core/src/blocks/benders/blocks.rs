//! The subproblems of Benders, and the cuts that they give.
//!
//! With the linking columns at `x`, a block is `min c'y` over `L <= Wy + Tx <= U`. Any multipliers `u` of its rows give
//! `constant - u'Tx`. If they are duals, that is at most the block's optimum for every `x`. If they are a proof of
//! infeasibility, it is at most zero wherever the block is feasible.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::blocks::master::{Verdict, charge, spent};
use crate::blocks::split::{Part, scatter};
use crate::blocks::{Context, failure, lagrangian};
use crate::simplex::Budget;
use crate::tolerance::{BLOCK_LEEWAY, CANCELLATION};
use crate::{Incremental, Problem, Solution, SolveError};

/// Enough for the threads of a machine, and a number that 1, 2, 3, 4, 6, 8, 12 and 16 ranks all share evenly.
const USUAL_GROUPS: usize = 48;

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

    fn add(&mut self, number: usize, block: &Part, constant: f64, multipliers: Arc<[f64]>) {
        self.constant += constant;
        block
            .ties
            .iter()
            .for_each(|tie| self.gradient[tie.linking as usize] -= multipliers[tie.own as usize] * tie.value);
        self.sources.push((number as u32, multipliers));
    }
}

struct Block {
    part: Part,
    /// Cuts share the duals of a block for as long as they stay the same.
    duals: Arc<[f64]>,
    /// Its last solution or ray.
    values: Vec<f64>,
    is_ray: bool,
}

impl Block {
    /// Puts the limits of its rows at their own less `shifts`, and moves them apart by a share of that.
    fn set_limits(&mut self, whole: &Problem, shifts: impl Fn(usize) -> f64, leeway: f64) -> Result<(), SolveError> {
        for (place, row) in self.part.rows.iter().map(|row| *row as usize).enumerate() {
            let (shift, margin) = (shifts(place), leeway * (1.0 + shifts(place).abs()));
            self.part.solver.set_row_bounds(
                place,
                whole.row_lower()[row] - shift - margin,
                whole.row_upper()[row] - shift + margin,
            )?;
        }
        Ok(())
    }

    /// The master's points lie on its feasibility cuts, and miss them by rounding errors that no further cut can mend.
    fn solve_at(&mut self, context: &Context, shifts: &[f64], budget: &mut Budget) -> Result<Solution, SolveError> {
        self.set_limits(context.problem, |row| shifts[row], 0.0)?;
        let outcome = self.part.solver.solve_within(&context.inner, budget);
        let farkas = if let Err(SolveError::Infeasible(proof)) = &outcome { proof.farkas() } else { None };
        let is_slight = |farkas: &[f64]| {
            let size: f64 = farkas.iter().zip(shifts).map(|(weight, shift)| weight.abs() * (1.0 + shift.abs())).sum();
            lagrangian(self.part.solver.problem(), self.part.columns.len(), 0.0, farkas) <= BLOCK_LEEWAY * size
        };
        if !farkas.is_some_and(is_slight) {
            return outcome;
        }
        self.set_limits(context.problem, |row| shifts[row], 2.0 * BLOCK_LEEWAY)?;
        self.part.solver.solve_within(&context.inner, budget)
    }

    /// The block with every finite limit at zero, whose solutions are the directions of the block's.
    fn cone(&self, shifts: &[f64]) -> Result<Incremental, SolveError> {
        let own = self.part.solver.problem();
        let zeroed =
            |limits: &[f64]| limits.iter().map(|it| if it.is_finite() { 0.0 } else { *it }).collect::<Vec<_>>();
        // A ray's largest entry is one, and rounding errors in the others must not make the cone empty.
        let shifts: Vec<f64> = shifts.iter().map(|it| if it.abs() > CANCELLATION { *it } else { 0.0 }).collect();
        let shifted = |limits: &[f64]| zeroed(limits).iter().zip(&shifts).map(|(limit, shift)| limit - shift).collect();
        let cone = own.clone().with_column_bounds(zeroed(own.column_lower()), zeroed(own.column_upper()))?;
        Ok(Incremental::new(cone.with_row_bounds(shifted(own.row_lower()), shifted(own.row_upper()))?))
    }

    /// Its verdict, and the constant of its cut.
    fn ask(
        &mut self,
        context: &Context,
        query: Query,
        shifts: &mut Vec<f64>,
        budget: &mut Budget,
    ) -> Result<(Kind, f64), SolveError> {
        let (Query::Point(x) | Query::Direction(x)) = query;
        shifts.clear();
        shifts.resize(self.part.rows.len(), 0.0);
        self.part.ties.iter().for_each(|tie| shifts[tie.own as usize] += tie.value * x[tie.linking as usize]);
        let outcome = match query {
            Query::Point(_) => self.solve_at(context, shifts, budget),
            Query::Direction(_) => self.cone(shifts)?.solve_within(&context.inner, budget),
        };
        self.is_ray = false;
        let (kind, optimum, multipliers) = match Verdict::of(outcome)? {
            Verdict::Optimal { bound, values, duals } => {
                self.values = values;
                (Kind::Optimality, matches!(query, Query::Point(_)).then_some(bound), duals)
            }
            Verdict::Infeasible(farkas) => {
                (Kind::Feasibility, None, farkas.ok_or_else(|| failure("a block's bounds cross", budget))?)
            }
            Verdict::Unbounded(ray) => {
                (self.values, self.is_ray) = (ray, true);
                return Ok((Kind::Unbounded, 0.0));
            }
        };
        let constant = match optimum {
            Some(optimum) => optimum + multipliers.iter().zip(&*shifts).map(|(dual, shift)| dual * shift).sum::<f64>(),
            None => {
                self.set_limits(context.problem, |_| 0.0, 0.0)?;
                lagrangian(
                    self.part.solver.problem(),
                    self.part.columns.len(),
                    f64::from(kind == Kind::Optimality),
                    &multipliers,
                )
            }
        };
        if *self.duals != multipliers {
            self.duals = multipliers.into();
        }
        Ok((kind, constant))
    }
}

/// This rank's blocks, in the groups that share a cut.
pub struct Subproblems {
    blocks: Vec<Block>,
    /// The blocks of each of this rank's groups.
    groups: Vec<Range<usize>>,
}

impl Subproblems {
    pub fn new(context: &Context, parts: Vec<Part>) -> Self {
        let (rank, total) = (context.team.rank, context.blocks.count);
        let each = context.options.cut_groups.unwrap_or(USUAL_GROUPS).clamp(1, total.max(1)).div_ceil(rank.count);
        let start =
            |group: usize| (rank.number * each + group) * total / (each * rank.count) - rank.blocks(total).start;
        let block = |part| Block { part, duals: Arc::new([]), values: Vec::new(), is_ray: false };
        Self {
            blocks: parts.into_iter().map(block).collect(),
            groups: (0..each).map(|at| start(at)..start(at + 1)).collect(),
        }
    }

    pub fn group_count(&self, context: &Context) -> usize {
        self.groups.len() * context.team.rank.count
    }

    /// One cut for each group of all ranks: the sum of its blocks' cuts, or the deepest feasibility cut among them.
    pub fn ask(&mut self, context: &Context, query: Query, budget: &mut Budget) -> Result<Vec<Cut>, SolveError> {
        let (mut rest, shared) = (&mut self.blocks[..], &*budget);
        let tasks: Vec<_> = self
            .groups
            .iter()
            .map(|group| (group.start, rest.split_off_mut(..group.len()).unwrap_or_default()))
            .collect();
        let run = |(first, blocks): (usize, &mut [Block])| {
            let mut copy = shared.unobserved();
            Ok((group_cut(context, first, blocks, query, &mut copy)?, spent(&copy, shared)))
        };
        let own: Vec<Result<_, SolveError>> = context.pool.install(|| tasks.into_par_iter().map(run).collect());
        let own = own.into_iter().collect::<Result<Vec<_>, _>>();
        let encode = |(cut, spent): &(Cut, [f64; 2])| {
            [&[f64::from(cut.kind as u8), cut.constant], spent, &cut.gradient[..]].concat()
        };
        let numbers = context.team.exchange(
            own.as_ref().map(|own| own.iter().flat_map(encode).collect()).map_err(SolveError::clone),
            budget,
        )?;
        let decode = |(group, numbers): (usize, &[f64])| {
            charge(budget, [numbers[2], numbers[3]]);
            let kind = [Kind::Optimality, Kind::Feasibility, Kind::Unbounded][numbers[0] as usize];
            Cut { kind, group, constant: numbers[1], gradient: numbers[4..].to_vec(), sources: Vec::new() }
        };
        let mut cuts: Vec<Cut> =
            numbers.chunks(numbers.len() / self.group_count(context)).enumerate().map(decode).collect();
        let first = self.groups.len() * context.team.rank.number;
        cuts[first..].iter_mut().zip(own?).for_each(|(cut, (own, _))| cut.sources = own.sources);
        Ok(cuts)
    }

    /// Adds the blocks' last solutions, or only their rays, to a vector over the whole problem's columns.
    pub fn scatter_values(&self, only_rays: bool, whole: &mut [f64]) {
        let blocks = self.blocks.iter().filter(|block| block.is_ray == only_rays);
        blocks.for_each(|block| scatter(&block.part.columns, &block.values, 1.0, whole));
    }

    /// Adds `weight` times the multipliers behind a cut to a vector over the whole problem's rows.
    pub fn scatter_sources(&self, cut: &Cut, weight: f64, whole: &mut [f64]) {
        for (block, multipliers) in &cut.sources {
            scatter(&self.blocks[*block as usize].part.rows, multipliers, weight, whole);
        }
    }
}

fn group_cut(
    context: &Context,
    first: usize,
    blocks: &mut [Block],
    query: Query,
    budget: &mut Budget,
) -> Result<Cut, SolveError> {
    let (Query::Point(x) | Query::Direction(x)) = query;
    let empty = |kind| Cut { kind, group: 0, constant: 0.0, gradient: vec![0.0; x.len()], sources: Vec::new() };
    let (mut sum, mut deepest, mut shifts) = (empty(Kind::Optimality), None::<(f64, Cut)>, Vec::new());
    for (number, block) in (first..).zip(blocks) {
        match block.ask(context, query, &mut shifts, budget)? {
            (Kind::Optimality, constant) => sum.add(number, &block.part, constant, Arc::clone(&block.duals)),
            (Kind::Unbounded, _) => sum.kind = Kind::Unbounded,
            (Kind::Feasibility, constant) => {
                let mut cut = empty(Kind::Feasibility);
                cut.add(number, &block.part, constant, Arc::clone(&block.duals));
                let excess = if let Query::Point(x) = query { cut.value_at(x) } else { cut.slope_along(x) };
                let depth = excess / cut.slope_along(&cut.gradient).sqrt();
                if deepest.as_ref().is_none_or(|(most, _)| depth > *most) {
                    deepest = Some((depth, cut));
                }
            }
        }
    }
    Ok(deepest.filter(|_| sum.kind != Kind::Unbounded).map_or(sum, |(_, cut)| cut))
}
