//! The members of each set, from its own table or from the labels of the others, and which member a label spells.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use foldhash::fast::FixedState;
use lp_engine::schema::{ItemId, Kind};
use lp_engine::{nearest, sentence_list};

use super::known::listed;
use super::label::Label;
use super::order::{self, Calendar, Natural};
use super::reading::Reading;
use super::spelling::{loose_key, plain_key};
use crate::files::read::findings::Findings;
use crate::files::read::source::{Origin, Value};
use crate::files::read::text::dates::{self, Convention, Moment};
use crate::files::read::text::{names, quoted};
use crate::files::read::wanted::Vocabulary;

type HashMap<K, V> = hashbrown::HashMap<K, V, FixedState>;
type HashSet<K> = hashbrown::HashSet<K, FixedState>;

/// Slips are looked for among this many members, since each is compared with each.
const MOST_COMPARED: usize = 2000;

/// The members of one set.
pub struct List<'g> {
    /// Tuple after tuple.
    pub labels: Vec<Label<'g>>,
    /// The wanted declarations whose labels they are, if the set has no table.
    pub sources: Vec<usize>,
}

/// The spellings of one root's members.
#[derive(Default)]
struct Spellings<'g> {
    convention: Option<Convention>,
    exact: HashSet<Cow<'g, str>>,
    /// Made when a label is first not found. A key that two members share stands for neither.
    by_key: OnceCell<[HashMap<String, Option<String>>; 2]>,
}

pub struct Members<'g> {
    /// By wanted declaration.
    pub lists: Vec<Option<List<'g>>>,
    /// By root.
    spellings: Vec<Option<Spellings<'g>>>,
}

/// The labels of one index of a reading.
type Edge<'r, 'g> = (&'r Reading<'g>, usize);

fn labels_on<'g>((reading, index): Edge<'_, 'g>) -> impl Iterator<Item = Label<'g>> {
    let (has_lists, mut before) = (reading.has_lists() && index + 1 == reading.axes.len(), Value::Empty);
    let cells = reading.label_spots(index).map(|spot| Label::new(reading.grid, spot));
    let labels = cells.flat_map(move |cell| {
        let listed = if has_lists { cell.listed(|_| false) } else { Vec::new() };
        listed.into_iter().chain((!has_lists).then_some(cell))
    });
    labels.filter(move |label| {
        !label.value().is_empty() && std::mem::replace(&mut before, label.value()) != label.value()
    })
}

struct Gatherer<'a, 'g> {
    readings: &'a [Option<Reading<'g>>],
    vocabulary: &'a Vocabulary,
    findings: &'a mut Findings,
}

