//! Problems solved in blocks agree with the whole solve, and bring their own certificates.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Blocks, Method, Options, Problem, Sense, SolveError, Status};

use crate::INFINITY;
use crate::certificate::{self, Proved};

/// Up to six blocks in shuffled order, tied as `method` needs. Most are feasible by construction.
pub fn block_problem(random: &mut Rng, method: Method, size: usize) -> (Problem, Blocks) {
    let count = random.usize(0..=6);
    let mut members = |least: usize| {
        let mut all: Vec<_> =
            (0..=count).flat_map(|block| vec![(block < count).then_some(block); random.usize(least..=size)]).collect();
        random.shuffle(&mut all);
        all
    };
    let (columns, rows) = (members(1), members(0));
    let (is_loose, is_wild) = (random.u8(..3) == 0, random.u8(..4) == 0);
    let bounds = |random: &mut Rng, around: f64| {
        let around = around + if is_wild && random.u8(..6) == 0 { f64::from(random.i8(-9..=9)) } else { 0.0 };
        let mut side =
            || if random.u8(..if is_loose { 2 } else { 12 }) == 0 { INFINITY } else { f64::from(random.u8(..4)) };
        (around - side(), around + side())
    };
    let mut problem = Problem::empty(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    problem.set_offset(f64::from(random.i8(..)));
    let point: Vec<f64> = columns.iter().map(|_| f64::from(random.i8(-3..=3))).collect();
    for value in &point {
        let (lower, upper) = bounds(random, *value);
        problem.add_column(f64::from(random.i8(-5..=5)), lower, upper, &[]).unwrap();
    }
    for row in &rows {
        let fits = |column: &Option<usize>| {
            column == row || if method == Method::Benders { column.is_none() } else { row.is_none() }
        };
        let entries: Vec<_> = (0..columns.len())
            .filter(|at| fits(&columns[*at]))
            .map(|at| (at, f64::from(random.i8(-3..=3) * random.i8(0..=1))))
            .collect();
        let (lower, upper) = bounds(random, entries.iter().map(|(at, value)| value * point[*at]).sum());
        problem.add_row(lower, upper, &entries).unwrap();
    }
    if method == Method::Benders && size == 4 {
        (0..columns.len()).filter(|at| columns[*at].is_none()).for_each(|at| problem.set_integer(at, true).unwrap());
    }
    (problem, Blocks::new(count, columns, rows).unwrap())
}

#[test]
fn seeded_problems_agree_with_the_whole_solve() {
    for method in [Method::Benders, Method::DantzigWolfe] {
        let mut seen = [0; 3];
        // The later seeds have masters whose rays hold rounding errors.
        for seed in (0..3000).chain([4390, 9045, 10_858, 16_187, 21_430]) {
            let random = &mut Rng::with_seed(seed);
            let (problem, blocks) = block_problem(random, method, if seed % 10 == 0 { 12 } else { 3 });
            let options = Options::new().method(method).threads(1 + seed as usize % 2).cut_groups(random.usize(1..8));
            let answer = problem.solve_in_blocks(&blocks, &options);
            assert!(!matches!(answer, Err(SolveError::Numerical(_))), "{method:?}, seed {seed}: {answer:?}");
            let proved = certificate::check_without_basis(&problem, &answer);
            assert!(proved.agrees_with(certificate::check(&problem, &problem.solve())), "{method:?}, seed {seed}");
            seen[match proved {
                Proved::Optimal(_) => 0,
                Proved::Infeasible => 1,
                _ => 2,
            }] += 1;
        }
        assert!(seen.iter().all(|count| *count > 100), "{seen:?}");
    }
}

#[test]
fn scenarios_that_share_a_solver_agree_with_the_whole_solve() {
    for seed in 0..300 {
        // Each scenario has the same two columns and rows, and its own limits and ties. Some have no feasible point.
        let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::empty(Sense::Minimize));
        let mut number = || f64::from(random.i8(-4..=4));
        let (costs, entries) = ([number(), number()], [[number(), number()], [number(), number()]]);
        (0..2).for_each(|_| drop(problem.add_column(number(), -9.0, INFINITY, &[])));
        for _ in 0..12 {
            let own = costs.map(|cost| problem.add_column(cost, -20.0, 20.0, &[]).unwrap());
            for [a, b] in entries {
                problem.add_row(number(), INFINITY, &[(0, number()), (1, number()), (own[0], a), (own[1], b)]).unwrap();
            }
        }
        let in_blocks = || (0..24).map(|at| Some(at / 2));
        let blocks = Blocks::new(12, [None, None].into_iter().chain(in_blocks()), in_blocks()).unwrap();
        let proved = certificate::check_without_basis(
            &problem,
            &problem.solve_in_blocks(&blocks, &Options::new().cut_groups(2)),
        );
        assert!(proved.agrees_with(certificate::check(&problem, &problem.solve())), "seed {seed}");
    }
}

