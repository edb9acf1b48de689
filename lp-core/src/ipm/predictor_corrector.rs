//! Primal-dual path following, with the predictor and corrector of Mehrotra, "On the implementation of a primal-dual
//! interior point method" (1992), and the further ones of Gondzio, "Multiple centrality corrections in a primal-dual
//! method for linear programming" (1996).
//!
//! Each bound has a *slack*, its distance from the variable, and a *multiplier*, its dual. Both stay positive while
//! their complementarity products, whose mean is `mu`, go to zero together. No equation need hold before the end, not
//! even that of a slack.

use super::form::Form;
use super::largest;
use super::newton::Newton;
use crate::tolerance::PRIMAL_REGULARIZATION;

/// A further corrector is kept only if it lengthens the steps by this share.
const WORTHWHILE_GAIN: f64 = 1.01;
/// A centrality corrector aims at steps this much longer.
const STEP_AMBITION: f64 = 0.3;
/// It pulls the complementarity products to within this factor of the target.
const PRODUCT_SPREAD: f64 = 10.0;

/// A point, or a direction.
#[derive(Clone)]
pub struct Point {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
    pub slacks: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// How far a point is from an optimum. The three errors are relative.
#[derive(Clone, Copy, Debug)]
pub struct Quality {
    pub objective: f64,
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
    pub complementarity: f64,
}

impl Quality {
    pub fn error(&self) -> f64 {
        let error = self.primal.max(self.dual).max(self.gap);
        if (self.primal + self.dual + self.gap).is_finite() { error } else { f64::INFINITY }
    }
}

pub struct Path<'f> {
    form: &'f Form,
    newton: Newton,
    most_correctors: usize,
    pub point: Point,
    /// What is missing in `Ax = b`, in `A'y + z = c`, and in each slack.
    primal_residual: Vec<f64>,
    dual_residual: Vec<f64>,
    slack_residual: Vec<f64>,
    /// What a direction should add to each product of slack and multiplier.
    complementarity_rhs: Vec<f64>,
    direction: Point,
    trial: Point,
    scratch: Vec<f64>,
    side_size: f64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The longest step, up to a large one, that keeps all values positive.
fn longest_step(values: &[f64], changes: &[f64]) -> f64 {
    1.0 / values
        .iter()
        .zip(changes)
        .fold(1e-3, |most, (value, change)| if -change > most * value { -change / value } else { most })
}

impl<'f> Path<'f> {
    pub fn new(form: &'f Form, newton: Newton, most_correctors: usize) -> Self {
        let [variables, rows, bounds] = [form.variables(), form.rows(), form.bounds.len()].map(|size| vec![0.0; size]);
        let point = Point {
            values: variables.clone(),
            duals: rows.clone(),
            slacks: bounds.clone(),
            multipliers: bounds.clone(),
        };
        let side_size = 1.0 + form.bounds.iter().fold(largest(&form.sides), |most, bound| most.max(bound.value.abs()));
        let mut path = Self {
            form,
            newton,
            most_correctors,
            direction: point.clone(),
            trial: point.clone(),
            point,
            primal_residual: rows,
            dual_residual: variables.clone(),
            slack_residual: bounds.clone(),
            complementarity_rhs: bounds,
            scratch: variables,
            side_size,
        };
        path.start();
        path
    }

    /// Mehrotra's start: the least-squares solutions of the equations, moved well inside the bounds.
    fn start(&mut self) {
        let (form, point) = (self.form, &mut self.point);
        self.scratch.fill(1.0);
        if !self.newton.factorize(&self.scratch) {
            return;
        }
        self.scratch.fill(0.0);
        form.bounds
            .iter()
            .filter(|bound| bound.sign * bound.value > 0.0)
            .for_each(|bound| self.scratch[bound.variable] = -bound.value);
        self.newton.solve(&self.scratch, &form.sides, f64::INFINITY, &mut point.values, &mut point.duals);
        self.newton.solve(&form.costs, &self.primal_residual, f64::INFINITY, &mut self.scratch, &mut point.duals);
        if largest(&self.scratch) < 1e-3 * largest(&form.costs) {
            // The costs nearly lie in the row space, so the reduced costs would say nothing of their size.
            point.duals.iter_mut().for_each(|dual| *dual *= 0.95);
            self.scratch
                .iter_mut()
                .zip(&form.costs)
                .for_each(|(negated, cost)| *negated = 0.95 * *negated - 0.05 * cost);
        }
        for (at, bound) in form.bounds.iter().enumerate() {
            let is_boxed = [at.wrapping_sub(1), at + 1]
                .iter()
                .any(|other| form.bounds.get(*other).is_some_and(|it| it.variable == bound.variable));
            point.slacks[at] = bound.sign * (point.values[bound.variable] - bound.value);
            point.multipliers[at] = -bound.sign * self.scratch[bound.variable] * if is_boxed { 0.5 } else { 1.0 };
        }
        for values in [&mut point.slacks, &mut point.multipliers] {
            let shift = 1.0 + 1.5 * values.iter().fold(0.0, |most: f64, value| most.max(-value));
            values.iter_mut().for_each(|value| *value += shift);
        }
        let half_product = 0.5 * dot(&point.slacks, &point.multipliers);
        let shifts = [&point.multipliers, &point.slacks].map(|others| half_product / others.iter().sum::<f64>());
        for (values, shift) in [&mut point.slacks, &mut point.multipliers].into_iter().zip(shifts) {
            values.iter_mut().for_each(|value| *value += shift);
        }
    }

