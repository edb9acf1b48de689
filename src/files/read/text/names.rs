//! How the name of a file, a sheet or a column is compared with a name in the model.

use lp_engine::nearest;

use super::units;

/// No name is longer, so longer text is not looked at.
const MOST_NAME_BYTES: usize = 200;

/// Words that add nothing to a name, in the singular.
#[rustfmt::skip]
const NEUTRAL: &[&str] = &[
    "and", "at", "by", "csv", "data", "df", "each", "export", "final", "for", "in", "input", "level", "list", "matrix",
    "of", "on", "param", "parameter", "per", "plan", "sheet", "tab", "table", "tbl", "the", "unit", "value",
];
/// Words that make a name that of other figures.
#[rustfmt::skip]
const STALE: &[&str] = &[
    "actual", "archive", "average", "backup", "bak", "before", "change", "copy", "cumulative", "draft", "last",
    "obsolete", "old", "prev", "previous", "prior", "sum", "total", "unused",
];
/// Words that claim to replace what has the plain name.
const FRESH: &[&str] = &["corrected", "current", "final", "latest", "new", "revised", "updated", "v2"];

#[rustfmt::skip]
const STARTS: &[&str] = &[
    "from", "origin", "source", "src", "tail", "start", "i", "sender", "shipper", "departure", "predecessor", "von",
    "origen", "origine", "desde",
];
#[rustfmt::skip]
const ENDS: &[&str] = &[
    "to", "destination", "dest", "dst", "target", "sink", "head", "end", "j", "receiver", "recipient", "consignee",
    "arrival", "successor", "nach", "ziel", "destino", "hasta", "vers",
];
/// Pairs of opposite ends of a relation.
const RELATIVES: [[&[&str]; 2]; 2] = [
    [
        &["before", "predecessor", "pred", "prerequisite"],
        &["after", "successor", "succ", "follower", "block", "precede", "enable"],
    ],
    [&["parent", "assembly"], &["child", "children", "component", "part"]],
];
const LABELS: &[&str] = &["name", "label", "member", "id", "key", "index", "item", "code", "parameter", "setting"];
#[rustfmt::skip]
const TIMES: &[&str] = &[
    "period", "date", "time", "hour", "day", "week", "month", "quarter", "year", "stage", "step", "slot", "t", "wk",
    "yr",
];
const ROW_NUMBERS: &[&str] =
    &["no", "nr", "num", "number", "row", "rowno", "line", "lineno", "pos", "sno", "srno", "lfdnr"];
const VALUES: &[&str] = &["value", "amount", "quantity", "qty", "val", "wert", "valeur", "valor"];
#[rustfmt::skip]
const LIMITS: &[&str] = &[
    "available", "cap", "capped", "least", "left", "limit", "limited", "max", "maximum", "min", "minimum", "most",
    "only", "up",
];
const LEAST: &[&str] = &["least", "min", "minimum", "lower"];
const MOST: &[&str] = &["most", "max", "maximum", "upper"];
/// Headings of a column that says whether its row counts.
#[rustfmt::skip]
const SWITCHES: &[&str] = &[
    "active", "allowed", "approved", "available", "cancelled", "closed", "deleted", "disabled", "discontinued",
    "enabled", "exclude", "excluded", "inactive", "include", "included", "obsolete", "open", "operating", "selected",
    "status", "use", "used", "valid",
];
#[rustfmt::skip]
const CORRECTIONS: &[&str] = &[
    "additional", "adj", "adjusted", "adjustment", "correction", "discount", "extra", "manual", "override", "rebate",
    "surcharge", "uplift",
];
const NOTES: &[&str] = &["note", "comment", "remark", "description", "explanation", "meaning", "info"];

fn before_bracket(text: &str) -> &str {
    if text.len() > MOST_NAME_BYTES { "" } else { text.split(['(', '[']).next().unwrap_or_default() }
}

/// What stands in brackets after a name.
pub fn in_brackets(text: &str) -> Option<&str> {
    Some(text.split_once(['(', '['])?.1.trim_end().trim_end_matches([')', ']']))
}

/// A name in lower case, without spaces, punctuation or what follows in brackets.
pub fn key(text: &str) -> String {
    let text = before_bracket(text);
    let mut key = String::with_capacity(text.len());
    text.chars().filter(|letter| letter.is_alphanumeric()).for_each(|letter| push_lowercase(&mut key, letter));
    key
}