#[test]
fn integer_first_stages_agree_with_branch_and_cut() {
    let mut optima = 0;
    for seed in 0..1500 {
        let (problem, blocks) = block_problem(&mut Rng::with_seed(seed), Method::Benders, 4);
        let options = Options::new().mip_gap(0.0).threads(1).work_limit(50_000_000);
        match (problem.solve_in_blocks(&blocks, &options), problem.solve_with(&options)) {
            (Ok(split), Ok(whole)) => {
                certificate::assert_feasible(&problem, split.values());
                assert!(
                    (0..problem.num_columns()).all(|at| !problem.is_integer(at) || split.values()[at].fract() == 0.0)
                );
                assert!(
                    (split.objective() - whole.objective()).abs() < 1e-5 && split.duals().is_empty(),
                    "seed {seed}"
                );
                optima += 1;
            }
            (Err(SolveError::Infeasible(_)), Err(SolveError::Infeasible(_)))
            | (Err(SolveError::Unbounded(_)), Err(SolveError::Unbounded(_))) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(optima > 500);
}

#[test]
fn bounds_enclose_the_optimum_on_the_way_and_at_a_stop() {
    let mut stops = 0;
    for (seed, method) in (0..300).zip([Method::Benders, Method::DantzigWolfe].into_iter().cycle()) {
        let (mut problem, blocks) = block_problem(&mut Rng::with_seed(seed), method, 12);
        problem.set_sense(Sense::Minimize);
        let Ok(optimum) = problem.solve().map(|whole| whole.objective()) else { continue };
        let encloses = |bound: f64, objective: f64| bound <= optimum + 1e-5 && optimum - 1e-5 <= objective;
        let reports = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&reports);
        let options = Options::new().method(method).progress_interval(Duration::ZERO).on_progress(move |progress| {
            let mut log = log.lock().unwrap();
            log.push((progress.bound().unwrap_or(-INFINITY), progress.objective().unwrap_or(INFINITY)));
            if log.len() == 12 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        match problem.solve_in_blocks(&blocks, &options.block_gap(0.02)) {
            Ok(solution) => {
                certificate::assert_feasible(&problem, solution.values());
                assert!(encloses(solution.bound(), solution.objective()));
                stops += usize::from(solution.status() == Status::Feasible);
            }
            Err(error) => assert!(matches!(error, SolveError::Limit(_)), "seed {seed}: {error}"),
        }
        assert!(reports.lock().unwrap().iter().all(|(bound, objective)| encloses(*bound, *objective)), "seed {seed}");
    }
    assert!(stops > 20, "{stops}");
}

#[test]
fn a_structure_that_the_method_cannot_take_is_named() {
    let problem = crate::dense(Sense::Minimize, &[1.0, 1.0], &[(1.0, &[1.0, 1.0], INFINITY)]);
    let refusal = |columns: [Option<usize>; 2], row, method| {
        problem
            .solve_in_blocks(&Blocks::new(2, columns, [row]).unwrap(), &Options::new().method(method))
            .unwrap_err()
            .to_string()
    };
    assert!(refusal([Some(0), Some(1)], None, Method::Benders).contains("the linking row"));
    assert!(refusal([Some(0), None], Some(0), Method::DantzigWolfe).contains("the linking column"));
    assert!(refusal([Some(0), Some(1)], Some(0), Method::Auto).contains("another block's column"));
    assert!(problem.solve_with(&Options::new().method(Method::Benders)).unwrap_err().to_string().contains("blocks"));
    assert!(Blocks::new(1, [Some(1)], []).is_err());
}

#[test]
fn rows_and_columns_are_generated_until_none_is_proposed() {
    // The tangents of the unit circle close in on its highest point along (1, 1).
    let mut problem = Problem::empty(Sense::Maximize);
    (0..2).for_each(|_| drop(problem.add_column(1.0, 0.0, 5.0, &[])));
    let tangent = |solution: &lp_core::Solution| {
        let (more, &[x, y]) = (lp_core::Additions::new(), solution.values()) else { unreachable!() };
        if x.hypot(y) > 1.0 + 1e-6 { more.row(-INFINITY, x.hypot(y), [(0, x), (1, y)]) } else { more }
    };
    let solution = lp_core::Incremental::new(problem).generate(&Options::new(), tangent).unwrap();
    assert!((solution.objective() - 2_f64.sqrt()).abs() < 1e-5);

    let mut solver = lp_core::Incremental::new(crate::dense(Sense::Minimize, &[9.0], &[(2.0, &[1.0], INFINITY)]));
    let cheaper = |solution: &lp_core::Solution| match solution.duals()[0] {
        price if price > 5.0 => lp_core::Additions::new().column(price - 1.0, 0.0, INFINITY, [(0, 1.0)]),
        _ => lp_core::Additions::new(),
    };
    assert_eq!(solver.generate(&Options::new(), cheaper).unwrap().objective(), 10.0);
}
