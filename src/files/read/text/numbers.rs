//! Numbers as people write them, with either decimal mark.

use super::units;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

/// Digits in groups of three after the first, or in the Indian way. A leading zero rules grouping out.
fn without_groups(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = whole.split([separator, ' ', '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']).collect();
    let is_grouped = |first: &str, middle: &[&str], last: &str| {
        let even = middle.iter().all(|it| it.len() == 3) || (first.len() <= 2 && middle.iter().all(|it| it.len() == 2));
        (1..=3).contains(&first.len()) && !first.starts_with('0') && even && last.len() == 3
    };
    match &groups[..] {
        [first, middle @ .., last] if !is_grouped(first, middle, last) => None,
        _ => Some(groups.concat()),
    }
}

/// What accounting formats show for zero.
pub fn is_dash(text: &str) -> bool {
    matches!(split(text).digits, "-" | "--" | "–" | "—" | "−")
}

/// What programs write for a value that is missing.
pub fn is_missing(text: &str) -> bool {
    matches!(text, "" | "NaN" | "nan" | "NA" | "<NA>" | "null" | "NULL" | "None")
}

/// What people write for a limit that there is not.
pub fn is_no_limit(text: &str) -> bool {
    ["unlimited", "no limit", "none", "unbounded", "uncapped"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

struct Parts<'t> {
    is_negative: bool,
    digits: &'t str,
    /// A currency, a unit, `%` or nothing.
    unit: &'t str,
}

fn split(text: &str) -> Parts<'_> {
    const MINUS: [char; 3] = ['-', '−', '–'];
    let is_of_number = |letter: char| letter.is_ascii_digit() || "+-−–—(∞".contains(letter);
    let mut parts = Parts { is_negative: false, digits: text.trim(), unit: "" };
    // A sign and a unit may stand in either order, as in `-$5` and `$(5)`.
    for _ in 0..2 {
        let text = parts.digits;
        let unsigned = text.strip_prefix(MINUS).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
        let unsigned = unsigned
            .or_else(|| text.strip_suffix('-'))
            .filter(|it| it.contains(|it: char| it.is_ascii_digit() || it == '∞'));
        if let Some(rest) = unsigned.filter(|_| !parts.is_negative) {
            (parts.is_negative, parts.digits) = (true, rest.trim());
        }
        let text = parts.digits;
        let (before, rest) = text.split_at(text.find(is_of_number).unwrap_or(0));
        let before = before.trim_end_matches(['.', ',']).trim_end();
        let after = rest.trim_start_matches(|it: char| is_of_number(it) || it.is_whitespace() || ".,'’)".contains(it));
        if !parts.unit.is_empty() {
            break;
        } else if !before.is_empty() && units::is_affix(before, true) {
            let rest = &text[before.len()..];
            (parts.unit, parts.digits) = (before, rest.strip_prefix(". ").unwrap_or(rest).trim_start());
        } else if after == "%" || !after.is_empty() && units::is_affix(after, false) {
            (parts.unit, parts.digits) = (after, text[..text.len() - after.len()].trim_end());
        }
    }
    parts
}

/// The currency, unit or `%` beside a number, or nothing.
pub fn unit(text: &str) -> &str {
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') { "" } else { split(text).unit }
}

pub fn parse(text: &str, mark: Mark) -> Option<f64> {
    let (decimal, separator) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    if !text.contains(separator)
        && let Ok(number) = text.parse::<f64>()
    {
        return (!number.is_nan()).then_some(number);
    }
    let Parts { is_negative, digits, unit } = split(text);
    let text = if is_negative { digits } else { digits.strip_prefix('+').unwrap_or(digits) };
    let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
    let exponent = if unit == "%" { "e-2" } else { "" };
    let size: f64 = match text {
        "∞" => f64::INFINITY,
        _ if is_dash(text) => 0.0,
        _ if !text.starts_with(|first: char| first.is_ascii_digit() || first == decimal)
            || rest.contains(separator) =>
        {
            return None;
        }
        _ => format!("{}{}{exponent}", without_groups(whole, separator)?, rest.replace(decimal, ".")).parse().ok()?,
    };
    Some(if is_negative { -size } else { size })
}

pub fn is_numeral(text: &str) -> bool {
    /// The longest whole number that an `f64` holds has 309 digits.
    const MOST_BYTES: usize = 400;
    if text.len() > MOST_BYTES {
        return false;
    }
    // Every cell comes here, and most labels start with two letters that start no currency.
    let is_label = matches!(text.as_bytes(), [a, b, ..] if a.is_ascii_alphabetic() && b.is_ascii_alphanumeric())
        && !text.starts_with(['i', 'I'])
        && !units::is_affix(
            text.split(|it: char| it.is_ascii_digit() || " .-(".contains(it)).next().unwrap_or_default(),
            true,
        );
    !is_label && [Mark::Point, Mark::Comma].iter().any(|mark| parse(text, *mark).is_some())
}

/// The mark that more of the texts can only be read with.
pub fn evident_mark<'t>(texts: impl Iterator<Item = &'t str>) -> Option<Mark> {
    /// So many votes settle it.
    const ENOUGH: usize = 1000;
    let vote =
        |text: &str| i64::from(parse(text, Mark::Point).is_some()) - i64::from(parse(text, Mark::Comma).is_some());
    let mut votes = texts.filter(|text| text.contains(['.', ','])).map(vote).filter(|vote| *vote != 0).take(ENOUGH);
    let first = votes.next()?;
    Some(if 2 * votes.sum::<i64>() + 3 * first > 0 { Mark::Point } else { Mark::Comma })
}

#[cfg(test)]
mod tests {
    use super::Mark::{Comma, Point};
    use super::parse;

    #[test]
    fn both_marks_and_their_groups() {
        let cases = [
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0.125", Some(0.125), None),
            ("1\u{a0}234\u{a0}567", Some(1_234_567.0), Some(1_234_567.0)),
            ("12,34,567", Some(1_234_567.0), None),
            ("1,5E-3", None, Some(0.0015)),
            ("−2,5 €", None, Some(-2.5)),
            ("($1,200.50)", Some(-1200.5), None),
            ("12.5 %", Some(0.125), None),
            ("-inf", Some(f64::NEG_INFINITY), Some(f64::NEG_INFINITY)),
            ("USD 2.5", Some(2.5), None),
            ("-EUR 2,5", None, Some(-2.5)),
            ("$(5)", Some(-5.0), Some(-5.0)),
            ("$.5", Some(0.5), None),
            ("250 kg", Some(250.0), Some(250.0)),
            ("12,5-", None, Some(-12.5)),
            ("$ -", Some(0.0), Some(0.0)),
            ("5m", None, None),
            ("W 5", None, None),
            ("1,23,4", None, None),
            ("3 4", None, None),
            ("--1", None, None),
            ("NaN", None, None),
            ("2024-01-02", None, None),
        ];
        for (text, point, comma) in cases {
            assert_eq!((parse(text, Point), parse(text, Comma)), (point, comma), "{text}");
        }
    }
}
