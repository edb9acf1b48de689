//! Finds which cells of a sheet are the labels and the values of which declarations.

use lp_engine::nearest;

use super::numbers::is_number;
use super::sheet::{Origin, Row, Sheet, Spot};
use super::wanted::{Wanted, key, names_set};

/// A header is looked for among this many rows.
const MOST_TITLE_ROWS: usize = 20;

const STARTS: [&str; 6] = ["from", "origin", "source", "tail", "start", "i"];
const ENDS: [&str; 6] = ["to", "destination", "target", "head", "end", "j"];
const OTHER_HEADERS: [&str; 6] = ["name", "label", "member", "id", "key", "index"];

/// The cells of one declaration.
#[derive(Default)]
pub struct Entries {
    /// A position among the wanted declarations.
    pub wanted: usize,
    pub sheet: usize,
    /// Entry after entry.
    pub labels: Vec<Spot>,
    pub values: Vec<Spot>,
    pub is_matrix: bool,
    /// The first entry is a row that names no set. It is a header, unless its labels turn up elsewhere.
    pub first_is_doubtful: bool,
}

pub struct Layout<'l> {
    pub wanted: &'l [Wanted],
    pub sheet: &'l Sheet,
    pub number: usize,
    pub problems: &'l mut Vec<String>,
}

