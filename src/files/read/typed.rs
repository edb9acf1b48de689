//! Turns cells into the fields of a model's data, and remembers where each entry came from.

use std::any::Any;
use std::collections::HashSet;
use std::marker::PhantomData;
use std::str::FromStr;

use lp_engine::schema::{Holds, ItemId, Kind, Schema};
use lp_engine::{Member, from_integer};

use super::layout::Entries;
use super::numbers::{self, Mark};
use super::sheet::{Cell, Sheet, Spot};
use super::wanted::Wanted;
use crate::__private::{Meaning, ParsedLabel};
use crate::data::{Key, LabelSource, Set, Table};

const NO_RESULT: &str = "this formula has no saved result\nhelp: open the workbook in a spreadsheet program and save it, or write the value";

/// Reads a label of a root whose type is the user's own.
pub type CustomParser = fn(ItemId, &str) -> ParsedLabel;

/// Hands the tables to generated code, field by field.
pub struct Reader<'r> {
    pub(super) schema: &'r Schema<'static>,
    pub(super) wanted: &'r [Wanted],
    pub(super) sheets: &'r [Sheet],
    /// Once a field is read, only the entries that it kept.
    pub(super) tables: Vec<Option<Entries>>,
    pub(super) marks: Vec<Option<Mark>>,
    pub(super) parse_custom: CustomParser,
    pub(super) problems: Vec<String>,
    /// The declarations with an entry that could not be read.
    pub(super) incomplete: HashSet<ItemId>,
}

struct Labels<'a, 'r> {
    reader: &'a mut Reader<'r>,
    wanted: &'a Wanted,
    spots: &'a [Spot],
}

impl LabelSource for Labels<'_, '_> {
    fn label<T: Member>(&mut self, column: usize) -> Option<T> {
        self.reader.label(self.wanted.id, self.wanted.indices[column].root, self.spots[column])
    }
}

impl<'r> Reader<'r> {
    fn refuse<T>(&mut self, id: ItemId, spot: Spot, what: &str) -> Option<T> {
        self.problems.push(format!("{}: {}: {what}", spot.place(self.sheets), self.schema.items[id].describe()));
        self.incomplete.insert(id);
        None
    }

    fn read_number(&self, spot: Spot) -> Result<f64, String> {
        numbers::read(spot.cell(self.sheets), self.marks[spot.sheet as usize], self.sheets[spot.sheet as usize].origin)
    }

    /// A label of a set's type.
    pub(crate) fn label<T: Member>(&mut self, id: ItemId, set: ItemId, spot: Spot) -> Option<T> {
        let (root, text) = (self.schema.items[set].roots[0], spot.cell(self.sheets).text());
        let (name, mut owned) = (self.schema.items[root].name, Some(text.to_string()));
        let parsed = if spot.cell(self.sheets).is_empty() {
            Err(format!("the label from `{name}` is missing"))
        } else if *spot.cell(self.sheets) == Cell::Formula {
            Err(NO_RESULT.to_owned())
        } else if let Some(label) = (&mut owned as &mut dyn Any).downcast_mut::<Option<T>>() {
            return label.take();
        } else if from_integer::<T>(0).is_some() {
            let whole = text
                .parse()
                .ok()
                .or_else(|| self.read_number(spot).ok().filter(|it| it.fract() == 0.0).map(|it| it as i128));
            let label = whole
                .and_then(|whole| from_integer::<T>(whole).filter(|label| lp_engine::as_integer(label) == Some(whole)));
            label.ok_or_else(|| format!("{text:?} is not a whole number that `{name}` can hold"))
        } else {
            (self.parse_custom)(root, &text)
                .and_then(|label| label.downcast().map(|label| *label).map_err(|_| String::new()))
        };
        parsed.or_else(|what| self.refuse(id, spot, &what).ok_or(())).ok()
    }

    /// A number that the parameter's type can hold.
    pub(crate) fn number<T>(&mut self, id: ItemId, spot: Spot, convert: impl Fn(f64) -> Option<T>) -> Option<T> {
        let (text, holds) = (spot.cell(self.sheets).text(), self.holds(id));
        let number = match &*text.to_lowercase() {
            _ if holds != Some(Holds::Whole(0.0, 1.0)) => self.read_number(spot),
            "true" | "yes" | "1" => Ok(1.0),
            "false" | "no" | "0" => Ok(0.0),
            _ => Err(format!("{text:?} is not one of true, false, yes, no, 1 and 0")),
        };
        let value = number.and_then(|number| {
            convert(number).ok_or_else(|| format!("{number} is not a whole number that its type can hold"))
        });
        value.or_else(|what| self.refuse(id, spot, &what).ok_or(())).ok()
    }

