//! Comprehensions: `i in Plants, (i, j) in Arcs if …`.

use lp_engine::schema::{Holds, ItemId};
use proc_macro2::Ident;

use super::Resolver;
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{Clause, Expr, Kind, Query, Type};
use crate::ir::model::{self, Index};
use crate::ir::syntax::{self, Comprehension, Node, bare, components, plain};

impl Resolver<'_> {
    /// Brings the indices into scope, where they stay for the caller to remove.
    pub(super) fn query(&mut self, over: &Comprehension) -> Option<Query> {
        let (mut query, mut sound) = (Query::default(), true);
        self.with_index_mode(false, |resolver| {
            for clause in &over.clauses {
                match clause {
                    syntax::Clause::Filter(filter) => query.filter(&resolver.truth(filter)),
                    syntax::Clause::Generator(pattern, set) => {
                        if resolver.generator(pattern.as_ref(), set, &mut query).is_none() {
                            sound = false;
                            pattern.iter().for_each(|pattern| resolver.bind_as_faulty(pattern));
                        }
                    }
                }
            }
        });
        self.faulty |= !sound;
        sound.then_some(query)
    }

    fn bind_as_faulty(&mut self, pattern: &Node) {
        pattern.each_name(&mut |name| self.scope.push((plain(name), None)));
    }

    /// The ends of a range, both included.
    pub(super) fn range_ends(&mut self, node: &Node) -> Option<[Expr; 2]> {
        const HELP: &str = "end it at a number or a parameter";
        let syntax::Kind::Range(first, end, inclusive) = &bare(node).kind else { return None };
        let [first, end] =
            [first, end].map(|end| self.with_index_mode(true, |resolver| resolver.data(end, "a range", HELP)));
        let minus_one = end.derive(Kind::Number(-1.0), Type::Number);
        let last = if *inclusive { end.clone() } else { end.derive(Kind::Add(vec![end.clone(), minus_one]), end.ty) };
        Some([first, last])
    }

    fn generator(&mut self, pattern: Option<&Node>, set: &Node, query: &mut Query) -> Option<()> {
        /// Each index is a loop inside the last, and the later stages recurse through them.
        const MOST_IN_SCOPE: usize = 40;
        if self.scope.len() >= MOST_IN_SCOPE {
            self.faulty = true;
            if self.scope.iter().all(|(_, index)| index.is_some()) {
                self.report(
                    set.at,
                    format!("more than {MOST_IN_SCOPE} loops are nested here"),
                    "name an inner sum with `let`",
                );
            }
            return None;
        }
        let ends = self.range_ends(set);
        let id = if ends.is_some() { self.model.integers } else { self.set_expression(set)? };
        let columns = self.model.columns(id).to_vec();
        let members: Vec<Expr> = match pattern {
            None => columns.iter().map(|column| self.new_index(None, set.at, *column, query)).collect(),
            Some(pattern) if components(pattern).len() != columns.len() => {
                self.report_arity(pattern, set, columns.len());
                return None;
            }
            Some(pattern) if columns.len() == 1 => vec![self.lone_index(bare(pattern), set, id, query)?],
            Some(pattern) => {
                components(pattern).iter().zip(columns).map(|(part, column)| self.part(part, column, query)).collect()
            }
        };
        let kind = match ends {
            Some([first, last]) => Kind::Between(
                Box::new(members[0].clone().wrap(Kind::Value, Type::Number)),
                Box::new(first),
                Box::new(last),
            ),
            None => Kind::In(id, members),
        };
        query.clauses.push(Clause { test: Expr::new(kind, Type::Truth, set), generates: true });
        Some(())
    }

    fn lone_index(&mut self, pattern: &Node, set: &Node, id: ItemId, query: &mut Query) -> Option<Expr> {
        let set = set.brief();
        let syntax::Kind::Name(name) = &pattern.kind else {
            self.report(
                pattern.at,
                format!("`{}` is not a name for an index", pattern.brief()),
                format!("write `i in {set}`"),
            );
            return None;
        };
        if self.index_named(name).is_some() {
            let help = format!(
                "to run over `{set}` again, use a new name, as in `{name}2 in {set}`; to keep this `{name}`, take the `for` out"
            );
            self.report(name, format!("the index `{name}` is already bound"), help);
            return None;
        }
        self.is_free(name).then(|| self.new_index(Some(name), name.into(), id, query))
    }

    fn is_free(&mut self, name: &Ident) -> bool {
        let keyword = self.item_named(name).and_then(|id| self.model.items[id].keyword);
        // A declaration that names itself has been reported as a circle.
        if let Some(keyword) = keyword.filter(|_| self.item_named(name) != Some(self.current)) {
            self.report(
                name,
                format!("`{name}` is already the name of {}", keyword.noun()),
                "give the index another name",
            );
        }
        self.faulty |= keyword.is_some();
        keyword.is_none()
    }

    /// One part of a tuple pattern: a new name binds, and anything else selects.
    fn part(&mut self, part: &Node, column: ItemId, query: &mut Query) -> Expr {
        let syntax::Kind::Name(name) = &bare(part).kind else { return self.member(part, column) };
        let selects = |id: ItemId| match &self.model.items[id].kind {
            model::Kind::Parameter(parameter) => parameter.holds != Holds::Real,
            kind => matches!(kind, model::Kind::Unknown),
        };
        if self.index_named(name).is_some() || self.item_named(name).is_some_and(selects) {
            return self.member(part, column);
        }
        self.is_free(name);
        self.new_index(Some(name), name.into(), column, query)
    }

    fn new_index(&mut self, name: Option<&Ident>, at: Extent, set: ItemId, query: &mut Query) -> Expr {
        let id = self.model.indices.len();
        let text = name.map(plain).filter(|name| name != "_");
        self.scope.push((text.clone().unwrap_or_default(), Some(id)));
        let is_ignored = name.is_some_and(|name| plain(name).starts_with('_'));
        let name = text.unwrap_or_else(|| plain(&self.model.items[set].name));
        self.model.indices.push(Index { name, at, set, root: self.model.root(set), is_ignored });
        query.indices.push(id);
        self.model.index_expr(id)
    }

    /// A query over all of a set, and its members.
    pub(super) fn query_over(&mut self, set: ItemId, source: &Node) -> (Query, Vec<Expr>) {
        let mut query = Query::default();
        let columns = self.model.columns(set).to_vec();
        let members: Vec<Expr> =
            columns.into_iter().map(|column| self.new_index(None, source.at, column, &mut query)).collect();
        query
            .clauses
            .push(Clause { test: Expr::new(Kind::In(set, members.clone()), Type::Truth, source), generates: true });
        (query, members)
    }
}
