//! The decomposition of Dantzig and Wolfe (1960), for blocks that share linking rows.
//!
//! The master mixes the points and rays that the blocks have offered, and its duals price the next offers. The blocks'
//! optima at any prices add up to the Lagrangian bound. The master's duals jump about, so the blocks are asked about
//! prices between them and those with the best bound, the smoothing of Wentges (1997). Phase one does the same for the
//! shortfall.

mod master;
mod pricing;

use self::master::Master;
use self::pricing::{Kind, Prices, Pricing};
use super::master::Verdict;
use super::split::{Split, scatter};
use super::{Context, Ending, Stop, lagrangian};
use crate::control::Budget;
use crate::tolerance::{BLOCK_CONVERGED, BLOCK_SHORTFALL};
use crate::{SolveError, Stage};

/// The weight of the best prices in those that the blocks are asked about, at each try. A later try follows if the
/// blocks offer nothing that improves the master.
const SMOOTHING: [f64; 3] = [0.7, 0.4, 0.0];

pub fn solve(context: &Context, split: Split, budget: &mut Budget) -> Result<Ending, SolveError> {
    budget.stage = Stage::DantzigWolfe;
    let mut search = Search {
        context,
        master: Master::new(split.linking, context.blocks.count)?,
        pricing: Pricing::new(split.blocks),
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
        best_prices: Vec::new(),
        values: Vec::new(),
        exhausted_duals: None,
    };
    if let Some(ending) = search.first_offers(budget)? {
        return Ok(ending);
    }
    loop {
        match search.round(budget) {
            Ok(None) if search.is_phase_one() => context.report(f64::NEG_INFINITY, f64::INFINITY, budget),
            Ok(None) => context.report(search.lower, search.upper, budget),
            Ok(Some(ending)) => return Ok(ending),
            Err(SolveError::Limit(_)) if !search.is_phase_one() => return Ok(search.point(Stop::Early)),
            Err(error) => return Err(error),
        }
    }
}

struct Search<'s> {
    context: &'s Context<'s>,
    master: Master,
    pricing: Pricing,
    lower: f64,
    upper: f64,
    /// The prices of the linking rows that give `lower`, if it is finite.
    best_prices: Vec<f64>,
    /// The master's last solution.
    values: Vec<f64>,
    /// The master's last duals, and the try at which they gave offers.
    exhausted_duals: Option<(Vec<f64>, usize)>,
}

impl Search<'_> {
    fn is_phase_one(&self) -> bool {
        self.master.cost_weight == 0.0
    }

    /// Each block's own optimum is a better start than any point that is merely feasible.
    fn first_offers(&mut self, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        let prices = Prices { cost_weight: 1.0, asked: &vec![0.0; self.master.part.rows.len()], master: None };
        let offers = self.pricing.ask(self.context, &prices, budget)?;
        if offers.iter().any(|offer| offer.kind == Kind::Infeasible) {
            let mut farkas = vec![0.0; self.context.problem.num_rows()];
            self.pricing.scatter_multipliers(true, &mut farkas);
            return Ok(Some(Ending::Infeasible(Some(farkas))));
        }
        self.master.add(offers)?;
        Ok(None)
    }

    /// One solve of the master, and the offers that its duals draw.
    fn round(&mut self, budget: &mut Budget) -> Result<Option<Ending>, SolveError> {
        let context = self.context;
        let (objective, duals) = match context
            .solve_master(budget, |budget| self.master.part.solver.solve_within(&context.inner, budget))?
        {
            Verdict::Optimal { bound, values, duals } => {
                self.values = values;
                (if self.is_phase_one() { self.master.shortfall(&self.values) } else { bound }, duals)
            }
            Verdict::Unbounded(ray) => {
                // A ray makes the problem unbounded only if there is a point to start from.
                super::answer::checked(context, self.point(Stop::Early), budget)?;
                return Ok(Some(Ending::Unbounded(self.master.whole_values(context, &ray))));
            }
            Verdict::Infeasible(_) => {
                return Err(SolveError::numerical(
                    "the master of Dantzig-Wolfe has lost its feasible point",
                    budget.iterations,
                ));
            }
        };
        if self.is_phase_one() && objective <= BLOCK_SHORTFALL {
            (self.lower, self.upper, self.exhausted_duals) = (f64::NEG_INFINITY, f64::INFINITY, None);
            self.master.start_phase_two()?;
            return Ok(None);
        } else if objective < self.upper {
            self.upper = objective;
            self.master.thin_out(&mut self.values)?;
        }
        // A master that keeps its duals has found the last offers to be within its tolerance.
        let tried =
            self.exhausted_duals.take().filter(|(last, _)| *last == duals).map_or(0, |(_, attempt)| attempt + 1);
        let first = if self.lower.is_finite() { tried } else { tried.max(SMOOTHING.len() - 1) };
        for (attempt, smoothing) in SMOOTHING.into_iter().enumerate().skip(first) {
            let offers = self.price(&duals, smoothing, budget)?;
            if context.is_closed(self.lower, self.upper, BLOCK_CONVERGED) {
                break;
            } else if !self.is_phase_one()
                && context.options.block_gap > 0.0
                && context.is_closed(self.lower, self.upper, context.options.block_gap)
            {
                return Ok(Some(self.point(Stop::Early)));
            } else if self.master.add(offers)? {
                self.exhausted_duals = Some((duals, attempt));
                return Ok(None);
            }
        }
        Ok(Some(if self.is_phase_one() {
            Ending::Infeasible(Some(self.best_multipliers()))
        } else {
            self.point(Stop::Converged)
        }))
    }

    /// The blocks' offers, and a better bound if the prices give one.
    fn price(&mut self, duals: &[f64], smoothing: f64, budget: &mut Budget) -> Result<Vec<pricing::Offer>, SolveError> {
        let (master, cost_weight) = (&self.master.part, self.master.cost_weight);
        let mut asked = duals[..master.rows.len()].to_vec();
        asked.iter_mut().zip(&self.best_prices).for_each(|(price, best)| *price += smoothing * (best - *price));
        let offers =
            self.pricing.ask(self.context, &Prices { cost_weight, asked: &asked, master: Some(duals) }, budget)?;
        let own = lagrangian(master.solver.problem(), master.columns.len(), 1.0, &asked)
            + cost_weight * master.solver.problem().offset();
        let bound = own + offers.iter().map(|offer| offer.value).sum::<f64>();
        if bound > self.lower {
            (self.lower, self.best_prices) = (bound, asked);
            self.pricing.keep_duals();
        }
        Ok(offers)
    }

    fn best_multipliers(&self) -> Vec<f64> {
        let mut whole = vec![0.0; self.context.problem.num_rows()];
        if self.lower.is_finite() {
            scatter(&self.master.part.rows, &self.best_prices, f64::from(self.context.team.is_first()), &mut whole);
            self.pricing.scatter_multipliers(false, &mut whole);
        }
        whole
    }

    fn point(&self, stop: Stop) -> Ending {
        let values = self.master.whole_values(self.context, &self.values);
        Ending::Point { values, duals: self.best_multipliers(), bound: self.lower, stop }
    }
}
