//! Settles by their labels what a table alone leaves open, and gives members to the sets that have no table.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use lp_engine::nearest;
use lp_engine::schema::{Constant, ItemId, Kind, Root, Schema};

use super::layout::Entries;
use super::numbers::is_number;
use super::sheet::{Sheet, Spot};
use super::wanted::Wanted;

pub struct Matching<'m> {
    pub schema: &'m Schema<'static>,
    pub wanted: &'m [Wanted],
    pub sheets: &'m [Sheet],
    /// By wanted declaration.
    pub tables: Vec<Option<Entries>>,
    pub problems: &'m mut Vec<String>,
}

/// The labels of one root that the tables are sure about.
#[derive(Default)]
struct Known<'m> {
    labels: HashSet<Cow<'m, str>>,
    /// Some table lists all its members.
    is_complete: bool,
}

impl<'m> Matching<'m> {
    /// The columns of a parameter that must hold every member of a set.
    fn covering_columns(&self, wanted: &Wanted, set: ItemId) -> Option<std::ops::Range<usize>> {
        let mut start = 0;
        let mut factors = self.schema.items[wanted.id].domain.iter().map(|factor| {
            start += self.schema.items[*factor].roots.len();
            (*factor, start - self.schema.items[*factor].roots.len()..start)
        });
        factors
            .find(|(factor, _)| *factor == set && wanted.holds.is_some() && !wanted.has_default)
            .map(|(_, columns)| columns)
    }

