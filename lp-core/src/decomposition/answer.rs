//! Puts the ranks' shares of an answer together, and checks it on the original problem.

use std::borrow::Cow;
use std::ops::Range;

use super::{Context, Ending, LINKING, Stop, failure};
use crate::answer::verify::{self, Fault};
use crate::control::Budget;
use crate::diagnosis::part_of;
use crate::{Infeasible, Parts, Problem, Solution, SolveError, Status, Unbounded};

pub fn checked(context: &Context, ending: Ending, budget: &Budget) -> Result<Solution, SolveError> {
    let (team, iterations, work) = (&context.team, budget.iterations, budget.work);
    let fail = |fault: Fault| failure(format!("{fault}; solving the problem whole may succeed"), budget);
    match ending {
        Ending::Infeasible(None) => Err(SolveError::Infeasible(Infeasible::searched(0, iterations, work))),
        Ending::Infeasible(Some(farkas)) => {
            let farkas = team.sum(farkas, budget)?;
            let problem = with_entries(context, |row, _| farkas[row] != 0.0, budget)?;
            Err(SolveError::Infeasible(Infeasible::new(
                verify::infeasible(&problem, farkas).map_err(fail)?,
                iterations,
                work,
            )))
        }
        Ending::Unbounded(ray) => {
            let ray = team.sum(ray, budget)?;
            let problem = with_entries(context, |_, column| ray[column] != 0.0, budget)?;
            Err(SolveError::Unbounded(Unbounded {
                ray: verify::unbounded(&problem, ray).map_err(fail)?,
                iterations,
                work,
            }))
        }
        Ending::Point { values, mut duals, bound, stop } => {
            let (problem, sign) = (context.problem, context.problem.sense().sign());
            duals.iter_mut().for_each(|dual| *dual *= sign);
            let mut solution = assemble(context, team.sum(values, budget)?, team.sum(duals, budget)?, budget)?;
            let proves_optimum = stop == Stop::Converged && !problem.has_integers();
            team.agree(check(context, &solution, proves_optimum).map_err(fail), budget)?;
            solution.status = if stop == Stop::Converged { Status::Optimal } else { Status::Feasible };
            solution.bound =
                if proves_optimum { solution.objective } else { sign * bound.min(sign * solution.objective) };
            if problem.has_integers() {
                (solution.duals, solution.reduced_costs) = (Vec::new(), Vec::new());
            }
            Ok(solution)
        }
    }
}

fn assemble(context: &Context, values: Vec<f64>, duals: Vec<f64>, budget: &Budget) -> Result<Solution, SolveError> {
    let problem = context.problem;
    let (mut activities, mut prices) = (vec![0.0; problem.num_rows()], vec![0.0; problem.num_columns()]);
    for (row, column, value) in context.own_entries() {
        activities[row] += value * values[column];
        prices[column] += value * duals[row];
    }
    let (activities, mut reduced_costs) = (context.team.sum(activities, budget)?, context.team.sum(prices, budget)?);
    reduced_costs.iter_mut().zip(problem.costs()).for_each(|(price, cost)| *price = cost - *price);
    let objective =
        problem.offset() + problem.costs().iter().zip(&values).map(|(cost, value)| cost * value).sum::<f64>();
    let (status, iterations) = (Status::Feasible, budget.iterations);
    Ok(Solution {
        status,
        objective,
        bound: objective,
        nodes: 0,
        values,
        activities,
        duals,
        reduced_costs,
        iterations,
        basis: None,
        partition: None,
    })
}

fn holds(problem: &Problem, values: &[f64], duals: &[f64], with_duals: bool) -> Result<(), Fault> {
    verify::feasible(problem, values)?;
    if with_duals { verify::optimal(problem, values, duals).map(drop) } else { Ok(()) }
}

