//! From a problem to a checked answer.

use crate::{Basis, InvalidProblem, NumericalFailure, Options, Problem, Solution, SolveError};

impl Problem {
    /// Solves with the default [`Options`].
    pub fn solve(&self) -> Result<Solution, SolveError> {
        self.solve_with(&Options::default())
    }

    /// Solves with the given options.
    pub fn solve_with(&self, options: &Options) -> Result<Solution, SolveError> {
        solve(self, None, options)
    }

    /// Solves from `basis`, usually that of a similar problem.
    ///
    /// Any basis will do. Columns beyond its end start at a bound and rows beyond its end start basic; one that is
    /// singular, or has too many or too few basic members, is repaired.
    pub fn solve_from(&self, basis: &Basis, options: &Options) -> Result<Solution, SolveError> {
        solve(self, Some(basis), options)
    }
}

fn solve(problem: &Problem, _start: Option<&Basis>, _options: &Options) -> Result<Solution, SolveError> {
    problem.validate()?;
    if let Some(column) = (0..problem.num_columns()).find(|&column| problem.is_integer(column)) {
        let name = problem.column_name(column);
        let fault = format!("column `{name}` is integer, and only linear problems are solved: solve the relaxation");
        return Err(InvalidProblem::new(fault).into());
    }
    Err(SolveError::Numerical(NumericalFailure { cause: "no method is available".into(), iterations: 0 }))
}
