//! The work that a worker has put into each activity, by which they are kept in proportion.

/// How much more than its share a heuristic gets if it always succeeds.
const SUCCESS_BONUS: f64 = 8.0;

/// What one kind of heuristic has cost and brought.
#[derive(Default)]
pub struct HeuristicRecord {
    pub work: u64,
    pub calls: usize,
    pub successes: usize,
}

impl HeuristicRecord {
    /// Whether it has had less than its `share` of `all` work. The share grows with its rate of success.
    pub fn is_due(&self, share: f64, all: u64) -> bool {
        let rate = self.successes as f64 / (self.calls + 1) as f64;
        (self.work as f64) < share * (1.0 + SUCCESS_BONUS * rate) * all as f64
    }
}

#[derive(Default)]
pub struct Effort {
    /// The budget's counts when the worker began.
    pub first_work: u64,
    pub first_node: u64,
    /// All work up to the end of the root's cuts.
    pub root: u64,
    /// The solves of nodes below the root.
    pub nodes: u64,
    pub node_iterations: u64,
    pub node_solves: u64,
    pub strong_branching: u64,
    pub separation: u64,
    pub dives: HeuristicRecord,
    pub neighbourhoods: HeuristicRecord,
    /// How much more of the integer columns than at first RINS and RENS leave free.
    pub widening: f64,
}
