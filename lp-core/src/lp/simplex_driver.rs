//! The simplex driver: runs the method on one problem, with other tolerances and scalings, until its answer passes the
//! check.

use crate::answer::Claim;
use crate::answer::verify::{self, Fault, Judge};
use crate::control::Budget;
use crate::simplex::{Algorithm, Engine, Outcome};
use crate::tolerance::Feasibility;
use crate::transform::Scaling;
use crate::transform::dualize::Dual;
use crate::{Basis, Method, Problem, Solution, SolveError, Status};

/// Where an attempt starts.
#[derive(Clone, Copy)]
enum Start {
    /// Where the last attempt ended.
    Continue,
    /// From the last basis, with another scaling.
    Rescaled(fn(&Problem) -> Scaling),
    /// From the basis of all logicals, with the other method.
    Afresh(fn(&Problem) -> Scaling),
}

/// What is tried, in turn, until an answer passes its check. The check is made in the natural units and in the
/// problem's own, so those are the scalings in which the tolerances mean what it asks.
const ATTEMPTS: [(Start, Feasibility); 12] = [
    (Start::Continue, Feasibility::USUAL),
    (Start::Continue, Feasibility::TIGHT),
    (Start::Rescaled(Scaling::natural), Feasibility::USUAL),
    (Start::Continue, Feasibility::TIGHT),
    (Start::Rescaled(Scaling::none), Feasibility::USUAL),
    (Start::Continue, Feasibility::TIGHT),
    (Start::Afresh(Scaling::geometric), Feasibility::USUAL),
    (Start::Continue, Feasibility::TIGHT),
    (Start::Continue, Feasibility::TIGHTEST),
    (Start::Afresh(Scaling::natural), Feasibility::USUAL),
    (Start::Continue, Feasibility::TIGHT),
    (Start::Continue, Feasibility::TIGHTEST),
];

/// How a method ended.
pub struct Run {
    pub result: Result<Solution, SolveError>,
    /// The values, duals and basis at which it found that there is no optimum, or failed.
    pub last_vertex: Option<(Vec<f64>, Vec<f64>, Basis)>,
}

impl Run {
    pub fn new(result: Result<Solution, SolveError>, engine: &mut Engine) -> Self {
        let has_ended = !matches!(result, Ok(_) | Err(SolveError::Limit(_)));
        Self { result, last_vertex: has_ended.then(|| (engine.column_values(), engine.row_duals(), engine.basis())) }
    }

    pub fn without_basis(error: SolveError) -> Self {
        Self { result: Err(error), last_vertex: None }
    }

    pub fn is_cut_short(&self) -> bool {
        match &self.result {
            Ok(solution) => solution.status() == Status::Feasible,
            Err(error) => matches!(error, SolveError::Limit(_)),
        }
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.result, Err(SolveError::Numerical(_)))
    }
}

/// A simplex method at work on a problem. After a limit it can go on.
pub struct Simplex<'p> {
    problem: &'p Problem,
    /// The dual problem, for as long as the engine holds that instead, because its shape is far better.
    dual: Option<Dual>,
    engine: Engine,
    method: Method,
    is_warm: bool,
}

impl<'p> Simplex<'p> {
    pub fn new(problem: &'p Problem, start: Option<&Basis>, method: Method, budget: &Budget) -> Self {
        let dual = (start.is_none() && Dual::has_better_shape(problem)).then(|| Dual::of(problem)).flatten();
        let mut engine = Self::engine(dual.as_ref().map_or(problem, |dual| &dual.problem), start, method, budget);
        engine.is_dualized = dual.is_some();
        Self { problem, dual, engine, method, is_warm: start.is_some() }
    }

    fn engine(problem: &Problem, start: Option<&Basis>, method: Method, budget: &Budget) -> Engine {
        let mut engine = Engine::new(problem, Scaling::suitable(problem), budget.clone());
        match start {
            Some(basis) => engine.set_basis(basis),
            None if method == Method::Primal => engine.crash(),
            None => {}
        }
        engine
    }

