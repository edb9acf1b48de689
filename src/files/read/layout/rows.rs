//! Sorts the rows of one table into titles, header, body and notes.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Region, Table, sample};
use crate::files::read::text::names;
use crate::files::read::wanted::Vocabulary;

/// A header is looked for among this many rows.
const MOST_TITLE_ROWS: usize = 50;

#[rustfmt::skip]
const NOTE_WORDS: &[&str] = &[
    "note", "notes", "nb", "source", "sources", "updated", "prepared", "generated", "exported", "printed", "checked",
    "approved", "version", "author", "legend", "quelle",
];

pub fn starts_a_note(text: &str) -> bool {
    let is_numbered =
        |text: &str| text.trim_start_matches(['(', '[']).trim_start_matches(char::is_numeric).starts_with([')', ']']);
    let first_word = text.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default().to_lowercase();
    let is_introduced = text.contains(':') || text.contains(" by") || text.contains(" on") || first_word == "notes";
    text.starts_with(['*', '†', '‡', '¹', '²', '³'])
        || text.starts_with("# ")
        || text.starts_with("//")
        || text.ends_with(':')
        || is_numbered(text)
        || first_word == "page" && (text.contains(" of ") || text.contains('/'))
        || text.starts_with('(') && text.contains(" row")
        || is_introduced && NOTE_WORDS.contains(&&*first_word)
}

struct Sorter<'s, 'g> {
    region: &'s Region<'g>,
    vocabulary: &'s Vocabulary,
    gaps: Vec<bool>,
    /// The first column that the later rows use, and whether they use any other.
    left: u32,
    is_wide: bool,
}

pub fn sort<'g>(region: Region<'g>, number: usize, vocabulary: &Vocabulary) -> Table<'g> {
    let (grid, rows) = (region.grid, &region.rows);
    let (header, is_header_doubtful, body, notes) = match grid.fixed_header_rows() {
        Some(levels) => (0..levels as usize, false, rows[levels as usize..].to_vec(), Vec::new()),
        None => {
            let is_wide = rows.iter().any(|row| !region.is_lone(*row));
            let later = sample(&rows[rows.len().min(1)..]).filter(|row| !is_wide || !region.is_lone(**row));
            let left = later.map(|row| region.first(*row).0).min().or(rows.first().map(|row| region.first(*row).0));
            let sorter = Sorter { region: &region, vocabulary, gaps: region.gaps(), left: left.unwrap_or(0), is_wide };
            let header = if is_wide { sorter.header() } else { sorter.header_of_list() };
            let is_named = |at: usize| match is_wide {
                true => region.count_headings(rows[at], vocabulary) > 0 || region.first(rows[at]).0 > sorter.left,
                false => sorter.heads_list(at),
            };
            let (body, notes) = sorter.body_and_notes(&header);
            (header.clone(), header.len() == 1 && !is_named(header.start), body, notes)
        }
    };
    let (titles, header) = (rows[..header.start].to_vec(), rows[header].to_vec());
    Table { number, grid, titles, header, is_header_doubtful, body, notes, columns: Vec::new(), span: region.columns }
}

impl Sorter<'_, '_> {
    fn row(&self, at: usize) -> u32 {
        self.region.rows[at]
    }

    fn first_text(&self, at: usize) -> &str {
        self.region.first(self.row(at)).1.words()
    }

    fn count_headings(&self, at: usize) -> usize {
        self.region.count_headings(self.row(at), self.vocabulary)
    }

    fn is_cornerless(&self, at: usize) -> bool {
        self.region.first(self.row(at)).0 > self.left
    }

    fn heads_list(&self, at: usize) -> bool {
        let text = self.first_text(at);
        self.vocabulary.is_heading(text) || self.vocabulary.declared(text).is_some()
    }

    /// The header of a single column.
    fn header_of_list(&self) -> Range<usize> {
        let size = self.region.rows.len();
        let leading = || (0..size.min(MOST_TITLE_ROWS)).take_while(|at| !self.region.has_figure(self.row(*at)));
        let after_titles = (1..size.min(4)).rfind(|at| self.gaps[*at] && leading().any(|it| it + 1 == *at));
        match leading().find(|at| self.heads_list(*at)) {
            // A title may name the set too, and then the header follows it.
            Some(at) if at + 1 < size && self.heads_list(at + 1) && self.first_text(at) != self.first_text(at + 1) => {
                let is_written = at == 0 && !self.gaps[1] && self.first_text(0) == self.region.grid.name;
                let is_header = self.vocabulary.names_a_set(self.first_text(at + 1));
                if is_written && !is_header { 0..1 } else { at + 1..at + 2 }
            }
            Some(at) if at + 1 < size && self.gaps[at + 1] && self.heads_list(at + 1) => at + 1..at + 2,
            Some(at) => at..at + 1,
            None => {
                let is_title = |at: usize| self.first_text(at).contains(' ') || starts_a_note(self.first_text(at));
                let start = after_titles.filter(|start| (0..*start).all(is_title)).unwrap_or(0);
                let start = start + (start..size).take_while(|at| self.first_text(*at).starts_with("# ")).count();
                start..start + usize::from(start < size && !self.region.has_figure(self.row(start)))
            }
        }
    }

