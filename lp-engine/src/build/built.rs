//! Solves a built model, and undoes what was added to make it linear.

use std::sync::{Arc, OnceLock};

use lp_core::{Basis, Options, Problem, Solution, Status};

use crate::data::store::Store;
use crate::reformulate::charnes_cooper::{Failure, Ratio};
use crate::reformulate::epigraph;

/// A model with its problem.
pub struct Built<'a> {
    store: Arc<Store<'a>>,
    problem: Problem,
    ratio: Option<Ratio>,
    is_partial: bool,
    substituted: OnceLock<Option<Problem>>,
}

/// A solution in the model's own columns and rows.
#[derive(Clone)]
pub struct Point {
    /// What the solver gave.
    pub solution: Solution,
    /// The model's objective, which for a ratio is not the solution's.
    pub objective: f64,
    /// The iterations of all solves that it took.
    pub iterations: u64,
    /// The best objective that any plan could have.
    pub bound: f64,
    /// Whether it is proven optimal.
    pub status: Status,
    /// Whether it has duals and reduced costs.
    pub has_prices: bool,
    /// The values and activities with each helper on its extreme piece, if there are helpers.
    tightened: Option<(Vec<f64>, Vec<f64>)>,
    price_scale: f64,
}

impl Point {
    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        self.tightened.as_ref().map_or(self.solution.values(), |it| &it.0)
    }

    /// The activity of each row.
    pub fn activities(&self) -> &[f64] {
        self.tightened.as_ref().map_or(self.solution.activities(), |it| &it.1)
    }

    /// The dual of a row, or zero if there are no prices.
    pub fn dual(&self, row: usize) -> f64 {
        self.solution.duals().get(row).map_or(0.0, |price| price * self.price_scale)
    }

    /// The reduced cost of a column, or zero if there are no prices.
    pub fn reduced_cost(&self, column: usize) -> f64 {
        self.solution.reduced_costs().get(column).map_or(0.0, |price| price * self.price_scale)
    }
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
            let names = crate::reformulate::charnes_cooper::SubstitutedNames {
                store: self.store.clone(),
                rows: self.problem.num_rows(),
            };
            Some(ratio.substitute(&self.problem, k).ok()?.with_names(Arc::new(names)))
        };
        self.substituted.get_or_init(|| self.ratio.as_ref().and_then(substitute)).as_ref().unwrap_or(&self.problem)
    }
}

impl<'a> Built<'a> {
    pub(crate) fn new(
        store: Store<'a>,
        problem: Problem,
        denominator: Option<(Vec<f64>, f64)>,
        is_partial: bool,
    ) -> Self {
        let ratio = denominator.map(|(coefficients, constant)| Ratio { coefficients, constant });
        Self { store: Arc::new(store), problem, ratio, is_partial, substituted: OnceLock::new() }
    }

    /// The model's sets and tables.
    pub fn store(&self) -> &Arc<Store<'a>> {
        &self.store
    }

    /// The model's own rows and columns. The objective is the numerator of a ratio.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The same model over other bounds or without its integer marks.
    #[must_use]
    pub fn with_problem(&self, problem: Problem) -> Self {
        Self {
            store: Arc::clone(&self.store),
            problem,
            ratio: self.ratio.clone(),
            is_partial: self.is_partial,
            substituted: OnceLock::new(),
        }
    }

    pub(crate) fn ratio(&self) -> Option<&Ratio> {
        self.ratio.as_ref()
    }

    /// Whether the matrix lacks the entries of other ranks' blocks.
    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    /// Whether the objective is a ratio.
    pub fn is_ratio(&self) -> bool {
        self.ratio.is_some()
    }

    /// A column's part in the normal of the plane on which the objective has this value.
    pub fn slope(&self, column: usize, objective: f64) -> f64 {
        self.problem.costs()[column] - self.ratio.as_ref().map_or(0.0, |ratio| objective * ratio.coefficients[column])
    }

    /// Solves the model, from a basis if there is one.
    ///
    /// # Errors
    /// If it has no optimum, or none was found.
    pub fn solve(&self, options: &Options, start: Option<&Basis>) -> Result<Point, Failure> {
        if let Some(ratio) = &self.ratio {
            let best = ratio.solve(&self.problem, &options.clone().optimal_only())?;
            let point = self.point(best.solution, 1.0 / best.denominator.abs());
            return Ok(Point {
                objective: best.ratio,
                bound: best.ratio,
                iterations: point.iterations + best.earlier_iterations,
                ..point
            });
        }
        let solution = match start {
            Some(basis) => self.problem.solve_from(basis, options),
            None => self.problem.solve_with(options),
        };
        Ok(self.point(solution?, 1.0))
    }

    /// A solution of the problem as one of the model. Its prices count `price_scale` times.
    pub fn point(&self, solution: Solution, price_scale: f64) -> Point {
        let tightened = (self.store.own_columns() < self.problem.num_columns()).then(|| {
            let (mut values, mut activities) = (solution.values().to_vec(), solution.activities().to_vec());
            epigraph::tighten(&self.store, &self.problem, &mut values, &mut activities);
            (values, activities)
        });
        let (objective, iterations, has_prices) =
            (solution.objective(), solution.iterations(), !self.problem.has_integers());
        Point {
            bound: solution.bound(),
            status: solution.status(),
            solution,
            objective,
            iterations,
            has_prices,
            tightened,
            price_scale,
        }
    }
}
