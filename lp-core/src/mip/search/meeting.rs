//! How a worker keeps in touch with its [team](crate::mip::team): when it reports, which nodes it gives up, and what it
//! takes from the others.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use super::Search;
use crate::LimitReason;
use crate::control::Budget;
use crate::mip::relaxation::SavedBasis;
use crate::mip::settings::Termination;
use crate::mip::shared::{Node, least_bound};
use crate::mip::team::{Farewell, LEADER, Letter, Line, News, Opening, Outlook, Report, Time};

/// News takes one part in this many of the work so far to arrive. A longer lag absorbs more of the difference between
/// counted work and time, and lets more work go into nodes that a solution has already ruled out.
const LAG_SHARE: u64 = 32;
/// The range of the lag: from about four milliseconds to a tenth of a second.
const LEAST_LAG: u64 = 4_000_000;
const MOST_LAG: u64 = 100_000_000;
/// A worker reports twice in a lag, and this often while nodes are short.
const URGENT_REPORTS: u64 = 32;

/// A worker's place in a team.
pub struct Seat {
    pub line: Line,
    /// For its next report.
    pub news: News,
    /// The nodes that the hub has sent it to start plunges from.
    stock: VecDeque<Node>,
    /// The time of its last request for nodes, and the plunges that it has started since.
    asked: Time,
    plunges: usize,
    outlook: Outlook,
    /// The latest that it has had from the leader.
    pub root_basis: Option<Arc<SavedBasis>>,
    pub opening: Option<Arc<Opening>>,
    pub is_at_root: bool,
    /// The number of heuristics that the helpers run between them before they join the tree.
    pub first_jobs: usize,
    /// What is left of its share of the node limit.
    pub nodes_left: u64,
    /// The budget's counts, and the cost of the incumbent, as far as the team knows of them.
    told_work: u64,
    told_nodes: u64,
    told_iterations: u64,
    told_cost: f64,
    idle: u64,
}

impl Seat {
    pub fn new(line: Line, nodes_left: u64, cost: f64, budget: &Budget) -> Self {
        Self {
            news: News::default(),
            stock: VecDeque::new(),
            asked: line.read,
            plunges: 0,
            outlook: Outlook { least_bound: f64::NEG_INFINITY, is_short: true, workers: line.team.size },
            root_basis: None,
            opening: None,
            is_at_root: true,
            first_jobs: 0,
            nodes_left,
            told_work: budget.work,
            told_nodes: budget.nodes,
            told_iterations: budget.iterations,
            told_cost: cost,
            idle: 0,
            line,
        }
    }

    pub fn is_leader(&self) -> bool {
        self.line.worker == LEADER
    }

    /// The least bound of the team's open nodes, as it was a lag ago.
    pub fn least_bound(&self) -> f64 {
        self.outlook.least_bound
    }

    /// The number of nodes to ask for. At its recent pace, they last until the next batch comes.
    fn request(&mut self, is_idle: bool) -> usize {
        if self.nodes_left == 0 || self.is_at_root || (!is_idle && self.asked > self.line.read) {
            return 0;
        }
        (1 + 2 * std::mem::take(&mut self.plunges)).saturating_sub(self.stock.len())
    }
}

impl Search<'_, '_> {
    fn lag(&self) -> u64 {
        (self.worker.budget.work / LAG_SHARE).clamp(LEAST_LAG, MOST_LAG)
    }

    /// Reports and reads, if it is in a team and that is due. It may give up some of the `open` nodes of its plunge.
    pub(super) fn meet_if_due(&mut self, open: &mut Vec<Node>) -> ControlFlow<Termination> {
        let Some(seat) = &self.seat else { return Continue(()) };
        let is_urgent = seat.outlook.is_short && !seat.is_at_root;
        let is_due = self.worker.budget.work - seat.told_work
            >= self.lag() / if is_urgent { URGENT_REPORTS } else { 2 }
            || self.shared.incumbent().cost < seat.told_cost
            || seat.news.opening.is_some();
        if is_due { self.meet(open, false) } else { Continue(()) }
    }

