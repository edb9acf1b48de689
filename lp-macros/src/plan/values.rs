//! Lowers expressions of data.

use lp_engine::schema::{Comparison, Extreme, Holds, ItemId};

use super::steps::{Argument, Failure, Operation, Step, Value};
use super::{Planner, Site};
use crate::ir::expr::{Arithmetic, Callee, Expr, Fold, IndexId, Kind, Type};
use crate::ir::syntax;

impl Planner<'_> {
    pub(super) fn index_value(&self, index: IndexId) -> Option<&Value> {
        self.bound.iter().rev().find(|(other, _)| *other == index).map(|(_, value)| value)
    }

    /// A site that names the members of the declaration's own indices and of those in `expr`.
    pub(super) fn failure(&mut self, expr: &Expr, message: String, help: impl Into<String>) -> Failure {
        let (own, used) = (&self.model.items[self.item].domain.query.indices, expr.free_indices());
        let named = self.bound.iter().filter(|(index, _)| own.contains(index) || used.contains(index));
        let (indices, members) = named.cloned().unzip();
        self.plan.sites.push(Site { at: expr.at(), message, help: help.into(), indices });
        Failure { site: self.plan.sites.len() - 1, members }
    }

    fn values(&mut self, exprs: &[Expr]) -> Vec<Value> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn apply(&mut self, operation: Operation, operands: &[&Expr]) -> Value {
        Value::Apply(operation, operands.iter().map(|operand| self.value(operand)).collect())
    }

    pub(super) fn value(&mut self, expr: &Expr) -> Value {
        let root = expr.root().unwrap_or(self.model.integers);
        match &expr.kind {
            Kind::Number(number) => Value::Number(*number),
            Kind::Truth(truth) => Value::Truth(*truth),
            Kind::Reference(id, members) if expr.root().is_some() => {
                Operation::ToPosition.of([self.read(expr, *id, members)])
            }
            Kind::Reference(id, members) => self.read(expr, *id, members),
            Kind::Index(index) => self.index_value(*index).cloned().unwrap_or(Value::Origin),
            Kind::Label(label) => Operation::Label(root, label.clone()).of([]),
            Kind::Locate(number) => match number.as_lag() {
                Some((index, offset)) => {
                    self.apply(Operation::Shift(index.root().unwrap_or(root), root, offset), &[index])
                }
                None => self.apply(Operation::Locate(root), &[number]),
            },
            Kind::Convert(member) => self.apply(Operation::Convert(member.root().unwrap_or(root), root), &[member]),
            Kind::First(set) => Operation::First(*set).of([]),
            Kind::Last(set) => Operation::Last(*set).of([]),
            Kind::Step { set, from, by, cyclic } => self.apply(Operation::Step(*set, *by, *cyclic), &[from]),
            Kind::Digest(number) => self.apply(Operation::Digest, &[number]),
            Kind::Value(member) => Operation::LabelValue(member.root().unwrap_or(root)).of([self.present(member)]),
            Kind::Position(set, member) => {
                Operation::ToNumber.of([self.position(member, *set, std::slice::from_ref(member))])
            }
            Kind::Len(set) => Operation::Len(*set).of([]),
            Kind::Negate(inner) => self.value(inner).negated(),
            Kind::Add(terms) => Value::Apply(Operation::Combine(Fold::Sum), self.values(terms)),
            Kind::Binary(Arithmetic::Times, left, right) => self.value(left).times(self.value(right)),
            Kind::Binary(operator, left, right) => {
                Operation::Binary(*operator).of([self.value(left), self.divisor(right)])
            }
            Kind::Abs(inner) => self.apply(Operation::Abs, &[inner]),
            Kind::Extreme(extreme, parts) => {
                Value::Apply(Operation::Combine(Fold::Extreme(*extreme)), self.values(parts))
            }
            Kind::Fold(fold, query, body) => self.block(|planner| {
                let total = planner.local();
                let start = match fold {
                    Fold::Sum => 0.0,
                    Fold::Extreme(Extreme::Max) => f64::NEG_INFINITY,
                    Fold::Extreme(Extreme::Min) => f64::INFINITY,
                };
                planner.push(Step::Accumulator(total, start));
                planner.each_term(*fold, query, body, &mut |planner, sign, term| {
                    let value = Value::Number(sign).times(planner.value(term));
                    let value = planner.hoist(value);
                    planner.push(Step::Accumulate(total, *fold, value));
                });
                Value::Local(total)
            }),
            Kind::If(condition, then, otherwise) => self.apply(Operation::If, &[condition, then, otherwise]),
            Kind::Call(callee, arguments) => self.block(|planner| {
                let is_receiver = |at: usize| at == 0 && matches!(callee, Callee::Method(_));
                let arguments =
                    arguments.iter().enumerate().map(|(at, argument)| planner.argument(argument, is_receiver(at)));
                Value::Call(callee.clone(), arguments.collect())
            }),
            Kind::Compare(comparison, left, right) => self.apply(Operation::Compare(*comparison), &[left, right]),
            Kind::Same(left, right) => self.apply(Operation::Same, &[left, right]),
            Kind::In(set, members) => Operation::Present.of([self.find(*set, members)]),
            Kind::Between(number, first, last) => {
                let at_most = || Operation::Compare(Comparison::LessOrEqual);
                let (low, high) = (self.apply(at_most(), &[first, number]), self.apply(at_most(), &[number, last]));
                let whole = (!matches!(number.kind, Kind::Value(_))).then(|| self.apply(Operation::Whole, &[number]));
                Value::Apply(Operation::All, [low, high].into_iter().chain(whole).collect())
            }
            Kind::Not(inner) => self.apply(Operation::Not, &[inner]),
            Kind::And(all) => Value::Apply(Operation::All, self.values(all)),
            Kind::Or(any) => Value::Apply(Operation::Any, self.values(any)),
            Kind::Error => Value::Number(f64::NAN),
        }
    }

    pub(super) fn divisor(&mut self, expr: &Expr) -> Value {
        let value = self.value(expr);
        if expr.constant().is_some_and(|number| number != 0.0) {
            return value;
        }
        let (text, help) = (expr.text(), "change the data, or guard the division with `if`");
        Value::Divisor(Box::new(value), self.failure(expr, format!("division by zero: `{text}` is 0"), help))
    }

    fn argument(&mut self, argument: &Expr, is_receiver: bool) -> Argument {
        match (&argument.kind, argument.ty) {
            (Kind::Call(Callee::Constant(rust), _), _) if !is_receiver => Argument::Verbatim(rust.clone()),
            (_, Type::Member(root)) => Argument::Label(root, self.present(argument)),
            _ if !is_receiver && self.is_whole(argument) => {
                let message = format!("`{}` does not fit the type that the function takes", argument.text());
                Argument::Whole(
                    self.value(argument),
                    self.failure(argument, message, "let it take an `i64` or an `f64`"),
                )
            }
            _ => Argument::Plain(self.value(argument)),
        }
    }

    fn is_whole(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Number(_) => matches!(expr.source.kind, syntax::Kind::Number(_, Some(_), _)),
            Kind::Value(_) | Kind::Position(..) | Kind::Len(_) => true,
            Kind::Reference(id, _) => {
                self.model.items[*id].as_parameter().is_some_and(|it| matches!(it.holds, Holds::Whole(..)))
            }
            Kind::Negate(_) | Kind::Add(_) | Kind::Binary(Arithmetic::Times | Arithmetic::Remainder, ..) => {
                expr.children().into_iter().all(|child| self.is_whole(child))
            }
            _ => false,
        }
    }

    /// The position of some members in a set, or `ABSENT`.
    pub(super) fn find(&mut self, set: ItemId, members: &[Expr]) -> Value {
        match self.known_position(set, members) {
            Some(position) => position,
            None if self.model.is_root(set) => self.value(&members[0]),
            None => Value::Apply(Operation::Find(set), self.values(members)),
        }
    }

    /// A member that must exist.
    pub(super) fn present(&mut self, member: &Expr) -> Value {
        self.position(member, member.root().unwrap_or(self.model.integers), std::slice::from_ref(member))
    }

    /// The position of members that `user` needs to be in a set.
    pub(super) fn position(&mut self, user: &Expr, set: ItemId, members: &[Expr]) -> Value {
        let found = self.find(set, members);
        if self.known_position(set, members).is_some() || (self.model.is_root(set) && self.is_present(&members[0])) {
            return found;
        }
        let (item, text) = (&self.model.items[set], user.text());
        let tuple = syntax::join(members.iter().map(Expr::text), ", ");
        let tuple = if members.len() > 1 { format!("({tuple})") } else { tuple };
        let (message, help) = match item.keyword {
            Some(_) => (
                format!("`{text}` is outside `{}`", item.label),
                format!("guard it with `if {tuple} in {}`", item.label),
            ),
            None => (
                format!("`{text}` is outside the indices of `{}`", item.label),
                "guard it as they are filtered".to_owned(),
            ),
        };
        Value::Require(Box::new(found), self.failure(user, message, help))
    }

    /// The position of a member of a parameter, variable or `let`.
    pub(super) fn place(&mut self, reference: &Expr, id: ItemId, members: &[Expr]) -> Value {
        let factors = self.model.items[id].domain.factors.clone();
        self.model.split_by_factor(&factors, members).into_iter().fold(Value::Origin, |outer, (set, part)| {
            let inner = self.position(reference, set, part);
            if matches!(outer, Value::Origin) { inner } else { Operation::Offset(set).of([outer, inner]) }
        })
    }

    fn read(&mut self, reference: &Expr, id: ItemId, members: &[Expr]) -> Value {
        if !self.model.is_sparse(id) {
            return Operation::Read(id).of([self.place(reference, id, members)]);
        }
        if let Some(position) = self.known_position(id, members) {
            return Operation::Read(id).of([position]);
        }
        let value = Operation::ReadOrDefault(id).of([self.find(id, members)]);
        let factors = self.model.items[id].domain.factors.clone();
        let mut unproven = self.model.split_by_factor(&factors, members);
        unproven.retain(|(set, part)| !self.is_proven(*set, part));
        if unproven.is_empty() {
            return value;
        }
        // A member with no entry has the default, but one outside the domain is an error.
        let checks =
            unproven.into_iter().map(|(set, part)| Operation::Present.of([self.position(reference, set, part)]));
        Operation::If.of([Value::Apply(Operation::All, checks.collect()), value, Value::Number(f64::NAN)])
    }
}
