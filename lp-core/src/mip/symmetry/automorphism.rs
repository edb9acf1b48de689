//! The search for an automorphism that maps one vertex to another, by individualisation and refinement of a pair of
//! partitions. As in Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries" (2008), it
//! tries early whether all vertices that are not yet decided can stay where they are.
//!
//! It hardly backtracks, so it may miss one. Each that it returns has been checked edge by edge.

use super::graph::Graph;
use super::partition::Partition;

const NONE: u32 = u32::MAX;
/// The images that are tried for a vertex below the first level.
const MOST_TRIES: usize = 4;

/// The vertices that a permutation moves, each with its image.
pub type Moves = Vec<[u32; 2]>;

pub struct Matcher {
    pub graph: Graph,
    /// A cell of the first is mapped to the cell at the same place of the second.
    pub sides: [Partition; 2],
    /// All `NONE` between uses.
    images: Vec<u32>,
    origins: Vec<u32>,
    labels: Vec<Option<u64>>,
}

impl Matcher {
    pub fn new(graph: Graph, partition: Partition) -> Self {
        let (images, labels) = (vec![NONE; graph.vertices()], vec![None; graph.vertices()]);
        Self { graph, sides: [partition.clone(), partition], origins: images.clone(), images, labels }
    }

    pub fn work(&self) -> u64 {
        self.sides[0].work + self.sides[1].work
    }

    /// Completes an automorphism. The sides were the same at `mark`, and have had the same traces since.
    pub fn complete(&mut self, mark: usize, most_work: u64) -> Option<Moves> {
        while self.work() < most_work && self.sides[0].changed_since(mark) == self.sides[1].changed_since(mark) {
            let (vertex, wish) = match self.differing_cell(mark) {
                Some(cell) => (self.sides[0].members(cell)[0], None),
                None => {
                    let (moves, decided) = self.guess(mark);
                    if self.is_automorphism(&moves) {
                        return Some(moves);
                    }
                    let left = &self.sides[0];
                    let is_open = |vertex: u32| left.members(left.cell_of(vertex)).len() > 1;
                    let guessed = moves[decided..].iter().map(|&[vertex, image]| (vertex, Some(image)));
                    let others = left.changed_since(mark).iter().map(|&cell| (left.members(cell)[0], None));
                    guessed.chain(others).find(|&(vertex, _)| is_open(vertex))?
                }
            };
            self.descend(vertex, wish).then_some(())?;
        }
        None
    }

    /// A cell of several vertices that seems to have none in common between the sides.
    fn differing_cell(&mut self, mark: usize) -> Option<u32> {
        let [left, right] = &mut self.sides;
        left.work += 2 * left.changed_since(mark).len() as u64;
        let differs = |&&cell: &&u32| match left.members(cell) {
            all @ &[first, .., last] => [first, all[all.len() / 2], last].iter().all(|&it| right.cell_of(it) != cell),
            _ => false,
        };
        left.changed_since(mark).iter().rev().find(differs).copied()
    }

    /// Decides the image of `vertex`, and tells whether any fits.
    fn descend(&mut self, vertex: u32, wish: Option<u32>) -> bool {
        let [left, right] = &mut self.sides;
        let (cell, mark) = (left.cell_of(vertex), right.mark());
        let wishes = wish.into_iter().chain([vertex]).chain(right.members(cell).iter().copied());
        let images: Vec<u32> = wishes.filter(|&image| right.cell_of(image) == cell).take(MOST_TRIES).collect();
        let trace = left.individualize(vertex, &self.graph);
        images.into_iter().any(|image| {
            right.undo_to(mark);
            right.individualize(image, &self.graph) == trace
        })
    }

    /// The moves that are decided, and their number, and after them those that close their paths into cycles.
    fn guess(&mut self, mark: usize) -> (Moves, usize) {
        let ([left, right], mut moves) = (&mut self.sides, Moves::new());
        for &cell in left.changed_since(mark) {
            if let (&[vertex], &[image]) = (left.members(cell), right.members(cell))
                && vertex != image
                && std::mem::replace(&mut self.images[vertex as usize], image) == NONE
            {
                self.origins[image as usize] = vertex;
                moves.push([vertex, image]);
            }
        }
        left.work += 4 * left.changed_since(mark).len() as u64;
        let decided = moves.len();
        for at in 0..decided {
            let [mut first, last] = moves[at];
            if self.images[last as usize] == NONE {
                while self.origins[first as usize] != NONE {
                    first = self.origins[first as usize];
                }
                moves.push([last, first]);
            }
        }
        moves
            .iter()
            .for_each(|&[vertex, image]| (self.images[vertex as usize], self.origins[image as usize]) = (NONE, NONE));
        (moves, decided)
    }

    /// Whether the moves keep all edges. They keep the colours, since each is within a cell that both sides once had.
    fn is_automorphism(&mut self, moves: &Moves) -> bool {
        moves.iter().for_each(|&[vertex, image]| self.images[vertex as usize] = image);
        let keeps_edges = |&[vertex, image]: &[u32; 2]| {
            let (own, its) = (self.graph.edges(vertex), self.graph.edges(image));
            self.sides[0].work += 4 * own.len() as u64;
            its.iter().for_each(|&(other, label)| self.labels[other as usize] = Some(label));
            let mapped =
                |other: u32| if self.images[other as usize] == NONE { other } else { self.images[other as usize] };
            let is_kept = own.iter().all(|&(other, label)| self.labels[mapped(other) as usize] == Some(label));
            its.iter().for_each(|&(other, _)| self.labels[other as usize] = None);
            is_kept && own.len() == its.len()
        };
        let is_automorphism = moves.iter().all(keeps_edges);
        moves.iter().for_each(|&[vertex, _]| self.images[vertex as usize] = NONE);
        is_automorphism
    }
}
