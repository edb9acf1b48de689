//! Tables to declarations: which cells are the labels and the values of each set and parameter.
//!
//! A table claims declarations by name, and each claim is fitted to the table. Where that takes the labels of other
//! tables, it is done again once those are known.

mod body;
mod claims;
mod first_row;
mod fit;
mod known;
mod label;
mod members;
mod order;
mod reading;
mod repair;
mod spelling;
mod subtotals;
mod totals;

use std::borrow::Cow;

use self::claims::{Claim, Claimer, Name, Namer};
pub use self::known::Known;
pub use self::label::Label;
pub use self::members::{List, Members};
pub use self::reading::Reading;
pub use self::totals::Line;
use super::findings::Findings;
use super::layout::Table;
use super::source::Spot;
use super::text::names::Likeness;
use super::text::quoted;
use super::wanted::{Index, Vocabulary};

/// The first pass knows no labels, the second those of the plain tables, the third those of the matrices too.
const PASSES: usize = 3;

pub struct Binding<'g> {
    /// By wanted declaration.
    pub readings: Vec<Option<Reading<'g>>>,
    /// By wanted declaration, whether a fault has been reported in place of its reading.
    pub is_faulty: Vec<bool>,
    /// The rows and columns that are sums of the others, each with its table.
    pub totals: Vec<(usize, Line)>,
    pub members: Members<'g>,
}

pub fn bind<'g>(tables: &[Table<'g>], vocabulary: &Vocabulary, findings: &mut Findings) -> Binding<'g> {
    let mut claims: Vec<Claim<'g>> = Vec::new();
    for _ in 0..PASSES {
        let readings =
            claims.iter().filter(|it| !tables[it.table].grid.is_hidden).filter_map(|it| it.reading.as_ref().ok());
        let known = Known::new(vocabulary, readings.filter(|reading| reading.is_sure));
        let (next, was_asked) = (all_claims(tables, vocabulary, &known), known.was_asked());
        drop(known);
        claims = next;
        if !was_asked {
            break;
        }
    }
    let mut by_wanted: Vec<Vec<Claim>> = vocabulary.wanted.iter().map(|_| Vec::new()).collect();
    claims.into_iter().for_each(|claim| by_wanted[claim.name.wanted].push(claim));
    let settled: Vec<_> = by_wanted.into_iter().map(|claims| settle(claims, tables, vocabulary, findings)).collect();
    let is_faulty = settled.iter().map(Result::is_err).collect();
    let mut readings: Vec<_> = settled.into_iter().map(|outcome| outcome.ok().flatten()).collect();
    let totals = totals::take_out(&mut readings, vocabulary, findings);
    let has_no_table = |index: &Index| vocabulary.position(index.root).is_some_and(|set| readings[set].is_none());
    for reading in readings.iter().flatten() {
        let wanted = &vocabulary.wanted[reading.wanted];
        if wanted.holds_numbers() && wanted.indices.iter().any(has_no_table) {
            subtotals::check(reading, findings);
        }
    }
    repair::repair(&mut readings, tables, vocabulary, findings);
    let members = Members::gather(&readings, vocabulary, findings);
    Binding { readings, is_faulty, totals, members }
}

