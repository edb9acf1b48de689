//! The compiler behind `lp_dsl::model!` and `lp_dsl::part!`. Depend on `lp-dsl`, not on this crate.
//!
//! ```text
//! tokens -parse-> syntax -flatten-> -resolve-> typed model -check-> -reformulate-> -plan-> loops -+-evaluate-> arrays
//!                                                                                                 +-generate-> Rust
//! ```
//!
//! Each stage adds its findings to one list and carries on, so that a model's errors all come in one run.

#![forbid(unsafe_code)]

mod check;
mod evaluate;
mod flatten;
mod generate;
mod ir;
#[cfg(test)]
mod mutation_test;
mod parse;
mod plan;
mod reformulate;
mod resolve;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::generate::Host;
use crate::ir::diagnostics::Diagnostics;
use crate::ir::syntax::{self, Part, Rust};
use crate::parse::Macro;

/// Takes the path of the library, as `$crate`, and then the input of `lp_dsl::model!`.
#[proc_macro]
pub fn compile_models(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    in_host(input, |host, input| start(host, Macro::Model, input))
}

/// The same for `lp_dsl::part!`.
#[proc_macro]
pub fn compile_parts(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    in_host(input, |host, input| start(host, Macro::Part, input))
}

/// Takes the path of the library, one model in braces, and what each part that it uses has handed over.
#[proc_macro]
pub fn finish_model(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    in_host(input, |host, input| finish(host, Macro::Model, input))
}

/// The same for a part.
#[proc_macro]
pub fn finish_part(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    in_host(input, |host, input| finish(host, Macro::Part, input))
}

fn in_host(input: proc_macro::TokenStream, run: fn(&Host, TokenStream) -> TokenStream) -> proc_macro::TokenStream {
    let mut tokens = input.into_iter();
    let library: proc_macro::TokenStream = tokens.next().into_iter().collect();
    let host = Host { library: &library.into(), in_editor: generate::is_in_editor() };
    run(&host, tokens.collect::<proc_macro::TokenStream>().into()).into()
}

/// Compiles what uses no parts, and sends for the parts of the rest.
fn start(host: &Host, of: Macro, input: TokenStream) -> TokenStream {
    let mut stray = Diagnostics::default();
    let expand = |(syntax, diagnostics): (syntax::Model, Diagnostics)| {
        let is_alone = syntax::paths(&syntax.declarations).is_empty();
        if of == Macro::Model {
            return if is_alone {
                model(syntax, &[], diagnostics, host)
            } else {
                generate::parts::collect(&syntax, "finish_model", host.library)
            };
        }
        let names_itself = check::part::own_path(&syntax).is_some();
        let outline = generate::parts::outline(&syntax, names_itself);
        let rest = match is_alone || names_itself {
            true => part(syntax, &[], diagnostics, host),
            false => generate::parts::collect(&syntax, "finish_part", host.library),
        };
        quote!(#rest #outline)
    };
    let expanded: TokenStream = parse::models(input, of, &mut stray).into_iter().map(expand).collect();
    let errors = stray.errors();
    quote!(#(#errors)* #expanded)
}

fn finish(host: &Host, of: Macro, input: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let Some((TokenTree::Group(source), handed)) = tokens.split_first() else { return TokenStream::new() };
    let compile = if of == Macro::Model { model } else { part };
    let parsed = parse::models(source.stream(), of, &mut Diagnostics::default());
    parsed.into_iter().map(|(syntax, diagnostics)| compile(syntax, handed, diagnostics, host)).collect()
}

/// The parts that were handed over, or the path of the first that has errors.
fn sound_parts(user: &syntax::Model, handed: &[TokenTree]) -> Result<Vec<Part>, Rust> {
    let paths = syntax::paths(&user.declarations).into_iter();
    paths.zip(handed).map(|(path, handed)| parse::parts::part(handed).ok_or(path)).collect()
}

fn model(mut syntax: syntax::Model, handed: &[TokenTree], mut diagnostics: Diagnostics, host: &Host) -> TokenStream {
    match sound_parts(&syntax, handed) {
        Ok(parts) => flatten::flatten(&mut syntax, &parts, false, host.library, &mut diagnostics),
        Err(path) => return generate::parts::with_faulty_part(&syntax, &path, host.library),
    }
    let mut model = resolve::resolve(syntax, &mut diagnostics);
    check::check(&mut model, &mut diagnostics);
    model.drop_spare();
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

fn part(written: syntax::Model, handed: &[TokenTree], mut diagnostics: Diagnostics, host: &Host) -> TokenStream {
    let mut syntax = written.clone();
    check::part::check_outline(&mut syntax, &mut diagnostics);
    match sound_parts(&syntax, handed) {
        Ok(parts) => flatten::flatten(&mut syntax, &parts, true, host.library, &mut diagnostics),
        Err(path) => return generate::parts::faulty(&written, Some(&path), &diagnostics, host.library),
    }
    let (model, labels) = check::part::check(&syntax, &mut diagnostics);
    check_literal_data(check::part::data_of(&syntax, &labels), &mut diagnostics);
    let (completion, navigation) = generate::parts::names(&model, host.in_editor);
    let rest = match diagnostics.error_count() {
        0 => generate::parts::sound(
            &written,
            &model,
            &parse::parts::handed_over(&written, &labels, handed),
            &diagnostics,
            host,
        ),
        _ => generate::parts::faulty(&written, None, &diagnostics, host.library),
    };
    quote!(#completion #rest #navigation)
}

/// Reports the faults of the values that stand in a part.
fn check_literal_data(mut model: ir::model::Model, diagnostics: &mut Diagnostics) {
    let (plan, arena) = (plan::plan(&mut model), bumpalo::Bump::new());
    evaluate::evaluate(&model, &plan, plan::schema::describe(&model, &plan, None, &arena), diagnostics);
}