/// Every heading of a wide table comes here, and Unicode's tables are slow.
fn push_lowercase(text: &mut String, letter: char) {
    if letter.is_ascii() { text.push(letter.to_ascii_lowercase()) } else { text.extend(letter.to_lowercase()) }
}

/// What the singular and the plural of a word in lower case share.
pub fn stem(word: &str) -> &str {
    if word.len() > 3 { word.trim_end_matches('s').trim_end_matches('e').trim_end_matches(['i', 'y']) } else { word }
}

/// The words of a name in lower case. They end at spaces and punctuation, and where a capital follows a small letter.
pub fn words(text: &str) -> Vec<String> {
    let (mut words, mut before) = (Vec::<String>::new(), ' ');
    for letter in before_bracket(text).chars() {
        if letter.is_alphanumeric() {
            if !before.is_alphanumeric() || before.is_lowercase() && letter.is_uppercase() {
                words.push(String::new());
            }
            words.last_mut().into_iter().for_each(|word| push_lowercase(word, letter));
        }
        before = letter;
    }
    words
}

fn is_among(word: &str, list: &[&str]) -> bool {
    list.contains(&word) || word.len() > 2 && word.strip_suffix('s').is_some_and(|singular| list.contains(&singular))
}

/// Whether a heading names a set: in the plural or the singular, or as in `plant name`.
pub fn names_set(heading: &str, set: &str) -> bool {
    let (heading, set) = (key(heading), key(set));
    set_keys(&heading).any(|heading| heading == set || stem(heading) == stem(&set))
}

/// What may be the name of a set in the key of a heading.
pub fn set_keys(key: &str) -> impl Iterator<Item = &str> {
    let suffixed = ["name", "id", "code", "no"].into_iter().filter_map(|suffix| key.strip_suffix(suffix));
    [key].into_iter().chain(suffixed).filter(|key| !key.is_empty())
}

/// What stands before the number in `city1` or `Plant 2`.
pub fn before_number(text: &str) -> Option<&str> {
    Some(text.trim_end_matches(|letter: char| letter.is_ascii_digit())).filter(|rest| rest.len() < text.len())
}

/// What a heading says of its column, whatever the model.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The first of two indices from one set.
    Start,
    End,
    Label,
    Time,
    RowNumber,
    Value,
    Unit,
    Note,
}

pub fn role(heading: &str) -> Option<Role> {
    let (key, words) = (key(heading), words(heading));
    let has_word = |list| words.len() <= 3 && words.iter().any(|word| word.len() > 1 && is_among(word, list));
    let is_pandas_index = key.strip_prefix("unnamed").is_some_and(|number| number.parse::<u32>().is_ok());
    Some(match &*key {
        _ if heading.trim() == "#" || is_pandas_index || ROW_NUMBERS.contains(&&*key) => Role::RowNumber,
        "unit" | "units" | "uom" => Role::Unit,
        key if is_among(key, VALUES) => Role::Value,
        key if is_among(key, LABELS) || key.strip_prefix("level").is_some_and(|it| it.parse::<u8>().is_ok()) => {
            Role::Label
        }
        _ if has_word(NOTES) => Role::Note,
        key if STARTS.contains(&key) || words.len() == 2 && has_word(STARTS) && !has_word(ENDS) => Role::Start,
        key if ENDS.contains(&key) || words.len() == 2 && has_word(ENDS) && !has_word(STARTS) => Role::End,
        key if set_keys(key).any(|key| is_among(key, TIMES)) => Role::Time,
        _ => return None,
    })
}

/// Whether the name of a set speaks of time.
pub fn is_about_time(name: &str) -> bool {
    words(name).iter().any(|word| is_among(word, TIMES))
}

pub fn speaks_of_limit(text: &str) -> bool {
    text.contains(['<', '>', '≤', '≥']) || words(text).iter().any(|word| LIMITS.contains(&&**word))
}

/// Whether a heading or a cell speaks of being in use or out of it.
pub fn is_switch(text: &str) -> bool {
    let words = words(text);
    words.len() <= 3 && words.iter().any(|word| SWITCHES.contains(&&**word))
}

pub fn is_correction(text: &str) -> bool {
    words(text).iter().any(|word| is_among(word, CORRECTIONS))
}

pub fn is_stale(text: &str) -> bool {
    words(text).iter().any(|word| STALE.contains(&&**word))
}

