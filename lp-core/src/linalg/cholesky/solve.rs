//! Solves with the factors, a task at a time.
//!
//! Each task has a *local* vector: its own columns, and then its boundary. On the way up it leaves there what it takes
//! from the rows of later tasks, and on the way down it gathers their results there. A task of one panel deals with the
//! *far* end of its boundary apart, last on the way up and first on the way down, so that the next task runs meanwhile.

use std::sync::OnceLock;

use super::Cholesky;
use super::symbolic::{Layout, Link, MOST_WIDTH, Task};
use super::tasks::{Queue, parts};
use super::vector::{Kernel, LANES, Lanes, Simd, dispatch};
use crate::control::Pool;

/// A solve is bound by memory, and goes through the factor by fits and starts that the processor does not foresee. So
/// it asks for what lies this many `Lanes` ahead.
const AHEAD: isize = 128;

impl Task {
    pub(super) fn local_length(&self) -> usize {
        self.columns.len() + self.boundary.len()
    }

    /// Where the far end of its local vector starts: at the first block that the next task has no part in.
    fn far(&self) -> usize {
        let next = self.up.first().filter(|_| self.panels.len() == 1);
        next.map_or(usize::MAX, |link| (self.columns.len() + link.boundary.end).next_multiple_of(LANES))
            .min(self.local_length())
    }
}

impl Cholesky {
    /// Solves in place. The vector is in the order of elimination.
    pub fn solve(&mut self, vector: &mut [f64], pool: Pool) {
        let Self { layout, values, pivots, locals, .. } = self;
        let mut rest = &values[..];
        let values: Vec<&[Lanes]> = layout.tasks.iter().filter_map(|task| rest.split_off(..task.lanes)).collect();
        let (lengths, values) = (layout.tasks.iter().map(Task::local_length), &values[..]);
        {
            let queue = &layout.upward.start(parts(locals, lengths.clone()), pool);
            let (passed, vector) = (&vec![Default::default(); values.len()][..], &*vector);
            pool.run(&|thread| dispatch(Forward { layout, values, pool, thread, queue, passed, vector }));
        }
        let results = parts(vector, layout.tasks.iter().map(|task| task.columns.len()));
        let queue = &layout.downward.start(parts(locals, lengths).zip(results), pool);
        let solved = &vec![OnceLock::new(); values.len()][..];
        pool.run(&|thread| dispatch(Backward { layout, values, pivots, pool, thread, queue, solved }));
    }
}

struct Forward<'s, 'v> {
    layout: &'s Layout,
    values: &'s [&'s [Lanes]],
    pool: Pool<'s>,
    thread: usize,
    queue: &'s Queue<'s, &'v mut [f64]>,
    /// The near part and the far end of each finished local vector.
    passed: &'s [[OnceLock<&'v [f64]>; 2]],
    vector: &'s [f64],
}

impl Forward<'_, '_> {
    /// Fills a task's local vector with the right-hand side, less what earlier tasks take from it.
    fn gather(&self, task: &Task, local: &mut [f64]) {
        let (own, boundary) = local.split_at_mut(task.columns.len());
        own.copy_from_slice(&self.vector[task.columns.clone()]);
        boundary.fill(0.0);
        for Link { other, boundary } in &task.down {
            let (source, [near, far]) = (&self.layout.tasks[*other], &self.passed[*other]);
            let near = *self.pool.wait_for(|| near.get());
            let is_near = source.columns.len() + boundary.end <= near.len();
            let far = if is_near { &[] } else { *self.pool.wait_for(|| far.get()) };
            for (at, &row) in (source.columns.len() + boundary.start..).zip(&source.boundary[boundary.clone()]) {
                own[row as usize - task.columns.start] += near.get(at).unwrap_or_else(|| &far[at - near.len()]);
            }
        }
    }
}

impl Kernel for Forward<'_, '_> {
    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let mut last = None;
        while let Some((number, local)) = self.queue.next(self.thread, last) {
            let (task, values) = (&self.layout.tasks[number], self.values[number]);
            self.gather(task, local);
            let (near, far) = local.split_at_mut(task.far());
            for panel in &self.layout.panels[task.panels.clone()] {
                let rows = &self.layout.local_rows[panel.rows()];
                forward(simd, &values[panel.lanes()], &rows[..rows.len() - far.len()], panel.width as usize, near);
            }
            let (near, width) = (&*near, task.columns.len());
            let _ = self.passed[number][0].set(near);
            for (at, entries) in (near.len() / LANES..).zip(far.chunks_mut(LANES)) {
                let sum = times(simd, &values[at * width..][..width], near);
                entries.iter_mut().zip(sum.0).for_each(|(entry, sum)| *entry = -sum);
            }
            let _ = self.passed[number][1].set(far);
            last = Some(number);
        }
    }
}

struct Backward<'s, 'v> {
    layout: &'s Layout,
    values: &'s [&'s [Lanes]],
    pivots: &'s [f64],
    pool: Pool<'s>,
    thread: usize,
    /// Each task's local vector, and its part of the result.
    queue: &'s Queue<'s, (&'v mut [f64], &'v mut [f64])>,
    solved: &'s [OnceLock<&'v [f64]>],
}

