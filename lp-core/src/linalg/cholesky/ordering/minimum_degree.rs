//! Greedy elimination on a quotient graph, with the approximate degrees of Amestoy, Davis and Duff, "An approximate
//! minimum degree ordering algorithm" (1996). Pivots are chosen by the approximate fill of Rothberg and Eisenstat,
//! "Node selection strategies for bottom-up sparse matrix ordering" (1998).
//!
//! A node is a *variable* until it is eliminated, and then an *element*: the clique of the variables that it touched.
//! Variables with the same neighbours merge into one with their joint weight.

use super::{Graph, NONE};
use crate::control::Interrupt;

/// The stage of a node that is left out of the graph, and goes last.
pub const LEFT_OUT: u8 = u8::MAX;
/// The entries of lists that are visited between two looks at the clock.
const BETWEEN_LOOKS: usize = 200_000;

#[derive(Clone, Copy, Default)]
struct Variable {
    /// Its list holds its elements, and then its neighbouring variables. It never grows.
    start: u32,
    elements: u32,
    length: u32,
    /// A bound on the weight of the other variables that it touches.
    degree: u32,
    /// The next of the variables that were merged into the same one, and the last of those merged into this.
    next_member: u32,
    last_member: u32,
}

#[derive(Clone, Copy, Default)]
struct Element {
    /// The weight of its variables, or zero once another has absorbed it.
    size: u32,
    /// That of those outside the latest element, if it was `counted` for that one.
    outside: u32,
    counted: u32,
}

/// The variables that may be eliminated, in a doubly linked list for each score.
struct Buckets {
    heads: Vec<u32>,
    /// By variable: the one before, the one after, and its score. That is `NONE` while it is in no list.
    links: Vec<[u32; 3]>,
    least: usize,
}

impl Buckets {
    fn insert(&mut self, variable: u32, score: usize) {
        let score = score.min(self.heads.len() - 1);
        let next = std::mem::replace(&mut self.heads[score], variable);
        self.links[variable as usize] = [NONE, next, score as u32];
        self.links.get_mut(next as usize).into_iter().for_each(|link| link[0] = variable);
        self.least = self.least.min(score);
    }

    fn remove(&mut self, variable: u32) {
        let [before, after, score] = std::mem::replace(&mut self.links[variable as usize], [NONE; 3]);
        self.links.get_mut(after as usize).into_iter().for_each(|link| link[0] = before);
        match self.links.get_mut(before as usize) {
            Some(link) => link[1] = after,
            None if score != NONE => self.heads[score as usize] = after,
            None => {}
        }
    }

    fn pop(&mut self) -> Option<u32> {
        self.least += self.heads[self.least..].iter().position(|&head| head != NONE)?;
        let variable = self.heads[self.least];
        self.remove(variable);
        Some(variable)
    }
}

struct Elimination<'s> {
    stages: &'s [u8],
    stage: u8,
    variables: Vec<Variable>,
    /// Zero for a node that is no variable. Negative for those in the latest element, while that is worked on.
    weights: Vec<i32>,
    lists: Vec<u32>,
    elements: Vec<Element>,
    /// The variables of all elements, and where those of each lie. Some have since been merged or eliminated.
    cliques: Vec<u32>,
    clique_of: Vec<std::ops::Range<usize>>,
    buckets: Buckets,
    /// The variables of the latest element, each with a hash of its list.
    touched: Vec<(u32, u32)>,
    /// For each node, the number of the last comparison in whose list it was.
    seen: Vec<usize>,
    order: Vec<u32>,
    work: usize,
}

