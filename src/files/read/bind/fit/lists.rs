//! An indexed set of single members: a row for each tuple, a row or a cell that lists the members of each index, or an
//! incidence matrix.

use super::{Fitter, MOST_CANDIDATES, Slot};
use crate::files::read::bind::reading::{Axis, Reading};
use crate::files::read::source::{Spot, Value};
use crate::files::read::text::names::{self, Role};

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
        Ok(self.lists(&columns[..self.wanted.keys], columns[self.wanted.keys], doubts))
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

    /// The members head the columns, and a mark such as `x` or 1 says that a row has one.
    fn incidence(&self) -> Option<Reading<'g>> {
        let (free, own) = (self.free_of_counters().collect::<Vec<_>>(), &self.wanted.indices[self.wanted.keys]);
        let (keys, marked) = free.split_at_checked(self.wanted.keys)?;
        let marked: Vec<_> =
            marked.iter().map(|at| self.column(*at)).filter(|it| it.role != Some(Role::Note)).collect();
        let spots: Vec<Spot> = marked.iter().map(|column| *column.headings.last()?).collect::<Option<_>>()?;
        let cells =
            || self.selection.rows.iter().flat_map(|row| marked.iter().map(|it| self.table.grid.get(*row, it.at)));
        let is_label = |heading: Value| match own.is_integer {
            true => heading.whole().is_some(),
            false => {
                !self.vocabulary.is_heading(heading.words()) || self.known.has(own.root, self.table.number, heading)
            }
        };
        let is_matrix = (marked.len() > 1
            || spots.iter().any(|it| self.known.has(own.root, self.table.number, self.table.grid.at(*it))))
            && spots.iter().all(|spot| is_label(self.table.grid.at(*spot)))
            && cells().all(|cell| names::mark(&cell.text()).is_some());
        let mut axes = self.down_axes(keys);
        axes.push(Axis::Across(spots));
        is_matrix.then(|| self.reading(axes, marked.iter().map(|it| it.at).collect(), Vec::new(), true))
    }
}