    /// The header of a table of several columns. It is empty, and after the titles, if the table has none.
    fn header(&self) -> Range<usize> {
        let (region, size) = (self.region, self.region.rows.len());
        let limit = size.min(MOST_TITLE_ROWS);
        let is_comment = |at: usize| self.first_text(at).starts_with("# ") || self.first_text(at).starts_with("//");
        let start = (0..limit).take_while(|at| is_comment(*at)).count();
        let is_title = |at: usize| {
            region.is_lone(self.row(at)) && (!self.is_cornerless(at) || self.gaps.get(at + 1) == Some(&true))
        };
        // A parameter's name with its value is data, even if that value is text.
        let is_scalar = |at: usize| {
            let is_named = self.vocabulary.parameter(self.first_text(at)).is_some_and(|wanted| wanted.is_scalar());
            let is_above_another = at + 1 == size || self.vocabulary.parameter(self.first_text(at + 1)).is_some();
            is_named && (is_above_another || self.count_headings(at) == 1 && !region.is_lone(self.row(at)))
        };
        let first_data = (start..limit).find(|at| region.has_figure(self.row(*at)) && !is_title(*at) || is_scalar(*at));
        let candidates =
            || (start..first_data.unwrap_or(limit)).filter(|at| !is_title(*at) && !region.is_rule(self.row(*at)));
        // The rows of an indexed set are as long as their lists, and may count up by chance.
        let is_ragged = self.vocabulary.listing_at(&region.grid.name).is_some();
        let width = |at: usize| region.cells(self.row(at)).filter(|(column, _)| *column > self.left).count();
        let coverage = |at: usize| if is_ragged { 0 } else { width(at) };
        let is_set_off = |at: usize| self.gaps.get(at + 1) == Some(&true);
        let widest = candidates().map(coverage).max().unwrap_or(0);
        let named =
            candidates().filter(|at| self.count_headings(*at) > 1 && (coverage(*at) == widest || !is_set_off(*at)));
        // Above figures the nearest row is the header. Among labels alone, the first is.
        let rank = |at: &usize| {
            let place = if first_data.is_some() { *at } else { size - at };
            (coverage(*at), !is_set_off(*at), first_data.map(|_| self.count_headings(*at)), place)
        };
        let best = named
            .max_by_key(|at| (self.count_headings(*at), !is_set_off(*at), Reverse(*at)))
            .or(candidates().max_by_key(rank));
        let has_corner = |at: usize| self.is_cornerless(at) || self.vocabulary.heads_labels(self.first_text(at));
        let may_head = |at: &usize| !is_scalar(*at) && (!is_ragged || best.is_none() && has_corner(*at));
        let numeric = first_data.filter(|at| may_head(at) && self.is_header_of_figures(*at));
        let covers = |upper: usize, at: usize| {
            let headings = || {
                region
                    .cells(self.row(at))
                    .filter(|it| it.0 > self.left)
                    .map(|it| region.grid.get(self.row(upper), it.0))
            };
            headings().all(|it| !it.is_empty()) && !headings().zip(headings().skip(1)).any(|(a, b)| a == b)
        };
        let main = match (best, numeric) {
            (Some(best), Some(at)) if covers(best, at) && (!is_set_off(best) || self.count_headings(best) > 1) => best,
            (_, Some(at)) | (Some(at), None) => at,
            (None, None) => {
                let start = first_data.unwrap_or(start);
                return start..start;
            }
        };
        let first = main - (start..main).rev().take_while(|at| self.is_upper_level(*at)).count();
        first..main + 1 + (main + 1..limit).take_while(|at| self.is_lower_level(*at)).count()
    }

    /// Whether the first row with figures heads the others, as `week,1,2,3` and the `,0` of a pandas series do.
    fn is_header_of_figures(&self, at: usize) -> bool {
        let (text, size) = (self.first_text(at), self.region.rows.len());
        let is_above = |test: &dyn Fn(usize) -> bool| at + 1 < size && (at + 1..size.min(at + 4)).all(test);
        let heads_numbers = !text.is_empty() && is_above(&|below| self.region.first(self.row(below)).1.is_figure());
        let is_parameter = |at: usize| self.vocabulary.parameter(self.first_text(at)).is_some();
        let heads_parameters =
            !is_parameter(at) && is_above(&is_parameter) && self.region.cells(self.row(at)).count() > 3;
        at + 1 < size
            && (self.is_cornerless(at)
                || self.vocabulary.heads_labels(text)
                || self.count_headings(at) > 1
                || text.contains('\\')
                || heads_numbers
                || self.region.counts_up(self.row(at), self.row(at + 1)) && self.vocabulary.parameter(text).is_none()
                || heads_parameters
                || is_parameter(at) && !is_parameter(at + 1) && self.region.cells(self.row(at)).count() > 2)
    }

