//! Nested dissection (George, 1973), which only says in what stage each node is eliminated: the small parts first, and
//! the first separator last. Minimum degree orders the nodes of each stage, as in Liu, "The minimum degree ordering
//! with constraints" (1989).

use super::coarsening::Weighted;
use super::minimum_degree::LEFT_OUT;
use super::separator::{SEPARATOR, separate};
use super::{Graph, NONE};
use crate::control::{Interrupt, Pool};

/// Minimum degree does as well on a part of this many nodes, or of one in so many of all.
const SMALL_PART: usize = 200;
const SMALL_SHARE: usize = 32;
const MOST_LEVELS: u8 = 12;

/// Raises the `stages` of the separators from zero. Nothing if it is interrupted.
pub fn dissect(graph: &Graph, stages: &mut [u8], pool: Pool, interrupt: &Interrupt) -> Option<()> {
    let small = SMALL_PART.max(graph.size() / SMALL_SHARE);
    let mut parts = vec![Vec::from_iter((0..graph.size() as u32).filter(|&node| stages[node as usize] != LEFT_OUT))];
    for stage in (1..=MOST_LEVELS).rev() {
        parts.retain(|nodes| nodes.len() > small);
        // No edge joins two parts, so they can share one list of places.
        let mut numbers = vec![NONE; graph.size()];
        parts.iter().flat_map(|nodes| nodes.iter().zip(0..)).for_each(|(&node, at)| numbers[node as usize] = at);
        let splits = pool.map(parts.iter(), |nodes| {
            let part = Weighted::part_of(graph, nodes, |node| Some(numbers[node]).filter(|&at| at != NONE));
            separate(&part, interrupt)
        });
        for (nodes, sides) in std::mem::take(&mut parts).into_iter().zip(splits) {
            let mut groups = [const { Vec::new() }; 3];
            nodes.into_iter().zip(sides?).for_each(|(node, side)| groups[side as usize].push(node));
            if !groups[0].is_empty() && !groups[1].is_empty() {
                groups[SEPARATOR as usize].iter().for_each(|&node| stages[node as usize] = stage);
                parts.extend(groups.into_iter().take(2));
            }
        }
    }
    Some(())
}
