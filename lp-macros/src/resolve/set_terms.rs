//! Sets that depend on an index: `Before[t]`, `Nodes - {i}`, `{j for (i, j) in Arcs}`.
//!
//! A test of membership is written out as a condition. Where the members or their order are needed, the set becomes a
//! hidden indexed set, over the values that its indices take where it stands.

use lp_engine::schema::ItemId;

use super::Resolver;
use crate::ir::expr::{Clause, Expr, IndexId, Kind, Query, Type};
use crate::ir::model::{self, Domain};
use crate::ir::syntax::{self, Node, Operator, as_range, bare};

/// The tuples of a set: those of each query in turn.
pub type Parts = Vec<(Query, Vec<Expr>)>;

/// The set before `-` or `&`, and those after, each with whether it is subtracted.
pub fn restrictions(node: &Node) -> Option<(&Node, Vec<(bool, Node)>)> {
    match &bare(node).kind {
        syntax::Kind::Binary(Operator::Intersection, base, other) => Some((base, vec![(false, other.clone())])),
        syntax::Kind::Add(terms) if terms[1..].iter().all(|(subtracted, _)| *subtracted) => {
            Some((&terms[0].1, terms[1..].to_vec()))
        }
        _ => None,
    }
}

fn truth(kind: fn(Vec<Expr>) -> Kind, mut parts: Vec<Expr>, node: &Node) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { Expr::new(kind(parts), Type::Truth, node) }
}

