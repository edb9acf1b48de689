//! What reading asks of a model's data type, and of the values in it.

use std::any::Any;

use lp_engine::Member;
use lp_engine::schema::ItemId;

use super::typed::{Cell, Reader};
use crate::data::fields::{Data, OfMembers, OfNumbers};
use crate::data::numbers::{FromWhole, Number};

pub type ParsedLabel = Result<Box<dyn Any>, String>;

pub trait Readable: Data {
    /// Takes each field from the tables of a file.
    fn from_tables(reader: &mut Reader) -> Option<Self>;
    /// Reads a label of a root whose type is the user's own.
    fn parse_label(root: ItemId, text: &str) -> ParsedLabel;
}

/// Reads a parameter's values of type `V`, as numbers or as members of a set.
pub trait ReadValue<V> {
    fn read<'r>(reader: &mut Reader<'r>, cell: Cell<'r>) -> Option<V>;
    /// What takes the place of a value that is missing, while the other faults are looked for.
    fn stand_in() -> Option<V>;
}

impl<V: Number + FromWhole + 'static> ReadValue<V> for OfNumbers {
    fn read<'r>(reader: &mut Reader<'r>, cell: Cell<'r>) -> Option<V> {
        reader.number(cell, V::from_whole)
    }

    fn stand_in() -> Option<V> {
        V::from_whole(0.0)
    }
}

impl<V: Member> ReadValue<V> for OfMembers {
    fn read<'r>(reader: &mut Reader<'r>, cell: Cell<'r>) -> Option<V> {
        reader.member(cell)
    }

    fn stand_in() -> Option<V> {
        lp_engine::from_integer(0).or_else(|| (&String::new() as &dyn Any).downcast_ref().cloned())
    }
}
