//! Leftovers that look like a part of what was read, like its replacement, or like a condition on it.

use std::collections::HashSet;

use super::{Leftover, MOST_COMPARED, Search, Shape};
use crate::files::read::bind::Reading;
use crate::files::read::findings::Findings;
use crate::files::read::layout::{Column, Table, sample};
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::names::{self, Likeness};
use crate::files::read::wanted::Wanted;

impl<'s, 't> Search<'s, 't> {
    pub fn report_strays(&self, findings: &mut Findings) {
        for Leftover { unused, names, shape } in self.leftovers.iter().take(MOST_COMPARED) {
            let name = names.first().map_or("", String::as_str);
            let doubt = match *shape {
                Shape::Row(table, row) if self.starts_with_member(table, row) && table.cells_in(&[row]).count() > 1 => {
                    Some("although it starts with a member".to_owned())
                }
                Shape::Table(table) if table.has_figures() && !table.grid.is_hidden => self.doubt_of_table(table, name),
                Shape::Column(table, at) => self.doubt_of_column(table, &table.columns[at], name),
                _ => None,
            };
            if let Some(doubt) = doubt {
                let message = || format!("{}: {} is not used, {doubt}", unused.place(), unused.what());
                findings.warnings.add("things that are not used", message);
            }
        }
    }

