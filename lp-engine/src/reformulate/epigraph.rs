//! The epigraph form of `abs`, `max` and `min` of variables: the helper columns that stand for them.
//!
//! A helper for a maximum is held at or above each piece by a row `piece - helper <= 0`. That is exact as long as
//! nothing gains from raising the helper further. A minimum is the mirror image.

use lp_core::Problem;

use super::matrix::entries;
use crate::data::store::Store;
use crate::schema::{Extreme, ItemId};

impl Extreme {
    /// 1 for a maximum, and -1 for a minimum.
    pub(crate) fn side(self) -> f64 {
        if self == Self::Max { 1.0 } else { -1.0 }
    }
}

/// The row of each piece of a helper column, with its limit. The piece is the row's other terms less that.
pub(super) fn pieces<'p>(
    store: &'p Store,
    problem: &'p Problem,
    (helper, extreme): (ItemId, Extreme),
    column: usize,
) -> impl Iterator<Item = (usize, f64)> + 'p {
    let limits = if extreme == Extreme::Max { problem.row_upper() } else { problem.row_lower() };
    let rows = entries(problem, column).filter(move |(row, _)| store.defined_by(*row) == Some(helper));
    rows.map(move |(row, _)| (row, limits[row]))
}

/// The row and the value of the extreme piece, from `activities` that leave the helper out.
pub(super) fn extreme_piece(
    pieces: impl Iterator<Item = (usize, f64)>,
    extreme: Extreme,
    activities: &[f64],
) -> Option<(usize, f64)> {
    let values = pieces.map(|(row, limit)| (row, activities[row] - limit)).filter(|piece| piece.1.is_finite());
    values.max_by(|a, b| (extreme.side() * a.1).total_cmp(&(extreme.side() * b.1)))
}
