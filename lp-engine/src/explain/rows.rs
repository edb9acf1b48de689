//! Rows written out with their numbers, as in `make[1] - stock[1] == 40`.

use lp_core::Names;

use crate::solve::Built;
use crate::store::Store;
use crate::text::{count, number};

/// The most terms of a row that are written out.
const MOST_TERMS: usize = 5;

/// The text of each of some increasing `rows`, from one pass over the matrix.
pub(super) fn write(built: &Built, rows: &[usize]) -> Vec<String> {
    let (problem, store) = (built.problem(), built.store());
    let mut terms = vec![Vec::new(); rows.len()];
    for (value, (row, column)) in problem.matrix().iter().filter(|(value, _)| **value != 0.0) {
        if let Ok(place) = rows.binary_search(&(row as usize)) {
            terms[place].push((column as usize, *value));
        }
    }
    let text = |(&row, terms): (&usize, &Vec<(usize, f64)>)| {
        let (name, sum) = (store.row(row), sum(store, terms));
        match (problem.row_lower()[row], problem.row_upper()[row]) {
            (lower, upper) if lower == upper => format!("{name}: {sum} == {}", number(lower)),
            (f64::NEG_INFINITY, upper) => format!("{name}: {sum} <= {}", number(upper)),
            (lower, f64::INFINITY) => format!("{name}: {sum} >= {}", number(lower)),
            (lower, upper) => format!("{name}: {} <= {sum} <= {}", number(lower), number(upper)),
        }
    };
    rows.iter().zip(&terms).map(text).collect()
}

fn sum(store: &Store, terms: &[(usize, f64)]) -> String {
    let mut text = String::new();
    for &(column, value) in terms.iter().take(MOST_TERMS) {
        text += match (text.is_empty(), value < 0.0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if value.abs() != 1.0 {
            text += &format!("{} * ", number(value.abs()));
        }
        text += &variable(store, column);
    }
    match terms.len() {
        0 => "0".to_owned(),
        1..=MOST_TERMS => text,
        all => format!("{text} + … ({})", count(all - MOST_TERMS, "more term", "more terms")),
    }
}

/// A helper, whose name ends like `.abs1`, is written as the call that it stands for.
fn variable(store: &Store, column: usize) -> String {
    match store.column_family(column).map(|family| store.item(family.item)) {
        Some(item) if item.hidden => {
            let function = item.name.rsplit('.').next().unwrap_or_default();
            format!("{}(…)", function.trim_end_matches(|letter: char| letter.is_ascii_digit()))
        }
        _ => store.column(column),
    }
}
