//! The feasibility pump (Fischetti, Glover and Lodi, 2005): rounds a point of the relaxation, finds the point of the
//! relaxation that is nearest to that, and so on until the two meet. The objective fades out on the way (Achterberg and
//! Berthold, 2007), and the rounding propagates (Fischetti and Salvagnin, 2009).

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Continue};

use crate::control::scrambled;
use crate::mip::settings::Termination;
use crate::mip::shared::Shared;
use crate::mip::worker::Worker;
use crate::problem::integers::{fractionality, nearest};
use crate::simplex::{Algorithm, Reoptimized};
use crate::tolerance::INTEGRALITY;

/// It may take as much work as this many passes over the model, and half of what the search has taken.
const PASSES: u64 = 2_000;
/// The weight of the objective shrinks by this factor in each round.
const FADING: f64 = 0.7;
/// A rounding that has come before is changed in about this many columns.
const FLIPS: usize = 20;

impl Worker<'_> {
    /// Starts from the optimum of the root, which the relaxation must be at.
    pub fn feasibility_pump(&mut self, shared: &mut Shared) -> ControlFlow<Termination> {
        let (model, most_work) = (self.model, self.budget.work + PASSES * self.model.size + self.work() / 2);
        let (mut engine, mut aim, mut seen) = (self.relaxation.whole_engine(), shared.problem.clone(), HashSet::new());
        let norm = model.costs.iter().map(|cost| cost * cost).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let (mut point, mut weight) = (shared.root().point.clone(), (model.integers.len() as f64).sqrt());
        while self.budget.work < most_work {
            let mut order = model.integers.clone();
            order.sort_by(|&a, &b| fractionality(point[a]).total_cmp(&fractionality(point[b])));
            if order.last().is_none_or(|&column| fractionality(point[column]) <= INTEGRALITY) {
                self.offer(shared, &point);
                return self.fix_and_solve(shared, &order, &point);
            }
            let mut targets = self.rounded_with_propagation(shared, &order, &point)?;
            let hash = model.integers.iter().fold(0, |hash, &at| scrambled((hash ^ targets[at].to_bits()) >> 1));
            if !seen.insert(hash) {
                self.flip_furthest(&mut targets, &point);
            }
            weight *= FADING;
            for (column, &cost) in model.costs.iter().enumerate() {
                let (lower, upper) = self.domain.bounds(column);
                let pull = match targets[column] {
                    _ if !model.integer[column] => 0.0,
                    target if target <= lower => 1.0,
                    target if target >= upper => -1.0,
                    // Between its bounds, a column is only pushed towards its target.
                    target => (point[column] - target).clamp(-0.1, 0.1),
                };
                _ = aim.set_cost(column, model.sign * (pull + weight * cost / norm));
            }
            engine.reload_costs(&aim);
            self.budget.work += 10 * model.size;
            engine.budget = self.budget.share(most_work.saturating_sub(self.budget.work));
            let end = engine.optimize_fully(Algorithm::Primal);
            self.budget.catch_up(&engine.budget);
            self.check_limits(shared)?;
            let Reoptimized::Optimal = end else { break };
            point = engine.point();
        }
        Continue(())
    }

    /// Once propagation has failed, the other columns go to their nearest whole numbers.
    fn rounded_with_propagation(
        &mut self,
        shared: &Shared,
        order: &[usize],
        point: &[f64],
    ) -> ControlFlow<Termination, Vec<f64>> {
        let level = self.domain.level();
        for &column in order {
            if self.fix_near(shared, column, point[column])?.is_none() {
                break;
            }
        }
        let targets =
            (0..self.model.costs.len()).map(|column| self.domain.clamp(column, nearest(point[column]))).collect();
        self.domain.backtrack_to(level);
        Continue(targets)
    }

    /// Moves some of the targets that are furthest from the point, give or take some noise, a step towards it.
    fn flip_furthest(&mut self, targets: &mut [f64], point: &[f64]) {
        let missed = self.model.integers.iter().filter(|&&at| (point[at] - targets[at]).abs() > INTEGRALITY);
        let mut ranked: Vec<(f64, usize)> =
            missed.map(|&at| ((point[at] - targets[at]).abs() + self.random.below(300) as f64 / 1000.0, at)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, column) in ranked.iter().take(FLIPS / 4 + self.random.below(FLIPS)) {
            targets[column] += (point[column] - targets[column]).signum();
        }
    }
}
