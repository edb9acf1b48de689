//! Reports of where a solve stands.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

/// What a solve is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Checking, reducing and scaling the problem.
    Preparing,
    /// The dual simplex method.
    DualSimplex,
    /// The primal simplex method.
    PrimalSimplex,
    /// The interior-point method.
    InteriorPoint,
    /// The way from an interior point to a basis.
    Crossover,
    /// The search for the best solution of an integer problem.
    BranchAndCut,
    /// The rounds of Benders decomposition.
    Benders,
    /// The rounds of Dantzig-Wolfe decomposition.
    DantzigWolfe,
    /// The network simplex method.
    NetworkSimplex,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Preparing => "preparing",
            Self::DualSimplex => "dual simplex",
            Self::PrimalSimplex => "primal simplex",
            Self::InteriorPoint => "interior point",
            Self::Crossover => "crossover",
            Self::BranchAndCut => "branch and cut",
            Self::Benders => "Benders",
            Self::DantzigWolfe => "Dantzig-Wolfe",
            Self::NetworkSimplex => "network simplex",
        })
    }
}

/// Where a solve stands. Its numbers are estimates: unlike an answer, they have not been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    pub(crate) stage: Stage,
    pub(crate) iterations: u64,
    pub(crate) nodes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) measures: Measures,
}

/// What a method knows of its present point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    pub objective: Option<f64>,
    pub infeasibility: Option<f64>,
    pub bound: Option<f64>,
}

impl Progress {
    /// What the solve is doing. One solve may pass through several methods.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The iterations of all stages so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// The wall time since the solve began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The objective at the present point, which need not be feasible. `None` while the method has no point of the
    /// whole problem.
    ///
    /// In branch and cut it is that of the best solution so far.
    pub fn objective(&self) -> Option<f64> {
        self.measures.objective
    }

    /// The sum of the amounts by which the present point misses bounds and rows. `None` while there is no point.
    pub fn infeasibility(&self) -> Option<f64> {
        self.measures.infeasibility
    }

    /// A value that no solution's objective is better than. `None` while the method knows of none.
    pub fn bound(&self) -> Option<f64> {
        self.measures.bound
    }

    /// The [gap](crate::Solution::gap) between the objective and the bound, if there are both.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective()?, self.bound()?))
    }

    /// The nodes of the search tree so far; zero for a linear problem.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }
}

/// One short line.
impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stage {
            Stage::BranchAndCut => write!(formatter, "{}, node {}", self.stage, self.nodes)?,
            stage => write!(formatter, "{stage}, iteration {}", self.iterations)?,
        }
        if let Some(objective) = self.objective() {
            write!(formatter, ", objective {objective:.6e}")?;
        }
        if let Some(bound) = self.bound() {
            write!(formatter, ", bound {bound:.6e}")?;
        }
        if let Some(gap) = self.gap().filter(|gap| gap.is_finite()) {
            write!(formatter, ", gap {:.2}%", 100.0 * gap)?;
        }
        match self.infeasibility() {
            Some(infeasibility) if infeasibility > 0.0 => write!(formatter, ", infeasibility {infeasibility:.1e}"),
            _ => Ok(()),
        }
    }
}

type Callback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// The user's progress callback.
#[derive(Clone)]
pub(crate) struct Observer(pub Arc<Callback>);

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Observer")
    }
}

#[doc(hidden)]
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    if objective == bound { 0.0 } else { (objective - bound).abs() / objective.abs() }
}