    /// Computes the residuals, which the next step needs.
    pub fn measure(&mut self) -> Quality {
        let (form, point) = (self.form, &self.point);
        self.primal_residual.copy_from_slice(&form.sides);
        form.subtract_product(&point.values, &mut self.primal_residual);
        for (variable, residual) in self.dual_residual.iter_mut().enumerate() {
            *residual = form
                .matrix
                .get(variable)
                .fold(form.costs[variable], |rest, (row, entry)| rest - entry * point.duals[row]);
        }
        let mut bound = dot(&form.sides, &point.duals) + form.offset;
        for (at, each) in form.bounds.iter().enumerate() {
            self.dual_residual[each.variable] -= each.sign * point.multipliers[at];
            self.slack_residual[at] = each.sign * (point.values[each.variable] - each.value) - point.slacks[at];
            bound += each.sign * each.value * point.multipliers[at];
        }
        let objective = dot(&form.costs, &point.values) + form.offset;
        Quality {
            objective,
            complementarity: dot(&point.slacks, &point.multipliers),
            primal: largest(&self.primal_residual).max(largest(&self.slack_residual)) / self.side_size,
            dual: largest(&self.dual_residual) / (1.0 + largest(&form.costs)),
            gap: (objective - bound).abs().max(dot(&point.slacks, &point.multipliers))
                / (1.0 + objective.abs().min(bound.abs())),
        }
    }

    /// One iteration, unless it is interrupted.
    pub fn advance(&mut self) {
        let count = self.complementarity_rhs.len().max(1) as f64;
        let mu = dot(&self.point.slacks, &self.point.multipliers) / count;
        if !self.factorize(mu) {
            return;
        }
        self.set_complementarity_rhs(|product, _| -product);
        self.find_direction(f64::INFINITY);
        let steps = self.accept_trial();
        let predicted =
            (0..self.complementarity_rhs.len()).map(|at| self.product_after(at, steps)).sum::<f64>() / count;
        let target = mu * (predicted / mu).powi(3).clamp(1e-7, 0.5);
        // After a very short predictor step, its second-order term is no guide.
        let trust = if steps[0].min(steps[1]) < 0.05 { steps[0].max(steps[1]) } else { 1.0 };
        self.set_complementarity_rhs(|product, second_order| target - product - trust * second_order);
        let tolerance = (0.01 * largest(&self.primal_residual)).max(1e-12 * self.side_size);
        self.find_direction(tolerance);
        let mut steps = self.accept_trial();
        for _ in 0..self.most_correctors {
            if steps[0].min(steps[1]) > 0.9 || !self.centrality_corrector(target, tolerance, &mut steps) {
                break;
            }
        }
        self.step();
    }

    fn factorize(&mut self, mu: f64) -> bool {
        let point = &self.point;
        self.scratch.fill(PRIMAL_REGULARIZATION);
        for (at, bound) in self.form.bounds.iter().enumerate() {
            self.scratch[bound.variable] += point.multipliers[at] / point.slacks[at];
        }
        // A free variable is damped as if it had centred bounds far away, which fades as the products do.
        for &variable in &self.form.free {
            self.scratch[variable] += (mu / (10.0 + 10.0 * point.values[variable].abs()).powi(2)).clamp(1e-10, 1e-4);
        }
        self.newton.factorize(&self.scratch)
    }