pub fn claims_to_be_newer(text: &str) -> bool {
    words(text).iter().chain(&words(in_brackets(text).unwrap_or_default())).any(|word| FRESH.contains(&&**word))
}

/// How like a declaration's name a text is that does not have its key, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// It has the name, and says that these are other figures: `stock last year`.
    Stale,
    /// It has the name among other words, or its first letters: `opening stock`, `min`.
    Qualified,
    /// A letter or two differ: `stok`.
    Misspelt,
    /// The other words add nothing: `Stock levels`.
    Padded,
    /// The plural, the name with a unit, or a sheet exported under its workbook's name: `Plan - stock`.
    Same,
}

/// `sets` are the names of the declaration's sets, which add nothing in `cost by plant`.
pub fn likeness(text: &str, name: &str, sets: &[&str]) -> Option<Likeness> {
    let (own, found) = (words(name), words(text));
    let is_own = |run: &[String]| stem(&run.concat()) == stem(&own.concat());
    let runs = (1..=found.len().min(own.len() + 1))
        .flat_map(|length| (0..=found.len() - length).map(move |at| at..at + length));
    let Some(run) = runs.into_iter().find(|run| is_own(&found[run.clone()])) else {
        let is_short_form = matches!(&found[..], [word] if word.len() >= 3 && own.len() == 1 && own[0].len() > word.len() + 2 && own[0].starts_with(word));
        let is_synonym = [LEAST, MOST].iter().any(
            |list| matches!((&own[..], &found[..]), ([a], [b, ..]) if list.contains(&&**a) && list.contains(&&**b)),
        );
        if is_short_form || is_synonym {
            return Some(Likeness::Qualified);
        }
        return nearest(&key(text), [key(name)]).map(|_| Likeness::Misspelt);
    };
    let others = || found[..run.start].iter().chain(&found[run.end..]);
    let is_unit = |word: &String| units::is_unit(word) || ["per", "in"].contains(&&**word);
    let is_neutral = |word: &String| {
        is_among(word, NEUTRAL)
            || is_unit(word)
            || word.parse::<u8>().is_ok()
            || sets.iter().any(|set| names_set(word, set))
    };
    let is_exported = text.rsplit_once(" - ").is_some_and(|(_, sheet)| is_own(&words(sheet)));
    Some(match () {
        () if others().any(|word| STALE.contains(&&**word)) => Likeness::Stale,
        () if is_exported || run.start == 0 && others().all(is_unit) => Likeness::Same,
        () if others().all(is_neutral) => Likeness::Padded,
        () => Likeness::Qualified,
    })
}

/// Whether two names of relatives, such as `Before` and `predecessor`, point the same way, if they are of one kind.
pub fn point_alike(one: &str, other: &str) -> Option<bool> {
    let side = |pair: &[&[&str]; 2], name: &str| {
        pair.iter().position(|list| words(name).iter().any(|word| is_among(word, list)))
    };
    RELATIVES.iter().find_map(|pair| Some(side(pair, one)? == side(pair, other)?))
}

/// Whether a heading reads as the middle of a sentence, such as `comes before` or `needed by`. That turns a word round:
/// the tasks that one comes before are those after it.
pub fn is_predicate(heading: &str) -> bool {
    matches!(&words(heading)[..], [_, .., last] if ["before", "after", "by"].contains(&&**last))
}

/// Whether a cell says yes or no, if it is such a cell at all.
pub fn mark(text: &str) -> Option<bool> {
    match &*text.to_lowercase() {
        "x" | "1" | "1.0" | "y" | "yes" | "true" | "✓" | "✔" | "☑" | "✅" => Some(true),
        "" | "-" | "0" | "0.0" | "n" | "no" | "false" | "✗" | "✘" | "☐" | "❌" => Some(false),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Likeness::{Misspelt, Padded, Qualified, Same, Stale};

    #[test]
    fn names_are_more_or_less_alike() {
        let cases = [
            ("Stocks", Some(Same)),
            ("stock_kg", Some(Same)),
            ("Q3 plan - stock", Some(Same)),
            ("Stock levels", Some(Padded)),
            ("stockByAlloy", Some(Padded)),
            ("stok", Some(Misspelt)),
            ("Opening stock", Some(Qualified)),
            ("stock last year", Some(Stale)),
            ("livestock", None),
            ("price", None),
        ];
        for (text, expected) in cases {
            assert!(super::likeness(text, "stock", &["Alloys"]) == expected, "{text}");
        }
    }
}
