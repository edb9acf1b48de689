//! Line searches: how far to go along a descent direction, exactly or by the rules of Armijo (1966) or Wolfe (1969).

use crate::textbook::dense::{dot, moved};
use crate::tolerance::textbook::EXACT_STEP;

/// The share of the decrease that the slope promises, which a step has to deliver.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// The share of the first slope that may be left after a Wolfe-Powell step.
const SLOPE_LEFT: f64 = 0.9;
const MOST_TRIALS: usize = 200;

/// The rule for the multiple of the direction that a step takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum StepSize {
    /// Always this multiple. With 1, Newton's method is the pure one.
    Fixed(f64),
    /// The one that minimises the function along the line.
    Exact,
    /// The first of 1, 1/2, 1/4, ... that gains 1/10000 of what the slope promises.
    Armijo,
    /// One that gains as much, and is long enough that at most 9/10 of the slope is left.
    WolfePowell,
}

impl StepSize {
    /// Doubles a step that is too short until one is too long, and then bisects. It is zero if no step gains.
    pub(super) fn search(
        self,
        value: &dyn Fn(&[f64]) -> f64,
        gradient: &dyn Fn(&[f64]) -> Vec<f64>,
        point: &[f64],
        direction: &[f64],
    ) -> f64 {
        let (start, first_slope) = (value(point), dot(&gradient(point), direction));
        let (mut short, mut long, mut length) = (0.0, f64::INFINITY, 1.0);
        for _ in 0..MOST_TRIALS {
            let trial = moved(point, length, direction);
            let (height, slope) = (value(&trial), || dot(&gradient(&trial), direction));
            let gains = height.is_finite() && height <= start + SUFFICIENT_DECREASE * length * first_slope;
            let is_short = match self {
                Self::Fixed(length) => return length,
                Self::Armijo if gains => return length,
                Self::WolfePowell if gains && slope() >= SLOPE_LEFT * first_slope => return length,
                Self::Armijo | Self::WolfePowell => gains,
                Self::Exact if !height.is_finite() || height > start + EXACT_STEP * start.abs() => false,
                Self::Exact if slope().abs() <= EXACT_STEP * first_slope.abs() => return length,
                Self::Exact => slope() < 0.0,
            };
            (short, long) = if is_short { (length, long) } else { (short, length) };
            if long - short <= EXACT_STEP * short {
                break;
            }
            length = if long.is_finite() { short.midpoint(long) } else { 2.0 * length };
        }
        short
    }
}
