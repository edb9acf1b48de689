//! The compiler behind `lp_dsl::model!`. Depend on `lp-dsl`, not on this crate.
//!
//! ```text
//! tokens -parse-> syntax -resolve-> typed model -check-> -linearize-> -plan-> loops -+-evaluate-> static arrays
//!                                                                                    +-generate-> Rust loops
//! ```
//!
//! Each stage adds its findings to one list and carries on, so that a model's errors all come in one run.

#![forbid(unsafe_code)]

mod check;
mod diagnostics;
mod evaluate;
mod expr;
mod generate;
mod latex;
mod linearize;
mod model;
#[cfg(test)]
mod mutation_test;
mod parse;
mod plan;
mod resolve;
mod schema;
mod syntax;

use proc_macro2::TokenStream;

use crate::diagnostics::Diagnostics;

#[proc_macro]
#[allow(missing_docs, reason = "documented where `lp-dsl` exports it")]
pub fn model(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into()).into()
}

fn expand(input: TokenStream) -> TokenStream {
    let mut stray = Diagnostics::default();
    let models: TokenStream = parse::models(input, &mut stray).into_iter().map(compile).collect();
    let errors = stray.errors();
    quote::quote!(#(#errors)* #models)
}

fn compile((syntax, mut diagnostics): (syntax::Model, Diagnostics)) -> TokenStream {
    let mut model = resolve::resolve(syntax, &mut diagnostics);
    check::check(&mut model, &mut diagnostics);
    linearize::linearize(&mut model);
    let blocks = check::blocks::check(&model, &mut diagnostics);
    let plan = plan::plan(&mut model);
    let arena = bumpalo::Bump::new();
    let schema = schema::describe(&model, &plan, blocks, &arena);
    let literal = evaluate::evaluate(&model, &plan, schema, &mut diagnostics);
    generate::generate(&model, &plan, &schema, literal.as_ref(), &diagnostics)
}