/// An order of elimination in which the nodes' `stages` ascend. Nothing if it is interrupted.
pub fn order(graph: &Graph, stages: &[u8], interrupt: &Interrupt) -> Option<Vec<u32>> {
    let (mut state, mut next_look) = (Elimination::new(graph, stages), 0);
    for stage in 0..=stages.iter().copied().filter(|&stage| stage != LEFT_OUT).max().unwrap_or(0) {
        state.stage = stage;
        for node in (0..graph.size()).filter(|&node| stages[node] == stage && state.weights[node] > 0) {
            state.buckets.insert(node as u32, score(state.variables[node].degree, 0));
        }
        while let Some(pivot) = state.buckets.pop() {
            state.eliminate(pivot as usize);
            if state.work >= next_look {
                (!interrupt.is_due()).then_some(())?;
                next_look = state.work + BETWEEN_LOOKS;
            }
        }
    }
    state.order.extend((0..graph.size() as u32).filter(|&node| stages[node as usize] == LEFT_OUT));
    Some(state.order)
}

/// The root of twice the fill, so that it is a degree in size. Of a variable's neighbours, those in the latest `clique`
/// are joined already.
fn score(degree: u32, clique: u32) -> usize {
    (f64::from(degree).powi(2) - f64::from(clique).powi(2)).sqrt() as usize
}

impl<'s> Elimination<'s> {
    fn new(graph: &Graph, stages: &'s [u8]) -> Self {
        let (size, mut lists) = (graph.size(), Vec::with_capacity(graph.neighbours.len()));
        let is_in = |node: usize| stages[node] != LEFT_OUT;
        let variable = |node: usize| {
            let start = lists.len() as u32;
            lists.extend(graph.of(node).filter(|&other| is_in(node) && is_in(other)).map(|other| other as u32));
            let length = lists.len() as u32 - start;
            Variable { start, elements: 0, length, degree: length, next_member: NONE, last_member: node as u32 }
        };
        Self {
            stages,
            stage: 0,
            variables: (0..size).map(variable).collect(),
            weights: (0..size).map(|node| is_in(node).into()).collect(),
            lists,
            elements: vec![Element::default(); size],
            cliques: Vec::new(),
            clique_of: vec![0..0; size],
            buckets: Buckets { heads: vec![NONE; size + 1], links: vec![[NONE; 3]; size], least: 0 },
            touched: Vec::new(),
            seen: vec![0; size],
            order: Vec::with_capacity(size),
            work: 1,
        }
    }

    fn eliminate(&mut self, pivot: usize) {
        self.retire(pivot);
        let start = self.cliques.len();
        self.gather_clique(pivot);
        self.count_outside(pivot as u32, start);
        self.touched.clear();
        for at in start..self.cliques.len() {
            self.prune_list(self.cliques[at] as usize, pivot as u32);
        }
        self.merge_alike();
        self.cliques.truncate(start);
        self.cliques.extend(self.touched.iter().map(|it| it.1).filter(|&node| self.weights[node as usize] != 0));
        let size: u32 = self.cliques[start..].iter().map(|&node| self.weights[node as usize].unsigned_abs()).sum();
        let left = (self.variables.len() - self.order.len()) as u32;
        for &node in &self.cliques[start..] {
            let (variable, weight) = (&mut self.variables[node as usize], &mut self.weights[node as usize]);
            *weight = -*weight;
            variable.degree = (variable.degree + size).min(left) - *weight as u32;
            if self.stages[node as usize] == self.stage {
                self.buckets.insert(node, score(variable.degree, size - *weight as u32));
            }
        }
        (self.elements[pivot].size, self.clique_of[pivot]) = (size, start..self.cliques.len());
    }

    /// Puts a variable's nodes next in the order.
    fn retire(&mut self, variable: usize) {
        self.weights[variable] = 0;
        let next = |&member: &u32| Some(self.variables[member as usize].next_member).filter(|&next| next != NONE);
        self.order.extend(std::iter::successors(Some(variable as u32), next));
    }

