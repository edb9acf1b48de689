//! Comprehensions: `i in Plants, (i, j) in Arcs if …`.

use lp_engine::schema::{Holds, ItemId};

use super::Resolver;
use super::set_terms::restrictions;
use crate::ir::expr::{Clause, Expr, Kind, Query, Range, Sequence, Type};
use crate::ir::model;
use crate::ir::syntax::{self, Comprehension, Name, Node, as_range, bare, components};

/// Each index is a loop inside the last, and the later stages recurse through them.
const MOST_IN_SCOPE: usize = 40;

impl Resolver<'_> {
    /// Brings the indices into scope, where they stay for the caller to remove.
    pub(super) fn query(&mut self, over: &Comprehension) -> Option<Query> {
        let (mut query, mut sound) = (Query::default(), true);
        self.with_index_mode(false, |resolver| {
            for clause in &over.clauses {
                match clause {
                    syntax::Clause::Filter(filter) => {
                        let condition = resolver.truth(filter);
                        resolver.add_filter(&condition, &mut query);
                    }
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

    pub(super) fn add_filter(&mut self, condition: &Expr, query: &mut Query) {
        self.scope.suppose(condition);
        query.filter(condition);
    }

    fn add_generator(&mut self, kind: Kind, set: &Node, query: &mut Query) {
        let clause = Clause { test: Expr::new(kind, Type::Truth, set), generates: true };
        self.scope.clauses.push(clause.clone());
        query.clauses.push(clause);
    }

    /// A range, with its last end included.
    pub(super) fn range_of(&mut self, node: &Node) -> Option<Range> {
        const HELP: &str = "end it at a number or a parameter";
        let written = as_range(node)?;
        let mut data = |part: &Node| self.with_index_mode(true, |resolver| resolver.data(part, "a range", HELP));
        let (first, end) = (data(written.first), data(written.end));
        let mut step = written.step.map_or_else(|| end.number(1.0), data);
        if step.constant().is_some_and(|step| step < 1.0 || step.fract() != 0.0) {
            let what = format!("a range cannot go in steps of `{}`", step.text());
            step = self.refuse(&step.source, what, "a step is a whole number, and at least 1");
        }
        let last = match written.is_inclusive {
            true => end,
            false => end.derive(Kind::Add(vec![end.clone(), end.number(-1.0)]), end.ty),
        };
        Some(Range(Box::new([first, last, step])))
    }

    /// Adds the clauses that run over a set, and returns its members.
    pub(super) fn generator(&mut self, pattern: Option<&Node>, set: &Node, query: &mut Query) -> Option<Vec<Expr>> {
        if self.scope.indices().count() >= MOST_IN_SCOPE {
            self.faulty = true;
            if !self.scope.has_faulty() {
                let what = format!("more than {MOST_IN_SCOPE} loops are nested here");
                self.report(set.at, what, "name an inner sum with `let`");
            }
            return None;
        }
        // `j in Nodes - {i}` is `j in Nodes if j != i`, but for the order that `prev` and `next` would follow.
        if let Some((base, others)) = restrictions(set).filter(|_| !self.asks_for_order && self.varies(set)) {
            let mark = self.scope.mark();
            let members = self.generator(pattern, base, query)?;
            let hiding = self.scope.hiding(mark);
            let inner = std::mem::replace(&mut self.scope, hiding);
            let test = self.restriction(&members, &others, set);
            self.scope = inner;
            self.add_filter(&test?, query);
            return Some(members);
        }
        let (sequence, members) = if let Some(range) = self.range_of(set) {
            let members = self.pattern(pattern, set, &[self.model.integers], &[], query)?;
            let number = Box::new(members[0].clone().wrap(Kind::Value, Type::Number));
            self.add_generator(Kind::Between(number, range.clone()), set, query);
            (Sequence::Range(range), members)
        } else {
            let (id, keys) = self.set_with_keys(set)?;
            let (columns, within) = (self.model.columns(id)[keys.len()..].to_vec(), self.widths(id));
            if !keys.is_empty() {
                self.add_filter(&Expr::new(Kind::InDomain(id, keys.clone()), Type::Truth, set), query);
            }
            let members = self.pattern(pattern, set, &columns, &within, query)?;
            self.add_generator(Kind::In(id, [&keys[..], &members].concat()), set, query);
            (Sequence::Set(id, keys), members)
        };
        if let ([member], None) = (&members[..], sequence.as_set())
            && let Some(index) = member.as_index()
        {
            self.model.indices[index].sequence = Some((sequence, set.clone()));
        }
        Some(members)
    }

    /// The length of the tuples of each set that a set is declared to lie in.
    fn widths(&self, set: ItemId) -> Vec<usize> {
        let within = self.model.items[set].as_set().map_or(&[][..], |set| &set.within);
        within.iter().map(|set| self.model.columns(*set).len()).collect()
    }

    /// The members that a pattern stands for. A new name takes a column, or the columns of one of `widths`.
    fn pattern(
        &mut self,
        pattern: Option<&Node>,
        set: &Node,
        mut columns: &[ItemId],
        widths: &[usize],
        query: &mut Query,
    ) -> Option<Vec<Expr>> {
        let Some(pattern) = pattern else { return Some(self.bind(None, set, columns, query)) };
        if !matches!(bare(pattern).kind, syntax::Kind::Tuple(_)) {
            return self.lone_name(bare(pattern), set, columns, query);
        }
        let (written, flat) = (components(pattern), self.flat(pattern));
        let fits = |(part, width): (&Node, &usize)| [1, *width].contains(&self.flat(part).len());
        let is_new = |part: &Node| matches!(&bare(part).kind, syntax::Kind::Name(name) if !self.scope.has(name));
        let follows_widths = widths.iter().sum::<usize>() == columns.len()
            && written.len() == widths.len()
            && written.iter().zip(widths).all(|it| fits(it) && (self.flat(it.0).len() == *it.1 || is_new(it.0)));
        let parts: Vec<(Node, usize)> = if flat.len() == columns.len() {
            flat.into_iter().map(|part| (part, 1)).collect()
        } else if follows_widths {
            let share = |(part, width): (&Node, &usize)| {
                let parts = self.flat(part);
                let each = width / parts.len();
                parts.into_iter().map(move |part| (part, each))
            };
            written.iter().zip(widths).flat_map(share).collect()
        } else {
            self.report_arity(pattern, set, columns.len());
            return None;
        };
        let mut members = Vec::new();
        for (part, width) in parts {
            members.extend(self.part(&part, columns.split_off(..width)?, query));
        }
        Some(members)
    }

    /// One name for each member of a set, be that a single member or a tuple.
    fn lone_name(&mut self, pattern: &Node, set: &Node, columns: &[ItemId], query: &mut Query) -> Option<Vec<Expr>> {
        let set = set.brief();
        let syntax::Kind::Name(name) = &pattern.kind else {
            let what = format!("`{}` is not a name for an index", pattern.brief());
            self.report(pattern.at, what, format!("write `i in {set}`"));
            return None;
        };
        if self.scope.has(name) {
            let help = format!(
                "to run over `{set}` again, use a new name, as in `{name}2 in {set}`; to keep this `{name}`, take the `for` out"
            );
            self.report(name, format!("the index `{name}` is already bound"), help);
            return None;
        }
        self.is_free(name).then(|| self.bind(Some(name), pattern, columns, query))
    }

    fn is_free(&mut self, name: &Name) -> bool {
        let keyword = self.item_named(name).and_then(|id| self.model.items[id].keyword);
        // A declaration that names itself has been reported as a circle, unless it may be recursive.
        let is_reported = self.item_named(name) == Some(self.current) && self.recursive.is_empty();
        if let Some(keyword) = keyword.filter(|_| !is_reported) {
            let what = format!("`{name}` is already the name of {}", keyword.noun());
            self.report(name, what, "give the index another name");
        }
        self.faulty |= keyword.is_some();
        keyword.is_none()
    }

    /// One part of a tuple pattern: a new name binds, and anything else selects.
    fn part(&mut self, part: &Node, columns: &[ItemId], query: &mut Query) -> Vec<Expr> {
        let syntax::Kind::Name(name) = &bare(part).kind else { return vec![self.member(part, columns[0])] };
        let selects = match self.item_named(name).map(|id| &self.model.items[id].kind) {
            Some(model::Kind::Parameter(parameter)) => parameter.holds != Holds::Real,
            kind => matches!(kind, Some(model::Kind::Unknown)),
        };
        if columns.len() > 1 || !(selects || self.scope.has(name)) {
            self.is_free(name);
            return self.bind(Some(name), part, columns, query);
        }
        let member = self.member(part, columns[0]);
        // A member of a set is declared in order to select. A count that is called `n` mostly is not.
        if selects && matches!(member.kind, Kind::Locate(_)) {
            self.diagnostics.warning(
                name,
                format!(
                    "`{name}` is a parameter, so here it selects the tuples that have its value, and is no new index"
                ),
                format!("give the index another name; if this is meant, bind a new one and add `if … == {name}`"),
            );
        }
        vec![member]
    }

    /// A query over all of a set, and its members.
    pub(super) fn query_over(&mut self, set: ItemId, source: &Node) -> (Query, Vec<Expr>) {
        let (mut query, columns) = (Query::default(), self.model.columns(set).to_vec());
        let members = self.bind(None, source, &columns, &mut query);
        self.add_generator(Kind::In(set, members.clone()), source, &mut query);
        (query, members)
    }
}
