//! Finds lags and leads that run past the edge of a set.
//!
//! The proof is a witness: a value of the index, at the edge of its range, that passes every condition around the
//! reference and lands outside the set. A condition that cannot be decided for it leaves the matter to run time.

use lp_engine::schema::ItemId;

use super::membership::{Fact, bears_on};
use crate::ir::expr::{Expr, IndexId, Kind, Label};
use crate::ir::model::Model;

/// A number such as `horizon - 1`: at most one unknown, and an offset.
#[derive(Clone, Copy, PartialEq)]
struct Affine<'m> {
    unknown: Option<&'m Expr>,
    offset: f64,
}

impl Affine<'_> {
    fn plus(self, offset: f64) -> Self {
        Self { offset: self.offset + offset, ..self }
    }

    fn minus(self, other: Self) -> Option<f64> {
        (self.unknown == other.unknown).then_some(self.offset - other.offset)
    }
}

struct Witness<'m> {
    model: &'m Model,
    index: Option<(IndexId, Affine<'m>)>,
}

impl<'m> Witness<'m> {
    fn value(&self, expr: &'m Expr) -> Option<Affine<'m>> {
        let mut sum = Affine { unknown: None, offset: 0.0 };
        for (sign, term) in expr.signed_terms(1.0) {
            let part = match (&term.kind, self.index) {
                _ if let Some(offset) = term.constant() => Affine { unknown: None, offset },
                (Kind::Label(Label::Integer(label)), _) => Affine { unknown: None, offset: *label as f64 },
                (Kind::Value(inner) | Kind::Locate(inner) | Kind::Convert(inner), _) => self.value(inner)?,
                (Kind::Index(own), Some((index, value))) if *own == index => value,
                (Kind::First(of), _) => ends(self.model, of.as_set()?)?[0],
                (Kind::Last(of), _) => ends(self.model, of.as_set()?)?[1],
                _ if term.free_indices().is_empty() => Affine { unknown: Some(term), offset: 0.0 },
                _ => return None,
            };
            if part.unknown.is_some() && (sign < 0.0 || sum.unknown.is_some()) {
                return None;
            }
            sum = Affine { unknown: sum.unknown.or(part.unknown), offset: sum.offset + sign * part.offset };
        }
        Some(sum)
    }

    fn decide(&self, test: &'m Expr) -> Option<bool> {
        let difference = |left, right| self.value(left)?.minus(self.value(right)?);
        match &test.kind {
            Kind::Compare(comparison, left, right) => Some(comparison.holds(difference(left, right)?, 0.0)),
            Kind::Same(left, right) => Some(difference(left, right)? == 0.0),
            Kind::Not(inner) => self.decide(inner).map(|holds| !holds),
            _ => None,
        }
    }
}

fn ends(model: &Model, set: ItemId) -> Option<[Affine<'_>; 2]> {
    let [first, last] = model.range_ends(set)?.map(|end| Witness { model, index: None }.value(end));
    Some([first?, last?])
}

/// Whether two ranges are stretches of one line, as `0..=horizon` and `1..=horizon` are, and not two kinds of thing.
pub fn share_an_axis(model: &Model, a: ItemId, b: ItemId) -> bool {
    let (Some(a), Some(b)) = (ends(model, a), ends(model, b)) else { return false };
    a != b && (a[1] == b[1] || (a[1].unknown.is_some() && a[1].unknown == b[1].unknown))
}

/// The message for a member of `reference` that is certain to fall outside `set`.
pub fn past_the_edge(
    model: &Model,
    facts: &[Fact],
    reference: &Expr,
    member: &Expr,
    set: ItemId,
) -> Option<(String, String)> {
    let step = if let Kind::Convert(inner) = &member.kind { inner } else { member };
    if let Kind::Step { along, from, by, cyclic: false } = &step.kind
        && along.as_set().is_none()
    {
        return past_own_end(model, facts, reference, step, from, by.constant()? as i64);
    }
    let (index, offset) = match &member.kind {
        Kind::Step { .. } => steps(member)?,
        Kind::Locate(number) if let Some(lag) = number.as_lag() => lag,
        Kind::Convert(index) => (&**index, 0),
        Kind::Locate(_) | Kind::Label(_) => return fixed_member(model, facts, member, set),
        _ => return None,
    };
    let id = index.as_index()?;
    let (generator, guards) = generator_and_guards(model, facts, id)?;
    let (home, own_ends) = match &generator.kind {
        Kind::In(home, members) if members.len() == 1 => (Some(*home), ends(model, *home)),
        Kind::Between(_, range) if range.has_unit_step() => {
            let [first, last] = [&range.0[0], &range.0[1]].map(|end| Witness { model, index: None }.value(end));
            (None, first.zip(last).map(|(first, last)| [first, last]))
        }
        _ => return None,
    };
    let is_step = matches!(member.kind, Kind::Step { .. });
    let (name, text, set_name) = (index.text(), member.text(), model.label(if is_step { home? } else { set }));
    if let Some(step) = model.range(set).and_then(|[.., step]| step.constant())
        && !is_step
        && home == Some(set)
        && offset % step as i64 != 0
        && guards.iter().all(|guard| !matches!(guard.test.kind, Kind::In(..)))
    {
        let what = format!("`{text}` is never a member of `{set_name}`, which goes in steps of {step}");
        return Some((what, format!("the neighbours of `{name}` are `prev({name})` and `next({name})`")));
    }
    // `prev(m, 2)` needs more of a guard than `m != first(Months)`.
    let is_long = member.as_plain_step().is_some_and(|step| step.2.abs() > 1);
    let (side, guard) = match own_ends.zip(ends(model, if is_step { home? } else { set })) {
        Some((own, target)) => {
            let side = (0..2).find(|side| has_witness(model, id, &guards, own, target, offset, *side))?;
            let limit = target[side].plus(if side == 0 { -1.0 } else { 1.0 } - offset as f64);
            let guard = match limit.unknown {
                None => format!("{name} {} {}", [">", "<"][side], limit.offset),
                Some(unknown) if limit.offset == 0.0 => format!("{name} {} {}", [">", "<"][side], unknown.text()),
                Some(_) => format!("{text} in {set_name}"),
            };
            (side, guard)
        }
        None if offset != 0
            && guards
                .iter()
                .all(|guard| excludes_far_end(guard, offset) || is_long && excludes_far_end(guard, -offset))
            && (is_step || model.is_subset(set, home?)) =>
        {
            let side = usize::from(offset > 0);
            let edge = format!("{name} != {}({set_name})", ["first", "last"][side]);
            (side, if is_step && offset.abs() == 1 { edge } else { format!("{text} in {set_name}") })
        }
        None => return None,
    };
    let (what, mut help) = wording(reference, member, index, set_name, side, !guards.is_empty(), &guard);
    if is_step && home != Some(set) {
        let wider = model.label(set);
        help += &format!("; to step through `{wider}` instead, write `{name} in {wider} if {name} in {set_name}`");
    }
    Some((what, help))
}

/// The clause that binds an index, and the conditions on it.
fn generator_and_guards<'f, 'm>(
    model: &Model,
    facts: &'f [Fact<'m>],
    id: IndexId,
) -> Option<(&'m Expr, Vec<&'f Fact<'m>>)> {
    let mut concerned = facts.iter().filter(|fact| bears_on(model, fact.test, &|node| node.as_index() == Some(id)));
    Some((concerned.next()?.test, concerned.collect()))
}

