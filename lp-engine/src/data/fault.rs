//! What can be wrong with a model's data.

use std::fmt;

use lp_core::harmless;

use crate::schema::{ItemId, Schema};
use crate::text::count;

/// The most rows, columns, nonzeros or members of one declaration that a model may have, unless it asks for more.
pub const DEFAULT_SIZE_LIMIT: usize = 100_000_000;

/// Positions are `u32`, and the last value stands for "absent".
pub(crate) const HARD_SIZE_LIMIT: usize = u32::MAX as usize - 1;

/// The outcome of a loop.
pub type Step = Result<(), Box<Fault>>;

/// One thing wrong with one declaration.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault {
    /// The declaration.
    pub item: ItemId,
    /// The part of it.
    pub place: Place,
    /// What is wrong, with the declaration and the member.
    pub message: String,
    /// How to mend it, or nothing.
    pub help: String,
    /// If a label is not in its set, the details.
    pub non_member: Option<NonMember>,
}

/// A label that is not in its set.
#[derive(Debug, Clone, PartialEq)]
pub struct NonMember {
    /// The name of the set.
    pub set: String,
    /// The labels of the whole entry, if it has others.
    pub entry: Option<String>,
}

/// The part of a declaration that a fault is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// All of it.
    Whole,
    /// Its size, which is past the limit.
    Size,
    /// A site of the schema.
    Site(usize),
    /// A label, counted over all the labels of all its entries.
    Label(usize),
    /// The value of an entry.
    Value(usize),
    /// Its default.
    Default,
}

impl Fault {
    /// A fault whose declaration the builder fills in. Its message and its help are a line each, whatever labels they
    /// quote.
    pub fn new(place: Place, message: impl Into<String>, help: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            item: 0,
            place,
            message: harmless(message.into()),
            help: harmless(help.into()),
            non_member: None,
        })
    }

    /// This fault with its declaration.
    pub(crate) fn of(&self, item: ItemId, schema: &Schema) -> Self {
        let subject = schema.items[item].describe();
        let is_named = self.message.starts_with(&subject);
        let message = if is_named { self.message.clone() } else { format!("{subject}: {}", self.message) };
        Self { item, message, ..self.clone() }
    }

    /// The message, with the entry that it is about.
    pub fn statement(&self) -> String {
        match self.non_member.as_ref().and_then(|it| it.entry.as_ref()) {
            Some(entry) => format!("{}, in the entry {}", self.message, harmless(entry)),
            None => self.message.clone(),
        }
    }

    /// The fault of a declaration that is past the size limit.
    pub fn too_large(size: &str, limit: usize) -> Box<Self> {
        let help = if limit < HARD_SIZE_LIMIT {
            "if the machine has the memory, raise the limit by building the model with `with_size_limit`"
        } else {
            "positions are 32-bit numbers, so the limit cannot be raised"
        };
        Self::new(Place::Size, format!("too large: {size}, and the limit is {}", count(limit, "", "")), help)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.statement())?;
        if self.help.is_empty() { Ok(()) } else { write!(out, "\nhelp: {}", self.help) }
    }
}

/// The faults of one declaration. Only the first few are put into words.
#[derive(Default)]
pub(crate) struct Faults {
    worded: Vec<Fault>,
    others: usize,
}

impl Faults {
    const MOST_WORDED: usize = 10;

    #[cold]
    pub fn add(&mut self, fault: impl FnOnce() -> Box<Fault>) {
        if self.worded.len() < Self::MOST_WORDED {
            self.worded.push(*fault());
        } else {
            self.others += 1;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.worded.is_empty()
    }

    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }

    pub fn into_vec(mut self) -> Vec<Fault> {
        if self.others > 0 {
            self.worded.push(*Fault::new(Place::Whole, count(self.others, "more fault", "more faults"), ""));
        }
        self.worded
    }
}

impl From<Box<Fault>> for Faults {
    fn from(fault: Box<Fault>) -> Self {
        Self { worded: vec![*fault], others: 0 }
    }
}
