//! The linear relaxation with its cuts, kept in one simplex engine from node to node.
//!
//! No node is dropped as infeasible on the engine's word: its multipliers are summed on the unscaled rows, and the sum
//! must fail within the node's bounds. If it does not, the node is solved afresh with all the checks of a linear solve.

use std::collections::HashMap;
use std::rc::Rc;

use super::domain::{Domain, side_of};
use super::model::{Model, Row, Terms};
use super::sum::SparseSum;
use super::{End, solve_linear};
use crate::remote::has_remote_bounds;
use crate::simplex::{Algorithm, Budget, Engine, Goal, Reoptimized, Scaling, Snapshot};
use crate::tolerance::{CUT_RANGE, INTEGER_FEASIBILITY, REMOTE_BOUND, ROUNDING, SEARCH_ROUNDING};
use crate::{Problem, Solution, SolveError};

/// `terms <= limit`, which every better solution meets and no point of the node does.
pub struct Proof {
    pub terms: Terms,
    pub limit: f64,
}

/// What a solve found. A cost is the objective as one to minimise, with its constant.
pub enum Relaxed {
    /// An optimum below the cutoff; after a trial, only nearly one.
    Optimal(f64),
    /// There is no better solution within the bounds.
    Empty(Option<Proof>),
    /// A trial ended at this estimate, or rounding errors defeated the solve.
    Unfinished(f64),
}

struct Cut {
    row: Rc<Row>,
    /// For how many solves in a row it has been slack.
    age: u32,
}

/// A basis at two bits a variable, with the cuts that are tight in it.
pub struct SavedBasis {
    places: Box<[u8]>,
    tight_cuts: Box<[Rc<Row>]>,
}

impl SavedBasis {
    pub fn bytes(&self) -> usize {
        self.places.len() + size_of_val(&*self.tight_cuts)
    }
}

pub struct Relaxation<'m> {
    model: &'m Model,
    pub engine: Engine,
    cuts: Vec<Cut>,
    is_cold: bool,
    has_remote_bounds: bool,
    /// The engine's count of work when it was last passed on.
    counted: u64,
    /// The last optimum, if the engine could not find it.
    rescued: Option<Solution>,
    snapshot: Snapshot,
    sum: SparseSum,
}

/// Resting on a remote bound would swamp all other values, so the engine does not get those.
fn near((lower, upper): (f64, f64)) -> (f64, f64) {
    (
        if lower <= -REMOTE_BOUND { f64::NEG_INFINITY } else { lower },
        if upper >= REMOTE_BOUND { f64::INFINITY } else { upper },
    )
}

impl<'m> Relaxation<'m> {
    /// `model` must have been made from `problem`.
    pub fn new(model: &'m Model, problem: &Problem, budget: &Budget) -> Self {
        let engine = Engine::new(problem, Scaling::suitable(problem), budget.unobserved());
        let sum = SparseSum::new(model.costs.len());
        Self {
            model,
            engine,
            cuts: Vec::new(),
            is_cold: true,
            has_remote_bounds: has_remote_bounds(problem),
            counted: budget.work,
            rescued: None,
            snapshot: Snapshot::default(),
            sum,
        }
    }

