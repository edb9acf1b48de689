//! Primal heuristics: ways to find good solutions early. The search decides when each runs. For most of them, see
//! Berthold, "Primal Heuristics for Mixed Integer Programs" (2006).

mod conflict_search;
mod diving;
mod feasibility_jump;
mod feasibility_pump;
mod neighbourhoods;
mod rounding;
mod start;

pub use self::conflict_search::ConflictSearch;
pub use self::diving::Rule;
pub use self::start::try_start;
use super::shared::Hints;
use crate::Problem;

/// A smaller problem that a heuristic wants searched. Its solutions are solutions of the problem that it came from.
pub struct SubMip {
    pub problem: Problem,
    /// The nodes and the work that it may take.
    pub nodes: u64,
    pub work: u64,
    /// Only solutions that cost less are wanted.
    pub objective_limit: f64,
    pub hints: Option<Hints>,
}
