//! Ctrl-C. A solve is asked to stop, and reports where it stood; anything else ends at once.

use std::process;
use std::sync::{Mutex, MutexGuard, PoisonError};

use lp_core::Cancel;

use crate::exit::Exit;
use crate::report::Report;
use crate::{progress, terminal};

enum Activity {
    /// Reading a file or building a model, which may block on input and so cannot be asked to stop.
    Loading {
        as_json: bool,
    },
    Solving(Cancel),
    Writing,
}

static ACTIVITY: Mutex<Activity> = Mutex::new(Activity::Writing);

fn activity() -> MutexGuard<'static, Activity> {
    ACTIVITY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes over Ctrl-C, before the problem is loaded.
pub fn watch(as_json: bool) {
    *activity() = Activity::Loading { as_json };
    // Without a handler Ctrl-C still ends the program, so a failure is no reason not to solve.
    let _ = ctrlc::set_handler(interrupt);
}

/// Runs `solve` with a token that Ctrl-C cancels.
pub fn cancellable<T>(solve: impl FnOnce(Cancel) -> T) -> T {
    let cancel = Cancel::new();
    *activity() = Activity::Solving(cancel.clone());
    let result = solve(cancel);
    *activity() = Activity::Writing;
    result
}

fn interrupt() {
    // The lock is held to the end, so that the main thread cannot begin a second report.
    let activity = activity();
    progress::note_echo();
    match &*activity {
        Activity::Solving(cancel) if !cancel.is_cancelled() => return cancel.cancel(),
        Activity::Loading { as_json } => {
            progress::clear();
            let _ = Report::stopped("interrupted while loading the problem").print(*as_json);
        }
        Activity::Solving(_) | Activity::Writing => {
            progress::clear();
            terminal::note("error", "interrupted before the report was complete");
        }
    }
    process::exit(Exit::Stopped as i32);
}