impl Backward<'_, '_> {
    /// Copies the results of later tasks to the boundary in a local vector.
    fn gather(&self, task: &Task, links: &[Link], local: &mut [f64]) {
        for Link { other, boundary } in links.iter().rev() {
            let (solved, first) =
                (self.pool.wait_for(|| self.solved[*other].get()), self.layout.tasks[*other].columns.start);
            let entries = local[task.columns.len() + boundary.start..].iter_mut().zip(&task.boundary[boundary.clone()]);
            entries.for_each(|(entry, &row)| *entry = solved[row as usize - first]);
        }
    }
}

impl Kernel for Backward<'_, '_> {
    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let (mut last, mut sums) = (None, [Lanes::ZERO; MOST_WIDTH]);
        while let Some((number, (local, result))) = self.queue.next(self.thread, last) {
            let (task, values) = (&self.layout.tasks[number], self.values[number]);
            let (width, far, (next, later)) = (task.columns.len(), task.far(), task.up.split_at(task.up.len().min(1)));
            local.iter_mut().zip(&self.pivots[task.columns.clone()]).for_each(|(value, pivot)| *value /= pivot);
            self.gather(task, later, local);
            for (at, entries) in (far / LANES..).zip(local[far..].chunks(LANES)) {
                let lanes = Lanes(std::array::from_fn(|lane| entries.get(lane).copied().unwrap_or(0.0)));
                for (sum, column) in sums.iter_mut().zip(&values[at * width..][..width]) {
                    column.prefetch(AHEAD);
                    *sum = simd.plus_product(*sum, *column, lanes);
                }
            }
            self.gather(task, next, local);
            for panel in self.layout.panels[task.panels.clone()].iter().rev() {
                let rows = &self.layout.local_rows[panel.rows()];
                let near = &rows[..rows.len() - (local.len() - far)];
                backward(simd, &values[panel.lanes()], near, &mut sums[..panel.width as usize], local);
            }
            result.copy_from_slice(&local[..width]);
            let _ = self.solved[number].set(result);
            last = Some(number);
        }
    }
}

/// A block times the first of the `factors`.
#[inline(always)]
fn times(simd: impl Simd, block: &[Lanes], factors: &[f64]) -> Lanes {
    let (pairs, last) = block.as_chunks::<2>();
    // Two sums, so that one need not wait for the other.
    let mut sums = [Lanes::ZERO; 2];
    for (pair, factors) in pairs.iter().zip(factors.as_chunks::<2>().0) {
        pair.iter().for_each(|lanes| lanes.prefetch(AHEAD));
        sums[0] = simd.plus_multiple(sums[0], pair[0], factors[0]);
        sums[1] = simd.plus_multiple(sums[1], pair[1], factors[1]);
    }
    if let [column] = last {
        column.prefetch(AHEAD);
        sums[0] = simd.plus_multiple(sums[0], *column, factors[block.len() - 1]);
    }
    simd.plus_multiple(sums[0], sums[1], 1.0)
}

/// Solves for the columns of one panel, and takes them from its other `rows`.
#[inline(always)]
fn forward(simd: impl Simd, values: &[Lanes], rows: &[u32], width: usize, vector: &mut [f64]) {
    let first = rows[0] as usize;
    if width == 1 {
        let factor = vector[first];
        values[0].prefetch(AHEAD);
        return (1..rows.len()).for_each(|at| vector[rows[at] as usize] -= values[at / LANES].0[at % LANES] * factor);
    }
    for (number, rows) in rows.chunks(LANES).enumerate() {
        let (block, known, own) =
            (&values[number * width..][..width], width.min(number * LANES), &vector[first..][..width]);
        let mut sum = times(simd, &block[..known], own);
        for column in known..width.min(known + LANES) {
            block[column].prefetch(AHEAD);
            sum = simd.plus_multiple(sum, block[column], own[column] - sum.0[column - known]);
        }
        rows.iter().zip(sum.0).for_each(|(row, sum)| vector[*row as usize] -= sum);
    }
}

/// Solves for the columns of one panel from its other `rows`. Each has one of the `sums`, which it leaves at zero.
#[inline(always)]
fn backward(simd: impl Simd, values: &[Lanes], rows: &[u32], sums: &mut [Lanes], vector: &mut [f64]) {
    let (first, width) = (rows[0] as usize, sums.len());
    if width == 1 && rows.len() <= LANES && values.len() == 1 {
        values[0].prefetch(-AHEAD);
        vector[first] -=
            rows.iter().zip(values[0].0).skip(1).map(|(row, value)| value * vector[*row as usize]).sum::<f64>();
        return;
    }
    for (number, rows) in rows.chunks(LANES).enumerate().rev() {
        let (block, earlier) = (&values[number * width..][..width], width.min(number * LANES));
        let mut lanes = Lanes(std::array::from_fn(|at| rows.get(at).map_or(0.0, |row| vector[*row as usize])));
        for column in (earlier..width.min(earlier + LANES)).rev() {
            block[column].prefetch(-AHEAD);
            let sum = simd.plus_product(std::mem::replace(&mut sums[column], Lanes::ZERO), block[column], lanes);
            lanes.0[column - earlier] -= sum.sum();
            vector[first + column] = lanes.0[column - earlier];
        }
        for (sum, column) in sums.iter_mut().zip(&block[..earlier]) {
            column.prefetch(-AHEAD);
            *sum = simd.plus_product(*sum, *column, lanes);
        }
    }
}