    fn algorithm(&mut self) -> Algorithm {
        match self.method {
            Method::Primal => Algorithm::Primal,
            method if self.is_warm && method != Method::Dual => self.engine.suitable_algorithm(),
            _ => Algorithm::Dual,
        }
    }

    pub fn run(&mut self, budget: &mut Budget) -> Run {
        self.engine.budget = budget.clone();
        if let Some(dual) = self.dual.take() {
            let algorithm = self.algorithm();
            let outcome = self.engine.optimize(algorithm);
            *budget = self.engine.budget.clone();
            if let Outcome::Limit(reason) = outcome {
                self.dual = Some(dual);
                return Run::without_basis(SolveError::Limit(budget.limit(reason)));
            }
            // Only an optimum is of use: proofs are left to the problem itself.
            let start = matches!(outcome, Outcome::Optimal).then(|| dual.primal_basis(&self.engine.basis()));
            (self.engine, self.is_warm) =
                (Self::engine(self.problem, start.as_ref(), self.method, budget), start.is_some());
        }
        let algorithm = self.algorithm();
        let result = optimize_and_verify(self.problem, &mut self.engine, algorithm);
        *budget = self.engine.budget.clone();
        Run::new(result, &mut self.engine)
    }
}

/// Runs `engine`, which holds `problem`, until an answer passes its check. A failed attempt may replace the engine.
pub(crate) fn optimize_and_verify(
    problem: &Problem,
    engine: &mut Engine,
    algorithm: Algorithm,
) -> Result<Solution, SolveError> {
    optimize_until_passed(&Judge::new(problem), engine, algorithm)
}

/// The same with a judge who may know the units already.
pub fn optimize_until_passed(
    judge: &Judge,
    engine: &mut Engine,
    mut algorithm: Algorithm,
) -> Result<Solution, SolveError> {
    let (problem, mut cause) = (judge.problem, Fault::new());
    for (start, tolerances) in ATTEMPTS {
        match start {
            Start::Continue => {}
            Start::Rescaled(scaling) => {
                let basis = engine.basis();
                *engine = Engine::new(problem, scaling(problem), engine.budget.clone());
                engine.set_basis(&basis);
            }
            Start::Afresh(scaling) => {
                *engine = Engine::new(problem, scaling(problem), engine.budget.clone());
                algorithm = algorithm.other();
            }
        }
        engine.tolerances = tolerances;
        let outcome = engine.optimize(algorithm);
        match check(judge, engine, outcome) {
            Ok(answer) => return answer,
            Err(fault) => cause = fault,
        }
    }
    Err(SolveError::numerical(cause, engine.budget.iterations))
}

/// The answer that `outcome` stands for, if it holds on the original problem.
pub(crate) fn check(
    judge: &Judge,
    engine: &mut Engine,
    outcome: Outcome,
) -> Result<Result<Solution, SolveError>, Fault> {
    let (problem, iterations, work) = (judge.problem, engine.budget.iterations, engine.budget.work);
    Ok(match outcome {
        Outcome::Optimal => Ok(checked_solution(judge, engine, Status::Optimal)?),
        Outcome::Infeasible { farkas } => Err(SolveError::infeasible(problem, farkas, iterations, work)?),
        Outcome::Unbounded { ray } => {
            verify::feasible(problem, &engine.column_values())?;
            Err(SolveError::unbounded(problem, ray, iterations, work)?)
        }
        Outcome::Limit(reason) => checked_solution(judge, engine, Status::Feasible)
            .map_err(|_| SolveError::Limit(engine.budget.limit(reason))),
        Outcome::Stalled => return Err("the simplex method makes no progress".into()),
    })
}

fn checked_solution(judge: &Judge, engine: &mut Engine, status: Status) -> Result<Solution, Fault> {
    let claim = Claim::linear(status, engine.column_values(), engine.row_duals(), engine.budget.iterations);
    Ok(Solution::verified(judge, claim)?.with_basis(engine.basis()))
}
