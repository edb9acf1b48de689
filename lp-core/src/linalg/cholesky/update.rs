//! The update of a panel by a finished one: a dense product, scattered to the rows that they share.

use std::ops::Range;

use super::vector::{LANES, Lanes, Simd};

/// Where a row lies in the panel at hand.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// Its column, if it is one of the first rows.
    pub column: u32,
    /// Its entry in the first column, counted in numbers.
    pub offset: u32,
}

/// A finished panel, with the places of its rows in the one that it updates.
pub struct Source<'s> {
    pub values: &'s [Lanes],
    pub rows: &'s [u32],
    pub places: &'s [Place],
}

/// Where the rows of one of the source's blocks go, from some lane on.
struct Scatter {
    lanes: Range<usize>,
    offsets: [usize; LANES],
    /// Whether they fill a block of the target.
    is_aligned: bool,
}

impl Scatter {
    #[inline(always)]
    fn add(&self, simd: impl Simd, sum: Lanes, column: &mut [Lanes]) {
        if self.is_aligned {
            let lanes = &mut column[self.offsets[0] / LANES];
            return *lanes = simd.plus_multiple(*lanes, sum, 1.0);
        }
        for lane in self.lanes.clone() {
            let offset = self.offsets[lane % LANES];
            column[offset / LANES].0[offset % LANES] += sum.0[lane % LANES];
        }
    }
}

impl Source<'_> {
    #[inline(always)]
    fn place(&self, row: usize) -> Place {
        self.places[self.rows[row] as usize]
    }

    /// Adds `entries` to the target's column that one of its rows stands for. Each comes with its row.
    #[inline(always)]
    fn add_to_column(&self, column: usize, target: &mut [Lanes], entries: impl Iterator<Item = (usize, f64)>) {
        let target = &mut target[self.place(column).column as usize..];
        for (row, entry) in entries {
            let offset = self.place(row).offset as usize;
            target[offset / LANES].0[offset % LANES] += entry;
        }
    }

    /// Adds some `columns` of an accumulator. The target may lack the rows in which they are zero.
    #[inline(always)]
    pub fn add(&self, columns: Range<usize>, target: &mut [Lanes]) {
        for column in columns {
            let entry = |row: usize| (row, self.values[row / LANES * self.rows.len() + column].0[row % LANES]);
            self.add_to_column(column, target, (column..self.rows.len()).map(entry).filter(|it| it.1 != 0.0));
        }
    }

    /// Updates the `columns` that some of its rows stand for. The sums of a tile fill half of the vector registers.
    #[inline(always)]
    pub fn subtract<S: Simd>(
        &self,
        simd: S,
        mut columns: Range<usize>,
        pivots: &[f64],
        factors: &mut [f64],
        target: &mut [Lanes],
    ) {
        if let [pivot] = pivots
            && self.rows.len() - columns.start <= LANES
        {
            let entry = |row: usize| self.values[row / LANES].0[row % LANES];
            for column in columns {
                let factor = -entry(column) * pivot;
                self.add_to_column(column, target, (column..self.rows.len()).map(|row| (row, factor * entry(row))));
            }
            return;
        }
        if S::IS_WIDE {
            self.subtract_tiles::<2, 8>(simd, &mut columns, pivots, factors, target);
        }
        self.subtract_tiles::<1, 4>(simd, &mut columns, pivots, factors, target);
        self.subtract_tiles::<1, 3>(simd, &mut columns, pivots, factors, target);
        self.subtract_tiles::<1, 2>(simd, &mut columns, pivots, factors, target);
        self.subtract_tiles::<1, 1>(simd, &mut columns, pivots, factors, target);
    }

    #[inline(always)]
    fn scatter(&self, block: usize, first_row: usize) -> Scatter {
        let (start, mut offsets) = (block * LANES, [0; LANES]);
        let lanes = first_row.saturating_sub(start)..self.rows.len().saturating_sub(start).min(LANES);
        for lane in lanes.clone() {
            offsets[lane % LANES] = self.place(start + lane).offset as usize;
        }
        let is_aligned =
            lanes.len() == LANES && offsets[0] % LANES == 0 && offsets[LANES - 1] == offsets[0] + LANES - 1;
        Scatter { lanes, offsets, is_aligned }
    }

    /// Takes as many groups of `WIDTH` from the `columns` as there are, and updates them `BLOCKS` blocks at a time.
    #[inline(always)]
    fn subtract_tiles<const BLOCKS: usize, const WIDTH: usize>(
        &self,
        simd: impl Simd,
        columns: &mut Range<usize>,
        pivots: &[f64],
        factors: &mut [f64],
        target: &mut [Lanes],
    ) {
        let (depth, first, groups) = (pivots.len(), columns.start, columns.len() / WIDTH);
        if groups == 0 {
            return;
        }
        columns.start += groups * WIDTH;
        let factors = factors.as_chunks_mut::<WIDTH>().0;
        for (at, row) in (first..columns.start).enumerate() {
            let entries = self.values[row / LANES * depth..][..depth].iter().zip(pivots);
            for (factor, (lanes, pivot)) in factors[at / WIDTH * depth..].iter_mut().zip(entries) {
                factor[at % WIDTH] = -lanes.0[row % LANES] * pivot;
            }
        }
        let last_block = (self.rows.len() - 1) / LANES;
        for block in (first / LANES..=last_block).step_by(BLOCKS) {
            // A tile that reaches past the last block works on that twice, and scatters it once.
            let blocks: [_; BLOCKS] =
                std::array::from_fn(|at| &self.values[(block + at).min(last_block) * depth..][..depth]);
            let scatters: [_; BLOCKS] = std::array::from_fn(
                #[inline(always)]
                |at| self.scatter(block + at, first),
            );
            // Groups that lie wholly to the right of the diagonal are left out.
            for group in 0..groups.min(((block + BLOCKS) * LANES - first).div_ceil(WIDTH)) {
                let sums = simd.product::<BLOCKS, WIDTH>(blocks, &factors[group * depth..][..depth]);
                for at in 0..WIDTH {
                    let column = &mut target[self.place(first + group * WIDTH + at).column as usize..];
                    for (scatter, sums) in scatters.iter().zip(&sums) {
                        scatter.add(simd, sums[at], column);
                    }
                }
            }
        }
    }
}