fn wording(
    reference: &Expr,
    member: &Expr,
    index: &Expr,
    set: &str,
    side: usize,
    is_guarded: bool,
    guard: &str,
) -> (String, String) {
    let (name, text) = (index.text(), member.text());
    let (edge, end) = [("before the start", "first"), ("past the end", "last")][side];
    let what = match is_guarded {
        false => format!("`{text}` is {edge} of `{set}` when `{name}` is at its {end} value"),
        true => format!("`{text}` can be {edge} of `{set}`, in spite of the condition on `{name}`"),
    };
    let filter = format!("filter the index with `if {guard}`");
    match reference.kind {
        Kind::InDomain(..) => (what, filter),
        _ => (what, format!("write `if {guard} {{ {} }} else {{ … }}`, or {filter}", reference.text())),
    }
}

/// The message for an unguarded step along an indexed set or a range written in place.
fn past_own_end(
    model: &Model,
    facts: &[Fact],
    reference: &Expr,
    step: &Expr,
    index: &Expr,
    by: i64,
) -> Option<(String, String)> {
    let id = index.as_index()?;
    let (guards, set) = (generator_and_guards(model, facts, id)?.1, model.indices[id].sequence.as_ref()?.1.brief());
    let side = usize::from(by > 0);
    let guard = match by.abs() {
        1 => format!("{} != {}({set})", index.text(), ["first", "last"][side]),
        _ => format!("{} in {set}", step.text()),
    };
    (by != 0 && guards.iter().all(|guard| excludes_far_end(guard, by)))
        .then(|| wording(reference, step, index, &set, side, !guards.is_empty(), &guard))
}

