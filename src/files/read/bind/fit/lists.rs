//! An indexed set of single members: a row for each tuple, a row or a cell that lists the members of each index, or an
//! incidence matrix.

use super::{Fitter, MOST_CANDIDATES, Slot};
use crate::files::read::bind::reading::{Axis, Reading};
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::names::{self, Role};
use crate::files::read::text::quoted;
use crate::files::read::wanted::Index;

impl<'g> Fitter<'_, 'g> {
    pub(super) fn listing(&self) -> Result<Reading<'g>, String> {
        if !self.selection.headed.is_empty() {
            let candidates: Vec<usize> = self.free().take(MOST_CANDIDATES).collect();
            let (keys, doubts) = self.key_columns(&candidates)?;
            return Ok(self.lists(&keys, self.selection.headed[0], doubts));
        }
        if let Some(reading) = self.incidence() {
            return Ok(reading);
        }
        let free: Vec<usize> = self.free_of_counters().collect();
        let is_unheaded = |at: &usize| self.table.heading(self.column(*at)).is_empty();
        // With no headings there is only the order to go by, and there need not be a member at all.
        if let Some((keys, rest)) =
            free.split_at_checked(self.wanted.keys).filter(|it| !it.1.is_empty() && free.iter().all(is_unheaded))
        {
            return Ok(self.lists(keys, rest[0], Vec::new()));
        }
        let (columns, doubts, _) = self.down()?;
        let (keys, first) = (&columns[..self.wanted.keys], columns[self.wanted.keys]);
        let mut reading = self.lists(keys, first, doubts);
        let is_left = |at: &&usize| !reading.used_columns().any(|it| it == self.column(**at).at);
        let is_plain = |at: &&usize| self.column(**at).role.is_none() && self.column(first).role.is_none();
        let own = &self.wanted.indices[self.wanted.keys];
        if let Some(other) = free.iter().filter(is_left).find(is_plain)
            && !self.is_named(first)
            && !self.known.has_any(own.root, self.table.number)
        {
            let (place, other) = (self.place(first), quoted(&self.table.heading(self.column(*other)).text()));
            let set = self.wanted.name;
            reading.doubts.push(format!("{place}: this column is taken as the members of `{set}`, and {other} is not\nhelp: head it `{set}`; in a matrix, mark each member with `x`"));
        }
        Ok(reading)
    }

    fn key_columns(&self, candidates: &[usize]) -> Result<(Vec<usize>, Vec<String>), String> {
        let indices: Vec<usize> = (0..self.wanted.keys).collect();
        let found = self
            .assign_columns(&indices, candidates, vec![Slot::Column(0); indices.len()])
            .ok_or_else(|| self.too_narrow())?;
        Ok((found.slots.iter().map(|(Slot::Column(at) | Slot::Level(at))| *at).collect(), found.doubts))
    }

    /// Members stand in the column `first`, and in those after it that have no heading or the same one.
    fn lists(&self, keys: &[usize], first: usize, doubts: Vec<String>) -> Reading<'g> {
        let stem = |at: usize| {
            let heading = self.table.heading(self.column(at)).text();
            names::key(names::before_number(&heading).unwrap_or(&heading))
        };
        let goes_on = |at: &usize| {
            !keys.contains(at)
                && !self.selection.taken.contains(at)
                && (stem(*at).is_empty() || stem(*at) == stem(first))
        };
        let columns = [first].into_iter().chain((first + 1..self.table.columns.len()).take_while(goes_on));
        let mut axes = self.down_axes(keys);
        axes.push(Axis::Cells);
        // A cell may hold several labels, so these are no evidence for other tables.
        self.reading(axes, columns.map(|at| self.column(at).at).collect(), doubts, false)
    }

    /// The members run along one edge, and a mark such as `x` or 1 says that an index has one.
    fn incidence(&self) -> Option<Reading<'g>> {
        let (mut free, own) = (self.free_of_counters().collect::<Vec<_>>(), &self.wanted.indices[self.wanted.keys]);
        free.sort_by_key(|at| {
            !self.is_named(*at) && self.cells(self.column(*at)).all(|it| names::mark(&it.text()).is_some())
        });
        let (keys, marked) = free.split_at_checked(self.wanted.keys)?;
        let mut marked: Vec<_> =
            marked.iter().map(|at| self.column(*at)).filter(|it| it.role != Some(Role::Note)).collect();
        marked.sort_by_key(|column| column.at);
        let spots: Vec<Spot> = marked.iter().map(|column| *column.headings.last()?).collect::<Option<_>>()?;
        let headings = || spots.iter().map(|spot| self.table.grid.at(*spot));
        let share = |index: &Index| self.known.share(index.root, self.table.number, headings());
        let is_label = |heading: Value| match own.is_integer {
            true => heading.whole().is_some(),
            false => {
                !self.vocabulary.is_heading(heading.words()) || self.known.has(own.root, self.table.number, heading)
            }
        };
        // Where both edges have the same labels, only the corner can say that the members run down the side.
        let corner = self.table.heading(self.column(keys[0])).words();
        let (side, top) = corner.split_once(['\\', '/']).unwrap_or((corner, ""));
        let is_of_members = |text: &str| {
            names::names_set(text, self.wanted.name) || names::point_alike(text, self.wanted.name) == Some(true)
        };
        let has_members_down = self.wanted.relation() == Some([0, 1]) && is_of_members(side) && !is_of_members(top);
        let is_turned = has_members_down && !top.is_empty()
            || matches!(&self.wanted.indices[..], [key, _] if share(key) > share(own).max(0.5));
        let doubts = Vec::from_iter((has_members_down && !is_turned).then(|| {
            let (place, set, index) = (self.place(keys[0]), self.wanted.name, self.wanted.indices[0].names[1]);
            format!("{place}: the rows are taken as the index of `{set}`, and the columns as its members\nhelp: write `{index} \\ {set}` here if that is right, and `{set} \\ {index}` if not")
        }));
        // Cells that are no marks make it a faulty matrix, and not a list, if few are such or all are figures.
        let cells = || marked.iter().flat_map(|column| self.cells(column));
        let odd = cells().filter(|cell| names::mark(&cell.text()).is_none()).count();
        let are_members = || own.is_integer || self.known.share(own.root, self.table.number, cells()) > 0.5;
        let has_marks = odd == 0 || !are_members() && (2 * odd <= cells().count() || cells().all(|it| it.is_figure()));
        let is_matrix = is_turned || (marked.len() > 1 || share(own) > 0.0) && headings().all(is_label);
        let mut axes = self.down_axes(keys);
        axes.insert(if is_turned { 0 } else { axes.len() }, Axis::Across(spots.clone()));
        (is_matrix && has_marks).then(|| self.reading(axes, marked.iter().map(|it| it.at).collect(), doubts, true))
    }
}
