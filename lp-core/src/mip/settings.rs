//! What a search is asked to do, and what it finds.

use std::sync::Arc;

use crate::{LimitReason, Options};

/// What a search is asked to do.
#[derive(Clone)]
pub struct Settings {
    pub gap: f64,
    pub node_limit: u64,
    pub presolve: bool,
    pub cuts: bool,
    pub start: Option<Arc<[f64]>>,
    /// Only solutions whose objective, as one to minimise, is below this are wanted.
    pub objective_limit: f64,
    /// Whether it is the search of a heuristic, which starts no others.
    pub is_sub_mip: bool,
    /// Whether to search in the [careful mode](super::magnitude), since the numbers are too large for the usual
    /// tolerances.
    pub is_careful: bool,
    pub threads: usize,
    /// For the first relaxation.
    pub linear: Options,
}

impl Settings {
    pub fn of(options: &Options) -> Self {
        Self {
            gap: options.mip_gap_or_default(),
            node_limit: options.node_limit.unwrap_or(u64::MAX),
            presolve: !options.skip_presolve,
            cuts: !options.skip_cuts,
            start: options.initial_values.clone(),
            objective_limit: f64::INFINITY,
            is_sub_mip: false,
            is_careful: false,
            threads: options.thread_count(),
            linear: Options::new().method(options.method).presolve(false).optimal_only(),
        }
    }

    /// The threads that it may use. A sub-MIP runs on that of its worker.
    pub fn thread_count(&self) -> usize {
        if self.is_sub_mip { 1 } else { self.threads }
    }

    /// The level at which the search logs its course.
    pub fn log_level(&self) -> log::Level {
        if self.is_sub_mip { log::Level::Trace } else { log::Level::Debug }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Termination {
    /// The gap is closed, or there is no solution.
    Finished,
    Stopped(LimitReason),
    /// The relaxation has no finite optimum.
    Unbounded,
    /// Rounding errors left a part of the tree undecided.
    Undecided,
}

/// What a search found, in the terms of the problem that it was given.
pub struct Found {
    pub end: Termination,
    /// The best solution, which has passed the check.
    pub values: Option<Vec<f64>>,
    pub bound: f64,
    /// Whether a better point met the presolved problem but not the given one. Presolve may then have cut off true
    /// optima.
    pub is_disputed: bool,
}
