//! The limits of a solve, what it has spent of them, and whom it tells.
//!
//! Before each iteration a method calls [`Budget::record`] if [`Budget::is_report_due`], then asks whether the budget
//! is [`Budget::exhausted`].

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Interrupt, Measures, Observer};
use crate::{Limit, LimitReason, Options, Progress, Stage};

/// Often enough to look alive, and seldom enough to cost nothing.
const USUAL_PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// A solution that a time limit has left may be polished for this long.
const POLISHING_GRACE: Duration = Duration::from_millis(250);

/// Decides, from counted work alone, whether a method may go on or must make way for another.
pub trait StopRule: Send + Sync {
    fn allows(&self, work: u64, iterations: u64) -> bool;
}

impl fmt::Debug for dyn StopRule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("StopRule")
    }
}

/// The logical clock of a worker in a team.
pub trait Clock: fmt::Debug + Send + Sync {
    /// Moves on to the worker's counted `work`, and tells whether the team still wants more.
    fn tick(&self, work: u64) -> bool;

    /// From now on it is ahead of the counted work by so much more.
    fn put_forward(&self, work: u64);
}

/// Outlives an engine, so that a second attempt goes on counting where the first stopped.
#[derive(Clone, Debug)]
pub struct Budget {
    start: Instant,
    pub interrupt: Interrupt,
    iteration_limit: u64,
    work_limit: u64,
    observer: Option<Observer>,
    progress_interval: Duration,
    /// The time since the start at which the observer last returned.
    last_report: Duration,
    /// Whether the observer has asked to stop.
    is_stopped_by_observer: bool,
    measures: Measures,
    /// What to report instead of its own stage and measures, while the observer is another's.
    shown: Option<(Stage, Measures)>,
    /// The method works on an easier problem than the user's, so its objective and its infeasibility would mislead.
    pub is_on_relaxation: bool,
    pub stop_rule: Option<Arc<dyn StopRule>>,
    pub clock: Option<Arc<dyn Clock>>,
    pub stage: Stage,
    pub iterations: u64,
    pub work: u64,
    pub nodes: u64,
}

