//! The keywords that open sections.

use crate::Sense;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Heading {
    Constraints,
    /// Holding constraints back is only advice to the solver. Gurobi gives a level after the heading.
    LazyConstraints,
    Cuts,
    Bounds,
    General,
    Binary,
    SemiContinuous,
    SemiInteger,
    Sets,
    /// Gurobi's, of which only the indicators are read.
    GeneralConstraints,
    /// What such a section holds. It may be there if it is empty, as HiGHS writes it.
    Unsupported(&'static str),
    End,
}

/// A first word, what must follow it, and the heading that they make. Longer phrases come first.
const HEADINGS: [(&str, &str, Heading); 31] = [
    ("subject", "to", Heading::Constraints),
    ("such", "that", Heading::Constraints),
    ("st", "", Heading::Constraints),
    ("st.", "", Heading::Constraints),
    ("s.t.", "", Heading::Constraints),
    ("s.t", "", Heading::Constraints),
    ("lazy", "constraints", Heading::LazyConstraints),
    ("user", "cuts", Heading::Cuts),
    ("general", "constraints", Heading::GeneralConstraints),
    ("gencons", "", Heading::GeneralConstraints),
    ("pwlobj", "", Heading::Unsupported("piecewise-linear objectives")),
    ("pwl", "", Heading::Unsupported("piecewise-linear constraints")),
    ("sos", "", Heading::Sets),
    ("semi", "-continuous", Heading::SemiContinuous),
    ("semi", "-integer", Heading::SemiInteger),
    ("semi", "", Heading::SemiContinuous),
    ("semicontinuous", "", Heading::SemiContinuous),
    ("semis", "", Heading::SemiContinuous),
    ("bounds", "", Heading::Bounds),
    ("bound", "", Heading::Bounds),
    ("general", "", Heading::General),
    ("generals", "", Heading::General),
    ("gen", "", Heading::General),
    ("integer", "", Heading::General),
    ("integers", "", Heading::General),
    ("int", "", Heading::General),
    ("ints", "", Heading::General),
    ("binary", "", Heading::Binary),
    ("binaries", "", Heading::Binary),
    ("bin", "", Heading::Binary),
    ("end", "", Heading::End),
];

/// Those of Xpress alone. Other readers take them for names, so they are headings only at the end of a line.
const XPRESS_HEADINGS: [(&str, &str, Heading); 13] = [
    ("subjectto", "", Heading::Constraints),
    ("suchthat", "", Heading::Constraints),
    ("subject", "", Heading::Constraints),
    ("such", "", Heading::Constraints),
    ("delayed", "rows", Heading::LazyConstraints),
    ("model", "cuts", Heading::Cuts),
    ("gens", "", Heading::General),
    ("bins", "", Heading::Binary),
    ("s.c.", "", Heading::SemiContinuous),
    ("s.i.", "", Heading::SemiInteger),
    ("p.i.", "", Heading::Unsupported("partial integers")),
    ("partial", "integers", Heading::Unsupported("partial integers")),
    ("partial", "integer", Heading::Unsupported("partial integers")),
];

/// The heading of Xpress that `word` and all of `rest` make.
pub(super) fn find_of_xpress(word: &str, rest: &str) -> Option<Heading> {
    let is_it = |(first, second, _): &&(&str, &str, Heading)| {
        first.eq_ignore_ascii_case(word) && second.eq_ignore_ascii_case(rest.trim_ascii_end())
    };
    XPRESS_HEADINGS.iter().find(is_it).map(|it| it.2)
}

/// The heading that `word` begins, and how many bytes of `rest`, which follows it, belong to the heading.
pub(super) fn find(word: &str, rest: &str) -> Option<(Heading, usize)> {
    let (_, second, heading) =
        HEADINGS.iter().find(|(first, second, _)| first.eq_ignore_ascii_case(word) && begins_with(rest, second))?;
    let has_colon = rest[second.len()..].starts_with(':');
    Some((*heading, second.len() + usize::from(has_colon)))
}

/// Whether `text` begins with the whole of `word`, in any letter case.
pub(super) fn begins_with(text: &str, word: &str) -> bool {
    text.split_at_checked(word.len()).is_some_and(|(start, rest)| {
        start.eq_ignore_ascii_case(word)
            && (word.is_empty() || !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
    })
}

pub(super) fn sense(word: &str) -> Option<Sense> {
    let is_among = |words: [&str; 4]| words.iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
    if is_among(["min", "minimize", "minimise", "minimum"]) {
        Some(Sense::Minimize)
    } else {
        is_among(["max", "maximize", "maximise", "maximum"]).then_some(Sense::Maximize)
    }
}

/// Whether a reader might take `word` for a keyword.
pub(in crate::format) fn is_keyword(word: &str) -> bool {
    let mut keywords = HEADINGS.iter().map(|heading| heading.0).chain(["free"]);
    keywords.any(|keyword| keyword.eq_ignore_ascii_case(word)) || sense(word).is_some()
}