/// The claims under the model's own names, then under like names for what those leave without data.
fn all_claims<'g>(tables: &[Table<'g>], vocabulary: &Vocabulary, known: &Known<'_, 'g>) -> Vec<Claim<'g>> {
    let claims_with = |lacking: &[usize]| {
        let namer = Namer { vocabulary, lacking, scope: None };
        let of_grid = |tables: &[Table<'g>]| -> Vec<Claim<'g>> {
            let claimer = |(table, owner)| Claimer {
                namer: namer.within(table),
                known,
                table: Cow::Borrowed(table),
                owner,
                claims: Vec::new(),
            };
            tables.iter().zip(owners(tables, &namer)).flat_map(|it| claimer(it).run()).collect()
        };
        tables.chunk_by(|a, b| std::ptr::eq(a.grid, b.grid)).flat_map(of_grid).collect::<Vec<_>>()
    };
    let mut claims = claims_with(&[]);
    let is_met = |wanted: usize| {
        let mut own = claims.iter().filter(|it| it.name.wanted == wanted && !tables[it.table].grid.is_hidden);
        own.any(|claim| claim.is_own || claim.reading.is_ok())
    };
    let lacking: Vec<usize> = (0..vocabulary.wanted.len()).filter(|wanted| !is_met(*wanted)).collect();
    let is_all_used = |table: &Table| {
        let readings = || claims.iter().filter(|it| it.table == table.number).filter_map(|it| it.reading.as_ref().ok());
        let columns: std::collections::HashSet<u32> = readings().flat_map(Reading::used_columns).collect();
        columns.len() >= table.columns.len() && readings().any(|reading| reading.rows.len() >= table.body.len())
    };
    if lacking.is_empty() || tables.iter().all(is_all_used) {
        return claims;
    }
    let is_free = |near: &Reading| {
        let mut exact = claims.iter().filter(|it| it.table == near.table).filter_map(|it| it.reading.as_ref().ok());
        let shares_rows = |other: &Reading| near.rows.iter().any(|row| other.rows.binary_search(row).is_ok());
        // The margins of a matrix are no part of it once they have a name, and the matrix is then read again.
        !exact.any(|other| {
            !other.is_matrix() && shares_rows(other) && other.used_columns().any(|it| near.columns.contains(&it))
        })
    };
    let mut again = claims_with(&lacking);
    let is_near = |claim: &Claim| claim.name.likeness.is_some();
    again.retain(|claim| !is_near(claim) || claim.reading.as_ref().is_ok_and(is_free));
    // A like name that led to nothing must not change how its table is read.
    let changed: Vec<usize> = again.iter().filter(|claim| is_near(claim)).map(|claim| claim.table).collect();
    claims.retain(|claim| !changed.contains(&claim.table));
    claims.extend(again.into_iter().filter(|claim| changed.contains(&claim.table)));
    claims.sort_by_key(|claim| claim.table);
    claims
}

/// What each table of one grid is named after: its title, or else, for the main one, the name of the grid.
fn owners(tables: &[Table], namer: &Namer) -> Vec<Option<(Name, Option<Spot>)>> {
    let titled = |table: &Table| {
        let named =
            table.cells_in(&table.titles).filter_map(|(spot, value)| Some((namer.table(value.words())?, Some(spot))));
        named.max_by_key(|(name, _)| name.likeness.map_or((1, None), |likeness| (0, Some(likeness))))
    };
    let mut owners: Vec<_> = tables.iter().map(titled).collect();
    let Some(name) = namer.table(&tables[0].grid.name) else { return owners };
    let is_named = |text: &str| namer.vocabulary.declared(text) == Some(name.wanted);
    let has_name = |at: usize| {
        let is_titled = owners[at].as_ref().is_some_and(|it| it.0.wanted == name.wanted);
        is_titled || tables[at].cells_in(&tables[at].header).any(|it| is_named(it.1.words()))
    };
    // A title gives way to the name of a sheet that holds nothing else, unless only the title is exact.
    let is_set = |name: &Name| namer.vocabulary.wanted[name.wanted].is_set();
    let is_open = |at: &usize| match &owners[*at] {
        Some((title, _)) if is_set(&name) && !is_set(title) && title.likeness.is_none() => false,
        Some((title, _)) if title.wanted != name.wanted => {
            tables.len() == 1 && (name.likeness.is_none() || title.likeness.is_some())
        }
        _ => true,
    };
    let rank = |at: &usize| {
        (
            !tables[*at].body.is_empty(),
            has_name(*at),
            tables[*at].body.len() * tables[*at].columns.len(),
            std::cmp::Reverse(*at),
        )
    };
    if let Some(main) = (0..tables.len()).filter(is_open).max_by_key(rank) {
        let title = owners[main].take().filter(|it| it.0.wanted == name.wanted);
        owners[main] = Some(title.filter(|it| it.0.likeness.is_none()).unwrap_or((name, None)));
    }
    owners
}

