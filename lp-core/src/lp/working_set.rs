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
/// A round that takes this many iterations for each member has stalled, as it may when the costs are far apart.
const STALLED: u64 = 5;
/// An elastic column costs this many times what the dearest column would for the same effect on its row.
const ELASTIC_COST: f64 = 100.0;

fn is_wide(problem: &Problem, (columns, width): (usize, usize)) -> bool {
    problem.num_columns() >= columns.max(width * problem.num_rows())
}

/// A simplex method, on a working set for as long as that pays. After a limit it can go on.
pub struct Sifting<'p> {
    problem: &'p Problem,
    start: Option<&'p Basis>,
    method: Method,
    set: Option<WorkingSet<'p>>,
    whole: Option<Simplex<'p>>,
}

impl<'p> Sifting<'p> {
    pub fn new(problem: &'p Problem, start: Option<&'p Basis>, method: Method) -> Self {
        let set = match start {
            Some(basis) => is_wide(problem, LEAST_WARM).then(|| WorkingSet::new(problem, basis)),
            None => is_wide(problem, LEAST_COLD).then(|| WorkingSet::sampled(problem)).filter(WorkingSet::is_thin),
        };
        Self { problem, start, method, set, whole: None }
    }

    /// Whether it has a basis or a working set, with which it is likely to be far quicker than the plain method.
    pub fn has_head_start(&self) -> bool {
        self.start.is_some() || self.set.is_some()
    }

    pub fn run(&mut self, budget: &mut Budget) -> Run {
        let Self { problem, start, method, .. } = *self;
        let Some(set) = &mut self.set else {
            return self.whole.get_or_insert_with(|| Simplex::new(problem, start, method, budget)).run(budget);
        };
        if let Some(result) = set.solve(method, budget) {
            return Run { result, last_vertex: None };
        }
        let basis = self.set.take().map(WorkingSet::into_basis);
        let run = self.whole.insert(Simplex::new(problem, basis.as_ref(), method, budget)).run(budget);
        if !run.has_failed() {
            return run;
        }
        // The dear elastic columns may have led to a basis that is beyond the method's precision.
        self.whole.insert(Simplex::new(problem, start, method, budget)).run(budget)
    }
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

    /// The cheapest columns of all rows may be much alike. A sample of the others gives duals that suit them all.
    fn sampled(problem: &'p Problem) -> Self {
        let (mut set, mut random) = (Self::new(problem, &Basis::default()), Random::default());
        set.members.extend((0..INTAKE * problem.num_rows()).map(|_| random.below(problem.num_columns())));
        set.members.sort_unstable();
        set.members.dedup();
        set
    }

    fn is_thin(&self) -> bool {
        LEAST_THINNING * self.members.len() <= self.problem.num_columns()
    }

    fn into_basis(mut self) -> Basis {
        self.drop_elastics();
        Basis::new(self.columns, self.rows)
    }

    /// Nothing if the whole problem has to go on from the latest basis.
    fn solve(&mut self, method: Method, budget: &mut Budget) -> Option<Result<Solution, SolveError>> {
        self.drop_elastics();
        let (part, basis) = self.part()?;
        let mut engine = Engine::new(&part, Scaling::suitable(&part), budget.clone());
        engine.hold(&basis);
        let (mut duals, mut has_lost_elastics) = (engine.row_duals(), false);
        for round in 0..MOST_ROUNDS {
            let can_improve = self.take_in(&duals);
            budget.work += 3 * (self.problem.num_nonzeros() + self.problem.num_columns()) as u64;
            if round == 0 {
                self.add_elastics(&duals);
            } else if !can_improve && !has_lost_elastics {
                return None;
            }
            let (part, basis) = self.part()?;
            let was_on_relaxation = budget.is_on_relaxation;
            budget.is_on_relaxation |= !self.elastics.is_empty();
            let most = STALLED * part.num_columns() as u64;
            let run = budget.capped(most, |budget| Simplex::new(&part, Some(&basis), method, budget).run(budget));
            budget.is_on_relaxation = was_on_relaxation;
            let solution = match run {
                run if run.is_cut_short() && budget.exhausted().is_none() => return None,
                Run { result: Ok(solution), .. } => solution,
                Run { result: Err(limit @ SolveError::Limit(_)), .. } => return Some(Err(limit)),
                Run { last_vertex, .. } => {
                    self.adopt(&last_vertex?.2);
                    return None;
                }
            };
            self.adopt(solution.basis()?);
            let (values, elastic_values) = solution.values().split_at(self.members.len());
            if let Some(whole) = self.widened(values, &solution) {
                return Some(Ok(whole));
            } else if solution.status() != Status::Optimal {
                return Some(Err(SolveError::Limit(budget.limit(budget.exhausted()?))));
            }
            // Once the members can meet the rows they always can, since none leaves.
            has_lost_elastics = !self.elastics.is_empty() && elastic_values.iter().all(|value| *value <= 0.0);
            if has_lost_elastics {
                self.drop_elastics();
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

    /// A row takes the place of its elastic columns in the basis.
    fn drop_elastics(&mut self) {
        let basic = self.elastics.drain(..).filter(|elastic| elastic.status == BasisStatus::Basic);
        basic.for_each(|elastic| self.rows[elastic.row] = BasisStatus::Basic);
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
    fn widened(&self, member_values: &[f64], part: &Solution) -> Option<Solution> {
        let problem = self.problem;
        // The duals of a basis with an elastic column are no prices of the problem's own.
        self.elastics.iter().all(|elastic| elastic.status != BasisStatus::Basic).then_some(())?;
        let mut values = vec![0.0; problem.num_columns()];
        self.members.iter().zip(member_values).for_each(|(&column, &value)| values[column] = value);
        let claim = Claim::linear(part.status(), values, part.duals().to_vec(), part.iterations());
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
