//! Writes a model's data, or a solution, as tables.

mod folder;
mod formats;
mod guard;

use std::fmt::Display;
use std::path::Path;

use lp_core::Status;
use lp_engine::Store;
use lp_engine::schema::{Holds, Item, ItemId, Kind, Schema};

pub use self::guard::is_result;
use super::extension;
use super::indices::indices;
use crate::data::fields::{Data, Meaning, Visitor, label_tables};
use crate::data::{Key, Set, Table};
use crate::{Answer, Error};

#[derive(Clone)]
enum Cell {
    Text(String),
    Number(f64),
    /// A whole number or a flag, spelt as Rust does.
    Word(String),
    /// In place of a value that is left to its default.
    Default,
}

struct Sheet {
    name: String,
    header: Vec<String>,
    rows: Vec<Vec<Cell>>,
    /// It holds names and values, which JSON has as keys of their own.
    is_scalars: bool,
}

impl Sheet {
    fn scalars(name: &str, rows: Vec<Vec<Cell>>) -> Self {
        Self { name: name.to_owned(), header: vec!["name".to_owned(), "value".to_owned()], rows, is_scalars: true }
    }

    /// A declaration's table, with a column for each index and then the given ones.
    fn of(schema: &Schema<'static>, id: ItemId, columns: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        let mut header: Vec<String> = Vec::new();
        for name in indices(schema, id).iter().map(|index| index.names[1]).chain(columns.iter().copied()) {
            let numbered = (2..).map(|number| format!("{name} {number}"));
            header.extend([name.to_owned()].into_iter().chain(numbered).find(|name| !header.contains(name)));
        }
        Self { name: schema.items[id].name.to_owned(), header, rows, is_scalars: false }
    }
}

fn label_cells(schema: &Schema, id: ItemId, labels: Vec<String>) -> impl Iterator<Item = Cell> {
    let cell = |(label, root): (String, &ItemId)| {
        if schema.items[*root].has_integer_labels { Cell::Word(label) } else { Cell::Text(label) }
    };
    labels.into_iter().zip(schema.items[id].roots).map(cell)
}

struct Collector {
    schema: &'static Schema<'static>,
    id: ItemId,
    sheets: Vec<Sheet>,
    scalars: Vec<Vec<Cell>>,
    lacks_labels: bool,
}

impl Collector {
    fn value_cell(&self, value: &impl Display) -> Cell {
        let text = value.to_string();
        match self.schema.items[self.id].kind {
            Kind::Parameter(it) if it.holds == Holds::Real => text.parse().map_or(Cell::Text(text), Cell::Number),
            Kind::Parameter(it)
                if let Holds::Member(set) = it.holds
                    && !self.schema.items[self.schema.items[set].roots[0]].has_integer_labels =>
            {
                Cell::Text(text)
            }
            _ => Cell::Word(text),
        }
    }
}

impl<'d> Visitor<'d> for Collector {
    fn set<K: Key>(&mut self, set: &'d Set<K>) {
        self.lacks_labels |= set.is_left_out && self.schema.items[self.id].default_set.is_some();
        let rows = set.members.keys.iter().map(|member| label_cells(self.schema, self.id, member.texts()).collect());
        self.sheets.push(Sheet::of(self.schema, self.id, &[], rows.collect()));
    }

    fn table<K: Key, V: Clone + Display, M: Meaning<V>>(&mut self, table: &'d Table<K, V>, _: M) {
        self.lacks_labels |= table.unlabelled().is_some();
        let row = |(key, value): (K, &V)| {
            label_cells(self.schema, self.id, key.texts()).chain([self.value_cell(value)]).collect()
        };
        let rows = table.entries().map(row).collect();
        self.sheets.push(Sheet::of(self.schema, self.id, &[self.schema.items[self.id].name], rows));
    }

    fn value<V: Clone + Display, M: Meaning<V>>(&mut self, value: Option<&'d V>, _: M) {
        let cell = value.map_or(Cell::Default, |value| self.value_cell(value));
        self.scalars.push(vec![Cell::Text(self.schema.items[self.id].name.to_owned()), cell]);
    }
}

