//! Cuts a sheet into its tables, side by side and one above another.
//!
//! Empty rows and columns also stand inside tables, so a cut needs more than a gap: what follows it must start as a
//! table does.

use std::ops::Range;

use super::Region;
use super::rows::starts_a_note;
use crate::files::read::wanted::{Vocabulary, Wanted};

/// So many rows of titles and headings may come before a table's first figure.
const MOST_LEADING_ROWS: usize = 8;

pub fn regions<'g>(whole: Region<'g>, vocabulary: &Vocabulary) -> Vec<Region<'g>> {
    let stacked = |region| one_above_another(region, vocabulary);
    let beside = |region| side_by_side(region, vocabulary);
    let first: Vec<Region> = beside(whole).into_iter().flat_map(stacked).collect();
    // A wide table below two narrow ones hides the gap between them until it is cut off.
    if first.len() == 1 { first } else { first.into_iter().flat_map(beside).flat_map(stacked).collect() }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    figures: usize,
    texts: usize,
}

fn side_by_side<'g>(region: Region<'g>, vocabulary: &Vocabulary) -> Vec<Region<'g>> {
    let start = region.columns.start;
    let mut tallies = vec![Tally::default(); region.columns.len()];
    for (column, value) in region.rows.iter().flat_map(|row| region.cells(*row)) {
        let tally = &mut tallies[(column - start) as usize];
        *if value.is_figure() { &mut tally.figures } else { &mut tally.texts } += 1;
    }
    let mut runs: Vec<Range<u32>> = Vec::new();
    for (column, _) in (start..).zip(&tallies).filter(|(_, tally)| tally.figures + tally.texts > 0) {
        match runs.last_mut().filter(|run| run.end == column) {
            Some(run) => run.end += 1,
            None => runs.push(column..column + 1),
        }
    }
    if runs.len() < 2 {
        return vec![region];
    }
    let part = |columns: Range<u32>| {
        let rows = region.rows.iter().copied().filter(|row| region.grid.filled(*row, &columns).next().is_some());
        Region { grid: region.grid, rows: rows.collect(), columns }
    };
    let tally = |column: u32| tallies[(column - start) as usize];
    let has_values = |columns: &Range<u32>| columns.clone().skip(1).any(|column| tally(column).figures > 0);
    // The first cells of a part's first column, where its title and its heading stand.
    let has_top = |part: &Region, test: &dyn Fn(&str) -> bool| {
        part.rows.iter().take(3).any(|row| test(region.grid.get(*row, part.columns.start).words()))
    };
    let heads_labels = |text: &str| vocabulary.heads_labels(text);
    let (mut parts, mut left) = (Vec::new(), part(runs[0].clone()));
    let mut left_has_values = has_values(&left.columns);
    for run in &runs[1..] {
        let right = part(run.clone());
        let is_level = (left.rows.first(), left.rows.last()) == (right.rows.first(), right.rows.last());
        let is_named = has_top(&right, &|text| heads_labels(text) || vocabulary.declared(text).is_some());
        let is_textual = |column: u32| tally(column).texts > tally(column).figures;
        let is_titled = region.grid.filled(right.rows[0], run).count() == 1 && is_named;
        let is_full = tally(run.start).figures + tally(run.start).texts == right.rows.len();
        let has_own_labels = !is_level && is_full && !has_top(&right, &|text| vocabulary.parameter(text).is_some());
        let starts_with_labels =
            run.clone().take(2).any(is_textual) && has_values(run) && (is_textual(run.start) || run.len() > 2)
                || has_top(&right, &heads_labels)
                || is_titled
                || has_own_labels;
        let has_no_figure = run.clone().all(|column| tally(column).figures == 0);
        let stands_alone = match () {
            () if has_values(run) => {
                let continues_left = is_level && !is_named && has_top(&left, &heads_labels);
                starts_with_labels && !continues_left && (left_has_values || !is_level && is_named)
            }
            // A list of its own, or remarks beside the table.
            () if has_no_figure && is_named => !is_level && has_top(&right, &|text| vocabulary.names_a_set(text)),
            () => has_no_figure && left_has_values && !is_level,
        };
        if stands_alone {
            left_has_values = has_values(run);
            parts.push(std::mem::replace(&mut left, right));
        } else {
            left_has_values |= run.clone().any(|column| tally(column).figures > 0);
            left.columns.end = run.end;
        }
    }
    parts.push(left);
    parts.into_iter().map(|it| part(it.columns)).collect()
}

