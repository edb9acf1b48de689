//! A problem that is edited and solved again and again, each time from where the last solve ended.

mod generation;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

pub use self::generation::Additions;
use crate::control::Budget;
use crate::lp::simplex_driver::{Run, optimize_and_verify};
use crate::lp::{enforce_optimal_only, network_driver, solve_within};
use crate::network::Network;
use crate::problem::{retain_marked, survivors};
use crate::simplex::{Algorithm, Engine};
use crate::transform::Scaling;
use crate::transform::large_bounds::has_large_bounds;
use crate::{Basis, InvalidProblem, Method, Options, Problem, Solution, SolveError};

/// With more entries than this, presolve and the choice of method are worth more to a first solve than its factors.
const SMALL: usize = 5_000;
/// With fewer rows, going on from the factors costs less than building a network's tree again.
const LEAST_NODES: usize = 8;

/// A linear problem with the basis and the factors of its last solve.
///
/// After new bounds or rows the next solve uses the dual simplex method, and after new costs or columns the primal.
/// A network goes on from its last tree instead. Every answer is checked, as that of [`Problem::solve`] is. Edits fail
/// as those of [`Problem`] do.
#[derive(Clone)]
pub struct Incremental {
    problem: Problem,
    start: Start,
    /// Whether the costs and entries have passed validation since they last changed.
    is_validated: bool,
    /// Whether the matrix is a network's, if that has been asked since it last changed.
    network: OnceLock<Option<Network>>,
}

/// What the next solve starts from.
#[derive(Clone)]
enum Start {
    Nothing,
    Basis(Basis),
    Factors(Box<Loaded>),
}

/// An engine with the problem's rows and bounds, and the edits that it has yet to follow.
#[derive(Clone)]
struct Loaded {
    engine: Engine,
    has_new_costs: bool,
    /// For each of the engine's columns, whether the problem still has it. Nothing if the two have the same columns.
    is_kept: Option<Vec<bool>>,
    /// The number of entries for which the rows were scaled.
    scaled_size: usize,
}

impl Incremental {
    /// Takes over `problem`. Nothing is checked or solved yet.
    pub fn new(problem: Problem) -> Self {
        Self { problem, start: Start::Nothing, is_validated: false, network: OnceLock::new() }
    }

    /// The problem as it stands.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Gives up the factors and returns the problem.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// Starts the next solve from `basis`. Any will do, as for [`Problem::solve_from`].
    pub fn set_basis(&mut self, basis: &Basis) {
        match &mut self.start {
            Start::Factors(loaded) if loaded.is_kept.is_none() => loaded.engine.set_basis(basis),
            start => *start = Start::Basis(basis.clone()),
        }
    }