pub fn write_data<D: Data>(data: &D, path: &Path) -> Result<(), Error> {
    let collect = |data: &D| {
        let mut collector =
            Collector { schema: D::schema(), id: 0, sheets: Vec::new(), scalars: Vec::new(), lacks_labels: false };
        for id in 0..D::schema().items.len() {
            collector.id = id;
            data.visit(id, &mut collector);
        }
        collector
    };
    let mut collector = collect(data);
    if collector.lacks_labels {
        // Values in set order get their labels from the sets, which may have to be derived first, or be defaults.
        let store = lp_engine::check_data(*D::schema(), data, &[]).map_err(|faults| Error::from_faults(&faults))?;
        let mut labelled = data.clone();
        label_tables(&mut labelled, &store);
        collector = collect(&labelled);
    }
    let scalars = (!collector.scalars.is_empty()).then(|| Sheet::scalars("scalars", collector.scalars));
    collector.sheets.extend(scalars);
    formats::write(&collector.sheets, path)
}

const SUMMARY: &str = "summary";

fn has_values(item: &Item) -> bool {
    !item.hidden && (item.kind.is_let() || matches!(item.kind, Kind::Variable(_) | Kind::Objective))
}

/// Whether a solution has a table for this item.
fn has_table(item: &Item) -> bool {
    has_values(item) && !item.roots.is_empty() || !item.hidden && matches!(item.kind, Kind::Constraint { .. })
}

/// The names of a solution's tables, each with whether it is ours.
fn result_names<'s>(schema: &Schema<'s>) -> Vec<(&'s str, bool)> {
    [(SUMMARY, true)]
        .into_iter()
        .chain(schema.items.iter().filter(|item| has_table(item)).map(|item| (item.name, false)))
        .collect()
}

impl<M> Answer<M> {
    /// Saves the solution: as a workbook if `path` ends in `.xlsx`, as JSON for `.json`, as a report for `.html`,
    /// or else as a folder of CSV files.
    ///
    /// There is a table for each indexed variable and `let`, one for each constraint, and a summary with the rest.
    ///
    /// # Errors
    /// If it cannot be written, or would replace a file that the data was read from, or a file in a folder that is not
    /// an earlier result. Nothing has then changed.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.cast().save(path.as_ref())
    }
}

impl Answer {
    fn save(&self, path: &Path) -> Result<(), Error> {
        guard::check(path, self.store().schema(), self.accounts())?;
        if matches!(&*extension(path), "html" | "htm") {
            #[cfg(feature = "report")]
            return lp_core::format::write_whole(path, |out| out.write_all(crate::report::page(self).as_bytes()))
                .map_err(|error| super::unwritable(path, &error));
            #[cfg(not(feature = "report"))]
            return Err(super::failure(path, "HTML reports need the feature `report` of lp-dsl"));
        }
        let status = if self.status() == Status::Optimal { "optimal" } else { "feasible" };
        let named = |name: &str, cell: Cell| vec![Cell::Text(name.to_owned()), cell];
        let mut summary =
            vec![named("status", Cell::Text(status.to_owned())), named("objective", Cell::Number(self.objective()))];
        let mut sheets = Vec::new();
        for (id, item) in self.store().schema().items.iter().enumerate() {
            if has_table(item) {
                sheets.push(self.sheet(self.store(), id));
            } else if has_values(item) {
                summary.push(named(item.name, Cell::Number(self.values_of(id)[0])));
            }
        }
        if self.rests_on_bound() {
            summary.extend([named("bound", Cell::Number(self.bound())), named("gap", Cell::Number(self.gap()))]);
        }
        sheets.insert(0, Sheet::scalars(SUMMARY, summary));
        formats::write(&sheets, path)
    }

    fn sheet(&self, store: &Store<'static>, id: ItemId) -> Sheet {
        let (domain, first, kind) = (store.domain(id), store.positions(id).start, store.item(id).kind);
        let columns: &[&str] = match kind {
            Kind::Constraint { .. } => self.row_headings(),
            Kind::Variable(_) if self.has_prices() => &["value", "reduced_cost"],
            _ => &["value"],
        };
        let row = |member: usize| {
            let numbers = match kind {
                Kind::Constraint { .. } => self.row_numbers(first + member),
                _ if columns.len() > 1 => vec![self.values_of(id)[member], self.point().reduced_cost(first + member)],
                _ => vec![self.values_of(id)[member]],
            };
            let labels = label_cells(store.schema(), id, domain.labels(&domain.tuple(member)));
            labels.chain(numbers.into_iter().map(|number| Cell::Number(number + 0.0))).collect()
        };
        Sheet::of(store.schema(), id, columns, (0..domain.size()).map(row).collect())
    }
}
