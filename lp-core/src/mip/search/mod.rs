//! The search: presolve and restarts, and for each presolved problem its root and then its tree.

mod components;
mod heuristic_schedule;
mod node;
mod node_selection;
mod orbital_branching;
mod reliability_branching;
mod restarts;
mod root;
mod separation;

use std::ops::ControlFlow::{Break, Continue};

pub use self::restarts::run;
use super::heuristics::ConflictSearch;
use super::relaxation::LpSolution;
use super::settings::Termination;
use super::shared::Shared;
use super::symmetry::Symmetry;
use super::worker::Worker;
use crate::Problem;

/// A worker at work on the shared state. Any step may end the search, by a `Break` that the steps around it pass on.
struct Search<'a, 'p> {
    shared: Shared<'a, 'p>,
    worker: Worker<'a>,
    /// The optimum of the node that the last plunge began with.
    recent: LpSolution,
    /// `None` until it has been looked for.
    symmetry: Option<Option<Symmetry>>,
    conflict_search: Option<ConflictSearch>,
}

/// The verdict that the search should stop here, and start again from presolve.
struct Restart;

/// How the search of one presolved problem ends.
enum Outcome {
    Ended(Termination),
    /// So much is fixed that it pays to presolve this problem, and to start again.
    Restart(Box<Problem>),
}

impl Search<'_, '_> {
    fn run(mut self) -> Outcome {
        let outcome = match self.search_root() {
            Continue(Some(Restart)) => Continue(Restart),
            Continue(None) => self.search_tree(),
            Break(end) => Break(end),
        };
        self.worker.count_work();
        self.log_tree();
        match outcome {
            Continue(Restart) => self
                .restarted_problem()
                .map_or(Outcome::Ended(Termination::Undecided), |it| Outcome::Restart(Box::new(it))),
            Break(Termination::Finished) if !self.shared.is_within_gap(self.shared.history.pruned_bound) => {
                Outcome::Ended(Termination::Undecided)
            }
            Break(end) => Outcome::Ended(end),
        }
    }
}
