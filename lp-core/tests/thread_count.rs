//! Counts the threads of the process, so it is a program of its own with a single test.

#![cfg(target_os = "linux")]

#[path = "solver/long_solves.rs"]
mod long_solves;

use std::time::Duration;

use lp_core::{Options, Problem};

use self::long_solves::{energy_system, hard_knapsack};

/// Those that the system is not already ending. A list is no snapshot, so each is looked at only once it is complete.
fn threads() -> usize {
    const EXITING: u64 = 4;
    let flags = |stat: String| stat.rsplit(") ").next()?.split(' ').nth(6)?.parse::<u64>().ok();
    let tasks: Vec<_> = std::fs::read_dir("/proc/self/task").unwrap().flatten().collect();
    let stats = tasks.iter().filter_map(|task| std::fs::read_to_string(task.path().join("stat")).ok());
    stats.filter_map(flags).filter(|flags| flags & EXITING == 0).count()
}

/// The most threads that there are while all `problems` are solved at once, again and again, with the callers' own.
fn most_threads(problems: &[Problem], options: &Options) -> usize {
    let (before, mut most) = (threads(), 0);
    let solve = |problem: &Problem| {
        problem.solve_with(options).unwrap();
        (1..20).for_each(|limit| drop(problem.solve_with(&options.clone().time_limit(Duration::from_millis(limit)))));
    };
    std::thread::scope(|scope| {
        let callers: Vec<_> = problems.iter().map(|problem| scope.spawn(|| solve(problem))).collect();
        while !callers.iter().all(|caller| caller.is_finished()) {
            most = most.max(threads() - before);
            std::thread::sleep(Duration::from_micros(200));
        }
        callers.into_iter().for_each(|caller| caller.join().unwrap());
    });
    assert_eq!(threads(), before, "a thread has outlived its solve");
    most
}

#[test]
fn no_solve_has_more_threads_than_it_was_given() {
    let problems = [hard_knapsack(0).0, energy_system(0, 3, 500), energy_system(1, 4, 300)];
    for count in [1, 2, 3] {
        let options = Options::new().threads(count).mip_gap(0.0);
        assert_eq!(most_threads(&problems[..1], &options), count);
        assert!(most_threads(&problems[1..2], &options) <= count);
        assert!(most_threads(&problems, &options) <= count * problems.len());
    }
}
