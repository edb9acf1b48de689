//! The members of a part's type by which it lends Rust items to its uses. Here the compiler checks each one.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::types::label_type;
use crate::ir::diagnostics::located_at;
use crate::ir::expr::{Callee, Expr, Kind, Label, Type};
use crate::ir::model::{LabelType, Model, SetSource};
use crate::ir::syntax::Rust;

/// An item as the part that is being defined names it.
fn source(rust: &Rust) -> &TokenStream {
    rust.loan.as_ref().map_or(&rust.tokens, |loan| loan.inner.as_ref().unwrap_or(&loan.written))
}

fn number(value: &TokenStream, rust: &Rust) -> TokenStream {
    quote_spanned!(rust.at.end=> __lp::Number::number(#value))
}

/// A call, with `__0`, `__1` and so on for its operands, of which `count` came before it.
fn call(model: &Model, expr: &Expr, count: &mut usize) -> TokenStream {
    let Kind::Call(callee, arguments) = &expr.kind else { return TokenStream::new() };
    let is_of_number = matches!(callee, Callee::Method(_));
    let argument = |(at, argument): (usize, &Expr)| {
        let value = match &argument.kind {
            _ if at == 0 && expr.chained().is_some() => call(model, argument, count),
            Kind::Call(Callee::Constant(rust), _) => source(rust).clone(),
            _ => {
                let operand = format_ident!("__{}", std::mem::replace(count, *count + 1));
                match (argument.root(), callee) {
                    (Some(root), Callee::LabelMethod(_)) if *model.label_type(root) == LabelType::Text => {
                        quote!(#operand.as_str())
                    }
                    (Some(_), Callee::LabelMethod(_)) if at == 0 => quote!(#operand),
                    (Some(_), _) => quote!(__lp::FromLabel::from_label(#operand)),
                    _ if model.is_whole(argument) && !(is_of_number && at == 0) => quote! {
                        match __lp::FromWhole::from_whole(#operand) { ::core::option::Option::Some(__whole) => __whole, _ => return __lp::F64::NAN }
                    },
                    _ => quote!(#operand),
                }
            }
        };
        if is_of_number && at == 0 { quote!(__lp::Number::number(#value)) } else { value }
    };
    let at = expr.at().end;
    let arguments: Vec<TokenStream> = arguments.iter().enumerate().map(argument).map(|it| located_at(it, at)).collect();
    match (callee, &arguments[..]) {
        (Callee::Method(name) | Callee::LabelMethod(name), [receiver, rest @ ..]) => {
            quote_spanned!(at=> #receiver.#name(#(#rest),*))
        }
        (Callee::Function(rust), _) => {
            let path = source(rust);
            quote_spanned!(at=> #path(#(#arguments),*))
        }
        _ => TokenStream::new(),
    }
}

/// The parameters, the type and the body of the function that a call is lent as.
fn function(model: &Model, rust: &Rust, written: &Expr) -> [TokenStream; 3] {
    let operands = written.operands();
    let names: Vec<_> = (0..operands.len()).map(|at| format_ident!("__{at}")).collect();
    let types = operands.iter().map(|operand| match operand.ty {
        Type::Member(root) => {
            let label = label_type(model, root);
            quote!(&#label)
        }
        Type::Truth => quote!(::core::primitive::bool),
        _ => quote!(__lp::F64),
    });
    let body = match rust.loan.as_ref().and_then(|loan| loan.inner.as_ref()) {
        Some(inner) => quote!(#inner(#(#names),*)),
        None => number(&call(model, written, &mut 0), rust),
    };
    [quote!(#(#names: #types),*), quote!(__lp::F64), body]
}

/// The `impl`s of the type of the part `model`.
pub fn loans(model: &Model) -> TokenStream {
    let (mut functions, mut types) = (BTreeMap::new(), BTreeMap::new());
    let mut lend =
        |rust: &Rust, function: [TokenStream; 3]| functions.extend(rust.loan.as_ref().map(|it| (it.number, function)));
    let label = |rust: &Rust, root| [quote!(), label_type(model, root), source(rust).clone()];
    model.lent_calls.iter().for_each(|(rust, written)| lend(rust, function(model, rust, written)));
    for (id, item) in model.items.iter().enumerate() {
        let literals = item.literals().into_iter().map(|literal| &literal.value);
        for expression in item.expressions().into_iter().chain(literals).chain(item.domain.query.tests()) {
            expression.walk(&mut |node| match (&node.kind, node.root()) {
                (Kind::Label(Label::Rust(rust)), Some(root)) => lend(rust, label(rust, root)),
                (Kind::Call(Callee::Constant(rust), _), _) => {
                    lend(rust, [quote!(), quote!(__lp::F64), number(source(rust), rust)])
                }
                _ => {}
            });
        }
        if let Some(SetSource::Rust(members)) = item.as_set().map(|set| &set.source) {
            members.iter().for_each(|rust| lend(rust, label(rust, id)));
        }
        if let LabelType::Custom(rust) = model.label_type(id) {
            types.extend(rust.loan.as_ref().map(|loan| (loan.number, source(rust))));
        }
    }
    let functions = functions.iter().map(|(number, [parameters, of_type, body])| {
        let name = format_ident!("__item{number}");
        quote!(#[doc(hidden)] #[inline] pub fn #name(#parameters) -> #of_type { #body })
    });
    let (part, (numbers, types)): (_, (Vec<_>, Vec<_>)) = (&model.name, types.into_iter().unzip());
    quote! {
        impl #part { #(#functions)* }
        #(#[doc(hidden)] impl __lp::Lends<#numbers> for #part { type Type = #types; })*
    }
}
