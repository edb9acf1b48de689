//! Plans the loops of each item: which to open in which order, what to look up, and what to hoist.

mod columns;
mod facts;
mod frames;
mod join;
mod linear;
mod rewrite;
pub mod schema;
pub mod steps;
mod values;

use lp_engine::schema::{Holds, ItemId};

use self::columns::Term;
use self::facts::Fact;
use self::frames::{Frame, Nest};
use self::steps::{Operation, Step, Value};
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{self, Expr, IndexId, Query};
use crate::ir::model::{Kind, Model, SetSource, Source};

#[derive(Default)]
pub struct Plan {
    pub items: Vec<Routine>,
    pub indexes: Vec<(ItemId, Vec<usize>)>,
    pub sites: Vec<Site>,
    pub by_columns: bool,
}

/// The part of a variable's routine that lists its columns.
pub const COLUMNS: usize = 2;

/// The loops of one item.
#[derive(Default)]
pub struct Routine {
    /// A variable has a part for each bound and one for its columns; all else has one.
    pub parts: [Vec<Step>; 3],
    pub locals: usize,
    pub needs: Vec<ItemId>,
    pub dense_terms: Vec<Vec<ItemId>>,
    pub sort_keys: usize,
    pub terms: usize,
}

pub struct Site {
    pub at: Extent,
    pub message: String,
    pub help: String,
    pub indices: Vec<IndexId>,
}

impl Plan {
    fn index(&mut self, set: ItemId, columns: &[usize]) -> usize {
        self.indexes.iter().position(|(other, key)| *other == set && key == columns).unwrap_or_else(|| {
            self.indexes.push((set, columns.to_vec()));
            self.indexes.len() - 1
        })
    }
}

struct Planner<'p> {
    model: &'p mut Model,
    plan: &'p mut Plan,
    item: ItemId,
    frames: Vec<Frame>,
    /// The frame of each local.
    depths: Vec<usize>,
    bound: Vec<(IndexId, Value)>,
    facts: Vec<Fact>,
    needs: Vec<ItemId>,
    dense_terms: Vec<Vec<ItemId>>,
    sort_keys: usize,
}

pub fn plan(model: &mut Model) -> Plan {
    let mut plan = Plan::default();
    let items = model.items.len();
    if let Some(terms) = columns::terms(model) {
        plan.by_columns = true;
        plan_all(model, &mut plan, &terms);
    }
    if !plan.by_columns {
        model.items.truncate(items);
        plan = Plan::default();
        plan_all(model, &mut plan, &[]);
    }
    plan
}

fn plan_all(model: &mut Model, plan: &mut Plan, terms: &[Vec<Term>]) {
    // Planning may add sets, which are planned in their turn.
    while plan.items.len() < model.items.len() {
        let item = plan.items.len();
        let routine =
            if model.items[item].faulty { Routine::default() } else { routine(model, plan, item, terms.get(item)) };
        plan.items.push(routine);
    }
}

fn routine(model: &mut Model, plan: &mut Plan, item: ItemId, terms: Option<&Vec<Term>>) -> Routine {
    let needs = needs(model, item);
    let terms = terms.filter(|_| matches!(model.items[item].kind, Kind::Variable { .. }));
    let (frames, depths, bound, facts, dense_terms, sort_keys) = Default::default();
    let mut planner = Planner { model, plan, item, frames, depths, bound, facts, needs, dense_terms, sort_keys };
    let mut parts = [0, 1, COLUMNS].map(|part| {
        planner.nested(Nest::Once, |planner| match terms {
            _ if part != COLUMNS => planner.part(part),
            Some(terms) => planner.plan.by_columns &= planner.list_columns(terms),
            None => {}
        })
    });
    parts.iter_mut().for_each(columns::prune);
    let Planner { depths, mut needs, mut dense_terms, sort_keys, model, .. } = planner;
    needs.sort_unstable();
    needs.dedup();
    needs.retain(|need| *need != item);
    // Only the terms that become nonzeros count towards the size of the model.
    let is_objective = matches!(model.items[item].kind, Kind::Objective(_) | Kind::Denominator(_));
    dense_terms.retain(|sets| !sets.is_empty() && !is_objective);
    Routine { parts, locals: depths.len(), needs, dense_terms, sort_keys, terms: terms.map_or(0, Vec::len) }
}

