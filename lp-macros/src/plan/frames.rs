//! The nest of loops and conditions under construction, and the hoisting of values out of it.

use lp_engine::schema::ItemId;

use super::Planner;
use super::steps::{Block, Local, Step, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Nest {
    /// A loop over all of a set.
    Whole(ItemId),
    Loop,
    Once,
}

pub struct Frame {
    pub nest: Nest,
    pub steps: Vec<Step>,
}

impl Planner<'_> {
    pub(super) fn push(&mut self, step: Step) {
        let top = self.frames.len() - 1;
        self.frames[top].steps.push(step);
    }

    /// A local that is set, or known to be present, from the frame at `depth` inward.
    pub(super) fn local_at(&mut self, depth: usize) -> Local {
        self.depths.push(depth);
        self.depths.len() - 1
    }

    pub(super) fn local(&mut self) -> Local {
        self.local_at(self.frames.len() - 1)
    }

    /// The steps that `fill` makes one frame further in. What it learns there is forgotten afterwards.
    pub(super) fn nested(&mut self, nest: Nest, fill: impl FnOnce(&mut Self)) -> Vec<Step> {
        let (bound, facts) = (self.bound.len(), self.facts.len());
        self.frames.push(Frame { nest, steps: Vec::new() });
        fill(self);
        self.bound.truncate(bound);
        self.facts.truncate(facts);
        self.frames.pop().map_or_else(Vec::new, |frame| frame.steps)
    }

    pub(super) fn when(&mut self, test: Value, then: impl FnOnce(&mut Self)) {
        let test = self.hoist(test);
        let then = self.nested(Nest::Once, then);
        self.push(Step::If(test, then, Vec::new()));
    }

    fn depth(&self, value: &Value) -> usize {
        match value {
            Value::Block(block) => block.depth,
            Value::Apply(_, operands) => operands.iter().map(|operand| self.depth(operand)).max().unwrap_or(0),
            _ => {
                let mut depth = 0;
                value.each_local(&mut |local| depth = depth.max(self.depths[local]));
                depth
            }
        }
    }

    fn has_loop_between(&self, outer: usize, inner: usize) -> bool {
        self.frames.get(outer + 1..=inner).is_some_and(|frames| frames.iter().any(|frame| frame.nest != Nest::Once))
    }

    /// Moves each part of a value to the outermost loop that can hold it.
    pub(super) fn hoist(&mut self, value: Value) -> Value {
        self.hoist_from(value, self.frames.len() - 1)
    }

    fn hoist_from(&mut self, value: Value, place: usize) -> Value {
        let depth = self.depth(&value);
        match value {
            Value::Apply(..) if value.is_total() && self.has_loop_between(depth, place) => {
                let value = self.hoist_from(value, depth);
                let local = self.local_at(depth);
                self.frames[depth].steps.push(Step::Let(local, value));
                Value::Local(local)
            }
            Value::Apply(operation, operands) => {
                Value::Apply(operation, operands.into_iter().map(|operand| self.hoist_from(operand, place)).collect())
            }
            Value::Require(demand, inner, failure) => {
                Value::Require(demand, Box::new(self.hoist_from(*inner, place)), failure)
            }
            other => other,
        }
    }

    /// A value that can be used many times.
    pub(super) fn bind(&mut self, value: Value) -> Value {
        let value = self.hoist(value);
        if value.is_trivial() {
            return value;
        }
        let local = self.local();
        self.push(Step::Let(local, value));
        Value::Local(local)
    }

    /// A value that takes steps. It may fail or be slow, so it is not computed early: if the loops around it do not
    /// change it, it is kept after its first use.
    pub(super) fn block(&mut self, fill: impl FnOnce(&mut Self) -> Value) -> Value {
        let (top, mut result) = (self.frames.len() - 1, Value::Origin);
        let steps = self.nested(Nest::Once, |planner| result = fill(planner));
        let mut depth = 0;
        let mut note =
            |local: Local| depth = depth.max(Some(self.depths[local]).filter(|own| *own <= top).unwrap_or(0));
        steps.iter().for_each(|step| step.each_local(&mut note));
        result.each_local(&mut note);
        let memo = self.has_loop_between(depth, top).then(|| self.local_at(depth));
        self.frames[depth].steps.extend(memo.map(Step::Memo));
        Value::Block(Box::new(Block { steps, result, memo, depth }))
    }
}