impl Layout<'_> {
    pub fn entries(&mut self) -> Vec<Entries> {
        let named = self.wanted.iter().position(|wanted| wanted.names_sheet(&self.sheet.name));
        let indexed = named.filter(|at| !self.wanted[*at].is_scalar());
        if self.sheet.rows.is_empty() {
            return named.map(|at| self.none(at)).into_iter().collect();
        }
        let mut found = self.by_header(indexed);
        match named {
            Some(at) if found.iter().any(|entries| entries.wanted == at) => {}
            Some(at) if self.wanted[at].holds.is_none() => found.push(self.set(at)),
            Some(at) if indexed.is_some() => found.extend(self.parameter(at)),
            _ if found.is_empty() => found = self.scalars(named),
            _ => {}
        }
        found
    }

    fn none(&self, wanted: usize) -> Entries {
        Entries { wanted, sheet: self.number, ..Entries::default() }
    }

    fn spot(&self, row: usize, column: usize) -> Spot {
        Spot { sheet: self.number as u32, row: row as u32, column: column as u32 }
    }

    fn complain(&mut self, row: usize, column: usize, what: impl std::fmt::Display) {
        self.problems.push(format!("{}: {what}", self.sheet.place(row, column)));
    }

    fn header_rows(&self) -> std::ops::Range<usize> {
        0..self.sheet.rows.len().min(if self.sheet.origin == Origin::Json { 1 } else { MOST_TITLE_ROWS })
    }

    /// The column of each index: the one whose header names it, or else the next that is free.
    fn index_columns(&self, wanted: &Wanted, header: &Row, mut free: Vec<usize>) -> Option<(Vec<usize>, bool)> {
        let mut take = |test: &dyn Fn(&str) -> bool| {
            free.iter().position(|at| test(&header.cell(*at).text())).map(|at| free.remove(at))
        };
        let mut columns: Vec<Option<usize>> =
            wanted.indices.iter().map(|index| take(&|text| names_set(text, index.names[1]))).collect();
        for (at, index) in wanted.indices.iter().enumerate() {
            let is_twin = |other: usize| wanted.indices.get(other).is_some_and(|other| other.root == index.root);
            let words: &[&str] = if is_twin(at + 1) {
                &STARTS
            } else if is_twin(at.wrapping_sub(1)) {
                &ENDS
            } else {
                &[]
            };
            columns[at] = columns[at].or_else(|| take(&|text| index.is_named(text) || words.contains(&&*key(text))));
        }
        let all_named = columns.iter().all(Option::is_some);
        Some((columns.into_iter().map(|column| column.or_else(|| take(&|_| true))).collect::<Option<_>>()?, all_named))
    }

    /// A long table: each row from `first` on is an entry.
    fn long(&mut self, wanted: usize, first: usize, indices: &[usize], value: Option<usize>) -> Entries {
        let mut entries = self.none(wanted);
        for row in first..self.sheet.rows.len() {
            entries.labels.extend(indices.iter().map(|column| self.spot(row, *column)));
            entries.values.extend(value.map(|column| self.spot(row, column)));
        }
        entries
    }

    /// A number right of the header's end is a part of one that a delimiter has cut in two.
    fn check_width(&mut self, header: usize) {
        let width = self.sheet.rows[header].filled().next_back().map_or(usize::MAX, |last| last + 1);
        for (at, row) in self.sheet.rows.iter().enumerate().skip(header + 1) {
            if let Some(column) = row.filled().find(|column| *column >= width && is_number(row.cell(*column))) {
                self.complain(
                    at,
                    column,
                    "this cell has no header\nhelp: a number or a label with the delimiter in it needs quotes",
                );
            }
        }
    }

    /// The parameters whose names head columns. In a parameter's own sheet, the header must name that one too.
    fn by_header(&mut self, owner: Option<usize>) -> Vec<Entries> {
        for at in self.header_rows() {
            let header = &self.sheet.rows[at];
            let heads = |column: usize| {
                let key = key(&header.cell(column).text());
                Some((
                    self.wanted.iter().position(|it| it.holds.is_some() && !it.is_scalar() && it.key == key)?,
                    column,
                ))
            };
            let heads: Vec<(usize, usize)> = header.filled().filter_map(heads).collect();
            if heads.is_empty()
                || owner.is_some_and(|owner| self.wanted[owner].holds.is_some() && heads.iter().all(|it| it.0 != owner))
            {
                continue;
            }
            let mut free = self.sheet.columns_from(at);
            free.retain(|column| heads.iter().all(|head| head.1 != *column));
            let mut found = Vec::new();
            for &(wanted, column) in &heads {
                if let Some((indices, all_named)) = self.index_columns(&self.wanted[wanted], header, free.clone())
                    && (all_named || indices.iter().all(|index| *index < column))
                {
                    found.push(self.long(wanted, at + 1, &indices, Some(column)));
                    self.check_slips(at, &indices);
                }
            }
            if !found.is_empty() {
                let set = owner.filter(|owner| self.wanted[*owner].holds.is_none());
                let columns = set.and_then(|set| self.index_columns(&self.wanted[set], header, free.clone()));
                found.extend(set.zip(columns).map(|(set, (indices, _))| self.long(set, at + 1, &indices, None)));
                self.check_width(at);
                return found;
            }
        }
        Vec::new()
    }

    /// Other columns are passed over, but a slip in the name of a parameter with a default would go unnoticed.
    fn check_slips(&mut self, at: usize, indices: &[usize]) {
        let header = &self.sheet.rows[at];
        for column in header.filled().filter(|column| !indices.contains(column)) {
            let text = header.cell(column).text();
            let names = self
                .wanted
                .iter()
                .filter(|it| it.has_default && header.filled().all(|other| key(&header.cell(other).text()) != it.key));
            if let Some(near) =
                nearest(&text, names.map(|it| it.name)).filter(|_| self.wanted.iter().all(|it| it.key != key(&text)))
            {
                self.complain(at, column, format!("{text:?} is not a parameter\nhelp: did you mean `{near}`?"));
            }
        }
    }

    /// The first row that is not a title: a lone cell, left of or above what follows, in a wider table.
    fn after_titles(&self, least_width: usize) -> usize {
        let rows = &self.sheet.rows;
        let is_title = |pair: &[Row]| {
            let starts_with_hash =
                pair[0].filled().next().is_some_and(|first| pair[0].cell(first).text().starts_with('#'));
            starts_with_hash
                || (pair[0].filled().count() == 1
                    && least_width > 1
                    && pair[0].filled().next() <= pair[1].filled().next())
        };
        if self.sheet.origin == Origin::Json { 0 } else { rows.windows(2).take_while(|pair| is_title(pair)).count() }
    }

    /// The row whose cells name all the indices.
    fn named_header(&self, wanted: &Wanted) -> Option<usize> {
        let names_all = |row: &Row| {
            let is_general = |column| {
                OTHER_HEADERS.contains(&&*key(&row.cell(column).text()))
                    || names_set(&row.cell(column).text(), wanted.name)
            };
            self.index_columns(wanted, row, row.filled().collect())
                .is_some_and(|(columns, named)| named || columns.into_iter().all(is_general))
        };
        // In a single column, `plant 1` is a member and not a numbered header.
        let is_member = |row: &Row| {
            let is_numbered = |text: &str| text.ends_with(char::is_numeric) && key(text) != wanted.key;
            wanted.indices.len() == 1 && row.filled().take(1).any(|column| is_numbered(&row.cell(column).text()))
        };
        let mut headers =
            self.header_rows().filter(|at| names_all(&self.sheet.rows[*at]) && !is_member(&self.sheet.rows[*at]));
        let first = headers.next()?;
        // A title may name the set too, and then the header follows it directly.
        Some(
            headers
                .next()
                .filter(|next| *next == first + 1 && self.sheet.rows[first].filled().count() == 1)
                .unwrap_or(first),
        )
    }

    fn too_narrow(&mut self, wanted: usize, row: usize, needed: usize) -> Entries {
        let (name, sets) = (self.wanted[wanted].name, self.wanted[wanted].indices.iter().map(|index| index.names[1]));
        let value = if self.wanted[wanted].holds.is_some() { ", then the value" } else { "" };
        let sets = sets.collect::<Vec<_>>().join(", ");
        self.complain(
            row,
            0,
            format!(
                "`{name}` needs {needed} columns: {sets}{value}\nhelp: data is matched by label, never by position"
            ),
        );
        self.none(wanted)
    }

    fn set(&mut self, at: usize) -> Entries {
        let (wanted, is_json) = (&self.wanted[at], self.sheet.origin == Origin::Json);
        let named = self.named_header(wanted).or(is_json.then_some(0));
        let header = named.unwrap_or_else(|| self.after_titles(wanted.indices.len()));
        let columns = self.sheet.columns_from(header);
        match self.index_columns(wanted, &self.sheet.rows[header], columns.clone()) {
            None if columns.is_empty() => self.none(at),
            None => self.too_narrow(at, header, wanted.indices.len()),
            Some((indices, _)) if named.is_some() => self.long(at, header + 1, &indices, None),
            Some((indices, _)) => Entries { first_is_doubtful: true, ..self.long(at, header, &indices, None) },
        }
    }

    /// A parameter's own sheet, whose header does not name it.
    fn parameter(&mut self, at: usize) -> Option<Entries> {
        let (wanted, is_json) = (&self.wanted[at], self.sheet.origin == Origin::Json);
        let named =
            self.named_header(wanted).filter(|row| self.sheet.rows[*row].filled().count() > 1).or(is_json.then_some(0));
        let first = named.unwrap_or_else(|| self.after_titles(2));
        let (header, columns) = (&self.sheet.rows[first], self.sheet.columns_from(first));
        if named.is_none() && wanted.indices.len() == 2 && self.is_matrix(wanted, first, &columns) {
            return Some(self.matrix(at, first, &columns));
        }
        let indices = self.index_columns(wanted, header, columns.clone()).map(|found| found.0).unwrap_or_default();
        let mut others: Vec<usize> =
            columns.iter().copied().filter(|column| !indices.contains(column) && !indices.is_empty()).collect();
        let is_value = |column: &usize| key(&header.cell(*column).text()) == "value";
        if others.iter().any(is_value) {
            others.retain(is_value);
        } else if others.len() > 1 && wanted.holds_numbers() {
            others.retain(|column| {
                (is_json || !header.cell(*column).is_empty())
                    && self.sheet.rows[first + 1..].iter().any(|row| is_number(row.cell(*column)))
            });
        }
        let value = match others[..] {
            [] if columns.is_empty() => return Some(self.none(at)),
            [] => return Some(self.too_narrow(at, first, wanted.indices.len() + 1)),
            [value] => value,
            [_, second, ..] => {
                self.complain(
                    first,
                    second,
                    format!("several columns could hold `{0}`\nhelp: head the right one `{0}` or `value`", wanted.name),
                );
                return Some(self.none(at));
            }
        };
        self.check_width(first);
        let is_data = named.is_none() && wanted.holds_numbers() && is_number(header.cell(value));
        let entries = self.long(at, first + usize::from(named.is_some()), &indices, Some(value));
        Some(Entries { first_is_doubtful: named.is_none() && !is_data, ..entries })
    }

    /// Only three columns can be either a long table or a matrix.
    fn is_matrix(&self, wanted: &Wanted, first: usize, columns: &[usize]) -> bool {
        let [corner, second, third] = columns[..] else { return columns.len() > 1 };
        let (header, body) = (&self.sheet.rows[first], &self.sheet.rows[first + 1..]);
        let mut seen = std::collections::HashSet::new();
        let repeats_down = !self.sheet.rows[first..].iter().all(|row| seen.insert(row.cell(corner).text()));
        let has_labels_inside = wanted.holds_numbers()
            && body.iter().any(|row| !row.cell(second).is_empty())
            && !body.iter().any(|row| is_number(row.cell(second)));
        let is_mixed = is_number(header.cell(second)) != is_number(header.cell(third));
        header.cell(corner).is_empty()
            || !(repeats_down || has_labels_inside || is_mixed || key(&header.cell(third).text()) == "value")
    }

    fn matrix(&mut self, wanted: usize, header: usize, columns: &[usize]) -> Entries {
        let mut entries = Entries { is_matrix: true, ..self.none(wanted) };
        let rows = header + 1..self.sheet.rows.len();
        if rows.len().saturating_mul(columns.len()) > super::sheet::MOST_CELLS {
            self.complain(
                header,
                0,
                "this matrix has too many cells\nhelp: write a long table, with a row for each entry",
            );
            return entries;
        }
        let (parameter, body) = (&self.wanted[wanted], &self.sheet.rows[rows.clone()]);
        let holds_text = |column: usize| {
            let mut cells = body.iter().map(|row| row.cell(column)).filter(|cell| !cell.is_empty()).peekable();
            parameter.holds_numbers() && cells.peek().is_some() && !cells.any(is_number)
        };
        let names_index = |column: usize| {
            parameter.indices.iter().any(|index| index.is_named(&self.sheet.rows[header].cell(column).text()))
        };
        let labels = columns.iter().copied().find(|at| holds_text(*at) && names_index(*at)).unwrap_or(columns[0]);
        // A column of notes is passed over, unless a default would hide that it was a member's.
        let is_value = |column: &usize| *column != labels && (parameter.has_default || !holds_text(*column));
        let values: Vec<usize> = columns.iter().copied().filter(is_value).collect();
        for row in rows {
            for &column in &values {
                entries.labels.extend([self.spot(row, labels), self.spot(header, column)]);
                entries.values.push(self.spot(row, column));
            }
        }
        entries
    }

    /// Names with their values beside or below them, or one value in a sheet that is `named` after it.
    fn scalars(&mut self, named: Option<usize>) -> Vec<Entries> {
        let scalars = || self.wanted.iter().enumerate().filter(|(_, it)| it.is_scalar());
        let scalar_at = |row: &Row, column: usize| {
            scalars().find(|(_, it)| it.key == key(&row.cell(column).text())).map(|(at, _)| at)
        };
        let (rows, mut found, mut slips) = (&self.sheet.rows, Vec::new(), Vec::new());
        for (at, row) in rows.iter().enumerate() {
            let Some(first) = row.filled().next() else { continue };
            let is_below = at + 2 == rows.len() && row.filled().all(|column| scalar_at(row, column).is_some());
            if is_below && row.filled().all(|column| scalar_at(&rows[at + 1], column).is_none()) {
                found.extend(
                    row.filled().filter_map(|column| Some((scalar_at(row, column)?, self.spot(at + 1, column)))),
                );
                break;
            }
            let beside = row.filled().nth(1);
            match scalar_at(row, first) {
                Some(scalar) if beside.is_some() || !found.is_empty() || named.is_none() => {
                    found.push((scalar, self.spot(at, beside.unwrap_or(first + 1))))
                }
                None if beside.is_some_and(|beside| !found.is_empty() || is_number(row.cell(beside))) => {
                    slips.push((at, first))
                }
                _ => {}
            }
        }
        let last = rows.len() - 1;
        if let Some(scalar) = named.filter(|_| found.is_empty()) {
            let cells = rows[last].filled().count();
            if cells > 1 || rows[..last].iter().any(|row| row.cells.iter().any(is_number)) {
                self.complain(
                    last,
                    0,
                    format!("`{}` has no index, so its table holds one value", self.wanted[scalar].name),
                );
            }
            found.push((scalar, self.spot(last, rows[last].filled().next().unwrap_or(0))));
        } else if !found.is_empty() || ["scalars", "parameters"].contains(&&*key(&self.sheet.name)) {
            for (row, column) in slips {
                let text = rows[row].cell(column).text();
                let help = nearest(&text, scalars().map(|(_, it)| it.name))
                    .map(|near| format!("\nhelp: did you mean `{near}`?"));
                self.problems.push(format!(
                    "{}: {text:?} is not a parameter with one value{}",
                    self.sheet.place(row, column),
                    help.unwrap_or_default()
                ));
            }
            let header = found.first().and_then(|(_, spot)| (spot.row as usize).checked_sub(1));
            if let Some(header) = header.filter(|header| rows[*header].filled().count() > 1) {
                self.check_width(header);
            }
        }
        found.into_iter().map(|(wanted, spot)| Entries { values: vec![spot], ..self.none(wanted) }).collect()
    }
}
