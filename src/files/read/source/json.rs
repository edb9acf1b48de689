//! The tables in a JSON file: nested objects, rows, records, and each `orient` of pandas' `to_json`.

use std::collections::HashMap;
use std::path::Path;

use super::grid::{Cell, Grid, Origin, Value};
use super::json_parts::{self, Entry};
use super::json_tree::{Json, Tree, parts};
use crate::files::read::limits::{self, Budget, MOST_TABLES};
use crate::files::read::text::quoted;
use crate::files::read::wanted::Vocabulary;

pub fn parse(path: &Path, bytes: &[u8], vocabulary: &Vocabulary, budget: &mut Budget) -> Result<Vec<Grid>, String> {
    let tree = Tree::parse(&super::delimited::decode(bytes)?, budget)?;
    let mut file = File { path, vocabulary, budget, grids: Vec::new() };
    let (root, stem, source) = (tree.root(), super::stem(path), lp_core::harmless(path.display()));
    let has_names = root.fields().take(MOST_TABLES).any(|(key, _)| vocabulary.is_table_name(key));
    let is_named = vocabulary.is_table_name(&stem);
    let holds_tables = root.is_object()
        && !is_pandas_object(root)
        && !(vocabulary.declared(&stem).is_some()
            && file.is_frame(root)
            && root.fields().any(|it| vocabulary.declared(it.0).is_none()))
        && !(has_integer_keys(root)
            && file.is_frame(root)
            && !root.fields().all(|it| vocabulary.parameter(it.0).is_some()))
        && (has_names || !is_named && root.fields().any(|(_, inner)| file.is_wrapper(inner) || inner.is_list()));
    match file.use_at(&stem, root) {
        Some(owner) => file.tables_of_use(owner, &source, root),
        None if holds_tables => file.tables(root, &source),
        None => file.table(&stem, source, root),
    }?;
    Ok(file.grids)
}

/// `orient="split"` or `"table"`.
fn is_pandas_object(json: Json) -> bool {
    let has_only = |keys: &[&str]| json.fields().all(|(key, _)| keys.contains(&key)) && json.fields().count() > 1;
    let is_split = has_only(&["name", "columns", "index", "data"]);
    (is_split || has_only(&["schema", "data"])) && json.field("data").is_some_and(Json::is_list)
}

fn is_integer(key: &str) -> bool {
    key.parse::<u64>().is_ok()
}

/// Whether the inner objects have whole numbers as keys, which may number the rows.
fn has_integer_keys(json: Json) -> bool {
    json.fields().all(|(_, inner)| inner.is_object() && inner.fields().all(|(key, _)| is_integer(key)))
}

/// Whether the fields of an object are flat objects with the same keys, or flat lists of one length.
fn has_alike_columns(json: Json) -> bool {
    let Some((_, first)) = json.fields().next().filter(|(_, first)| first.plain().is_none()) else { return false };
    let (keys, length) = (|| first.fields().map(|it| it.0), first.items().count());
    let is_alike = |(_, column): (&str, Json)| {
        column.is_list() == first.is_list()
            && column.fields().map(|it| it.0).eq(keys())
            && column.items().count() == length
            && cells_of(column).all(|cell| cell.plain().is_some())
            && column.plain().is_none()
    };
    json.fields().all(is_alike)
}

struct File<'f> {
    path: &'f Path,
    vocabulary: &'f Vocabulary,
    budget: &'f mut Budget,
    grids: Vec<Grid>,
}

