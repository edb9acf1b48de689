//! The Netlib problems, feasible and infeasible, against their published answers.

use std::path::PathBuf;

use lp_core::{Options, SolveError};

use crate::certificate::{Proved, check};
use crate::explain::{is_feasible, keeping};
use crate::{every_method, every_way};

fn data_folder(name: &str) -> PathBuf {
    let data = std::env::var_os("LP_DSL_TEST_DATA").expect("LP_DSL_TEST_DATA must name the folder of public data");
    PathBuf::from(data).join(name)
}

fn assert_reference_answers(folder: &str, count: usize, ways: &[Options]) {
    let folder = data_folder(folder);
    let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
    assert_eq!(table.lines().skip(1).count(), count);
    for line in table.lines().skip(1) {
        let (name, expected) = match line.split(',').collect::<Vec<_>>()[..] {
            [name, .., "optimal", objective] => (name, Proved::Optimal(objective.parse().unwrap())),
            [name, .., "infeasible", _] => (name, Proved::Infeasible),
            _ => panic!("no answer in `{line}`"),
        };
        let problem = lp_core::format::read_path(folder.join(format!("{name}.mps.gz"))).unwrap().problem;
        for options in ways {
            eprintln!("{name}, {options:?}");
            let proved = check(&problem, &problem.solve_with(options));
            assert!(proved.agrees_with(expected), "{name}: {proved:?}, not {expected:?}");
        }
    }
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn netlib() {
    assert_reference_answers("netlib", 96, &every_method().map(|options| options.presolve(true)));
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn slow_netlib_without_presolve() {
    assert_reference_answers("netlib", 96, &every_method());
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn netlib_infeasible() {
    assert_reference_answers("infeasible", 29, &every_way());
}

/// Every conflict that claims to be minimal is solved afresh, whole and without each member.
#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn netlib_conflicts() {
    let folder = data_folder("infeasible");
    let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
    let mut confirmed = 0;
    for name in table.lines().skip(1).filter_map(|line| line.split(',').next()) {
        let problem = lp_core::format::read_path(folder.join(format!("{name}.mps.gz"))).unwrap().problem;
        let Err(SolveError::Infeasible(proof)) = problem.solve() else { panic!("{name} is infeasible") };
        let conflict = problem.find_conflict(&proof, |_| false, &Options::new().work_limit(2_000_000_000)).unwrap();
        let members = conflict.members();
        eprintln!("{name}: {} members, minimal: {}", members.len(), conflict.is_minimal());
        if conflict.is_minimal() {
            assert!(!is_feasible(&keeping(&problem, |it| members.binary_search(&it).is_ok())), "{name}");
            let mut undecided = 0;
            for dropped in members {
                let rest = keeping(&problem, |it| it != *dropped && members.binary_search(&it).is_ok());
                match rest.solve() {
                    Err(SolveError::Numerical(_)) => undecided += 1,
                    answer => {
                        assert!(matches!(check(&rest, &answer), Proved::Optimal(_)), "{name} does not need {dropped:?}")
                    }
                }
            }
            eprintln!("{name}: {undecided} members could not be confirmed");
            confirmed += usize::from(undecided == 0);
        }
    }
    assert!(confirmed >= 27, "only {confirmed} conflicts were confirmed");
}