impl Budget {
    /// Starts the clock.
    pub fn new(options: &Options) -> Self {
        let start = Instant::now();
        let deadline = options.time_limit.and_then(|limit| start.checked_add(limit));
        Self {
            start,
            interrupt: Interrupt { deadline, cancel: options.cancel.clone() },
            iteration_limit: options.iteration_limit.unwrap_or(u64::MAX),
            work_limit: options.work_limit.unwrap_or(u64::MAX),
            observer: options.observer.clone(),
            progress_interval: options.progress_interval.unwrap_or(USUAL_PROGRESS_INTERVAL),
            last_report: Duration::ZERO,
            is_stopped_by_observer: false,
            measures: Measures::default(),
            shown: None,
            is_on_relaxation: false,
            stop_rule: None,
            clock: None,
            stage: Stage::Preparing,
            iterations: 0,
            work: 0,
            nodes: 0,
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_stopped_by_observer || self.interrupt.is_cancelled()
    }

    /// The limit that forbids another iteration, if any does.
    pub fn exhausted(&self) -> Option<LimitReason> {
        if self.is_cancelled() {
            Some(LimitReason::Cancelled)
        } else if self.iterations >= self.iteration_limit {
            Some(LimitReason::Iterations)
        } else if self.work >= self.work_limit
            || self.stop_rule.as_ref().is_some_and(|it| !it.allows(self.work, self.iterations))
            || self.clock.as_ref().is_some_and(|clock| !clock.tick(self.work))
        {
            Some(LimitReason::Work)
        } else {
            self.interrupt.is_out_of_time().then_some(LimitReason::Time)
        }
    }

    /// For a method whose iterations are too quick to read the clock before each: whether it must do so before this
    /// one. Counted limits stay exact, and a progress interval of zero still gets every iteration.
    #[inline]
    pub fn needs_a_look(&self, period: u64) -> bool {
        self.iterations.is_multiple_of(period)
            || self.iterations >= self.iteration_limit
            || self.work >= self.work_limit
            || self.progress_interval.is_zero()
    }

    /// A copy for another thread or a part of the solve, which reports no progress.
    pub fn unobserved(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    /// Lets `part` report progress instead, under this one's stage and measures.
    pub fn lend_observer(&mut self, part: &mut Self) {
        (part.shown, part.nodes) = (Some((self.stage, self.measures)), self.nodes);
        part.take_observer(self);
    }

    pub fn take_observer(&mut self, from: &mut Self) {
        self.observer = from.observer.take();
        (self.last_report, self.is_stopped_by_observer) = (from.last_report, from.is_stopped_by_observer);
    }

    /// A copy that reports no progress, and allows at most `work` more.
    pub fn share(&self, work: u64) -> Self {
        Self { work_limit: self.work_limit.min(self.work.saturating_add(work)), ..self.unobserved() }
    }

    /// Runs a step that may take at most so many `iterations`.
    pub fn capped<T>(&mut self, iterations: u64, step: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.iteration_limit;
        self.iteration_limit = limit.min(self.iterations.saturating_add(iterations));
        let result = step(self);
        self.iteration_limit = limit;
        result
    }

    /// Runs a step on a part of the problem, which may take at most so much `work`. Its measures are not reported.
    pub fn on_part<T>(&mut self, work: u64, step: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.work_limit, self.is_on_relaxation);
        (self.work_limit, self.is_on_relaxation) = (before.0.min(self.work.saturating_add(work)), true);
        let result = step(self);
        (self.work_limit, self.is_on_relaxation) = before;
        result
    }

    /// A copy whose time limit, if it has one, leaves time to polish a solution.
    pub fn with_grace(&self) -> Self {
        let deadline = self.interrupt.deadline.and_then(|deadline| deadline.checked_add(POLISHING_GRACE));
        Self { interrupt: Interrupt { deadline, ..self.interrupt.clone() }, ..self.clone() }
    }

    /// Counts on from where `other` stands.
    pub fn catch_up(&mut self, other: &Self) {
        (self.iterations, self.work) = (other.iterations, other.work);
    }

    /// Notes that some `work`, which is counted as any other, jumps about in memory and takes three times as long. The
    /// rest of a team would otherwise spend that time waiting.
    pub fn note_slow(&self, work: u64) {
        self.clock.iter().for_each(|clock| clock.put_forward(2 * work));
    }

    /// Counts the iterations of other threads. Those that they made before they could hear of the limit are left out.
    pub fn add_iterations(&mut self, iterations: u64) {
        self.iterations = (self.iterations + iterations).min(self.iteration_limit);
    }

    /// Whether an observer has waited long enough for news.
    pub fn is_report_due(&self) -> bool {
        self.observer.is_some()
            && !self.is_stopped_by_observer
            && self.start.elapsed() - self.last_report >= self.progress_interval
    }

    /// Notes where the method stands, and tells the observer if that is due.
    pub(crate) fn record(&mut self, measures: Measures) {
        self.measures = if self.is_on_relaxation { Measures::default() } else { measures };
        if let Some(Observer(callback)) = self.observer.as_ref().filter(|_| self.is_report_due()) {
            self.is_stopped_by_observer = callback(&self.progress()).is_break();
            self.last_report = self.start.elapsed();
        }
    }

    /// The error for a solve that stops where it was last recorded.
    pub fn limit(&self, reason: LimitReason) -> Limit {
        Limit { reason, progress: Box::new(self.progress()) }
    }

    fn progress(&self) -> Progress {
        let (stage, measures) = self.shown.unwrap_or((self.stage, self.measures));
        Progress { stage, iterations: self.iterations, nodes: self.nodes, elapsed: self.start.elapsed(), measures }
    }
}
