//! Diving: rounds a few columns, solves again, and so goes down one path. Guided diving is from Danna, Rothberg and
//! Le Pape (2005). For fractional, coefficient, pseudocost and vector length diving, see Berthold (2006).

use std::ops::ControlFlow::{self, Continue};

use crate::mip::relaxation::{LpResult, LpSolution};
use crate::mip::settings::Termination;
use crate::mip::shared::Shared;
use crate::mip::side::{Bound, Side};
use crate::mip::worker::Worker;
use crate::problem::integers::floor;

/// One column in this many fractional ones is rounded between two solves, and fewer for a while after a failure.
const BATCH_SHARE: usize = 10;
/// A dive turns back at most this often.
const MOST_FAILURES: usize = 10;
/// A dive may take as much work as this many passes over the model.
const PASSES: u64 = 1_000;
/// It may also take one part in this many of the work that the search has taken.
const SHARE: u64 = 4;

/// Which column is rounded next, and which way.
#[derive(Clone, Copy)]
pub enum Rule {
    /// Coefficient diving: the way that the fewest rows oppose.
    Coefficient,
    /// Vector length diving: against the objective, where that costs least for each row that it helps to meet.
    VectorLength,
    /// Guided diving, towards the incumbent. Without one it is fractional diving, to the nearest whole number.
    Guided,
    /// Pseudocost diving: where one way is expected to cost far less than the other.
    Pseudocosts,
    /// The column that is nearest to its ceiling, upwards, which settles a choice among many.
    Upward,
}

impl Rule {
    pub const ALL: [Self; 5] = [Self::Upward, Self::Guided, Self::Coefficient, Self::Pseudocosts, Self::VectorLength];
}

impl Worker<'_> {
    pub fn dive(&mut self, shared: &mut Shared, start: &LpSolution, rule: Rule) -> ControlFlow<Termination> {
        let most_work = self.budget.work + PASSES * self.model.size + self.work() / SHARE;
        let iterations = Some(200 + self.model.rows.len() as u64);
        self.tentatively(|worker| {
            let (mut solution, mut failures, mut caution) = (start.clone(), 0, 0_usize);
            while !solution.fractional.is_empty() && worker.budget.work < most_work {
                let mut moves: Vec<_> = solution
                    .fractional
                    .iter()
                    .map(|&at| worker.rounding(shared, at, solution.point[at], rule))
                    .collect();
                moves.sort_by(|a, b| a.0.total_cmp(&b.0));
                worker.budget.work += 30 * moves.len() as u64;
                let batch = 1 + moves.len() / (BATCH_SHARE * (1 + caution));
                caution = caution.saturating_sub(1);
                let (level, first) = (worker.domain.level(), moves[0].1);
                let attempts = [moves[..batch].iter().map(|it| it.1).collect(), vec![first], vec![first.opposite()]];
                let mut reached = None;
                for bounds in &attempts[usize::from(batch == 1)..] {
                    worker.domain.backtrack_to(level);
                    worker.impose(shared, bounds)?;
                    match worker.solve_lp(shared, iterations)? {
                        LpResult::Optimal(cost) => reached = Some(worker.lp_solution(cost)),
                        LpResult::Infeasible(_) if failures < MOST_FAILURES => {
                            (failures, caution) = (failures + 1, 2 * caution + 4);
                            continue;
                        }
                        _ => {}
                    }
                    break;
                }
                let Some(next) = reached else { break };
                solution = next;
                worker.simple_rounding(shared, &solution);
            }
            Continue(())
        })
    }

    /// Imposes, each on a level of its own, those of the `bounds` that the earlier ones leave possible.
    fn impose(&mut self, shared: &Shared, bounds: &[Bound]) -> ControlFlow<Termination> {
        for (at, &bound) in bounds.iter().enumerate() {
            if at == 0 || !self.domain.holds(bound.opposite()) {
                self.check_limits(shared)?;
                self.domain.open_level();
                self.domain.assume(bound);
                if !self.domain.propagate() {
                    break;
                }
            }
        }
        Continue(())
    }

    /// The rank of a fractional column, least first, and the bound that rounds it.
    fn rounding(&self, shared: &Shared, column: usize, value: f64, rule: Rule) -> (f64, Bound) {
        let (model, fraction) = (self.model, value - floor(value));
        let distance = |goes_up: bool| if goes_up { 1.0 - fraction } else { fraction };
        let (rank, goes_up) = match rule {
            Rule::Coefficient => {
                let [up, down] = model.locks[column];
                let goes_up = if up == down { fraction > 0.5 } else { up < down };
                (f64::from(up.min(down)) + distance(goes_up), goes_up)
            }
            Rule::VectorLength => {
                let (cost, length) = (model.costs[column], model.columns[column].len() as f64);
                ((cost.abs() + f64::EPSILON) * distance(cost >= 0.0) / (length + 1.0), cost >= 0.0)
            }
            Rule::Guided => {
                let goes_up = shared.incumbent().guide.as_ref().map_or(fraction > 0.5, |guide| guide[column] > value);
                (distance(goes_up), goes_up)
            }
            Rule::Pseudocosts => {
                let gain = |goes_up: bool| {
                    shared.history.pseudocosts.gain(Side::both(column)[usize::from(!goes_up)]) * distance(goes_up)
                        + f64::EPSILON
                };
                let goes_up = fraction > 0.7 || (fraction > 0.3 && gain(true) < gain(false));
                (gain(goes_up) / gain(!goes_up), goes_up)
            }
            Rule::Upward => (1.0 - fraction, true),
        };
        (rank, if goes_up { Bound::at_least(column, floor(value) + 1.0) } else { Bound::at_most(column, floor(value)) })
    }
}
