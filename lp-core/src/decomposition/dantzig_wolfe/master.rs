//! The master of Dantzig-Wolfe: the linking part, with a weight for each point and ray that the blocks have offered.
//!
//! Its rows are the linking ones, then one for each block that makes its points' weights add up to one. Its columns are
//! the linking ones, then the artificial ones of phase one, then the offers.

use std::ops::Range;

use super::pricing::{Kind, Offer};
use crate::InvalidProblem;
use crate::decomposition::Context;
use crate::decomposition::split::{Part, scatter};

/// An offer is dropped after it has had no weight in this many solves.
const MOST_IDLE: u32 = 20;

pub struct Master {
    pub part: Part,
    linking_costs: Vec<f64>,
    artificials: Range<usize>,
    /// Each offer in the order of its column, and the number of solves since it had a weight.
    offers: Vec<(Offer, u32)>,
    /// Zero in phase one, and one in phase two.
    pub cost_weight: f64,
}

impl Master {
    pub fn new(mut part: Part, blocks: usize) -> Result<Self, InvalidProblem> {
        let (solver, linking_rows) = (&mut part.solver, part.rows.len());
        let linking_costs = solver.problem().costs().to_vec();
        (0..linking_costs.len()).try_for_each(|column| solver.set_cost(column, 0.0))?;
        solver.add_rows((0..blocks).map(|_| (1.0, 1.0, [])))?;
        for row in 0..linking_rows + blocks {
            let has_upper = row < linking_rows && solver.problem().row_upper()[row].is_finite();
            for (_, entry) in
                [(solver.problem().row_lower()[row].is_finite(), 1.0), (has_upper, -1.0)].into_iter().filter(|it| it.0)
            {
                solver.add_column(1.0, 0.0, f64::INFINITY, &[(row, entry)])?;
            }
        }
        let artificials = linking_costs.len()..solver.problem().num_columns();
        Ok(Self { part, linking_costs, artificials, offers: Vec::new(), cost_weight: 0.0 })
    }

    /// What the artificial columns make up for.
    pub fn shortfall(&self, values: &[f64]) -> f64 {
        values[self.artificials.clone()].iter().sum()
    }

    pub fn start_phase_two(&mut self) -> Result<(), InvalidProblem> {
        self.cost_weight = 1.0;
        self.artificials.clone().try_for_each(|column| self.part.solver.set_column_bounds(column, 0.0, 0.0))?;
        let costs = self.linking_costs.iter().copied().chain(self.artificials.clone().map(|_| 0.0));
        let costs = costs.chain(self.offers.iter().map(|(offer, _)| offer.cost));
        costs.enumerate().try_for_each(|(column, cost)| self.part.solver.set_cost(column, cost))
    }

    /// Adds the points and rays among `offers`, and returns whether there were any.
    pub fn add(&mut self, offers: Vec<Offer>) -> Result<bool, InvalidProblem> {
        let before = self.offers.len();
        for mut offer in offers.into_iter().filter(|offer| matches!(offer.kind, Kind::Point | Kind::Ray)) {
            let mut entries = std::mem::take(&mut offer.entries);
            entries.extend((offer.kind == Kind::Point).then_some((self.part.rows.len() + offer.block, 1.0)));
            self.part.solver.add_column(self.cost_weight * offer.cost, 0.0, f64::INFINITY, &entries)?;
            self.offers.push((offer, 0));
        }
        Ok(self.offers.len() > before)
    }

    /// Counts idle solves, and drops the long idle offers from the master and from its `values`. It is called only when
    /// the objective has fallen, so the method cannot go round in a circle.
    pub fn thin_out(&mut self, values: &mut Vec<f64>) -> Result<(), InvalidProblem> {
        let stale = crate::decomposition::master::drop_idle(&mut self.offers, values, self.artificials.end, MOST_IDLE);
        self.part.solver.remove_columns(&stale)
    }

    /// This rank's share of the whole problem's values or ray, from the master's.
    pub fn whole_values(&self, context: &Context, own: &[f64]) -> Vec<f64> {
        let mut whole = vec![0.0; context.problem.num_columns()];
        scatter(&self.part.columns, own, f64::from(context.team.is_first()), &mut whole);
        for ((offer, _), weight) in self.offers.iter().zip(&own[self.artificials.end..]) {
            offer.values.iter().for_each(|(column, value)| whole[*column as usize] += weight * value);
        }
        whole
    }
}