/// The best of the claims to one declaration. `Err` means that a fault has been reported.
fn settle<'g>(
    mut claims: Vec<Claim<'g>>,
    tables: &[Table<'g>],
    vocabulary: &Vocabulary,
    findings: &mut Findings,
) -> Result<Option<Reading<'g>>, ()> {
    let Some(at) = claims.first().map(|claim| claim.name.wanted) else { return Ok(None) };
    let (wanted, subject) = (&vocabulary.wanted[at], vocabulary.describe(at));
    let rank = |claim: &Claim| {
        let grid = tables[claim.table].grid;
        (grid.is_hidden, grid.is_secondary, claim.name.likeness.map(std::cmp::Reverse), claim.is_aside)
    };
    // A hidden sheet is often an old copy. A default gives way to it only if the sheet is named after the parameter.
    for claim in claims.extract_if(.., |it| tables[it.table].grid.is_hidden && wanted.default.is_some() && !it.is_own) {
        if let Ok(reading) = claim.reading {
            findings.warnings.add("hidden sheets", || format!("{}: this sheet is hidden, so its values for `{}` are not used\nhelp: show the sheet if they are meant, or delete it", reading.place(), wanted.name));
        }
    }
    claims.sort_by_key(|claim| (claim.reading.is_err() && !claim.is_own, rank(claim)));
    let mut claims = claims.into_iter();
    let Some(best) = claims.next() else { return Ok(None) };
    let (best_rank, Claim { name, reading, .. }) = (rank(&best), best);
    let mut reading = reading.map_err(|misfit| findings.faults.add("tables that do not fit", || misfit))?;
    let mut is_sound = true;
    for claim in claims {
        let is_tied = rank(&claim) == best_rank;
        let other = match claim.reading {
            Err(misfit) if is_tied && claim.is_own => {
                findings.faults.add("tables that do not fit", || misfit);
                is_sound = false;
                continue;
            }
            Ok(other) if claim.name.likeness.is_none() || is_tied => other,
            _ => continue,
        };
        let (place, first) = (other.place(), reading.place());
        if is_tied {
            findings.faults.add("data given twice", || {
                format!("{place}: `{}` is given a second time, after {first}", wanted.name)
            });
            is_sound = false;
        } else if !other.values().eq(reading.values()) {
            let why = if other.grid.is_hidden { "this sheet is hidden, and " } else { "" };
            findings.warnings.add("data given twice", || format!("{place}: this is not used: {why}`{}` is taken from {first}\nhelp: delete the one that is not meant", wanted.name));
        }
    }
    if wanted.keys > 0 && reading.grid.height() == 0 && reading.grid.fixed_header_rows().is_none() {
        let message = || {
            format!(
                "{}: this is empty, so `{}` has no members\nhelp: give it a header if that is meant",
                reading.grid.source, wanted.name
            )
        };
        findings.warnings.add("empty files", message);
    }
    if reading.grid.is_hidden {
        findings.warnings.add("hidden sheets", || {
            format!(
                "{}: the {subject} is taken from this hidden sheet\nhelp: show the sheet, and check that it is meant",
                reading.place()
            )
        });
    }
    if name.likeness.is_some_and(|likeness| likeness < Likeness::Same) {
        findings.warnings.add("names that are not the model's", || {
            let (place, own) = (reading.place(), wanted.name);
            match &*name.text {
                "" => format!("{place}: this matrix has no name, and is taken as the {subject}\nhelp: if that is right, write `{own}` above it"),
                text => format!("{place}: {} is taken as the {subject}\nhelp: if that is right, call it `{own}`", quoted(text)),
            }
        });
    }
    reading.doubts.drain(..).for_each(|doubt| findings.warnings.add("labels in doubt", || doubt));
    if is_sound { Ok(Some(reading)) } else { Err(()) }
}
