//! Zero-half cuts, after Caprara and Fischetti, "{0, 1/2}-Chvátal-Gomory cuts" (1996).
//!
//! Some tight rows of whole numbers are summed and halved. If each column that is off its bounds then has a whole
//! coefficient and the limit has not, rounding the limit down gives a cut. Elimination modulo two finds such sums,
//! as in Koster, Zymolka and Kutschka, "Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts" (2009).

use super::Separator;
use crate::problem::RowIndex;
use crate::problem::integers::{floor, nearest};
use crate::tolerance::INTEGRALITY;

const MOST_ROWS: usize = 1000;
const MOST_CUTS: usize = 50;
/// Sums of more rows give dense cuts.
const LONGEST_SUM: u32 = 30;

/// A sum of rows modulo two: a bit for each inner column, one for the limit, and one for each row in it.
type Bits = Vec<u64>;

fn flip(bits: &mut Bits, at: usize) {
    bits[at / 64] ^= 1 << (at % 64);
}

fn has(bits: &Bits, at: usize) -> bool {
    bits[at / 64] >> (at % 64) & 1 == 1
}

fn is_odd(whole: f64) -> bool {
    floor(whole / 2.0) != whole / 2.0
}

impl Separator<'_, '_> {
    pub(super) fn separate_zero_half(&mut self, effort: u64) {
        let (model, most_work) = (self.model, self.work + effort);
        let variable = |row: RowIndex| &self.variables[model.activity_of(row)];
        let mut rows: Vec<RowIndex> = RowIndex::all(model.rows.len())
            .filter(|&row| variable(row).is_integer && variable(row).distance() <= INTEGRALITY)
            .collect();
        let is_inner = |column: usize| {
            let (lower, upper) = self.domain.global_bounds(column);
            (self.point[column] - lower).min(upper - self.point[column]) > INTEGRALITY
        };
        rows.retain(|&row| model.rows[row].terms.iter().any(|term| is_inner(term.0)));
        rows.sort_by_key(|&row| model.rows[row].terms.len());
        rows.truncate(MOST_ROWS);
        let mut inner: Vec<usize> =
            rows.iter().flat_map(|&row| &model.rows[row].terms).map(|it| it.0).filter(|&it| is_inner(it)).collect();
        inner.sort_unstable();
        inner.dedup();
        let (limit_bit, first_row_bit) = (inner.len(), (inner.len() + 1).next_multiple_of(64));
        let words = (first_row_bit + rows.len()).div_ceil(64);
        let (mut pivots, mut sums): (Vec<(usize, Bits)>, _) = (Vec::new(), Vec::new());
        for (at, &row) in rows.iter().enumerate() {
            let mut bits = vec![0; words];
            flip(&mut bits, first_row_bit + at);
            let mut limit = nearest(self.point[model.activity_of(row)]);
            for &(column, value) in &model.rows[row].terms {
                match is_inner(column).then(|| inner.binary_search(&column)) {
                    Some(Ok(place)) if is_odd(value) => flip(&mut bits, place),
                    Some(_) => {}
                    None => limit -= value * nearest(self.point[column]),
                }
            }
            if is_odd(limit) {
                flip(&mut bits, limit_bit);
            }
            for (pivot, other) in &pivots {
                if has(&bits, *pivot) {
                    bits.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
                }
            }
            self.work += (6 * model.rows[row].terms.len() + 2 * pivots.len() + inner.len()) as u64;
            let length: u32 = bits[first_row_bit / 64..].iter().map(|word| word.count_ones()).sum();
            if let Some(pivot) = (0..limit_bit).find(|&place| has(&bits, place)) {
                pivots.push((pivot, bits));
            } else if has(&bits, limit_bit) && length <= LONGEST_SUM {
                let chosen = rows.iter().enumerate().filter(|(at, _)| has(&bits, first_row_bit + at));
                let half = |row: RowIndex| {
                    if model.rows[row].upper - self.point[model.activity_of(row)] < 0.5 { 0.5 } else { -0.5 }
                };
                sums.push(chosen.map(|(_, &row)| (row, half(row))).collect::<Vec<_>>());
            }
            if sums.len() == MOST_CUTS || self.work > most_work {
                break;
            }
        }
        for multipliers in sums {
            let terms = self.sum_of_rows(&multipliers);
            self.cut_from(&terms, 1.0, true);
        }
    }
}