impl<'g> Members<'g> {
    pub fn gather(readings: &[Option<Reading<'g>>], vocabulary: &Vocabulary, findings: &mut Findings) -> Self {
        let (items, mut gatherer) = (vocabulary.schema.items, Gatherer { readings, vocabulary, findings });
        let mut members =
            Self { lists: readings.iter().map(|_| None).collect(), spellings: items.iter().map(|_| None).collect() };
        for root in (0..items.len()).filter(|id| matches!(items[*id].kind, Kind::Root(_))) {
            let convention = if items[root].has_integer_labels { None } else { gatherer.convention(root) };
            let mut exact: HashSet<Cow<str>> = listed(vocabulary, root).map(Cow::Owned).collect();
            if let Some(at) = vocabulary.position(root) {
                members.lists[at] = gatherer.root(at, convention);
                let labels =
                    members.lists[at].iter().flat_map(|list| list.labels.iter().map(|it| name(it.text(), list)));
                exact.extend(labels.filter(|_| !items[root].has_integer_labels));
            }
            members.spellings[root] =
                (!exact.is_empty()).then(|| Spellings { convention, exact, ..Spellings::default() });
        }
        for (at, wanted) in
            vocabulary.wanted.iter().enumerate().filter(|(_, it)| it.is_set() && it.indices[0].root != it.id)
        {
            let roots: Vec<ItemId> = wanted.indices.iter().map(|index| index.root).collect();
            members.lists[at] = match &readings[at] {
                Some(reading) if wanted.keys > 0 => Some(gatherer.indexed(reading, &members)),
                _ => gatherer.subset(at, &|label, index| members.respell(roots[index], label.text())),
            };
        }
        members
    }

    fn has(&self, root: ItemId, label: Label<'g>) -> bool {
        self.spellings[root].as_ref().is_some_and(|it| it.exact.contains(&self.respell(root, label.text())))
    }

    /// The member that a label spells, or else the label.
    pub fn respell(&self, root: ItemId, text: Cow<'g, str>) -> Cow<'g, str> {
        let Some(spellings) = self.spellings[root].as_ref().filter(|it| !it.exact.contains(&text)) else { return text };
        let keys =
            |text: &str| [plain_key(text, spellings.convention).into_owned(), loose_key(text, spellings.convention)];
        let by_key = spellings.by_key.get_or_init(|| {
            let mut maps: [HashMap<_, _>; 2] = Default::default();
            for member in &spellings.exact {
                for (map, key) in maps.iter_mut().zip(keys(member)) {
                    map.entry(key).and_modify(|only| *only = None).or_insert_with(|| Some(member.to_string()));
                }
            }
            maps
        });
        let of_serial = || by_key[0].get(&Moment::from_serial(&text)?.to_string())?.clone();
        by_key
            .iter()
            .zip(keys(&text))
            .find_map(|(map, key)| map.get(&key)?.clone())
            .or_else(of_serial)
            .map_or(text, Cow::Owned)
    }
}

/// What a member is called. pandas' milliseconds are no name for a day.
fn name<'g>(text: Cow<'g, str>, list: &List) -> Cow<'g, str> {
    let is_day = !list.sources.is_empty() && text.parse::<u64>().is_ok_and(|it| it % 86_400_000 == 0);
    Moment::from_milliseconds(&text).filter(|_| is_day).map_or(text, |moment| moment.to_string().into())
}

impl<'a, 'g> Gatherer<'a, 'g> {
    fn edges(&self, root: ItemId) -> Vec<Edge<'a, 'g>> {
        let of_reading = |reading: &'a Reading<'g>| {
            let indices = self.vocabulary.wanted[reading.wanted].indices.iter().enumerate();
            indices.filter(move |(_, index)| index.root == root).map(move |(at, _)| (reading, at))
        };
        self.readings.iter().flatten().flat_map(of_reading).collect()
    }

    /// The parameter with the fewest indices that must have an entry for each member of a set.
    /// One table decides, so that a slip in another is an unknown label there, and not one more member.
    fn covering(&self, set: ItemId) -> Option<(&'a Reading<'g>, Range<usize>)> {
        let covers = |it: &'a Reading<'g>| {
            Some((it, self.vocabulary.covering_indices(&self.vocabulary.wanted[it.wanted], set)?))
        };
        self.readings.iter().flatten().filter_map(covers).min_by_key(|(reading, _)| reading.axes.len())
    }

    /// How a root's dates with slashes are meant: as one of them proves, or so that most are dates of other tables.
    fn convention(&self, root: ItemId) -> Option<Convention> {
        let edges = self.edges(root);
        let is_open = |text: &str| {
            text.len() >= 6
                && text.starts_with(|it: char| it.is_ascii_digit())
                && Moment::parse(text, None).is_none()
                && Moment::parse(text, Some(Convention::DayFirst)).is_some()
        };
        let texts = || edges.iter().flat_map(|edge| labels_on(*edge)).map(|label| label.value().words());
        texts().find(|text| is_open(text))?;
        texts().find_map(dates::convention_shown).or_else(|| {
            let distinct =
                |convention| texts().map(|text| plain_key(text, Some(convention))).collect::<HashSet<_>>().len();
            match distinct(Convention::DayFirst).cmp(&distinct(Convention::MonthFirst)) {
                std::cmp::Ordering::Less => Some(Convention::DayFirst),
                std::cmp::Ordering::Equal => None,
                std::cmp::Ordering::Greater => Some(Convention::MonthFirst),
            }
        })
    }

