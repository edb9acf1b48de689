//! Whether something that was not used could be data that the model lacks.

use std::path::Path;

use lp_core::harmless;

use super::{Leftover, MOST_COMPARED, Shape};
use crate::files::read::bind::{Binding, Known, Reading};
use crate::files::read::findings::Findings;
use crate::files::read::layout::{Column, Table, sample};
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::names::{self, Likeness, Role};
use crate::files::read::text::{quoted, units};
use crate::files::read::wanted::{Index, Vocabulary, Wanted};

/// Looks among the leftovers for what a declaration lacks.
pub struct Search<'s, 't> {
    pub leftovers: &'s [Leftover<'t>],
    pub binding: &'s Binding<'t>,
    pub vocabulary: &'s Vocabulary,
    pub known: Known<'s, 't>,
}

impl<'s, 't> Search<'s, 't> {
    pub(super) fn readings_of(&self, table: &Table) -> impl Iterator<Item = &'s Reading<'t>> + use<'s, 't> {
        let number = table.number;
        self.binding.readings.iter().flatten().filter(move |reading| reading.table == number)
    }

    /// The leftovers, but for those in a table that is named after another use of a part than that of `wanted`.
    fn open_to(&self, wanted: &Wanted) -> impl Iterator<Item = &'s Leftover<'t>> {
        self.leftovers.iter().take(MOST_COMPARED).filter(move |leftover| match leftover.shape {
            Shape::Table(table) | Shape::Block(table) | Shape::Row(table, _) | Shape::Column(table, _) => {
                wanted.suits(self.vocabulary.scope_of(&table.grid.name))
            }
            Shape::File { .. } | Shape::Remark => true,
        })
    }

    /// The leftover whose name is most like the declaration's, with that name.
    fn by_name(&self, wanted: &Wanted) -> Option<(Likeness, &'s Leftover<'t>, &'s str)> {
        let is_empty = |it: &Leftover| matches!(it.shape, Shape::Column(table, at) if table.columns[at].figures + table.columns[at].texts == 0);
        let named = self
            .open_to(wanted)
            .filter(|it| !is_empty(it))
            .flat_map(|it| it.names.iter().enumerate().map(move |name| (it, name)));
        let like = |(leftover, (at, name)): (&'s Leftover<'t>, (usize, &'s String))| {
            // The cells of some other table are too many to take a slip among them for a sign.
            let likeness = wanted
                .likeness(name)
                .filter(|it| *it != Likeness::Misspelt || at == 0 || !matches!(leftover.shape, Shape::Table(_)))?;
            let is_another =
                self.vocabulary.declared(name).is_some_and(|other| self.vocabulary.wanted[other].id != wanted.id);
            (!is_another).then_some((likeness, leftover, &**name))
        };
        named.filter_map(like).min_by_key(|it| std::cmp::Reverse(it.0))
    }

    /// Whether a table that was used has the labels of an index down its side or across its top.
    fn has_index(&self, table: &Table, index: &Index) -> bool {
        let indices = self.readings_of(table).flat_map(|it| &self.vocabulary.wanted[it.wanted].indices);
        indices.into_iter().any(|it| it.root == index.root)
    }

    /// The first unused columns of figures that could together be a matrix, since their rows are of one of its indices.
    fn by_columns(&self, wanted: &Wanted) -> Option<String> {
        let [a, b] = &wanted.indices[..] else { return None };
        let of_figures = |it: &Leftover<'t>| match it.shape {
            Shape::Column(table, at) => Some((table, &table.columns[at]))
                .filter(|(_, it)| it.figures > it.texts && it.role.is_none() && !table.is_row_number(it, &table.body)),
            _ => None,
        };
        let all: Vec<(&Table, &Column)> = self.leftovers.iter().take(MOST_COMPARED).filter_map(of_figures).collect();
        let mut groups = all.chunk_by(|one, other| one.0.number == other.0.number).filter(|it| it.len() > 1);
        let group = groups.find(|it| self.has_index(it[0].0, a) != self.has_index(it[0].0, b))?;
        let (table, first, last) = (group[0].0, group[0].1, group[group.len() - 1].1);
        let spot = |row: &u32, column: &Column| Spot { row: *row, column: column.at };
        Some(table.grid.range_place(spot(table.body.first()?, first), spot(table.body.last()?, last)))
            .filter(|_| wanted.holds_numbers())
    }