    /// Sets the objective coefficient of `column`.
    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), InvalidProblem> {
        self.problem.set_cost(column, cost)?;
        self.is_validated &= cost.is_finite();
        if let Start::Factors(loaded) = &mut self.start {
            loaded.has_new_costs = true;
        }
        Ok(())
    }

    /// Sets the bounds of `column`.
    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<(), InvalidProblem> {
        self.problem.set_column_bounds(column, lower, upper)?;
        if let Some(engine) = self.engine_in_step() {
            engine.set_column_bounds(column, lower, upper);
        }
        Ok(())
    }

    /// Sets the bounds of `row`, and so its right-hand side.
    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) -> Result<(), InvalidProblem> {
        self.problem.set_row_bounds(row, lower, upper)?;
        if let Some(engine) = self.engine_in_step() {
            engine.set_row_bounds(row, lower, upper);
        }
        Ok(())
    }

    /// Adds a column, as [`Problem::add_column`] does. It starts at a bound, and the factors stay.
    pub fn add_column(
        &mut self,
        cost: f64,
        lower: f64,
        upper: f64,
        entries: &[(usize, f64)],
    ) -> Result<usize, InvalidProblem> {
        let column = self.problem.add_column(cost, lower, upper, entries)?;
        (self.is_validated, self.network) = (false, OnceLock::new());
        if let Start::Factors(loaded) = &mut self.start {
            loaded.is_kept.get_or_insert_with(|| vec![true; column]);
        }
        Ok(column)
    }

    /// Adds a row, as [`Problem::add_row`] does. It starts basic, and the next solve factorises anew.
    pub fn add_row(&mut self, lower: f64, upper: f64, entries: &[(usize, f64)]) -> Result<usize, InvalidProblem> {
        self.add_rows([(lower, upper, entries)]).map(|added| added.start)
    }

    /// Adds many rows in one pass over the matrix, as [`Problem::add_rows`] does.
    pub fn add_rows<Entries: AsRef<[(usize, f64)]>>(
        &mut self,
        rows: impl IntoIterator<Item = (f64, f64, Entries)>,
    ) -> Result<Range<usize>, InvalidProblem> {
        let added = self.problem.add_rows(rows)?;
        if !added.is_empty() {
            (self.is_validated, self.network) = (false, OnceLock::new());
            self.keep_basis_only(&[], &[]);
        }
        Ok(added)
    }

    /// Removes rows; the others close up. If none of them binds, the basis stays optimal.
    pub fn remove_rows(&mut self, rows: &[usize]) -> Result<(), InvalidProblem> {
        let is_kept = survivors("row", self.problem.num_rows(), rows)?;
        if !rows.is_empty() {
            self.keep_basis_only(&[], &is_kept);
            self.network.take();
            self.problem.remove_rows(rows)?;
        }
        Ok(())
    }

    /// Removes columns; the others close up. If none of them is basic, the factors stay.
    pub fn remove_columns(&mut self, columns: &[usize]) -> Result<(), InvalidProblem> {
        let is_kept = survivors("column", self.problem.num_columns(), columns)?;
        if let Start::Factors(loaded) = &mut self.start {
            let marks = loaded.is_kept.get_or_insert_with(|| vec![true; is_kept.len()]);
            marks.iter_mut().filter(|mark| **mark).zip(&is_kept).for_each(|(mark, &stays)| *mark = stays);
        } else {
            self.keep_basis_only(&is_kept, &[]);
        }
        self.network.take();
        self.problem.remove_columns(columns)
    }

    /// Solves with the default [`Options`].
    pub fn solve(&mut self) -> Result<Solution, SolveError> {
        self.solve_with(&Options::default())
    }

    /// Solves with the given options, whose limits count from this call. Whatever the answer, edits and solves may go
    /// on.
    pub fn solve_with(&mut self, options: &Options) -> Result<Solution, SolveError> {
        self.solve_within(options, &mut Budget::new(options))
    }

    /// Solves with what is left of `budget`.
    pub(crate) fn solve_within(&mut self, options: &Options, budget: &mut Budget) -> Result<Solution, SolveError> {
        if self.is_validated { self.problem.validate_bounds() } else { self.problem.validate_linear() }?;
        self.is_validated = true;
        let is_large_and_cold = matches!(self.start, Start::Nothing) && self.problem.num_nonzeros() > SMALL;
        if is_large_and_cold || has_large_bounds(&self.problem) {
            return self.solve_unloaded(options, budget);
        } else if options.method.allows_network()
            && self.problem.num_rows() >= LEAST_NODES
            && let Some(answer) = self.solve_network(budget)
        {
            return match answer {
                Err(SolveError::Numerical(_)) => self.solve_unloaded(options, budget),
                answer => enforce_optimal_only(answer?, options, budget),
            };
        } else if options.method == Method::Network {
            return self.solve_unloaded(options, budget);
        }
        let mut loaded = self.load(budget);
        let engine = &mut loaded.engine;
        let algorithm = match options.method {
            Method::Dual => Algorithm::Dual,
            Method::Primal => Algorithm::Primal,
            _ => engine.suitable_algorithm(),
        };
        let answer = optimize_and_verify(&self.problem, engine, algorithm);
        budget.clone_from(&engine.budget);
        self.start = Start::Factors(loaded);
        enforce_optimal_only(answer?, options, budget)
    }

    /// Solves from the last tree, if the problem is a network.
    fn solve_network(&mut self, budget: &mut Budget) -> Option<Result<Solution, SolveError>> {
        self.network.get_or_init(|| Network::of(&self.problem).ok()).as_ref()?;
        self.keep_basis_only(&[], &[]);
        let start = if let Start::Basis(basis) = &self.start { basis } else { &Basis::default() };
        let Run { result, last_vertex } =
            network_driver::run(&self.problem, self.network.get()?.as_ref()?, start, budget);
        if let Some(basis) = result.as_ref().ok().and_then(Solution::basis).cloned().or(last_vertex.map(|it| it.2)) {
            self.start = Start::Basis(basis);
        }
        Some(result)
    }

    /// Solves as a plain problem is solved, and keeps the basis.
    fn solve_unloaded(&mut self, options: &Options, budget: &mut Budget) -> Result<Solution, SolveError> {
        self.keep_basis_only(&[], &[]);
        let start = if let Start::Basis(basis) = &self.start { Some(basis) } else { None };
        let answer = solve_within(&self.problem, start, options, budget);
        match answer.as_ref().ok().and_then(Solution::basis) {
            Some(basis) => self.start = Start::Basis(basis.clone()),
            // A run of answers without a basis must not start from nothing each time.
            None if start.is_none() && !matches!(answer, Err(SolveError::Limit(_))) => {
                self.start = Start::Basis(Basis::default());
            }
            None => {}
        }
        answer
    }

    /// Takes out the engine, brought up to date with the problem.
    fn load(&mut self, budget: &Budget) -> Box<Loaded> {
        let size = self.problem.num_nonzeros();
        if matches!(&self.start, Start::Factors(loaded) if size > 2 * loaded.scaled_size) {
            self.keep_basis_only(&[], &[]);
        }
        let problem = &self.problem;
        match std::mem::replace(&mut self.start, Start::Nothing) {
            Start::Factors(mut loaded) => {
                let has_new_costs = std::mem::take(&mut loaded.has_new_costs);
                if let Some(is_kept) = loaded.is_kept.take() {
                    loaded.engine = loaded.engine.with_columns(problem, &is_kept);
                } else if has_new_costs {
                    loaded.engine.reload_costs(problem);
                }
                loaded.engine.budget.clone_from(budget);
                loaded
            }
            start => {
                let mut engine = Engine::new(problem, Scaling::suitable(problem), budget.clone());
                if let Start::Basis(basis) = &start {
                    engine.set_basis(basis);
                }
                Box::new(Loaded { engine, has_new_costs: false, is_kept: None, scaled_size: size })
            }
        }
    }

    /// The engine, if it has the problem's columns. One that has not will read all bounds when it catches up.
    fn engine_in_step(&mut self) -> Option<&mut Engine> {
        match &mut self.start {
            Start::Factors(loaded) if loaded.is_kept.is_none() => Some(&mut loaded.engine),
            _ => None,
        }
    }

    /// Drops the factors, and from the basis the columns and rows that are marked as not kept.
    fn keep_basis_only(&mut self, has_column: &[bool], has_row: &[bool]) {
        let (basis, earlier) = match std::mem::replace(&mut self.start, Start::Nothing) {
            Start::Nothing => return,
            Start::Basis(basis) => (basis, None),
            Start::Factors(loaded) => (loaded.engine.basis(), loaded.is_kept),
        };
        let (mut columns, mut rows) = (basis.columns().to_vec(), basis.rows().to_vec());
        retain_marked(&mut columns, &earlier.unwrap_or_default());
        retain_marked(&mut columns, has_column);
        retain_marked(&mut rows, has_row);
        self.start = Start::Basis(Basis::new(columns, rows));
    }
}

impl fmt::Debug for Incremental {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Incremental").field("problem", &self.problem).finish_non_exhaustive()
    }
}
