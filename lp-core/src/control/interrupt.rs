//! The clock and the cancellation of a solve, for the phases that make no iterations.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Stops solves from another thread. Clones share one switch, which stays on once it is on.
///
/// Give it to [`Options::cancel_with`](crate::Options::cancel_with).
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that holds this token stop before its next iteration.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called on this token or on a clone.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Says when a solve must stop, whatever it is doing. By default that is never.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    pub deadline: Option<Instant>,
    pub cancel: Option<Cancel>,
}

impl Interrupt {
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    pub fn is_out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn is_due(&self) -> bool {
        self.is_cancelled() || self.is_out_of_time()
    }

    /// The result of a job that cannot look at the clock itself, or nothing if the interrupt comes first.
    /// A long job runs on a thread of its own, which is then left to finish alone.
    #[cfg(feature = "ipm")]
    pub fn wait_for<T: Send + 'static>(&self, is_long: bool, job: impl FnOnce() -> T + Send + 'static) -> Option<T> {
        use std::sync::mpsc::{RecvTimeoutError, channel};
        const BETWEEN_LOOKS: std::time::Duration = std::time::Duration::from_millis(10);

        if !is_long || (self.deadline.is_none() && self.cancel.is_none()) {
            return Some(job());
        }
        let ((give, take), (report, result)) = (channel::<Box<dyn FnOnce() -> T + Send>>(), channel());
        let Ok(worker) = std::thread::Builder::new().spawn(move || take.recv().map(|job| drop(report.send(job()))))
        else {
            return Some(job());
        };
        give.send(Box::new(job)).ok()?;
        while !self.is_due() {
            match result.recv_timeout(BETWEEN_LOOKS) {
                Ok(result) => return Some(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(worker.join().err()?),
            }
        }
        None
    }
}

#[cfg(all(test, feature = "ipm"))]
mod tests {
    use super::*;

    #[test]
    fn a_cancelled_solve_does_not_wait_for_its_job() {
        let cancel = Cancel::new();
        let interrupt = Interrupt { deadline: None, cancel: Some(cancel.clone()) };
        assert_eq!(interrupt.wait_for(true, || 7), Some(7));
        let (_release, held) = std::sync::mpsc::channel::<()>();
        let job = move || {
            cancel.cancel();
            held.recv()
        };
        assert_eq!(interrupt.wait_for(true, job), None);
    }
}
