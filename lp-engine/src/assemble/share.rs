//! The blocks of a model, and the share of its matrix that one of several ranks builds.

use std::ops::Range;

use crate::data::store::{Family, Store};
use crate::schema::{Kind, Variable};

/// Says which of so many blocks are this rank's.
pub type OwnBlocks<'o> = &'o dyn Fn(usize) -> Range<usize>;

impl Store<'_> {
    /// The number of blocks that `#[blocks(…)]` declares.
    pub fn block_count(&self) -> Option<usize> {
        Some(self.labels(self.schema().blocks?).size() as usize)
    }

    /// The block of each column or row of some families.
    pub fn blocks_of<'f>(&'f self, families: &'f [Family]) -> impl Iterator<Item = Option<usize>> {
        families.iter().flat_map(|family| {
            let roots = self.item(family.item).roots;
            let (place, mut tuple) =
                (roots.iter().position(|root| Some(*root) == self.schema().blocks), vec![0; roots.len()]);
            (0..family.positions.len()).map(move |member| {
                family.domain.write_tuple(member, &mut tuple);
                Some(tuple[place?] as usize)
            })
        })
    }
}

/// Marks the columns and rows of other ranks' blocks, whose entries are not kept.
pub(crate) struct Share {
    foreign_columns: Vec<bool>,
    foreign_rows: Vec<bool>,
}

impl Share {
    /// Helpers and indicators are checked and linked through their entries, so a model with any is built whole.
    pub fn new(store: &Store, own: OwnBlocks) -> Option<Self> {
        let needs_entries = |kind| {
            matches!(
                kind,
                Kind::Variable(Variable { helper: Some(_), .. }) | Kind::Constraint { indicator: Some(_), .. }
            )
        };
        let own =
            own(store.block_count().filter(|_| !store.schema().items.iter().any(|item| needs_entries(item.kind)))?);
        let foreign =
            |families| store.blocks_of(families).map(|block| block.is_some_and(|it| !own.contains(&it))).collect();
        Some(Self { foreign_columns: foreign(store.columns()), foreign_rows: foreign(store.rows()) })
    }

    #[inline]
    pub fn has(&self, row: usize, column: usize) -> bool {
        !self.foreign_rows[row] && !self.foreign_columns[column]
    }
}
