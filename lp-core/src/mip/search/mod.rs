//! The search: presolve and restarts, and for each presolved problem its root and then its tree.

mod heuristic_schedule;
mod node;
mod node_selection;
mod reliability_branching;
mod restarts;
mod root;

pub use self::restarts::run;
use super::settings::Termination;
use super::shared::Shared;
use super::worker::Worker;
use crate::Problem;

/// A worker at work on the shared state.
struct Search<'a, 'p> {
    shared: Shared<'a, 'p>,
    worker: Worker<'a>,
}

/// How the search of one presolved problem ends.
enum Outcome {
    Ended(Termination),
    /// So much is fixed that it pays to presolve this problem, and to start again.
    Restart(Box<Problem>),
}

impl Search<'_, '_> {
    fn run(mut self) -> Outcome {
        let outcome = self.search_root().and_then(|goes_on| if goes_on { self.search_tree() } else { Ok(()) });
        self.worker.count_work();
        match outcome {
            Ok(()) => self
                .restarted_problem()
                .map_or(Outcome::Ended(Termination::Undecided), |it| Outcome::Restart(Box::new(it))),
            Err(Termination::Finished) if !self.shared.is_within_gap(self.shared.history.pruned_bound) => {
                Outcome::Ended(Termination::Undecided)
            }
            Err(end) => Outcome::Ended(end),
        }
    }
}
