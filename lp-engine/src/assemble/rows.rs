//! Receives the numbers that a model's loops produce, straight into the arrays of the problem.
//!
//! Where the matrix is listed by rows, the loops run twice: once to count the entries of each column, and once to put
//! each entry in its place. So the matrix is never held row by row, and its size is known before its memory is taken.

use std::ops::Range;

use lp_core::{Names, on_huge_pages};

use super::share::Share;
use super::stretches::Stretches;
use crate::data::counting_sort::accumulate;
use crate::data::expressions::Sink;
use crate::data::fault::{Fault, Place, Step};
use crate::data::graph::Graph;
use crate::data::store::Store;
use crate::text::count;

pub(crate) const NAN_HELP: &str = "look for `inf - inf` or `0 * inf` in its data";

/// The starts, rows and values of the columns.
pub(crate) type Entries = (Vec<u32>, Vec<u32>, Vec<f64>);

/// Zeros to add to. Memory that comes zeroed from the system would fault twice, at its first read and its first write.
pub(crate) fn written_zeros<T: Default + Clone>(count: usize) -> Vec<T> {
    let mut zeros = std::hint::black_box(on_huge_pages(Vec::with_capacity(count)));
    zeros.resize(count, T::default());
    zeros
}

pub(crate) fn first_not_finite(numbers: &[f64]) -> Option<usize> {
    // Zero times a finite number is zero, and times any other NaN. Eight sums let the compiler vectorise.
    let (chunks, rest) = numbers.as_chunks::<8>();
    let sums =
        chunks.iter().fold([0.0; 8], |sums: [f64; 8], chunk| std::array::from_fn(|at| sums[at] + 0.0 * chunk[at]));
    let all_finite = sums.iter().chain(rest).all(|number| number.is_finite());
    if all_finite { None } else { numbers.iter().position(|number| !number.is_finite()) }
}

#[cold]
pub(crate) fn bad_coefficient(column: &str, row: &str, coefficient: f64) -> Box<Fault> {
    let message = format!("the coefficient of `{column}` in `{row}` is {coefficient}");
    Fault::new(Place::Whole, message, "a coefficient must be finite; to rule a variable out, give it the bound 0")
}

/// Receives the values of a derived parameter or of a bound.
pub struct Numbers<'v> {
    slots: std::slice::IterMut<'v, f64>,
}

impl<'v> Numbers<'v> {
    pub(crate) fn new(slots: &'v mut [f64]) -> Self {
        Self { slots: slots.iter_mut() }
    }

    /// Adds the next value.
    #[inline]
    pub fn push(&mut self, value: f64) {
        if let Some(slot) = self.slots.next() {
            *slot = value;
        }
    }
}

/// Receives the objective.
pub struct Costs<'s> {
    pub(crate) costs: Vec<f64>,
    pub(crate) offset: f64,
    pub(crate) name: &'s str,
    pub(crate) store: &'s Store<'s>,
}

impl Sink for Costs<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        self.costs[column as usize] += coefficient;
    }

    fn end(&mut self, constant: f64, _: f64) -> Step {
        self.offset = constant;
        if let Some(column) = first_not_finite(&self.costs) {
            return Err(bad_coefficient(&self.store.column(column), self.name, self.costs[column]));
        }
        if constant.is_finite() {
            return Ok(());
        }
        Err(Fault::new(Place::Whole, format!("its constant part is {constant}"), "the objective must be finite"))
    }
}

/// A problem's numbers, as the macro writes them for a literal model.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the fields of `lp_core::Parts`")]
pub struct Matrix<'a> {
    pub offset: f64,
    pub costs: &'a [f64],
    pub column_lower: &'a [f64],
    pub column_upper: &'a [f64],
    pub row_lower: &'a [f64],
    pub row_upper: &'a [f64],
    pub column_starts: &'a [u32],
    pub row_indices: &'a [u32],
    pub values: &'a [f64],
}

/// The first pass: checks every number, keeps the bounds of the rows and counts the entries of the columns.
pub(crate) struct Counter<'s> {
    /// The count of a column stands two places up, where running totals turn it into the next free place.
    counts: Vec<u32>,
    total: usize,
    unfit: Option<(u32, f64)>,
    stretches: Stretches,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    share: Option<&'s Share>,
    store: &'s Store<'s>,
}

impl<'s> Counter<'s> {
    pub fn new(store: &'s Store<'s>, rows: usize, columns: usize, share: Option<&'s Share>) -> Self {
        let [lower, upper] = [rows; 2].map(|rows| on_huge_pages(Vec::with_capacity(rows)));
        let counts = if store.schema().by_columns { Vec::new() } else { written_zeros(columns + 2) };
        Self { counts, total: 0, unfit: None, stretches: Stretches::default(), lower, upper, share, store }
    }

