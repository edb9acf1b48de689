//! The ranks of MPI. All that they say to each other goes through one collective call, so none can wait for the wrong
//! one.
//!
//! The standard wants `MPI_Init` and `MPI_Finalize` on one thread, and other threads only as far as the granted level
//! allows. So a thread of ours starts MPI, makes every call and ends it. If the program has started MPI, the thread
//! that solves makes the calls.

use std::ffi::{c_int, c_void};
use std::sync::mpsc::{Sender, channel};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use mpi::datatype::PartitionMut;
use mpi::environment::{is_finalized, is_initialized, threading_support};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading, ffi};

use super::team::{FAREWELL, Rank};
use crate::InvalidProblem;

/// What launchers put into the environment of each rank.
const LAUNCHER_MARKS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"];
/// Where they put its number, and how many there are.
const LAUNCHER_RANKS: [[&str; 2]; 2] = [["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"], ["PMI_RANK", "PMI_SIZE"]];

type Job = Box<dyn FnOnce() + Send>;

/// The thread that started MPI on behalf of the program.
struct Host {
    jobs: Sender<Job>,
    id: ThreadId,
}

/// It is there if a launcher started this process, and the program had not started MPI when it was first needed.
static HOST: LazyLock<Option<Host>> = LazyLock::new(|| {
    if is_initialized() || LAUNCHER_MARKS.iter().all(|mark| std::env::var_os(mark).is_none()) {
        return None;
    }
    let (jobs, queue) = channel::<Job>();
    let serve = move || {
        // Funneled is enough for us. The program may want to make calls of its own.
        std::mem::forget(mpi::initialize_with_threading(Threading::Serialized));
        with_communicator(|_| ());
        queue.into_iter().for_each(|job| job());
    };
    let id = thread::Builder::new().name("mpi".into()).spawn(serve).ok()?.thread().id();
    atexit(finalize);
    Some(Host { jobs, id })
});

/// A copy of the world, so that our messages never meet the program's.
struct Private(SimpleCommunicator);

// SAFETY: a communicator is a handle that any thread may use, within the rules that `call` keeps.
unsafe impl Send for Private {}

static COMMUNICATOR: Mutex<Option<Private>> = Mutex::new(None);

unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> c_int;
}

/// Runs `job` on a thread that may call MPI, while no other job runs.
fn call<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Result<T, &'static str> {
    static TURN: Mutex<()> = Mutex::new(());
    const ENDED: &str = "MPI is not running";
    let guarded = || (is_initialized() && !is_finalized()).then(job).ok_or(ENDED);
    if let Some(host) = &*HOST {
        let (answer, reply) = channel();
        host.jobs.send(Box::new(move || drop(answer.send(guarded())))).map_err(|_| ENDED)?;
        return reply.recv().map_err(|_| ENDED)?;
    }
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    if is_initialized() && !is_finalized() && threading_support() < Threading::Serialized && !is_main_thread() {
        return Err(
            "only the thread that started MPI may call it: solve on that thread, or ask for `MPI_THREAD_SERIALIZED`",
        );
    }
    guarded()
}

fn is_main_thread() -> bool {
    let mut flag = 0;
    // SAFETY: MPI is running, and any thread may ask this.
    unsafe { ffi::MPI_Is_thread_main(&raw mut flag) };
    flag != 0
}

/// Starts MPI if a launcher started this process and the program has not done so itself.
pub fn rank() -> Option<Rank> {
    let of_world = || {
        let world = SimpleCommunicator::world();
        Rank { number: world.rank() as usize, count: world.size() as usize }
    };
    // A thread that may not ask MPI still learns that it is one of several, and its first exchange says what is wrong.
    let of_launcher = |names: &[&str; 2]| {
        let [number, count] = names.map(|name| std::env::var(name).ok()?.parse().ok());
        Some(Rank { number: number?, count: count? }).filter(|_| is_initialized() && !is_finalized())
    };
    call(of_world).ok().or_else(|| LAUNCHER_RANKS.iter().find_map(of_launcher))
}

