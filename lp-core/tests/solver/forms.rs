//! The dual, standard and canonical forms against solves of the original.

use fastrand::Rng;
use lp_core::{Problem, Sense, SolveError};

use crate::certificate::{Proved, assert_feasible, check};
use crate::random::{self, Seed};
use crate::{INFINITY, assert_near, paint};

fn names(problem: &Problem) -> [String; 2] {
    let columns: Vec<String> = (0..problem.num_columns()).map(|at| problem.column_name(at)).collect();
    let rows: Vec<String> = (0..problem.num_rows()).map(|at| problem.row_name(at)).collect();
    [columns.join(" "), rows.join(" ")]
}

#[test]
fn the_dual_of_paint_is_the_textbooks() {
    let dual = paint().dual_form().unwrap();
    let problem = dual.problem();
    assert_eq!((problem.sense(), problem.costs()), (Sense::Minimize, &[24.0, 6.0, 1.0, 2.0][..]));
    assert_eq!((problem.row_lower(), problem.row_upper()), (&[5.0, 4.0][..], &[INFINITY; 2][..]));
    assert_eq!(names(problem), ["r0 r1 r2 r3", "x0 x1"]);
    let recovered = dual.recover(&problem.solve().unwrap()).unwrap();
    let found = recovered.values().iter().chain(recovered.duals());
    found.zip([3.0, 1.5, 0.75, 0.5, 0.0, 0.0]).for_each(|(found, expected)| assert_near(*found, expected, 1e-12));
    assert!(matches!(dual.recover(&paint().solve().unwrap()), Err(SolveError::Invalid(_))));
}

#[test]
fn parts_are_named_after_their_origin() {
    let mut problem = Problem::empty(Sense::Minimize);
    problem.add_column(1.0, -INFINITY, INFINITY, &[]).unwrap();
    problem.add_column(1.0, 1.0, 2.0, &[]).unwrap();
    problem.add_row(3.0, 3.0, &[(0, 1.0), (1, 1.0)]).unwrap();
    assert_eq!(
        names(problem.standard_form().unwrap().problem()),
        ["x0.plus x0.minus x1.above x1.upper.slack", "r0 x1.upper"]
    );
    assert_eq!(names(problem.canonical_form().unwrap().problem())[1], "r0.lower r0.upper x1.upper");
    assert_eq!(names(problem.dual_form().unwrap().problem())[0], "r0 x1.lower x1.upper");
    problem.set_integer(1, true).unwrap();
    assert!(problem.dual_form().is_err() && problem.standard_form().is_err());
}

#[test]
fn every_form_has_its_shape_and_leads_back_to_an_optimum() {
    for seed in (0..3000).map(Seed) {
        let problem = random::problem(&mut Rng::with_seed(seed.0), 9, (seed.0 % 2) as f64);
        let proved = check(&problem, &problem.solve());
        let forms = [problem.standard_form(), problem.canonical_form(), problem.dual_form()].map(Result::unwrap);
        let [standard, canonical, dual] = forms.each_ref().map(|form| form.problem());
        for form in [standard, canonical] {
            assert!(
                form.column_lower().iter().all(|&it| it == 0.0) && form.column_upper().iter().all(|&it| it == INFINITY)
            );
            assert!(check(form, &form.solve()).agrees_with(proved));
        }
        assert_eq!(standard.row_lower(), standard.row_upper());
        let open = if problem.sense() == Sense::Minimize { canonical.row_upper() } else { canonical.row_lower() };
        assert!(open.iter().all(|bound| bound.is_infinite()));
        let Proved::Optimal(objective) = proved else {
            let of_dual = check(dual, &dual.solve());
            assert!(of_dual == Proved::Infeasible || (of_dual, proved) == (Proved::Unbounded, Proved::Infeasible));
            continue;
        };
        for form in &forms {
            let solution = form.problem().solve().unwrap();
            let recovered = form.recover(&solution).unwrap();
            assert_feasible(&problem, recovered.values());
            assert_near(solution.objective(), objective, 1e-7);
            assert_near(recovered.objective(), objective, 1e-7);
        }
    }
}
