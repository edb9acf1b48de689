//! Holds the units that a table states against those that the model declares. Numbers are never converted.

use super::bind::Reading;
use super::findings::Findings;
use super::layout::Table;
use super::source::{DURATION, Spot, Value};
use super::text::units::{self, Agreement};
use super::text::{names, numbers, quoted};
use super::wanted::{Vocabulary, Wanted};

/// So many different units of one parameter are looked at.
const MOST_UNITS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Site {
    /// A heading, or a column of units.
    Caption,
    /// Beside a number.
    Cell,
    /// A number format, which is often copied from other cells without a thought.
    Format,
    /// A title, a footnote or the sheet's name, which may speak of something else.
    Remark,
}

struct Stated {
    unit: String,
    place: String,
    site: Site,
}

/// The unit in a heading: in brackets, or among its words.
fn of_caption(text: &str, wanted: &Wanted) -> String {
    let outside = units::stated_in(text, wanted.name);
    names::in_brackets(text).map_or(outside.clone(), |inside| format!("{inside} {outside}").trim().to_owned())
}

fn gather(reading: &Reading, table: &Table, wanted: &Wanted) -> Vec<Stated> {
    let (grid, mut all) = (reading.grid, Vec::<Stated>::new());
    let mut add = |unit: &str, spot: Option<Spot>, site: Site| {
        if !unit.is_empty() && all.len() < MOST_UNITS && all.iter().all(|it| it.unit != unit) {
            all.push(Stated {
                unit: unit.to_owned(),
                place: spot.map_or_else(|| grid.source.clone(), |it| grid.place(it)),
                site,
            });
        }
    };
    let is_title = |spot: &Spot| table.titles.contains(&spot.row);
    for spot in reading.captions.iter().filter(|spot| !is_title(spot)) {
        add(&of_caption(grid.at(*spot).words(), wanted), Some(*spot), Site::Caption);
    }
    for spot in
        reading.unit_column.iter().flat_map(|column| reading.rows.iter().map(|row| Spot { row: *row, column: *column }))
    {
        add(grid.at(spot).words(), Some(spot), Site::Caption);
    }
    for entry in 0..reading.entries() {
        if let Value::Numeral(text) = reading.value(entry) {
            // A per cent sign has been taken into account.
            add(
                Some(numbers::unit(text)).filter(|unit| *unit != "%").unwrap_or_default(),
                Some(reading.value_spot(entry)),
                Site::Cell,
            );
        }
    }
    for run in grid.markings.formatted.iter().filter(|run| reading.columns.binary_search(&run.column).is_ok()) {
        let rows = &reading.rows[reading.rows.partition_point(|row| grid.row_number(*row) < run.first)..];
        let rows = rows.iter().take_while(|row| grid.row_number(**row) <= run.last);
        let mut spots = rows.map(|row| Spot { row: *row, column: run.column });
        if let Some(spot) = spots.find(|spot| matches!(grid.at(*spot), Value::Number(_))) {
            add(&grid.markings.units[run.unit as usize], Some(spot), Site::Format);
        }
    }
    let is_alone = reading.is_matrix()
        || table.columns.iter().filter(|column| column.figures > 0).count() == 1 && !wanted.is_scalar();
    let is_about_it = |text: &str| is_alone || wanted.likeness(text).is_some();
    let corner = if reading.is_matrix() { &reading.header[..] } else { &[] };
    let corner = table.cells_in(corner).filter(|it| reading.columns.binary_search(&it.0.column).is_err());
    let notes = table.cells_in(&table.notes).filter(|it| !table.repeats_header(it.0.row));
    for (spot, value) in table.cells_in(&table.titles).chain(notes).chain(corner).take(MOST_UNITS) {
        let text = value.words().replace(['(', '[', '.'], " ");
        let unit = if is_about_it(&text) {
            units::stated_in(&text, wanted.name)
        } else {
            units::scale(&units::stated_in(&text, "")).unwrap_or_default()
        };
        add(&unit, Some(spot), Site::Remark);
    }
    if wanted.likeness(&grid.name).is_some() {
        add(&units::stated_in(&grid.name.replace(['(', '['], " "), wanted.name), None, Site::Remark);
    }
    all
}

