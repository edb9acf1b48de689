//! PRICE: the product of a sparse row vector with the columns that may enter the basis.

use super::State;
use super::slices::ColumnSlices;
use crate::lu::Workspace;
use crate::sparse::{Filler, Lists, Packed, entries};
use crate::tolerance::NEGLIGIBLE;

/// The costs of an entry and of a row in a product by rows, in entries of a product by columns.
const VISIT_COST: usize = 2;
const ROW_COST: usize = 12;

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
    sums: Workspace<f64>,
    /// Made when a product first needs it; many problems never do.
    slices: Option<ColumnSlices>,
    /// One number for each row, all zero between products.
    scattered: Vec<f64>,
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
        let (active, sums) = (vec![true; columns], Workspace::new(columns));
        Self {
            columns,
            starts,
            splits,
            indices,
            values,
            places,
            origins,
            active,
            sums,
            slices: None,
            scattered: vec![0.0; rows],
        }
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
    pub fn price(&mut self, matrix: &Lists, y: &Packed, states: &[State], product: &mut Packed) -> usize {
        let (starts, splits, logicals) = (&self.starts[..self.splits.len()], &self.splits[..], &states[self.columns..]);
        let (mut product, mut visits) = (product.refill(), 0);
        for (row, value) in y.iter() {
            visits += (splits[row] - starts[row]) as usize;
            product.push_if(logicals[row].may_enter(), self.columns + row, value);
        }
        if VISIT_COST * visits + ROW_COST * y.len() > self.values.len() + self.columns {
            self.price_by_columns(matrix, y, states, product);
            self.values.len() + self.columns
        } else if 2 * visits < self.columns {
            self.price_by_rows::<true>(y, product);
            3 * visits + y.len()
        } else {
            self.price_by_rows::<false>(y, product);
            visits + self.columns + y.len()
        }
    }

    #[inline(never)]
    fn price_by_columns(&mut self, matrix: &Lists, y: &Packed, states: &[State], mut product: Filler<'_, f64>) {
        let scattered = &mut self.scattered[..];
        y.iter().for_each(|(row, value)| scattered[row] = value);
        let slices = self.slices.get_or_insert_with(|| ColumnSlices::new(matrix, self.columns));
        slices.multiply(scattered, |column, sum| {
            product.push_if(states[column].may_enter() & (sum.abs() > NEGLIGIBLE), column, sum)
        });
        scattered.fill(0.0);
    }

    #[inline(never)]
    fn price_by_rows<const SPARSE: bool>(&mut self, y: &Packed, mut product: Filler<'_, f64>) {
        let mut sums = self.sums.view::<SPARSE>();
        for (row, factor) in y.iter() {
            let range = self.starts[row] as usize..self.splits[row] as usize;
            sums.add_multiple(factor, entries(&self.indices[range.clone()], &self.values[range]));
        }
        sums.drain_below(self.columns, |column, sum| product.push_if(sum.abs() > NEGLIGIBLE, column, sum));
    }
}
