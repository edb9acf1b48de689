//! The arcs of a dense network that are not priced yet.
//!
//! An optimal tree uses few of the arcs at each node, and mostly cheap ones. So the pivots run on a shortlist, as in
//! Gottschlich and Schuhmacher, "The shortlist method for fast computation of the earth mover's distance" (2014). When
//! that is optimal, one pass over the others adds the best few at each node.

use super::pricing::Arcs;
use crate::linalg::leaders::Leaders;
use crate::linalg::simd::vectorized;

/// The `width` arcs with the least reduced costs at each node, of those below `cutoff`, with those costs. An arc may
/// come twice.
pub(super) fn best_at_each_node(arcs: &Arcs, potentials: &[f64], width: usize, cutoff: f64) -> Vec<(f64, u32)> {
    let mut leaders = Leaders::new(potentials.len(), width, cutoff);
    vectorized(
        #[inline(always)]
        || {
            arcs.price(
                0..arcs.len(),
                potentials,
                #[inline(always)]
                |first, reduced_costs| {
                    if reduced_costs.iter().fold(false, |any, reduced_cost| any | (*reduced_cost < cutoff)) {
                        let ends = arcs.tails[first..].iter().zip(&arcs.heads[first..]);
                        for ((arc, reduced_cost), (&tail, &head)) in (first..).zip(reduced_costs).zip(ends) {
                            leaders.offer(tail as usize, reduced_cost, arc);
                            leaders.offer(head as usize, reduced_cost, arc);
                        }
                    }
                },
            );
        },
    );
    leaders.into_entries()
}
