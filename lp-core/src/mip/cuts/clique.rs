//! Clique cuts, found greedily in the conflict graph. See Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in
//! solving integer programming problems" (2000).

use super::Separator;
use crate::mip::probing::CliqueTable;
use crate::mip::side::{BySide, Side};
use crate::tolerance::INTEGRALITY;

/// Cliques are looked for among this many sides, those with the greatest shares.
const MOST_VERTICES: usize = 1024;
/// A clique must be violated by this much.
const LEAST_CLIQUE_EXCESS: f64 = 0.02;

impl Separator<'_, '_> {
    /// Grows a clique greedily from each fractional side that is in none yet.
    pub(super) fn separate_cliques(&mut self, cliques: &mut CliqueTable, effort: u64) {
        let binaries = self.model.integers.iter().filter(|&&column| self.domain.is_binary(column));
        let sides = binaries.flat_map(|&column| Side::both(column)).filter(|&side| cliques.degree(side) > 0);
        let mut vertices: Vec<(Side, f64)> = sides.map(|side| (side, cliques.share(side, self.point))).collect();
        vertices.retain(|&(_, share)| share > INTEGRALITY && share < 1.0 - INTEGRALITY);
        vertices.sort_by(|a, b| b.1.total_cmp(&a.1));
        vertices.truncate(MOST_VERTICES);
        let mut places = BySide::from(vec![usize::MAX; 2 * self.model.costs.len()]);
        vertices.iter().enumerate().for_each(|(place, &(side, _))| places[side] = place);
        let (words, most_work) = (vertices.len().div_ceil(64), cliques.work + 2 * effort);
        let mut neighbours = vec![vec![0_u64; words]; vertices.len()];
        for (&(side, _), bits) in vertices.iter().zip(&mut neighbours) {
            if cliques.work < most_work {
                cliques.visit_neighbours(side, |other| {
                    bits.get_mut(places[other] / 64).into_iter().for_each(|word| *word |= 1 << (places[other] % 64));
                });
            }
        }
        let (mut is_covered, most_work) = (vec![false; vertices.len()], cliques.work + effort);
        for start in 0..vertices.len() {
            if is_covered[start] {
                continue;
            }
            let (mut members, mut candidates) = (vec![start], neighbours[start].clone());
            while let Some(word) = candidates.iter().position(|&word| word != 0) {
                let next = 64 * word + candidates[word].trailing_zeros() as usize;
                candidates.iter_mut().zip(&neighbours[next]).for_each(|(word, other)| *word &= other);
                members.push(next);
            }
            self.work += (2 * words * members.len()) as u64;
            if members.iter().map(|&member| vertices[member].1).sum::<f64>() > 1.0 + LEAST_CLIQUE_EXCESS {
                members.iter().for_each(|&member| is_covered[member] = true);
                let mut sides = members.iter().map(|&member| vertices[member].0).collect();
                cliques.extend(&mut sides, self.domain, most_work);
                let row = cliques.row_of(&sides, self.model);
                self.propose(row.terms, row.upper);
            }
        }
    }
}
