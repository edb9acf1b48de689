//! Threads for steps that take from microseconds to seconds. The caller is one of them, so a pool of `n` starts
//! `n - 1`, and they end with it.
//!
//! A job shares itself out: each thread that joins it takes pieces until none is left. So no one waits for a thread
//! that the system has not woken.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A thread looks this often for what it waits for before it yields its core between looks, …
const SPINS: u32 = 2_000;
/// … and this often before an idle one goes to sleep. Waking it takes longer than most steps do.
const LOOKS_BEFORE_SLEEP: u32 = SPINS + 2_000;

/// So many numbers fill a cache line, and so many stay in a core's own cache.
const LINE_NUMBERS: usize = 8;
const CACHED_NUMBERS: usize = 100_000;

/// Is told the number of its thread. The caller's is zero.
type Job<'j> = dyn Fn(usize) + Sync + 'j;

#[derive(Default)]
struct Notice {
    job: Option<&'static Job<'static>>,
    sleepers: usize,
    is_closed: bool,
}

#[derive(Default)]
struct Board {
    threads: usize,
    notice: Mutex<Notice>,
    /// Counts the notices. It changes only under their lock.
    edition: AtomicU64,
    news: Condvar,
    /// The helpers that are inside the job. One joins only under the lock.
    busy: AtomicUsize,
    has_panicked: AtomicBool,
}

fn pause(looks: u32) {
    if looks < SPINS { std::hint::spin_loop() } else { std::thread::yield_now() }
}

impl Board {
    fn notice(&self) -> MutexGuard<'_, Notice> {
        self.notice.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: impl FnOnce(&mut Notice)) {
        let mut notice = self.notice();
        change(&mut notice);
        self.edition.fetch_add(1, SeqCst);
        if notice.sleepers > 0 {
            self.news.notify_all();
        }
    }

    fn attempt(&self, job: &Job, thread: usize) -> std::thread::Result<()> {
        catch_unwind(AssertUnwindSafe(|| job(thread))).inspect_err(|_| self.has_panicked.store(true, SeqCst))
    }

    fn help(&self, thread: usize) {
        let mut seen = 0;
        loop {
            (0..LOOKS_BEFORE_SLEEP).take_while(|_| self.edition.load(SeqCst) == seen).for_each(pause);
            let mut notice = self.notice();
            notice.sleepers += 1;
            notice = self
                .news
                .wait_while(notice, |_| self.edition.load(SeqCst) == seen)
                .unwrap_or_else(PoisonError::into_inner);
            notice.sleepers -= 1;
            seen = self.edition.load(SeqCst);
            if notice.is_closed {
                return;
            } else if let Some(job) = notice.job {
                self.busy.fetch_add(1, SeqCst);
                drop(notice);
                let _ = self.attempt(job, thread);
                self.busy.fetch_sub(1, SeqCst);
            }
        }
    }
}

/// Sends the helpers home, even in a panic.
struct Closer<'b>(&'b Board);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        self.0.post(|notice| notice.is_closed = true);
    }
}

#[derive(Clone, Copy)]
pub struct Pool<'p>(Option<&'p Board>);