    fn is_upper_level(&self, at: usize) -> bool {
        let starts_as_header = self.is_cornerless(at) || self.vocabulary.heads_labels(self.first_text(at));
        !self.gaps[at + 1] && starts_as_header && (self.is_cornerless(at) || !self.region.is_lone(self.row(at)))
    }

    /// Whether a row goes on with the header above it: with units, with the labels under a merged heading, or with the
    /// names of the index as pandas writes them.
    fn is_lower_level(&self, at: usize) -> bool {
        let (region, row, above) = (self.region, self.row(at), self.row(at - 1));
        let is_spread_over = |column: u32| {
            let heading = region.grid.get(above, column);
            heading.is_empty() || column > 0 && heading == region.grid.get(above, column - 1)
        };
        let is_under_spread = region.cells(row).any(|(column, _)| column > self.left && is_spread_over(column));
        let has_corner_again = region.first(row) == region.first(above) && region.first(row).1.is_text();
        let names_index = |row: u32| region.cells(row).all(|(_, value)| self.vocabulary.heads_labels(value.words()));
        let mut below = region.rows[at + 1..].iter().take(2).skip_while(|row| names_index(**row));
        let has_figures_below = below.next().is_some_and(|row| region.has_figure(*row));
        let is_unit = |text: &str| names::role(text) == Some(names::Role::Unit);
        let starts_as_header = self.is_cornerless(at) || has_corner_again || is_unit(self.first_text(at));
        let is_index_level = is_under_spread && self.vocabulary.heads_labels(self.first_text(at));
        // The blanks between the headings of groups, as opposed to columns with no heading at the table's end.
        let last_above = region.cells(above).last().map_or(0, |it| it.0);
        let mut spread =
            region.cells(row).filter(|(column, _)| *column > region.first(above).0 && is_spread_over(*column));
        let is_under_groups =
            self.is_cornerless(at - 1) && spread.next().is_some_and(|it| it.0 < last_above) && spread.next().is_some();
        !self.gaps[at]
            && at + 1 < region.rows.len()
            && match region.has_figure(row) {
                _ if is_under_groups => true,
                true => is_under_spread && starts_as_header || is_index_level,
                false => {
                    (starts_as_header || names_index(row)) && (has_figures_below || is_under_spread) || is_index_level
                }
            }
    }

    fn body_and_notes(&self, header: &Range<usize>) -> (Vec<u32>, Vec<u32>) {
        let (region, size) = (self.region, self.region.rows.len());
        let has_figures = self.is_wide && sample(&region.rows[header.end..]).any(|row| region.has_figure(*row));
        let count_words = |at: usize| self.first_text(at).split_whitespace().count();
        let full =
            (header.end..size).filter(|at| if self.is_wide { !region.is_lone(self.row(*at)) } else { !self.gaps[*at] });
        let most_words = full.take(if self.is_wide { 1000 } else { 3 }).map(count_words).max().unwrap_or(0);
        let is_prose = |at: usize| count_words(at) > most_words.max(2) + 1 || self.first_text(at).contains(": ");
        let is_note = |at: usize| {
            let (text, is_lone) = (self.first_text(at), region.is_lone(self.row(at)));
            let is_data = self.vocabulary.parameter(text).is_some();
            !is_data
                && match (self.is_wide, is_lone) {
                    (false, _) => self.gaps[at] && (starts_a_note(text) || is_prose(at)),
                    (true, true) => !text.is_empty() && (self.gaps[at] || starts_a_note(text) || is_prose(at)),
                    (true, false) if region.has_figure(self.row(at)) => self.gaps[at] && starts_a_note(text),
                    (true, false) => {
                        (has_figures || self.gaps[at]) && starts_a_note(text)
                            || has_figures && self.gaps[at] && is_prose(at)
                    }
                }
        };
        // Footnotes are the end of the table, from the first row there that reads as one.
        let may_be_note = |at: &usize| {
            !region.has_figure(self.row(*at)) && (has_figures || region.is_lone(self.row(*at))) || is_note(*at)
        };
        let tail = (header.end..size).rev().take(MOST_TITLE_ROWS).take_while(may_be_note).last().unwrap_or(size);
        let end = (tail.max(header.end + 1).min(size)..size).find(|at| is_note(*at)).unwrap_or(size);
        let is_aside = |row: &u32| {
            let is_repeated = header.clone().any(|at| region.are_equal(self.row(at), *row));
            self.is_wide && region.is_rule(*row)
                || has_figures && (is_repeated || region.is_lone(*row) && starts_a_note(region.first(*row).1.words()))
        };
        let (mut notes, body): (Vec<u32>, _) = region.rows[header.end..end].iter().partition(|row| is_aside(row));
        notes.extend(&region.rows[end..]);
        (body, notes)
    }
}
