//! Turns cells into the fields of a model's data, and remembers where each entry came from.

use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;

use lp_engine::schema::{Constant, Holds, ItemId};
use lp_engine::{Member, from_integer};

use super::bind::{Binding, Label, List, Reading};
use super::findings::Findings;
use super::notation::Notation;
use super::readable::{ParsedLabel, ReadValue};
use super::source::Value;
use super::text::dates::Moment;
use super::text::{numbers, quoted};
use super::wanted::{Vocabulary, Wanted};
use crate::data::{Key, LabelSource, Set, Table};
use crate::files::DEFAULT_MARK;

const NO_RESULT: &str = "this formula has no saved result\nhelp: open the workbook in a spreadsheet program, recalculate and save it, or write the value";

/// Hands the tables to generated code, field by field.
pub struct Reader<'r> {
    pub(super) vocabulary: &'r Vocabulary,
    pub(super) binding: &'r Binding<'r>,
    pub(super) notations: Vec<Notation>,
    /// Reads a label of a root whose type is the user's own.
    pub(super) parse_custom: fn(ItemId, &str) -> ParsedLabel,
    pub(super) findings: Findings,
    /// By wanted declaration, the entries that its field has.
    pub(super) kept: Vec<Vec<u32>>,
    /// By wanted declaration, whether an entry could not be read.
    pub(super) is_incomplete: Vec<bool>,
}

/// A cell on its way into the field of a wanted declaration.
#[derive(Clone, Copy)]
pub struct Cell<'r> {
    wanted: usize,
    label: Label<'r>,
}

struct Labels<'a, 'r, F> {
    reader: &'a mut Reader<'r>,
    wanted: usize,
    label: F,
}

impl<'r, F: Fn(usize) -> Label<'r>> LabelSource for Labels<'_, 'r, F> {
    fn label<T: Member>(&mut self, column: usize) -> Option<T> {
        let root = self.reader.vocabulary.wanted[self.wanted].indices[column].root;
        self.reader.label(root, Cell { wanted: self.wanted, label: (self.label)(column) })
    }
}

