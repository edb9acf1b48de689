//! How well a column, or a level of the header, suits an index.

use std::collections::HashSet;

use super::{Assignment, Fitter, MOST_CANDIDATES, Slot};
use crate::files::read::source::Value;
use crate::files::read::text::names::{self, Role};
use crate::files::read::text::quoted;
use crate::files::read::wanted::Index;

/// What a heading is worth that names an index's set. Other evidence is weighed against it.
const NAMED: i32 = 100;
/// Labels that are all known outweigh a name, since a corner may name either edge of a matrix.
const ALL_KNOWN: f64 = 120.0;
/// What speaks against a column: another set's name, labels that are not members, figures where labels are text.
const AGAINST: i32 = -60;
/// A hint, which decides only between columns that are otherwise alike.
pub const HINT: i32 = 10;

impl<'g> Fitter<'_, 'g> {
    /// What a column's heading says of the labels below it. A corner such as `plant \ market` names both edges.
    fn down_names(&self, at: usize) -> impl Iterator<Item = &'g str> {
        let headings = self.table.headings(self.column(at)).map(Value::words);
        // An upper heading over figures, or over the first column, names a level of the header.
        let levels = if at > 0 && self.is_textual(at) { usize::MAX } else { 1 };
        headings.take(levels).map(|text| text.split(['\\', '/']).next().unwrap_or(text))
    }

    pub(super) fn name_score(&self, text: &str, index: usize) -> i32 {
        let indices = &self.wanted.indices;
        let (own, role) = (&indices[index], names::role(text));
        let is_twin = |others: &[Index]| others.iter().any(|other| other.root == own.root);
        let (is_second, is_first) = (is_twin(&indices[..index]), is_twin(&indices[index + 1..]));
        let words = names::words(text);
        let is_timely =
            own.is_integer || self.vocabulary.schema.items[own.root].is_ordered || names::is_about_time(own.names[1]);
        match role {
            _ if text.is_empty() => 0,
            _ if names::names_set(text, own.names[1]) => NAMED,
            _ if own.is_named(text) => NAMED - 1,
            // An indexed set may lead either way, so only its own name tells what `from` or `predecessor` is.
            _ if let Some([_, member]) = self.wanted.relation().filter(|pair| pair.contains(&index)) => {
                match names::point_alike(text, indices[member].names[1]) {
                    Some(true) if index == member => NAMED - 2,
                    _ if self.vocabulary.names_a_set(text) => AGAINST,
                    _ if matches!(role, Some(Role::Note | Role::Unit | Role::Value | Role::RowNumber)) => AGAINST,
                    _ => 0,
                }
            }
            Some(Role::Start) if is_first => NAMED - 2,
            Some(Role::End) if is_second => NAMED - 2,
            Some(Role::Start | Role::End) if is_first || is_second => AGAINST,
            _ if self.wanted.is_set() && indices.len() == 1 && names::names_set(text, self.wanted.name) => NAMED,
            _ if self.vocabulary.names_a_set(text) => AGAINST,
            Some(Role::Note | Role::Unit | Role::Value) => AGAINST,
            Some(Role::RowNumber) => AGAINST / 2,
            _ if words.len() <= 3 && words.iter().any(|word| own.is_named(word)) => 2 * HINT,
            Some(Role::Time) if is_timely => 2 * HINT,
            _ => 0,
        }
    }

    /// `city1` and `city2` head two indices of one set. Over a matrix they are labels.
    fn without_ordinal<'t>(&self, heading: &'t str, index: usize) -> &'t str {
        let own = &self.wanted.indices[index];
        let twins = self.wanted.indices.iter().filter(|other| other.root == own.root).count();
        let numbered = |text: &'t str| names::before_number(text).filter(|name| own.is_named(name));
        let is_label = || {
            let leading =
                self.table.columns.iter().take(MOST_CANDIDATES).map(|column| self.table.heading(column).words());
            leading.filter_map(names::before_number).filter(|name| own.is_named(name)).count() != twins
                || self.cells(self.column(0)).any(|label| label.words() == heading)
                || self.known.has(own.root, self.table.number, Value::Text(heading))
        };
        Some(heading).filter(|_| twins > 1).and_then(numbered).filter(|_| !is_label()).unwrap_or(heading)
    }

    fn column_name_score(&self, at: usize, index: usize) -> i32 {
        /// Beyond so many columns, figures are values.
        const MOST_NAMED: usize = 1000;
        if at >= MOST_NAMED && !self.is_textual(at) {
            return 0;
        }
        let score = |index| {
            let mut scores = self.down_names(at).map(|text| self.name_score(self.without_ordinal(text, index), index));
            scores.find(|score| *score != 0).unwrap_or(0)
        };
        self.name_scores[at].get_or_init(|| (0..self.wanted.indices.len()).map(score).collect())[index]
    }

    pub(super) fn is_named(&self, at: usize) -> bool {
        (0..self.wanted.indices.len()).any(|index| self.column_name_score(at, index) >= NAMED - 2)
    }

    pub(super) fn is_row_number(&self, at: usize) -> bool {
        self.table.is_row_number(self.column(at), &self.selection.rows)
    }

    pub(super) fn labels_score<'v>(&self, labels: impl Iterator<Item = Value<'v>> + Clone, index: &Index) -> i32 {
        let count = |test: fn(Value) -> bool| labels.clone().filter(|label| test(*label)).count();
        let (texts, figures, wholes) =
            (count(|it| it.is_text()), count(|it| it.is_figure()), count(|it| it.whole().is_some()));
        // `Plant 1` and `Plant 2` say whose members they are.
        let is_own = |label: Value| names::before_number(label.words()).is_some_and(|name| index.is_named(name));
        let by_name = if texts > 0 && labels.clone().take(3).all(is_own) { 3 * HINT } else { 0 };
        let share = self.known.share(index.root, self.table.number, labels);
        let by_kind = match () {
            () if index.is_integer && texts + figures > 2 * wholes => AGAINST,
            () if index.is_integer || texts >= figures || share > 0.5 => 0,
            () if wholes == figures => -HINT,
            () => -3 * HINT,
        };
        let is_foreign = share == 0.0 && self.known.has_all(index.root, self.table.number);
        by_kind + by_name + (share * ALL_KNOWN) as i32 + if is_foreign { AGAINST } else { 0 }
    }

    pub(super) fn is_unique(&self, columns: &[usize]) -> bool {
        let tuple = |row: &u32| {
            columns.iter().map(|at| self.table.grid.get(*row, self.column(*at).at).text()).collect::<Vec<_>>()
        };
        let mut seen = HashSet::new();
        self.selection.rows.iter().take(1000).all(|row| seen.insert(tuple(row)))
    }

    fn column_score(&self, at: usize, index: usize) -> i32 {
        let (column, own) = (self.column(at), &self.wanted.indices[index]);
        let is_sparse = 2 * (column.figures + column.texts) < self.table.body.len();
        let repeats = self.wanted.indices.len() == 1 && !self.is_unique(&[at]);
        let is_apart = self
            .selection
            .headed
            .first()
            .is_some_and(|values| column.at.abs_diff(self.column(*values).at) as usize > at.abs_diff(*values));
        let is_counter = self.is_row_number(at) && column.role != Some(Role::RowNumber);
        let labels = match self.labels_score(self.cells(column), own) {
            // Row numbers are members of a range by chance.
            score if self.is_row_number(at) => score.min(HINT),
            score => score,
        };
        self.column_name_score(at, index) + labels
            - HINT / 2 * (i32::from(is_sparse) + i32::from(repeats) + i32::from(is_apart))
            + i32::from(is_counter) * AGAINST / 2
    }

    /// The columns for some indices, each the best that is left. Among equals, they are taken in order.
    pub(super) fn assign_columns(
        &self,
        indices: &[usize],
        candidates: &[usize],
        slots: Vec<Slot>,
    ) -> Option<Assignment> {
        let mut assignment = Assignment { slots, score: 0, is_tied: false, doubts: Vec::new() };
        let pairs = || indices.iter().flat_map(|index| candidates.iter().map(move |at| (*index, *at)));
        let mut scored: Vec<_> = pairs().map(|(index, at)| (self.column_score(at, index), index, at)).collect();
        scored.sort_by_key(|(score, index, at)| (-score, *index, *at));
        let mut chosen: Vec<(i32, usize, usize)> = Vec::new();
        for &(score, index, at) in &scored {
            if chosen.iter().all(|it| it.1 != index && it.2 != at) {
                chosen.push((score, index, at));
                assignment.slots[index] = Slot::Column(at);
                assignment.score += score;
            }
        }
        let score_of =
            |index: usize, at: usize| scored.iter().find(|it| (it.1, it.2) == (index, at)).map_or(0, |it| it.0);
        let root = |index: usize| self.wanted.indices[index].root;
        assignment.is_tied = chosen.iter().any(|a| {
            chosen
                .iter()
                .any(|b| root(a.1) != root(b.1) && score_of(a.1, b.2) + score_of(b.1, a.2) > a.0 + b.0 - 2 * HINT)
        });
        for &(score, index, at) in &chosen {
            let unused = || scored.iter().filter(|it| it.1 == index && chosen.iter().all(|other| other.2 != it.2));
            let set = self.wanted.indices[index].names[1];
            let differs = |other: usize| !self.cells(self.column(at)).eq(self.cells(self.column(other)));
            let is_rival = |it: &&(i32, usize, usize)| {
                it.0 == score && !self.is_textual(at) && self.is_label_like(it.2) && differs(it.2)
            };
            let has_others = unused().any(|it| self.is_textual(it.2) && self.column(it.2).role != Some(Role::Note));
            if self.is_row_number(at)
                && has_others
                && self.known.share(self.wanted.indices[index].root, self.table.number, self.cells(self.column(at)))
                    < 1.0
            {
                assignment.doubts.push(format!(
                    "{}: these row numbers are taken as the labels of `{set}`\nhelp: head the column of labels `{set}`",
                    self.place(at)
                ));
            } else if let Some(rival) = unused().find(is_rival) {
                let other = quoted(&self.table.heading(self.column(rival.2)).text());
                assignment.doubts.push(format!("{}: this column is taken as the labels of `{set}`, and {other} is not\nhelp: head the right one `{set}`", self.place(at)));
            }
        }
        (chosen.len() == indices.len()).then_some(assignment)
    }

    /// Whether a column could hold labels, to judge by its place: left of the values that a name heads.
    fn is_label_like(&self, at: usize) -> bool {
        self.selection.headed.first().is_some_and(|first| at < *first)
    }

    /// The column of each index, if the headings name them all.
    pub(super) fn named_columns(&self) -> Option<Vec<usize>> {
        let mut columns: Vec<Option<usize>> = vec![None; self.wanted.indices.len()];
        for least in [NAMED, NAMED - 2] {
            for index in 0..columns.len() {
                let is_free = |at: &usize| !columns.contains(&Some(*at));
                let mut named = self.free().filter(is_free).filter(|at| self.column_name_score(*at, index) >= least);
                let (first, second) = (named.next(), named.next());
                let twins = self.wanted.indices.iter().filter(|it| it.root == self.wanted.indices[index].root).count();
                // With `plant id` beside `plant name`, the labels must decide.
                if second.is_some() && twins == 1 && columns[index].is_none() {
                    return None;
                }
                columns[index] = columns[index].or(first);
            }
        }
        columns.into_iter().collect()
    }
}
