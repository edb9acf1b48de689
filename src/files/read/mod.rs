//! Reads a model's data, and accounts for all that the files hold.
//!
//! ```text
//! files -source-> grids -layout-> tables -bind-> each declaration's cells -typed-> fields
//! ```
//!
//! The data is then checked as `new` would, each fault is traced back to its cell, and what was not used is held
//! against what the model lacks.

mod bind;
mod custom;
mod findings;
mod layout;
mod limits;
mod markings;
mod notation;
mod readable;
mod source;
mod stated_units;
mod text;
mod trace;
mod typed;
mod unused;
mod wanted;

use std::path::Path;

use lp_engine::Store;
use lp_engine::schema::ItemId;

use self::bind::{Binding, Known, Reading};
pub use self::custom::{Probe, WithFromStr, WithoutFromStr};
use self::findings::Findings;
use self::limits::{MOST_ENTRIES, MOST_FILE_BYTES, MOST_TABLES};
pub use self::readable::{ParsedLabel, Readable};
pub use self::typed::Reader;
use self::unused::Search;
use self::wanted::Vocabulary;
use super::failure;
use crate::Error;
use crate::data::account::{Account, Input, Warning};
use crate::data::fields::label_tables;
use crate::data::provenance::attach;

/// Each entry gets its own copy of its labels, which a matrix holds only once.
fn check_size(binding: &Binding) -> Result<(), String> {
    let readings = || binding.readings.iter().flatten();
    let filled = |reading: &Reading| {
        if reading.is_matrix() { reading.values().filter(|it| !it.is_empty()).count() } else { reading.entries() }
    };
    let label_bytes = |reading: &Reading| {
        let mean = |index| {
            reading.labels(index).map(|it| it.words().len() as u64).sum::<u64>()
                / reading.labels(index).count().max(1) as u64
        };
        filled(reading) as u64 * (0..reading.axes.len()).map(mean).sum::<u64>()
    };
    if readings().map(filled).sum::<usize>() > MOST_ENTRIES {
        Err(limits::too_many(MOST_ENTRIES, "entries"))
    } else if readings().map(label_bytes).sum::<u64>() > MOST_FILE_BYTES {
        Err(limits::too_large("the labels of its entries take", MOST_FILE_BYTES))
    } else {
        Ok(())
    }
}

fn input(reader: &Reader, at: usize, store: Option<&Store>) -> Input {
    let (wanted, binding, entries) = (&reader.vocabulary.wanted[at], reader.binding, reader.kept[at].len());
    let inferred = binding.members.lists[at].as_ref().map(|list| {
        let names = list.sources.iter().map(|source| format!("`{}`", reader.vocabulary.wanted[*source].name));
        format!("the labels of {}", lp_engine::sentence_list(names, list.sources.len(), 5))
    });
    let size = |store: &Store| {
        if wanted.is_set() { store.set(wanted.id).size() as usize } else { store.domain(wanted.id).size() }
    };
    let size = store.filter(|_| wanted.default.is_some()).map_or(0, size);
    let source = binding.readings[at].as_ref().map(Reading::place).or(inferred);
    Input::new(wanted.name, wanted.is_set(), source, entries, size.saturating_sub(entries))
}

