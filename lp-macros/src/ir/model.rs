//! The typed model: its declarations, and those that the compiler adds to serve them.

use lp_engine::schema::{Comparison, Extreme, Holds, Indicator, ItemId};
use proc_macro2::{Ident, TokenStream};

use super::diagnostics::Extent;
use super::expr::{self, Clause, Expr, IndexId, Query, Type};
use super::syntax::{Attributes, Keyword, Node, Rust, name_node, plain};

pub struct Model {
    pub name: Ident,
    pub visibility: TokenStream,
    pub attributes: Attributes,
    pub latex: String,
    /// The declarations in source order, then the hidden items.
    pub items: Vec<Item>,
    /// The declarations, each after those that it names.
    pub order: Vec<ItemId>,
    pub indices: Vec<Index>,
    /// Pairs of a set and a set that is known to contain it.
    pub inclusions: Vec<(ItemId, ItemId)>,
    /// The root of the indices that run over ranges written in place.
    pub integers: ItemId,
    /// Each use of a declaration's name.
    pub uses: Vec<(ItemId, Ident)>,
    pub maximize: bool,
    /// Syntax errors hide which fields the model's types have.
    pub has_gaps: bool,
}

pub struct Index {
    /// A plain identifier: the set's name if the modeller gave none.
    pub name: String,
    pub at: Extent,
    /// The set of single members that it is known to be in, and whose order it follows.
    pub set: ItemId,
    pub root: ItemId,
    /// The modeller has said, with `_`, that it need not be used.
    pub is_ignored: bool,
}

pub struct Item {
    pub name: Ident,
    /// What messages and results call it.
    pub label: String,
    /// The text of a constraint.
    pub source: String,
    /// Nothing for a hidden item.
    pub keyword: Option<Keyword>,
    pub attributes: Attributes,
    /// Where errors about all of it point.
    pub at: Extent,
    /// What stands after its `=` or `:`.
    pub definition: Option<Extent>,
    pub domain: Domain,
    pub kind: Kind,
    /// Whether it has a field in the model's data.
    pub is_open: bool,
    /// An error has been reported in it, so no loop is made for it.
    pub faulty: bool,
    pub unit: String,
    pub price_unit: String,
}

#[derive(Clone, Default)]
pub struct Domain {
    /// As it was written.
    pub query: Query,
    /// The sets whose product it is. A filtered domain is one hidden set.
    pub factors: Vec<ItemId>,
    pub filtered: bool,
}

