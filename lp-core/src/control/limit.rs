//! The limit that stopped a solve.

use std::fmt;

use thiserror::Error;

use super::Progress;

/// A solve that a limit stopped.
#[derive(Clone, Debug, Error)]
pub struct Limit {
    pub(crate) reason: LimitReason,
    pub(crate) progress: Box<Progress>,
}

impl Limit {
    /// Which limit it was.
    pub fn reason(&self) -> LimitReason {
        self.reason
    }

    /// Where the solve stood.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reason {
            LimitReason::Cancelled => write!(formatter, "the solve was cancelled before it found a solution"),
            reason => write!(formatter, "the solve reached its {reason} before it found a solution"),
        }
    }
}

/// One of the limits of [`Options`](crate::Options).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LimitReason {
    /// The limit on wall time.
    Time,
    /// The limit on iterations.
    Iterations,
    /// The limit on counted work.
    Work,
    /// The limit on nodes of the search tree.
    Nodes,
    /// A [`Cancel`](crate::Cancel) token, or a progress callback that asked to stop.
    Cancelled,
}

impl fmt::Display for LimitReason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Time => "time limit",
            Self::Iterations => "iteration limit",
            Self::Work => "work limit",
            Self::Nodes => "node limit",
            Self::Cancelled => "cancellation",
        })
    }
}
