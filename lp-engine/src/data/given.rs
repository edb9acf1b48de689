//! Labelled data on its way in, whether from the model's data or from its source.

use std::ops::Range;
use std::sync::Arc;

use lp_core::on_huge_pages;

use super::domain::Domain;
use super::fault::{Fault, Faults, NonMember, Place};
use super::labels::{ABSENT, Labels};
use super::store::Store;
use crate::schema::Constant;
use crate::text::nearest;

/// The data of one declaration.
pub enum Given<'d> {
    /// A root set: its labels, or the positions of those that come again in the list.
    Labels(Result<Labels, Vec<usize>>, Box<dyn Keys + 'd>),
    /// A subset.
    Tuples(&'d dyn Keys),
    /// A set that is left to its default.
    LeftOut,
    /// A parameter. Later layers overrule earlier ones.
    Table(Vec<Layer<'d>>),
}

/// Some values of a parameter.
pub struct Layer<'d> {
    /// Their labels. Without them, there is a value for each member in set order.
    pub keys: Option<&'d dyn Keys>,
    /// The values.
    pub values: Values<'d>,
}

/// The values of a layer.
pub enum Values<'d> {
    /// Numbers.
    Numbers(Arc<Vec<f64>>),
    /// Members of a set.
    Members(Box<dyn Keys + 'd>),
}

/// A list of tuples of labels.
pub trait Keys {
    /// The number of tuples.
    fn entries(&self) -> usize;
    /// Appends the position of each label of some tuples, [`ABSENT`] for one that its root does not hold.
    fn locate(&self, roots: &[Arc<Labels>], entries: Range<usize>, positions: &mut Vec<u32>);
    /// One label as it is displayed.
    fn label(&self, entry: usize, column: usize) -> String;
    /// Whether these are known, without a look at each, to be the members of a domain in order.
    fn are_all_of(&self, _domain: &Domain) -> bool {
        false
    }
}

impl Keys for Domain {
    fn entries(&self) -> usize {
        self.size()
    }

    fn locate(&self, roots: &[Arc<Labels>], entries: Range<usize>, positions: &mut Vec<u32>) {
        let mut tuple = vec![0; roots.len()];
        for entry in entries {
            self.write_tuple(entry, &mut tuple);
            positions
                .extend(roots.iter().zip(self.roots()).zip(&tuple).map(|((to, from), at)| to.find_same(from, *at)));
        }
    }

    fn label(&self, entry: usize, column: usize) -> String {
        self.roots()[column].text(self.tuple(entry)[column])
    }

    fn are_all_of(&self, domain: &Domain) -> bool {
        self.same_as(domain)
    }
}

/// Tuples of labels in the source.
pub(crate) struct Literals<'s> {
    pub labels: &'s [Constant<'s>],
    pub arity: usize,
    pub store: &'s Store<'s>,
}

impl Keys for Literals<'_> {
    fn entries(&self) -> usize {
        self.labels.len() / self.arity
    }

    fn locate(&self, roots: &[Arc<Labels>], entries: Range<usize>, positions: &mut Vec<u32>) {
        let labels = &self.labels[entries.start * self.arity..entries.end * self.arity];
        positions.extend(labels.iter().zip(roots.iter().cycle()).map(|(label, root)| match *label {
            Constant::Number(number) => root.find_number(number),
            Constant::Integer(integer) => root.find_integer(integer),
            Constant::Text(text) => root.find_text(text),
            Constant::Item(item) => self.store.numbers(item)[0] as u32,
            Constant::Formula => ABSENT,
        }));
    }

    fn label(&self, entry: usize, column: usize) -> String {
        match self.labels[entry * self.arity + column] {
            Constant::Number(number) => number.to_string(),
            Constant::Integer(integer) => integer.to_string(),
            Constant::Text(text) => text.to_owned(),
            Constant::Item(item) => self.store.value_text(item, self.store.numbers(item)[0]),
            Constant::Formula => String::new(),
        }
    }
}

/// `"Miami"`, or `("Seattle", "Miami")`; whole numbers go without quotes.
pub(crate) fn quoted(keys: &dyn Keys, entry: usize, columns: Range<usize>, roots: &[Arc<Labels>]) -> String {
    let quote = |column: usize| {
        let label = keys.label(entry, column);
        if roots[column].are_integers() && label.parse::<f64>().is_ok() { label } else { format!("{label:?}") }
    };
    let labels: Vec<String> = columns.map(quote).collect();
    if let [label] = &labels[..] { label.clone() } else { format!("({})", labels.join(", ")) }
}

/// Why an entry, whose labels are at the positions `tuple`, is not in a domain.
pub(crate) fn outside(domain: &Domain, keys: &dyn Keys, entry: usize, tuple: &[u32]) -> Box<Fault> {
    let (roots, arity) = (domain.roots(), tuple.len());
    let whole = quoted(keys, entry, 0..arity, roots);
    let (name, columns, help) = if let Some(column) = tuple.iter().position(|member| *member == ABSENT) {
        let root = &roots[column];
        let texts = (0..if root.are_integers() { 0 } else { root.size() }).map(|position| root.text(position));
        let help = nearest(&keys.label(entry, column), texts).map(|near| format!("did you mean {near:?}?"));
        (root.name(), column..column + 1, help)
    } else {
        domain.refusing_factor(tuple).map_or(("", 0..arity, None), |(factor, columns)| (factor.name(), columns, None))
    };
    let part = quoted(keys, entry, columns.clone(), roots);
    let non_member = Some(NonMember { set: name.to_owned(), entry: (part != whole).then_some(whole) });
    let help = help.unwrap_or_else(|| format!("add it to `{name}`, or take the entry out"));
    let place = Place::Label(entry * arity + columns.start);
    Box::new(Fault { non_member, ..*Fault::new(place, format!("{part} is not a member of `{name}`"), help) })
}

/// The positions of all labels, which must lie in a domain.
pub(crate) fn locate_within(domain: &Domain, keys: &dyn Keys) -> Result<Vec<u32>, Faults> {
    let arity = domain.roots().len();
    let mut tuples = on_huge_pages(Vec::with_capacity(keys.entries() * arity));
    keys.locate(domain.roots(), 0..keys.entries(), &mut tuples);
    let mut faults = Faults::default();
    let only_roots = domain.factors().iter().all(|factor| factor.is_root());
    if !only_roots || tuples.iter().fold(false, |any, member| any | (*member == ABSENT)) {
        for (entry, tuple) in tuples.chunks_exact(arity).enumerate() {
            if domain.position(tuple).is_none() {
                faults.add(|| outside(domain, keys, entry, tuple));
            }
        }
    }
    faults.or(tuples)
}

/// The fault of an entry that repeats an earlier one.
pub(crate) fn repeated(keys: &dyn Keys, entry: usize, roots: &[Arc<Labels>]) -> Box<Fault> {
    let message = format!("{} is listed twice", quoted(keys, entry, 0..roots.len(), roots));
    Fault::new(Place::Label(entry * roots.len()), message, "take one of the two out")
}
