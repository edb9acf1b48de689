//! Carries a basis over to a model whose data has changed, matching columns and rows by their labels.

use lp_core::{Basis, BasisStatus};
use lp_engine::{ABSENT, Built, Family, Keys, Store};

pub fn carry_over(basis: &Basis, old: &Store, new: &Built) -> Basis {
    // A new column starts at a bound and a new row as slack, which keeps the basis square and regular.
    let columns = statuses(basis.columns(), old.columns(), new.store().columns(), BasisStatus::AtLower);
    Basis::new(columns, statuses(basis.rows(), old.rows(), new.store().rows(), BasisStatus::Basic))
}

fn statuses(old_statuses: &[BasisStatus], old: &[Family], new: &[Family], fresh: BasisStatus) -> Vec<BasisStatus> {
    let (mut statuses, mut tuple) = (Vec::new(), Vec::new());
    for (old, new) in old.iter().zip(new) {
        let old_statuses = &old_statuses[old.positions.clone()];
        if old.domain.same_as(&new.domain) {
            statuses.extend_from_slice(old_statuses);
            continue;
        }
        statuses.extend((0..new.positions.len()).map(|member| {
            tuple.clear();
            new.domain.locate(old.domain.roots(), member..member + 1, &mut tuple);
            let position = if tuple.contains(&ABSENT) { None } else { old.domain.position(&tuple) };
            position.map_or(fresh, |position| old_statuses[position as usize])
        }));
    }
    statuses
}