    /// Appends the variables that the pivot touches to the cliques, and absorbs its elements.
    fn gather_clique(&mut self, pivot: usize) {
        let Variable { start, elements, length, .. } = self.variables[pivot];
        let Self { lists, cliques, weights, buckets, .. } = self;
        let (elements, neighbours) = lists[start as usize..][..length as usize].split_at(elements as usize);
        let mut meet = |node: u32, cliques: &mut Vec<u32>| {
            if weights[node as usize] > 0 {
                weights[node as usize] *= -1;
                buckets.remove(node);
                cliques.push(node);
            }
        };
        for &element in elements {
            if std::mem::take(&mut self.elements[element as usize].size) > 0 {
                self.clique_of[element as usize].clone().for_each(|at| meet(cliques[at], cliques));
            }
        }
        neighbours.iter().for_each(|&node| meet(node, cliques));
    }

    /// Finds for each element that meets the new one how much of it lies outside that.
    fn count_outside(&mut self, pivot: u32, start: usize) {
        for &node in &self.cliques[start..] {
            let (variable, weight) = (self.variables[node as usize], self.weights[node as usize].unsigned_abs());
            for &element in &self.lists[variable.start as usize..][..variable.elements as usize] {
                let element = &mut self.elements[element as usize];
                let outside = if element.counted == pivot + 1 { element.outside } else { element.size };
                (element.outside, element.counted) = (outside.saturating_sub(weight), pivot + 1);
            }
            self.work += 4 + variable.length as usize;
        }
    }

    /// Drops from a variable's list all that the new element covers, and leaves its degree without that element.
    fn prune_list(&mut self, node: usize, pivot: u32) {
        let variable = &mut self.variables[node];
        let list = &mut self.lists[variable.start as usize..][..variable.length as usize];
        let (mut kept, mut degree, mut hash) = (0, 0_u64, 0_u32);
        for at in 0..variable.elements as usize {
            let element = &mut self.elements[list[at] as usize];
            if element.outside == 0 {
                element.size = 0;
                continue;
            }
            (degree, hash, list[kept]) = (degree + u64::from(element.outside), hash.wrapping_add(list[at]), list[at]);
            kept += 1;
        }
        let elements = kept;
        for at in variable.elements as usize..list.len() {
            if let weight @ 1.. = self.weights[list[at] as usize] {
                (degree, hash, list[kept]) = (degree + weight as u64, hash.wrapping_add(list[at]), list[at]);
                kept += 1;
            }
        }
        if kept == 0 && self.stages[node] == self.stage {
            // It has no other neighbours, so it goes with the pivot at no cost.
            return self.retire(node);
        }
        // The pivot, or an element of it, has left the list, so there is room.
        (list[kept], list[elements]) = (list[elements], pivot);
        (variable.elements, variable.length) = (elements as u32 + 1, kept as u32 + 1);
        variable.degree = degree.min(variable.degree.into()) as u32;
        self.touched.push((hash, node as u32));
    }

    /// Merges the touched variables that have the same lists.
    fn merge_alike(&mut self) {
        self.touched.sort_unstable();
        for alike in self.touched.chunk_by(|a, b| a.0 == b.0) {
            for (at, &(_, first)) in alike[..alike.len() - 1].iter().enumerate() {
                let (first, lists) = (first as usize, &self.lists);
                if self.weights[first] == 0 {
                    continue;
                }
                let list = |it: Variable| &lists[it.start as usize..][..it.length as usize];
                self.work += alike.len();
                list(self.variables[first]).iter().for_each(|&node| self.seen[node as usize] = self.work);
                for &(_, second) in &alike[at + 1..] {
                    let (own, other) = (self.variables[first], self.variables[second as usize]);
                    if self.weights[second as usize] != 0
                        && (own.length, self.stages[first]) == (other.length, self.stages[second as usize])
                        && list(other).iter().all(|&node| self.seen[node as usize] == self.work)
                    {
                        self.weights[first] += std::mem::take(&mut self.weights[second as usize]);
                        self.variables[own.last_member as usize].next_member = second;
                        self.variables[first].last_member = other.last_member;
                    }
                }
            }
        }
    }
}
