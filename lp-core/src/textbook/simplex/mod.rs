//! The simplex method on a full tableau, in exact fractions.

mod gomory;
mod print;
mod rules;
mod step;
mod tableau;
mod variant;

use std::collections::HashMap;

use num_traits::{Signed, Zero};

use self::rules::{Chooser, Perturbation};
pub use self::step::{Action, Phase, Step};
use self::tableau::{Kind, Tableau};
pub use self::variant::{Rule, Start, Variant};
use super::answer::{self, Finding, Outcome};
use super::fraction::{Fraction, rounded, whole};
use super::{MOST_COLUMNS, require_small};
use crate::{InvalidProblem, Problem, Solution, SolveError};

/// Mixed-integer cuts can double the digits at each round, so they are given up at a denominator of this many bits.
const MOST_BITS: u64 = 1000;

/// The simplex method as an iterator over its tableaus. An integer problem goes on with Gomory's cuts.
///
/// If a basis comes round again, that is a step of its own, and Bland's rule takes over.
#[derive(Debug)]
pub struct Simplex<'a> {
    problem: &'a Problem,
    variant: Variant,
    tableau: Tableau,
    phase: Phase,
    perturbation: Perturbation,
    /// The step at which each basis of this phase was met, with the variables that were complemented.
    seen: HashMap<Vec<(bool, bool)>, usize>,
    /// The ray of an integer problem's relaxation. It proves nothing until an integer point is found.
    ray: Option<Vec<f64>>,
    steps: usize,
    pivots: u64,
    cuts: usize,
    outcome: Option<Outcome>,
}

impl<'a> Simplex<'a> {
    /// Sets up the first tableau. Fails if the problem's numbers are invalid, or it has over 100 rows or 150 columns.
    pub fn new(problem: &'a Problem, variant: Variant) -> Result<Self, InvalidProblem> {
        require_small(problem, "a tableau", MOST_COLUMNS)?;
        let mut tableau = Tableau::new(problem);
        let mut outcome = problem.validate_bounds().err().map(|defect| Err(defect.into()));
        if outcome.is_none() && tableau.variables.iter().any(|it| it.upper.as_ref().is_some_and(Signed::is_negative)) {
            outcome = Some(answer::no_integer_point(0));
        }
        let phase = match variant.start {
            Start::Dual => start_dual(&mut tableau),
            Start::TwoPhase | Start::BigM => {
                tableau.add_artificials();
                if variant.start == Start::BigM { Phase::BigM } else { Phase::One }
            }
        };
        let (perturbation, seen) = Default::default();
        let mut simplex = Self {
            problem,
            variant,
            tableau,
            phase,
            perturbation,
            seen,
            ray: None,
            steps: 0,
            pivots: 0,
            cuts: 0,
            outcome,
        };
        let has_artificials = simplex.tableau.variables.iter().any(|it| it.kind == Kind::Artificial);
        simplex.begin(if has_artificials || phase.is_dual() { phase } else { Phase::Two });
        Ok(simplex)
    }

    /// Takes the remaining steps, and gives the answer as [`Problem::solve`] does, after the same checks.
    pub fn finish(mut self) -> Result<Solution, SolveError> {
        loop {
            if let Some(outcome) = self.outcome {
                return outcome;
            }
            self.act(self.decide());
        }
    }

    fn begin(&mut self, phase: Phase) {
        if phase == Phase::Two {
            // An artificial variable that is still basic is zero, and has to stay so.
            let artificials = self.tableau.variables.iter_mut().filter(|it| it.kind == Kind::Artificial);
            artificials.for_each(|artificial| artificial.upper = Some(Fraction::zero()));
        }
        self.phase = phase;
        self.seen.clear();
        self.perturb();
    }

    fn perturb(&mut self) {
        let perturb = if self.phase.is_dual() { rules::perturb_costs } else { rules::perturb_values };
        self.perturbation = perturb(&self.tableau);
    }

    fn vertex(&self) -> Vec<(bool, bool)> {
        let variables = self.tableau.variables.iter().enumerate();
        variables.map(|(at, variable)| (self.tableau.basis.contains(&at), variable.is_complemented)).collect()
    }

    /// Reads from the tableau what to do next.
    fn decide(&self) -> Action {
        if let Some(&since) = self.seen.get(&self.vertex()) {
            return Action::Cycle { since };
        }
        let Tableau { costs, auxiliary, .. } = &self.tableau;
        let choose = Chooser { tableau: &self.tableau, variant: self.variant, perturbation: &self.perturbation };
        let can_gain_feasibility = || self.tableau.candidates().any(|column| auxiliary.entries[column].is_negative());
        let action = match self.phase {
            Phase::One | Phase::BigM if auxiliary.value.is_zero() => Action::Feasible,
            Phase::One | Phase::BigM if !can_gain_feasibility() => Action::Infeasible { row: None },
            Phase::One => choose.primal(&[auxiliary]),
            Phase::BigM => match choose.primal(&[auxiliary, costs]) {
                // A ray means nothing while there may be no feasible point.
                Action::Unbounded { .. } => choose.primal(&[auxiliary]),
                action => action,
            },
            Phase::Two => choose.primal(&[costs]),
            Phase::DualOne => choose.dual(auxiliary),
            Phase::Dual => choose.dual(costs),
        };
        match (action, gomory::source(&self.tableau)) {
            (Action::Optimal, _) if self.phase == Phase::DualOne => Action::Feasible,
            (Action::Optimal, Some(_)) if self.is_out_of_cuts() => Action::GiveUp,
            (Action::Optimal, Some(row)) => Action::Cut { row },
            _ => action,
        }
    }

