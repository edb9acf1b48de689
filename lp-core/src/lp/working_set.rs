//! Sifting: a very wide problem is solved on a working set of its columns (Bixby, Gregory, Lustig, Marsten and Shanno,
//! 1992).
//!
//! A pivot row of such a problem has entries in a large share of all columns, so a pivot costs hundreds of times what
//! it does among the few that matter. The simplex method thus gets the basis and, for each row, the columns whose
//! reduced costs are nearest to entering. The others stay at zero. The check of the answer on the whole problem then
//! prices them all; if it fails, more columns join.
//!
//! A working set may be unable to meet the rows. So each side of each row gets a dear *elastic* column, whose price
//! draws in the columns that would help.

use super::simplex_driver::{Run, Simplex};
use crate::answer::{Claim, verify};
use crate::control::{Budget, Random};
use crate::linalg::leaders::Leaders;
use crate::simplex::Engine;
use crate::transform::Scaling;
use crate::{Basis, BasisStatus, Method, Problem, Solution, SolveError, Status};

/// A working set pays only with at least this many columns, and so many for each row.
const LEAST_WARM: (usize, usize) = (5_000, 20);
/// The same for a solve from nothing, which takes more rounds.
const LEAST_COLD: (usize, usize) = (50_000, 50);
/// Each round takes in this many columns for each row.
const INTAKE: usize = 6;
/// The working set is given up once it holds more than one column in this many.
const LEAST_THINNING: usize = 4;
/// It is also given up after this many rounds.
const MOST_ROUNDS: usize = 30;
/// An elastic column costs this many times what the dearest column would for the same effect on its row.
const ELASTIC_COST: f64 = 100.0;

fn is_wide(problem: &Problem, (columns, width): (usize, usize)) -> bool {
    problem.num_columns() >= columns.max(width * problem.num_rows())
}

/// Solves from `start`, on a working set for as long as that pays.
pub fn solve_warm(problem: &Problem, start: &Basis, method: Method, budget: &mut Budget) -> Run {
    match is_wide(problem, LEAST_WARM) {
        true => WorkingSet::new(problem, start).run(method, budget),
        false => Simplex::new(problem, Some(start), method, budget).run(budget),
    }
}

/// Solves from nothing, if the problem is so wide that a working set pays.
pub fn solve_cold(problem: &Problem, method: Method, budget: &mut Budget) -> Option<Run> {
    let mut set = is_wide(problem, LEAST_COLD).then(|| WorkingSet::new(problem, &Basis::default()))?;
    // The cheapest columns of all rows may be much alike. A sample of the others gives duals that suit them all.
    let mut random = Random::default();
    set.members.extend((0..INTAKE * problem.num_rows()).map(|_| random.below(problem.num_columns())));
    set.members.sort_unstable();
    set.members.dedup();
    set.is_thin().then(|| set.run(method, budget))
}

/// A column with one entry, which lets a row pass one of its bounds.
struct Elastic {
    row: usize,
    entry: f64,
    cost: f64,
    status: BasisStatus,
}

struct WorkingSet<'p> {
    problem: &'p Problem,
    /// In increasing order. Every other column rests on a bound of zero.
    members: Vec<usize>,
    /// The latest basis of the whole problem and the elastic columns.
    columns: Vec<BasisStatus>,
    rows: Vec<BasisStatus>,
    elastics: Vec<Elastic>,
}

impl<'p> WorkingSet<'p> {
    fn new(problem: &'p Problem, start: &Basis) -> Self {
        let (lower, upper) = (problem.column_lower(), problem.column_upper());
        let (mut columns, mut rows) = (start.columns().to_vec(), start.rows().to_vec());
        let unlisted = lower.get(columns.len()..).unwrap_or_default();
        columns
            .extend(unlisted.iter().map(|lower| if *lower == 0.0 { BasisStatus::AtLower } else { BasisStatus::Free }));
        columns.truncate(problem.num_columns());
        rows.resize(problem.num_rows(), BasisStatus::Basic);
        let is_member = |&column: &usize| match columns[column] {
            BasisStatus::AtLower => lower[column] != 0.0,
            BasisStatus::AtUpper => upper[column] != 0.0,
            BasisStatus::Basic | BasisStatus::Free => true,
        };
        let members = (0..columns.len()).filter(is_member).collect();
        Self { problem, members, columns, rows, elastics: Vec::new() }
    }

    fn is_thin(&self) -> bool {
        LEAST_THINNING * self.members.len() <= self.problem.num_columns()
    }

    fn run(mut self, method: Method, budget: &mut Budget) -> Run {
        if let Some(result) = self.solve(method, budget) {
            return Run { result, last_vertex: None };
        }
        let rows = self.whole_rows();
        Simplex::new(self.problem, Some(&Basis::new(self.columns, rows)), method, budget).run(budget)
    }

