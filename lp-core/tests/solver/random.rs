//! Seeded random problems, each answer checked by its certificate.

use fastrand::Rng;
use lp_core::{Basis, BasisStatus, Options, Problem, Sense};

use crate::certificate::{Proved, check};
use crate::{INFINITY, every_method, every_way};

/// Bounds around `value`, which it often touches.
fn bounds_around(random: &mut Rng, value: f64) -> (f64, f64) {
    let mut room = || [0.0, 0.0, 1.0, 3.0, INFINITY, INFINITY][random.usize(..6)];
    (value - room(), value + room())
}

/// A degenerate problem in small whole numbers, with repeated rows. Most are feasible by construction.
///
/// Rows and columns are then scaled by up to `spread` powers of ten either way.
pub fn problem(random: &mut Rng, most: usize, spread: f64) -> Problem {
    let small = |random: &mut Rng| f64::from(random.i8(-3..=3));
    let scale = |random: &mut Rng| {
        2_f64.powi((3.3 * spread * (2.0 * random.f64() - 1.0)) as i32) * [1.0, 3.0][random.usize(..2)]
    };
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    problem.set_offset(small(random));
    let (feasible, boxed) = (random.usize(..4) > 0, random.bool());
    let columns: Vec<(f64, f64)> = (0..random.usize(1..=most)).map(|_| (small(random), scale(random))).collect();
    for &(value, scale) in &columns {
        let (lower, upper) = bounds_around(random, value);
        let (lower, upper) = if boxed { (lower.max(-9.0), upper.min(9.0)) } else { (lower, upper) };
        problem.add_column(small(random) * scale, lower / scale, upper / scale, &[]).unwrap();
    }
    let mut entries: Vec<(usize, f64)> = Vec::new();
    let rows = (0..random.usize(..=most)).map(|_| {
        if random.usize(..6) > 0 {
            entries = (0..random.usize(..8)).map(|_| (random.usize(..columns.len()), small(random))).collect();
        }
        let activity: f64 = entries.iter().map(|&(column, value)| value * columns[column].0).sum();
        let centre = if feasible { activity } else { activity + small(random) };
        let ((lower, upper), scale) = (bounds_around(random, centre), scale(random));
        let scaled: Vec<_> =
            entries.iter().map(|&(column, value)| (column, value * scale * columns[column].1)).collect();
        (lower * scale, upper * scale, scaled)
    });
    problem.add_rows(rows).unwrap();
    problem
}

/// Adds what presolve looks for: multiples of columns and of rows, singleton columns, and doubleton equations.
fn add_structure(random: &mut Rng, problem: &mut Problem) {
    for _ in 0..random.usize(..5) {
        let (factor, cost) = ([1.0, -1.0, 2.0, -0.5][random.usize(..4)], f64::from(random.i8(-2..=2)));
        let (column, row) = (random.usize(..problem.num_columns()), random.usize(..problem.num_rows().max(1)));
        let entries = problem.matrix().into_iter().map(|(value, (i, j))| (i as usize, j as usize, factor * value));
        let entries: Vec<_> = entries.collect();
        let (lower, upper) = bounds_around(random, 0.0);
        match random.usize(..4) {
            0 => {
                let copy: Vec<_> = entries.iter().filter(|it| it.1 == column).map(|it| (it.0, it.2)).collect();
                let cost = if random.bool() { factor * problem.costs()[column] } else { cost };
                problem.add_column(cost, lower, upper, &copy)
            }
            1 if row < problem.num_rows() => {
                let copy: Vec<_> = entries.iter().filter(|it| it.0 == row).map(|it| (it.1, it.2)).collect();
                let (a, b) = (factor * problem.row_lower()[row], factor * problem.row_upper()[row]);
                problem.add_row(a.min(b) + lower, a.max(b) + upper, &copy)
            }
            2 if row < problem.num_rows() => problem.add_column(cost, lower, upper, &[(row, factor)]),
            _ => {
                let twin = problem.add_column(cost, 3.0 * lower, 3.0 * upper, &[]).unwrap();
                problem.add_row(cost, cost, &[(column, factor), (twin, 1.0)])
            }
        }
        .unwrap();
    }
}

