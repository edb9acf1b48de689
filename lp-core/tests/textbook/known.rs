//! Problems whose answers, and whose ways to them, are in the books.

use lp_core::Sense::{Maximize, Minimize};
use lp_core::textbook::{Action, Path, Phase, Polynomial, Rule, Simplex, Start, Step, Variant};
use lp_core::{Problem, SolveError};

use crate::{INFINITY, POLYNOMIAL, are_near, at_least, at_most, dense, every_outcome};

fn steps(problem: &Problem, variant: Variant) -> Vec<Step> {
    Simplex::new(problem, variant).unwrap().collect()
}

fn beale() -> Problem {
    let rows = [
        at_most(&[0.25, -60.0, -0.04, 9.0], 0.0),
        at_most(&[0.5, -90.0, -0.02, 3.0], 0.0),
        at_most(&[0.0, 0.0, 1.0, 0.0], 1.0),
    ];
    dense(Maximize, &[0.75, -150.0, 0.02, -6.0], &rows)
}

fn two_dual_pivots() -> Problem {
    dense(Minimize, &[1.0, 1.0], &[at_least(&[1.0, 2.0], 2.0), at_least(&[1.0, 0.0], 1.0)])
}

fn bounded() -> Problem {
    let mut problem = dense(Maximize, &[-1.0, 4.0], &[at_most(&[1.0, -1.0], 2.0), at_most(&[-1.0, 1.0], 3.0)]);
    problem.set_column_bounds(1, 0.0, 4.0).unwrap();
    problem
}

