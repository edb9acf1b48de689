//! The public test sets read as their reference tables say, and survive being written.

use std::path::PathBuf;
use std::{env, fs};

use lp_core::SolveError;
use lp_core::format::{self, Format};

use crate::{assert_same_numbers, read, written};

fn data() -> PathBuf {
    env::var_os("LP_DSL_TEST_DATA").expect("LP_DSL_TEST_DATA must name the data folder").into()
}

/// The lines of a folder's reference table, split at commas.
fn reference(folder: &str) -> Vec<Vec<String>> {
    let table = fs::read_to_string(data().join(folder).join("reference.csv")).unwrap();
    assert!(table.lines().count() > 1);
    table.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn public_problems_have_their_reference_sizes() {
    for folder in ["netlib", "hard", "infeasible", "large", "mip"] {
        for fields in reference(folder) {
            let problem = format::read_path(data().join(folder).join(format!("{}.mps.gz", fields[0]))).unwrap().problem;
            let sizes = [problem.num_rows(), problem.num_columns(), problem.num_nonzeros()];
            assert_eq!(sizes.map(|size| size.to_string()), fields[1..4], "{folder}/{}", fields[0]);
            assert_eq!(problem.has_integers(), folder == "mip", "{folder}/{}", fields[0]);
        }
    }
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn public_problems_survive_both_formats_exactly() {
    for folder in ["netlib", "hard", "infeasible", "mip"] {
        for fields in reference(folder) {
            println!("{folder}/{}", fields[0]);
            let problem = format::read_path(data().join(folder).join(format!("{}.mps.gz", fields[0]))).unwrap().problem;
            let from_lp = read(written(&problem, Format::Lp));
            let from_mps = read(written(&from_lp.problem, Format::Mps));
            for copy in [from_lp, from_mps] {
                assert_same_numbers(&copy.problem, &problem);
                assert_eq!(copy.warnings, []);
            }
        }
    }
}

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn files_of_other_tools_give_the_reference_answers() {
    for fields in reference("formats") {
        let (name, status) = (&fields[0], fields[1].as_str());
        let file = format::read_path(data().join("formats").join(name)).unwrap_or_else(|error| panic!("{error}"));
        if status == "ambiguous" {
            assert!(!file.warnings.is_empty(), "{name}");
            continue;
        }
        match (status, file.problem.solve_with(&lp_core::Options::new().mip_gap(0.0))) {
            ("optimal", Ok(solution)) => {
                let expected: f64 = fields[2].parse().unwrap();
                let error = (solution.objective() - expected).abs() / (1.0 + expected.abs());
                assert!(error < 1e-8, "{name}: {}", solution.objective());
            }
            ("infeasible", Err(SolveError::Infeasible(_))) | ("unbounded", Err(SolveError::Unbounded(_))) => {}
            (_, outcome) => panic!("{name} is {status}, but gave {:?}", outcome.map(|solution| solution.objective())),
        }
    }
}
