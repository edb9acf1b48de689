//! A built model under a plan: with values fixed, with its discrete choices held or let go, or as the plan's judge.

use lp_core::{Names, Options, Problem};

use super::built::Built;
use crate::reformulate::failure::Failure;
use crate::reformulate::settle::settle;
use crate::reformulate::violations::{self, Miss};

/// A value that comes from another solve may be this far from what it stands for, and a real one a share more.
const ROUNDING: f64 = 1e-6;
const ROUNDING_SHARE: f64 = 1e-9;

impl Built<'_> {
    /// The same model with no discrete choices.
    #[must_use]
    pub fn relaxed(&self) -> Self {
        let mut relaxed = self.with_problem(self.problem.relaxation());
        relaxed.is_relaxed = true;
        relaxed
    }

    /// The same model with each column held at its value, unless that is NaN.
    ///
    /// # Errors
    /// A message for each value that its variable cannot take.
    pub fn with_fixed(&self, values: &[f64]) -> Result<Self, Vec<String>> {
        let (mut fixed, mut faults) = (self.with_problem(self.problem.clone()), Vec::new());
        fixed.stated.clone_from(&self.stated);
        for (column, &value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            match allowed(&self.problem, column, value) {
                Ok(value) => {
                    for problem in [&mut fixed.problem].into_iter().chain(&mut fixed.stated) {
                        let set = problem
                            .set_semicontinuous(column, false)
                            .and_then(|()| problem.set_column_bounds(column, value, value));
                        faults.extend(set.err().map(|fault| fault.to_string()));
                    }
                    fixed.fixed.push(column);
                }
                Err(cause) => faults.push(lp_core::harmless(format!(
                    "`{}` cannot be fixed at {value}: {cause}",
                    self.store().column(column)
                ))),
            }
        }
        if faults.is_empty() { Ok(fixed) } else { Err(faults) }
    }

    /// The linear model that is left once every discrete choice is made as in a plan.
    ///
    /// # Errors
    /// If the plan has NaN for a variable or an integer outside its bounds, or breaks a special ordered set.
    pub fn with_choices_of(&self, plan: &[f64]) -> Result<Self, Failure> {
        let (store, mut values) = (self.store(), plan[..self.store().own_columns()].to_vec());
        for (column, &value) in values.iter().enumerate() {
            let cause = match self.problem.is_integer(column).then(|| allowed(&self.problem, column, value)) {
                _ if value.is_nan() => format!("the plan has no value for `{}`", store.shown_column(column)),
                Some(Err(cause)) => format!("the plan has `{}` at {value}, but {cause}", store.shown_column(column)),
                _ => continue,
            };
            return Err(Failure::Unsupported(format!("{cause}\nhelp: solve the model again after `update` or `fix`")));
        }
        values.resize(self.problem.num_columns(), 0.0);
        settle(store, self.stated(), &mut values, false);
        Ok(self.with_problem(self.stated().fixed_at(&values)?))
    }

    /// What a plan misses. Where it has NaN, it is completed so as to miss least.
    ///
    /// # Errors
    /// If it cannot be completed.
    pub fn misses(&self, plan: &[f64], options: &Options) -> Result<Vec<Miss>, Failure> {
        Ok(violations::of_plan(self.store(), self.stated(), plan, options)?)
    }
}

/// The value that a column can take and that `value` stands for, or why there is none.
fn allowed(problem: &Problem, column: usize, value: f64) -> Result<f64, String> {
    let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
    let room = if problem.is_integer(column) { ROUNDING } else { ROUNDING + ROUNDING_SHARE * value.abs() };
    let or_zero = if problem.is_semicontinuous(column) { "it is not zero, and " } else { "" };
    match value {
        _ if problem.is_semicontinuous(column) && value.abs() <= ROUNDING => Ok(0.0),
        _ if value < lower - room => Err(format!("{or_zero}its lower bound is {lower}")),
        _ if value > upper + room => Err(format!("{or_zero}its upper bound is {upper}")),
        _ if !problem.is_integer(column) => Ok(value.max(lower).min(upper)),
        _ if (value - value.round()).abs() <= ROUNDING => Ok(value.round()),
        _ => Err("it takes whole values".to_owned()),
    }
}
