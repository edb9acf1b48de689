//! Cutting planes: inequalities that every solution meets and the relaxation's optimum does not.
//!
//! Most start as a sum of rows: one of the tableau ([`gomory`]), an [`aggregation`] along continuous columns, or a sum
//! modulo two ([`zero_half`]). By [`bound_substitution`] that becomes a mixed knapsack, which gives an [`mir`] cut or a
//! [`lifted_cover`]. The others are [`path`], [`clique`] and [`implied_bound`] cuts. All use global bounds alone, so
//! they hold in the whole tree. They pass through [`postprocess`] into the [`pool`].

mod aggregation;
mod bound_substitution;
mod clique;
mod gomory;
mod implied_bound;
mod lifted_cover;
mod mir;
mod path;
mod pool;
mod postprocess;
mod zero_half;

pub use self::pool::CutPool;

use self::bound_substitution::Variable;
use super::model::{Model, Row};
use super::probing::Implications;
use super::propagation::Domain;
use super::relaxation::Relaxation;
use super::sparse_sum::SparseSum;

/// One round of separation. Its *variables* are the columns, and then the activities of the relaxation's rows.
struct Separator<'a, 'm> {
    model: &'a Model,
    domain: &'a Domain,
    relaxation: &'a mut Relaxation<'m>,
    point: &'a [f64],
    variables: Vec<Variable>,
    sum: SparseSum,
    cuts: Vec<Row>,
    work: u64,
}

/// Finds cuts that `point`, the relaxation's optimum, violates. Each family that searches stops after about `effort`
/// more work. Also returns the work.
pub fn separate(
    model: &Model,
    domain: &Domain,
    implications: &mut Implications,
    relaxation: &mut Relaxation<'_>,
    point: &[f64],
    effort: u64,
) -> (Vec<Row>, u64) {
    let variables = bound_substitution::variables(model, domain, implications, relaxation, point);
    let (sum, work) = (SparseSum::new(point.len()), 8 * point.len() as u64);
    let mut separator = Separator { model, domain, relaxation, point, variables, sum, cuts: Vec::new(), work };
    separator.separate_implied_bounds(implications);
    separator.separate_cliques(&mut implications.cliques, effort);
    separator.separate_gomory(effort);
    separator.separate_aggregations(effort);
    separator.separate_paths(effort);
    separator.separate_zero_half(effort);
    (separator.cuts, separator.work + std::mem::take(&mut implications.cliques.work))
}
