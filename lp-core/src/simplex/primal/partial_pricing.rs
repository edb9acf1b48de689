//! Pricing: the choice of the entering variable (CHUZC).
//! See Maros (2003), chapter 9.
//!
//! Where pivot rows are long beside the number of rows, pricing is partial: only a shortlist of the best variables has
//! its reduced costs and weights kept up to date, and the list is drawn up anew when it is spent.

use super::steepest_edge::Weights;
use crate::simplex::Engine;
use crate::simplex::candidates::Candidates;
use crate::tolerance::NEGLIGIBLE;

/// A shortlist has this many members, and one more for each row.
const LEAST_SHORTLIST: usize = 200;
/// Pricing turns partial once pivot rows are this many times longer than a shortlist.
const WIDE: f64 = 16.0;
/// The weight of the latest pivot row in the running mean of their lengths.
const RECENT_WEIGHT: f64 = 0.1;

pub struct Pricing {
    pub weights: Weights,
    attractive: Candidates,
    /// The variables that are passed over for want of a sound pivot.
    passed_over: Vec<usize>,
    mean_row_length: f64,
    shortlist: Option<Shortlist>,
}

#[derive(Default)]
struct Shortlist {
    members: Vec<u32>,
    /// Whether a variable that is not on the list may lower the objective.
    stale: bool,
    ranking: Vec<(f64, u32)>,
}

impl Pricing {
    pub fn new(engine: &Engine) -> Self {
        Self {
            weights: Weights::new(engine),
            attractive: Candidates::new(engine.lp.variables()),
            passed_over: Vec::new(),
            mean_row_length: 0.0,
            shortlist: None,
        }
    }

    /// Computes every reduced cost and merit afresh.
    pub fn refresh(&mut self, engine: &mut Engine) {
        self.passed_over.clear();
        self.price_all(engine);
    }

    fn price_all(&mut self, engine: &mut Engine) {
        engine.compute_reduced_costs();
        let Some(list) = &mut self.shortlist else {
            return (0..engine.lp.variables()).for_each(|variable| self.update_merit(engine, variable));
        };
        list.members.drain(..).for_each(|variable| self.attractive.set(variable as usize, 0.0));
        let merits = (0..engine.lp.variables()).map(|at| (merit(engine, at, self.weights.get(at)), at as u32));
        list.ranking.clear();
        list.ranking.extend(merits.filter(|&(merit, at)| merit > 0.0 && !self.passed_over.contains(&(at as usize))));
        let length = shortlist_length(engine);
        list.stale = list.ranking.len() > length;
        if list.stale {
            list.ranking.select_nth_unstable_by(length, |a, b| b.0.total_cmp(&a.0));
            list.ranking.truncate(length);
        }
        list.members.extend(list.ranking.iter().map(|&(_, variable)| variable));
        for variable in list.members.iter().map(|&variable| variable as usize) {
            self.weights.renew(engine, variable);
            self.attractive.set(variable, merit(engine, variable, self.weights.get(variable)));
        }
    }

    /// The variable along whose edge the objective falls most steeply.
    pub fn best(&mut self, engine: &mut Engine) -> Option<usize> {
        if self.shortlist.is_none() && self.mean_row_length > WIDE * shortlist_length(engine) as f64 {
            let members = (0..engine.lp.variables() as u32).collect();
            self.shortlist = Some(Shortlist { members, ..Shortlist::default() });
            self.price_all(engine);
        }
        let mut best = self.attractive.best();
        if best.is_none() && self.shortlist.as_ref().is_some_and(|list| list.stale) {
            self.price_all(engine);
            best = self.attractive.best();
        }
        engine.budget.work += std::mem::take(&mut self.attractive.work);
        best
    }

    /// Bland's choice: the first variable that lowers the objective.
    pub fn first(&mut self, engine: &mut Engine) -> Option<usize> {
        if self.shortlist.take().is_some() {
            self.price_all(engine);
        }
        engine.budget.work += engine.lp.variables() as u64;
        (0..engine.lp.variables()).find(|&at| merit(engine, at, 1.0) > 0.0 && !self.passed_over.contains(&at))
    }

    pub fn pass_over(&mut self, variable: usize) {
        self.attractive.set(variable, 0.0);
        self.passed_over.push(variable);
    }

    /// Computes `pivot_row` from `inverse_row`, for the variables that are priced.
    pub fn multiply_inverse_row(&mut self, engine: &mut Engine) {
        let Some(list) = &mut self.shortlist else {
            return engine.compute_pivot_row();
        };
        list.stale = true;
        engine.vectors.inverse_row.entries.iter().for_each(|(row, value)| engine.vectors.scratch[row] = value);
        let mut product = engine.vectors.pivot_row.refill();
        for variable in list.members.iter().map(|&variable| variable as usize) {
            let entry = engine.lp.matrix.entries(variable).dot(&engine.vectors.scratch);
            product.push_if(entry.abs() > NEGLIGIBLE, variable, entry);
            engine.budget.work += 2 + engine.lp.matrix.len(variable) as u64;
        }
        engine.vectors.inverse_row.entries.iter().for_each(|(row, _)| engine.vectors.scratch[row] = 0.0);
    }

    /// Follows an exchange that the engine has made.
    pub fn exchange(&mut self, engine: &mut Engine, leaving: usize, entering: usize, pivot: f64) {
        let visit = |variable, weight| self.attractive.set(variable, merit(engine, variable, weight));
        engine.budget.work += self.weights.update(engine, leaving, pivot, visit) as u64;
        self.update_merit(engine, leaving);
        self.mean_row_length += RECENT_WEIGHT * (engine.vectors.pivot_row.len() as f64 - self.mean_row_length);
        if let Some(list) = &mut self.shortlist {
            list.members.retain(|&variable| variable as usize != entering);
            list.members.extend(engine.basis.state(leaving).may_enter().then_some(leaving as u32));
        }
    }

    /// Follows a change of the duals, which is in `inverse_row`.
    pub fn shift_duals(&mut self, engine: &mut Engine) {
        self.multiply_inverse_row(engine);
        engine.costs.step_duals(&engine.vectors.pivot_row, 1.0);
        for (variable, _) in engine.vectors.pivot_row.iter() {
            self.attractive.set(variable, merit(engine, variable, self.weights.get(variable)));
        }
    }

    #[inline(always)]
    pub fn update_merit(&mut self, engine: &Engine, variable: usize) {
        self.attractive.set(variable, merit(engine, variable, self.weights.get(variable)));
    }
}

fn shortlist_length(engine: &Engine) -> usize {
    LEAST_SHORTLIST + engine.lp.rows
}

/// How steeply the objective falls along the edge of `variable`, squared.
#[inline(always)]
fn merit(engine: &Engine, variable: usize, weight: f64) -> f64 {
    let gain = engine.dual_infeasibility(variable);
    let gain = if gain > engine.tolerances.dual { gain } else { 0.0 };
    gain * gain / weight
}
