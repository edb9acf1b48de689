//! Leftovers that look like a part of what was read, or like its replacement.

use super::{Leftover, MOST_COMPARED, Search, Shape};
use crate::files::read::bind::Reading;
use crate::files::read::findings::Findings;
use crate::files::read::layout::{Table, sample};
use crate::files::read::source::Spot;
use crate::files::read::text::names::{self, Likeness};

impl Search<'_, '_> {
    pub fn report_strays(&self, findings: &mut Findings) {
        for leftover in self.leftovers.iter().take(MOST_COMPARED) {
            let Leftover { unused, names, shape } = leftover;
            let mut warn = |why: String| {
                findings.warnings.add("things that are not used", || {
                    format!("{}: {} is not used, {why}", unused.place(), unused.what())
                })
            };
            let is_member = |table: &Table, row: u32| {
                table
                    .cells_in(&[row])
                    .take(1)
                    .any(|it| it.1.is_text() && self.known.has_in_any_root(table.number, it.1))
            };
            let has_figure = |table: &Table, row: u32| table.cells_in(&[row]).any(|it| it.1.is_figure());
            let rival = |least: Likeness| {
                let is_like = |it: &&Reading| {
                    names.first().is_some_and(|name| self.vocabulary.wanted[it.wanted].likeness(name) >= Some(least))
                };
                self.binding
                    .readings
                    .iter()
                    .flatten()
                    .filter(|it| !self.vocabulary.wanted[it.wanted].is_set())
                    .find(is_like)
            };
            let beside = |it: &Reading| {
                format!(
                    "and `{}` is taken from {}\nhelp: keep one of the two, or join them",
                    self.vocabulary.wanted[it.wanted].name,
                    it.place()
                )
            };
            let is_newer = names.first().is_some_and(|name| names::claims_to_be_newer(name));
            match *shape {
                Shape::Row(table, row) if is_member(table, row) && table.cells_in(&[row]).count() > 1 => {
                    warn("although it starts with a member".to_owned())
                }
                Shape::Table(table) if table.has_figures() && !table.grid.is_hidden => {
                    let neighbour = self.binding.readings.iter().flatten().find(|it| std::ptr::eq(it.grid, table.grid));
                    let is_below = |it: &Reading| {
                        table.titles.is_empty()
                            && it.rows.last() < table.body.first()
                            && table.body.iter().any(|row| {
                                it.grid
                                    .at(Spot { row: *row, column: it.columns.first().copied().unwrap_or(0) })
                                    .is_figure()
                            })
                    };
                    match neighbour {
                        Some(it)
                            if is_below(it)
                                || sample(&table.body).any(|row| is_member(table, *row) && has_figure(table, *row)) =>
                        {
                            warn(format!(
                                "although it may go on from {}\nhelp: if it does, take out what stands between them; if not, move it to a sheet of its own",
                                it.place()
                            ));
                        }
                        None if let Some(it) = rival(if is_newer { Likeness::Qualified } else { Likeness::Padded }) => {
                            warn(beside(it))
                        }
                        _ => {}
                    }
                }
                Shape::Column(table, at) => {
                    let is_flag = |row: &u32| {
                        ["yes", "no", "true", "false", "y", "n", "x", ""]
                            .contains(&&*table.grid.get(*row, table.columns[at].at).text().to_lowercase())
                    };
                    let is_varied = || {
                        sample(&table.body).any(|row| {
                            table.grid.get(*row, table.columns[at].at)
                                != table.grid.get(table.body[0], table.columns[at].at)
                        })
                    };
                    let is_list = self.readings_of(table).all(|it| self.vocabulary.wanted[it.wanted].is_set());
                    let fills_blanks_of = |it: &&Reading| {
                        let is_own = |row: &&u32| table.grid.get(**row, table.columns[at].at).is_figure();
                        let blanks = it.rows.iter().filter(|row| table.grid.get(**row, it.columns[0]).is_empty());
                        self.vocabulary.wanted[it.wanted].default.is_some()
                            && it.columns.len() == 1
                            && (1..it.rows.len()).contains(&table.columns[at].figures)
                            && blanks.filter(is_own).count() == table.columns[at].figures
                    };
                    if let Some(it) = rival(Likeness::Qualified).filter(|_| is_newer) {
                        warn(beside(it));
                    } else if let Some(it) = self.readings_of(table).find(fills_blanks_of) {
                        let name = self.vocabulary.wanted[it.wanted].name;
                        warn(format!(
                            "although it has figures just where `{name}` takes its default\nhelp: if they are values of `{name}`, move them to its column"
                        ));
                    } else if is_list && sample(&table.body).all(is_flag) && is_varied() {
                        warn("so every row counts as a member\nhelp: delete the rows that are not members".to_owned());
                    }
                }
                _ => {}
            }
        }
    }
}
