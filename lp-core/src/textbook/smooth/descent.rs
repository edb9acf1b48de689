//! Gradient descent and Newton's method.

use super::{Function, StepSize, newton_direction};
use crate::InvalidProblem;
use crate::textbook::dense::{moved, norm, scaled};
use crate::tolerance::textbook::STATIONARY;

const MOST_STEPS: usize = 100_000;

/// Minimisation without constraints, as an iterator over its points. The first is the start.
///
/// It ends at a stationary point, when a step does not move or leaves the function's domain, or after 100,000 steps.
pub struct Descent<'a> {
    function: Function<'a>,
    is_newton: bool,
    step_size: StepSize,
    next: Option<DescentStep>,
}

/// A point of a [`Descent`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DescentStep {
    /// How many steps led here.
    pub number: usize,
    /// The point.
    pub point: Vec<f64>,
    /// The function's value there.
    pub value: f64,
    /// Its gradient there.
    pub gradient: Vec<f64>,
    /// The multiple of the direction that led here.
    pub step_size: f64,
}

impl DescentStep {
    /// Whether the gradient is shorter than 1e-8. If the last point's is not, the method has failed.
    pub fn is_stationary(&self) -> bool {
        norm(&self.gradient) <= STATIONARY
    }

    fn at(function: &Function<'_>, point: Vec<f64>, number: usize, step_size: f64) -> Option<Self> {
        let value = Some((function.value)(&point)).filter(|value| value.is_finite())?;
        let gradient = Some((function.gradient)(&point)).filter(|gradient| gradient.len() == point.len())?;
        Some(Self { number, point, value, gradient, step_size })
    }
}

impl<'a> Descent<'a> {
    /// Steps against the gradient.
    ///
    /// Fails if the function is not defined at `start`, its derivatives have another size, or a fixed step is not
    /// positive.
    pub fn gradient(function: Function<'a>, start: &[f64], step_size: StepSize) -> Result<Self, InvalidProblem> {
        function.require_defined("the function", start)?;
        if matches!(step_size, StepSize::Fixed(length) if !(length > 0.0 && length.is_finite())) {
            return Err(InvalidProblem::new("a fixed step size must be positive and finite"));
        }
        let next = DescentStep::at(&function, start.to_vec(), 0, 0.0);
        Ok(Self { function, is_newton: false, step_size, next })
    }

    /// Steps towards the minimum of the quadratic model, made convex where it is not. Fails as [`Self::gradient`] does.
    pub fn newton(function: Function<'a>, start: &[f64], step_size: StepSize) -> Result<Self, InvalidProblem> {
        Ok(Self { is_newton: true, ..Self::gradient(function, start, step_size)? })
    }

    fn step_from(&self, here: &DescentStep) -> Option<DescentStep> {
        let direction = if self.is_newton {
            newton_direction(&self.function.hessian(&here.point), &here.gradient)
        } else {
            scaled(-1.0, &here.gradient)
        };
        let length = self.step_size.search(&self.function.value, &self.function.gradient, &here.point, &direction);
        let point = Some(moved(&here.point, length, &direction)).filter(|point| *point != here.point)?;
        DescentStep::at(&self.function, point, here.number + 1, length)
    }
}

impl Iterator for Descent<'_> {
    type Item = DescentStep;

    fn next(&mut self) -> Option<DescentStep> {
        let here = self.next.take()?;
        if !here.is_stationary() && here.number < MOST_STEPS {
            self.next = self.step_from(&here);
        }
        Some(here)
    }
}
