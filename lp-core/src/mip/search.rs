//! Depth-first branch and bound.

use super::{End, Found, USUAL_GAP};
use crate::control::Measures;
use crate::simplex::Budget;
use crate::tolerance::INTEGRALITY;
use crate::{Incremental, LimitReason, Options, Problem, SolveError, Stage, verify};

struct Node {
    bound: f64,
    /// Columns with their new bounds.
    changes: Vec<(usize, f64, f64)>,
}

pub fn run(problem: &Problem, options: &Options, budget: &mut Budget) -> Found {
    let (sign, gap) = (problem.sense().sign(), options.mip_gap.unwrap_or(USUAL_GAP));
    let integers: Vec<usize> = (0..problem.num_columns()).filter(|&column| problem.is_integer(column)).collect();
    let rounded = |values: &[f64]| {
        let mut values = values.to_vec();
        integers.iter().for_each(|&column| values[column] = values[column].round() + 0.0);
        verify::feasible(problem, &values).ok().map(|(_, objective)| (sign * objective, values))
    };
    let mut best = options.initial_values.as_deref().and_then(rounded);
    let mut solver = Incremental::new(problem.relaxation());
    let mut open = vec![Node { bound: f64::NEG_INFINITY, changes: Vec::new() }];
    let (mut end, mut closed) = (End::Finished, f64::INFINITY);
    while let Some(node) = open.pop() {
        let cutoff = best.as_ref().map_or(f64::INFINITY, |(cost, _)| cost - gap * cost.abs());
        if node.bound >= cutoff {
            closed = closed.min(node.bound);
            continue;
        }
        let bound = open.iter().fold(closed.min(node.bound), |least, node| least.min(node.bound));
        budget.stage = Stage::BranchAndCut;
        let objective = best.as_ref().map(|(cost, _)| sign * cost);
        budget.record(Measures { objective, infeasibility: None, bound: bound.is_finite().then_some(sign * bound) });
        let at_node_limit = options.node_limit.is_some_and(|limit| budget.nodes >= limit);
        if let Some(reason) = budget.exhausted().or(at_node_limit.then_some(LimitReason::Nodes)) {
            (end, closed) = (End::Stopped(reason), bound);
            break;
        }
        budget.nodes += 1;
        let whole = integers.iter().map(|&at| (at, problem.column_lower()[at], problem.column_upper()[at]));
        for (column, lower, upper) in whole.chain(node.changes.iter().copied()) {
            let _ = solver.set_column_bounds(column, lower, upper);
        }
        let mut quiet = budget.unobserved();
        let result = solver.solve_within(&Options::new().threads(1).optimal_only(), &mut quiet);
        (budget.iterations, budget.work) = (quiet.iterations, quiet.work + problem.num_nonzeros() as u64 + 1);
        let solution = match result {
            Ok(solution) => solution,
            Err(SolveError::Infeasible(_)) => continue,
            Err(error) => {
                closed = bound;
                end = match error {
                    SolveError::Unbounded(_) => End::Unbounded,
                    SolveError::Limit(limit) => End::Stopped(limit.reason),
                    _ => End::Undecided,
                };
                break;
            }
        };
        let (bound, values) = (sign * solution.objective, solution.values);
        let distance = |column: usize| (values[column] - values[column].round()).abs();
        let column = integers.iter().copied().max_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        if distance(column) <= INTEGRALITY
            && let Some(found) = rounded(&values)
        {
            best = best.filter(|best| best.0 <= found.0).or(Some(found));
            continue;
        }
        let (value, now) = (values[column], solver.problem());
        let mut sides =
            [(now.column_lower()[column], value.floor()), (value.floor() + 1.0, now.column_upper()[column])];
        if value - value.floor() < 0.5 {
            sides.reverse();
        }
        open.extend(
            sides
                .map(|(lower, upper)| Node { bound, changes: [&node.changes[..], &[(column, lower, upper)]].concat() }),
        );
    }
    Found { end, values: best.map(|(_, values)| values), bound: sign * closed }
}
