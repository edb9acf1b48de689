//! Checks that each index of a reference comes from the right set.

use std::collections::HashSet;

use lp_engine::schema::ItemId;

use super::lags;
use crate::ir::diagnostics::Diagnostics;
use crate::ir::expr::{Clause, Expr, Kind, Label, Query, Sequence};
use crate::ir::model::{Model, SetSource};
use crate::ir::syntax::{self, bare, join};

/// Something known at a place in an expression.
#[derive(Clone, Copy)]
pub struct Fact<'m> {
    pub test: &'m Expr,
    pub holds: bool,
    pub generates: bool,
}

impl<'m> Fact<'m> {
    fn of(clause: &'m Clause) -> Self {
        Self { test: &clause.test, holds: true, generates: clause.generates }
    }
}

/// How many members of a test are the indices of `Before[t]`. They choose a set, and are not tested.
fn keys(model: &Model, test: &Expr) -> usize {
    let is_indexed = matches!(bare(&test.source).kind, syntax::Kind::Indexed(..));
    match test.kind {
        Kind::In(set, _) if is_indexed || model.items[set].is_hidden() => model.items[set].keys(),
        _ => 0,
    }
}

/// Whether a condition says something about a node that passes a test.
pub fn bears_on(model: &Model, condition: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    let mut parts = condition.children().into_iter().skip(keys(model, condition));
    !matches!(condition.kind, Kind::InDomain(..)) && (test(condition) || parts.any(|part| bears_on(model, part, test)))
}

struct Checker<'m, 'd> {
    model: &'m Model,
    item: ItemId,
    facts: Vec<Fact<'m>>,
    diagnostics: &'d mut Diagnostics,
}

pub fn check(model: &Model, id: ItemId, diagnostics: &mut Diagnostics) {
    let item = &model.items[id];
    let mut checker = Checker { model, item: id, facts: Vec::new(), diagnostics };
    let query = &item.domain.query;
    // A domain that is filtered, or that a hidden item borrows, is checked where it is defined.
    if item.domain.filtered || item.is_hidden() {
        checker.facts.extend(query.clauses.iter().map(Fact::of));
    } else {
        checker.enter(query);
    }
    let known = checker.facts.len();
    item.bodies().into_iter().for_each(|body| checker.visit(body));
    for (query, members) in item.parts() {
        checker.facts.truncate(known);
        checker.enter(query);
        members.iter().for_each(|member| checker.visit(member));
    }
}

/// A member as the modeller wrote it.
fn unconverted(member: &Expr) -> &Expr {
    if let Kind::Convert(inner) = &member.kind { inner } else { member }
}

/// The members of a set that lists labels in quotes.
fn listed_labels(model: &Model, set: ItemId) -> Option<Vec<&String>> {
    let SetSource::Listed(listed) = &model.items[set].as_set()?.source else { return None };
    listed
        .iter()
        .map(|it| if let Kind::Label(Label::Text(text)) = &it.value.kind { Some(text) } else { None })
        .collect()
}

/// Whether one set lists some of another's labels. Unlike numbers, words are not shared by chance.
fn lists_part_of(model: &Model, part: ItemId, whole: ItemId) -> bool {
    let (Some(part), Some(whole)) = (listed_labels(model, part), listed_labels(model, whole)) else { return false };
    let whole: HashSet<&String> = whole.into_iter().collect();
    part.len() < whole.len() && part.iter().all(|label| whole.contains(label))
}

fn ordinal(at: usize, of: usize) -> String {
    const WORDS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];
    match WORDS.get(at) {
        _ if of == 1 => "the index".to_owned(),
        Some(word) => format!("the {word} index"),
        None => format!("index {}", at + 1),
    }
}

