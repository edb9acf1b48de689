//! Rows written out with their numbers, as in `make[1] - stock[1] == 40`.

use lp_core::Names;

use crate::build::built::Built;
use crate::data::store::Store;
use crate::text::{count, number};

/// The most terms of a row that are written out.
const MOST_TERMS: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// A few terms with rounded numbers, and helpers as the calls that they stand for.
    Brief,
    Whole,
}

impl Style {
    pub fn number(self, value: f64) -> String {
        let is_exact = self == Self::Brief || number(value).parse() == Ok(value);
        if is_exact { number(value) } else { format!("{value:?}") }
    }
}

pub(super) fn limited(subject: &str, lower: f64, upper: f64, style: Style) -> String {
    match (lower, upper) {
        _ if lower == upper => format!("{subject} == {}", style.number(lower)),
        (f64::NEG_INFINITY, _) => format!("{subject} <= {}", style.number(upper)),
        (_, f64::INFINITY) => format!("{subject} >= {}", style.number(lower)),
        _ => format!("{} <= {subject} <= {}", style.number(lower), style.number(upper)),
    }
}

/// The text of each of some `rows`, from one pass over the matrix.
pub(super) fn write(built: &Built, rows: &[usize], style: Style) -> Vec<String> {
    let (problem, store) = (built.problem(), built.store());
    let mut terms = vec![Vec::new(); rows.len()];
    let mut places: Vec<(usize, usize)> = rows.iter().copied().zip(0..).collect();
    places.sort_unstable();
    for (value, (row, column)) in problem.matrix().iter().filter(|(value, _)| **value != 0.0) {
        if let Ok(found) = places.binary_search_by_key(&(row as usize), |(row, _)| *row) {
            terms[places[found].1].push((column as usize, *value));
        }
    }
    let text = |(&row, terms): (&usize, &Vec<(usize, f64)>)| {
        let (lower, upper) = (problem.row_lower()[row], problem.row_upper()[row]);
        let name = if style == Style::Brief { store.shown_row(row) } else { lp_core::harmless(store.row(row)) };
        format!("{name}: {}", limited(&sum(store, terms, style), lower, upper, style))
    };
    rows.iter().zip(&terms).map(text).collect()
}

pub(super) fn sum(store: &Store, terms: &[(usize, f64)], style: Style) -> String {
    let (mut text, most) = (String::new(), if style == Style::Brief { MOST_TERMS } else { usize::MAX });
    for &(column, value) in terms.iter().take(most) {
        text += match (text.is_empty(), value < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if value.abs() != 1.0 {
            text += &format!("{} * ", style.number(value.abs()));
        }
        text += &if style == Style::Brief { variable(store, column) } else { store.shown_column(column) };
    }
    match terms.len() {
        0 => "0".to_owned(),
        all if all <= most => text,
        all => format!("{text} + … ({})", count(all - most, "more term", "more terms")),
    }
}

/// A helper, whose name ends like `.abs1`, is written as the call that it stands for.
fn variable(store: &Store, column: usize) -> String {
    match store.column_family(column).map(|family| store.item(family.item)) {
        Some(item) if item.hidden => {
            let function = item.name.rsplit('.').next().unwrap_or_default();
            format!("{}(…)", function.trim_end_matches(|letter: char| letter.is_ascii_digit()))
        }
        _ => store.shown_column(column),
    }
}
