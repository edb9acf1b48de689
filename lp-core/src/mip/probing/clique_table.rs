//! The clique table, which stores the conflict graph (Atamtürk, Nemhauser and Savelsbergh, 2000). A clique is a set of
//! literals, the sides of binary columns, of which at most one can be true: at its upper bound.

use crate::mip::model::{Model, Row};
use crate::mip::propagation::Domain;
use crate::mip::side::{BySide, Side};
use crate::problem::{ByRow, RowIndex};
use crate::tolerance::{INTEGER_FEASIBILITY, SEARCH_ROUNDING};

/// A row gives its largest clique, and at most this many others.
const MOST_FURTHER_CLIQUES: usize = 8;
/// Merging may take this many passes' worth of work.
const MERGING_PASSES: u64 = 60;

#[derive(Clone)]
struct Clique {
    sides: Vec<Side>,
    /// The row that says just this, if there is one.
    row: Option<RowIndex>,
}

#[derive(Clone, Default)]
pub struct CliqueTable {
    cliques: Vec<Clique>,
    /// For each side, the cliques that have it.
    memberships: BySide<Vec<u32>>,
    /// Each side's lower bound when its column was last seen to be binary. Its upper bound is one more.
    lower: BySide<f64>,
    marks: BySide<u64>,
    mark: u64,
    pub work: u64,
}

impl CliqueTable {
    pub fn new(model: &Model, domain: &Domain) -> Self {
        let lower: BySide<f64> =
            (0..model.costs.len()).flat_map(Side::both).map(|side| domain.global_lower(side)).collect();
        let (memberships, marks) = (vec![Vec::new(); lower.len()].into(), vec![0; lower.len()].into());
        let mut table = Self { cliques: Vec::new(), memberships, lower, marks, mark: 0, work: 4 * model.size };
        for (index, row) in model.rows.iter_enumerated() {
            row.inequalities().for_each(|(sign, limit)| table.extract(index, row, sign, limit, domain));
        }
        table
    }

    fn extract(&mut self, index: RowIndex, row: &Row, sign: f64, limit: f64, domain: &Domain) {
        let terms = row.terms.iter().map(|&(column, value)| (Side::of(column, sign * value), value.abs()));
        let least = terms.clone().map(|(side, weight)| weight * self.lower[side]);
        let magnitude: f64 = least.clone().map(f64::abs).sum();
        let room = limit - least.sum::<f64>() + INTEGER_FEASIBILITY + SEARCH_ROUNDING * magnitude;
        let mut items: Vec<_> = terms.filter(|(side, _)| domain.is_binary(side.column())).collect();
        items.sort_by(|a, b| b.1.total_cmp(&a.1));
        let size = 1 + items.windows(2).take_while(|pair| pair[0].1 + pair[1].1 > room).count();
        if size < 2 {
            return;
        }
        let is_all = size == row.terms.len() && row.inequalities().count() == 1 && items[0].1 <= room;
        self.add(items[..size].iter().map(|item| item.0).collect(), is_all.then_some(index));
        for &(side, weight) in items[size..].iter().take(MOST_FURTHER_CLIQUES) {
            let heavy = items[..size].iter().take_while(|item| item.1 + weight > room);
            self.add(heavy.map(|item| item.0).chain([side]).collect(), None);
        }
    }

    fn add(&mut self, sides: Vec<Side>, row: Option<RowIndex>) {
        if sides.len() >= 2 {
            sides.iter().for_each(|&side| self.memberships[side].push(self.cliques.len() as u32));
            self.cliques.push(Clique { sides, row });
        }
    }

    /// Notes that `side` excludes each of the `others`. Returns how many of those are new.
    pub fn add_conflicts(&mut self, side: Side, others: impl Iterator<Item = Side>, domain: &Domain) -> usize {
        self.mark_neighbours(side);
        let new: Vec<Side> = others.filter(|&other| self.marks[other] != self.mark).collect();
        new.iter().for_each(|&other| self.add(vec![side, other], None));
        // Probing may have made a wider column binary since the table was made.
        for side in new.iter().chain([&side]).flat_map(|side| [*side, side.opposite()]) {
            self.lower[side] = domain.global_lower(side);
        }
        new.len()
    }

