//! The hub of a team holds the open nodes and passes on the news. It takes the reports in the order of their logical
//! times, so its state at each such time is the same on every run.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::clocks::Time;
use super::messages::{Farewell, Letter, Outlook, Report};
use crate::mip::shared::{Best, Bounds, Node, NodeQueue, least_bound};

/// What the hub knows of one worker.
struct Account {
    letters: VecDeque<Letter>,
    /// The least bound of the nodes that it had at its last report.
    held: f64,
    /// The time and the least bound of each batch of nodes that it had not read by then.
    sent: VecDeque<(Time, f64)>,
    has_left: bool,
}

/// What a team has achieved, by the reports that count.
#[derive(Clone)]
pub struct Tally {
    pub best: Best,
    pub bounds: Bounds,
    pub nodes: u64,
    pub iterations: u64,
    pub idle: u64,
    /// From the report that ended the search, with the counted work of its worker.
    pub end: Option<(Farewell, u64)>,
}

pub struct Hub {
    pending: BTreeMap<Time, Report>,
    accounts: Vec<Account>,
    queue: NodeQueue,
    pub tally: Tally,
}

impl Hub {
    /// The first worker holds all that is open.
    pub fn new(workers: usize, tally: Tally) -> Self {
        let account = |worker| Account {
            letters: VecDeque::new(),
            held: if worker == 0 { f64::NEG_INFINITY } else { f64::INFINITY },
            sent: VecDeque::new(),
            has_left: false,
        };
        Self {
            pending: BTreeMap::new(),
            accounts: (0..workers).map(account).collect(),
            queue: NodeQueue::default(),
            tally,
        }
    }

    pub fn dismiss(&mut self, worker: usize) {
        self.accounts[worker].has_left = true;
    }

    pub fn post(&mut self, time: Time, report: Report) {
        self.pending.insert(time, report);
    }

    /// Takes the reports up to `time`, all of which must have been posted, or up to one that ends the search.
    pub fn catch_up(&mut self, time: Time) {
        while self.tally.end.is_none()
            && let Some(first) = self.pending.first_entry().filter(|first| *first.key() <= time)
        {
            let (time, report) = first.remove_entry();
            self.take(time, report);
        }
    }

    /// Takes the solutions from the reports that came too late to count.
    pub fn salvage(&mut self) {
        for report in std::mem::take(&mut self.pending).into_values() {
            self.keep_if_best(&report.news.solution);
        }
    }

    pub fn letters_up_to(&mut self, time: Time, worker: usize) -> Vec<Letter> {
        let letters = &mut self.accounts[worker].letters;
        letters.drain(..letters.partition_point(|letter| letter.time <= time)).collect()
    }

    fn keep_if_best(&mut self, solution: &Option<Best>) {
        if let Some(better) = solution.as_ref().filter(|new| new.cost < self.tally.best.cost) {
            self.tally.best.clone_from(better);
        }
    }

    fn take(&mut self, time: Time, report: Report) {
        let Report { news, nodes, held, read, wanted, is_idle, cutoff, bounds, work, idle, farewell } = report;
        self.keep_if_best(&news.solution);
        let (tally, account) = (&mut self.tally, &mut self.accounts[time.worker()]);
        tally.nodes += news.nodes;
        tally.iterations += news.iterations;
        tally.idle += idle;
        tally.bounds = Bounds {
            open: tally.bounds.open.max(bounds.open),
            pruned: tally.bounds.pruned.min(bounds.pruned),
            disputed: tally.bounds.disputed.min(bounds.disputed),
        };
        if let Some(held) = held {
            account.held = held;
            account.sent.retain(|batch| batch.0 > read);
        }
        match farewell {
            Some(Farewell::Left) => self.dismiss(time.worker()),
            Some(farewell) => return tally.end = Some((farewell, work)),
            None => {}
        }
        nodes.into_iter().for_each(|node| self.queue.push(node));
        self.queue.drop_above(cutoff);
        let mut nodes = self.hand_out(time, wanted, is_idle, cutoff.is_finite());
        let (news, outlook) = (Arc::new(news), self.outlook());
        for (worker, account) in self.accounts.iter_mut().enumerate().filter(|(_, account)| !account.has_left) {
            account.letters.push_back(match worker == time.worker() {
                true => Letter { time, news: None, nodes: std::mem::take(&mut nodes), outlook },
                false => Letter { time, news: Some(news.clone()), nodes: Vec::new(), outlook },
            });
        }
    }

    /// A worker that is not idle gets no more than its share of what is left once each has one node.
    fn hand_out(&mut self, time: Time, wanted: usize, is_idle: bool, has_solution: bool) -> Vec<Node> {
        let share = (self.queue.len() / self.accounts.len()).saturating_sub(1).max(usize::from(is_idle));
        let nodes: Vec<Node> = std::iter::from_fn(|| self.queue.pop(has_solution)).take(wanted.min(share)).collect();
        if !nodes.is_empty() {
            self.accounts[time.worker()].sent.push_back((time, least_bound(&nodes)));
        }
        nodes
    }

    fn outlook(&self) -> Outlook {
        let out =
            self.accounts.iter().flat_map(|account| account.sent.iter().map(|batch| batch.1).chain([account.held]));
        let workers = self.accounts.iter().filter(|account| !account.has_left).count();
        Outlook {
            least_bound: out.fold(self.queue.least_bound(), f64::min),
            is_short: self.queue.len() < workers,
            workers,
        }
    }
}
