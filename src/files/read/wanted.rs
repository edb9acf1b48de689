//! What a model asks of its files, and how names in them are matched.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use lp_engine::schema::{Constant, Holds, ItemId, Kind, Root, Schema, Source, Subset};

use super::text::names::{self, Likeness, Role, key, names_set};
use super::text::units;
pub use crate::files::indices::Index;
use crate::files::indices::{indices, keys, own_name};

/// A set or parameter that has a field in the data.
pub struct Wanted {
    pub id: ItemId,
    pub name: &'static str,
    pub indices: Vec<Index>,
    /// How many of them are the indices of an indexed set. The others are the parts of its members.
    pub keys: usize,
    /// What a parameter holds.
    pub holds: Option<Holds>,
    /// That of a set is the hidden set that it is if it is left out.
    pub default: Option<Constant<'static>>,
    /// Its declared unit, or nothing.
    pub unit: &'static str,
    /// Whether it ranges over whole root sets, so that every label of theirs needs a value.
    pub spans_roots: bool,
}

impl Index {
    pub fn is_named(&self, header: &str) -> bool {
        self.names.iter().any(|name| names_set(header, name))
    }
}

impl Wanted {
    pub fn is_set(&self) -> bool {
        self.holds.is_none()
    }

    /// The use of a part that it is in.
    pub fn owner(&self) -> Option<&'static str> {
        self.name.rsplit_once('.').map(|(owner, _)| owner)
    }

    /// Whether a table that is named after a use of a part may hold it.
    pub fn suits(&self, scope: Option<&str>) -> bool {
        let is_within = |scope: &str| self.name.strip_prefix(scope).is_some_and(|rest| rest.starts_with('.'));
        self.owner().is_none() || scope.is_none_or(is_within)
    }

    pub fn is_scalar(&self) -> bool {
        self.indices.is_empty()
    }

    pub fn is_indexed_parameter(&self) -> bool {
        !self.is_set() && !self.is_scalar()
    }

    /// Whether it is an indexed set of single members, which one column can hold.
    pub fn is_listing(&self) -> bool {
        self.keys > 0 && self.indices.len() == self.keys + 1
    }

    /// Whether it is a subset, which a column of flags can pick out of its table.
    pub fn is_subset(&self) -> bool {
        self.is_set() && self.keys == 0 && self.indices[0].root != self.id
    }

    /// The index of an indexed set and the place of its members, if both are from one set.
    pub fn relation(&self) -> Option<[usize; 2]> {
        let member = self.indices.iter().position(|index| index.is_listed)?;
        Some([self.indices[..member].iter().rposition(|key| key.root == self.indices[member].root)?, member])
    }

    pub fn is_flag(&self) -> bool {
        self.holds == Some(Holds::Whole(0.0, 1.0))
    }

    pub fn holds_numbers(&self) -> bool {
        matches!(self.holds, Some(Holds::Real | Holds::Whole(..))) && !self.is_flag()
    }

    pub fn likeness(&self, text: &str) -> Option<Likeness> {
        let sets: Vec<&str> = self.indices.iter().flat_map(|index| index.names).collect();
        // A set has no unit, so `Machine hours` is something else than `Machines`.
        let own = names::words(self.name);
        let has_unit = || {
            names::words(text)
                .iter()
                .any(|word| units::is_unit(word) && !own.iter().any(|it| names::stem(it) == names::stem(word)))
        };
        let in_part = |text: &str| names::likeness(text, own_name(self.name), &sets);
        let likeness = match (self.owner(), text.rsplit_once('.')) {
            (None, _) => names::likeness(text, self.name, &sets),
            (Some(owner), Some((before, last))) if key(before) == key(owner) => in_part(last),
            // The name that it has in its part says less than the whole.
            _ => names::likeness(text, self.name, &sets).max(in_part(text).map(|it| it.min(Likeness::Padded))),
        }?;
        Some(if self.is_set() && has_unit() { likeness.min(Likeness::Qualified) } else { likeness })
    }
}

