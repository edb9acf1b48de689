//! Numbers as people write them, with either decimal mark.

use super::sheet::{Cell, Origin};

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

pub fn parse(text: &str, mark: Mark) -> Option<f64> {
    let (decimal, separator) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    if !text.contains(separator)
        && let Ok(number) = text.parse::<f64>()
    {
        return (!number.is_nan()).then_some(number);
    }
    let bare = |text| str::trim_matches(text, |letter: char| letter.is_whitespace() || "$€£¥₹".contains(letter));
    let text = bare(text);
    let negated = text.strip_prefix(['-', '−', '–']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
    let text = bare(negated.unwrap_or(text.strip_prefix('+').unwrap_or(text)));
    let (text, exponent) = text.strip_suffix('%').map_or((text, ""), |share| (share.trim_end(), "e-2"));
    let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
    let size: f64 = match text {
        "∞" => f64::INFINITY,
        _ if !text.starts_with(|first: char| first.is_ascii_digit() || first == decimal)
            || rest.contains(separator) =>
        {
            return None;
        }
        _ => format!("{}{}{exponent}", without_groups(whole, separator)?, rest.replace(decimal, ".")).parse().ok()?,
    };
    Some(if negated.is_some() { -size } else { size })
}

pub fn is_number(cell: &Cell) -> bool {
    matches!(cell, Cell::Number(_) | Cell::Formula)
        || [Mark::Point, Mark::Comma].iter().any(|mark| parse(&cell.text(), *mark).is_some())
}

/// The mark that more of the cells can only be read with.
pub fn evident_mark<'c>(cells: impl Iterator<Item = &'c Cell>) -> Option<Mark> {
    let mut lead = 0_i64;
    let mut first = None;
    for cell in cells {
        if let Cell::Text(text) = cell
            && text.contains(['.', ','])
        {
            let vote = i64::from(parse(text, Mark::Point).is_some()) - i64::from(parse(text, Mark::Comma).is_some());
            first = first.or((vote != 0).then_some(vote));
            lead += vote;
        }
    }
    first.map(|first| if 2 * lead + first > 0 { Mark::Point } else { Mark::Comma })
}

/// The number in a cell. With no evident mark, only a reading that its kind of file makes safe is taken.
pub fn read(cell: &Cell, evident: Option<Mark>, origin: Origin) -> Result<f64, String> {
    let Cell::Text(text) = cell else {
        return if let Cell::Number(number) = cell { Ok(*number) } else { Err("the cell is empty".into()) };
    };
    let usual = match origin {
        Origin::Delimited(b';') => text.contains(',').then_some(Mark::Comma),
        Origin::Delimited(b',') | Origin::Json => Some(Mark::Point),
        _ => text.contains('.').then_some(Mark::Point),
    };
    match (evident, parse(text, Mark::Point), parse(text, Mark::Comma)) {
        (Some(Mark::Point), Some(number), _) | (Some(Mark::Comma), _, Some(number)) => Ok(number),
        (_, None, None) => Err(format!("{text:?} is not a number")),
        (Some(mark), ..) => {
            let others = if mark == Mark::Point { "point" } else { "comma" };
            Err(format!("{text:?} is not a number here, since the other numbers have a decimal {others}"))
        }
        (None, Some(point), Some(comma)) if point != comma => match usual {
            Some(mark) => Ok(if mark == Mark::Point { point } else { comma }),
            None => Err(format!(
                "{text:?} could be {point} or {comma}, and no other number shows the decimal mark\n\
                 help: save the numbers without thousands separators, or give one of them another digit after the mark"
            )),
        },
        (None, Some(number), _) | (None, _, Some(number)) => Ok(number),
    }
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
