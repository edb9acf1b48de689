//! Why a model is infeasible or unbounded, in the modeller's names. The macro and the run-time errors share it.

mod conflict;
mod expanded;
mod ray;
mod rows;

pub use conflict::ConflictReport;
pub use expanded::Expanded;
pub use ray::RayReport;

use crate::data::store::Family;
use crate::schema::ItemId;

/// The most members of one family that get a line each.
const MOST_LINES: usize = 12;

/// The most members of one family that a sentence names.
const MOST_NAMED: usize = 6;

/// What is to be said at one declaration.
pub struct Finding {
    /// The declaration.
    pub item: ItemId,
    /// Its part in the failure.
    pub message: String,
    /// How to mend it.
    pub help: &'static str,
}

/// Some rows or columns of one declaration.
struct Group {
    item: ItemId,
    positions: Vec<usize>,
}

/// Sorts increasing `positions` into their families.
fn by_family(families: &[Family], positions: &[usize]) -> Vec<Group> {
    let before = |end: usize| positions.partition_point(|position| *position < end);
    let group = |family: &Family| Group {
        item: family.item,
        positions: positions[before(family.positions.start)..before(family.positions.end)].to_vec(),
    };
    families.iter().map(group).filter(|group| !group.positions.is_empty()).collect()
}

impl Group {
    /// Its members in a sentence.
    fn list(&self, word: impl Fn(usize) -> String) -> String {
        crate::sentence_list(self.positions.iter().map(|position| word(*position)), self.positions.len(), MOST_NAMED)
    }
}