/// Whether a guard only rules out the end that a step moves away from, as `m != last(Months)` does for `prev(m)`.
fn excludes_far_end(guard: &Fact, offset: i64) -> bool {
    match &guard.test.kind {
        Kind::Not(test) => excludes_far_end(&Fact { test, holds: !guard.holds, ..*guard }, offset),
        Kind::Same(a, b) if !guard.holds => [(a, b), (b, a)].iter().any(|(index, end)| {
            index.as_index().is_some() && matches!((&end.kind, offset), (Kind::Last(_), ..0) | (Kind::First(_), 1..))
        }),
        _ => false,
    }
}

/// The index and the offset of `prev(prev(m))`.
fn steps(member: &Expr) -> Option<(&Expr, i64)> {
    match member.as_plain_step() {
        Some((_, from, by, false)) => steps(from).map(|(index, offset)| (index, offset.saturating_add(by))),
        _ => member.as_index().map(|_| (member, 0)),
    }
}

/// Whether a value at one end (`side`) of the index's own range passes all guards and leaves the target.
fn has_witness(
    model: &Model,
    id: IndexId,
    guards: &[&Fact],
    own: [Affine; 2],
    target: [Affine; 2],
    offset: i64,
    side: usize,
) -> bool {
    const MOST_TRIED: f64 = 64.0;
    let inward = if side == 0 { 1.0 } else { -1.0 };
    let overshoot = target[side].minus(own[side].plus(offset as f64)).map_or(0.0, |gap| inward * gap);
    let size = own[1].minus(own[0]).map_or(MOST_TRIED, |span| span + 1.0);
    (0..overshoot.min(size).min(MOST_TRIED) as i32).any(|step| {
        let witness = Witness { model, index: Some((id, own[side].plus(inward * f64::from(step)))) };
        guards.iter().all(|guard| witness.decide(guard.test) == Some(guard.holds))
    })
}

/// `stock[0]`, where the range starts at 1.
fn fixed_member(model: &Model, facts: &[Fact], member: &Expr, set: ItemId) -> Option<(String, String)> {
    let (value, [first, last]) = (Witness { model, index: None }.value(member)?, ends(model, set)?);
    let outside = value.minus(first).is_some_and(|gap| gap < 0.0) || value.minus(last).is_some_and(|gap| gap > 0.0);
    let name = model.label(set);
    (outside && facts.iter().all(|fact| fact.generates)).then(|| {
        (
            format!("`{}` is not a member of `{name}`", member.text()),
            format!("its ends are `first({name})` and `last({name})`"),
        )
    })
}
