//! Defines sets: from data, from the source, or from a loop.

use std::sync::Arc;

use crate::assemble::program::Program;
use crate::assemble::tuples::Tuples;
use crate::data::domain::Domain;
use crate::data::fault::{Fault, Faults, HARD_SIZE_LIMIT, Place};
use crate::data::given::{Given, Keys, Literals, locate_within, repeated};
use crate::data::labels::{ABSENT, Labels};
use crate::data::set::Set;
use crate::data::store::Store;
use crate::schema::{Constant, ItemId, Root, Subset};
use crate::text::count;

pub(crate) fn define_root(id: ItemId, root: Root, store: &Store, program: &impl Program) -> Result<Set, Faults> {
    let name = store.item(id).name;
    let repeats = |keys: &dyn Keys, repeats: Vec<usize>| {
        let (mut faults, roots) = (Faults::default(), [Arc::new(Labels::run(name, 0, 0))]);
        repeats.into_iter().for_each(|entry| faults.add(|| repeated(keys, entry, &roots)));
        faults
    };
    let labels = match root {
        Root::Given => match program.given(id, name) {
            Given::Labels(labels, keys) => labels.map_err(|positions| repeats(&*keys, positions))?,
            Given::LeftOut if let Some(default) = store.item(id).default_set => {
                union(name, store.set(default), store.set(default))
            }
            _ => Labels::run(name, 0, 0),
        },
        Root::Listed(labels) => {
            let keys = Literals { labels, arity: 1, store };
            listed(name, labels, store).map_err(|positions| repeats(&keys, positions))?
        }
        Root::Range(first, last, step) => {
            range(name, store.constant(first), store.constant(last), store.constant(step), store.limit())?
        }
        Root::Union(left, right) => union(name, store.set(left), store.set(right)),
        Root::Integers => Labels::run(name, i32::MIN.into(), ABSENT),
    };
    Ok(Set::root(labels))
}

fn listed(name: &str, labels: &[Constant], store: &Store) -> Result<Labels, Vec<usize>> {
    let texts = labels.iter().filter_map(|label| if let Constant::Text(text) = label { Some(*text) } else { None });
    if texts.clone().next().is_some() {
        return Labels::new(name, Arc::new(texts.map(|text| (text.to_owned(),)).collect()));
    }
    let integer = |label: &Constant| match *label {
        Constant::Integer(integer) => (integer,),
        other => (store.constant(other) as i128,),
    };
    Labels::new(name, Arc::new(labels.iter().map(integer).collect()))
}

fn range(name: &str, first: f64, last: f64, step: f64, limit: usize) -> Result<Labels, Box<Fault>> {
    /// Past this size, `f64` skips whole numbers.
    const EXACT: f64 = (1_u64 << 53) as f64;
    if let Some(end) = [first, last].into_iter().find(|end| end.fract() != 0.0 || end.abs() > EXACT) {
        let message = format!("an end of the range is {end}");
        return Err(Fault::new(Place::Whole, message, "a range runs between whole numbers smaller than 2^53"));
    }
    if step.fract() != 0.0 || step < 1.0 {
        let help = "a step is a whole number, and at least 1";
        return Err(Fault::new(Place::Whole, format!("the step of the range is {step}"), help));
    }
    let (first, step) = (first as i64, step as i64);
    let size = ((last as i64 - first).div_euclid(step) + 1).max(0);
    match u32::try_from(size) {
        _ if step > 1 && size > limit as i64 => Err(Fault::too_large(&count(size, "member", "members"), limit)),
        _ if step > 1 => {
            let members = (0..size).map(|at| (first + at * step,)).collect();
            Ok(Labels::new(name, Arc::new(members)).unwrap_or_else(|_| Labels::run(name, 0, 0)))
        }
        Ok(size) if size < ABSENT => Ok(Labels::run(name, first, size)),
        _ => Err(Fault::too_large(&count(size, "member", "members"), HARD_SIZE_LIMIT)),
    }
}

