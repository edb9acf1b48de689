//! The numeric factorisation: supernodal and left-looking, after Ng and Peyton, "Block sparse Cholesky algorithms on
//! advanced uniprocessor computers" (1993). Threads take runs of panels in order, and wait for those that they need.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::Cholesky;
use super::symbolic::{Layout, MOST_WIDTH, Panel};
use super::vector::{Kernel, LANES, Lanes, dispatch, product};
use crate::control::Interrupt;
use crate::tolerance::LOST_PIVOT;

/// The columns that the kernel works on at once. With eight rows their sums fill half of the vector registers.
const GROUP: usize = 4;

/// A thread takes panels until they have this many blocks' columns, so that taking them costs little beside the work.
const LANES_IN_A_RUN: usize = 2000;

/// The matrix to factorise, in the order of elimination.
pub trait Assembly: Sync {
    /// Adds the entries of a column on and below the diagonal, and returns the sign that its pivot should have.
    fn assemble(&self, column: usize, front: &mut Front) -> f64;
}

/// One column of a panel.
pub struct Front<'f> {
    values: &'f mut [Lanes],
    /// Where each row lies in the panel's first column, counted in numbers.
    places: &'f [u32],
}

impl Front<'_> {
    #[inline(always)]
    pub fn add(&mut self, row: usize, value: f64) {
        let place = self.places[row] as usize;
        self.values[place / LANES].0[place % LANES] += value;
    }
}

/// A finished panel and its pivots.
type Finished<'v> = OnceLock<(&'v [Lanes], &'v [f64])>;

impl Cholesky {
    /// Tells whether it got to the end.
    pub fn factorize(&mut self, matrix: &impl Assembly, threads: usize, interrupt: &Interrupt) -> bool {
        let layout = &self.layout;
        let finished: Vec<Finished> = layout.panels.iter().map(|_| OnceLock::new()).collect();
        let size = self.pivots.len();
        let waiting =
            Mutex::new(Run { first: 0, panels: &layout.panels, values: &mut self.values, pivots: &mut self.pivots });
        let work = || {
            let (places, factors) = (vec![0; size], vec![0.0; MOST_WIDTH * MOST_WIDTH]);
            dispatch(Worker { layout, matrix, interrupt, waiting: &waiting, finished: &finished, places, factors });
        };
        std::thread::scope(|scope| {
            // A thread that cannot be started only leaves its share to the others.
            (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        finished.last().is_none_or(|panel| panel.get().is_some())
    }
}

/// Panels that follow each other, with their memory.
struct Run<'v> {
    first: usize,
    panels: &'v [Panel],
    values: &'v mut [Lanes],
    pivots: &'v mut [f64],
}

impl<'v> Run<'v> {
    /// Splits off panels from the front until they have this many lanes.
    #[inline(always)]
    fn take(&mut self, lanes: usize) -> Option<Self> {
        let head = self.panels.first()?;
        let count = self.panels.iter().take_while(|panel| panel.lanes.start < head.lanes.start + lanes).count();
        let (first, panels) = (self.first, self.panels.split_off(..count)?);
        let last = panels.last()?;
        self.first += count;
        let values = self.values.split_off_mut(..last.lanes.end - head.lanes.start)?;
        Some(Self { first, panels, values, pivots: self.pivots.split_off_mut(..last.first + last.width - head.first)? })
    }
}

struct Worker<'w, 'v, A> {
    layout: &'w Layout,
    matrix: &'w A,
    interrupt: &'w Interrupt,
    waiting: &'w Mutex<Run<'v>>,
    finished: &'w [Finished<'v>],
    places: Vec<u32>,
    /// Rows of `-L D`, in groups, as the kernel reads them.
    factors: Vec<f64>,
}

impl<A: Assembly> Kernel for Worker<'_, '_, A> {
    #[inline(always)]
    fn run<const FUSED: bool>(mut self) {
        let waiting = self.waiting;
        let next_run = || waiting.lock().unwrap_or_else(PoisonError::into_inner).take(LANES_IN_A_RUN);
        // A run that is taken is finished, since another thread may wait for it.
        while !self.interrupt.is_due()
            && let Some(mut run) = next_run()
        {
            while let Some(Run { first, panels, values, pivots }) = run.take(1) {
                self.assemble(&panels[0], values, pivots);
                for update in &self.layout.updates[panels[0].updates.clone()] {
                    self.apply::<FUSED>(update, panels[0].first, values);
                }
                eliminate::<FUSED>(values, pivots, self.factors.as_chunks_mut().0);
                let _ = self.finished[first].set((values, pivots));
            }
        }
    }
}

impl<A: Assembly> Worker<'_, '_, A> {
    /// Fills a panel from the matrix. Until it is eliminated, each pivot holds its diagonal entry, with the right sign.
    #[inline(always)]
    fn assemble(&mut self, panel: &Panel, values: &mut [Lanes], pivots: &mut [f64]) {
        for (at, row) in self.layout.rows[panel.rows.clone()].iter().enumerate() {
            self.places[*row as usize] = (at / LANES * panel.width * LANES + at % LANES) as u32;
        }
        values.fill(Lanes::ZERO);
        for (column, pivot) in pivots.iter_mut().enumerate() {
            let sign = self
                .matrix
                .assemble(panel.first + column, &mut Front { values: &mut values[column..], places: &self.places });
            *pivot = values[column / LANES * panel.width + column].0[column % LANES].copysign(sign);
        }
    }

