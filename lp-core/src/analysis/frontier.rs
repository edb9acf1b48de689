//! The trade-off between a problem's objective and one of its columns.
//!
//! Seen in the plane of that column's value `t` and the objective `z`, the feasible region is a convex polygon. Its
//! lower edge is the optimum as a function of `t`; the least `z - slope * t` is the optimum as a function of a cost.
//! The corners are found by the method of Eisner and Severance (1976): the slope of the chord between two known corners
//! leads to one below it, or shows that there is none. Only costs change, so each solve is primal and warm, and each is
//! checked.

use crate::control::Budget;
use crate::tolerance::COLLINEAR;
use crate::{Incremental, Method, Options, Problem, SolveError};

/// Each ray that is found is flatter than the last. So many of them mean that rounding errors are in the way.
const MOST_RAYS: usize = 1000;

/// A corner of the polygon, whose objective is one to minimise.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub t: f64,
    pub z: f64,
    /// The sum of the magnitudes of the terms of `z`.
    magnitude: f64,
}

impl Corner {
    pub fn slope_to(self, other: Self) -> f64 {
        (other.z - self.z) / (other.t - self.t)
    }

    /// Whether it lies clearly below the line through `other` with this slope.
    fn is_below(self, other: Self, slope: f64) -> bool {
        let depth = other.z + slope * (self.t - other.t) - self.z;
        depth > COLLINEAR * (self.magnitude + other.magnitude + slope.abs() * (self.t.abs() + other.t.abs()))
    }

    fn is_left_of(self, other: Self) -> bool {
        other.t - self.t > COLLINEAR * (1.0 + self.t.abs() + other.t.abs())
    }
}

/// The part of the lower edge whose slopes lie in some interval.
pub struct Frontier {
    /// From left to right; at least one.
    pub corners: Vec<Corner>,
    /// The slopes of the edges that go on for ever to the left and to the right, if there are such.
    pub rays: [Option<f64>; 2],
}

/// What is lowest in some direction.
enum Lowest {
    Corner(Corner),
    Ray { t: f64, z: f64 },
}

pub struct Tracer {
    solver: Incremental,
    column: usize,
    /// The costs of `z`, in the problem's own sense.
    costs: Vec<f64>,
    options: Options,
    budget: Budget,
}

impl Tracer {
    /// The cost of `column` plays no part.
    pub fn new(problem: Problem, column: usize, options: &Options) -> Self {
        let mut costs = problem.costs().to_vec();
        costs[column] = 0.0;
        let (budget, mut options) = (Budget::new(options), options.clone().optimal_only());
        options.method = Method::Auto;
        Self { solver: Incremental::new(problem), column, costs, options, budget }
    }

    /// The frontier for slopes from `least` to `greatest`. Nothing if `z - slope * t` is unbounded for them all.
    pub fn trace(&mut self, least: f64, greatest: f64) -> Result<Option<Frontier>, SolveError> {
        let Some((last, right_ray)) = self.end(1.0, greatest, least)? else { return Ok(None) };
        let Some((first, left_ray)) = self.end(-1.0, least, greatest)? else { return Ok(None) };
        let (mut corners, mut ahead) = (vec![first], vec![last]);
        if least.is_infinite() && greatest.is_infinite() && left_ray.is_none() && right_ray.is_none() {
            // Neither end is known to be on the lower edge, nor even that there is one.
            let Lowest::Corner(middle) = self.lowest(1.0, 0.0)? else { return Ok(None) };
            ahead.push(middle);
        }
        while let (Some(left), Some(right)) = (corners.last_mut(), ahead.last_mut()) {
            if !left.is_left_of(*right) {
                *left = if right.z < left.z { *right } else { *left };
                ahead.pop();
                continue;
            }
            match self.below_chord(*left, *right)? {
                Some(found) if left.is_left_of(found) && found.is_left_of(*right) => ahead.push(found),
                Some(found) if !left.is_left_of(found) && found.z < left.z => *left = found,
                Some(found) if !found.is_left_of(*right) && found.z < right.z => *right = found,
                _ => corners.extend(ahead.pop()),
            }
        }
        let rays = [left_ray, right_ray];
        Ok(Some(Frontier { corners: without_flat_corners(corners, rays), rays }))
    }