impl<'r> Reader<'r> {
    fn wanted(&self, cell: Cell) -> &'r Wanted {
        &self.vocabulary.wanted[cell.wanted]
    }

    fn refuse<T>(&mut self, cell: Cell, kind: &'static str, what: impl FnOnce() -> String) -> Option<T> {
        self.findings
            .faults
            .add(kind, || format!("{}: {}: {}", cell.label.place(), self.vocabulary.describe(cell.wanted), what()));
        self.is_incomplete[cell.wanted] = true;
        None
    }

    fn warn(&mut self, cell: Cell, kind: &'static str, what: &str) {
        self.findings
            .warnings
            .add(kind, || format!("{}: {}: {what}", cell.label.place(), self.vocabulary.describe(cell.wanted)));
    }

    fn real(&mut self, cell: Cell) -> Result<f64, String> {
        let text = match cell.label.value() {
            Value::Number(number) => return Ok(number),
            other => other.text(),
        };
        let (number, doubt) = self.notations[cell.wanted].read(&text, cell.label.grid.origin)?;
        doubt.inspect(|doubt| self.warn(cell, "numbers whose decimal mark is open", doubt));
        Ok(number)
    }

    fn label<T: Member>(&mut self, root: ItemId, cell: Cell<'r>) -> Option<T> {
        let (name, value) = (self.vocabulary.schema.items[root].name, cell.label.value());
        let parsed = if value.is_empty() {
            return self.refuse(cell, "missing labels", || format!("the label from `{name}` is missing"));
        } else if value == Value::Unsaved {
            return self.refuse(cell, "formulas with no result", || NO_RESULT.to_owned());
        } else if from_integer::<T>(0).is_some() {
            let exact = if let Value::Numeral(text) = value { text.parse().ok() } else { None };
            let is_whole = |number: &f64| number.fract() == 0.0 && !numbers::is_dash(&value.text());
            let whole = exact.or_else(|| self.real(cell).ok().filter(is_whole).map(|it| it as i128));
            let label = whole
                .and_then(|whole| from_integer::<T>(whole).filter(|label| lp_engine::as_integer(label) == Some(whole)));
            label.ok_or_else(|| format!("{} is not a whole number that `{name}` can hold", quoted(&value.text())))
        } else {
            let mut text = Some(self.binding.members.respell(root, value.text()).into_owned());
            if let Some(label) = (&mut text as &mut dyn Any).downcast_mut::<Option<T>>() {
                return label.take();
            }
            let text = text.unwrap_or_default();
            let as_date = |error| {
                Moment::parse(&text, None).and_then(|it| (self.parse_custom)(root, &it.to_string()).ok()).ok_or(error)
            };
            let label = (self.parse_custom)(root, &text).or_else(as_date).map_err(lp_core::harmless);
            label.and_then(|label| label.downcast().map(|label| *label).map_err(|_| String::new()))
        };
        parsed.map_or_else(|what| self.refuse(cell, "labels of the wrong type", || what), Some)
    }

    /// The value of a parameter that holds members.
    pub(crate) fn member<T: Member>(&mut self, cell: Cell<'r>) -> Option<T> {
        let Some(Holds::Member(set)) = self.wanted(cell).holds else { return None };
        self.label(self.vocabulary.schema.items[set].roots[0], cell)
    }

    /// A number that the parameter's type can hold.
    pub(crate) fn number<T>(&mut self, cell: Cell, convert: impl Fn(f64) -> Option<T>) -> Option<T> {
        let (wanted, value) = (self.wanted(cell), cell.label.value());
        let number = match value {
            _ if wanted.is_flag() => match &*value.text().to_lowercase() {
                "true" | "yes" | "1" | "1.0" => Ok(1.0),
                "false" | "no" | "0" | "0.0" => Ok(0.0),
                _ => Err(format!("{} is not one of true, false, yes, no, 1 and 0", quoted(&value.text()))),
            },
            _ => self.real(cell),
        };
        if number == Ok(0.0) {
            self.check_zero(cell)?;
        }
        let value = number
            .and_then(|it| convert(it).ok_or_else(|| format!("{it} is not a whole number that its type can hold")));
        value.map_or_else(|what| self.refuse(cell, "values that cannot be read", || what), Some)
    }

    /// A dash is zero in accounts, but elsewhere also "no limit" and "no such route". A formula's 0 may be no result.
    fn check_zero(&mut self, cell: Cell) -> Option<()> {
        let wanted = self.wanted(cell);
        if cell.label.grid.is_doubtful_zero(cell.label.spot) {
            let what = "this formula's saved result is 0, which a program may have put there without computing it\nhelp: recalculate the workbook and save it, or write the value";
            self.warn(cell, "formulas whose result is in doubt", what);
        } else if matches!(cell.label.value(), Value::Numeral(text) if numbers::is_dash(text)) {
            let meaning = match wanted.default {
                Some(Constant::Number(0.0) | Constant::Integer(0)) => return Some(()),
                Some(_) => "the default",
                None if !wanted.spans_roots => "no entry",
                None if wanted.indices.len() < 2 => return Some(()),
                None => {
                    self.warn(cell, "dashes", "this dash is taken as 0\nhelp: write 0 if that is meant");
                    return Some(());
                }
            };
            return self.refuse(cell, "dashes", || {
                format!("this dash could be 0 or {meaning}\nhelp: write 0, or leave the cell empty")
            });
        }
        Some(())
    }

    /// An empty cell is no entry. It is an error unless the parameter has a default or may not range over that member.
    fn value<V, M: ReadValue<V>>(&mut self, cell: Cell<'r>) -> Option<V> {
        let wanted = self.wanted(cell);
        let is_unlimited_by_default = matches!(wanted.default, Some(Constant::Number(limit)) if limit.is_infinite());
        let is_missing = match cell.label.value() {
            Value::Text(DEFAULT_MARK) if wanted.default.is_some() => return None,
            Value::Text(text) if is_unlimited_by_default && numbers::is_no_limit(text) => return None,
            Value::Text(text) => numbers::is_missing(text) && !matches!(wanted.holds, Some(Holds::Member(_))),
            Value::Unsaved => return self.refuse(cell, "formulas with no result", || NO_RESULT.to_owned()),
            value => value.is_empty(),
        };
        match wanted.default {
            _ if !is_missing => return M::read(self, cell),
            Some(_) if wanted.is_scalar() && cell.label.grid.fixed_header_rows().is_none() => {
                self.warn(
                    cell,
                    "blank values",
                    &format!("the value is blank, so the default is taken\nhelp: write the value, or `{DEFAULT_MARK}`"),
                );
            }
            None if wanted.spans_roots => {
                let what =
                    "the value is missing\nhelp: an empty cell is not zero; write the value, or declare a `default`";
                return self.refuse(cell, "missing values", || what.to_owned());
            }
            _ => {}
        }
        None
    }

    fn reading(&self, id: ItemId) -> Option<&'r Reading<'r>> {
        self.binding.readings[self.vocabulary.position(id)?].as_ref()
    }

    pub fn set<K: Key>(&mut self, id: ItemId) -> Option<Set<K>> {
        let (wanted, mut members) = (self.vocabulary.position(id)?, Vec::new());
        let Some(List { labels, .. }) = &self.binding.members.lists[wanted] else { return Some(Set::default()) };
        for (entry, tuple) in (0..).zip(labels.chunks_exact(K::ARITY)) {
            if let Some(member) = K::read(&mut Labels { reader: self, wanted, label: |at: usize| tuple[at] }) {
                self.kept[wanted].push(entry);
                members.push(member);
            }
        }
        Some(Set::from_members(members))
    }

    pub fn table<K: Key, V: Clone, M: ReadValue<V>>(&mut self, id: ItemId, _: M) -> Option<Table<K, V>> {
        let Some(reading) = self.reading(id) else { return Some(Table::new()) };
        let (wanted, grid, sifted) = (reading.wanted, reading.grid, without_repeats(reading));
        let entries = (0..reading.entries()).filter(|entry| sifted.as_ref().is_none_or(|is_kept| is_kept[*entry]));
        let is_sparse = !self.vocabulary.wanted[wanted].spans_roots;
        let entries = entries.filter(|entry| !(is_sparse && reading.is_dash_on_diagonal(*entry)));
        Some(Table::from_entries(entries.filter_map(|entry| {
            let value = self.value::<V, M>(Cell { wanted, label: Label::new(grid, reading.value_spot(entry)) })?;
            let label = |at: usize| Label::new(grid, reading.label_spot(entry, at));
            let key = K::read(&mut Labels { reader: self, wanted, label })?;
            self.kept[wanted].push(entry as u32);
            Some((key, value))
        })))
    }

    pub fn optional<V, M: ReadValue<V>>(&mut self, id: ItemId, _: M) -> Option<Option<V>> {
        let Some(reading) = self.reading(id) else { return Some(None) };
        let wanted = reading.wanted;
        if reading.entries() == 0 {
            self.is_incomplete[wanted] = self.vocabulary.wanted[wanted].default.is_none();
            if self.is_incomplete[wanted] {
                let message =
                    || format!("{}: {}: the value is missing", reading.grid.source, self.vocabulary.describe(wanted));
                self.findings.faults.add("missing values", message);
            }
            return Some(None);
        }
        let value = self.value::<V, M>(Cell { wanted, label: Label::new(reading.grid, reading.value_spot(0)) });
        self.kept[wanted].extend(value.is_some().then_some(0));
        Some(value)
    }

    /// One that is missing has been reported. Something stands in for it, so that the other faults are found too.
    pub fn scalar<V, M: ReadValue<V>>(&mut self, id: ItemId, meaning: M) -> Option<V> {
        self.optional(id, meaning)?.or_else(M::stand_in)
    }
}

/// Where entries come again in several rows, which to keep: the first with a value, and any that contradict it.
fn without_repeats(reading: &Reading) -> Option<Vec<bool>> {
    let labels =
        |entry| (0..reading.axes.len()).map(|at| reading.grid.at(reading.label_spot(entry, at)).text()).collect();
    let (mut firsts, mut is_kept) =
        (HashMap::<Vec<Cow<str>>, usize>::new(), reading.repeats.then(|| vec![false; reading.entries()])?);
    for entry in 0..reading.entries() {
        let first = firsts.entry(labels(entry)).or_insert(entry);
        if reading.has_value(entry) && !reading.has_value(*first) {
            is_kept[std::mem::replace(first, entry)] = false;
        }
        is_kept[entry] = *first == entry || reading.has_value(entry) && reading.value(entry) != reading.value(*first);
    }
    Some(is_kept)
}
