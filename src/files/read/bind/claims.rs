//! Which declarations one table has data for: by its own name, by its headings, or by the names in one of its columns.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::fit::{Fitter, Selection};
use super::known::Known;
use super::reading::Reading;
use super::{body, first_row};
use crate::files::read::layout::{Column, Table, sample};
use crate::files::read::source::{Origin, Spot, Value};
use crate::files::read::text::names::{self, Likeness, Role};
use crate::files::read::wanted::{Vocabulary, Wanted};

/// A name that stands for a declaration.
#[derive(Clone)]
pub struct Name {
    pub wanted: usize,
    pub text: String,
    /// How like the declaration's own it is, unless it is that.
    pub likeness: Option<Likeness>,
}

/// Reads names: the model's own, and then ones that are like those of the declarations that still lack data.
#[derive(Clone, Copy)]
pub struct Namer<'n> {
    pub vocabulary: &'n Vocabulary,
    pub lacking: &'n [usize],
    /// The use of a part that the table is named after.
    pub scope: Option<&'n str>,
}

impl Namer<'_> {
    /// The same for the names in one table.
    pub fn within(self, table: &Table) -> Self {
        let names = table.cells_in(&table.titles).map(|(_, title)| title.words()).chain([&*table.grid.name]);
        Self { scope: names.filter_map(|name| self.vocabulary.use_named(name)).map(|(name, _)| name).next(), ..self }
    }

    fn named(&self, text: &str, test: impl Fn(&Wanted) -> bool) -> Option<usize> {
        self.vocabulary.meant(text, self.scope, test)
    }

    fn near(&self, text: &str, test: impl Fn(&Wanted) -> bool) -> Option<Name> {
        let like = |at: &usize| {
            let wanted =
                Some(&self.vocabulary.wanted[*at]).filter(|wanted| test(wanted) && wanted.suits(self.scope))?;
            // Where a default would do, a name that says more than the parameter's may well be something else.
            let is_enough = |likeness: &Likeness| match likeness {
                Likeness::Qualified => wanted.default.is_none() && !wanted.is_set(),
                other => *other >= Likeness::Padded,
            };
            Some((wanted.likeness(text).filter(is_enough)?, names::words(wanted.name).len(), *at))
        };
        let mut all: Vec<_> = self.lacking.iter().filter_map(like).collect();
        all.sort();
        let (likeness, words, wanted) = all.pop()?;
        let is_tied = all.last().is_some_and(|next| (next.0, next.1) == (likeness, words));
        (!is_tied).then(|| Name { wanted, text: text.to_owned(), likeness: Some(likeness) })
    }

    fn exact(wanted: Option<usize>, text: &str) -> Option<Name> {
        wanted.map(|wanted| Name { wanted, text: text.to_owned(), likeness: None })
    }

    pub fn parameter(&self, text: &str) -> Option<Name> {
        let is_of_set = || self.vocabulary.names_a_set(names::before_number(text).unwrap_or(text));
        let near = || self.near(text, |wanted| !wanted.is_set()).filter(|_| !is_of_set());
        Self::exact(self.named(text, |wanted| !wanted.is_set()), text).or_else(near)
    }

    /// What a column with this heading holds: a parameter, or the members of an indexed set.
    fn column(&self, text: &str) -> Option<Name> {
        let listing = |text: &str| self.named(text, Wanted::is_listing);
        Self::exact(listing(text).or_else(|| listing(names::before_number(text)?)), text)
            .or_else(|| self.parameter(text))
    }

    pub fn table(&self, text: &str) -> Option<Name> {
        let near = || self.near(text, |_| true).filter(|_| self.vocabulary.use_named(text).is_none());
        Self::exact(self.vocabulary.declared(text), text).or_else(near)
    }
}

/// One table's offer of a declaration's data.
pub struct Claim<'g> {
    pub name: Name,
    pub table: usize,
    /// The table is named after the declaration, so that a misfit is an error even if another table has its data.
    pub is_own: bool,
    /// It stands at the side of other data, and gives way to a table of its own.
    pub is_aside: bool,
    pub reading: Result<Reading<'g>, String>,
}