    /// Moves on to a constraint, even if the one before it stopped early.
    pub fn start_at(&mut self, row: usize) {
        self.unfit = None;
        self.lower.resize(row, 0.0);
        self.upper.resize(row, 0.0);
    }

    #[cold]
    fn fault(&self, lower: f64, upper: f64) -> Box<Fault> {
        let (row, limit) = (self.store.row(self.lower.len()), self.store.limit());
        if let Some((column, coefficient)) = self.unfit {
            bad_coefficient(&self.store.column(column as usize), &row, coefficient)
        } else if self.total > limit {
            Fault::too_large(&format!("by `{row}` the model has {}", count(self.total, "nonzero", "nonzeros")), limit)
        } else {
            bad_bounds(&row, lower, upper, "limit")
        }
    }

    /// The counts, and the bounds of the rows.
    pub fn finish(mut self) -> (Vec<u32>, Vec<f64>, Vec<f64>) {
        self.stretches
            .sweep(&self.store.graph, |(column, _), rows| self.counts[column as usize + 2] += rows.len() as u32);
        (self.counts, self.lower, self.upper)
    }
}

/// Whether some number lies between two bounds. NaN fails the first comparison.
#[inline]
pub(crate) fn admit_a_value(lower: f64, upper: f64) -> bool {
    (lower <= upper) & (lower < f64::INFINITY) & (upper > f64::NEG_INFINITY)
}

#[cold]
pub(crate) fn bad_bounds(name: &str, lower: f64, upper: f64, noun: &str) -> Box<Fault> {
    let (message, help) = if lower.is_nan() || upper.is_nan() {
        (format!("a {noun} of `{name}` is NaN"), NAN_HELP)
    } else if lower == f64::INFINITY {
        (format!("the lower {noun} of `{name}` is inf"), "no value can meet it; `-inf` means no lower limit")
    } else if upper == f64::NEG_INFINITY {
        (format!("the upper {noun} of `{name}` is -inf"), "no value can meet it; `inf` means no upper limit")
    } else {
        (format!("the lower {noun} of `{name}`, {lower}, is above its upper {noun}, {upper}"), "no value can meet both")
    };
    Fault::new(Place::Whole, message, help)
}

impl Sink for Counter<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        if coefficient != 0.0 && self.share.is_none_or(|share| share.has(self.lower.len(), column as usize)) {
            if let Some(count) = self.counts.get_mut(column as usize + 2) {
                *count = count.wrapping_add(1);
            }
            self.total += 1;
            if !coefficient.is_finite() {
                self.unfit = Some((column, coefficient));
            }
        }
    }

    #[inline]
    fn stretch(&mut self, graph: &Graph, terms: Range<u32>, weight: f64) {
        if self.share.is_none() && self.stretches.keep(graph, &terms, self.lower.len() as u32, weight) {
            self.total += terms.len();
        } else {
            graph.write(&terms, weight, self);
        }
    }

    #[inline]
    fn end(&mut self, lower: f64, upper: f64) -> Step {
        if self.unfit.is_some() || self.total > self.store.limit() || !admit_a_value(lower, upper) {
            return Err(self.fault(lower, upper));
        }
        self.lower.push(lower);
        self.upper.push(upper);
        Ok(())
    }
}

/// The second pass: puts each entry in its column.
pub(crate) struct Filler<'s> {
    /// The next free place of a column stands one place up, so that it ends as the start of the next column.
    starts: Vec<u32>,
    row_indices: Vec<u32>,
    values: Vec<f64>,
    row: u32,
    stretches: Stretches,
    /// The first place of each column, if there can be stretches.
    firsts: Vec<u32>,
    /// The columns to which a sweep has added rows out of order.
    to_sort: Vec<u32>,
    /// The least column that can follow in this row, if its columns ascend.
    least: u32,
    /// A row may have a column twice.
    may_repeat: bool,
    share: Option<&'s Share>,
}

