//! A problem seen as a circulation.
//!
//! Each row is a node, and one more node is the *root*. The *variables* are the columns and then the rows' activities,
//! and each is an arc. A column with one entry has the root at its other end, and so has an activity, which closes the
//! balance of its node. A basis is then a spanning tree.

use super::detect::{Columns, Ends, Network};
use crate::{BasisStatus, Problem};

/// Where flow goes as a variable rises.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub tail: u32,
    pub head: u32,
    /// The rise of the variable for each unit of flow.
    pub unit: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Graph<'p> {
    pub problem: &'p Problem,
    columns: Columns<'p>,
    divisors: &'p [f64],
}

impl<'p> Graph<'p> {
    pub fn new(problem: &'p Problem, network: &'p Network) -> Self {
        Self { problem, columns: Columns::of(problem), divisors: &network.divisors }
    }

    #[inline(always)]
    pub fn root(&self) -> u32 {
        self.divisors.len() as u32
    }

    pub fn nodes(&self) -> usize {
        self.divisors.len() + 1
    }

    pub fn variables(&self) -> usize {
        self.problem.num_columns() + self.divisors.len()
    }

    /// The variable that is the activity of a node's row.
    pub fn activity_of(&self, node: u32) -> usize {
        self.problem.num_columns() + node as usize
    }

    /// The change of a row's activity for each unit of flow out of its node.
    pub fn divisor(&self, node: u32) -> f64 {
        self.divisors[node as usize]
    }

    #[inline(always)]
    pub fn course(&self, variable: usize) -> Course {
        let (row, value, other) = match variable.checked_sub(self.problem.num_columns()) {
            Some(row) => (row, -1.0, self.root()),
            None => match self.columns.ends(variable) {
                Ends::Two((row, value), (other, _)) => (row, value, other as u32),
                Ends::One(row, value) => (row, value, self.root()),
                Ends::None | Ends::Many => return Course { tail: self.root(), head: self.root(), unit: 1.0 },
            },
        };
        let unit = self.divisors[row] / value;
        let (tail, head) = if unit > 0.0 { (row as u32, other) } else { (other, row as u32) };
        Course { tail, head, unit: unit.abs() }
    }

    #[inline(always)]
    pub fn bounds(&self, variable: usize) -> (f64, f64) {
        let problem = self.problem;
        match variable.checked_sub(problem.num_columns()) {
            Some(row) => (problem.row_lower()[row], problem.row_upper()[row]),
            None => (problem.column_lower()[variable], problem.column_upper()[variable]),
        }
    }

    /// The cost of a variable in the objective that is minimised.
    #[inline(always)]
    pub fn cost(&self, variable: usize) -> f64 {
        self.problem.costs().get(variable).map_or(0.0, |cost| self.problem.sense().sign() * cost)
    }

    /// Where a variable rests outside the tree: where it is `wanted` if it has that bound, or else at the bound nearer
    /// to zero.
    #[inline(always)]
    pub fn resting_status(&self, variable: usize, wanted: BasisStatus) -> BasisStatus {
        let (lower, upper) = self.bounds(variable);
        match wanted {
            BasisStatus::AtLower if lower.is_finite() => wanted,
            BasisStatus::AtUpper if upper.is_finite() => wanted,
            _ if upper.abs() < lower.abs() => BasisStatus::AtUpper,
            _ if lower.is_finite() => BasisStatus::AtLower,
            _ => BasisStatus::Free,
        }
    }

    /// The value of a variable outside the tree, and zero for one in it.
    #[inline(always)]
    pub fn resting_value(&self, variable: usize, status: BasisStatus) -> f64 {
        match status {
            BasisStatus::AtLower => self.bounds(variable).0,
            BasisStatus::AtUpper => self.bounds(variable).1,
            BasisStatus::Basic | BasisStatus::Free => 0.0,
        }
    }

    /// Notes that a variable has a `value`.
    #[inline(always)]
    pub fn send(&self, variable: usize, value: f64, excesses: &mut Excesses) {
        if value != 0.0 {
            let Course { tail, head, unit } = self.course(variable);
            let flow = if tail == head { 0.0 } else { value / unit };
            excesses.by_node[tail as usize] -= flow;
            excesses.by_node[head as usize] += flow;
            excesses.volume += flow.abs();
        }
    }

    pub fn no_excesses(&self) -> Excesses {
        Excesses { by_node: vec![0.0; self.nodes()], volume: 0.0 }
    }
}

/// What the arcs outside the tree leave for it to carry.
pub(super) struct Excesses {
    /// What flows in, less what flows out.
    pub by_node: Vec<f64>,
    /// The sum of the flows, which bounds the rounding errors.
    pub volume: f64,
}
