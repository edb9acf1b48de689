//! The deterministic concurrent solve: the automatic choice between a simplex method and the interior-point method.
//!
//! The simplex method starts alone, and finishes small and easy problems before anything is spent on the other. Past a
//! trial, it makes way if the analysis of the factorisation says that the other is cheaper. With more threads the other
//! runs beside it meanwhile, and takes over its thread then. Every decision is made on counted work, never on the
//! clock, so the answer is the same on every run.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::ipm_driver;
use super::simplex_driver::Run;
use crate::control::{Budget, Cancel, Measures, StopRule};
use crate::ipm::{Barrier, Ending};
use crate::{Options, Problem};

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
/// A second thread starts after this much work, and so much for each nonzero. Stopping it again takes about as long.
const LEAST_LEAD: u64 = 1_000_000;
const LEAD_PER_NONZERO: u64 = 20;
/// With this many threads, the interior-point method would gain too little from the simplex method's to take it.
const ENOUGH_FOR_BOTH: usize = 4;
/// Its iterations are counted as if their speed were this power of its threads.
const SCALING: f64 = 0.7;
/// A caller that waits for the other thread looks this often for a cancellation.
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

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
    let run = simplex(budget);
    budget.stop_rule = None;
    let was_stopped = run.is_cut_short() && budget.exhausted().is_none();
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

/// How the interior-point method's thread has ended.
enum Stint {
    /// Nothing if the method has failed.
    Done(Option<Run>),
    /// It can go on, if it was stopped only to move to the caller's thread.
    Paused(Box<Barrier>),
}

/// The interior-point method's thread, and the way to its result.
type Rival = (JoinHandle<()>, Receiver<(Stint, Budget)>);

struct Concurrent {
    contest: Contest,
    /// The work with which one of the two has finished, and that with less than which the interior-point method cannot.
    finish: AtomicU64,
    passed: AtomicU64,
    expected: OnceLock<Option<u64>>,
    has_made_way: AtomicBool,
    /// Stops the interior-point method in the middle of a step.
    abandon: Cancel,
    rival: OnceLock<Mutex<Option<Rival>>>,
}

struct SimplexRule(Arc<Concurrent>);

impl StopRule for SimplexRule {
    fn allows(&self, work: u64, iterations: u64) -> bool {
        let Concurrent { contest, finish, expected, has_made_way, rival, .. } = &*self.0;
        if work >= contest.after(LEAST_LEAD, LEAD_PER_NONZERO) {
            rival.get_or_init(|| Mutex::new(self.0.clone().start_rival()));
        }
        if contest.options.thread_count() < ENOUGH_FOR_BOTH
            && !contest.favours_simplex(work, iterations, || *expected.wait())
        {
            has_made_way.store(true, SeqCst);
        }
        !has_made_way.load(SeqCst) && work <= finish.load(SeqCst)
    }
}

struct IpmRule {
    concurrent: Arc<Concurrent>,
    /// The crossover cannot, and has no use for another thread.
    may_pause: bool,
}

impl StopRule for IpmRule {
    fn allows(&self, work: u64, _: u64) -> bool {
        self.concurrent.passed.store(work, SeqCst);
        work < self.concurrent.finish.load(SeqCst) && !(self.may_pause && self.concurrent.has_made_way.load(SeqCst))
    }
}

/// Frees the simplex method from waiting for an analysis that will not come.
struct NoAnalysis(Arc<Concurrent>);

impl Drop for NoAnalysis {
    fn drop(&mut self) {
        let _ = self.0.expected.set(None);
    }
}

impl Concurrent {
    /// Without a second thread the simplex method goes on alone.
    fn start_rival(self: Arc<Self>) -> Option<Rival> {
        let ((sender, receiver), guard) = (channel(), NoAnalysis(self));
        let run = move || {
            let mut budget = guard.0.contest.start.clone();
            budget.interrupt.cancel = Some(guard.0.abandon.clone());
            let stint = guard.0.run_ipm(&mut budget);
            budget.stop_rule = None;
            let _ = sender.send((stint, budget));
        };
        Some((std::thread::Builder::new().spawn(run).ok()?, receiver))
    }

    fn run_ipm(self: &Arc<Self>, budget: &mut Budget) -> Stint {
        let (Contest { problem, options, .. }, rule) =
            (&self.contest, |may_pause| IpmRule { concurrent: self.clone(), may_pause });
        budget.work = self.contest.after(LEAST_LEAD, LEAD_PER_NONZERO + TRIAL_PER_NONZERO);
        let is_in_time = rule(false).allows(budget.work, 0);
        let Some(Ok(mut barrier)) = is_in_time.then(|| ipm_driver::plan(problem, options, budget)) else {
            return Stint::Done(None);
        };
        let _ = self.expected.set(Some(barrier.expected_work()));
        let threads = options.thread_count() - 1;
        barrier.iteration_work = (barrier.iteration_work as f64 / (threads as f64).powf(SCALING)) as u64;
        budget.stop_rule = Some(Arc::new(rule(true)));
        let interior = match barrier.follow(problem, threads, budget, |_| true) {
            Ending::Near(interior) => interior,
            Ending::Limit(_) => return Stint::Paused(Box::new(barrier)),
            Ending::Failed => return Stint::Done(None),
        };
        budget.stop_rule = Some(Arc::new(rule(false)));
        let run = ipm_driver::cross_over(problem, &interior, budget);
        if !run.is_cut_short() && !run.has_failed() {
            self.finish.fetch_min(budget.work, SeqCst);
        }
        Stint::Done(Some(run))
    }

    /// Waits for the other thread, which stops once it cannot finish with less work than `to_beat`.
    fn collect(&self, to_beat: u64, budget: &mut Budget) -> Option<(Stint, Budget)> {
        let (thread, result) = take(self.rival.get()?)?;
        self.finish.fetch_min(to_beat, SeqCst);
        let result = loop {
            if self.passed.load(SeqCst) >= to_beat || budget.is_cancelled() {
                self.abandon.cancel();
            }
            match result.recv_timeout(BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) => budget.record(Measures::default()),
                result => break result.ok(),
            }
        };
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result
    }
}

/// Stops the other thread if this one panics, as a user's callback may.
struct Abandon(Cancel);

impl Drop for Abandon {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn run_both(simplex: &mut Simplex, contest: Contest, budget: &mut Budget) -> Run {
    let (expected, has_made_way, abandon, passed, rival) = Default::default();
    let concurrent =
        Arc::new(Concurrent { contest, finish: u64::MAX.into(), passed, expected, has_made_way, abandon, rival });
    let _guard = Abandon(concurrent.abandon.clone());
    let (run, was_stopped) = run_under(Arc::new(SimplexRule(concurrent.clone())), simplex, budget);
    let has_made_way = concurrent.has_made_way.load(SeqCst);
    let to_beat = if has_made_way || run.has_failed() { u64::MAX } else { budget.work };
    let Contest { problem, options, .. } = &concurrent.contest;
    let own = budget.clone();
    let other =
        concurrent.collect(to_beat, budget).filter(|(_, other)| other.work < to_beat).and_then(|(stint, other)| {
            budget.catch_up(&other);
            match stint {
                Stint::Paused(barrier) if to_beat == u64::MAX => {
                    ipm_driver::with_crossover(problem, *barrier, options.thread_count(), budget)
                }
                Stint::Paused(_) => None,
                Stint::Done(run) => run.filter(|run| has_made_way || !run.is_cut_short()),
            }
        });
    other.filter(|run| !run.has_failed()).unwrap_or_else(|| {
        budget.catch_up(&own);
        if was_stopped { simplex(budget) } else { run }
    })
}