pub enum Kind {
    /// Not resolved, or too faulty to be. Its uses are not checked.
    Unknown,
    Set(Set),
    Parameter(Parameter),
    Assert(Expr),
    Variable {
        bounds: [Option<Expr>; 2],
        helper: Option<Extreme>,
        integrality: Integrality,
    },
    Expression(Expr),
    Objective(Expr),
    Denominator(Expr),
    Constraint(Constraint),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Integrality {
    Real,
    Integer,
    Binary,
}

pub struct Set {
    /// For each column, a set of single members that holds it. A set of single members names itself.
    pub columns: Vec<ItemId>,
    pub roots: Vec<ItemId>,
    /// The sets whose product it is declared to lie in.
    pub within: Vec<ItemId>,
    /// The type of its labels, if it is a root.
    pub labels: Option<LabelType>,
    pub source: SetSource,
}

#[derive(Clone, PartialEq)]
pub enum LabelType {
    Text,
    Integer(String),
    Custom(Rust),
}

pub enum SetSource {
    Given,
    Listed(Vec<Literal>),
    /// Members of a Rust type, written as Rust.
    Rust(Vec<Rust>),
    /// Both ends are included.
    Range(Box<[Literal; 2]>),
    Union(ItemId, ItemId),
    Integers,
    /// The tuples of each part in turn.
    Computed(Vec<(Query, Vec<Expr>)>),
}

/// A value in the source: a plain one, or one that a hidden scalar parameter computes.
pub struct Literal {
    pub value: Expr,
    pub computed_by: Option<ItemId>,
}

pub struct Parameter {
    pub holds: Holds,
    /// The type of its values in Rust, unless they are members.
    pub rust_type: String,
    pub source: Source,
    pub default: Option<Literal>,
    /// Checks against plain numbers. Others become hidden asserts.
    pub checks: Vec<(Comparison, f64)>,
}

pub enum Source {
    Given,
    InOrder(Vec<Literal>, Vec<usize>),
    Keyed(Vec<Literal>, Vec<Literal>),
    Computed(Expr),
}

pub struct Constraint {
    pub relation: Relation,
    pub defines: Option<ItemId>,
    pub indicator: Option<Indicator>,
}

#[derive(Clone)]
pub enum Relation {
    Sides(Expr, Comparison, Expr),
    /// The lower limit, the expression and the upper limit.
    Range(Expr, Expr, Expr),
}

/// The least and greatest value of a primitive integer type.
pub fn integer_limits(name: &str) -> Option<(f64, f64)> {
    let bits = match name.get(1..)? {
        "size" => 64,
        bits @ ("8" | "16" | "32" | "64" | "128") => bits.parse().ok()?,
        _ => return None,
    };
    match name.get(..1)? {
        "u" => Some((0.0, 2_f64.powi(bits) - 1.0)),
        "i" => Some((-(2_f64.powi(bits - 1)), 2_f64.powi(bits - 1) - 1.0)),
        _ => None,
    }
}

impl Item {
    pub fn new(name: &Ident, keyword: Option<Keyword>) -> Self {
        Self {
            name: name.clone(),
            label: plain(name),
            source: String::new(),
            keyword,
            attributes: Attributes::default(),
            at: name.into(),
            definition: None,
            domain: Domain::default(),
            kind: Kind::Unknown,
            is_open: false,
            faulty: false,
            unit: String::new(),
            price_unit: String::new(),
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Variable { integrality: Integrality::Integer | Integrality::Binary, .. })
    }

    pub fn is_hidden(&self) -> bool {
        self.keyword.is_none()
    }

    /// The name of its field in the model's data.
    pub fn snake_case(&self) -> String {
        let letters: Vec<char> = self.label.chars().collect();
        let mut snake = String::new();
        for (at, letter) in letters.iter().enumerate() {
            let starts_word = |before: char| {
                let ends_acronym = before.is_uppercase() && letters.get(at + 1).is_some_and(|next| next.is_lowercase());
                before.is_lowercase() || before.is_numeric() || ends_acronym
            };
            if letter.is_uppercase() && at > 0 && starts_word(letters[at - 1]) {
                snake.push('_');
            }
            snake.extend(letter.to_lowercase());
        }
        snake
    }

    /// Its values in the source.
    pub fn literals(&self) -> Vec<&Literal> {
        match &self.kind {
            Kind::Set(Set { source: SetSource::Listed(labels), .. }) => labels.iter().collect(),
            Kind::Set(Set { source: SetSource::Range(ends), .. }) => ends.iter().collect(),
            Kind::Parameter(Parameter { source, default, .. }) => match source {
                Source::InOrder(values, _) => values.iter().chain(default).collect(),
                Source::Keyed(labels, values) => labels.iter().chain(values).chain(default).collect(),
                Source::Given | Source::Computed(_) => default.iter().collect(),
            },
            _ => Vec::new(),
        }
    }

    /// The expressions that are evaluated for each member of its domain.
    pub fn bodies(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Parameter(Parameter { source: Source::Computed(body), .. })
            | Kind::Assert(body)
            | Kind::Expression(body)
            | Kind::Objective(body)
            | Kind::Denominator(body) => vec![body],
            Kind::Variable { bounds, .. } => bounds.iter().flatten().collect(),
            Kind::Constraint(Constraint { relation: Relation::Sides(left, _, right), .. }) => vec![left, right],
            Kind::Constraint(Constraint { relation: Relation::Range(low, middle, high), .. }) => {
                vec![low, middle, high]
            }
            _ => Vec::new(),
        }
    }