/// A rank checks its own blocks, a few at a time so that the copies stay small.
fn check(context: &Context, solution: &Solution, with_duals: bool) -> Result<(), Fault> {
    const SLICES: usize = 8;
    if context.team.is_alone() {
        return holds(context.problem, &solution.values, &solution.duals, with_duals);
    }
    let own = context.team.rank.blocks(context.blocks.count);
    let start = |slice: usize| own.start + slice * own.len() / SLICES;
    (0..SLICES).try_for_each(|slice| check_part(context, solution, start(slice)..start(slice + 1), with_duals))
}

/// Checks some blocks and the linking part, with the other blocks' terms moved into its limits and costs.
/// The conditions of an optimum are separable, so if all such parts meet them, the whole problem does.
fn check_part(context: &Context, solution: &Solution, wanted: Range<usize>, with_duals: bool) -> Result<(), Fault> {
    let own = |blocks: &[u32]| -> Vec<usize> {
        (0..blocks.len()).filter(|at| blocks[*at] == LINKING || wanted.contains(&(blocks[*at] as usize))).collect()
    };
    let (rows, columns) = (own(&context.blocks.rows), own(&context.blocks.columns));
    let pick = |all: &[f64], wanted: &[usize]| wanted.iter().map(|at| all[*at]).collect::<Vec<_>>();
    let (values, duals) = (pick(&solution.values, &columns), pick(&solution.duals, &rows));
    let condense = || {
        let mut part = part_of(context.problem, &rows, &columns)?;
        let (mut foreign, mut offset) = (pick(&solution.activities, &rows), solution.objective);
        for (place, &column) in columns.iter().enumerate() {
            part.entries(place).for_each(|(row, value)| foreign[row] -= value * values[place]);
            let price: f64 = part.entries(place).map(|(row, value)| value * duals[row]).sum();
            let is_linking = context.blocks.columns[column] == LINKING;
            let cost =
                if is_linking { solution.reduced_costs[column] + price } else { context.problem.costs()[column] };
            part.set_cost(place, cost)?;
            offset -= cost * values[place];
        }
        for (place, _) in rows.iter().enumerate().filter(|(_, row)| context.blocks.rows[**row] == LINKING) {
            part.set_row_bounds(
                place,
                part.row_lower()[place] - foreign[place],
                part.row_upper()[place] - foreign[place],
            )?;
        }
        part.set_sense(context.problem.sense());
        part.set_offset(offset);
        Ok(part)
    };
    holds(&condense().map_err(|fault: crate::InvalidProblem| fault.to_string())?, &values, &duals, with_duals)
}

/// The problem with at least the entries that a certificate touches, from whichever rank has them.
fn with_entries<'c>(
    context: &Context<'c>,
    is_touched: impl Fn(usize, usize) -> bool,
    budget: &Budget,
) -> Result<Cow<'c, Problem>, SolveError> {
    let problem = context.problem;
    if context.team.is_alone() {
        return Ok(Cow::Borrowed(problem));
    }
    let own = context.own_entries().filter(|(row, column, _)| is_touched(*row, *column));
    let mut all = context
        .team
        .exchange(Ok(own.flat_map(|(row, column, value)| [column as f64, row as f64, value]).collect()), budget)?;
    let entries = all.as_chunks_mut::<3>().0;
    entries.sort_by_key(|[column, row, _]| (*column as u32, *row as u32));
    let start = |column: usize| entries.partition_point(|entry| (entry[0] as usize) < column) as u32;
    Ok(Cow::Owned(Problem::from_parts(Parts {
        sense: problem.sense(),
        costs: problem.costs().to_vec(),
        column_lower: problem.column_lower().to_vec(),
        column_upper: problem.column_upper().to_vec(),
        row_lower: problem.row_lower().to_vec(),
        row_upper: problem.row_upper().to_vec(),
        column_starts: (0..=problem.num_columns()).map(start).collect(),
        row_indices: entries.iter().map(|entry| entry[1] as u32).collect(),
        values: entries.iter().map(|entry| entry[2]).collect(),
        ..Parts::default()
    })?))
}
