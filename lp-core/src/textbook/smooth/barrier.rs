//! The barrier method of Fiacco and McCormick (1968): minimise `f(x)` subject to convex `g(x) <= 0` and `Ax = b`.
//!
//! Newton's method minimises `f - mu * sum(ln(-g))` within the equations, for ever smaller weights `mu`. Those minima
//! form the central path. On it `mu / -g` are Lagrange multipliers, and the duality gap is `mu` for each inequality.

use super::{Function, StepSize, newton_direction};
use crate::InvalidProblem;
use crate::textbook::dense::{Span, add, combination, dot, moved, norm, scaled, times, unit};
use crate::tolerance::textbook::{BARRIER_GAP, CENTRED, ON_EQUATION};

/// What is left of the weight each time the central path is reached.
const SHRINK: f64 = 0.2;
const MOST_CENTERING_STEPS: usize = 200;

/// The barrier method, as an iterator over the points that its Newton steps reach.
///
/// It ends on the central path with a small gap. If it cannot reach that path, as when the objective has no lower
/// bound, its last step is not [`central`](BarrierStep::is_central).
pub struct Barrier<'a> {
    objective: Function<'a>,
    inequalities: Vec<Function<'a>>,
    equations: Span,
    point: Vec<f64>,
    weight: f64,
    gap: f64,
    steps_left: usize,
}

/// A point of the [`Barrier`] method, strictly within the inequalities.
///
/// On the central path, the gradient of the objective plus those of the constraints times their multipliers is zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BarrierStep {
    /// The point.
    pub point: Vec<f64>,
    /// The objective there.
    pub value: f64,
    /// The weight `mu` of the barrier.
    pub weight: f64,
    /// Whether the point is on the central path, so that the weight is lowered next.
    pub is_central: bool,
    /// On the central path, the most by which `value` exceeds the minimum.
    pub gap: f64,
    /// The Lagrange multiplier of each inequality.
    pub multipliers: Vec<f64>,
    /// The Lagrange multiplier of each equation.
    pub equation_multipliers: Vec<f64>,
}

impl<'a> Barrier<'a> {
    /// Minimises a convex function from `start`.
    ///
    /// Fails if it is not defined there, or its derivatives have another size.
    pub fn new(objective: Function<'a>, start: &[f64]) -> Result<Self, InvalidProblem> {
        objective.require_defined("the objective", start)?;
        let (inequalities, equations, point) = (Vec::new(), Span::of(start.len(), [start; 0]), start.to_vec());
        Ok(Self {
            objective,
            inequalities,
            equations,
            point,
            weight: 1.0,
            gap: BARRIER_GAP,
            steps_left: MOST_CENTERING_STEPS,
        })
    }

    /// Adds the constraint `function(x) <= 0`, for a convex function. Fails unless it is negative at the start.
    pub fn inequality(mut self, function: Function<'a>) -> Result<Self, InvalidProblem> {
        let name = format!("inequality {}", self.inequalities.len());
        function.require_defined(&name, &self.point)?;
        let value = (function.value)(&self.point);
        if value >= 0.0 {
            return Err(InvalidProblem::new(format!("{name} must be negative at the start, but is {value}")));
        }
        self.inequalities.push(function);
        Ok(self)
    }

    /// Adds the constraint `coefficients . x = value`. Fails unless the start meets it.
    pub fn equation(mut self, coefficients: &[f64], value: f64) -> Result<Self, InvalidProblem> {
        let name = format!("equation {}", self.equations.basis.len());
        Function::linear(coefficients.to_vec(), -value).require_defined(&name, &self.point)?;
        let found = dot(coefficients, &self.point);
        if (found - value).abs() > ON_EQUATION * (1.0 + norm(coefficients) * norm(&self.point)) {
            return Err(InvalidProblem::new(format!("{name} must hold at the start, but {found} is not {value}")));
        }
        self.equations.push(coefficients);
        Ok(self)
    }

    /// Sets the gap, relative to one plus the size of the objective, at which to end. The default is 1e-8.
    #[must_use]
    pub fn gap(self, gap: f64) -> Self {
        Self { gap: gap.max(f64::EPSILON), ..self }
    }

    fn slacks(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.inequalities.iter().map(move |function| -(function.value)(point))
    }

    /// The objective with its barrier, which is not finite outside the inequalities.
    fn value(&self, point: &[f64]) -> f64 {
        (self.objective.value)(point) - self.weight * self.slacks(point).map(f64::ln).sum::<f64>()
    }

    fn gradient(&self, point: &[f64]) -> Vec<f64> {
        let mut sum = (self.objective.gradient)(point);
        for (function, slack) in self.inequalities.iter().zip(self.slacks(point)) {
            add(&mut sum, self.weight / slack, &(function.gradient)(point));
        }
        sum
    }

    fn hessian(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let mut sum = vec![vec![0.0; point.len()]; point.len()];
        sum.iter_mut().zip(self.objective.hessian(point)).for_each(|(row, own)| add(row, 1.0, &own));
        for (function, slack) in self.inequalities.iter().zip(self.slacks(point)) {
            let (multiplier, gradient) = (self.weight / slack, (function.gradient)(point));
            sum.iter_mut().zip(function.hessian(point)).for_each(|(row, own)| add(row, multiplier, &own));
            sum.iter_mut().zip(&gradient).for_each(|(row, entry)| add(row, multiplier / slack * entry, &gradient));
        }
        sum
    }

    /// Newton's direction among those that keep the equations: `Z'HZ u = -Z'g` and `d = Zu`, for a basis `Z` of them.
    fn direction(&self) -> Vec<f64> {
        let (size, count) = (self.point.len(), self.equations.basis.len());
        let axes = (0..size).map(|axis| unit(size, axis));
        let mut free = Span::of(size, self.equations.basis.iter().cloned().chain(axes)).basis.split_off(count);
        free.retain(|axis| norm(axis) > 0.0);
        let hessian = self.hessian(&self.point);
        let reduced: Vec<_> = free.iter().map(|axis| times(&free, &times(&hessian, axis))).collect();
        combination(size, &newton_direction(&reduced, &times(&free, &self.gradient(&self.point))), &free)
    }
}

impl Iterator for Barrier<'_> {
    type Item = BarrierStep;

    fn next(&mut self) -> Option<BarrierStep> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let direction = self.direction();
        // The square of Newton's decrement: twice what the quadratic model expects to gain.
        let decrement = -dot(&self.gradient(&self.point), &direction);
        let length = StepSize::Exact.search(&|x| self.value(x), &|x| self.gradient(x), &self.point, &direction);
        if length > 0.0 {
            self.point = moved(&self.point, length, &direction);
        }
        let step = BarrierStep {
            point: self.point.clone(),
            value: (self.objective.value)(&self.point),
            weight: self.weight,
            is_central: decrement <= CENTRED * self.weight,
            gap: self.weight * self.inequalities.len().max(1) as f64,
            multipliers: self.slacks(&self.point).map(|slack| self.weight / slack).collect(),
            equation_multipliers: self.equations.least_squares(&scaled(-1.0, &self.gradient(&self.point))),
        };
        if step.is_central && step.gap > self.gap * (1.0 + step.value.abs()) {
            (self.weight, self.steps_left) = (SHRINK * self.weight, MOST_CENTERING_STEPS);
        } else if step.is_central || length == 0.0 {
            self.steps_left = 0;
        }
        Some(step)
    }
}
