//! The deterministic concurrent solve: the automatic choice between a simplex method and the interior-point method.
//!
//! The simplex method starts alone, and finishes small and easy problems before anything is spent on the other. Past a
//! trial, one thread analyses the factorisation and switches if that looks cheaper; two threads run both. Every
//! decision is made on counted work, never on the clock, so the answer is the same on every run.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::ipm_driver;
use super::simplex_driver::Run;
use crate::control::{Budget, StopRule};
use crate::ipm::Plan;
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
    let trial = budget.work + LEAST_TRIAL + TRIAL_PER_NONZERO * problem.num_nonzeros() as u64;
    let input = IpmInput {
        problem: problem.clone(),
        options: options.clone(),
        budget: budget.unobserved(),
        trial,
        has_head_start,
    };
    if options.thread_count() > 1 { run_both(simplex, input, budget) } else { switch(problem, simplex, input, budget) }
}

/// What the interior-point method needs in order to join in.
struct IpmInput {
    problem: Problem,
    options: Options,
    /// As it was at the start.
    budget: Budget,
    trial: u64,
    has_head_start: bool,
}

/// Runs the simplex method for as long as a rule allows. Also tells whether the rule has stopped it.
fn run_under(rule: Arc<dyn StopRule>, simplex: &mut Simplex, budget: &mut Budget) -> (Run, bool) {
    budget.stop_rule = Some(rule);
    let run = simplex(budget);
    budget.stop_rule = None;
    let was_stopped = run.is_cut_short() && budget.exhausted().is_none();
    (run, was_stopped)
}

struct Switch {
    input: IpmInput,
    /// The expected work of the interior-point method, and its plan until that is taken.
    outlook: OnceLock<(f64, Mutex<Option<Plan>>)>,
}

impl StopRule for Switch {
    fn allows(&self, work: u64, iterations: u64) -> bool {
        let IpmInput { problem, options, budget, trial, has_head_start } = &self.input;
        work < *trial || {
            let (expected, _) = self.outlook.get_or_init(|| {
                let plan = ipm_driver::plan(problem, options, budget).ok();
                (plan.as_ref().map_or(f64::INFINITY, |plan| plan.work() as f64), Mutex::new(plan))
            });
            let spent = (work - budget.work) as f64;
            let pace = spent / (iterations + 1) as f64;
            match has_head_start {
                true => spent < PATIENCE_WITH_HEAD_START * expected,
                false => spent < PATIENCE * expected && pace * (problem.num_rows() as f64) < HOPELESS * expected,
            }
        }
    }
}

fn switch(problem: &Problem, simplex: &mut Simplex, input: IpmInput, budget: &mut Budget) -> Run {
    let rule = Arc::new(Switch { input, outlook: OnceLock::new() });
    let (run, was_stopped) = run_under(rule.clone(), simplex, budget);
    if !was_stopped {
        return run;
    }
    let plan = rule.outlook.get().and_then(|(_, plan)| plan.lock().unwrap_or_else(PoisonError::into_inner).take());
    plan.and_then(|plan| ipm_driver::with_crossover(problem, plan, 1, budget)).unwrap_or_else(|| simplex(budget))
}

/// What the interior-point method's thread tells the other.
enum Message {
    /// It cannot finish with less work than this.
    Passed(u64),
    Finished(Box<(Run, Budget)>),
}

struct Concurrent {
    /// The work with which one of the two has finished.
    finish: AtomicU64,
    trial: u64,
    /// Until the other thread is started.
    waiting: Mutex<Option<(IpmInput, Sender<Message>)>>,
    started: OnceLock<()>,
    itself: std::sync::Weak<Concurrent>,
}

impl StopRule for Concurrent {
    fn allows(&self, work: u64, _: u64) -> bool {
        if work >= self.trial {
            self.started.get_or_init(|| self.start_ipm_thread());
        }
        work <= self.finish.load(SeqCst)
    }
}

struct IpmThread {
    concurrent: Arc<Concurrent>,
    sender: Sender<Message>,
}

impl StopRule for IpmThread {
    fn allows(&self, work: u64, _: u64) -> bool {
        self.sender.send(Message::Passed(work)).is_ok() && work < self.concurrent.finish.load(SeqCst)
    }
}

impl Concurrent {
    fn take_input(&self) -> Option<(IpmInput, Sender<Message>)> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn start_ipm_thread(&self) {
        let Some(((input, sender), concurrent)) = self.take_input().zip(self.itself.upgrade()) else { return };
        let run_ipm = move || {
            let mut budget = input.budget;
            // Each step is paid for before it is taken, so the other thread need not wait for one that comes too late.
            budget.work = input.trial + TRIAL_PER_NONZERO * input.problem.num_nonzeros() as u64;
            budget.stop_rule = Some(Arc::new(IpmThread { concurrent: concurrent.clone(), sender: sender.clone() }));
            budget.exhausted().is_none().then_some(())?;
            let plan = ipm_driver::plan(&input.problem, &input.options, &budget).ok()?;
            let run = ipm_driver::with_crossover(&input.problem, plan, input.options.thread_count() - 1, &mut budget)?;
            (!run.is_cut_short() && !run.has_failed()).then_some(())?;
            concurrent.finish.fetch_min(budget.work, SeqCst);
            budget.stop_rule = None;
            sender.send(Message::Finished(Box::new((run, budget)))).ok()
        };
        // Without a second thread the simplex method goes on alone.
        let _ = std::thread::Builder::new().spawn(run_ipm);
    }
}

fn run_both(simplex: &mut Simplex, input: IpmInput, budget: &mut Budget) -> Run {
    let (sender, messages) = channel();
    let (trial, waiting) = (input.trial, Mutex::new(Some((input, sender))));
    let concurrent = Arc::new_cyclic(|itself| Concurrent {
        finish: u64::MAX.into(),
        trial,
        waiting,
        started: OnceLock::new(),
        itself: itself.clone(),
    });
    let (run, was_stopped) = run_under(concurrent.clone(), simplex, budget);
    drop(concurrent.take_input());
    if run.is_cut_short() && !was_stopped {
        concurrent.finish.store(0, SeqCst);
        return run;
    }
    let own = if was_stopped || run.has_failed() { u64::MAX } else { budget.work };
    concurrent.finish.fetch_min(own, SeqCst);
    for message in messages {
        match message {
            Message::Finished(finished) if finished.1.work < own => {
                (budget.work, budget.iterations) = (finished.1.work, finished.1.iterations);
                return finished.0;
            }
            Message::Passed(work) if work < own => {}
            _ => break,
        }
    }
    run
}
