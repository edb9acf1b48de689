//! Units as headings and cells state them, and whether one agrees with the unit that the model declares.

use std::collections::HashMap;
use std::sync::LazyLock;

use self::Dimension::{Area, Energy, Length, Mass, Money, Power, Scale, Time, Volume};

/// Each unit's dimension, then its spellings in lower case and in the singular.
const UNITS: &[(Dimension, &[&str])] = &[
    (Mass, &["mg", "milligram"]),
    (Mass, &["g", "gram", "gramme"]),
    (Mass, &["kg", "kilo", "kilogram", "kilogramme"]),
    (Mass, &["t", "tonne", "ton", "mt"]),
    (Mass, &["kt", "kilotonne"]),
    (Mass, &["lb"]),
    (Mass, &["oz", "ounce"]),
    (Length, &["mm"]),
    (Length, &["cm"]),
    (Length, &["m", "metre", "meter"]),
    (Length, &["km", "kilometre", "kilometer"]),
    (Length, &["mi", "mile"]),
    (Length, &["ft", "foot", "feet"]),
    (Area, &["m2", "m²", "sqm"]),
    (Area, &["ha", "hectare"]),
    (Area, &["acre"]),
    (Volume, &["ml"]),
    (Volume, &["l", "litre", "liter"]),
    (Volume, &["hl"]),
    (Volume, &["m3", "m³"]),
    (Volume, &["gal", "gallon"]),
    (Volume, &["bbl", "barrel"]),
    (Time, &["s", "sec", "second"]),
    (Time, &["min", "minute"]),
    (Time, &["h", "hr", "hour"]),
    (Time, &["d", "day"]),
    (Time, &["wk", "week"]),
    (Time, &["month"]),
    (Time, &["yr", "year"]),
    (Power, &["w", "watt"]),
    (Power, &["kw"]),
    (Power, &["mw"]),
    (Power, &["gw"]),
    (Energy, &["wh"]),
    (Energy, &["kwh"]),
    (Energy, &["mwh"]),
    (Energy, &["gwh"]),
    (Energy, &["kj"]),
    (Energy, &["mj"]),
    (Energy, &["gj"]),
    (Energy, &["kcal"]),
    (Money, &["usd", "$", "dollar", "us$"]),
    (Money, &["cad", "$", "dollar", "c$"]),
    (Money, &["aud", "$", "dollar", "a$"]),
    (Money, &["nzd", "$", "dollar"]),
    (Money, &["sgd", "$", "dollar"]),
    (Money, &["hkd", "$", "dollar"]),
    (Money, &["mxn", "$", "peso"]),
    (Money, &["eur", "€", "euro"]),
    (Money, &["gbp", "£"]),
    (Money, &["chf", "fr.", "franc"]),
    (Money, &["jpy", "¥", "yen"]),
    (Money, &["cny", "¥", "rmb", "yuan"]),
    (Money, &["inr", "₹", "rs", "rs.", "rupee"]),
    (Money, &["krw", "₩"]),
    (Money, &["rub", "₽"]),
    (Money, &["try", "₺"]),
    (Money, &["brl", "r$"]),
    (Money, &["sek", "kr", "kr."]),
    (Money, &["nok", "kr", "kr."]),
    (Money, &["dkk", "kr", "kr."]),
    (Money, &["pln", "zł"]),
    (Money, &["czk", "kč"]),
    (Money, &["huf"]),
    (Money, &["zar"]),
    (Money, &["aed"]),
    (Money, &["cent", "ct", "¢", "pence"]),
    (Scale, &["%", "percent", "pct"]),
    (Scale, &["hundred", "100"]),
    (
        Scale,
        &[
            "thousand", "k", "000", "000s", "1000", "1000s", "tsd", "kusd", "keur", "teur", "k$", "$k", "k€", "€k",
            "$000",
        ],
    ),
    (Scale, &["million", "mn", "mio", "musd", "meur", "m$", "$m", "m€", "€m", "£m"]),
    (Scale, &["billion", "bn"]),
];

#[derive(Clone, Copy, PartialEq)]
enum Dimension {
    Mass,
    Length,
    Area,
    Volume,
    Time,
    Power,
    Energy,
    Money,
    /// A factor, such as per cent or thousands.
    Scale,
}

/// The positions in `UNITS` of what a word in lower case can mean.
fn meanings(word: &str) -> impl Iterator<Item = usize> {
    static BY_SPELLING: LazyLock<HashMap<&str, Vec<usize>>> = LazyLock::new(|| {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        for (at, (_, spellings)) in UNITS.iter().enumerate() {
            spellings.iter().for_each(|spelling| all.entry(*spelling).or_default().push(at));
        }
        all
    });
    let singular = || BY_SPELLING.get(word.strip_suffix('s').filter(|it| it.len() > 1)?);
    BY_SPELLING.get(word).or_else(singular).into_iter().flatten().copied()
}

fn dimension(word: &str) -> Option<Dimension> {
    meanings(word).next().map(|at| UNITS[at].0)
}

fn are_same(a: &str, b: &str) -> bool {
    a.trim_end_matches('s') == b.trim_end_matches('s') || meanings(a).any(|at| meanings(b).any(|other| other == at))
}

/// Whether a word in lower case is a unit where it stands in a name. `min` and `100` are more often something else.
pub fn is_unit(word: &str) -> bool {
    dimension(word).is_some() && !["min", "try", "s", "d", "w", "100"].contains(&word)
}