/// The names that a model gives meaning to.
pub struct Vocabulary {
    pub schema: &'static Schema<'static>,
    pub wanted: Vec<Wanted>,
    by_key: HashMap<String, Vec<usize>>,
    /// The same by the names that they have inside their parts.
    by_inner_key: HashMap<String, Vec<usize>>,
    /// The uses of parts that have data, each with the number of its own indices.
    uses: Vec<(&'static str, usize)>,
    /// The keys and stems of all sets, also those that the model lists or derives.
    sets: HashSet<String>,
}

impl Vocabulary {
    pub fn new(schema: &'static Schema<'static>) -> Self {
        let (mut wanted, mut by_key, mut sets) = (Vec::new(), HashMap::<_, Vec<_>>::new(), HashSet::new());
        let (mut by_inner_key, mut uses) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (id, item) in schema.items.iter().enumerate() {
            if matches!(item.kind, Kind::Root(_) | Kind::Subset(_)) && !item.hidden {
                sets.insert(names::stem(&key(own_name(item.name))).to_owned());
            }
            if !item.is_open {
                continue;
            }
            let (holds, default) = match item.kind {
                Kind::Parameter(it) if matches!(it.source, Source::Given) => (Some(it.holds), it.default),
                _ => (None, item.default_set.map(Constant::Item)),
            };
            let spans_roots = item.domain.iter().all(|set| matches!(schema.items[*set].kind, Kind::Root(_)));
            by_key.entry(key(item.name)).or_default().push(wanted.len());
            for ((dot, _), count) in item.name.match_indices('.').zip(item.path_indices) {
                by_inner_key.entry(key(&item.name[dot..])).or_default().push(wanted.len());
                uses.push((&item.name[..dot], *count));
            }
            let (name, unit, indices) = (item.name, item.unit, indices(schema, id));
            wanted.push(Wanted { id, name, indices, keys: keys(schema, item), holds, default, unit, spans_roots });
        }
        uses.sort_unstable();
        uses.dedup();
        Self { schema, wanted, by_key, by_inner_key, uses, sets }
    }

    fn by_whole_name(&self, text: &str, test: &impl Fn(&Wanted) -> bool) -> Option<usize> {
        let alike = self.by_key.get(&key(text))?.iter().copied().filter(|at| test(&self.wanted[*at]));
        // Two names may differ only in their case.
        alike.min_by_key(|at| self.wanted[*at].name != text.trim_end_matches('_'))
    }

    fn by_inner_name(&self, text: &str, test: impl Fn(&Wanted) -> bool) -> impl Iterator<Item = usize> {
        let alike = (!self.uses.is_empty()).then(|| self.by_inner_key.get(&key(text))).flatten();
        alike.into_iter().flatten().copied().filter(move |at| test(&self.wanted[*at]))
    }

    /// A declaration that a text may mean, which is enough to tell a heading from a label.
    fn find(&self, text: &str, test: impl Fn(&Wanted) -> bool) -> Option<usize> {
        self.by_whole_name(text, &test).or_else(|| self.by_inner_name(text, test).next())
    }

    /// The one declaration that a text means, in a table that may be named after the use `scope`.
    pub fn meant(&self, text: &str, scope: Option<&str>, test: impl Fn(&Wanted) -> bool) -> Option<usize> {
        let only = || {
            let mut all = self.by_inner_name(text, |wanted| test(wanted) && wanted.suits(scope));
            all.next().filter(|_| all.next().is_none())
        };
        let in_scope = scope.and_then(|scope| self.by_whole_name(&format!("{scope}.{text}"), &test));
        in_scope.filter(|at| self.wanted[*at].suits(scope)).or_else(|| self.by_whole_name(text, &test)).or_else(only)
    }