    fn is_out_of_cuts(&self) -> bool {
        self.cuts >= self.variant.cut_limit || self.tableau.rows.iter().any(|row| row.value.denom().bits() > MOST_BITS)
    }

    fn act(&mut self, action: Action) {
        self.seen.insert(self.vertex(), self.steps);
        self.steps += 1;
        match action {
            Action::Pivot { row, column, to_upper } => self.pivot(row, column, to_upper),
            Action::Flip { column } => {
                self.tableau.complement(column);
                self.pivots += 1;
            }
            Action::Feasible => self.begin(Phase::Two),
            Action::Cycle { .. } => {
                self.variant = self.variant.rule(Rule::Bland).lexicographic(false);
                self.seen.clear();
            }
            Action::Cut { row } => {
                self.cuts += 1;
                gomory::add_cut(&mut self.tableau, row, format!("cut{}", self.cuts));
                gomory::drop_loose_cuts(&mut self.tableau);
                self.begin(Phase::Dual);
            }
            Action::Unbounded { column } => {
                self.ray = Some(rounded(&self.tableau.edge(column)));
                if gomory::source(&self.tableau).is_none() {
                    return self.end(None);
                }
                // Any integer point will do now, so the cuts aim at the one nearest to this vertex.
                let is_nonbasic = |column| !self.tableau.basis.contains(&column);
                let distances = (0..self.tableau.variables.len()).map(|column| whole(is_nonbasic(column).into()));
                self.tableau.costs = tableau::Row { entries: distances.collect(), value: Fraction::zero() };
                self.begin(Phase::Dual);
            }
            Action::Optimal => self.end(None),
            Action::Infeasible { .. } if self.problem.has_integers() => {
                self.outcome = Some(answer::no_integer_point(self.pivots));
            }
            Action::Infeasible { row } => self.end(Some(self.farkas(row))),
            Action::GiveUp => self.outcome = Some(answer::out_of_iterations(self.pivots)),
        }
    }

    fn pivot(&mut self, row: usize, column: usize, to_upper: bool) {
        let leaving = self.tableau.basis[row];
        self.tableau.pivot(row, column);
        self.pivots += 1;
        if to_upper {
            self.tableau.complement(leaving);
        }
        if self.tableau.variables[leaving].is_fixed() {
            self.perturb();
        }
    }

    /// The multipliers that make the impossible `row` out of the problem's rows, or else the auxiliary objective.
    fn farkas(&self, row: Option<usize>) -> Vec<Fraction> {
        let Some(row) = row else { return self.tableau.multipliers(&self.tableau.auxiliary, 1) };
        let side = -self.tableau.violation(row).signum();
        self.tableau.multipliers(&self.tableau.rows[row], 0).iter().map(|it| it * &side).collect()
    }

    fn end(&mut self, farkas: Option<Vec<Fraction>>) {
        let (tableau, values) = (&self.tableau, rounded(&self.tableau.point()));
        let check = |claim: Finding| claim.check(self.problem, self.pivots);
        let checked = match (farkas, self.ray.take()) {
            (Some(farkas), _) => check(Finding::Infeasible { farkas: rounded(&farkas) }),
            (_, Some(ray)) => check(Finding::Unbounded { values, ray }),
            _ if self.problem.has_integers() => check(Finding::Integer { values }),
            _ => {
                let duals: Vec<_> =
                    tableau.multipliers(&tableau.costs, 0).iter().map(|it| it * &tableau.sense).collect();
                check(Finding::Optimal { values, duals: rounded(&duals) })
            }
        };
        self.outcome = Some(checked.unwrap_or_else(|fault| Err(SolveError::numerical(fault, self.pivots))));
    }
}

/// Makes the reduced costs nonnegative: by moving a variable to its upper bound, or else in the auxiliary objective.
fn start_dual(tableau: &mut Tableau) -> Phase {
    for column in tableau.candidates().collect::<Vec<_>>() {
        if tableau.costs.entries[column].is_negative() && tableau.variables[column].upper.is_some() {
            tableau.complement(column);
        }
    }
    tableau.auxiliary.entries = tableau.costs.entries.iter().map(|cost| cost.clone().max(Fraction::zero())).collect();
    if tableau.candidates().any(|column| tableau.costs.entries[column].is_negative()) {
        Phase::DualOne
    } else {
        Phase::Dual
    }
}

impl Iterator for Simplex<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.outcome.is_some() {
            return None;
        }
        let (number, action, seeks_any_point) = (self.steps, self.decide(), self.ray.is_some());
        let step = Step { number, phase: self.phase, action, tableau: self.tableau.clone(), seeks_any_point };
        self.act(action);
        Some(step)
    }
}
