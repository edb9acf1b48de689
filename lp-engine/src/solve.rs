//! Solves a built model, and undoes what was added to make it linear.

use std::sync::{Arc, OnceLock};

use lp_core::{Basis, Options, Problem, Solution, SolveError, Status};

use crate::helpers;
use crate::ratio::Ratio;
use crate::store::Store;

/// A model with its problem.
pub struct Built<'a> {
    store: Arc<Store<'a>>,
    problem: Problem,
    ratio: Option<Ratio>,
    substituted: OnceLock<Option<Problem>>,
}

/// Why a solve gave no plan.
#[derive(Debug)]
pub enum Failure {
    /// The solver's reason.
    Solver(SolveError),
    /// A ratio objective has no optimum.
    Ratio(String),
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::Solver(error)
    }
}

/// A solution in the model's own columns and rows.
#[allow(missing_docs, reason = "as in `lp_core::Solution`")]
pub struct Point {
    pub status: Status,
    pub objective: f64,
    pub iterations: u64,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub activities: Vec<f64>,
    pub duals: Vec<f64>,
    pub basis: Option<Basis>,
}

impl Built<'static> {
    /// Lets the problem make the modeller's names when it is asked for them.
    #[must_use]
    pub fn with_names(self) -> Self {
        Self { problem: self.problem.with_names(self.store.clone()), ..self }
    }

    /// The linear problem: for a ratio objective, the one after the substitution.
    pub fn linear_problem(&self) -> &Problem {
        let substitute = |ratio: &Ratio| {
            let k = ratio.nearest_to_zero(&self.problem, &Options::default(), &mut 0).unwrap_or(1.0);
            let names = crate::ratio::SubstitutedNames { store: self.store.clone(), rows: self.problem.num_rows() };
            Some(ratio.substitute(&self.problem, k).ok()?.with_names(Arc::new(names)))
        };
        self.substituted.get_or_init(|| self.ratio.as_ref().and_then(substitute)).as_ref().unwrap_or(&self.problem)
    }
}

impl<'a> Built<'a> {
    pub(crate) fn new(store: Store<'a>, problem: Problem, denominator: Option<(Vec<f64>, f64)>) -> Self {
        let ratio = denominator.map(|(coefficients, constant)| Ratio { coefficients, constant });
        Self { store: Arc::new(store), problem, ratio, substituted: OnceLock::new() }
    }

    /// The model's sets and tables.
    pub fn store(&self) -> &Arc<Store<'a>> {
        &self.store
    }

    /// The model's own rows and columns. The objective is the numerator of a ratio.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Solves the model, from a basis if there is one.
    ///
    /// # Errors
    /// If it has no optimum, or none was found.
    pub fn solve(&self, options: &Options, start: Option<&Basis>) -> Result<Point, Failure> {
        if let Some(ratio) = &self.ratio {
            let best = ratio.solve(&self.problem, &options.clone().optimal_only())?;
            let point = self.point(&best.solution, 1.0 / best.denominator.abs());
            return Ok(Point {
                objective: best.ratio,
                iterations: point.iterations + best.earlier_iterations,
                ..point
            });
        }
        let solution = match start {
            Some(basis) => self.problem.solve_from(basis, options),
            None => self.problem.solve_with(options),
        };
        Ok(self.point(&solution?, 1.0))
    }

    fn point(&self, solution: &Solution, price_scale: f64) -> Point {
        let (mut values, mut activities) = (solution.values().to_vec(), solution.activities().to_vec());
        helpers::tighten(&self.store, &self.problem, &mut values, &mut activities);
        let scaled = |prices: &[f64]| prices.iter().map(|price| price * price_scale).collect();
        Point {
            status: solution.status(),
            objective: solution.objective(),
            iterations: solution.iterations(),
            values,
            reduced_costs: scaled(solution.reduced_costs()),
            activities,
            duals: scaled(solution.duals()),
            basis: solution.basis().cloned(),
        }
    }
}
