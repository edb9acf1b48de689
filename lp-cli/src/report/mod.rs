//! The result of a solve as the program shows it, whatever the model came from.

mod explanation;
mod json;
mod text;

use std::time::Duration;

use lp_core::{Problem, Progress, Sensitivity, Solution, SolveError};

use crate::exit::Exit;
use crate::terminal;
pub use explanation::{ExplainFlags, Explanation, Listing};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Feasible,
    Infeasible,
    Unbounded,
    Limit,
    NumericalFailure,
}

impl Status {
    fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit => "limit",
            Self::NumericalFailure => "numerical_failure",
        }
    }

    pub fn exit(self) -> Exit {
        match self {
            Self::Optimal => Exit::Success,
            Self::Infeasible => Exit::Infeasible,
            Self::Unbounded => Exit::Unbounded,
            Self::Feasible | Self::Limit => Exit::Stopped,
            Self::NumericalFailure => Exit::NumericalFailure,
        }
    }
}

/// The columns or the rows of a report. Each list of numbers has one entry for each of them.
pub struct Table<'a> {
    pub count: usize,
    /// Makes each name as it is written, so that a large model's names are never all in memory.
    pub name: Box<dyn Fn(usize) -> String + 'a>,
    /// The values of columns or the activities of rows, if there is a solution.
    pub values: Option<&'a [f64]>,
    /// The reduced costs of columns or the duals of rows, if there is an optimum.
    pub prices: Option<&'a [f64]>,
    /// The ray over the columns or the Farkas multipliers of the rows.
    pub certificate: Option<&'a [f64]>,
}

impl<'a> Table<'a> {
    pub fn named(count: usize, name: impl Fn(usize) -> String + 'a) -> Self {
        Self { count, name: Box::new(name), values: None, prices: None, certificate: None }
    }
}

/// How far the search of an integer problem got. What is not known is infinite.
#[derive(Clone, Copy)]
pub struct Search {
    pub bound: f64,
    pub gap: f64,
    pub nodes: u64,
}

impl Search {
    fn of(outcome: Result<&Solution, &SolveError>) -> Self {
        match outcome {
            Ok(solution) => Self { bound: solution.bound(), gap: solution.gap(), nodes: solution.nodes() },
            Err(error) => {
                let progress = if let SolveError::Limit(limit) = error { Some(limit.progress()) } else { None };
                let bound = progress.and_then(Progress::bound).unwrap_or(f64::INFINITY);
                Self { bound, gap: f64::INFINITY, nodes: error.nodes() }
            }
        }
    }
}

pub struct Report<'a> {
    pub status: Status,
    /// Why there is no solution.
    pub message: Option<String>,
    /// Where a solve stood that was stopped without a solution.
    pub progress: Option<&'a Progress>,
    pub objective: Option<f64>,
    /// Only for an integer problem.
    pub search: Option<Search>,
    pub iterations: u64,
    pub solve_time: Duration,
    pub columns: Table<'a>,
    pub rows: Table<'a>,
}

impl<'a> Report<'a> {
    /// Reports on the solve of a problem. Fails if the solver refused the problem.
    pub fn new(
        problem: &'a Problem,
        outcome: Result<&'a Solution, &'a SolveError>,
        solve_time: Duration,
    ) -> Result<Self, SolveError> {
        let mut columns = Table::named(problem.num_columns(), |column| problem.column_name(column));
        let mut rows = Table::named(problem.num_rows(), |row| problem.row_name(row));
        if let Ok(solution) = outcome {
            (columns.values, rows.values) = (Some(solution.values()), Some(solution.activities()));
        }
        let status = match outcome {
            Ok(solution) if solution.status() == lp_core::Status::Optimal => {
                if !problem.is_discrete() {
                    (columns.prices, rows.prices) = (Some(solution.reduced_costs()), Some(solution.duals()));
                }
                Status::Optimal
            }
            Ok(_) => Status::Feasible,
            Err(SolveError::Infeasible(proof)) => {
                rows.certificate = proof.farkas();
                Status::Infeasible
            }
            Err(SolveError::Unbounded(proof)) => {
                columns.certificate = Some(proof.ray());
                Status::Unbounded
            }
            Err(SolveError::Limit(_)) => Status::Limit,
            Err(SolveError::Numerical(_)) => Status::NumericalFailure,
            Err(refusal) => return Err(refusal.clone()),
        };
        Ok(Self {
            status,
            message: outcome.err().map(SolveError::to_string),
            progress: if let Err(SolveError::Limit(limit)) = outcome { Some(limit.progress()) } else { None },
            objective: outcome.ok().map(Solution::objective),
            search: problem.is_discrete().then(|| Search::of(outcome)),
            iterations: outcome.map_or_else(SolveError::iterations, Solution::iterations),
            solve_time,
            columns,
            rows,
        })
    }

    /// Reports on a run that was stopped before it had a problem to solve.
    pub fn stopped(message: &str) -> Self {
        let nothing = || Table::named(0, |_| String::new());
        Self {
            status: Status::Limit,
            message: Some(message.to_owned()),
            progress: None,
            objective: None,
            search: None,
            iterations: 0,
            solve_time: Duration::ZERO,
            columns: nothing(),
            rows: nothing(),
        }
    }

    /// Writes the report to standard output, and gives the exit status that goes with it.
    pub fn print(&self, as_json: bool) -> anyhow::Result<Exit> {
        self.write(&Explanation::default(), as_json)
    }

    /// Like `print`, with an explanation whose columns and rows are the report's.
    pub fn print_explained(mut self, explanation: &'a Explanation, as_json: bool) -> anyhow::Result<Exit> {
        // Ranges belong to a vertex, which an interior solution is not.
        if let Some(vertex) = explanation.sensitivity.as_deref().map(Sensitivity::vertex) {
            (self.columns.values, self.rows.values) = (Some(vertex.values()), Some(vertex.activities()));
            (self.columns.prices, self.rows.prices) = (Some(vertex.reduced_costs()), Some(vertex.duals()));
            self.objective = Some(vertex.objective());
        }
        self.columns.certificate = explanation.ray.as_deref().or(self.columns.certificate);
        self.write(explanation, as_json)
    }

    fn write(&self, explanation: &Explanation, as_json: bool) -> anyhow::Result<Exit> {
        let write = if as_json { json::write } else { text::write };
        terminal::print(|output| write(self, explanation, output))?;
        Ok(self.status.exit())
    }
}
