//! The symbolic factorisation: the supernodes (panels) of the factor, their rows, and which updates which.
//! See Liu, "The role of elimination trees in sparse factorization" (1990).

use std::ops::Range;

use super::ordering::{Graph, NONE, Order};
use super::tasks::{Sweep, partition};
use super::vector::LANES;

/// A block of a panel this wide fits the first cache beside the factors that it meets.
pub const MOST_WIDTH: usize = 96;
/// A task of fewer panels than this has no accumulator.
const FEWEST_TO_ACCUMULATE: usize = 16;
/// A panel weighs as much as this many entries beside its own, and one more for so many operations.
const PANEL_WEIGHT: usize = 40;
const OPERATIONS_PER_WEIGHT: usize = 200;

/// Its columns are also its first rows.
#[derive(Clone, Copy, Default)]
pub struct Panel {
    pub width: u32,
    pub height: u32,
    first_row: usize,
    /// Counted from the first of its task.
    first_lane: usize,
    pub task: u32,
    /// Its first column, counted likewise.
    pub first_column: u32,
}

impl Panel {
    #[inline(always)]
    pub fn rows(&self) -> Range<usize> {
        self.first_row..self.first_row + self.height as usize
    }

    #[inline(always)]
    pub fn lanes(&self) -> Range<usize> {
        self.first_lane..self.first_lane + self.width as usize * (self.height as usize).div_ceil(LANES)
    }

    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        self.first_column as usize..(self.first_column + self.width) as usize
    }

    fn weight(&self) -> u64 {
        let (entries, height) = (self.lanes().len() * LANES, self.height as usize);
        (PANEL_WEIGHT + entries + entries * height / OPERATIONS_PER_WEIGHT) as u64
    }
}

/// Some rows of an earlier panel that are columns of a later one.
#[derive(Clone, Copy, Default)]
pub struct Update {
    pub panel: u32,
    pub start: u32,
    pub end: u32,
}

/// Some of one task's boundary that are columns of another.
#[derive(Clone)]
pub struct Link {
    pub other: usize,
    pub boundary: Range<usize>,
}

#[derive(Default)]
pub struct Task {
    pub panels: Range<usize>,
    pub columns: Range<usize>,
    pub lanes: usize,
    /// The rows of its panels beyond its own columns.
    pub boundary: Vec<u32>,
    /// A panel over the last of those, which sums up the task's updates to them. Otherwise the few dense rows at the
    /// root would gather from every panel, on one thread.
    pub accumulator: Option<usize>,
    /// To the tasks that own its boundary, and from those whose boundary it owns.
    pub up: Vec<Link>,
    pub down: Vec<Link>,
}