#[test]
fn every_method_gives_the_known_answers() {
    let check = |problem: &Problem, objective: f64, values: &[f64], duals: &[f64]| {
        for (method, outcome) in every_outcome(problem) {
            let found = outcome.unwrap_or_else(|error| panic!("{method}, {objective}: {error}"));
            assert!(are_near(&[found.objective()], &[objective], 1e-9), "{method}: {found:?}");
            assert!(values.is_empty() || are_near(found.values(), values, 1e-9), "{method}: {found:?}");
            assert!(duals.is_empty() || are_near(found.duals(), duals, 1e-9), "{method}: {found:?}");
        }
    };
    let thirds = [11.0 / 3.0, 4.0 / 3.0];
    let rows = [at_most(&[1.0, 1.0], 5.0), at_most(&[2.0, 0.5], 8.0)];
    check(&dense(Minimize, &[-4.0, -2.0], &rows), -52.0 / 3.0, &thirds, &[]);
    let rows = [at_least(&[1.0, 2.0], 4.0), at_least(&[1.0, 0.5], 2.0)];
    check(&dense(Minimize, &[5.0, 8.0], &rows), 52.0 / 3.0, &[], &thirds);
    let rows = [at_least(&[2.0, 1.0], 5.0), at_least(&[0.0, 1.0], 1.0), at_most(&[2.0, 3.0], 12.0)];
    check(&dense(Maximize, &[5.0, 1.0], &rows), 23.5, &[4.5, 1.0], &[]);
    check(&two_dual_pivots(), 1.5, &[1.0, 0.5], &[]);
    check(&bounded(), 15.0, &[1.0, 4.0], &[]);
    check(&beale(), 0.05, &[], &[]);
    check(&Problem::empty(Minimize), 0.0, &[], &[]);

    let rows: [(f64, &[f64], f64); 2] = [(10.0, &[3.0, 2.0, 1.0, 0.0], 10.0), (16.0, &[5.0, 3.0, 0.0, 1.0], 16.0)];
    let equations = dense(Minimize, &[-5.0, -1.0, 12.0, 0.0], &rows);
    check(&equations, -12.0, &[2.0, 2.0, 0.0, 0.0], &[10.0, -7.0]);
    let (mut wider, mut taller) = (equations.clone(), equations);
    wider.add_column(-1.0, 0.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    check(&wider, -16.0, &[], &[]);
    taller.add_row(5.0, INFINITY, &[(0, 1.0), (1, 1.0)]).unwrap();
    check(&taller, -5.0, &[], &[]);
}

#[test]
fn beales_problem_cycles_under_dantzigs_rule_alone() {
    let cycle = |variant| {
        let steps = steps(&beale(), variant);
        assert_eq!(steps.last().unwrap().objective().to_string(), "1/20");
        steps.iter().find(|step| matches!(step.action, Action::Cycle { .. })).map(|step| (step.number, step.action))
    };
    assert_eq!(cycle(Variant::new()), Some((6, Action::Cycle { since: 0 })));
    assert_eq!(cycle(Variant::new().rule(Rule::Bland)), None);
    assert_eq!(cycle(Variant::new().lexicographic(true)), None);
}

#[test]
fn dantzigs_rule_visits_every_vertex_of_the_klee_minty_cube() {
    for size in 1..=8 {
        let costs: Vec<f64> = (0..size).map(|j| 10_f64.powi(size - 1 - j)).collect();
        let mut cube = dense(Maximize, &costs, &[]);
        for i in 0..size {
            let row: Vec<_> =
                (0..=i).map(|j| (j as usize, if j == i { 1.0 } else { 2.0 * 10_f64.powi(i - j) })).collect();
            cube.add_row(-INFINITY, 100_f64.powi(i), &row).unwrap();
        }
        let pivots = |rule| Simplex::new(&cube, Variant::new().rule(rule)).unwrap().finish().unwrap().iterations();
        assert_eq!([Rule::Dantzig, Rule::LargestImprovement, Rule::SteepestEdge].map(pivots), [(1 << size) - 1, 1, 1]);
    }
}

#[test]
fn the_dual_method_takes_two_pivots() {
    let steps = steps(&two_dual_pivots(), Variant::new().start(Start::Dual));
    assert!(steps.iter().all(|step| step.phase == Phase::Dual));
    assert_eq!(steps.iter().map(Step::values).collect::<Vec<_>>(), [[0.0, 0.0], [0.0, 1.0], [1.0, 0.5]]);
}

#[test]
fn an_upper_bound_takes_no_row() {
    let steps = steps(&bounded(), Variant::new());
    assert!(matches!(steps[1].action, Action::Pivot { to_upper: true, .. }));
    assert_eq!((steps[2].rows().count(), steps[2].variables()[1].ends_with('\'')), (2, true));
}

#[test]
fn a_tableau_prints_with_its_pivot_marked() {
    let problem = dense(Minimize, &[0.6], &[at_least(&[0.5], 2.0)]);
    let problem = problem.with_name_lists(vec!["r".into()], vec!["x_$".into()]).unwrap();
    let step = &steps(&problem, Variant::new().start(Start::BigM))[0];
    let text = "\
Step 0 (M-method): x_$ enters, r.art leaves
basis |        x_$  r.slack  r.art | value
z     | (1/2)M-3/5       -M      0 |    2M
------------------------------------------
r.art |      [1/2]       -1      1 |     2
";
    assert_eq!(step.to_string(), text);
    for part in [r"\text{x\_\$}", r"\tfrac{1}{2}M-\tfrac{3}{5} & -M & 0 & 2M", r"\boxed{\tfrac{1}{2}}"] {
        assert!(step.latex().contains(part), "{}", step.latex());
    }
}

#[test]
fn gomorys_cuts_reach_the_integer_optimum() {
    let mut problem = dense(Maximize, &[7.0, 10.0], &[at_most(&[-1.0, 3.0], 6.0), at_most(&[7.0, 1.0], 35.0)]);
    (0..2).for_each(|column| problem.set_integer(column, true).unwrap());
    let steps = steps(&problem, Variant::new());
    let first_cut = steps.iter().find(|step| matches!(step.action, Action::Cut { .. })).unwrap();
    assert_eq!((first_cut.values(), steps.last().unwrap().values()), (vec![4.5, 3.5], vec![4.0, 3.0]));
    let stopped = Simplex::new(&problem, Variant::new().cut_limit(1)).unwrap().finish();
    assert!(matches!(stopped, Err(SolveError::Limit(_))));
    assert!(Path::new(&problem, Polynomial::Barrier).is_err());
}

#[test]
fn a_distant_optimum_needs_a_greater_m() {
    let problem = dense(Maximize, &[1.0, 0.0], &[at_most(&[1.0, -1.0], 1.0), at_most(&[-0.9999, 1.0], 1.0)]);
    for method in POLYNOMIAL {
        let mut path = Path::new(&problem, method).unwrap();
        let last = path.by_ref().last().unwrap();
        assert!(last.big_m > 100.0 && are_near(&[last.objective], &[20_000.0], 1e-4), "{method:?}: {last:?}");
        assert!(are_near(path.finish().unwrap().values(), &[20_000.0, 19_999.0], 1e-9));
    }
}

#[test]
fn faulty_and_large_problems_are_refused() {
    let large = dense(Minimize, &[1.0; 151], &[]);
    assert!(Simplex::new(&large, Variant::new()).unwrap_err().to_string().contains("151 columns"));
    assert!(POLYNOMIAL.iter().all(|method| Path::new(&large, *method).is_err()));
    let mut faulty = bounded();
    faulty.set_column_bounds(0, 2.0, 1.0).unwrap();
    assert!(every_outcome(&faulty).all(|(_, outcome)| matches!(outcome, Err(SolveError::Infeasible(_)))));
    faulty.set_offset(f64::NAN);
    assert!(Simplex::new(&faulty, Variant::new()).is_err() && Path::new(&faulty, Polynomial::Karmarkar).is_err());
}
