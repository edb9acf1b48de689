//! Small problems with known answers.

use lp_core::Sense::{Maximize, Minimize};
use lp_core::{Method, Options, Problem, Solution, SolveError};

use crate::certificate::{Proved, check};
use crate::{INFINITY, dense, every_way};

fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-9 * (1.0 + expected.abs());
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}, not {expected:?}");
}

fn assert_optimum(problem: &Problem, objective: f64, values: &[f64]) -> Vec<Solution> {
    let solutions = every_way().into_iter().map(|options| {
        let answer = problem.solve_with(&options);
        check(problem, &answer);
        let solution = answer.unwrap();
        assert_near(&[solution.objective()], &[objective]);
        assert_near(solution.values(), values);
        solution
    });
    solutions.collect()
}

fn assert_proves(problem: &Problem, expected: Proved) {
    for options in every_way() {
        assert_eq!(check(problem, &problem.solve_with(&options)), expected);
    }
}

fn equations() -> Problem {
    dense(
        Minimize,
        &[-5.0, -1.0, 12.0, 0.0],
        &[(10.0, &[3.0, 2.0, 1.0, 0.0], 10.0), (16.0, &[5.0, 3.0, 0.0, 1.0], 16.0)],
    )
}

#[test]
fn a_problem_and_its_dual() {
    let primal = dense(Minimize, &[-4.0, -2.0], &[(-INFINITY, &[1.0, 1.0], 5.0), (-INFINITY, &[2.0, 0.5], 8.0)]);
    assert_optimum(&primal, -52.0 / 3.0, &[11.0 / 3.0, 4.0 / 3.0]);
    let dual = dense(Minimize, &[5.0, 8.0], &[(4.0, &[1.0, 2.0], INFINITY), (2.0, &[1.0, 0.5], INFINITY)]);
    for solution in assert_optimum(&dual, 52.0 / 3.0, &[4.0 / 3.0, 4.0 / 3.0]) {
        assert_near(solution.duals(), &[11.0 / 3.0, 4.0 / 3.0]);
    }
}

#[test]
fn duals_of_a_maximisation_are_gains() {
    let rows = [([6.0, 4.0], 24.0), ([1.0, 2.0], 6.0), ([-1.0, 1.0], 1.0), ([0.0, 1.0], 2.0)];
    let paint = dense(Maximize, &[5.0, 4.0], &rows.each_ref().map(|(row, most)| (-INFINITY, &row[..], *most)));
    for solution in assert_optimum(&paint, 21.0, &[3.0, 1.5]) {
        assert_near(solution.duals(), &[0.75, 0.5, 0.0, 0.0]);
        assert_near(solution.activities(), &[24.0, 6.0, -1.5, 1.5]);
    }
}

#[test]
fn an_infeasible_start() {
    let rows = [(5.0, &[2.0, 1.0][..], INFINITY), (1.0, &[0.0, 1.0], INFINITY), (-INFINITY, &[2.0, 3.0], 12.0)];
    assert_optimum(&dense(Maximize, &[5.0, 1.0], &rows), 23.5, &[4.5, 1.0]);
    let problem = dense(Minimize, &[1.0, 1.0], &[(2.0, &[1.0, 2.0], INFINITY), (1.0, &[1.0, 0.0], INFINITY)]);
    assert_optimum(&problem, 1.5, &[1.0, 0.5]);
}

#[test]
fn an_upper_bound() {
    let mut problem = dense(Maximize, &[-1.0, 4.0], &[(-INFINITY, &[1.0, -1.0], 2.0), (-INFINITY, &[-1.0, 1.0], 3.0)]);
    problem.set_column_bounds(1, 0.0, 4.0).unwrap();
    assert_optimum(&problem, 15.0, &[1.0, 4.0]);
}

#[test]
fn beale_does_not_cycle() {
    let rows = [
        (-INFINITY, &[0.25, -60.0, -0.04, 9.0][..], 0.0),
        (-INFINITY, &[0.5, -90.0, -0.02, 3.0], 0.0),
        (-INFINITY, &[0.0, 0.0, 1.0, 0.0], 1.0),
    ];
    assert_optimum(&dense(Maximize, &[0.75, -150.0, 0.02, -6.0], &rows), 0.05, &[0.04, 0.0, 1.0, 0.0]);
}

#[test]
fn equations_have_signed_duals() {
    for solution in assert_optimum(&equations(), -12.0, &[2.0, 2.0, 0.0, 0.0]) {
        assert_near(solution.duals(), &[10.0, -7.0]);
        assert_near(solution.reduced_costs(), &[0.0, 0.0, 2.0, 7.0]);
    }
}

