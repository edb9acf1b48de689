//! Plans the matrix column by column, the way a hand-written loop fills it.
//!
//! Each term of each constraint is turned round: with the variable's indices bound, its own loops become a join that
//! finds the rows. That needs one pass, and mostly no index. It is done only if no loop of the whole matrix would
//! repeat a sum, or throw away tuples that listing rows would not; otherwise the rows are written one by one, in two
//! passes.

use super::Planner;
use super::frames::Nest;
use super::steps::{Step, Value};
use super::terms::Term;
use crate::ir::model;
use crate::ir::syntax::Node;

/// The tests that loops make of each of their tuples, by their source.
#[derive(Default)]
pub struct Scans {
    /// Those that the loops of the rows make innermost, and so of every tuple that there is.
    pub by_rows: Vec<Node>,
    pub by_columns: Vec<Node>,
    /// A loop of the columns throws tuples away by other means.
    pub is_wasteful: bool,
}

impl Scans {
    pub fn favour_columns(&self) -> bool {
        !self.is_wasteful
            && self.by_columns.iter().all(|test| self.by_rows.iter().any(|other| Node::ptr_eq(test, other)))
    }
}

impl Planner<'_> {
    /// Lists the columns of a variable.
    pub(super) fn list_columns(&mut self, terms: &[Term]) {
        let own = self.model.index_exprs(&self.model.items[self.item].domain.query.indices);
        self.each_member(&mut |planner| {
            planner.column_frame = Some(planner.frames.len());
            let steps = planner.nested(Nest::Once, |planner| {
                terms.iter().for_each(|term| planner.entries(term.clone().for_column(planner.model, &own)))
            });
            planner.column_frame = None;
            planner.push(Step::If(Value::Truth(true), steps, Vec::new()));
            planner.push(Step::End(Value::Number(0.0), Value::Number(0.0)));
        });
    }

    fn is_in_loop_of_column(&self) -> bool {
        self.column_frame.is_some_and(|first| self.frames[first..].iter().any(|frame| frame.nest != Nest::Once))
    }

    /// Notes a look-up or a selection, which may find nothing.
    pub(super) fn note_search(&mut self) {
        self.plan.scans.is_wasteful |= self.is_in_loop_of_column();
    }

    /// Notes the tests of the condition that was pushed last, but for those that have narrowed their loop.
    pub(super) fn note_scan(&mut self, tests: Vec<Node>) {
        let is_innermost = self.frames.last().and_then(|frame| frame.steps.last()).is_some_and(|step| !step.has_loop());
        if self.is_in_loop_of_column() {
            self.plan.scans.by_columns.extend(tests);
        } else if is_innermost && matches!(self.model.items[self.item].kind, model::Kind::Constraint(_)) {
            self.plan.scans.by_rows.extend(tests);
        }
    }

    fn entries(&mut self, term: Term) {
        let (query, factor) = self.narrowed(&term.around, &term.factor);
        self.join(&query, &mut |planner, _| {
            let row = planner.place(factor, term.constraint, &term.row);
            let (row, factor) = (planner.hoist(row), planner.hoisted(factor));
            planner.push(Step::Term(term.constraint, row, factor));
        });
    }
}

/// Drops the loops and conditions that neither write nor can fail.
pub fn prune(steps: &mut Vec<Step>) {
    let is_idle = |steps: &[Step]| {
        steps
            .iter()
            .all(|step| matches!(step, Step::Memo(_)) || matches!(step, Step::Let(_, value) if value.is_total()))
    };
    steps.retain_mut(|step| match step {
        Step::Loop(_, over, body) => {
            prune(body);
            !is_idle(body) || !over.values().into_iter().all(Value::is_total)
        }
        Step::If(test, then, otherwise) => {
            prune(then);
            prune(otherwise);
            !(test.is_total() && is_idle(then) && is_idle(otherwise))
        }
        _ => true,
    });
}
