//! Primal-dual path following, after Kojima, Mizuno and Yoshise (1989).
//!
//! The central path is where `Gz + s = h`, `G'y + c = 0` and each `s[i] * y[i] = mu`, with `s` and `y` positive. Each
//! step is one of Newton's method on these equations, for a `mu` that is a share of the present mean of the products.

use super::Position;
use super::reduction::Polytope;
use crate::textbook::dense::{Span, combination, dot, moved, room, scaled, times};

/// The share of the mean product that a step aims at.
const CENTERING: f64 = 0.2;
/// The share of the way to the boundary that a step may go.
const STEP_SHARE: f64 = 0.9;

pub fn positions(polytope: Polytope) -> impl Iterator<Item = Position> {
    let first = (polytope.interior.clone(), polytope.slacks(&polytope.interior), first_duals(&polytope));
    let steps =
        std::iter::successors(Some(first), move |(point, slacks, duals)| Some(step(&polytope, point, slacks, duals)));
    steps.map(|(point, slacks, duals)| Position::new(point, dot(&slacks, &duals)))
}

/// `G'y + c`.
fn dual_residual(polytope: &Polytope, duals: &[f64]) -> Vec<f64> {
    moved(&polytope.costs, 1.0, &combination(polytope.costs.len(), duals, &polytope.normals))
}

/// Positive duals that are feasible: the sides of the box take up whatever the others leave.
fn first_duals(polytope: &Polytope) -> Vec<f64> {
    let mut duals: Vec<f64> = polytope.slacks(&polytope.interior).iter().map(|slack| slack.recip()).collect();
    let box_start = duals.len() - 2 * polytope.costs.len();
    for (axis, residual) in dual_residual(polytope, &duals).into_iter().enumerate() {
        duals[box_start + 2 * axis + usize::from(residual > 0.0)] += residual.abs();
    }
    duals
}

fn step(polytope: &Polytope, point: &[f64], slacks: &[f64], duals: &[f64]) -> (Vec<f64>, Vec<f64>, Vec<f64>) {
    let count = slacks.len();
    let mu = CENTERING * dot(slacks, duals) / count as f64;
    // Eliminating `ds = -G dz` and `dy = mu/s - y - (y/s) ds` leaves `G'(y/s)G dz = -(G'(mu/s) + c)`.
    let centred: Vec<f64> = slacks.iter().map(|slack| mu / slack).collect();
    let roots: Vec<f64> = (0..count).map(|at| (duals[at] / slacks[at]).sqrt()).collect();
    let span = Span::of(count, polytope.weighted_columns(&roots));
    let weighted = span.shortest_with(&scaled(-1.0, &dual_residual(polytope, &centred)));
    let dz = span.least_squares(&weighted);
    let ds = scaled(-1.0, &times(&polytope.normals, &dz));
    let dy: Vec<f64> = (0..count).map(|at| centred[at] - duals[at] + roots[at] * weighted[at]).collect();

    let [primal, dual] = [room(slacks, &ds), room(duals, &dy)].map(|room| (STEP_SHARE * room).min(1.0));
    (moved(point, primal, &dz), moved(slacks, primal, &ds), moved(duals, dual, &dy))
}