impl Pool<'_> {
    /// The caller's thread alone.
    pub const ALONE: Self = Self(None);

    pub fn with<R>(threads: usize, body: impl FnOnce(Pool) -> R) -> R {
        if threads <= 1 {
            return body(Self::ALONE);
        }
        let board = &Board { threads, ..Board::default() };
        std::thread::scope(|scope| {
            let closer = Closer(board);
            // A thread that cannot be started only leaves its share to the others.
            let start = |thread| std::thread::Builder::new().spawn_scoped(scope, move || board.help(thread)).ok();
            let helpers: Vec<_> = (1..threads).filter_map(start).collect();
            let result = body(Pool(Some(board)));
            drop(closer);
            // The scope alone would not wait until the system has ended them.
            helpers.into_iter().for_each(|helper| drop(helper.join()));
            result
        })
    }

    pub fn threads(self) -> usize {
        self.0.map_or(1, |board| board.threads)
    }

    /// Runs `job` on this thread, and on each other that gets to it in time. Jobs must not use the pool for others.
    pub fn run(self, job: &Job) {
        let Some(board) = self.0 else { return job(0) };
        // SAFETY: only the lifetime changes. A helper takes the job and counts itself as busy under the lock, and this
        // function neither returns nor unwinds until it has taken the job back under that lock and none is busy.
        let lent = unsafe { std::mem::transmute::<&Job, &'static Job<'static>>(job) };
        board.post(|notice| notice.job = Some(lent));
        let own = board.attempt(job, 0);
        board.notice().job = None;
        (0..).take_while(|_| board.busy.load(SeqCst) > 0).for_each(|looks: u64| pause(looks.min(SPINS.into()) as u32));
        own.unwrap_or_else(|panic| resume_unwind(panic));
        assert!(!board.has_panicked.load(SeqCst), "a thread of the solver has panicked");
    }

    /// Runs two steps, side by side if there is a thread for each.
    pub fn join<A: Send, B: Send>(self, first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
        let mut results = (None, None);
        let steps: [Box<dyn FnOnce() + Send>; 2] =
            [Box::new(|| results.0 = Some(first())), Box::new(|| results.1 = Some(second()))];
        self.map(steps.into_iter(), |step| step());
        results.0.zip(results.1).expect("both steps have run")
    }

    /// Inside a job: waits for a result that another of its threads is working on.
    #[inline]
    pub fn wait_for<T>(self, result: impl Fn() -> Option<T>) -> T {
        let mut looks = 0;
        loop {
            if let Some(result) = result() {
                return result;
            }
            assert!(self.0.is_some_and(|board| !board.has_panicked.load(SeqCst)), "no thread works on this result");
            pause(looks);
            looks = looks.saturating_add(1);
        }
    }

    /// The results for all `items`, in their order. The caller takes them from the front and the others from the back,
    /// so that from one pass to the next most stay in the same core's cache.
    pub fn map<T: Send, R: Send>(
        self,
        items: impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Send,
        each: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        self.map_gathering(&[], items, each)
    }

    /// The same for items that read all over a `vector` which the threads have just written. Each thread first reads
    /// it in order, which brings it over from the other cores several times as fast.
    pub fn map_gathering<T: Send, R: Send>(
        self,
        vector: &[f64],
        items: impl DoubleEndedIterator<Item = T> + ExactSizeIterator + Send,
        each: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        if self.threads() == 1 || items.len() <= 1 {
            return items.map(each).collect();
        }
        let mut results: Vec<Option<R>> = std::iter::repeat_with(|| None).take(items.len()).collect();
        let rest = Mutex::new(items.zip(&mut results));
        self.run(&|thread| {
            if vector.len() <= CACHED_NUMBERS {
                std::hint::black_box(vector.iter().step_by(LINE_NUMBERS).fold(0, |bits, it| bits ^ it.to_bits()));
            }
            let mut batch = Vec::new();
            loop {
                // Each taking of the lock moves it between cores, so the first batches are large.
                let mut rest = rest.lock().unwrap_or_else(PoisonError::into_inner);
                let count = rest.len().div_ceil(2 * self.threads());
                batch.extend((0..count).map_while(|_| if thread == 0 { rest.next() } else { rest.next_back() }));
                drop(rest);
                if batch.is_empty() {
                    return;
                }
                batch.drain(..).for_each(|(item, result)| *result = Some(each(item)));
            }
        });
        drop(rest);
        results.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_on_any_number_of_threads() {
        for threads in [1, 2, 3, 8] {
            Pool::with(threads, |pool| {
                for count in 0..200 {
                    assert_eq!(pool.map(0..count, |it| it * it), Vec::from_iter((0..count).map(|it| it * it)));
                }
            });
        }
    }

    #[test]
    fn a_panic_reaches_the_caller_and_frees_those_who_wait() {
        let attempt = || {
            Pool::with(3, |pool| {
                pool.map(0..9, |item| if item == 0 { panic!("on purpose") } else { pool.wait_for(|| None::<()>) })
            })
        };
        assert!(catch_unwind(attempt).is_err());
    }
}