    fn wanted_by(&self, reading: &Reading) -> &'s Wanted {
        &self.vocabulary.wanted[reading.wanted]
    }

    fn starts_with_member(&self, table: &Table, row: u32) -> bool {
        table.cells_in(&[row]).take(1).any(|it| it.1.is_text() && self.known.has_in_any_root(table.number, it.1))
    }

    /// The doubt about a name that is at `least` so like that of a parameter that one of the `readings` gives.
    fn rivalry(
        &self,
        mut readings: impl Iterator<Item = &'s Reading<'t>>,
        name: &str,
        least: Likeness,
    ) -> Option<String> {
        let is_like = |wanted: &Wanted| !wanted.is_set() && wanted.likeness(name) >= Some(least);
        let rival = readings.find(|it| is_like(self.wanted_by(it)))?;
        let (own, place) = (self.wanted_by(rival).name, rival.place());
        Some(format!("and `{own}` is taken from {place}\nhelp: keep one of the two, or join them"))
    }

    fn doubt_of_table(&self, table: &Table, name: &str) -> Option<String> {
        let readings = || self.binding.readings.iter().flatten();
        let Some(neighbour) = readings().find(|it| std::ptr::eq(it.grid, table.grid)) else {
            let least = if names::claims_to_be_newer(name) { Likeness::Qualified } else { Likeness::Padded };
            return self.rivalry(readings(), name, least).or_else(|| {
                let own = self.wanted_by(readings().find(|it| self.has_the_other_members(table, it))?).name;
                Some(format!("although it has figures just for members for which `{own}` takes its default\nhelp: if they are values of `{own}`, move them to its table"))
            });
        };
        let column = neighbour.columns.first().copied().unwrap_or(0);
        let is_below = table.titles.is_empty()
            && neighbour.rows.last() < table.body.first()
            && table.body.iter().any(|row| table.grid.at(Spot { row: *row, column }).is_figure());
        let is_entry =
            |row: &u32| self.starts_with_member(table, *row) && table.cells_in(&[*row]).any(|it| it.1.is_figure());
        (is_below || sample(&table.body).any(is_entry)).then(|| {
            format!("although it may go on from {}\nhelp: if it does, take out what stands between them; if not, move it to a sheet of its own", neighbour.place())
        })
    }

    /// Whether a table lists only members that the reading of a parameter with a default leaves out.
    fn has_the_other_members(&self, table: &Table, reading: &Reading<'t>) -> bool {
        let wanted = self.wanted_by(reading);
        let ([index], Some(_)) = (&wanted.indices[..], wanted.default) else { return false };
        let Some(column) = table.columns.iter().find(|it| it.texts > it.figures) else { return false };
        let labels = sample(&table.body).map(|row| table.grid.get(*row, column.at));
        let is_member = |label| self.known.has(index.root, table.number, label);
        wanted.holds_numbers() && labels.clone().all(is_member) && {
            let listed: HashSet<String> = labels.map(|it| it.text().to_lowercase()).collect();
            !reading.labels(0).any(|it| listed.contains(&it.text().to_lowercase()))
        }
    }

    fn doubt_of_column(&self, table: &Table, column: &Column, name: &str) -> Option<String> {
        if table.is_row_number(column, &table.body) {
            None
        } else if self.switches_rows_off(table, column, name) {
            Some("so every row counts\nhelp: delete the rows that are not meant".to_owned())
        } else {
            self.rival_column(table, column, name)
                .or_else(|| self.amendment(table, column, name))
                .or_else(|| self.more_members(table, column))
        }
    }

    /// The doubt about a column that may go on with the lists of an indexed set.
    fn more_members(&self, table: &Table, column: &Column) -> Option<String> {
        let cells = |at: u32| sample(&table.body).map(move |row| table.grid.get(*row, at));
        let is_alone = self.readings_of(table).all(|it| self.wanted_by(it).is_set());
        let goes_on = |reading: &&Reading| {
            let root = self.wanted_by(reading).indices[reading.axes.len() - 1].root;
            // Beside parameters, a whole number is a member by chance.
            let is_member = |cell: Value| (cell.is_text() || is_alone) && self.known.has_anywhere(root, &cell.text());
            let filled = || cells(column.at).filter(|cell| !cell.is_empty());
            // A list with commas and no quotes runs on into the next column.
            let is_next = reading.columns.last() == Some(&column.at.wrapping_sub(1)) && column.figures == 0;
            filled().any(is_member)
                && (is_next || filled().all(is_member))
                && reading.used_columns().all(|other| !cells(other).eq(cells(column.at)))
        };
        let set = self.wanted_by(self.readings_of(table).filter(|it| it.has_lists()).find(goes_on)?);
        let (name, members) = (set.name, set.indices[set.keys].names[0]);
        Some(format!(
            "although it has members of `{members}`\nhelp: if they belong to `{name}`, list them in its column, with `;` between"
        ))
    }

    /// Whether a column looks as if it said which rows count.
    fn switches_rows_off(&self, table: &Table, column: &Column, name: &str) -> bool {
        let cells = || sample(&table.body).map(|row| table.grid.get(*row, column.at));
        let is_flag =
            |cell: Value| ["yes", "no", "true", "false", "y", "n", "x", ""].contains(&&*cell.text().to_lowercase());
        let is_list = self.readings_of(table).all(|it| self.wanted_by(it).is_set());
        let is_switch = names::is_switch(name)
            && cells().all(|it| !it.is_figure() || matches!(it.whole(), Some(0 | 1)))
            || cells().any(|it| names::is_switch(it.words()) && names::words(it.words()).len() <= 2)
            || is_list && cells().all(is_flag);
        is_switch && cells().zip(cells().skip(1)).any(|(one, next)| one != next)
    }

    /// `Net demand` and `Total cost` may be what is meant, but not `Demand last year`.
    fn rival_column(&self, table: &Table, column: &Column, name: &str) -> Option<String> {
        if names::claims_to_be_newer(name) {
            return self.rivalry(self.binding.readings.iter().flatten(), name, Likeness::Qualified);
        }
        let plain_name = names::words(name).into_iter().filter(|word| word != "total").collect::<Vec<_>>().join(" ");
        let is_current =
            column.figures > 0 && !name.contains('%') && !names::is_stale(names::in_brackets(name).unwrap_or_default());
        let may_rival = is_current && column.role.is_none();
        may_rival.then(|| self.rivalry(self.readings_of(table), &plain_name, Likeness::Qualified)).flatten()
    }

    /// The doubt about a column whose figures may complete or correct those of a parameter beside it.
    fn amendment(&self, table: &Table, column: &Column, name: &str) -> Option<String> {
        // Where the default is zero, a zero is as good as a blank.
        let is_blank = |row: u32, column: u32| {
            let cell = table.grid.get(row, column);
            !cell.is_figure() || cell.whole() == Some(0)
        };
        let fills_blanks_of = |it: &&Reading| {
            let own = || it.rows.iter().filter(|row| !is_blank(**row, column.at));
            self.wanted_by(it).default.is_some()
                && it.columns.len() == 1
                && (1..it.rows.len()).contains(&own().count())
                && own().all(|row| is_blank(*row, it.columns[0]))
        };
        let is_correction = names::is_correction(name);
        if !is_correction && let Some(reading) = self.readings_of(table).find(fills_blanks_of) {
            let own = self.wanted_by(reading).name;
            return Some(format!(
                "although it has figures just where `{own}` takes its default\nhelp: if they are values of `{own}`, move them to its column"
            ));
        }
        let may_correct = |it: &&Reading| {
            let is_exception = 2 * column.figures < it.rows.len() && it.columns == [column.at.wrapping_sub(1)];
            self.wanted_by(it).holds_numbers()
                && column.figures > column.texts
                && (is_correction || is_exception && column.role.is_none())
        };
        let own = self.wanted_by(self.readings_of(table).filter(may_correct).last()?).name;
        Some(format!("although it may correct `{own}`\nhelp: if it does, put the corrected figures in that column"))
    }
}
