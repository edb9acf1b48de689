//! Building problems, bad data and limits.

use std::time::Duration;

use lp_core::sprs::CsMat;
use lp_core::{LimitReason, Method, Options, Parts, Problem, Sense, SolveError, Status};

use crate::{INFINITY, dense, every_way};

fn covering() -> Problem {
    dense(Sense::Minimize, &[5.0, 8.0], &[(4.0, &[1.0, 2.0], INFINITY), (2.0, &[1.0, 0.5], INFINITY)])
        .with_name_lists(vec!["iron".into(), "zinc".into()], vec!["oats".into(), "milk".into()])
        .unwrap()
}

fn message_after(change: impl FnOnce(&mut Problem)) -> String {
    let mut problem = covering();
    change(&mut problem);
    problem.solve().unwrap_err().to_string()
}

#[test]
fn either_storage_gives_the_same_matrix() {
    let by_rows = CsMat::new((2, 3), vec![0, 2, 4], vec![0, 2, 1, 2], vec![1.0, 2.0, 3.0, 4.0]);
    for matrix in [by_rows.to_csc(), by_rows] {
        let problem = Problem::new(Sense::Minimize, vec![0.0; 3], matrix.view()).unwrap();
        assert!(problem.matrix().is_csc());
        assert_eq!(problem.matrix().to_dense(), matrix.to_dense());
    }
}

#[test]
fn repeated_entries_are_summed_and_new_members_get_default_names() {
    let mut problem = covering();
    let row = problem.add_row(0.0, 1.0, &[(1, 2.0), (0, 1.0), (1, 0.5)]).unwrap();
    let column = problem.add_column(1.0, 0.0, 1.0, &[(2, 1.0), (0, 1.0), (2, 3.0)]).unwrap();
    assert_eq!((problem.matrix().get(row, 1), problem.matrix().get(2, column)), (Some(&2.5), Some(&4.0)));
    assert_eq!([problem.row_name(1), problem.row_name(row), problem.column_name(column)], ["zinc", "r2", "x2"]);
}

#[test]
fn wrong_shapes_are_refused() {
    let mut problem = covering();
    let fault = problem.add_row(0.0, 1.0, &[(2, 1.0)]).unwrap_err();
    assert_eq!(fault.to_string(), "there is no column 2: the number of columns is 2");
    assert!(problem.add_column(0.0, 0.0, 1.0, &[(2, 1.0)]).is_err() && problem.set_cost(2, 1.0).is_err());
    assert_eq!((problem.num_rows(), problem.num_columns()), (2, 2));
    let fault = problem.with_row_bounds(vec![0.0], vec![1.0; 2]).unwrap_err();
    assert_eq!(fault.to_string(), "expected 2 lower row bounds, but got 1");

    let parts = |column_starts: [u32; 3], row_indices: [u32; 2]| Parts {
        costs: vec![0.0; 2],
        column_lower: vec![0.0; 2],
        column_upper: vec![1.0; 2],
        row_lower: vec![0.0; 2],
        row_upper: vec![1.0; 2],
        column_starts: column_starts.into(),
        row_indices: row_indices.into(),
        values: vec![1.0; 2],
        ..Parts::default()
    };
    assert!(Problem::from_parts(parts([0, 2, 2], [0, 1])).is_ok());
    for (starts, rows) in [([0, 2, 2], [1, 1]), ([0, 2, 2], [0, 2]), ([0, 3, 2], [0, 1]), ([1, 2, 3], [0, 1])] {
        assert!(Problem::from_parts(parts(starts, rows)).is_err());
    }
}

#[test]
fn bad_numbers_are_named() {
    assert_eq!(message_after(|p| p.set_cost(1, f64::NAN).unwrap()), "the cost of column `milk` is NaN");
    assert_eq!(message_after(|p| p.set_offset(INFINITY)), "the constant of the objective is inf");
    assert_eq!(
        message_after(|p| p.set_row_bounds(0, INFINITY, INFINITY).unwrap()),
        "the lower bound of row `iron` is inf"
    );
    assert_eq!(
        message_after(|p| _ = p.add_column(0.0, 0.0, 1.0, &[(1, INFINITY)])),
        "the coefficient of column `x2` in row `zinc` is inf"
    );
    assert_eq!(
        message_after(|p| p.set_column_bounds(0, 2.0, 1.0).unwrap()),
        "the problem is infeasible: the lower bound 2 of column `oats` is above its upper bound 1"
    );
}

#[test]
fn numbers_that_overflow_never_panic() {
    let numbers = [0.0, 1.0, -1.0, 1e308, -1e308, 1e-308, 5e-324, 1e150, -1e-150];
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..3000 {
        let [a, b, c, d, e, f, g, h] = std::array::from_fn(|_| numbers[random.usize(..numbers.len())]);
        let problem = dense(Sense::Minimize, &[a, b], &[(c, &[d, e], INFINITY), (f, &[g, h], f)]);
        for solution in every_way().iter().filter_map(|options| problem.solve_with(options).ok()) {
            assert!(solution.values().iter().chain(solution.duals()).all(|number| number.is_finite()));
        }
    }
}

#[test]
fn what_needs_a_linear_problem_refuses_integer_columns() {
    let mut problem = covering();
    problem.set_integer(1, true).unwrap();
    let solution = problem.solve().unwrap();
    for error in [problem.sensitivity(&solution).err(), lp_core::Incremental::new(problem.clone()).solve().err()] {
        assert!(matches!(error, Some(SolveError::Invalid(fault)) if fault.to_string().contains("`milk` is integer")));
    }
    assert!(problem.relaxation().solve().is_ok());
}

#[test]
fn a_limit_is_reported_with_its_reason() {
    let limits = [
        (Options::new().presolve(false).iteration_limit(1), LimitReason::Iterations, 1),
        (Options::new().presolve(false).work_limit(1), LimitReason::Work, 0),
        (Options::new().presolve(false).time_limit(Duration::ZERO), LimitReason::Time, 0),
    ];
    let problem = dense(Sense::Minimize, &[1.0, 1.0], &[(1.0, &[1.0, 0.0], 2.0), (1.0, &[0.0, 1.0], 2.0)]);
    for (options, reason, iterations) in limits {
        let error = problem.solve_with(&options).unwrap_err();
        assert!(matches!(&error, SolveError::Limit(limit) if limit.reason() == reason), "{error}");
        assert_eq!(error.iterations(), iterations);
    }
    let enough = Options::new().presolve(false).iteration_limit(2).time_limit(Duration::MAX);
    assert_eq!(problem.solve_with(&enough).unwrap().status(), Status::Optimal);
}

#[test]
fn a_limit_keeps_a_feasible_point() {
    let problem = dense(Sense::Maximize, &[1.0, 1.0], &[(0.0, &[1.0, 0.0], 2.0), (0.0, &[0.0, 1.0], 2.0)]);
    let solution =
        problem.solve_with(&Options::new().presolve(false).method(Method::Primal).iteration_limit(1)).unwrap();
    assert_eq!((solution.status(), solution.objective()), (Status::Feasible, 2.0));
}
