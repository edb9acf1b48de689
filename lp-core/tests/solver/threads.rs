//! Solves on several threads: the same answer on every run, and a true one wherever they are stopped.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use fastrand::Rng;
use lp_core::{Cancel, LimitReason, Method, Options, Problem, Sense, Solution, SolveError, Status};

use crate::assert_near;
use crate::certificate::{assert_feasible, check};
use crate::long_solves::{energy_system, hard_knapsack};

const THREADS: [usize; 4] = [1, 2, 3, 8];

type Answer = Result<Solution, SolveError>;

/// All of an answer but the time at which a limit came.
fn fingerprint(answer: &Answer) -> String {
    match answer {
        Err(SolveError::Limit(it)) => format!("{it}, {}, {:?}", it.progress().iterations(), it.progress().bound()),
        answer => format!("{answer:?}"),
    }
}

#[track_caller]
fn solve_twice(problem: &Problem, options: &Options) -> Answer {
    let [first, second] = [(); 2].map(|()| problem.solve_with(options));
    assert!(fingerprint(&first) == fingerprint(&second), "two runs differ with {options:?}");
    first
}

/// Tells whether it was stopped short of the `optimum`.
#[track_caller]
fn assert_true(problem: &Problem, answer: &Answer, optimum: f64) -> bool {
    let sign = if problem.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let is_at_most = |less: f64, more: f64| sign * (less - more) <= 1e-6 * optimum.abs();
    match answer {
        Ok(solution) => {
            assert_feasible(problem, solution.values());
            assert!(is_at_most(solution.bound(), optimum) && is_at_most(optimum, solution.objective()));
            if solution.status() == Status::Optimal {
                assert_near(solution.objective(), optimum, 1e-6);
            }
            solution.status() != Status::Optimal
        }
        Err(SolveError::Limit(limit)) => {
            assert!(limit.progress().bound().is_none_or(|bound| is_at_most(bound, optimum)));
            true
        }
        Err(error) => panic!("{error}"),
    }
}

/// Stops solves that take about so many `iterations` in each way, at random points. Returns how many were cut short.
fn stop_at_random(problem: &Problem, options: &Options, optimum: f64, iterations: u64, random: &mut Rng) -> usize {
    let (cancel, pause) = (Cancel::new(), Duration::from_micros(1 << random.u32(8..17)));
    let cancelled = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(pause);
            cancel.cancel();
        });
        problem.solve_with(&options.clone().cancel_with(cancel.clone()))
    });
    let reports = AtomicU64::new(random.u64(1..iterations));
    let watched = options.clone().progress_interval(Duration::ZERO).on_progress(move |_| {
        if reports.fetch_sub(1, Ordering::Relaxed) == 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let most_iterations = random.u64(1..iterations);
    let answers = [
        cancelled,
        problem.solve_with(&watched),
        problem.solve_with(&options.clone().time_limit(pause)),
        solve_twice(problem, &options.clone().work_limit(random.u64(1_000_000..60_000_000))),
        solve_twice(problem, &options.clone().iteration_limit(most_iterations)),
    ];
    assert!(answers[4].as_ref().map_or_else(SolveError::iterations, Solution::iterations) <= most_iterations);
    let reasons =
        [LimitReason::Cancelled, LimitReason::Cancelled, LimitReason::Time, LimitReason::Work, LimitReason::Iterations];
    let strict = problem.solve_with(&options.clone().time_limit(pause).optimal_only());
    for (answer, reason) in answers.iter().zip(reasons).chain([(&strict, LimitReason::Time)]) {
        assert!(!matches!(answer, Err(SolveError::Limit(it)) if it.reason() != reason), "{answer:?}, not {reason}");
    }
    answers.iter().filter(|answer| assert_true(problem, answer, optimum)).count()
}

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LP_DSL_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn a_search_is_right_and_repeats_itself_wherever_it_is_stopped() {
    let mut stopped = 0;
    for seed in rounds(3) {
        let ((problem, optimum), random) = (hard_knapsack(seed), &mut Rng::with_seed(seed));
        for threads in THREADS {
            let options = Options::new().threads(threads).mip_gap(0.0);
            let whole = solve_twice(&problem, &options);
            assert!(!assert_true(&problem, &whole, optimum));
            let whole = whole.unwrap();
            stopped += stop_at_random(&problem, &options, optimum, whole.iterations(), random);
            let most_nodes = random.u64(1..whole.nodes() / 2);
            let part = solve_twice(&problem, &options.node_limit(most_nodes));
            assert!(assert_true(&problem, &part, optimum) && part.unwrap().nodes() == most_nodes);
        }
    }
    assert!(stopped > 30, "{stopped}");
}

#[test]
fn a_linear_solve_is_right_and_repeats_itself_wherever_it_is_stopped() {
    let mut stopped = 0;
    for seed in rounds(2) {
        let (problem, random) = (energy_system(seed, 3, [120, 400][seed as usize % 2]), &mut Rng::with_seed(seed));
        let optimum = problem.solve_with(&Options::new().method(Method::Dual)).unwrap().objective();
        for threads in THREADS {
            let options = Options::new().threads(threads);
            let whole = solve_twice(&problem, &options);
            check(&problem, &whole);
            assert!(!assert_true(&problem, &whole, optimum));
            stopped += stop_at_random(&problem, &options, optimum, whole.unwrap().iterations(), random);
        }
    }
    assert!(stopped > 15, "{stopped}");
}

#[test]
#[cfg(feature = "ipm")]
fn the_interior_point_method_gives_the_same_bits_on_any_number_of_threads() {
    let (problem, random) = (energy_system(7, 4, 500), &mut Rng::with_seed(7));
    let options = THREADS.map(|threads| Options::new().method(Method::InteriorPoint).threads(threads));
    let answers = options.each_ref().map(|options| problem.solve_with(options));
    check(&problem, &answers[0]);
    assert!(answers.iter().all(|answer| fingerprint(answer) == fingerprint(&answers[0])));
    let optimum = answers[0].as_ref().unwrap().objective();
    assert!(options.iter().map(|it| stop_at_random(&problem, it, optimum, 40, random)).sum::<usize>() > 10);
}

#[test]
fn a_node_limit_is_the_reason_that_a_team_gives() {
    let options = Options::new().threads(3).mip_gap(0.0).node_limit(900).optimal_only();
    let Err(SolveError::Limit(limit)) = hard_knapsack(0).0.solve_with(&options) else { panic!("it has more nodes") };
    assert_eq!((limit.reason(), limit.progress().nodes()), (LimitReason::Nodes, 900));
}

#[test]
fn a_panic_in_the_callback_leaves_no_thread_waiting() {
    for problem in [hard_knapsack(1).0, energy_system(1, 3, 400)] {
        let options =
            Options::new().threads(3).mip_gap(0.0).progress_interval(Duration::ZERO).on_progress(|progress| {
                assert!(progress.nodes() < 900 && (progress.nodes() > 0 || progress.iterations() < 2000), "on purpose");
                ControlFlow::Continue(())
            });
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| problem.solve_with(&options))).is_err());
    }
}
