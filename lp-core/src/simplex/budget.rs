//! The limits of a solve, and what it has spent of them.

use std::time::Instant;

use crate::{LimitReason, Options};

/// Outlives an engine, so that a second attempt goes on counting where the first stopped.
#[derive(Clone, Debug)]
pub struct Budget {
    deadline: Option<Instant>,
    iteration_limit: u64,
    work_limit: u64,
    pub iterations: u64,
    pub work: u64,
}

impl Budget {
    /// Starts the clock.
    pub fn new(options: &Options) -> Self {
        Self {
            deadline: options.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            iteration_limit: options.iteration_limit.unwrap_or(u64::MAX),
            work_limit: options.work_limit.unwrap_or(u64::MAX),
            iterations: 0,
            work: 0,
        }
    }

    /// The limit that forbids another iteration, if any does.
    pub fn exhausted(&self) -> Option<LimitReason> {
        if self.iterations >= self.iteration_limit {
            Some(LimitReason::Iterations)
        } else if self.work >= self.work_limit {
            Some(LimitReason::Work)
        } else {
            self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| LimitReason::Time)
        }
    }
}
