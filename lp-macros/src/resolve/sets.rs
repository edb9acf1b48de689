//! Set declarations and set algebra.

use lp_engine::schema::{Holds, ItemId};

use super::Resolver;
use super::members::written_integer;
use super::set_terms::{Parts, restrictions};
use crate::ir::expr::{Expr, Kind, Label, Query, Type};
use crate::ir::model::{self, Domain, LabelType, Literal, Set, SetSource, integer_limits};
use crate::ir::syntax::{self, Declaration, Keyword, Name, Node, Operator, Role, as_range, bare, components};

/// The set that is being defined.
struct Target {
    id: ItemId,
    within: Vec<ItemId>,
    /// The columns of the product of `within`.
    columns: Vec<ItemId>,
    labels: Option<LabelType>,
}

impl Target {
    fn root(&self, labels: LabelType, source: SetSource) -> Set {
        Set::root(self.id, self.labels.clone().unwrap_or(labels), source)
    }
}

impl Resolver<'_> {
    pub(super) fn set_declaration(&mut self, declaration: &Declaration) -> Option<Set> {
        // The type of an argument is one that it must have, and not one that it takes.
        let untyped = matches!(declaration.role, Role::Argument { .. }) && declaration.of_type.is_some();
        let untyped = untyped.then(|| Declaration { of_type: None, ..declaration.clone() });
        let (declaration, is_indexed) = (untyped.as_ref().unwrap_or(declaration), declaration.domain.is_some());
        let set = if is_indexed { self.indexed_set(declaration) } else { self.plain_set(declaration) }?;
        let Some(default) = &declaration.default else { return Some(set) };
        let (what, help) = if declaration.body.is_some() {
            ("this set has a definition, so the default would never be used", "take one of the two out")
        } else if is_indexed && !matches!(&bare(default).kind, syntax::Kind::Members(it) if it.is_empty()) {
            ("the default of an indexed set can only be `{}`", "an index with no members in the data has the empty set")
        } else {
            return Some(Set { default: Some(self.default_set(&set, default)?), ..set });
        };
        self.report(default.at, what, help);
        Some(set)
    }

    /// The hidden set that `set` is if the data leaves it out.
    fn default_set(&mut self, set: &Set, default: &Node) -> Option<ItemId> {
        let (within, labels) = (set.within.clone(), set.labels.clone());
        let columns = within.iter().flat_map(|set| self.model.columns(*set)).copied().collect();
        let id = self.hidden_set(default, |resolver, own| {
            resolver.set_definition(&Target { id: own.id, within, columns, labels }, default)
        })?;
        let fits = |labels: &LabelType| match self.model.roots(id)[..] {
            [root] => {
                self.model.label_type(root) == labels
                    || matches!(labels, LabelType::Integer(_)) && self.model.holds_integers(root)
            }
            _ => false,
        };
        if !set.labels.as_ref().is_none_or(fits) {
            let what = format!("`{}` does not fit the type of the set", default.brief());
            self.report(default.at, what, "give the set the type of these members, or declare it `in` their set");
            return None;
        }
        Some(id)
    }

    fn plain_set(&mut self, declaration: &Declaration) -> Option<Set> {
        let within = declaration.within.iter().flat_map(components).map(|set| self.set_expression(set));
        let within: Vec<ItemId> = within.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        let columns: Vec<ItemId> = within.iter().flat_map(|set| self.model.columns(*set)).copied().collect();
        if let [parent] = within[..] {
            self.model.inclusions.push((self.current, parent));
        }
        let target =
            Target { id: self.current, within, columns, labels: declaration.of_type.as_ref().map(LabelType::of) };
        let set = match &declaration.body {
            Some(body) => self.set_definition(&target, body)?,
            None if matches!(declaration.role, Role::Gathering) => {
                // The modeller knows these labels by the indexed set that has them.
                self.model.items[self.current].label = self.model.label(self.current - 1).to_owned();
                target.root(LabelType::Text, SetSource::Gathered(self.current - 1))
            }
            None if target.within.is_empty() => target.root(LabelType::Text, SetSource::Given),
            None => self.subset(&target, SetSource::Given),
        };
        if let Some(rust) = declaration.of_type.as_ref().filter(|_| set.labels != target.labels) {
            self.report(
                rust.at,
                "this set takes the type of its members from other sets",
                format!("take out `: {rust}`"),
            );
        }
        Some(set)
    }

    /// A set by name, or a hidden one for a set written in place. It does not depend on any index.
    pub(super) fn set_expression(&mut self, node: &Node) -> Option<ItemId> {
        match &bare(node).kind {
            syntax::Kind::Name(name) => self.set_named(name),
            _ => self.hidden_set(node, |resolver, target| resolver.set_definition(target, node)),
        }
    }

    pub(super) fn set_named(&mut self, name: &Name) -> Option<ItemId> {
        let Some(id) = self.item_named(name) else {
            self.report_unknown(name, true, &format!("declare it with `set {name};`"));
            return None;
        };
        self.model.uses.push((id, name.clone()));
        if let Some(keyword) = self.model.items[id].keyword.filter(|keyword| *keyword != Keyword::Set) {
            self.report(
                name,
                format!("`{name}` is {}, not a set", keyword.noun()),
                format!("to count up to it, write `1..={name}`"),
            );
        }
        self.faulty |= self.model.items[id].as_set().is_none();
        self.model.items[id].as_set().map(|_| id)
    }

    /// The root of a member that is named by a parameter, by `first` or by `last`.
    fn named_root(&self, member: &Node) -> Option<ItemId> {
        let set = match &bare(member).kind {
            syntax::Kind::Name(name) | syntax::Kind::Indexed(name, _) => {
                let Holds::Member(set) = self.model.items[self.item_named(name)?].as_parameter()?.holds else {
                    return None;
                };
                set
            }
            syntax::Kind::Call(callee, arguments) if matches!(&*callee.to_string(), "first" | "last") => {
                let syntax::Kind::Name(name) = &arguments.first()?.kind else { return None };
                self.item_named(name).filter(|set| self.model.columns(*set).len() == 1)?
            }
            _ => return None,
        };
        Some(self.model.root(set))
    }

    /// The set that a list such as `{source, sink}` is part of.
    fn implied_superset(&self, members: &[Node]) -> Option<ItemId> {
        let root = members.iter().find_map(|member| self.named_root(member))?;
        // A number beside them need not be in their set.
        let all_named = members.iter().all(|member| self.named_root(member) == Some(root));
        (root != self.model.integers && (all_named || !self.model.holds_integers(root))).then_some(root)
    }

    fn hidden_set(&mut self, node: &Node, define: impl FnOnce(&mut Self, &Target) -> Option<Set>) -> Option<ItemId> {
        let id = self.model.add_hidden(self.current, node.at, Domain::default(), model::Kind::Unknown);
        self.model.items[id].label = node.brief();
        let target = Target { id, within: Vec::new(), columns: Vec::new(), labels: None };
        let set = self.outside_scope(|resolver| define(resolver, &target));
        self.faulty |= set.is_none();
        self.model.items[id].kind = model::Kind::Set(set?);
        Some(id)
    }

    fn subset(&self, target: &Target, source: SetSource) -> Set {
        let roots = target.columns.iter().map(|column| self.model.root(*column)).collect();
        let columns = if target.columns.len() == 1 { vec![target.id] } else { target.columns.clone() };
        Set { columns, roots, within: target.within.clone(), labels: None, source, default: None }
    }

    fn set_definition(&mut self, target: &Target, node: &Node) -> Option<Set> {
        let node = bare(node);
        match &node.kind {
            syntax::Kind::Members(members) if target.within.is_empty() => {
                let Some(root) = self.implied_superset(members).filter(|_| target.labels.is_none()) else {
                    return self.listed_root(target, members);
                };
                self.model.inclusions.push((target.id, root));
                self.set_definition(
                    &Target { id: target.id, within: vec![root], columns: vec![root], labels: None },
                    node,
                )
            }
            syntax::Kind::Members(members) => {
                let labels = self.literal_tuples(members.iter(), &target.columns);
                Some(self.subset(target, SetSource::Listed(labels)))
            }
            _ if as_range(node).is_some() && target.within.is_empty() => self.range(target, node),
            _ if as_range(node).is_some() => {
                let mut parts = self.set_parts(node, &[])?;
                parts[0].1[0].source = node.clone();
                self.computed(target, node, parts)
            }
            syntax::Kind::Builder(head, _) => {
                let parts = self.set_parts(node, &target.columns)?;
                self.computed(target, head, parts)
            }
            syntax::Kind::If(.., Some(_)) => {
                let columns = self.columns_of(node).filter(|_| target.within.is_empty());
                let columns = columns.unwrap_or_else(|| target.columns.clone());
                let parts = self.set_parts(node, &columns)?;
                if parts.is_empty() || columns.is_empty() {
                    let what = format!("it is not clear which set the members of `{}` come from", node.brief());
                    self.report(node.at, what, "declare it with that set, as in `set Chosen in All = …;`");
                    return None;
                }
                let parts = self.within_columns(parts, &columns, node)?;
                self.computed(target, node, parts)
            }
            syntax::Kind::Indexed(..) => {
                let parts = self.set_parts(node, &[])?;
                self.computed(target, node, parts)
            }
            syntax::Kind::Name(_) => {
                let set = self.set_expression(node)?;
                self.model.inclusions.push((set, target.id));
                let part = self.query_over(set, node);
                self.computed(target, node, vec![part])
            }
            syntax::Kind::Binary(Operator::Union, left, right) => self.union(target, node, [left, right]),
            _ if let Some((base, others)) = restrictions(node) => self.restricted(target, base, &others),
            _ => self.refuse_as_set(node),
        }
    }

    pub(super) fn refuse_as_set<T>(&mut self, node: &Node) -> Option<T> {
        let help = match &node.kind {
            syntax::Kind::List(members) => {
                format!("members go in braces: `{{{}}}`", syntax::join(members.iter().take(3), ", "))
            }
            syntax::Kind::Add(_) => "the union of two sets is `A | B`".to_owned(),
            syntax::Kind::Number(..) => format!("to count up to it, write `1..={node}`"),
            syntax::Kind::Method(..) => "a range in steps is `(first..=last).step_by(step)`".to_owned(),
            _ => "write a name, `{\"a\", \"b\"}`, `1..=n`, `{(i, j) for i in I, j in J}`, `A | B`, `A & B` or `A - B`"
                .to_owned(),
        };
        self.report(node.at, format!("`{}` is not a set", node.brief()), help);
        None
    }

    pub(super) fn refuse_as_other_kind<T>(&mut self, node: &Node) -> Option<T> {
        let what = format!("the members of `{}` are not of the same kind as those before it", node.brief());
        self.report(node.at, what, "set algebra needs labels of one type, and tuples of one length");
        None
    }

    fn computed(&mut self, target: &Target, node: &Node, parts: Parts) -> Option<Set> {
        if target.within.is_empty() {
            let set = self.model.derived_set(target.id, parts);
            let SetSource::Computed(parts) = &set.source else { return None };
            let homes: Vec<_> = parts.iter().map(|(query, members)| self.origin(query, members)).collect();
            if let [Some(home)] = homes[..] {
                self.model.inclusions.push((target.id, home));
            }
            if let [root] = set.roots[..] {
                self.model.inclusions.push((target.id, root));
            }
            return Some(set);
        }
        let parts = self.within_columns(parts, &target.columns, node)?;
        Some(self.subset(target, SetSource::Computed(parts)))
    }

    /// The tuples as members of some columns.
    pub(super) fn within_columns(&mut self, mut parts: Parts, columns: &[ItemId], node: &Node) -> Option<Parts> {
        for (_, members) in &mut parts {
            if members.len() != columns.len() {
                let (has, needs) = (lp_engine::count(members.len(), "part", "parts"), columns.len());
                let what =
                    format!("the members of `{}` have {has}, but the sets after `in` have {needs}", node.brief());
                self.report(node.at, what, "name one set after `in` for each part");
                return None;
            }
            *members = members.drain(..).zip(columns).map(|(member, column)| self.as_member(member, *column)).collect();
        }
        Some(parts)
    }

    /// A set that holds every tuple that a query gives.
    fn origin(&self, query: &Query, members: &[Expr]) -> Option<ItemId> {
        let holds_them = |test: &Expr| match &test.kind {
            Kind::In(set, tested) if tested == members => Some(*set),
            _ => None,
        };
        query
            .tests()
            .find_map(holds_them)
            .or_else(|| if let [member] = members { self.model.home(member) } else { None })
    }

    /// The test that `members` are in `set`.
    pub(super) fn contains(&mut self, set: ItemId, members: &[Expr], node: &Node) -> Option<Expr> {
        let columns = self.model.columns(set).to_vec();
        let comparable = |(member, column): (&Expr, &ItemId)| {
            member.root().is_some_and(|root| self.model.are_comparable(root, self.model.root(*column)))
        };
        if columns.len() != members.len() || !members.iter().zip(&columns).all(comparable) {
            return self.refuse_as_other_kind(node);
        }
        let members =
            members.iter().zip(columns).map(|(member, column)| self.as_member(member.clone(), column)).collect();
        Some(Expr::new(Kind::In(set, members), Type::Truth, node))
    }

    /// A set that is combined with `base`, from which a list of tuples takes the sets of its parts.
    fn set_beside(&mut self, base: Option<ItemId>, node: &Node) -> Option<ItemId> {
        let columns = base.map(|base| self.model.roots(base)).unwrap_or_default();
        if columns.len() < 2 || !matches!(bare(node).kind, syntax::Kind::Members(_)) {
            return self.set_expression(node);
        }
        self.hidden_set(node, |resolver, target| {
            resolver.set_definition(&Target { id: target.id, within: columns.clone(), columns, labels: None }, node)
        })
    }

    /// The members of `base` that are in each other set, or not in it if it is subtracted.
    fn restricted(&mut self, target: &Target, base: &Node, others: &[(bool, Node)]) -> Option<Set> {
        let base_set = self.set_expression(base);
        let other_sets: Vec<_> = others.iter().map(|(_, other)| self.set_beside(base_set, other)).collect();
        let (mut query, members) = self.query_over(base_set?, base);
        for ((subtracted, node), set) in others.iter().zip(other_sets) {
            let test = self.contains(set?, &members, node)?;
            query.filter(&if *subtracted { test.negated() } else { test });
            self.model.inclusions.extend((!subtracted).then_some((target.id, set?)));
        }
        self.computed(target, base, vec![(query, members)])
    }

    fn union(&mut self, target: &Target, node: &Node, sides: [&Node; 2]) -> Option<Set> {
        let [Some(left), Some(right)] = sides.map(|side| self.set_expression(side)) else { return None };
        self.model.inclusions.extend([(left, target.id), (right, target.id)]);
        let (first, mut second) = (self.query_over(left, sides[0]), self.query_over(right, sides[1]));
        let repeated = self.contains(left, &second.1, sides[1])?;
        second.0.filter(&repeated.negated());
        if !target.within.is_empty() || self.model.roots(left) == self.model.roots(right) {
            return self.computed(target, node, vec![first, second]);
        }
        if first.1.len() > 1 {
            let help = format!(
                "say which sets hold the parts of both, as in `set Arcs in (Nodes, Nodes) = {};`",
                node.brief()
            );
            self.report(node.at, "these tuples are made from different sets", help);
            return None;
        }
        let labels = self.model.label_type(self.model.root(left)).clone();
        Some(Set::root(target.id, labels, SetSource::Union(left, right)))
    }

    fn range(&mut self, target: &Target, node: &Node) -> Option<Set> {
        let [first, last, step] = self.range_of(node)?.0.map(|end| self.literal(end, Holds::Real));
        self.check_fit(target, node, [&first, &last].map(|end| end.value.constant()).into_iter().flatten())?;
        Some(target.root(LabelType::Integer("i64".to_owned()), SetSource::Range(Box::new([first, last, step]))))
    }

    /// Whole numbers in the source must be values of the set's declared type.
    fn check_fit(&mut self, target: &Target, node: &Node, mut numbers: impl Iterator<Item = f64>) -> Option<()> {
        let fits = match &target.labels {
            None => true,
            Some(LabelType::Integer(name)) => {
                integer_limits(name).is_some_and(|(low, high)| numbers.all(|it| low <= it && it <= high))
            }
            Some(_) => false,
        };
        if !fits {
            self.report(
                node.at,
                format!("`{}` does not fit the type of the set", node.brief()),
                "change the type, or take it out",
            );
        }
        fits.then_some(())
    }

    fn listed_root(&mut self, target: &Target, members: &[Node]) -> Option<Set> {
        let is_text = |member: &Node| matches!(bare(member).kind, syntax::Kind::Text(_));
        let inferred =
            if members.first().is_none_or(is_text) { LabelType::Text } else { LabelType::Integer("i64".to_owned()) };
        let labels = target.labels.clone().unwrap_or(inferred);
        let (mut literals, mut rust) = (Vec::new(), Vec::new());
        for member in members.iter().map(bare) {
            let plain = |label| Literal {
                value: Expr::new(Kind::Label(label), Type::Member(target.id), member),
                computed_by: None,
            };
            match (&member.kind, &labels, written_integer(member)) {
                (syntax::Kind::Tuple(_), ..) => {
                    let help = format!("write `set {} in (A, B) = {{…}};`", self.model.items[self.current].name);
                    self.report(member.at, "a set of tuples must say which sets their parts come from", help);
                    return None;
                }
                (syntax::Kind::Text(text), LabelType::Text, _) => literals.push(plain(Label::Text(text.clone()))),
                (syntax::Kind::Rust(path), LabelType::Custom(_), _) => rust.push(path.clone()),
                (_, LabelType::Integer(_), Some(integer)) => {
                    self.check_fit(target, member, [integer as f64].into_iter());
                    literals.push(plain(Label::Integer(integer)));
                }
                (syntax::Kind::Name(name), ..) if self.item_named(name).is_none() => {
                    self.report(
                        name,
                        format!("unknown name `{name}`"),
                        format!("a label goes in quotes: `\"{name}\"`"),
                    );
                    return None;
                }
                (_, LabelType::Integer(_), None) if !is_text(member) => {
                    let value = self
                        .with_index_mode(true, |resolver| resolver.data(member, "a set", "list numbers or parameters"));
                    literals.push(self.computed_literal(value, Holds::Whole(f64::MIN, f64::MAX)));
                }
                _ => {
                    let what = format!("`{}` is not of the type of this set's members", member.brief());
                    self.report(
                        member.at,
                        what,
                        "a set holds labels in quotes, whole numbers, or values of its declared type",
                    );
                }
            }
        }
        Some(target.root(labels, if rust.is_empty() { SetSource::Listed(literals) } else { SetSource::Rust(rust) }))
    }
}