    /// What the tables, but for the one at `except`, show of a root.
    fn known(&self, root: ItemId, except: usize) -> Known<'m> {
        let mut known = Known::default();
        if let Kind::Root(Root::Listed(labels)) = self.schema.items[root].kind {
            known.labels.extend(
                labels
                    .iter()
                    .filter_map(|label| if let Constant::Text(text) = label { Some((*text).into()) } else { None }),
            );
            known.is_complete = true;
        }
        for table in self.tables.iter().flatten().filter(|table| table.wanted != except) {
            let wanted = &self.wanted[table.wanted];
            // Which way round another matrix lies may be open too, but then a label of either side is a label.
            let is_of_root = |at: usize| wanted.indices[at % wanted.indices.len()].root == root;
            let skipped = usize::from(table.first_is_doubtful) * wanted.indices.len();
            let labels = table.labels.iter().enumerate().skip(skipped).filter(|(at, _)| is_of_root(*at));
            known.labels.extend(labels.map(|(_, spot)| spot.cell(self.sheets).text()));
            known.is_complete |= wanted.id == root || self.covering_columns(wanted, root).is_some();
        }
        known
    }

    /// Turns each matrix whose labels show that its first index runs across.
    pub fn orient_matrices(&mut self) {
        let matrices: Vec<Entries> =
            self.tables.iter_mut().filter_map(|table| table.take_if(|table| table.is_matrix)).collect();
        for mut table in matrices {
            let known: Vec<Known> =
                self.wanted[table.wanted].indices.iter().map(|index| self.known(index.root, table.wanted)).collect();
            let fit = |turned: usize| {
                let indices = &self.wanted[table.wanted].indices;
                let fits = |(at, spot): &(usize, &Spot)| {
                    let (index, cell) = ((at + turned) % 2, spot.cell(self.sheets));
                    known[index].labels.contains(&cell.text())
                        || (indices[index].is_integer != indices[1 - index].is_integer
                            && indices[index].is_integer == is_number(cell))
                };
                table.labels.iter().enumerate().filter(fits).count()
            };
            if fit(1) > fit(0) {
                table.labels.chunks_exact_mut(2).for_each(<[Spot]>::reverse);
            }
            let at = table.wanted;
            self.tables[at] = Some(table);
        }
    }

    /// Drops each first row that turns out to be a header.
    pub fn settle_headers(&mut self) {
        let mut headers = Vec::new();
        for table in self.tables.iter().flatten().filter(|table| table.first_is_doubtful) {
            let wanted = &self.wanted[table.wanted];
            let (mut is_data, mut is_certain) = (false, wanted.holds_numbers());
            for (index, spot) in wanted.indices.iter().zip(&table.labels) {
                let (cell, known) = (spot.cell(self.sheets), self.known(index.root, table.wanted));
                // A slip in a label must not pass for a header.
                let is_known = known.labels.contains(&cell.text()) || nearest(&cell.text(), &known.labels).is_some();
                is_data |= if index.is_integer { is_number(cell) } else { is_known };
                is_certain |= index.is_integer || known.is_complete;
            }
            if !is_data && !is_certain {
                let (first, set) = (table.labels[0], wanted.indices[0].names[1]);
                let (place, text) = (first.place(self.sheets), first.cell(self.sheets).text());
                self.problems.push(format!("{place}: {text:?} could be a header or a member\nhelp: start the table with a header row that says `{set}`"));
            }
            headers.extend((!is_data).then_some((table.wanted, wanted.indices.len())));
        }
        for (at, arity) in headers {
            if let Some(table) = &mut self.tables[at] {
                table.labels.drain(..arity);
                table.values.drain(..table.values.len().min(1));
            }
        }
        self.tables.iter_mut().flatten().for_each(|table| table.first_is_doubtful = false);
    }

    /// Gives members to each set with no table, and returns where they come from.
    pub fn infer_sets(&mut self) -> HashMap<ItemId, String> {
        let mut sources = HashMap::new();
        // Subsets first, since their members are their roots' too.
        for id in self.schema.order.iter().rev() {
            let Some(at) = self.wanted.iter().position(|wanted| wanted.id == *id && wanted.holds.is_none()) else {
                continue;
            };
            if self.tables[at].is_none()
                && let Some(table) = self.members_from_others(at)
            {
                sources.insert(*id, self.sheets[table.sheet].source.clone());
                self.tables[at] = Some(table);
            }
        }
        sources
    }

    /// Takes a label for the one member of its set that differs from it only in letter case or in spaces.
    pub fn respell_labels(&mut self) {
        let fold = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        for (at, set) in
            self.wanted.iter().enumerate().filter(|(_, it)| it.holds.is_none() && it.indices[0].root == it.id)
        {
            let (mut exact, mut folded) = (HashSet::new(), HashMap::new());
            for spot in self.tables[at].iter().flat_map(|table| &table.labels) {
                let text = spot.cell(self.sheets).text();
                folded.entry(fold(&text)).and_modify(|only| *only = None).or_insert(Some(*spot));
                exact.insert(text);
            }
            for table in self.tables.iter_mut().flatten() {
                let indices = self.wanted[table.wanted].indices.iter().cycle();
                for (spot, _) in table.labels.iter_mut().zip(indices).filter(|(_, index)| index.root == set.id) {
                    let text = spot.cell(self.sheets).text();
                    if !exact.contains(&text)
                        && let Some(Some(member)) = folded.get(&fold(&text))
                    {
                        *spot = *member;
                    }
                }
            }
        }
    }

    fn members_from_others(&self, at: usize) -> Option<Entries> {
        let set = &self.wanted[at];
        let tables = || self.tables.iter().flatten().map(|table| (table, &self.wanted[table.wanted]));
        let covering =
            tables().filter_map(|(table, wanted)| Some((table, wanted, self.covering_columns(wanted, set.id)?)));
        // One table decides, so that a slip in another is an unknown label there, and not one more member.
        let mut parts: Vec<_> = covering.min_by_key(|(_, wanted, _)| wanted.indices.len()).into_iter().collect();
        let is_covered = !parts.is_empty();
        for of_sets in [true, false] {
            if parts.is_empty() {
                for (table, wanted) in tables().filter(|(_, wanted)| wanted.holds.is_none() == of_sets) {
                    let columns = (0..wanted.indices.len()).filter(|column| wanted.indices[*column].root == set.id);
                    parts.extend(columns.map(|column| (table, wanted, column..column + 1)));
                }
            }
        }
        let mut tuples: Vec<&[Spot]> = Vec::new();
        for (table, wanted, columns) in &parts {
            // A shared table has a row for every member of the widest set. A subset's are those with a value.
            let is_subset = is_covered && set.indices[0].root != set.id;
            let counts = |entry: &usize| !is_subset || !table.values[*entry].cell(self.sheets).is_empty();
            let entries = table.labels.chunks_exact(wanted.indices.len()).enumerate();
            tuples.extend(entries.filter(|(entry, _)| counts(entry)).map(|(_, labels)| &labels[columns.clone()]));
        }
        if !is_covered {
            tuples.sort_by_key(|tuple| (tuple[0].sheet, tuple[0].row, tuple[0].column));
        }
        let mut seen = HashSet::new();
        let texts = |tuple: &[Spot]| tuple.iter().map(|spot| spot.cell(self.sheets).text()).collect::<Vec<_>>();
        tuples.retain(|tuple| tuple.iter().all(|spot| !spot.cell(self.sheets).is_empty()) && seen.insert(texts(tuple)));
        Some(Entries { wanted: at, sheet: parts.first()?.0.sheet, labels: tuples.concat(), ..Entries::default() })
    }
}
