//! Runs a plan's loops inside the macro. Every value is an `f64` here: positions exactly, and truths as 0 and 1.

use std::cell::Cell;

use lp_engine::schema::{Extreme, ItemId};
use lp_engine::{
    ABSENT, ColumnWriter, Costs, ExpressionWriter, Fault, Given, Numbers, Place, Program, Sink, Store, Tuples,
};

use crate::ir::expr::{Fold, Label};
use crate::plan::steps::{Failure, Operation, Over, Step, Value};
use crate::plan::{COLUMNS, Plan};

type Outcome<T> = Result<T, Box<Fault>>;

pub struct Interpreter<'m> {
    pub plan: &'m Plan,
    /// Whether each item's own definition is all in the source.
    pub known: Vec<bool>,
    /// The steps that may still be taken.
    pub fuel: Cell<usize>,
}

enum Out<'o, 'v> {
    Members(&'o mut Tuples),
    Numbers(&'o mut Numbers<'v>),
    Terms(&'o mut dyn Sink),
}

struct Run<'r, 'o, 'v> {
    store: &'r Store<'r>,
    fuel: &'r Cell<usize>,
    /// An empty memo holds nothing.
    locals: Vec<Option<f64>>,
    out: Out<'o, 'v>,
}

impl Interpreter<'_> {
    fn run(&self, item: ItemId, part: usize, store: &Store, out: Out) -> Outcome<()> {
        let routine = &self.plan.items[item];
        Run { store, fuel: &self.fuel, locals: vec![None; routine.locals], out }.steps(&routine.parts[part])
    }
}

impl Program for Interpreter<'_> {
    fn knows(&self, item: ItemId) -> bool {
        self.known[item]
    }

    fn given(&self, _: ItemId, _: &str) -> Given<'_> {
        Given::Table(Vec::new())
    }

    fn members(&self, item: ItemId, store: &Store, out: &mut Tuples) -> Outcome<()> {
        self.run(item, 0, store, Out::Members(out))
    }

    fn numbers(&self, item: ItemId, part: usize, store: &Store, out: &mut Numbers) -> Outcome<()> {
        self.run(item, part, store, Out::Numbers(out))
    }

    fn expressions(&self, item: ItemId, store: &Store, out: &mut ExpressionWriter) -> Outcome<()> {
        self.rows(item, store, out)
    }

    fn costs(&self, item: ItemId, store: &Store, out: &mut Costs) -> Outcome<()> {
        self.rows(item, store, out)
    }

    fn columns(&self, item: ItemId, store: &Store, out: &mut ColumnWriter) -> Outcome<()> {
        self.run(item, COLUMNS, store, Out::Terms(out))
    }

    fn rows(&self, item: ItemId, store: &Store, out: &mut impl Sink) -> Outcome<()> {
        self.run(item, 0, store, Out::Terms(out))
    }
}

fn combine(fold: Fold, a: f64, b: f64) -> f64 {
    match fold {
        Fold::Sum => a + b,
        Fold::Extreme(Extreme::Max) => lp_engine::greater(a, b),
        Fold::Extreme(Extreme::Min) => lp_engine::lesser(a, b),
    }
}

