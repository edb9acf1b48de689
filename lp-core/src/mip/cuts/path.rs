//! Path inequalities for fixed charges, which include the (l, S) inequalities of lot-sizing and the cut sets of a
//! network. See Van Roy and Wolsey, "Valid inequalities and separation for uncapacitated fixed charge networks" (1985).
//!
//! A sum of rows is read as `supplies >= demand`, where a supply is zero unless its *switch*, an integer column, is on.
//! Take sums with growing demands `d1 < d2 < …`. Either a switch of sum `k` is on, or its other supplies meet `dk`. So
//! all of the last demand is met if each switch is credited with the steps `dk - d(k-1)` of the sums that it is in. For
//! each supply the cut takes that credit or the supply itself, whichever is less at the point.

use super::Separator;
use crate::mip::model::Terms;
use crate::problem::RowIndex;
use crate::tolerance::{INTEGER_FEASIBILITY, INTEGRALITY, LEAST_EFFICACY};

const LONGEST_PATH: usize = 16;
/// A sum with more terms is not followed further.
const MOST_TERMS: usize = 300;

/// `sign * variable - lower`, which is never negative.
#[derive(Clone, Copy)]
pub struct Measure {
    pub variable: usize,
    pub sign: f64,
    pub lower: f64,
}

impl Measure {
    pub fn at(self, point: &[f64]) -> f64 {
        (self.sign * point[self.variable] - self.lower).max(0.0)
    }
}

/// An integer expression, each unit of which lets an amount rise by `capacity`.
#[derive(Clone, Copy)]
pub struct Switch {
    pub measure: Measure,
    pub capacity: f64,
}

#[derive(Clone, Copy)]
struct Supply {
    amount: Measure,
    switch: Option<Switch>,
    /// Its greatest coefficient in any of the sums.
    weight: f64,
    credit: f64,
}

impl Supply {
    /// In a tie it is the switch, unless the credit is more than its capacity. The relaxation could otherwise escape
    /// the cut by a little of the switch.
    fn term(&self, point: &[f64]) -> (Measure, f64) {
        let is_better = |switch: &Switch| {
            self.credit < self.weight * switch.capacity
                && self.credit * switch.measure.at(point) <= self.weight * self.amount.at(point) + INTEGER_FEASIBILITY
        };
        self.switch.filter(is_better).map_or((self.amount, self.weight), |switch| (switch.measure, self.credit))
    }
}

/// `supplies >= demand`, with the supplies in the order of their variables.
#[derive(Clone, Default)]
pub struct Mixture {
    supplies: Vec<Supply>,
    demand: f64,
}

impl Mixture {
    /// Takes in a sum, if it has a greater demand.
    pub fn mix(&mut self, sum: &Self) {
        if sum.demand <= self.demand + INTEGER_FEASIBILITY {
            return;
        }
        let step = sum.demand - std::mem::replace(&mut self.demand, sum.demand);
        self.supplies.extend(sum.supplies.iter().map(|supply| Supply { credit: step, ..*supply }));
        self.supplies.sort_by_key(|supply| supply.amount.variable);
        self.supplies.dedup_by(|later, kept| {
            let is_same = later.amount.variable == kept.amount.variable;
            if is_same {
                (kept.weight, kept.credit) = (kept.weight.max(later.weight), kept.credit + later.credit);
            }
            is_same
        });
    }

    /// The share of the demand that the point leaves unmet.
    fn shortfall(&self, point: &[f64]) -> f64 {
        let terms = self.supplies.iter().map(|supply| supply.term(point));
        1.0 - terms.map(|(measure, weight)| weight * measure.at(point)).sum::<f64>() / self.demand
    }
}

