//! Postsolve alone must give an optimal basic solution: the clean-up on the original would hide its faults.

use std::collections::HashMap;
use std::mem::discriminant;

use fastrand::Rng;

use super::{Point, presolve};
use crate::{Basis, BasisStatus, Options, Problem, Sense, verify};

/// Sparse, degenerate, mostly feasible, with rows and columns that repeat or add up others.
fn problem(random: &mut Rng) -> Problem {
    let small = |random: &mut Rng| f64::from(random.i8(-2..=2));
    let around = |random: &mut Rng, value: f64| {
        let mut room = || [0.0, 0.0, 0.0, 1.0, 4.0, f64::INFINITY, f64::INFINITY][random.usize(..7)];
        (value - room(), value + room())
    };
    let (rows, density) = (random.usize(1..9), 0.15 + 0.5 * random.f64());
    let mut columns: Vec<(f64, Vec<f64>)> = Vec::new();
    for _ in 0..random.usize(1..11) {
        let factor = [-2.0, -1.0, 1.0, 3.0][random.usize(..4)];
        columns.push(match columns.last().filter(|_| random.u8(..5) == 0) {
            Some((cost, last)) => {
                (factor * cost + f64::from(random.i8(-2..=2) / 2), last.iter().map(|it| factor * it).collect())
            }
            None => {
                (small(random), (0..rows).map(|_| if random.f64() < density { small(random) } else { 0.0 }).collect())
            }
        });
    }
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    let point: Vec<f64> = columns.iter().map(|_| small(random)).collect();
    for ((cost, _), value) in columns.iter().zip(&point) {
        let (lower, upper) = around(random, *value);
        problem.add_column(*cost, lower, upper, &[]).unwrap();
    }
    for row in 0..rows + random.usize(..3) {
        let parts =
            if row < rows { [(row, 1.0), (0, 0.0)] } else { [0; 2].map(|_| (random.usize(..rows), small(random))) };
        let entry = |column: &[f64]| parts.iter().map(|(row, factor)| factor * column[*row]).sum();
        let entries: Vec<(usize, f64)> = columns.iter().map(|(_, column)| entry(column)).enumerate().collect();
        let (lower, upper) = around(random, entries.iter().map(|(column, value)| value * point[*column]).sum());
        problem.add_row(lower, upper, &entries).unwrap();
    }
    problem
}

fn assert_rests_where_it_says(status: BasisStatus, value: f64, price: f64, [lower, upper]: [f64; 2], seed: u64) {
    let error = match status {
        BasisStatus::AtLower => value - lower,
        BasisStatus::AtUpper => value - upper,
        BasisStatus::Free if lower.is_finite() || upper.is_finite() => f64::NAN,
        BasisStatus::Free => value,
        BasisStatus::Basic => price,
    };
    assert!(error.abs() < 1e-9, "seed {seed}: {status:?} at {value} in [{lower}, {upper}], priced {price}");
}

#[test]
fn every_undo_gives_an_optimal_basic_solution() {
    let (plain, mut kinds) = (Options::new().presolve(false), HashMap::new());
    for seed in 0..40_000 {
        let problem = problem(&mut Rng::with_seed(seed));
        let truth = problem.solve_with(&plain);
        let Some((reduced, postsolve)) = presolve(&problem, &|| false).0 else { continue };
        let Ok(solution) = reduced.solve_with(&plain) else {
            assert!(truth.is_err(), "seed {seed}");
            continue;
        };
        postsolve.journal.records.iter().for_each(|record| *kinds.entry(discriminant(record)).or_insert(0) += 1);
        let basis = solution.basis().unwrap();
        let point = postsolve.undo(Point {
            values: solution.values().to_vec(),
            reduced_costs: solution.reduced_costs().to_vec(),
            duals: solution.duals().to_vec(),
            columns: basis.columns().to_vec(),
            rows: basis.rows().to_vec(),
        });
        let (activities, objective) =
            verify::feasible(&problem, &point.values).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        verify::optimal(&problem, &point.values, &point.duals).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        assert!(
            (objective - truth.unwrap().objective()).abs() + (objective - solution.objective()).abs() < 1e-9,
            "seed {seed}"
        );
        for (column, price) in verify::reduced_costs(&problem, &point.duals).into_iter().enumerate() {
            let bounds = [problem.column_lower()[column], problem.column_upper()[column]];
            assert!((price - point.reduced_costs[column]).abs() < 1e-9, "seed {seed}");
            assert_rests_where_it_says(point.columns[column], point.values[column], price, bounds, seed);
        }
        for (row, activity) in activities.into_iter().enumerate() {
            let bounds = [problem.row_lower()[row], problem.row_upper()[row]];
            assert_rests_where_it_says(point.rows[row], activity, point.duals[row], bounds, seed);
        }
        let basic = point.columns.iter().chain(&point.rows).filter(|status| **status == BasisStatus::Basic).count();
        assert_eq!(basic, problem.num_rows(), "seed {seed}");
        let again = problem.solve_from(&Basis::new(point.columns, point.rows), &plain).unwrap();
        assert_eq!(again.iterations(), 0, "seed {seed}");
    }
    assert!(kinds.len() == 9 && kinds.values().all(|count| *count > 100), "{kinds:?}");
}

#[test]
fn a_network_loses_its_one_dependent_equation() {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows((0..6).map(|node| (f64::from(node) - 2.5, f64::from(node) - 2.5, []))).unwrap();
    for (tail, head) in (0..6).flat_map(|tail| (0..tail).map(move |head| (tail, head))) {
        problem.add_column((tail * head) as f64 + 1.0, 0.0, 2.0, &[(tail, 1.0), (head, -1.0)]).unwrap();
    }
    assert_eq!(presolve(&problem, &|| false).0.unwrap().0.num_rows(), 5);
}

#[test]
fn an_interruption_ends_presolve_between_passes() {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_column(1.0, 0.0, 1.0, &[]).unwrap();
    let asked = std::cell::Cell::new(0);
    assert!(presolve(&problem, &|| false).0.is_some());
    assert!(presolve(&problem, &|| asked.replace(asked.get() + 1) > 0).0.is_none());
    // Before the first pass, the second, the last reductions and the result.
    assert_eq!(asked.get(), 4);
}
