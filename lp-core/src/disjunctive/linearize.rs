//! Writes disjunctions over bounded columns as binary columns and big-M rows.
//!
//! A set of the second kind takes a binary column for each bit of a Gray code, after Vielma and Nemhauser, "Modeling
//! disjunctive constraints with a logarithmic number of binary variables and constraints" (2011).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::disjunction::Disjunction;
use crate::{Indicator, InvalidProblem, Problem, Sos, SosKind};

const INFINITY: f64 = f64::INFINITY;

/// The margin of a derived bound would otherwise give an M within the solver's tolerances, which switches nothing.
const LEAST_BIG_M: f64 = 1e-2;

/// The lower limit, the upper limit and the terms.
type Row = (f64, f64, Vec<(usize, f64)>);
/// Beside a larger M the tolerances mean little, and branching directly is safer.
pub const MOST_BIG_M: f64 = 1e8;

pub struct Linearized<'d> {
    /// It starts with the rows and columns of the given problem.
    pub problem: Problem,
    /// Those that lack a bound.
    pub open: Vec<&'d Disjunction<'d>>,
    /// For a column, the binary one that lets it differ from zero.
    switches: BTreeMap<usize, usize>,
    rows: Vec<Row>,
}

impl<'d> Linearized<'d> {
    pub fn new(plain: &Problem, all: &'d [Disjunction], bounds: &[[f64; 2]]) -> Result<Self, InvalidProblem> {
        let mut this = Self { problem: plain.clone(), open: Vec::new(), switches: BTreeMap::new(), rows: Vec::new() };
        let capacities = Capacities::of(plain, all, bounds);
        for disjunction in all {
            if disjunction.needed_bounds().iter().any(|&(column, side)| bounds[column][side].abs() > MOST_BIG_M) {
                this.open.push(disjunction);
                continue;
            }
            match *disjunction {
                Disjunction::Semicontinuous { column, lower, upper } => {
                    let terms = vec![(column, 1.0), (this.switch(column, bounds)?, -lower.max(upper.min(0.0)))];
                    this.rows.push(if lower > 0.0 { (0.0, INFINITY, terms) } else { (-INFINITY, 0.0, terms) });
                }
                Disjunction::Set(set) if set.kind == SosKind::One => {
                    let switches = set.columns.iter().map(|&column| Ok((this.switch(column, bounds)?, 1.0)));
                    let terms = switches.collect::<Result<_, InvalidProblem>>()?;
                    this.rows.push((-INFINITY, 1.0, terms));
                }
                Disjunction::Set(set) => this.add_gray_code(set, capacities.of_set(set), bounds)?,
                Disjunction::Row { switch, ref terms, lower, upper, .. } => {
                    for (sign, limit) in [(1.0, upper), (-1.0, -lower)].into_iter().filter(|it| it.1.is_finite()) {
                        let terms: Vec<_> = terms.iter().map(|&(column, value)| (column, sign * value)).collect();
                        let most: f64 =
                            terms.iter().map(|&(at, value)| value * bounds[at][usize::from(value > 0.0)]).sum();
                        this.add_implication(switch, terms, limit, most);
                    }
                }
            }
        }
        this.problem.add_rows(std::mem::take(&mut this.rows))?;
        Ok(this)
    }

    /// A start for the given problem as one for this, with NaN for what it does not tell.
    pub fn extended(&self, start: &[f64]) -> Arc<[f64]> {
        let mut values = start.to_vec();
        values.resize(self.problem.num_columns(), f64::NAN);
        for (&column, &switch) in self.switches.iter().filter(|(column, _)| !start[**column].is_nan()) {
            values[switch] = f64::from(start[column] != 0.0);
        }
        values.into()
    }

    fn add_binary(&mut self) -> Result<usize, InvalidProblem> {
        let column = self.problem.add_column(0.0, 0.0, 1.0, &[])?;
        self.problem.set_integer(column, true).map(|()| column)
    }

