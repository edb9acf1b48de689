//! The ellipsoid method of Khachiyan (1979), with deep cuts.
//!
//! An ellipsoid holds the optimum. A plane near its centre cuts off a part that cannot, and the smallest ellipsoid
//! around the rest is the next. Each step takes at least the share `1 - exp(-1 / (2n + 2))` off the volume.
//!
//! The reduction's `t` is always best at the greatest violation, so the method can work in the problem's own columns.

use super::Position;
use super::reduction::Reduction;
use crate::textbook::dense::{add, combination, dot, greatest, moved, norm, scaled, times, unit};

/// So many times `n (n + 1)` steps shrink the mean radius by more than floating point can follow.
const MOST_ROUNDS: usize = 100;

/// The points `centre + sum(u[k] * axes[k])` with `|u| <= 1`.
struct Ellipsoid {
    centre: Vec<f64>,
    axes: Vec<Vec<f64>>,
}

impl Ellipsoid {
    /// Shrinks around its part with `normal . (x - centre) <= -depth`, if there is one.
    fn cut(&mut self, normal: &[f64], depth: f64) -> Option<()> {
        // Seen in `u`, the ellipsoid is the unit ball, and the plane is at the distance `alpha` from its centre.
        let slopes = times(&self.axes, normal);
        let (n, reach) = (slopes.len() as f64, norm(&slopes));
        let alpha = Some(depth / reach).filter(|alpha| *alpha < 1.0)?;
        let direction = scaled(reach.recip(), &slopes);
        let radius = combination(slopes.len(), &direction, &self.axes);

        let along = n * (1.0 - alpha) / (n + 1.0);
        let across = if n > 1.0 { n * ((1.0 - alpha * alpha) / (n * n - 1.0)).sqrt() } else { along };
        add(&mut self.centre, along - 1.0, &radius);
        for (axis, share) in self.axes.iter_mut().zip(direction) {
            axis.iter_mut()
                .zip(&radius)
                .for_each(|(it, radius)| *it = across * *it + (along - across) * share * radius);
        }
        Some(())
    }
}

/// The objective with its penalty, and a subgradient of that.
fn penalized(reduction: &Reduction, point: &[f64]) -> (f64, Vec<f64>) {
    let Reduction { costs, normals, big_m, .. } = reduction;
    match greatest(reduction.violations(point).enumerate()).filter(|(_, violation)| *violation > 0.0) {
        Some((worst, violation)) => (dot(costs, point) + big_m * violation, moved(costs, *big_m, &normals[worst])),
        None => (dot(costs, point), costs.clone()),
    }
}

pub fn positions(reduction: Reduction) -> impl Iterator<Item = Position> {
    let (size, big_m) = (reduction.costs.len(), reduction.big_m);
    // The ball around the box.
    let axes = (0..size).map(|axis| scaled(big_m * (size as f64).sqrt(), &unit(size, axis))).collect();
    let mut next = Some(Ellipsoid { centre: vec![0.0; size], axes });
    let (mut best, mut least, mut bound) = (vec![0.0; size], f64::INFINITY, f64::NEG_INFINITY);
    let steps = std::iter::from_fn(move || {
        let mut ellipsoid = next.take()?;
        let point = ellipsoid.centre.clone();
        let (normal, depth) = match greatest(point.iter().map(|it| it.abs() - big_m).enumerate()) {
            Some((axis, excess)) if excess > 0.0 => (scaled(point[axis].signum(), &unit(size, axis)), excess),
            _ => {
                let (value, slope) = penalized(&reduction, &point);
                if value < least {
                    (best, least) = (point.clone(), value);
                }
                // The function is convex, so nowhere in the ellipsoid is it below its tangent.
                bound = bound.max(value - norm(&times(&ellipsoid.axes, &slope)));
                (slope, value - least)
            }
        };
        let ellipse = (size == 2).then(|| [0, 1].map(|axis| [ellipsoid.axes[axis][0], ellipsoid.axes[axis][1]]));
        next = ellipsoid.cut(&normal, depth).map(|()| ellipsoid);
        Some(Position { point, gap: (least - bound).max(0.0), best: Some(best.clone()), ellipse })
    });
    steps.take(MOST_ROUNDS * (size + 1) * (size + 1))
}
