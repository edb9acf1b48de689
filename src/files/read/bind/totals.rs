//! Takes out the rows and columns that are sums of the others, so that `Total` does not become a member.

use std::collections::{BTreeMap, HashMap, HashSet};

use lp_engine::schema::Kind;

use super::known::listed;
use super::reading::Reading;
use crate::files::read::findings::Findings;
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::numbers::{self, Mark};
use crate::files::read::text::quoted;
use crate::files::read::wanted::Vocabulary;

#[rustfmt::skip]
const TOTALS: &[&str] = &[
    "total", "totals", "subtotal", "sum", "gesamt", "summe", "totaal", "totale", "suma", "somme", "итого", "合计", "合計",
];
/// These are members as often as not: the mean scenario, the customer group `All`.
const SUMMARIES: &[&str] = &["all", "overall", "average", "avg", "mean"];
/// A total of figures that are shown rounded is off by up to this share.
const ROUNDING: f64 = 0.005;
/// A line is compared with the sum of the others in at most this many places.
const MOST_SUMMED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Line {
    Row(u32),
    Column(u32),
}

/// What a label says of its line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wording {
    /// Nothing, but the line is the last.
    Last,
    Summary,
    /// It has the word among others, as `Total fat` and `Seattle total` do.
    Partly,
    Blank,
    Total,
}

fn wording(text: &str) -> Option<Wording> {
    let is_among = |word: &str, list: &[&str]| {
        list.iter().any(|it| it.eq_ignore_ascii_case(word)) || !word.is_ascii() && list.contains(&&*word.to_lowercase())
    };
    let mut words = text
        .split(|it: char| !it.is_alphanumeric())
        .filter(|word| !word.is_empty() && !is_among(word, &["grand", "sub"]));
    let (first, last) = (words.next()?, words.next_back());
    let is_alone = last.is_none() || text.split_once('(').is_some_and(|(before, _)| before.trim().len() <= 6);
    match () {
        () if is_alone && is_among(first, TOTALS) => Some(Wording::Total),
        () if is_alone && is_among(first, SUMMARIES) => Some(Wording::Summary),
        () if [first, last?].iter().any(|word| is_among(word, &["average", "avg"])) => Some(Wording::Summary),
        () => {
            (is_among(first, TOTALS) || is_among(first, &["all"]) || is_among(last?, TOTALS)).then_some(Wording::Partly)
        }
    }
}

/// A line whose label or place suggests a total.
struct Suspect {
    table: usize,
    line: Line,
    wording: Wording,
    label: String,
    place: String,
    is_last: bool,
    /// How many lines it is the sum of, in some column. One without a saved result counts as the sum of all.
    addends: usize,
    /// It should hold numbers, and has nothing.
    is_blank: bool,
    holds_numbers: bool,
}

/// In how many tables most of these lines are sums, and how many have figures in them. One sum may be chance.
fn count_sums(alike: &[&Suspect]) -> (usize, usize) {
    let mut lines = BTreeMap::<usize, BTreeMap<Line, bool>>::new();
    for suspect in alike.iter().filter(|it| it.holds_numbers && !it.is_blank) {
        *lines.entry(suspect.table).or_default().entry(suspect.line).or_default() |= suspect.addends > 0;
    }
    let has_sums = |table: &&BTreeMap<Line, bool>| 2 * table.values().filter(|it| **it).count() >= table.len();
    (lines.values().filter(has_sums).count(), lines.len())
}

/// Whether a figure in one of a reading's rows, read or not, is the sum of those in its other rows.
fn sums_some_column(reading: &Reading, line: usize) -> bool {
    let (grid, own) = (reading.grid, reading.rows[line]);
    let is_sum = |column: u32, mark: Mark| {
        let others = reading.rows.iter().filter(|row| **row != own);
        let sum: f64 = others.filter_map(|row| figure_of(grid.get(*row, column), mark)).sum();
        figure_of(grid.get(own, column), mark).is_some_and(|it| it != 0.0 && (it - sum).abs() <= ROUNDING * it.abs())
    };
    let mut figures = grid.filled(own, &(0..grid.width())).filter(|it| it.1.is_figure()).take(MOST_SUMMED);
    figures.any(|(column, _)| is_sum(column, Mark::Point) || is_sum(column, Mark::Comma))
}

pub(super) fn figure_of(value: Value, mark: Mark) -> Option<f64> {
    match value {
        Value::Number(number) => Some(number),
        Value::Numeral(text) => numbers::parse(text, mark),
        _ => None,
    }
}