impl Resolver<'_> {
    /// Whether a set is not the same wherever it is evaluated.
    pub(super) fn varies(&self, set: &Node) -> bool {
        self.outer_index(set).is_some()
    }

    /// A set, with its indices if it is one of an indexed set.
    pub(super) fn set_with_keys(&mut self, node: &Node) -> Option<(ItemId, Vec<Expr>)> {
        match &bare(node).kind {
            syntax::Kind::Indexed(name, indices) => self.indexed_set_reference(node, name, indices),
            syntax::Kind::Name(name) if self.scope.has(name) => {
                self.report(
                    name,
                    format!("`{name}` is an index, not a set"),
                    format!("the set of it alone is `{{{name}}}`"),
                );
                None
            }
            _ if self.varies(node) => self.lifted(node),
            _ => Some((self.set_expression(node)?, Vec::new())),
        }
    }

    /// The sets that the parts of a set's members come from, if its names alone tell.
    pub(super) fn columns_of(&self, node: &Node) -> Option<Vec<ItemId>> {
        match &bare(node).kind {
            syntax::Kind::Name(name) => Some(self.model.items[self.item_named(name)?].as_set()?.columns.clone()),
            syntax::Kind::Indexed(name, _) => {
                let item = &self.model.items[self.item_named(name)?];
                Some(item.as_set()?.columns[item.keys()..].to_vec())
            }
            syntax::Kind::Binary(Operator::Union, left, right) => {
                let columns = self.columns_of(left).or_else(|| self.columns_of(right))?;
                Some(columns.into_iter().map(|column| self.model.root(column)).collect())
            }
            syntax::Kind::If(_, then, otherwise) => {
                let columns = self.columns_of(then).or_else(|| self.columns_of(otherwise.as_ref()?))?;
                Some(columns.into_iter().map(|column| self.model.root(column)).collect())
            }
            syntax::Kind::Members(members) => {
                let root = |part: &Node| {
                    let index = match &part.kind {
                        syntax::Kind::Name(name) => self.scope.get(name)?.first()?,
                        syntax::Kind::Part(name, at) => self.scope.get(name)?.get(*at)?,
                        _ => return None,
                    };
                    Some(self.model.indices[*index].root).filter(|root| !self.model.holds_integers(*root))
                };
                members.iter().find_map(|member| self.flat(member).iter().map(root).collect())
            }
            _ => self.columns_of(restrictions(node)?.0),
        }
    }

    /// The members of a tuple. A label takes its set from `columns`.
    pub(super) fn tuple(&mut self, node: &Node, columns: &[ItemId]) -> Option<Vec<Expr>> {
        let parts = self.flat(node);
        let members: Vec<Expr> =
            parts.iter().enumerate().map(|(at, part)| self.head_part(part, columns.get(at))).collect();
        members.iter().all(|member| member.ty != Type::Error).then_some(members)
    }

    fn head_part(&mut self, part: &Node, column: Option<&ItemId>) -> Expr {
        if let Some(column) = column {
            return self.member(part, *column);
        }
        let value = self.with_index_mode(true, |resolver| resolver.value(part));
        // `t + 1` need not be in the set of `t`.
        if value.root().is_some() { value } else { self.as_member(value, self.model.integers) }
    }

    /// The tuples of a set, perhaps with repeats. Labels take their sets from `columns`, if there are any.
    pub(super) fn set_parts(&mut self, node: &Node, columns: &[ItemId]) -> Option<Parts> {
        let node = bare(node);
        let own = self.columns_of(node).filter(|_| columns.is_empty()).unwrap_or_else(|| columns.to_vec());
        // Only a label needs a set. A number or an index brings its own.
        let is_label = |it: &syntax::Expr| matches!(it.kind, syntax::Kind::Text(_) | syntax::Kind::Rust(_));
        let listed_in = if columns.is_empty() && !node.has(&is_label) { &[][..] } else { &own };
        self.scoped(|resolver| match &node.kind {
            syntax::Kind::Builder(head, over) => {
                let (query, members) = (resolver.query(over), resolver.tuple(head, columns));
                Some(vec![(query?, members?)])
            }
            syntax::Kind::Members(members) if !members.is_empty() && (resolver.varies(node) || !own.is_empty()) => {
                members.iter().map(|member| Some((Query::default(), resolver.tuple(member, listed_in)?))).collect()
            }
            syntax::Kind::Binary(Operator::Union, left, right) if resolver.varies(node) || !columns.is_empty() => {
                let [left, right] = [left, right].map(|side| resolver.set_parts(side, listed_in));
                Some([left?, right?].concat())
            }
            _ if let Some((base, others)) = restrictions(node).filter(|_| resolver.varies(node)) => {
                let mut parts = resolver.set_parts(base, columns)?;
                for (query, members) in &mut parts {
                    let test = resolver.scoped(|resolver| {
                        resolver.scope.clauses.extend(query.clauses.iter().cloned());
                        resolver.restriction(members, &others, node)
                    });
                    query.filter(&test?);
                }
                Some(parts)
            }
            syntax::Kind::If(condition, then, Some(otherwise)) => {
                let condition = resolver.truth(condition);
                let [then, otherwise] = [(condition.clone(), then), (condition.opposite(), otherwise)]
                    .map(|(condition, set)| resolver.parts_where(&condition, set, listed_in));
                Some([then?, otherwise?].concat())
            }
            syntax::Kind::Name(_) | syntax::Kind::Indexed(..) => resolver.loop_over(node),
            _ if as_range(node).is_some() || !resolver.varies(node) => resolver.loop_over(node),
            _ => resolver.refuse_as_set(node),
        })
    }

    /// The tuples of one branch of `if … { A } else { B }`.
    fn parts_where(&mut self, condition: &Expr, set: &Node, columns: &[ItemId]) -> Option<Parts> {
        if matches!(&bare(set).kind, syntax::Kind::Members(members) if members.is_empty()) {
            return Some(Vec::new());
        }
        self.scoped(|resolver| {
            let mut guard = Query::default();
            resolver.add_filter(condition, &mut guard);
            Some(resolver.set_parts(set, columns)?.into_iter().map(|(query, own)| (guard.then(&query), own)).collect())
        })
    }

    fn loop_over(&mut self, set: &Node) -> Option<Parts> {
        let mut query = Query::default();
        let members = self.generator(None, set, &mut query)?;
        Some(vec![(query, members)])
    }

    /// The test that a tuple is in each of some sets, or not in it if it is subtracted.
    pub(super) fn restriction(&mut self, members: &[Expr], others: &[(bool, Node)], node: &Node) -> Option<Expr> {
        let test = |(subtracted, set): &(bool, Node)| {
            self.has_tuple(set, members)
                .map(|test| if *subtracted { Expr { source: node.clone(), ..test.negated() } } else { test })
        };
        let tests: Vec<Option<Expr>> = others.iter().map(test).collect();
        Some(truth(Kind::And, tests.into_iter().collect::<Option<_>>()?, node))
    }

    /// The test that a set has a tuple.
    pub(super) fn has_tuple(&mut self, set: &Node, members: &[Expr]) -> Option<Expr> {
        let (set, roots) = (bare(set), members.iter().map(Expr::root).collect::<Option<Vec<ItemId>>>()?);
        match &set.kind {
            _ if let [member] = members
                && let Some(range) = self.range_of(set) =>
            {
                Some(Expr::new(Kind::Between(Box::new(self.as_number(member.clone())), range), Type::Truth, set))
            }
            syntax::Kind::Members(listed) if self.varies(set) || roots.len() > 1 => {
                let equals = |other: &Node| {
                    let other = self.tuple(other, &roots)?;
                    self.equal_tuples(members, other, set)
                };
                let tests: Vec<Expr> = listed.iter().map(equals).collect::<Option<_>>()?;
                Some(if tests.is_empty() {
                    Expr::new(Kind::Truth(false), Type::Truth, set)
                } else {
                    truth(Kind::Or, tests, set)
                })
            }
            syntax::Kind::Builder(head, over) if self.varies(set) => self.scoped(|resolver| {
                let (query, own) = (resolver.query(over), resolver.tuple(head, &roots));
                let mut query = query?;
                query.filter(&resolver.equal_tuples(members, own?, set)?);
                Some(Expr::new(Kind::Exists(query), Type::Truth, set))
            }),
            syntax::Kind::Binary(Operator::Union, left, right) if self.varies(set) => {
                let [left, right] = [left, right].map(|side| self.has_tuple(side, members));
                Some(Expr::new(Kind::Or(vec![left?, right?]), Type::Truth, set))
            }
            _ if let Some((base, others)) = restrictions(set).filter(|_| self.varies(set)) => {
                self.restriction(members, &[&[(false, base.clone())], &others[..]].concat(), set)
            }
            _ => {
                let (id, keys) = self.set_with_keys(set)?;
                let test = self.contains(id, &[&keys[..], members].concat(), set)?;
                let check = (!keys.is_empty()).then(|| Expr::new(Kind::InDomain(id, keys), Type::Truth, set));
                Some(truth(Kind::And, check.into_iter().chain([test]).collect(), set))
            }
        }
    }

    fn equal_tuples(&mut self, members: &[Expr], others: Vec<Expr>, set: &Node) -> Option<Expr> {
        if members.len() != others.len() {
            return self.refuse_as_other_kind(set);
        }
        let same = |(member, other): (&Expr, Expr)| Some(self.same(member.clone(), other, member.root()?));
        Some(truth(Kind::And, members.iter().zip(others).map(same).collect::<Option<_>>()?, set))
    }

    /// A hidden indexed set for a set that depends on indices, and those indices.
    fn lifted(&mut self, node: &Node) -> Option<(ItemId, Vec<Expr>)> {
        let parts = self.set_parts(node, &[])?;
        let expressions = || parts.iter().flat_map(|(query, members)| query.tests().chain(members));
        if let Some(own) = expressions().find_map(|it| it.find(&|node| self.is_recursive_use(node))) {
            let what = format!("a set cannot depend on `{}`, which is still being defined", own.text());
            self.report(own.at(), what, "run over a wider set, and put this in an `if` after it");
            return None;
        }
        let keys: Vec<IndexId> = self.scope.indices().filter(|key| expressions().any(|it| it.mentions(*key))).collect();
        let domain = self.values_taken(&keys, node)?;
        let id = self.model.add_hidden(self.current, node.at, domain, model::Kind::Unknown);
        self.model.items[id].label = node.brief();
        self.model.items[id].kind = model::Kind::Set(self.derived_indexed_set(id, parts, node)?);
        Some((id, self.model.index_exprs(&keys)))
    }

    fn is_recursive_use(&self, node: &Expr) -> bool {
        matches!(node.kind, Kind::Reference(id, _) if self.recursive.contains(&id))
    }

    /// The values that some indices take here: those that pass the clauses in scope that bear on them.
    fn values_taken(&mut self, keys: &[IndexId], node: &Node) -> Option<Domain> {
        let is_known = |clause: &&Clause| clause.test.find(&|node| self.is_recursive_use(node)).is_none();
        let known: Vec<(&Clause, Vec<IndexId>)> =
            self.scope.clauses.iter().filter(is_known).map(|clause| (clause, clause.test.free_indices())).collect();
        let mut indices = keys.to_vec();
        let bears = |own: &[IndexId], indices: &[IndexId]| own.is_empty() || own.iter().any(|it| indices.contains(it));
        while let Some(next) =
            known.iter().filter(|it| bears(&it.1, &indices)).flat_map(|it| &it.1).find(|it| !indices.contains(it))
        {
            indices.push(*next);
        }
        indices.sort_unstable();
        let clauses: Vec<Clause> = known.iter().filter(|it| bears(&it.1, &indices)).map(|it| it.0.clone()).collect();
        let is_bound = |index: &IndexId| clauses.iter().any(|clause| clause.generates && clause.test.mentions(*index));
        if keys.is_empty() {
            return Some(Domain::default());
        } else if !indices.iter().all(is_bound) {
            let what = format!("`{}` depends on an index whose range is still being defined", node.brief());
            self.report(node.at, what, "run over a wider range, and put the limit in an `if` after it");
            return None;
        } else if indices == keys {
            return Some(self.model.domain_over(self.current, Query { indices, clauses }));
        }
        let part = (Query { indices, clauses: clauses.clone() }, self.model.index_exprs(keys));
        let set = self.model.derived_set(self.model.items.len(), vec![part]);
        let set = self.model.add_hidden(self.current, node.at, Domain::default(), model::Kind::Set(set));
        Some(Domain { query: Query { indices: keys.to_vec(), clauses }, factors: vec![set], filtered: true })
    }
}