    /// The labels of a set's own table. Those that are missing or come twice stay, to be reported.
    fn own(reading: &Reading<'g>, mut is_member: impl FnMut(usize) -> bool) -> List<'g> {
        let tuple = |entry: usize| {
            (0..reading.axes.len()).map(move |at| Label::new(reading.grid, reading.label_spot(entry, at)))
        };
        let mut seen = HashSet::default();
        let is_new =
            |entry: &usize| !reading.repeats || seen.insert(tuple(*entry).map(Label::text).collect::<Vec<_>>());
        List {
            labels: (0..reading.entries()).filter(|entry| is_member(*entry)).filter(is_new).flat_map(tuple).collect(),
            sources: Vec::new(),
        }
    }

    fn root(&mut self, at: usize, convention: Option<Convention>) -> Option<List<'g>> {
        let root = self.vocabulary.wanted[at].id;
        let mut list = match &self.readings[at] {
            Some(reading) => Self::own(reading, |_| true),
            None if self.has_members_by_default(at) => return None,
            None => self.infer(root, convention)?,
        };
        if self.vocabulary.schema.items[root].is_ordered && list.labels.len() > 1 {
            self.put_in_order(root, &mut list, convention);
        }
        Some(list)
    }

    /// Whether a set with no table is its default, and not what the labels of other tables would make it.
    fn has_members_by_default(&self, at: usize) -> bool {
        let set = &self.vocabulary.wanted[at];
        set.default.is_some() && !self.vocabulary.is_empty_by_default(set.id)
    }

