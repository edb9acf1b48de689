//! The automatic choice between the dual simplex and the interior-point method.
//!
//! The simplex method starts alone, and finishes small and easy problems before anything is spent on the other. Past a
//! trial, one thread analyses the factorisation and switches if that looks cheaper; two threads run both. Every decision
//! is made on counted work, never on the clock, so the answer is the same on every run.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::ipm_driver;
use super::simplex_driver::{Run, Simplex};
use crate::control::{Budget, Referee};
use crate::ipm::Plan;
use crate::{Method, Options, Problem};

/// The trial lasts this much work, and this much more for each nonzero: a few times what the analysis costs.
const LEAST_TRIAL: u64 = 10_000_000;
const TRIAL_PER_NONZERO: u64 = 300;
/// A problem with fewer rows has so cheap a basis that the simplex method always wins.
const LEAST_ROWS: usize = 200;
/// One thread switches once the simplex method has used this share of the other's expected work, …
const PATIENCE: f64 = 0.3;
/// … or sooner if, at its pace so far, an iteration for each row would take this share. A hard problem
/// takes several for each row, at a pace that slows several times.
const HOPELESS: f64 = 0.2;

pub fn run(problem: &Problem, options: &Options, budget: &mut Budget) -> Run {
    if problem.num_rows() < LEAST_ROWS {
        return Simplex::new(problem, None, Method::Auto, budget).run(budget);
    }
    let trial = budget.work + LEAST_TRIAL + TRIAL_PER_NONZERO * problem.num_nonzeros() as u64;
    let entry = Entry { problem: problem.clone(), options: options.clone(), budget: budget.unobserved(), trial };
    if options.thread_count() > 1 { race(problem, entry, budget) } else { switch(problem, entry, budget) }
}

/// What the interior-point method needs in order to join in.
struct Entry {
    problem: Problem,
    options: Options,
    /// As it was at the start.
    budget: Budget,
    trial: u64,
}

/// Runs the simplex method for as long as a referee allows. Returns it too if the referee has stopped it.
fn refereed<'p>(problem: &'p Problem, referee: Arc<dyn Referee>, budget: &mut Budget) -> (Run, Option<Simplex<'p>>) {
    budget.referee = Some(referee);
    let mut simplex = Simplex::new(problem, None, Method::Auto, budget);
    let run = simplex.run(budget);
    budget.referee = None;
    let was_stopped = run.is_cut_short() && budget.exhausted().is_none();
    (run, was_stopped.then_some(simplex))
}

struct Switch {
    entry: Entry,
    /// The expected work of the interior-point method, and its plan until that is taken.
    outlook: OnceLock<(f64, Mutex<Option<Plan>>)>,
}

impl Referee for Switch {
    fn allows(&self, work: u64, iterations: u64) -> bool {
        let Entry { problem, options, budget, trial } = &self.entry;
        work < *trial || {
            let (expected, _) = self.outlook.get_or_init(|| {
                let plan = ipm_driver::plan(problem, options, budget).ok();
                (plan.as_ref().map_or(f64::INFINITY, |plan| plan.work() as f64), Mutex::new(plan))
            });
            let spent = (work - budget.work) as f64;
            spent < PATIENCE * expected
                && spent / (iterations + 1) as f64 * (problem.num_rows() as f64) < HOPELESS * expected
        }
    }
}

fn switch(problem: &Problem, entry: Entry, budget: &mut Budget) -> Run {
    let referee = Arc::new(Switch { entry, outlook: OnceLock::new() });
    let (run, stopped) = refereed(problem, referee.clone(), budget);
    let Some(mut simplex) = stopped else { return run };
    let plan = referee.outlook.get().and_then(|(_, plan)| plan.lock().unwrap_or_else(PoisonError::into_inner).take());
    plan.and_then(|plan| ipm_driver::with_crossover(problem, plan, 1, budget)).unwrap_or_else(|| simplex.run(budget))
}

/// What the interior-point method's thread tells the other.
enum News {
    /// It cannot finish with less work than this.
    Passed(u64),
    Finished(Box<(Run, Budget)>),
}

struct Race {
    /// The work with which one of the two has finished.
    finish: AtomicU64,
    trial: u64,
    /// Until the other thread is started.
    waiting: Mutex<Option<(Entry, Sender<News>)>>,
    started: OnceLock<()>,
    itself: std::sync::Weak<Race>,
}

impl Referee for Race {
    fn allows(&self, work: u64, _: u64) -> bool {
        if work >= self.trial {
            self.started.get_or_init(|| self.start_rival());
        }
        work <= self.finish.load(SeqCst)
    }
}

struct Rival {
    race: Arc<Race>,
    news: Sender<News>,
}

impl Referee for Rival {
    fn allows(&self, work: u64, _: u64) -> bool {
        self.news.send(News::Passed(work)).is_ok() && work < self.race.finish.load(SeqCst)
    }
}

impl Race {
    fn take_entry(&self) -> Option<(Entry, Sender<News>)> {
        self.waiting.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn start_rival(&self) {
        let Some(((entry, news), race)) = self.take_entry().zip(self.itself.upgrade()) else { return };
        let compete = move || {
            let mut budget = entry.budget;
            // Each step is paid for before it is taken, so the other thread need not wait for one that comes too late.
            budget.work = entry.trial + TRIAL_PER_NONZERO * entry.problem.num_nonzeros() as u64;
            budget.referee = Some(Arc::new(Rival { race: race.clone(), news: news.clone() }));
            budget.exhausted().is_none().then_some(())?;
            let plan = ipm_driver::plan(&entry.problem, &entry.options, &budget).ok()?;
            let run = ipm_driver::with_crossover(&entry.problem, plan, entry.options.thread_count() - 1, &mut budget)?;
            (!run.is_cut_short() && !run.has_failed()).then_some(())?;
            race.finish.fetch_min(budget.work, SeqCst);
            budget.referee = None;
            news.send(News::Finished(Box::new((run, budget)))).ok()
        };
        // Without a second thread the simplex method goes on alone.
        let _ = std::thread::Builder::new().spawn(compete);
    }
}

fn race(problem: &Problem, entry: Entry, budget: &mut Budget) -> Run {
    let (sender, news) = channel();
    let (trial, waiting) = (entry.trial, Mutex::new(Some((entry, sender))));
    let race = Arc::new_cyclic(|itself| Race {
        finish: u64::MAX.into(),
        trial,
        waiting,
        started: OnceLock::new(),
        itself: itself.clone(),
    });
    let (run, stopped) = refereed(problem, race.clone(), budget);
    drop(race.take_entry());
    if run.is_cut_short() && stopped.is_none() {
        race.finish.store(0, SeqCst);
        return run;
    }
    let own = if stopped.is_some() || run.has_failed() { u64::MAX } else { budget.work };
    race.finish.fetch_min(own, SeqCst);
    for news in news {
        match news {
            News::Finished(finished) if finished.1.work < own => {
                (budget.work, budget.iterations) = (finished.1.work, finished.1.iterations);
                return finished.0;
            }
            News::Passed(work) if work < own => {}
            _ => break,
        }
    }
    run
}
