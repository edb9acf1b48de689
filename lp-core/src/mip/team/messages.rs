//! What the workers of a team tell each other.

use std::sync::Arc;

use super::clocks::Time;
use crate::LimitReason;
use crate::mip::cuts::Structures;
use crate::mip::model::Row;
use crate::mip::probing::Implications;
use crate::mip::propagation::Lessons;
use crate::mip::relaxation::{LpSolution, SavedBasis};
use crate::mip::settings::Termination;
use crate::mip::shared::{Best, Bounds, Node, NonbasicColumn, Observation};
use crate::mip::worker::Effort;

/// What a worker has found since its last report. All of it holds in the whole tree.
#[derive(Default)]
pub struct News {
    pub solution: Option<Best>,
    pub lessons: Lessons,
    pub cuts: Vec<Arc<Row>>,
    pub branchings: Vec<Observation>,
    /// The leader's latest optimum of the root.
    pub root_basis: Option<Arc<SavedBasis>>,
    pub opening: Option<Arc<Opening>>,
    pub nodes: u64,
    pub iterations: u64,
}

/// What the leader has learnt at the root, which it hands over when it opens the tree.
pub struct Opening {
    pub implications: Implications,
    pub structures: Structures,
    pub root: LpSolution,
    pub root_nonbasic: Vec<NonbasicColumn>,
    pub effort: Effort,
}

/// Why a worker reports for the last time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Farewell {
    Ended(Termination),
    Restart,
    /// It has handed back all its nodes, and the others go on.
    Left,
}

impl Farewell {
    /// Whether it comes from outside, at no particular logical time.
    pub fn is_interruption(self) -> bool {
        matches!(self, Self::Ended(Termination::Stopped(LimitReason::Time | LimitReason::Cancelled)))
    }
}

/// From a worker to the hub.
pub struct Report {
    pub news: News,
    /// The open nodes that it gives up.
    pub nodes: Vec<Node>,
    /// The least bound of those that it keeps, which include all that were sent to it up to `read`. Nothing if it was
    /// stopped in the middle of one.
    pub held: Option<f64>,
    pub read: Time,
    /// The number of nodes that it asks for, and whether it has none at all.
    pub wanted: usize,
    pub is_idle: bool,
    pub cutoff: f64,
    pub bounds: Bounds,
    /// Its counted work so far, and how much of that since its last report it has had nothing to do for.
    pub work: u64,
    pub idle: u64,
    pub farewell: Option<Farewell>,
}

/// From the hub to each worker, for each report.
pub struct Letter {
    pub time: Time,
    /// Nothing for the worker who sent it, who gets the nodes that it asked for.
    pub news: Option<Arc<News>>,
    pub nodes: Vec<Node>,
    pub outlook: Outlook,
}

/// The state of the whole tree.
#[derive(Clone, Copy)]
pub struct Outlook {
    /// The least bound of all open nodes, wherever they are.
    pub least_bound: f64,
    /// Whether the hub has too few nodes to give one to each worker.
    pub is_short: bool,
    /// Those that have not left.
    pub workers: usize,
}