    /// The queries of a derived set, each with the members that it gives.
    pub fn parts(&self) -> &[(Query, Vec<Expr>)] {
        if let Kind::Set(Set { source: SetSource::Computed(parts), .. }) = &self.kind { parts } else { &[] }
    }

    /// All of its expressions but its values in the source and its domain.
    pub fn expressions(&self) -> Vec<&Expr> {
        let parts = self.parts().iter().flat_map(|(query, members)| query.tests().chain(members));
        self.bodies().into_iter().chain(parts).collect()
    }

    pub fn as_set(&self) -> Option<&Set> {
        if let Kind::Set(set) = &self.kind { Some(set) } else { None }
    }

    pub fn as_parameter(&self) -> Option<&Parameter> {
        if let Kind::Parameter(parameter) = &self.kind { Some(parameter) } else { None }
    }
}

impl Model {
    /// Adds an item that serves `owner`, and takes its name.
    pub fn add_hidden(&mut self, owner: ItemId, at: Extent, domain: Domain, kind: Kind) -> ItemId {
        let owner = &self.items[owner];
        self.items.push(Item { label: owner.label.clone(), at, domain, kind, ..Item::new(&owner.name, None) });
        self.items.len() - 1
    }

    /// The first variable that takes only whole values.
    pub fn integer_variable(&self) -> Option<&Item> {
        self.items.iter().find(|item| item.is_integer())
    }

    pub fn label(&self, id: ItemId) -> &str {
        &self.items[id].label
    }

    /// For each column of a set, a set of single members that holds it.
    pub fn columns(&self, set: ItemId) -> &[ItemId] {
        self.items[set].as_set().map_or(&[], |set| &set.columns)
    }

    /// The roots of a set's columns, or of another item's indices.
    pub fn roots(&self, id: ItemId) -> Vec<ItemId> {
        match self.items[id].as_set() {
            Some(set) => set.roots.clone(),
            None => self.items[id].domain.query.indices.iter().map(|index| self.indices[*index].root).collect(),
        }
    }

    /// The root of a set of single members.
    pub fn root(&self, set: ItemId) -> ItemId {
        self.items[set].as_set().map_or(set, |set| set.roots[0])
    }

    pub fn is_root(&self, set: ItemId) -> bool {
        self.items[set].as_set().is_some_and(|set| set.labels.is_some())
    }

    pub fn label_type(&self, root: ItemId) -> &LabelType {
        self.items[root].as_set().and_then(|set| set.labels.as_ref()).unwrap_or(&LabelType::Text)
    }

    pub fn holds_integers(&self, root: ItemId) -> bool {
        matches!(self.label_type(root), LabelType::Integer(_))
    }

    /// Whether a label of one root can be a label of the other.
    pub fn are_comparable(&self, a: ItemId, b: ItemId) -> bool {
        self.label_type(a) == self.label_type(b) || (self.holds_integers(a) && self.holds_integers(b))
    }

    /// The ends of a range.
    pub fn range_ends(&self, set: ItemId) -> Option<[&Expr; 2]> {
        let SetSource::Range(ends) = &self.items[set].as_set()?.source else { return None };
        Some([&ends[0].value, &ends[1].value])
    }

    /// Whether the declarations show that every member of `inner` is in `outer`.
    pub fn is_subset(&self, inner: ItemId, outer: ItemId) -> bool {
        let (mut reached, mut next) = (vec![inner], 0);
        while let Some(&set) = reached.get(next) {
            if set == outer {
                return true;
            }
            for (_, superset) in self.inclusions.iter().filter(|(subset, _)| *subset == set) {
                if !reached.contains(superset) {
                    reached.push(*superset);
                }
            }
            next += 1;
        }
        false
    }