impl Separator<'_, '_> {
    pub(super) fn separate_paths(&mut self, effort: u64) {
        let (model, most_work) = (self.model, self.work + effort);
        let has_charge = |&(column, _): &(usize, f64)| {
            !model.integer[column] && self.variables[column].measures(column, self.domain).1.is_some()
        };
        let starts: Vec<RowIndex> = self
            .rotated_rows()
            .filter(|&row| self.may_aggregate(row) && model.rows[row].terms.iter().any(has_charge))
            .collect();
        for start in starts {
            if self.work > most_work {
                break;
            }
            for sign in [1.0, -1.0] {
                self.follow_demand(start, sign, true);
                self.follow_demand(start, sign, false);
            }
        }
    }

    /// Follows what leaves a row to the further demands that it serves, or else what enters it to where it comes from.
    fn follow_demand(&mut self, start: RowIndex, sign: f64, goes_downstream: bool) {
        let (mut path, mut mixture, mut best) = (vec![(start, sign)], Mixture::default(), (LEAST_EFFICACY, None));
        while path.len() <= LONGEST_PATH {
            let terms = self.sum_of_rows(&path);
            let Some(sum) = self.demand_of(&terms).filter(|_| terms.len() <= MOST_TERMS) else { break };
            if goes_downstream {
                mixture.mix(&sum);
            }
            self.work += 10 * (terms.len() + mixture.supplies.len()) as u64;
            let candidate = if goes_downstream { &mixture } else { &sum };
            let shortfall =
                candidate.shortfall(self.point) * if goes_downstream { candidate.demand.sqrt() } else { 1.0 };
            if shortfall > best.0 {
                best = (shortfall, Some(candidate.clone()));
            }
            let flows: Terms = if goes_downstream {
                let outflow = |&(variable, coefficient): &(usize, f64)| {
                    let (amount, _) = self.variables[variable].measures(variable, self.domain);
                    (variable, -coefficient * amount.sign * amount.at(self.point))
                };
                terms.iter().map(outflow).collect()
            } else {
                let inflow = |supply: &Supply| {
                    let (measure, weight) = supply.term(self.point);
                    (supply.amount.variable, weight * measure.at(self.point))
                };
                sum.supplies.iter().map(inflow).collect()
            };
            match self.row_for_greatest(flows, &terms, &path) {
                Some(step) => path.push(step),
                None => break,
            }
        }
        best.1.iter().for_each(|mixture| self.propose_mixture(mixture));
    }

    pub(super) fn propose_mixture(&mut self, Mixture { supplies, demand }: &Mixture) {
        let mut limit = -demand;
        for (Measure { variable, sign, lower }, weight) in supplies.iter().map(|supply| supply.term(self.point)) {
            self.add_variable(variable, -weight * sign);
            limit -= weight * lower;
        }
        let terms = self.sum.take();
        self.propose(terms, limit);
    }

    /// Reads `terms >= 0` as supplies and a demand, if it has one.
    pub(super) fn demand_of(&self, terms: &[(usize, f64)]) -> Option<Mixture> {
        let mut sum = Mixture::default();
        for &(variable, coefficient) in terms {
            let (amount, switch) = self.variables[variable].measures(variable, self.domain);
            let weight = coefficient * amount.sign;
            sum.demand -= weight * amount.lower;
            if weight > 0.0 && !self.variables[variable].is_fixed() {
                sum.supplies.push(Supply { amount, switch, weight, credit: 0.0 });
            }
        }
        sum.supplies.iter_mut().for_each(|supply| supply.credit = sum.demand);
        (sum.demand.is_finite() && sum.demand > INTEGER_FEASIBILITY).then_some(sum)
    }

    /// The row, with its multiplier, that takes out the continuous column with the greatest flow that any can.
    fn row_for_greatest(
        &mut self,
        mut flows: Terms,
        terms: &[(usize, f64)],
        path: &[(RowIndex, f64)],
    ) -> Option<(RowIndex, f64)> {
        flows.retain(|&(variable, flow)| flow > INTEGRALITY && self.model.integer.get(variable) == Some(&false));
        flows.sort_by(|a, b| b.1.total_cmp(&a.1));
        flows.iter().find_map(|&(column, _)| self.row_against(*terms.iter().find(|term| term.0 == column)?, path))
    }
}