/// Whether the process may start threads, which `MPI_THREAD_SINGLE` forbids.
pub fn allows_threads() -> bool {
    call(threading_support) != Ok(Threading::Single)
}

/// The first call is collective.
fn with_communicator<T>(job: impl FnOnce(&SimpleCommunicator) -> T) -> T {
    let mut communicator = COMMUNICATOR.lock().unwrap_or_else(PoisonError::into_inner);
    let connect = || {
        let mut key = 0;
        // SAFETY: MPI is running, and the callbacks have the standard's signatures. `MPI_Finalize` begins by deleting
        // the attributes of `MPI_COMM_SELF`, while all calls still work.
        unsafe {
            ffi::MPI_Comm_create_keyval(Some(do_not_copy), Some(take_leave), &raw mut key, std::ptr::null_mut());
            ffi::MPI_Comm_set_attr(ffi::RSMPI_COMM_SELF, key, std::ptr::null_mut());
        }
        Private(SimpleCommunicator::world().duplicate())
    };
    job(&communicator.get_or_insert_with(connect).0)
}

unsafe extern "C" fn do_not_copy(
    _: ffi::MPI_Comm,
    _: c_int,
    _: *mut c_void,
    _: *mut c_void,
    _: *mut c_void,
    is_copied: *mut c_int,
) -> c_int {
    // SAFETY: MPI passes a place for the flag.
    unsafe { *is_copied = 0 };
    0
}

/// Answers the others until they end too, so that an error or a panic here leaves none of them waiting.
extern "C" fn take_leave(_: ffi::MPI_Comm, _: c_int, _: *mut c_void, _: *mut c_void) -> c_int {
    if let Some(Private(all)) = COMMUNICATOR.try_lock().ok().and_then(|mut communicator| communicator.take()) {
        while all_gather(&all, &FAREWELL).is_ok_and(|messages| messages.iter().any(|it| *it != FAREWELL)) {}
    }
    0
}

extern "C" fn finalize() {
    // The host itself ends the process only if MPI aborts.
    if HOST.as_ref().is_some_and(|host| host.id != thread::current().id()) {
        // SAFETY: the job runs on the thread that started MPI, which forgot the value that would have ended it.
        _ = call(|| unsafe { ffi::MPI_Finalize() });
    }
}

/// The message of each rank.
pub fn gather(own: Vec<f64>) -> Result<Vec<Vec<f64>>, InvalidProblem> {
    if HOST.is_some() && !allows_threads() {
        return Err(InvalidProblem::new(
            "this MPI library allows no threads: use one that grants `MPI_THREAD_FUNNELED`",
        ));
    }
    call(move || with_communicator(|all| all_gather(all, &own))).map_err(InvalidProblem::new)?
}

fn all_gather(ranks: &SimpleCommunicator, own: &[f64]) -> Result<Vec<Vec<f64>>, InvalidProblem> {
    let mut lengths = vec![0_u64; ranks.size() as usize];
    ranks.all_gather_into(&(own.len() as u64), &mut lengths[..]);
    let total: u64 = lengths.iter().sum();
    if total > Count::MAX as u64 {
        return Err(InvalidProblem::new(format!(
            "the ranks have {total} numbers to exchange, and MPI takes {}",
            Count::MAX
        )));
    }
    let counts: Vec<Count> = lengths.iter().map(|length| *length as Count).collect();
    let starts: Vec<Count> =
        counts.iter().scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect();
    let mut all = vec![0.0; total as usize];
    ranks.all_gather_varcount_into(own, &mut PartitionMut::new(&mut all[..], &counts[..], &starts[..]));
    Ok(starts.iter().zip(&counts).map(|(start, count)| all[*start as usize..][..*count as usize].to_vec()).collect())
}