    /// The least `t` if `side` is negative, or else the greatest. It may be infinite.
    pub fn reach(&mut self, side: f64) -> Result<f64, SolveError> {
        Ok(match self.lowest(0.0, side)? {
            Lowest::Corner(corner) => corner.t,
            Lowest::Ray { .. } => side * f64::INFINITY,
        })
    }

    /// The last corner on one `side` for slopes from `slope` back to `other`, with the slope of a ray that leaves it.
    ///
    /// For an infinite slope it may be a point above that corner. The chords then find the corner: holding `t` at its
    /// extreme instead would pose a problem that is only just feasible.
    fn end(&mut self, side: f64, mut slope: f64, other: f64) -> Result<Option<(Corner, Option<f64>)>, SolveError> {
        let mut ray = None;
        for _ in 0..MOST_RAYS {
            let lowest = if slope.is_finite() { self.lowest(1.0, slope)? } else { self.lowest(0.0, side)? };
            match lowest {
                Lowest::Corner(corner) => return Ok(Some((corner, ray))),
                Lowest::Ray { t, z } if side * t > 0.0 && side * (z / t - other) >= -COLLINEAR * (z / t).abs() => {
                    (slope, ray) = (z / t, Some(z / t));
                }
                Lowest::Ray { .. } => return Ok(None),
            }
        }
        let cause = "the slope at which the problem turns unbounded does not settle";
        Err(SolveError::numerical(cause, self.budget.iterations))
    }

    fn below_chord(&mut self, left: Corner, right: Corner) -> Result<Option<Corner>, SolveError> {
        let slope = left.slope_to(right);
        Ok(match self.lowest(1.0, slope)? {
            Lowest::Corner(found) => found.is_below(left, slope).then_some(found),
            // It can only be one that the chord is parallel to.
            Lowest::Ray { .. } => None,
        })
    }

    /// Minimises `weight * z - slope * t`.
    fn lowest(&mut self, weight: f64, slope: f64) -> Result<Lowest, SolveError> {
        if let Some(reason) = self.budget.exhausted() {
            return Err(SolveError::Limit(self.budget.limit(reason)));
        }
        let sign = self.solver.problem().sense().sign();
        for (column, cost) in self.costs.iter().enumerate() {
            self.solver.set_cost(column, if column == self.column { -sign * slope } else { weight * cost })?;
        }
        let corner = |point: &[f64]| {
            let terms = self.costs.iter().zip(point).map(|(cost, value)| sign * cost * value);
            Corner { t: point[self.column], z: terms.clone().sum(), magnitude: terms.map(f64::abs).sum() }
        };
        match self.solver.solve_within(&self.options, &mut self.budget) {
            Ok(solution) => Ok(Lowest::Corner(corner(solution.values()))),
            Err(SolveError::Unbounded(proof)) => {
                let Corner { t, z, magnitude } = corner(proof.ray());
                Ok(Lowest::Ray { t, z: if z.abs() > COLLINEAR * magnitude { z } else { 0.0 } })
            }
            Err(error) => Err(error),
        }
    }
}

/// A solve may end in the middle of an edge. This leaves only the points at which the slope changes.
fn without_flat_corners(points: Vec<Corner>, [left_ray, right_ray]: [Option<f64>; 2]) -> Vec<Corner> {
    let mut corners: Vec<Corner> = Vec::with_capacity(points.len());
    for point in points {
        loop {
            let is_flat = match (&corners[..], left_ray) {
                (&[.., before, last], _) => !last.is_below(before, before.slope_to(point)),
                (&[only], Some(slope)) => !only.is_below(point, slope),
                _ => false,
            };
            if !is_flat {
                break;
            }
            corners.pop();
        }
        corners.push(point);
    }
    while let (&[.., before, last], Some(slope)) = (&corners[..], right_ray)
        && !last.is_below(before, slope)
    {
        corners.pop();
    }
    corners
}
