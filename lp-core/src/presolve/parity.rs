//! Parity arguments: equations of whole numbers hold modulo two as well, where Gauss-Jordan elimination solves them.
//! That may fix a binary column, or show that there is no solution. See Achterberg, Bixby, Gu, Rothberg and Weninger
//! (2020) on modular reductions.

use super::Presolver;
use super::activity::Interval;
use crate::problem::{ColIndex, RowIndex};
use crate::tolerance::HUGE_BOUND;

/// The elimination takes about the cube of this, over 64, in steps.
const MOST_LINES: usize = 2_000;

fn is_odd(whole: f64) -> bool {
    whole % 2.0 != 0.0
}

impl Presolver<'_> {
    /// Only equations with an even entry are taken: of the others, parity seldom says more than the relaxation does.
    pub(super) fn fix_by_parity(&mut self) {
        let is_whole = |number: f64| number.fract() == 0.0 && number.abs() < HUGE_BOUND;
        let is_usable = |&row: &RowIndex| {
            self.limits[row].is_point()
                && is_whole(self.limits[row].lower)
                && self.matrix.row(row).all(|(column, entry)| self.is_integer(column) && is_whole(entry))
                && self.matrix.row(row).any(|(_, entry)| !is_odd(entry))
        };
        let rows: Vec<RowIndex> = self.live_rows().filter(is_usable).take(MOST_LINES).collect();
        let odd_columns = |&row: &RowIndex| self.matrix.row(row).filter(|it| is_odd(it.1)).map(|it| it.0);
        let mut columns: Vec<ColIndex> = rows.iter().flat_map(odd_columns).collect();
        columns.sort_unstable();
        columns.dedup();
        if columns.len() > MOST_LINES {
            return;
        }
        // A bit for each column, and the parity of the limit.
        let line = |row: &RowIndex| {
            let mut bits = vec![0_u64; columns.len().div_ceil(64)];
            odd_columns(row).flat_map(|it| columns.binary_search(&it)).for_each(|at| bits[at / 64] |= 1 << (at % 64));
            (bits, is_odd(self.limits[*row].lower))
        };
        let mut lines: Vec<(Vec<u64>, bool)> = rows.iter().map(line).collect();
        for at in 0..lines.len() {
            let (bits, parity) = lines[at].clone();
            let Some(word) = bits.iter().position(|&word| word != 0) else {
                self.is_contradictory |= parity;
                continue;
            };
            let pivot = 1 << bits[word].trailing_zeros();
            for (_, other) in
                lines.iter_mut().enumerate().filter(|(other, line)| *other != at && line.0[word] & pivot != 0)
            {
                other.0.iter_mut().zip(&bits).for_each(|(word, own)| *word ^= own);
                other.1 ^= parity;
                self.work += bits.len() as u64;
            }
            self.work += rows.len() as u64;
        }
        for (bits, parity) in lines.iter().filter(|line| line.0.iter().map(|word| word.count_ones()).sum::<u32>() == 1)
        {
            let Some(word) = bits.iter().position(|&word| word != 0) else { continue };
            let column = columns[64 * word + bits[word].trailing_zeros() as usize];
            let Interval { lower, upper } = self.bounds[column];
            let step = |end: f64| f64::from(end.abs() < HUGE_BOUND && is_odd(end) != *parity);
            self.set_bounds(column, Interval { lower: lower + step(lower), upper: upper - step(upper) });
        }
    }
}
