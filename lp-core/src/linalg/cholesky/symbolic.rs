//! The symbolic factorisation: the supernodes (panels) of the factor, their rows, and which updates which.
//! See Liu, "The role of elimination trees in sparse factorization" (1990).

use std::ops::Range;

use super::ordering::{Graph, NONE, Order};
use super::vector::LANES;

/// A block of a panel this wide fits the first cache beside the factors that it meets.
pub const MOST_WIDTH: usize = 96;

pub struct Panel {
    /// Its first column. Its columns are also its first rows.
    pub first: usize,
    pub width: usize,
    pub rows: Range<usize>,
    pub lanes: Range<usize>,
    pub updates: Range<usize>,
}

/// Some rows of an earlier panel that are columns of a later one.
#[derive(Clone, Copy, Default)]
pub struct Update {
    pub panel: u32,
    pub start: u32,
    pub end: u32,
}

pub struct Layout {
    pub panels: Vec<Panel>,
    pub rows: Vec<u32>,
    pub updates: Vec<Update>,
    pub lanes: usize,
}

/// Runs of columns that are chained in the tree, and whose patterns differ little.
fn supernodes(order: &Order) -> Vec<Range<usize>> {
    let (mut runs, mut entries): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
    for (place, count) in order.counts.iter().map(|count| *count as usize).enumerate() {
        if let Some(run) = runs.last_mut().filter(|_| order.parents[place - 1] as usize == place) {
            let width = run.len() + 1;
            let stored = width * count + width * (width - 1) / 2;
            // Zeros cost less than the scattering that a narrow panel needs.
            let allowed_percent = if width <= 4 {
                50
            } else if width <= 16 {
                25
            } else {
                8
            };
            let adds_none = order.counts[place - 1] as usize == count + 1;
            if adds_none || 100 * (stored - entries - count) <= allowed_percent * stored {
                (run.end, entries) = (place + 1, entries + count);
                continue;
            }
        }
        runs.push(place..place + 1);
        entries = count;
    }
    runs
}

impl Layout {
    pub fn new(graph: &Graph, order: &Order) -> Self {
        let mut layout = Self { panels: Vec::new(), rows: Vec::new(), updates: Vec::new(), lanes: 0 };
        let mut seen = vec![NONE; graph.size()];
        // The rows that finished subtrees pass on. Those of a supernode's children lie on top.
        let mut passed_on: Vec<Range<usize>> = Vec::new();
        let mut below = Vec::new();
        for run in supernodes(order) {
            below.clear();
            let mut meet = |row: u32| {
                if row as usize >= run.end
                    && std::mem::replace(&mut seen[row as usize], run.start as u32) != run.start as u32
                {
                    below.push(row);
                }
            };
            while let Some(child) = passed_on.pop_if(|child| (layout.rows[child.start] as usize) < run.end) {
                layout.rows[child].iter().for_each(|row| meet(*row));
            }
            run.clone()
                .flat_map(|place| graph.of(order.nodes[place] as usize))
                .for_each(|node| meet(order.places[node]));
            below.sort_unstable();
            let start = layout.rows.len();
            layout.rows.extend((run.start as u32..run.end as u32).chain(below.iter().copied()));
            passed_on.extend((!below.is_empty()).then(|| start + run.len()..layout.rows.len()));
            for first in run.clone().step_by(MOST_WIDTH) {
                let (width, rows) = (MOST_WIDTH.min(run.end - first), start + first - run.start..layout.rows.len());
                let lanes = layout.lanes..layout.lanes + width * rows.len().div_ceil(LANES);
                layout.lanes = lanes.end;
                layout.panels.push(Panel { first, width, rows, lanes, updates: 0..0 });
            }
        }
        layout.list_updates();
        layout
    }

    fn list_updates(&mut self) {
        let owners: Vec<u32> =
            self.panels.iter().zip(0..).flat_map(|(panel, at)| std::iter::repeat_n(at, panel.width)).collect();
        let mut found = Vec::new();
        for (source, panel) in (0..).zip(&self.panels) {
            let mut start = panel.width as u32;
            for same in
                self.rows[panel.rows.clone()][panel.width..].chunk_by(|a, b| owners[*a as usize] == owners[*b as usize])
            {
                found.push((
                    owners[same[0] as usize] as usize,
                    Update { panel: source, start, end: start + same.len() as u32 },
                ));
                start += same.len() as u32;
            }
        }
        found.iter().for_each(|(target, _)| self.panels[*target].updates.end += 1);
        let mut total = 0;
        for panel in &mut self.panels {
            total += std::mem::replace(&mut panel.updates, total..total).end;
        }
        self.updates = vec![Update::default(); total];
        for (target, update) in found {
            self.updates[self.panels[target].updates.end] = update;
            self.panels[target].updates.end += 1;
        }
    }
}
