//! PRICE: the product of a sparse row vector with the columns that may enter the basis, from a partitioned row-wise
//! copy of the matrix (Hall and McKinnon, 2005).

use super::State;
use super::column_slices::ColumnSlices;
use crate::linalg::lu::Workspace;
use crate::linalg::sparse::{Filler, Lists, Packed};
use crate::tolerance::NEGLIGIBLE;

/// The costs of an entry and of a row in a product by rows, in entries of a product by columns.
const VISIT_COST: usize = 3;
const ROW_COST: usize = 12;

/// The structural columns by rows. Each row holds first the columns that may enter, so a product visits no others.
#[derive(Clone, Debug, Default)]
pub struct RowMatrix {
    columns: usize,
    starts: Vec<u32>,
    /// Where the entries of the columns that may enter end in each row.
    splits: Vec<u32>,
    entries: Lists,
    /// The place here of each entry of the matrix by columns, and its inverse, so that a move needs no search.
    places: Vec<u32>,
    origins: Vec<u32>,
    active: Vec<bool>,
    /// The columns of the working set of sifting, in order, and their number of entries. Products leave out the others.
    working_set: Vec<u32>,
    working_size: usize,
    /// Whether the rows have yet to be split for the present working set, and `working_size` when they last were.
    /// Products by columns do not need it done.
    stale_splits: bool,
    split_size: usize,
    /// All zero between products.
    sums: Workspace<f64>,
    /// Made when a product first needs it; many problems never do.
    slices: ColumnSlices,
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
            entries: Lists::single(indices, values),
            places,
            origins,
            active,
            working_set: (0..columns as u32).collect(),
            working_size: size,
            stale_splits: false,
            split_size: size,
            sums,
            slices: ColumnSlices::default(),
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

    pub fn is_sifted(&self) -> bool {
        self.working_set.len() < self.columns
    }

    /// Leaves the nonbasic columns for which `is_out` holds out of products, and takes in all others.
    pub fn sift(&mut self, matrix: &Lists, is_out: impl Fn(usize) -> bool) {
        self.working_set.resize(self.columns, 0);
        let (mut count, mut size) = (0, 0);
        for column in 0..self.columns {
            let is_in = !is_out(column);
            self.working_set[count] = column as u32;
            count += usize::from(is_in);
            size += usize::from(is_in) * matrix.len(column);
        }
        self.working_set.truncate(count);
        (self.working_size, self.stale_splits) = (size, true);
        self.slices.clear();
    }

    fn split_rows(&mut self, matrix: &Lists, states: &[State]) {
        let mut next = 0;
        for (column, state) in states[..self.columns].iter().enumerate() {
            let is_in = self.working_set.get(next) == Some(&(column as u32));
            next += usize::from(is_in);
            self.set_active(matrix, column, is_in & state.may_enter());
        }
        (self.split_size, self.stale_splits) = (self.working_size, false);
    }

    fn move_column(&mut self, matrix: &Lists, column: usize, active: bool) {
        self.active[column] = active;
        for (origin, &row) in matrix.range(column).zip(matrix.indices(column)) {
            let split = &mut self.splits[row as usize];
            let (from, to) = (self.places[origin] as usize, *split as usize - usize::from(!active));
            *split = to as u32 + u32::from(active);
            self.entries.swap(from, to);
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
        if self.stale_splits {
            visits = (visits as f64 * self.working_size as f64 / self.split_size.max(1) as f64) as usize;
        }
        let by_columns = self.working_size + self.working_set.len();
        if VISIT_COST * visits + ROW_COST * y.len() > by_columns {
            self.price_by_columns(matrix, y, states, product);
            return by_columns;
        }
        if self.stale_splits {
            self.split_rows(matrix, states);
        }
        if 2 * visits < self.working_set.len() {
            self.price_by_rows::<true>(y, product);
            3 * visits + y.len()
        } else {
            self.price_by_rows::<false>(y, product);
            visits + self.working_set.len() + y.len()
        }
    }

    #[inline(never)]
    fn price_by_columns(&mut self, matrix: &Lists, y: &Packed, states: &[State], mut product: Filler<'_, f64>) {
        let scattered = &mut self.scattered[..];
        y.iter().for_each(|(row, value)| scattered[row] = value);
        if self.slices.is_empty() {
            self.slices.lay_out(matrix, &self.working_set);
        }
        self.slices.multiply(scattered, |column, sum| {
            product.push_if(states[column].may_enter() & (sum.abs() > NEGLIGIBLE), column, sum)
        });
        scattered.fill(0.0);
    }

    #[inline(never)]
    fn price_by_rows<const SPARSE: bool>(&mut self, y: &Packed, mut product: Filler<'_, f64>) {
        let mut sums = self.sums.view::<SPARSE>();
        for (row, factor) in y.iter() {
            let range = self.starts[row] as usize..self.splits[row] as usize;
            sums.add_multiple(factor, self.entries.entries_at(range));
        }
        let mut keep = |column: usize, sum: f64| product.push_if(sum.abs() > NEGLIGIBLE, column, sum);
        if SPARSE || self.working_set.len() == self.columns {
            sums.drain_below(self.columns, keep);
        } else {
            self.working_set.iter().for_each(|&column| keep(column as usize, sums.take(column as usize)));
        }
    }
}
