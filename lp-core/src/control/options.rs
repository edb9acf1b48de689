//! How to solve, and when to give up.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::{Cancel, Observer, Progress};

/// Far more threads than cores would only wait for each other.
pub const MOST_THREADS: usize = 64;

/// The algorithm that solves a linear problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The solver chooses.
    #[default]
    Auto,
    /// The dual simplex method.
    Dual,
    /// The primal simplex method.
    Primal,
    /// The interior-point method, followed by a crossover to a basis. A solve from a given basis needs only the
    /// crossover's last stage, the simplex method.
    #[cfg(feature = "ipm")]
    InteriorPoint,
    /// Benders decomposition, for blocks that share linking variables.
    #[cfg(feature = "decomposition")]
    Benders,
    /// Dantzig-Wolfe decomposition, for blocks that share linking constraints.
    #[cfg(feature = "decomposition")]
    DantzigWolfe,
    /// The network simplex method, which [`Auto`](Self::Auto) takes by itself whenever it applies. The solve fails with
    /// [`SolveError::Invalid`](crate::SolveError::Invalid), and says why, if the problem is not a network.
    Network,
}

impl Method {
    /// Whether a network goes to the network simplex method.
    pub(crate) fn allows_network(self) -> bool {
        matches!(self, Self::Auto | Self::Network)
    }
}

/// Settings of a solve. By default the solver chooses the method and has no limits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) iteration_limit: Option<u64>,
    pub(crate) work_limit: Option<u64>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) observer: Option<Observer>,
    pub(crate) progress_interval: Option<Duration>,
    pub(crate) threads: usize,
    pub(crate) optimal_only: bool,
    pub(crate) skip_presolve: bool,
    #[cfg(feature = "decomposition")]
    pub(crate) block_gap: f64,
    #[cfg(feature = "decomposition")]
    pub(crate) cut_groups: Option<usize>,
    pub(crate) mip_gap: Option<f64>,
    pub(crate) node_limit: Option<u64>,
    pub(crate) initial_values: Option<Arc<[f64]>>,
    pub(crate) skip_cuts: bool,
    #[cfg(feature = "ipm")]
    pub(crate) skip_crossover: bool,
    #[cfg(feature = "ipm")]
    pub(crate) memory_limit: Option<u64>,
}

impl Options {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Whether the problem is first made smaller. It is by default, unless the solve starts from a basis.
    pub fn presolve(mut self, on: bool) -> Self {
        self.skip_presolve = !on;
        self
    }

    /// Stops after this much wall time.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Stops after this many iterations.
    pub fn iteration_limit(mut self, limit: u64) -> Self {
        self.iteration_limit = Some(limit);
        self
    }

    /// Stops after this much counted work. A unit is about one visit to an entry of a matrix or a vector.
    ///
    /// Unlike a time limit, it stops at the same point on every run and every machine, for a given number of
    /// [`threads`](Self::threads). Each of those may do this much.
    pub fn work_limit(mut self, limit: u64) -> Self {
        self.work_limit = Some(limit);
        self
    }

    /// Stops, as at a limit, once `token` is cancelled.
    pub fn cancel_with(mut self, token: Cancel) -> Self {
        self.cancel = Some(token);
        self
    }

    /// Calls `callback` between iterations, at most once in each [`progress_interval`](Self::progress_interval).
    ///
    /// The solve waits for it. If it returns [`ControlFlow::Break`], the solve stops as if it were cancelled.
    pub fn on_progress(mut self, callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        self.observer = Some(Observer(Arc::new(callback)));
        self
    }

    /// The wall time before the first report of progress, and between two: by default a tenth of a second.
    ///
    /// Zero reports before every iteration, which slows the solve.
    pub fn progress_interval(mut self, interval: Duration) -> Self {
        self.progress_interval = Some(interval);
        self
    }

    /// Makes a limit an error even if there is a feasible point, for callers that reason from the optimum.
    #[doc(hidden)]
    pub fn optimal_only(mut self) -> Self {
        self.optimal_only = true;
        self
    }

    #[doc(hidden)]
    pub fn is_optimal_only(&self) -> bool {
        self.optimal_only
    }

