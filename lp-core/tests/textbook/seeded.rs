//! Seeded small problems: degenerate, with every kind of bound, and often infeasible or unbounded.

use fastrand::Rng;
use lp_core::textbook::{Action, Path, Rule, Simplex, Start, Variant};
use lp_core::{Problem, Sense, Solution, SolveError};

use crate::{INFINITY, POLYNOMIAL, are_near, every_outcome, variants};

pub fn problem(random: &mut Rng, most: usize) -> Problem {
    let step = [1.0, 1.0, 0.1, 25.0][random.usize(..4)];
    let small = |random: &mut Rng| f64::from(random.i8(-4..=4));
    let around = |random: &mut Rng, value: f64| {
        let mut room = || [0.0, 0.0, 1.0, 3.0, INFINITY, INFINITY, INFINITY][random.usize(..7)];
        (value - room(), value + room())
    };
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    problem.set_offset(small(random));
    let point: Vec<f64> = (0..random.usize(1..=most)).map(|_| small(random)).collect();
    for &value in &point {
        let (lower, upper) = around(random, value);
        problem.add_column(small(random) * step, lower, upper, &[]).unwrap();
    }
    let is_feasible = random.bool();
    for _ in 0..random.usize(..=most) {
        let row: Vec<f64> = point.iter().map(|_| small(random) * f64::from(random.usize(..4) > 0)).collect();
        let miss = if is_feasible { 0.0 } else { 2.0 * small(random) };
        let (lower, upper) = around(random, miss + row.iter().zip(&point).map(|(a, x)| a * x).sum::<f64>());
        let entries: Vec<_> = row.iter().map(|entry| entry * step).enumerate().collect();
        problem.add_row(lower * step, upper * step, &entries).unwrap();
    }
    problem
}

/// The same problem, with each row and column in a unit between 1/100 and 100.
fn rescaled(random: &mut Rng, problem: &Problem) -> Problem {
    let mut units = |count| (0..count).map(|_| 10_f64.powi(random.i32(-2..=2))).collect::<Vec<_>>();
    let (rows, columns) = (units(problem.num_rows()), units(problem.num_columns()));
    let mut scaled = Problem::empty(problem.sense());
    for (i, unit) in rows.iter().enumerate() {
        scaled.add_row(problem.row_lower()[i] * unit, problem.row_upper()[i] * unit, &[]).unwrap();
    }
    for (j, (column, unit)) in problem.matrix().outer_iterator().zip(columns).enumerate() {
        let entries: Vec<_> = column.iter().map(|(i, value)| (i, value * rows[i] * unit)).collect();
        let (lower, upper) = (problem.column_lower()[j] / unit, problem.column_upper()[j] / unit);
        scaled.add_column(problem.costs()[j] * unit, lower, upper, &entries).unwrap();
    }
    scaled
}

fn verdict(outcome: &Result<Solution, SolveError>) -> Option<usize> {
    match outcome {
        Ok(_) => Some(0),
        Err(SolveError::Infeasible(_)) => Some(1),
        Err(SolveError::Unbounded(_)) => Some(2),
        Err(_) => None,
    }
}

#[test]
fn every_method_agrees_with_the_solver() {
    let (mut counts, mut faults) = ([0; 3], Vec::new());
    for seed in 0..2000 {
        let mut random = Rng::with_seed(seed);
        let problem = problem(&mut random, if seed % 10 == 0 { 12 } else { 5 });
        let problem = if seed % 3 == 0 { rescaled(&mut random, &problem) } else { problem };
        let expected = problem.solve();
        counts[verdict(&expected).unwrap()] += 1;
        for (method, found) in every_outcome(&problem) {
            let agrees = match (&found, &expected) {
                (Ok(found), Ok(expected)) => are_near(&[found.objective()], &[expected.objective()], 1e-8),
                _ => verdict(&found) == verdict(&expected),
            };
            faults.extend((!agrees).then(|| format!("{seed} {method}: {:?}", found.map(|it| it.objective()))));
        }
    }
    assert!(faults.is_empty() && counts.iter().all(|count| *count > 100), "{counts:?} {faults:#?}");
}

#[test]
fn the_points_themselves_approach_the_optimum() {
    for seed in 0..200 {
        let problem = problem(&mut Rng::with_seed(seed), 5);
        let Ok(expected) = problem.solve() else { continue };
        for method in POLYNOMIAL {
            let mut points = Path::new(&problem, method).unwrap();
            let is_near =
                points.any(|it| it.infeasibility < 1e-2 && are_near(&[it.objective], &[expected.objective()], 1e-2));
            assert!(is_near, "{seed} {method:?}");
        }
    }
}

#[test]
fn the_safe_rules_never_cycle() {
    for seed in 0..200 {
        let problem = problem(&mut Rng::with_seed(seed), 7);
        for variant in [Start::TwoPhase, Start::BigM, Start::Dual].map(|start| Variant::new().start(start)) {
            for variant in [variant.rule(Rule::Bland), variant.lexicographic(true)] {
                let mut steps = Simplex::new(&problem, variant).unwrap();
                assert!(!steps.any(|step| matches!(step.action, Action::Cycle { .. })), "{seed} {variant:?}");
            }
        }
    }
}

/// The best objective over every whole value of the integer columns, which are bounded.
fn enumerate(problem: &Problem) -> Option<f64> {
    let Some(column) = (0..problem.num_columns()).find(|column| problem.is_integer(*column)) else {
        return problem.solve().ok().map(|solution| solution.objective());
    };
    let values = problem.column_lower()[column].ceil() as i32..=problem.column_upper()[column].floor() as i32;
    let objectives = values.map(f64::from).filter_map(|value| {
        let mut fixed = problem.clone();
        fixed.set_integer(column, false).and_then(|()| fixed.set_column_bounds(column, value, value)).unwrap();
        enumerate(&fixed)
    });
    objectives.reduce(if problem.sense() == Sense::Minimize { f64::min } else { f64::max })
}

#[test]
fn cuts_agree_with_enumeration() {
    let mut faults = Vec::new();
    for seed in 0..600 {
        let mut random = Rng::with_seed(seed);
        let (mut problem, is_pure) = (problem(&mut random, 4), random.bool());
        for column in 0..problem.num_columns() {
            let (lower, upper) = (problem.column_lower()[column].max(-4.5), problem.column_upper()[column].min(4.5));
            problem.set_column_bounds(column, lower, upper).unwrap();
            problem.set_integer(column, is_pure || random.bool()).unwrap();
        }
        let expected = enumerate(&problem);
        for variant in variants().skip(seed as usize % 5).step_by(5) {
            match (Simplex::new(&problem, variant).unwrap().finish(), expected) {
                (Ok(found), Some(expected)) if are_near(&[found.objective()], &[expected], 1e-7) => {}
                (Err(SolveError::Infeasible(_)), None) => {}
                // With a continuous column in the objective, cuts need not end.
                (Err(SolveError::Limit(_)), _) if !is_pure => {}
                (found, _) => faults.push(format!("{seed} {variant:?}: {:?}", found.map(|it| it.objective()))),
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn an_unbounded_relaxation_needs_an_integer_point() {
    for (rhs, expected) in [(1.0, 1), (2.0, 2)] {
        let mut problem = crate::dense(Sense::Maximize, &[1.0, 1.0], &[(rhs, &[4.0, -6.0], rhs)]);
        (0..2).for_each(|column| problem.set_integer(column, true).unwrap());
        assert!(variants().all(|it| verdict(&Simplex::new(&problem, it).unwrap().finish()) == Some(expected)));
    }
}
