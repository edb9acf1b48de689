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

/// A knapsack whose values follow its weights, which neither cuts nor heuristics settle. Some have twins.
fn correlated_knapsack(seed: u64) -> Case {
    let (random, mut problem) = (&mut Rng::with_seed(seed), Problem::empty(Sense::Maximize));
    let mut items: Vec<[f64; 3]> = (0..17).map(|_| [(); 3].map(|()| random.u32(100..1000).into())).collect();
    if seed.is_multiple_of(3) {
        items.copy_within(..2, 2);
    }
    items
        .iter()
        .for_each(|weights| _ = add_integer(&mut problem, weights.iter().sum::<f64>() + weights[0].sqrt(), 1.0));
    for row in 0..3 {
        let terms: Vec<_> = items.iter().map(|weights| weights[row]).enumerate().collect();
        problem.add_row(-INFINITY, terms.iter().map(|term| term.1).sum::<f64>() / 2.0, &terms).unwrap();
    }
    Case::of(problem)
}

#[test]
fn a_team_agrees_with_enumeration_and_with_itself() {
    let mut branched = 0;
    for seed in seeds(300) {
        let case = if seed % 5 == 0 { correlated_knapsack(seed / 5) } else { case(seed) };
        let (optimum, sign) = (case.optimum(&case.solutions()), case.problem.sense().sign());
        for threads in [2, 3, 8] {
            let options = Options::new().mip_gap(0.0).threads(threads).presolve(seed % 2 == 0);
            let [first, second] = [(); 2].map(|()| solve_in_a_team(&case.problem, &options));
            assert_eq!(format!("{first:?}"), format!("{second:?}"), "seed {seed} on {threads} threads");
            branched += usize::from(first.as_ref().map_or_else(SolveError::nodes, Solution::nodes) > 100);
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