/// The lines of a reading in one direction that may be totals.
fn suspects(reading: &Reading, is_across: bool, holds_numbers: bool) -> Vec<Suspect> {
    let (width, grid) = (reading.columns.len(), reading.grid);
    let (lines, others) = if is_across { (width, reading.rows.len()) } else { (reading.rows.len(), width) };
    let entry = |line: usize, other: usize| if is_across { other * width + line } else { line * width + other };
    let indices: Vec<usize> = (0..reading.axes.len()).filter(|at| reading.axes[*at].is_across() == is_across).collect();
    let worded = |line: usize| -> Option<(Wording, Spot)> {
        let spots = || indices.iter().map(|index| reading.label_spot(entry(line, 0), *index));
        let first = spots().next()?;
        // The word may stand in a column of row numbers or of groups, left of the labels.
        let left = (0..first.column)
            .filter(|_| !is_across && grid.at(first).is_empty())
            .map(|column| Spot { column, ..first });
        let found =
            spots().chain(left).filter_map(|spot| Some((wording(grid.at(spot).words())?, spot))).max_by_key(|it| it.0);
        let is_blank = spots().all(|spot| grid.at(spot).is_empty());
        found
            .or(is_blank.then_some((Wording::Blank, first)))
            .or((line + 1 == lines && indices.len() == 1).then_some((Wording::Last, first)))
    };
    let found: Vec<(usize, Wording, Spot)> = (0..lines)
        .filter(|_| lines > 1 && others > 0)
        .filter_map(|line| worded(line).map(|it| (line, it.0, it.1)))
        .collect();
    let mut addends = vec![0; found.len()];
    for (other, mark) in (0..others.min(MOST_SUMMED))
        .flat_map(|other| [(other, Mark::Point), (other, Mark::Comma)])
        .filter(|_| holds_numbers)
    {
        let figure = |line: usize| figure_of(reading.value(entry(line, other)), mark);
        // The sum and the count of the ordinary lines before each suspect, and of all.
        let (mut running, mut before, mut next) = ((0.0, 0), Vec::new(), found.iter().peekable());
        for line in 0..lines {
            match next.next_if(|it| it.0 == line) {
                Some(_) => before.push(running),
                None => running = figure(line).map_or(running, |figure| (running.0 + figure, running.1 + 1)),
            }
        }
        for (at, (line, wording, _)) in found.iter().enumerate() {
            let since = at
                .checked_sub(1)
                .map_or(before[at], |last| (before[at].0 - before[last].0, before[at].1 - before[last].1));
            let tolerance = if *wording == Wording::Total { ROUNDING } else { 1e-9 };
            let is_equal =
                |sum: f64| figure(*line).is_some_and(|it| it != 0.0 && (it - sum).abs() <= tolerance * it.abs());
            let is_mean =
                matches!(wording, Wording::Summary | Wording::Total) && is_equal(running.0 / running.1 as f64);
            let is_unsaved = reading.value(entry(*line, other)) == Value::Unsaved && *wording > Wording::Last;
            let sums = [since, running].into_iter().filter(|it| is_equal(it.0)).map(|it| it.1);
            addends[at] = sums.chain((is_mean || is_unsaved).then_some(lines - 1)).fold(addends[at], usize::max);
        }
    }
    let is_only_row = !is_across && found.len() == 1;
    let suspect = |((line, wording, spot), addends): ((usize, Wording, Spot), usize)| {
        let is_blank = holds_numbers && (0..others).all(|other| reading.value(entry(line, other)).is_empty());
        // A total may have figures only in columns that the model does not use.
        let sums_unused = is_blank && is_only_row && wording == Wording::Total && sums_some_column(reading, line);
        Suspect {
            table: reading.table,
            line: if is_across { Line::Column(reading.columns[line]) } else { Line::Row(reading.rows[line]) },
            wording,
            label: grid.at(spot).text().into_owned(),
            place: grid.place(spot),
            is_last: line + 1 == lines,
            addends: if sums_unused { lines - 1 } else { addends },
            holds_numbers,
            is_blank,
        }
    };
    found.into_iter().zip(addends).filter(|(it, addends)| it.1 != Wording::Last || *addends > 1).map(suspect).collect()
}

