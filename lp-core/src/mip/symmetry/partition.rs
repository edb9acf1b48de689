//! An ordered partition of the vertices, and its refinement to an equitable one, in which the members of a cell have
//! alike edges to each other cell (McKay, 1981). A cell is named by the place at which it starts.
//!
//! Nothing here depends on the numbers of the vertices. So two partitions that an automorphism maps to each other are
//! still so after the same steps, and have the same trace.

use std::collections::VecDeque;

use super::graph::Graph;
use crate::control::scrambled;

#[derive(Clone)]
pub struct Partition {
    /// The vertices, cell by cell, and the place of each there.
    vertices: Vec<u32>,
    places: Vec<u32>,
    cells: Vec<u32>,
    ends: Vec<u32>,
    /// Each cell that was split off, with the cell that it came from.
    splits: Vec<[u32; 2]>,
    /// The vertices that have a key are at the back of their cells.
    keys: Vec<u64>,
    keyed: Vec<u32>,
    keyed_cells: Vec<u32>,
    /// The cells whose edges have yet to split others.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    pub work: u64,
}

impl Partition {
    /// One cell.
    pub fn new(vertices: usize) -> Self {
        let (all, zeros): (Vec<u32>, _) = ((0..vertices as u32).collect(), vec![0; vertices]);
        let (mut ends, mut is_queued) = (zeros.clone(), vec![false; vertices]);
        (ends[0], is_queued[0]) = (vertices as u32, true);
        Self {
            vertices: all.clone(),
            places: all,
            cells: zeros.clone(),
            ends,
            splits: Vec::new(),
            keys: vec![0; vertices],
            keyed: zeros,
            keyed_cells: Vec::new(),
            queue: VecDeque::from([0]),
            is_queued,
            work: 0,
        }
    }

    #[inline]
    pub fn cell_of(&self, vertex: u32) -> u32 {
        self.cells[vertex as usize]
    }

    #[inline]
    pub fn members(&self, cell: u32) -> &[u32] {
        &self.vertices[cell as usize..self.ends[cell as usize] as usize]
    }

    /// Stands for the partition as it is now.
    pub fn mark(&self) -> usize {
        self.splits.len()
    }

    /// The cells that have changed since `mark`, some of them more than once.
    pub fn changed_since(&self, mark: usize) -> &[u32] {
        self.splits[mark..].as_flattened()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for [cell, parent] in self.splits.drain(mark..).rev() {
            let end = self.ends[cell as usize];
            self.vertices[cell as usize..end as usize].iter().for_each(|&vertex| self.cells[vertex as usize] = parent);
            self.ends[parent as usize] = end;
            self.work += u64::from(2 + end - cell);
        }
    }

    /// Adds to the key by which the next [`split`](Self::split) sorts a vertex.
    #[inline]
    pub fn add_key(&mut self, vertex: u32, key: u64) {
        let (cell, place) = (self.cell_of(vertex) as usize, self.places[vertex as usize]);
        let first_keyed = self.ends[cell] - self.keyed[cell];
        if place >= first_keyed {
            self.keys[vertex as usize] = self.keys[vertex as usize].wrapping_add(key);
        } else if self.ends[cell] as usize > cell + 1 {
            let other = std::mem::replace(&mut self.vertices[first_keyed as usize - 1], vertex);
            self.vertices[place as usize] = other;
            (self.places[other as usize], self.places[vertex as usize]) = (place, first_keyed - 1);
            self.keys[vertex as usize] = key;
            self.keyed_cells.extend((self.keyed[cell] == 0).then_some(cell as u32));
            self.keyed[cell] += 1;
        }
    }

    /// Splits each cell into those of its vertices that have no key, and those with each key. Returns a trace.
    pub fn split(&mut self) -> u64 {
        let (mut cells, mut trace) = (std::mem::take(&mut self.keyed_cells), 0_u64);
        cells.sort_unstable();
        for cell in cells.drain(..) {
            let (end, mark) = (self.ends[cell as usize], self.mark());
            let first = end - std::mem::take(&mut self.keyed[cell as usize]);
            self.vertices[first as usize..end as usize].sort_unstable_by_key(|&vertex| self.keys[vertex as usize]);
            self.work += 8 * u64::from(1 + end - first);
            for place in (first..end).rev() {
                let key_at = |place: u32| self.keys[self.vertices[place as usize] as usize];
                self.places[self.vertices[place as usize] as usize] = place;
                if place > cell && (place == first || key_at(place - 1) != key_at(place)) {
                    trace = scrambled((trace ^ key_at(place)) >> 1).wrapping_add(place.into());
                    let end = std::mem::replace(&mut self.ends[cell as usize], place);
                    self.vertices[place as usize..end as usize].iter().for_each(|&it| self.cells[it as usize] = place);
                    self.ends[place as usize] = end;
                    self.splits.push([place, cell]);
                }
            }
            // As Hopcroft saw, the edges of one part follow from those of the others and of the whole.
            let parts = self.splits[mark..].iter().map(|split| split[0]).chain([cell]);
            let size = |&part: &u32| self.ends[part as usize] - part;
            let spared = if self.is_queued[cell as usize] { Some(cell) } else { parts.clone().max_by_key(size) };
            for part in parts.filter(|&part| Some(part) != spared) {
                self.is_queued[part as usize] = true;
                self.queue.push_back(part);
            }
        }
        self.keyed_cells = cells;
        trace
    }

    /// Makes it equitable, and returns a trace. No cell may have both columns and rows.
    pub fn refine(&mut self, graph: &Graph) -> u64 {
        let mut trace = 0_u64;
        while let Some(cell) = self.queue.pop_front() {
            self.is_queued[cell as usize] = false;
            for place in cell..self.ends[cell as usize] {
                let edges = graph.edges(self.vertices[place as usize]);
                edges.iter().for_each(|&(other, label)| self.add_key(other, label));
                self.work += 4 + 4 * edges.len() as u64;
            }
            trace = trace.rotate_left(7) ^ self.split();
        }
        trace
    }

    /// Gives `vertex` a cell of its own and refines. Returns a trace.
    pub fn individualize(&mut self, vertex: u32, graph: &Graph) -> u64 {
        self.add_key(vertex, 0);
        self.split();
        self.refine(graph)
    }
}