    /// The model's rows, then the cuts.
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.model.rows.iter().chain(self.cuts.iter().map(|cut| &*cut.row))
    }

    pub fn row(&self, index: usize) -> &Row {
        self.model.rows.get(index).unwrap_or_else(|| &self.cuts[index - self.model.rows.len()].row)
    }

    /// Whether the engine's basis is that of the last optimum.
    pub fn has_tableau(&self) -> bool {
        self.rescued.is_none()
    }

    /// The value of each column at the last optimum, and then the activity of each row.
    pub fn point(&self) -> Vec<f64> {
        self.rescued.as_ref().map_or_else(|| self.engine.point(), |it| [it.values(), it.activities()].concat())
    }

    pub fn reduced_cost(&self, column: usize) -> f64 {
        if self.has_tableau() { self.engine.reduced_cost(column) } else { 0.0 }
    }

    /// Starts from the basis of a solution that was found elsewhere.
    pub fn start_from(&mut self, solution: &Solution) {
        solution.basis().into_iter().for_each(|basis| self.engine.set_basis(basis));
    }

    /// Solves within the bounds of `domain`. A `trial` has a limit on its iterations, and is never rescued.
    pub fn solve(
        &mut self,
        domain: &Domain,
        cutoff: f64,
        trial: Option<u64>,
        budget: &mut Budget,
    ) -> Result<Relaxed, End> {
        self.rescued = None;
        budget.work += self.engine.budget.work.saturating_sub(self.counted);
        self.engine.budget.catch_up(budget);
        self.engine.load_column_bounds(domain.bounds_to_keep(self.model).map(near));
        let relaxed = self.run(domain, cutoff, trial);
        budget.catch_up(&self.engine.budget);
        self.counted = budget.work;
        match relaxed? {
            Some(relaxed) => Ok(relaxed),
            None if trial.is_some() => Ok(Relaxed::Unfinished(f64::NEG_INFINITY)),
            None => self.rescue(domain, cutoff, budget),
        }
    }

    fn run(&mut self, domain: &Domain, cutoff: f64, trial: Option<u64>) -> Result<Option<Relaxed>, End> {
        let (offset, is_cold) = (self.model.offset, std::mem::take(&mut self.is_cold));
        for attempt in usize::from(is_cold)..2 {
            let end = match (attempt, trial) {
                (0, _) => self.engine.reoptimize(Goal { cutoff: cutoff - offset, trial }),
                (_, Some(_)) => return Ok(Some(Relaxed::Unfinished(self.engine.cost() + offset))),
                (_, None) => self.engine.optimize_fully(Algorithm::Dual),
            };
            let proof = match end {
                Reoptimized::Optimal => {
                    let cost = self.engine.cost() + offset;
                    if cost <= cutoff {
                        return Ok((!self.misses_remote_bound(domain)).then_some(Relaxed::Optimal(cost)));
                    }
                    let multipliers = self.engine.dual_multipliers();
                    match self.prove(&multipliers, Some(cutoff), domain) {
                        None if trial.is_none() => return Ok(Some(Relaxed::Empty(None))),
                        proof => proof,
                    }
                }
                Reoptimized::Infeasible(multipliers) => self.prove(&multipliers, None, domain),
                Reoptimized::AboveCutoff(multipliers) => self.prove(&multipliers, Some(cutoff), domain),
                Reoptimized::Unfinished => None,
                Reoptimized::Limit(reason) => return Err(End::Stopped(reason)),
                Reoptimized::Failed => break,
            };
            if proof.is_some() {
                return Ok(Some(Relaxed::Empty(proof)));
            }
        }
        Ok(None)
    }

    fn misses_remote_bound(&self, domain: &Domain) -> bool {
        let misses = |(value, (lower, upper)): (f64, (f64, f64))| {
            value.abs() >= REMOTE_BOUND && !(lower..=upper).contains(&value)
        };
        self.has_remote_bounds && self.engine.point().into_iter().zip(domain.all_bounds()).any(misses)
    }

    /// Solves without the cuts, which are the likeliest cause of trouble, and with nothing kept from before.
    fn rescue(&mut self, domain: &Domain, cutoff: f64, budget: &mut Budget) -> Result<Relaxed, End> {
        let bounds = domain.all_bounds().zip(&self.model.bounds).zip(&self.model.integer);
        let bounds = bounds.map(|((now, &first), &is_integer)| if is_integer { now } else { first });
        let problem = self.model.problem(bounds, self.model.rows.iter()).map_err(|_| End::Undecided)?;
        budget.work += 10 * self.model.size;
        Ok(match solve_linear(&problem.relaxation(), budget) {
            Ok(solution) => {
                let cost = self.model.sign * solution.objective;
                self.start_from(&solution);
                self.rescued = Some(solution);
                if cost > cutoff { Relaxed::Empty(None) } else { Relaxed::Optimal(cost) }
            }
            Err(SolveError::Infeasible(_)) => Relaxed::Empty(None),
            Err(SolveError::Unbounded(_)) => return Err(End::Unbounded),
            Err(SolveError::Limit(limit)) => return Err(End::Stopped(limit.reason)),
            Err(_) => Relaxed::Unfinished(f64::NEG_INFINITY),
        })
    }

    /// The sum of the rows, and of `objective <= cutoff` if that is given, provided that it fails within `domain`.
    fn prove(&mut self, multipliers: &[(usize, f64)], cutoff: Option<f64>, domain: &Domain) -> Option<Proof> {
        let model = self.model;
        let mut limit = cutoff.map_or(0.0, |cutoff| cutoff - model.offset);
        let mut magnitude = limit.abs();
        if cutoff.is_some() {
            model.costs.iter().enumerate().for_each(|(column, &cost)| self.sum.add(column, cost));
        }
        for &(index, multiplier) in multipliers {
            let row = model.rows.get(index).unwrap_or_else(|| &self.cuts[index - model.rows.len()].row);
            let term = multiplier * if multiplier > 0.0 { row.lower } else { row.upper };
            if term.is_finite() {
                self.sum.add_multiple(-multiplier, &row.terms);
                (limit, magnitude) = (limit - term, magnitude + term.abs());
                self.engine.budget.work += 2 * row.terms.len() as u64;
            }
        }
        let entries: Vec<_> = self.sum.drain().collect();
        self.engine.budget.work += (model.costs.len() + 4 * entries.len()) as u64;
        let largest = entries.iter().fold(f64::MIN_POSITIVE, |largest, entry| entry.1.abs().max(largest));
        let (mut terms, mut least) = (Terms::new(), 0.0);
        for (column, value, size) in entries {
            let side = side_of(column, value);
            let (local, global) = (value.abs() * domain.end(side), value.abs() * domain.global_end(side));
            let is_slight =
                value.abs() <= CUT_RANGE * largest && local - global <= INTEGER_FEASIBILITY.powi(2) * largest;
            if value.abs() <= ROUNDING * size && domain.global_end(side) <= -REMOTE_BOUND {
                continue;
            } else if is_slight
                || value.abs() <= ROUNDING * size
                || domain.global_end(side) == -domain.global_end(side ^ 1)
            {
                limit -= global;
            } else {
                terms.push((column, value / largest));
                least += local;
            }
            magnitude += size * domain.end(side).abs();
        }
        (least - limit > SEARCH_ROUNDING * magnitude)
            .then(|| Proof { terms, limit: (limit + SEARCH_ROUNDING * magnitude) / largest })
    }

    /// Keeps the basis with its factors, for [`restore`](Self::restore). The cuts must not change in between.
    pub fn save(&mut self) {
        self.engine.save(&mut self.snapshot);
    }

    pub fn restore(&mut self) {
        self.engine.restore(&self.snapshot);
    }

    fn first_cut(&self) -> usize {
        self.model.costs.len() + self.model.rows.len()
    }

    /// Notes which cuts are slack at the present basis.
    pub fn age_cuts(&mut self) {
        for (variable, cut) in (self.first_cut()..).zip(&mut self.cuts) {
            cut.age = if self.engine.is_basic(variable) { cut.age + 1 } else { 0 };
        }
    }

    /// Adds cuts, and returns those that go because they have been slack for `oldest` solves.
    pub fn exchange_cuts(&mut self, added: Vec<Rc<Row>>, oldest: u32) -> Vec<Rc<Row>> {
        let stays = (self.first_cut()..).zip(&self.cuts).map(|(at, cut)| cut.age < oldest || !self.engine.is_basic(at));
        self.replace_cuts(&stays.collect::<Vec<_>>(), added)
    }

    fn replace_cuts(&mut self, stays: &[bool], added: Vec<Rc<Row>>) -> Vec<Rc<Row>> {
        if added.is_empty() && !stays.contains(&false) {
            return Vec::new();
        }
        let is_kept = [&vec![true; self.model.rows.len()], stays].concat();
        self.engine.replace_rows(&is_kept, added.iter().map(|row| (&row.terms[..], row.upper)));
        let mut stays = stays.iter();
        let gone = self.cuts.extract_if(.., |_| stays.next() == Some(&false)).map(|cut| cut.row).collect();
        self.cuts.extend(added.into_iter().map(|row| Cut { row, age: 0 }));
        gone
    }

    pub fn basis(&self) -> SavedBasis {
        let mut places = vec![0; self.first_cut().div_ceil(4)];
        for variable in 0..self.first_cut() {
            let place = u8::from(self.engine.is_basic(variable)) | u8::from(self.engine.is_raised(variable)) << 1;
            places[variable / 4] |= place << (variable % 4 * 2);
        }
        let tight = (self.first_cut()..).zip(&self.cuts).filter(|(variable, _)| !self.engine.is_basic(*variable));
        SavedBasis { places: places.into(), tight_cuts: tight.map(|(_, cut)| cut.row.clone()).collect() }
    }

    /// Goes to `basis`, with its tight cuts. Returns the cuts that go because they have been slack for `oldest` solves.
    pub fn load(&mut self, basis: &SavedBasis, oldest: u32) -> Vec<Rc<Row>> {
        let mut is_present: HashMap<_, _> = basis.tight_cuts.iter().map(|row| (Rc::as_ptr(row), false)).collect();
        let mut is_wanted = |cut: &Cut| is_present.get_mut(&Rc::as_ptr(&cut.row)).map(|it| *it = true).is_some();
        let stays: Vec<bool> = self.cuts.iter().map(|cut| is_wanted(cut) || cut.age < oldest).collect();
        let missing: Vec<_> = basis.tight_cuts.iter().filter(|row| !is_present[&Rc::as_ptr(row)]).cloned().collect();
        // Loading the rows anew costs more than a few slack ones do.
        let is_worthwhile =
            !missing.is_empty() || 8 * stays.iter().filter(|stays| !**stays).count() > self.rows().count();
        let gone = if is_worthwhile { self.replace_cuts(&stays, missing) } else { Vec::new() };
        let first_cut = self.first_cut();
        self.engine.set_members(|variable| match variable.checked_sub(first_cut) {
            Some(cut) => (!is_present.contains_key(&Rc::as_ptr(&self.cuts[cut].row)), false),
            None => {
                let place = basis.places[variable / 4] >> (variable % 4 * 2);
                (place & 1 != 0, place & 2 != 0)
            }
        });
        gone
    }
}
