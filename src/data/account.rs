//! The account of a reading: where each set and parameter came from, and what in the files was not used.

#![cfg_attr(not(feature = "files"), allow(dead_code, reason = "only the reader makes one"))]

use std::fmt::{self, Display, Formatter};
use std::path::PathBuf;
use std::sync::Arc;

use lp_engine::count;
use lp_engine::schema::Schema;

/// `Display` lists this many things that were not used.
const MOST_LISTED: usize = 40;

/// What was read from a model's data files, and what was not.
///
/// It comes from the `read_with_account` of a model's data. `Display` prints the inputs and the first 40
/// things that were not used; with `{:#}` it prints all. It leaves the warnings to you.
#[derive(Clone)]
pub struct Account(Arc<Shared>);

struct Shared {
    schema: &'static Schema<'static>,
    /// Those that gave the model something.
    files: Vec<PathBuf>,
    inputs: Vec<Input>,
    unused: Vec<Unused>,
    warnings: Vec<Warning>,
}

/// Where one set or parameter came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    name: &'static str,
    is_set: bool,
    source: Option<String>,
    entries: usize,
    defaults: usize,
}

/// A file, table, column or row that gave the model nothing. It displays as `place: what`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unused {
    kind: UnusedKind,
    place: String,
    what: String,
}

/// The kind of thing that was not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnusedKind {
    /// A file in the folder that was not read.
    File,
    /// A whole table, or a block of figures in one.
    Table,
    /// A column of a table that was used.
    Column,
    /// A row of a table that was used, such as a title, a note or a total.
    Row,
}

/// Something in a model's data that may not be what its author meant. It displays as its place, its cause and its mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    message: String,
}

impl Account {
    pub(crate) fn new(
        schema: &'static Schema<'static>,
        files: Vec<PathBuf>,
        inputs: Vec<Input>,
        unused: Vec<Unused>,
        warnings: Vec<Warning>,
    ) -> Self {
        Self(Arc::new(Shared { schema, files, inputs, unused, warnings }))
    }

    /// Each set and parameter that the data has a field for, in declaration order.
    pub fn inputs(&self) -> &[Input] {
        &self.0.inputs
    }

    /// Each file, table, column and row that was not used.
    pub fn unused(&self) -> &[Unused] {
        &self.0.unused
    }

    /// What is suspicious in the account.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn schema(&self) -> &'static Schema<'static> {
        self.0.schema
    }

    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Input {
    pub(crate) fn new(
        name: &'static str,
        is_set: bool,
        source: Option<String>,
        entries: usize,
        defaults: usize,
    ) -> Self {
        Self { name, is_set, source, entries, defaults }
    }

    /// Its name in the model.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Its file and cells, or the tables whose labels a set took, in words that may change.
    /// A parameter that the files do not have has none.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// The number of members or values that were read.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// The number of entries that took the default.
    pub fn defaults(&self) -> usize {
        self.defaults
    }
}

impl Unused {
    pub(crate) fn new(kind: UnusedKind, place: String, what: String) -> Self {
        Self { kind, place, what }
    }

    /// What kind of thing it is.
    pub fn kind(&self) -> UnusedKind {
        self.kind
    }

    /// Where it is, in words that may change.
    pub fn place(&self) -> &str {
        &self.place
    }

    pub(crate) fn what(&self) -> &str {
        &self.what
    }
}

impl Warning {
    pub(crate) fn new(message: String) -> Self {
        Self { message }
    }
}

impl Display for Warning {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl Display for Unused {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.place, self.what)
    }
}

impl Display for Account {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let width = self.inputs().iter().map(|input| input.name.chars().count()).max().unwrap_or(0);
        write!(out, "{:6}{:width$}  {:>10}  {:>10}  source", "", "", "entries", "defaults")?;
        for input in self.inputs() {
            let (keyword, source) = (if input.is_set { "set" } else { "param" }, input.source().unwrap_or("none"));
            let defaults = if input.defaults > 0 { count(input.defaults, "", "") } else { String::new() };
            write!(
                out,
                "\n{keyword:6}{:width$}  {:>10}  {defaults:>10}  {source}",
                input.name,
                count(input.entries, "", "")
            )?;
        }
        let shown = if out.alternate() { usize::MAX } else { MOST_LISTED };
        out.write_str(if self.unused().is_empty() { "\n\nEverything was used." } else { "\n\nNot used:" })?;
        self.unused().iter().take(shown).try_for_each(|unused| write!(out, "\n  {unused}"))?;
        match self.unused().len().saturating_sub(shown) {
            0 => Ok(()),
            more => write!(out, "\n  and {}", count(more, "more", "more")),
        }
    }
}

impl fmt::Debug for Account {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Shared { inputs, unused, warnings, .. } = &*self.0;
        out.debug_struct("Account").field("inputs", inputs).field("unused", unused).field("warnings", warnings).finish()
    }
}
