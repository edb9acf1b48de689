//! The work that a worker has put into each activity, by which they are kept in proportion.

/// No success earns a heuristic more than this share of all work.
const MOST_SHARE: f64 = 0.4;

/// What one kind of heuristic has cost and earned.
#[derive(Clone, Default)]
pub struct HeuristicRecord {
    pub work: u64,
    pub calls: usize,
    /// The work that its successes have earned it.
    pub bonus: u64,
}

impl HeuristicRecord {
    /// Whether it has had less than its `share` of `all` work, and its bonus.
    pub fn is_due(&self, share: f64, all: u64) -> bool {
        (self.work as f64) < (share * all as f64 + self.bonus as f64).min(MOST_SHARE * all as f64)
    }
}

#[derive(Clone, Default)]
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
    /// The rises of the bound by the rounds of cuts in the tree, and by the branches, with their numbers.
    pub cut_gains: (f64, u64),
    pub branch_gains: (f64, u64),
    pub dives: HeuristicRecord,
    pub neighbourhoods: HeuristicRecord,
    pub symmetry: HeuristicRecord,
    pub orbits: u64,
    pub conflict_search: HeuristicRecord,
    /// The candidates of strong branching, and those among them that moved the bound on neither branch.
    pub strong_candidates: u64,
    pub flat_candidates: u64,
}

impl Effort {
    /// Takes over the leader's figures. A helper's heuristics have had the whole root, which is not held against them.
    pub fn go_on_from(&mut self, leader: &Self) {
        let forgiven = |own: &HeuristicRecord| HeuristicRecord { work: own.work.min(own.bonus), ..*own };
        *self = Self {
            dives: forgiven(&self.dives),
            neighbourhoods: forgiven(&self.neighbourhoods),
            conflict_search: forgiven(&self.conflict_search),
            ..leader.clone()
        };
    }

    /// What a round of cuts in the tree gains, as a share of what a branch does. It is one until that is known.
    pub fn worth_of_cuts(&self) -> f64 {
        let branch = self.branch_gains.0 / self.branch_gains.1.max(1) as f64;
        if branch > 0.0 { (self.cut_gains.0 + branch) / (self.cut_gains.1 + 1) as f64 / branch } else { 0.0 }
    }

    /// From zero to one: how degenerate the relaxation is, by how often a branch leaves the bound as it was.
    pub fn flatness(&self) -> f64 {
        self.flat_candidates as f64 / (self.strong_candidates + 2) as f64
    }
}
