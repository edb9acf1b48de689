//! The typed model: its declarations, and those that the compiler adds to serve them.

use lp_engine::schema::{Comparison, Helper, Holds, Indicator, ItemId, Keeping, Sos};
use proc_macro2::{Ident, Span, TokenStream};

use super::diagnostics::Extent;
use super::expr::{self, Clause, Expr, IndexId, Query, Sequence, Standard, Type};
use super::syntax::{Attributes, Keyword, Name, Node, Rust, plain};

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
    pub uses: Vec<(ItemId, Name)>,
    /// The name that binds each index or tuple, and each use of it.
    pub index_uses: Vec<(Name, Vec<Name>)>,
    /// The words in faulty statements that stand where the name of a declaration could, and those that bind indices.
    pub loose_words: Vec<Ident>,
    pub loose_indices: Vec<Ident>,
    /// The calls that parts lend, each as it is written.
    pub lent_calls: Vec<(Rust, Expr)>,
    /// The items that only serve to check the arguments of parts.
    pub spare: Vec<ItemId>,
    /// Each use of a discrete form other than an integer variable or a plain indicator, with what messages call it.
    pub forms: Vec<(Extent, &'static str)>,
    /// Syntax errors hide which fields the model's types have.
    pub has_gaps: bool,
}

pub struct Index {
    /// Its name, or `p.0` for a part of a tuple. It is the set's name if the modeller gave none.
    pub node: Node,
    /// The set of single members that it is known to be in.
    pub set: ItemId,
    pub root: ItemId,
    /// The order that it follows, with its text, if that is not the order of `set`.
    pub sequence: Option<(Sequence, Node)>,
    /// The modeller has said, with `_`, that it need not be used.
    pub is_ignored: bool,
}

pub struct Item {
    pub name: Name,
    /// Its name in the part that it is copied out of.
    pub origin: Option<Span>,
    /// It serves a use of a part, and only the part's own formulas may name it.
    pub is_unlisted: bool,
    /// What messages and results call it.
    pub label: String,
    /// The text of a constraint.
    pub source: String,
    /// Nothing for a hidden item.
    pub keyword: Option<Keyword>,
    /// The declaration that a hidden item serves.
    pub owner: Option<ItemId>,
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
    /// The items that are computed member by member together with it, or none.
    pub recurrence: Vec<ItemId>,
    /// How its terms are kept, if it is a `let` with variables.
    pub keeping: Keeping,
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
    /// A use of a part, or an argument that has been checked. Nothing is built for it.
    Empty,
    Set(Set),
    Parameter(Parameter),
    Assert(Expr),
    Variable {
        bounds: [Option<Expr>; 2],
        helper: Option<Helper>,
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
    SemiContinuous,
    SemiInteger,
}

/// An indexed set is the set of its tuples, each of which starts with the indices of its item's domain.
pub struct Set {
    /// For each column, a set of single members that holds it. A set of single members names itself.
    pub columns: Vec<ItemId>,
    pub roots: Vec<ItemId>,
    /// The sets whose product it is declared to lie in.
    pub within: Vec<ItemId>,
    /// The type of its labels, if it is a root.
    pub labels: Option<LabelType>,
    pub source: SetSource,
    /// The hidden set that it is if the data leaves it out.
    pub default: Option<ItemId>,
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
    /// The labels that the data gives to an indexed set.
    Gathered(ItemId),
    /// Both ends, which are included, and the step.
    Range(Box<[Literal; 3]>),
    Union(ItemId, ItemId),
    Integers,
    /// The tuples of each part in turn. Those of an indexed set are listed for each member of its domain.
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
    /// In place of `default`, one that depends on the indices.
    pub default_formula: Option<Expr>,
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
    pub twin_of: Option<ItemId>,
    pub counts_choices: bool,
    pub sos: Option<Sos>,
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

impl LabelType {
    pub fn of(rust: &Rust) -> Self {
        match &*rust.to_string() {
            "String" | "str" | "& str" | "&str" => Self::Text,
            name if integer_limits(name).is_some() => Self::Integer(name.to_owned()),
            _ => Self::Custom(rust.clone()),
        }
    }
}

impl Integrality {
    pub fn is_semi(self) -> bool {
        matches!(self, Self::SemiContinuous | Self::SemiInteger)
    }
}

impl Constraint {
    pub fn new(relation: Relation) -> Self {
        Self { relation, defines: None, indicator: None, twin_of: None, counts_choices: false, sos: None }
    }
}

impl Index {
    pub fn name(&self) -> String {
        self.node.to_string().replace("r#", "")
    }
}

impl Set {
    /// A set with labels of its own, which is the item `id`.
    pub fn root(id: ItemId, labels: LabelType, source: SetSource) -> Self {
        Self { columns: vec![id], roots: vec![id], within: Vec::new(), labels: Some(labels), source, default: None }
    }
}

impl Item {
    pub fn new(name: &Name, keyword: Option<Keyword>) -> Self {
        Self {
            name: name.clone(),
            origin: None,
            is_unlisted: false,
            label: plain(name),
            source: String::new(),
            keyword,
            owner: None,
            attributes: Attributes::default(),
            at: name.into(),
            definition: None,
            domain: Domain::default(),
            kind: Kind::Unknown,
            is_open: false,
            faulty: false,
            unit: String::new(),
            price_unit: String::new(),
            recurrence: Vec::new(),
            keeping: Keeping::Stored,
        }
    }

