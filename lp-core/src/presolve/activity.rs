//! The minimal and maximal activity of a row within its columns' bounds, kept up to date term by term.

use crate::tolerance::HUGE_TERM;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl Interval {
    pub const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// The values of `factor * x`, for a factor that is not zero.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self::ordered(self.lower * factor, self.upper * factor, factor)
    }

    #[inline]
    pub fn over(self, divisor: f64) -> Self {
        Self::ordered(self.lower / divisor, self.upper / divisor, divisor)
    }

    #[inline]
    fn ordered(a: f64, b: f64, sign: f64) -> Self {
        if sign > 0.0 { Self { lower: a, upper: b } } else { Self { lower: b, upper: a } }
    }

    /// What it has in common with `other`. The ends cross if that is nothing.
    pub fn within(self, other: Self) -> Self {
        Self { lower: self.lower.max(other.lower), upper: self.upper.min(other.upper) }
    }

    /// The values of `x + y`.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self { lower: self.lower + other.lower, upper: self.upper + other.upper }
    }

    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self { lower: self.lower - other.upper, upper: self.upper - other.lower }
    }

    pub fn is_point(self) -> bool {
        self.lower == self.upper
    }

    /// The end that a positive or a negative `direction` leads to.
    pub fn end(self, direction: f64) -> f64 {
        if direction > 0.0 { self.upper } else { self.lower }
    }
}

/// A sum that carries its rounding error along, so that taking a term out again leaves no trace.
#[derive(Clone, Copy, Debug, Default)]
struct Sum {
    value: f64,
    error: f64,
    /// The number of terms that count as unlimited.
    unlimited: i32,
}

impl Sum {
    #[inline]
    fn add(&mut self, term: f64, times: i32) {
        if term.abs() >= HUGE_TERM {
            self.unlimited += times;
            return;
        }
        let term = term * f64::from(times);
        let sum = self.value + term;
        let taken = sum - self.value;
        self.error += (self.value - (sum - taken)) + (term - taken);
        self.value = sum;
    }

    #[inline]
    fn or(self, unlimited: f64) -> f64 {
        if self.unlimited > 0 { unlimited } else { self.value + self.error }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Activity {
    least: Sum,
    greatest: Sum,
}

impl Activity {
    /// Adds a term once, or takes it out for `times` -1.
    #[inline]
    pub fn add(&mut self, term: Interval, times: i32) {
        self.least.add(term.lower, times);
        self.greatest.add(term.upper, times);
    }

    #[inline]
    pub fn range(&self) -> Interval {
        Interval { lower: self.least.or(f64::NEG_INFINITY), upper: self.greatest.or(f64::INFINITY) }
    }

    /// The range of all other terms.
    #[inline]
    pub fn without(mut self, term: Interval) -> Interval {
        self.add(term, -1);
        self.range()
    }
}