#[test]
fn a_new_column_or_row_takes_one_pivot() {
    let solution = equations().solve().unwrap();
    let [dual, primal] = [Method::Dual, Method::Primal].map(|method| Options::new().method(method));
    let resolve = |problem: &Problem, options: &Options, objective: f64| {
        let solution = problem.solve_from(solution.basis().unwrap(), options).unwrap();
        assert_near(&[solution.objective()], &[objective]);
        assert_eq!(solution.iterations(), 1);
    };
    let (mut wider, mut taller) = (equations(), equations());
    wider.add_column(-1.0, 0.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    resolve(&wider, &primal, -16.0);
    resolve(&wider, &Options::new(), -16.0);
    taller.add_row(5.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    resolve(&taller, &dual, -5.0);
    resolve(&taller, &Options::new(), -5.0);
}

#[test]
fn no_rows_or_no_columns() {
    assert_proves(&Problem::empty(Minimize), Proved::Optimal(0.0));
    assert_proves(&dense(Minimize, &[1.0], &[]), Proved::Optimal(0.0));
    assert_proves(&dense(Maximize, &[1.0], &[]), Proved::Unbounded);
    assert_proves(&dense(Minimize, &[], &[(-1.0, &[], 1.0)]), Proved::Optimal(0.0));
    assert_proves(&dense(Minimize, &[], &[(1.0, &[], 2.0)]), Proved::Infeasible);
}

#[test]
fn free_rows_and_columns() {
    let rows = [(-INFINITY, &[1.0, 5.0][..], INFINITY), (-3.0, &[1.0, 1.0], INFINITY), (1.0, &[1.0, -1.0], 1.0)];
    let mut problem = dense(Minimize, &[1.0, 2.0], &rows);
    (0..2).for_each(|column| problem.set_column_bounds(column, -INFINITY, INFINITY).unwrap());
    assert_optimum(&problem, -5.0, &[-1.0, -2.0]);
    problem.set_row_bounds(1, -INFINITY, INFINITY).unwrap();
    assert_proves(&problem, Proved::Unbounded);
}

#[test]
fn primal_and_dual_infeasible_is_infeasible() {
    let rows = [(1.0, &[1.0, -1.0][..], INFINITY), (1.0, &[-1.0, 1.0], INFINITY)];
    assert_proves(&dense(Maximize, &[1.0, 1.0], &rows), Proved::Infeasible);
}

#[test]
fn extreme_magnitudes() {
    assert_optimum(&dense(Minimize, &[1.0], &[(1.0, &[1e-10], INFINITY)]), 1e10, &[1e10]);
    assert_optimum(&dense(Maximize, &[1e-12, 2e-12], &[(0.0, &[1.0, 1.0], 1.0)]), 2e-12, &[0.0, 1.0]);
    let mut wide = dense(Maximize, &[1.0, 2.0], &[(-INFINITY, &[1.0, 1.0], 4.5), (-2.0, &[1.0, -1.0], INFINITY)]);
    (0..2).for_each(|column| wide.set_column_bounds(column, -1e19, 1e19).unwrap());
    assert_optimum(&wide, 7.75, &[1.25, 3.25]);
}

#[test]
fn a_chain_of_ratios_is_feasible() {
    let mut chain = dense(Minimize, &[1.0; 13], &[]);
    chain.set_column_bounds(0, 1.0, INFINITY).unwrap();
    chain.add_rows((0..12).map(|link| (0.0, INFINITY, [(link, -10.0), (link + 1, 1.0)]))).unwrap();
    let values: Vec<f64> = (0..13).map(|power| 10_f64.powi(power)).collect();
    assert_optimum(&chain, values.iter().sum(), &values);
}

/// A plant that cannot keep up: the shortfall shows only once bounds are carried along the whole chain of stocks.
#[test]
fn a_shortfall_along_a_chain_is_proved_without_an_iteration() {
    let (mut problem, mut stock) = (Problem::empty(Minimize), None);
    for period in 0..200 {
        let [made, spare, kept] = [30.0, 20.0, INFINITY].map(|most| problem.add_column(1.0, 0.0, most, &[]).unwrap());
        let terms =
            [(made, 2.0), (spare, 0.5), (kept, -1.0)].into_iter().chain(stock.replace(kept).map(|it| (it, 0.9)));
        let demand = if period == 150 { 200.0 } else { 60.0 };
        problem.add_row(demand, demand, &Vec::from_iter(terms)).unwrap();
    }
    let answer = problem.solve_with(&Options::new().method(Method::Dual));
    check(&problem, &answer);
    assert!(matches!(answer, Err(error @ SolveError::Infeasible(_)) if error.iterations() == 0));
}

/// One row bounds every column, and the other rests on all those bounds. That must not take the square of their number.
#[test]
fn a_proof_through_one_long_row_is_within_a_limit_on_work() {
    let (mut problem, count) = (Problem::empty(Minimize), 200_000);
    problem.add_rows([(-INFINITY, 1.0, []), (2.0 * f64::from(count), INFINITY, [])]).unwrap();
    (0..count)
        .for_each(|at| _ = problem.add_column(1.0, 0.0, INFINITY, &[(0, 1.0), (1, 1.0 + f64::from(at % 7) / 9.0)]));
    let answer = problem.solve_with(&Options::new().method(Method::Dual).work_limit(100_000_000));
    check(&problem, &answer);
    assert!(matches!(answer, Err(error @ SolveError::Infeasible(_)) if error.iterations() == 0));
}