/// Takes the totals out of the readings, and returns them. A label that a set's own table lists is a member.
pub fn take_out(
    readings: &mut [Option<Reading>],
    vocabulary: &Vocabulary,
    findings: &mut Findings,
) -> Vec<(usize, Line)> {
    let all = || readings.iter().flatten();
    let has_figures = |reading: &Reading| {
        let wanted = &vocabulary.wanted[reading.wanted];
        wanted.holds_numbers() || wanted.keys > 0 && reading.is_matrix()
    };
    let is_list = |reading: &&Reading| {
        all().all(|it| it.table != reading.table || vocabulary.wanted[it.wanted].is_set() && !has_figures(it))
    };
    let roots =
        (0..vocabulary.schema.items.len()).filter(|id| matches!(vocabulary.schema.items[*id].kind, Kind::Root(_)));
    let of_reading = |reading: &Reading| {
        [false, true]
            .into_iter()
            .flat_map(|it| suspects(reading, it, has_figures(reading)))
            // A line of marks is often the sum of the others by chance.
            .filter(|it| it.wording != Wording::Last || !vocabulary.wanted[reading.wanted].is_set())
            .collect::<Vec<_>>()
    };
    let found: Vec<Suspect> = all().filter(|it| !is_list(it)).flat_map(of_reading).collect();
    let mut by_label: HashMap<String, Vec<&Suspect>> = HashMap::new();
    found.iter().for_each(|suspect| by_label.entry(suspect.label.to_lowercase()).or_default().push(suspect));
    let mut members: HashSet<String> =
        roots.flat_map(|root| listed(vocabulary, root)).map(|it| it.to_lowercase()).collect();
    for reading in all().filter(is_list).filter(|_| !found.is_empty()) {
        let labels = (0..reading.axes.len()).flat_map(|index| reading.labels(index)).map(|it| it.text().to_lowercase());
        members.extend(labels.filter(|label| by_label.contains_key(label)));
    }
    let (mut totals, mut is_told) = (HashSet::new(), HashSet::new());
    for suspect in &found {
        let label = suspect.label.to_lowercase();
        let (alike, is_first) = (&by_label[&label], is_told.insert(label.clone()));
        // All lines with one label fare alike, so it is enough to look at them once.
        if !is_first {
            continue;
        }
        let (sums, tables) = count_sums(alike);
        let addends = alike.iter().map(|it| it.addends).max().filter(|_| sums == tables).unwrap_or(0);
        let (is_last, is_blank) = (alike.iter().all(|it| it.is_last), alike.iter().all(|it| it.is_blank));
        let (name, keep) = (quoted(&suspect.label), "if it is a member, list it in a table of its set");
        // Where some are sums and others are not, the doubt is about those others.
        let odd = alike.iter().find(|it| it.addends == 0 && it.holds_numbers && sums < tables).unwrap_or(&suspect);
        let mut warn = |what: &str, help: &str| {
            findings.warnings.add("totals in doubt", || format!("{}: {name} {what}\nhelp: {help}", odd.place))
        };
        let is_total = match suspect.wording {
            Wording::Blank => {
                totals.extend(alike.iter().filter(|it| it.addends > 1).map(|it| (it.table, it.line)));
                false
            }
            Wording::Total if members.contains(&label) && addends > 1 => {
                warn(
                    "is the sum of the others, but counts as a member, since its set lists it",
                    "if it is a total, take it out of the set",
                );
                false
            }
            _ if members.contains(&label) => false,
            Wording::Total if addends > 0 || is_blank => true,
            Wording::Partly if addends > 1 || addends == 1 && !label.starts_with("all") => true,
            Wording::Summary if addends > 1 && ["all", "overall"].contains(&&*label) && is_last => true,
            Wording::Total if is_last && (tables <= 1 || 2 * sums > tables) => {
                warn("is left out as a total, although it is not the sum of the others", keep);
                true
            }
            Wording::Total => {
                warn(
                    "counts as a member, since it is not the sum of the others",
                    &format!("if it is a total, delete it; {keep}"),
                );
                false
            }
            Wording::Last
                if alike.len()
                    < all()
                        .filter(|it| {
                            it.table == suspect.table
                                && !it.axes.is_empty()
                                && vocabulary.wanted[it.wanted].holds_numbers()
                        })
                        .count() =>
            {
                false
            }
            // One sum of two may be chance.
            Wording::Last if addends == 2 && alike.iter().all(|it| it.table == suspect.table) => false,
            _ if is_last || sums > 0 => {
                warn(
                    "counts as a member, although it looks like a summary of the others",
                    &format!("if it is one, delete it; {keep}"),
                );
                false
            }
            _ => false,
        };
        totals.extend(alike.iter().filter(|_| is_total).map(|it| (it.table, it.line)));
    }
    for reading in readings.iter_mut().flatten().filter(|reading| !totals.is_empty() && !reading.axes.is_empty()) {
        let (table, columns) = (reading.table, reading.columns.clone());
        reading.rows.retain(|row| !totals.contains(&(table, Line::Row(*row))));
        reading.retain_columns(|at| !totals.contains(&(table, Line::Column(columns[at]))));
    }
    let mut totals: Vec<_> = totals.into_iter().collect();
    totals.sort_unstable();
    totals
}
