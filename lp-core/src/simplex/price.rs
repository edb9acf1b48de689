//! PRICE: the product of a sparse row vector with the columns that may enter the basis.

use super::State;
use crate::sparse::{Lists, Packed, entries};
use crate::tolerance::NEGLIGIBLE;

/// The structural columns by rows. Each row holds first the columns that may enter, so a product visits no others.
#[derive(Clone, Debug, Default)]
pub struct RowMatrix {
    columns: usize,
    starts: Vec<u32>,
    /// Where the entries of the columns that may enter end in each row.
    splits: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
    /// The place here of each entry of the matrix by columns, and its inverse, so that a move needs no search.
    places: Vec<u32>,
    origins: Vec<u32>,
    active: Vec<bool>,
    /// All zero between products.
    sums: Vec<f64>,
    touched: Vec<u32>,
}

impl RowMatrix {
    /// Transposes the first `columns` columns of `matrix`, and lets them all enter.
    pub fn new(matrix: &Lists, rows: usize, columns: usize) -> Self {
        let mut starts = vec![0; rows + 1];
        (0..columns).flat_map(|column| matrix.indices(column)).for_each(|&row| starts[row as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let size = starts[rows] as usize;
        let mut splits = starts[..rows].to_vec();
        let (mut indices, mut values, mut origins) = (vec![0; size], vec![0.0; size], vec![0; size]);
        let mut places = Vec::with_capacity(size);
        for column in 0..columns {
            for (row, value) in matrix.get(column) {
                let place = splits[row] as usize;
                (indices[place], values[place], origins[place]) = (column as u32, value, places.len() as u32);
                places.push(place as u32);
                splits[row] += 1;
            }
        }
        let (active, sums, touched) = (vec![true; columns], vec![0.0; columns], vec![0; columns + 1]);
        Self { columns, starts, splits, indices, values, places, origins, active, sums, touched }
    }

    /// Moves `variable` into or out of the part that products visit.
    #[inline]
    pub fn set_active(&mut self, matrix: &Lists, variable: usize, active: bool) {
        if self.active.get(variable).is_some_and(|&was| was != active) {
            self.move_column(matrix, variable, active);
        }
    }

    fn move_column(&mut self, matrix: &Lists, column: usize, active: bool) {
        self.active[column] = active;
        for (origin, &row) in matrix.range(column).zip(matrix.indices(column)) {
            let split = &mut self.splits[row as usize];
            let (from, to) = (self.places[origin] as usize, *split as usize - usize::from(!active));
            *split = to as u32 + u32::from(active);
            self.indices.swap(from, to);
            self.values.swap(from, to);
            self.origins.swap(from, to);
            self.places[self.origins[from] as usize] = from as u32;
            self.places[origin] = to as u32;
        }
    }

    /// Finds `y'a` for each column `a`, structural or logical, that may enter. Returns its work.
    pub fn price(&mut self, y: &Packed, states: &[State], product: &mut Packed) -> usize {
        let (starts, splits) = (&self.starts[..self.splits.len()], &self.splits[..]);
        let row = |row: usize| {
            let range = starts[row] as usize..splits[row] as usize;
            entries(&self.indices[range.clone()], &self.values[range])
        };
        let (sums, touched) = (&mut self.sums[..], &mut self.touched[..]);
        let mut product = product.refill();
        let mut work = 0;
        for (row, value) in y.iter() {
            work += (splits[row] - starts[row]) as usize;
            product.push_if(states[self.columns + row].may_enter(), self.columns + row, value);
        }
        if work < self.columns {
            let mut count = 0;
            for (index, factor) in y.iter() {
                for (column, value) in row(index) {
                    // A sum that cancels is listed again, and is zero by the time of its second visit below.
                    touched[count] = column as u32;
                    count += usize::from(sums[column].to_bits() == 0);
                    sums[column] += factor * value;
                }
            }
            for &column in &touched[..count] {
                let sum = std::mem::take(&mut sums[column as usize]);
                product.push_if(sum.abs() > NEGLIGIBLE, column as usize, sum);
            }
            return 3 * work + y.len();
        }
        for (index, factor) in y.iter() {
            row(index).for_each(|(column, value)| sums[column] += factor * value);
        }
        for (column, sum) in sums.iter_mut().map(std::mem::take).enumerate() {
            product.push_if(sum.abs() > NEGLIGIBLE, column, sum);
        }
        work + self.columns + y.len()
    }
}
