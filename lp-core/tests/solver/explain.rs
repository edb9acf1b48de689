//! Conflicts and narrowed rays, against brute force and known answers.

use fastrand::Rng;
use lp_core::Condition::{self, LowerBound, Row, UpperBound};
use lp_core::{Conflict, Options, Problem, Sense, SolveError};

use crate::certificate::{Proved, check};
use crate::{INFINITY, dense, random};

/// The feasibility problem of the chosen conditions alone.
pub fn keeping(problem: &Problem, is_kept: impl Fn(Condition) -> bool) -> Problem {
    let mut part = Problem::empty(Sense::Minimize);
    let rows: Vec<usize> = (0..problem.num_rows()).filter(|&row| is_kept(Row(row))).collect();
    part.add_rows(rows.iter().map(|&row| (problem.row_lower()[row], problem.row_upper()[row], []))).unwrap();
    for (column, entries) in problem.matrix().outer_iterator().enumerate() {
        let lower = if is_kept(LowerBound(column)) { problem.column_lower()[column] } else { -INFINITY };
        let upper = if is_kept(UpperBound(column)) { problem.column_upper()[column] } else { INFINITY };
        let entries: Vec<_> =
            entries.iter().filter_map(|(row, value)| Some((rows.binary_search(&row).ok()?, *value))).collect();
        if !entries.is_empty() || lower > upper {
            part.add_column(0.0, lower, upper, &entries).unwrap();
        }
    }
    part
}

pub fn is_feasible(problem: &Problem) -> bool {
    !matches!(check(problem, &problem.solve()), Proved::Infeasible)
}

/// Fourier-Motzkin elimination, which is exact on small whole numbers and owes nothing to the solver.
fn is_feasible_by_elimination(problem: &Problem) -> bool {
    let (columns, matrix) = (problem.num_columns(), problem.matrix());
    let mut system: Vec<(Vec<f64>, f64)> = Vec::new();
    let mut add = |terms: Vec<f64>, lower: f64, upper: f64| {
        let sides = [(terms.iter().map(|term| -term).collect(), -lower), (terms, upper)];
        system.extend(sides.into_iter().filter(|(_, limit)| limit.is_finite()));
    };
    for row in 0..problem.num_rows() {
        let terms = (0..columns).map(|column| matrix.get(row, column).copied().unwrap_or(0.0));
        add(terms.collect(), problem.row_lower()[row], problem.row_upper()[row]);
    }
    for column in 0..columns {
        let terms = (0..columns).map(|other| f64::from(other == column));
        add(terms.collect(), problem.column_lower()[column], problem.column_upper()[column]);
    }
    for column in 0..columns {
        let mut next: Vec<_> = system.iter().filter(|(terms, _)| terms[column] == 0.0).cloned().collect();
        for (above, high) in system.iter().filter(|(terms, _)| terms[column] > 0.0) {
            for (below, low) in system.iter().filter(|(terms, _)| terms[column] < 0.0) {
                let combine = |(a, b): (&f64, &f64)| -below[column] * a + above[column] * b;
                next.push((above.iter().zip(below).map(combine).collect(), combine((high, low))));
            }
        }
        system = next;
    }
    system.iter().all(|(_, limit)| *limit >= 0.0)
}

/// Now and then its bounds cross, or a row is empty.
fn tiny(random: &mut Rng) -> Problem {
    let bounds = |random: &mut Rng| {
        let lower = f64::from(random.i8(-3..=3));
        let upper = lower + if random.usize(..30) == 0 { -1.0 } else { f64::from(random.u8(..4)) };
        [(lower, upper), (lower, INFINITY), (-INFINITY, upper)][random.usize(..3)]
    };
    let mut problem = Problem::empty(Sense::Minimize);
    for _ in 0..3 {
        let (lower, upper) = bounds(random);
        problem.add_column(f64::from(random.i8(-1..=1)), lower, upper, &[]).unwrap();
    }
    for _ in 0..random.usize(1..=5) {
        let (lower, upper) = bounds(random);
        let entries: Vec<_> = (0..3).map(|column| (column, f64::from(random.i8(-2..=2)))).collect();
        problem.add_row(lower, upper, &entries).unwrap();
    }
    problem
}

fn conflict(problem: &Problem, protected: &[Condition], options: &Options) -> Option<Conflict> {
    let Err(SolveError::Infeasible(proof)) = problem.solve() else { return None };
    Some(problem.find_conflict(&proof, |it| protected.contains(&it), options).unwrap())
}

fn assert_irreducible(
    problem: &Problem,
    conflict: &Conflict,
    protected: &[Condition],
    is_feasible: fn(&Problem) -> bool,
) {
    let is_kept = |it| conflict.members().contains(&it) || protected.contains(&it);
    assert!(conflict.is_minimal() && conflict.members().is_sorted());
    assert!(!is_feasible(&keeping(problem, is_kept)));
    for &dropped in conflict.members() {
        assert!(!protected.contains(&dropped));
        // A row must be needed even with every bound in force.
        let is_extra = |it| matches!(dropped, Row(_)) && !matches!(it, Row(_));
        assert!(is_feasible(&keeping(problem, |it| it != dropped && (is_kept(it) || is_extra(it)))), "{dropped:?}");
    }
}