#[derive(Default)]
pub struct Layout {
    /// Those of the factor, and from `first_accumulator` on the accumulators.
    pub panels: Vec<Panel>,
    pub first_accumulator: usize,
    pub rows: Vec<u32>,
    /// The same rows as places among the task's columns and then its boundary.
    pub local_rows: Vec<u32>,
    /// By the panel that they go to.
    updates: Vec<Update>,
    update_starts: Vec<usize>,
    pub tasks: Vec<Task>,
    pub upward: Sweep,
    pub downward: Sweep,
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
        let mut layout = Self::default();
        layout.list_panels(graph, order);
        let owners: Vec<u32> = layout
            .panels
            .iter()
            .zip(0..)
            .flat_map(|(panel, at)| std::iter::repeat_n(at, panel.width as usize))
            .collect();
        layout.form_tasks(&owners);
        layout.list_updates(&owners);
        layout
    }

    #[inline(always)]
    pub fn updates_of(&self, panel: usize) -> &[Update] {
        &self.updates[self.update_starts[panel]..self.update_starts[panel + 1]]
    }

    fn add_panel(&mut self, width: usize, rows: impl Iterator<Item = u32>) {
        let first_row = self.rows.len();
        self.rows.extend(rows);
        let (width, height) = (width as u32, (self.rows.len() - first_row) as u32);
        self.panels.push(Panel { width, height, first_row, ..Panel::default() });
    }

    fn list_panels(&mut self, graph: &Graph, order: &Order) {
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
            while let Some(child) = passed_on.pop_if(|child| (self.rows[child.start] as usize) < run.end) {
                self.rows[child].iter().for_each(|row| meet(*row));
            }
            run.clone()
                .flat_map(|place| graph.of(order.nodes[place] as usize))
                .for_each(|node| meet(order.places[node]));
            below.sort_unstable();
            for first in run.clone().step_by(MOST_WIDTH) {
                self.add_panel(
                    MOST_WIDTH.min(run.end - first),
                    (first as u32..run.end as u32).chain(below.iter().copied()),
                );
            }
            passed_on.extend((!below.is_empty()).then(|| self.rows.len() - below.len()..self.rows.len()));
        }
        self.first_accumulator = self.panels.len();
    }

    /// `owners` gives the panel of each column.
    fn form_tasks(&mut self, owners: &[u32]) {
        let parent = |panel: &Panel| self.rows[panel.rows()].get(panel.width as usize).map(|&row| owners[row as usize]);
        let parents: Vec<u32> = self.panels.iter().map(|panel| parent(panel).unwrap_or(NONE)).collect();
        let weights: Vec<u64> = self.panels.iter().map(Panel::weight).collect();
        let mut places = vec![NONE; owners.len()];
        partition(&parents, &weights).into_iter().for_each(|panels| self.add_task(panels, &mut places));
        let task_of = |panel: u32| self.panels[panel as usize].task as usize;
        for task in 0..self.tasks.len() {
            let (owner, mut start) = (|row: &u32| task_of(owners[*row as usize]), 0);
            let chunks = self.tasks[task].boundary.chunk_by(|a, b| owner(a) == owner(b));
            for (other, length) in chunks.map(|rows| (owner(&rows[0]), rows.len())).collect::<Vec<_>>() {
                self.tasks[task].up.push(Link { other, boundary: start..start + length });
                self.tasks[other].down.push(Link { other: task, boundary: start..start + length });
                start += length;
            }
        }
        let edges = (0..).zip(parents).filter(|edge| edge.1 != NONE).map(|edge| (task_of(edge.0), task_of(edge.1)));
        let mut edges: Vec<(usize, usize)> = edges.filter(|edge| edge.0 != edge.1).collect();
        edges.sort_unstable();
        edges.dedup();
        let weights: Vec<u64> = self.tasks.iter().map(|task| weights[task.panels.clone()].iter().sum()).collect();
        [self.upward, self.downward] = [true, false].map(|is_upward| Sweep::new(&weights, &edges, is_upward));
    }

    /// `places` is all `NONE` between calls.
    fn add_task(&mut self, panels: Range<usize>, places: &mut [u32]) {
        let (number, first) = (self.tasks.len() as u32, self.tasks.last().map_or(0, |task| task.columns.end));
        let rows = self.panels[panels.start].first_row..self.panels[panels.end - 1].rows().end;
        let mut task = Task { panels: panels.clone(), columns: first..first, ..Task::default() };
        for panel in &mut self.panels[panels.clone()] {
            (panel.task, panel.first_lane, panel.first_column) = (number, task.lanes, task.columns.len() as u32);
            (task.lanes, task.columns.end) = (panel.lanes().end, task.columns.end + panel.width as usize);
        }
        let beyond = self.rows[rows.clone()].iter().filter(|&&row| row as usize >= task.columns.end);
        task.boundary =
            beyond.copied().filter(|&row| std::mem::replace(&mut places[row as usize], 0) == NONE).collect();
        task.boundary.sort_unstable();
        (task.columns.len() as u32..).zip(&task.boundary).for_each(|(place, &row)| places[row as usize] = place);
        let local =
            |&row: &u32| if (row as usize) < task.columns.end { row - first as u32 } else { places[row as usize] };
        self.local_rows.extend(self.rows[rows].iter().map(local));
        task.boundary.iter().for_each(|&row| places[row as usize] = NONE);
        // It takes at most a quarter of the task's memory.
        let width = task.boundary.len().min(MOST_WIDTH).min((task.lanes * LANES / 4).isqrt());
        if panels.len() >= FEWEST_TO_ACCUMULATE && width > 0 {
            self.add_panel(width, task.boundary[task.boundary.len() - width..].iter().copied());
            let at = self.panels.len() - 1;
            (self.panels[at].task, self.panels[at].first_lane) = (number, task.lanes);
            (task.accumulator, task.lanes) = (Some(at), self.panels[at].lanes().end);
        }
        self.tasks.push(task);
    }

    /// Shows `visit` each update, with the panel that it goes to.
    fn visit_updates(&self, owners: &[u32], mut visit: impl FnMut(usize, Update)) {
        for task in &self.tasks {
            let accumulated = task.accumulator.map(|at| (self.rows[self.panels[at].first_row], at));
            for source in task.panels.clone().chain(task.accumulator) {
                let (panel, accumulated) = (self.panels[source], accumulated.filter(|it| it.1 != source));
                let target =
                    |row: &u32| accumulated.filter(|it| *row >= it.0).map_or(owners[*row as usize] as usize, |it| it.1);
                let mut start = if source < self.first_accumulator { panel.width } else { 0 };
                for same in self.rows[panel.rows()][start as usize..].chunk_by(|a, b| target(a) == target(b)) {
                    visit(target(&same[0]), Update { panel: source as u32, start, end: start + same.len() as u32 });
                    start += same.len() as u32;
                }
            }
        }
    }

    fn list_updates(&mut self, owners: &[u32]) {
        let mut starts = vec![0; self.panels.len() + 2];
        self.visit_updates(owners, |target, _| starts[target + 2] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut updates = vec![Update::default(); starts[self.panels.len() + 1]];
        self.visit_updates(owners, |target, update| {
            updates[starts[target + 1]] = update;
            starts[target + 1] += 1;
        });
        (self.updates, self.update_starts) = (updates, starts);
    }
}
