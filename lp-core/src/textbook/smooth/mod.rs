//! Minimising smooth functions, without constraints and with convex ones.

mod barrier;
mod descent;
mod line_search;

pub use barrier::{Barrier, BarrierStep};
pub use descent::{Descent, DescentStep};
pub use line_search::StepSize;

use super::dense::{dot, moved, scaled, solve_definite, unit};
use crate::InvalidProblem;
use crate::tolerance::textbook::{DIFFERENCE_STEP, LEAST_DAMPING};

type Closure<'a, T> = Box<dyn Fn(&[f64]) -> T + 'a>;

/// A smooth function of several variables, given as closures. Outside its domain its value is infinite or NaN.
pub struct Function<'a> {
    value: Closure<'a, f64>,
    gradient: Closure<'a, Vec<f64>>,
    curvature: Curvature<'a>,
}

enum Curvature<'a> {
    Zero,
    Estimated,
    Given(Closure<'a, Vec<Vec<f64>>>),
}

impl<'a> Function<'a> {
    /// A function with its gradient. Second derivatives are estimated from differences of the gradient.
    pub fn new(value: impl Fn(&[f64]) -> f64 + 'a, gradient: impl Fn(&[f64]) -> Vec<f64> + 'a) -> Self {
        Self { value: Box::new(value), gradient: Box::new(gradient), curvature: Curvature::Estimated }
    }

    /// The function `coefficients . x + constant`.
    pub fn linear(coefficients: Vec<f64>, constant: f64) -> Self {
        let gradient = coefficients.clone();
        let function = Self::new(move |x| dot(&coefficients, x) + constant, move |_| gradient.clone());
        Self { curvature: Curvature::Zero, ..function }
    }

    /// Gives the matrix of second derivatives, by its rows.
    #[must_use]
    pub fn with_hessian(self, hessian: impl Fn(&[f64]) -> Vec<Vec<f64>> + 'a) -> Self {
        Self { curvature: Curvature::Given(Box::new(hessian)), ..self }
    }

    /// The rows of the Hessian. A linear function has none.
    fn hessian(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let difference = |axis: usize| {
            let width = DIFFERENCE_STEP * (1.0 + point[axis].abs());
            let [ahead, behind] =
                [width, -width].map(|it| (self.gradient)(&moved(point, it, &unit(point.len(), axis))));
            scaled(0.5 / width, &moved(&ahead, -1.0, &behind))
        };
        match &self.curvature {
            Curvature::Zero => Vec::new(),
            Curvature::Estimated => (0..point.len()).map(difference).collect(),
            Curvature::Given(hessian) => hessian(point),
        }
    }

    /// Refuses a function that is not defined at `start`, or whose derivatives have another size.
    fn require_defined(&self, name: &str, start: &[f64]) -> Result<(), InvalidProblem> {
        let (size, gradient) = (start.len(), (self.gradient)(start));
        let is_square = |rows: Vec<Vec<f64>>| rows.len() == size && rows.iter().all(|row| row.len() == size);
        let fault = if gradient.len() != size {
            format!("the gradient of {name} has {} entries, but the start has {size}", gradient.len())
        } else if !start.iter().chain(&gradient).chain([&(self.value)(start)]).all(|it| it.is_finite()) {
            format!("{name} or its gradient is not finite at the start")
        } else if matches!(&self.curvature, Curvature::Given(hessian) if !is_square(hessian(start))) {
            format!("the Hessian of {name} is not {size} by {size}")
        } else {
            return Ok(());
        };
        Err(InvalidProblem::new(fault))
    }
}

/// Solves `Hd = -g`. Where `H` is not positive definite its diagonal is raised until it is, so that `d` leads downhill.
fn newton_direction(hessian: &[Vec<f64>], gradient: &[f64]) -> Vec<f64> {
    let (size, downhill) = (gradient.len(), scaled(-1.0, gradient));
    let damped = |damping: f64| {
        let raise =
            |(at, row): (usize, &Vec<f64>)| moved(row, damping * (1.0 + row.get(at)?.abs()), &unit(size, at)).into();
        let rows: Option<Vec<Vec<f64>>> = hessian.iter().enumerate().map(raise).collect();
        solve_definite(&rows.filter(|rows| rows.len() == size && rows.iter().all(|row| row.len() == size))?, &downhill)
    };
    let dampings = (0..24).map(|power| LEAST_DAMPING * 10_f64.powi(power));
    [0.0].into_iter().chain(dampings).find_map(damped).unwrap_or_else(|| downhill.clone())
}
