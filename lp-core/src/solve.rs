//! From a problem to a checked answer.

use crate::duality::Dual;
use crate::presolve::{Point, presolve};
use crate::remote::solve_lazily;
use crate::simplex::{Algorithm, Budget, Engine, Outcome, Scaling};
use crate::tolerance::Feasibility;
use crate::verify::{self, Fault};
use crate::{
    Basis, Infeasible, InvalidProblem, Method, NumericalFailure, Options, Problem, Solution, SolveError, Status,
    Unbounded,
};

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

fn solve(problem: &Problem, start: Option<&Basis>, options: &Options) -> Result<Solution, SolveError> {
    let mut budget = Budget::new(options);
    problem.validate()?;
    if let Some(column) = (0..problem.num_columns()).find(|&column| problem.is_integer(column)) {
        let name = problem.column_name(column);
        let fault = format!("column `{name}` is integer, and only linear problems are solved: solve the relaxation");
        return Err(InvalidProblem::new(fault).into());
    }
    let solution = solve_lazily(problem, start, |problem| match start {
        None if !options.skip_presolve => solve_presolved(problem, options.method, &mut budget),
        _ => run(problem, start, options.method, &mut budget).0,
    })?;
    match budget.exhausted() {
        Some(reason) if options.optimal_only && solution.status != Status::Optimal => {
            Err(SolveError::Limit(budget.limit(reason)))
        }
        _ => Ok(solution),
    }
}

/// Solves the problem as it is, and returns the engine where it ended.
fn run(
    problem: &Problem,
    start: Option<&Basis>,
    method: Method,
    budget: &mut Budget,
) -> (Result<Solution, SolveError>, Engine) {
    let found = if start.is_none() { optimal_basis_from_dual(problem, method, budget) } else { None };
    let start = start.or(found.as_ref());
    let mut engine = Engine::new(problem, Scaling::suitable(problem), budget.clone());
    match start {
        Some(basis) => engine.set_basis(basis),
        None if method == Method::Primal => engine.crash(),
        None => {}
    }
    let algorithm = match method {
        Method::Auto if start.is_some() => engine.suitable_algorithm(),
        Method::Auto | Method::Dual => Algorithm::Dual,
        Method::Primal => Algorithm::Primal,
    };
    let result = settle(problem, &mut engine, algorithm);
    *budget = engine.budget.clone();
    (result, engine)
}

/// Solves the dual problem if its shape is far better. Only an optimum is of use: proofs are left to the problem itself.
fn optimal_basis_from_dual(problem: &Problem, method: Method, budget: &mut Budget) -> Option<Basis> {
    let dual = Dual::has_better_shape(problem).then(|| Dual::of(problem))??;
    let mut engine = Engine::new(&dual.problem, Scaling::suitable(&dual.problem), budget.clone());
    engine.is_dualized = true;
    let outcome = engine.optimize(if method == Method::Primal { Algorithm::Primal } else { Algorithm::Dual });
    *budget = engine.budget.clone();
    matches!(outcome, Outcome::Optimal).then(|| dual.primal_basis(&engine.basis()))
}

/// Solves the reduced problem and carries its answer back. Whatever does not then hold on the original, proofs of
/// infeasibility and unboundedness among it, is finished there from the basis that was reached.
fn solve_presolved(problem: &Problem, method: Method, budget: &mut Budget) -> Result<Solution, SolveError> {
    let (reduced, work) = presolve(problem);
    budget.work += work;
    let Some((reduced, postsolve)) = reduced else { return run(problem, None, method, budget).0 };
    let (result, mut engine) = run(&reduced, None, method, budget);
    let (status, values, duals) = match result {
        Ok(solution) => (Some(solution.status), solution.values, solution.duals),
        Err(limit @ SolveError::Limit(_)) => return Err(limit),
        Err(_) => (None, engine.column_values(), engine.row_duals()),
    };
    let (basis, reduced_costs) = (engine.basis(), verify::reduced_costs(&reduced, &duals));
    drop((engine, reduced));
    let point = Point { values, reduced_costs, duals, columns: basis.columns().to_vec(), rows: basis.rows().to_vec() };
    let Point { values, duals, columns, rows, .. } = postsolve.undo(point);
    let basis = Basis::new(columns, rows);
    if let Some(status) = status
        && let Ok((activities, objective)) = verify::feasible(problem, &values)
        && (status != Status::Optimal || verify::optimal(problem, &values, &duals).is_ok())
    {
        let (reduced_costs, iterations) = (verify::reduced_costs(problem, &duals), budget.iterations);
        return Ok(Solution {
            status,
            objective,
            values,
            activities,
            reduced_costs,
            duals,
            iterations,
            basis: Some(basis),
        });
    }
    run(problem, Some(&basis), Method::Auto, budget).0
}

/// Runs `engine`, which holds `problem`, until an answer passes its check. A failed attempt may replace the engine.
pub(crate) fn settle(problem: &Problem, engine: &mut Engine, mut algorithm: Algorithm) -> Result<Solution, SolveError> {
    let mut cause = Fault::new();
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
        match check(problem, engine, outcome) {
            Ok(answer) => return answer,
            Err(fault) => cause = fault,
        }
    }
    Err(SolveError::Numerical(NumericalFailure { cause, iterations: engine.budget.iterations }))
}

/// The answer that `outcome` stands for, if it holds on the original problem.
fn check(problem: &Problem, engine: &mut Engine, outcome: Outcome) -> Result<Result<Solution, SolveError>, Fault> {
    let (iterations, work) = (engine.budget.iterations, engine.budget.work);
    Ok(match outcome {
        Outcome::Optimal => {
            let solution = feasible_solution(problem, engine)?;
            verify::optimal(problem, &solution.values, &solution.duals)?;
            Ok(Solution { status: Status::Optimal, ..solution })
        }
        Outcome::Infeasible { farkas } => {
            Err(SolveError::Infeasible(Infeasible::new(verify::infeasible(problem, farkas)?, iterations, work)))
        }
        Outcome::Unbounded { ray } => {
            verify::feasible(problem, &engine.column_values())?;
            Err(SolveError::Unbounded(Unbounded { ray: verify::unbounded(problem, ray)?, iterations, work }))
        }
        Outcome::Limit(reason) => {
            feasible_solution(problem, engine).map_err(|_| SolveError::Limit(engine.budget.limit(reason)))
        }
        Outcome::Stalled => return Err("the simplex method makes no progress".into()),
    })
}

fn feasible_solution(problem: &Problem, engine: &mut Engine) -> Result<Solution, Fault> {
    let values = engine.column_values();
    let (activities, objective) = verify::feasible(problem, &values)?;
    let duals = engine.row_duals();
    Ok(Solution {
        status: Status::Feasible,
        objective,
        values,
        activities,
        reduced_costs: verify::reduced_costs(problem, &duals),
        duals,
        iterations: engine.budget.iterations,
        basis: Some(engine.basis()),
    })
}
