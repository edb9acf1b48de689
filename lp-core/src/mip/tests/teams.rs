//! Teams on tiny problems, which a user's solve would end before it started one.

use fastrand::Rng;

use super::{Case, INFINITY, add_integer, case, is_near, seeds};
use crate::control::Budget;
use crate::mip::search::TEAM_FROM;
use crate::{Options, Problem, Sense, Solution, SolveError, Status};

fn solve_in_a_team(problem: &Problem, options: &Options) -> Result<Solution, SolveError> {
    let mut budget = Budget::new(options);
    budget.work = TEAM_FROM;
    crate::mip::solve(problem, options, &mut budget)
}

/// Narrow ranges on dense rows, which neither cuts nor heuristics settle. Some have a continuous column, and some
/// twins.
fn market_split(seed: u64) -> Case {
    let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::empty(Sense::Minimize));
    let (columns, twins) = (if seed.is_multiple_of(4) { 12 } else { 17 }, if seed.is_multiple_of(3) { 4 } else { 1 });
    let mut numbers = |most: i32| {
        let mut drawn: Vec<f64> = (0..columns).map(|_| random.i32(1..most).into()).collect();
        let first = drawn[0];
        drawn[..twins].fill(first);
        drawn
    };
    numbers(50).into_iter().for_each(|cost| _ = add_integer(&mut problem, cost, 1.0));
    for _ in 0..3 {
        let mut terms: Vec<_> = numbers(100).into_iter().enumerate().collect();
        let half = terms.iter().map(|term| term.1).sum::<f64>() / 2.0;
        if seed.is_multiple_of(4) {
            terms.push((problem.add_column(1.5, 0.0, 30.0, &[]).unwrap(), 1.0));
        }
        problem.add_row(half - 6.0, if seed % 7 == 1 { INFINITY } else { half + 6.0 }, &terms).unwrap();
    }
    Case::of(problem)
}

#[test]
fn a_team_agrees_with_enumeration_and_with_itself() {
    let mut branched = 0;
    for seed in seeds(300) {
        let case = if seed % 5 == 0 { market_split(seed / 5) } else { case(seed) };
        let (optimum, sign) = (case.optimum(&case.solutions()), case.problem.sense().sign());
        for threads in [2, 3, 8] {
            let options = Options::new().mip_gap(0.0).threads(threads).presolve(seed % 2 == 0);
            let [first, second] = [(); 2].map(|()| solve_in_a_team(&case.problem, &options));
            assert_eq!(format!("{first:?}"), format!("{second:?}"), "seed {seed} on {threads} threads");
            branched +=
                usize::from(first.as_ref().map_or_else(SolveError::nodes, Solution::nodes) > 2 * threads as u64);
            match (first, optimum) {
                (Ok(found), Some(optimum))
                    if found.status() == Status::Optimal && is_near(sign * found.objective(), optimum) => {}
                (Err(SolveError::Infeasible(_)), None) => {}
                (outcome, _) => panic!("seed {seed} on {threads} threads: {outcome:?} for {optimum:?}"),
            }
        }
    }
    assert!(branched > 50, "{branched}");
}