/// What the rows since the last cut have shown.
struct Piece {
    start: usize,
    header: Option<u32>,
    has_body: bool,
    widest: usize,
    /// By column of the region, whether a figure stands in it.
    has_figures: Vec<bool>,
    lists_parameters: bool,
}

struct Stack<'s, 'g> {
    region: &'s Region<'g>,
    vocabulary: &'s Vocabulary,
    gaps: Vec<bool>,
    piece: Piece,
}

fn one_above_another<'g>(region: Region<'g>, vocabulary: &Vocabulary) -> Vec<Region<'g>> {
    let fresh = |start| Piece {
        start,
        header: None,
        has_body: false,
        widest: 0,
        has_figures: vec![false; region.columns.len()],
        lists_parameters: false,
    };
    let (mut stack, mut starts) =
        (Stack { region: &region, vocabulary, gaps: region.gaps(), piece: fresh(0) }, vec![0]);
    for at in 0..region.rows.len() {
        if stack.piece.has_body && starts.len() <= super::MOST_TABLES && stack.starts_a_table(at) {
            starts.push(at);
            stack.piece = fresh(at);
        }
        stack.take(at);
    }
    starts.push(region.rows.len());
    let piece = |ends: &[usize]| Region {
        rows: region.rows[ends[0]..ends[1]].to_vec(),
        columns: region.columns.clone(),
        ..region
    };
    starts.windows(2).map(piece).collect()
}

impl Stack<'_, '_> {
    fn take(&mut self, at: usize) {
        let (region, row, piece) = (self.region, self.region.rows[at], &mut self.piece);
        let is_early = at - piece.start < MOST_LEADING_ROWS;
        let mut has_figure = false;
        for (column, _) in region.cells(row).filter(|(_, value)| value.is_figure()) {
            piece.has_figures[(column - region.columns.start) as usize] = true;
            has_figure = true;
        }
        if is_early {
            piece.widest = piece.widest.max(region.cells(row).count());
            let is_entry = |wanted: &Wanted| {
                has_figure
                    || wanted.is_scalar() && !region.is_lone(row) && region.count_headings(row, self.vocabulary) == 1
            };
            piece.lists_parameters |= self.vocabulary.parameter(region.first(row).1.words()).is_some_and(is_entry);
            piece.has_body |= piece.lists_parameters;
        }
        let is_named = || !region.is_lone(row) && region.count_headings(row, self.vocabulary) > 0;
        // A table of labels alone has a body once two rows that are no headers stand together.
        let follows_labels = at > piece.start + 1 && !self.gaps[at] && !self.gaps[at - 1];
        if !piece.has_body && !has_figure && is_early && is_named() {
            piece.header = Some(row);
        } else if !piece.has_body {
            let is_under_header = piece.header.is_some() && !self.gaps[at];
            self.piece.has_body = has_figure
                || (follows_labels || is_under_header) && self.gaps.get(at + 1) == Some(&true) && self.is_list(at);
        }
    }

    /// Whether the rows up to this one are a list under a set's name, and not the lines of a title.
    fn is_list(&self, at: usize) -> bool {
        let rows = &self.region.rows[self.piece.start..at];
        let is_heading = |row: &u32| self.region.cells(*row).all(|(_, it)| self.vocabulary.is_heading(it.words()));
        rows.iter().take(MOST_LEADING_ROWS).any(|row| is_heading(row) && !self.is_parameter_title(*row))
    }

    fn is_parameter_title(&self, row: u32) -> bool {
        self.region.is_lone(row) && self.vocabulary.parameter(self.region.first(row).1.words()).is_some()
    }

