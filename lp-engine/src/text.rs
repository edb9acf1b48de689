//! Wording that messages share.

use std::fmt::{Display, Write};

/// Labels are compared with this many candidates at most, so that a message about a huge set stays quick.
const MOST_CANDIDATES: usize = 50_000;

/// The candidate that `word` is most likely a slip for.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    let word = word.trim().to_lowercase();
    let length = word.chars().count();
    let tolerated = (length / 3).max(usize::from(length > 2));
    let distance = |candidate: &str| {
        let candidate = candidate.trim().to_lowercase();
        let comparable = length <= 200 && candidate.chars().count().abs_diff(length) <= tolerated;
        if comparable { strsim::osa_distance(&word, &candidate) } else { usize::MAX }
    };
    let scored = candidates.into_iter().take(MOST_CANDIDATES).map(|each| (distance(each.as_ref()), each));
    scored.filter(|(distance, _)| *distance <= tolerated).min_by_key(|(distance, _)| *distance).map(|(_, each)| each)
}

/// A number for people: six decimals, or six significant digits if that is more, with no trailing zeros.
pub fn number(value: f64) -> String {
    let size = value.abs();
    let trim = |digits: &str| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    if value == 0.0 {
        "0".to_owned()
    } else if !value.is_finite() {
        value.to_string()
    } else if (1e-4..1e15).contains(&size) {
        let decimals = if size < 1.0 { 5.0 - size.log10().floor() } else { (12.0 - size.log10().floor()).min(6.0) };
        trim(&format!("{value:.*}", decimals.max(1.0) as usize))
    } else {
        let scientific = format!("{value:.5e}");
        let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        format!("{}e{exponent}", trim(digits))
    }
}

/// `1 entry`, `1,200 entries`.
pub fn count(amount: impl TryInto<u128>, one: &str, many: &str) -> String {
    let amount = amount.try_into().unwrap_or(u128::MAX);
    let digits = amount.to_string();
    let mut grouped = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    format!("{grouped} {}", if amount == 1 { one } else { many }).trim_end().to_owned()
}

/// `a`, `a and b`, `a, b and c`; past `most` words, `a, b and 7 more`.
pub fn sentence_list(words: impl IntoIterator<Item = String>, total: usize, most: usize) -> String {
    let mut words: Vec<String> = words.into_iter().take(most).collect();
    if total > words.len() {
        words.push(count(total - words.len(), "more", "more"));
    }
    match words.split_last() {
        None => String::new(),
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

/// A name with its indices, of which `path_indices` says how many follow each word before a dot.
pub fn qualified(name: &str, path_indices: &[usize], mut indices: &[impl Display], separator: &str) -> String {
    let mut text = String::new();
    for (at, word) in name.splitn(path_indices.len() + 1, '.').enumerate() {
        let own;
        (own, indices) =
            indices.split_at(path_indices.get(at).map_or(indices.len(), |count| indices.len().min(*count)));
        text.extend([if at > 0 { "." } else { "" }, word]);
        for (place, index) in own.iter().enumerate() {
            let _ = write!(text, "{}{index}", if place == 0 { "[" } else { separator });
        }
        text.extend((!own.is_empty()).then_some(']'));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_but_keep_their_digits() {
        let cases = [
            (0.108_662_278_207, "0.108662"),
            (1762.5, "1762.5"),
            (95_548.881_219_3, "95548.881219"),
            (100.0, "100"),
            (-0.0, "0"),
            (0.001_892_557, "0.00189256"),
            (1.5e-9, "1.5e-9"),
            (1e20, "1e20"),
            (f64::NEG_INFINITY, "-inf"),
        ];
        for (value, text) in cases {
            assert_eq!(number(value), text);
        }
    }

    #[test]
    fn only_near_words_are_suggested() {
        assert_eq!(nearest("demnad", ["capacity", "demand"]), Some("demand"));
        assert_eq!(nearest("chicago ", ["Chicago", "Miami"]), Some("Chicago"));
        assert_eq!(nearest("Boston", ["Chicago", "Miami"]), None);
        assert_eq!(nearest("x", ["y"]), None);
    }

    #[test]
    fn lists_and_counts_read_as_prose() {
        assert_eq!(count(1_234_567_u32, "row", "rows"), "1,234,567 rows");
        assert_eq!(sentence_list(["a", "b", "c"].map(String::from), 3, 5), "a, b and c");
        assert_eq!(sentence_list(["a", "b", "c"].map(String::from), 9, 2), "a, b and 7 more");
    }
}
