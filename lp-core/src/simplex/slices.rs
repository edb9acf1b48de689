//! The structural columns in a layout for products with a dense vector.
//!
//! Columns are sorted by length and interleaved in slices of four. The loops then have predictable lengths and four
//! independent sums, which makes an entry several times cheaper than in a product by rows.

use crate::sparse::Lists;

const WIDTH: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct ColumnSlices {
    columns: Vec<u32>,
    /// The length of the longest column of each slice. The others are padded with zeros.
    lengths: Vec<u32>,
    entries: Vec<([u32; WIDTH], [f64; WIDTH])>,
}

impl ColumnSlices {
    /// Lays out the first `columns` columns of `matrix`.
    pub fn new(matrix: &Lists, columns: usize) -> Self {
        let mut columns: Vec<u32> = (0..columns as u32).collect();
        columns.sort_by_key(|&column| matrix.len(column as usize));
        let longest = |slice: &[u32]| matrix.len(slice[slice.len() - 1] as usize) as u32;
        let lengths: Vec<u32> = columns.chunks(WIDTH).map(longest).collect();
        let mut entries = vec![([0; WIDTH], [0.0; WIDTH]); lengths.iter().sum::<u32>() as usize];
        let mut start = 0;
        for (slice, &length) in columns.chunks(WIDTH).zip(&lengths) {
            for (lane, &column) in slice.iter().enumerate() {
                for (entry, (row, value)) in entries[start..].iter_mut().zip(matrix.get(column as usize)) {
                    (entry.0[lane], entry.1[lane]) = (row as u32, value);
                }
            }
            start += length as usize;
        }
        Self { columns, lengths, entries }
    }

    /// Calls `visit` with each column `a` and `y'a`.
    #[inline(always)]
    pub fn multiply(&self, y: &[f64], mut visit: impl FnMut(usize, f64)) {
        let mut rest = &self.entries[..];
        let mut sums = |length: u32| {
            let entries = rest.split_off(..length as usize).unwrap_or_default();
            entries.iter().fold([0.0; WIDTH], |sums, (rows, values)| {
                std::array::from_fn(|lane| sums[lane] + values[lane] * y[rows[lane] as usize])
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
