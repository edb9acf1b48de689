//! From a nearly optimal point of the reduced problem to an answer with its proof.
//!
//! A method only ever comes near the optimum, but near enough it shows which inequalities are tight there. By the
//! theorems of duality and of Farkas, nonnegative weights on those prove a point optimal, or the problem infeasible.

use super::reduction::Reduction;
use crate::textbook::answer::Finding;
use crate::textbook::dense::{
    Span, combination, greatest, moved, nonnegative_least_squares, norm, scaled, times, unit,
};
use crate::tolerance::textbook::{BALANCED, SETTLED, TIGHT};

/// What the point suggests, for each idea of how tight is tight. The caller checks which claim holds.
pub fn claims(reduction: &Reduction, point: &[f64]) -> impl Iterator<Item = Finding> {
    let point = &point[..reduction.costs.len()];
    let worst = reduction.violations(point).fold(0.0, f64::max);
    let proofs = TIGHT.into_iter().flat_map(move |margin| {
        let violations = reduction.violations(point).enumerate();
        let tight: Vec<usize> = violations.filter(|(_, it)| *it >= worst - margin).map(|(at, _)| at).collect();
        optimal(reduction, point, &tight).into_iter().chain([infeasible(reduction, &tight)])
    });
    proofs.chain(std::iter::once_with(move || unbounded(reduction, point)))
}

/// Looks for `y >= 0` with `G'y = -c`, and moves the point onto the boundaries that `y` uses.
fn optimal(reduction: &Reduction, point: &[f64], tight: &[usize]) -> Option<Finding> {
    let normals: Vec<_> = tight.iter().map(|at| reduction.normals[*at].clone()).collect();
    let weights = nonnegative_least_squares(&normals, &scaled(-1.0, &reduction.costs));
    let used = tight.iter().zip(&weights).filter(|(_, weight)| **weight > 0.0).map(|(at, _)| *at).collect();
    let residual = moved(&reduction.costs, 1.0, &combination(point.len(), &weights, &normals));
    (norm(&residual) <= BALANCED).then(|| Finding::Optimal {
        values: reduction.values_within_bounds(&settle(&reduction.normals, &reduction.limits, point, used)),
        duals: scaled(reduction.cost_unit, &reduction.multipliers(tight, &weights)),
    })
}

/// Looks for `y >= 0` with `G'y = 0` and `h . y = -1`.
fn infeasible(reduction: &Reduction, tight: &[usize]) -> Finding {
    let size = reduction.costs.len();
    let rows: Vec<_> =
        tight.iter().map(|&at| [&reduction.normals[at][..], &[-reduction.limits[at]]].concat()).collect();
    Finding::Infeasible {
        farkas: reduction.multipliers(tight, &nonnegative_least_squares(&rows, &unit(size + 1, size))),
    }
}

/// A point that is far out is nearly a direction with `Gd <= 0`.
fn unbounded(reduction: &Reduction, point: &[f64]) -> Finding {
    let Reduction { normals, limits, .. } = reduction;
    Finding::Unbounded {
        values: reduction.values_within_bounds(&settle(normals, limits, point, Vec::new())),
        ray: reduction.values(&settle(normals, &vec![0.0; limits.len()], point, Vec::new())),
    }
}

/// Projects a point onto the boundaries of the `held` inequalities, and of each further one that it then violates.
fn settle(normals: &[Vec<f64>], limits: &[f64], point: &[f64], mut held: Vec<usize>) -> Vec<f64> {
    let mut span = Span::of(point.len(), held.iter().map(|at| &normals[*at]));
    let violations = |point: &[f64]| moved(&times(normals, point), -1.0, limits);
    let first = violations(point);
    loop {
        let errors: Vec<f64> = held.iter().map(|at| first[*at]).collect();
        let projection = moved(point, -1.0, &span.shortest_with(&errors));
        let others = violations(&projection).into_iter().enumerate().filter(|(at, _)| !held.contains(at));
        let Some((worst, _)) = greatest(others).filter(|(_, it)| *it > SETTLED * norm(point)) else {
            return projection;
        };
        held.push(worst);
        span.push(&normals[worst]);
    }
}
