//! Lowers what follows an order: `first`, `last`, `len`, `position`, `prev` and `next`.
//!
//! One of an indexed set is a stretch of that set's tuples, and a range is arithmetic. Both work on *places*: numbers
//! from 0, with NaN for none.

use lp_engine::schema::{Comparison, Extreme};

use super::Planner;
use super::steps::{Demand, Operation, Value};
use crate::ir::expr::{Arithmetic, Expr, Fold, Range, Sequence};

pub fn plus(a: Value, b: Value) -> Value {
    Operation::Combine(Fold::Sum).of([a, b])
}

impl Planner<'_> {
    /// A number that must be whole, as what it is `used_as`.
    fn whole(&mut self, number: &Expr, used_as: &str) -> Value {
        let value = self.value(number);
        if self.model.is_whole(number) {
            return value;
        }
        let failure = self.failure(number, format!("`{}` is {used_as}, and is not whole", number.text()), "round it");
        Value::Require(Demand::Whole, Box::new(value), failure)
    }

    /// The first member and the step of a range.
    pub(super) fn origin_and_step(&mut self, Range(parts): &Range) -> (Value, Value) {
        let (origin, step) = (self.whole(&parts[0], "the start of a range"), self.value(&parts[2]));
        if parts[2].constant().is_some() {
            return (origin, step);
        }
        let message = format!("a range cannot go in steps of `{}`", parts[2].text());
        let failure = self.failure(&parts[2], message, "a step is a whole number, and at least 1");
        (origin, Value::Require(Demand::Stride, Box::new(step), failure))
    }

    pub(super) fn in_range(&mut self, number: &Expr, range: &Range, is_whole: bool) -> Value {
        let at_most = |a: Value, b: Value| Operation::Compare(Comparison::LessOrEqual).of([a, b]);
        let [first, last] = [&range.0[0], &range.0[1]].map(|end| self.value(end));
        let mut tests = vec![at_most(first, self.value(number)), at_most(self.value(number), last)];
        if !range.has_unit_step() {
            let ((origin, step), number) = (self.origin_and_step(range), self.value(number));
            let rest = Operation::Binary(Arithmetic::Remainder).of([plus(number, origin.negated()), step]);
            tests.push(Operation::Compare(Comparison::Equal).of([rest, Value::Number(0.0)]));
        } else if !is_whole {
            tests.push(Operation::Whole.of([self.value(number)]));
        }
        Value::Apply(Operation::All, tests)
    }

    /// An operation on the index that groups a set by its indices.
    fn of_group(&mut self, operation: fn(usize) -> Operation, set: usize, keys: &[Expr]) -> Value {
        let index = self.plan.index(set, &(0..keys.len()).collect::<Vec<_>>());
        Value::Apply(operation(index), keys.iter().map(|key| self.value(key)).collect())
    }

    pub(super) fn length(&mut self, user: &Expr, sequence: &Sequence) -> Value {
        match sequence {
            Sequence::Set(set, keys) if keys.is_empty() => Operation::Len(*set).of([]),
            Sequence::Set(set, keys) => {
                let count = self.of_group(Operation::Count, *set, keys);
                match self.check_domain(user, *set, keys) {
                    Value::Truth(_) => count,
                    check => Operation::If.of([check, count, Value::Number(0.0)]),
                }
            }
            Sequence::Range(range) => {
                let ((origin, step), last) = (self.origin_and_step(range), self.value(&range.0[1]));
                let steps = Operation::Binary(Arithmetic::Quotient).of([plus(last, origin.negated()), step]);
                Operation::Combine(Fold::Extreme(Extreme::Max))
                    .of([Value::Number(0.0), plus(steps, Value::Number(1.0))])
            }
        }
    }

    /// The place of a member, or NaN if it is absent.
    fn place_in(&mut self, sequence: &Sequence, member: &Expr) -> Value {
        match sequence {
            Sequence::Set(set, keys) => {
                let place = Operation::Place.of([self.find(*set, &[&keys[..], std::slice::from_ref(member)].concat())]);
                if keys.is_empty() { place } else { plus(place, self.of_group(Operation::Start, *set, keys).negated()) }
            }
            Sequence::Range(range) => {
                let ((origin, step), position) = (self.origin_and_step(range), self.value(member));
                // The members of a range written in place are consecutive positions.
                let origin = Operation::Place.of([Operation::Locate(self.model.integers).of([origin])]);
                Operation::Binary(Arithmetic::Over).of([plus(Operation::Place.of([position]), origin.negated()), step])
            }
        }
    }

    /// The member `by` after a place, or `ABSENT`.
    fn member_after(&mut self, user: &Expr, sequence: &Sequence, place: Value, by: Value, cyclic: bool) -> Value {
        let place = Operation::Moved(cyclic).of([place, by, self.length(user, sequence)]);
        match sequence {
            Sequence::Set(set, keys) if keys.is_empty() => Operation::Nth(*set).of([place]),
            Sequence::Set(set, keys) => {
                Operation::Nth(*set).of([plus(place, self.of_group(Operation::Start, *set, keys))])
            }
            Sequence::Range(range) => {
                let (origin, step) = self.origin_and_step(range);
                Operation::Locate(self.model.integers).of([plus(origin, place.times(step))])
            }
        }
    }

    pub(super) fn end_of(&mut self, user: &Expr, sequence: &Sequence, is_last: bool) -> Value {
        match sequence.as_set() {
            Some(set) if is_last => Operation::Last(set).of([]),
            Some(set) => Operation::First(set).of([]),
            None => self.member_after(user, sequence, Value::Number(0.0), Value::Number(-f64::from(is_last)), true),
        }
    }

    pub(super) fn step_along(
        &mut self,
        step: &Expr,
        sequence: &Sequence,
        from: &Expr,
        by: &Expr,
        cyclic: bool,
    ) -> Value {
        if let Some((set, _, by, _)) = step.as_plain_step() {
            return Operation::Step(set, by, cyclic).of([self.value(from)]);
        }
        let (place, by) = (self.place_in(sequence, from), self.whole(by, "a number of steps"));
        self.member_after(step, sequence, place, by, cyclic)
    }

    pub(super) fn position_in(&mut self, sequence: &Sequence, member: &Expr) -> Value {
        if let Some(set) = sequence.as_set() {
            return Operation::ToNumber.of([self.position(member, set, std::slice::from_ref(member))]);
        }
        let (check, place) = (Operation::Present.of([self.present(member)]), self.place_in(sequence, member));
        Operation::If.of([check, place, Value::Number(0.0)])
    }
}
