//! Orbits against known groups and against enumeration, and orbital branching against enumeration.

use fastrand::Rng;

use super::{Case, INFINITY, add_integer, seeds};
use crate::mip::model::Model;
use crate::mip::side::Bound;
use crate::mip::symmetry::Symmetry;
use crate::{Options, Problem, Sense, SolveError};

fn stable_set(vertices: usize, edges: impl Iterator<Item = (usize, usize)>) -> Model {
    let mut problem = Problem::empty(Sense::Maximize);
    (0..vertices).for_each(|_| _ = add_integer(&mut problem, 1.0, 1.0));
    edges.for_each(|(a, b)| _ = problem.add_row(-INFINITY, 1.0, &[(a, 1.0), (b, 1.0)]).unwrap());
    Model::new(&problem)
}

#[test]
fn orbits_are_those_of_known_graphs() {
    let petersen = stable_set(10, (0..5).flat_map(|at| [(at, (at + 1) % 5), (at, at + 5), (at + 5, (at + 2) % 5 + 5)]));
    let mut symmetry = Symmetry::detect(&petersen, &mut 0).unwrap();
    assert_eq!(symmetry.others_in_orbit(0, usize::MAX).len(), 9);
    symmetry.go_to(vec![Bound::at_least(0, 1.0)]);
    assert_eq!([0, 1, 2].map(|column| symmetry.others_in_orbit(column, usize::MAX).len()), [0, 2, 5]);

    // Frucht's graph has no symmetry, although refinement cannot tell its vertices apart.
    let chords = [7, 10, 8, 2, 5, 10, 2, 5, 10, 7, 4, 2].into_iter().enumerate().map(|(at, by)| (at, (at + by) % 12));
    let frucht = stable_set(12, (0..12).map(|at| (at, (at + 1) % 12)).chain(chords.filter(|edge| edge.0 < edge.1)));
    assert_eq!(frucht.rows.len(), 18);
    assert!(Symmetry::detect(&frucht, &mut 0).is_none());
}

/// Columns in a grid, with each row repeated under the rotations of the grid's lines or under all their permutations.
/// Now and then one cost or one limit spoils that.
fn symmetric_case(seed: u64) -> Case {
    let random = &mut Rng::with_seed(seed);
    let (lines, width, upper) = [(3, 4, 1.0), (4, 3, 1.0), (6, 2, 1.0), (13, 1, 1.0), (4, 2, 2.0)][random.usize(0..5)];
    let (mut problem, is_cyclic) = (Problem::empty(Sense::Minimize), width == 1 || random.bool());
    let costs: Vec<f64> = (0..width).map(|_| random.i32(-20..8).into()).collect();
    (0..lines * width).for_each(|column| _ = add_integer(&mut problem, costs[column % width], upper));
    for _ in 0..random.usize(1..4) {
        let mut pattern: Vec<f64> = (0..lines * width).map(|_| random.i32(-4..12).max(0).into()).collect();
        if !is_cyclic {
            (2 * width..pattern.len()).for_each(|column| pattern[column] = pattern[column - width]);
        }
        let limit = (upper * pattern.iter().sum::<f64>() * (0.3 + 0.3 * random.f64())).floor();
        let lower = if random.u8(0..3) == 0 { limit - 8.0 } else { -INFINITY };
        for shift in 0..lines {
            let terms = pattern.iter().enumerate().map(|(at, &entry)| ((at + shift * width) % pattern.len(), entry));
            problem.add_row(lower, limit + f64::from(random.u8(0..60) == 0), &terms.collect::<Vec<_>>()).unwrap();
        }
    }
    if random.u8(0..8) == 0 {
        problem.set_cost(0, costs[0] - 1.0).unwrap();
    }
    Case::of(problem)
}

#[test]
fn columns_of_an_orbit_take_the_same_values_at_the_same_costs() {
    let mut pairs = 0;
    for seed in seeds(150) {
        let (case, random) = (symmetric_case(seed), &mut Rng::with_seed(seed));
        let (model, mut solutions, mut branches) = (Model::new(&case.problem), case.solutions(), Vec::new());
        let Some(mut symmetry) = Symmetry::detect(&model, &mut 0) else { continue };
        for _ in 0..4 {
            let column = random.usize(..model.costs.len());
            let profile = |column: usize| {
                let mut all: Vec<_> =
                    solutions.iter().map(|it| (model.cost_of(it) as i64, it[column] as i64)).collect();
                all.sort_unstable();
                all
            };
            for other in symmetry.others_in_orbit(column, usize::MAX) {
                assert_eq!(profile(column), profile(other), "seed {seed}");
                pairs += 1;
            }
            let branch = if random.bool() { Bound::at_least(column, 1.0) } else { Bound::at_most(column, 0.0) };
            solutions.retain(|values| branch.side.sign() * values[column] >= branch.lower);
            branches.push(branch);
            symmetry.go_to(branches.clone());
        }
    }
    assert!(pairs > 500, "{pairs}");
}

#[test]
fn orbital_branching_agrees_with_enumeration() {
    let branched = seeds(1600).filter(|&seed| symmetric_case(seed).assert_solved(seed) > 6).count();
    assert!(branched > 100, "{branched}");
}

/// Jeroslow's problem in disguise: an odd total from parts of about two. Plain branching takes over 2^20 nodes.
#[test]
fn interchangeable_columns_take_few_nodes() {
    let mut problem = Problem::empty(Sense::Minimize);
    let mut total = Vec::new();
    for _ in 0..41 {
        let (switch, flow) =
            (add_integer(&mut problem, 1.0, 1.0), problem.add_column(0.0, 0.0, INFINITY, &[]).unwrap());
        problem.add_row(-INFINITY, 0.0, &[(flow, 1.0), (switch, -2.01)]).unwrap();
        problem.add_row(0.0, INFINITY, &[(flow, 1.0), (switch, -1.99)]).unwrap();
        total.push((flow, 1.0));
    }
    problem.add_row(41.0, 41.0, &total).unwrap();
    assert!(matches!(problem.solve_with(&Options::new().cuts(false).node_limit(200)), Err(SolveError::Infeasible(_))));
}