    /// Nothing if the whole problem has to go on from the latest basis.
    fn solve(&mut self, method: Method, budget: &mut Budget) -> Option<Result<Solution, SolveError>> {
        let (part, basis) = self.part()?;
        let mut engine = Engine::new(&part, Scaling::suitable(&part), budget.clone());
        engine.hold(&basis);
        let mut duals = engine.row_duals();
        for round in 0..MOST_ROUNDS {
            let can_improve = self.take_in(&duals);
            budget.work += 3 * (self.problem.num_nonzeros() + self.problem.num_columns()) as u64;
            if round == 0 {
                self.add_elastics(&duals);
            } else if !can_improve {
                return None;
            }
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

    /// They cost more than the `duals` offer, so that they leave a warm start as it is.
    fn add_elastics(&mut self, duals: &[f64]) {
        let (problem, mut entries) = (self.problem, vec![0.0_f64; duals.len()]);
        for (row, value) in self.members.iter().flat_map(|column| problem.entries(*column)) {
            entries[row] = entries[row].max(value.abs());
        }
        let dearest = self.members.iter().map(|column| problem.costs()[*column].abs()).fold(0.0, f64::max);
        for (row, (&size, dual)) in entries.iter().zip(duals).enumerate().filter(|(_, (size, _))| **size > 0.0) {
            let cost = ELASTIC_COST * if dearest > 0.0 { dearest.max(size * dual.abs()) } else { 1.0 };
            for (bound, entry) in [(problem.row_lower()[row], size), (problem.row_upper()[row], -size)] {
                let (cost, status) = (problem.sense().sign() * cost, BasisStatus::AtLower);
                self.elastics.extend((bound.is_finite() && cost.is_finite()).then_some(Elastic {
                    row,
                    entry,
                    cost,
                    status,
                }));
            }
        }
    }

    /// The problem and the basis over the members and the elastic columns, unless the members are too many.
    fn part(&self) -> Option<(Problem, Basis)> {
        let problem = self.problem;
        self.is_thin().then_some(())?;
        let mut parts = problem.part(&(0..problem.num_rows()).collect::<Vec<_>>(), &self.members);
        for &Elastic { row, entry, cost, .. } in &self.elastics {
            parts.costs.push(cost);
            parts.column_lower.push(0.0);
            parts.column_upper.push(f64::INFINITY);
            parts.row_indices.push(row as u32);
            parts.values.push(entry);
            parts.column_starts.push(parts.values.len() as u32);
        }
        let columns = self.members.iter().map(|&column| self.columns[column]);
        let columns = columns.chain(self.elastics.iter().map(|elastic| elastic.status)).collect();
        Some((Problem::from_parts(parts).ok()?, Basis::new(columns, self.rows.clone())))
    }

    fn adopt(&mut self, basis: &Basis) {
        let (members, elastics) = basis.columns().split_at(self.members.len());
        self.members.iter().zip(members).for_each(|(&column, &status)| self.columns[column] = status);
        self.elastics.iter_mut().zip(elastics).for_each(|(elastic, &status)| elastic.status = status);
        basis.rows().clone_into(&mut self.rows);
    }

    /// The rows of the latest basis, with each standing in for its elastic columns.
    fn whole_rows(&self) -> Vec<BasisStatus> {
        let mut rows = self.rows.clone();
        let basic = self.elastics.iter().filter(|elastic| elastic.status == BasisStatus::Basic);
        basic.for_each(|elastic| rows[elastic.row] = BasisStatus::Basic);
        rows
    }

    /// Adds the columns of each row that come nearest to improving the objective. Tells whether any would.
    fn take_in(&mut self, duals: &[f64]) -> bool {
        let (problem, sign) = (self.problem, self.problem.sense().sign());
        let (lower, upper) = (problem.column_lower(), problem.column_upper());
        let mut losses = verify::reduced_costs(problem, duals);
        self.members.iter().for_each(|column| losses[*column] = f64::NAN);
        let (mut leaders, mut can_improve) = (Leaders::new(duals.len(), INTAKE, f64::MAX), false);
        for (column, loss) in losses.into_iter().enumerate().filter(|(column, _)| lower[*column] < upper[*column]) {
            let loss = -self.columns[column].direction() * sign * loss;
            can_improve |= loss < 0.0;
            problem.entries(column).for_each(|(row, _)| leaders.offer(row, loss, column));
            if loss < 0.0 && problem.entries(column).next().is_none() {
                self.members.push(column);
            }
        }
        self.members.extend(leaders.into_entries().into_iter().map(|(_, column)| column as usize));
        self.members.sort_unstable();
        self.members.dedup();
        can_improve
    }

    /// The solution of the whole problem, if that of the members passes the check there.
    fn widened(&self, part: &Solution) -> Option<Solution> {
        let problem = self.problem;
        // The duals of a basis with an elastic column are no prices of the problem's own.
        self.elastics.iter().all(|elastic| elastic.status != BasisStatus::Basic).then_some(())?;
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
