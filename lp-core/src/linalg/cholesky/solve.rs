//! Solves with the factors.

use super::Cholesky;
use super::symbolic::MOST_WIDTH;
use super::vector::{Kernel, LANES, Lanes, dispatch};

impl Cholesky {
    /// Solves in place. The vector is in the order of elimination.
    pub fn solve(&self, vector: &mut [f64]) {
        dispatch(Solve { factors: self, vector });
    }
}

struct Solve<'s> {
    factors: &'s Cholesky,
    vector: &'s mut [f64],
}

#[inline(always)]
fn gather(vector: &[f64], rows: &[u32]) -> Lanes {
    Lanes(std::array::from_fn(|at| rows.get(at).map_or(0.0, |row| vector[*row as usize])))
}

impl Kernel for Solve<'_> {
    #[inline(always)]
    fn run<const FUSED: bool>(self) {
        let (Cholesky { layout, values, pivots }, vector) = (self.factors, self.vector);
        for panel in &layout.panels {
            let (rows, values) = (&layout.rows[panel.rows.clone()], &values[panel.lanes.clone()]);
            if panel.width == 1 {
                let factor = vector[panel.first];
                (1..rows.len()).for_each(|at| vector[rows[at] as usize] -= values[at / LANES].0[at % LANES] * factor);
                continue;
            }
            for (number, (block, rows)) in values.chunks_exact(panel.width).zip(rows.chunks(LANES)).enumerate() {
                let known = panel.width.min(number * LANES);
                let (pairs, last) = block[..known].as_chunks::<2>();
                let own = &mut vector[panel.first..][..panel.width];
                // Two sums, so that one need not wait for the other.
                let mut sums = [Lanes::ZERO; 2];
                for (pair, factors) in pairs.iter().zip(own.as_chunks::<2>().0) {
                    sums[0] = sums[0].plus_multiple::<FUSED>(pair[0], factors[0]);
                    sums[1] = sums[1].plus_multiple::<FUSED>(pair[1], factors[1]);
                }
                let mut sum = sums[0].plus_multiple::<FUSED>(sums[1], 1.0);
                if let [column] = last {
                    sum = sum.plus_multiple::<FUSED>(*column, own[known - 1]);
                }
                for column in known..panel.width.min(known + LANES) {
                    sum = sum.plus_multiple::<FUSED>(block[column], own[column] - sum.0[column - known]);
                }
                rows.iter().zip(sum.0).for_each(|(row, sum)| vector[*row as usize] -= sum);
            }
        }
        vector.iter_mut().zip(pivots).for_each(|(value, pivot)| *value /= pivot);
        let mut sums = [Lanes::ZERO; MOST_WIDTH];
        for panel in layout.panels.iter().rev() {
            let (rows, values) = (&layout.rows[panel.rows.clone()], &values[panel.lanes.clone()]);
            if panel.width == 1 {
                vector[panel.first] -=
                    (1..rows.len()).map(|at| values[at / LANES].0[at % LANES] * vector[rows[at] as usize]).sum::<f64>();
                continue;
            }
            let sums = &mut sums[..panel.width];
            for (number, (block, rows)) in values.chunks_exact(panel.width).zip(rows.chunks(LANES)).enumerate().rev() {
                let (earlier, mut lanes) = (panel.width.min(number * LANES), gather(vector, rows));
                for column in (earlier..panel.width.min(earlier + LANES)).rev() {
                    lanes.0[column - earlier] -= std::mem::replace(&mut sums[column], Lanes::ZERO)
                        .plus_product::<FUSED>(block[column], lanes)
                        .sum();
                    vector[panel.first + column] = lanes.0[column - earlier];
                }
                for (sum, column) in sums.iter_mut().zip(&block[..earlier]) {
                    *sum = sum.plus_product::<FUSED>(*column, lanes);
                }
            }
        }
    }
}
