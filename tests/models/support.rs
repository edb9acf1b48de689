use std::collections::BTreeMap;

use lp_dsl::Problem;

#[track_caller]
pub fn assert_near(actual: f64, expected: f64) {
    assert!((actual - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{actual} is not {expected}");
}

#[track_caller]
pub fn assert_error<T>(result: Result<T, lp_dsl::Error>, parts: &[&str]) {
    let Err(error) = result else { panic!("expected an error with {parts:?}") };
    for part in parts {
        assert!(error.to_string().contains(part), "{part:?} is not in:\n{error}");
    }
}

pub fn column_names(problem: &Problem) -> Vec<String> {
    (0..problem.num_columns()).map(|column| problem.column_name(column)).collect()
}

pub fn row_names(problem: &Problem) -> Vec<String> {
    (0..problem.num_rows()).map(|row| problem.row_name(row)).collect()
}

/// The coefficients by row and column name.
pub fn entries(problem: &Problem) -> BTreeMap<(String, String), f64> {
    let name = |row: u32, column: u32| (problem.row_name(row as usize), problem.column_name(column as usize));
    problem.matrix().iter().map(|(value, (row, column))| (name(row, column), *value)).collect()
}

/// One row as text, such as `2 x[a] - y <= 3`.
pub fn row(problem: &Problem, name: &str) -> String {
    let row = row_names(problem).iter().position(|other| other == name).unwrap_or_else(|| panic!("no row {name}"));
    let mut text = String::new();
    for (value, (_, column)) in problem.matrix().iter().filter(|(_, (other, _))| *other as usize == row) {
        let factor = if value.abs() == 1.0 { String::new() } else { format!("{} ", value.abs()) };
        text += &format!(" {} {factor}{}", if *value < 0.0 { '-' } else { '+' }, problem.column_name(column as usize));
    }
    let text = text.trim_start_matches([' ', '+']);
    match (problem.row_lower()[row], problem.row_upper()[row]) {
        (lower, upper) if lower == upper => format!("{text} == {upper}"),
        (f64::NEG_INFINITY, upper) => format!("{text} <= {upper}"),
        (lower, f64::INFINITY) => format!("{text} >= {lower}"),
        (lower, upper) => format!("{lower} <= {text} <= {upper}"),
    }
}

/// Every point of `N` whole numbers within a range.
pub fn grid<const N: usize>(range: std::ops::RangeInclusive<i32>) -> impl Iterator<Item = [f64; N]> {
    let (first, side) = (*range.start(), range.count());
    (0..side.pow(N as u32))
        .map(move |at| std::array::from_fn(|axis| f64::from(first) + (at / side.pow(axis as u32) % side) as f64))
}

pub fn whole_numbers(random: &mut fastrand::Rng, count: usize, range: std::ops::RangeInclusive<i32>) -> Vec<f64> {
    (0..count).map(|_| f64::from(random.i32(range.clone()))).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A solve found the least of some costs, or that the model is infeasible if there are none.
#[track_caller]
pub fn assert_least(found: Result<f64, lp_dsl::Error>, costs: impl Iterator<Item = f64>) {
    match (found, costs.reduce(f64::min)) {
        (Ok(found), Some(least)) => assert!((found - least).abs() <= 1e-6, "{found} is not {least}"),
        (Err(lp_dsl::Error::Infeasible(_)), None) => {}
        (found, least) => panic!("{found:?} is not {least:?}"),
    }
}

pub fn exactly() -> lp_dsl::Options {
    lp_dsl::Options::new().mip_gap(0.0)
}
