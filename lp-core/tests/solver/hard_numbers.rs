//! Numbers that defeat absolute tolerances. The truth is the answer to a plain problem that is known to be equivalent.

use fastrand::Rng;
use lp_core::Sense::{Maximize, Minimize};
use lp_core::{Problem, Solution, SolveError};

use crate::certificate::{Proved, assert_feasible, check};
use crate::random::{Seed, problem};
use crate::{INFINITY, dense, every_way};

/// The same problem in other units, with the units of its columns.
fn rescaled(plain: &Problem, mut unit: impl FnMut() -> f64) -> (Problem, Vec<f64>) {
    let rows: Vec<f64> = (0..plain.num_rows()).map(|_| unit()).collect();
    let columns: Vec<f64> = (0..plain.num_columns()).map(|_| unit()).collect();
    let (mut scaled, objective) = (Problem::empty(plain.sense()), unit());
    let bounds = rows.iter().enumerate().map(|(i, unit)| (plain.row_lower()[i] / unit, plain.row_upper()[i] / unit));
    scaled.add_rows(bounds.map(|(lower, upper)| (lower, upper, []))).unwrap();
    for (j, column) in plain.matrix().outer_iterator().enumerate() {
        let entries: Vec<_> = column.iter().map(|(i, value)| (i, value * columns[j] / rows[i])).collect();
        let (lower, upper) = (plain.column_lower()[j] / columns[j], plain.column_upper()[j] / columns[j]);
        scaled.add_column(plain.costs()[j] * columns[j] / objective, lower, upper, &entries).unwrap();
    }
    (scaled, columns)
}

/// What `answer` claims, with a solution measured on `plain`. Nothing for an honest failure.
fn claim(plain: &Problem, answer: Result<Solution, SolveError>, units: &[f64]) -> Option<Proved> {
    match answer {
        Ok(solution) => {
            let values: Vec<f64> = solution.values().iter().zip(units).map(|(value, unit)| value * unit).collect();
            assert_feasible(plain, &values);
            Some(Proved::Optimal(plain.offset() + values.iter().zip(plain.costs()).map(|(x, c)| x * c).sum::<f64>()))
        }
        Err(SolveError::Infeasible(_)) => Some(Proved::Infeasible),
        Err(SolveError::Unbounded(_)) => Some(Proved::Unbounded),
        Err(SolveError::Numerical(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn units_change_no_answer() {
    let mut failures = 0;
    for seed in (0..10_000).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let plain = problem(&mut random, 12, 0.0);
        let truth = check(&plain, &plain.solve());
        // Powers of two round nothing, and these reach 1e-9 and 1e9.
        let (scaled, units) = rescaled(&plain, || 2_f64.powi(random.i32(-30..=30)));
        for options in every_way() {
            match claim(&plain, scaled.solve_with(&options), &units) {
                Some(claim) => assert!(claim.agrees_with(truth), "{claim:?}, not {truth:?}, with {options:?}"),
                None => failures += 1,
            }
        }
    }
    assert!(failures <= 10, "{failures} numerical failures");
}

#[test]
fn remote_bounds_matter_only_to_unbounded_problems() {
    for seed in (0..3000).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let plain = problem(&mut random, 10, 0.0);
        let truth = check(&plain, &plain.solve());
        let (mut boxed, far) = (plain.clone(), [1e12, 1e15, 1e19, 9.9e19][random.usize(..4)]);
        for j in 0..plain.num_columns() {
            boxed.set_column_bounds(j, plain.column_lower()[j].max(-far), plain.column_upper()[j].min(far)).unwrap();
        }
        for i in 0..plain.num_rows() {
            boxed.set_row_bounds(i, plain.row_lower()[i].max(-far), plain.row_upper()[i].min(far)).unwrap();
        }
        for options in every_way() {
            match (truth, boxed.solve_with(&options)) {
                (Proved::Unbounded, Ok(solution)) => assert!(solution.objective().abs() > 1e-6 * far),
                (Proved::Unbounded, answer) => assert!(matches!(answer, Err(SolveError::Numerical(_))), "{answer:?}"),
                (_, answer) => assert!(check(&plain, &answer).agrees_with(truth)),
            }
        }
    }
}

#[test]
fn a_remote_bound_that_binds_leaves_small_values_exact() {
    let rows =
        [(-INFINITY, &[0.0, 1.0, 1.0][..], 4.5), (-2.0, &[0.0, 1.0, -1.0], INFINITY), (0.0, &[1.0; 3], INFINITY)];
    let mut problem = dense(Maximize, &[1.0, 1.0, 2.0], &rows);
    (0..3).for_each(|column| problem.set_column_bounds(column, -1e19, 1e19).unwrap());
    for options in every_way() {
        let solution = problem.solve_with(&options).unwrap();
        assert_eq!(solution.values(), [1e19, 1.25, 3.25]);
        assert_eq!(problem.solve_from(solution.basis().unwrap(), &options).unwrap().iterations(), 0);
    }
}

#[test]
fn chains_of_ratios_keep_their_far_end() {
    for (ratio, links) in
        [(10.0, 15), (0.1, 15), (1e3, 6), (1e-3, 6), (1e9, 2), (1e-9, 3), (1e-4, 5), (2.0, 60), (0.5, 60)]
    {
        let mut chain = dense(Minimize, &vec![0.0; links + 1], &[]);
        chain.set_column_bounds(0, 1.0, INFINITY).unwrap();
        chain.set_cost(links, 1.0).unwrap();
        chain.add_rows((0..links).map(|link| (0.0, INFINITY, [(link, -ratio), (link + 1, 1.0)]))).unwrap();
        for options in every_way() {
            let found = chain.solve_with(&options).unwrap().objective();
            assert!((found / f64::powi(ratio, links as i32) - 1.0).abs() < 1e-9, "{found} for {ratio}, {options:?}");
        }
    }
}

#[test]
fn a_tiny_contradiction_is_one() {
    let problem = dense(Minimize, &[1.0, 1.0], &[(2e-9, &[1.0, 1.0], INFINITY), (-INFINITY, &[1.0, 2.0], 1e-9)]);
    for options in every_way() {
        assert!(matches!(problem.solve_with(&options), Err(SolveError::Infeasible(_))));
    }
}

#[test]
fn crossed_bounds_and_nan_are_named() {
    let plain = dense(Minimize, &[1.0], &[(1.0, &[1.0], 2.0)]);
    for options in every_way() {
        for (lower, upper, words) in [(2e19, 1e19, "of row `r0` is above"), (0.0, f64::NAN, "of row `r0` is NaN")] {
            let mut problem = plain.clone();
            problem.set_row_bounds(0, lower, upper).unwrap();
            assert!(problem.solve_with(&options).unwrap_err().to_string().contains(words));
        }
    }
}