    /// What is left of the limits after earlier solves have taken this much.
    #[doc(hidden)]
    pub fn less(mut self, time: Duration, iterations: u64) -> Self {
        self.time_limit = self.time_limit.map(|limit| limit.saturating_sub(time));
        self.iteration_limit = self.iteration_limit.map(|limit| limit.saturating_sub(iterations));
        self
    }

    /// Uses at most this many threads; zero, the default, is one for each core, up to eight.
    ///
    /// The calling thread is one of them. They share the search of an integer problem and the iterations of the
    /// interior-point method, and [`Method::Auto`] races the methods on a large problem. The simplex methods use one.
    /// The same number gives the same answer on every run.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }
}

/// Settings for integer problems. Linear problems ignore them.
impl Options {
    /// A solution counts as optimal once its [gap](crate::Solution::gap) is at most this: by default `1e-4`.
    ///
    /// The solve fails with [`SolveError::Invalid`](crate::SolveError::Invalid) if it is negative or NaN.
    pub fn mip_gap(mut self, gap: f64) -> Self {
        self.mip_gap = Some(gap);
        self
    }

    /// Stops after this many nodes of the search tree. The root is the first.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.node_limit = Some(limit);
        self
    }

    /// A solution to start from: one value for each column, or NaN where it is unknown.
    ///
    /// One that is partial or not quite feasible is completed or repaired if that is cheap, and otherwise ignored. The
    /// solve fails with [`SolveError::Invalid`](crate::SolveError::Invalid) if the number of values is wrong.
    pub fn initial_values(mut self, values: Vec<f64>) -> Self {
        self.initial_values = Some(values.into());
        self
    }

    /// Whether cutting planes tighten the relaxation, as they do by default.
    pub fn cuts(mut self, on: bool) -> Self {
        self.skip_cuts = !on;
        self
    }

    /// The same with this gap, unless one has been chosen.
    #[doc(hidden)]
    pub fn or_mip_gap(self, gap: f64) -> Self {
        Self { mip_gap: self.mip_gap.or(Some(gap)), ..self }
    }

    pub(crate) fn mip_gap_or_default(&self) -> f64 {
        self.mip_gap.unwrap_or(1e-4)
    }
}

#[cfg(feature = "ipm")]
impl Options {
    /// Whether [`Method::InteriorPoint`] goes on to a basis, as it does by default.
    ///
    /// Without, the solution lies inside the optimal face and has a [partition](crate::Solution::partition) instead of
    /// a basis. Presolve is then left out, since it would choose among the optima.
    pub fn crossover(mut self, on: bool) -> Self {
        self.skip_crossover = !on;
        self
    }

    /// The most bytes that the interior-point method's factor may take; by default, half of the machine's memory.
    ///
    /// Past it, [`Method::Auto`] keeps to the simplex method, and [`Method::InteriorPoint`] refuses the problem.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = Some(bytes);
        self
    }
}

#[cfg(feature = "decomposition")]
impl Options {
    /// Lets a linear problem that is solved in blocks stop once its two bounds are this close, as a share of the
    /// objective. The solution is then only feasible. By default the solve goes on to a proven optimum.
    pub fn block_gap(mut self, gap: f64) -> Self {
        self.block_gap = gap;
        self
    }

    /// Benders adds one cut for each of this many groups of blocks in a round: by default 48, and at least one a rank.
    ///
    /// More groups take fewer rounds and make the master larger.
    pub fn cut_groups(mut self, groups: usize) -> Self {
        self.cut_groups = Some(groups);
        self
    }

    /// Whether the method works on blocks. `None` if the solver is to choose.
    #[doc(hidden)]
    pub fn wants_blocks(&self) -> Option<bool> {
        (self.method != Method::Auto).then_some(matches!(self.method, Method::Benders | Method::DantzigWolfe))
    }
}

impl Options {
    pub(crate) fn thread_count(&self) -> usize {
        static CORES: std::sync::LazyLock<usize> =
            std::sync::LazyLock::new(|| std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8)));
        if self.threads == 0 { *CORES } else { self.threads.min(MOST_THREADS) }
    }
}
