//! Rounding, for the values and the bounds of integer columns.

use crate::tolerance::{CANCELLATION, DATA_ROUNDING, INTEGRALITY, WHOLE_BOUND};

/// The least and the greatest whole number within two bounds.
pub fn whole_bounds(lower: f64, upper: f64) -> (f64, f64) {
    // However large a bound is, a fraction that it can hold is meant.
    let tolerance = |size: f64| (WHOLE_BOUND + CANCELLATION * size).min(INTEGRALITY.max(DATA_ROUNDING * size)).min(0.1);
    let down = |bound: f64| {
        let is_whole = (bound - bound.round()).abs() <= tolerance(bound.abs());
        if is_whole { bound.round() } else { bound.floor() }
    };
    (-down(-lower) + 0.0, down(upper) + 0.0)
}

/// [`f64::floor`] without its call into a library, which processors of the baseline need.
#[inline(always)]
pub fn floor(value: f64) -> f64 {
    const ALL_WHOLE: f64 = (1_u64 << 52) as f64;
    if value.abs() < ALL_WHOLE {
        let truncated = value as i64 as f64;
        truncated - f64::from(truncated > value)
    } else {
        value
    }
}

#[inline(always)]
pub fn nearest(value: f64) -> f64 {
    let below = floor(value);
    below + f64::from(value - below >= 0.5)
}

/// The distance to the nearest whole number.
#[inline(always)]
pub fn fractionality(value: f64) -> f64 {
    (value - nearest(value)).abs()
}
