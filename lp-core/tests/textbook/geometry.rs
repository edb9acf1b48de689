//! Vertices and extreme rays.

use fastrand::Rng;
use lp_core::textbook::{Fraction, Polyhedron, Simplex, Variant};
use lp_core::{Sense, SolveError};

use crate::{at_least, at_most, dense, seeded};

fn shown(vectors: &[Vec<Fraction>]) -> Vec<String> {
    vectors.iter().map(|vector| vector.iter().map(Fraction::to_string).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn an_open_region_has_vertices_and_rays() {
    let problem = dense(Sense::Minimize, &[0.0; 2], &[at_least(&[1.0, -1.0], -2.0), at_least(&[1.0, 1.0], 1.0)]);
    let region = Polyhedron::of(&problem).unwrap();
    assert_eq!(shown(&region.vertices), ["0 1", "0 2", "1 0"]);
    assert_eq!(shown(&region.rays), ["1 0", "1 1"]);
    assert!(region.lines.is_empty());
}

#[test]
fn a_degenerate_vertex_is_listed_once() {
    let pyramid = dense(Sense::Minimize, &[0.0; 3], &[at_most(&[1.0, 0.0, 1.0], 0.6), at_most(&[0.0, 1.0, 1.0], 0.6)]);
    let vertices = shown(&Polyhedron::of(&pyramid).unwrap().vertices);
    assert_eq!(vertices, ["0 0 0", "0 0 3/5", "0 3/5 0", "3/5 0 0", "3/5 3/5 0"]);
}

#[test]
fn too_many_vertices_are_refused() {
    let cube =
        |size| dense(Sense::Minimize, &vec![0.0; size], &[]).with_column_bounds(vec![0.0; size], vec![1.0; size]);
    assert_eq!(Polyhedron::of(&cube(7).unwrap()).unwrap().vertices.len(), 128);
    assert!(Polyhedron::of(&cube(12).unwrap()).unwrap_err().to_string().contains("too large"));
}

#[test]
fn the_description_settles_each_problem() {
    let float =
        |it: &Fraction| it.numer().to_string().parse::<f64>().unwrap() / it.denom().to_string().parse::<f64>().unwrap();
    for seed in 0..500 {
        let mut problem = seeded::problem(&mut Rng::with_seed(seed), 5);
        problem.set_sense(Sense::Minimize);
        let region = Polyhedron::of(&problem).unwrap();
        let cost = |vector: &Vec<Fraction>| vector.iter().zip(problem.costs()).map(|(x, c)| float(x) * c).sum::<f64>();
        let runs_away =
            region.rays.iter().any(|ray| cost(ray) < -1e-9) || region.lines.iter().any(|line| cost(line).abs() > 1e-9);
        let least = region.vertices.iter().map(cost).fold(f64::INFINITY, f64::min) + problem.offset();
        match Simplex::new(&problem, Variant::new()).unwrap().finish() {
            Ok(solution) => assert!(!runs_away && (solution.objective() - least).abs() < 1e-7, "{seed}"),
            Err(SolveError::Unbounded(_)) => assert!(runs_away, "{seed}"),
            Err(_) => assert_eq!(region, Polyhedron::default(), "{seed}"),
        }
    }
}
