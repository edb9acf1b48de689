//! Postsolve alone must give an optimal basic solution: the clean-up on the original would hide its faults.

use fastrand::Rng;

use super::postsolve::Record;
use super::{Point, presolve};
use crate::answer::verify;
use crate::{BasisStatus, Options, Problem, Sense};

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

fn assert_rests_where_it_says(status: BasisStatus, value: f64, dual: f64, [lower, upper]: [f64; 2], seed: u64) {
    let error = match status {
        BasisStatus::AtLower => value - lower,
        BasisStatus::AtUpper => value - upper,
        BasisStatus::Free if lower.is_finite() || upper.is_finite() => f64::NAN,
        BasisStatus::Free => value,
        BasisStatus::Basic => dual,
    };
    assert!(error.abs() < 1e-9, "seed {seed}: {status:?} at {value} in [{lower}, {upper}], dual {dual}");
}

const KINDS: usize = 9;

/// Numbers the records of linear problems. Each kind must come up often.
fn kind(record: &Record) -> usize {
    match record {
        Record::Fixed { .. } => 0,
        Record::ImpliedBounds { .. } => 1,
        Record::ForcingRow { .. } => 2,
        Record::Substituted { .. } => 3,
        Record::Slack { .. } => 4,
        Record::ForcingColumn { .. } => 5,
        Record::RowOfForcingColumn { .. } => 6,
        Record::ParallelRow { .. } => 7,
        Record::ParallelColumn { .. } => KINDS - 1,
        Record::Unimodular(_) => unreachable!("it needs integer columns"),
    }
}

#[test]
fn every_undo_gives_an_optimal_basic_solution() {
    let (plain, mut kinds) = (Options::new().presolve(false), [0; KINDS]);
    for seed in 0..40_000 {
        let problem = problem(&mut Rng::with_seed(seed));
        let truth = problem.solve_with(&plain);
        let Some((reduced, postsolve)) = presolve(&problem, &|| false).0 else { continue };
        let Ok(solution) = reduced.solve_with(&plain) else {
            assert!(truth.is_err(), "seed {seed}");
            continue;
        };
        postsolve.stack.records.iter().for_each(|record| kinds[kind(record)] += 1);
        let basis = solution.basis().unwrap();
        let point = postsolve.undo(Point::new(&reduced, solution.values().to_vec(), solution.duals().to_vec(), basis));
        let reduced_costs = point.reduced_costs.raw.clone();
        let (values, duals, basis) = point.into_parts();
        let (activities, objective) =
            verify::feasible(&problem, &values).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        verify::optimal(&problem, &values, &duals).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        assert!(
            (objective - truth.unwrap().objective()).abs() + (objective - solution.objective()).abs() < 1e-9,
            "seed {seed}"
        );
        for (column, dual) in verify::reduced_costs(&problem, &duals).into_iter().enumerate() {
            let bounds = [problem.column_lower()[column], problem.column_upper()[column]];
            assert!((dual - reduced_costs[column]).abs() < 1e-9, "seed {seed}");
            assert_rests_where_it_says(basis.columns()[column], values[column], dual, bounds, seed);
        }
        for (row, activity) in activities.into_iter().enumerate() {
            let bounds = [problem.row_lower()[row], problem.row_upper()[row]];
            assert_rests_where_it_says(basis.rows()[row], activity, duals[row], bounds, seed);
        }
        let basic = basis.columns().iter().chain(basis.rows()).filter(|status| **status == BasisStatus::Basic).count();
        assert_eq!(basic, problem.num_rows(), "seed {seed}");
        let again = problem.solve_from(&basis, &plain).unwrap();
        assert_eq!(again.iterations(), 0, "seed {seed}");
    }
    assert!(kinds.iter().all(|count| *count > 100), "{kinds:?}");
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

/// Problems of `size` rows or columns on which a careless rule takes quadratic time.
fn awkward_shapes(size: usize) -> Vec<(&'static str, Problem)> {
    const INFINITY: f64 = f64::INFINITY;
    type Row = (f64, f64, Vec<(usize, f64)>);
    let problem = |cost: f64, bounds: (f64, f64), rows: Vec<Row>| {
        let mut problem = Problem::empty(Sense::Minimize);
        (0..size).for_each(|_| _ = problem.add_column(cost, bounds.0, bounds.1, &[]).unwrap());
        problem.add_column(1.0, -INFINITY, INFINITY, &[]).unwrap();
        problem.add_rows(rows).unwrap();
        problem
    };
    let rows = |row: &dyn Fn(usize, f64) -> Row| (0..size).map(|at| row(at, at as f64)).collect::<Vec<_>>();
    let means = || {
        [
            rows(&|at, it| (it, it, vec![(at, 1.0), (size, 1.0)])),
            vec![(0.0, 0.0, (0..size).map(|at| (at, 1.0)).collect())],
        ]
        .concat()
    };
    let (free, wide) = ((-INFINITY, INFINITY), (-(size as f64), size as f64));
    vec![
        ("a dense row and a dense column", problem(0.0, free, means())),
        ("the same with bounds", problem(0.0, wide, means())),
        ("ever tighter bounds of one column", problem(0.0, wide, rows(&|_, it| (it, INFINITY, vec![(size, 1.0)])))),
        ("a chain of equations", problem(1.0, wide, rows(&|at, _| (1.0, 1.0, vec![(at, 1.0), (at + 1, -1.0)])))),
        ("parallel rows", problem(1.0, wide, rows(&|_, it| (it, INFINITY, vec![(0, 2.0), (1, 1.0), (size, 1.0)])))),
        ("parallel columns", problem(1.0, wide, vec![(1.0, 1.0, (0..=size).map(|at| (at, 1.0)).collect()); 3])),
    ]
}

#[test]
fn work_grows_with_the_size() {
    for ((name, small), (_, large)) in awkward_shapes(2_000).into_iter().zip(awkward_shapes(20_000)) {
        let ((_, little), (reduced, much)) = (presolve(&small, &|| false), presolve(&large, &|| false));
        assert!(much <= 12 * little && reduced.unwrap().0.num_rows() <= 1, "{name}: {little}, then {much}");
        let [little, much] = [small, large].map(|mut problem| {
            (0..problem.num_columns()).for_each(|column| problem.set_integer(column, true).unwrap());
            super::presolve_integer(&problem, &|| false).1
        });
        assert!(much <= 12 * little, "{name}, with integers: {little}, then {much}");
    }
}

/// Each slack is too small a pivot, which takes a look at the whole row to tell.
fn many_small_slacks(size: usize) -> Problem {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_rows([(1.0, 1.0, []), (0.0, 5.0, [])]).unwrap();
    for at in 0..size {
        problem.add_column(0.0, 0.0, 1.0, &[(0, 1e-7 * (1.0 + at as f64 / size as f64))]).unwrap();
        problem.add_column(-1.0, 0.0, 1.0, &[(0, 1.0), (1, 1.0 + at as f64)]).unwrap();
    }
    problem
}

#[test]
fn a_rule_that_would_take_quadratic_time_is_stopped() {
    let (problem, asked) = (many_small_slacks(20_000), std::cell::Cell::new(0));
    let (_, work) = presolve(&problem, &|| false);
    assert!(work < 2 * (super::SPARE_STEPS + super::MOST_PASSES * 100_000), "{work}");
    let (reduced, work) = presolve(&problem, &|| asked.replace(asked.get() + 1) > 1);
    assert!(reduced.is_none() && work < 10 * super::STEPS_BETWEEN_LOOKS, "{work}");
}
