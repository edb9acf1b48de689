//! Names that every common reader of a format takes for names.

use std::fmt::Write;

use crate::Problem;
use crate::format::lp::stand_ins;
use crate::format::name_table::NameList;
use crate::format::unique::UniqueNames;
use crate::format::{Format, lp};

/// CPLEX and GLPK allow 255. The rest is room for a prefix and a suffix.
const MOST_BYTES: usize = 240;

/// HiGHS takes these for headings even where a record follows on the line.
const MPS_KEYWORDS: [&str; 7] = ["NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION", "'MARKER'", "MARKER"];

/// The names of the rows, followed by `extra` ones that differ from them.
pub(super) fn of_rows(problem: &Problem, format: Format, extra: &[&str]) -> NameList {
    list((0..problem.num_rows()).map(|row| problem.row_name(row)), format, extra)
}

/// The names of the columns, followed by `extra` ones that differ from them.
pub(super) fn of_columns(problem: &Problem, format: Format, extra: &[&str]) -> NameList {
    list((0..problem.num_columns()).map(|column| problem.column_name(column)), format, extra)
}

/// The names of the special ordered sets.
pub(super) fn of_sets(problem: &Problem, format: Format) -> NameList {
    list(problem.sos_sets().iter().map(|set| set.name.clone()), format, &[])
}

/// The name of the problem, as one word.
pub(super) fn title(name: &str) -> String {
    // After the name, old MPS files often have a description.
    name.split("  ").find(|part| !part.is_empty()).map_or_else(|| "problem".to_owned(), |name| legal(name, Format::Mps))
}

fn list(given: impl Iterator<Item = String>, format: Format, extra: &[&str]) -> NameList {
    let mut names = UniqueNames::default();
    for name in given {
        let legal = legal(&name, format);
        if legal == name {
            names.claim(&name);
        } else {
            names.propose(&legal);
        }
    }
    extra.iter().for_each(|name| names.propose(name));
    names.finish()
}

fn legal(name: &str, format: Format) -> String {
    let mut legal = String::with_capacity(name.len());
    for character in name.chars() {
        match (format, character) {
            _ if character.is_whitespace() || character.is_control() || character == '\u{feff}' => legal.push('_'),
            (Format::Mps, _) => legal.push(character),
            (Format::Lp, '[') => legal.push('('),
            (Format::Lp, ']') => legal.push(')'),
            (Format::Lp, '+' | '-' | '*' | '/' | '^' | '<' | '>' | '=' | ':' | '\\') => legal.push('_'),
            (Format::Lp, _) if character.is_ascii() => legal.push(character),
            // Writing to a string cannot fail.
            (Format::Lp, _) => _ = write!(legal, "{{{:x}}}", u32::from(character)),
        }
    }
    legal.truncate(legal.floor_char_boundary(MOST_BYTES));
    let is_mistaken = match format {
        Format::Mps => {
            legal.starts_with(['$', '*']) || MPS_KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(&legal))
        }
        Format::Lp => begins_like_number(&legal) || lp::is_keyword(&legal) || stand_ins::is_reserved(&legal),
    };
    if is_mistaken || legal.is_empty() || (format == Format::Lp && legal.starts_with(';')) {
        legal.insert(0, '_');
    }
    legal
}

/// Readers that use C's `strtod` find a number at the start of `inflow` and `nano`.
fn begins_like_number(name: &str) -> bool {
    matches!(name.as_bytes(), [b'0'..=b'9' | b'.', ..] | [b'e' | b'E', b'0'..=b'9', ..])
        || name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("inf") || start.eq_ignore_ascii_case("nan"))
}