    fn starts_a_table(&self, at: usize) -> bool {
        let (region, rows) = (self.region, &self.region.rows[at..]);
        let (row, has_figure) = (rows[0], region.has_figure(rows[0]));
        if self.piece.header.is_some_and(|header| region.are_equal(header, row)) {
            return false;
        } else if !self.gaps[at] {
            return !has_figure && self.interrupts(at)
                || self.is_parameter_title(row) && rows.len() > 1 && self.interrupts(at + 1);
        }
        let (_, first) = region.first(row);
        if has_figure {
            let is_scalar = self.vocabulary.parameter(first.words()).is_some_and(|wanted| wanted.is_scalar());
            return self.is_header_of_figures(rows) || is_scalar && !self.piece.lists_parameters;
        }
        let leading = rows.iter().take(MOST_LEADING_ROWS).take_while(|row| !region.has_figure(**row)).count();
        let (titles, rest) = rows.split_at(leading);
        let leads_to_figures = rest.first().is_some_and(|row| region.has_figure(*row));
        let is_title = |row: &u32| region.is_lone(*row) && self.vocabulary.is_table_name(region.first(*row).1.words());
        let is_header = |row: &u32| {
            region.count_headings(*row, self.vocabulary) > 1 || leads_to_figures && self.heads_figures(*row)
        };
        let is_list = region.is_lone(row) && self.vocabulary.names_a_set(first.words()) && rows.len() > 1;
        let is_footnote = region.is_lone(row) && starts_a_note(first.words());
        !is_footnote
            && (is_list && self.vocabulary.heads_labels(first.words())
                || titles.iter().any(is_header)
                || leads_to_figures && (titles.iter().any(is_title) || self.is_header_of_figures(rest)))
    }

    /// Whether a row without figures has text where the table above has figures, or beyond that table.
    fn heads_figures(&self, row: u32) -> bool {
        let mut others =
            self.region.cells(row).skip(1).map(|(column, _)| (column - self.region.columns.start) as usize);
        let last_figures = self.piece.has_figures.iter().rposition(|has| *has).unwrap_or(0);
        let is_cornerless = self.region.first(row).0 > self.region.first(self.region.rows[self.piece.start]).0;
        let is_wide = self.region.cells(row).count() > self.piece.widest;
        others.any(|column| self.piece.has_figures[column] || column > last_figures && (is_cornerless || is_wide))
    }

    /// Whether the first of these rows heads the others with numbers, as `week,1,2,3` or `,2026,2027` does.
    fn is_header_of_figures(&self, rows: &[u32]) -> bool {
        let ([row, next, ..], region) = (rows, self.region) else { return false };
        let (column, first) = region.first(*row);
        // The labels under the headings of groups may be text.
        let body = if region.has_figure(*next) || region.is_lone(*next) { next } else { rows.get(2).unwrap_or(next) };
        region.has_figure(*body)
            && (column > region.first(*body).0
                || self.vocabulary.heads_labels(first.words())
                || region.counts_up(*row, *next) && self.vocabulary.parameter(first.words()).is_none())
    }

    /// Whether a row is a header although no gap comes before it: one under scalars, or under a title with a year in
    /// it.
    fn interrupts(&self, at: usize) -> bool {
        let (region, row) = (self.region, self.region.rows[at]);
        let has_figures_below = region.rows.get(at + 1).is_some_and(|next| region.has_figure(*next));
        if region.is_lone(row) || region.has_figure(row) || !has_figures_below || !self.heads_figures(row) {
            return false;
        }
        let above = &region.rows[self.piece.start..at];
        // A header of several levels has figures in its upper ones too, but they do not start in the first column.
        let is_under_title = above.len() <= 3
            && self.piece.header.is_none()
            && region.cells(row).count() > self.piece.widest
            && above.iter().all(|title| region.first(*title).0 <= region.first(region.rows[at + 1]).0)
            && !above.iter().any(|title| self.vocabulary.heads_labels(region.first(*title).1.words()));
        let is_upper_level = |above: &u32| !region.has_figure(*above) || region.first(*above).0 > region.first(row).0;
        is_under_title || region.count_headings(row, self.vocabulary) > 1 && !above.iter().rev().all(is_upper_level)
    }
}
