//! The entry points. They check the problem, and hand it to the linear or the integer solver.

use crate::control::Budget;
use crate::{Basis, Options, Problem, Solution, SolveError, lp, mip};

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
    /// singular, or has too many or too few basic members, is repaired. An integer problem ignores it: see
    /// [`Options::initial_values`].
    pub fn solve_from(&self, basis: &Basis, options: &Options) -> Result<Solution, SolveError> {
        solve(self, Some(basis), options)
    }
}

fn solve(problem: &Problem, start: Option<&Basis>, options: &Options) -> Result<Solution, SolveError> {
    let mut budget = Budget::new(options);
    problem.validate()?;
    #[cfg(feature = "decomposition")]
    if options.wants_blocks() == Some(true) {
        let fault = "Benders and Dantzig-Wolfe need to know the problem's blocks: give them to `solve_in_blocks`, or declare `#[blocks(…)]` on a model";
        return Err(crate::InvalidProblem::new(fault).into());
    }
    if problem.has_integers() {
        return mip::solve(problem, options, &mut budget);
    }
    lp::solve_within(problem, start, options, &mut budget)
}