impl<'m> Checker<'m, '_> {
    fn enter(&mut self, query: &'m Query) {
        for clause in &query.clauses {
            if let (true, Kind::In(set, members)) = (clause.generates, &clause.test.kind) {
                self.selection(*set, members, keys(self.model, &clause.test));
            }
            self.visit(&clause.test);
            self.facts.push(Fact::of(clause));
        }
    }

    fn assume(&mut self, test: &'m Expr, holds: bool) {
        match &test.kind {
            Kind::And(parts) if holds => parts.iter().for_each(|part| self.assume(part, true)),
            Kind::Or(parts) if !holds => parts.iter().for_each(|part| self.assume(part, false)),
            Kind::Not(inner) => self.assume(inner, !holds),
            _ => self.facts.push(Fact { test, holds, generates: false }),
        }
    }

    fn visit(&mut self, expr: &'m Expr) {
        let known = self.facts.len();
        match &expr.kind {
            Kind::Fold(_, query, body) => {
                self.enter(query);
                self.visit(body);
            }
            Kind::Exists(query) => self.enter(query),
            Kind::If(condition, then, otherwise) => {
                self.visit(condition);
                for (branch, holds) in [(then, true), (otherwise, false)] {
                    self.facts.truncate(known);
                    self.assume(condition, holds);
                    self.visit(branch);
                }
            }
            Kind::And(parts) | Kind::Or(parts) => {
                for part in parts {
                    self.visit(part);
                    self.assume(part, matches!(expr.kind, Kind::And(_)));
                }
            }
            Kind::Label(Label::Text(label)) => self.label(expr, label),
            kind => {
                if let Kind::Reference(id, members)
                | Kind::InDomain(id, members)
                | Kind::First(Sequence::Set(id, members))
                | Kind::Last(Sequence::Set(id, members))
                | Kind::Len(Sequence::Set(id, members)) = kind
                    && !members.is_empty()
                    && !self.model.items[*id].is_hidden()
                {
                    self.reference(expr, *id, members);
                }
                expr.children().into_iter().for_each(|child| self.visit(child));
            }
        }
        self.facts.truncate(known);
    }

    fn label(&mut self, expr: &Expr, label: &str) {
        let Some(root) = expr.root().filter(|root| !self.model.items[*root].is_hidden()) else { return };
        let Some(listed) = listed_labels(self.model, root) else { return };
        let texts = || listed.iter().copied();
        if !texts().any(|text| text == label) {
            let set = self.model.label(root);
            let members = || {
                format!(
                    "its members are {}",
                    lp_engine::sentence_list(texts().map(|it| format!("{it:?}")), listed.len(), 6)
                )
            };
            let help =
                lp_engine::nearest(label, texts()).map_or_else(members, |near| format!("did you mean {near:?}?"));
            self.diagnostics.error(expr.at(), format!("{label:?} is not a member of `{set}`"), help);
        }
    }

    /// Whether a condition might keep `member` within bounds.
    fn is_guarded(&self, member: &Expr) -> bool {
        self.is_guarded_by(member, |_| true)
    }

    fn is_guarded_by(&self, member: &Expr, counts: impl Fn(&Fact) -> bool) -> bool {
        let indices = member.free_indices();
        let concerns = |fact: &&Fact| {
            let is_its = |node: &Expr| node == member || node.as_index().is_some_and(|it| indices.contains(&it));
            counts(fact) && bears_on(self.model, fact.test, &is_its)
        };
        let (generators, conditions): (Vec<&Fact>, Vec<&Fact>) =
            self.facts.iter().filter(concerns).partition(|it| it.generates);
        // Beyond the generators that bind its indices, one that selects by them is a condition too.
        !conditions.is_empty() || generators.len() > indices.len()
    }

    /// Whether the declarations alone show that `member` is the wrong kind of index for `set`.
    fn is_foreign(&self, member: &Expr, set: ItemId) -> bool {
        let model = self.model;
        let (Some(home), root) = (model.home(member), model.root(set)) else { return false };
        let is_given = |set: ItemId| model.items[set].is_open;
        let is_loose = |set: ItemId| model.items[model.root(set)].is_hidden();
        // Taking members out of a set, as in `Tasks - {t}`, cannot put the rest in an unrelated one.
        let is_wider = model.is_subset(root, model.root(home));
        let counts = |fact: &Fact| is_wider || !matches!(bare(&fact.test.source).kind, syntax::Kind::Add(_));
        if !model.are_comparable(model.root(home), root) {
            true
        } else if model.is_subset(home, set) || is_loose(home) || is_loose(set) || self.is_guarded_by(member, counts) {
            false
        } else if model.root(home) != root {
            let related = model.is_subset(home, root) || lags::share_an_axis(model, model.root(home), root);
            // Part of a union may well lie within one of the sets that it joins.
            let may_fit = model.is_subset(root, model.root(home)) && !model.is_root(home) && !is_given(home);
            !related && !may_fit && !lists_part_of(model, model.root(home), root)
        } else {
            let is_loop = member.as_index().is_some() || matches!(member.kind, Kind::Reference(id, _) if is_given(id));
            is_loop && (model.is_subset(set, home) || (is_given(home) && is_given(set)))
        }
    }

    /// A bound name in a tuple pattern selects, which only makes sense among the members of the same root.
    fn selection(&mut self, set: ItemId, members: &[Expr], keys: usize) {
        let model = self.model;
        for (at, (member, column)) in members.iter().zip(model.columns(set)).enumerate().skip(keys) {
            let (Kind::Convert(inner), root) = (&member.kind, model.root(*column)) else { continue };
            let is_wider = inner.root().is_some_and(|own| model.is_subset(root, own));
            if let Some(home) = model.home(inner).filter(|_| !is_wider && self.is_foreign(inner, root)) {
                let (text, part) = (inner.text(), ordinal(at, members.len()).replace("index", "part"));
                let (home, set, column) = (model.label(home), model.label(set), model.label(*column));
                let what = format!("`{text}` ranges over `{home}`, but {part} of `{set}` is from `{column}`");
                self.diagnostics.error(
                    inner.at(),
                    what,
                    "a name that is already bound selects; put it in its own place, or use a new name",
                );
            }
        }
    }

    fn reference(&mut self, expr: &Expr, id: ItemId, members: &[Expr]) {
        let model = self.model;
        let domain = &model.items[id].domain;
        let sets: Vec<ItemId> = domain.query.indices.iter().map(|index| model.indices[*index].set).collect();
        let written: Vec<&Expr> = members.iter().map(|member| index_of(unconverted(member))).collect();
        let is_own =
            id == self.item && members.iter().map(Expr::as_index).eq(domain.query.indices.iter().copied().map(Some));
        if is_own && matches!(expr.kind, Kind::Reference(..)) && self.facts.len() == domain.query.clauses.len() {
            let help = "a formula may use its other members, as in `if t > 1 { total[t - 1] }`";
            return self.diagnostics.error(expr.at(), format!("`{}` is defined in terms of itself", expr.text()), help);
        }
        let errors = self.diagnostics.error_count();
        for (at, (member, set)) in written.iter().zip(&sets).enumerate() {
            let is_shifted = !std::ptr::eq(*member, unconverted(&members[at]));
            // A lag moves an index out of its subset, so only its root tells.
            if self.is_foreign(member, if is_shifted { model.root(*set) } else { *set }) {
                let swapped = self.reordered(members, &written, &sets).map(|order| model.spell(id, &order));
                self.report_foreign(
                    member,
                    &format!("{} of `{}`", ordinal(at, sets.len()), model.label(id)),
                    *set,
                    swapped.as_deref(),
                );
                if swapped.is_some() {
                    return;
                }
            } else if let Some((what, help)) = lags::past_the_edge(model, &self.facts, expr, &members[at], *set) {
                self.diagnostics.error(members[at].at(), what, help);
            }
        }
        if self.diagnostics.error_count() == errors {
            self.tuples(expr, id, members);
        }
    }

    /// The indices in the one other order in which they all fit.
    fn reordered(&self, members: &[Expr], written: &[&Expr], sets: &[ItemId]) -> Option<Vec<String>> {
        let mut unused: Vec<usize> = (0..members.len()).collect();
        let mut take = |set: &ItemId| {
            let fits = |at: &usize| self.model.home(written[*at]).is_some_and(|home| self.model.is_subset(home, *set));
            let is_free = |at: &usize| self.model.home(written[*at]).is_none();
            let found = unused.iter().position(fits).or_else(|| unused.iter().position(is_free))?;
            Some(members[unused.remove(found)].text())
        };
        sets.iter().map(&mut take).collect()
    }

    /// The innermost index in scope that runs over `set`, if it has a name.
    fn index_over(&self, set: ItemId) -> Option<String> {
        self.facts.iter().rev().find_map(|fact| match &fact.test.kind {
            Kind::In(own, members) if fact.generates && *own == set => {
                Some(members.first()?.text()).filter(|name| name != self.model.label(set))
            }
            Kind::In(own, members) if fact.generates && keys(self.model, fact.test) > 0 => {
                Some(members.last()?.text()).filter(|_| self.model.columns(*own).last() == Some(&set))
            }
            _ => None,
        })
    }

    fn report_foreign(&mut self, member: &Expr, place: &str, set: ItemId, swapped: Option<&str>) {
        let model = self.model;
        let Some(home) = model.home(member) else { return };
        let (text, from, to) = (member.text(), model.label(home), model.label(set));
        let help = match swapped {
            Some(mended) => format!("the indices look swapped: write `{mended}`"),
            None if model.items[self.item].is_unlisted && !model.is_subset(set, home) => {
                format!("the part reads its argument `{}` at each member of `{from}`", model.items[self.item].name.word)
            }
            None if let Some(fitting) = self.index_over(set) => {
                format!("did you mean `{fitting}`, which ranges over `{to}`?")
            }
            None if !model.are_comparable(model.root(home), model.root(set)) => {
                format!("use an index that ranges over `{to}`")
            }
            None if model.is_subset(set, home) => {
                format!("`{to}` is only part of `{from}`: run over `{to}`, or guard with `if {text} in {to}`")
            }
            None => format!(
                "use an index over `{to}`; if the sets share members, declare `set {from} in {to}` or guard with `if {text} in {to}`"
            ),
        };
        let verb = if member.as_index().is_some() { "ranges over" } else { "is from" };
        self.diagnostics.error(member.at(), format!("`{text}` {verb} `{from}`, but {place} is from `{to}`"), help);
    }

    /// Whether a tuple runs, with no guard, over a set that `set` is only part of.
    fn spans_superset(&self, tuple: &[Expr], set: ItemId) -> bool {
        let is_wider = |own: ItemId| self.model.is_subset(set, own) && !self.model.is_subset(own, set);
        let binds = |fact: &Fact| {
            fact.generates && matches!(&fact.test.kind, Kind::In(own, members) if members == tuple && is_wider(*own))
        };
        self.facts.iter().any(binds) && tuple.iter().all(|part| part.as_index().is_some() && !self.is_guarded(part))
    }

    /// A family over a set of tuples, used over a wider set or over the whole product of its sets.
    fn tuples(&mut self, expr: &Expr, id: ItemId, members: &[Expr]) {
        let model = self.model;
        let domain = &model.items[id].domain;
        let spans_column = |member: &Expr, column: &ItemId| {
            let runs_alone = |fact: &Fact| matches!(&fact.test.kind, Kind::In(_, own) if fact.generates && own[..] == [member.clone()]);
            let is_whole = model.home(member).is_some_and(|home| model.is_subset(*column, home));
            is_whole && self.facts.iter().any(runs_alone) && !self.is_guarded(member)
        };
        let is_too_wide = |(factor, part): &(ItemId, &[Expr])| {
            let distinct = part.iter().enumerate().all(|(at, member)| !part[..at].contains(member));
            // A set with a definition may turn out to be the whole product; data is checked when it is known.
            let is_sparse = model.items[*factor].is_open && part.len() > 1;
            let spans_product = part.iter().zip(model.columns(*factor)).all(|(it, column)| spans_column(it, column));
            is_sparse && distinct && (spans_product || self.spans_superset(part, *factor))
        };
        if let Some((factor, part)) = model.split_by_factor(&domain.factors, members).into_iter().find(is_too_wide) {
            let (tuple, set) = (join(part.iter().map(Expr::text), ", "), model.label(factor));
            let what = format!("`{}` exists only for `{set}`, and `({tuple})` need not be in it", model.label(id));
            self.diagnostics.error(
                expr.at(),
                what,
                format!("write `for ({tuple}) in {set}`, or guard with `if ({tuple}) in {set}`"),
            );
        }
    }
}

/// The index of `t - 1`, or the member itself.
fn index_of(member: &Expr) -> &Expr {
    match &member.kind {
        Kind::Locate(number) => number.as_lag().map_or(member, |(index, _)| index),
        _ => member,
    }
}