impl File<'_> {
    fn tables(&mut self, object: Json, source: &str) -> Result<(), String> {
        for (key, inner) in object.fields() {
            let source = format!("{source}, key {}", quoted(key));
            // `json.dumps` of what `to_json` returns.
            let text = inner.as_str().filter(|text| text.starts_with(['{', '[']));
            let is_scalar = self.vocabulary.parameter(key).is_some_and(|wanted| wanted.is_scalar());
            match text.filter(|_| !is_scalar).and_then(|text| Tree::parse(text, self.budget).ok()) {
                Some(tree) => self.table(key, source, tree.root())?,
                None if let Some(owner) = self.use_at(key, inner) => self.tables_of_use(owner, &source, inner)?,
                None if self.vocabulary.declared(key).is_none() && self.is_wrapper(inner) => {
                    self.tables(inner, &source)?
                }
                None => self.table(key, source, inner)?,
            }
        }
        Ok(())
    }

    /// The use of a part whose declarations an object holds, unless it is a table with a column for each.
    fn use_at(&self, key: &str, json: Json) -> Option<(&'static str, usize)> {
        let has_lists = json.fields().all(|(_, column)| column.is_list()) && has_alike_columns(json);
        let is_table = is_pandas_object(json) || self.is_frame(json) && (has_lists || has_integer_keys(json));
        let owner = self.vocabulary.use_named(key).filter(|_| self.vocabulary.declared(key).is_none());
        owner.filter(|(name, _)| {
            json.is_object()
                && !is_table
                && json.fields().all(|it| self.vocabulary.use_named(it.0).is_none_or(|it| it.0 != *name))
        })
    }

    fn tables_of_use(&mut self, (owner, indices): (&str, usize), source: &str, json: Json) -> Result<(), String> {
        let mut entries = Vec::new();
        json_parts::gather(self.vocabulary, owner, indices, json, &mut Vec::new(), &mut entries);
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        for same in entries.chunk_by(|a, b| a.name == b.name) {
            let (name, source) = (&same[0].name, format!("{source}, {}", quoted(&same[0].name)));
            if let [Entry { labels, json, .. }] = same
                && labels.is_empty()
            {
                self.table(name, source, *json)?;
                continue;
            }
            self.has_room_for_table()?;
            let grid = Grid::new(name, self.path, source, Origin::JsonKeys);
            let mut writer = Writer { grid, vocabulary: self.vocabulary, budget: self.budget, entries: 0 };
            for Entry { labels: keys, json, .. } in same {
                writer.nested(*json, &mut keys.iter().copied().flat_map(labels).collect())?;
            }
            self.grids.push(writer.grid);
        }
        Ok(())
    }

    fn has_room_for_table(&self) -> Result<(), String> {
        if self.grids.len() < MOST_TABLES { Ok(()) } else { Err(limits::too_many(MOST_TABLES, "tables")) }
    }

    /// Whether it is an object of tables, as in `{"data": {"cost": […], "horizon": 6}}`.
    fn is_wrapper(&self, json: Json) -> bool {
        let is_table = |(key, inner): (&str, Json)| inner.plain().is_none() && self.vocabulary.declared(key).is_some();
        json.fields().take(MOST_TABLES).any(is_table) && !self.is_frame(json)
    }

    /// Whether the fields of an object are the columns of a table, and not the first index of a parameter.
    fn is_frame(&self, json: Json) -> bool {
        let is_named = |(key, _): (&str, Json)| parts(key).iter().any(|part| self.vocabulary.is_heading(part));
        let holds_text = |(_, column): (&str, Json)| cells_of(column).any(|it| it.plain().is_some_and(Value::is_text));
        let holds_no_figure =
            |(_, column): (&str, Json)| !cells_of(column).any(|it| it.plain().is_some_and(Value::is_figure));
        let has_labels = json.fields().any(|it| holds_text(it) && holds_no_figure(it));
        has_alike_columns(json) && (json.fields().any(is_named) || has_labels && !json.fields().all(holds_no_figure))
    }

    /// Whether the fields of an object are the numbered rows of a table, as with `orient="index"`.
    fn is_numbered_records(&self, json: Json) -> bool {
        let Some((_, first)) = json.fields().next() else { return false };
        let is_mixed = [Value::is_text, Value::is_figure]
            .iter()
            .all(|test| cells_of(first).any(|it| it.plain().is_some_and(test)));
        let is_cell =
            |(key, cell): (&str, Json)| cell.plain().is_some() || listed(self.vocabulary, key, cell).is_some();
        let is_flat = |record: Json| record.is_object() && record.fields().all(is_cell);
        let has_names = first.fields().any(|(key, _)| self.vocabulary.is_heading(key));
        (has_names || is_mixed && json.fields().all(|it| is_integer(it.0))) && json.fields().all(|it| is_flat(it.1))
    }

    /// Whether it gives the members of each index of an indexed set, and not columns that happen to be equally long.
    fn is_map_of_lists(&self, name: &str, json: Json) -> bool {
        let Some(set) = self.vocabulary.declared(name).map(|at| &self.vocabulary.wanted[at]) else { return false };
        let is_column = |(key, _): (&str, Json)| set.indices.iter().any(|index| index.is_named(key));
        set.keys > 0
            && json.is_object()
            && !(json.fields().count() == set.indices.len() && json.fields().any(is_column))
    }

    /// Whether it is an adjacency list, whose rows would otherwise be read as an index and then its members.
    fn has_lists_by_position(&self, name: &str, json: Json) -> bool {
        let is_bare = |row: Json| {
            row.is_list()
                && row.items().nth(1).is_none()
                && row.items().all(|it| it.plain().is_some_and(Value::is_figure))
        };
        self.vocabulary.declared(name).is_some_and(|at| self.vocabulary.wanted[at].keys > 0)
            && json.items().any(is_bare)
    }

    fn table(&mut self, name: &str, source: String, json: Json) -> Result<(), String> {
        self.has_room_for_table()?;
        if self.has_lists_by_position(name, json) {
            let help = "name the index of each, as in {\"1\": [], \"2\": [1]}";
            return Err(format!("{}: its lists do not say whose they are\nhelp: {help}", quoted(name)));
        }
        // What has one index is not nested twice, so an object of objects is a table whatever its keys are.
        let has_one_index = self.vocabulary.parameter(name).is_some_and(|wanted| wanted.indices.len() == 1);
        let has_lists = self.is_map_of_lists(name, json);
        let is_frame =
            self.is_frame(json) && !has_lists || has_one_index && has_alike_columns(json) && has_integer_keys(json);
        let is_numbered = self.is_numbered_records(json)
            || has_one_index && json.fields().next().is_some_and(|it| is_integer(it.0) && it.1.is_object());
        let is_list_of_names = |row: Json| {
            let is_name = |cell: Json| cell.as_str().is_some_and(|text| self.vocabulary.is_heading(text));
            row.items().count() > 1 && row.items().all(is_name)
        };
        let has_header_row = json.items().next().is_some_and(is_list_of_names);
        let grid = Grid::new(name, self.path, source, Origin::Json { header_rows: has_header_row.into() });
        let mut writer = Writer { grid, vocabulary: self.vocabulary, budget: self.budget, entries: 0 };
        let data = json.field("data").filter(|_| is_pandas_object(json)).unwrap_or(json);
        let written = if is_pandas_object(json) && json.field("schema").is_none() {
            writer.split(json, data)
        } else if data.items().next().is_some_and(Json::is_object) {
            writer.records(data.items().map(|record| (None, record)))
        } else if is_frame && !(is_numbered && json.fields().all(|it| is_integer(it.0))) {
            writer.columns(json)
        } else if is_numbered {
            writer.records(json.fields().map(|(key, record)| (Some(key), record)))
        } else {
            if json.is_object() && !is_pandas_object(json) {
                writer.grid.origin = Origin::JsonKeys;
            }
            writer.nested(data, &mut Vec::new())
        };
        written.map_err(|cause| format!("{}: {cause}", quoted(name)))?;
        self.grids.push(writer.grid);
        Ok(())
    }
}