    /// The node to start the next plunge from, if the team has one to spare.
    pub(super) fn node_from_team(&mut self) -> ControlFlow<Termination, Option<Node>> {
        self.meet_if_due(&mut Vec::new())?;
        if self.seat.as_ref().is_some_and(|seat| seat.stock.is_empty() || seat.nodes_left == 0) {
            self.meet(&mut Vec::new(), true)?;
        }
        let step = self.lag() / URGENT_REPORTS;
        let Some(seat) = &mut self.seat else { return Continue(None) };
        let is_last = seat.is_leader() && seat.outlook.workers == 1;
        if is_last {
            // A helper may have left before it had used its share.
            seat.nodes_left = self.shared.settings.node_limit.saturating_sub(self.worker.budget.nodes);
        }
        if seat.nodes_left == 0 && (is_last || !seat.is_leader()) {
            return Break(Termination::Stopped(LimitReason::Nodes));
        } else if seat.nodes_left > 0 && !seat.stock.is_empty() {
            seat.plunges += 1;
            return Continue(seat.stock.pop_front());
        }
        // The time passes as work does, and earns the neighbourhoods as much.
        seat.idle += step;
        self.worker.budget.work += step;
        self.worker.effort.neighbourhoods.bonus += step;
        self.worker.check_limits(&self.shared)?;
        Continue(None)
    }

    /// A worker that `is_idle` waits for the answer to its own report. Any other reads what is a lag old.
    fn meet(&mut self, open: &mut Vec<Node>, is_idle: bool) -> ControlFlow<Termination> {
        let time = self.report(Some(open), is_idle, None);
        let lag = if is_idle { 0 } else { self.lag() };
        let (Some(seat), Some(time)) = (&mut self.seat, time) else { return Continue(()) };
        let Some(letters) = seat
            .line
            .read_up_to(Time::new(time.work().saturating_sub(lag), time.worker()), &self.worker.budget.interrupt)
        else {
            return Break(Termination::Stopped(LimitReason::Cancelled));
        };
        letters.into_iter().for_each(|letter| self.read(letter));
        self.worker.follow_cutoff(&self.shared);
        self.shared.raise_bound(self.seat.as_ref().map_or(f64::NEG_INFINITY, Seat::least_bound))
    }

    /// Posts a report and returns its time. Without the `open` nodes of its plunge, it says nothing of those it holds.
    pub(super) fn report(
        &mut self,
        mut open: Option<&mut Vec<Node>>,
        is_idle: bool,
        farewell: Option<Farewell>,
    ) -> Option<Time> {
        self.worker.count_work();
        let Self { seat: Some(seat), shared, worker, .. } = self else { return None };
        let mut nodes = shared.queue.take_all();
        if seat.outlook.is_short || seat.nodes_left == 0 {
            nodes.extend(seat.stock.drain(..));
            // Those nearest to the root hold the most work.
            open.iter_mut().for_each(|open| nodes.extend(open.drain(..open.len() / 2)));
        }
        let holds_root = seat.is_leader() && seat.is_at_root;
        let held = open.filter(|_| !holds_root).map(|open| least_bound(open.iter().chain(&seat.stock)));
        let (budget, bounds, cost) = (&*worker.budget, shared.history.bounds, shared.incumbent().cost);
        let news = News {
            solution: (cost < std::mem::replace(&mut seat.told_cost, cost)).then(|| shared.incumbent().best()),
            lessons: worker.domain.take_lessons(),
            nodes: budget.nodes - std::mem::replace(&mut seat.told_nodes, budget.nodes),
            iterations: budget.iterations - std::mem::replace(&mut seat.told_iterations, budget.iterations),
            ..std::mem::take(&mut seat.news)
        };
        let (read, wanted, idle) = (seat.line.read, seat.request(is_idle), std::mem::take(&mut seat.idle));
        let report = Report {
            news,
            nodes,
            held,
            read,
            wanted,
            is_idle,
            cutoff: shared.cutoff(),
            bounds,
            work: budget.work,
            idle,
            farewell,
        };
        let time = seat.line.post(report);
        seat.told_work = budget.work;
        if wanted > 0 {
            seat.asked = time;
        }
        Some(time)
    }

    fn read(&mut self, Letter { news, nodes, outlook, .. }: Letter) {
        let Self { seat: Some(seat), shared, worker, .. } = self else { return };
        seat.stock.extend(nodes);
        seat.outlook = outlook;
        let Some(news) = news else { return };
        if let Some(best) = news.solution.as_ref().filter(|best| best.cost < shared.incumbent().cost) {
            shared.set_best(best.clone());
            seat.told_cost = best.cost;
        }
        worker.domain.accept(&news.lessons);
        shared.cut_pool.add(news.cuts.iter().cloned());
        news.branchings.iter().for_each(|observation| shared.history.pseudocosts.note(observation));
        seat.root_basis = news.root_basis.clone().or(seat.root_basis.take());
        seat.opening = news.opening.clone().or(seat.opening.take());
        // It has just reported all of its own counts.
        worker.budget.nodes += news.nodes;
        seat.told_nodes = worker.budget.nodes;
        worker.budget.add_iterations(news.iterations);
        seat.told_iterations = worker.budget.iterations;
    }
}
