//! The Netlib problems, feasible and infeasible, against their published answers.

use std::path::PathBuf;

use crate::certificate::{Proved, check};
use crate::every_method;

fn assert_reference_answers(folder: &str, count: usize) {
    let data = std::env::var_os("LP_DSL_TEST_DATA").expect("LP_DSL_TEST_DATA must name the folder of public data");
    let folder = PathBuf::from(data).join(folder);
    let table = std::fs::read_to_string(folder.join("reference.csv")).unwrap();
    assert_eq!(table.lines().skip(1).count(), count);
    for line in table.lines().skip(1) {
        let (name, expected) = match line.split(',').collect::<Vec<_>>()[..] {
            [name, .., "optimal", objective] => (name, Proved::Optimal(objective.parse().unwrap())),
            [name, .., "infeasible", _] => (name, Proved::Infeasible),
            _ => panic!("no answer in `{line}`"),
        };
        let problem = lp_core::format::read_path(folder.join(format!("{name}.mps.gz"))).unwrap().problem;
        for options in every_method() {
            eprintln!("{name}, {options:?}");
            let proved = check(&problem, &problem.solve_with(&options));
            assert!(proved.agrees_with(expected), "{name}: {proved:?}, not {expected:?}");
        }
    }
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn netlib() {
    assert_reference_answers("netlib", 96);
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn netlib_infeasible() {
    assert_reference_answers("infeasible", 29);
}