    #[inline(always)]
    fn apply<const FUSED: bool>(&mut self, update: &super::symbolic::Update, first: usize, target: &mut [Lanes]) {
        let (source, pivots) = *self.finished[update.panel as usize].wait();
        let rows = &self.layout.rows[self.layout.panels[update.panel as usize].rows.clone()];
        let (start, end) = (update.start as usize, update.end as usize);
        let source = Source { values: source, pivots, rows, places: &self.places, first };
        let grouped = start + (end - start) / GROUP * GROUP;
        source.subtract::<FUSED, GROUP>(start..grouped, self.factors.as_chunks_mut().0, target);
        match end - grouped {
            1 => source.subtract::<FUSED, 1>(grouped..end, self.factors.as_chunks_mut().0, target),
            2 => source.subtract::<FUSED, 2>(grouped..end, self.factors.as_chunks_mut().0, target),
            3 => source.subtract::<FUSED, 3>(grouped..end, self.factors.as_chunks_mut().0, target),
            _ => {}
        }
    }
}

/// A finished panel, as it updates the one whose columns start at `first`.
struct Source<'s> {
    values: &'s [Lanes],
    pivots: &'s [f64],
    rows: &'s [u32],
    places: &'s [u32],
    first: usize,
}

impl Source<'_> {
    /// Updates the columns that some of its rows stand for, `WIDTH` at a time.
    #[inline(always)]
    fn subtract<const FUSED: bool, const WIDTH: usize>(
        &self,
        columns: std::ops::Range<usize>,
        factors: &mut [[f64; WIDTH]],
        target: &mut [Lanes],
    ) {
        let depth = self.pivots.len();
        if columns.is_empty() {
            return;
        }
        for (at, row) in columns.clone().enumerate() {
            let entries = self.values[row / LANES * depth..][..depth].iter().zip(self.pivots);
            for (factor, (lanes, pivot)) in factors[at / WIDTH * depth..].iter_mut().zip(entries) {
                factor[at % WIDTH] = -lanes.0[row % LANES] * pivot;
            }
        }
        let groups = self.rows[columns.clone()].as_chunks::<WIDTH>().0;
        for block in columns.start / LANES..self.rows.len().div_ceil(LANES) {
            let values = &self.values[block * depth..][..depth];
            let own = columns.start.max(block * LANES)..self.rows.len().min((block + 1) * LANES);
            let mut places = [0; LANES];
            for (place, row) in places.iter_mut().zip(&self.rows[own.clone()]) {
                *place = self.places[*row as usize] as usize;
            }
            let is_aligned = own.len() == LANES && places[0] % LANES == 0 && places[LANES - 1] == places[0] + LANES - 1;
            // Groups that lie wholly to the right of the diagonal are left out.
            for (at, group) in groups.iter().enumerate().take((own.end - columns.start).div_ceil(WIDTH)) {
                let sums = product::<FUSED, WIDTH>(values, &factors[at * depth..][..depth]);
                for (sum, column) in sums.iter().zip(group) {
                    let column = &mut target[*column as usize - self.first..];
                    if is_aligned {
                        column[places[0] / LANES] = column[places[0] / LANES].plus_multiple::<FUSED>(*sum, 1.0);
                        continue;
                    }
                    for (value, place) in sum.0[own.start % LANES..].iter().zip(&places[..own.len()]) {
                        column[place / LANES].0[place % LANES] += value;
                    }
                }
            }
        }
    }
}

/// A pivot that rounding errors have swamped belongs to a row that depends on others. A huge one leaves that row out.
#[inline(always)]
fn checked_pivot(pivot: f64, diagonal: f64) -> f64 {
    if pivot * diagonal.signum() > LOST_PIVOT * diagonal.abs() { pivot } else { 1e100_f64.copysign(diagonal) }
}

/// Factorises a panel that has all its updates, one block of rows after the other.
#[inline(always)]
fn eliminate<const FUSED: bool>(values: &mut [Lanes], pivots: &mut [f64], factors: &mut [[f64; GROUP]]) {
    let width = pivots.len();
    for (number, block) in values.chunks_exact_mut(width).enumerate() {
        let reached = width.min((number + 1) * LANES);
        block[reached..].fill(Lanes::ZERO);
        for first in (0..reached).step_by(GROUP) {
            let factors = &mut factors[first / GROUP * width..][..width];
            // The rows of this group's own columns give the factors for all the blocks below.
            let own_lane = (first / LANES == number).then_some(first % LANES);
            let own_rows =
                |lanes: &Lanes, lane: usize, factor: f64| std::array::from_fn(|at| factor * lanes.0[lane + at]);
            if let Some(lane) = own_lane {
                (0..first).for_each(|column| factors[column] = own_rows(&block[column], lane, -pivots[column]));
            }
            let mut sums = product::<FUSED, GROUP>(&block[..first], factors);
            for (at, column) in (first..reached.min(first + GROUP)).enumerate() {
                let mut lanes = block[column].plus_multiple::<FUSED>(sums[at], 1.0);
                if let Some(lane) = own_lane {
                    pivots[column] = checked_pivot(lanes.0[lane + at], pivots[column]);
                    lanes.0[..=lane + at].fill(0.0);
                    factors[column] = own_rows(&lanes, lane, -1.0);
                }
                block[column] = Lanes::ZERO.plus_multiple::<FUSED>(lanes, 1.0 / pivots[column]);
                for (sum, factor) in sums.iter_mut().zip(factors[column]) {
                    *sum = sum.plus_multiple::<FUSED>(block[column], factor);
                }
            }
        }
    }
}
