//! Workers on several threads, which take the same course on every run.
//!
//! Each has its own copy of the [shared](super::shared) state. Now and then it posts a report to the [`hub`], stamped
//! with its [clock](clocks), and reads the [letters](messages) that the hub has written up to a somewhat earlier time.
//! So there is no barrier: a worker waits only if it is ahead of another by more than that lag, or needs a node at
//! once.

mod clocks;
mod hub;
mod messages;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use self::clocks::Time;
use self::clocks::{Clocks, Ticker};
use self::hub::Hub;
pub use self::hub::Tally;
pub use self::messages::{Farewell, Letter, News, Opening, Outlook, Report};
use crate::control::{Budget, Interrupt};

/// The number of the worker that solves the root and decides on restarts, on the caller's thread.
pub const LEADER: usize = 0;

pub struct Team {
    clocks: Arc<Clocks>,
    hub: Mutex<Hub>,
    pub size: usize,
}

impl Team {
    /// All clocks start at `work`.
    pub fn new(size: usize, work: u64, tally: Tally) -> Arc<Self> {
        Arc::new(Self { clocks: Arc::new(Clocks::new(size, work)), hub: Mutex::new(Hub::new(size, tally)), size })
    }

    fn hub(&self) -> MutexGuard<'_, Hub> {
        self.hub.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For a worker that could not be started.
    pub fn do_without(&self, worker: usize) {
        self.hub().dismiss(worker);
    }

    /// What the team has achieved. All workers must have ended.
    pub fn tally(&self) -> Tally {
        let mut hub = self.hub();
        hub.catch_up(Time::NEVER);
        if hub.tally.end.is_some_and(|(farewell, _)| farewell.is_interruption()) {
            // No two such runs are alike anyway.
            hub.salvage();
        }
        hub.tally.clone()
    }
}

/// One worker's line to the team. Dropping it lets the others go on, even in a panic.
pub struct Line {
    pub team: Arc<Team>,
    pub worker: usize,
    ticker: Arc<Ticker>,
    /// It has read the letters up to this time.
    pub read: Time,
}

impl Line {
    /// From now on `budget` moves the worker's clock, and is exhausted once the search is over.
    pub fn new(team: &Arc<Team>, worker: usize, budget: &mut Budget) -> Self {
        let ticker = Arc::new(Ticker { clocks: team.clocks.clone(), worker, lead: 0.into() });
        budget.clock = Some(ticker.clone());
        if worker != LEADER {
            budget.interrupt.cancel = Some(team.clocks.over.clone());
        }
        Self { team: team.clone(), worker, ticker, read: Time::new(0, worker) }
    }

    /// Posts a report at the worker's present time, which it returns.
    pub fn post(&self, report: Report) -> Time {
        let clocks = &self.team.clocks;
        let time = self.ticker.time_at(report.work).max(Time::new(clocks.time(self.worker).work() + 1, self.worker));
        self.team.hub().post(time, report);
        clocks.advance(self.worker, time);
        time
    }

    /// Waits for the letters up to `time`, which its own clock must have reached. Nothing if the search is over.
    pub fn read_up_to(&mut self, time: Time, interrupt: &Interrupt) -> Option<Vec<Letter>> {
        self.read = self.read.max(time);
        self.team.clocks.wait_for(self.read, interrupt).then_some(())?;
        let mut hub = self.team.hub();
        hub.catch_up(self.read);
        if hub.tally.end.is_some() {
            self.stop_all();
            return None;
        }
        Some(hub.letters_up_to(self.read, self.worker))
    }

    pub fn is_over(&self) -> bool {
        self.team.clocks.over.is_cancelled()
    }

    pub fn stop_all(&self) {
        self.team.clocks.stop_all();
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        if self.worker == LEADER || std::thread::panicking() {
            self.stop_all();
        }
        self.team.clocks.advance(self.worker, Time::NEVER);
    }
}
