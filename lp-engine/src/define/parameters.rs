//! Defines parameters: matches values with members, and checks them.

use std::sync::Arc;

use lp_core::on_huge_pages;

use crate::assemble::program::Program;
use crate::assemble::recurrence::Recurrence;
use crate::assemble::rows::Numbers;
use crate::data::domain::Domain;
use crate::data::fault::{Fault, Faults, Place};
use crate::data::given::{Given, Keys, Layer, Literals, Values, locate_within, outside, repeated};
use crate::data::set::Set;
use crate::data::store::{Store, Table};
use crate::schema::{Constant, Holds, ItemId, Kind, Parameter, Source};
use crate::text::{count, sentence_list};

/// Labels are located this many entries at a time, so that their positions stay in the cache.
const BATCH: usize = 1024;

struct Definition<'s> {
    id: ItemId,
    name: &'s str,
    parameter: Parameter<'s>,
    domain: Domain,
    store: &'s Store<'s>,
}

type Numbered<'d> = (Option<&'d dyn Keys>, Arc<Vec<f64>>);

pub(crate) fn define(id: ItemId, parameter: Parameter, store: &Store, program: &impl Program) -> Result<Table, Faults> {
    let definition = Definition::new(id, parameter, store);
    let literal_keys;
    let layers = match parameter.source {
        Source::Given => match program.given(id, definition.name) {
            Given::Table(layers) => layers,
            _ => Vec::new(),
        },
        Source::InOrder(values, shape) => {
            definition.check_shape(shape)?;
            vec![Layer { keys: None, values: definition.literal_values(values) }]
        }
        Source::Keyed(labels, values) => {
            literal_keys = Literals { labels, arity: definition.domain.roots().len(), store };
            vec![Layer { keys: Some(&literal_keys), values: definition.literal_values(values) }]
        }
        Source::Computed => {
            let mut values = on_huge_pages(vec![0.0; store.checked_size(&definition.domain, "value", "values")?]);
            program.numbers(id, 0, store, &mut Numbers::new(&mut values))?;
            vec![Layer { keys: None, values: Values::Numbers(Arc::new(values)) }]
        }
    };
    definition.table(layers)
}

/// Defines the parameters of a recurrence. A fault comes with the one that it is about.
pub(crate) fn define_recurrence(
    items: &[ItemId],
    store: &Store,
    program: &impl Program,
) -> Result<Vec<Table>, (ItemId, Faults)> {
    let of_first = |fault: Box<Fault>| (items[0], fault.into());
    let parameters = || {
        items
            .iter()
            .filter_map(|id| if let Kind::Parameter(it) = store.item(*id).kind { Some((*id, it)) } else { None })
    };
    let mut out = Recurrence::new(items, store).map_err(of_first)?;
    for (which, (id, parameter)) in parameters().enumerate() {
        if parameter.default == Some(Constant::Formula) {
            out.give(which, &define(id, parameter, store, program).map_err(|faults| (id, faults))?.values);
        }
    }
    program.recurrence(items[0], store, &mut out).map_err(of_first)?;
    let checked = |((id, parameter), values): ((ItemId, Parameter), Vec<f64>)| {
        let layer = Layer { keys: None, values: Values::Numbers(Arc::new(values)) };
        let definition = Definition::new(id, Parameter { default: None, ..parameter }, store);
        definition.table(vec![layer]).map_err(|faults| (id, faults))
    };
    parameters().zip(out.finish(store, items.len()).map_err(of_first)?).map(checked).collect()
}

impl<'s> Definition<'s> {
    fn new(id: ItemId, parameter: Parameter<'s>, store: &'s Store<'s>) -> Self {
        Self { id, name: store.item(id).name, parameter, domain: store.domain(id), store }
    }

    fn has_formula_default(&self) -> bool {
        self.parameter.default == Some(Constant::Formula)
    }

