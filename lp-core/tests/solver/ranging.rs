//! Ranges against textbook answers, and against solves at and beyond their limits.

use std::ops::RangeInclusive;

use fastrand::Rng;
use lp_core::{Options, Problem, Sense, Sensitivity, SolveError};

use crate::random::{self, Seed};
use crate::{INFINITY, assert_near, dense, every_way, paint, two_equations};

#[track_caller]
fn assert_range(found: Option<RangeInclusive<f64>>, low: f64, high: f64) {
    let found = found.unwrap();
    assert_near(*found.start(), low, 1e-13);
    assert_near(*found.end(), high, 1e-13);
}

fn ways() -> Vec<Options> {
    let mut ways = every_way();
    #[cfg(feature = "ipm")]
    ways.push(Options::new().method(lp_core::Method::InteriorPoint).crossover(false));
    ways.push(Options::new());
    ways
}

fn ranges(problem: &Problem, options: &Options) -> Sensitivity {
    problem.sensitivity(&problem.solve_with(options).unwrap()).unwrap()
}

#[test]
fn textbook_ranges() {
    for options in ways() {
        let paint = ranges(&paint(), &options);
        assert_range(paint.cost_range(0), 2.0, 6.0);
        assert_range(paint.cost_range(1), 10.0 / 3.0, 10.0);
        assert_range(paint.rhs_range(0), 20.0, 36.0);
        assert_range(paint.rhs_range(1), 4.0, 20.0 / 3.0);
        assert_range(paint.rhs_range(2), -1.5, INFINITY);
        assert_range(paint.rhs_range(3), 1.5, INFINITY);
        assert_near(paint.slack(2).unwrap(), 2.5, 1e-13);
        assert!(!paint.is_degenerate() && !paint.may_have_other_optima());
        assert!(paint.cost_range(2).is_none() && paint.rhs_range(4).is_none());

        let equations = ranges(&two_equations(), &options);
        assert_range(equations.rhs_range(0), 10.0 - 0.4, 10.0 + 2.0 / 3.0);
        assert_range(equations.cost_range(0), -5.0 - 2.0 / 3.0, -5.0 + 3.5);
        assert_range(equations.cost_range(2), 10.0, INFINITY);
    }
}

#[test]
fn ties_and_degeneracy_are_told_apart() {
    let tied = ranges(&dense(Sense::Minimize, &[1.0, 1.0], &[(2.0, &[1.0, 1.0], INFINITY)]), &Options::new());
    assert!(tied.may_have_other_optima() && !tied.is_degenerate());
    let rows: [(f64, &[f64], f64); 3] = [(0.0, &[1.0, 0.0], 1.0), (0.0, &[0.0, 1.0], 1.0), (0.0, &[1.0, 1.0], 2.0)];
    let crowded = ranges(&dense(Sense::Maximize, &[1.0, 2.0], &rows), &Options::new());
    assert!(crowded.is_degenerate() && !crowded.may_have_other_optima());
}

#[test]
fn a_remote_bound_that_was_left_out_stays_out() {
    let mut problem = paint();
    let idle = problem.add_column(0.0, -1e15, 1e15, &[]).unwrap();
    let ranges = ranges(&problem, &Options::new());
    assert_eq!(ranges.vertex().values()[idle], 0.0);
    assert_range(ranges.cost_range(idle), 0.0, 0.0);
}

#[test]
fn a_solution_of_another_problem_is_refused() {
    fn shareable<T: Send + Sync>(_: &T) {}
    let (mut problem, solution) = (paint(), paint().solve().unwrap());
    shareable(&problem.sensitivity(&solution));
    assert!(matches!(two_equations().sensitivity(&solution), Err(SolveError::Invalid(_))));
    problem.set_cost(0, 50.0).unwrap();
    assert!(problem.sensitivity(&solution).unwrap_err().to_string().contains("not an optimum of this problem"));
}

/// For each end of a range around `now`: a point just inside it and, if it is finite, one just beyond.
fn probes(range: RangeInclusive<f64>, now: f64) -> [(f64, Option<f64>); 2] {
    assert!(range.contains(&now));
    [(*range.start(), -1.0), (*range.end(), 1.0)].map(|(end, side)| match end.is_finite() {
        true => (now + 0.999 * (end - now), Some(end + 0.01 * side)),
        false => (now + 50.0 * side, None),
    })
}

#[test]
fn the_objective_moves_as_predicted_up_to_each_limit_and_the_basis_no_further() {
    let (ways, mut beyond_limits) = (ways(), 0);
    for seed in (0..1500).map(Seed) {
        let problem = random::problem(&mut Rng::with_seed(seed.0), 9, 0.0);
        let Ok(solution) = problem.solve_with(&ways[seed.0 as usize % ways.len()]) else { continue };
        let ranges = problem.sensitivity(&solution).unwrap();
        let vertex = ranges.vertex();
        assert_near(vertex.objective(), solution.objective(), 1e-6);
        let mut confirm = |range, now: f64, rate: f64, moved: &dyn Fn(f64) -> Problem| {
            for (inside, beyond) in probes(range, now) {
                assert_near(
                    moved(inside).solve().unwrap().objective(),
                    vertex.objective() + rate * (inside - now),
                    1e-7,
                );
                if let Some(beyond) = beyond {
                    let again = moved(beyond).solve_from(vertex.basis().unwrap(), &Options::new());
                    assert!(
                        again.is_err() || again.is_ok_and(|it| it.iterations() > 0 || it.basis() != vertex.basis())
                    );
                    beyond_limits += 1;
                }
            }
        };
        for (column, &cost) in problem.costs().iter().enumerate() {
            confirm(ranges.cost_range(column).unwrap(), cost, vertex.values()[column], &|cost| {
                let mut moved = problem.clone();
                moved.set_cost(column, cost).unwrap();
                moved
            });
        }
        for row in (0..problem.num_rows()).filter(|&row| ranges.rhs(row).unwrap().is_finite()) {
            let now = ranges.rhs(row).unwrap();
            confirm(ranges.rhs_range(row).unwrap(), now, vertex.duals()[row], &|rhs| {
                let [lower, upper] =
                    [problem.row_lower(), problem.row_upper()].map(|it| if it[row] == now { rhs } else { it[row] });
                let mut moved = problem.clone();
                moved.set_row_bounds(row, lower, upper).unwrap();
                moved
            });
        }
    }
    assert!(beyond_limits > 3000);
}