/// The declarations that some cells name, each with its name, those cells, and their columns or rows.
type Named<T> = BTreeMap<usize, (Name, Vec<Spot>, Vec<T>)>;

pub struct Claimer<'c, 'g> {
    pub namer: Namer<'c>,
    pub known: &'c Known<'c, 'g>,
    pub table: Cow<'c, Table<'g>>,
    /// What the table is named after, and the cell that says so.
    pub owner: Option<(Name, Option<Spot>)>,
    pub claims: Vec<Claim<'g>>,
}

impl<'c, 'g> Claimer<'c, 'g> {
    fn wanted(&self, at: usize) -> &'c Wanted {
        &self.namer.vocabulary.wanted[at]
    }

    fn owner(&self) -> Option<&'c Wanted> {
        self.owner.as_ref().map(|(name, _)| self.wanted(name.wanted))
    }

    fn is_owner(&self, wanted: usize) -> bool {
        self.owner.as_ref().is_some_and(|(name, _)| name.wanted == wanted)
    }

    fn fitter<'f>(&'f self, selection: &'f Selection) -> Fitter<'f, 'g> {
        Fitter::new(self.namer.vocabulary, self.known, &self.table, selection)
    }

    fn claim(&mut self, name: &Name, is_aside: bool, reading: Result<Reading<'g>, String>) {
        let is_own = self.is_owner(name.wanted) && self.owner.as_ref().is_some_and(|it| it.0.likeness.is_none());
        self.claims.push(Claim { name: name.clone(), table: self.table.number, is_own, is_aside, reading });
    }

    pub fn run(mut self) -> Vec<Claim<'g>> {
        let undecided =
            match first_row::judge(&self.table, self.owner(), self.namer.vocabulary, self.namer.scope, self.known) {
                Ok(table) => {
                    self.table = table.map_or(self.table, Cow::Owned);
                    None
                }
                Err(message) => Some(message),
            };
        // A table that its own labels or value fill has no room for more, even if a node is called `source`.
        let is_full = |it: &Wanted| !it.is_indexed_parameter() && self.table.columns.len() <= it.indices.len().max(1);
        let has_room =
            self.owner.as_ref().is_none_or(|it| it.0.likeness.is_some() || !is_full(self.wanted(it.0.wanted)));
        let (mut headed, rows) = (self.named_columns(), self.named_rows().filter(|_| has_room));
        let is_owner_headed = headed.keys().any(|wanted| self.is_owner(*wanted));
        let has_indexed =
            headed.iter().any(|(at, it)| self.wanted(*at).is_indexed_parameter() && names::role(&it.0.text).is_none());
        let owner_has_rest = self.owner().is_some_and(Wanted::is_indexed_parameter);
        match rows {
            Some((column, rows))
                if !is_owner_headed
                    && (rows.keys().any(|it| self.is_owner(*it)) || !has_indexed && !owner_has_rest) =>
            {
                self.claim_rows(column, &rows);
            }
            rows => {
                self.take_corner_as_title(&mut headed);
                let rows = rows.filter(|_| !headed.keys().any(|wanted| self.is_owner(*wanted)));
                self.claim_columns(headed, rows);
            }
        }
        if let Some(message) = undecided {
            self.claims.iter_mut().filter(|claim| claim.is_own).for_each(|claim| claim.reading = Err(message.clone()));
        }
        self.claims
    }

    /// The set whose members a column of flags marks.
    fn flags(&self, column: &Column) -> Option<Name> {
        let text = self.table.heading(column).words();
        let set = self.namer.named(text, |wanted| wanted.is_subset() || wanted.keys > 0)?;
        let cells = || sample(&self.table.body).map(|row| self.table.grid.get(*row, column.at));
        let is_mark = |cell: Value| names::mark(&cell.text()).is_some();
        // The numbers 0 and 1 may as well be members.
        let may_be_labels = self.wanted(set).indices.iter().any(|it| it.is_integer) && cells().all(|it| it.is_figure());
        let has_labels = self.table.columns.len() > self.wanted(set).indices.len();
        Namer::exact(
            Some(set).filter(|_| has_labels && cells().all(is_mark) && (!may_be_labels || cells().count() > 2)),
            text,
        )
    }

    fn named_columns(&self) -> Named<usize> {
        let mut named = Named::new();
        for (at, column) in self.table.columns.iter().enumerate() {
            let mut spots = column.headings.iter().rev().flatten();
            let text = |spot: &Spot| self.table.grid.at(*spot).words();
            let is_lowest_of_labels = self.namer.vocabulary.names_a_set(self.table.heading(column).words());
            let found = spots
                .by_ref()
                .take(if is_lowest_of_labels { 1 } else { usize::MAX })
                .find_map(|spot| Some((self.namer.column(text(spot)).or_else(|| self.flags(column))?, *spot)));
            if let Some((name, spot)) = found {
                let (first, spots, columns) =
                    named.entry(name.wanted).or_insert((name.clone(), Vec::new(), Vec::new()));
                // `Markets` beside the parameter `market` is a set's name, and `cost` goes before `cost 2`.
                if name.likeness.is_none() && first.likeness.is_some() {
                    (*first, *spots, *columns) = (name.clone(), Vec::new(), Vec::new());
                }
                if name.likeness.is_none() == first.likeness.is_none() {
                    spots.extend(Some(spot).filter(|spot| spots.last() != Some(spot)));
                    columns.push(at);
                }
            }
        }
        // Beside a parameter that ranges over an indexed set, the name of that set heads labels.
        let items = self.namer.vocabulary.schema.items;
        let others = named.keys().map(|at| self.wanted(*at)).chain(self.owner());
        let factors: Vec<_> = others.flat_map(|it| items[it.id].domain).collect();
        named.retain(|at, _| !factors.contains(&&self.wanted(*at).id));
        named
    }

    /// The column that has most names of parameters in it, and the rows of each.
    fn named_rows(&self) -> Option<(usize, Named<u32>)> {
        /// Names are looked for in the first columns only.
        const MOST_COLUMNS: usize = 6;
        let table = &*self.table;
        let rows = || sample(&table.body).chain(table.body.last());
        let count = |at: usize| {
            rows()
                .filter(|row| self.namer.parameter(table.grid.get(**row, table.columns[at].at).words()).is_some())
                .count()
        };
        let textual = (0..table.columns.len().min(MOST_COLUMNS)).filter(|at| table.columns[*at].texts > 0);
        let is_free = |at: &usize| !matches!(table.columns[*at].role, Some(Role::Note | Role::Unit)) || *at == 0;
        let (_, column) = textual
            .filter(is_free)
            .map(|at| (count(at), at))
            .filter(|it| it.0 > 0)
            .min_by_key(|it| (std::cmp::Reverse(it.0), it.1))?;
        let (mut named, mut last) = (Named::new(), ("", None));
        for &row in &table.body {
            let spot = Spot { row, column: table.columns[column].at };
            let text = table.grid.at(spot).words();
            if last.0 != text {
                last = (text, self.namer.parameter(text));
            }
            if let Some(name) = &last.1 {
                let (first, _, rows) =
                    named.entry(name.wanted).or_insert_with(|| (name.clone(), vec![spot], Vec::new()));
                if name.likeness.is_none() && first.likeness.is_some() {
                    named.insert(name.wanted, (name.clone(), vec![spot], vec![row]));
                } else if name.likeness.is_none() == first.likeness.is_none() {
                    rows.push(row);
                }
            }
        }
        Some((column, named))
    }

    fn claim_rows(&mut self, column: usize, rows: &Named<u32>) {
        for (wanted, (name, captions, rows)) in rows {
            let selection = Selection {
                wanted: *wanted,
                rows: rows.clone(),
                headed: Vec::new(),
                taken: vec![column],
                captions: captions.clone(),
            };
            let reading = self.fitter(&selection).fit();
            self.claim(name, false, reading);
        }
    }

    /// The corner of a matrix may name it, as in `cost,Miami,Chicago`.
    fn take_corner_as_title(&mut self, headed: &mut Named<usize>) {
        let Some((name, captions, _)) = headed.values().find(|it| it.2 == [0]).cloned() else { return };
        let (wanted, first) = (self.wanted(name.wanted), &self.table.columns[0]);
        let taken = headed
            .values()
            .flat_map(|it| &it.2)
            .copied()
            .filter(|at| *at != 0)
            .collect::<std::collections::BTreeSet<_>>();
        let selection = Selection {
            wanted: name.wanted,
            rows: self.table.body.clone(),
            headed: vec![0],
            taken: taken.into_iter().collect(),
            captions: captions.clone(),
        };
        let holds_labels = wanted.holds_numbers() && first.texts > first.figures;
        let is_free = self.owner.as_ref().is_none_or(|it| it.0.wanted == name.wanted || it.0.likeness.is_some());
        if wanted.is_indexed_parameter()
            && is_free
            && (holds_labels || wanted.holds_numbers() && self.fitter(&selection).fit().is_err())
        {
            headed.remove(&name.wanted);
            let own_name =
                self.owner.take().filter(|it| it.0.wanted == name.wanted && it.0.likeness.is_none()).map(|it| it.0);
            self.owner = Some((own_name.unwrap_or(name), captions.first().copied()));
        }
    }

    fn claim_columns(&mut self, mut headed: Named<usize>, rows: Option<(usize, Named<u32>)>) {
        let (number, owner) = (self.table.number, self.owner.clone());
        let has_rest =
            self.owner().is_some_and(Wanted::is_indexed_parameter) && !headed.keys().any(|it| self.is_owner(*it));
        // In a parameter's own table, a heading that is another's name is a margin only if that has fewer indices.
        if let Some(owner) = self.owner().filter(|_| has_rest) {
            let is_label = |text: &str| self.known.has_in_any_root(number, Value::Text(text));
            let has_values = self
                .table
                .columns
                .iter()
                .enumerate()
                .any(|(at, it)| it.figures > 0 && headed.values().all(|other| !other.2.contains(&at)));
            headed.retain(|at, it| {
                has_values
                    && self.wanted(*at).indices.len() <= owner.indices.len()
                    && !is_label(&it.0.text)
                    && names::role(&it.0.text).is_none()
            });
        }
        let margins = self.margin_rows(rows, &headed);
        let mut body = self.table.body.clone();
        margins.iter().flat_map(|it| it.1.values()).for_each(|margin| body.retain(|row| !margin.2.contains(row)));
        let select = |wanted: usize, headed: &Named<usize>| {
            let mut taken: Vec<usize> =
                headed.iter().filter(|it| *it.0 != wanted).flat_map(|it| it.1.2.iter().copied()).collect();
            taken.sort_unstable();
            let (captions, columns) = headed.get(&wanted).map(|it| (it.1.clone(), it.2.clone())).unwrap_or_default();
            Selection { wanted, rows: body.clone(), headed: columns, taken, captions }
        };
        // `origin` and `source` may be parameters, and yet head the labels of this table.
        let heads_labels = |at: &usize| {
            let (wanted, selection) = (self.wanted(*at), select(*at, &headed));
            let fitter = self.fitter(&selection);
            let is_label = !wanted.holds_numbers()
                || headed[at].2.iter().all(|it| self.table.columns[*it].texts > self.table.columns[*it].figures);
            let is_of_one_row = wanted.is_scalar() && body.len() > 1 && names::role(&headed[at].0.text).is_some();
            // `param hours` may count the members of `set Hours`.
            let is_of_set = wanted.is_scalar() && self.namer.vocabulary.names_a_set(&headed[at].0.text);
            !self.is_owner(*at) && (is_label && is_of_one_row || (is_label || is_of_set) && fitter.fit().is_err())
        };
        headed.keys().copied().filter(heads_labels).collect::<Vec<_>>().iter().for_each(|at| drop(headed.remove(at)));
        let has_indexed = has_rest || headed.keys().any(|at| !self.wanted(*at).is_scalar());
        for (wanted, (name, ..)) in &headed {
            let selection = select(*wanted, &headed);
            let reading = self.fitter(&selection).fit();
            self.claim(name, has_rest || self.wanted(*wanted).is_scalar() && has_indexed, reading);
        }
        if let Some((name, caption)) = owner.filter(|it| !headed.contains_key(&it.0.wanted)) {
            let selection = Selection { captions: caption.into_iter().collect(), ..select(name.wanted, &headed) };
            let reading = self.fitter(&selection).fit();
            self.claim(&name, false, reading);
        } else if self.owner.is_none() && headed.is_empty() {
            self.claim_lists();
        }
        for (column, (wanted, (name, captions, rows))) in
            margins.iter().flat_map(|(column, all)| all.iter().map(move |it| (column, it)))
        {
            let mut selection =
                Selection { rows: rows.clone(), captions: captions.clone(), ..select(*wanted, &headed) };
            selection.taken.push(*column);
            selection.taken.sort_unstable();
            let reading = self.fitter(&selection).fit();
            self.claim(name, true, reading);
        }
        self.claim_body();
        self.mark_narrower();
    }

    fn claim_body(&mut self) {
        let readings: Vec<&Reading> = self.claims.iter().filter_map(|claim| claim.reading.as_ref().ok()).collect();
        let Namer { vocabulary, lacking, .. } = self.namer;
        if let Some(reading) = body::unnamed_matrix(&self.table, &readings, lacking, vocabulary, self.known) {
            // Any name says more than none.
            let name = Name { wanted: reading.wanted, text: String::new(), likeness: Some(Likeness::Stale) };
            self.claim(&name, true, Ok(reading));
        }
    }

    /// The rows under a matrix that hold a parameter of its columns, as the demands do in a transportation tableau.
    fn margin_rows(&self, rows: Option<(usize, Named<u32>)>, headed: &Named<usize>) -> Option<(usize, Named<u32>)> {
        let (column, mut rows) = rows?;
        let is_free = |at: usize| headed.values().all(|it| !it.2.contains(&at));
        let is_wide =
            self.table.columns.iter().enumerate().filter(|(at, it)| it.figures > 0 && is_free(*at)).count() > 1;
        let is_label = |text: &str| self.known.has_in_any_root(self.table.number, Value::Text(text));
        rows.retain(|at, it| {
            is_wide
                && self.wanted(*at).indices.len() == 1
                && it.2.len() == 1
                && !headed.contains_key(at)
                && !is_label(&it.0.text)
        });
        Some((column, rows))
    }

    /// A column for each set, in a table that is called `sets`, or one list under a set's name.
    fn claim_lists(&mut self) {
        let is_for_sets = ["sets", "lists"].contains(&&*names::key(&self.table.grid.name));
        if !is_for_sets && (self.table.columns.len() > 1 || self.table.grid.origin != Origin::Workbook) {
            return;
        }
        for (at, column) in self.table.columns.clone().iter().enumerate() {
            let text = self.table.heading(column).words();
            let is_named =
                |wanted: &Wanted| wanted.is_set() && wanted.indices.len() == 1 && names::names_set(text, wanted.name);
            let Some(wanted) = self.namer.vocabulary.wanted.iter().position(is_named) else { continue };
            let rows = self
                .table
                .body
                .iter()
                .copied()
                .filter(|row| !self.table.grid.get(*row, column.at).is_empty())
                .collect();
            let taken = (0..self.table.columns.len()).filter(|other| *other != at).collect();
            let reading =
                self.fitter(&Selection { wanted, rows, headed: Vec::new(), taken, captions: Vec::new() }).fit();
            self.claim(&Name { wanted, text: text.to_owned(), likeness: None }, true, reading);
        }
    }

    /// What has fewer indices than its table is the margin of a matrix, or comes again in each row of a flat export.
    fn mark_narrower(&mut self) {
        let down = |reading: &Reading| reading.axes.iter().filter(|axis| !axis.is_across()).count();
        let most = self.claims.iter().filter_map(|claim| claim.reading.as_ref().ok()).map(down).max().unwrap_or(0);
        let is_matrix = |reading: &Reading| reading.is_matrix() && reading.axes.len() > 1;
        let has_matrix = self.claims.iter().any(|claim| claim.reading.as_ref().is_ok_and(is_matrix));
        for claim in &mut self.claims {
            claim.reading.iter_mut().for_each(|reading| reading.is_margin = has_matrix && reading.axes.len() == 1);
            if let Some(reading) = claim.reading.as_mut().ok().filter(|reading| (1..most).contains(&down(reading))) {
                (reading.repeats, claim.is_aside) = (true, !claim.is_own);
            }
        }
    }
}