    fn set_complementarity_rhs(&mut self, change: impl Fn(f64, f64) -> f64) {
        for (at, slot) in self.complementarity_rhs.iter_mut().enumerate() {
            *slot = change(
                self.point.slacks[at] * self.point.multipliers[at],
                self.direction.slacks[at] * self.direction.multipliers[at],
            );
        }
    }

    #[inline]
    fn product_after(&self, at: usize, [primal, dual]: [f64; 2]) -> f64 {
        (self.point.slacks[at] + primal * self.direction.slacks[at])
            * (self.point.multipliers[at] + dual * self.direction.multipliers[at])
    }

    /// Solves for the trial direction that meets the residuals and the wanted changes.
    fn find_direction(&mut self, tolerance: f64) {
        let (bounds, point, trial) = (&self.form.bounds, &self.point, &mut self.trial);
        self.scratch.copy_from_slice(&self.dual_residual);
        for (at, bound) in bounds.iter().enumerate() {
            self.scratch[bound.variable] -= bound.sign
                * (self.complementarity_rhs[at] - point.multipliers[at] * self.slack_residual[at])
                / point.slacks[at];
        }
        self.newton.solve(&self.scratch, &self.primal_residual, tolerance, &mut trial.values, &mut trial.duals);
        for (at, bound) in bounds.iter().enumerate() {
            trial.slacks[at] = bound.sign * trial.values[bound.variable] + self.slack_residual[at];
            trial.multipliers[at] =
                (self.complementarity_rhs[at] - point.multipliers[at] * trial.slacks[at]) / point.slacks[at];
        }
    }

    fn steps_along(&self, direction: &Point) -> [f64; 2] {
        [
            longest_step(&self.point.slacks, &direction.slacks).min(1.0),
            longest_step(&self.point.multipliers, &direction.multipliers).min(1.0),
        ]
    }

    fn accept_trial(&mut self) -> [f64; 2] {
        std::mem::swap(&mut self.direction, &mut self.trial);
        self.steps_along(&self.direction)
    }

    /// Pulls the products that a longer step would scatter back towards the target. Tells whether that helped.
    fn centrality_corrector(&mut self, target: f64, tolerance: f64, steps: &mut [f64; 2]) -> bool {
        let longer = steps.map(|step| (step + STEP_AMBITION).min(1.0));
        let (low, high) = (target / PRODUCT_SPREAD, target * PRODUCT_SPREAD);
        for at in 0..self.complementarity_rhs.len() {
            let product = self.product_after(at, longer);
            self.complementarity_rhs[at] += (product.max(low).min(high) - product).max(-high);
        }
        self.find_direction(tolerance);
        let new = self.steps_along(&self.trial);
        let helps = new[0] + new[1] >= WORTHWHILE_GAIN * (steps[0] + steps[1])
            && new[0].min(new[1]) >= 0.9 * steps[0].min(steps[1]);
        if helps {
            *steps = self.accept_trial();
        }
        helps
    }

    /// Mehrotra's step lengths: as near to the boundary as leaves the blocking product a share of the mean.
    fn step(&mut self) {
        const BLOCKING_SHARE: f64 = 0.1;
        let (point, direction) = (&self.point, &self.direction);
        let full = self.steps_along(direction);
        let mu = (0..self.complementarity_rhs.len()).map(|at| self.product_after(at, full)).sum::<f64>()
            / self.complementarity_rhs.len().max(1) as f64;
        let sides = [(&point.slacks, &direction.slacks), (&point.multipliers, &direction.multipliers)];
        let [primal, dual] = [0, 1].map(|side| {
            let ((values, changes), (others, other_changes)) = (sides[side], sides[1 - side]);
            let longest = longest_step(values, changes);
            let Some(at) = (0..values.len()).find(|at| -changes[*at] * longest >= values[*at] * (1.0 - 1e-12)) else {
                return 1.0;
            };
            let kept = BLOCKING_SHARE * mu / (others[at] + full[1 - side] * other_changes[at]);
            ((kept - values[at]) / changes[at]).max(0.9 * longest).min((1.0 - 1e-6) * longest).min(1.0)
        });
        let Self { point, direction, .. } = self;
        let add = |values: &mut [f64], changes: &[f64], step: f64| {
            values.iter_mut().zip(changes).for_each(|(value, change)| *value += step * change)
        };
        add(&mut point.values, &direction.values, primal);
        add(&mut point.slacks, &direction.slacks, primal);
        add(&mut point.duals, &direction.duals, dual);
        add(&mut point.multipliers, &direction.multipliers, dual);
    }
}
