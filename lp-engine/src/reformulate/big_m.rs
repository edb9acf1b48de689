//! Ties each row of an indicator constraint to its binary variable, with the least big-M that the bounds allow.
//!
//! A row `a'x <= b` that holds when `z` is 1 becomes `a'x + M z <= b + M`, where `b + M` is the most that `a'x` can be.
//! A row with two limits keeps the upper one, and a hidden twin takes the lower.

use std::collections::HashMap;

use lp_core::{Names, Parts};

use crate::data::fault::{Fault, Place};
use crate::data::store::{Family, Store};
use crate::schema::{Indicator, ItemId, Kind};

/// The message and the help for a variable whose missing bound leaves a big-M without end.
pub fn missing_bound(member: &str, variable: &str, is_upper: bool) -> (String, String) {
    let (bound, symbol) = if is_upper { ("an upper", "<=") } else { ("a lower", ">=") };
    (
        format!("this indicator needs {bound} bound on `{member}`, to know how far its row can be missed"),
        format!("add `{symbol} …` to `var {variable}`, with a finite limit that is as tight as you can make it"),
    )
}

impl Store<'_> {
    /// Whether a row belongs to an indicator constraint that these values switch off.
    pub fn is_switched_off(&self, row: usize, values: &[f64]) -> bool {
        self.row_family(row).is_some_and(|family| match self.item(family.item).kind {
            Kind::Constraint { indicator: Some(Indicator { switch, when, .. }), .. } => {
                values[self.expressions(switch).columns()[row - family.positions.start] as usize] == f64::from(!when)
            }
            _ => false,
        })
    }
}

/// The terms of the rows that matter here: those of indicators, and those that define helpers.
struct Rows<'r> {
    store: &'r Store<'r>,
    parts: &'r Parts,
    terms: HashMap<usize, Vec<(usize, f64)>>,
    /// The rows of the pieces of each helper column.
    pieces: HashMap<usize, Vec<usize>>,
}

impl<'r> Rows<'r> {
    fn new(store: &'r Store<'r>, parts: &'r Parts) -> Self {
        let (mut terms, mut pieces): (HashMap<_, Vec<_>>, HashMap<_, Vec<_>>) = Default::default();
        for family in store.columns() {
            for column in family.positions.clone() {
                for at in parts.column_starts[column] as usize..parts.column_starts[column + 1] as usize {
                    let row = parts.row_indices[at] as usize;
                    match store.row_family(row).map(|owner| store.item(owner.item).kind) {
                        Some(Kind::Constraint { defines, .. }) if defines == Some(family.item) => {
                            pieces.entry(column).or_default().push(row)
                        }
                        Some(Kind::Constraint { defines: None, indicator: None, .. }) => {}
                        _ => terms.entry(row).or_default().push((column, parts.values[at])),
                    }
                }
            }
        }
        Self { store, parts, terms, pieces }
    }

    /// The most that `side` times a row can be, with one column held at a value.
    fn most(&self, row: usize, side: f64, held: (usize, f64)) -> Result<f64, Box<Fault>> {
        let term = |&(column, coefficient): &(usize, f64)| match side * coefficient {
            factor if column == held.0 || factor == 0.0 => Ok(factor * held.1),
            factor => Ok(factor.abs() * self.most_of_column(column, factor.signum(), held)?),
        };
        self.terms.get(&row).into_iter().flatten().map(term).sum()
    }

