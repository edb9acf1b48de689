//! Sifting for a warm start: a very wide problem is solved on a working set of its columns (Bixby, Gregory, Lustig,
//! Marsten and Shanno, 1992).
//!
//! After a small change, loading and pricing every column costs far more than the few pivots. So the simplex method
//! gets the basis and the columns whose reduced costs are nearest to entering, and the others stay at zero. The check
//! of the answer on the whole problem then prices them all; if it fails, more columns join.

use super::simplex_driver::{Run, Simplex};
use crate::answer::{Claim, verify};
use crate::control::Budget;
use crate::simplex::Engine;
use crate::transform::Scaling;
use crate::{Basis, BasisStatus, Method, Problem, Solution, SolveError, Status};

/// A working set pays only with at least this many columns.
const LEAST_COLUMNS: usize = 5_000;
/// It also needs this many columns for each row.
const LEAST_WIDTH: usize = 20;
/// Each round takes in about this many columns for each row.
const INTAKE_PER_ROW: usize = 3;
/// The working set is given up once it holds more than one column in this many.
const LEAST_THINNING: usize = 4;
/// It is also given up after this many rounds of taking in columns.
const MOST_ROUNDS: usize = 5;
/// The cut-off for joining is estimated from about this many columns.
const SAMPLE: usize = 2_000;

/// Solves from `start`, on a working set for as long as that pays.
pub fn solve_warm(
    problem: &Problem,
    start: &Basis,
    method: Method,
    budget: &mut Budget,
) -> Result<Solution, SolveError> {
    if problem.num_columns() < LEAST_COLUMNS.max(LEAST_WIDTH * problem.num_rows()) {
        return Simplex::new(problem, Some(start), method, budget).run(budget).result;
    }
    let mut set = WorkingSet::new(problem, start);
    if let Some(answer) = set.solve(method, budget) {
        return answer;
    }
    Simplex::new(problem, Some(&Basis::new(set.columns, set.rows)), method, budget).run(budget).result
}

struct WorkingSet<'p> {
    problem: &'p Problem,
    /// In increasing order. Every other column rests on a bound of zero.
    members: Vec<usize>,
    /// The latest basis of the whole problem.
    columns: Vec<BasisStatus>,
    rows: Vec<BasisStatus>,
}

impl<'p> WorkingSet<'p> {
    fn new(problem: &'p Problem, start: &Basis) -> Self {
        let (lower, upper) = (problem.column_lower(), problem.column_upper());
        let mut columns = start.columns().to_vec();
        columns.resize(problem.num_columns(), BasisStatus::Free);
        let is_member = |&column: &usize| match columns[column] {
            BasisStatus::AtLower => lower[column] != 0.0,
            BasisStatus::AtUpper => upper[column] != 0.0,
            BasisStatus::Basic | BasisStatus::Free => true,
        };
        let members = (0..columns.len()).filter(is_member).collect();
        Self { problem, members, columns, rows: start.rows().to_vec() }
    }

    /// Nothing if the whole problem has to go on from the latest basis.
    fn solve(&mut self, method: Method, budget: &mut Budget) -> Option<Result<Solution, SolveError>> {
        let (part, basis) = self.part()?;
        let mut engine = Engine::new(&part, Scaling::suitable(&part), budget.clone());
        engine.hold(&basis);
        let mut duals = engine.row_duals();
        for _ in 0..MOST_ROUNDS {
            self.take_in(&verify::reduced_costs(self.problem, &duals));
            budget.work += 2 * (self.problem.num_nonzeros() + self.problem.num_columns()) as u64;
            let (part, basis) = self.part()?;
            let solution = match Simplex::new(&part, Some(&basis), method, budget).run(budget) {
                Run { result: Ok(solution), .. } => solution,
                Run { result: Err(limit @ SolveError::Limit(_)), .. } => return Some(Err(limit)),
                Run { last_vertex, .. } => {
                    self.adopt(&last_vertex?.2);
                    return None;
                }
            };
            self.adopt(solution.basis()?);
            if solution.status() != Status::Optimal {
                return None;
            }
            if let Some(whole) = self.widened(&solution) {
                return Some(Ok(whole));
            }
            duals = solution.duals().to_vec();
        }
        None
    }

    /// The problem and the basis over the members, unless they are too many.
    fn part(&self) -> Option<(Problem, Basis)> {
        let problem = self.problem;
        (LEAST_THINNING * self.members.len() <= problem.num_columns()).then_some(())?;
        let mut part = problem.submatrix(&(0..problem.num_rows()).collect::<Vec<_>>(), &self.members).ok()?;
        part.set_sense(problem.sense());
        part.set_offset(problem.offset());
        self.members
            .iter()
            .enumerate()
            .try_for_each(|(at, &column)| part.set_cost(at, problem.costs()[column]))
            .ok()?;
        let columns = self.members.iter().map(|&column| self.columns[column]).collect();
        Some((part, Basis::new(columns, self.rows.clone())))
    }

    fn adopt(&mut self, basis: &Basis) {
        self.members.iter().zip(basis.columns()).for_each(|(&column, &status)| self.columns[column] = status);
        basis.rows().clone_into(&mut self.rows);
    }

    /// Adds the columns that would improve the objective, and those that come nearest to it.
    fn take_in(&mut self, reduced_costs: &[f64]) {
        let (problem, sign) = (self.problem, self.problem.sense().sign());
        let (lower, upper, count) = (problem.column_lower(), problem.column_upper(), reduced_costs.len());
        let loss = |column: usize| match self.columns[column] {
            _ if lower[column] == upper[column] => f64::INFINITY,
            BasisStatus::AtUpper => -sign * reduced_costs[column],
            _ => sign * reduced_costs[column],
        };
        let mut sample: Vec<f64> = (0..count).step_by((count / SAMPLE) | 1).map(loss).collect();
        let rank = sample.len() * (1 + INTAKE_PER_ROW) * problem.num_rows() / count;
        let cutoff = sample.select_nth_unstable_by(rank, f64::total_cmp).1.clamp(0.0, f64::MAX);
        for column in 0..count {
            if loss(column) <= cutoff {
                self.members.push(column);
            }
        }
        self.members.sort();
        self.members.dedup();
    }

    /// The solution of the whole problem, if that of the members passes the check there.
    fn widened(&self, part: &Solution) -> Option<Solution> {
        let problem = self.problem;
        let mut values = vec![0.0; problem.num_columns()];
        self.members.iter().zip(part.values()).for_each(|(&column, &value)| values[column] = value);
        let claim = Claim::linear(Status::Optimal, values, part.duals().to_vec(), part.iterations());
        let whole = Solution::verified(problem, claim).ok()?;
        let mut columns = self.columns.clone();
        // A fixed column is given the side that its reduced cost calls for, as the simplex method does.
        for (column, status) in columns.iter_mut().enumerate() {
            if problem.column_lower()[column] == problem.column_upper()[column] && *status != BasisStatus::Basic {
                let would_rise = problem.sense().sign() * whole.reduced_costs()[column] < 0.0;
                *status = if would_rise { BasisStatus::AtUpper } else { BasisStatus::AtLower };
            }
        }
        Some(whole.with_basis(Basis::new(columns, self.rows.clone())))
    }
}
