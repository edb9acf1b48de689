//! Value curves against a known one, and against cold solves along them.

use fastrand::Rng;
use lp_core::{Optimum, Options, Parameter, Problem, SolveError};

use crate::certificate::{Proved, check};
use crate::random::{self, Seed};
use crate::{INFINITY, assert_near, paint};

#[test]
fn the_curves_of_paint() {
    let assert_breakpoints = |parameter, expected: &[(f64, f64)]| {
        let curve = paint().value_curve(parameter, .., &Options::new()).unwrap();
        assert_eq!(curve.breakpoints().len(), expected.len(), "{curve:?}");
        for (found, expected) in curve.breakpoints().into_iter().zip(expected) {
            assert_near(found.0, expected.0, 1e-12);
            assert_near(found.1, expected.1, 1e-12);
        }
        curve
    };
    let material =
        assert_breakpoints(Parameter::Rhs(0), &[(0.0, 0.0), (4.0, 4.0), (14.0, 13.0), (20.0, 18.0), (36.0, 30.0)]);
    assert_eq!(material.pieces()[0].optimum, Optimum::Infeasible);
    assert_eq!((material.value_at(-1.0), material.value_at(INFINITY)), (None, Some(30.0)));
    assert_breakpoints(Parameter::Cost(0), &[(-4.0, 4.0), (0.0, 8.0), (2.0, 12.0), (6.0, 24.0)]);
}

#[test]
fn bad_requests_and_limits_are_errors() {
    let mut problem = paint();
    problem.set_row_bounds(0, 1.0, 24.0).unwrap();
    let fault =
        |parameter, from: f64| problem.value_curve(parameter, from..=1.0, &Options::new()).unwrap_err().to_string();
    assert!(fault(Parameter::Rhs(0), 0.0).contains("no one right-hand side"));
    assert!(fault(Parameter::Cost(2), 0.0).contains("no column 2"));
    assert!(fault(Parameter::RowLower(9), 0.0).contains("no row 9"));
    assert!(fault(Parameter::Cost(0), 2.0).contains("holds no number"));
    assert!(fault(Parameter::Cost(0), f64::NAN).contains("holds no number"));
    let stopped = problem.value_curve(Parameter::Cost(0), .., &Options::new().iteration_limit(2));
    assert!(matches!(stopped, Err(SolveError::Limit(_))));
}

fn solved_at(problem: &Problem, parameter: Parameter, value: f64) -> Proved {
    let mut moved = problem.clone();
    let open = |bound: f64| if bound.is_finite() { value } else { bound };
    let (row, lower, upper) = match parameter {
        Parameter::Cost(column) => {
            moved.set_cost(column, value).unwrap();
            return check(&moved, &moved.solve());
        }
        Parameter::Rhs(row) => (row, open(problem.row_lower()[row]), open(problem.row_upper()[row])),
        Parameter::RowLower(row) => (row, value, problem.row_upper()[row]),
        Parameter::RowUpper(row) => (row, problem.row_lower()[row], value),
        _ => unreachable!(),
    };
    moved.set_row_bounds(row, lower, upper).unwrap();
    if lower > upper { Proved::Infeasible } else { check(&moved, &moved.solve()) }
}

fn any_parameter(random: &mut Rng, problem: &Problem) -> Parameter {
    if problem.num_rows() == 0 || random.bool() {
        return Parameter::Cost(random.usize(..problem.num_columns()));
    }
    let row = random.usize(..problem.num_rows());
    let (lower, upper) = (problem.row_lower()[row], problem.row_upper()[row]);
    let has_rhs = lower == upper || lower.is_finite() != upper.is_finite();
    [Parameter::RowLower(row), Parameter::RowUpper(row), Parameter::Rhs(row)]
        [if has_rhs { 2 } else { random.usize(..2) }]
}

#[test]
fn every_piece_agrees_with_cold_solves_near_its_ends() {
    let mut bends = 0;
    for seed in (0..6000).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let problem = random::problem(&mut random, if seed.0 % 10 == 0 { 40 } else { 8 }, 0.0);
        let parameter = any_parameter(&mut random, &problem);
        let (from, to) =
            ([-INFINITY, -INFINITY, -4.0, 1.0][random.usize(..4)], [INFINITY, INFINITY, 1.0, 6.0][random.usize(..4)]);
        let curve = problem.value_curve(parameter, from..=to, &Options::new()).unwrap();
        let pieces = curve.pieces();
        assert_eq!((pieces[0].from, pieces[pieces.len() - 1].to), (from, to));
        for pair in pieces.windows(2) {
            assert!(pair[0].to == pair[1].from && pair[0].optimum != pair[1].optimum, "{curve:?}");
            if let (Optimum::Linear { slope: a, .. }, Optimum::Linear { slope: b, .. }) =
                (pair[0].optimum, pair[1].optimum)
            {
                assert!((a - b).abs() > 1e-9, "{curve:?}");
                bends += 1;
            }
        }
        for piece in pieces {
            let low = if piece.from.is_finite() { piece.from } else { piece.to.min(0.0) - 100.0 };
            let high = if piece.to.is_finite() { piece.to } else { low.max(0.0) + 100.0 };
            for at in [0.001, 0.5, 0.999].map(|share| low + share * (high - low)) {
                let expected = match piece.optimum {
                    Optimum::Linear { .. } => Proved::Optimal(curve.value_at(at).unwrap()),
                    Optimum::Infeasible => Proved::Infeasible,
                    Optimum::Unbounded => Proved::Unbounded,
                };
                let found = solved_at(&problem, parameter, at);
                assert!(found.agrees_with(expected), "{found:?} at {at} for {parameter:?}: {curve:?}");
            }
        }
    }
    assert!(bends > 1000, "{bends}");
}
