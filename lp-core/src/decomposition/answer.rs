//! Puts the ranks' shares of an answer together, and checks it on the original problem.

use std::borrow::Cow;
use std::ops::Range;

use super::{Context, Ending, LINKING, Stop};
use crate::answer::verify::Fault;
use crate::answer::{Claim, Verified, Verifier};
use crate::control::Budget;
use crate::{Infeasible, InvalidProblem, Parts, Problem, Sense, Solution, SolveError, Status};

pub fn checked(context: &Context, ending: Ending, budget: &Budget) -> Result<Solution, SolveError> {
    let (team, iterations, work) = (&context.team, budget.iterations, budget.work);
    let spread = SpreadProblem { context, budget };
    match ending {
        Ending::Infeasible(None) => Err(SolveError::Infeasible(Infeasible::searched(0, iterations, work))),
        Ending::Infeasible(Some(farkas)) => {
            let farkas = team.sum(farkas, budget)?;
            let problem = with_entries(context, |row, _| farkas[row] != 0.0, budget)?;
            Err(SolveError::infeasible(&problem, farkas, iterations, work).map_err(|it| spread.failure(it))?)
        }
        Ending::Unbounded(ray) => {
            let ray = team.sum(ray, budget)?;
            let problem = with_entries(context, |_, column| ray[column] != 0.0, budget)?;
            Err(SolveError::unbounded(&problem, ray, iterations, work).map_err(|it| spread.failure(it))?)
        }
        Ending::Point { values, mut duals, bound, stop } => {
            let (is_linear, sign) = (!context.problem.has_integers(), context.problem.sense().sign());
            duals.iter_mut().for_each(|dual| *dual *= sign);
            let (values, duals) = (team.sum(values, budget)?, team.sum(duals, budget)?);
            let status = if stop == Stop::Converged { Status::Optimal } else { Status::Feasible };
            let bound = (!is_linear || stop != Stop::Converged).then_some(sign * bound);
            let claim = Claim { status, values, duals: is_linear.then_some(duals), bound, iterations, nodes: 0 };
            Solution::verified(&spread, claim)
        }
    }
}

/// The problem, of which each rank may hold the entries of its own blocks only. All ranks verify a claim together.
struct SpreadProblem<'s> {
    context: &'s Context<'s>,
    budget: &'s Budget,
}

impl SpreadProblem<'_> {
    fn failure(&self, fault: Fault) -> SolveError {
        SolveError::numerical(format!("{fault}; solving the problem whole may succeed"), self.budget.iterations)
    }

    /// Sums the ranks' shares of the activities and the reduced costs.
    fn totals(&self, Claim { values, duals, .. }: &Claim) -> Result<Verified, SolveError> {
        let (Context { problem, team, .. }, budget) = (self.context, self.budget);
        let (mut activities, mut dual_sums) = (vec![0.0; problem.num_rows()], vec![0.0; problem.num_columns()]);
        for (row, column, value) in self.context.own_entries() {
            activities[row] += value * values[column];
            dual_sums[column] += duals.as_ref().map_or(0.0, |duals| value * duals[row]);
        }
        let (activities, dual_sums) = (team.sum(activities, budget)?, team.sum(dual_sums, budget)?);
        let reduced_costs = problem.costs().iter().zip(dual_sums).map(|(cost, dual_sum)| cost - dual_sum).collect();
        let cost: f64 = problem.costs().iter().zip(values).map(|(cost, value)| cost * value).sum();
        Ok(Verified { objective: problem.offset() + cost, activities, reduced_costs })
    }
}

impl Verifier for SpreadProblem<'_> {
    type Error = SolveError;

    fn sense(&self) -> Sense {
        self.context.problem.sense()
    }

    fn verify(&self, claim: &Claim) -> Result<Verified, SolveError> {
        /// A rank checks its own blocks in so many slices, so that the copies stay small.
        const SLICES: usize = 8;
        let Context { problem, team, blocks, .. } = self.context;
        if team.is_alone() {
            return problem.verify(claim).map_err(|fault| self.failure(fault));
        }
        let (mut totals, own) = (self.totals(claim)?, team.rank.blocks(blocks.count));
        let start = |slice: usize| own.start + slice * own.len() / SLICES;
        let checked = (0..SLICES).try_for_each(|at| check_part(self.context, claim, &totals, start(at)..start(at + 1)));
        team.agree(checked.map_err(|fault| self.failure(fault)), self.budget)?;
        if claim.duals.is_none() {
            totals.reduced_costs.clear();
        }
        Ok(totals)
    }
}

/// Checks some blocks and the linking part, with the other blocks' terms moved into its limits and costs.
/// The conditions of an optimum are separable, so if all such parts meet them, the whole problem does.
fn check_part(context: &Context, claim: &Claim, totals: &Verified, wanted: Range<usize>) -> Result<(), Fault> {
    let own = |blocks: &[u32]| -> Vec<usize> {
        (0..blocks.len()).filter(|at| blocks[*at] == LINKING || wanted.contains(&(blocks[*at] as usize))).collect()
    };
    let (rows, columns) = (own(&context.blocks.rows), own(&context.blocks.columns));
    let pick = |all: &[f64], wanted: &[usize]| wanted.iter().map(|at| all[*at]).collect::<Vec<_>>();
    let (values, duals) = (pick(&claim.values, &columns), claim.duals.as_ref().map(|duals| pick(duals, &rows)));
    let condense = || {
        let mut part = context.problem.submatrix(&rows, &columns)?;
        let (mut foreign, mut offset) = (pick(&totals.activities, &rows), totals.objective);
        for (place, &column) in columns.iter().enumerate() {
            part.entries(place).for_each(|(row, value)| foreign[row] -= value * values[place]);
            let dual_sum: f64 = duals.iter().flat_map(|y| part.entries(place).map(|(row, value)| value * y[row])).sum();
            let is_linking = context.blocks.columns[column] == LINKING;
            let cost =
                if is_linking { totals.reduced_costs[column] + dual_sum } else { context.problem.costs()[column] };
            part.set_cost(place, cost)?;
            part.set_integer(place, context.problem.is_integer(column))?;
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
    let part = condense().map_err(|fault: InvalidProblem| fault.to_string())?;
    part.verify(&Claim { values, duals, ..*claim }).map(drop)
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
