//! Plans the loops of each item: which to open in which order, what to look up, and what to hoist.

mod columns;
mod facts;
mod frames;
mod join;
mod linear;
mod listing;
mod rewrite;
pub mod schema;
mod sequences;
mod spans;
pub mod steps;
mod terms;
mod values;

use lp_engine::schema::{Holds, ItemId, Keeping};

use self::columns::Scans;
use self::facts::Fact;
use self::frames::{Frame, Nest};
use self::steps::{Argument, Step, Value};
use self::terms::Term;
use crate::check::quoted;
use crate::ir::diagnostics::Extent;
use crate::ir::expr::{self, IndexId, Sequence, Standard};
use crate::ir::model::{Kind, Model, SetSource};

#[derive(Default)]
pub struct Plan {
    pub items: Vec<Routine>,
    pub indexes: Vec<(ItemId, Vec<usize>)>,
    pub sites: Vec<Site>,
    /// The labels that conditions quote: the site, the root and the label.
    pub quoted: Vec<(usize, ItemId, String)>,
    pub by_columns: bool,
    /// The calls of standard functions.
    pub standard_calls: Vec<(Standard, Vec<Argument>)>,
    scans: Scans,
}

/// The part of a variable's routine that lists its columns.
pub const COLUMNS: usize = 2;

/// The loops of one item.
#[derive(Default)]
pub struct Routine {
    /// A variable has a part for each bound and one for its columns. An inlined `let` has one for its values and one
    /// for its checks. All else has one.
    pub parts: [Vec<Step>; 3],
    pub locals: usize,
    pub needs: Vec<ItemId>,
    pub dense_terms: Vec<Vec<ItemId>>,
    pub sort_keys: usize,
    pub terms: usize,
}

pub struct Site {
    pub item: ItemId,
    pub naming: usize,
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
    /// Other loops list the terms. Those stay that could be at fault.
    only_checks: bool,
    /// These are the terms of a `let` that is written out here. Its own loops have checked them.
    is_vetted: bool,
    /// The row that is being written uses a linked `let`.
    has_gathered: bool,
    /// The frame in which the entries of one column start, while they are planned.
    column_frame: Option<usize>,
}

pub fn plan(model: &mut Model) -> Plan {
    let mut plan = Plan::default();
    let items = model.items.len();
    if let Some(terms) = terms::terms(model) {
        plan.by_columns = true;
        plan_all(model, &mut plan, &terms);
    }
    if !plan.by_columns || !plan.scans.favour_columns() {
        model.items.truncate(items);
        plan = Plan::default();
        plan_all(model, &mut plan, &[]);
    }
    for quoted::Quoted { item, root, text, expr } in quoted::labels(model) {
        let message = format!("{text:?} is not a member of `{}`, so no condition can match it", model.label(root));
        let help = format!("correct it; if it may be missing, test for that with `{text:?} in {}`", model.label(root));
        plan.quoted.push((plan.sites.len(), root, text.to_owned()));
        plan.sites.push(Site { item, naming: 0, at: expr.at(), message, help, indices: Vec::new() });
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
    let recurrence = model.items[item].recurrence.clone();
    let needs = match recurrence.first() {
        None => needs(model, item),
        Some(first) if *first != item => return Routine { needs: vec![*first], ..Routine::default() },
        Some(_) => recurrence.iter().flat_map(|id| needs(model, *id)).collect(),
    };
    let terms = terms.filter(|_| matches!(model.items[item].kind, Kind::Variable { .. }));
    let (frames, depths, bound, facts, dense_terms, sort_keys, only_checks, is_vetted, has_gathered, column_frame) =
        Default::default();
    let mut planner = Planner {
        model,
        plan,
        item,
        frames,
        depths,
        bound,
        facts,
        needs,
        dense_terms,
        sort_keys,
        only_checks,
        is_vetted,
        has_gathered,
        column_frame,
    };
    let mut parts = [0, 1, COLUMNS].map(|part| {
        planner.nested(Nest::Once, |planner| match terms {
            _ if part != COLUMNS => planner.part(part),
            Some(terms) => planner.list_columns(terms),
            None => {}
        })
    });
    parts.iter_mut().for_each(columns::prune);
    let Planner { depths, mut needs, mut dense_terms, sort_keys, model, .. } = planner;
    needs.sort_unstable();
    needs.dedup();
    needs.retain(|need| *need != item && !recurrence.contains(need));
    // Only the terms that become nonzeros count towards the size of the model.
    let takes_room = match model.items[item].kind {
        Kind::Expression(_) => model.items[item].keeping == Keeping::Stored,
        ref other => matches!(other, Kind::Constraint(_)),
    };
    dense_terms.retain(|sets| !sets.is_empty() && takes_room);
    Routine { parts, locals: depths.len(), needs, dense_terms, sort_keys, terms: terms.map_or(0, Vec::len) }
}

fn needs(model: &Model, id: ItemId) -> Vec<ItemId> {
    let item = &model.items[id];
    let mut needs = [item.domain.factors.clone(), model.roots(id)].concat();
    needs.extend(item.literals().iter().filter_map(|literal| literal.computed_by));
    match &item.kind {
        Kind::Set(set) => {
            needs.extend(set.within.iter().chain(&set.default));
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
                Reference(id, _) | In(id, _) | InDomain(id, _) => needs.push(*id),
                First(of) | Last(of) | Step { along: of, .. } | Position(of, _) | Len(of) => {
                    needs.push(if let Sequence::Set(set, _) = of { *set } else { model.integers });
                }
                Digest(_) | Compare(..) => needs.push(model.integers),
                _ => {}
            }
        });
    }
    needs
}
