//! Narrows a loop over whole numbers by the comparisons that bound its index. They are still tested inside.

use lp_engine::schema::{Comparison, Extreme, ItemId};

use super::Planner;
use super::join::Pending;
use super::steps::{Operation, Over, Step, Value};
use crate::ir::expr::{Expr, Fold, IndexId, Kind};

fn is_own(number: &Expr, index: IndexId) -> bool {
    matches!(&number.kind, Kind::Value(inner) if inner.as_index() == Some(index))
}

impl Planner<'_> {
    pub(super) fn span(&mut self, set: ItemId, member: &Expr, pending: &mut [Pending]) -> Option<Over> {
        let index = member.as_index().filter(|_| self.model.is_root(set) && self.model.holds_integers(set))?;
        let (mut limits, mut stride) = ([Vec::new(), Vec::new()], None);
        // Only ascending labels can be narrowed, and a range is certain to have them.
        let ascends = set == self.model.integers || self.model.range(set).is_some();
        for (at, each) in pending.iter_mut().enumerate() {
            let found = match &each.test.kind {
                Kind::Between(number, range)
                    if is_own(number, index) && range.0.iter().all(|part| self.is_ready(part, at)) =>
                {
                    range.0.iter().zip(&mut limits).for_each(|(end, limits)| limits.push(self.value(end)));
                    if !range.has_unit_step() && set == self.model.integers {
                        let (origin, step) = self.origin_and_step(range);
                        stride = stride.or(Some((self.bind(origin), self.bind(step))));
                    }
                    true
                }
                Kind::Between(number, range) => {
                    let sides = [(&range.0[0], &**number), (number, &range.0[1])];
                    sides.map(|(left, right)| self.limit(index, left, right, &mut limits)) == [true; 2]
                        && range.has_unit_step()
                }
                Kind::Compare(Comparison::Less | Comparison::LessOrEqual, left, right)
                | Kind::Compare(Comparison::Greater | Comparison::GreaterOrEqual, right, left) => {
                    self.limit(index, left, right, &mut limits)
                }
                _ => false,
            };
            // Where the rows would be narrowed along the same labels, the columns are no worse off.
            let is_alike = each.test.free_indices().iter().all(|other| self.model.indices[*other].root == set);
            each.narrows |= found && (ascends || is_alike || self.column_frame.is_none());
        }
        if limits.iter().all(Vec::is_empty) {
            return None;
        }
        let [lows, highs] = limits;
        let [low, high] = [(lows, Extreme::Max, f64::NEG_INFINITY), (highs, Extreme::Min, f64::INFINITY)].map(
            |(mut all, extreme, none)| {
                all.insert(0, Value::Number(none));
                self.bind(Value::Apply(Operation::Combine(Fold::Extreme(extreme)), all))
            },
        );
        if set == self.model.integers {
            self.check_span(member, &low, &high);
        }
        Some(match stride {
            Some((origin, step)) => Over::Stride { root: set, low, high, origin, step },
            None => Over::Span(set, low, high),
        })
    }

    /// Adds the limit that `left <= right` puts on an index, if it can be solved for it.
    fn limit(&mut self, index: IndexId, left: &Expr, right: &Expr, limits: &mut [Vec<Value>; 2]) -> bool {
        let terms = [left.signed_terms(1.0), right.signed_terms(-1.0)].concat();
        let (own, rest): (Vec<_>, Vec<_>) = terms.into_iter().partition(|(_, term)| is_own(term, index));
        let [(sign, _)] = own[..] else { return false };
        let is_solved = rest.iter().all(|(_, term)| self.is_ready(term, usize::MAX));
        if is_solved {
            // Half a unit of slack covers the rounding of the rearranged sum.
            let slack = Value::Number(0.5 * sign);
            let moved = rest.iter().map(|(side, term)| Value::Number(-sign * side).times(self.value(term)));
            limits[usize::from(sign > 0.0)]
                .push(Value::Apply(Operation::Combine(Fold::Sum), moved.chain([slack]).collect()));
        }
        is_solved
    }

    /// A range written in place must not be cut short by the size of a position.
    fn check_span(&mut self, member: &Expr, low: &Value, high: &Value) {
        let below = |a: &Value, b: &Value| Operation::Compare(Comparison::LessOrEqual).of([a.clone(), b.clone()]);
        let beyond = Operation::Any.of([below(low, &Value::Number(-2e9)), below(&Value::Number(2e9), high)]);
        let message = format!("the range of `{}` reaches two billion in size", member.text());
        let failure = self.failure(member, message, "declare it with `set`, where only its length is limited");
        let is_too_long = Operation::All.of([below(low, high), beyond]);
        self.push(Step::If(is_too_long, vec![Step::Fail(failure, Vec::new())], Vec::new()));
    }
}