    pub(crate) fn holds(&self, id: ItemId) -> Option<Holds> {
        if let Kind::Parameter(parameter) = self.schema.items[id].kind { Some(parameter.holds) } else { None }
    }

    /// Keeps the entries of a declaration for which `read` gives something.
    fn read_entries<T>(
        &mut self,
        id: ItemId,
        mut read: impl FnMut(&mut Self, &'r Wanted, &[Spot], Option<Spot>) -> Option<T>,
    ) -> Vec<T> {
        let Some(at) = self.wanted.iter().position(|wanted| wanted.id == id) else { return Vec::new() };
        let (wanted, Some(table)) = (&self.wanted[at], self.tables[at].take()) else { return Vec::new() };
        let (arity, mut kept, mut found) = (
            wanted.indices.len(),
            Entries { wanted: at, sheet: table.sheet, is_matrix: table.is_matrix, ..Entries::default() },
            Vec::new(),
        );
        for entry in 0..table.labels.len().checked_div(arity).unwrap_or(table.values.len()) {
            let (labels, value) = (&table.labels[entry * arity..][..arity], table.values.get(entry).copied());
            if let Some(read) = read(self, wanted, labels, value) {
                kept.labels.extend(labels);
                kept.values.extend(value);
                found.push(read);
            }
        }
        self.tables[at] = Some(kept);
        found
    }

    /// An empty cell is no entry. It is an error unless the parameter has a default or may not range over that member.
    fn value<V, M: Meaning<V>>(&mut self, wanted: &Wanted, spot: Spot) -> Option<V> {
        let spans_all =
            self.schema.items[wanted.id].domain.iter().all(|set| matches!(self.schema.items[*set].kind, Kind::Root(_)));
        match spot.cell(self.sheets) {
            Cell::Empty if wanted.has_default || !spans_all => None,
            Cell::Empty => self.refuse(
                wanted.id,
                spot,
                "the value is missing\nhelp: an empty cell is not zero; write the value, or declare a `default`",
            ),
            Cell::Formula => self.refuse(wanted.id, spot, NO_RESULT),
            _ => M::read(self, wanted.id, spot),
        }
    }

    pub fn set<K: Key>(&mut self, id: ItemId) -> Option<Set<K>> {
        let members = self.read_entries(id, |reader, wanted, spots, _| K::read(&mut Labels { reader, wanted, spots }));
        Some(Set { members: members.into() })
    }

    pub fn table<K: Key, V: Clone, M: Meaning<V>>(&mut self, id: ItemId, _: M) -> Option<Table<K, V>> {
        let entries = self.read_entries(id, |reader, wanted, spots, spot| {
            let value = reader.value::<V, M>(wanted, spot?)?;
            Some((K::read(&mut Labels { reader, wanted, spots })?, value))
        });
        Some(Table::from_entries(entries))
    }

    pub fn optional<V, M: Meaning<V>>(&mut self, id: ItemId, _: M) -> Option<Option<V>> {
        Some(self.read_entries(id, |reader, wanted, _, spot| reader.value::<V, M>(wanted, spot?)).pop())
    }

    /// One that is missing has been reported. Something stands in for it, so that the other faults are found too.
    pub fn scalar<V, M: Meaning<V>>(&mut self, id: ItemId, meaning: M) -> Option<V> {
        self.optional(id, meaning)?.or_else(M::stand_in)
    }
}

/// Finds out, in generated code, whether a type has `FromStr`: a method on the value wins over one on its reference.
pub struct Probe<T>(pub PhantomData<T>);

pub trait WithFromStr<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel;
}

pub trait WithoutFromStr<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel;
}

fn among<T: Member>(text: &str, listed: &[T]) -> Option<Box<dyn Any>> {
    listed.iter().find(|member| member.to_string() == text).map(|member| Box::new(member.clone()) as _)
}

impl<T: Member + FromStr> WithFromStr<T> for Probe<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel {
        let parsed = among(text, listed).or_else(|| Some(Box::new(text.parse::<T>().ok()?)));
        parsed.ok_or_else(|| format!("{text:?} is not a `{}`", std::any::type_name::<T>()))
    }
}

impl<T: Member> WithoutFromStr<T> for &Probe<T> {
    fn parse(&self, text: &str, listed: &[T]) -> ParsedLabel {
        among(text, listed).ok_or_else(|| match listed.is_empty() {
            true => {
                format!("labels of type `{}` can be read only if it implements `FromStr`", std::any::type_name::<T>())
            }
            false => format!(
                "{text:?} is not one of {}",
                lp_engine::sentence_list(listed.iter().map(T::to_string), listed.len(), 8)
            ),
        })
    }
}
