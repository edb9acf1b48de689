//! Symmetry, for orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011): if permutations that keep the
//! model and a node's branches take a column to others, then either that column is above a value or none of them is.
//!
//! The group is that of each node, so interchangeable machines or bins stay so for as long as the branches have treated
//! them alike. Bounds that were deduced do not count: they hold for every better solution of the node, and so for its
//! images too. That is why cuts, conflicts and heuristics need not know of symmetry.

mod automorphism;
mod graph;
mod partition;

use self::automorphism::Matcher;
use self::graph::{Graph, bits};
use self::partition::Partition;
use super::model::Model;
use super::side::Bound;
use crate::linalg::DisjointSets;

/// The search for one orbit may take this many passes over the model.
const ORBIT_PASSES: u64 = 600;
/// It ends after this many columns that looked alike, but could not be shown to be.
const MOST_FAILURES: usize = 4;
/// A model counts as having no symmetry if none is found in this many of its cells.
const SAMPLED_CELLS: usize = 3;

pub struct Symmetry {
    matcher: Matcher,
    /// The partition at the root.
    root: usize,
    orbit_work: u64,
    counted: u64,
}

impl Symmetry {
    /// Nothing if no symmetry among the integer columns is found. Adds its work to `work`.
    pub fn detect(model: &Model, work: &mut u64) -> Option<Self> {
        model.integers.first()?;
        let graph = Graph::new(model);
        let (mut partition, colours) = (Partition::new(graph.vertices()), Graph::colours(model));
        for part in 0..4 {
            (0..).zip(&colours).for_each(|(vertex, colour)| partition.add_key(vertex, colour[part]));
            partition.split();
        }
        partition.refine(&graph);
        *work += 4 * model.size + std::mem::take(&mut partition.work);
        let (root, orbit_work) = (partition.mark(), ORBIT_PASSES * (model.size + 1000));
        let mut symmetry = Self { matcher: Matcher::new(graph, partition), root, orbit_work, counted: 0 };
        let mut samples: Vec<usize> =
            model.integers.iter().copied().filter(|&it| symmetry.alike(it).len() > 1).collect();
        samples.sort_by_key(|&column| (std::cmp::Reverse(symmetry.alike(column).len()), symmetry.alike(column)[0]));
        samples.dedup_by_key(|column| symmetry.alike(*column)[0]);
        let is_found =
            samples.iter().take(SAMPLED_CELLS).any(|&column| !symmetry.others_in_orbit(column, 1).is_empty());
        *work += symmetry.take_work();
        is_found.then_some(symmetry)
    }

    pub fn take_work(&mut self) -> u64 {
        self.matcher.work() - std::mem::replace(&mut self.counted, self.matcher.work())
    }

    /// From now on, the group is that of the node with these `branches`.
    pub fn go_to(&mut self, mut branches: Vec<Bound>) {
        branches.sort_by(|a, b| usize::from(a.side).cmp(&b.side.into()).then(b.lower.total_cmp(&a.lower)));
        branches.dedup_by_key(|bound| bound.side);
        for partition in &mut self.matcher.sides {
            partition.undo_to(self.root);
            for is_down in [false, true] {
                let bounds = branches.iter().filter(|bound| bound.side.is_down() == is_down);
                bounds.for_each(|bound| partition.add_key(bound.side.column() as u32, bits(bound.lower)));
                partition.split();
            }
            partition.refine(&self.matcher.graph);
        }
    }

    /// The columns that refinement cannot tell from `column`, itself among them. They include its orbit.
    pub fn alike(&self, column: usize) -> &[u32] {
        let partition = &self.matcher.sides[0];
        partition.members(partition.cell_of(column as u32))
    }

    /// Columns that symmetries take `column` to. The search stops once it has found `enough` symmetries.
    pub fn others_in_orbit(&mut self, column: usize, enough: usize) -> Vec<usize> {
        let (alike, mark) = (self.alike(column).to_vec(), self.matcher.sides[0].mark());
        if alike.len() == 1 {
            return Vec::new();
        }
        let (most_work, mut orbits) =
            (self.matcher.work() + self.orbit_work, DisjointSets::new(self.matcher.graph.vertices()));
        let trace = self.matcher.sides[0].individualize(column as u32, &self.matcher.graph);
        let (first_level, mut found, mut failures) = (self.matcher.sides[0].mark(), 0, 0);
        for &other in &alike {
            if found == enough || failures == MOST_FAILURES || self.matcher.work() > most_work {
                break;
            } else if orbits.find(other as usize) == orbits.find(column) {
                continue;
            }
            let fits = self.matcher.sides[1].individualize(other, &self.matcher.graph) == trace;
            match fits.then(|| self.matcher.complete(mark, most_work)).flatten() {
                Some(moves) => {
                    moves.iter().for_each(|&[vertex, image]| orbits.join(vertex as usize, image as usize));
                    found += 1;
                }
                None => failures += 1,
            }
            self.matcher.sides[0].undo_to(first_level);
            self.matcher.sides[1].undo_to(mark);
        }
        self.matcher.sides[0].undo_to(mark);
        let others = alike.into_iter().map(|other| other as usize);
        others.filter(|&other| other != column && orbits.find(other) == orbits.find(column)).collect()
    }
}
