//! Cutting planes: inequalities that every solution meets and the relaxation's optimum does not.
//!
//! Most start as a sum of rows ([`aggregate`]), which is brought to the form of a mixed knapsack ([`knapsack`]) and
//! then rounded ([`rounding`]) or covered ([`cover`]). Others come from chains of fixed charges ([`demand`]), from sums
//! modulo two ([`parity`]), and from the conflict graph and implications ([`logic`]).
//! They use global bounds alone, so they hold in the whole tree. All pass through [`safeguard`] into the
//! [`pool`].

mod aggregation;
mod bound_substitution;
mod clique;
mod lifted_cover;
mod mir;
mod path;
mod pool;
mod postprocess;
mod zero_half;

pub use self::pool::Pool;

use self::bound_substitution::Variable;
use super::model::{Model, Row};
use super::probing::Structure;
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

/// Finds cuts that `point`, the relaxation's optimum, violates. Each family stops after about `effort` work.
/// Also returns the work.
pub fn separate(
    model: &Model,
    domain: &Domain,
    structure: &mut Structure,
    relaxation: &mut Relaxation<'_>,
    point: &[f64],
    effort: u64,
) -> (Vec<Row>, u64) {
    let variables = bound_substitution::variables(model, domain, structure, relaxation, point);
    let (sum, work) = (SparseSum::new(point.len()), 8 * point.len() as u64);
    let mut separator = Separator { model, domain, relaxation, point, variables, sum, cuts: Vec::new(), work };
    separator.separate_implied_bounds(structure);
    separator.separate_cliques(&mut structure.cliques, effort);
    separator.separate_tableau_rows(effort);
    separator.separate_paths(effort);
    separator.separate_demands(effort);
    separator.separate_parities(effort);
    (separator.cuts, separator.work + std::mem::take(&mut structure.cliques.work))
}
