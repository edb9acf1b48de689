//! Decides by its labels whether the first row of a table is a header, where its look alone does not.

use std::collections::HashSet;

use super::known::Known;
use crate::files::read::layout::Table;
use crate::files::read::source::Value;
use crate::files::read::text::quoted;
use crate::files::read::wanted::{Index, Vocabulary, Wanted};

fn first_cells<'g>(table: &Table<'g>, rows: &[u32]) -> Vec<Value<'g>> {
    table.cells_in(&rows[..rows.len().min(1)]).map(|it| it.1).collect()
}

/// The table with its first row on the other side, if that is where it belongs. `owner` is the declaration
/// that it is named after, and `scope` the use of a part.
pub fn judge<'g>(
    table: &Table<'g>,
    owner: Option<&Wanted>,
    vocabulary: &Vocabulary,
    scope: Option<&str>,
    known: &Known,
) -> Result<Option<Table<'g>>, String> {
    let owner = owner.filter(|owner| !owner.is_scalar());
    let judged = match owner {
        _ if table.grid.fixed_header_rows().is_some() => return Ok(None),
        _ if table.header.is_empty() => {
            has_labels_across(table, owner, vocabulary, scope, known).then(|| table.with_first_row_as_header())
        }
        Some(owner) if owner.is_set() && owner.keys == 0 && ends_in_a_member(table, owner, known) => {
            Some(table.with_header_raised())
        }
        Some(owner) => is_header_data(table, owner, vocabulary, known)?.then(|| table.without_header()),
        None => None,
    };
    // An index with no members stands alone in its row, as a title does.
    let (own, index) = (judged.as_ref().unwrap_or(table), owner.filter(|it| it.is_listing()).map(|it| &it.indices[0]));
    let is_index = |row: &&u32| {
        let label = first_cells(own, &[**row])[0];
        index.is_some_and(|it| it.is_integer && label.whole().is_some() || known.has(it.root, own.number, label))
    };
    let lone =
        own.titles.iter().rev().take_while(|row| own.header.is_empty() && index.is_some() && is_index(row)).count();
    Ok(if lone > 0 { Some(own.with_titles_lowered(lone)) } else { judged })
}

/// Whether what looks like the header under a title is the first member, which is called `Notes` or like a set.
fn ends_in_a_member(table: &Table, set: &Wanted, known: &Known) -> bool {
    let labels = first_cells(table, &table.header[table.header.len() - 1..]);
    table.titles.len() + table.header.len() > 1
        && labels.len() == set.indices.len()
        && set.indices.iter().zip(labels).all(|(index, label)| known.has(index.root, table.number, label))
}

/// Whether the figures in the first row are labels: of a matrix, or over rows that name their parameters.
fn has_labels_across(
    table: &Table,
    owner: Option<&Wanted>,
    vocabulary: &Vocabulary,
    scope: Option<&str>,
    known: &Known,
) -> bool {
    let [top, second, ..] = table.body[..] else { return false };
    let parameter = |text: &str| vocabulary.meant(text, scope, |it| !it.is_set()).map(|at| &vocabulary.wanted[at]);
    let is_named =
        |row: u32| table.cells_in(&[row]).any(|it| parameter(it.1.words()).is_some_and(Wanted::is_indexed_parameter));
    if !is_named(top) && is_named(second) {
        return true;
    }
    let Some(owner) = owner.filter(|owner| !owner.is_set()) else { return false };
    let (first, arity) = (first_cells(table, &table.body), owner.indices.len());
    let figures = first.iter().rev().take_while(|it| it.is_figure()).count();
    let is_member = || owner.indices.iter().any(|index| known.has(index.root, table.number, first[0]));
    if arity == 1 {
        return table.body.len() == 2
            && first.len() > 2
            && figures + 1 >= first.len()
            && (first[0].is_figure() || !is_member());
    }
    // With one column more than it has indices it may be a long table, whose first labels come again.
    let mut seen = HashSet::new();
    let mut starts = table.body.iter().take(1000).map(|row| table.grid.get(*row, table.columns[0].at).text());
    figures > 1
        && (table.columns.len() > arity + 1 || first[0].is_text() && starts.all(|it| seen.insert(it)))
        && !is_member()
}

/// Whether a header that names nothing is the first row of data.
fn is_header_data(table: &Table, owner: &Wanted, vocabulary: &Vocabulary, known: &Known) -> Result<bool, String> {
    let (first, number) = (first_cells(table, &table.header), table.number);
    let is_one_row = owner.is_set() && owner.indices.len() == 1 && table.body.is_empty() && first.len() > 1;
    if is_one_row && first[1..].iter().all(|it| !vocabulary.is_heading(it.words())) {
        return Ok(true);
    } else if !table.is_header_doubtful {
        return Ok(false);
    }
    let is_member = |label: &Value| owner.indices.iter().any(|index| known.has(index.root, number, *label));
    let is_label = |(index, label): (&Index, &Value)| match index.is_integer {
        true => label.is_figure(),
        false if owner.holds_numbers() => is_member(label) && !label.is_figure(),
        // A slip in a label must not pass for a header.
        false => known.has_near(index.root, number, *label),
    };
    // The members of an indexed set may head the columns of its marks.
    let labels = if owner.is_set() && !owner.is_listing() { owner.indices.len() } else { 1 };
    let is_across = || owner.holds_numbers() && table.body.len() == 1 && first.iter().all(is_member);
    if owner.indices.iter().zip(&first).take(labels).any(is_label) && !is_across() {
        return Ok(true);
    }
    let is_certain =
        owner.holds_numbers() || owner.indices.iter().any(|it| it.is_integer || known.has_all(it.root, number));
    match table.corner().filter(|_| !is_certain && !first[1..].iter().any(is_member)) {
        None => Ok(false),
        Some(corner) => Err(format!(
            "{}: {} could be a header or a member\nhelp: start the table with a header row that says `{}`",
            table.grid.place(corner),
            quoted(&first[0].text()),
            owner.indices[0].names[1]
        )),
    }
}
