//! Logical clocks, which run on counted work. Whoever reads only what was sent before a logical time that all clocks
//! have passed, reads the same on every run. See Olszewski, Ansel and Amarasinghe, "Kendo: efficient deterministic
//! multithreading in software" (2009).

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::control::{Cancel, Clock, Interrupt, MOST_THREADS};

/// A sleeper looks this often for the user's cancellation, which wakes no one.
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);

/// A worker's counted work, with its number to break ties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(u64);

impl Time {
    pub const NEVER: Self = Self(u64::MAX);

    pub fn new(work: u64, worker: usize) -> Self {
        Self(work * MOST_THREADS as u64 + worker as u64)
    }

    pub fn work(self) -> u64 {
        self.0 / MOST_THREADS as u64
    }

    pub fn worker(self) -> usize {
        (self.0 % MOST_THREADS as u64) as usize
    }
}

/// It is written at every simplex iteration, so it has cache lines of its own.
#[derive(Debug)]
#[repr(align(128))]
struct Dial {
    /// Its worker has sent all that it will send up to this time.
    time: AtomicU64,
    /// The earliest time that anyone sleeps for.
    alarm: AtomicU64,
}

#[derive(Debug)]
pub struct Clocks {
    dials: Box<[Dial]>,
    sleepers: Mutex<()>,
    wake: Condvar,
    /// Set once the search is over. What a worker does after that no longer counts.
    pub over: Cancel,
}

impl Clocks {
    pub fn new(workers: usize, work: u64) -> Self {
        let dial = |worker| Dial { time: Time::new(work, worker).0.into(), alarm: Time::NEVER.0.into() };
        Self {
            dials: (0..workers).map(dial).collect(),
            sleepers: Mutex::new(()),
            wake: Condvar::new(),
            over: Cancel::new(),
        }
    }

    pub fn time(&self, worker: usize) -> Time {
        Time(self.dials[worker].time.load(SeqCst))
    }

    /// Only a clock's own worker may move it. It never goes back.
    pub fn advance(&self, worker: usize, time: Time) {
        let dial = &self.dials[worker];
        if time > self.time(worker) {
            dial.time.store(time.0, SeqCst);
            if time.0 >= dial.alarm.load(SeqCst) {
                let _held = self.sleepers.lock().unwrap_or_else(PoisonError::into_inner);
                dial.alarm.store(Time::NEVER.0, SeqCst);
                self.wake.notify_all();
            }
        }
    }

    /// Sleeps until all clocks have reached `time`, or the search is over or cancelled. Tells whether it goes on.
    pub fn wait_for(&self, time: Time, interrupt: &Interrupt) -> bool {
        let goes_on = || !self.over.is_cancelled() && !interrupt.is_cancelled();
        for dial in self.dials.iter().filter(|dial| dial.time.load(SeqCst) < time.0) {
            let mut held = self.sleepers.lock().unwrap_or_else(PoisonError::into_inner);
            loop {
                dial.alarm.fetch_min(time.0, SeqCst);
                if dial.time.load(SeqCst) >= time.0 || !goes_on() {
                    break;
                }
                held = self.wake.wait_timeout(held, BETWEEN_LOOKS).unwrap_or_else(PoisonError::into_inner).0;
            }
        }
        goes_on()
    }

    pub fn stop_all(&self) {
        self.over.cancel();
        let _held = self.sleepers.lock().unwrap_or_else(PoisonError::into_inner);
        self.wake.notify_all();
    }
}

/// Moves a worker's clock each time that its budget is asked, so that a long solve or a sub-MIP holds up no one.
#[derive(Debug)]
pub struct Ticker {
    pub clocks: Arc<Clocks>,
    pub worker: usize,
    pub lead: AtomicU64,
}

impl Ticker {
    pub fn time_at(&self, work: u64) -> Time {
        Time::new(work + self.lead.load(SeqCst), self.worker)
    }
}

impl Clock for Ticker {
    fn tick(&self, work: u64) -> bool {
        self.clocks.advance(self.worker, self.time_at(work));
        !self.clocks.over.is_cancelled()
    }

    fn put_forward(&self, work: u64) {
        self.lead.fetch_add(work, SeqCst);
    }
}
