//! Cancellation, progress, and what a stopped solve reports.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use lp_core::{Cancel, LimitReason, Options, Problem, Progress, Sense, Solution, SolveError, Status};

use crate::{INFINITY, every_way};

/// A dense covering problem, which presolve leaves alone and no method solves in a few iterations.
fn covering() -> Problem {
    let mut random = fastrand::Rng::with_seed(1);
    let mut problem = Problem::empty(Sense::Minimize);
    problem.set_offset(100.0);
    (0..60).for_each(|_| _ = problem.add_column(1000.0 + 10.0 * random.f64(), 0.0, INFINITY, &[]).unwrap());
    let mut row = || (0..60).map(|column| (column, 50.0 * random.f64())).collect::<Vec<_>>();
    problem.add_rows((0..40).map(|_| (7.0, INFINITY, row()))).unwrap();
    problem
}

fn assert_stopped(answer: &Result<Solution, SolveError>, expected: LimitReason, iterations: u64) {
    match answer {
        Ok(solution) => assert_eq!((solution.status(), solution.iterations()), (Status::Feasible, iterations)),
        Err(SolveError::Limit(limit)) => {
            assert_eq!((limit.reason(), limit.progress().iterations()), (expected, iterations));
            assert!(limit.progress().infeasibility().is_none_or(|sum| sum > 0.0));
        }
        Err(error) => panic!("{error}"),
    }
}

fn watched(options: Options) -> (Solution, Vec<Progress>) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let kept = Arc::clone(&reports);
    let options = options.on_progress(move |progress| {
        kept.lock().unwrap().push(progress.clone());
        ControlFlow::Continue(())
    });
    let solution = covering().solve_with(&options).unwrap();
    (solution, reports.lock().unwrap().clone())
}

#[test]
fn progress_nears_the_answer_and_does_not_change_it() {
    for options in every_way() {
        let unwatched = covering().solve_with(&options).unwrap();
        let (solution, reports) = watched(options.clone().progress_interval(Duration::ZERO));
        assert_eq!((solution.values(), solution.iterations()), (unwatched.values(), unwatched.iterations()));
        assert!(reports.len() as u64 >= solution.iterations());
        assert!(reports.is_sorted_by_key(Progress::iterations) && reports.is_sorted_by_key(Progress::elapsed));
        let last = reports.last().unwrap().objective().unwrap();
        assert!((last / solution.objective() - 1.0).abs() < 0.02, "{last} and {}", solution.objective());
        assert!(watched(options.progress_interval(Duration::MAX)).1.is_empty());
    }
}

#[test]
fn a_callback_stops_the_solve() {
    for options in every_way() {
        let options = options.progress_interval(Duration::ZERO).on_progress(|progress| match progress.iterations() {
            0..3 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        });
        assert_stopped(&covering().solve_with(&options), LimitReason::Cancelled, 3);
    }
}

#[test]
fn another_thread_cancels_the_solve_and_later_ones() {
    for options in every_way() {
        let cancel = Cancel::new();
        let options = options.cancel_with(cancel.clone()).progress_interval(Duration::ZERO);
        let options = options.on_progress(move |progress| {
            if progress.iterations() == 2 {
                std::thread::scope(|scope| _ = scope.spawn(|| cancel.cancel()));
            }
            ControlFlow::Continue(())
        });
        assert_stopped(&covering().solve_with(&options), LimitReason::Cancelled, 2);
        assert_stopped(&covering().solve_with(&options), LimitReason::Cancelled, 0);
    }
}

#[test]
fn no_limit_short_of_the_end_is_reported_as_optimal() {
    let problem = covering();
    for options in every_way() {
        for limit in 0..problem.solve_with(&options).unwrap().iterations() {
            let answer = problem.solve_with(&options.clone().iteration_limit(limit));
            assert_stopped(&answer, LimitReason::Iterations, limit);
        }
    }
}
