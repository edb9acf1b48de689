//! The second pass over a matrix that is listed by rows.

use std::ops::Range;

use lp_core::on_huge_pages;

use super::rows::Entries;
use super::share::Share;
use super::stretches::Stretches;
use crate::data::counting_sort::accumulate;
use crate::data::expressions::Sink;
use crate::data::fault::Step;
use crate::data::graph::Graph;

/// Puts each entry in its column.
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
        to_sort.sort_unstable();
        to_sort.dedup();
        let mut has_repeats = self.may_repeat && has_equal_neighbours(&starts, &row_indices);
        for column in to_sort {
            let places = starts[column as usize] as usize..starts[column as usize + 1] as usize;
            sort_by_row(&mut row_indices[places.clone()], &mut values[places.clone()]);
            has_repeats |= !row_indices[places].is_sorted_by(|a, b| a < b);
        }
        if has_repeats {
            merge_repeats(&mut starts, &mut row_indices, &mut values);
        }
        Some((starts, row_indices, values))
    }
}

/// Whether a column has the same row twice running. That is rare, so all are counted, in a loop that vectorises.
fn has_equal_neighbours(starts: &[u32], rows: &[u32]) -> bool {
    let equal_at = |at: usize| at > 0 && rows.get(at - 1) == rows.get(at);
    let neighbours = rows.iter().zip(rows.iter().skip(1)).filter(|(a, b)| a == b).count();
    let across_columns = || starts.windows(2).filter(|ends| ends[0] < ends[1] && equal_at(ends[0] as usize)).count();
    neighbours > 0 && neighbours > across_columns()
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