    /// The set of single members that a member is known to be in, if it is one at all.
    pub fn home(&self, member: &Expr) -> Option<ItemId> {
        match &member.kind {
            expr::Kind::Index(index) => Some(self.indices[*index].set),
            expr::Kind::First(set) | expr::Kind::Last(set) | expr::Kind::Step { set, .. } => Some(*set),
            expr::Kind::Reference(id, _) => match self.items[*id].as_parameter()?.holds {
                Holds::Member(set) => Some(set),
                _ => None,
            },
            _ => None,
        }
    }

    /// Each factor of an item's domain with its share of some members, one for each index.
    pub fn split_by_factor<'e>(&self, factors: &[ItemId], mut members: &'e [Expr]) -> Vec<(ItemId, &'e [Expr])> {
        let share = |factor: &ItemId| {
            let (own, rest) = members.split_at(self.columns(*factor).len().min(members.len()));
            members = rest;
            (*factor, own)
        };
        factors.iter().map(share).collect()
    }

    pub fn index_expr(&self, index: IndexId) -> Expr {
        let Index { name, at, root, .. } = &self.indices[index];
        let name = Ident::new(name, at.start);
        Expr::new(expr::Kind::Index(index), Type::Member(*root), &name_node(&name))
    }

    pub fn index_exprs(&self, indices: &[IndexId]) -> Vec<Expr> {
        indices.iter().map(|index| self.index_expr(*index)).collect()
    }

    /// A derived set of the tuples that some queries give, in no declared product.
    pub fn derived_set(&self, id: ItemId, parts: Vec<(Query, Vec<Expr>)>) -> Set {
        let roots: Vec<ItemId> = parts[0].1.iter().map(|member| member.root().unwrap_or(self.integers)).collect();
        let column = |(at, root): (usize, &ItemId)| {
            let mut homes = parts.iter().map(|(_, members)| self.home(&members[at]));
            homes.next().flatten().filter(|first| homes.all(|home| home == Some(*first))).unwrap_or(*root)
        };
        let columns = if roots.len() == 1 { vec![id] } else { roots.iter().enumerate().map(column).collect() };
        Set { columns, roots, within: Vec::new(), labels: None, source: SetSource::Computed(parts) }
    }

    /// The domain of a query: a product of its sets if it has no conditions, else one hidden set.
    pub fn domain_over(&mut self, owner: ItemId, query: Query) -> Domain {
        let mut fresh = query.indices.iter();
        let factor = |clause: &Clause| match &clause.test.kind {
            expr::Kind::In(set, members) if clause.generates => members
                .iter()
                .all(|member| member.as_index().is_some_and(|index| fresh.next() == Some(&index)))
                .then_some(*set),
            _ => None,
        };
        if let Some(factors) = query.clauses.iter().map(factor).collect() {
            return Domain { query, factors, filtered: false };
        }
        let id = self.items.len();
        let set = self.derived_set(id, vec![(query.clone(), self.index_exprs(&query.indices))]);
        self.add_hidden(owner, self.items[owner].at, Domain::default(), Kind::Set(set));
        if let [index] = query.indices[..] {
            self.inclusions.push((id, self.indices[index].set));
        }
        Domain { query, factors: vec![id], filtered: true }
    }

    /// A query that runs over a domain's factors as they are stored.
    pub fn stored_query(&self, domain: &Domain, source: &Node) -> Query {
        let members = self.index_exprs(&domain.query.indices);
        let clause = |(set, members): (ItemId, &[Expr])| Clause {
            test: Expr::new(expr::Kind::In(set, members.to_vec()), Type::Truth, source),
            generates: true,
        };
        let clauses = self.split_by_factor(&domain.factors, &members).into_iter().map(clause).collect();
        Query { indices: domain.query.indices.clone(), clauses }
    }

    /// Whether a parameter stores only the entries that differ from its default.
    pub fn is_sparse(&self, id: ItemId) -> bool {
        !self.items[id].domain.factors.is_empty()
            && self.items[id].as_parameter().is_some_and(|it| it.default.is_some())
    }
}
