//! What a model asks of its files, and how names in them are matched.

use lp_engine::schema::{Holds, ItemId, Kind, Schema, Source};

/// A set or parameter that has a field in the data.
pub struct Wanted {
    pub id: ItemId,
    pub name: &'static str,
    /// What a file's name or header is compared with.
    pub key: String,
    pub indices: Vec<Index>,
    /// What a parameter holds.
    pub holds: Option<Holds>,
    pub has_default: bool,
}

pub struct Index {
    pub root: ItemId,
    /// The names of its root and of its own set.
    pub names: [&'static str; 2],
    pub is_integer: bool,
}

/// A name in lower case, without spaces, punctuation or a unit in brackets.
pub fn key(text: &str) -> String {
    let name = text.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a header names a set, in the plural or the singular, perhaps with a number after it.
pub fn names_set(header: &str, set: &str) -> bool {
    let (header, set) = (key(header), key(set));
    let stem = |word: &str| word.trim_end_matches('s').trim_end_matches('e').trim_end_matches(['i', 'y']).to_owned();
    let unnumbered = header.trim_end_matches(|letter: char| letter.is_ascii_digit());
    !header.is_empty() && (header == set || unnumbered == set || (set.len() > 3 && stem(&header) == stem(&set)))
}

impl Index {
    pub fn is_named(&self, header: &str) -> bool {
        self.names.iter().any(|name| names_set(header, name))
    }
}

pub fn indices(schema: &Schema<'static>, id: ItemId) -> Vec<Index> {
    let item = &schema.items[id];
    let own_sets = item.domain.iter().flat_map(|set| match schema.items[*set] {
        set if set.roots.len() == 1 && !set.hidden => vec![Some(set.name)],
        set => vec![None; set.roots.len()],
    });
    let index = |(root, own): (&ItemId, Option<&'static str>)| {
        let name = if schema.items[*root].hidden { "index" } else { schema.items[*root].name };
        Index { root: *root, names: [name, own.unwrap_or(name)], is_integer: schema.items[*root].has_integer_labels }
    };
    item.roots.iter().zip(own_sets.chain(std::iter::repeat(None))).map(index).collect()
}

pub fn all(schema: &Schema<'static>) -> Vec<Wanted> {
    let wanted = |(id, item): (ItemId, &lp_engine::schema::Item<'static>)| {
        let (holds, has_default) = match item.kind {
            Kind::Parameter(parameter) if matches!(parameter.source, Source::Given) => {
                (Some(parameter.holds), parameter.default.is_some())
            }
            _ => (None, false),
        };
        Wanted { id, name: item.name, key: key(item.name), indices: indices(schema, id), holds, has_default }
    };
    schema.items.iter().enumerate().filter(|(_, item)| item.is_open).map(wanted).collect()
}

impl Wanted {
    pub fn is_scalar(&self) -> bool {
        self.indices.is_empty()
    }

    pub fn holds_numbers(&self) -> bool {
        !matches!(self.holds, None | Some(Holds::Member(_) | Holds::Whole(0.0, 1.0)))
    }

    /// A workbook cuts the names of its sheets at 31 letters.
    pub fn names_sheet(&self, sheet: &str) -> bool {
        let is_cut = sheet.chars().count() == 31 && self.key.starts_with(&key(sheet));
        key(sheet) == self.key || is_cut
    }
}