fn union(name: &str, left: &Set, right: &Set) -> Labels {
    let (left_root, right_root) = (&*left.roots()[0], &*right.roots()[0]);
    let lefts = (0..left.size()).map(|position| (left_root, left.member(position, 0)));
    let rights = (0..right.size()).map(|position| (right_root, right.member(position, 0)));
    let fresh = rights.filter(|(_, member)| left.find(&[left_root.find_same(right_root, *member)]) == ABSENT);
    Labels::gather(name, &lefts.chain(fresh).collect::<Vec<_>>()).unwrap_or_else(|_| Labels::run(name, 0, 0))
}

pub(crate) fn define_subset(id: ItemId, subset: Subset, store: &Store, program: &impl Program) -> Result<Set, Faults> {
    let item = store.item(id);
    let roots: Vec<_> = item.roots.iter().map(|root| Arc::clone(&store.set(*root).roots()[0])).collect();
    let from_keys = |keys: &dyn Keys| {
        let set = Set::of_tuples(item.name, roots.clone(), locate_within(&store.domain(id), keys)?);
        let mut faults = Faults::default();
        set.repeats().into_iter().for_each(|entry| faults.add(|| repeated(keys, entry as usize, &roots)));
        faults.or(set)
    };
    let set = match subset {
        Subset::Given => match program.given(id, item.name) {
            Given::Tuples(keys) => from_keys(keys)?,
            Given::LeftOut if let Some(default) = item.default_set => from_keys(&store.domain_of(&[default]))?,
            _ => Set::of_tuples(item.name, roots, Vec::new()),
        },
        Subset::Listed(labels) => from_keys(&Literals { labels, arity: roots.len(), store })?,
        Subset::Computed { sort_keys, may_repeat } => {
            let mut out = Tuples::new(store.limit());
            program.members(id, store, &mut out)?;
            if roots.is_empty() {
                return Ok(Set::of_condition(item.name, !out.is_empty()));
            }
            let mut tuples = out.finish();
            if sort_keys > 0 {
                let mut keyed: Vec<&[u32]> = tuples.chunks_exact(sort_keys + roots.len()).collect();
                keyed.sort_by_key(|tuple| &tuple[..sort_keys]);
                tuples = keyed.into_iter().flat_map(|tuple| &tuple[sort_keys..]).copied().collect();
            }
            tuples.shrink_to_fit();
            let set = Set::of_tuples(item.name, roots, tuples);
            if may_repeat { without_repeats(set) } else { set }
        }
    };
    Ok(if item.keys.is_empty() { set } else { grouped(set, &store.domain_of(item.keys)) })
}

/// An indexed set has the tuples of each index side by side, and its indices in their own order. So its index is
/// offsets into this one array, and a declaration over it has its members in the order in which it is written.
fn grouped(set: Set, keys: &Domain) -> Set {
    let (arity, width) = (set.arity(), keys.roots().len());
    let tuples = || set.tuples().chunks_exact(arity);
    let position = |tuple: &[u32]| keys.position(&tuple[..width]).unwrap_or_default();
    let order: Vec<u32> = match keys.factors() {
        [only] if only.is_root() && set.firsts_ascend() => return set,
        [only] if only.is_root() && only.size() / 4 <= set.size() => {
            let index = set.index(&[0]);
            let positions = index.positions(set.rows());
            (0..set.size()).map(|slot| positions.at(slot)).collect()
        }
        _ if tuples().is_sorted_by_key(position) => return set,
        _ => {
            let mut order: Vec<u32> = (0..set.size()).collect();
            order.sort_by_cached_key(|at| position(&set.tuples()[*at as usize * arity..]));
            order
        }
    };
    let tuples = order.into_iter().flat_map(|at| &set.tuples()[at as usize * arity..][..arity]);
    Set::of_tuples(set.name(), set.roots().to_vec(), tuples.copied().collect())
}

fn without_repeats(set: Set) -> Set {
    let repeats = set.repeats();
    if repeats.is_empty() {
        return set;
    }
    let kept = (0..).zip(set.tuples().chunks_exact(set.arity())).filter(|(at, _)| repeats.binary_search(at).is_err());
    Set::of_tuples(set.name(), set.roots().to_vec(), kept.flat_map(|(_, tuple)| tuple).copied().collect())
}
