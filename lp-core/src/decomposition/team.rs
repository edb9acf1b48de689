//! The processes that solve a problem together. Without MPI there is one.

use std::ops::Range;

use crate::control::Budget;
use crate::{InvalidProblem, LimitReason, Options, SolveError};

/// This process's place among those that `mpirun` started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rank {
    /// Its number, from zero.
    pub number: usize,
    /// How many there are.
    pub count: usize,
}

/// This process's rank. Without the feature `mpi`, or outside `mpirun`, it is number 0 of 1.
pub fn rank() -> Rank {
    #[cfg(feature = "mpi")]
    if let Some(rank) = super::mpi::rank() {
        return rank;
    }
    Rank { number: 0, count: 1 }
}

impl Rank {
    /// Its share of `total` blocks.
    pub fn blocks(self, total: usize) -> Range<usize> {
        self.number * total / self.count..(self.number + 1) * total / self.count
    }
}

/// Gives every rank the first complaint that any of them has.
#[doc(hidden)]
pub fn agree(complaint: Option<String>) -> Option<String> {
    let own = complaint.map_or(Ok(()), |message| Err(InvalidProblem::new(message).into()));
    Team::current().agree(own, &Budget::new(&Options::new())).err().map(|error| error.to_string())
}

/// The first number of a message. Of several ranks' messages the least tag decides.
mod tag {
    pub const INVALID: f64 = 0.0;
    pub const NUMERICAL: f64 = 1.0;
    pub const ENDED: f64 = 2.0;
    pub const LIMIT: f64 = 3.0;
    pub const FINE: f64 = 4.0;
}

const REASONS: [LimitReason; 5] =
    [LimitReason::Cancelled, LimitReason::Time, LimitReason::Iterations, LimitReason::Work, LimitReason::Nodes];

/// What a rank sends when its process ends.
#[cfg(feature = "mpi")]
pub(super) const FAREWELL: [f64; 1] = [tag::ENDED];

pub struct Team {
    pub rank: Rank,
}

impl Team {
    pub fn current() -> Self {
        Self { rank: rank() }
    }

    pub fn is_alone(&self) -> bool {
        self.rank.count == 1
    }

    pub fn is_first(&self) -> bool {
        self.rank.number == 0
    }

    /// The numbers of all ranks, one after another, or on every rank the error of one.
    pub fn exchange(&self, own: Result<Vec<f64>, SolveError>, budget: &Budget) -> Result<Vec<f64>, SolveError> {
        if self.is_alone() {
            return own;
        }
        let text = |tag: f64, text: &str| [tag].into_iter().chain(text.bytes().map(f64::from)).collect();
        let message: Vec<f64> = match &own {
            Ok(numbers) => [&[tag::FINE], &numbers[..]].concat(),
            Err(SolveError::Limit(limit)) => {
                vec![tag::LIMIT, REASONS.iter().position(|it| *it == limit.reason()).unwrap_or(0) as f64]
            }
            Err(SolveError::Numerical(failure)) => text(tag::NUMERICAL, &failure.cause),
            Err(other) => text(tag::INVALID, &other.to_string()),
        };
        let all = gather(message)?;
        let (sender, worst) = all.iter().enumerate().min_by(|a, b| a.1[0].total_cmp(&b.1[0])).unwrap_or((0, &all[0]));
        let words = || {
            format!(
                "rank {sender}: {}",
                String::from_utf8_lossy(&worst[1..].iter().map(|it| *it as u8).collect::<Vec<_>>())
            )
        };
        match worst[0] {
            tag::FINE => Ok(all.iter().flat_map(|message| &message[1..]).copied().collect()),
            tag::LIMIT => Err(SolveError::Limit(budget.limit(REASONS[worst[1] as usize]))),
            tag::ENDED => {
                Err(InvalidProblem::new(format!("rank {sender} has ended, so the others cannot go on")).into())
            }
            _ if all.iter().all(|message| message == worst) => own,
            tag::NUMERICAL => Err(SolveError::numerical(words(), budget.iterations)),
            _ => Err(InvalidProblem::new(words()).into()),
        }
    }

    /// Fails on every rank if it does on one.
    pub fn agree<T>(&self, own: Result<T, SolveError>, budget: &Budget) -> Result<T, SolveError> {
        self.exchange(own.as_ref().map(|_| Vec::new()).map_err(SolveError::clone), budget)?;
        own
    }

    /// The sum of all ranks' vectors. It goes piece by piece, so that the messages take no memory to speak of.
    pub fn sum(&self, mut own: Vec<f64>, budget: &Budget) -> Result<Vec<f64>, SolveError> {
        const PIECE: usize = 1 << 15;
        for piece in own.chunks_mut(PIECE).filter(|_| !self.is_alone()) {
            let entries = piece.iter().enumerate().filter(|entry| *entry.1 != 0.0);
            let all = self.exchange(Ok(entries.flat_map(|(at, value)| [at as f64, *value]).collect()), budget)?;
            piece.fill(0.0);
            all.as_chunks().0.iter().for_each(|[at, value]| piece[*at as usize] += value);
        }
        Ok(own)
    }
}

#[cfg(feature = "mpi")]
pub(super) use super::mpi::allows_threads;
#[cfg(feature = "mpi")]
use super::mpi::gather;

#[cfg(not(feature = "mpi"))]
pub(super) fn allows_threads() -> bool {
    true
}

#[cfg(not(feature = "mpi"))]
fn gather(own: Vec<f64>) -> Result<Vec<Vec<f64>>, InvalidProblem> {
    Ok(vec![own])
}
