//! The compiler behind `lp_dsl::model!`. Depend on `lp-dsl`, not on this crate.
//!
//! ```text
//! tokens -parse-> syntax -resolve-> typed model -check-> -reformulate-> -plan-> loops -+-evaluate-> static arrays
//!                                                                                      +-generate-> Rust loops
//! ```
//!
//! Each stage adds its findings to one list and carries on, so that a model's errors all come in one run.

#![forbid(unsafe_code)]

mod check;
mod evaluate;
mod generate;
mod ir;
#[cfg(test)]
mod mutation_test;
mod parse;
mod plan;
mod reformulate;
mod resolve;

use proc_macro2::TokenStream;

use crate::generate::Host;
use crate::ir::diagnostics::Diagnostics;

/// Takes the path of the library, as `$crate`, and then the input of `lp_dsl::model!`.
#[proc_macro]
pub fn compile_models(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = input.into_iter();
    let library: proc_macro::TokenStream = tokens.next().into_iter().collect();
    let host = Host { library: &library.into(), in_editor: generate::is_in_editor() };
    expand(&host, tokens.collect::<proc_macro::TokenStream>().into()).into()
}

fn expand(host: &Host, input: TokenStream) -> TokenStream {
    let mut stray = Diagnostics::default();
    let models: TokenStream = parse::models(input, &mut stray).into_iter().map(|it| compile(it, host)).collect();
    let errors = stray.errors();
    quote::quote!(#(#errors)* #models)
}

fn compile((syntax, mut diagnostics): (ir::syntax::Model, Diagnostics), host: &Host) -> TokenStream {
    let mut model = resolve::resolve(syntax, &mut diagnostics);
    check::check(&mut model, &mut diagnostics);
    reformulate::epigraph::linearize(&mut model);
    let blocks = check::blocks::check(&model, &mut diagnostics);
    reformulate::two_sided::split(&mut model);
    reformulate::lets::inline(&mut model);
    let plan = plan::plan(&mut model);
    let arena = bumpalo::Bump::new();
    let schema = plan::schema::describe(&model, &plan, blocks, &arena);
    let literal = evaluate::evaluate(&model, &plan, schema, &mut diagnostics);
    generate::generate(&model, &plan, &schema, literal.as_ref(), &diagnostics, host)
}
