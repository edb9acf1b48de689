//! The public test sets read with the sizes that their reference tables give.

use std::path::PathBuf;
use std::{env, fs};

use lp_core::format;

#[test]
#[ignore = "needs LP_DSL_TEST_DATA"]
fn public_problems_have_their_reference_sizes() {
    let data = PathBuf::from(env::var_os("LP_DSL_TEST_DATA").expect("LP_DSL_TEST_DATA must name the data folder"));
    for folder in ["netlib", "hard", "infeasible", "large", "mip"] {
        let reference = fs::read_to_string(data.join(folder).join("reference.csv")).unwrap();
        assert!(reference.lines().count() > 1);
        for line in reference.lines().skip(1) {
            let fields: Vec<&str> = line.split(',').collect();
            let problem = format::read_path(data.join(folder).join(format!("{}.mps.gz", fields[0]))).unwrap().problem;
            let sizes = [problem.num_rows(), problem.num_columns(), problem.num_nonzeros()];
            assert_eq!(sizes.map(|size| size.to_string()), fields[1..4], "{folder}/{}", fields[0]);
            assert_eq!(problem.has_integers(), folder == "mip", "{folder}/{}", fields[0]);
        }
    }
}
