//! The primal log-barrier method: the barrier method for convex problems, given linear functions.

use super::Position;
use super::reduction::Polytope;
use crate::textbook::{Barrier, Function};

pub fn positions(polytope: Polytope) -> impl Iterator<Item = Position> {
    let Polytope { costs, normals, limits, interior, .. } = polytope;
    let barrier = Barrier::new(Function::linear(costs, 0.0), &interior).and_then(|barrier| {
        let mut inequalities = normals.into_iter().zip(limits).map(|(normal, limit)| Function::linear(normal, -limit));
        inequalities.try_fold(barrier.gap(0.0), Barrier::inequality)
    });
    barrier.into_iter().flatten().map(|step| Position::new(step.point, step.gap))
}
