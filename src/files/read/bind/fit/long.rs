//! A long table: a column for each index, and a row for each entry.

use super::{Fitter, MOST_CANDIDATES, Slot};
use crate::files::read::bind::reading::{Axis, Reading};
use crate::files::read::layout::sample;
use crate::files::read::source::{Origin, Spot};
use crate::files::read::text::names::{self, Likeness, Role};
use crate::files::read::text::quoted;
use crate::files::read::wanted::Index;

impl<'g> Fitter<'_, 'g> {
    /// The columns that could hold labels in a long table.
    fn label_candidates(&self) -> Vec<usize> {
        let is_known = |at: usize| {
            let share = |index: &Index| self.known.share(index.root, self.table.number, self.cells(self.column(at)));
            self.is_textual(at) && self.wanted.indices.iter().any(|index| share(index) > 0.5)
        };
        let last_values =
            self.free().rfind(|at| self.may_hold_values(*at) && self.column(*at).role != Some(Role::Note));
        let end = self.selection.headed.first().copied().or(last_values.filter(|_| !self.wanted.is_set()));
        let is_filled = |at: &usize| self.selection.rows.is_empty() || self.cells(self.column(*at)).next().is_some();
        let is_placed = |at: &usize| end.is_none_or(|end| *at < end) || self.is_named(*at) || is_known(*at);
        self.free().filter(is_filled).filter(is_placed).take(MOST_CANDIDATES).collect()
    }

    pub(super) fn down(&self) -> Result<(Vec<usize>, Vec<String>, bool), String> {
        let (columns, mut doubts, is_sure) = if let Some(columns) = self.named_columns() {
            (columns, Vec::new(), true)
        } else {
            let indices: Vec<usize> = (0..self.wanted.indices.len()).collect();
            let slots = vec![Slot::Column(0); indices.len()];
            let found =
                self.assign_columns(&indices, &self.label_candidates(), slots).ok_or_else(|| self.too_narrow())?;
            (found.slots.iter().map(|(Slot::Column(at) | Slot::Level(at))| *at).collect(), found.doubts, !found.is_tied)
        };
        doubts.extend(self.doubt_of_direction(&columns));
        Ok((columns, doubts, is_sure))
    }

    /// Both columns of `Before[Tasks] in Tasks` hold tasks, so only the headings show which has the members.
    fn doubt_of_direction(&self, columns: &[usize]) -> Option<String> {
        let [key, member] = self.wanted.relation()?;
        let (own, heading) =
            (&self.wanted.indices[member], |index: usize| self.table.heading(self.column(columns[index])));
        let is_alike = names::point_alike(heading(member).words(), own.names[1]);
        let is_clear = names::names_set(heading(member).words(), own.names[1])
            || is_alike.unwrap_or_else(|| self.wanted.indices[key].is_named(heading(key).words()))
                && !names::is_predicate(heading(member).words());
        let cell = |row: &u32, index: usize| self.table.grid.get(*row, self.column(columns[index]).at);
        let row = self.selection.rows.iter().find(|row| !cell(row, member).is_empty())?;
        (!is_clear && !heading(member).is_empty()).then(|| {
            let (set, example) = (own.names[1], quoted(&cell(row, member).text()));
            let (place, index) = (self.place(columns[member]), lp_core::harmless(cell(row, key).text()));
            format!("{place}: this column is taken as the members of `{set}`, so that `{set}[{index}]` has {example}\nhelp: head the column of its members `{set}`")
        })
    }

    /// A set of those rows that have a mark in a column.
    pub(super) fn flagged(&self) -> Option<Reading<'g>> {
        let is_json_map =
            self.table.grid.origin == Origin::JsonKeys && self.table.columns.len() > self.wanted.indices.len();
        let at = self.selection.headed.first().copied().or(is_json_map.then(|| self.table.columns.len() - 1))?;
        let are_marks = self.cells(self.column(at)).all(|cell| names::mark(&cell.text()).is_some());
        are_marks.then_some(())?;
        let (labels, doubts) = match is_json_map {
            true => ((0..self.wanted.indices.len()).collect(), Vec::new()),
            false if self.wanted.keys == 0 => (self.down().ok()?.0, Vec::new()),
            false => self.named_columns().map(|labels| (labels, Vec::new())).or_else(|| self.beside_marks(at))?,
        };
        Some(self.reading(self.down_axes(&labels), vec![self.column(at).at], doubts, false))
    }

    /// The columns of an indexed set's labels, if the one under its name has marks and not members such as 0 and 1.
    fn beside_marks(&self, marks: usize) -> Option<(Vec<usize>, Vec<String>)> {
        let (labels, mut doubts, _) = self.down().ok()?;
        let (own, members) = (self.wanted.indices.last()?, *labels.last()?);
        let share = |at: usize| self.known.share(own.root, self.table.number, self.cells(self.column(at)));
        let is_open = !self.known.has_any(own.root, self.table.number);
        self.cells(self.column(marks)).next().filter(|_| is_open || share(members) > 0.5)?;
        if share(marks) == 1.0 || is_open && own.is_integer && !self.is_textual(marks) {
            let is_full = self.cells(self.column(members)).count() == sample(&self.selection.rows).count();
            (is_full && self.table.columns.len() == labels.len() + 1 && members < marks).then_some(())?;
            let (place, set) = (self.place(marks), self.wanted.name);
            doubts.push(format!("{place}: this column is taken as marks, and not as the members of `{set}`\nhelp: write `yes` and `no` for marks; if these are members, delete the column before it"));
        }
        Some((labels, doubts))
    }

    pub(super) fn down_axes(&self, columns: &[usize]) -> Vec<Axis> {
        columns.iter().map(|at| Axis::Down { column: self.column(*at).at, sources: None }).collect()
    }

    pub(super) fn set(&self) -> Result<Reading<'g>, String> {
        if let ([row], [_], []) = (&self.selection.rows[..], &self.wanted.indices[..], &self.table.header[..]) {
            // Members side by side, perhaps after the set's name.
            let cells = self.table.cells_in(std::slice::from_ref(row)).enumerate();
            let is_name =
                |at, text| at == 0 && self.table.columns.len() > 1 && names::names_set(text, self.wanted.name);
            let spots: Vec<Spot> = cells.filter(|(at, it)| !is_name(*at, it.1.words())).map(|(_, it)| it.0).collect();
            let columns = spots.iter().map(|spot| spot.column).collect();
            return Ok(self.reading(vec![Axis::Across(spots)], columns, Vec::new(), true));
        }
        let (columns, doubts, is_sure) = self.down()?;
        Ok(self.reading(self.down_axes(&columns), vec![self.column(columns[0]).at], doubts, is_sure))
    }

    pub(super) fn long(&self) -> Result<Reading<'g>, String> {
        let (labels, doubts, is_sure) = self.down()?;
        let value = self.value_column(self.free().filter(|at| !labels.contains(at)).collect())?;
        Ok(self.reading(self.down_axes(&labels), vec![self.column(value).at], doubts, is_sure))
    }

    /// The one of these columns, or of those that the name heads, that holds the values.
    fn value_column(&self, others: Vec<usize>) -> Result<usize, String> {
        let mut columns = if self.selection.headed.is_empty() { others } else { self.selection.headed.clone() };
        if self.selection.headed.is_empty() {
            columns.retain(|at| !self.is_row_number(*at));
        }
        let heading = |at: usize| self.table.heading(self.column(at));
        let tests: [&dyn Fn(usize) -> bool; 8] = [
            &|at| names::key(heading(at).words()).trim_end_matches('s') == "value",
            &|at| !matches!(self.column(at).role, Some(Role::Note | Role::Unit)),
            &|at| self.column(at).figures > 0 && self.wanted.holds_numbers(),
            &|at| !heading(at).is_empty(),
            &|at| self.selection.headed.is_empty() || !heading(at).words().contains('%'),
            &|at| self.column(at).role != Some(Role::Label),
            &|at| !names::is_stale(names::in_brackets(heading(at).words()).unwrap_or_default()),
            &|at| {
                self.selection.headed.is_empty() && self.wanted.likeness(heading(at).words()) >= Some(Likeness::Padded)
            },
        ];
        for test in tests {
            if columns.iter().any(|at| test(*at)) {
                columns.retain(|at| test(*at));
            }
        }
        match columns[..] {
            [] => Err(self.too_narrow()),
            [value] => Ok(value),
            [_, second, ..] => Err(self.several_columns(&self.place(second), &columns)),
        }
    }
}