impl Sink for Filler<'_> {
    #[inline]
    fn term(&mut self, column: u32, coefficient: f64) {
        if coefficient != 0.0 && self.share.is_none_or(|share| share.has(self.row as usize, column as usize)) {
            self.may_repeat |= column < std::mem::replace(&mut self.least, column + 1);
            let next = &mut self.starts[column as usize + 1];
            // A Rust function that answers differently in the two passes can overrun; `finish` reports that.
            if let (Some(row), Some(value)) =
                (self.row_indices.get_mut(*next as usize), self.values.get_mut(*next as usize))
            {
                (*row, *value) = (self.row, coefficient);
            }
            *next = next.wrapping_add(1);
        }
    }

    #[inline]
    fn stretch(&mut self, graph: &Graph, terms: Range<u32>, weight: f64) {
        if self.share.is_some() || !self.stretches.keep(graph, &terms, self.row, weight) {
            graph.write(&terms, weight, self);
        }
    }

    #[inline]
    fn end(&mut self, _: f64, _: f64) -> Step {
        (self.row, self.least) = (self.row + 1, 0);
        Ok(())
    }
}

impl<'s> Filler<'s> {
    pub fn new(mut counts: Vec<u32>, graph: &Graph, share: Option<&'s Share>) -> Self {
        let total = accumulate(&mut counts) as usize;
        let firsts = if graph.entries() > 0 { counts[1..].to_vec() } else { Vec::new() };
        let (row_indices, values) = (on_huge_pages(vec![0; total]), on_huge_pages(vec![0.0; total]));
        let (row, stretches, to_sort, least, may_repeat) = Default::default();
        Self { starts: counts, row_indices, values, row, stretches, firsts, to_sort, least, may_repeat, share }
    }

    /// Writes what a constraint has left, before the rows of the next.
    pub fn end_constraint(&mut self, graph: &Graph) {
        self.stretches.sweep(graph, |(column, factor), stretches| {
            let next = &mut self.starts[column as usize + 1];
            let places = *next as usize..*next as usize + stretches.len();
            *next = places.end as u32;
            let (Some(rows), Some(values)) =
                (self.row_indices.get_mut(places.clone()), self.values.get_mut(places.clone()))
            else {
                return;
            };
            for ((row, value), stretch) in rows.iter_mut().zip(values).zip(stretches) {
                (*row, *value) = (stretch.row, stretch.weight * factor);
            }
            let follows = places.start > self.firsts[column as usize] as usize;
            if follows && self.row_indices[places.start - 1] >= stretches[0].row {
                self.to_sort.push(column);
            }
        });
    }

    /// The starts, rows and values of the columns, with the coefficients of a repeated variable added up.
    pub fn finish(self) -> Option<Entries> {
        let Self { mut starts, mut row_indices, mut values, mut to_sort, .. } = self;
        starts.pop();
        if !starts.is_sorted() || starts.last() != Some(&(values.len() as u32)) {
            return None;
        }
        if !self.may_repeat && to_sort.is_empty() {
            return Some((starts, row_indices, values));
        }
        to_sort.sort_unstable();
        to_sort.dedup();
        for column in to_sort {
            let places = starts[column as usize] as usize..starts[column as usize + 1] as usize;
            sort_by_row(&mut row_indices[places.clone()], &mut values[places]);
        }
        // Equal neighbours are rare, so they are counted first, in a loop that the compiler vectorises.
        let equal_at = |at: usize| at > 0 && row_indices.get(at - 1) == row_indices.get(at);
        let neighbours = row_indices.iter().zip(row_indices.iter().skip(1)).filter(|(a, b)| a == b).count();
        let across_columns =
            || starts.windows(2).filter(|ends| ends[0] < ends[1] && equal_at(ends[0] as usize)).count();
        if neighbours > 0 && neighbours > across_columns() {
            merge_repeats(&mut starts, &mut row_indices, &mut values);
        }
        Some((starts, row_indices, values))
    }
}

fn sort_by_row(rows: &mut [u32], values: &mut [f64]) {
    if !rows.is_sorted() {
        let mut entries: Vec<(u32, f64)> = rows.iter().copied().zip(values.iter().copied()).collect();
        entries.sort_by_key(|(row, _)| *row);
        entries.into_iter().enumerate().for_each(|(at, entry)| (rows[at], values[at]) = entry);
    }
}

fn merge_repeats(starts: &mut [u32], row_indices: &mut Vec<u32>, values: &mut Vec<f64>) {
    let (mut read, mut kept) = (0, 0);
    for end in &mut starts[1..] {
        while read < *end as usize {
            let (row, mut sum) = (row_indices[read], 0.0);
            while read < *end as usize && row_indices[read] == row {
                sum += values[read];
                read += 1;
            }
            if sum != 0.0 {
                (row_indices[kept], values[kept]) = (row, sum);
                kept += 1;
            }
        }
        *end = kept as u32;
    }
    row_indices.truncate(kept);
    row_indices.shrink_to_fit();
    values.truncate(kept);
    values.shrink_to_fit();
}