    fn most_of_column(&self, column: usize, side: f64, held: (usize, f64)) -> Result<f64, Box<Fault>> {
        let parts = self.parts;
        // A convex model needs only the side of a helper on which its pieces bound it.
        if let Some(pieces) = self.pieces.get(&column) {
            let limits = if side > 0.0 { &parts.row_upper } else { &parts.row_lower };
            let finite = pieces.iter().filter(|row| limits[**row].is_finite());
            return finite
                .map(|row| Ok(self.most(*row, side, held)? - side * limits[*row]))
                .try_fold(f64::MIN, |most, piece: Result<f64, Box<Fault>>| Ok(most.max(piece?)));
        }
        let bound = if side > 0.0 { parts.column_upper[column] } else { -parts.column_lower[column] };
        if bound.is_finite() {
            return Ok(bound);
        }
        let variable = self.store.column_family(column).map_or("", |family| self.store.item(family.item).name);
        let (message, help) = missing_bound(&self.store.column(column), variable, side > 0.0);
        Err(Fault::new(Place::Whole, message, help))
    }

    fn link(&self, row: usize, switch: usize, indicator: Indicator) -> Result<Link, Box<Fault>> {
        let (lower, upper) = (self.parts.row_lower[row], self.parts.row_upper[row]);
        let (side, limit) = match (indicator.keeps_lower, upper.is_finite()) {
            (false, true) => (1.0, upper),
            (true, false) => (-1.0, f64::NEG_INFINITY),
            _ => (-1.0, lower),
        };
        let idle = f64::from(!indicator.when);
        let excess =
            if limit.is_finite() { (self.most(row, side, (switch, idle))? - side * limit).max(0.0) } else { 0.0 };
        let (coefficient, limit) =
            if indicator.when { (side * excess, limit + side * excess) } else { (-side * excess, limit) };
        Ok(Link {
            switch,
            row,
            coefficient,
            limits: if side > 0.0 { (f64::NEG_INFINITY, limit) } else { (limit, f64::INFINITY) },
        })
    }
}

struct Link {
    switch: usize,
    row: usize,
    coefficient: f64,
    limits: (f64, f64),
}

/// Changes the rows of all indicator constraints, or gives the first fault of each that cannot be.
pub(crate) fn link(store: &Store, parts: &mut Parts) -> Vec<(ItemId, Box<Fault>)> {
    let indicator = |family: &Family| match store.item(family.item).kind {
        Kind::Constraint { indicator, .. } => Some((family.clone(), indicator?)),
        _ => None,
    };
    let families: Vec<_> = store.rows().iter().filter_map(indicator).collect();
    if families.is_empty() {
        return Vec::new();
    }
    let (rows, mut links, mut faults) = (Rows::new(store, parts), Vec::new(), Vec::new());
    for (family, indicator) in families {
        let switches = store.expressions(indicator.switch).columns();
        let linked = family.positions.zip(switches).map(|(row, switch)| rows.link(row, *switch as usize, indicator));
        match linked.collect::<Result<Vec<_>, _>>() {
            Ok(linked) => links.extend(linked),
            Err(fault) => faults.push((family.item, fault)),
        }
    }
    links.iter().for_each(|link| (parts.row_lower[link.row], parts.row_upper[link.row]) = link.limits);
    links.sort_by_key(|link| link.switch);
    insert(parts, &links);
    faults
}

fn insert(parts: &mut Parts, mut links: &[Link]) {
    let (starts, rows, values) =
        (parts.column_starts.clone(), std::mem::take(&mut parts.row_indices), std::mem::take(&mut parts.values));
    let mut entries = Vec::new();
    for (column, span) in starts.windows(2).enumerate() {
        let own;
        (own, links) = links.split_at(links.iter().take_while(|link| link.switch == column).count());
        entries.extend((span[0] as usize..span[1] as usize).map(|at| (rows[at], values[at])));
        entries.extend(own.iter().map(|link| (link.row as u32, link.coefficient)));
        entries.sort_by_key(|entry| entry.0);
        for same in entries.chunk_by(|a, b| a.0 == b.0) {
            let value: f64 = same.iter().map(|entry| entry.1).sum();
            if value != 0.0 {
                parts.row_indices.push(same[0].0);
                parts.values.push(value);
            }
        }
        entries.clear();
        parts.column_starts[column + 1] = parts.values.len() as u32;
    }
}
