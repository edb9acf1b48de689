//! Plans the loops of one comprehension as a join.
//!
//! Generators and membership tests are alike here: each is an *atom* that can bind indices by a loop, select by the
//! ones already bound, or merely be looked up. At each depth the planner first applies every filter that it can,
//! then look-ups and equalities, and only then opens a loop, over the atom that selects most.

use lp_engine::schema::{Comparison, ItemId};

use super::Planner;
use super::facts::Fact;
use super::frames::Nest;
use super::steps::{Operation, Over, Step, Value};
use crate::ir::expr::{Clause, Expr, IndexId, Kind, Query, Type};
use crate::ir::model::{self, Domain};

/// Each atom nests the rest of the plan, so further membership tests are plain filters.
const MOST_TESTS_AS_ATOMS: usize = 12;

/// What runs in the innermost loop. It is told whether the tuples come out of their written order.
pub type Body<'b, 'p> = dyn FnMut(&mut Planner<'p>, bool) + 'b;

#[derive(Clone)]
pub struct Pending {
    pub test: Expr,
    is_atom: bool,
    generates: bool,
    /// A join set has been made for it already.
    is_indexed: bool,
    /// A loop has been narrowed to the tuples that pass it.
    pub narrows: bool,
}

impl Pending {
    fn new(test: Expr, is_atom: bool, generates: bool) -> Self {
        Self { test, is_atom, generates, is_indexed: false, narrows: false }
    }

    fn atom(&self) -> Option<(ItemId, &[Expr])> {
        match &self.test.kind {
            Kind::In(set, members) if self.is_atom => Some((*set, members)),
            _ => None,
        }
    }
}

/// How many clauses come before the first check that may fail. No atom after it may throw its tuples away first.
fn before_check(pending: &[Pending]) -> usize {
    pending.iter().position(|each| matches!(each.test.kind, Kind::InDomain(..))).unwrap_or(pending.len())
}

/// The value of the index that a member can be solved for, given the member's.
fn solve(member: &Expr, value: Value) -> Value {
    let root = member.root().unwrap_or_default();
    match &member.kind {
        Kind::Convert(inner) => solve(inner, Operation::Convert(root, inner.root().unwrap_or(root)).of([value])),
        _ if let Some((set, from, by, cyclic)) = member.as_plain_step() => {
            solve(from, Operation::Step(set, -by, cyclic).of([value]))
        }
        Kind::Locate(number) if let Some((index, offset)) = number.as_lag() => {
            Operation::Shift(root, index.root().unwrap_or(root), -offset).of([value])
        }
        _ => value,
    }
}

impl<'p> Planner<'p> {
    pub(super) fn join(&mut self, query: &Query, body: &mut Body<'_, 'p>) {
        let mut query = query.clone();
        self.drop_idle_checks(&mut query);
        self.use_sparse_filters(&mut query);
        let (mut pending, mut tests) = (Vec::new(), 0);
        for Clause { test, generates } in query.clauses {
            let is_membership = matches!(test.kind, Kind::In(..));
            tests += usize::from(is_membership && !generates);
            if let (true, Kind::Between(number, ..)) = (generates, &test.kind) {
                let atom = test.derive(
                    Kind::In(self.model.integers, number.children().into_iter().cloned().collect()),
                    Type::Truth,
                );
                pending.push(Pending::new(atom, true, generates));
            }
            let is_atom = is_membership && (generates || tests <= MOST_TESTS_AS_ATOMS);
            pending.push(Pending::new(test, is_atom, generates && is_atom));
        }
        let (bound, facts) = (self.bound.len(), self.facts.len());
        self.advance(pending, false, body);
        self.bound.truncate(bound);
        self.facts.truncate(facts);
    }

    /// Drops the checks of indices that what is written before them proves.
    fn drop_idle_checks(&mut self, query: &mut Query) {
        let known = self.facts.len();
        query.clauses.retain(|Clause { test, .. }| {
            let is_idle = matches!(test.kind, Kind::InDomain(..)) && self.is_safe(test);
            if let Kind::In(set, members) = &test.kind {
                self.learn_definition(*set, members);
            }
            self.learn([test]);
            !is_idle
        });
        self.facts.truncate(known);
    }

    /// An expression that can fail must wait for all that is written before it.
    pub(super) fn is_ready(&mut self, expr: &Expr, place: usize) -> bool {
        self.is_computable(expr) && (place == 0 || self.is_safe(expr))
    }

    fn advance(&mut self, mut pending: Vec<Pending>, reordered: bool, body: &mut Body<'_, 'p>) {
        let (mut tests, mut scanned, mut at) = (Vec::new(), Vec::new(), 0);
        while let Some(next) = pending.get(at) {
            let is_implied = next.atom().is_some_and(|(set, members)| self.is_proven(set, members))
                || self.facts.iter().any(|fact| fact.test == next.test);
            if (is_implied || !next.is_atom) && at <= before_check(&pending) && self.is_ready(&next.test, at) {
                let Pending { test, narrows, is_indexed, .. } = pending.remove(at);
                scanned.extend((!is_implied && !narrows && !is_indexed).then(|| test.source.clone()));
                tests.extend((!is_implied).then(|| self.value(&test)));
                self.learn([&test]);
            } else {
                at += 1;
            }
        }
        if !tests.is_empty() {
            let all = if tests.len() == 1 { tests.remove(0) } else { Value::Apply(Operation::All, tests) };
            self.when(all, |planner| planner.advance(pending, reordered, body));
            return self.note_scan(scanned);
        }
        if pending.is_empty() {
            body(self, reordered);
        } else if let Some(at) =
            (0..before_check(&pending)).find(|at| pending[*at].is_atom && self.is_ready(&pending[*at].test, *at))
        {
            self.look_up(pending, at, reordered, body);
        } else if let Some((at, member, value)) = self.equality(&pending[..before_check(&pending)]) {
            let test = pending.remove(at).test;
            let value = solve(&member, self.value(&value));
            self.with_present(value, |planner, value| {
                planner.bound.extend(member.solvable_for().map(|index| (index, value)));
                planner.learn([&test]);
                planner.advance(pending, reordered, body);
            });
        } else {
            self.index_equalities(&mut pending);
            let (at, in_order) = self.choose_loop(&pending);
            self.open_loop(pending, at, reordered || !in_order, body);
        }
    }

    /// Goes on where a position is present. Nothing that reads through it is hoisted out of that test.
    fn with_present(&mut self, position: Value, then: impl FnOnce(&mut Self, Value)) {
        self.note_search();
        let position = self.bind(position);
        self.when(Operation::Present.of([position.clone()]), |planner| {
            let local = planner.local();
            planner.push(Step::Let(local, position));
            then(planner, Value::Local(local));
        });
    }

    pub(super) fn learn_atom(&mut self, test: Expr, position: Value) {
        if let Kind::In(set, members) = &test.kind {
            self.learn_definition(*set, members);
        }
        self.facts.push(Fact { test, position: Some(position) });
    }

    fn look_up(&mut self, mut pending: Vec<Pending>, at: usize, reordered: bool, body: &mut Body<'_, 'p>) {
        let atom = pending.remove(at);
        let Some((set, members)) = atom.atom() else { return };
        let position = self.find(set, members);
        self.with_present(position, |planner, position| {
            planner.learn_atom(atom.test, position);
            planner.advance(pending, reordered, body);
        });
    }

    fn unbound_index(&self, member: &Expr) -> Option<IndexId> {
        member.solvable_for().filter(|index| self.index_value(*index).is_none())
    }

    /// A filter such as `j == n`, which gives an index its one value.
    fn equality(&mut self, pending: &[Pending]) -> Option<(usize, Expr, Expr)> {
        pending.iter().enumerate().find_map(|(at, each)| {
            let Kind::Same(left, right) = &each.test.kind else { return None };
            let mut sides = [(left, right), (right, left)].into_iter();
            let (member, value) =
                sides.find(|(member, value)| self.unbound_index(member).is_some() && self.is_ready(value, at))?;
            Some((at, (**member).clone(), (**value).clone()))
        })
    }

    /// For a filter such as `head[a] == n`, adds an atom over a hidden set of the pairs `(a, head[a])`.
    fn index_equalities(&mut self, pending: &mut Vec<Pending>) {
        for at in 0..pending.len() {
            let digest = |number: &Expr| number.clone().wrap(Kind::Digest, Type::Member(self.model.integers));
            let sides = match &pending[at].test.kind {
                _ if pending[at].is_indexed => continue,
                Kind::Same(left, right) => [(**left).clone(), (**right).clone()],
                Kind::Compare(Comparison::Equal, left, right) => [digest(left), digest(right)],
                _ => continue,
            };
            for [key, value] in [[&sides[0], &sides[1]], [&sides[1], &sides[0]]] {
                // With nothing bound there is one pass over the set either way.
                if !self.bound.is_empty()
                    && self.is_ready(value, usize::MAX)
                    && let Some(test) = self.keyed_atom(pending, key, value)
                {
                    pending[at].is_indexed = true;
                    pending.push(Pending { is_indexed: true, ..Pending::new(test, true, false) });
                    break;
                }
            }
        }
    }

    fn keyed_atom(&mut self, pending: &[Pending], key: &Expr, value: &Expr) -> Option<Expr> {
        let needed = key.free_indices();
        let (base, indices) = pending.iter().find_map(|each| {
            let (set, members) = each.atom()?;
            let indices: Vec<IndexId> = members.iter().map(Expr::as_index).collect::<Option<_>>()?;
            let distinct = indices.iter().enumerate().all(|(at, index)| !indices[..at].contains(index));
            let covers = distinct && set != self.model.integers && needed.iter().all(|index| indices.contains(index));
            covers.then_some((&each.test, indices))
        })?;
        // The set is filled outside these loops, where only its own atom is known.
        let outer = std::mem::take(&mut self.facts);
        let is_safe = self.supposing([base], |planner| planner.is_safe(key));
        self.facts = outer;
        if !is_safe || self.is_computable(key) {
            return None;
        }
        let members = self.model.index_exprs(&indices);
        let mut query = Query { indices, clauses: vec![Clause { test: base.clone(), generates: true }] };
        query.filter(&key.derive(Kind::In(key.root()?, vec![key.clone()]), Type::Truth));
        let with = |last: &Expr| members.iter().chain([last]).cloned().collect::<Vec<_>>();
        let set = self.model.derived_set(self.model.items.len(), vec![(query, with(key))]);
        let set = self.model.add_hidden(self.item, key.at(), Domain::default(), model::Kind::Set(set));
        self.needs.push(set);
        Some(key.derive(Kind::In(set, with(value)), Type::Truth))
    }

    /// How many members of an atom select, if a loop over it can be opened now.
    fn selectivity(&mut self, atom: &Pending, place: usize) -> Option<usize> {
        let (set, members) = atom.atom()?;
        let binds: Vec<IndexId> = members.iter().filter_map(|member| self.unbound_index(member)).collect();
        let is_bound_then = |member: &Expr| {
            member.free_indices().iter().all(|it| binds.contains(it) || self.index_value(*it).is_some())
        };
        let usable = set != self.model.integers && !binds.is_empty() && members.iter().all(is_bound_then);
        (usable && (place == 0 || self.is_safe(&atom.test)))
            .then(|| members.iter().filter(|it| self.is_computable(it)).count())
    }

    /// The atom to loop over, and whether that keeps the written order.
    fn choose_loop(&mut self, pending: &[Pending]) -> (usize, bool) {
        let first = pending.iter().position(|each| each.generates).unwrap_or(0);
        let unbound = |planner: &Self, each: &Pending| {
            each.test
                .free_indices()
                .into_iter()
                .filter(|index| planner.index_value(*index).is_none())
                .collect::<Vec<_>>()
        };
        let own = unbound(self, &pending[first]);
        let shares = |planner: &Self, at: usize| unbound(planner, &pending[at]).iter().any(|index| own.contains(index));
        let is_alone = (0..pending.len()).all(|at| at == first || !shares(self, at));
        // Any set of tuples is a better start than a whole root, which it lies within.
        let is_whole_root = pending[first].atom().is_some_and(|(set, _)| self.model.is_root(set));
        let mut best = (first, self.selectivity(&pending[first], first).unwrap_or(0));
        for at in (0..before_check(pending)).filter(|at| *at != first && !is_alone) {
            let Some(selects) = self.selectivity(&pending[at], at) else { continue };
            let is_narrower = pending[at].atom().is_some_and(|(set, _)| !self.model.is_root(set));
            if selects > best.1 || (best == (first, 0) && is_whole_root && is_narrower && shares(self, at)) {
                best = (at, selects);
            }
        }
        (best.0, best.0 == first)
    }

    fn open_loop(&mut self, mut pending: Vec<Pending>, at: usize, reordered: bool, body: &mut Body<'_, 'p>) {
        let atom = pending.remove(at);
        let Some((set, members)) = atom.atom() else { return };
        let selecting: Vec<usize> = (0..members.len()).filter(|column| self.is_computable(&members[*column])).collect();
        let over = if selecting.is_empty() {
            self.span(set, &members[0], &mut pending).unwrap_or(Over::All(set))
        } else {
            let key = selecting.iter().map(|column| self.value(&members[*column])).collect::<Vec<_>>();
            Over::Selection(self.plan.index(set, &selecting), key.into_iter().map(|value| self.hoist(value)).collect())
        };
        if !matches!(over, Over::All(_)) {
            self.note_search();
        }
        let nest =
            if matches!(over, Over::All(_)) && !self.model.is_sparse(set) { Nest::Whole(set) } else { Nest::Loop };
        let position = self.local_at(self.frames.len());
        let steps = self.nested(nest, |planner| {
            let (mut tests, mut repeats) = (Vec::new(), Vec::new());
            for (column, member) in members.iter().enumerate().filter(|(column, _)| !selecting.contains(column)) {
                let mut value = Value::Local(position);
                if !planner.model.is_root(set) {
                    value = planner.bind(Operation::Column(set, members.len(), column).of([value]));
                }
                let Some(index) = planner.unbound_index(member) else {
                    repeats.push((member, value));
                    continue;
                };
                if member.as_index().is_none() {
                    value = planner.bind(solve(member, value));
                    tests.push(Operation::Present.of([value.clone()]));
                }
                planner.bound.push((index, value));
            }
            tests.extend(repeats.into_iter().map(|(member, value)| Operation::Same.of([planner.value(member), value])));
            let go_on = |planner: &mut Self| {
                planner.learn_atom(atom.test.clone(), Value::Local(position));
                planner.advance(pending, reordered, body);
            };
            if tests.is_empty() {
                return go_on(planner);
            }
            planner.note_search();
            // This frame counts as a condition from here on, so nothing is hoisted in front of the tests.
            let depth = planner.frames.len();
            (position..planner.depths.len())
                .for_each(|local| planner.depths[local] += usize::from(planner.depths[local] == depth - 1));
            let then = planner.nested(Nest::Once, go_on);
            planner.push(Step::If(Value::Apply(Operation::All, tests), then, Vec::new()));
        });
        self.push(Step::Loop(position, Box::new(over), steps));
    }
}
