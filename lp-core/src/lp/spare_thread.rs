//! Work for a second thread during a step that has no use for one: the fit of the units that the check will need.

use crate::Problem;
use crate::control::Cancel;
use crate::problem::Units;

/// With this many nonzeros, presolve takes some milliseconds, and so does setting up a method.
pub const WORTH_A_THREAD: usize = 20_000;

/// Runs `step`, and finds the units of `problem` if that can be done meanwhile. They are the same whenever they are
/// found, so the answer does not depend on which is first.
pub fn with_units<T>(problem: &Problem, threads: usize, step: impl FnOnce() -> T) -> (T, Option<Units>) {
    if threads == 1 || problem.num_nonzeros() < WORTH_A_THREAD {
        return (step(), None);
    }
    let too_late = Cancel::new();
    std::thread::scope(|scope| {
        let find_units = || Units::unless(problem, &|| too_late.is_cancelled());
        let spare = std::thread::Builder::new().spawn_scoped(scope, find_units).ok();
        let result = step();
        too_late.cancel();
        (result, spare.and_then(|spare| spare.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    })
}