/// Whether this may stand beside the digits of a number. `5m` and `5k` may be millions and thousands.
pub fn is_affix(text: &str, is_before: bool) -> bool {
    if !(1..=if is_before { 4 } else { 12 }).contains(&text.len()) {
        return false;
    }
    let word = text.to_lowercase();
    match dimension(&word) {
        Some(Money) => true,
        Some(Scale) | None => false,
        Some(_) => !is_before && !["m", "s", "d", "w"].contains(&&*word),
    }
}

/// The words of a unit in lower case, each with whether it divides.
fn factors(unit: &str) -> Vec<(String, bool)> {
    let (spaced, mut divides) =
        (unit.to_lowercase().replace('/', " / ").replace('%', " % ").replace(",000", "000"), false);
    let words = spaced.split(|letter: char| letter.is_whitespace() || "*·_,;:'’()[]".contains(letter));
    let factor = |word: &str| {
        divides |= word == "/" || word == "per";
        (!["", "/", "per", "in", "of", "1", "x", "unit", "units"].contains(&word)).then(|| (word.to_owned(), divides))
    };
    words.filter_map(factor).collect()
}

/// The units that a heading or a title states outside brackets, as in `stock_kg` and `Stock in tonnes`.
pub fn stated_in(text: &str, name: &str) -> String {
    let (own, lower) = (super::names::words(name), format!(" {}", text.to_lowercase()));
    let mut factors = factors(text.split(['(', '[']).next().unwrap_or_default());
    // A word of time is a unit in `in minutes`, but not in `by month`.
    let is_measure = |word: &str| dimension(word) != Some(Time) || lower.contains(&format!(" in {word}"));
    factors.retain(|(word, _)| is_unit(word) && !own.contains(word) && is_measure(word));
    factors
        .into_iter()
        .map(|(word, divides)| if divides { format!("/ {word}") } else { word })
        .collect::<Vec<_>>()
        .join(" ")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Agreement {
    Agrees,
    /// It has a word that is not in the declared unit, and is not known to differ from it.
    Unclear,
    Differs,
}

/// Whether a stated unit is the declared one, or a part of it, as `usd` is of `usd / kg`.
pub fn compare(stated: &str, declared: &str) -> Agreement {
    let (stated, declared) = (factors(stated), factors(declared));
    let is_ratio = stated.iter().any(|it| it.1) && stated.iter().any(|it| !it.1);
    let of_factor = |(word, divides): &(String, bool)| {
        let has_rival = |found: Dimension| found == Scale || declared.iter().any(|it| dimension(&it.0) == Some(found));
        match dimension(word) {
            _ if declared.iter().any(|it| are_same(word, &it.0) && (!is_ratio || it.1 == *divides)) => {
                Agreement::Agrees
            }
            Some(found) if has_rival(found) => Agreement::Differs,
            // A model with periods leaves "per week" out of its units.
            Some(Time) if *divides => Agreement::Agrees,
            _ => Agreement::Unclear,
        }
    };
    stated.iter().map(of_factor).max().unwrap_or(Agreement::Agrees)
}

/// Whether a text has a number and then a unit of the kind that the declared one starts with, as `250 kg` or `2t`.
pub fn has_quantity_in(text: &str, declared: &str) -> bool {
    let Some((own, _)) = factors(declared).into_iter().next() else { return false };
    let text = text.to_lowercase();
    let after_numbers = text.split(|it: char| it.is_ascii_digit()).skip(1);
    let mut words = after_numbers.filter_map(|rest| rest.trim_start().split(|it: char| !it.is_alphabetic()).next());
    words.any(|word| are_same(word, &own) || dimension(word).is_some_and(|it| Some(it) == dimension(&own)))
}

/// The word in a unit that scales its numbers, such as `%`, `thousands` or `cents`.
pub fn scale(unit: &str) -> Option<String> {
    factors(unit).into_iter().map(|it| it.0).find(|word| dimension(word) == Some(Scale) || are_same(word, "cent"))
}

/// Two different units of one dimension, one from each text, unless the texts also share one of that dimension.
pub fn clash(a: &str, b: &str) -> Option<(String, String)> {
    let (a, b) = (factors(a), factors(b));
    let is_measure = |word: &str| dimension(word).is_some_and(|it| it != Scale);
    let mut lone = a.iter().filter(|it| is_measure(&it.0) && !b.iter().any(|other| are_same(&it.0, &other.0)));
    lone.find_map(|it| {
        b.iter().find(|other| dimension(&other.0) == dimension(&it.0)).map(|other| (it.0.clone(), other.0.clone()))
    })
}

#[cfg(test)]
mod tests {
    use super::Agreement::{Agrees, Differs, Unclear};

    #[test]
    fn stated_units_against_the_declared_one() {
        let cases = [
            ("$/kg", Agrees),
            ("USD per kilogram", Agrees),
            ("dollars", Agrees),
            ("per kg", Agrees),
            ("$/t", Differs),
            ("EUR", Differs),
            ("kg/usd", Differs),
            ("usd per 100 kg", Differs),
            ("'000 USD", Differs),
            ("usd/pallet", Unclear),
        ];
        for (stated, expected) in cases {
            assert_eq!(super::compare(stated, "usd / kg"), expected, "{stated}");
        }
    }
}
