//! What the root of a search leaves to the next, after a restart: its basis and its tight cuts.
//!
//! The cuts do not go through presolve as rows. They would block dual reductions, and hide symmetry and networks.

use crate::BasisStatus;
use crate::mip::model::Terms;
use crate::presolve::Postsolve;
use crate::problem::retain_marked;

#[derive(Clone)]
pub struct WarmStart {
    pub columns: Vec<BasisStatus>,
    /// Those that it lacks are basic.
    pub rows: Vec<BasisStatus>,
    /// Each is `terms <= limit`.
    pub cuts: Vec<(Terms, f64)>,
}

impl WarmStart {
    pub fn follow(&mut self, reduction: &Postsolve) {
        retain_marked(&mut self.columns, reduction.kept_columns());
        self.keep_rows(reduction.kept_rows());
        let carry = reduction.carrier();
        self.cuts = self.cuts.iter().filter_map(|(terms, limit)| carry(terms, *limit)).collect();
    }

    pub fn keep_rows(&mut self, is_kept: &[bool]) {
        self.rows.resize(is_kept.len(), BasisStatus::Basic);
        retain_marked(&mut self.rows, is_kept);
    }
}