    /// The first remark with a number in it that speaks of a parameter: by its name, or beside its labels as a limit
    /// or in its unit.
    fn by_remark(&self, wanted: &Wanted) -> Option<(String, &'t str)> {
        let in_leftover = |leftover: &Leftover<'t>| {
            let (table, spots, is_beside): (_, Vec<Spot>, _) = match leftover.shape {
                Shape::Column(table, at) => {
                    let spots = table.body.iter().map(|row| Spot { row: *row, column: table.columns[at].at });
                    let remarks = spots.filter(|spot| table.grid.at(*spot).is_text()).take(MOST_COMPARED);
                    let is_beside = !wanted.is_scalar() && wanted.indices.iter().all(|it| self.has_index(table, it));
                    (table, remarks.collect(), is_beside)
                }
                Shape::Row(table, row) if table.notes.binary_search(&row).is_ok() => {
                    (table, table.cells_in(&[row]).map(|it| it.0).take(MOST_COMPARED).collect(), false)
                }
                _ => return None,
            };
            let speaks_of_it = |text: &str| {
                let is_quantity = || names::speaks_of_limit(text) || units::has_quantity_in(text, wanted.unit);
                text.contains(|it: char| it.is_ascii_digit())
                    && (wanted.likeness(text).is_some() || is_beside && is_quantity())
            };
            let spot = spots.into_iter().find(|spot| speaks_of_it(table.grid.at(*spot).words()))?;
            Some((table.grid.place(spot), table.grid.at(spot).words()))
        };
        self.leftovers.iter().take(MOST_COMPARED).filter(|_| wanted.holds_numbers()).find_map(in_leftover)
    }

    /// The first leftover that has the declaration's labels, and values of its kind.
    fn by_shape(&self, wanted: &Wanted) -> Option<&'s Leftover<'t>> {
        let roots = |reading: &Reading| {
            self.vocabulary.wanted[reading.wanted].indices.iter().map(|it| it.root).collect::<Vec<_>>()
        };
        let is_of_root = |table: &Table, value: Value, index: &Index| {
            self.known.has(index.root, table.number, value) || index.is_integer && value.whole().is_some()
        };
        let fits = |leftover: &&Leftover| match leftover.shape {
            Shape::File { may_hold_tables } => may_hold_tables,
            Shape::Remark => false,
            Shape::Block(table) => {
                let is_on_edge = |index: &Index| self.readings_of(table).any(|it| roots(it).contains(&index.root));
                wanted.indices.len() > 1 && wanted.indices.iter().filter(|index| is_on_edge(index)).count() > 1
            }
            Shape::Row(table, row) => {
                let is_listing = self.readings_of(table).any(|it| {
                    it.captions.iter().any(|spot| it.rows.contains(&spot.row)) && it.axes.len() == wanted.indices.len()
                });
                is_listing && table.body.contains(&row) && table.cells_in(&[row]).count() > 1
            }
            Shape::Column(table, at) => {
                let column = &table.columns[at];
                let is_index =
                    at == 0 || matches!(column.role, Some(Role::RowNumber | Role::Note | Role::Unit | Role::Label));
                let has_values =
                    if wanted.holds_numbers() { column.figures > 0 } else { column.figures + column.texts > 0 };
                let is_beside = |reading: &Reading| {
                    let has_labels = |index: &Index| {
                        roots(reading).contains(&index.root)
                            || !index.is_integer && is_of_root(table, table.heading(column), index)
                    };
                    if wanted.is_scalar() {
                        reading.axes.is_empty() && table.body.len() == 1
                    } else {
                        wanted.indices.iter().all(has_labels)
                    }
                };
                (!is_index || wanted.is_scalar() && column.role.is_none())
                    && has_values
                    && self.readings_of(table).any(is_beside)
            }
            Shape::Table(table) if wanted.is_scalar() => {
                (1..=2).contains(&table.columns.len())
                    && table.body.len() == 1
                    && (table.has_figures() || !wanted.holds_numbers())
            }
            Shape::Table(table) => {
                let rows: Vec<u32> = table.header.iter().chain(sample(&table.body)).copied().collect();
                let has_labels = |index| table.cells_in(&rows).take(5000).any(|it| is_of_root(table, it.1, index));
                let is_open = |index: &Index| !self.known.has_all(index.root, table.number);
                (table.has_figures() || !wanted.holds_numbers())
                    && wanted.indices.iter().all(|index| has_labels(index) || is_open(index))
                    && (wanted.default.is_none()
                        || wanted.indices.iter().any(has_labels)
                        || wanted.indices.iter().all(|it| !self.known.has_any(it.root, table.number)))
            }
        };
        self.open_to(wanted).find(fits)
    }

    /// The first leftover that has labels of each part of a set, and no table of figures beside them.
    fn by_members(&self, set: &Wanted) -> Option<&'s Leftover<'t>> {
        let names_member = |cell: Value, index: &Index| {
            let is_member = |text: &str| self.known.has_anywhere(index.root, text.trim());
            is_member(&cell.text()) || cell.words().split([',', ';', '|', '\n', ' ']).any(is_member)
        };
        let fits = |leftover: &&Leftover| match (&leftover.shape, set.indices.split_last()) {
            (Shape::Column(table, at), Some((own, keys))) if set.is_listing() => {
                let column = &table.columns[*at];
                let cells = sample(&table.body).map(|row| table.grid.get(*row, column.at));
                // Whole numbers are members by chance, unless a blank or the heading speaks for a list.
                let is_list = cells.clone().all(|cell| cell.is_empty() || cell.is_text() || names_member(cell, own))
                    && (cells.clone().any(|cell| cell.is_empty())
                        || names::point_alike(table.heading(column).words(), set.name).is_some());
                keys.iter().all(|key| self.has_index(table, key))
                    && cells.chain([table.heading(column)]).any(|it| (it.is_text() || is_list) && names_member(it, own))
            }
            (Shape::Table(table), _)
                if table.columns.iter().all(|column| column.figures == 0)
                    || table.columns.len() == set.indices.len() =>
            {
                let rows: Vec<u32> = table.header.iter().chain(sample(&table.body)).copied().collect();
                set.indices.iter().all(|index| table.cells_in(&rows).take(5000).any(|it| names_member(it.1, index)))
            }
            _ => false,
        };
        self.open_to(set).find(fits)
    }

    /// Reports a declaration that has no data and no default.
    pub fn report_absent(&self, at: usize, path: &Path, findings: &mut Findings) {
        let (wanted, subject) = (&self.vocabulary.wanted[at], self.vocabulary.describe(at));
        let name = wanted.name;
        let alike =
            if wanted.is_set() { self.by_members(wanted).filter(|_| wanted.keys > 0) } else { self.by_shape(wanted) };
        let help = match (self.by_name(wanted), alike) {
            (Some((_, Leftover { shape: Shape::Column(..), unused, .. }, _)), _)
                if wanted.keys > 0 && !wanted.is_listing() =>
            {
                let sets = wanted.indices.iter().map(|index| index.names[1]).collect::<Vec<_>>().join(", ");
                format!("{} cannot list tuples; add a table named `{name}` with the columns {sets}", unused.what())
            }
            (None, Some(Leftover { shape: Shape::Column(table, at), unused, .. }))
                if wanted.is_set() && has_only_marks(table, &table.columns[*at]) =>
            {
                format!(
                    "is it the marks from {} on? Then move them to a table of their own, named `{name}`",
                    unused.place()
                )
            }
            (Some((_, leftover, text)), _) => {
                format!("is it {} at {}? Then call it `{name}`", quoted(text), leftover.unused.place())
            }
            _ if let Some(place) = self.by_columns(wanted) => {
                format!("is it the columns at {place}? Then {}", heading_help(wanted))
            }
            (_, Some(Leftover { unused, .. })) => {
                format!("is it {} at {}? Then call it `{name}`", unused.what(), unused.place())
            }
            _ if wanted.is_scalar() => format!("add a row `{name}, value` to a table of names and values"),
            _ if wanted.is_set() => format!("add a table named `{name}`"),
            _ => format!("add a table named `{name}`, or head a column `{name}`"),
        };
        findings.faults.add("missing tables", || {
            format!("{}: there is no table for the {subject}\nhelp: {help}", harmless(path.display()))
        });
    }

    /// Reports a set whose members come from other tables, beside an unused one that is all but named after it.
    pub fn report_unlisted(&self, at: usize, findings: &mut Findings) {
        let wanted = &self.vocabulary.wanted[at];
        let is_slip =
            |it: &(Likeness, &Leftover, &str)| it.0 == Likeness::Misspelt && matches!(it.1.shape, Shape::Table(_));
        if let Some((_, leftover, text)) = self.by_name(wanted).filter(is_slip) {
            let (name, place, text) = (wanted.name, leftover.unused.place(), quoted(text));
            findings.warnings.add("sets in doubt", || {
                format!("{place}: {text} is not used, and `{name}` takes its members from other tables\nhelp: if it is `{name}`, call it that")
            });
        }
    }

    /// Reports a set or parameter that takes its default everywhere, if something that is not used could be it.
    pub fn report_default(&self, at: usize, findings: &mut Findings) {
        let wanted = &self.vocabulary.wanted[at];
        let is_hidden = |it: &Leftover| matches!(it.shape, Shape::Table(table) if table.grid.is_hidden);
        if self
            .by_name(wanted)
            .is_some_and(|(_, leftover, text)| is_hidden(leftover) && self.vocabulary.declared(text) == Some(at))
        {
            // Binding has said why it is not used.
            return;
        }
        let (name, everywhere) = (wanted.name, if wanted.is_indexed_parameter() { " everywhere" } else { "" });
        let alike = if wanted.is_set() { self.by_members(wanted) } else { self.by_shape(wanted) };
        let (unused, what) = match (self.by_name(wanted), alike) {
            (Some((Likeness::Misspelt, leftover, text)), _)
                if self.binding.readings[at].is_none() && !matches!(leftover.shape, Shape::File { .. }) =>
            {
                let message = || {
                    format!(
                        "{}: {} is not a {}\nhelp: did you mean `{name}`?",
                        leftover.unused.place(),
                        quoted(text),
                        if wanted.is_set() { "set" } else { "parameter" }
                    )
                };
                return findings.faults.add("misspelt names", message);
            }
            (Some((_, leftover, text)), _) => (&leftover.unused, quoted(text)),
            _ if let Some(place) = self.by_columns(wanted) => {
                let help = heading_help(wanted);
                return findings.warnings.add("defaults in doubt", || format!("{place}: these columns are not used, and `{name}` takes its default everywhere\nhelp: if they are `{name}`, {help}"));
            }
            (None, Some(leftover)) => (&leftover.unused, leftover.unused.what().to_owned()),
            _ if let Some((place, text)) = self.by_remark(wanted) => {
                return findings.warnings.add("defaults in doubt", || format!("{place}: the remark {} is not read, and `{name}` takes its default{everywhere}\nhelp: if it gives a value of `{name}`, put the number in a cell of its own, under that name", quoted(text)));
            }
            (None, None) => {
                // A failed export leaves an empty file. One that is meant has a header.
                let grid = self.binding.readings[at].as_ref().map(|reading| reading.grid);
                if let Some(grid) = grid.filter(|it| it.height() == 0 && it.fixed_header_rows().is_none()) {
                    findings.warnings.add("defaults in doubt", || format!("{}: this is empty, so `{name}` takes its default{everywhere}\nhelp: delete it if that is meant", grid.source));
                }
                return;
            }
        };
        findings.warnings.add("defaults in doubt", || format!("{}: {what} is not used, and `{name}` takes its default{everywhere}\nhelp: if it is `{name}`, call it that", unused.place()));
    }
}

fn has_only_marks(table: &Table, column: &Column) -> bool {
    sample(&table.body).all(|row| names::mark(&table.grid.get(*row, column.at).text()).is_some())
}

fn heading_help(wanted: &Wanted) -> String {
    format!("write `{}` in a row above them, and head each with its label as the other tables spell it", wanted.name)
}
