//! The projective method of Karmarkar, "A new polynomial-time algorithm for linear programming" (1984).
//!
//! Karmarkar's form asks for the least of a linear function, known to be zero, where a subspace meets a simplex. Here
//! the variables are the slacks `s = h w - Gz`, with a `w` that makes them homogeneous, and the function is
//! `c . z - bound * w`, for a lower bound that rises to the optimum (Todd and Burrell).
//!
//! Each step divides the slacks by their present values, which puts the point at the centre of the simplex. It then
//! moves against the projected costs, far enough to lower the potential `N ln(objective) - sum(ln(s))`, and maps back.

use super::Position;
use super::reduction::Polytope;
use crate::textbook::dense::{Span, dot, moved, room, scaled, unit};

/// The share of the way to the simplex's boundary that is tried first. It is halved while that lowers the potential.
const FIRST_SHARE: f64 = 0.9;

pub fn positions(polytope: Polytope) -> impl Iterator<Item = Position> {
    let first = Position::new(polytope.interior.clone(), dot(&polytope.costs, &polytope.interior) - polytope.floor);
    std::iter::successors(Some(first), move |here| step(&polytope, &here.point, here.gap))
}

/// `gap` is the objective at `point` less the lower bound.
fn step(polytope: &Polytope, point: &[f64], gap: f64) -> Option<Position> {
    let (size, count) = (point.len(), polytope.limits.len());
    let centre = vec![1.0; count];
    // With `z` measured from the point, the divided slacks are `w * centre - Gz / s`: these columns span the subspace.
    let weights: Vec<f64> = polytope.slacks(point).iter().map(|slack| -slack.recip()).collect();
    let subspace = Span::of(count, polytope.weighted_columns(&weights).chain([centre.clone()]));
    let of_costs = subspace.shortest_with(&[&polytope.costs[..], &[0.0]].concat());
    let of_w = subspace.shortest_with(&unit(size + 1, size));

    // While no projected cost is negative, nor is the function on the simplex: the bound is valid, and can rise.
    let mut costs = moved(&of_costs, gap, &of_w);
    let rise = if costs.iter().all(|cost| *cost > 0.0) { room(&costs, &scaled(-1.0, &of_w)).min(gap) } else { 0.0 };
    let gap = gap - rise;
    costs = moved(&costs, -rise, &of_w);

    let direction = moved(&scaled(-1.0, &costs), gap / count as f64, &centre);
    let potential = |length: f64| {
        let slacks = moved(&centre, length, &direction);
        count as f64 * dot(&costs, &slacks).ln() - slacks.iter().map(|slack| slack.ln()).sum::<f64>()
    };
    let mut length = Some(FIRST_SHARE * room(&centre, &direction)).filter(|length| length.is_finite())?;
    while potential(length / 2.0) < potential(length) {
        length /= 2.0;
    }

    // Back to `w = 1`.
    let coordinates = subspace.least_squares(&moved(&centre, length, &direction));
    let change = scaled(coordinates[size].recip(), &coordinates[..size]);
    let next = Position::new(moved(point, 1.0, &change), gap + dot(&polytope.costs, &change));
    polytope.slacks(&next.point).iter().all(|slack| *slack > 0.0).then_some(next)
}
