//! The solve of a master problem, which the first rank makes and all are told of.

use super::Context;
use crate::control::Budget;
use crate::{Solution, SolveError};

pub enum Verdict {
    /// The bound is below the objective if an integer master stopped at its gap.
    Optimal {
        bound: f64,
        values: Vec<f64>,
        duals: Vec<f64>,
    },
    /// With Farkas multipliers, or with none if only integrality is in the way.
    Infeasible(Option<Vec<f64>>),
    Unbounded(Vec<f64>),
}

impl Verdict {
    /// The answers that a decomposition can go on from. The others stay errors.
    pub fn of(outcome: Result<Solution, SolveError>) -> Result<Self, SolveError> {
        match outcome {
            Ok(solution) => {
                let (bound, (values, duals, _)) = (solution.bound(), solution.into_parts());
                Ok(Self::Optimal { bound, values, duals })
            }
            Err(SolveError::Infeasible(proof)) => Ok(Self::Infeasible(proof.farkas().map(<[f64]>::to_vec))),
            Err(SolveError::Unbounded(proof)) => Ok(Self::Unbounded(proof.ray)),
            Err(other) => Err(other),
        }
    }

    fn encode(&self) -> Vec<f64> {
        match self {
            Self::Optimal { bound, values, duals } => {
                [&[0.0, *bound, values.len() as f64], &values[..], duals].concat()
            }
            Self::Infeasible(None) => vec![1.0],
            Self::Infeasible(Some(farkas)) => [&[2.0], &farkas[..]].concat(),
            Self::Unbounded(ray) => [&[3.0], &ray[..]].concat(),
        }
    }

    fn decode(numbers: &[f64]) -> Self {
        match numbers {
            [0.0, bound, columns, rest @ ..] => {
                let (values, duals) = rest.split_at(*columns as usize);
                Self::Optimal { bound: *bound, values: values.to_vec(), duals: duals.to_vec() }
            }
            [2.0, farkas @ ..] => Self::Infeasible(Some(farkas.to_vec())),
            [3.0, ray @ ..] => Self::Unbounded(ray.to_vec()),
            _ => Self::Infeasible(None),
        }
    }
}

/// What a task has spent, as two numbers to exchange. It ran on a copy of `budget`.
pub fn spent(copy: &Budget, budget: &Budget) -> [f64; 2] {
    [(copy.iterations - budget.iterations) as f64, (copy.work - budget.work) as f64]
}

pub fn charge(budget: &mut Budget, [iterations, work]: [f64; 2]) {
    budget.iterations += iterations as u64;
    budget.work += work as u64;
}

impl Context<'_> {
    /// This is also where any rank's limit stops them all.
    pub fn solve_master(
        &self,
        budget: &mut Budget,
        solve: impl FnOnce(&mut Budget) -> Result<Solution, SolveError>,
    ) -> Result<Verdict, SolveError> {
        let mut copy = budget.unobserved();
        let own = match budget.exhausted() {
            Some(reason) => Err(SolveError::Limit(budget.limit(reason))),
            None if self.team.is_first() => {
                Verdict::of(solve(&mut copy)).map(|it| [&spent(&copy, budget), &it.encode()[..]].concat())
            }
            None => Ok(Vec::new()),
        };
        let numbers = self.team.exchange(own, budget)?;
        charge(budget, [numbers[0], numbers[1]]);
        Ok(Verdict::decode(&numbers[2..]))
    }
}

/// Counts for each cut or offer the solves since its number in `numbers`, from `first` on, was not zero. Takes out
/// those that pass `most`, with their numbers, and returns where they were.
pub fn drop_idle<T>(members: &mut Vec<(T, u32)>, numbers: &mut Vec<f64>, first: usize, most: u32) -> Vec<usize> {
    members
        .iter_mut()
        .zip(&numbers[first..])
        .for_each(|((_, idle), number)| *idle = if *number == 0.0 { *idle + 1 } else { 0 });
    let stale: Vec<usize> = (first..).zip(&*members).filter(|(_, (_, idle))| *idle > most).map(|(at, _)| at).collect();
    let mut places = 0..;
    numbers.retain(|_| places.next().is_some_and(|at| stale.binary_search(&at).is_err()));
    members.retain(|(_, idle)| *idle <= most);
    stale
}