pub fn read<D: Readable>(path: &Path) -> Result<(D, Account), Error> {
    let (vocabulary, mut findings) = (Vocabulary::new(D::schema()), Findings::default());
    let source = source::load(path, &vocabulary, &mut findings);
    if !findings.faults.is_empty() {
        return Err(Error::from_messages(findings.faults.into_messages()));
    }
    let tables = layout::tables(&source.grids, &vocabulary)
        .ok_or_else(|| failure(path, limits::too_many(MOST_TABLES, "tables")))?;
    let binding = bind::bind(&tables, &vocabulary, &mut findings);
    check_size(&binding).map_err(|cause| failure(path, cause))?;
    markings::check(&binding.readings, &vocabulary, &mut findings);
    stated_units::check(&binding.readings, &tables, &vocabulary, &mut findings);

    let leftovers = unused::leftovers(&tables, &source.unopened, &binding);
    let known = Known::new(&vocabulary, binding.readings.iter().flatten());
    let search = Search { leftovers: &leftovers, binding: &binding, vocabulary: &vocabulary, known };
    let all = || 0..vocabulary.wanted.len();
    let has_no_table = |at: usize| binding.readings[at].is_none() && binding.members.lists[at].is_none();
    // What ranges over a set that is left empty needs no table either.
    let is_void = |at: usize| {
        let item = &vocabulary.schema.items[vocabulary.wanted[at].id];
        let is_left_empty =
            |set: &ItemId| vocabulary.is_empty_by_default(*set) && vocabulary.position(*set).is_some_and(has_no_table);
        item.domain.iter().chain(item.roots).any(is_left_empty)
    };
    let is_absent = |at: &usize| has_no_table(*at) && vocabulary.wanted[*at].default.is_none() && !is_void(*at);
    // A set with no table lacks members only because a table does that is reported.
    let is_cause = |at: &usize| {
        !vocabulary.wanted[*at].is_set() || all().filter(is_absent).all(|it| vocabulary.wanted[it].is_set())
    };
    all()
        .filter(is_absent)
        .filter(is_cause)
        .filter(|at| !binding.is_faulty[*at])
        .for_each(|at| search.report_absent(at, path, &mut findings));

    let mut reader = Reader {
        vocabulary: &vocabulary,
        binding: &binding,
        notations: notation::notations(&binding.readings, &vocabulary),
        parse_custom: D::parse_label,
        findings,
        kept: all().map(|_| Vec::new()).collect(),
        is_incomplete: all().map(|_| false).collect(),
    };
    let data = D::from_tables(&mut reader);
    let takes_default = |at: &usize| {
        let (wanted, is_given) = (&vocabulary.wanted[*at], !reader.kept[*at].is_empty() || reader.is_incomplete[*at]);
        wanted.default.is_some() && if wanted.is_set() { has_no_table(*at) } else { !is_given }
    };
    all()
        .filter(takes_default)
        .filter(|at| !binding.is_faulty[*at])
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|at| search.report_default(at, &mut reader.findings));
    let is_unlisted =
        |at: &usize| vocabulary.wanted[*at].is_set() && binding.readings[*at].is_none() && !has_no_table(*at);
    all().filter(is_unlisted).for_each(|at| search.report_unlisted(at, &mut reader.findings));
    search.report_strays(&mut reader.findings);

    // Nothing is judged by a stand-in, or by a set that lacks a member.
    let is_unsound = |at: &usize| {
        is_absent(at)
            || binding.is_faulty[*at]
            || reader.is_incomplete[*at] && !vocabulary.wanted[*at].is_indexed_parameter()
    };
    let unknown: Vec<ItemId> = all().filter(is_unsound).map(|at| vocabulary.wanted[at].id).collect();
    let checked = data.as_ref().map(|data| lp_engine::check_data(*D::schema(), data, &unknown));
    let mut traced: Vec<String> = Vec::new();
    for fault in checked.iter().filter_map(|it| it.as_ref().err()).flatten() {
        traced.extend(trace::traced(fault, &reader, path).filter(|message| !traced.contains(message)));
    }
    let Some(mut data) = data.filter(|_| traced.is_empty() && reader.findings.faults.is_empty()) else {
        return Err(Error::from_messages(reader.findings.into_errors(traced)));
    };

    let inputs = all().map(|at| input(&reader, at, checked.as_ref().and_then(|it| it.as_ref().ok()))).collect();
    // A set that the files leave out shows its default, so that an edit starts from there.
    checked.iter().flatten().for_each(|store| label_tables(&mut data, store));
    let files = binding.readings.iter().flatten().filter_map(|reading| reading.grid.file.canonicalize().ok()).collect();
    let warnings = reader.findings.warnings.into_messages().into_iter().map(Warning::new).collect();
    drop(search);
    let account =
        Account::new(D::schema(), files, inputs, leftovers.into_iter().map(|it| it.unused).collect(), warnings);
    attach(&mut data, &account);
    Ok((data, account))
}