/// The items of a list, or the values of an object.
fn cells_of(json: Json<'_>) -> impl Iterator<Item = Json<'_>> {
    json.items().chain(json.fields().map(|it| it.1))
}

/// The values in a list of plain values, or a plain value alone.
fn flat(json: Json<'_>) -> Vec<Value<'_>> {
    json.plain().map_or_else(|| cells_of(json).flat_map(flat).collect(), |value| vec![value])
}

/// The members of an indexed set in a record, as the text of one cell with a line for each.
fn listed(vocabulary: &Vocabulary, key: &str, json: Json) -> Option<String> {
    let lines = || json.items().map(|item| Some(item.plain()?.text().into_owned() + "\n")).collect();
    (json.is_list() && vocabulary.listing_at(key).is_some()).then(lines)?
}

fn labels(key: &str) -> Vec<Value<'_>> {
    parts(key).into_iter().map(Value::verbatim).collect()
}

struct Writer<'w> {
    grid: Grid,
    vocabulary: &'w Vocabulary,
    budget: &'w mut Budget,
    entries: u32,
}

impl Writer<'_> {
    fn row<'v>(&mut self, values: impl IntoIterator<Item = Value<'v>>) -> Result<(), String> {
        let cells: Vec<Cell> =
            values.into_iter().map(|it| self.grid.store(it, self.budget)).collect::<Result<_, _>>()?;
        self.entries += 1;
        self.grid.push_row(self.entries, &cells, self.budget)
    }

    /// A row for each level of the columns' names, after as many blank cells as the index has levels.
    fn header(&mut self, index_levels: usize, names: &[Vec<Value>]) -> Result<(), String> {
        for level in 0..names.iter().map(Vec::len).max().unwrap_or(0) {
            let cells = names.iter().map(|name| Value::trimmed(name.get(level).map_or("", |it| it.words())));
            let figures = names.iter().map(|name| name.get(level).copied().filter(|it| it.is_figure()));
            let cells = figures.zip(cells).map(|(figure, text)| figure.unwrap_or(text));
            self.row(std::iter::repeat_n(Value::Empty, index_levels).chain(cells))?;
        }
        (self.grid.origin, self.entries) = (Origin::Json { header_rows: self.grid.height() }, 0);
        Ok(())
    }

    /// A row for each value: the keys on the way down, then the cells at the end.
    fn nested<'j>(&mut self, json: Json<'j>, path: &mut Vec<Value<'j>>) -> Result<(), String> {
        if let Some(value) = json.plain() {
            return self.row(path.iter().copied().chain([value]));
        }
        for (key, inner) in json.fields() {
            let depth = path.len();
            path.extend(labels(key));
            self.nested(inner, path)?;
            path.truncate(depth);
        }
        json.items().try_for_each(|item| self.row(path.iter().copied().chain(keyed(item))))
    }

    fn records<'j>(
        &mut self,
        records: impl Iterator<Item = (Option<&'j str>, Json<'j>)> + Clone,
    ) -> Result<(), String> {
        const NOT_FLAT: &str = "its entries must all be flat objects, with no key twice";
        let (mut columns, mut names) = (HashMap::new(), Vec::new());
        for (key, _) in records.clone().flat_map(|(_, record)| record.fields()) {
            columns.entry(key).or_insert_with(|| {
                names.push(labels(key));
                names.len() - 1
            });
        }
        let index_levels = records.clone().next().and_then(|it| it.0).map_or(0, |key| parts(key).len());
        self.budget.has_room_for(records.clone().count().saturating_mul(names.len()))?;
        self.header(index_levels, &names)?;
        for (key, record) in records {
            let mut cells = vec![None; names.len()];
            let lists: Vec<_> =
                record.fields().filter_map(|(key, value)| listed(self.vocabulary, key, value)).collect();
            let mut lists = lists.iter().map(|list| Value::Text(list));
            for (key, value) in record.fields() {
                let list = || self.vocabulary.listing_at(key).and_then(|_| lists.next());
                let cell = value.plain().or_else(list).ok_or(NOT_FLAT)?;
                cells[columns[key]].replace(cell).map_or(Ok(()), |_| Err(NOT_FLAT))?;
            }
            record.is_object().then_some(()).ok_or(NOT_FLAT)?;
            let cells = cells.into_iter().map(|cell| cell.unwrap_or(Value::Empty));
            self.row(key.into_iter().flat_map(labels).chain(cells))?;
        }
        Ok(())
    }

    /// `orient="columns"`, or the lists of `to_dict("list")`.
    fn columns(&mut self, json: Json) -> Result<(), String> {
        let Some((_, first)) = json.fields().next() else { return Ok(()) };
        let index_levels = first.fields().next().map_or(0, |(key, _)| parts(key).len());
        self.header(index_levels, &json.fields().map(|(key, _)| labels(key)).collect::<Vec<_>>())?;
        let (mut keys, mut columns): (_, Vec<_>) = (first.fields(), json.fields().map(|it| cells_of(it.1)).collect());
        for _ in cells_of(first) {
            let cells = columns.iter_mut().map(|column| column.next().and_then(Json::plain).unwrap_or(Value::Empty));
            self.row(keys.next().into_iter().flat_map(|(key, _)| labels(key)).chain(cells))?;
        }
        Ok(())
    }

    /// `orient="split"`, of a frame or of a series.
    fn split(&mut self, json: Json, data: Json) -> Result<(), String> {
        let mut index = json.field("index").into_iter().flat_map(Json::items).map(flat).peekable();
        let of_series = || {
            vec![json.field("name").and_then(Json::plain).filter(|it| !it.is_empty()).unwrap_or(Value::Text("value"))]
        };
        let names: Vec<_> =
            json.field("columns").map_or_else(|| vec![of_series()], |it| it.items().map(flat).collect());
        self.header(index.peek().map_or(0, Vec::len), &names)?;
        data.items().try_for_each(|row| self.row(index.next().into_iter().flatten().chain(flat(row))))
    }
}

/// All that an item of a list holds, keys included, as in `[["Seattle", "Miami"], 1.8]`.
fn keyed(json: Json<'_>) -> Vec<Value<'_>> {
    let of_fields = json.fields().flat_map(|(key, inner)| labels(key).into_iter().chain(keyed(inner)));
    json.plain().into_iter().chain(json.items().flat_map(keyed)).chain(of_fields).collect()
}