/// Any statuses, of about the right number.
pub fn any_basis(random: &mut Rng, problem: &Problem) -> Basis {
    let choices =
        [BasisStatus::Basic, BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];
    let mut statuses = |count: usize| (1..count + random.usize(..3)).map(|_| choices[random.usize(..5)]).collect();
    Basis::new(statuses(problem.num_columns()), statuses(problem.num_rows()))
}

/// Names the seed of a failure.
pub struct Seed(pub u64);

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("with seed {}", self.0);
        }
    }
}

fn assert_all_ways_agree(seeds: u64, most: usize, spread: f64) {
    let mut kinds = [0; 3];
    for seed in (0..seeds).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let problem = problem(&mut random, most, spread);
        let proved = check(&problem, &problem.solve());
        for options in every_way() {
            assert!(check(&problem, &problem.solve_with(&options)).agrees_with(proved));
        }
        for options in every_method() {
            let warm = problem.solve_from(&any_basis(&mut random, &problem), &options);
            assert!(check(&problem, &warm).agrees_with(proved));
        }
        match proved {
            Proved::Optimal(_) => kinds[0] += 1,
            Proved::Infeasible => kinds[1] += 1,
            Proved::Unbounded => kinds[2] += 1,
        }
    }
    assert!(kinds.iter().all(|&count| count > seeds / 20), "too few of one kind: {kinds:?}");
}

#[test]
fn tiny_problems() {
    assert_all_ways_agree(10_000, 7, 0.0);
}

#[test]
fn tiny_structured_problems_end_with_an_optimal_basis() {
    for seed in (0..20_000).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let mut problem = problem(&mut random, 6, 0.0);
        add_structure(&mut random, &mut problem);
        let mut first = None;
        for options in every_way() {
            let answer = problem.solve_with(&options);
            let proved = check(&problem, &answer);
            assert!(proved.agrees_with(*first.get_or_insert(proved)));
            if let Ok(solution) = answer {
                let again = problem.solve_from(solution.basis().unwrap(), &options.iteration_limit(0));
                assert!(check(&problem, &again).agrees_with(proved));
            }
        }
    }
}

#[test]
fn wide_problems() {
    for seed in (0..6).map(Seed) {
        let mut random = Rng::with_seed(seed.0);
        let mut problem = Problem::empty(Sense::Minimize);
        problem.add_rows((0..12).map(|row| (20.0, [20.0, 30.0, INFINITY][row % 3], []))).unwrap();
        for _ in 0..6000 {
            let entries: Vec<_> = (0..8).map(|_| (random.usize(..12), f64::from(random.i8(-2..=3)))).collect();
            problem.add_column(f64::from(random.i8(-3..=9)), 0.0, f64::from(random.u8(1..4)), &entries).unwrap();
        }
        let proved = check(&problem, &problem.solve());
        assert!(every_way().iter().all(|options| check(&problem, &problem.solve_with(options)).agrees_with(proved)));
    }
}

#[test]
fn larger_problems() {
    assert_all_ways_agree(300, 200, 0.0);
}

#[test]
fn badly_scaled_problems() {
    assert_all_ways_agree(2000, 25, 4.0);
    assert_all_ways_agree(3000, 12, 6.0);
}

#[test]
fn an_optimal_basis_needs_no_pivot_and_runs_repeat() {
    for seed in (0..500).map(Seed) {
        let problem = problem(&mut Rng::with_seed(seed.0), 40, 0.0);
        let Ok(solution) = problem.solve() else { continue };
        assert_eq!(problem.solve().unwrap().values(), solution.values());
        for options in every_method().into_iter().chain([Options::new()]) {
            assert_eq!(problem.solve_from(solution.basis().unwrap(), &options).unwrap().iterations(), 0);
        }
    }
}
