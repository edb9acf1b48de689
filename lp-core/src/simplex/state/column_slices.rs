//! The structural columns in a layout for products with a dense vector.
//!
//! Columns are sorted by length and interleaved in slices of four. The loops then have predictable lengths and four
//! independent sums, which makes an entry several times cheaper than in a product by rows.

use crate::linalg::sparse::{Lists, reset};

const WIDTH: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct ColumnSlices {
    columns: Vec<u32>,
    /// The length of the longest column of each slice. The others are padded with zeros.
    lengths: Vec<u32>,
    entries: Vec<([u32; WIDTH], [f64; WIDTH])>,
    /// No row in `entries` is greater.
    greatest_row: usize,
}

impl ColumnSlices {
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub fn clear(&mut self) {
        self.columns.clear();
    }

    /// Lays out the `chosen` columns of `matrix`.
    pub fn lay_out(&mut self, matrix: &Lists, chosen: &[u32]) {
        self.sort_by_length(matrix, chosen);
        let longest = |slice: &[u32]| matrix.len(slice[slice.len() - 1] as usize) as u32;
        self.lengths.clear();
        self.lengths.extend(self.columns.chunks(WIDTH).map(longest));
        reset(&mut self.entries, self.lengths.iter().sum::<u32>() as usize, ([0; WIDTH], [0.0; WIDTH]));
        let mut start = 0;
        for (slice, &length) in self.columns.chunks(WIDTH).zip(&self.lengths) {
            for (lane, &column) in slice.iter().enumerate() {
                for (entry, (row, value)) in self.entries[start..].iter_mut().zip(matrix.get(column as usize)) {
                    (entry.0[lane], entry.1[lane]) = (row as u32, value);
                    self.greatest_row = self.greatest_row.max(row);
                }
            }
            start += length as usize;
        }
    }

    /// A counting sort, which borrows `lengths` for its counts.
    fn sort_by_length(&mut self, matrix: &Lists, chosen: &[u32]) {
        let lengths = chosen.iter().map(|&column| matrix.len(column as usize));
        let starts = &mut self.lengths;
        reset(starts, lengths.clone().max().unwrap_or(0) + 2, 0);
        lengths.clone().for_each(|length| starts[length + 1] += 1);
        (1..starts.len()).for_each(|length| starts[length] += starts[length - 1]);
        self.columns.resize(chosen.len(), 0);
        for (&column, length) in chosen.iter().zip(lengths) {
            self.columns[starts[length] as usize] = column;
            starts[length] += 1;
        }
    }

    /// Calls `visit` with each column `a` and `y'a`.
    #[inline(always)]
    pub fn multiply(&self, y: &[f64], mut visit: impl FnMut(usize, f64)) {
        assert!(self.greatest_row < y.len());
        // SAFETY: it is given only rows of `entries`, which are at most `greatest_row`.
        let at = |row: u32| unsafe { *y.get_unchecked(row as usize) };
        let mut rest = &self.entries[..];
        let mut sums = |length: u32| {
            let entries = rest.split_off(..length as usize).unwrap_or_default();
            entries.iter().fold([0.0; WIDTH], |sums, (rows, values)| {
                std::array::from_fn(|lane| sums[lane] + values[lane] * at(rows[lane]))
            })
        };
        let (whole, last) = self.columns.as_chunks::<WIDTH>();
        for (columns, &length) in whole.iter().zip(&self.lengths) {
            let sums = sums(length);
            (0..WIDTH).for_each(|lane| visit(columns[lane] as usize, sums[lane]));
        }
        if let Some(&length) = self.lengths.get(whole.len()) {
            last.iter().zip(sums(length)).for_each(|(&column, sum)| visit(column as usize, sum));
        }
    }
}
