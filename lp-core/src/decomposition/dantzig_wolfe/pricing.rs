//! The subproblems of Dantzig-Wolfe: each block's best point or ray at given prices of the linking rows.

use crate::SolveError;
use crate::control::Budget;
use crate::decomposition::Context;
use crate::decomposition::master::{Verdict, charge, spent};
use crate::decomposition::split::{Part, scatter};
use crate::tolerance::BLOCK_VIOLATION;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Point,
    Ray,
    /// A point that would not improve the master, so only its value is told.
    Useless,
    Infeasible,
}

/// A block's answer, as a column of the master.
pub struct Offer {
    pub block: usize,
    pub kind: Kind,
    /// The block's optimum at the prices.
    pub value: f64,
    pub cost: f64,
    /// In the linking rows.
    pub entries: Vec<(usize, f64)>,
    /// Its columns of the whole problem that are not zero. Only the block's rank has them.
    pub values: Vec<(u32, f64)>,
}

pub struct Prices<'p> {
    /// One in phase two, and zero in phase one.
    pub cost_weight: f64,
    /// Of the linking rows.
    pub asked: &'p [f64],
    /// The master's own duals, with those of the blocks' convexity rows. Without them every offer is useful.
    pub master: Option<&'p [f64]>,
}

struct Block {
    part: Part,
    costs: Vec<f64>,
    /// Its last duals or Farkas multipliers, and those at the prices with the best bound.
    multipliers: Vec<f64>,
    best_duals: Vec<f64>,
    is_infeasible: bool,
}

impl Block {
    fn offer(
        &mut self,
        context: &Context,
        block: usize,
        prices: &Prices,
        budget: &mut Budget,
    ) -> Result<Offer, SolveError> {
        let mut costs: Vec<f64> = self.costs.iter().map(|cost| prices.cost_weight * cost).collect();
        let mut sizes: Vec<f64> = costs.iter().map(|cost| cost.abs()).collect();
        for tie in &self.part.ties {
            let term = prices.asked[tie.linking as usize] * tie.value;
            costs[tie.own as usize] -= term;
            sizes[tie.own as usize] += term.abs();
        }
        for (column, (cost, size)) in costs.into_iter().zip(sizes).enumerate() {
            // What cancellation leaves of a cost would pass for a ray.
            self.part.solver.set_cost(column, if cost.abs() <= BLOCK_VIOLATION * size { 0.0 } else { cost })?;
        }
        let mut offer = Offer {
            block,
            kind: Kind::Point,
            value: f64::NEG_INFINITY,
            cost: 0.0,
            entries: Vec::new(),
            values: Vec::new(),
        };
        let values = match Verdict::of(self.part.solver.solve_within(&context.inner, budget))? {
            Verdict::Optimal { bound, values, duals } => {
                (offer.value, self.multipliers) = (bound, duals);
                values
            }
            Verdict::Unbounded(ray) => {
                offer.kind = Kind::Ray;
                ray
            }
            Verdict::Infeasible(farkas) => {
                (self.multipliers, self.is_infeasible) =
                    (farkas.ok_or_else(|| SolveError::numerical("a block's bounds cross", budget.iterations))?, true);
                return Ok(Offer { kind: Kind::Infeasible, ..offer });
            }
        };
        offer.cost = self.costs.iter().zip(&values).map(|(cost, value)| cost * value).sum();
        offer.entries = self.entries(&values);
        if prices.master.is_some_and(|duals| !offer.improves(prices, duals)) {
            return Ok(Offer { kind: Kind::Useless, entries: Vec::new(), ..offer });
        }
        offer.values = self.part.columns.iter().copied().zip(values).filter(|entry| entry.1 != 0.0).collect();
        Ok(offer)
    }

    /// The ties are in the order of their linking rows.
    fn entries(&self, values: &[f64]) -> Vec<(usize, f64)> {
        let entry = |ties: &[crate::decomposition::split::Tie]| {
            let terms = ties.iter().map(|tie| tie.value * values[tie.own as usize]);
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
            (sum.abs() > crate::tolerance::CANCELLATION * size).then_some((ties[0].linking as usize, sum))
        };
        self.part.ties.chunk_by(|a, b| a.linking == b.linking).filter_map(entry).collect()
    }
}

impl Offer {
    fn improves(&self, prices: &Prices, duals: &[f64]) -> bool {
        let convexity = if self.kind == Kind::Point { -duals[prices.asked.len() + self.block] } else { 0.0 };
        let terms = self
            .entries
            .iter()
            .map(|(row, value)| -duals[*row] * value)
            .chain([prices.cost_weight * self.cost, convexity]);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        sum < -BLOCK_VIOLATION * size
    }
}

/// This rank's blocks.
pub struct Pricing(Vec<Block>);

impl Pricing {
    pub fn new(parts: Vec<Part>) -> Self {
        let block = |mut part: Part| {
            part.ties.sort_by_key(|tie| tie.linking);
            let costs = part.solver.problem().costs().to_vec();
            Block { part, costs, multipliers: Vec::new(), best_duals: Vec::new(), is_infeasible: false }
        };
        Self(parts.into_iter().map(block).collect())
    }

    /// The offer of each block of all ranks.
    pub fn ask(&mut self, context: &Context, prices: &Prices, budget: &mut Budget) -> Result<Vec<Offer>, SolveError> {
        let (first, shared) = (context.team.rank.blocks(context.blocks.count).start, &*budget);
        let run = |(at, block): (usize, &mut Block)| {
            let mut copy = shared.unobserved();
            Ok((block.offer(context, first + at, prices, &mut copy)?, spent(&copy, shared)))
        };
        let own: Vec<Result<_, SolveError>> = context.map(self.0.iter_mut().enumerate(), run);
        let own = own.into_iter().collect::<Result<Vec<_>, _>>();
        let encode = |(offer, [iterations, work]): &(Offer, [f64; 2])| {
            let head =
                [f64::from(offer.kind as u8), offer.value, offer.cost, *iterations, *work, offer.entries.len() as f64];
            head.into_iter()
                .chain(offer.entries.iter().flat_map(|(row, value)| [*row as f64, *value]))
                .collect::<Vec<_>>()
        };
        let numbers = context.team.exchange(
            own.as_ref().map(|own| own.iter().flat_map(encode).collect()).map_err(SolveError::clone),
            budget,
        )?;
        let (mut rest, mut offers) = (&numbers[..], Vec::new());
        while let &[kind, value, cost, iterations, work, length, ref more @ ..] = rest {
            let entries;
            (entries, rest) = more.split_at(2 * length as usize);
            charge(budget, [iterations, work]);
            let kind = [Kind::Point, Kind::Ray, Kind::Useless, Kind::Infeasible][kind as usize];
            let entries = entries.as_chunks().0.iter().map(|[row, value]| (*row as usize, *value)).collect();
            offers.push(Offer { block: offers.len(), kind, value, cost, entries, values: Vec::new() });
        }
        offers[first..].iter_mut().zip(own?).for_each(|(offer, (own, _))| offer.values = own.values);
        Ok(offers)
    }

    pub fn keep_duals(&mut self) {
        self.0.iter_mut().for_each(|block| block.best_duals.clone_from(&block.multipliers));
    }

    /// Adds the kept duals, or the proofs of the infeasible blocks, to a vector over the whole problem's rows.
    pub fn scatter_multipliers(&self, of_infeasible: bool, whole: &mut [f64]) {
        for block in self.0.iter().filter(|block| block.is_infeasible == of_infeasible) {
            scatter(&block.part.rows, if of_infeasible { &block.multipliers } else { &block.best_duals }, 1.0, whole);
        }
    }
}
