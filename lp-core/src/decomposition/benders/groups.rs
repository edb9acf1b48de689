//! This rank's blocks, in the groups that share a cut.

use super::block::{Block, Cut, Kind, Query, Solver};
use crate::SolveError;
use crate::control::Budget;
use crate::decomposition::Context;
use crate::decomposition::master::{charge, spent};
use crate::decomposition::split::{Part, scatter};

/// Enough for the threads of a machine, and a number that 1, 2, 3, 4, 6, 8, 12 and 16 ranks all share evenly.
const USUAL_GROUPS: usize = 48;

struct Group {
    blocks: Vec<Block>,
    solvers: Vec<Solver>,
}

pub struct Subproblems {
    groups: Vec<Group>,
}

impl Subproblems {
    pub fn new(context: &Context, parts: Vec<Part>) -> Self {
        let (rank, total, mut parts) = (context.team.rank, context.blocks.count, parts.into_iter());
        let each = context.options.cut_groups.unwrap_or(USUAL_GROUPS).clamp(1, total.max(1)).div_ceil(rank.count);
        let start = |group: usize| (rank.number * each + group) * total / (each * rank.count);
        let group = |at: usize| {
            let mut solvers = Vec::new();
            let blocks =
                parts.by_ref().take(start(at + 1) - start(at)).map(|part| Block::new(part, &mut solvers)).collect();
            Group { blocks, solvers }
        };
        Self { groups: (0..each).map(group).collect() }
    }

    pub fn group_count(&self, context: &Context) -> usize {
        self.groups.len() * context.team.rank.count
    }

    /// One cut for each group of all ranks: the sum of its blocks' cuts, or the deepest feasibility cut among them.
    pub fn ask(&mut self, context: &Context, query: Query, budget: &mut Budget) -> Result<Vec<Cut>, SolveError> {
        let shared = &*budget;
        let run = |group: &mut Group| {
            let mut copy = shared.unobserved();
            Ok((group.cut(context, query, &mut copy)?, spent(&copy, shared)))
        };
        let own: Vec<Result<_, SolveError>> = context.map(self.groups.iter_mut(), run);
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
        let blocks = self.groups.iter().flat_map(|group| &group.blocks).filter(|block| block.is_ray == only_rays);
        blocks.for_each(|block| scatter(&block.columns, &block.values, 1.0, whole));
    }

    /// Adds `weight` times the multipliers behind a cut to a vector over the whole problem's rows.
    pub fn scatter_sources(&self, cut: &Cut, weight: f64, whole: &mut [f64]) {
        for (block, multipliers) in &cut.sources {
            scatter(
                &self.groups[cut.group % self.groups.len()].blocks[*block as usize].rows,
                multipliers,
                weight,
                whole,
            );
        }
    }
}

impl Group {
    fn cut(&mut self, context: &Context, query: Query, budget: &mut Budget) -> Result<Cut, SolveError> {
        let (Query::Point(x) | Query::Direction(x)) = query;
        let empty = |kind| Cut { kind, group: 0, constant: 0.0, gradient: vec![0.0; x.len()], sources: Vec::new() };
        let (mut sum, mut deepest, mut shifts) = (empty(Kind::Optimality), None::<(f64, Cut)>, Vec::new());
        for (number, block) in self.blocks.iter_mut().enumerate() {
            match block.ask(&mut self.solvers, context, query, &mut shifts, budget)? {
                (Kind::Optimality, constant) => sum.add(number, block, constant),
                (Kind::Unbounded, _) => sum.kind = Kind::Unbounded,
                (Kind::Feasibility, constant) => {
                    let mut cut = empty(Kind::Feasibility);
                    cut.add(number, block, constant);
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
}
