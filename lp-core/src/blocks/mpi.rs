//! The ranks of MPI. All that they say to each other goes through one collective call, so none can wait for the wrong one.

use std::sync::{LazyLock, Mutex, PoisonError};

use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use super::team::{FAREWELL, Rank};
use crate::InvalidProblem;

/// What launchers put into the environment of each rank.
const LAUNCHER_MARKS: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"];

/// Any thread may solve, but MPI is called by one at a time.
static TURN: Mutex<()> = Mutex::new(());

unsafe extern "C" {
    safe fn atexit(callback: extern "C" fn()) -> std::ffi::c_int;
}

/// Starts MPI if a launcher started this process and the program has not done so itself.
pub fn rank() -> Option<Rank> {
    static IS_STARTED: LazyLock<bool> = LazyLock::new(|| {
        let is_launched = LAUNCHER_MARKS.iter().any(|mark| std::env::var_os(mark).is_some());
        let universe = is_launched.then(|| mpi::initialize_with_threading(Threading::Serialized)).flatten();
        universe.map(std::mem::forget).is_some() && atexit(leave) == 0
    });
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let is_running = (*IS_STARTED || mpi::environment::is_initialized()) && !mpi::environment::is_finalized();
    is_running
        .then(SimpleCommunicator::world)
        .map(|world| Rank { number: world.rank() as usize, count: world.size() as usize })
}

/// Answers the others until they end too, so that an error or a panic here leaves none of them waiting.
extern "C" fn leave() {
    // A thread that is inside MPI cannot be joined from here. Ending without a farewell makes the launcher stop all.
    if TURN.try_lock().is_ok() {
        while gather(FAREWELL.to_vec()).is_ok_and(|all| all.iter().any(|message| *message != FAREWELL)) {}
        // SAFETY: this module started MPI and forgot the value that would have ended it, and the process is ending.
        unsafe { mpi::ffi::MPI_Finalize() };
    }
}

/// The message of each rank.
pub fn gather(own: Vec<f64>) -> Result<Vec<Vec<f64>>, InvalidProblem> {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let world = SimpleCommunicator::world();
    let mut lengths = vec![0_u64; world.size() as usize];
    world.all_gather_into(&(own.len() as u64), &mut lengths[..]);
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
    world.all_gather_varcount_into(&own[..], &mut PartitionMut::new(&mut all[..], &counts[..], &starts[..]));
    Ok(starts.iter().zip(&counts).map(|(start, count)| all[*start as usize..][..*count as usize].to_vec()).collect())
}
