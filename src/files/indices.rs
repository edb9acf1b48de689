//! The indices of a declaration, with the names that head their columns.

use lp_engine::schema::{ItemId, Schema};

pub struct Index {
    pub root: ItemId,
    /// The names of its root and of its own set.
    pub names: [&'static str; 2],
    pub is_integer: bool,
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