    fn infer(&mut self, root: ItemId, convention: Option<Convention>) -> Option<List<'g>> {
        let (all, wanted) = (self.edges(root), &self.vocabulary.wanted);
        let gives_subset = |(reading, index): &Edge| {
            let mut lacking = wanted.iter().zip(self.readings).filter(|(set, own)| set.is_set() && own.is_none());
            let is_covering =
                |set| self.covering(set).is_some_and(|it| it.0.wanted == reading.wanted && it.1.contains(index));
            wanted[reading.wanted].is_set() || lacking.any(|(set, _)| is_covering(set.id))
        };
        let covering = self.covering(root).map(|(reading, indices)| vec![(reading, indices.start)]);
        let is_covered = covering.is_some();
        let mut edges = covering.unwrap_or_else(|| all.iter().copied().filter(gives_subset).collect());
        if edges.is_empty() {
            edges.clone_from(&all);
        }
        let mut sources: Vec<usize> = edges.iter().map(|edge| edge.0.wanted).collect();
        sources.dedup();
        let mut found: Vec<(usize, Label)> =
            edges.iter().flat_map(|edge| labels_on(*edge).map(|it| (edge.0.table, it))).collect();
        if !is_covered {
            found.sort_by_key(|(table, label)| (*table, label.spot.row, label.spot.column));
        }
        // A list may hold both `a` and `A`. Anywhere else, spellings that a program makes are one member.
        let is_list = is_covered && edges[0].0.axes.len() == 1 && !edges[0].0.repeats;
        let (mut labels, mut uses, mut by_text) =
            (Vec::<Label>::new(), Vec::new(), HashMap::<Cow<str>, usize>::default());
        let mut by_key = HashMap::<String, (usize, usize)>::default();
        let set = self.vocabulary.schema.items[root].name;
        for (table, label) in found {
            let member = *by_text.entry(label.text()).or_insert_with_key(|text| {
                let (first, first_table) = *by_key.entry(loose_key(text, convention)).or_insert((labels.len(), table));
                if let Some(other) = labels.get(first).map(|it| it.text()) {
                    if first_table != table || !is_list && plain_key(&other, convention) == plain_key(text, convention)
                    {
                        // pandas writes a whole column as `3` or as `3.0`, so one with both may mean two things.
                        let is_float = text.ends_with(".0") != other.ends_with(".0");
                        if is_float && first_table == table && labels[first].spot.column == label.spot.column {
                            self.look_alike(label, &other, "one member", set);
                        }
                        return first;
                    }
                    self.look_alike(label, &other, "two members", set);
                }
                labels.push(label);
                uses.push(0);
                labels.len() - 1
            });
            uses[member] += 1;
        }
        if !is_covered {
            self.check_union(set, &labels, &uses, &edges, convention);
        }
        // pandas makes `3.0` of 3 where a column has a blank.
        if labels.iter().any(|label| label.text().ends_with(".0")) {
            for label in all.iter().flat_map(|edge| labels_on(*edge)) {
                if let Some(member) = by_text
                    .get(&*format!("{}.0", label.text()))
                    .filter(|_| !is_list || !by_text.contains_key(&label.text()))
                {
                    labels[*member] = label;
                }
            }
        }
        (!sources.is_empty()).then_some(List { labels, sources })
    }

    fn look_alike(&mut self, label: Label, other: &str, count: &str, set: &str) {
        self.findings.warnings.add("members that look alike", || {
            let (place, text, other) = (label.place(), quoted(&label.text()), quoted(other));
            format!("{place}: {text} and {other} count as {count} of `{set}`\nhelp: spell them alike, or list both in a table named `{set}`")
        });
    }

    /// Where no table must have all members, a slip makes one more. So look for the signs of one.
    fn check_union(
        &mut self,
        set: &str,
        labels: &[Label<'g>],
        uses: &[usize],
        edges: &[Edge<'a, 'g>],
        convention: Option<Convention>,
    ) {
        if labels.len() > MOST_COMPARED {
            return;
        }
        let texts: Vec<Cow<str>> = labels.iter().map(|label| label.text()).collect();
        let without_digits = |text: &str| text.replace(|letter: char| letter.is_ascii_digit(), "");
        let is_wordy = |text: &str| text.chars().filter(|it| it.is_alphabetic()).count() > 4;
        // `depot A` and `depot B` are a series, and no slip.
        let is_slip = |a: &str, b: &str| {
            let differing = a.split_whitespace().zip(b.split_whitespace()).find(|(a, b)| a != b);
            without_digits(a).to_lowercase() != without_digits(b).to_lowercase()
                && differing.is_some_and(|(a, b)| a.len() > 4 && b.len() > 4 && nearest(a, [b]).is_some())
                && a.len().abs_diff(b.len()) <= 1
        };
        let mut is_told = vec![false; labels.len()];
        for at in (0..labels.len()).rev().filter(|at| uses[*at] == 1 && is_wordy(&texts[*at])) {
            let others = (0..labels.len())
                .filter(|other| *other != at && !is_told[*other] && is_slip(&texts[at], &texts[*other]));
            if let Some(other) = nearest(&texts[at], others.map(|other| &texts[other])) {
                self.look_alike(labels[at], other, "two members", set);
                is_told[at] = true;
            }
        }
        let keys = |table: usize| {
            edges
                .iter()
                .filter(move |it| it.0.table == table)
                .flat_map(|it| labels_on(*it))
                .map(|it| loose_key(&it.text(), convention))
                .collect::<HashSet<_>>()
        };
        let Some((main, known)) =
            edges.iter().map(|it| (it.0, keys(it.0.table))).max_by_key(|it| (it.1.len(), it.0.axes.len()))
        else {
            return;
        };
        for at in (0..labels.len()).filter(|at| !is_told[*at] && !known.contains(&loose_key(&texts[*at], convention))) {
            self.findings.warnings.add("members that only one table has", || {
                let (place, text) = (labels[at].place(), quoted(&texts[at]));
                format!("{place}: {text} counts as a member of `{set}`, although {} does not have it\nhelp: check its spelling, or list the members in a table named `{set}`", main.grid.source)
            });
        }
    }

    /// The model steps along this set, so the order of a table that is sorted by something else would be a misreading.
    fn put_in_order(&mut self, root: ItemId, list: &mut List<'g>, convention: Option<Convention>) {
        let (set, place) = (self.vocabulary.schema.items[root].name, list.labels[0].grid.source.clone());
        let shown = |labels: &[Label]| sentence_list(labels.iter().map(|it| quoted(&it.text())), labels.len(), 4);
        let (texts, is_own) = (list.labels.iter().map(|it| it.text()).collect::<Vec<_>>(), list.sources.is_empty());
        let help = format!("list the members in their order in a table named `{set}`");
        let as_given = |why: &str, help: &str| {
            format!("{place}: the order of `{set}` is taken as {}, {why}\nhelp: {help}", shown(&list.labels))
        };
        // As `T-3, T-2, T-1` does.
        let counts_down = |it: &Natural| it.order.iter().rev().is_sorted() && texts[0].contains('-');
        let message = match order::natural(&texts, convention) {
            Some(natural) if natural.is_kept() => return,
            Some(natural) if natural.is_wrapped() && natural.calendar == Calendar::Cyclic && texts.len() > 2 => return,
            Some(natural) if is_own && natural.is_wrapped() && texts.len() > 2 => return,
            Some(natural) if is_own && natural.calendar == Calendar::Numbered && !names::is_about_time(set) => return,
            Some(_) if is_own => as_given(
                "which is not that of the calendar",
                "the model steps along this set, so check that the table is sorted as it should be",
            ),
            Some(natural)
                if natural.is_wrapped()
                    || natural.calendar == Calendar::Numbered
                        && (!names::is_about_time(set) || counts_down(&natural)) =>
            {
                as_given("as in this table, which is not that of the labels", &help)
            }
            Some(natural) => {
                list.labels = natural.order.iter().map(|at| list.labels[*at]).collect();
                format!(
                    "{place}: `{set}` is put in the order {}, which is not that of this table\nhelp: to choose, {help}",
                    shown(&list.labels)
                )
            }
            None if is_own => return,
            None if texts.len() > 2 && texts.is_sorted() => as_given("which is that of the alphabet", &help),
            None => {
                let places: HashMap<String, usize> =
                    texts.iter().map(|it| loose_key(it, convention)).zip(0..).collect();
                let differs = |edge: &Edge| {
                    let mut seen = HashSet::default();
                    !labels_on(*edge)
                        .filter_map(|it| places.get(&loose_key(&it.text(), convention)))
                        .filter(|at| seen.insert(*at))
                        .is_sorted()
                };
                let is_whole = |edge: &Edge| {
                    self.vocabulary.covering_indices(&self.vocabulary.wanted[edge.0.wanted], root).is_some()
                };
                let Some((other, _)) = self.edges(root).into_iter().filter(is_whole).find(differs) else { return };
                as_given(&format!("but {} has another", other.grid.source), &help)
            }
        };
        self.findings.warnings.add("orders in doubt", || message);
    }

    /// The tuples of an indexed set. A blank, or the lack of a mark, is no member.
    fn indexed(&mut self, reading: &Reading<'g>, members: &Members<'g>) -> List<'g> {
        let set = &self.vocabulary.wanted[reading.wanted];
        let (own, mut labels, mut seen) = (&set.indices[set.keys], Vec::new(), HashSet::default());
        let is_member = |label: Label<'g>| {
            if own.is_integer { label.value().whole().is_some() } else { members.has(own.root, label) }
        };
        let own_list = self.vocabulary.position(own.root).and_then(|root| members.lists[root].as_ref());
        let is_unchecked = own_list.is_some_and(|list| list.sources.contains(&reading.wanted)) && !own.is_integer;
        for entry in 0..reading.entries() {
            let label = |at: usize| Label::new(reading.grid, reading.label_spot(entry, at));
            let (keys, parts) = ((0..set.keys).map(label), (set.keys..set.indices.len()).map(label));
            let own: Vec<Vec<Label>> = if reading.has_lists() {
                let (cell, listed) = (label(set.keys), label(set.keys).listed(is_member));
                let is_grouped = own.is_integer && listed[listed.len().min(1)..].iter().all(|it| it.text().len() == 3);
                let may_be_one = is_unchecked || is_grouped && matches!(cell.value(), Value::Numeral(_));
                if listed.len() > 1 && may_be_one && !cell.text().contains(['\n', ';', '|', '[']) {
                    self.findings.warnings.add("lists in doubt", || {
                        let (place, text) = (cell.place(), quoted(&cell.text()));
                        format!("{place}: {text} is taken as {} members of `{}`\nhelp: separate members with `;`, or list them all in a table named `{}`", listed.len(), set.name, own.names[0])
                    });
                }
                listed.into_iter().map(|member| vec![member]).collect()
            } else if reading.has_marks() {
                Vec::from_iter(self.is_marked(reading, entry).then(|| parts.collect()))
            } else {
                Vec::from_iter(parts.clone().any(|part| !part.value().is_empty()).then(|| parts.collect()))
            };
            for parts in own {
                let tuple = || keys.clone().chain(parts.iter().copied());
                if !reading.repeats || seen.insert(tuple().map(Label::text).collect::<Vec<_>>()) {
                    labels.extend(tuple());
                }
            }
        }
        List { labels, sources: Vec::new() }
    }

    fn is_marked(&mut self, reading: &Reading, entry: usize) -> bool {
        let text = reading.value(entry).text();
        names::mark(&text).unwrap_or_else(|| {
            let (place, set) = (reading.grid.place(reading.value_spot(entry)), self.vocabulary.describe(reading.wanted));
            self.findings.faults.add("marks that cannot be read", || {
                format!("{place}: {set}: {} is not a mark\nhelp: write `x`, 1 or `yes` for a member, and nothing, 0 or `no` otherwise", quoted(&text))
            });
            false
        })
    }

    /// A shared table has a row for every member of the widest set. A subset's are those with a value.
    fn subset(&mut self, at: usize, respell: &dyn Fn(Label<'g>, usize) -> Cow<'g, str>) -> Option<List<'g>> {
        if let Some(reading) = &self.readings[at] {
            let has_marks = reading.has_marks();
            return Some(Self::own(reading, |entry| !has_marks || self.is_marked(reading, entry)));
        }
        let set = &self.vocabulary.wanted[at];
        let (reading, indices) = self.covering(set.id).filter(|_| !self.has_members_by_default(at))?;
        let domain = |reading: &Reading| self.vocabulary.schema.items[self.vocabulary.wanted[reading.wanted].id].domain;
        let is_only_list = !reading.is_matrix()
            && reading.grid.origin != Origin::JsonKeys
            && self.readings.iter().flatten().all(|it| it.table != reading.table || domain(it) == domain(reading));
        let (mut labels, mut seen) = (Vec::new(), HashSet::default());
        for entry in 0..reading.entries() {
            let tuple = || indices.clone().map(|index| Label::new(reading.grid, reading.label_spot(entry, index)));
            if !reading.has_value(entry) {
                let place = || reading.grid.place(reading.value_spot(entry));
                let name = self.vocabulary.wanted[reading.wanted].name;
                if is_only_list {
                    self.findings.warnings.add("rows without a value", || format!("{}: this row has no `{name}`, so it is no member of `{}`\nhelp: write the value, or delete the row", place(), set.name));
                }
            } else if tuple().all(|it| !it.value().is_empty())
                && seen.insert(tuple().zip(0..).map(|(it, at)| respell(it, at)).collect::<Vec<_>>())
            {
                labels.extend(tuple());
            }
        }
        Some(List { labels, sources: vec![reading.wanted] })
    }
}
