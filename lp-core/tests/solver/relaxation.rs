//! Least relaxations against known answers, and against a formulation with a row for every bound.

use fastrand::Rng;
use lp_core::Condition::{self, LowerBound, Row, UpperBound};
use lp_core::{Options, Problem, Sense, SolveError};

use crate::certificate::{Proved, assert_feasible, check};
use crate::random::{self, Seed};
use crate::{INFINITY, assert_near, dense};

#[test]
fn the_cheapest_condition_gives_way_and_the_objective_breaks_ties() {
    let mut problem = dense(Sense::Maximize, &[1.0], &[(5.0, &[1.0], INFINITY)]);
    problem.set_column_bounds(0, 0.0, 3.0).unwrap();
    let relax =
        |row: f64, bound: f64| problem.least_relaxation(|it| if it == Row(0) { row } else { bound }, &Options::new());
    let moves = |row, bound| {
        relax(row, bound).unwrap().shifts().iter().map(|it| (it.condition, it.from, it.to)).collect::<Vec<_>>()
    };
    assert_eq!(moves(1.0, 2.0), [(Row(0), 5.0, 3.0)]);
    assert_eq!(moves(9.0, INFINITY), [(Row(0), 5.0, 3.0)]);
    assert_eq!(moves(1.0, 1.0), [(UpperBound(0), 3.0, 5.0)]);
    assert_eq!(relax(1.0, 0.0).unwrap().objective(), None);
    assert!(matches!(relax(INFINITY, INFINITY), Err(SolveError::Infeasible(_))));
    assert_eq!(relax(-1.0, 1.0).unwrap_err().to_string(), "the weight of row `r0` is -1, not zero or more");
}

/// The least penalty and then the best objective, from cold solves over free columns.
fn plainly(problem: &Problem, weight: impl Fn(Condition) -> f64) -> Option<(f64, Proved)> {
    let mut plain = Problem::empty(Sense::Minimize);
    (0..problem.num_columns()).for_each(|_| _ = plain.add_column(0.0, -INFINITY, INFINITY, &[]).unwrap());
    let mut add = |condition, lower: f64, upper: f64, terms: &[(usize, f64)]| {
        let row = plain.add_row(lower, upper, terms).unwrap();
        for sign in [1.0, -1.0].into_iter().filter(|_| weight(condition).is_finite()) {
            plain.add_column(weight(condition), 0.0, INFINITY, &[(row, sign)]).unwrap();
        }
    };
    for (row, entries) in problem.matrix().to_other_storage().outer_iterator().enumerate() {
        let terms: Vec<_> = entries.iter().map(|(column, &value)| (column, value)).collect();
        add(Row(row), problem.row_lower()[row], INFINITY, &terms);
        add(Row(row), -INFINITY, problem.row_upper()[row], &terms);
    }
    for column in 0..problem.num_columns() {
        add(LowerBound(column), problem.column_lower()[column], INFINITY, &[(column, 1.0)]);
        add(UpperBound(column), -INFINITY, problem.column_upper()[column], &[(column, 1.0)]);
    }
    let Proved::Optimal(penalty) = check(&plain, &plain.solve()) else { return None };
    plain.add_row(-INFINITY, penalty, &plain.costs().iter().copied().enumerate().collect::<Vec<_>>()).unwrap();
    (0..plain.num_columns())
        .for_each(|at| plain.set_cost(at, problem.costs().get(at).copied().unwrap_or(0.0)).unwrap());
    plain.set_sense(problem.sense());
    plain.set_offset(problem.offset());
    Some((penalty, check(&plain, &plain.solve())))
}

#[test]
fn seeded_relaxations_are_least_and_then_best() {
    let mut relaxed = 0;
    for seed in (0..3000).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let mut problem = random::problem(&mut random, 8, 0.0);
        match random.usize(..6) {
            0 => problem.set_column_bounds(0, 2.0, -1.0).unwrap(),
            1 => _ = problem.add_row(3.0, 1.0, &[(0, 2.0)]).unwrap(),
            _ => {}
        }
        let weights: Vec<f64> =
            (0..30).map(|_| [0.0, 1.0, 1.0, 1.0, 2.5, INFINITY, INFINITY][random.usize(..7)]).collect();
        let weight = |condition| match condition {
            Row(row) => weights[row],
            LowerBound(column) => weights[10 + column],
            UpperBound(column) => weights[20 + column],
            _ => unreachable!(),
        };
        match (problem.least_relaxation(weight, &Options::new()), plainly(&problem, weight)) {
            (Ok(found), Some((penalty, best))) => {
                assert_near(found.penalty(), penalty, 1e-7);
                assert!(found.objective().map_or(Proved::Unbounded, Proved::Optimal).agrees_with(best));
                assert!(found.shifts().iter().all(|shift| weight(shift.condition).is_finite()));
                assert_feasible(found.problem(), found.values());
                let again = check(found.problem(), &found.problem().solve());
                assert!(best == Proved::Unbounded || again.agrees_with(best));
                relaxed += usize::from(penalty > 0.0);
            }
            (Err(SolveError::Infeasible(proof)), None) if proof.farkas().is_none() => {}
            (Err(error), None) => assert_eq!(check(&problem, &Err(error)), Proved::Infeasible),
            (found, expected) => panic!("{found:?}, not {expected:?}"),
        }
    }
    assert!(relaxed > 500, "{relaxed}");
}
