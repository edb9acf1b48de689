//! Turns a routine into Rust.

use std::collections::BTreeMap;

use lp_engine::schema::{Extreme, ItemId};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

use super::types::label_type;
use super::{float, own};
use crate::ir::expr::{Arithmetic, Callee, Fold, Label};
use crate::ir::model::Model;
use crate::plan::steps::{Argument, Failure, Operation, Over, Step, Value};

/// The body of a function of `__store` and `__out`.
pub fn routine(model: &Model, steps: &[Step]) -> TokenStream {
    let mut writer = Writer { model, resources: BTreeMap::new() };
    let steps = writer.steps(steps);
    let resources = writer.resources.into_values();
    quote!(#(#resources)* #steps ::core::result::Result::Ok(()))
}

struct Writer<'m> {
    model: &'m Model,
    /// What the loops read, fetched from the store once.
    resources: BTreeMap<String, TokenStream>,
}

fn local(local: usize) -> Ident {
    own(&format!("v{local}"))
}

fn combine(fold: Fold, a: &TokenStream, b: &TokenStream) -> TokenStream {
    match fold {
        Fold::Sum => quote!((#a + #b)),
        Fold::Extreme(Extreme::Max) => quote!(__lp::greater(#a, #b)),
        Fold::Extreme(Extreme::Min) => quote!(__lp::lesser(#a, #b)),
    }
}

impl Writer<'_> {
    fn resource(&mut self, name: &str, id: usize, fetch: TokenStream) -> Ident {
        let variable = own(&format!("{name}{id}"));
        self.resources.entry(variable.to_string()).or_insert_with(|| quote!(let #variable = __store.#fetch;));
        variable
    }

    fn fetch(&mut self, method: &str, id: usize) -> Ident {
        let name = Ident::new(method, Span::call_site());
        self.resource(method, id, quote!(#name(#id)))
    }

    fn size(&mut self, set: ItemId) -> Ident {
        self.resource("size", set, quote!(set(#set).size()))
    }

    fn steps(&mut self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.step(step)).collect()
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        match step {
            Step::Let(name, value) => {
                let (name, value) = (local(*name), self.value(value));
                quote!(let #name = #value;)
            }
            Step::Memo(name) => {
                let name = local(*name);
                quote!(let mut #name = __lp::NOTHING_YET;)
            }
            Step::Accumulator(name, start) => {
                let (name, start) = (local(*name), float(*start));
                quote!(let mut #name = #start;)
            }
            Step::Accumulate(name, fold, value) => {
                let name = local(*name);
                let combined = combine(*fold, &quote!(#name), &self.value(value));
                quote!(#name = #combined;)
            }
            Step::Loop(name, over, body) => self.repeat(&local(*name), over, body),
            Step::If(test, then, otherwise) => {
                let (test, then, otherwise) = (self.value(test), self.steps(then), self.steps(otherwise));
                quote!(if #test { #then } else { #otherwise })
            }
            Step::Term(variable, at, factor) => {
                let (first, at, factor) = (self.fetch("first", *variable), self.value(at), self.value(factor));
                quote!(__lp::Sink::term(__out, #first + #at, #factor);)
            }
            Step::Expand(id, at, factor, constant) => {
                let (terms, constant) = (self.fetch("expressions", *id), local(*constant));
                let (at, factor) = (self.value(at), self.value(factor));
                quote!(#constant += #terms.add_to(__out, #at, #factor);)
            }
            Step::End(lower, upper) => {
                let (lower, upper) = (self.value(lower), self.value(upper));
                quote!(__lp::Sink::end(__out, #lower, #upper)?;)
            }
            Step::Member(tuple) => {
                let tuple = self.values(tuple);
                quote!(__out.push(&[#(#tuple),*])?;)
            }
            Step::Push(value) => {
                let value = self.value(value);
                quote!(__out.push(#value);)
            }
            Step::Fail(failure, sides) => {
                let fail = self.fail(failure, sides);
                quote!(#fail;)
            }
        }
    }

    fn repeat(&mut self, name: &Ident, over: &Over, body: &[Step]) -> TokenStream {
        let body = self.steps(body);
        match over {
            Over::All(set) => {
                let size = self.size(*set);
                quote!(for #name in 0..#size { #body })
            }
            Over::Selection(index, key) => {
                let (index, key) = (self.fetch("selection", *index), self.values(key));
                quote!(for #name in #index.select(&[#(#key),*]) { let #name = #index.member(#name); #body })
            }
            Over::Span(root, low, high) => {
                let (labels, low, high) = (self.fetch("labels", *root), self.value(low), self.value(high));
                quote!(for #name in #labels.span(#low, #high) { #body })
            }
        }
    }

    fn fail(&mut self, Failure { site, members }: &Failure, sides: &[Value]) -> TokenStream {
        let (members, sides) = (self.values(members), self.values(sides));
        quote!(return ::core::result::Result::Err(__store.fault(#site, &[#(#members),*], &[#(#sides),*])))
    }

    fn values(&mut self, values: &[Value]) -> Vec<TokenStream> {
        values.iter().map(|value| self.value(value)).collect()
    }

    /// A value that can stand as an operand without further parentheses.
    fn value(&mut self, value: &Value) -> TokenStream {
        match value {
            Value::Number(number) => float(*number),
            Value::Truth(truth) => quote!(#truth),
            Value::Origin => quote!(0_u32),
            Value::Local(name) => {
                let name = local(*name);
                quote!(#name)
            }
            Value::Apply(operation, operands) => {
                let operands = self.values(operands);
                self.apply(operation, &operands)
            }
            Value::Require(inner, failure) | Value::Divisor(inner, failure) => {
                let refused = if let Value::Require(..) = value { quote!(__lp::ABSENT) } else { quote!(0.0) };
                let (inner, fail) = (self.value(inner), self.fail(failure, &[]));
                quote!((match #inner { #refused => #fail, __checked => __checked }))
            }
            Value::Call(callee, arguments) => self.call(callee, arguments),
            Value::Block(block) => {
                let (steps, result) = (self.steps(&block.steps), self.value(&block.result));
                let Some(memo) = block.memo.map(local) else { return quote!(({ #steps #result })) };
                quote!((match #memo {
                    ::core::option::Option::Some(__kept) => __kept,
                    ::core::option::Option::None => { #steps *#memo.insert(#result) }
                }))
            }
        }
    }

    fn call(&mut self, callee: &Callee, arguments: &[Argument]) -> TokenStream {
        let argument = |argument: &Argument| match argument {
            Argument::Plain(value) => self.value(value),
            Argument::Whole(value, failure) => {
                let (value, fail) = (self.value(value), self.fail(failure, &[]));
                quote!(match __lp::FromWhole::from_whole(#value) { ::core::option::Option::Some(__whole) => __whole, _ => #fail })
            }
            Argument::Label(root, at) => {
                let (labels, at, label) = (self.fetch("labels", *root), self.value(at), label_type(self.model, *root));
                quote!(__lp::pass::<#label, _>(#labels, #at))
            }
            Argument::Verbatim(rust) => rust.tokens.clone(),
        };
        let arguments: Vec<TokenStream> = arguments.iter().map(argument).collect();
        let (at, path) = match callee {
            Callee::Constant(rust) | Callee::Function(rust) => (rust.at.end, rust.tokens.clone()),
            Callee::Method(name) => (name.span(), quote_spanned!(name.span()=> <::core::primitive::f64>::#name)),
        };
        let arguments = arguments.into_iter().map(|argument| crate::ir::diagnostics::located_at(argument, at));
        let call = if let Callee::Constant(_) = callee { path } else { quote_spanned!(at=> #path(#(#arguments),*)) };
        quote_spanned!(at=> __lp::Number::number(#call))
    }

    fn apply(&mut self, operation: &Operation, operands: &[TokenStream]) -> TokenStream {
        let nothing = TokenStream::new();
        let [a, b, c] = [0, 1, 2].map(|at| operands.get(at).unwrap_or(&nothing));
        let mut on = |method: &str, id: &usize, rest: TokenStream| {
            let resource = self.fetch(method, *id);
            quote!(#resource #rest)
        };
        match operation {
            Operation::Find(set) => on("set", set, quote!(.find(&[#(#operands),*]))),
            Operation::Label(root, Label::Text(text)) => on("labels", root, quote!(.find_text(#text))),
            Operation::Label(root, Label::Integer(integer)) => on("labels", root, quote!(.find_integer(#integer))),
            Operation::Locate(root) => on("labels", root, quote!(.find_number(#a))),
            Operation::Shift(from, to, by) => {
                let from = on("labels", from, TokenStream::new());
                on("labels", to, quote!(.find_shifted(#from, #a, #by)))
            }
            Operation::Convert(from, to) => {
                let from = on("labels", from, TokenStream::new());
                on("labels", to, quote!(.find_same(#from, #a)))
            }
            Operation::Step(set, by, cyclic) => on("set", set, quote!(.step(#a, #by, #cyclic))),
            Operation::First(set) => on("set", set, quote!(.member(0, 0))),
            Operation::Last(set) => on("set", set, quote!(.last())),
            Operation::LabelValue(root) => on("labels", root, quote!(.number(#a))),
            Operation::Read(id) => on("numbers", id, quote!([#a as __lp::Usize])),
            Operation::ReadOrDefault(id) => {
                let default = on("default", id, TokenStream::new());
                on("numbers", id, quote!(.get(#a as __lp::Usize).copied().unwrap_or(#default)))
            }
            Operation::Label(root, Label::Rust(rust)) => {
                let (label, value) = (label_type(self.model, *root), &rust.tokens);
                let labels = self.fetch("labels", *root);
                quote!(#labels.find::<#label>(&#value))
            }
            Operation::Column(set, arity, column) => {
                let (arity, column) = (Literal::usize_unsuffixed(*arity), Literal::usize_unsuffixed(*column));
                let tuples = self.resource("tuples", *set, quote!(set(#set).tuples().as_chunks::<#arity>().0));
                quote!(#tuples[#a as __lp::Usize][#column])
            }
            Operation::Offset(set) => {
                let size = self.size(*set);
                quote!((#a * #size + #b))
            }
            Operation::Len(set) => {
                let size = self.size(*set);
                quote!((#size as __lp::F64))
            }
            Operation::Digest => quote!(__lp::digest(#a)),
            Operation::ToPosition => quote!((#a as __lp::U32)),
            Operation::ToNumber => quote!((#a as __lp::F64)),
            Operation::Negate => quote!((-#a)),
            Operation::Abs => quote!(__lp::F64::abs(#a)),
            // A long sum is a list of statements, so that the compiler does not recurse through it.
            Operation::Combine(fold) if operands.len() > 8 => {
                let rest = operands[1..].iter().map(|operand| combine(*fold, &quote!(__total), operand));
                quote!(({ let mut __total = #a; #(__total = #rest;)* __total }))
            }
            Operation::Combine(fold) => {
                operands[1..].iter().fold(a.clone(), |total, operand| combine(*fold, &total, operand))
            }
            Operation::Binary(Arithmetic::Times) => quote!((#a * #b)),
            Operation::Binary(Arithmetic::Over) => quote!((#a / #b)),
            Operation::Binary(Arithmetic::Quotient) => quote!(__lp::F64::div_euclid(#a, #b)),
            Operation::Binary(Arithmetic::Remainder) => quote!(__lp::F64::rem_euclid(#a, #b)),
            Operation::If => quote!((if #a { #b } else { #c })),
            Operation::Compare(comparison) => {
                let symbol: TokenStream = comparison.symbol().parse().unwrap_or_default();
                quote!((#a #symbol #b))
            }
            Operation::Same => quote!(__lp::same(#a, #b)),
            Operation::Present => quote!((#a != __lp::ABSENT)),
            Operation::Whole => quote!((__lp::F64::fract(#a) == 0.0)),
            Operation::Not => quote!((!#a)),
            Operation::All => quote!((#(#operands)&&*)),
            Operation::Any => quote!((#(#operands)||*)),
        }
    }
}