/// Whether a heading's `%` is already in the numbers: they have the sign themselves, or are fractions.
fn are_fractions(reading: &Reading) -> bool {
    reading.values().all(|value| match value {
        Value::Number(number) => number.abs() <= 1.0,
        Value::Numeral(text) => text.contains('%') || text.starts_with('0') || numbers::is_dash(text),
        _ => true,
    })
}

pub fn check(readings: &[Option<Reading>], tables: &[Table], vocabulary: &Vocabulary, findings: &mut Findings) {
    let mut undeclared: Vec<(&str, Stated)> = Vec::new();
    for reading in readings.iter().flatten().filter(|reading| vocabulary.wanted[reading.wanted].holds_numbers()) {
        let wanted = &vocabulary.wanted[reading.wanted];
        let (name, declared) = (wanted.name, wanted.unit);
        let has_percent = |it: Value| matches!(it, Value::Numeral(text) if text.ends_with('%'));
        let is_bare_percent = |entry: &usize| {
            !has_percent(reading.value(*entry)) && reading.value(*entry).whole().is_some_and(|it| it > 1)
        };
        if let Some(entry) =
            reading.values().any(has_percent).then(|| (0..reading.entries()).find(is_bare_percent)).flatten()
        {
            let place = reading.grid.place(reading.value_spot(entry));
            findings.warnings.add("units in doubt", || format!("{place}: this value of `{name}` has no `%`, although others have\nhelp: write the sign, if it is meant"));
        }
        let in_name = units::stated_in(&format!("in {name}"), "");
        for stated in gather(reading, &tables[reading.table], wanted) {
            let (unit, place) = (quoted(&stated.unit), &stated.place);
            let mut warn = |message: String| findings.warnings.add("units in doubt", || format!("{place}: {message}"));
            let scale = units::scale(&stated.unit).filter(|scale| scale != "%" || !are_fractions(reading));
            if stated.site == Site::Format && stated.unit == DURATION {
                warn(format!(
                    "this cell holds a duration, which `{name}` takes in days: 6:00 is 0.25\nhelp: write plain numbers"
                ));
            } else if stated.site == Site::Caption && names::is_stale(&stated.unit) {
                warn(format!(
                    "`{name}` is taken from here, although it says {unit}\nhelp: if these are the right figures, take that out"
                ));
            } else if !declared.is_empty() {
                let shown = if stated.site == Site::Format { "of this cell's number format" } else { "here" };
                let message = format!(
                    "the unit {shown} is {unit}, but `{name}` is declared in `{declared}`\nhelp: numbers are never converted: give them in `{declared}`, and say so"
                );
                match units::compare(&stated.unit, declared) {
                    Agreement::Differs if matches!(stated.site, Site::Caption | Site::Cell) => {
                        findings.faults.add("units that differ", || format!("{place}: {message}"))
                    }
                    Agreement::Unclear if stated.site == Site::Remark => {}
                    Agreement::Differs | Agreement::Unclear => warn(message),
                    Agreement::Agrees => {}
                }
            } else if units::compare(&stated.unit, &in_name) == Agreement::Differs && scale.is_none() {
                warn(format!(
                    "this says {unit}, but the numbers of `{name}` are taken as they stand\nhelp: numbers are never converted: give them in {in_name}"
                ));
            } else if let Some(scale) = scale {
                let example = if scale == "%" { ", as 0.25 or 25% for a quarter" } else { "" };
                warn(format!(
                    "this says {}, but the numbers of `{name}` are taken as they stand\nhelp: write them in full{example}",
                    quoted(&scale)
                ));
            } else if let Some((other, first, (a, b))) =
                undeclared.iter().find_map(|(other, it)| Some((other, it, units::clash(&stated.unit, &it.unit)?)))
            {
                let message = format!(
                    "{place}: `{name}` is in {} here, but `{other}` is in {} at {}\nhelp: numbers are never converted, so give both in one unit if the model compares them",
                    quoted(&a),
                    quoted(&b),
                    first.place
                );
                let is_certain = *other == name && stated.site == Site::Cell;
                if is_certain { &mut findings.faults } else { &mut findings.warnings }
                    .add("units that differ", || message);
            } else {
                undeclared.push((name, stated));
            }
        }
    }
}
