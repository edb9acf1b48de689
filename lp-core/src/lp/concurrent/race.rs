//! Both methods at once. The one that finishes with less counted work gives the answer, whichever is first by the
//! clock. If the simplex method makes way, the other moves to the caller's thread, and goes on with all threads.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::{Contest, Simplex, TRIAL_PER_NONZERO, run_under, take};
use crate::control::{Budget, Cancel, Measures, StopRule};
use crate::ipm::{Barrier, Ending};
use crate::lp::ipm_driver;
use crate::lp::simplex_driver::Run;
use crate::lp::spare_thread::WORTH_A_THREAD;

/// For a small problem, a second thread starts after this much work, and so much for each nonzero. Stopping it again
/// takes about as long.
const LEAST_LEAD: u64 = 1_000_000;
const LEAD_PER_NONZERO: u64 = 20;
/// With this many threads, the interior-point method would gain too little from the simplex method's to take it.
const ENOUGH_FOR_BOTH: usize = 4;
/// Its iterations are counted as if their speed were this power of its threads.
const SCALING: f64 = 0.7;
/// A caller that waits for the other thread looks this often for a cancellation.
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);
/// One that waits for the analysis, which is seldom long in coming, looks this often.
const NAP: Duration = Duration::from_micros(200);

/// How the interior-point method's thread has ended.
enum Stint {
    /// Nothing if the method has failed.
    Done(Option<Box<Run>>),
    /// It can go on, if it was stopped only to move to the caller's thread.
    Paused(Box<Barrier>),
}

/// The interior-point method's thread, and the way to its result.
type Rival = (JoinHandle<()>, Receiver<(Stint, Budget)>);

struct Concurrent {
    contest: Contest,
    /// The work with which one of the two has finished.
    finish: AtomicU64,
    /// The interior-point method cannot finish with less work than this.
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
        let Concurrent { contest, finish, has_made_way, .. } = &*self.0;
        if work >= contest.after(LEAST_LEAD, LEAD_PER_NONZERO) {
            self.0.ensure_rival();
        }
        if contest.options.thread_count() < ENOUGH_FOR_BOTH
            && !contest.favours_simplex(work, iterations, || self.0.wait_for_analysis())
        {
            has_made_way.store(true, SeqCst);
        }
        !has_made_way.load(SeqCst) && work <= finish.load(SeqCst)
    }
}

struct IpmRule {
    concurrent: Arc<Concurrent>,
    /// The crossover cannot pause, and has no use for another thread.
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
    /// The expected work of the interior-point method. Nothing if it has none, or the solve is cancelled meanwhile.
    fn wait_for_analysis(&self) -> Option<u64> {
        while self.expected.get().is_none() && !self.contest.start.interrupt.is_cancelled() {
            std::thread::sleep(NAP);
        }
        *self.expected.get()?
    }

    fn ensure_rival(self: &Arc<Self>) {
        self.rival.get_or_init(|| Mutex::new(self.clone().start_rival()));
    }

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
        let run = ipm_driver::cross_over(problem, &interior, threads, budget);
        if !run.is_cut_short() && !run.has_failed() {
            self.finish.fetch_min(budget.work, SeqCst);
        }
        Stint::Done(Some(Box::new(run)))
    }

    /// Waits for the other thread, which stops once it cannot finish with less work than `to_beat`.
    fn collect(&self, to_beat: u64, budget: &mut Budget) -> Option<(Stint, Budget)> {
        let mut rival = self.rival.get()?.lock().unwrap_or_else(PoisonError::into_inner);
        let (_, result) = rival.as_ref()?;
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
        rival.take()?.0.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result
    }
}

/// Ends the other thread if this one panics, as a user's callback may.
struct Abandon<'c>(&'c Concurrent);

impl Drop for Abandon<'_> {
    fn drop(&mut self) {
        self.0.abandon.cancel();
        self.0.rival.get().and_then(take).into_iter().for_each(|(thread, _)| drop(thread.join()));
    }
}

pub fn run_both(simplex: &mut Simplex, contest: Contest, budget: &mut Budget) -> Run {
    let (expected, has_made_way, abandon, passed, rival) = Default::default();
    let concurrent =
        Arc::new(Concurrent { contest, finish: u64::MAX.into(), passed, expected, has_made_way, abandon, rival });
    let _guard = Abandon(&concurrent);
    if concurrent.contest.problem.num_nonzeros() >= WORTH_A_THREAD {
        concurrent.ensure_rival();
    }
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
                Stint::Done(run) => run.map(|run| *run).filter(|run| has_made_way || !run.is_cut_short()),
            }
        });
    other.filter(|run| !run.has_failed()).unwrap_or_else(|| {
        budget.catch_up(&own);
        if was_stopped { simplex(budget) } else { run }
    })
}