    /// Where the `switch` has its value, `terms <= limit`. Elsewhere they are at `most` this.
    fn add_implication(&mut self, switch: Indicator, mut terms: Vec<(usize, f64)>, limit: f64, most: f64) {
        if most > limit {
            let most = most.max(limit + LEAST_BIG_M);
            terms.push((switch.column, if switch.value { most - limit } else { limit - most }));
            self.rows.push((-INFINITY, if switch.value { most } else { limit }, terms));
        }
    }

    fn hold_at_zero(&mut self, column: usize, switch: Indicator, bounds: &[[f64; 2]]) {
        self.add_implication(switch, vec![(column, 1.0)], 0.0, bounds[column][1]);
        self.add_implication(switch, vec![(column, -1.0)], 0.0, -bounds[column][0]);
    }

    fn switch(&mut self, column: usize, bounds: &[[f64; 2]]) -> Result<usize, InvalidProblem> {
        if let Some(switch) = self.switches.get(&column) {
            return Ok(*switch);
        }
        let switch = self.add_binary()?;
        self.hold_at_zero(column, Indicator { column: switch, value: false }, bounds);
        self.switches.insert(column, switch);
        Ok(switch)
    }

    /// Each pair of neighbours has a code. A member is zero where a bit differs from that of both pairs that it is in.
    fn add_gray_code(&mut self, set: &Sos, capacity: Option<f64>, bounds: &[[f64; 2]]) -> Result<(), InvalidProblem> {
        let codes = (set.columns.len() - 1).next_power_of_two();
        for bit in 0..codes.ilog2() {
            let binary = self.add_binary()?;
            for value in [false, true] {
                let differs = |pair: usize| ((pair ^ (pair >> 1)) >> bit & 1 == 1) != value;
                let is_ruled_out =
                    |(at, _): &(usize, &usize)| differs(at.saturating_sub(1)) && differs((*at).min(codes - 1));
                let members = set.columns.iter().enumerate().filter(is_ruled_out).map(|(_, column)| *column);
                let switch = Indicator { column: binary, value };
                match capacity {
                    Some(most) => self.add_implication(switch, members.map(|it| (it, 1.0)).collect(), 0.0, most),
                    None => members.for_each(|column| self.hold_at_zero(column, switch, bounds)),
                }
            }
        }
        Ok(())
    }
}

/// Finds the row that limits the sum of a set's members, as the weights of a piecewise-linear function have one. With
/// that limit as M, one row does for many members, and is far tighter than one for each.
struct Capacities<'a> {
    plain: &'a Problem,
    bounds: &'a [[f64; 2]],
    /// For each row, the least that it can be.
    least: Vec<f64>,
}

impl<'a> Capacities<'a> {
    fn of(plain: &'a Problem, all: &[Disjunction], bounds: &'a [[f64; 2]]) -> Self {
        let mut least = vec![0.0; plain.num_rows()];
        let is_wanted = all.iter().any(|it| matches!(it, Disjunction::Set(set) if set.kind == SosKind::Two));
        for (column, bounds) in bounds.iter().enumerate().filter(|_| is_wanted) {
            let entries = plain.entries(column).filter(|entry| entry.1 != 0.0);
            entries.for_each(|(row, value)| least[row] += value * bounds[usize::from(value < 0.0)]);
        }
        Self { plain, bounds, least }
    }

    fn of_set(&self, set: &Sos) -> Option<f64> {
        set.columns.iter().all(|&column| self.bounds[column][0] == 0.0).then_some(())?;
        let matrix = self.plain.matrix();
        let has_all = |&(row, value): &(usize, f64)| {
            value > 0.0 && set.columns.iter().all(|&column| matrix.get(row, column) == Some(&value))
        };
        let rows = self.plain.entries(set.columns[0]).filter(has_all);
        let capacity =
            rows.map(|(row, value)| (self.plain.row_upper()[row] - self.least[row]) / value).reduce(f64::min)?;
        let largest = set.columns.iter().map(|&column| self.bounds[column][1]).fold(0.0, f64::max);
        (capacity > 0.0 && capacity <= 2.0 * largest).then_some(capacity)
    }
}
