//! The way from the original problem to the reduced one, for an inequality that is not one of its rows.

use std::collections::BTreeMap;

use super::postsolve::Record;
use super::{Postsolve, cancelled};
use crate::problem::{ByColumn, ColIndex};

/// `terms <= limit`.
type Inequality = (Vec<(usize, f64)>, f64);

/// Where a column went.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// The first record that removed it or changed its meaning.
    Record(usize),
    Kept(usize),
    Unknown,
}

impl Postsolve {
    /// A function that writes `terms <= limit` in the columns of the reduced problem, unless one of its columns has
    /// gone in a way that is not linear.
    pub fn carrier(&self) -> impl Fn(&[(usize, f64)], f64) -> Option<Inequality> {
        let mut fates = ByColumn::from(vec![Fate::Unknown; self.has_column.len()]);
        let kept = fates.iter_mut().zip(&self.has_column).filter(|(_, is_kept)| **is_kept);
        kept.enumerate().for_each(|(new, (fate, _))| *fate = Fate::Kept(new));
        for (at, record) in self.stack.records.iter().enumerate() {
            let columns = match *record {
                Record::Fixed { column, .. } | Record::Substituted { column, .. } => [column; 2],
                Record::ParallelColumn { kept, gone, .. } => [kept, gone],
                Record::Unimodular(ref basis) => basis.columns,
                _ => continue,
            };
            columns.into_iter().for_each(|column| fates[column] = fates[column].min(Fate::Record(at)));
        }
        move |terms, mut limit| {
            let (mut open, mut carried) = (BTreeMap::new(), Vec::new());
            let add = |open: &mut BTreeMap<Fate, f64>, column: ColIndex, value: f64| {
                let sum = open.entry(fates[column]).or_insert(0.0);
                *sum = cancelled(*sum, value);
            };
            terms.iter().for_each(|&(column, value)| add(&mut open, column.into(), value));
            while let Some((fate, factor)) = open.pop_first() {
                match fate {
                    Fate::Kept(new) => carried.extend((factor != 0.0).then_some((new, factor))),
                    Fate::Record(at) => match self.stack.records[at] {
                        Record::Fixed { value, .. } => limit -= factor * value,
                        Record::Substituted { pivot, limit: its_limit, ref row_terms, .. } => {
                            limit -= factor * its_limit / pivot;
                            self.stack.terms(row_terms).for_each(|(at, it)| add(&mut open, at, -factor * it / pivot));
                        }
                        _ => return None,
                    },
                    Fate::Unknown => return None,
                }
            }
            Some((carried, limit))
        }
    }
}