    pub fn degree(&self, side: Side) -> usize {
        self.memberships[side].len()
    }

    /// The value of a literal at a point, from zero to one.
    pub fn share(&self, side: Side, values: &[f64]) -> f64 {
        side.sign() * values[side.column()] - self.lower[side]
    }

    /// Visits each side that `side` excludes, some of them more than once.
    pub fn visit_neighbours(&mut self, side: Side, mut visit: impl FnMut(Side)) {
        for &clique in &self.memberships[side] {
            let sides = &self.cliques[clique as usize].sides;
            sides.iter().filter(|&&other| other.column() != side.column()).for_each(|&other| visit(other));
            self.work += 2 + sides.len() as u64;
        }
    }

    fn mark_neighbours(&mut self, side: Side) {
        self.mark += 1;
        let (mut marks, mark) = (std::mem::take(&mut self.marks), self.mark);
        self.visit_neighbours(side, |other| marks[other] = mark);
        self.marks = marks;
    }

    /// Adds to a clique until nothing more fits, or the work reaches `most_work`.
    pub fn extend(&mut self, sides: &mut Vec<Side>, domain: &Domain, most_work: u64) {
        let Some(&rarest) = sides.iter().min_by_key(|&&side| self.degree(side)) else { return };
        let mut candidates = Vec::new();
        self.visit_neighbours(rarest, |other| candidates.extend(domain.is_binary(other.column()).then_some(other)));
        self.mark += 1;
        sides.iter().for_each(|&side| self.marks[side] = self.mark);
        candidates.retain(|&other| std::mem::replace(&mut self.marks[other], self.mark) != self.mark);
        let mut checked = 0;
        while !candidates.is_empty() && self.work < most_work {
            if checked == sides.len() {
                sides.push(candidates.swap_remove(0));
            }
            self.mark_neighbours(sides[checked]);
            candidates.retain(|&other| self.marks[other] == self.mark);
            checked += 1;
        }
    }

    /// The inequality that a clique stands for.
    pub fn row_of(&self, sides: &[Side], model: &Model) -> Row {
        let mut terms: Vec<_> = sides.iter().map(|&side| (side.column(), side.sign())).collect();
        terms.sort_unstable_by_key(|term| term.0);
        let limit = 1.0 + sides.iter().map(|&side| self.lower[side]).sum::<f64>();
        Row::new(terms, f64::NEG_INFINITY, limit, &model.integer)
    }

    /// Clique merging (Achterberg, Bixby, Gu, Rothberg and Weninger, 2020): finds larger cliques that each take the
    /// place of several rows. Returns them, and which rows they replace.
    pub fn merge(&mut self, model: &Model, domain: &Domain) -> (Vec<Row>, ByRow<bool>) {
        let (mut merged, mut is_replaced) = (Vec::new(), ByRow::from(vec![false; model.rows.len()]));
        let (most_work, mut counts) = (self.work + MERGING_PASSES * model.size, vec![0; self.cliques.len()]);
        for index in 0..self.cliques.len() {
            if self.work >= most_work || self.cliques[index].row.is_none_or(|row| is_replaced[row]) {
                continue;
            }
            let mut sides = self.cliques[index].sides.clone();
            self.extend(&mut sides, domain, most_work);
            let met = || sides.iter().flat_map(|&side| &self.memberships[side]).map(|&clique| clique as usize);
            let is_inside = |&clique: &usize| {
                counts[clique] += 1;
                counts[clique] == self.cliques[clique].sides.len()
            };
            let inside: Vec<RowIndex> = met().filter(is_inside).filter_map(|clique| self.cliques[clique].row).collect();
            met().for_each(|clique| counts[clique] = 0);
            self.work += 2 * met().count() as u64;
            if inside.iter().filter(|&&row| !is_replaced[row]).count() >= 2 {
                inside.iter().for_each(|&row| is_replaced[row] = true);
                merged.push(self.row_of(&sides, model));
            }
        }
        (merged, is_replaced)
    }
}