fn needs(model: &Model, id: ItemId) -> Vec<ItemId> {
    let item = &model.items[id];
    let mut needs = [item.domain.factors.clone(), model.roots(id)].concat();
    needs.extend(item.literals().iter().filter_map(|literal| literal.computed_by));
    match &item.kind {
        Kind::Set(set) => {
            needs.extend(&set.within);
            if let SetSource::Union(left, right) = set.source {
                needs.extend([left, right]);
            }
        }
        Kind::Parameter(parameter) if let Holds::Member(set) = parameter.holds => needs.push(set),
        _ => {}
    }
    for expr in item.expressions() {
        expr.walk(&mut |node| {
            use expr::Kind::*;
            needs.extend(node.root());
            match &node.kind {
                Reference(id, _)
                | First(id)
                | Last(id)
                | Step { set: id, .. }
                | Position(id, _)
                | Len(id)
                | In(id, _) => needs.push(*id),
                Digest(_) | Compare(..) => needs.push(model.integers),
                _ => {}
            }
        });
    }
    needs
}

impl Planner<'_> {
    fn part(&mut self, part: usize) {
        let item = &self.model.items[self.item];
        match &item.kind {
            Kind::Variable { bounds, .. } => {
                if let Some(bound) = bounds[part].clone().filter(|bound| bound.constant().is_none()) {
                    self.list_numbers(&bound);
                }
            }
            _ if part > 0 => {}
            Kind::Set(_) => item.parts().to_vec().iter().for_each(|(query, members)| self.list_members(query, members)),
            Kind::Parameter(parameter) if let Source::Computed(value) = &parameter.source => {
                self.list_numbers(&value.clone())
            }
            Kind::Assert(test) => self.check(&test.clone()),
            Kind::Expression(body) | Kind::Objective(body) | Kind::Denominator(body) => {
                let body = body.clone();
                self.each_member(&mut |planner| {
                    let constant = planner.linear(&[(1.0, &body)]);
                    planner.push(Step::End(constant.clone(), constant));
                });
            }
            Kind::Constraint(constraint) => {
                let relation = constraint.relation.clone();
                self.each_member(&mut |planner| planner.row(&relation));
            }
            Kind::Parameter(_) | Kind::Unknown => {}
        }
    }

    /// Runs over the item's domain, in order.
    fn each_member(&mut self, body: &mut dyn FnMut(&mut Self)) {
        let item = &self.model.items[self.item];
        let query = self.model.stored_query(&item.domain, &crate::ir::syntax::name_node(&item.name));
        self.join(&query, &mut |planner, _| body(planner));
    }

    fn list_numbers(&mut self, value: &Expr) {
        let holds = self.model.items[self.item].as_parameter().map(|parameter| parameter.holds);
        self.each_member(&mut |planner| {
            let number = match holds {
                Some(Holds::Member(set)) => Operation::ToNumber
                    .of([planner.member_within(value, &[set], std::slice::from_ref(value)).remove(0)]),
                _ => planner.hoisted(value),
            };
            planner.push(Step::Push(number));
        });
    }

    /// The members of a tuple that must exist, and lie in the product of some sets.
    fn member_within(&mut self, user: &Expr, sets: &[ItemId], members: &[Expr]) -> Vec<Value> {
        for (set, part) in self.model.split_by_factor(sets, members) {
            if !self.model.is_root(set) && !self.is_proven(set, part) {
                let position = self.position(user, set, part);
                self.bind(position);
            }
        }
        members.iter().map(|member| self.present(member)).collect()
    }

    fn list_members(&mut self, query: &Query, members: &[Expr]) {
        let within = self.model.items[self.item].as_set().map(|set| set.within.clone()).unwrap_or_default();
        self.join(query, &mut |planner, reordered| {
            let mut tuple = Vec::new();
            for clause in query.clauses.iter().filter(|clause| reordered && clause.generates) {
                tuple.push(match &clause.test.kind {
                    expr::Kind::In(set, tested) => planner.find(*set, tested),
                    _ => planner.value(clause.test.children()[0].children()[0]),
                });
            }
            planner.sort_keys = tuple.len();
            tuple.extend(planner.member_within(&members[0], &within, members));
            planner.push(Step::Member(tuple));
        });
    }

    fn check(&mut self, test: &Expr) {
        self.each_member(&mut |planner| {
            for conjunct in test.conjuncts() {
                let (holds, sides) = match &conjunct.kind {
                    expr::Kind::Compare(comparison, left, right) => {
                        let sides = [left, right].map(|side| {
                            let value = planner.value(side);
                            planner.bind(value)
                        });
                        (Operation::Compare(*comparison).of(sides.clone()), sides.into())
                    }
                    _ => (planner.hoisted(conjunct), Vec::new()),
                };
                let failure = planner.failure(
                    conjunct,
                    format!("`{}` does not hold", conjunct.text()),
                    "change the data, or the check",
                );
                planner.push(Step::If(holds, Vec::new(), vec![Step::Fail(failure, sides)]));
            }
        });
    }
}
