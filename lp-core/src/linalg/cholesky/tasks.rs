//! The panels in *tasks* of about equal work, and the order in which threads take those.
//!
//! A task is a run of panels: small subtrees side by side, or a stretch of a path near the root. The tasks depend on
//! the matrix alone, and each adds up its terms in a fixed order, so no result depends on the number of threads.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use super::ordering::NONE;
use crate::control::Pool;

/// There are about this many tasks, unless they would be lighter than this. A weight counts entries of the factor.
const TASKS: u64 = 256;
const LEAST_WEIGHT: u64 = 12_000;
/// A thread looks at this many tasks for one that need not wait.
const LOOKAHEAD: usize = 64;

/// Cuts panels with these `parents` and `weights` into runs. Each subtree must be a run that ends with its root.
pub fn partition(parents: &[u32], weights: &[u64]) -> Vec<Range<usize>> {
    let enough = LEAST_WEIGHT.max(weights.iter().sum::<u64>() / TASKS);
    let (mut subtrees, mut firsts) = (weights.to_vec(), Vec::from_iter(0..parents.len()));
    for (panel, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
        subtrees[parent as usize] += subtrees[panel];
        firsts[parent as usize] = firsts[parent as usize].min(firsts[panel]);
    }
    let is_high = |panel: usize| subtrees.get(panel).is_none_or(|&weight| weight > enough);
    let (mut runs, mut weight, mut has_high): (Vec<Range<usize>>, _, _) = (Vec::new(), 0, false);
    for panel in (0..parents.len()).filter(|&panel| is_high(parents[panel] as usize)) {
        let (first, own) = if is_high(panel) { (panel, weights[panel]) } else { (firsts[panel], subtrees[panel]) };
        // A piece joins a run unless one of the two would then wait for work that it does not need.
        let joins = |run: &&mut Range<usize>| match (is_high(panel), has_high) {
            _ if weight + own > enough => false,
            (true, _) => run.start >= firsts[panel] && (has_high || 8 * weight < enough),
            (false, true) => 16 * own < enough && parents[panel] == parents[run.end - 1],
            (false, false) => true,
        };
        if let Some(run) = runs.last_mut().filter(joins) {
            (run.end, weight, has_high) = (panel + 1, weight + own, has_high || is_high(panel));
        } else {
            runs.push(first..panel + 1);
            (weight, has_high) = (own, is_high(panel));
        }
    }
    runs
}

/// The order of the tasks in a sweep up the tree, or down.
#[derive(Default)]
pub struct Sweep {
    /// Those with the longest way still ahead come first, so each comes after all that it needs.
    order: VecDeque<usize>,
    /// For each task, those next to it in the tree that need it, and the number of those that it needs.
    followers: Vec<Vec<usize>>,
    needs: Vec<usize>,
    /// For each task, the share of all work that lies before it in memory.
    positions: Vec<f64>,
    is_upward: bool,
}

impl Sweep {
    /// `edges` lead from a task to its parents.
    pub fn new(weights: &[u64], edges: &[(usize, usize)], is_upward: bool) -> Self {
        let (mut followers, mut needs) = (vec![Vec::new(); weights.len()], vec![0; weights.len()]);
        for &(child, parent) in edges {
            let (before, after) = if is_upward { (child, parent) } else { (parent, child) };
            followers[before].push(after);
            needs[after] += 1;
        }
        let (mut ahead, mut order) = (weights.to_vec(), Vec::from_iter(0..weights.len()));
        if is_upward {
            order.reverse();
        }
        for &task in &order {
            ahead[task] += followers[task].iter().map(|&follower| ahead[follower]).max().unwrap_or(0);
        }
        order.sort_by_key(|&task| std::cmp::Reverse(ahead[task]));
        let (total, mut before) = (weights.iter().sum::<u64>() as f64, 0);
        let positions = weights
            .iter()
            .map(|weight| {
                before += weight;
                (before - weight) as f64 / total
            })
            .collect();
        Self { order: order.into(), followers, needs, positions, is_upward }
    }

    /// Each task gets one of the `shares`.
    pub fn start<T>(&self, shares: impl Iterator<Item = T>, pool: Pool) -> Queue<'_, T> {
        // One thread does best to go through memory in order.
        let waiting = match (pool.threads() == 1, self.is_upward) {
            (true, true) => (0..self.needs.len()).collect(),
            (true, false) => (0..self.needs.len()).rev().collect(),
            (false, _) => self.order.clone(),
        };
        let progress = Progress { waiting, needs: self.needs.clone(), shares: shares.map(Some).collect() };
        Queue { sweep: self, threads: pool.threads(), progress: Mutex::new(progress) }
    }
}

struct Progress<T> {
    waiting: VecDeque<usize>,
    needs: Vec<usize>,
    shares: Vec<Option<T>>,
}

pub struct Queue<'s, T> {
    sweep: &'s Sweep,
    threads: usize,
    progress: Mutex<Progress<T>>,
}

impl<T> Queue<'_, T> {
    /// The next task for a thread that has `finished` one. All that it needs have been taken, but may be under way.
    pub fn next(&self, thread: usize, finished: Option<usize>) -> Option<(usize, T)> {
        let Progress { waiting, needs, shares } = &mut *self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        finished.iter().flat_map(|&task| &self.sweep.followers[task]).for_each(|&follower| needs[follower] -= 1);
        let mut ready = waiting.iter().take(LOOKAHEAD).enumerate().filter(|(_, task)| needs[**task] == 0);
        // Each thread keeps to its own part of the factor where it can, which then stays in its cache.
        let own =
            ready.clone().find(|(_, task)| (self.sweep.positions[**task] * self.threads as f64) as usize == thread);
        let at = own.or_else(|| ready.next()).map_or(0, |(at, _)| at);
        let task = waiting.remove(at)?;
        Some((task, shares[task].take()?))
    }
}

/// Cuts a slice into consecutive parts of these `lengths`.
pub fn parts<T>(mut slice: &mut [T], lengths: impl Iterator<Item = usize>) -> impl Iterator<Item = &mut [T]> {
    lengths.map_while(move |length| slice.split_off_mut(..length))
}