    pub fn is_integer(&self) -> bool {
        use Integrality::{Binary, Integer, SemiInteger};
        matches!(self.kind, Kind::Variable { integrality: Integer | Binary | SemiInteger, .. })
    }

    pub fn is_hidden(&self) -> bool {
        self.keyword.is_none()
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
            | Kind::Parameter(Parameter { default_formula: Some(body), .. })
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

    /// The expressions that may hold variables.
    pub fn linear_bodies_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            Kind::Expression(body) | Kind::Objective(body) | Kind::Denominator(body) => vec![body],
            Kind::Constraint(Constraint { relation: Relation::Sides(left, _, right), .. }) => vec![left, right],
            Kind::Constraint(Constraint { relation: Relation::Range(low, middle, high), .. }) => {
                vec![low, middle, high]
            }
            _ => Vec::new(),
        }
    }

    /// The number of indices of an indexed set, and 0 for all else.
    pub fn keys(&self) -> usize {
        if self.as_set().is_some() { self.domain.query.indices.len() } else { 0 }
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
    /// The first variable that takes only whole values.
    pub fn integer_variable(&self) -> Option<&Item> {
        self.items.iter().find(|item| item.is_integer())
    }

    /// Whether a solve may need a search, so that its solution has no prices.
    pub fn is_discrete(&self) -> bool {
        self.integer_variable().is_some() || !self.forms.is_empty()
    }

    /// The objectives, the most important first.
    pub fn objectives(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        self.items
            .iter()
            .enumerate()
            .filter(|(_, it)| matches!(it.keyword, Some(Keyword::Minimize | Keyword::Maximize)))
    }

    pub fn label(&self, id: ItemId) -> &str {
        &self.items[id].label
    }

    /// The use of a part that has this name.
    pub fn use_named(&self, name: &Name) -> Option<ItemId> {
        let label = plain(name);
        self.items.iter().position(|item| item.keyword == Some(Keyword::Part) && item.label == label)
    }

    /// How many of an item's indices belong to each use of a part that it is in.
    pub fn path_indices(&self, id: ItemId) -> Vec<usize> {
        let name = &self.items[id].name;
        let all =
            name.uses().map(|name| self.use_named(&name).map_or(0, |id| self.items[id].domain.query.indices.len()));
        let own = all.scan(0, |outer, all| Some(all.saturating_sub(std::mem::replace(outer, all))));
        own.map(|own| if name.path_indices() > 0 { own } else { 0 }).collect()
    }

    /// A reference to an item, as the modeller would write it.
    pub fn spell(&self, id: ItemId, indices: &[String]) -> String {
        lp_engine::qualified(&self.items[id].name.to_string(), &self.path_indices(id), indices, ", ")
    }

    /// Takes out the items that have served their checks.
    pub fn drop_spare(&mut self) {
        for &id in &self.spare {
            let item = &mut self.items[id];
            (item.kind, item.domain, item.is_unlisted) = (Kind::Empty, Domain::default(), true);
        }
    }

    /// Whether a number is certain to be whole.
    pub fn is_whole(&self, expr: &Expr) -> bool {
        use expr::Kind::{Add, Binary, Len, Negate, Number, Position, Reference, Value};
        match &expr.kind {
            // `2.0` is written as a real number.
            Number(value) => {
                value.fract() == 0.0 && !matches!(expr.source.kind, super::syntax::Kind::Number(_, None, _))
            }
            Value(_) | Position(..) | Len(_) => true,
            Reference(id, _) => self.items[*id].as_parameter().is_some_and(|it| matches!(it.holds, Holds::Whole(..))),
            Negate(_) | Add(_) | Binary(expr::Arithmetic::Times | expr::Arithmetic::Remainder, ..) => {
                expr.children().into_iter().all(|child| self.is_whole(child))
            }
            _ => false,
        }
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
        match (self.label_type(a), self.label_type(b)) {
            (LabelType::Custom(a), LabelType::Custom(b)) => a.to_string() == b.to_string(),
            (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
        }
    }

    /// The ends and the step of a range.
    pub fn range(&self, set: ItemId) -> Option<[&Expr; 3]> {
        let SetSource::Range(parts) = &self.items[set].as_set()?.source else { return None };
        Some(parts.each_ref().map(|part| &part.value))
    }

    /// The ends of a range that has every whole number between them.
    pub fn range_ends(&self, set: ItemId) -> Option<[&Expr; 2]> {
        self.range(set).filter(|[.., step]| step.constant() == Some(1.0)).map(|[first, last, _]| [first, last])
    }

    /// The standard functions that it calls.
    pub fn standard_functions(&self) -> Vec<Standard> {
        let mut called = Vec::new();
        for expression in self.items.iter().flat_map(Item::expressions) {
            expression.walk(&mut |node| {
                if let expr::Kind::Call(expr::Callee::Standard(function, _), _) = node.kind {
                    called.push(function);
                }
            });
        }
        called.sort_unstable();
        called.dedup();
        called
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
            expr::Kind::First(along) | expr::Kind::Last(along) | expr::Kind::Step { along, .. } => match along {
                Sequence::Set(set, _) => self.columns(*set).last().copied(),
                Sequence::Range(_) => Some(self.integers),
            },
            expr::Kind::Reference(id, _) => match self.items[*id].as_parameter()?.holds {
                Holds::Member(set) => Some(set),
                _ => None,
            },
            _ => None,
        }
    }

    /// The order that `prev`, `next` and `position` follow from a member.
    pub fn sequence(&self, member: &Expr) -> Option<Sequence> {
        match &member.kind {
            expr::Kind::Index(index) if let Some((own, _)) = &self.indices[*index].sequence => Some(own.clone()),
            expr::Kind::First(along) | expr::Kind::Last(along) | expr::Kind::Step { along, .. } => Some(along.clone()),
            _ => self.home(member).filter(|set| *set != self.integers).map(Sequence::of),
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
        let Index { node, root, .. } = &self.indices[index];
        Expr::new(expr::Kind::Index(index), Type::Member(*root), node)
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
        Set { columns, roots, within: Vec::new(), labels: None, source: SetSource::Computed(parts), default: None }
    }

    /// The sets whose product a query runs over, if it has no conditions. `t in Tasks, u in Before[t]` is `Before`.
    fn factors(&self, query: &Query) -> Option<Vec<ItemId>> {
        let (mut factors, mut bound, mut keys) = (Vec::new(), 0, 0);
        for Clause { test, generates } in &query.clauses {
            match &test.kind {
                expr::Kind::InDomain(set, members) if factors.ends_with(&self.items[*set].domain.factors) => {
                    factors.truncate(factors.len() - self.items[*set].domain.factors.len());
                    keys = members.len();
                }
                expr::Kind::In(set, members) if *generates => {
                    let start = bound - std::mem::take(&mut keys);
                    bound = start + members.len();
                    let expected = query.indices.get(start..bound)?.iter().copied().map(Some);
                    members.iter().map(Expr::as_index).eq(expected).then(|| factors.push(*set))?;
                }
                _ => return None,
            }
        }
        Some(factors)
    }

    /// The domain of a query: a product of its sets if it has no conditions, else one hidden set.
    pub fn domain_over(&mut self, owner: ItemId, query: Query) -> Domain {
        if let Some(factors) = self.factors(&query) {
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