impl Run<'_, '_, '_> {
    fn spend(&self, amount: usize) -> Outcome<()> {
        let left = self.fuel.get().checked_sub(amount);
        self.fuel.set(left.unwrap_or(0));
        left.map(drop).ok_or_else(|| Fault::new(Place::Size, "too much work to do while compiling", ""))
    }

    fn steps(&mut self, steps: &[Step]) -> Outcome<()> {
        self.spend(1)?;
        steps.iter().try_for_each(|step| self.step(step))
    }

    fn local(&self, local: usize) -> f64 {
        self.locals[local].unwrap_or(f64::NAN)
    }

    fn step(&mut self, step: &Step) -> Outcome<()> {
        match step {
            Step::Let(local, value) => self.locals[*local] = Some(self.value(value)?),
            Step::Memo(local) => self.locals[*local] = None,
            Step::Accumulator(local, start) => self.locals[*local] = Some(*start),
            Step::Accumulate(local, fold, value) => {
                self.locals[*local] = Some(combine(*fold, self.local(*local), self.value(value)?))
            }
            Step::Loop(local, over, body) => self.repeat(*local, over, body)?,
            Step::If(test, then, otherwise) => {
                let branch = if self.value(test)? != 0.0 { then } else { otherwise };
                self.steps(branch)?;
            }
            Step::Fail(failure, sides) => {
                let sides = self.values(sides)?;
                return Err(self.fault(failure, &sides)?);
            }
            _ => self.output(step)?,
        }
        Ok(())
    }

    fn repeat(&mut self, local: usize, over: &Over, body: &[Step]) -> Outcome<()> {
        let store = self.store;
        let (slots, index) = match over {
            Over::All(set) => (0..store.set(*set).size(), None),
            Over::Selection(index, key) => {
                (store.selection(*index).select(&self.positions(key)?), Some(store.selection(*index)))
            }
            Over::Span(root, low, high) => (store.labels(*root).span(self.value(low)?, self.value(high)?), None),
        };
        // A loop that cannot finish gives up at once.
        self.spend(slots.len())?;
        for slot in slots {
            self.locals[local] = Some(index.map_or(slot, |index| index.member(slot)).into());
            self.steps(body)?;
        }
        Ok(())
    }

    fn output(&mut self, step: &Step) -> Outcome<()> {
        let operands = match step {
            Step::Term(_, a, b) | Step::Expand(_, a, b, _) | Step::End(a, b) => vec![self.value(a)?, self.value(b)?],
            Step::Member(tuple) => self.values(tuple)?,
            Step::Push(value) => vec![self.value(value)?],
            _ => Vec::new(),
        };
        match (step, &mut self.out, &operands[..]) {
            (Step::Term(variable, ..), Out::Terms(out), &[at, factor]) => {
                out.term(self.store.first(*variable) + at as u32, factor)
            }
            (Step::Expand(id, .., constant), Out::Terms(out), &[at, factor]) => {
                let expressions = self.store.expressions(*id);
                let added = expressions.add_to(&mut **out, at as u32, factor);
                self.locals[*constant] = Some(self.local(*constant) + added);
                self.spend(expressions.length(at as u32))?;
            }
            (Step::End(..), Out::Terms(out), &[lower, upper]) => out.end(lower, upper)?,
            (Step::Member(_), Out::Members(out), tuple) => {
                out.push(&tuple.iter().map(|at| *at as u32).collect::<Vec<_>>())?
            }
            (Step::Push(_), Out::Numbers(out), &[value]) => out.push(value),
            _ => {}
        }
        Ok(())
    }

    fn fault(&mut self, failure: &Failure, sides: &[f64]) -> Outcome<Box<Fault>> {
        Ok(self.store.fault(failure.site, &self.positions(&failure.members)?, sides))
    }

    fn values(&mut self, values: &[Value]) -> Outcome<Vec<f64>> {
        values.iter().map(|value| self.value(value)).collect()
    }

    fn positions(&mut self, values: &[Value]) -> Outcome<Vec<u32>> {
        values.iter().map(|value| Ok(self.value(value)? as u32)).collect()
    }

    fn value(&mut self, value: &Value) -> Outcome<f64> {
        Ok(match value {
            Value::Number(number) => *number,
            Value::Truth(truth) => f64::from(*truth),
            Value::Origin | Value::Call(..) => 0.0,
            Value::Local(local) => self.local(*local),
            Value::Apply(operation, operands) => self.apply(operation, operands)?,
            Value::Require(inner, failure) | Value::Divisor(inner, failure) => {
                let refused = if let Value::Require(..) = value { f64::from(ABSENT) } else { 0.0 };
                let inner = self.value(inner)?;
                if inner == refused { Err(self.fault(failure, &[])?)? } else { inner }
            }
            Value::Block(block) => {
                if let Some(kept) = block.memo.and_then(|memo| self.locals[memo]) {
                    return Ok(kept);
                }
                self.steps(&block.steps)?;
                let result = self.value(&block.result)?;
                block.memo.into_iter().for_each(|memo| self.locals[memo] = Some(result));
                result
            }
        })
    }

    fn apply(&mut self, operation: &Operation, operands: &[Value]) -> Outcome<f64> {
        self.spend(1)?;
        match operation {
            Operation::If => {
                let branch = if self.value(&operands[0])? != 0.0 { 1 } else { 2 };
                self.value(&operands[branch])
            }
            Operation::All | Operation::Any => {
                let decisive = matches!(operation, Operation::Any);
                for operand in operands {
                    if (self.value(operand)? != 0.0) == decisive {
                        return Ok(decisive.into());
                    }
                }
                Ok((!decisive).into())
            }
            Operation::Find(set) => Ok(self.store.set(*set).find(&self.positions(operands)?).into()),
            Operation::Combine(fold) => {
                let first = self.value(&operands[0])?;
                operands[1..].iter().try_fold(first, |total, operand| Ok(combine(*fold, total, self.value(operand)?)))
            }
            _ => {
                let mut pair = [0.0; 2];
                for (slot, operand) in pair.iter_mut().zip(operands) {
                    *slot = self.value(operand)?;
                }
                Ok(strict(self.store, operation, pair[0], pair[1]))
            }
        }
    }
}

/// An operation on at most two operands, both evaluated.
fn strict(store: &Store, operation: &Operation, a: f64, b: f64) -> f64 {
    let at = a as u32;
    match operation {
        Operation::Column(set, _, column) => store.set(*set).member(at, *column).into(),
        Operation::Offset(set) => a * f64::from(store.set(*set).size()) + b,
        Operation::Label(root, Label::Text(text)) => store.labels(*root).find_text(text).into(),
        Operation::Label(root, Label::Integer(integer)) => store.labels(*root).find_integer(*integer).into(),
        Operation::Locate(root) => store.labels(*root).find_number(a).into(),
        Operation::Shift(from, to, by) => store.labels(*to).find_shifted(store.labels(*from), at, *by).into(),
        Operation::Convert(from, to) => store.labels(*to).find_same(store.labels(*from), at).into(),
        Operation::Step(set, by, cyclic) => store.set(*set).step(at, *by, *cyclic).into(),
        Operation::First(set) => store.set(*set).member(0, 0).into(),
        Operation::Last(set) => store.set(*set).last().into(),
        Operation::Digest => lp_engine::digest(a).into(),
        Operation::LabelValue(root) => store.labels(*root).number(at),
        Operation::Len(set) => store.set(*set).size().into(),
        Operation::Read(id) | Operation::ReadOrDefault(id) => {
            store.numbers(*id).get(at as usize).map_or(store.default(*id), |it| *it)
        }
        Operation::Negate => -a,
        Operation::Abs => a.abs(),
        Operation::Binary(operator) => operator.apply(a, b),
        Operation::Compare(comparison) => comparison.holds(a, b).into(),
        Operation::Same => (a == b && at != ABSENT).into(),
        Operation::Present => (at != ABSENT).into(),
        Operation::Whole => (a.fract() == 0.0).into(),
        Operation::Not => (a == 0.0).into(),
        _ => a,
    }
}
