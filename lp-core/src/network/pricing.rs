//! Chooses the entering arc by block search (Grigoriadis, 1986), with a list of candidates.
//!
//! Each choice prices the next block of arcs, eight at a time in vector registers. The best of each of the eight lanes
//! joins the candidates, and the best candidate enters. The others are priced again for the next choice, so that a
//! block can be shorter than usual for no more pivots. A longer block finds better arcs, which pays where pivots are
//! dear: so it grows with the work that they have lately done on the tree.

use std::ops::Range;

use crate::linalg::simd::vectorized;
use crate::pages::prefer_huge_pages;

const LANES: usize = 8;
/// The least and the most arcs in a block, as multiples of the square root of the number of all arcs.
const BLOCK_FACTORS: (f64, f64) = (0.25, 4.0);
/// The mean work of a pivot is taken over about so many of the latest.
const PIVOTS_REMEMBERED: f64 = 64.0;
/// A first tree with at most this many artificial arcs gets so many searches of all arcs for each of them. They cost
/// less than building the tree did.
const FULL_SEARCHES: (usize, usize) = (8, 4);
/// The list is cut down to its best so many whenever it has twice that.
const CANDIDATES: usize = 16;

/// Arcs, each pointing the way in which its flow can change. One may thus enter if its reduced cost is negative,
/// whichever bound it rests at. An arc that must not enter has an infinite cost.
#[derive(Default)]
pub(super) struct Arcs {
    pub tails: Vec<u32>,
    pub heads: Vec<u32>,
    pub costs: Vec<f64>,
}

impl Arcs {
    pub fn len(&self) -> usize {
        self.costs.len()
    }

    pub fn reserve(&mut self, more: usize) {
        for ends in [&mut self.tails, &mut self.heads] {
            ends.reserve_exact(more);
            prefer_huge_pages(ends);
        }
        self.costs.reserve_exact(more);
        prefer_huge_pages(&self.costs);
    }

    #[inline(always)]
    pub fn push(&mut self, tail: u32, head: u32, cost: f64) {
        self.tails.push(tail);
        self.heads.push(head);
        self.costs.push(cost);
    }

    #[inline(always)]
    pub fn reduced_cost(&self, arc: usize, potentials: &[f64]) -> f64 {
        self.costs[arc] + potentials[self.tails[arc] as usize] - potentials[self.heads[arc] as usize]
    }

    /// Visits the reduced costs of some arcs, [`LANES`] at a time, with the first arc of those. Lanes past the end are
    /// infinite.
    #[inline(always)]
    pub fn price(&self, arcs: Range<usize>, potentials: &[f64], mut visit: impl FnMut(usize, [f64; LANES])) {
        let (costs, rest) = self.costs[arcs.clone()].as_chunks::<LANES>();
        let (tails, heads) = (&self.tails[arcs.clone()], &self.heads[arcs.clone()]);
        let Some(last) = potentials.len().checked_sub(1) else { return };
        let mut first = arcs.start;
        for ((costs, tails), heads) in costs.iter().zip(tails.as_chunks::<LANES>().0).zip(heads.as_chunks::<LANES>().0)
        {
            let mut reduced_costs = *costs;
            for lane in 0..LANES {
                // No node is past the last. Saying so takes the place of a bounds check, and needs no branch.
                reduced_costs[lane] += potentials[(tails[lane] as usize).min(last)];
                reduced_costs[lane] -= potentials[(heads[lane] as usize).min(last)];
            }
            visit(first, reduced_costs);
            first += LANES;
        }
        if !rest.is_empty() {
            let price =
                |lane| if lane < rest.len() { self.reduced_cost(first + lane, potentials) } else { f64::INFINITY };
            visit(first, std::array::from_fn(price));
        }
    }
}

#[derive(Default)]
pub(super) struct BlockSearch {
    /// The start of the next block.
    next: usize,
    /// The nodes that a pivot visits, as a running mean.
    pivot_work: f64,
    /// The choices that are still to price all arcs.
    full_searches: usize,
    /// Arcs that could enter when they were last priced, after their reduced costs.
    candidates: Vec<(f64, u32)>,
    /// The arcs priced since this was last taken.
    pub work: u64,
}

impl BlockSearch {
    /// A small change to the supplies leaves a few `artificials` in a tree that was optimal. The best arc of all then
    /// replaces one as the dual method would. Any other spoils the potentials, and further pivots must mend them.
    pub fn new(artificials: usize) -> Self {
        let (most, each) = FULL_SEARCHES;
        Self { full_searches: if artificials <= most { each * artificials } else { 0 }, ..Self::default() }
    }

    /// An arc whose reduced cost is below `-tolerance`, if there is one. The last pivot visited `pivot_work` nodes.
    #[inline]
    pub fn choose(&mut self, arcs: &Arcs, potentials: &[f64], tolerance: f64, pivot_work: u64) -> Option<usize> {
        self.pivot_work += (pivot_work as f64 - self.pivot_work) / PIVOTS_REMEMBERED;
        self.work += 2 * self.candidates.len() as u64;
        let mut kept = 0;
        for at in 0..self.candidates.len() {
            let arc = self.candidates[at].1;
            self.candidates[kept] = (arcs.reduced_cost(arc as usize, potentials), arc);
            kept += usize::from(self.candidates[kept].0 < -tolerance);
        }
        self.candidates.truncate(kept);
        let ((least, most), root) = (BLOCK_FACTORS, (arcs.len() as f64).sqrt());
        let block = match self.full_searches {
            0 => ((least * root + self.pivot_work).min(most * root) as usize + 1).next_multiple_of(LANES),
            _ => {
                (self.full_searches, self.next) = (self.full_searches - 1, 0);
                arcs.len()
            }
        };
        let mut priced = 0;
        while priced < arcs.len() && (priced == 0 || self.candidates.is_empty()) {
            let end = arcs.len().min(self.next + block);
            self.add_best_of_each_lane(arcs, self.next..end, potentials, tolerance);
            priced += end - self.next;
            self.next = if end == arcs.len() { 0 } else { end };
        }
        self.work += priced as u64;
        // The bits of negative numbers rise as the numbers fall.
        let rank = |candidate: &(f64, u32)| !candidate.0.to_bits();
        if self.candidates.len() > 2 * CANDIDATES {
            self.candidates.select_nth_unstable_by_key(CANDIDATES, rank);
            self.candidates.truncate(CANDIDATES + 1);
        }
        let (best, _) = self.candidates.iter().enumerate().min_by_key(|(_, candidate)| rank(candidate))?;
        Some(self.candidates.swap_remove(best).1 as usize)
    }

    #[inline(always)]
    fn add_best_of_each_lane(&mut self, arcs: &Arcs, block: Range<usize>, potentials: &[f64], tolerance: f64) {
        let (least, firsts) = vectorized(
            #[inline(always)]
            || {
                let (mut least, mut firsts) = ([-tolerance; LANES], [0; LANES]);
                arcs.price(
                    block,
                    potentials,
                    #[inline(always)]
                    |first, reduced_costs| {
                        for lane in 0..LANES {
                            let is_better = reduced_costs[lane] < least[lane];
                            firsts[lane] = if is_better { first } else { firsts[lane] };
                            least[lane] = if is_better { reduced_costs[lane] } else { least[lane] };
                        }
                    },
                );
                (least, firsts)
            },
        );
        let best = (0..LANES).filter(|lane| least[*lane] < -tolerance);
        self.candidates.extend(best.map(|lane| (least[lane], (firsts[lane] + lane) as u32)));
    }
}
