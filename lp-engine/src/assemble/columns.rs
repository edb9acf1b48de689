//! Receives the matrix of a model whose loops give it column by column.

use lp_core::{on_huge_pages, prefer_huge_pages};

use super::rows::{Entries, first_not_finite};
use super::share::Share;
use crate::data::expressions::Sink;
use crate::data::fault::{Fault, Step};
use crate::text::count;

/// Columns of up to so many entries are sorted where they stand, by insertion.
const MOST_INSERTED: usize = 24;
/// The first columns may be the longest, so past this many entries the room at most doubles.
const MOST_GUESSED: usize = 1 << 22;

/// Receives columns. A term's first number is its row.
pub struct ColumnWriter<'s> {
    starts: Vec<u32>,
    rows: Vec<u32>,
    values: Vec<f64>,
    start: usize,
    /// The entries that room was made for. It is at most the limit.
    room: usize,
    /// A coefficient may not be finite. Noting that here costs nothing where it is a constant.
    is_in_doubt: bool,
    scratch: Vec<(u32, f64)>,
    limit: usize,
    share: Option<&'s Share>,
}

impl<'s> ColumnWriter<'s> {
    pub(crate) fn new(columns: usize, expected: usize, limit: usize, share: Option<&'s Share>) -> Self {
        let mut starts = on_huge_pages(Vec::with_capacity(columns + 1));
        starts.push(0);
        let (rows, values) = (on_huge_pages(Vec::with_capacity(expected)), on_huge_pages(Vec::with_capacity(expected)));
        Self { starts, rows, values, start: 0, room: expected, is_in_doubt: false, scratch: Vec::new(), limit, share }
    }

    /// The first entry that is not finite: its column, its row and its value.
    pub(crate) fn unfit(&self) -> Option<(usize, usize, f64)> {
        let at = self.is_in_doubt.then(|| first_not_finite(&self.values))??;
        Some((self.starts.partition_point(|start| *start as usize <= at) - 1, self.rows[at] as usize, self.values[at]))
    }

    pub(crate) fn finish(mut self) -> Entries {
        if self.rows.capacity() > self.rows.len() + self.rows.len() / 4 {
            self.rows.shrink_to_fit();
            self.values.shrink_to_fit();
        }
        (self.starts, self.rows, self.values)
    }

    /// Sorts the last column, adds up its repeated rows, and drops what is another rank's.
    fn tidy(&mut self) {
        let (rows, values) = (&mut self.rows[self.start..], &mut self.values[self.start..]);
        if rows.len() <= MOST_INSERTED && self.share.is_none() {
            for end in 1..rows.len() {
                let (row, value, mut at) = (rows[end], values[end], end);
                while at > 0 && rows[at - 1] > row {
                    (rows[at], values[at]) = (rows[at - 1], values[at - 1]);
                    at -= 1;
                }
                (rows[at], values[at]) = (row, value);
            }
            if rows.is_sorted_by(|a, b| a < b) {
                return;
            }
        }
        let entries = &mut self.scratch;
        entries.clear();
        entries.extend(self.rows.drain(self.start..).zip(self.values.drain(self.start..)));
        entries.sort_by_key(|(row, _)| *row);
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            let sum: f64 = same.iter().map(|(_, value)| value).sum();
            self.is_in_doubt |= !sum.is_finite();
            if sum != 0.0 && self.share.is_none_or(|share| share.has(same[0].0 as usize, self.starts.len() - 1)) {
                self.rows.push(same[0].0);
                self.values.push(sum);
            }
        }
    }

    /// Makes room for the remaining columns to be like those so far, within reason.
    #[cold]
    fn make_room(&mut self) -> Step {
        let entries = self.rows.len();
        if entries > self.limit {
            let size = format!("with it the model has at least {}", count(entries, "nonzero", "nonzeros"));
            return Err(Fault::too_large(&size, self.limit));
        }
        let growth = 1.1 * self.starts.capacity() as f64 / self.starts.len() as f64;
        self.room = ((entries as f64 * growth.max(1.25)) as usize).min(MOST_GUESSED.max(2 * entries)).min(self.limit);
        self.rows.reserve_exact(self.room - entries);
        self.values.reserve_exact(self.room - entries);
        prefer_huge_pages(&self.rows);
        prefer_huge_pages(&self.values);
        Ok(())
    }
}

/// Moves each entry of a short column to its rank, unless a row comes twice. An arc's rows come either way round, so a
/// branch on their order would be mispredicted half the time.
#[inline(always)]
fn place_by_rank<const N: usize>(rows: &mut [u32], values: &mut [f64]) -> bool {
    let entries: [(u32, f64); N] = std::array::from_fn(|at| (rows[at], values[at]));
    let ranks = entries.map(|(row, _)| entries.iter().filter(|other| other.0 < row).count());
    let are_different = ranks.iter().sum::<usize>() == N * (N - 1) / 2;
    if are_different {
        ranks.into_iter().zip(entries).for_each(|(rank, entry)| (rows[rank], values[rank]) = entry);
    }
    are_different
}

impl Sink for ColumnWriter<'_> {
    #[inline(always)]
    fn term(&mut self, row: u32, coefficient: f64) {
        if coefficient != 0.0 {
            self.rows.push(row);
            self.values.push(coefficient);
            if !coefficient.is_finite() {
                self.is_in_doubt = true;
            }
        }
    }

    #[inline(always)]
    fn end(&mut self, _: f64, _: f64) -> Step {
        let (rows, values) = (&mut self.rows[self.start..], &mut self.values[self.start..]);
        let is_tidy = match rows.len() {
            _ if self.share.is_some() => false,
            2 => place_by_rank::<2>(rows, values),
            3 => place_by_rank::<3>(rows, values),
            _ => rows.iter().zip(rows.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b)),
        };
        if !is_tidy {
            self.tidy();
        }
        self.start = self.rows.len();
        self.starts.push(self.start as u32);
        if self.start > self.room { self.make_room() } else { Ok(()) }
    }
}