    fn literal_values(&self, values: &'s [Constant]) -> Values<'s> {
        if let Holds::Member(_) = self.parameter.holds {
            return Values::Members(Box::new(Literals { labels: values, arity: 1, store: self.store }));
        }
        Values::Numbers(Arc::new(values.iter().map(|value| self.store.constant(*value)).collect()))
    }

    /// Nested lists must follow the sets, not merely hold the right number of values.
    fn check_shape(&self, shape: &[usize]) -> Result<(), Box<Fault>> {
        let mut depths = shape.iter().zip(self.domain.factors()).enumerate();
        match depths.find(|(_, (length, set))| shape.len() > 1 && **length != set.size() as usize) {
            None => Ok(()),
            Some((depth, (length, set))) => {
                let list = if depth == 0 { "the outer list has" } else { "each inner list has" };
                let (entries, members) = (count(*length, "entry", "entries"), count(set.size(), "member", "members"));
                let message = format!("{list} {entries}, but `{}` has {members}", set.name());
                Err(Fault::new(Place::Whole, message, format!("the lists follow {}", self.domain.describe())))
            }
        }
    }

    fn table(&self, layers: Vec<Layer>) -> Result<Table, Faults> {
        let mut faults = Faults::default();
        let layers: Vec<Numbered> = layers.into_iter().map(|layer| self.numbered(layer, &mut faults)).collect();
        let lengths_fit = layers.iter().all(|(keys, values)| keys.is_some() || values.len() == self.domain.size());
        let default = self.parameter.default.filter(|_| !self.has_formula_default());
        let default = default.map(|default| self.default(default, &mut faults));
        let table = match default {
            _ if !lengths_fit => return Err(faults),
            Some(default) if self.domain.roots().is_empty() => {
                let values = layers.into_iter().next().map_or_else(|| Arc::new(vec![default]), |layer| layer.1);
                Table { values, entries: None, default }
            }
            Some(default) => self.sparse(&layers, default, &mut faults),
            None => Table { values: self.dense(&layers, &mut faults)?, entries: None, default: f64::NAN },
        };
        faults.or(table)
    }

    fn default(&self, default: Constant, faults: &mut Faults) -> f64 {
        let mut own = Faults::default();
        let value = self.numbers(self.literal_values(&[default]), &mut own)[0];
        for fault in own.into_vec() {
            faults.add(|| Fault::new(Place::Default, format!("its default {}", fault.message), fault.help));
        }
        if let Some((complaint, help)) = self.complaint(value) {
            faults.add(|| Fault::new(Place::Default, format!("its default {complaint}"), help));
        }
        value
    }

    /// Values as numbers: members become their positions.
    fn numbers(&self, values: Values, faults: &mut Faults) -> Arc<Vec<f64>> {
        match (values, self.parameter.holds) {
            (Values::Numbers(numbers), _) => numbers,
            (Values::Members(members), Holds::Member(set)) => {
                let positions = locate_within(&self.store.domain_of(&[set]), &*members).unwrap_or_else(|outside| {
                    for mut fault in outside.into_vec() {
                        if let Place::Label(entry) = fault.place {
                            fault.place = Place::Value(entry);
                        }
                        faults.add(|| Box::new(fault));
                    }
                    vec![0; members.entries()]
                });
                Arc::new(positions.into_iter().map(f64::from).collect())
            }
            (Values::Members(members), _) => Arc::new(vec![f64::NAN; members.entries()]),
        }
    }

    /// A layer with its values as numbers, each checked.
    fn numbered<'d>(&self, layer: Layer<'d>, faults: &mut Faults) -> Numbered<'d> {
        let values = self.numbers(layer.values, faults);
        if layer.keys.is_none() && values.len() != self.domain.size() {
            let (given, needed) = (count(values.len(), "value", "values"), count(self.domain.exact_size(), "", ""));
            let message = format!("{given} in order, but it needs {needed}");
            let help = format!("give one value for each member of {}", self.domain.describe());
            faults.add(|| Fault::new(Place::Whole, message, help));
        } else if !self.all_pass(&values) {
            for (entry, value) in values.iter().enumerate() {
                if let Some((complaint, help)) = self.complaint(*value) {
                    let member = self.entry_name(layer.keys.unwrap_or(&self.domain), entry);
                    faults.add(|| Fault::new(Place::Value(entry), format!("`{member}` {complaint}"), help));
                }
            }
        }
        (layer.keys, values)
    }

    fn entry_name(&self, keys: &dyn Keys, entry: usize) -> String {
        let labels: Vec<_> = (0..self.domain.roots().len()).map(|column| keys.label(entry, column)).collect();
        self.store.item(self.id).member_name(&labels)
    }

    /// The quick form of `complaint`, in loops that the compiler vectorises.
    fn all_pass(&self, values: &[f64]) -> bool {
        use crate::schema::Comparison::{GreaterOrEqual, LessOrEqual};
        fn all(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
            values.iter().filter(|value| test(**value)).count() == values.len()
        }
        let passes = |comparison, limit: f64| match comparison {
            GreaterOrEqual => all(values, |value| value >= limit),
            LessOrEqual => all(values, |value| value <= limit),
            _ => all(values, |value| comparison.holds(value, limit)),
        };
        self.parameter.checks.iter().all(|(comparison, limit)| passes(*comparison, *limit))
            && all(values, |value| !value.is_nan())
            && (self.parameter.holds == Holds::Real || values.iter().all(|value| self.complaint(*value).is_none()))
    }

    fn complaint(&self, value: f64) -> Option<(String, &'static str)> {
        if value.is_nan() {
            return Some(("is NaN".to_owned(), "a value must be a number; use `inf` for no limit"));
        }
        if let Holds::Whole(least, greatest) = self.parameter.holds
            && (value.fract() != 0.0 || value < least || value > greatest)
        {
            return Some((format!("is {value}, which its type cannot hold"), "change the value or the type"));
        }
        let (comparison, limit) = self.parameter.checks.iter().find(|(test, limit)| !test.holds(value, *limit))?;
        let help = "change the value, or the check in the declaration";
        Some((format!("is {value}, but must be {} {limit}", comparison.symbol()), help))
    }

    /// Calls `visit` with each entry that lies in the domain, its tuple and its position there.
    fn each_entry(
        &self,
        keys: &dyn Keys,
        faults: &mut Faults,
        mut visit: impl FnMut(usize, &[u32], u128, &mut Faults),
    ) {
        let (roots, mut tuples) = (self.domain.roots(), Vec::new());
        for start in (0..keys.entries()).step_by(BATCH) {
            tuples.clear();
            keys.locate(roots, start..keys.entries().min(start + BATCH), &mut tuples);
            for (entry, tuple) in (start..).zip(tuples.chunks_exact(roots.len())) {
                match self.domain.position(tuple) {
                    Some(position) => visit(entry, tuple, position, faults),
                    None => faults.add(|| outside(&self.domain, keys, entry, tuple)),
                }
            }
        }
    }

    /// Whether the keys are the members of the domain in order, as they mostly are. This needs no search.
    fn follows_domain(&self, keys: &dyn Keys) -> bool {
        let (roots, mut tuples) = (self.domain.roots(), Vec::new());
        let mut expected = vec![0; roots.len()];
        let mut follows = |start: usize| {
            tuples.clear();
            keys.locate(roots, start..keys.entries().min(start + BATCH), &mut tuples);
            match self.domain.factors() {
                [set] if !set.is_root() => set.tuples()[start * roots.len()..].starts_with(&tuples),
                _ => (start..).zip(tuples.chunks_exact(roots.len())).all(|(entry, tuple)| {
                    self.domain.write_tuple(entry, &mut expected);
                    expected.iter().eq(tuple)
                }),
            }
        };
        keys.are_all_of(&self.domain)
            || keys.entries() == self.domain.size() && (0..keys.entries()).step_by(BATCH).all(&mut follows)
    }

    /// A member that is left to a formula is NaN here.
    fn dense(&self, layers: &[Numbered], faults: &mut Faults) -> Result<Arc<Vec<f64>>, Faults> {
        if let [(keys, values)] = layers
            && keys.is_none_or(|keys| self.follows_domain(keys))
        {
            return Ok(Arc::clone(values));
        }
        let size = self.store.checked_size(&self.domain, "value", "values")?;
        // The number of the layer that gave each value; 0 for none.
        let (mut table, mut givers) = (vec![f64::NAN; size], vec![0_u8; size]);
        for (giver, (keys, values)) in (1..).zip(layers) {
            let Some(keys) = *keys else {
                table.copy_from_slice(values);
                givers.fill(giver);
                continue;
            };
            self.each_entry(keys, faults, |entry, _, position, faults| {
                if std::mem::replace(&mut givers[position as usize], giver) == giver {
                    faults.add(|| repeated(keys, entry, self.domain.roots()));
                }
                table[position as usize] = values[entry];
            });
        }
        let missing = || (0..size).filter(|position| givers[*position] == 0);
        // A misspelt label also leaves a member without a value, and one message is enough for that.
        if faults.is_empty() && !self.has_formula_default() && givers.contains(&0) {
            let names =
                missing().map(|position| format!("`{}`", self.domain.member_name(self.store.item(self.id), position)));
            let message = format!("no value for {}", sentence_list(names, missing().count(), 5));
            let help = format!("give one for each member, or declare a `default` for `{}`", self.name);
            faults.add(|| Fault::new(Place::Whole, message, help));
        }
        Ok(Arc::new(table))
    }

    /// The entries that differ from the default, in set order, so that results do not depend on the data's order.
    fn sparse(&self, layers: &[Numbered], default: f64, faults: &mut Faults) -> Table {
        let arity = self.domain.roots().len();
        let keys_of = |layer: usize| layers[layer].0.unwrap_or(&self.domain);
        let (mut tuples, mut found) = (Vec::new(), Vec::new());
        for layer in 0..layers.len() {
            self.each_entry(keys_of(layer), faults, |entry, tuple, position, _| {
                found.push((position, tuples.len(), layer as u32, entry as u32));
                tuples.extend_from_slice(tuple);
            });
        }
        let tuple = |start: usize| &tuples[start..start + arity];
        found.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| tuple(a.1).cmp(tuple(b.1))));
        let (mut kept, mut values) = (Vec::with_capacity(tuples.len()), Vec::with_capacity(found.len()));
        for same in found.chunk_by(|a, b| a.0 == b.0 && tuple(a.1) == tuple(b.1)) {
            for pair in same.windows(2).filter(|pair| pair[0].2 == pair[1].2) {
                faults.add(|| repeated(keys_of(pair[1].2 as usize), pair[1].3 as usize, self.domain.roots()));
            }
            let (_, start, layer, entry) = same[same.len() - 1];
            let value = layers[layer as usize].1[entry as usize];
            if value != default {
                kept.extend_from_slice(tuple(start));
                values.push(value);
            }
        }
        kept.shrink_to_fit();
        values.shrink_to_fit();
        let entries = Set::of_tuples(self.store.item(self.id).name, self.domain.roots().to_vec(), kept);
        Table { values: Arc::new(values), entries: Some(entries), default }
    }
}
