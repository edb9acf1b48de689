//! Traces the faults that the model's own checks find back to their cells.

use std::path::Path;

use lp_core::harmless;
use lp_engine::{Fault, Place};

use super::bind::Label;
use super::typed::Reader;

/// The cell that a fault is about.
fn cell<'r>(reader: &Reader<'r>, at: usize, place: Place) -> Option<Label<'r>> {
    let arity = reader.vocabulary.wanted[at].indices.len();
    let (entry, index) = match place {
        Place::Label(label) => (label.checked_div(arity)?, Some(label % arity)),
        Place::Value(entry) => (entry, None),
        _ => return None,
    };
    let entry = *reader.kept[at].get(entry)? as usize;
    if let Some(list) = &reader.binding.members.lists[at] {
        return Some(list.labels[entry * arity + index.unwrap_or(0)]);
    }
    let reading = reader.binding.readings[at].as_ref()?;
    Some(Label::new(reading.grid, index.map_or(reading.value_spot(entry), |index| reading.label_spot(entry, index))))
}

/// A fault with its place, unless it follows from one that has been reported or is left to `new`.
pub fn traced(fault: &Fault, reader: &Reader, path: &Path) -> Option<String> {
    let (vocabulary, binding) = (reader.vocabulary, reader.binding);
    let at = vocabulary.position(fault.item);
    let reading = at.and_then(|at| binding.readings[at].as_ref());
    let cell = at.and_then(|at| cell(reader, at, fault.place));
    let follows =
        at.is_some_and(|at| reader.is_incomplete[at]) || reading.is_none() && !reader.findings.faults.is_empty();
    if fault.place == Place::Size || cell.is_none() && follows {
        return None;
    }
    let inferred = vocabulary.wanted.iter().zip(&binding.members.lists).find_map(|(set, list)| {
        let source = binding.readings[*list.as_ref()?.sources.first()?].as_ref()?;
        let is_meant = fault.non_member.as_ref().is_some_and(|it| it.set == set.name);
        is_meant
            .then(|| format!("\nnote: `{}` has no table, and takes its members from {}", set.name, source.grid.source))
    });
    // A label at the edge of a matrix belongs to many entries. Without the entry, its faults read alike and become one.
    let mut fault = fault.clone();
    fault.non_member.take_if(|_| reading.is_some_and(|it| it.is_matrix()));
    let whole = || reading.map_or_else(|| harmless(path.display()), |it| it.grid.source.clone());
    Some(format!("{}: {fault}{}", cell.map_or_else(whole, Label::place), inferred.unwrap_or_default()))
}
