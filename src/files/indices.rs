//! The indices of a declaration, with the names that head their columns.

use lp_engine::schema::{Item, ItemId, Schema};

pub struct Index {
    pub root: ItemId,
    /// The names of its root and of its own set.
    pub names: [&'static str; 2],
    pub is_integer: bool,
    /// It runs over the members of an indexed set, which is then its own set.
    pub is_listed: bool,
}

/// A declaration's name without those of the uses of parts that it is in.
pub fn own_name(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

/// The number of indices of an indexed set, and 0 for all else.
pub fn keys(schema: &Schema, item: &Item) -> usize {
    item.keys.iter().map(|set| schema.items[*set].roots.len()).sum()
}

/// The name of an indexed set, for the column that has its members.
fn members_name(schema: &Schema, set: &Item<'static>, column: usize) -> Option<&'static str> {
    let keys = keys(schema, set);
    (keys > 0 && !set.hidden && column == keys && set.roots.len() == keys + 1).then_some(set.name)
}

pub fn indices(schema: &Schema<'static>, id: ItemId) -> Vec<Index> {
    let item = &schema.items[id];
    let own_sets = item.domain.iter().flat_map(|set| match schema.items[*set] {
        set if set.roots.len() == 1 && !set.hidden => vec![Some((set.name, false))],
        set => (0..set.roots.len()).map(|at| members_name(schema, &set, at).zip(Some(true))).collect(),
    });
    let own_sets = own_sets.enumerate().map(|(at, own)| members_name(schema, item, at).zip(Some(true)).or(own));
    let index = |(root, own): (&ItemId, Option<(&'static str, bool)>)| {
        let name = if schema.items[*root].hidden { "index" } else { schema.items[*root].name };
        let (own, is_listed) = own.unwrap_or((name, false));
        Index {
            root: *root,
            names: [name, own].map(own_name),
            is_integer: schema.items[*root].has_integer_labels,
            is_listed,
        }
    };
    item.roots.iter().zip(own_sets.chain(std::iter::repeat(None))).map(index).collect()
}
