//! Builds a model whole, or the share of it that this rank of MPI solves, and hands it to the right method.

use std::sync::Arc;

use lp_core::{Basis, Options};
use lp_engine::{Built, Failure, OwnBlocks, Point};

use super::Result;
use crate::Error;
use crate::data::fields::Data;

pub type Shared = Arc<Built<'static>>;

pub fn whole<D: Data>(data: &D, limit: usize) -> Result<Shared> {
    build(data, limit, None)
}

fn build<D: Data>(data: &D, limit: usize, own: Option<OwnBlocks>) -> Result<Shared> {
    let matrix = D::matrix()
        .filter(|it| [it.costs.len(), it.row_lower.len(), it.values.len()].iter().all(|size| *size <= limit));
    let built = match (D::matrix(), matrix) {
        (Some(_), None) => Err(vec![*lp_engine::Fault::too_large("the model's static matrix is larger", limit)]),
        _ => lp_engine::build(*D::schema(), data, limit, matrix, own),
    };
    built.map(|built| Arc::new(built.with_names())).map_err(|faults| Error::from_faults(&faults))
}

/// A fault that one rank finds is an error on all, or the others would go on to wait for it.
pub fn own_share<D: Data>(data: &D, limit: usize) -> Result<Shared> {
    #[cfg(feature = "decomposition")]
    if D::schema().blocks.is_some() && lp_core::rank().count > 1 {
        let built = build(data, limit, Some(&|total| lp_core::rank().blocks(total)));
        return match (lp_core::agree(built.as_ref().err().map(Error::to_string)), built) {
            (Some(complaint), Ok(_)) => Err(Error::from_messages(vec![complaint])),
            (_, built) => built,
        };
    }
    whole(data, limit)
}

/// Under MPI, a model with blocks is solved in them unless another method is asked for.
#[cfg(feature = "decomposition")]
pub fn is_in_blocks<D: Data>(options: &Options) -> Result<bool> {
    match (options.wants_blocks(), D::schema().blocks) {
        (Some(true), None) => Err(Error::unsupported(format!(
            "`{}` has no blocks to solve apart\nhelp: name the set to split along before the model, as in `#[blocks(Scenarios)]`",
            D::schema().name
        ))),
        (wanted, blocks) => Ok(blocks.is_some() && wanted.unwrap_or_else(|| lp_core::rank().count > 1)),
    }
}

#[cfg(not(feature = "decomposition"))]
#[allow(clippy::extra_unused_type_parameters, reason = "as with the feature")]
pub fn is_in_blocks<D: Data>(_: &Options) -> Result<bool> {
    Ok(false)
}

pub fn solve(
    built: &Built,
    in_blocks: bool,
    options: &Options,
    start: Option<&Basis>,
) -> std::result::Result<Point, Failure> {
    match built.store().block_count().filter(|_| in_blocks) {
        #[cfg(feature = "decomposition")]
        Some(count) => {
            let store = built.store();
            let blocks = lp_core::Blocks::new(count, store.blocks_of(store.columns()), store.blocks_of(store.rows()));
            Ok(built.point(built.problem().solve_in_blocks(&blocks.map_err(lp_core::SolveError::from)?, options)?, 1.0))
        }
        _ => built.solve(options, start),
    }
}
