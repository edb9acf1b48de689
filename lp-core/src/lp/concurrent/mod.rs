//! The deterministic concurrent solve: the automatic choice between a simplex method and the interior-point method.
//!
//! The simplex method starts alone, and finishes small and easy problems before anything is spent on the other. Past a
//! trial, it makes way if the analysis of the factorisation says that the other is cheaper. With more threads the other
//! runs beside it meanwhile, and takes over its thread then. Every decision is made on counted work, never on the
//! clock, so the answer is the same on every run.

mod race;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::race::run_both;
use super::ipm_driver;
use super::simplex_driver::Run;
use crate::control::{Budget, StopRule};
use crate::ipm::Barrier;
use crate::{Options, Problem, SolveError};

/// The least work of the simplex method's trial.
const LEAST_TRIAL: u64 = 10_000_000;
/// The trial grows by this for each nonzero, so that it is a few times what the symbolic analysis costs.
const TRIAL_PER_NONZERO: u64 = 300;
/// A problem with fewer rows has so cheap a basis that the simplex method always wins.
const LEAST_ROWS: usize = 200;
/// One thread switches once the simplex method has used this share of the other's expected work, …
const PATIENCE: f64 = 0.3;
/// … or sooner if, at its pace so far, an iteration for each row would take this share. A hard problem
/// takes several for each row, at a pace that slows several times.
const HOPELESS: f64 = 0.2;
/// A simplex method with a head start usually wins, so it gets this share, whatever its pace.
const PATIENCE_WITH_HEAD_START: f64 = 1.0;

/// Runs some simplex method on the problem.
type Simplex<'s> = dyn FnMut(&mut Budget) -> Run + 's;

/// The `simplex` method is called again if it has made way and the other then fails.
pub fn run(
    problem: &Problem,
    options: &Options,
    simplex: &mut Simplex,
    has_head_start: bool,
    budget: &mut Budget,
) -> Run {
    if problem.num_rows() < LEAST_ROWS {
        return simplex(budget);
    }
    let contest =
        Contest { problem: problem.clone(), options: options.clone(), start: budget.unobserved(), has_head_start };
    if options.thread_count() > 1 { run_both(simplex, contest, budget) } else { switch(simplex, contest, budget) }
}

struct Contest {
    problem: Problem,
    options: Options,
    /// The budget as it was at the start.
    start: Budget,
    has_head_start: bool,
}

impl Contest {
    /// The work by which so much has been spent, and so much for each nonzero.
    fn after(&self, least: u64, per_nonzero: u64) -> u64 {
        self.start.work + least + per_nonzero * self.problem.num_nonzeros() as u64
    }

    /// Whether the simplex method should go on. It asks for the `expected` work of the other only after its trial.
    fn favours_simplex(&self, work: u64, iterations: u64, expected: impl FnOnce() -> Option<u64>) -> bool {
        work < self.after(LEAST_TRIAL, TRIAL_PER_NONZERO) || {
            let (spent, expected) = ((work - self.start.work) as f64, expected().map_or(f64::INFINITY, |it| it as f64));
            let pace = spent / (iterations.saturating_sub(self.start.iterations) + 1) as f64;
            match self.has_head_start {
                true => spent < PATIENCE_WITH_HEAD_START * expected,
                false => spent < PATIENCE * expected && pace * (self.problem.num_rows() as f64) < HOPELESS * expected,
            }
        }
    }
}

/// Runs the simplex method for as long as a rule allows. Also tells whether the rule has stopped it.
fn run_under(rule: Arc<dyn StopRule>, simplex: &mut Simplex, budget: &mut Budget) -> (Run, bool) {
    budget.stop_rule = Some(rule);
    let mut run = simplex(budget);
    budget.stop_rule = None;
    let exhausted = budget.exhausted();
    // The rule stops it as a limit on work would, and one of the user's may have come just after.
    if let (Err(SolveError::Limit(limit)), Some(reason)) = (&mut run.result, exhausted) {
        limit.reason = reason;
    }
    let was_stopped = run.is_cut_short() && exhausted.is_none();
    log::debug!("simplex: {} iterations, work {}M", budget.iterations, budget.work / 1_000_000);
    (run, was_stopped)
}

fn take<T>(slot: &Mutex<Option<T>>) -> Option<T> {
    slot.lock().unwrap_or_else(PoisonError::into_inner).take()
}

struct Switch {
    contest: Contest,
    /// The expected work of the interior-point method, and the method itself until that is taken.
    outlook: OnceLock<(Option<u64>, Mutex<Option<Barrier>>)>,
}

impl StopRule for Switch {
    fn allows(&self, work: u64, iterations: u64) -> bool {
        let Contest { problem, options, start, .. } = &self.contest;
        let analyse = || {
            let barrier = ipm_driver::plan(problem, options, start).ok();
            (barrier.as_ref().map(Barrier::expected_work), Mutex::new(barrier))
        };
        self.contest.favours_simplex(work, iterations, || self.outlook.get_or_init(analyse).0)
    }
}

fn switch(simplex: &mut Simplex, contest: Contest, budget: &mut Budget) -> Run {
    let rule = Arc::new(Switch { contest, outlook: OnceLock::new() });
    let (run, was_stopped) = run_under(rule.clone(), simplex, budget);
    if !was_stopped {
        return run;
    }
    let barrier = rule.outlook.get().and_then(|(_, barrier)| take(barrier));
    let run = barrier.and_then(|barrier| ipm_driver::with_crossover(&rule.contest.problem, barrier, 1, budget));
    run.filter(|run| !run.has_failed()).unwrap_or_else(|| simplex(budget))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancel, LimitReason};

    struct Never;

    impl StopRule for Never {
        fn allows(&self, _: u64, _: u64) -> bool {
            false
        }
    }

    #[test]
    fn a_cancellation_just_after_the_rule_has_stopped_the_method_is_the_reason_given() {
        let cancel = Cancel::new();
        let mut budget = Budget::new(&Options::new().cancel_with(cancel.clone()));
        let mut simplex = |budget: &mut Budget| {
            let limit = budget.limit(budget.exhausted().unwrap());
            cancel.cancel();
            Run::without_basis(SolveError::Limit(limit))
        };
        let (run, was_stopped) = run_under(Arc::new(Never), &mut simplex, &mut budget);
        assert!(matches!(run.result, Err(SolveError::Limit(it)) if it.reason() == LimitReason::Cancelled));
        assert!(!was_stopped);
    }
}