    /// The use of a part that a table is named after, with the number of its own indices.
    pub fn use_named(&self, text: &str) -> Option<(&'static str, usize)> {
        let (all, text) = (|| self.uses.iter().copied(), (!self.uses.is_empty()).then(|| key(text))?);
        all().find(|it| key(it.0) == text).or_else(|| all().find(|it| names::stem(&key(it.0)) == names::stem(&text)))
    }

    /// The use of a part that a table is named after, or has before the dot in its name.
    pub fn scope_of(&self, table: &str) -> Option<&'static str> {
        self.use_named(table).or_else(|| self.use_named(table.rsplit_once('.')?.0)).map(|(name, _)| name)
    }

    /// The position of the wanted set or parameter that a table of this name holds.
    pub fn declared(&self, text: &str) -> Option<usize> {
        // A workbook cuts the names of its sheets at 31 letters.
        let is_cut = |wanted: &Wanted| text.chars().count() == 31 && key(wanted.name).starts_with(&key(text));
        self.meant(text, None, |_| true).or_else(|| self.wanted.iter().position(is_cut))
    }

    /// The position of the wanted parameter of this name.
    pub fn parameter_at(&self, text: &str) -> Option<usize> {
        self.find(text, |wanted| !wanted.is_set())
    }

    /// The position of the wanted indexed set that a column with this heading holds.
    pub fn listing_at(&self, text: &str) -> Option<usize> {
        self.find(text, Wanted::is_listing)
    }

    /// Whether a set is empty if the data leaves it out.
    pub fn is_empty_by_default(&self, set: ItemId) -> bool {
        let default = self.schema.items[set].default_set.map(|id| self.schema.items[id].kind);
        matches!(default, Some(Kind::Root(Root::Listed([])) | Kind::Subset(Subset::Listed([]))))
    }

    pub fn parameter(&self, text: &str) -> Option<&Wanted> {
        self.parameter_at(text).map(|at| &self.wanted[at])
    }

    pub fn position(&self, id: ItemId) -> Option<usize> {
        self.wanted.iter().position(|wanted| wanted.id == id)
    }

    pub fn names_a_set(&self, text: &str) -> bool {
        names::set_keys(&key(text)).any(|key| self.sets.contains(names::stem(key)))
    }

    /// Whether it says that labels stand below it.
    pub fn heads_labels(&self, text: &str) -> bool {
        let is_general = matches!(names::role(text), Some(Role::Label | Role::Time | Role::RowNumber));
        is_general || self.names_a_set(text)
    }

    /// Whether it is a word that stands in headers.
    pub fn is_heading(&self, text: &str) -> bool {
        self.heads_labels(text) || self.parameter(text).is_some() || text.len() > 1 && names::role(text).is_some()
    }

    /// Whether a file, a key or a title says that it holds some of the model's data.
    pub fn is_table_name(&self, text: &str) -> bool {
        let is_like = |wanted: &Wanted| wanted.likeness(text) >= Some(Likeness::Padded);
        self.declared(text).is_some()
            || is_scalars_name(text)
            || self.use_named(text).is_some()
            || self.wanted.iter().any(is_like)
    }

    /// The indices of a parameter that must run through every member of a set.
    pub fn covering_indices(&self, wanted: &Wanted, set: ItemId) -> Option<Range<usize>> {
        let (items, mut end) = (self.schema.items, 0);
        let mut factors = items[wanted.id].domain.iter().map(|factor| {
            end += items[*factor].roots.len();
            (*factor, end - items[*factor].roots.len()..end)
        });
        factors.find(|(factor, _)| *factor == set && !wanted.is_set() && wanted.default.is_none()).map(|it| it.1)
    }

    /// How a message calls a wanted declaration.
    pub fn describe(&self, wanted: usize) -> String {
        self.schema.items[self.wanted[wanted].id].describe()
    }
}

fn is_scalars_name(text: &str) -> bool {
    ["scalars", "parameters", "params", "settings"].contains(&&*key(text))
}