#[test]
fn tiny_conflicts_agree_with_elimination() {
    let mut found = 0;
    for seed in 0..4000 {
        let random = &mut Rng::with_seed(seed);
        let problem = tiny(random);
        let all = (0..5).flat_map(|at| [Row(at), LowerBound(at), UpperBound(at)]);
        let protected: Vec<Condition> = all.filter(|_| seed % 2 == 1 && random.usize(..4) == 0).collect();
        let conflict = conflict(&problem, &protected, &Options::new());
        assert_eq!(conflict.is_none(), is_feasible_by_elimination(&problem), "seed {seed}");
        if let Some(conflict) = conflict {
            assert_irreducible(&problem, &conflict, &protected, is_feasible_by_elimination);
            found += 1;
        }
    }
    assert!(found > 1000, "{found}");
}

#[test]
fn larger_conflicts_are_irreducible_and_limited_ones_still_conflict() {
    let mut unfinished = 0;
    for seed in 0..600 {
        let problem = random::problem(&mut Rng::with_seed(seed), 30, 1.0);
        let Some(whole) = conflict(&problem, &[], &Options::new()) else { continue };
        assert_irreducible(&problem, &whole, &[], is_feasible);
        for limit in [0, 1000] {
            let limited = conflict(&problem, &[], &Options::new().work_limit(limit)).unwrap();
            assert!(!is_feasible(&keeping(&problem, |it| limited.members().contains(&it))), "seed {seed}");
            assert!(!limited.is_minimal() || limited == whole, "seed {seed}");
            unfinished += usize::from(!limited.is_minimal());
        }
    }
    assert!(unfinished > 50, "{unfinished}");
}

#[test]
fn crossed_bounds_and_empty_rows_are_conflicts() {
    let members = |problem: &Problem| conflict(problem, &[], &Options::new()).unwrap().members().to_vec();
    let mut problem = dense(Sense::Minimize, &[1.0, 1.0], &[(0.0, &[1.0, 1.0], 9.0), (1.0, &[], INFINITY)]);
    assert_eq!(members(&problem), [Row(1)]);
    problem.set_row_bounds(1, 0.0, 0.0).unwrap();
    problem.set_row_bounds(0, 2.0, 1.0).unwrap();
    assert_eq!(members(&problem), [Row(0)]);
    problem.set_column_bounds(1, 2.0, 1.0).unwrap();
    assert_eq!(members(&problem), [LowerBound(1), UpperBound(1)]);
}

#[test]
fn the_proof_of_another_problem_is_refused() {
    let Err(SolveError::Infeasible(proof)) = dense(Sense::Minimize, &[1.0], &[(-2.0, &[1.0], -1.0)]).solve() else {
        panic!()
    };
    let Err(SolveError::Unbounded(ray)) = dense(Sense::Maximize, &[1.0], &[]).solve() else { panic!() };
    for other in [dense(Sense::Minimize, &[1.0], &[(1.0, &[1.0], 2.0)]), Problem::empty(Sense::Minimize)] {
        assert!(other.find_conflict(&proof, |_| false, &Options::new()).is_err());
        assert!(other.narrow_ray(&ray, &Options::new()).is_err());
    }
}

#[test]
fn a_narrowed_ray_needs_every_column_that_it_moves() {
    let mut narrowed = 0;
    for seed in 0..3000 {
        let problem = random::problem(&mut Rng::with_seed(seed), 12, 0.0);
        let Err(SolveError::Unbounded(proof)) = problem.solve() else { continue };
        let ray = problem.narrow_ray(&proof, &Options::new()).unwrap();
        let moved = |ray: &[f64]| (0..ray.len()).filter(|&column| ray[column] != 0.0).collect::<Vec<_>>();
        narrowed += usize::from(moved(&ray).len() < moved(proof.ray()).len());
        let is_unbounded_without = |still: Option<usize>| {
            let through_zero =
                |bounds: &[f64]| bounds.iter().map(|&bound| if bound.is_finite() { 0.0 } else { bound }).collect();
            let (lower, upper) = (through_zero(problem.row_lower()), through_zero(problem.row_upper()));
            let mut cone = problem.clone().with_row_bounds(lower, upper).unwrap();
            for (column, &change) in ray.iter().enumerate() {
                let end = if change == 0.0 || still == Some(column) { 0.0 } else { change * INFINITY };
                assert!(end == 0.0 || [problem.column_lower()[column], problem.column_upper()[column]].contains(&end));
                cone.set_column_bounds(column, end.min(0.0), end.max(0.0)).unwrap();
            }
            matches!(check(&cone, &cone.solve()), Proved::Unbounded)
        };
        assert!(is_unbounded_without(None), "seed {seed}");
        assert!(moved(&ray).into_iter().all(|column| !is_unbounded_without(Some(column))), "seed {seed}");
    }
    assert!(narrowed > 20, "{narrowed}");
}

#[test]
fn optimal_only_makes_a_limit_an_error() {
    let problem = dense(Sense::Maximize, &[1.0, 1.0], &[(-INFINITY, &[1.0, 2.0], 4.0)]);
    let options = Options::new().presolve(false).method(lp_core::Method::Primal).work_limit(0);
    assert_eq!(problem.solve_with(&options).unwrap().status(), lp_core::Status::Feasible);
    assert!(matches!(problem.solve_with(&options.optimal_only()), Err(SolveError::Limit(_))));
}
